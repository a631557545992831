"""A beam without stirrups that fails in shear, on the same grid for Crackel and for OOFEM.

It is close to Leonhardt and Walther's beam 5, with every dimension on a grid of 20 mm.
"""

from pathlib import Path

from panel_grid import spaced

SIZE, COLUMNS, ROWS, WIDTH = 20, 128, 16, 190
YOUNG, TENSILE, ENERGY = 30_000, 2.3, 0.133
BAR_ROW, BAR_AREA = 3, 1062
SUPPORTS, LOADS = (15, 113), (56, 72)
STEPS, STROKE = 30, 3

# The cells on each side of a support or a load that stand for its plate.
PLATE = 2


def node(column: int, row: int) -> int:
    return 1 + column * (ROWS + 1) + row


def write_crackel(path: Path) -> None:
    def plate(column: int, row: int) -> str:
        return f"{{ x = [{SIZE * (column - PLATE)}, {SIZE * (column + PLATE)}], y = {SIZE * row} }}"

    ends = [[x * SIZE, BAR_ROW * SIZE] for x in (1, COLUMNS - 1)]
    path.write_text(f"""
units = {{ length = "mm", force = "N" }}
model = {{ plane = "stress", thickness = {WIDTH} }}
geometry.outline = {{ x = [0, {SIZE * COLUMNS}], y = [0, {SIZE * ROWS}] }}
mesh = {{ size = {SIZE}, cells = "grid" }}
bars.main = {{ line = {ends}, diameter = 26, count = 2, anchored = true }}
control.steps = {STEPS}
supports = [
  {{ on = {plate(SUPPORTS[0], 0)}, fix = ["x", "y"], platen = "rotating" }},
  {{ on = {plate(SUPPORTS[1], 0)}, fix = "y", platen = "rotating" }},
]
[materials.concrete]
preset = "concrete"
compressive_strength = 28.5
young = {YOUNG}
tensile_strength = {TENSILE}
fracture_energy = {ENERGY}
[loads.jack]
on = [{plate(LOADS[0], ROWS)}, {plate(LOADS[1], ROWS)}]
shares = [1, 1]
displacement.y = -{STROKE}
""")


def write_oofem(path: Path) -> None:
    """The panel's damage law, with an elastic bar in perfect bond.

    That is less than Crackel computes: nothing slips, interlocks or crushes. With the panel's
    solver settings it cycles at the first cracks, so it has secants and ten times the tolerance.
    """
    cells = [(column, row) for column in range(COLUMNS) for row in range(ROWS)]
    plates = {
        (column + offset, row)
        for columns, row in ((SUPPORTS, 0), (LOADS, ROWS - 1))
        for column in columns
        for offset in range(-PLATE, PLATE)
    }
    bars = range(1, COLUMNS - 1)
    members = [
        [index for index, cell in enumerate(cells, 1) if cell not in plates],
        [index for index, cell in enumerate(cells, 1) if cell in plates],
        [len(cells) + column for column in bars],
    ]
    loaded = spaced([node(column, ROWS) for column in LOADS])
    lines = [
        f"{path.stem}.out\nBeam that fails in shear",
        f"StaticStructural nsteps {STEPS} deltaT 1 stiffmode 1 manrmsteps 5 rtolf 1e-3"
        " maxiter 1000 lstype 0 smtype 1 profileopt 1 nmodules 0",
        "domain 2dPlaneStress",
        f"OutputManager tstep_all dofman_output {{{loaded}}}",
        f"ndofman {node(COLUMNS, ROWS)} nelem {len(cells) + len(bars)}"
        " ncrosssect 3 nmat 3 nbc 3 nic 0 nltf 2 nset 6",
        *(
            f"node {node(x, y)} coords 3 {SIZE * x} {SIZE * y} 0"
            for x in range(COLUMNS + 1)
            for y in range(ROWS + 1)
        ),
        *(
            f"planestress2d {index} nodes 4"
            f" {node(x, y)} {node(x + 1, y)} {node(x + 1, y + 1)} {node(x, y + 1)}"
            for index, (x, y) in enumerate(cells, 1)
        ),
        *(
            f"truss2d {len(cells) + x} nodes 2 {node(x, BAR_ROW)} {node(x + 1, BAR_ROW)} cs 1"
            for x in bars
        ),
        f"SimpleCS 1 thick {WIDTH} material 1 set 1\nSimpleCS 2 thick {WIDTH} material 2 set 2",
        f"SimpleCS 3 area {BAR_AREA} material 3 set 3",
        f"idm1 1 d 0 E {YOUNG} n 0.2 e0 {TENSILE / YOUNG} gf {ENERGY} talpha 0"
        " equivstraintype 4 damlaw 0 maxomega 0.999999",
        f"IsoLE 2 d 0 E {YOUNG} n 0.2 talpha 0\nIsoLE 3 d 0 E 200000 n 0.3 talpha 0",
        "BoundaryCondition 1 loadTimeFunction 1 dofs 2 1 2 values 2 0 0 set 4",
        "BoundaryCondition 2 loadTimeFunction 1 dofs 1 2 values 1 0 set 5",
        f"BoundaryCondition 3 loadTimeFunction 2 dofs 1 2 values 1 -{STROKE} set 6",
        f"ConstantFunction 1 f(t) 1\nPiecewiseLinFunction 2 t 2 0 {STEPS} f(t) 2 0 1",
        *(f"Set {index} elements {len(it)} {spaced(it)}" for index, it in enumerate(members, 1)),
        f"Set 4 nodes 1 {node(SUPPORTS[0], 0)}\nSet 5 nodes 1 {node(SUPPORTS[1], 0)}",
        f"Set 6 nodes 2 {loaded}\n",
    ]
    path.write_text("\n".join(lines))
