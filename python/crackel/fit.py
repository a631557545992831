"""What a fit gives."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from ._types import Floats
from .result import Measured, notebook_card

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from .problem import Problem


@dataclass(frozen=True, kw_only=True)
class Estimate:
    """A fitted parameter, with one standard deviation, in the problem's units."""

    name: str
    keys: list[str]
    start: float
    value: float
    uncertainty: float | None
    unit: str

    def __str__(self) -> str:
        spread = "" if self.uncertainty is None else f" ± {self.uncertainty:.2g}"
        return f"{self.name} = {self.value:.5g}{spread} {self.unit}".rstrip()


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Fit:
    """A fit, whether it converged or stopped early. `summary` has the keys of `fit.json`.

    `problem` holds the fitted values and gives `curve`; `start` is the curve before the fit.
    """

    parameters: dict[str, Estimate]
    summary: dict[str, Any]
    problem: "Problem"
    curve: dict[str, Floats]
    start: dict[str, Floats]
    measured: Measured
    _labels: dict[str, str]
    _svg: str

    @staticmethod
    def _of(problem: "Problem", native: dict[str, Any]) -> "Fit":
        return Fit(
            parameters={it["name"]: Estimate(**it) for it in native["summary"]["parameters"]},
            summary=native["summary"],
            problem=problem,
            curve=native["curve"],
            start=native["start"],
            measured=Measured(**native["measured"]),
            _labels=native["labels"],
            _svg=native["svg"],
        )

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draws the measured curve, with the computed ones before and after the fit."""
        from . import _plots

        return _plots.fit(self, ax)

    def __repr__(self) -> str:
        return f"<Fit: {', '.join(map(str, self.parameters.values()))}>"

    def _repr_html_(self) -> str:
        lines = [*map(str, self.parameters.values())]
        lines.append("misfit {misfit:.1%} of the peak after {runs} runs".format(**self.summary))
        lines += [notice["message"] for notice in self.summary["warnings"]]
        lines += filter(None, [self.summary["reason"]])
        return notebook_card(self.problem.title, lines, self._svg)
