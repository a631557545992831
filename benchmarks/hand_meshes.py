"""The meshes of the examples that were refined by hand."""

import re
from pathlib import Path

TABLE = Path(__file__).resolve().parents[1] / "crates/validation/src/hand-meshes.toml"


def hand_mesh(problem: Path, finer: float = 1.0) -> list[str]:
    """The values for `--set` that give an example that mesh, with its sizes divided by `finer`."""
    prefix = f"{problem.stem} = "
    lines = (line for line in TABLE.read_text().splitlines() if line.startswith(prefix))
    meshes = (line.removeprefix(prefix) for line in lines if problem.parent.name == "examples")
    sizes = re.compile(r"size = ([\d.]+)")
    return [
        "mesh=" + sizes.sub(lambda it: f"size = {float(it[1]) / finer}", mesh) for mesh in meshes
    ]
