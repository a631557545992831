//! Why a geometry cannot be meshed.

use std::fmt;

/// A geometry, or settings, that cannot be meshed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct GeometryError {
    /// What is at fault.
    pub part: Part,
    /// The cause, in a sentence that names the part.
    pub message: String,
}

/// A part of a [`Geometry`](crate::Geometry) or of [`MeshSettings`](crate::MeshSettings), by its index.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Part {
    /// The geometry as a whole.
    Geometry,
    Outline,
    Hole(usize),
    Notch(usize),
    Region(usize),
    Inclusion(usize),
    Aggregates(usize),
    Group(usize),
    Size,
    Growth,
    Angle,
    Jitter,
    Refinement(usize),
}

impl Part {
    /// An error whose message is this part's name followed by `predicate`.
    pub(crate) fn error(self, predicate: impl fmt::Display) -> GeometryError {
        GeometryError {
            part: self,
            message: format!("{self} {predicate}"),
        }
    }

    /// An error whose message is this part's name, a colon and `cause`.
    pub(crate) fn because(self, cause: impl fmt::Display) -> GeometryError {
        GeometryError {
            part: self,
            message: format!("{self}: {cause}"),
        }
    }
}

impl fmt::Display for Part {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (noun, index) = match *self {
            Self::Geometry => ("the geometry", None),
            Self::Outline => ("the outline", None),
            Self::Size => ("the cell size", None),
            Self::Growth => ("the growth", None),
            Self::Angle => ("the angle", None),
            Self::Jitter => ("the jitter", None),
            Self::Hole(i) => ("hole", Some(i)),
            Self::Notch(i) => ("notch", Some(i)),
            Self::Region(i) => ("region", Some(i)),
            Self::Inclusion(i) => ("inclusion", Some(i)),
            Self::Aggregates(i) => ("aggregate mix", Some(i)),
            Self::Group(i) => ("group", Some(i)),
            Self::Refinement(i) => ("refinement", Some(i)),
        };
        f.write_str(noun)?;
        index.map_or(Ok(()), |i| write!(f, " {}", i + 1))
    }
}
