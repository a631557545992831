//! `[mesh]`, and where the body of a problem comes from.

use std::path::{Path, PathBuf};

use crackel_mechanics::Flaw;
use crackel_mesh::{Cell, Mesh};
use schemars::JsonSchema;
use serde::Deserialize;

use super::file::File;
use super::key::{Fault, Key};
use super::quantity::{OfLength, UnitName};
use crate::units::Units;

#[derive(Debug, Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct MeshTable {
    /// A Gmsh or Abaqus mesh, relative to the problem file.
    file: Option<PathBuf>,
    /// The unit of the mesh's coordinates, where it is not the problem's.
    unit: Option<UnitName<OfLength>>,
}

/// The body, in the problem's units.
pub(super) struct Specimen {
    pub mesh: Mesh,
    pub flaws: Vec<Flaw>,
    /// What was changed or left out on the way, in plain words.
    pub notes: Vec<String>,
}

/// The body that `file` describes. A mesh that is `given` in memory takes the place of its own.
pub(super) fn resolve(
    file: &File,
    units: &Units,
    folder: &Path,
    given: Option<&Mesh>,
) -> Result<Specimen, Fault> {
    let (mut mesh, mut notes) = match (given, &file.mesh.file) {
        (Some(mesh), _) => (well_formed(mesh)?.clone(), Vec::new()),
        (None, Some(path)) => read(path, folder)?,
        (None, None) => {
            return Err(Key::new("mesh")
                .fault("the problem has no mesh")
                .hint("give `file` under `[mesh]`"));
        }
    };
    for defect in mesh.defects() {
        if defect.kind.is_fatal() {
            return Err(Key::new("mesh").join("file").fault(defect.message));
        }
        notes.push(defect.message);
    }
    if let Some(unit) = &file.mesh.unit {
        mesh.scale(units.convert(1.0, unit.0.unit));
    }
    Ok(Specimen {
        mesh,
        flaws: Vec::new(),
        notes,
    })
}

/// Checks a mesh from memory for what no reader would let through.
fn well_formed(mesh: &Mesh) -> Result<&Mesh, Fault> {
    let of_cells = mesh.cells.iter().flat_map(Cell::corners);
    let of_groups = mesh
        .groups
        .iter()
        .flat_map(|group| group.nodes.iter().chain(group.edges.as_flattened()));
    let mut nodes = of_cells
        .chain(of_groups)
        .chain(mesh.curved_edges.keys().flatten());
    let mut cells = mesh.groups.iter().flat_map(|group| &group.cells);
    let cause = if mesh.cells.is_empty() {
        "has no cells".to_owned()
    } else if let Some(node) = nodes.find(|&&node| node >= mesh.nodes.len()) {
        format!(
            "refers to the node with index {node}, but has only {} nodes",
            mesh.nodes.len()
        )
    } else if let Some(cell) = cells.find(|&&cell| cell >= mesh.cells.len()) {
        format!(
            "refers to the cell with index {cell}, but has only {} cells",
            mesh.cells.len()
        )
    } else if !mesh
        .nodes
        .iter()
        .chain(mesh.curved_edges.values())
        .flatten()
        .all(|x| x.is_finite())
    {
        "has a coordinate that is not a finite number".to_owned()
    } else {
        return Ok(mesh);
    };
    Err(Key::default().fault(format!("the mesh in memory {cause}")))
}

fn read(written: &Path, folder: &Path) -> Result<(Mesh, Vec<String>), Fault> {
    let path = beside(folder, written);
    match crackel_mesh::read(&path) {
        Ok(read) => Ok((read.mesh, read.notes)),
        Err(error) => {
            let fault = Key::new("mesh").join("file").fault(error.to_string());
            Err(if path.exists() {
                fault
            } else {
                fault.hint("paths are relative to the problem file")
            })
        }
    }
}

/// Finds a path that is written in a problem file, which may have been saved on Windows.
pub(super) fn beside(folder: &Path, written: &Path) -> PathBuf {
    let path = folder.join(written);
    match written.to_str() {
        Some(text) if !path.exists() => folder.join(text.replace('\\', "/")),
        _ => path,
    }
}
