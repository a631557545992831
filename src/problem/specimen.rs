//! `[mesh]`, and where the body of a problem comes from.

use std::path::{Path, PathBuf};

use crackel_mechanics::Flaw;
use crackel_mesh::Mesh;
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
    let (mut mesh, notes) = match (given, &file.mesh.file) {
        (Some(mesh), _) => (mesh.clone(), Vec::new()),
        (None, Some(path)) => read(path, folder)?,
        (None, None) => {
            return Err(Key::new("mesh")
                .fault("the problem has no mesh")
                .hint("give `file` under `[mesh]`"));
        }
    };
    if let Some(unit) = &file.mesh.unit {
        mesh.scale(units.convert(1.0, unit.0.unit));
    }
    Ok(Specimen {
        mesh,
        flaws: Vec::new(),
        notes,
    })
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
