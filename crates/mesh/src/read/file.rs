//! A file's bytes, within a limit.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use crate::limits;

pub(super) fn load(path: &Path, most_bytes: u64) -> io::Result<Vec<u8>> {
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

/// The only file in a folder that has this path in some letter case.
pub(super) fn in_any_case(folder: &Path, written: &str) -> Option<PathBuf> {
    let path = Path::new(written)
        .iter()
        .try_fold(Path::new(".").join(folder), |path, part| {
            if path.join(part).exists() {
                return Some(path.join(part));
            }
            let fold = |name: &std::ffi::OsStr| name.to_string_lossy().to_lowercase();
            let mut found = path
                .read_dir()
                .ok()?
                .flatten()
                .filter(|entry| fold(&entry.file_name()) == fold(part));
            found
                .next()
                .filter(|_| found.next().is_none())
                .map(|entry| entry.path())
        });
    path.filter(|path| path.is_file())
}
