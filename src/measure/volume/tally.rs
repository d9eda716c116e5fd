//! Counts the voxels of each cell, a layer of cells at a time. A voxel belongs to the cell that holds its centre.

use std::ops::Range;

use super::bits::{Bits, runs};
use super::surface::SortedSlice;
use crate::field::Vec3;

/// All of them are in the part.
#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    pub inside: u64,
    pub pore: u64,
    pub surface: u64,
    pub thin: u64,
    /// Of their columns, rows and slices.
    sum: [u64; 3],
    /// The voxel that is nearest to the cell's middle, after the square of twice its distance in voxels.
    nearest: Option<(u64, [u32; 3])>,
}

impl Tally {
    /// As a column, a row and a slice.
    pub fn centroid(&self) -> Vec3 {
        Vec3::from(self.sum.map(|sum| sum as f64)) / self.inside as f64
    }

    pub fn nearest_voxel(&self) -> Vec3 {
        self.nearest.map_or([0.0; 3], |(_, voxel)| voxel.map(f64::from)).into()
    }
}

pub(super) struct CellCounter {
    /// Along each axis, the voxels of each cell.
    spans: [Vec<Range<usize>>; 3],
    /// And the cell of each voxel.
    cells: [Vec<usize>; 3],
    slice: usize,
    layer: Vec<Tally>,
}

/// A cell that has a voxel in the part.
pub(super) struct CountedCell {
    pub index: [u32; 3],
    /// In the part or not.
    pub voxels: u64,
    pub tally: Tally,
}

impl CellCounter {
    pub fn new(walls: &[Vec<f64>; 3], voxel: [f64; 3], size: [usize; 3]) -> Self {
        let cells = [0, 1, 2].map(|axis| {
            let inner = &walls[axis][1..walls[axis].len() - 1];
            // A centre that is on a wall but for rounding goes to the cell above, wherever it is.
            let cell = |index: usize| inner.partition_point(|&wall| wall <= (index as f64 + 0.5 + 1e-6) * voxel[axis]);
            Vec::from_iter((0..size[axis]).map(cell))
        });
        let spans = [0, 1, 2].map(|axis| {
            let start = |cell: usize| cells[axis].partition_point(|&own| own < cell);
            Vec::from_iter((0..walls[axis].len() - 1).map(|cell| start(cell)..start(cell + 1)))
        });
        Self { layer: vec![Tally::default(); spans[0].len() * spans[1].len()], spans, cells, slice: 0 }
    }

    /// Gives the cells that this slice is the last of.
    pub fn add(&mut self, slice: &SortedSlice) -> Vec<CountedCell> {
        self.add_inside(&slice.inside);
        self.add_count(&slice.pore, |tally| &mut tally.pore);
        self.add_count(&slice.surface, |tally| &mut tally.surface);
        self.add_count(&slice.thin, |tally| &mut tally.thin);
        let layer = self.cells[2][self.slice];
        self.slice += 1;
        if self.slice < self.spans[2][layer].end {
            return Vec::new();
        }
        let across = self.spans[0].len();
        let tallies = self.layer.iter_mut().map(std::mem::take).enumerate().filter(|(_, tally)| tally.inside > 0);
        let counted = |(place, tally): (usize, Tally)| {
            let index = [place % across, place / across, layer];
            let voxels = (0..3).map(|axis| self.spans[axis][index[axis]].len() as u64).product();
            CountedCell { index: index.map(|it| it as u32), voxels, tally }
        };
        tallies.map(counted).collect()
    }

    /// Calls `visit` with each stretch of a row that is within one cell, that row, and all of the cell's voxels.
    fn each_stretch(
        &mut self,
        bits: &Bits,
        mut visit: impl FnMut(&mut Tally, Range<usize>, usize, [&Range<usize>; 3]),
    ) {
        let [column_spans, row_spans, slice_spans] = &self.spans;
        let slices = &slice_spans[self.cells[2][self.slice]];
        for (row, &cell_row) in self.cells[1].iter().enumerate() {
            let tallies = &mut self.layer[cell_row * column_spans.len()..];
            for run in runs(bits.row(row)) {
                let mut start = run.start;
                while start < run.end {
                    let cell = self.cells[0][start];
                    let end = run.end.min(column_spans[cell].end);
                    visit(&mut tallies[cell], start..end, row, [&column_spans[cell], &row_spans[cell_row], slices]);
                    start = end;
                }
            }
        }
    }

    fn add_count(&mut self, bits: &Bits, field: fn(&mut Tally) -> &mut u64) {
        self.each_stretch(bits, |tally, columns, _, _| *field(tally) += columns.len() as u64);
    }

    fn add_inside(&mut self, inside: &Bits) {
        let slice = self.slice;
        self.each_stretch(inside, |tally, columns, row, spans| {
            let count = columns.len() as u64;
            tally.inside += count;
            tally.sum[0] += (columns.start + columns.end - 1) as u64 * count / 2;
            tally.sum[1] += row as u64 * count;
            tally.sum[2] += slice as u64 * count;
            let voxel = [spans[0].start.midpoint(spans[0].end).clamp(columns.start, columns.end - 1), row, slice];
            let off = |axis: usize| ((2 * voxel[axis] + 1).abs_diff(spans[axis].start + spans[axis].end) as u64).pow(2);
            let distance = off(0) + off(1) + off(2);
            if tally.nearest.is_none_or(|(least, _)| distance < least) {
                tally.nearest = Some((distance, voxel.map(|it| it as u32)));
            }
        });
    }
}
