//! Writing a file so that it is either whole or absent.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use super::error::{Error, Result};

/// Writes beside the path under another name, and moves the file into place once it is complete.
pub(crate) fn write_whole<T>(path: &Path, write: impl FnOnce(&mut BufWriter<File>) -> Result<T>) -> Result<T> {
    let failed = |cause| Error::io("write the file", path, cause);
    let (partial, file) = create_beside(path).map_err(failed)?;
    let mut file = BufWriter::new(file);
    let written = write(&mut file).and_then(|value| file.flush().map(|()| value).map_err(failed));
    drop(file);
    let moved = written.and_then(|value| fs::rename(&partial, path).map(|()| value).map_err(failed));
    if moved.is_err() {
        // The first failure is the one to report.
        let _ = fs::remove_file(&partial);
    }
    moved
}

/// A new file. Processes on several machines may share the folder, and so a process number.
fn create_beside(path: &Path) -> io::Result<(PathBuf, File)> {
    let mut number = u64::from(std::process::id());
    loop {
        let partial = path.with_added_extension(format!("{number}.partial"));
        match File::create_new(&partial) {
            Err(cause) if cause.kind() == ErrorKind::AlreadyExists && partial != path => number += 1,
            created => return Ok((partial, created?)),
        }
    }
}

pub(crate) fn write_bytes(path: &Path, bytes: &[u8]) -> Result<()> {
    write_whole(path, |file| file.write_all(bytes).map_err(|cause| Error::io("write the file", path, cause)))
}
