//! Writing a file so that it is either whole or absent.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::Path;

use crate::error::{Error, Result};

/// Writes beside the path under another name, and moves the file into place once it is complete.
pub(crate) fn write_whole<T>(path: &Path, write: impl FnOnce(&mut BufWriter<File>) -> Result<T>) -> Result<T> {
    let failed = |cause| Error::io("write the file", path, cause);
    let mut partial = path.as_os_str().to_owned();
    partial.push(format!(".{}.partial", std::process::id()));
    let mut file = BufWriter::new(File::create(&partial).map_err(failed)?);
    let written = write(&mut file).and_then(|value| file.flush().map(|()| value).map_err(failed));
    drop(file);
    let moved = written.and_then(|value| fs::rename(&partial, path).map(|()| value).map_err(failed));
    if moved.is_err() {
        // The first failure is the one to report.
        let _ = fs::remove_file(&partial);
    }
    moved
}

pub(crate) fn write_bytes(path: &Path, bytes: &[u8]) -> Result<()> {
    write_whole(path, |file| file.write_all(bytes).map_err(|cause| Error::io("write the file", path, cause)))
}
