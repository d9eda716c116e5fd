//! Walks a grid on a plane, finding which region holds each point and evaluating its functions.
//!
//! The grid is halved until the tiles are small. Intervals drop the regions that cannot reach a
//! tile and shorten the tape, so empty space costs almost nothing.

use std::ops::Range;

use rayon::prelude::*;

use crate::field::{Batch, Graph, Node, PlaneGrid, Tape, Tile, Values};
use crate::part::{Part, Region};

pub(crate) const BAND_ROWS: usize = 32;
const TILE_COLUMNS: usize = 128;
/// A level nearer to zero than this share of the coordinates may have the wrong sign in `f32`.
const F32_DOUBT: f64 = 4e-7;
const NOBODY: u32 = u32::MAX;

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
    everything: Contenders,
}

/// A run of points in one row that one region holds.
pub(crate) struct Span<'a> {
    pub region: usize,
    pub row: usize,
    pub columns: Range<usize>,
    values: &'a Values<'a>,
    first_column: usize,
    outputs: Range<usize>,
}

impl<'a> Span<'a> {
    /// The region's functions along the span, in the order in which they were asked for.
    pub fn functions(&self) -> impl ExactSizeIterator<Item = &'a [f32]> + Clone + use<'a> {
        let (values, start, count) = (self.values, self.columns.start - self.first_column, self.columns.len());
        self.outputs.clone().map(move |output| &values.output(output)[start..start + count])
    }
}

/// The regions that may hold points of a tile, in order, with one tape for them all.
struct Contenders {
    tape: Tape,
    regions: Vec<Contender>,
}

struct Contender {
    region: usize,
    /// The tape's output for its level; `None` if the region covers the tile.
    level: Option<usize>,
    functions: Range<usize>,
}

impl<'a> Sampler<'a> {
    /// `functions` names the nodes of the part's graph to evaluate in each region.
    pub fn new(part: &'a Part, ties: Ties, functions: impl FnMut(&Region) -> Vec<Node>) -> Self {
        Self::in_graph(part, &part.graph, ties, functions)
    }

    /// The same, for nodes that were added to a copy of the part's graph.
    pub fn in_graph(
        part: &'a Part,
        graph: &Graph,
        ties: Ties,
        mut functions: impl FnMut(&Region) -> Vec<Node>,
    ) -> Self {
        let mut outputs = Vec::new();
        let contender = |(index, region): (usize, &Region)| {
            let level = outputs.len();
            outputs.push(region.shape.level);
            outputs.extend(functions(region));
            Contender { region: index, level: Some(level), functions: level + 1..outputs.len() }
        };
        let regions = part.regions.iter().enumerate().map(contender).collect();
        Self { part, ties, everything: Contenders { tape: graph.tape(&outputs), regions } }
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
        self.descend(&self.everything, grid, tile, batch, visit);
    }

    fn descend(
        &self,
        outer: &Contenders,
        grid: &PlaneGrid,
        tile: Tile,
        batch: &mut Batch,
        visit: &mut impl FnMut(&Span),
    ) {
        let Some(contenders) = self.narrowed(outer, grid, &tile) else { return };
        let Tile { columns, rows } = tile.clone();
        if columns.len() <= TILE_COLUMNS {
            return self.evaluate(&contenders, grid, &tile, batch, visit);
        }
        let middle = columns.start + (columns.len() / 2).next_multiple_of(TILE_COLUMNS);
        for columns in [columns.start..middle, middle..columns.end] {
            self.descend(&contenders, grid, Tile { columns, rows: rows.clone() }, batch, visit);
        }
    }

    fn narrowed(&self, outer: &Contenders, grid: &PlaneGrid, tile: &Tile) -> Option<Contenders> {
        let margin = if self.ties == Ties::Exact { 2.0 * self.part.closeness() } else { 0.0 };
        let enclosure = outer.tape.over(&grid.bounds(tile).grown(margin));
        let (mut outputs, mut regions) = (Vec::new(), Vec::new());
        for contender in &outer.regions {
            if contender.level.is_some_and(|level| enclosure.output(level).lo > 0.0) {
                continue;
            }
            let level = contender.level.filter(|&level| enclosure.output(level).hi >= 0.0);
            if level.is_none() {
                outputs.clear();
                regions.clear();
            }
            outputs.extend(level);
            let first = outputs.len();
            outputs.extend(contender.functions.clone());
            regions.push(Contender {
                region: contender.region,
                level: level.map(|_| first - 1),
                functions: first..outputs.len(),
            });
        }
        (!regions.is_empty()).then(|| Contenders { tape: enclosure.shortened(outputs), regions })
    }

    fn evaluate(
        &self,
        contenders: &Contenders,
        grid: &PlaneGrid,
        tile: &Tile,
        batch: &mut Batch,
        visit: &mut impl FnMut(&Span),
    ) {
        let first_column = tile.columns.start;
        let doubt = (F32_DOUBT * self.part.bounds.magnitude()).max(2.0 * self.part.closeness()) as f32;
        let mut owners = [NOBODY; TILE_COLUMNS];
        let owners = &mut owners[..tile.columns.len()];
        batch.rows(&contenders.tape, grid, tile, |row, values| {
            let levels =
                || contenders.regions.iter().filter_map(|contender| contender.level).map(|level| values.output(level));
            owners.fill(NOBODY);
            let mut has_ties = false;
            for (contender, index) in contenders.regions.iter().zip(0..) {
                let Some(level) = contender.level else {
                    owners.fill(index);
                    continue;
                };
                for (owner, &level) in owners.iter_mut().zip(values.output(level)) {
                    *owner = if level <= 0.0 { index } else { *owner };
                    has_ties |= level.abs() <= doubt;
                }
            }
            if has_ties && self.ties == Ties::Exact {
                for (offset, owner) in owners.iter_mut().enumerate() {
                    if levels().any(|level| level[offset].abs() <= doubt) {
                        let region = self.part.owner(grid.point(first_column + offset, row));
                        let index = contenders.regions.iter().position(|contender| Some(contender.region) == region);
                        *owner = index.map_or(NOBODY, |index| index as u32);
                    }
                }
            }
            let mut start = first_column;
            for run in owners.chunk_by(|a, b| a == b) {
                let columns = start..start + run.len();
                start = columns.end;
                if let Some(Contender { region, functions, .. }) = contenders.regions.get(run[0] as usize) {
                    visit(&Span {
                        region: *region,
                        row,
                        columns,
                        values: &values,
                        first_column,
                        outputs: functions.clone(),
                    });
                }
            }
        });
    }
}
