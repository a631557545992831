//! Plane meshes of linear triangles and quadrilaterals, with named groups.

mod error;
pub mod limits;
mod mesh;
mod read;
mod vector;

pub use error::{Location, MeshError};
pub use mesh::{Cell, Edge, Group, Mesh, Point, edge};
pub use read::{ReadMesh, read, read_bytes};
