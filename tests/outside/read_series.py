"""Reads the result folder of a cracked L-panel with VTK and with meshio, and checks what they see."""

import csv
import json
import sys
from pathlib import Path
from xml.etree import ElementTree

import meshio
import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

AREA = 500**2 - 250**2
CELL_ARRAYS = [
    "stress",
    "principal_stress",
    "crack_opening",
    "crack_slip",
    "crack_line",
    "material",
    "element",
]


def table(path):
    with open(path, newline="", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    return {name: np.array([float(row[name]) for row in rows]) for name in rows[0]}


def read_with_vtk(path):
    """The grid, with the area or the length of each cell as VTK works it out."""
    reader, complaints = vtkXMLUnstructuredGridReader(), []
    for event in ("ErrorEvent", "WarningEvent"):
        reader.AddObserver(event, lambda *complaint: complaints.append(complaint))
    reader.SetFileName(str(path))
    sizes = vtkCellSizeFilter()
    sizes.SetInputConnection(reader.GetOutputPort())
    sizes.Update()
    assert not complaints, complaints
    return sizes.GetOutput()


def check_step(path, displacement, force):
    grid, mesh = read_with_vtk(path), meshio.read(path)
    cells = {
        name: vtk_to_numpy(grid.GetCellData().GetArray(name))
        for name in [*CELL_ARRAYS, "Area", "Length"]
    }
    moved = vtk_to_numpy(grid.GetPointData().GetArray("displacement"))
    np.testing.assert_array_equal(mesh.points, vtk_to_numpy(grid.GetPoints().GetData()))
    np.testing.assert_array_equal(mesh.point_data["displacement"], moved)
    for name in CELL_ARRAYS:
        np.testing.assert_array_equal(np.concatenate(mesh.cell_data[name]), cells[name])

    # Edge nodes in the wrong order would change the area.
    np.testing.assert_allclose(cells["Area"].sum(), AREA)
    assert not moved[mesh.points[:, 1] == 0].any()
    assert np.isclose(moved[:, 1], displacement, rtol=1e-6).any()
    xx, yy, xy = cells["stress"].T.astype(float)
    larger = np.linalg.eigvalsh(np.array([[xx, xy], [xy, yy]]).T)[:, 1]
    np.testing.assert_allclose(cells["principal_stress"], larger, atol=1e-5)
    # By virtual work, the integral of the yy stress is the force times its height above the base.
    np.testing.assert_allclose(100 * yy @ cells["Area"], 250 * force, rtol=0.02)
    return mesh, cells


def main(folder):
    curve, pieces = table(folder / "curve.csv"), table(folder / "cracks.csv")
    title = json.loads((folder / "summary.json").read_text(encoding="utf-8"))["title"]
    index = ElementTree.parse(folder / "results.pvd").getroot()
    steps = {
        int(entry.get("timestep")): folder / entry.get("file") for entry in index.iter("DataSet")
    }
    assert min(steps) == 0 and max(steps) == curve["step"][-1]
    for step, path in steps.items():
        assert ElementTree.parse(path).getroot().get("title") == index.get("title") == title
        mesh, cells = check_step(path, curve["displacement"][step], curve["force"][step])

    assert {"quad8", "triangle6"} & set(mesh.cells_dict)
    lines = cells["crack_line"] == 1
    middles = mesh.points[mesh.cells_dict["line"]].mean(axis=1)
    np.testing.assert_allclose(middles[:, :2].T, [pieces["x"], pieces["y"]])
    np.testing.assert_allclose(cells["Length"][lines], pieces["length"])
    np.testing.assert_array_equal(cells["element"][lines], pieces["element"])
    # A line has the opening of its cell, which holds several pieces where cracks meet.
    openings = [pieces["opening"][pieces["element"] == element] for element in pieces["element"]]
    widest = [max(own, key=abs) for own in openings]
    np.testing.assert_allclose(cells["crack_opening"][lines], widest, rtol=1e-6, atol=1e-9)
    np.testing.assert_allclose(
        cells["crack_slip"][lines], abs(pieces["slip"]), rtol=1e-6, atol=1e-9
    )


main(Path(sys.argv[1]))
