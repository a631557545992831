"""Meshes as NumPy arrays. All indices count from zero."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._core import InputError
from ._types import Floats, Indices, StrPath


class Group:
    """A named part of a mesh, for `on` and `regions`.

    `nodes` and `cells` are indices or masks. Without `edges`, the group has the boundary edges
    between its `nodes`, so that nodes added there during a run share its support or load.
    """

    def __init__(
        self,
        *,
        nodes: ArrayLike = (),
        edges: ArrayLike | None = None,
        cells: ArrayLike = (),
        number: int | None = None,
    ) -> None:
        self.nodes: Indices = _selection(nodes, "the nodes of a group")
        self.edges: Indices | None = None if edges is None else _pairs(edges, "edges")
        self.cells: Indices = _selection(cells, "the cells of a group")
        self.number = number


class Mesh:
    """Triangles and quadrilaterals, in either sense of rotation.

    `nodes` has a row of x and y for each node. `cells` has three or four columns; in a mixed mesh,
    a triangle has -1 in the fourth. Each of `curved_edges` passes through its row of
    `curved_middles`. The ids are those by which messages and result files name nodes and cells.
    """

    def __init__(
        self,
        nodes: ArrayLike,
        cells: ArrayLike,
        groups: Mapping[str, Group] | None = None,
        *,
        curved_edges: ArrayLike = (),
        curved_middles: ArrayLike = (),
        node_ids: ArrayLike = (),
        cell_ids: ArrayLike = (),
    ) -> None:
        self.nodes: Floats = _points(nodes, "nodes")
        self.cells: Indices = _corners(cells)
        self.groups: dict[str, Group] = dict(groups or {})
        self.curved_edges: Indices = _pairs(curved_edges, "curved edges")
        self.curved_middles: Floats = _points(curved_middles, "middles of curved edges")
        self.node_ids = _whole(node_ids, "ids").astype(np.uint64)
        self.cell_ids = _whole(cell_ids, "ids").astype(np.uint64)
        if len(self.curved_edges) != len(self.curved_middles):
            raise InputError("each curved edge needs one middle point")

    @staticmethod
    def read(path: StrPath) -> "Mesh":
        """Reads a Gmsh or Abaqus file."""
        return Mesh._of(_core.read_mesh(path))

    @staticmethod
    def _of(native: dict[str, Any]) -> "Mesh":
        groups = {name: Group(**arrays) for name, arrays in native.pop("groups").items()}
        return Mesh(groups=groups, **native)

    def __repr__(self) -> str:
        return f"<Mesh: {len(self.nodes)} nodes, {len(self.cells)} cells, {list(self.groups)}>"


def _points(values: ArrayLike, what: str) -> Floats:
    points = np.array(values, dtype=np.float64)
    if points.size == 0:
        return points.reshape(0, 2)
    if points.ndim == 2 and points.shape[1] == 3 and np.ptp(points[:, 2]) == 0:
        return points[:, :2].copy()
    if points.ndim != 2 or points.shape[1] != 2:
        raise InputError(f"the {what} need a row of x and y each, not the shape {points.shape}")
    return points


def _whole(values: ArrayLike, what: str) -> Indices:
    array = np.asarray(values)
    if array.dtype.kind not in "iuf" or np.any(array % 1 != 0):
        raise InputError(f"the {what} must be whole numbers")
    return array.astype(np.int64)


def _selection(values: ArrayLike, what: str) -> Indices:
    array = np.asarray(values)
    return _whole(np.flatnonzero(array) if array.dtype == bool else array, what).reshape(-1)


def _pairs(values: ArrayLike, what: str) -> Indices:
    pairs = _whole(values, what)
    if pairs.size and pairs.shape[-1:] != (2,):
        raise InputError(f"the {what} need two nodes each, not the shape {pairs.shape}")
    return pairs.reshape(-1, 2)


def _corners(values: ArrayLike) -> Indices:
    cells = _whole(values, "corners of the cells")
    if cells.ndim != 2 or cells.shape[1] not in (3, 4):
        raise InputError(f"the cells need three or four corners each, not the shape {cells.shape}")
    return np.pad(cells, ((0, 0), (0, 4 - cells.shape[1])), constant_values=-1)
