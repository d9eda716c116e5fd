//! One pass over segmented voxels, which counts them for each cell and finds the pores.

use super::inside::Inside;
use super::pores::{PoreFinder, Pores};
use super::position::Position;
use super::segmented::Segmented;
use super::surface::{SortedSlice, Sorter};
use super::tally::{CellCounter, CountedCell};
use crate::base::error::Result;
use crate::part::Part;

/// The part is tested on at most so many slices, and so many voxels, at a time.
const SLAB: (usize, usize) = (32, 1 << 26);

/// Voxels of the whole scan.
#[derive(Default)]
pub(super) struct Totals {
    pub inside: u64,
    pub pore: u64,
    pub surface: u64,
    pub solid_outside: u64,
    pub pores: Pores,
}

pub(super) fn count(
    scan: &Segmented,
    position: &Position,
    part: &Part,
    mut cells: CellCounter,
    each_cell: &mut dyn FnMut(CountedCell) -> Result<()>,
) -> Result<Totals> {
    let size = scan.record.layout.size;
    let [columns, rows, slices] = size;
    let inside = Inside::new(part, position.centres(), size);
    let mut totals = Totals::default();
    let mut sorter = Sorter::default();
    let mut pores = PoreFinder::new(size);
    let mut take = |slice: SortedSlice| {
        totals.inside += slice.inside.count();
        totals.pore += slice.pore.count();
        totals.surface += slice.surface.count();
        let (counted, found) = rayon::join(|| cells.add(&slice), || pores.add(&slice.pore, &slice.by_air));
        found?;
        counted.into_iter().try_for_each(&mut *each_cell)
    };
    let depth = (SLAB.1 / (columns * rows)).clamp(1, SLAB.0);
    for first in (0..slices).step_by(depth) {
        for (inside, slice) in inside.slab(first..slices.min(first + depth)).into_iter().zip(first..) {
            let void = scan.void(slice)?;
            totals.solid_outside += void.or(&inside).inverted().count();
            sorter.push(&void, inside).map_or(Ok(()), &mut take)?;
        }
    }
    sorter.finish().into_iter().try_for_each(take)?;
    Ok(Totals { pores: pores.finish(), ..totals })
}
