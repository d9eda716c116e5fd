//! Readings that are cells, as pictures on a section and as profiles along a line.
//!
//! Everything here shows the cells as they were judged. Nothing is smoothed, and nothing is judged again.

mod cell_map;
pub(crate) mod picture;
pub(crate) mod profile;
pub(crate) mod scale;

pub(crate) use cell_map::{CellMap, MapView};
