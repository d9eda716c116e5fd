//! The closed contours of one layer: its outline, and each body's.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::bodies::{BodyLabel, EMPTY};
use super::boundary::{BoundaryInput, BoundarySlab, Crossing, Key, SamplingGrid, Square, undo_false_corners};
use super::{Bodies, Up};
use crate::base::error::Result;
use crate::field::Vec3;
use crate::part::Part;
use crate::sample::contour::simplified;
use crate::sample::point_sampler::PointSampler;

const MAX_LAYER_POINTS: f64 = 67_108_864.0;
/// How far, in steps, a contour may stray for the sake of fewer points.
const SLACK: f32 = 0.01;

/// Seen from above with the solid on its left, so that a hole runs clockwise. Its last point is its first.
pub(crate) type Loop = Vec<[f64; 2]>;

pub(crate) struct Contours {
    /// Of all bodies together, without the faces between them.
    pub outline: Vec<Loop>,
    pub bodies: Vec<(BodyLabel, Vec<Loop>)>,
}

pub(crate) struct Contourer {
    part: Arc<Part>,
    pub bodies: Bodies,
    sampler: PointSampler,
    grid: SamplingGrid,
}

/// The boundary across one square: where it starts, the corner or junction that it passes, and the key of its end.
struct ContourSegment {
    from: Crossing,
    via: Option<(Crossing, bool)>,
    to: Key,
}

impl Contourer {
    pub fn new(part: Arc<Part>, bodies: Bodies, up: Up, step: f64) -> Result<Self> {
        let grid = SamplingGrid::new(&part, up, step, MAX_LAYER_POINTS)?;
        Ok(Self { sampler: PointSampler::new(&part, step, |region| region.fractions.clone()), part, bodies, grid })
    }

    /// At a height in the machine's axes. A plane that lies in a face shows what is under it.
    pub fn at(&self, height: f64) -> Result<Contours> {
        let mut slab = BoundarySlab::new(self.grid.at_height(height - self.sampler.rounding_margin()));
        let input = BoundaryInput { part: &self.part, bodies: &self.bodies, sampler: &self.sampler };
        slab.advance(input)?;
        let [width, depth, _] = self.grid.size;
        let mut segments: BTreeMap<BodyLabel, BTreeMap<Key, ContourSegment>> = BTreeMap::new();
        let starts = slab.blocks.iter().flat_map(|(block, _)| block.points());
        starts.filter(|&[x, y, _]| x + 1 < width && y + 1 < depth).for_each(|start| {
            let Some(square) = Square::at(&slab, start, 2) else { return };
            for (label, from, to) in square.segments() {
                let via = square.via.map(|via| (via, square.is_junction));
                segments.entry(label).or_default().insert(from.key, ContourSegment { from, via, to: to.key });
            }
        });
        let vias = segments.values_mut().flat_map(BTreeMap::values_mut).filter_map(|segment| segment.via.as_mut());
        undo_false_corners(input, &slab.grid, vias.map(|(via, _)| (&mut via.at, via.bulge)));
        let mut outline = self.loops(segments.remove(&EMPTY).unwrap_or_default(), false);
        outline.iter_mut().for_each(|line| line.reverse());
        let bodies = segments.into_iter().map(|(label, segments)| (label, self.loops(segments, true)));
        Ok(Contours { outline, bodies: bodies.filter(|(_, loops)| !loops.is_empty()).collect() })
    }

    fn loops(&self, mut segments: BTreeMap<Key, ContourSegment>, keeps_junctions: bool) -> Vec<Loop> {
        let mut loops = Vec::new();
        while let Some(mut key) = segments.keys().next().copied() {
            let mut points: Vec<(Crossing, bool)> = Vec::new();
            while let Some(ContourSegment { from, via, to }) = segments.remove(&key) {
                points.extend(
                    [(from, false)]
                        .into_iter()
                        .chain(via.map(|(via, is_junction)| (via, is_junction && keeps_junctions))),
                );
                key = to;
            }
            // The two bodies along a boundary must simplify it to the same points, or a gap would open. So each cuts
            // its loop at the junctions, or failing those at the point farthest in one fixed direction.
            let rank = |(point, is_junction): &(Crossing, bool)| (*is_junction, point.at.x + 0.37 * point.at.y);
            let first = (0..points.len()).reduce(|a, b| if rank(&points[b]) > rank(&points[a]) { b } else { a });
            points.rotate_left(first.unwrap_or(0));
            points.push(points[0]);
            let flat: Vec<[f32; 2]> = points.iter().map(|(point, _)| [point.at.x as f32, point.at.y as f32]).collect();
            let mut line = vec![flat[0]];
            let mut start = 0;
            for end in (1..points.len()).filter(|&end| points[end].1 || end == points.len() - 1) {
                line.extend(&simplified(&flat[start..=end], SLACK)[1..]);
                start = end;
            }
            let on_machine = |[x, y]: [f32; 2]| self.grid.on_machine(Vec3::new(x.into(), y.into(), 0.0)).xy().into();
            if line.len() > 3 {
                loops.push(line.into_iter().map(on_machine).collect());
            }
        }
        loops
    }
}

/// Σ (xᵢ − xᵢ₊₁)(yᵢ + yᵢ₊₁) / 2, the shoelace formula: positive for a loop that runs anticlockwise. Measuring y from
/// the first point keeps it accurate far from the origin.
pub(crate) fn area(line: &Loop) -> f64 {
    line.windows(2).map(|ends| (ends[0][0] - ends[1][0]) * (ends[0][1] + ends[1][1] - 2.0 * line[0][1]) / 2.0).sum()
}
