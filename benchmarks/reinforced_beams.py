"""Bends made-up reinforced beams, and prints their stiffness, yield and crack widths beside theory.

python3 benchmarks/reinforced_beams.py target/release/crackel
"""

import csv
import json
import math
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path

WIDTH, HEIGHT, ARM = 250.0, 400.0, 1000.0
STRENGTH, YOUNG, TENSILE = 38.0, 33_550.0, 2.896
STEEL, YIELD = 200_000.0, 500.0

# The stresses of the steel between which the slope is taken. Widths are at the first.
SERVICE, HIGH = 300.0, 460.0

# The curvature is read over this length, between the loads.
BASE = 1200.0


@dataclass(frozen=True)
class Beam:
    diameter: float
    count: int
    cover: float
    size: float = 25.0
    cells: str = "quads"

    @property
    def area(self) -> float:
        return self.count * math.pi * self.diameter**2 / 4

    @property
    def depth(self) -> float:
        return HEIGHT - self.cover - self.diameter / 2

    @property
    def compressed(self) -> float:
        """The depth of the cracked section's neutral axis."""
        share = STEEL / YOUNG * self.area / (WIDTH * self.depth)
        return self.depth * (math.sqrt(share**2 + 2 * share) - share)

    @property
    def cracked_inertia(self) -> float:
        steel = STEEL / YOUNG * self.area * (self.depth - self.compressed) ** 2
        return WIDTH * self.compressed**3 / 3 + steel

    def moment(self, stress: float) -> float:
        return self.area * stress * (self.depth - self.compressed / 3)

    def curvature(self, moment: float) -> float:
        """Between the whole and the cracked section, by EN 1992-1-1, 7.4.3."""
        steel = STEEL / YOUNG * self.area
        offset = self.depth - HEIGHT / 2
        shift = steel * offset / (WIDTH * HEIGHT + steel)
        whole = WIDTH * HEIGHT * (HEIGHT**2 / 12 + shift**2) + steel * (offset - shift) ** 2
        uncracked = (TENSILE * whole / (HEIGHT / 2 - shift) / moment) ** 2
        return moment / YOUNG * (uncracked / whole + (1 - uncracked) / self.cracked_inertia)

    def problem(self) -> str:
        level, reach = HEIGHT - self.depth, 2.6e6 * YIELD / STEEL / (self.depth - self.compressed)
        gauges = (f"{name}.displacement = [{x}, 380]" for name, x in GAUGES.items())
        return f"""
            units = {{ length = "mm", force = "N" }}
            model = {{ plane = "stress", thickness = {WIDTH} }}
            geometry.outline = {{ x = [-1950, 1950], y = [0, {HEIGHT}] }}
            mesh = {{ size = {self.size}, cells = "{self.cells}" }}
            materials.concrete.preset = "C30/37"
            crack_widths.at = {2 * self.moment(SERVICE) / ARM}
            output.fields = false
            control.steps = 60
            supports = [
                {{ on = {{ x = [-1800, -1700], y = 0 }}, fix = ["x", "y"], platen = "rotating" }},
                {{ on = {{ x = [1700, 1800], y = 0 }}, fix = "y", platen = "rotating" }},
            ]
            [gauges]
            {chr(10).join(gauges)}
            left.along = "y"
            middle.along = "y"
            right.along = "y"
            [bars.main]
            line = [[-1920, {level}], [1920, {level}]]
            diameter = {self.diameter}
            count = {self.count}
            yield_strength = {YIELD}
            anchored = true
            [bars.stirrups]
            line = [[-1750, 20], [-1750, 380]]
            diameter = 10
            count = 2
            anchored = true
            repeat = {{ count = 7, step = [150, 0] }}
            [bars.more_stirrups]
            line = [[1750, 20], [1750, 380]]
            diameter = 10
            count = 2
            anchored = true
            repeat = {{ count = 7, step = [-150, 0] }}
            [loads.jack]
            on = [{{ x = [-800, -700], y = 400 }}, {{ x = [700, 800], y = 400 }}]
            shares = [1, 1]
            displacement.y = {-0.68 * reach}
        """


GAUGES = {"left": -BASE / 2, "middle": 0.0, "right": BASE / 2}

BEAMS = [
    Beam(12, 3, 30),
    Beam(10, 8, 30),
    Beam(16, 3, 20),
    Beam(16, 3, 30),
    Beam(16, 3, 50),
    Beam(20, 2, 30),
    Beam(25, 3, 30),
    Beam(16, 3, 30, size=50),
    Beam(16, 3, 30, size=50, cells="triangles"),
    Beam(16, 3, 30, cells="triangles"),
]


def bending(curve: list[dict[str, str]], least: float) -> tuple[float, float]:
    """The first moment of the curve that reaches `least`, and its curvature."""
    step = next(row for row in curve if float(row["force"]) * ARM / 2 >= least)
    left, middle, right = (float(step[name]) for name in GAUGES)
    return float(step["force"]) * ARM / 2, 4 * (left - 2 * middle + right) / BASE**2


def row(program: str, beam: Beam) -> str:
    with tempfile.TemporaryDirectory() as folder:
        path, out = Path(folder, "beam.toml"), Path(folder, "out")
        path.write_text(beam.problem())
        command = [program, "run", str(path), "--out", str(out), "--threads", "1"]
        subprocess.run(command, check=True, capture_output=True)
        summary = json.loads((out / "summary.json").read_text())
        curve = list(csv.DictReader((out / "curve.csv").read_text().splitlines()))
    widths = summary["crack_widths"][0]
    (low, bent), (high, further) = (bending(curve, beam.moment(it)) for it in (SERVICE, HIGH))
    stiffness = beam.curvature(low) / bent
    slope = (high - low) / (further - bent) / (YOUNG * beam.cracked_inertia)
    yields = summary["first_yield"]["force"] * ARM / 2 / beam.moment(YIELD)
    figures = [widths[key] for key in ("mean_width", "width_at_bars", "width_at_surface")]
    return (
        f"| {beam.count} Ø{beam.diameter} | {beam.cover} | {beam.cells}, {beam.size:g} "
        f"| {stiffness:.2f} | {slope:.2f} | {yields:.2f} | {widths['spacing']:.0f} | "
        + " | ".join(f"{width:.2f}" for width in figures + widths["code_widths"])
        + " |"
    )


def main() -> None:
    print("| Bars | Cover | Cells | Secant | Slope | Yield | Spacing ", end="")
    print("| Mean | Widest | At the surface | EC2 | Model Code |")
    with ThreadPoolExecutor(2) as pool:
        for line in pool.map(partial(row, sys.argv[1]), BEAMS):
            print(line, flush=True)


if __name__ == "__main__":
    main()
