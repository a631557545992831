"""What a run gives. All figures are in the problem's units."""

import html
import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ._measured import Measured as Measured
from ._types import Floats, Indices, StrPath
from .mesh import Mesh

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


class CrackelWarning(UserWarning):
    """Something that the user should know about an input or a result."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Crack:
    """Pieces of crack joined into one. `widths` and `slips` have a value for each point of `path`."""

    path: Floats = field(repr=False)
    widths: Floats = field(repr=False)
    length: float
    greatest_width: float
    cells: Indices = field(repr=False)
    slips: Floats = field(repr=False, default_factory=lambda: np.zeros(0))
    greatest_slip: float = 0.0


@dataclass(frozen=True, eq=False, kw_only=True)
class Bar:
    """One bar, or one copy of it. The arrays have a row for each point along it, from its start."""

    name: str
    area: float
    points: Floats = field(repr=False)
    distance: Floats = field(repr=False)
    stress: Floats = field(repr=False)
    strain: Floats = field(repr=False)
    slip: Floats = field(repr=False)
    bond_stress: Floats = field(repr=False)


@dataclass(frozen=True, eq=False, kw_only=True)
class Segments:
    """The straight pieces of crack in the cracked cells. `angle` is in degrees from x."""

    cell: Indices
    centre: Floats
    angle: Floats
    length: Floats
    opening: Floats
    slip: Floats
    initial: NDArray[np.bool_]

    @property
    def ends(self) -> Floats:
        """The two end points of each, in the shape (n, 2, 2)."""
        angle = np.radians(self.angle)
        half = 0.5 * self.length[:, None] * np.column_stack([np.cos(angle), np.sin(angle)])
        return np.stack([self.centre - half, self.centre + half], axis=1)


@dataclass(frozen=True, eq=False, kw_only=True)
class Fields:
    """The state of the body.

    `points` and `displacements` have the mesh's nodes, then those added on edges. The rest has a
    row for each cell: the point on each of its edges or -1, its mean stress (xx, yy, xy), its crack
    opening, the index of its material, and its greatest compressive strain over that at the peak.
    `temperatures`, `stress_over_strength` and `presence` are empty unless heat flows, time passes,
    and parts come or go. `hoop_stresses` and `radial_widths` are empty in a plane body.
    """

    points: Floats
    displacements: Floats
    edge_nodes: Indices
    stresses: Floats
    openings: Floats
    materials: Indices
    crushing: Floats = field(default_factory=lambda: np.zeros(0))
    temperatures: Floats = field(default_factory=lambda: np.zeros(0))
    stress_over_strength: Floats = field(default_factory=lambda: np.zeros(0))
    presence: Floats = field(default_factory=lambda: np.zeros(0))
    hoop_stresses: Floats = field(default_factory=lambda: np.zeros(0))
    radial_widths: Floats = field(default_factory=lambda: np.zeros(0))

    @property
    def principal_stresses(self) -> Floats:
        """The larger and the smaller principal stress of each cell."""
        xx, yy, xy = self.stresses.T
        mean, radius = (xx + yy) / 2, np.hypot((xx - yy) / 2, xy)
        return np.column_stack([mean + radius, mean - radius])


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Result:
    """A run, whether it finished or stopped early. Cracks, bars and fields are of its last step.

    `summary` has the keys of `summary.json`, and `curve` the columns of `curve.csv`.
    """

    summary: dict[str, Any]
    curve: dict[str, Floats]
    cracks: list[Crack]
    segments: Segments
    fields: Fields
    mesh: Mesh
    measured: Measured | None
    folder: Path | None
    _labels: dict[str, str]
    _outline: list[Floats]
    _regions: list[list[Floats]]
    _svg: str
    bars: list[Bar] = field(default_factory=list)
    _axes: tuple[str, str] = ("displacement", "force")

    @staticmethod
    def _of(native: dict[str, Any], folder: StrPath | None) -> "Result":
        return Result(
            summary=json.loads(native["summary"]),
            curve=native["curve"],
            cracks=[Crack(**crack) for crack in native["cracks"]],
            segments=Segments(**native["segments"]),
            fields=Fields(**native["fields"]),
            mesh=Mesh._of(native["mesh"]),
            measured=native["measured"] and Measured(**native["measured"]),
            folder=None if folder is None else Path(folder),
            _labels=native["labels"],
            _outline=native["outline"],
            _regions=native["regions"],
            _svg=native["svg"],
            bars=[Bar(**bar) for bar in native["bars"]],
            _axes=(native["axes"][0], native["axes"][1]),
        )

    @property
    def finished(self) -> bool:
        """Whether the test reached its end. If not, `summary["reason"]` says why."""
        return bool(self.summary["status"] == "finished")

    @property
    def trusted(self) -> bool:
        """Whether the energy account leaves the result in no doubt. If not, a warning says why."""
        return self.summary.get("untrusted_from_step") is None

    def plot(self) -> "Figure":
        """A figure with the curve and the cracks."""
        from . import _plots

        figure, (left, right) = _plots.side_by_side()
        self.plot_curve(left)
        self.plot_cracks(right)
        return figure

    def plot_curve(
        self, ax: "Axes | None" = None, *, x: str | None = None, y: str | None = None, **style: Any
    ) -> "Axes":
        """Draws one column against another, with the measured curve if it has the same two."""
        from . import _plots

        if not self.measured:
            x, y = x or self._axes[0], y or self._axes[1]
        return _plots.result_curve(self.curve, self._labels, self.measured, ax, x, y, style)

    def plot_cracks(self, ax: "Axes | None" = None) -> "Axes":
        """Draws the cracks on the specimen, coloured by their width."""
        from . import _plots

        flaws = self.segments.ends[self.segments.initial]
        lines = [(crack.path, crack.widths) for crack in self.cracks]
        unit = self.summary["length_unit"]
        ax = _plots.cracks(self._outline, self._regions, flaws, lines, unit, ax)
        crushed = self.mesh.cells[np.flatnonzero(self.fields.crushing > 1)]
        _plots.add_crushed([self.mesh.nodes[cell[cell >= 0]] for cell in crushed], ax)
        return _plots.add_bars([bar.points for bar in self.bars], ax)

    def plot_field(
        self,
        values: Floats,
        ax: "Axes | None" = None,
        *,
        magnification: float = 0.0,
        label: str = "",
        **style: Any,
    ) -> "Axes":
        """Colours the deformed specimen by a value for each cell, or for each point."""
        from . import _plots

        points = self.fields.points + magnification * self.fields.displacements
        return _plots.field(points, len(self.mesh.nodes), self.mesh.cells, values, ax, label, style)

    def __repr__(self) -> str:
        return f"<Result {self.summary['title']!r}: {self._headline()}>"

    @property
    def resistance(self) -> float | None:
        """The load that the member can be relied on to carry, if the run has shown one."""
        return self.summary.get("resistance")

    def _headline(self) -> str:
        summary = self.summary
        text = "{status} after {steps} steps, ".format(**summary)
        if self.resistance is not None:
            text += f"resistance {_rounded(self.resistance)} {summary['force_unit']}"
        elif summary.get("failure_load") is not None:
            text += f"failure load {_rounded(summary['failure_load'])} {summary['force_unit']}"
        else:
            failed = summary.get("collapse") or summary.get("failure_mode")
            text += "failed while no load was being raised" if failed else "no failure"
            for state in summary.get("stages", [])[-1:]:
                text += f", deflection {_rounded(state['deflection'])} {summary['length_unit']}"
        return text if self.trusted else f"NOT TO BE TRUSTED, {text}"

    def _repr_html_(self) -> str:
        notes = [notice["message"] for notice in self.summary["warnings"]]
        notes += filter(None, [self.summary["reason"]])
        if mode := self.summary.get("failure_mode"):
            notes.insert(0, "Failure: " + mode.replace("_", " "))
        return notebook_card(self.summary["title"], [self._headline(), *notes], self._svg)


def _rounded(value: float) -> str:
    """Three significant digits, with no exponent below a million."""
    return f"{float(f'{value:.3g}'):g}"


def notebook_card(title: str, lines: list[str], svg: str) -> str:
    """A bold title, lines of text and a figure, as HTML."""
    text = "".join(f"<br>{html.escape(line)}" for line in lines)
    figure = svg.replace("<svg ", '<svg style="max-width:100%;height:auto" ', 1)
    # The class keeps a notebook from reading dollar signs as formulas.
    paragraph = f"<p><b>{html.escape(title)}</b>{text}</p>"
    return f'<div class="tex2jax_ignore mathjax_ignore">{paragraph}{figure}</div>'
