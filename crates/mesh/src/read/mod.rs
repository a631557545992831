//! Reading mesh files. A parser fills a [`raw::RawMesh`], which is then tidied into a mesh.

mod abaqus;
mod file;
mod middles;
mod msh;
mod raw;
mod scanner;
mod text;

use std::path::Path;

pub use self::raw::ReadMesh;
use crate::{MeshError, limits};

/// Reads a Gmsh MSH file (version 2.2 or 4.1, text or binary) or an Abaqus input file.
/// The content tells which it is.
pub fn read(path: impl AsRef<Path>) -> Result<ReadMesh, MeshError> {
    let path = path.as_ref();
    let bytes = file::load(path, limits::FILE_BYTES)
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
        Some(b'*') => {
            let mut mesh = abaqus::parse(&bytes, path)?;
            mesh.make_corners_of_named_middles();
            mesh.into_mesh(path)
        }
        Some(_)
            if path
                .extension()
                .is_some_and(|it| it.eq_ignore_ascii_case("dxf")) =>
        {
            Err(MeshError::whole(
                path,
                "this is a drawing, not a mesh; name it as `file` under `[geometry]`",
            ))
        }
        Some(_) => Err(MeshError::whole(
            path,
            "not a mesh file: a Gmsh file starts with $MeshFormat, and an Abaqus file with a keyword such as *Heading",
        )),
        None => Err(MeshError::whole(path, "the file is empty")),
    }
}
