"""Measures Crackel's speed and memory, and prints each ratio beside its target.

    python3 benchmarks/speed.py [--peer] [--largest] [--released PROGRAM] [--members FOLDER]...

It builds the program first. It needs Linux, two cores and an otherwise idle machine.
"""

import argparse
import json
import math
import os
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import shear_beam
from hand_meshes import hand_mesh
from panel_grid import grid, write_msh, write_oofem

ROOT = Path(__file__).resolve().parents[1]
PROGRAM = ROOT / "target/release/crackel"
PANEL = ROOT / "examples/cases/panel.toml"
REINFORCED = ROOT / "examples/beam-reinforced.toml"

# Cells across an arm, for 1,200, 7,500, 11,907, 120,000 and 1,002,252 in all.
SMALL, MEDIUM, TENTH, LARGE, MILLION = 20, 50, 63, 200, 578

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
    processor_seconds: float


@dataclass(frozen=True)
class Run(Cost):
    nodes: int


def cost_of(command: list[str], folder: Path) -> Cost:
    """The times and the peak memory of a whole process."""
    environment = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    log = folder / "log"
    with log.open("w") as output:
        started = time.perf_counter()
        process = subprocess.Popen(
            command, cwd=folder, env=environment, stdout=output, stderr=output
        )
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
    # Crackel ends with 3 after a collapse, or if it doubts its result. Its time counts all the same.
    if os.waitstatus_to_exitcode(status) not in (0, 3):
        sys.exit(f"{command[0]} failed:\n{log.read_text()[-2000:]}")
    return Cost(seconds, usage.ru_maxrss * 1024 / 1e6, usage.ru_utime + usage.ru_stime)


class Bench:
    def __init__(self, folder: Path, program: Path) -> None:
        folder.mkdir(exist_ok=True)
        self.folder = folder
        self.program = program
        print(f"{'Run':<34}{'cells':>9}{'seconds':>10}{'MB':>7}{'solves':>8}{'peak, N':>9}")

    def run(
        self, label: str, problem: Path, *settings: str, threads: int = 1, as_it_is: bool = False
    ) -> Run:
        """Unless it is run `as_it_is`, an example gets its mesh by hand and writes no fields."""
        command = [
            str(self.program),
            "run",
            str(problem),
            "--out",
            "out",
            "--threads",
            str(threads),
        ]
        plain = () if as_it_is else ("output.fields=false", *hand_mesh(problem))
        for setting in (*plain, *settings):
            command += ["--set", setting]
        costs = [cost_of(command, self.folder)]
        while sum(cost.seconds for cost in costs) < PATIENCE and len(costs) < 20:
            costs.append(cost_of(command, self.folder))
        best = min(costs, key=lambda cost: cost.seconds)
        summary = json.loads((self.folder / "out/summary.json").read_text())
        self.show(label, summary["cells"], best, summary["iterations"], summary["peak_force"])
        return Run(best.seconds, best.megabytes, best.processor_seconds, summary["nodes_final"])

    def panel(self, label: str, across: int, *settings: str, threads: int = 1) -> Run:
        mesh = self.folder / f"{across}.msh"
        if not mesh.exists():
            write_apart(across, mesh)
        return self.run(label, PANEL, f"mesh.file={mesh}", *settings, threads=threads)

    def peer(self, across: int) -> Cost:
        panel = grid(across)
        write_oofem(panel, self.folder / "panel.in")
        cost = cost_of([sys.executable, "-c", RUN_OOFEM], self.folder)
        self.show("OOFEM", len(panel.cells), cost, "", max(self.reactions(panel.load, 100)))
        return cost

    def shear_beam(self) -> float:
        """OOFEM's time over Crackel's."""
        shear_beam.write_crackel(self.folder / "shear.toml")
        own = self.run("Beam that fails in shear", self.folder / "shear.toml")
        shear_beam.write_oofem(self.folder / "panel.in")
        cost = cost_of([sys.executable, "-c", RUN_OOFEM], self.folder)
        loaded = [shear_beam.node(column, shear_beam.ROWS) for column in shear_beam.LOADS]
        steps = zip(*(self.reactions(node, shear_beam.STEPS) for node in loaded), strict=True)
        cells = shear_beam.COLUMNS * shear_beam.ROWS
        self.show("OOFEM", cells, cost, "", max(-sum(forces) for forces in steps))
        return cost.seconds / own.seconds

    def reactions(self, node: int, steps: int) -> list[float]:
        """Those in y, from OOFEM's last run."""
        rows = (line.split() for line in (self.folder / "panel.out").read_text().splitlines())
        start = ["Node", str(node), "iDof", "2", "reaction"]
        forces = [float(row[5]) for row in rows if row[:5] == start]
        if len(forces) != steps:
            sys.exit(f"OOFEM ended after {len(forces)} of {steps} steps")
        return forces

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


def against_released(bench: Bench, old: Bench, members: list[Path]) -> list[Ratio]:
    """Processor time and memory over those of 34d002a. Each pair runs in turn, as the host's speed drifts."""
    pairs: list[list[Run]] = []

    def time_of(name: str, runs: list[list[Run]], most: float) -> Ratio:
        pairs.extend(runs)
        new, before = (
            statistics.median(run.processor_seconds for run in side)
            for side in zip(*runs, strict=True)
        )
        return Ratio(f"Over 34d002a: {name}", new / before, most=most)

    both = (bench, old)
    example = [it.run("The README's example", REINFORCED, as_it_is=True) for it in both]
    ratios = [
        time_of("the README's example", [example], 0.25),
        time_of("panel, 7,500", [[it.panel("Panel", MEDIUM) for it in both]], 1),
        time_of("panel, 120,000", [[it.panel("Panel", LARGE) for it in both]], 0.7),
    ]
    for folder in members:
        problems = sorted([*folder.glob("*.toml"), *folder.glob("*/problem.toml")])
        if not problems:
            sys.exit(f"{folder} holds no problem file")
        runs = [[it.run(path.stem, path) for it in both] for path in problems]
        most = 0.25 if "wall" in folder.name else 0.2
        ratios.append(time_of(f"median of {folder.name}", runs, most))
    memory = max(new.megabytes / before.megabytes for new, before in pairs)
    return [*ratios, Ratio("Over 34d002a: memory, at worst", memory, most=1)]


def measure(bench: Bench, with_peer: bool) -> list[Ratio]:
    small, medium, tenth, large = (bench.panel("Panel", n) for n in (SMALL, MEDIUM, TENTH, LARGE))
    elastic = {n: bench.panel("One elastic analysis", n, *ELASTIC) for n in (MEDIUM, LARGE)}
    paired = bench.panel("Two threads", LARGE, threads=2)
    quadratic = bench.panel('enrichment = "all"', MEDIUM, "method.enrichment=all")
    written = bench.panel("Fields and report", MEDIUM, "output.fields=true")
    ratios = [
        Ratio("Run over elastic, 7,500", medium.seconds / elastic[MEDIUM].seconds, most=100),
        Ratio("Run over elastic, 120,000", large.seconds / elastic[LARGE].seconds, most=20),
        Ratio("Ten times the cells: time", large.seconds / tenth.seconds, most=16),
        Ratio("Ten times the cells: memory", large.megabytes / tenth.megabytes, most=13),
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
    for name in ("dam", "wall"):
        bench.run(name, ROOT / f"examples/{name}.toml")
    beam = bench.run("Reinforced beam to yield", REINFORCED, "control={ steps = 30, to = 0.75 }")
    ratios += [
        Ratio("Reinforced beam to yield: seconds", beam.seconds, most=10),
        Ratio("Reinforced beam to yield: MB", beam.megabytes, most=200),
    ]
    if with_peer:
        ratios += [
            Ratio("OOFEM over Crackel, beam in shear", bench.shear_beam(), least=20),
            Ratio("OOFEM over Crackel, 1,200", bench.peer(SMALL).seconds / small.seconds, least=50),
            Ratio(
                "OOFEM over Crackel, 7,500", bench.peer(MEDIUM).seconds / medium.seconds, least=400
            ),
        ]
    return ratios


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--peer", action="store_true", help="also run OOFEM (oofem==2.6.0.dev1)")
    parser.add_argument("--largest", action="store_true", help="also run a million cells")
    parser.add_argument("--released", type=Path, help="a build of 34d002a, to compare with")
    parser.add_argument(
        "--members",
        type=Path,
        action="append",
        default=[],
        help="a folder of problem files of beams, or of walls if its name says so, for that comparison",
    )
    parser.add_argument("--only-released", action="store_true", help="run nothing but that")
    parser.add_argument("--program", type=Path, help="a build to measure, in place of a new one")
    arguments = parser.parse_args()

    if not arguments.program:
        subprocess.run(["cargo", "build", "--release", "--locked"], cwd=ROOT, check=True)
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder), (arguments.program or PROGRAM).resolve())
        ratios = [] if arguments.only_released else measure(bench, arguments.peer)
        if arguments.released:
            old = Bench(bench.folder / "released", arguments.released.resolve())
            ratios += against_released(bench, old, [it.resolve() for it in arguments.members])
        if arguments.largest:
            million = bench.panel("Two threads", MILLION, threads=2)
            ratios.append(Ratio("A million cells: seconds", million.seconds, most=TEN_MINUTES))
    print("", *ratios, sep="\n")


if __name__ == "__main__":
    main()
