"""The problem file of a beam, a wall or a slab in a table of tests. See `measured_tests.py` for the columns."""

import math
from dataclasses import dataclass

COVER = 25
UNITS = 'units = { length = "mm", force = "N" }\n'


@dataclass(frozen=True)
class Test:
    """One row of a table, in mm, MPa and kN."""

    cells: dict[str, str]

    def __call__(self, column: str, default: float = 0.0) -> float:
        return float(self.cells.get(column) or default)

    @property
    def is_wall(self) -> bool:
        return "load_height" in self.cells

    @property
    def is_slab(self) -> bool:
        return "c1" in self.cells

    @property
    def column_radius(self) -> float:
        """That of the round column which has the perimeter of a slab's."""
        if self.cells["column_shape"] == "circle":
            return self("c1") / 2
        return (self("c1") + self("c2", self("c1"))) / math.pi

    @property
    def measured_force(self) -> float:
        """What the jack carried in N. That of a beam stands for the loads of both its halves."""
        return 1000 * self("V_test") * (1 if self.is_wall or self.is_slab else 2)

    @property
    def shear_span(self) -> float:
        return self("a") or self("a_recalled") or self("a_d") * self("d")

    def problem(self) -> str:
        return (_slab if self.is_slab else _wall if self.is_wall else _beam)(self)


def _concrete(test: Test, name: str = "concrete") -> str:
    fibres = f"fibres = {{ fR1 = {test('fR1')}, fR3 = {test('fR3')} }}\n" if test("fR1") else ""
    return (
        f'[materials.{name}]\npreset = "concrete"\ncompressive_strength = {test("fc")}\n'
        f"aggregate_size = {test('aggregate', 16)}\n{fibres}"
    )


def _bars(name: str, line: list[list[float]], area: float, diameter: float, **keys: object) -> str:
    """An anchored table of bars. Keys of zero are left out, so bars of no known strength stay elastic."""
    given = {"line": line, "area": area, "diameter": diameter, "anchored": "true", **keys}
    return f"[bars.{name}]\n" + "".join(f"{key} = {it}\n" for key, it in given.items() if it)


def _copies(count: int, step: list[float]) -> str:
    return f"{{ count = {count}, step = {step} }}"


def _beam_steel(test: Test, height: float, end: float) -> str:
    width, depth = test("b"), test("d")
    level = height - depth

    def along(y: float) -> list[list[float]]:
        return [[COVER - end, y], [end - COVER, y]]

    # The tables give no diameters, so there is a bar for every 75 mm of width.
    area = test("rho") * width * depth
    diameter = min(32, math.sqrt(4 * area / (math.pi * max(2, round(width / 75)))))
    steel = _bars("main", along(level), area, diameter, yield_strength=test("fy"))
    if test("As_top"):
        top = along(height - 1.5 * COVER)
        steel += _bars("top", top, test("As_top"), 12, yield_strength=test("fy"))
    if test("rho_v"):
        gaps = round(2 * (end - 2 * COVER) / test("spacing", height / 4))
        pitch, x = 2 * (end - 2 * COVER) / gaps, 2 * COVER - end
        leg, area = [[x, min(COVER, level)], [x, height - COVER]], test("rho_v") * width * pitch
        copies = _copies(gaps + 1, [pitch, 0])
        steel += _bars("stirrups", leg, area, 8, yield_strength=test("fyv"), repeat=copies)
    if test("rho_h"):
        line, area = along(level + depth / 5), test("rho_h") * width * depth / 4
        copies = _copies(4, [0, depth / 5])
        steel += _bars("web", line, area, 8, yield_strength=test("fyh"), repeat=copies)
    return steel


def _beam(test: Test) -> str:
    """A whole beam on rocking plates, with 16 cells over its depth and no weight."""
    depth = test("d")
    span = test.shear_span
    height = test("h", depth + max(30, 0.1 * depth))
    plate, seat = test("plate_load", depth / 4), test("plate_support", depth / 4)
    support = span + plate / 2
    end = support + seat / 2 + max(100, depth / 2)
    is_ductile = test("fR1") or (test("rho_v") and span > 2.1 * depth)
    travel = 0.004 * (support * support / depth + support + depth) * (2 if is_ductile else 1)
    left, right = ([x - seat / 2, x + seat / 2] for x in (-support, support))
    return f"""{UNITS}model = {{ plane = "stress", thickness = {test("b")} }}
geometry.outline = {{ x = [{-end}, {end}], y = [0, {height}] }}
mesh.size = {height / 16}
supports = [
  {{ on = {{ x = {left}, y = 0 }}, fix = ["x", "y"], platen = "rotating" }},
  {{ on = {{ x = {right}, y = 0 }}, fix = "y", platen = "rotating" }},
]
control = {{ steps = 200, stop.peak_fraction = 0.75 }}
{_concrete(test)}{_beam_steel(test, height, end)}[loads.jack]
on = {{ x = [{-plate}, {plate}], y = {height} }}
platen = "rotating"
displacement = {{ y = {-travel} }}
"""


def _wall_steel(test: Test, low: float, top: float) -> str:
    length, height, thickness, end = test("length"), test("height"), test("t"), test("end_length")

    def upright(x: float) -> list[list[float]]:
        return [[x, low + COVER], [x, top - COVER]]

    def grade(column: str) -> dict[str, float]:
        """The tables give no hardening, so it is a fifth by a strain of 10 %."""
        strength = test(column)
        return {
            "yield_strength": strength,
            "tensile_strength": 1.2 * strength,
            "ultimate_strain": 0.1,
        }

    pitch, steel = (length - 2 * end) / 8, ""
    if test("rho_v"):
        line, area = upright(end + pitch / 2), test("rho_v") * thickness * pitch
        steel += _bars("upright", line, area, 8, **grade("fyv"), repeat=_copies(8, [pitch, 0]))
    if test("rho_h"):
        line = [[15, height / 16], [length - 15, height / 16]]
        area, copies = test("rho_h") * thickness * height / 8, _copies(8, [0, height / 8])
        steel += _bars("level", line, area, 8, **grade("fyh"), repeat=copies)
    if test("rho_end"):
        area, copies = test("rho_end") * end * test("end_t") / 2, _copies(2, [end / 2, 0])
        for name, x in (("left", end / 4), ("right", length - 0.75 * end)):
            steel += _bars(name, upright(x), area, 16, **grade("fy_end"), repeat=copies)
    return steel


def _wall(test: Test) -> str:
    """A cantilever between two stiff beams, which is pushed one way."""
    length, height = test("length"), test("height")
    low, over = -0.2 * length, 0.1 * length
    top, right = height + max(0.2 * length, 2 * (test("load_height") - height)), length + over
    corners = [
        [-over, low],
        [right, low],
        [right, 0],
        [length, 0],
        [length, height],
        [right, height],
    ]
    corners += [[right, top], [-over, top], [-over, height], [0, height], [0, 0], [-over, 0]]
    beams = ", ".join(f'{{ name = "beams", y = {y} }}' for y in ([low, 0], [height, top]))
    concrete = _concrete(test)
    if test("end_t") > 1.05 * test("t"):
        for x in ([0, test("end_length")], [length - test("end_length"), length]):
            beams += f', {{ name = "ends", x = {x}, y = [0, {height}] }}'
        concrete += f'{_concrete(test, "ends")}regions = "ends"\nthickness = {test("end_t")}\n'
    axial = f"""[loads.axial]
on = {{ x = [0, {length}], y = {top} }}
force = {{ y = {-1000 * test("N")} }}
[[stages]]
loads = "axial"
steps = 1
"""
    return f"""{UNITS}model = {{ plane = "stress", thickness = {test("t")} }}
geometry = {{ outline.corners = {corners}, regions = [{beams}] }}
mesh.size = {math.sqrt(length * height) / 22}
supports = [{{ on = {{ y = {low} }}, fix = ["x", "y"] }}]
materials.beams = {{ regions = "beams", young = 150000, poisson = 0.2, compressive_strength = 150 }}
{concrete}{_wall_steel(test, low, top)}[loads.jack]
on = {{ x = {-over}, y = [{height}, {top}] }}
platen = "rotating"
pivot = [{-over}, {test("load_height")}]
displacement = {{ x = {0.015 * height} }}
{axial if test("N") else ""}[[stages]]
loads = "jack"
steps = 100
stop.peak_fraction = 0.75
"""


def _slab(test: Test) -> str:
    """A round slab with 16 cells over its depth. Squares become circles of the same area."""
    depth = test("d")
    height, spacing = test("h", depth + max(20, 0.15 * depth)), test("spacing", depth)
    support, rim = (
        test(f"{part}_size")
        / (math.sqrt(math.pi) if test.cells[f"{part}_shape"] == "square" else 2)
        for part in ("support", "slab")
    )
    rim, ring = max(rim, support + depth / 2), [support - depth / 4, support + depth / 4]
    return f"""{UNITS}model.plane = "axisymmetric"
geometry.outline = {{ x = [0, {rim}], y = [0, {height}] }}
mesh.size = {height / 16}
supports = [{{ on = {{ x = {ring}, y = {height} }}, fix = "y", platen = "rotating" }}]
control = {{ steps = 200, stop.peak_fraction = 0.75 }}
{_concrete(test)}[bars.top]
line = [[0, {depth}], [{rim - depth / 8}, {depth}]]
diameter = {math.sqrt(4 * test("rho") * depth * spacing / math.pi)}
spacing = {spacing}
two_way = true
yield_strength = {test("fy")}
anchored = true
[loads.jack]
on = {{ x = [0, {test.column_radius}], y = 0 }}
displacement = {{ y = {0.005 * support * support / depth} }}
"""
