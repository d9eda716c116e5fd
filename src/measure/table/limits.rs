//! The largest table that is read.

use crate::base::error::Error;

pub(crate) const MAX_BYTES: usize = 64 << 20;
pub(crate) const MAX_ROWS: usize = 1_000_000;
pub(crate) const MAX_CELLS: usize = 20_000_000;
pub(crate) const MAX_COLUMNS: usize = 2000;

pub(super) fn too_large(limit: &str) -> Error {
    Error::too_large(format!("a file of readings can have at most {limit}"))
}

pub(crate) fn check_size(bytes: &[u8]) -> Result<(), Error> {
    if bytes.len() > MAX_BYTES { Err(too_large(&format!("{} MB", MAX_BYTES >> 20))) } else { Ok(()) }
}
