//! Reading a file of bounded size.

use std::io::Read;
use std::path::Path;

use super::error::{Error, Result};

pub(crate) const MAX_FILE_BYTES: usize = 1 << 30;

pub(crate) fn read_file(path: &Path) -> Result<Vec<u8>> {
    let failed = |cause| Error::io("read the file", path, cause);
    let file = std::fs::File::open(path).map_err(failed)?;
    let mut bytes = Vec::new();
    let stated = file.metadata().map_err(failed)?.len();
    if stated <= MAX_FILE_BYTES as u64 {
        bytes.reserve_exact(stated as usize);
        file.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(failed)?;
    }
    if stated.max(bytes.len() as u64) > MAX_FILE_BYTES as u64 {
        return Err(Error::too_large("the file is larger than the limit of 1 GB").in_file(path.display()));
    }
    Ok(bytes)
}
