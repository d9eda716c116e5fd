//! Which voxels have their centre in the part, for a few slices at a time.
//!
//! Intervals settle whole blocks, so only voxels near a boundary are tested one by one.

use std::ops::Range;

use rayon::prelude::*;

use super::bits::{Bits, fill};
use crate::field::{Batch, Block, SpaceGrid, Vec3};
use crate::part::Part;
use crate::sample::point_sampler::PointSampler;

/// The rows that one thread takes.
const BAND_ROWS: usize = 32;
/// A block of so few voxels is not split again.
const SMALL_BLOCK: usize = 256;

pub(super) struct Inside {
    sampler: PointSampler,
    /// Of the voxels' centres.
    grid: SpaceGrid,
    size: [usize; 3],
    /// A voxel is inside if any of these steps takes its centre there. An image of a face of the part lies just on its
    /// boundary, where rounding would decide.
    steps: Vec<Vec3>,
}

/// Some rows of each slice of a slab.
struct Band {
    first: [usize; 3],
    slices: Vec<Bits>,
    batch: Batch,
}

impl Band {
    fn set(&mut self, columns: Range<usize>, row: usize, slice: usize) {
        fill(self.slices[slice - self.first[2]].row_mut(row - self.first[1]), columns);
    }
}

impl Inside {
    pub fn new(part: &Part, grid: SpaceGrid, size: [usize; 3]) -> Self {
        let [across, up] = [grid.plane.column_step, grid.plane.row_step];
        let sampler = PointSampler::new(part, across.norm().min(up.norm()), |_| Vec::new());
        let off_plane = across.cross(&up).normalize() * sampler.rounding_margin();
        let steps = if size[2] == 1 { vec![off_plane, -off_plane] } else { vec![Vec3::zeros()] };
        Self { sampler, grid, size, steps }
    }

    pub fn slab(&self, slices: Range<usize>) -> Vec<Bits> {
        let [columns, rows, _] = self.size;
        let band = |number: usize| {
            let own_rows = number * BAND_ROWS..rows.min((number + 1) * BAND_ROWS);
            let mut band = Band {
                first: [0, own_rows.start, slices.start],
                slices: vec![Bits::empty(columns, own_rows.len()); slices.len()],
                batch: Batch::default(),
            };
            self.descend(&self.sampler, [0..columns, own_rows, slices.clone()], &mut band);
            band.slices
        };
        let bands: Vec<Vec<Bits>> = (0..rows.div_ceil(BAND_ROWS)).into_par_iter().map(band).collect();
        let joined =
            |slice: usize| Bits { columns, words: bands.iter().flat_map(|it| &it[slice].words).copied().collect() };
        (0..slices.len()).map(joined).collect()
    }

    fn descend(&self, sampler: &PointSampler, block: Block, band: &mut Band) {
        let Some(near) = sampler.within(&self.grid.bounds(&block).grown(self.steps[0].norm())) else { return };
        let [columns, rows, slices] = block.clone();
        let lines = || slices.clone().flat_map(|slice| rows.clone().map(move |row| (row, slice)));
        if near.covers_all() {
            return lines().for_each(|(row, slice)| band.set(columns.clone(), row, slice));
        }
        if columns.len() * rows.len() * slices.len() > SMALL_BLOCK {
            let axis = (0..3).max_by_key(|&axis| block[axis].len()).unwrap_or(0);
            let middle = block[axis].start.midpoint(block[axis].end);
            for range in [block[axis].start..middle, middle..block[axis].end] {
                let mut half = block.clone();
                half[axis] = range;
                self.descend(&near, half, band);
            }
            return;
        }
        let voxels: Vec<[usize; 3]> =
            lines().flat_map(|(row, slice)| columns.clone().map(move |column| [column, row, slice])).collect();
        let mut batch = std::mem::take(&mut band.batch);
        let mut functions = Vec::new();
        for step in &self.steps {
            let points: Vec<Vec3> = voxels.iter().map(|&voxel| self.grid.point(voxel) + step).collect();
            near.each(&points, &mut batch, |index, sample| {
                let [column, row, slice] = voxels[index];
                if sample.owner(&mut functions).is_some() {
                    band.set(column..column + 1, row, slice);
                }
            });
        }
        band.batch = batch;
    }
}
