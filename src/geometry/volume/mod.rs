//! A solver's results: meshes of tetrahedra, pyramids, wedges and hexahedra, grids, and the numbers on them.

mod cell;
mod grid_field;
mod mesh;
mod mesh_field;
mod skin;

use std::sync::Arc;

pub(crate) use cell::CellKind;
pub(crate) use grid_field::GridField;
pub(crate) use mesh::{EdgeNodes, VolumeMesh};
pub(crate) use mesh_field::{CellTree, MeshField};

use crate::field::Interval;

/// A number for each node, or for each cell.
#[derive(Clone)]
pub(crate) struct DataArray {
    /// NaN where there is none.
    values: Arc<[f64]>,
    is_of_cells: bool,
    range: Interval,
}

impl DataArray {
    pub fn new(values: impl Iterator<Item = f64>, is_of_cells: bool) -> Self {
        let values: Arc<[f64]> = values.map(|value| if value.is_finite() { value } else { f64::NAN }).collect();
        Self { range: Interval::spanning(values.iter().copied()), values, is_of_cells }
    }
}

/// Makes room for the rounding of an interpolation between values in this range.
fn with_rounding(range: Interval) -> Interval {
    let rounding = 1e-13 * range.lo.abs().max(range.hi.abs());
    if range.is_finite() { Interval { lo: range.lo - rounding, hi: range.hi + rounding, ..range } } else { range }
}
