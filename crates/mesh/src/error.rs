//! Why a mesh file is refused.

use std::fmt;
use std::path::{Path, PathBuf};

/// A mesh file that cannot be used.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub struct MeshError {
    /// The file at fault.
    pub file: PathBuf,
    /// The place in it, unless the fault is with the file as a whole.
    pub location: Option<Location>,
    /// The cause.
    pub message: String,
}

/// A place in a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Location {
    /// A line of a text file, counted from one.
    Line(usize),
    /// An offset in a binary file, counted from zero.
    Byte(usize),
}

impl MeshError {
    pub(crate) fn whole(file: &Path, message: impl Into<String>) -> Self {
        Self {
            file: file.to_owned(),
            location: None,
            message: message.into(),
        }
    }

    pub(crate) fn at(file: &Path, location: Location, message: impl Into<String>) -> Self {
        Self {
            location: Some(location),
            ..Self::whole(file, message)
        }
    }
}

impl fmt::Display for MeshError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.file.display())?;
        match self.location {
            Some(Location::Line(line)) => write!(f, ", line {line}")?,
            Some(Location::Byte(byte)) => write!(f, ", byte {byte}")?,
            None => {}
        }
        write!(f, ": {}", self.message)
    }
}
