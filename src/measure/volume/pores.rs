//! Finds the pores of a volume from its slices in turn, holding only those that reach the latest.
//!
//! This is run-based labelling of connected components (He, Chao and Suzuki, IEEE Trans. Image Process. 17, 2008).
//! Voxels join by their faces, and an image's pixels by their sides.

use std::ops::Range;

use super::bits::{Bits, runs};
use crate::base::error::{Error, Result};
use crate::field::Vec3;
use crate::geometry::DisjointSets;

/// So many of the largest are kept.
const LISTED: usize = 20;
/// Stretches of pore along the rows of one slice.
const MAX_RUNS: usize = 2_000_000;

#[derive(Clone, Copy, Default)]
pub(super) struct FoundPore {
    pub voxels: u64,
    /// Of their columns, rows and slices.
    sum: [u64; 3],
    /// Whether it reaches the air, or the edge of the scan.
    pub is_open: bool,
}

impl FoundPore {
    fn add(&mut self, other: &Self) {
        self.voxels += other.voxels;
        (0..3).for_each(|axis| self.sum[axis] += other.sum[axis]);
        self.is_open |= other.is_open;
    }

    /// As a column, a row and a slice.
    pub fn centroid(&self) -> Vec3 {
        Vec3::from(self.sum.map(|sum| sum as f64)) / self.voxels as f64
    }
}

#[derive(Default)]
pub(super) struct Pores {
    pub count: u64,
    pub closed: u64,
    pub closed_voxels: u64,
    pub largest_closed: u64,
    /// The largest first.
    pub largest: Vec<FoundPore>,
}

impl Pores {
    fn add(&mut self, pore: FoundPore) {
        self.count += 1;
        if !pore.is_open {
            self.closed += 1;
            self.closed_voxels += pore.voxels;
            self.largest_closed = self.largest_closed.max(pore.voxels);
        }
        let place = self.largest.partition_point(|other| other.voxels >= pore.voxels);
        if place < LISTED {
            self.largest.truncate(LISTED - 1);
            self.largest.insert(place, pore);
        }
    }
}

struct Run {
    columns: Range<u32>,
    /// Its place among the growing pores.
    pore: u32,
}

pub(super) struct PoreFinder {
    size: [usize; 3],
    slice: usize,
    /// Of the last slice, by row.
    last_runs: Vec<Vec<Run>>,
    growing: Vec<FoundPore>,
    found: Pores,
}

fn join_overlapping(sets: &mut DisjointSets, mut own: &[Run], mut others: &[Run]) {
    while let ([run, own_rest @ ..], [other, other_rest @ ..]) = (own, others) {
        if run.columns.start < other.columns.end && other.columns.start < run.columns.end {
            sets.join(run.pore, other.pore);
        }
        if run.columns.end < other.columns.end { own = own_rest } else { others = other_rest }
    }
}

impl PoreFinder {
    pub fn new(size: [usize; 3]) -> Self {
        Self { size, slice: 0, last_runs: Vec::new(), growing: Vec::new(), found: Pores::default() }
    }

    pub fn add(&mut self, pore: &Bits, by_air: &Bits) -> Result<()> {
        let [columns, rows, slices] = self.size;
        let is_end_slice = slices > 1 && (self.slice == 0 || self.slice == slices - 1);
        // Each run starts as a pore of its own, after those that were growing.
        let earlier = self.growing.len();
        let mut own_runs: Vec<Vec<Run>> = Vec::with_capacity(rows);
        for row in 0..rows {
            let mut run_of = |run: Range<usize>| {
                let count = run.len() as u64;
                let is_on_edge = is_end_slice || row == 0 || row == rows - 1 || run.start == 0 || run.end == columns;
                self.growing.push(FoundPore {
                    voxels: count,
                    sum: [(run.start + run.end - 1) as u64 * count / 2, row as u64 * count, self.slice as u64 * count],
                    is_open: is_on_edge || run.clone().any(|column| by_air.get(column, row)),
                });
                Run { columns: run.start as u32..run.end as u32, pore: self.growing.len() as u32 - 1 }
            };
            own_runs.push(runs(pore.row(row)).map(&mut run_of).collect());
            if self.growing.len() - earlier > MAX_RUNS {
                return Err(Error::too_large(format!(
                    "a slice has over {MAX_RUNS} stretches of pore, as noise does: choose another threshold, or smooth \
                     or crop the scan"
                )));
            }
        }
        let mut sets = DisjointSets::new(self.growing.len());
        own_runs.windows(2).for_each(|pair| join_overlapping(&mut sets, &pair[0], &pair[1]));
        own_runs.iter().zip(&self.last_runs).for_each(|(own, last)| join_overlapping(&mut sets, own, last));

        let (groups, count) = sets.numbered();
        let mut joined = vec![FoundPore::default(); count];
        groups.iter().zip(self.growing.drain(..)).for_each(|(&group, part)| joined[group as usize].add(&part));
        let mut places = vec![None; count];
        for run in own_runs.iter_mut().flatten() {
            let group = groups[run.pore as usize] as usize;
            run.pore = *places[group].get_or_insert_with(|| {
                self.growing.push(joined[group]);
                self.growing.len() as u32 - 1
            });
        }
        joined
            .into_iter()
            .zip(places)
            .filter(|(_, place)| place.is_none())
            .for_each(|(ended, _)| self.found.add(ended));
        self.last_runs = own_runs;
        self.slice += 1;
        Ok(())
    }

    pub fn finish(mut self) -> Pores {
        self.growing.into_iter().for_each(|pore| self.found.add(pore));
        self.found
    }
}
