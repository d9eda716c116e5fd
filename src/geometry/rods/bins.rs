//! A regular grid of lists, which finds the rods near a point in a time that does not depend on their number.
//!
//! A bin that is crowded, because the rods are spread unevenly, holds a finer grid of its own.

use std::collections::HashMap;
use std::ops::{ControlFlow, Range};

use rayon::prelude::*;
use wide::f32x8;

use super::Rod;
use crate::field::{Aabb, Vec3};

const CROWDED: usize = 48;
/// Rods that one thread places at a time.
const CHUNK: usize = 128;
const MAX_DEPTH: usize = 4;
/// Keeps a bin's number exact in `f32`.
const MAX_BINS: usize = 1 << 23;

pub(super) struct Bins {
    origin: Vec3,
    side: f64,
    counts: [usize; 3],
    /// Where each bin's list starts, with x fastest.
    starts: Vec<u32>,
    listed: Vec<u32>,
    finer: HashMap<usize, Bins>,
}

impl Bins {
    /// Lists each rod in every bin that it comes within `margin` of.
    pub fn new(rods: &[Rod], bounds: Aabb, margin: f64) -> Self {
        let all: Vec<u32> = (0..rods.len() as u32).collect();
        let count = rods.len();
        let budget = [(4 * count).max((128 * count).min(1 << 20)), (16 * count).max((256 * count).min(3 << 20))];
        let mut spare = budget[1];
        Self::of(rods, &all, bounds, margin, budget, (0, &mut spare))
    }

    /// `budget` is for bins and for entries; `spare` is the entries that finer grids may still take.
    fn of(
        rods: &[Rod],
        chosen: &[u32],
        bounds: Aabb,
        margin: f64,
        budget: [usize; 2],
        (depth, spare): (usize, &mut usize),
    ) -> Self {
        let side = side_within(budget, rods, chosen, &bounds, margin);
        let counts = bounds.size().map(|size| (size / side) as usize + 1).into();
        let mut bins =
            Self { origin: bounds.min, side, counts, starts: Vec::new(), listed: Vec::new(), finer: HashMap::new() };
        let entries_of = |chosen: &[u32]| {
            let mut entries: Vec<[u32; 2]> = Vec::new();
            for &index in chosen {
                let rod = &rods[index as usize];
                let reach = rod.thickest() + margin;
                let ranges = bins.ranges(&Aabb::around(rod.ends()).grown(reach));
                bins.place(rod, reach, ranges, &mut |bin| entries.push([bin as u32, index]));
            }
            entries
        };
        let entries: Vec<Vec<[u32; 2]>> = chosen.par_chunks(CHUNK).map(entries_of).collect();
        bins.starts = vec![0; counts.iter().product::<usize>() + 1];
        entries.iter().flatten().for_each(|&[bin, _]| bins.starts[bin as usize] += 1);
        (1..bins.starts.len()).for_each(|bin| bins.starts[bin] += bins.starts[bin - 1]);
        bins.listed = vec![0; entries.iter().map(Vec::len).sum()];
        for [bin, index] in entries.into_iter().flatten() {
            bins.starts[bin as usize] -= 1;
            bins.listed[bins.starts[bin as usize] as usize] = index;
        }

        for bin in (0..bins.starts.len() - 1).filter(|_| depth < MAX_DEPTH) {
            let list = bins.list(bin);
            let is_small = |index: &&u32| 4.0 * (rods[**index as usize].thickest() + margin) < side;
            if list.len() > CROWDED && 8 * list.len() <= *spare && list.iter().filter(is_small).count() > CROWDED {
                *spare -= 8 * list.len();
                let corner = bins.corner([bin % counts[0], bin / counts[0] % counts[1], bin / counts[0] / counts[1]]);
                let occupied = list.iter().fold(Aabb::EMPTY, |all, &index| all.union(&rods[index as usize].bounds()));
                let within = Aabb { min: corner, max: corner.add_scalar(side) }.intersection(&occupied.grown(margin));
                if !within.is_empty() {
                    let finer =
                        Self::of(rods, list, within, margin, [4 * list.len(), 16 * list.len()], (depth + 1, spare));
                    bins.finer.insert(bin, finer);
                }
            }
        }
        bins
    }

    fn corner(&self, index: [usize; 3]) -> Vec3 {
        self.origin + Vec3::from(index.map(|steps| steps as f64)) * self.side
    }

    /// A point off the grid belongs to the nearest bin.
    fn index(&self, point: Vec3) -> [usize; 3] {
        [0, 1, 2].map(|axis| (((point[axis] - self.origin[axis]) / self.side) as usize).min(self.counts[axis] - 1))
    }

    fn ranges(&self, aabb: &Aabb) -> [Range<usize>; 3] {
        let (low, high) = (self.index(aabb.min), self.index(aabb.max));
        [0, 1, 2].map(|axis| low[axis]..high[axis] + 1)
    }

    fn number(&self, [x, y, z]: [usize; 3]) -> usize {
        (z * self.counts[1] + y) * self.counts[0] + x
    }

    /// Halves a block of bins until it is small, so that a long slanting rod does not try all those of its box.
    fn place(&self, rod: &Rod, reach: f64, block: [Range<usize>; 3], add: &mut impl FnMut(usize)) {
        let is_near = |low: [usize; 3], high: [usize; 3]| {
            let (low, high) = (self.corner(low), self.corner(high));
            let offset = rod.offset_of((low + high) / 2.0);
            // `excess / |offset|` is how far the box is from the plane across `offset` that the rod's axis lies behind.
            let excess = offset.norm_squared() - offset.abs().dot(&(high - low)) / 2.0;
            excess <= 0.0 || excess * excess <= reach * reach * offset.norm_squared()
        };
        if block.iter().map(Range::len).product::<usize>() <= 128 {
            for z in block[2].clone() {
                for y in block[1].clone() {
                    let near = block[0].clone().filter(|&x| is_near([x, y, z], [x + 1, y + 1, z + 1]));
                    near.for_each(|x| add(self.number([x, y, z])));
                }
            }
        } else if is_near(block.each_ref().map(|range| range.start), block.each_ref().map(|range| range.end)) {
            let axis = (0..3).max_by_key(|&axis| block[axis].len()).unwrap_or(0);
            let Range { start, end } = block[axis];
            for half in [start..(start + end) / 2, (start + end) / 2..end] {
                let mut block = block.clone();
                block[axis] = half;
                self.place(rod, reach, block, add);
            }
        }
    }

    #[inline]
    fn list(&self, bin: usize) -> &[u32] {
        &self.listed[self.starts[bin] as usize..self.starts[bin + 1] as usize]
    }

    #[inline]
    fn finer_than(&self, bin: usize) -> Option<&Self> {
        if self.list(bin).len() > CROWDED { self.finer.get(&bin) } else { None }
    }

    pub fn at(&self, point: Vec3) -> &[u32] {
        let bin = self.number(self.index(point));
        self.finer_than(bin).map_or_else(|| self.list(bin), |finer| finer.at(point))
    }

    /// Visits the lists for eight points. Neighbours in one bin share a visit.
    #[inline]
    pub fn at_each(&self, point: &[f32x8; 3], mut visit: impl FnMut(&[u32])) {
        let index = |axis: usize| {
            let steps = (point[axis] - self.origin[axis] as f32) * (1.0 / self.side) as f32;
            steps.fast_max(f32x8::ZERO).fast_min(f32x8::splat((self.counts[axis] - 1) as f32)).floor()
        };
        let bins = (index(2) * self.counts[1] as f32 + index(1)) * self.counts[0] as f32 + index(0);
        let mut previous = usize::MAX;
        for (lane, bin) in bins.fast_trunc_int().to_array().into_iter().enumerate() {
            let bin = (bin as usize).min(self.starts.len() - 2);
            if bin == previous {
                continue;
            }
            if let Some(finer) = self.finer_than(bin) {
                visit(finer.at(Vec3::from_fn(|axis, _| point[axis].as_array()[lane].into())));
            } else {
                previous = bin;
                visit(self.list(bin));
            }
        }
    }

    /// Visits every rod that is listed within a box, some of them more than once, until told to stop.
    pub fn within(&self, aabb: &Aabb, visit: &mut impl FnMut(u32) -> ControlFlow<()>) -> ControlFlow<()> {
        let [across, deep, tall] = self.ranges(aabb);
        for row in tall.flat_map(|z| deep.clone().map(move |y| self.number([0, y, z]))) {
            let bins = row + across.start..row + across.end;
            if self.starts[bins.start] == self.starts[bins.end] {
                continue;
            }
            for bin in bins {
                match self.finer_than(bin) {
                    Some(finer) => finer.within(aabb, visit)?,
                    None => self.list(bin).iter().try_for_each(|&index| visit(index))?,
                }
            }
        }
        ControlFlow::Continue(())
    }
}

/// The least side of a bin that keeps to the budget.
fn side_within([bins, entries]: [usize; 2], rods: &[Rod], chosen: &[u32], bounds: &Aabb, margin: f64) -> f64 {
    let size = bounds.size();
    let sizes: Vec<(f64, f64)> = chosen
        .iter()
        .map(|&index| &rods[index as usize])
        .map(|rod| (rod.length().min(size.norm()), (2.0 * (rod.thickest() + margin)).min(size.max())))
        .collect();
    // The entries are a cubic in the number of bins to a unit of length.
    let mut terms = [0.0; 4];
    for (length, width) in sizes {
        let long = length + width;
        let own = [1.7, 1.4 * long + 2.9 * width, 2.4 * long * width + 1.2 * width * width, long * width * width];
        terms.iter_mut().zip(own).for_each(|(term, own)| *term += 0.8 * own);
    }
    let fits = |side: f64| {
        size.map(|size| (size / side).floor() + 1.0).product() <= bins.min(MAX_BINS) as f64
            && terms.iter().rev().fold(0.0, |sum, term| sum / side + term) <= entries as f64
    };
    let mut side = 1.01 * size.max().max(f64::MIN_POSITIVE);
    while side > 2.0 * margin && fits(0.9 * side) {
        side *= 0.9;
    }
    side
}
