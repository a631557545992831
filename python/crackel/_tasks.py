"""Making samples self-contained, and naming them by their input."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from . import _core
from .mesh import Mesh
from .problem import Problem


@dataclass(frozen=True, eq=False)
class Task:
    """All that a worker needs. Two tasks with the same key give the same result."""

    key: str
    text: str
    mesh: Mesh | None


class TaskMaker:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._given = (problem._mesh, _digest(problem._mesh)) if problem._mesh else None
        self._files: dict[Path, tuple[Mesh, str]] = {}

    def make(self, values: Mapping[str, Any]) -> Task:
        problem = self._problem.with_values(values)
        if "measured" in problem:
            del problem["measured"]
        mesh, digest = self._given or self._mesh_file(problem) or (None, "")
        # Another version may compute another result.
        identity = json.dumps([_core.VERSION, problem.to_dict(), digest])
        return Task(hashlib.sha256(identity.encode()).hexdigest()[:24], problem.to_toml(), mesh)

    def _mesh_file(self, problem: Problem) -> tuple[Mesh, str] | None:
        if "mesh.file" not in problem or not isinstance(written := problem["mesh.file"], str):
            return None
        path = problem.folder / written
        if not path.exists():
            path = problem.folder / written.replace("\\", "/")
        if path not in self._files:
            mesh = Mesh.read(path)
            self._files[path] = mesh, _digest(mesh)
        return self._files[path]


def _digest(mesh: Mesh) -> str:
    digest = hashlib.sha256()
    parts: list[Any] = [mesh.nodes, mesh.cells, mesh.curved_edges, mesh.curved_middles]
    for name, group in mesh.groups.items():
        parts += [name, group.number, group.nodes, group.edges, group.cells]
    for part in parts:
        content = part.tobytes() if isinstance(part, np.ndarray) else repr(part).encode()
        digest.update(hashlib.sha256(content).digest())
    return digest.hexdigest()
