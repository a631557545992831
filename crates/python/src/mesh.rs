//! Meshes as `crackel.Mesh` holds them, and back.

use std::collections::BTreeSet;
use std::path::PathBuf;

use crackel::mesh::{Cell, Edge, Group, Mesh, edge};
use numpy::{PyReadonlyArray1, PyReadonlyArray2};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::arrays::{aligned, index, matrix, rows, vector};
use crate::errors::InputError;

#[derive(FromPyObject)]
pub struct MeshArrays<'py> {
    #[pyo3(from_py_with = aligned)]
    nodes: PyReadonlyArray2<'py, f64>,
    #[pyo3(from_py_with = aligned)]
    cells: PyReadonlyArray2<'py, i64>,
    groups: Bound<'py, PyDict>,
    #[pyo3(from_py_with = aligned)]
    curved_edges: PyReadonlyArray2<'py, i64>,
    #[pyo3(from_py_with = aligned)]
    curved_middles: PyReadonlyArray2<'py, f64>,
    #[pyo3(from_py_with = aligned)]
    node_ids: PyReadonlyArray1<'py, u64>,
    #[pyo3(from_py_with = aligned)]
    cell_ids: PyReadonlyArray1<'py, u64>,
}

#[derive(FromPyObject)]
struct GroupArrays<'py> {
    #[pyo3(from_py_with = aligned)]
    nodes: PyReadonlyArray1<'py, i64>,
    #[pyo3(from_py_with = aligned)]
    edges: Option<PyReadonlyArray2<'py, i64>>,
    #[pyo3(from_py_with = aligned)]
    cells: PyReadonlyArray1<'py, i64>,
    number: Option<i64>,
}

/// Checks an index that `owner` gives to one of `count` items.
fn checked(index: i64, count: usize, owner: &str, item: &str) -> PyResult<usize> {
    let found = usize::try_from(index).ok().filter(|&index| index < count);
    found.ok_or_else(|| {
        InputError::new_err(format!(
            "{owner} refers to {item} {index}, but the mesh has {count}, counted from zero"
        ))
    })
}

fn edges(array: &PyReadonlyArray2<'_, i64>, mesh: &Mesh, owner: &str) -> PyResult<Vec<Edge>> {
    let node = |index| checked(index, mesh.nodes.len(), owner, "node");
    let pairs = rows(array)?.into_iter();
    pairs.map(|[a, b]| Ok(edge(node(a)?, node(b)?))).collect()
}

impl MeshArrays<'_> {
    pub fn to_mesh(&self) -> PyResult<Mesh> {
        let mut mesh = Mesh::new(rows(&self.nodes)?, Vec::new());
        for [a, b, c, d] in rows(&self.cells)? {
            let node = |index| checked(index, mesh.nodes.len(), "a cell", "node");
            let cell = match d {
                -1 => Cell::Triangle([node(a)?, node(b)?, node(c)?]),
                _ => Cell::Quad([node(a)?, node(b)?, node(c)?, node(d)?]),
            };
            mesh.cells.push(cell);
        }
        turn_anticlockwise(&mut mesh);
        let curved = edges(&self.curved_edges, &mesh, "a curved edge")?;
        mesh.curved_edges = curved
            .into_iter()
            .zip(rows(&self.curved_middles)?)
            .collect();
        mesh.node_ids = self.node_ids.as_array().to_vec();
        mesh.cell_ids = self.cell_ids.as_array().to_vec();
        let boundary = mesh.boundary_edges();
        for (name, arrays) in &self.groups {
            let arrays: GroupArrays = arrays.extract()?;
            let group = arrays.to_group(name.extract()?, &mesh, &boundary)?;
            mesh.groups.push(group);
        }
        Ok(mesh)
    }
}

fn turn_anticlockwise(mesh: &mut Mesh) {
    for cell in 0..mesh.cells.len() {
        if mesh.cell_area(cell) < 0.0 {
            match &mut mesh.cells[cell] {
                Cell::Triangle(corners) => corners.reverse(),
                Cell::Quad(corners) => corners.reverse(),
            }
        }
    }
}

impl GroupArrays<'_> {
    fn to_group(&self, name: String, mesh: &Mesh, boundary: &[Edge]) -> PyResult<Group> {
        let owner = format!("the group `{name}`");
        let indices = |array: &PyReadonlyArray1<'_, i64>, count, item| -> PyResult<Vec<usize>> {
            let array = array.as_array();
            array
                .iter()
                .map(|&it| checked(it, count, &owner, item))
                .collect()
        };
        let nodes = indices(&self.nodes, mesh.nodes.len(), "node")?;
        let cells = indices(&self.cells, mesh.cells.len(), "cell")?;
        let edges = match &self.edges {
            Some(array) => edges(array, mesh, &owner)?,
            None => {
                let members: BTreeSet<_> = nodes.iter().collect();
                let between = |edge: &&Edge| edge.iter().all(|node| members.contains(node));
                boundary.iter().filter(between).copied().collect()
            }
        };
        let mut group = Group::new(name, mesh, nodes, edges, cells);
        group.number = self.number;
        Ok(group)
    }
}

/// The arguments of `crackel.Mesh`, with a dict of arguments for each group.
pub fn to_python<'py>(py: Python<'py>, mesh: &Mesh) -> PyResult<Bound<'py, PyDict>> {
    let indices = |indices: &[usize]| vector(py, indices.iter().map(|&it| index(it)));
    let groups = PyDict::new(py);
    for group in &mesh.groups {
        let arrays = PyDict::new(py);
        arrays.set_item("nodes", indices(&group.nodes))?;
        arrays.set_item(
            "edges",
            matrix(py, group.edges.iter().map(|it| it.map(index)))?,
        )?;
        arrays.set_item("cells", indices(&group.cells))?;
        arrays.set_item("number", group.number)?;
        groups.set_item(&group.name, arrays)?;
    }
    for (alias, name) in &mesh.names.aliases {
        groups.set_item(alias, groups.get_item(name)?)?;
    }
    let corners = |cell: &Cell| [0, 1, 2, 3].map(|i| index(cell.corners().get(i).copied()));
    let curved = &mesh.curved_edges;
    let arrays = PyDict::new(py);
    arrays.set_item("nodes", matrix(py, mesh.nodes.iter().copied())?)?;
    arrays.set_item("cells", matrix(py, mesh.cells.iter().map(corners))?)?;
    arrays.set_item("groups", groups)?;
    arrays.set_item(
        "curved_edges",
        matrix(py, curved.keys().map(|it| it.map(index)))?,
    )?;
    arrays.set_item("curved_middles", matrix(py, curved.values().copied())?)?;
    arrays.set_item("node_ids", vector(py, mesh.node_ids.iter().copied()))?;
    arrays.set_item("cell_ids", vector(py, mesh.cell_ids.iter().copied()))?;
    Ok(arrays)
}

/// Reads a Gmsh or Abaqus file.
#[pyfunction]
pub fn read_mesh(py: Python<'_>, path: PathBuf) -> PyResult<Bound<'_, PyDict>> {
    let read = py.detach(|| crackel::mesh::read(&path));
    let read = read.map_err(|error| InputError::new_err(error.to_string()))?;
    to_python(py, &read.mesh)
}
