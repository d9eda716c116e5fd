//! The labels and the crossings of a few planes of the grid, which is all of it that is ever in memory.

use std::ops::Range;

use rayon::prelude::*;

use super::crossing::{self, Crossing, Edge};
use super::{Grid, Index, Scene, next, steps};
use crate::base::error::{Error, Result};
use crate::fabricate::slice::bodies::{EMPTY, Label};
use crate::field::{Aabb, Batch, Vec3};
use crate::sample::scatter::Scatter;

const PLANES: usize = 16;
/// The most points in a block, for a grid of two dimensions and of three.
const BLOCK_POINTS: [usize; 2] = [1024, 4096];
const MAX_CROSSINGS: usize = 4_000_000;

/// Grid points. With each go the edges, squares and cube that lie towards greater x and y, and lesser z.
#[derive(Clone)]
pub(in crate::fabricate::slice) struct Block([Range<usize>; 3]);

enum Content {
    Uniform(Label),
    Mixed(Scatter),
}

pub(in crate::fabricate::slice) struct Slab {
    pub grid: Grid,
    /// Those that were labelled last.
    planes: Range<usize>,
    /// Of those planes and the one below them.
    labels: Vec<Label>,
    /// In the order of their keys.
    pub crossings: Vec<Crossing>,
    /// Where a boundary may be.
    pub blocks: Vec<(Block, Scatter)>,
}

impl Block {
    pub fn points(&self) -> impl Iterator<Item = Index> + use<> {
        let [xs, ys, zs] = self.0.clone();
        zs.flat_map(move |z| ys.clone().map(move |y| (y, z))).flat_map(move |(y, z)| xs.clone().map(move |x| [x, y, z]))
    }
}

impl Slab {
    pub fn new(grid: Grid) -> Self {
        Self { grid, planes: 0..0, labels: Vec::new(), crossings: Vec::new(), blocks: Vec::new() }
    }

    pub fn planes_done(&self) -> usize {
        self.planes.end
    }

    /// Moves up to the next planes. Returns whether there were any.
    pub fn advance(&mut self, scene: Scene) -> Result<bool> {
        let [width, depth, height] = self.grid.size;
        if self.planes.end == height {
            return Ok(false);
        }
        self.labels.drain(..self.labels.len().saturating_sub(width * depth));
        let top = self.grid.key([0, 0, self.planes.end.saturating_sub(1)], 0);
        self.crossings.retain(|crossing| crossing.key >= top);
        self.planes = self.planes.end..height.min(self.planes.end + PLANES);
        self.labels.resize((self.planes.end - self.planes.start.saturating_sub(1)) * width * depth, EMPTY);

        let contents = self.divide(scene, scene.scatter, Block([0..width, 0..depth, self.planes.clone()]));
        let label = |batch: &mut Batch, (block, content): &(Block, Content)| match content {
            Content::Uniform(label) => vec![*label; block.0[0].len()],
            Content::Mixed(scatter) => self.labels_of(Scene { scatter, ..scene }, block, batch),
        };
        let labels: Vec<Vec<Label>> = contents.par_iter().map_init(Batch::default, label).collect();
        for ((Block([xs, ys, zs]), _), labels) in contents.iter().zip(labels) {
            let starts = Block([xs.start..xs.start + 1, ys.clone(), zs.clone()]).points();
            for (start, row) in starts.zip(labels.chunks(xs.len()).cycle()) {
                let start = self.place(start);
                self.labels[start..][..row.len()].copy_from_slice(row);
            }
        }

        let mixed = contents.into_iter().filter_map(|(block, content)| match content {
            Content::Mixed(scatter) => Some((block, scatter)),
            Content::Uniform(_) => None,
        });
        let mixed: Vec<(Block, Scatter)> = mixed.collect();
        let counts: Vec<usize> = mixed.par_iter().map(|(block, _)| self.edges_of(block).len()).collect();
        if counts.iter().sum::<usize>() > MAX_CROSSINGS {
            return Err(Error::too_large(format!(
                "the part has too much detail for this resolution: the limit is {MAX_CROSSINGS} points of boundary in \
                 a layer"
            )));
        }
        let find = |batch: &mut Batch, (block, scatter): &(Block, Scatter)| {
            crossing::find(Scene { scatter, ..scene }, &self.grid, &self.edges_of(block), batch)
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

    pub fn label(&self, index: Index) -> Label {
        self.labels[self.place(index)]
    }

    /// On an edge whose ends differ.
    pub fn crossing(&self, start: Index, axis: usize) -> Crossing {
        let key = self.grid.key(start, axis);
        match self.crossings.binary_search_by_key(&key, |crossing| crossing.key) {
            Ok(found) => self.crossings[found],
            // Rounding has contradicted the intervals.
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
    fn divide(&self, scene: Scene, outer: &Scatter, block: Block) -> Vec<(Block, Content)> {
        let upward = if self.grid.dimensions() == 3 { 1.0 } else { 0.0 };
        let low = steps(block.0.each_ref().map(|range| range.start)) - Vec3::z() * upward;
        let high = steps(block.0.each_ref().map(|range| range.end)) + Vec3::new(0.1, 0.1, 0.1 * upward - 1.0);
        let Some(scatter) = outer.within(&Aabb::around([low, high].map(|at| self.grid.in_model(at)))) else {
            return Vec::new();
        };
        if let Some(label) = scatter.sole().and_then(|(region, ranges)| scene.bodies.label_throughout(region, ranges)) {
            return vec![(block, Content::Uniform(label))];
        }
        if block.0.iter().map(Range::len).product::<usize>() <= BLOCK_POINTS[self.grid.dimensions() - 2] {
            return vec![(block, Content::Mixed(scatter))];
        }
        let axis = (0..3).max_by_key(|&axis| block.0[axis].len()).unwrap_or(0);
        let (mut first, mut second) = (block.clone(), block);
        first.0[axis].end -= first.0[axis].len() / 2;
        second.0[axis].start = first.0[axis].end;
        let (mut first, second) =
            rayon::join(|| self.divide(scene, &scatter, first), || self.divide(scene, &scatter, second));
        first.extend(second);
        first
    }

    fn labels_of(&self, scene: Scene, block: &Block, batch: &mut Batch) -> Vec<Label> {
        let points: Vec<Vec3> = block.points().map(|index| self.grid.in_model(steps(index))).collect();
        let (mut labels, mut fractions, mut scratch) = (vec![EMPTY; points.len()], Vec::new(), Vec::new());
        scene.scatter.each(&points, batch, |index, sample| {
            if let Some(region) = sample.owner(&mut fractions) {
                labels[index] = scene.bodies.label(region, &fractions, &mut scratch);
            }
        });
        labels
    }

    fn edges_of(&self, block: &Block) -> Vec<Edge> {
        let mut edges = Vec::new();
        block.points().for_each(|[x, y, z]| {
            for (axis, start) in [[x, y, z], [x, y, z], [x, y, z.wrapping_sub(1)]].into_iter().enumerate() {
                if start[axis] < self.grid.size[axis] - 1 {
                    let labels = [self.label(start), self.label(next(start, axis))];
                    if labels[0] != labels[1] {
                        edges.push(Edge { start, axis, labels });
                    }
                }
            }
        });
        edges
    }
}
