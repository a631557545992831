"""Prints how far tolerances ten times as tight move a peak, beside how far other meshes do.

python3 benchmarks/tolerances.py target/release/crackel [PROBLEM]...
"""

import json
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from hand_meshes import hand_mesh

ROOT = Path(__file__).resolve().parents[1]
EXAMPLES = ("beam", "panel", "disc-flaw", "dam", "wall", "beam-reinforced")

TIGHT = (
    "method.tolerances={ force = 1e-4, lag = 5e-4, overstress = 0.01,"
    " increment = 0.005, peak = 6e-4, event = 0.0017 }"
)
SEEDS = ("mesh.seed=1", "mesh.seed=2")


def run(program: str, problem: Path, *settings: str) -> tuple[float, int]:
    """The peak and the solves."""
    with tempfile.TemporaryDirectory() as folder:
        command = [program, "run", str(problem), "--out", folder, "--threads", "1"]
        for setting in ("output.fields=false", *hand_mesh(problem), *settings):
            command += ["--set", setting]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        if done.returncode not in (0, 3):
            sys.exit(done.stderr)
        summary = json.loads((Path(folder) / "summary.json").read_text())
    return summary["peak_force"], summary["iterations"]


def row(program: str, problem: Path) -> str:
    (peak, solves), (tight, tight_solves) = run(program, problem), run(program, problem, TIGHT)
    others = (100 * (run(program, problem, seed)[0] / peak - 1) for seed in SEEDS)
    seeds = ", ".join(f"{other:.1f}" for other in others)
    moved = 100 * (tight / peak - 1)
    return f"| `{problem.stem}` | {moved:.1f} | {seeds} | {tight_solves / solves:.1f} |"


def main() -> None:
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    problems = [Path(it) for it in sys.argv[2:]] or [
        ROOT / f"examples/{name}.toml" for name in EXAMPLES
    ]
    print("| Problem | Tighter, % | Other seeds, % | Solves, times |\n|---|---|---|---|")
    with ThreadPoolExecutor(2) as pool:
        for line in pool.map(partial(row, sys.argv[1]), problems):
            print(line, flush=True)


if __name__ == "__main__":
    main()
