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
    drawing: bytes | None


class TaskMaker:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._given = (problem._mesh, _digest(problem._mesh)) if problem._mesh else None
        self._files: dict[Path, tuple[Mesh, str]] = {}
        self._drawings: dict[Path, bytes] = {}

    def make(self, values: Mapping[str, Any]) -> Task:
        problem = self._problem.with_values(values)
        if "measured" in problem:
            del problem["measured"]
        mesh, digest = self._given or self._mesh_file(problem) or (None, "")
        drawing = self._drawing(problem)
        if drawing is not None:
            digest += hashlib.sha256(drawing).hexdigest()
        # Another version may compute another result.
        identity = json.dumps([_core.VERSION, problem.to_dict(), digest])
        key = hashlib.sha256(identity.encode()).hexdigest()[:24]
        return Task(key, problem.to_toml(), mesh, drawing)

    def _drawing(self, problem: Problem) -> bytes | None:
        if (path := _path(problem, "geometry.file")) is None:
            return None
        if path not in self._drawings:
            try:
                self._drawings[path] = path.read_bytes()
            except OSError as error:
                raise _core.InputError(f"{path}: cannot be read: {error.strerror}") from None
        return self._drawings[path]

    def _mesh_file(self, problem: Problem) -> tuple[Mesh, str] | None:
        if (path := _path(problem, "mesh.file")) is None:
            return None
        if path not in self._files:
            mesh = Mesh.read(path)
            self._files[path] = mesh, _digest(mesh)
        return self._files[path]


def _path(problem: Problem, key: str) -> Path | None:
    if key not in problem or not isinstance(written := problem[key], str):
        return None
    path = problem.folder / written
    return path if path.exists() else problem.folder / written.replace("\\", "/")


def _digest(mesh: Mesh) -> str:
    digest = hashlib.sha256()
    parts: list[Any] = [mesh.nodes, mesh.cells, mesh.curved_edges, mesh.curved_middles]
    for name, group in mesh.groups.items():
        parts += [name, group.number, group.nodes, group.edges, group.cells]
    for part in parts:
        content = part.tobytes() if isinstance(part, np.ndarray) else repr(part).encode()
        digest.update(hashlib.sha256(content).digest())
    return digest.hexdigest()
