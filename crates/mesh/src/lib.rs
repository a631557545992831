//! Plane meshes of linear triangles and quadrilaterals, with named groups.
//!
//! A [`Mesh`] is [`read`] from a file, or made from a [`Geometry`].

mod check;
mod error;
mod facing;
mod finder;
mod geometry;
pub mod limits;
mod mesh;
mod mesher;
mod random;
mod read;
mod select;
mod spatial;
mod vector;
mod write;

pub use check::{Defect, DefectKind};
pub use error::{Location, MeshError};
#[doc(hidden)]
pub use facing::Facing;
#[doc(hidden)]
pub use finder::CellFinder;
pub use geometry::{
    AggregateShape, Aggregates, Cutout, Geometry, GeometryError, Outline, Part, Region, Rim,
};
#[doc(hidden)]
pub use mesh::Names;
pub use mesh::{Cell, Edge, Group, Mesh, edge};
pub use mesher::{Cells, MeshSettings, Refinement};
pub use read::{ReadMesh, read, read_bytes};
pub use select::{Selection, SelectionError};
pub use vector::Point;
#[doc(hidden)]
pub use vector::distance_to_segment;
