"""Drawing with matplotlib, which is imported only when a plot is asked for."""

from typing import Any

import numpy as np

from ._measured import Measured
from ._types import Floats, Indices

try:
    import matplotlib.pyplot as plt
    from matplotlib.axes import Axes
    from matplotlib.collections import LineCollection, PolyCollection
    from matplotlib.colors import LinearSegmentedColormap, Normalize
    from matplotlib.figure import Figure
    from matplotlib.patches import PathPatch
    from matplotlib.path import Path
except ImportError as error:
    raise ImportError("plots need matplotlib: pip install matplotlib") from error

# The colours of the program's own figures.
_BLUE, _ORANGE, _GREY, _INK = "#0072b2", "#e69f00", "#5f6670", "#222831"
_MATERIALS = ["#eef0f3", "#d5dae1", "#e6dfd0", "#d3e0d8", "#ded7e4"]
_WIDTHS = LinearSegmentedColormap.from_list(
    "crack_width", ["#f6b73c", "#ea6a2b", "#be2642", "#6a1462", "#1c0e40"]
)


def side_by_side() -> tuple[Figure, Any]:
    return plt.subplots(1, 2, figsize=(10, 3.8), layout="constrained")


def _axes(ax: Axes | None) -> Axes:
    return plt.subplots(layout="constrained")[1] if ax is None else ax


def _label_axes(ax: Axes, x_label: str, y_label: str) -> None:
    ax.set_xlabel(x_label, parse_math=False)
    ax.set_ylabel(y_label, parse_math=False)
    ax.grid(visible=True, color="#e4e7eb")


def _measured(ax: Axes, measured: Measured) -> None:
    if np.array_equal(measured.lower, measured.upper):
        ax.plot(measured.x, measured.upper, "--", color=_GREY, label="Measured")
    else:
        sides = measured.x, measured.lower, measured.upper
        ax.fill_between(*sides, color=_GREY, alpha=0.25, linewidth=0, label="Measured")


def result_curve(
    curve: dict[str, Floats],
    labels: dict[str, str],
    measured: Measured | None,
    ax: Axes | None,
    x: str | None,
    y: str | None,
    style: dict[str, Any],
) -> Axes:
    ax = _axes(ax)
    x = x or (measured.x_column if measured else "displacement")
    y = y or (measured.y_column if measured else "force")
    ax.plot(curve[x], curve[y], **{"label": "Computed", **style})
    if measured and (x, y) == (measured.x_column, measured.y_column):
        _measured(ax, measured)
        ax.legend()
    _label_axes(ax, labels[x], labels[y])
    return ax


def fit(
    start: dict[str, Floats],
    curve: dict[str, Floats],
    labels: dict[str, str],
    measured: Measured,
    ax: Axes | None,
) -> Axes:
    ax = _axes(ax)
    x, y = measured.x_column, measured.y_column
    ax.plot(start[x], start[y], color=_ORANGE, label="Start")
    ax.plot(curve[x], curve[y], color=_BLUE, label="Fitted")
    _measured(ax, measured)
    _label_axes(ax, labels[x], labels[y])
    ax.legend()
    return ax


def band(
    band: tuple[Floats, Floats, Floats, Floats],
    curves: list[tuple[Floats, Floats]],
    labels: list[str],
    ax: Axes | None,
) -> Axes:
    """`labels` are those of x, y, the mean and the band. `band` is x, mean, lower and upper."""
    ax, (x, mean, lower, upper) = _axes(ax), band
    ax.add_collection(
        LineCollection([np.column_stack(it) for it in curves], colors="#c3c8d0", linewidths=0.4)
    )
    ax.plot(x, mean, color=_BLUE, label=labels[2], zorder=4)
    sides = x, lower, upper
    ax.fill_between(*sides, color=_BLUE, alpha=0.25, linewidth=0, label=labels[3], zorder=3)
    _label_axes(ax, labels[0], labels[1])
    ax.legend()
    return ax


def _patch(polygons: list[Floats], **style: Any) -> PathPatch:
    closed = [Path(np.vstack([points, points[:1]]), closed=True) for points in polygons]
    return PathPatch(Path.make_compound_path(*closed), **style)


def _as_picture(ax: Axes) -> Axes:
    ax.set_aspect("equal")
    ax.autoscale_view()
    ax.set_axis_off()
    return ax


def cracks(
    outline: list[Floats],
    regions: list[list[Floats]],
    flaws: Floats,
    lines: list[tuple[Floats, Floats]],
    unit: str,
    ax: Axes | None,
) -> Axes:
    """Each of `lines` is a path and its widths."""
    ax = _axes(ax)
    for rank, polygons in enumerate(regions):
        ax.add_patch(_patch(polygons, facecolor=_MATERIALS[rank % len(_MATERIALS)], linewidth=0))
    ax.add_patch(_patch(outline, fill=False, edgecolor=_INK, linewidth=0.8))
    ax.add_collection(LineCollection(list(flaws), colors=_GREY, linewidths=2))
    pieces = [path[i : i + 2] for path, _ in lines for i in range(len(path) - 1)]
    widths = np.concatenate([[], *(np.maximum(it[:-1], it[1:]) for _, it in lines)])
    if np.any(widths > 0):
        norm = Normalize(0, widths.max())
        thicknesses = 0.6 + 2.2 * np.sqrt(np.clip(widths / widths.max(), 0, 1))
        drawn = LineCollection(
            pieces, array=widths, cmap=_WIDTHS, norm=norm, linewidths=thicknesses, capstyle="round"
        )
        ax.add_collection(drawn)
        label = f"Crack width ({unit})"
        ax.figure.colorbar(drawn, ax=ax, label=label, location="bottom", shrink=0.6, aspect=30)
    return _as_picture(ax)


def add_crushed(cells: list[Floats], ax: Axes) -> None:
    if cells:
        ax.add_collection(PolyCollection(cells, color="#5fb58a", linewidths=0, zorder=1.2))


def add_bars(paths: list[Floats], ax: Axes) -> Axes:
    if paths:
        ax.add_collection(LineCollection(paths, colors="#4a6f94", linewidths=0.6, zorder=1.5))
    return ax


def field(
    points: Floats,
    nodes: int,
    cells: Indices,
    values: Floats,
    ax: Axes | None,
    label: str,
    style: dict[str, Any],
) -> Axes:
    """The first `nodes` of the points are those of the mesh."""
    values = np.asarray(values)
    is_corner = cells >= 0
    corners = np.where(is_corner, cells, cells[:, :1])
    if values.shape in ((len(points),), (nodes,)) and len(values) != len(cells):
        values = np.average(values[corners], axis=1, weights=is_corner)
    if values.shape != (len(cells),):
        raise ValueError(f"give a value for each cell or each point, not the shape {values.shape}")
    ax = _axes(ax)
    polygons = PolyCollection(
        list(points[corners]), array=values, **{"edgecolors": "face", **style}
    )
    ax.add_collection(polygons)
    ax.figure.colorbar(polygons, ax=ax, label=label, location="bottom", shrink=0.6, aspect=30)
    return _as_picture(ax)
