//! The signed distance to closed chains of lines and arcs in a plane, which may change with height.

use super::{Edge, FIT};
use crate::field::{Aabb, Interval, Leaf, Vec3};
use crate::geometry::Frame;
use crate::geometry::primitives::Vec2;

/// An arc flatter than this has a centre too far off to compute with.
const FLATTEST: f64 = 1e-8;

/// A line or an arc in a plane, by its ends and its bulge, as in a DXF polyline.
#[derive(Clone, Copy)]
pub(super) struct Segment {
    pub ends: [Vec2; 2],
    /// The tangent of a quarter of the angle that it turns through anticlockwise: zero for a line.
    pub bulge: f64,
}

impl Segment {
    pub fn of(edge: &Edge, frame: &Frame) -> Self {
        let bulge =
            edge.arc.map_or(0.0, |arc| (arc.reach / 2.0).tan() * arc.frame.normal().dot(&frame.normal()).signum());
        Self { ends: edge.ends.map(|end| frame.local(end).xy()), bulge }
    }

    pub fn chord(&self) -> Vec2 {
        self.ends[1] - self.ends[0]
    }

    fn towards(&self, other: &Self, t: f64) -> Self {
        let ends = [0, 1].map(|end| self.ends[end].lerp(&other.ends[end], t));
        Self { ends, bulge: self.bulge + (other.bulge - self.bulge) * t }
    }

    /// No point of it moves faster than this on the way to the other.
    fn speed_towards(&self, other: &Self) -> f64 {
        let moves = [0, 1].map(|end| (other.ends[end] - self.ends[end]).norm());
        let bulge = self.bulge.abs().max(other.bulge.abs());
        let chord = self.chord().norm().max(other.chord().norm());
        let bending = (other.chord() - self.chord()).norm() * bulge + chord * (other.bulge - self.bulge).abs();
        moves[0].max(moves[1]) + bending * (1.0 + bulge)
    }

    /// The distance, and whether the edge changes which side a point is on by the even-odd rule.
    ///
    /// An arc of chord `c` and bulge `β` has radius `c (1 + β²) / 4|β|`, and its centre is `c (1 − β²) / 4β` to the
    /// left of the chord's middle.
    fn measure(&self, point: Vec2) -> (f64, bool) {
        let [a, b] = self.ends;
        let chord = self.chord();
        let bulge = self.bulge;
        // One test serves both the chord and the piece that the arc adds, so they agree on the chord itself.
        let is_left = [chord.perp(&(point - a)), -chord.y, chord.x].into_iter().find(|&side| side != 0.0) > Some(0.0);
        let crosses = (a.y > point.y) != (b.y > point.y) && is_left == (chord.y > 0.0);
        if bulge.abs() < FLATTEST {
            let along = ((point - a).dot(&chord) / chord.norm_squared().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
            return ((point - a - chord * along).norm(), crosses);
        }
        let left = Vec2::new(-chord.y, chord.x);
        let square = bulge * bulge;
        let relative = point - (a + b) / 2.0 - left * (1.0 - square) / (4.0 * bulge);
        let radius = chord.norm() * (1.0 + square) / (4.0 * bulge.abs());
        let from_centre = relative.norm();
        let faces_arc =
            -bulge.signum() * relative.dot(&left) * (1.0 + square) >= from_centre * chord.norm() * (1.0 - square);
        let distance =
            if faces_arc { (from_centre - radius).abs() } else { (point - a).norm().min((point - b).norm()) };
        (distance, crosses != (from_centre < radius && is_left == (bulge < 0.0)))
    }
}

/// A leaf of two coordinates in the plane, and a third from 0 at the first section to 1 at the second.
pub(super) struct PlanarProfile {
    first: Vec<Segment>,
    second: Option<Vec<Segment>>,
    speed: f64,
    /// If so, a line along the second axis sweeps no surface, and is no boundary.
    is_revolved: bool,
}

/// Makes each edge end exactly where the next begins, which the even-odd rule depends on.
pub(super) fn closed(edges: &[Edge], frame: &Frame) -> Vec<Segment> {
    let segments: Vec<Segment> = edges.iter().map(|edge| Segment::of(edge, frame)).collect();
    let next = segments.iter().cycle().skip(1);
    segments
        .iter()
        .zip(next)
        .map(|(segment, next)| Segment { ends: [segment.ends[0], next.ends[0]], ..*segment })
        .collect()
}

impl PlanarProfile {
    pub fn flat(segments: Vec<Segment>) -> Self {
        Self { first: segments, second: None, speed: 0.0, is_revolved: false }
    }

    /// The first coordinate is the radius.
    pub fn revolved(mut segments: Vec<Segment>, size: f64) -> Self {
        for end in segments.iter_mut().flat_map(|segment| &mut segment.ends).filter(|end| end.x.abs() <= FIT * size) {
            end.x = 0.0;
        }
        Self { is_revolved: true, ..Self::flat(segments) }
    }

    pub fn ruled(first: Vec<Segment>, second: Vec<Segment>) -> Self {
        let speed = first.iter().zip(&second).map(|(from, to)| from.speed_towards(to)).fold(0.0, f64::max);
        Self { second: Some(second), speed, ..Self::flat(first) }
    }
}

impl Leaf for PlanarProfile {
    fn at(&self, point: Vec3) -> f64 {
        let flat = Vec2::new(if self.is_revolved { point.x.abs() } else { point.x }, point.y);
        let mut nearest = f64::INFINITY;
        let mut inside = false;
        for (index, segment) in self.first.iter().enumerate() {
            let segment = self
                .second
                .as_ref()
                .map_or(*segment, |second| segment.towards(&second[index], point.z.clamp(0.0, 1.0)));
            if !(self.is_revolved && segment.bulge == 0.0 && segment.ends.iter().all(|end| end.x == 0.0)) {
                let (distance, flips) = segment.measure(flat);
                (nearest, inside) = (nearest.min(distance), inside != flips);
            }
        }
        if inside { -nearest } else { nearest }
    }

    fn over(&self, cell: &Aabb) -> Interval {
        let value = self.at(cell.centre());
        let size = cell.size();
        let reach = (size.xy().norm() + self.speed * size.z) / 2.0 + 1e-9 * (value.abs() + cell.magnitude());
        Interval::new(value - reach, value + reach)
    }

    fn step(&self) -> f64 {
        1e-4 * self.first.iter().map(|segment| segment.chord().norm()).fold(0.0, f64::max)
    }
}
