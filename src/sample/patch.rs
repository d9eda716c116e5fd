//! What a [`Sampler`](super::Sampler) finds on a small rectangle of one layer.

use std::ops::Range;

use crate::field::{Lanes, Node, Tile, Values};
use crate::part::{Part, Region};

pub(super) const NO_REGION: f32 = f32::MAX;

/// A region that may hold points of a block, and where its values are among the tape's outputs.
pub(super) struct CandidateRegion {
    pub region: usize,
    /// `None` if the region covers the block.
    pub level: Option<usize>,
    pub functions: Range<usize>,
}

impl CandidateRegion {
    /// Every region of the part, with the outputs that a tape for them must have.
    pub fn all(part: &Part, mut functions: impl FnMut(&Region) -> Vec<Node>) -> (Vec<Self>, Vec<Node>) {
        let mut outputs = Vec::new();
        let candidate = |(index, region): (usize, &Region)| {
            let level = outputs.len();
            outputs.push(region.shape.level);
            outputs.extend(functions(region));
            Self { region: index, level: Some(level), functions: level + 1..outputs.len() }
        };
        let regions = part.regions.iter().enumerate().map(candidate).collect();
        (regions, outputs)
    }
}

/// The owners and the functions' values on a rectangle of one layer. The arrays run row by row, [`Patch::stride`]
/// apart, and each row is padded to a whole number of SIMD lanes.
pub(crate) struct Patch<'a> {
    pub layer: usize,
    pub tile: Tile,
    /// For each point, the place in [`Patch::regions`] of the one that holds it, if any does.
    pub owners: &'a [Lanes],
    pub(super) candidates: &'a [CandidateRegion],
    pub(super) values: Values<'a>,
}

/// A run of points in one row that one region holds.
pub(crate) struct Span<'a> {
    pub region: usize,
    pub row: usize,
    pub columns: Range<usize>,
    values: &'a Values<'a>,
    first_point: usize,
    outputs: Range<usize>,
}

impl<'a> Span<'a> {
    /// The region's functions along the span, in the order in which they were asked for.
    pub fn functions(&self) -> impl ExactSizeIterator<Item = &'a [f32]> + Clone + use<'a> {
        let values = self.values;
        let start = self.first_point;
        let count = self.columns.len();
        self.outputs.clone().map(move |output| &values.output(output)[start..start + count])
    }

    /// Each function at one SIMD vector's worth of points, starting `offset` points into the span. Lanes past the
    /// span's end hold meaningless values.
    #[inline]
    pub fn lanes_from(&self, offset: usize) -> impl Iterator<Item = Lanes> {
        self.outputs.clone().map(move |output| {
            let values = &self.values.output(output)[self.first_point + offset..];
            values.first_chunk().map_or_else(|| Lanes::from(values), |&whole| Lanes::from_array(whole))
        })
    }
}

impl Patch<'_> {
    pub fn stride(&self) -> usize {
        self.values.stride()
    }

    /// The regions that may hold points here, each with its functions at every point.
    pub fn regions(&self) -> impl Iterator<Item = (usize, impl ExactSizeIterator<Item = &[Lanes]> + Clone)> {
        let functions =
            |candidate: &CandidateRegion| candidate.functions.clone().map(|output| self.values.lanes(output));
        self.candidates.iter().map(move |candidate| (candidate.region, functions(candidate)))
    }

    pub fn for_each_span(&self, visit: &mut impl FnMut(&Span)) {
        let Tile { columns, rows } = &self.tile;
        let owners = bytemuck::cast_slice::<_, f32>(self.owners);
        for (row, first) in rows.clone().zip((0..).step_by(self.stride())) {
            let mut offset = 0;
            for run in owners[first..first + columns.len()].chunk_by(|a, b| a == b) {
                if let Some(CandidateRegion { region, functions, .. }) = self.candidates.get(run[0] as usize) {
                    visit(&Span {
                        region: *region,
                        row,
                        columns: columns.start + offset..columns.start + offset + run.len(),
                        values: &self.values,
                        first_point: first + offset,
                        outputs: functions.clone(),
                    });
                }
                offset += run.len();
            }
        }
    }
}
