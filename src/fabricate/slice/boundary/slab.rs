//! The labels and the crossings of a few planes of the grid, which is all of it that is ever in memory.

use std::ops::Range;

use rayon::prelude::*;

use super::crossing::{self, Crossing, GridEdge};
use super::{BoundaryInput, Index, SamplingGrid, next, steps};
use crate::base::error::{Error, Result};
use crate::fabricate::slice::bodies::{BodyLabel, EMPTY};
use crate::field::{Aabb, Batch, Vec3};
use crate::sample::point_sampler::PointSampler;

const PLANES: usize = 16;
/// The most points in a block, for a grid of two dimensions and of three.
const BLOCK_POINTS: [usize; 2] = [1024, 4096];
const MAX_CROSSINGS: usize = 4_000_000;

/// Grid points. With each go the edges, squares and cube that lie towards greater x and y, and lesser z.
#[derive(Clone)]
pub(in crate::fabricate::slice) struct PointBlock([Range<usize>; 3]);

enum Content {
    Uniform(BodyLabel),
    Mixed(PointSampler),
}

pub(in crate::fabricate::slice) struct BoundarySlab {
    pub grid: SamplingGrid,
    /// The planes that were labelled last.
    planes: Range<usize>,
    /// The labels of those planes, and of the one below them.
    labels: Vec<BodyLabel>,
    /// In the order of their keys.
    pub crossings: Vec<Crossing>,
    /// Where a boundary may be.
    pub blocks: Vec<(PointBlock, PointSampler)>,
}

impl PointBlock {
    pub fn points(&self) -> impl Iterator<Item = Index> + use<> {
        let [xs, ys, zs] = self.0.clone();
        zs.flat_map(move |z| ys.clone().map(move |y| (y, z))).flat_map(move |(y, z)| xs.clone().map(move |x| [x, y, z]))
    }
}

impl BoundarySlab {
    pub fn new(grid: SamplingGrid) -> Self {
        Self { grid, planes: 0..0, labels: Vec::new(), crossings: Vec::new(), blocks: Vec::new() }
    }

    pub fn planes_done(&self) -> usize {
        self.planes.end
    }

    /// Moves up to the next planes. Returns whether there were any.
    pub fn advance(&mut self, input: BoundaryInput) -> Result<bool> {
        let [width, depth, height] = self.grid.size;
        if self.planes.end == height {
            return Ok(false);
        }
        self.labels.drain(..self.labels.len().saturating_sub(width * depth));
        let top = self.grid.key([0, 0, self.planes.end.saturating_sub(1)], 0);
        self.crossings.retain(|crossing| crossing.key >= top);
        self.planes = self.planes.end..height.min(self.planes.end + PLANES);
        self.labels.resize((self.planes.end - self.planes.start.saturating_sub(1)) * width * depth, EMPTY);

        let contents = self.divide(input, input.sampler, PointBlock([0..width, 0..depth, self.planes.clone()]));
        let label = |batch: &mut Batch, (block, content): &(PointBlock, Content)| match content {
            Content::Uniform(label) => vec![*label; block.0[0].len()],
            Content::Mixed(sampler) => self.labels_of(BoundaryInput { sampler, ..input }, block, batch),
        };
        let labels: Vec<Vec<BodyLabel>> = contents.par_iter().map_init(Batch::default, label).collect();
        for ((PointBlock([xs, ys, zs]), _), labels) in contents.iter().zip(labels) {
            let starts = PointBlock([xs.start..xs.start + 1, ys.clone(), zs.clone()]).points();
            for (start, row) in starts.zip(labels.chunks(xs.len()).cycle()) {
                let start = self.place(start);
                self.labels[start..][..row.len()].copy_from_slice(row);
            }
        }

        let mixed = contents.into_iter().filter_map(|(block, content)| match content {
            Content::Mixed(sampler) => Some((block, sampler)),
            Content::Uniform(_) => None,
        });
        let mixed: Vec<(PointBlock, PointSampler)> = mixed.collect();
        let counts: Vec<usize> = mixed.par_iter().map(|(block, _)| self.edges_of(block).len()).collect();
        if counts.iter().sum::<usize>() > MAX_CROSSINGS {
            return Err(Error::too_large(format!(
                "the part has too much detail for this resolution: the limit is {MAX_CROSSINGS} points of boundary in \
                 a layer"
            )));
        }
        let find = |batch: &mut Batch, (block, sampler): &(PointBlock, PointSampler)| {
            crossing::find(BoundaryInput { sampler, ..input }, &self.grid, &self.edges_of(block), batch)
        };
        let found: Vec<Vec<Crossing>> = mixed.par_iter().map_init(Batch::default, find).collect();
        self.crossings.extend(found.into_iter().flatten());
        self.crossings.sort_unstable_by_key(|crossing| crossing.key);
        self.blocks = mixed;
        Ok(true)
    }

    fn place(&self, [x, y, z]: Index) -> usize {
        ((z - self.planes.start.saturating_sub(1)) * self.grid.size[1] + y) * self.grid.size[0] + x
    }

    pub fn label(&self, index: Index) -> BodyLabel {
        self.labels[self.place(index)]
    }

    /// On an edge whose ends differ.
    pub fn crossing(&self, start: Index, axis: usize) -> Crossing {
        let key = self.grid.key(start, axis);
        match self.crossings.binary_search_by_key(&key, |crossing| crossing.key) {
            Ok(found) => self.crossings[found],
            // Intervals took this block for uniform, but `f32` rounding gave an end another label. The edge's midpoint
            // keeps the boundary closed.
            Err(_) => Crossing {
                key,
                at: steps(start) + Vec3::ith(axis, 0.5),
                normal: None,
                color: [128; 3],
                bulge: [0.0; 3],
            },
        }
    }

    /// Halves a block until intervals show it to be of one body, or it is small. Empty ones are left out.
    fn divide(&self, input: BoundaryInput, outer: &PointSampler, block: PointBlock) -> Vec<(PointBlock, Content)> {
        let upward = if self.grid.dimensions() == 3 { 1.0 } else { 0.0 };
        let low = steps(block.0.each_ref().map(|range| range.start)) - Vec3::z() * upward;
        let high = steps(block.0.each_ref().map(|range| range.end)) + Vec3::new(0.1, 0.1, 0.1 * upward - 1.0);
        let Some(sampler) = outer.within(&Aabb::around([low, high].map(|at| self.grid.in_model(at)))) else {
            return Vec::new();
        };
        if let Some(label) =
            sampler.sole_region().and_then(|(region, ranges)| input.bodies.label_throughout(region, ranges))
        {
            return vec![(block, Content::Uniform(label))];
        }
        if block.0.iter().map(Range::len).product::<usize>() <= BLOCK_POINTS[self.grid.dimensions() - 2] {
            return vec![(block, Content::Mixed(sampler))];
        }
        let axis = (0..3).max_by_key(|&axis| block.0[axis].len()).unwrap_or(0);
        let (mut first, mut second) = (block.clone(), block);
        first.0[axis].end -= first.0[axis].len() / 2;
        second.0[axis].start = first.0[axis].end;
        let (mut first, second) =
            rayon::join(|| self.divide(input, &sampler, first), || self.divide(input, &sampler, second));
        first.extend(second);
        first
    }

    fn labels_of(&self, input: BoundaryInput, block: &PointBlock, batch: &mut Batch) -> Vec<BodyLabel> {
        let points: Vec<Vec3> = block.points().map(|index| self.grid.in_model(steps(index))).collect();
        let mut labels = vec![EMPTY; points.len()];
        let mut fractions = Vec::new();
        let mut scratch = Vec::new();
        input.sampler.each(&points, batch, |index, sample| {
            if let Some(region) = sample.owner(&mut fractions) {
                labels[index] = input.bodies.label(region, &fractions, &mut scratch);
            }
        });
        labels
    }

    fn edges_of(&self, block: &PointBlock) -> Vec<GridEdge> {
        let mut edges = Vec::new();
        block.points().for_each(|[x, y, z]| {
            for (axis, start) in [[x, y, z], [x, y, z], [x, y, z.wrapping_sub(1)]].into_iter().enumerate() {
                if start[axis] < self.grid.size[axis] - 1 {
                    let labels = [self.label(start), self.label(next(start, axis))];
                    if labels[0] != labels[1] {
                        edges.push(GridEdge { start, axis, labels });
                    }
                }
            }
        });
        edges
    }
}
