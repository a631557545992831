//! Reading mesh files. A parser fills a [`raw::RawMesh`], which is then tidied into a [`Mesh`].

mod abaqus;
mod msh;
mod raw;
mod scanner;
mod text;

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use crate::{Mesh, MeshError, limits};

/// A mesh from a file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ReadMesh {
    /// The mesh: anticlockwise cells, each once, and only the nodes that are their corners.
    pub mesh: Mesh,
    /// What was changed or left out, in plain words.
    pub notes: Vec<String>,
}

/// Reads a Gmsh MSH file (version 2.2 or 4.1, text or binary) or an Abaqus input file.
/// The content tells which it is.
pub fn read(path: impl AsRef<Path>) -> Result<ReadMesh, MeshError> {
    let path = path.as_ref();
    let bytes = load(path, limits::FILE_BYTES)
        .map_err(|error| MeshError::whole(path, format!("cannot be read: {error}")))?;
    read_bytes(&bytes, path)
}

/// Like [`read`], for the content of a file. `path` names it in messages, and files that an
/// Abaqus file includes are looked for beside it.
pub fn read_bytes(bytes: &[u8], path: impl AsRef<Path>) -> Result<ReadMesh, MeshError> {
    let path = path.as_ref();
    let bytes = text::without_wide_encoding(bytes);
    match bytes.trim_ascii_start().first() {
        Some(b'$') => msh::parse(&bytes, path)?.into_mesh(path),
        Some(b'*') => abaqus::parse(&bytes, path)?.into_mesh(path),
        Some(_) => Err(MeshError::whole(
            path,
            "not a mesh file: a Gmsh file starts with $MeshFormat, and an Abaqus file with a keyword such as *Heading",
        )),
        None => Err(MeshError::whole(path, "the file is empty")),
    }
}

fn load(path: &Path, most_bytes: u64) -> io::Result<Vec<u8>> {
    let too_large = || {
        let gibibytes = limits::FILE_BYTES >> 30;
        io::Error::other(format!("a mesh may take at most {gibibytes} GiB"))
    };
    let file = File::open(path)?;
    if file.metadata()?.len() > most_bytes {
        return Err(too_large());
    }
    // A pipe has no length to ask for.
    let mut bytes = Vec::new();
    if file.take(most_bytes + 1).read_to_end(&mut bytes)? as u64 > most_bytes {
        return Err(too_large());
    }
    Ok(bytes)
}
