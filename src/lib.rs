//! Predicts how concrete and rock crack.

pub use crackel_mechanics as mechanics;
pub use crackel_mesh as mesh;
