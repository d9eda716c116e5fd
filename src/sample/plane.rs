//! Walks a grid, finding which region holds each point and evaluating its functions.
//!
//! The grid is halved until the blocks are small. Intervals drop the regions that cannot reach a
//! block and shorten the tape, so empty space costs almost nothing.

use std::ops::Range;

use rayon::prelude::*;

use super::patch::{CandidateRegion, NO_REGION, Patch, Span};
use crate::field::{Batch, Block, Graph, Lanes, Need, Node, PlaneGrid, SpaceGrid, Tape, Tile, Values, WIDTH};
use crate::part::{Part, Region};

pub(crate) const BAND_ROWS: usize = 32;
/// The most columns that a [`Patch`] has.
pub(crate) const PATCH_COLUMNS: usize = 64;
const LARGEST_BLOCK: [usize; 3] = [PATCH_COLUMNS, 16, 16];
const SMALLEST_BLOCK: [usize; 3] = [16, 16, 8];
/// A tape with fewer steps gains less from a smaller block than it takes to set one up.
const LONG_TAPE: usize = 80;
/// A level nearer to zero than this share of the coordinates may have the wrong sign in `f32`.
const F32_ROUNDING: f64 = 4e-7;

/// What to do with a point that lies on a boundary.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Ties {
    /// Settle it as a probe would.
    Exact,
    /// Let it fall either way, which is enough for a picture.
    Loose,
}

pub(crate) struct Sampler<'a> {
    part: &'a Part,
    ties: Ties,
    everything: Candidates,
}

/// The regions that may hold points of a tile, in order, with one tape for them all.
struct Candidates {
    tape: Tape,
    regions: Vec<CandidateRegion>,
}

/// What stays the same through one walk.
struct Walk<'a> {
    grid: &'a SpaceGrid,
    layers: Range<usize>,
    batch: &'a mut Batch,
    owners: Vec<Lanes>,
    visit: &'a mut dyn FnMut(&Patch),
}

impl<'a> Sampler<'a> {
    /// `functions` names the nodes of the part's graph to evaluate in each region.
    pub fn new(part: &'a Part, ties: Ties, functions: impl FnMut(&Region) -> Vec<Node>) -> Self {
        Self::in_graph(part, &part.graph, ties, functions)
    }

    /// The same, for nodes that were added to a copy of the part's graph.
    pub fn in_graph(part: &'a Part, graph: &Graph, ties: Ties, functions: impl FnMut(&Region) -> Vec<Node>) -> Self {
        let (regions, outputs) = CandidateRegion::all(part, functions);
        Self { part, ties, everything: Candidates { tape: graph.tape(&outputs), regions } }
    }

    /// Paints an image in parallel, leaving the pixels outside the part as they are.
    pub fn fill<T: Send>(
        &self,
        grid: &PlaneGrid,
        width: usize,
        image: &mut [T],
        paint: impl Fn(&Span, &mut [T]) + Sync,
    ) {
        image.par_chunks_mut(width * BAND_ROWS).enumerate().for_each_init(Batch::default, |batch, (index, band)| {
            let first_row = index * BAND_ROWS;
            let tile = Tile { columns: 0..width, rows: first_row..first_row + band.len() / width };
            self.visit(grid, tile, batch, &mut |span| {
                paint(span, &mut band[(span.row - first_row) * width..][span.columns.clone()]);
            });
        });
    }

    /// Calls `visit` with every span of the tile that is in the part, in no particular order.
    pub fn visit(&self, grid: &PlaneGrid, tile: Tile, batch: &mut Batch, visit: &mut impl FnMut(&Span)) {
        let block = [tile.columns, tile.rows, 0..1];
        self.visit_patches(&grid.alone(), block, 0..1, batch, &mut |patch| patch.for_each_span(visit));
    }

    /// Calls `visit` with patches that cover the part within some of a block's layers. Their values
    /// depend in the last digit on the block, and not on which layers are asked for.
    pub fn visit_patches(
        &self,
        grid: &SpaceGrid,
        block: Block,
        layers: Range<usize>,
        batch: &mut Batch,
        visit: &mut dyn FnMut(&Patch),
    ) {
        self.descend(&self.everything, block, &mut Walk { grid, layers, batch, owners: Vec::new(), visit });
    }

    fn descend(&self, outer: &Candidates, block: Block, walk: &mut Walk) {
        let layers = block[2].start.max(walk.layers.start)..block[2].end.min(walk.layers.end);
        if layers.is_empty() {
            return;
        }
        let Some(candidates) = self.narrowed(outer, walk.grid, &block) else { return };
        let steps = candidates.tape.step_count();
        let is_shortening = steps > LONG_TAPE && 10 * steps < 9 * outer.tape.step_count();
        let limits = if is_shortening || steps > 10 * LONG_TAPE { SMALLEST_BLOCK } else { LARGEST_BLOCK };
        let too_long = (0..3).filter(|&side| block[side].len() > limits[side]);
        let Some(side) = too_long.max_by_key(|&side| block[side].len()) else {
            let [columns, rows, _] = block;
            return self.evaluate(&candidates, &[columns, rows, layers], walk);
        };
        let Range { start, end } = block[side];
        let unit = if end - start > LARGEST_BLOCK[side] { LARGEST_BLOCK[side] } else { SMALLEST_BLOCK[side] };
        let middle = start + ((end - start) / 2).next_multiple_of(unit);
        for half in [start..middle, middle..end] {
            let mut inner = block.clone();
            inner[side] = half;
            self.descend(&candidates, inner, walk);
        }
    }

    /// The candidates that intervals cannot rule out of a block, with a tape shortened to it. One that covers the block
    /// hides all before it.
    fn narrowed(&self, outer: &Candidates, grid: &SpaceGrid, block: &Block) -> Option<Candidates> {
        let margin = if self.ties == Ties::Exact { 2.0 * self.part.closeness() } else { 0.0 };
        let enclosure = outer.tape.over(&grid.bounds(block).grown(margin));
        let mut outputs = Vec::new();
        let mut regions = Vec::new();
        for candidate in &outer.regions {
            if candidate.level.is_some_and(|level| enclosure.output(level).lo > 0.0) {
                continue;
            }
            let level = candidate.level.filter(|&level| enclosure.output(level).hi >= 0.0);
            if level.is_none() {
                outputs.clear();
                regions.clear();
            }
            outputs.extend(level.map(|level| (level, Need::Sign)));
            let first = outputs.len();
            outputs.extend(candidate.functions.clone().map(|function| (function, Need::Value)));
            regions.push(CandidateRegion {
                region: candidate.region,
                level: level.map(|_| first - 1),
                functions: first..outputs.len(),
            });
        }
        (!regions.is_empty()).then(|| Candidates { tape: enclosure.shortened_to(outputs), regions })
    }

    fn evaluate(&self, Candidates { tape, regions }: &Candidates, block: &Block, walk: &mut Walk) {
        let Walk { grid, batch, owners, visit, .. } = walk;
        let [columns, rows, _] = block;
        let rounding = (F32_ROUNDING * self.part.bounds.magnitude()).max(2.0 * self.part.closeness()) as f32;
        batch.layers(tape, grid, block, |layer, values| {
            let stride = values.stride();
            owners.resize(stride / WIDTH * rows.len(), Lanes::ZERO);
            if claim(regions, &values, rounding, owners) && self.ties == Ties::Exact {
                let levels =
                    || regions.iter().filter_map(|candidate| candidate.level).map(|level| values.output(level));
                for (index, owner) in bytemuck::cast_slice_mut(owners).iter_mut().enumerate() {
                    if levels().any(|level| level[index].abs() <= rounding) && index % stride < columns.len() {
                        let region = self.part.owner(grid.point([
                            columns.start + index % stride,
                            rows.start + index / stride,
                            layer,
                        ]));
                        let found = regions.iter().position(|candidate| Some(candidate.region) == region);
                        *owner = found.map_or(NO_REGION, |found| found as f32);
                    }
                }
            }
            visit(&Patch {
                layer,
                tile: Tile { columns: columns.clone(), rows: rows.clone() },
                candidates: regions,
                owners,
                values,
            });
        });
    }
}

/// Gives each point to the last candidate that holds it. Returns whether any level was within `rounding` of zero.
fn claim(candidates: &[CandidateRegion], values: &Values, rounding: f32, owners: &mut [Lanes]) -> bool {
    let mut ties = Lanes::ZERO;
    let rounding = Lanes::splat(rounding);
    if candidates[0].level.is_none() {
        owners.fill(Lanes::ZERO);
    }
    for (place, candidate) in candidates.iter().enumerate() {
        let is_first = place == 0;
        let place = Lanes::splat(place as f32);
        for (owner, level) in owners.iter_mut().zip(candidate.level.map_or(&[][..], |level| values.lanes(level))) {
            *owner = level.simd_le(Lanes::ZERO).select(place, if is_first { Lanes::splat(NO_REGION) } else { *owner });
            ties |= level.abs().simd_le(rounding);
        }
    }
    ties.any()
}
