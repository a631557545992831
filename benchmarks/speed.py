"""Measures Crackel's speed and memory, and prints each ratio beside its target.

    python3 benchmarks/speed.py [--peer] [--largest]

It builds the program first. It needs Linux, two cores and an otherwise idle machine.
"""

import argparse
import json
import math
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from panel_grid import grid, write_msh, write_oofem

ROOT = Path(__file__).resolve().parents[1]
PROGRAM = ROOT / "target/release/crackel"
PANEL = ROOT / "examples/cases/panel.toml"
REINFORCED = ROOT / "examples/beam-reinforced.toml"

# Cells across an arm, for 1,200, 7,500, 11,907 and 120,000 in all.
SMALL, MEDIUM, TENTH, LARGE = 20, 50, 63, 200

# A run is repeated until this many seconds are spent, and the quickest counts: noise only adds.
PATIENCE = 8.0
TEN_MINUTES = 600.0

ELASTIC = ("control.steps=1", "loads.jack.displacement={ y = 0.001 }")

RUN_OOFEM = """
import oofem
reader = oofem.OOFEMTXTDataReader("panel.in")
problem = oofem.InstanciateProblem(reader, oofem.problemMode.processor, False, None, False)
problem.checkProblemConsistency()
problem.init()
problem.solveYourself()
problem.terminateAnalysis()
"""


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float


@dataclass(frozen=True)
class Run(Cost):
    nodes: int


def cost_of(command: list[str], folder: Path) -> Cost:
    """The time on the clock and the peak memory of a whole process."""
    environment = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    log = folder / "log"
    with log.open("w") as output:
        started = time.perf_counter()
        process = subprocess.Popen(
            command, cwd=folder, env=environment, stdout=output, stderr=output
        )
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
    if status != 0:
        sys.exit(f"{command[0]} failed:\n{log.read_text()[-2000:]}")
    return Cost(seconds, usage.ru_maxrss * 1024 / 1e6)


class Bench:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        print(f"{'Run':<34}{'cells':>9}{'seconds':>10}{'MB':>7}{'solves':>8}{'peak, N':>9}")

    def run(self, label: str, problem: Path, *settings: str, threads: int = 1) -> Run:
        command = [str(PROGRAM), "run", str(problem), "--out", "out", "--threads", str(threads)]
        for setting in ("output.fields=false", *settings):
            command += ["--set", setting]
        costs = [cost_of(command, self.folder)]
        while sum(cost.seconds for cost in costs) < PATIENCE and len(costs) < 20:
            costs.append(cost_of(command, self.folder))
        best = min(costs, key=lambda cost: cost.seconds)
        summary = json.loads((self.folder / "out/summary.json").read_text())
        self.show(label, summary["cells"], best, summary["iterations"], summary["peak_force"])
        return Run(best.seconds, best.megabytes, summary["nodes_final"])

    def panel(self, label: str, across: int, *settings: str, threads: int = 1) -> Run:
        mesh = self.folder / f"{across}.msh"
        if not mesh.exists():
            write_apart(across, mesh)
        return self.run(label, PANEL, f"mesh.file={mesh}", *settings, threads=threads)

    def peer(self, across: int) -> Cost:
        panel = grid(across)
        write_oofem(panel, self.folder / "panel.in")
        cost = cost_of([sys.executable, "-c", RUN_OOFEM], self.folder)
        rows = (line.split() for line in (self.folder / "panel.out").read_text().splitlines())
        start = ["Node", str(panel.load), "iDof", "2", "reaction"]
        forces = [float(row[5]) for row in rows if row[:5] == start]
        if len(forces) != 100:
            sys.exit(f"OOFEM ended after {len(forces)} of 100 steps")
        self.show("OOFEM", len(panel.cells), cost, "", max(forces))
        return cost

    @staticmethod
    def show(label: str, cells: int, cost: Cost, solves: int | str, peak: float) -> None:
        figures = f"{cells:9}{cost.seconds:10.3f}{cost.megabytes:7.0f}{solves:>8}{peak:9.0f}"
        print(f"{label:<34}{figures}", flush=True)


def write_apart(across: int, mesh: Path) -> None:
    """Writes a mesh in another process, as ours would pass its peak memory on to every run."""
    child = os.fork()
    if child == 0:
        write_msh(grid(across), mesh)
        os._exit(0)
    os.waitpid(child, 0)


@dataclass(frozen=True)
class Ratio:
    name: str
    value: float
    least: float = 0.0
    most: float = math.inf

    def __str__(self) -> str:
        target = f"at least {self.least:g}" if self.least else f"at most {self.most:g}"
        verdict = "ok" if self.least <= self.value <= self.most else "MISSED"
        return f"{self.name:<52}{self.value:9.2f}   {target:<15}{verdict}"


def measure(bench: Bench, with_peer: bool) -> tuple[list[Ratio], Run]:
    """The ratios, and the run of the large panel on two threads."""
    small, medium, tenth, large = (bench.panel("Panel", n) for n in (SMALL, MEDIUM, TENTH, LARGE))
    elastic = {n: bench.panel("One elastic analysis", n, *ELASTIC) for n in (MEDIUM, LARGE)}
    paired = bench.panel("Two threads", LARGE, threads=2)
    quadratic = bench.panel('enrichment = "all"', MEDIUM, "method.enrichment=all")
    written = bench.panel("Fields and report", MEDIUM, "output.fields=true")
    ratios = [
        Ratio("Run over elastic, 7,500", medium.seconds / elastic[MEDIUM].seconds, most=100),
        Ratio("Run over elastic, 120,000", large.seconds / elastic[LARGE].seconds, most=100),
        Ratio("Ten times the cells: time", large.seconds / tenth.seconds, most=30),
        Ratio("Ten times the cells: memory", large.megabytes / tenth.megabytes, most=13),
        Ratio("Memory at 120,000, GB", large.megabytes / 1000, most=1.5),
        Ratio('Adaptive over "all": nodes', medium.nodes / quadratic.nodes, most=0.5),
        Ratio('Adaptive over "all": time', medium.seconds / quadratic.seconds, most=0.5),
        Ratio("Speed-up of two threads, 120,000", large.seconds / paired.seconds, least=1.4),
        Ratio("With fields and report over without", written.seconds / medium.seconds, most=2),
    ]
    for path in ("examples/disc-flaw", "examples/beam-aggregates", "benchmarks/many-cracks"):
        problem = ROOT / f"{path}.toml"
        name = problem.stem
        fast = bench.run(name, problem)
        plain = bench.run(f"{name}, plain", problem, "method.plain_refactorisation=true")
        ratios.append(
            Ratio(f"Over plain refactorisation, {name}", fast.seconds / plain.seconds, most=1)
        )
    beam = bench.run("Reinforced beam to yield", REINFORCED, "control={ steps = 30, to = 0.75 }")
    ratios += [
        Ratio("Reinforced beam to yield: seconds", beam.seconds, most=10),
        Ratio("Reinforced beam to yield: MB", beam.megabytes, most=200),
    ]
    if with_peer:
        ratios += [
            Ratio("OOFEM over Crackel, 1,200", bench.peer(SMALL).seconds / small.seconds, least=50),
            Ratio(
                "OOFEM over Crackel, 7,500", bench.peer(MEDIUM).seconds / medium.seconds, least=100
            ),
        ]
    return ratios, paired


def run_largest(bench: Bench, large: Run) -> None:
    """Aims at six minutes by the cube of `across`, as the time grows a little faster than that."""
    across = 10 * int(LARGE * (0.6 * TEN_MINUTES / large.seconds) ** (1 / 3) / 10)
    bench.panel("Two threads", across, threads=2)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--peer", action="store_true", help="also run OOFEM (oofem==2.6.0.dev1)")
    parser.add_argument("--largest", action="store_true", help="also run a panel of ten minutes")
    arguments = parser.parse_args()

    subprocess.run(["cargo", "build", "--release", "--locked"], cwd=ROOT, check=True)
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder))
        ratios, large = measure(bench, arguments.peer)
        if arguments.largest:
            run_largest(bench, large)
    print("", *ratios, sep="\n")


if __name__ == "__main__":
    main()
