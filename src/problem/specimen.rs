//! `[mesh]`, and where the body of a problem comes from.

use std::path::{Path, PathBuf};

use crackel_mechanics::Flaw;
use crackel_mesh::{Cell, Cells, Mesh, MeshSettings};
use schemars::JsonSchema;
use serde::Deserialize;

use super::file::File;
use super::forms::OneOrMany;
use super::geometry::RefineTable;
use super::key::{Fault, Key};
use super::quantity::{Length, OfLength, UnitName};
use super::{flaws, groups};
use crate::units::Units;

#[derive(Debug, Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct MeshTable {
    /// A Gmsh or Abaqus mesh, relative to the problem file.
    file: Option<PathBuf>,
    /// The unit of the mesh's coordinates, where it is not the problem's.
    unit: Option<UnitName<OfLength>>,
    /// The usual length of an edge, for meshing a geometry.
    size: Option<Length>,
    /// The kind of cells. The default is "quads".
    cells: Option<CellsChoice>,
    /// Places with smaller cells.
    pub refine: Option<OneOrMany<RefineTable>>,
    /// How much larger a cell may be than its neighbour nearer to a refinement. The default is 1.25.
    #[schemars(range(min = 1.02, max = 2))]
    growth: Option<f64>,
    /// The angle of a grid's rows, in degrees anticlockwise from x.
    angle: Option<f64>,
    /// Moves each inner node at random by up to this fraction of its shortest edge.
    #[schemars(range(min = 0, max = 0.4))]
    jitter: Option<f64>,
    /// Another seed gives another mesh of the same kind and size.
    seed: Option<u64>,
    /// Whether edges follow arcs, as they do by default, or cut across them.
    curved: Option<bool>,
}

#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
enum CellsChoice {
    /// Quadrilaterals with no preferred direction, and a few triangles.
    Quads,
    /// Triangles with no preferred direction.
    Triangles,
    /// Rectangles in rows and columns.
    Grid,
}

impl MeshTable {
    fn settings(&self, units: &Units) -> Result<MeshSettings, Fault> {
        let key = Key::new("mesh");
        if self.unit.is_some() {
            let fault = key.join("unit").fault("`unit` applies only to a mesh file");
            return Err(fault.hint("a geometry is in the problem's units").in_name());
        }
        let size = self.size.ok_or_else(|| {
            let fault = Key::new("geometry").fault("the size of the cells is missing");
            fault.hint("give `size` under `[mesh]`")
        })?;
        let cells = match self.cells {
            None | Some(CellsChoice::Quads) => Cells::Quads,
            Some(CellsChoice::Triangles) => Cells::Triangles,
            Some(CellsChoice::Grid) => Cells::Grid,
        };
        let mut settings = MeshSettings::new(cells, size.positive(units, &key.join("size"))?);
        settings.growth = self.growth.unwrap_or(settings.growth);
        settings.angle = self.angle.unwrap_or(settings.angle);
        settings.jitter = self.jitter.unwrap_or(settings.jitter);
        settings.seed = self.seed.unwrap_or(settings.seed);
        settings.curved = self.curved.unwrap_or(settings.curved);
        Ok(settings)
    }

    /// To ignore these keys would let a user believe that a mesh from a file had been refined.
    fn refuse_mesher_keys(&self) -> Result<(), Fault> {
        let keys = [
            ("size", self.size.is_some()),
            ("cells", self.cells.is_some()),
            ("refine", self.refine.is_some()),
            ("growth", self.growth.is_some()),
            ("angle", self.angle.is_some()),
            ("jitter", self.jitter.is_some()),
            ("seed", self.seed.is_some()),
            ("curved", self.curved.is_some()),
        ];
        keys.into_iter()
            .find(|key| key.1)
            .map_or(Ok(()), |(name, _)| {
                let message = format!(
                    "`{name}` applies only to a `[geometry]`; a mesh file is used as it is"
                );
                Err(Key::new("mesh").join(name).fault(message).in_name())
            })
    }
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
    let flaws = flaws::resolve(&file.flaws, units)?;
    let (mut mesh, mut notes) = match (given, &file.mesh.file, &file.geometry) {
        (Some(mesh), ..) => (well_formed(mesh)?.clone(), Vec::new()),
        (None, Some(path), None) => {
            file.mesh.refuse_mesher_keys()?;
            read(path, folder)?
        }
        (None, None, Some(geometry)) => {
            let mesh = geometry.mesh(file, units, file.mesh.settings(units)?)?;
            return Ok(Specimen {
                mesh,
                flaws,
                notes: Vec::new(),
            });
        }
        (None, Some(_), Some(_)) => {
            let key = Key::new("mesh").join("file");
            return Err(key
                .fault("the problem has both a mesh file and a `[geometry]`")
                .hint("keep one of them"));
        }
        (None, None, None) => {
            return Err(Key::new("mesh")
                .fault("the problem has no mesh")
                .hint("give `file` under `[mesh]`, or draw the specimen under `[geometry]`"));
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
    groups::add(&file.groups, units, &mut mesh)?;
    Ok(Specimen { mesh, flaws, notes })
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
