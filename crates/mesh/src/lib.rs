//! Plane meshes of linear triangles and quadrilaterals, with named groups.

mod mesh;

pub use mesh::{Cell, Edge, Group, Mesh, Point, edge};
