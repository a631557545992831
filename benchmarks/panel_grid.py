"""The L-shaped panel of `examples/cases/panel.toml` on a square grid, for Crackel and for OOFEM."""

from dataclasses import dataclass
from pathlib import Path

ARM = 250.0
LOAD_X = 470.0
ELASTIC_FROM_X = 420.0


@dataclass(frozen=True)
class Grid:
    """Nodes and cells count from one."""

    nodes: list[tuple[float, float]]
    cells: list[tuple[int, int, int, int]]
    base: list[int]
    load: int

    def is_elastic(self, cell: tuple[int, ...]) -> bool:
        return sum(self.nodes[node - 1][0] for node in cell) / len(cell) > ELASTIC_FROM_X


def grid(across: int) -> Grid:
    """The panel with `across` cells over each arm, and so 3 × across² in all."""
    size = ARM / across
    places = [
        (i, j)
        for j in range(2 * across + 1)
        for i in range(2 * across + 1)
        if i <= across or j >= across
    ]
    number = {place: index for index, place in enumerate(places, 1)}
    nodes = [(i * size, j * size) for i, j in places]
    load = number[round(LOAD_X / size), across]
    nodes[load - 1] = (LOAD_X, ARM)
    cells = [
        (number[i, j], number[i + 1, j], number[i + 1, j + 1], number[i, j + 1])
        for i, j in places
        if (i + 1, j) in number and (i, j + 1) in number
    ]
    return Grid(nodes, cells, [number[i, 0] for i in range(across + 1)], load)


def spaced(numbers: tuple[int, ...] | list[int]) -> str:
    return " ".join(map(str, numbers))


def write_msh(panel: Grid, path: Path) -> None:
    elements = [f"15 2 1 1 {panel.load}"]
    elements += [f"1 2 2 2 {a} {b}" for a, b in zip(panel.base, panel.base[1:], strict=False)]
    for cell in panel.cells:
        group = 4 if panel.is_elastic(cell) else 3
        elements.append(f"3 2 {group} {group} {spaced(cell)}")
    lines = [
        "$MeshFormat\n2.2 0 8\n$EndMeshFormat",
        '$PhysicalNames\n4\n0 1 "load"\n1 2 "base"\n2 3 "concrete"\n2 4 "elastic"',
        f"$EndPhysicalNames\n$Nodes\n{len(panel.nodes)}",
        *(f"{index} {x:.10g} {y:.10g} 0" for index, (x, y) in enumerate(panel.nodes, 1)),
        f"$EndNodes\n$Elements\n{len(elements)}",
        *(f"{index} {element}" for index, element in enumerate(elements, 1)),
        "$EndElements\n",
    ]
    path.write_text("\n".join(lines))


def write_oofem(panel: Grid, path: Path) -> None:
    """Isotropic damage with a crack band, and the fastest solver settings that we know."""
    members: tuple[list[int], list[int]] = ([], [])
    for index, cell in enumerate(panel.cells, 1):
        members[panel.is_elastic(cell)].append(index)
    lines = [
        f"{path.stem}.out\nL-shaped panel",
        "StaticStructural nsteps 100 deltaT 1 stiffmode 0 manrmsteps 1 rtolf 1e-4 maxiter 1000"
        " lstype 0 smtype 1 profileopt 1 nmodules 0",
        "domain 2dPlaneStress",
        f"OutputManager tstep_all dofman_output {{{panel.load}}}",
        f"ndofman {len(panel.nodes)} nelem {len(panel.cells)}"
        " ncrosssect 2 nmat 2 nbc 2 nic 0 nltf 2 nset 4",
        *(f"node {index} coords 3 {x} {y} 0" for index, (x, y) in enumerate(panel.nodes, 1)),
        *(
            f"planestress2d {index} nodes 4 {spaced(cell)}"
            for index, cell in enumerate(panel.cells, 1)
        ),
        "SimpleCS 1 thick 100 material 1 set 1\nSimpleCS 2 thick 100 material 2 set 2",
        f"idm1 1 d 0 E 25850 n 0.18 e0 {2.7 / 25850} gf 0.095 talpha 0"
        " equivstraintype 4 damlaw 0 maxomega 0.999999",
        "IsoLE 2 d 0 E 25850 n 0.18 talpha 0",
        "BoundaryCondition 1 loadTimeFunction 1 dofs 2 1 2 values 2 0 0 set 3",
        "BoundaryCondition 2 loadTimeFunction 2 dofs 1 2 values 1 1 set 4",
        "ConstantFunction 1 f(t) 1\nPiecewiseLinFunction 2 t 2 0 100 f(t) 2 0 1",
        f"Set 1 elements {len(members[0])} {spaced(members[0])}",
        f"Set 2 elements {len(members[1])} {spaced(members[1])}",
        f"Set 3 nodes {len(panel.base)} {spaced(panel.base)}",
        f"Set 4 nodes 1 {panel.load}\n",
    ]
    path.write_text("\n".join(lines))
