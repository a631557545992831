"""Runs the examples on meshes that choose themselves, beside meshes refined by hand.

python3 benchmarks/passes.py target/release/crackel [EXAMPLE | FILE.toml]...

A file's own mesh counts as the one refined by hand.
"""

import json
import subprocess
import sys
import tempfile
import tomllib
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

from hand_meshes import hand_mesh

EXAMPLES = Path(__file__).resolve().parents[1] / "examples"

# The reference has cells four times as small as by hand, unless that takes minutes.
FINER = {
    "beam-reinforced": 1.5,
    "dam-wet": 2,
    "double-notch": 2,
    "wall-shrinking": 2.5,
    "beam-aggregates": 2.5,
}


def run(program: str, problem: Path, settings: list[str]) -> Any:
    with tempfile.TemporaryDirectory() as out:
        command = [program, "run", str(problem), "--out", out, "--threads", "1"]
        for setting in ("output.fields=false", *settings):
            command += ["--set", setting]
        subprocess.run(command, capture_output=True, check=False)
        return json.loads((Path(out) / "summary.json").read_text())


def own_mesh(problem: Path, finer: float) -> list[str]:
    """The values for `--set` that divide the sizes of a file's mesh by `finer`."""
    mesh = tomllib.loads(problem.read_text())["mesh"]
    tables = {"mesh": mesh, "mesh.refine": mesh.get("refine")}
    return [f"{key}.size={table['size'] / finer}" for key, table in tables.items() if table]


def compare(program: str, name: str) -> str:
    meshes: tuple[list[str], ...]
    if name.endswith(".toml"):
        problem = Path(name)
        meshes = (["mesh={}"], [], own_mesh(problem, 3))
    else:
        problem = EXAMPLES / f"{name}.toml"
        meshes = ([], hand_mesh(problem), hand_mesh(problem, FINER.get(name, 4)))
    chosen, by_hand, finest = (run(program, problem, mesh) for mesh in meshes)

    def off(summary: Any, key: str) -> float:
        return 100 * (float(summary[key]) / finest[key] - 1) if finest[key] else 0.0

    figures = [
        off(chosen, "peak_force"),
        100 * (chosen["peak_error"] or 0),
        off(chosen, "greatest_crack_width"),
        100 * (chosen["crack_width_error"] or 0),
        chosen["seconds"],
        off(by_hand, "peak_force"),
        by_hand["seconds"],
        finest["seconds"],
    ]
    return f"{problem.stem:<17}{len(chosen['passes']):10}" + "".join(
        f"{it:10.1f}" for it in figures
    )


def main() -> None:
    program, *names = sys.argv[1:]
    heads = [
        "passes",
        "peak, %",
        "estimate",
        "width, %",
        "estimate",
        "s",
        "hand, %",
        "s",
        "finest, s",
    ]
    print(" " * 17 + "".join(f"{head:>10}" for head in heads))
    with ThreadPoolExecutor(2) as pool:
        for line in pool.map(
            partial(compare, program),
            names or sorted(path.stem for path in EXAMPLES.glob("*.toml")),
        ):
            print(line, flush=True)


if __name__ == "__main__":
    main()
