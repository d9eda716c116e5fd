//! The largest table that is read.

use crate::base::error::Error;

pub(crate) const MAX_BYTES: usize = 64 << 20;
pub(crate) const MAX_ROWS: usize = 1_000_000;
pub(crate) const MAX_CELLS: usize = 20_000_000;
pub(crate) const MAX_COLUMNS: usize = 2000;
/// In one sheet, not counting those that go on with another.
pub(crate) const MAX_TABLES: usize = 200;
/// Of an xls or ods workbook, with the empty ones between. Each takes up to 56 bytes while it is read.
pub(crate) const MAX_DENSE_CELLS: usize = 4_000_000;

pub(super) fn too_large(limit: &str) -> Error {
    Error::too_large(format!("a file of readings can have at most {limit}"))
}

pub(crate) fn check_size(bytes: &[u8]) -> Result<(), Error> {
    if bytes.len() > MAX_BYTES { Err(too_large(&format!("{} MB", MAX_BYTES >> 20))) } else { Ok(()) }
}
