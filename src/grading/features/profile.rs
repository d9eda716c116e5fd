//! The signed distance to closed chains of lines and arcs in a plane, which may change with height.

use super::{Edge, FIT};
use crate::field::{Aabb, Interval, Leaf, Vec3};
use crate::geometry::Frame;
use crate::geometry::primitives::Vec2;

/// An arc flatter than this has a centre too far off to compute with.
const FLATTEST: f64 = 1e-8;

/// An edge in a plane.
#[derive(Clone, Copy)]
pub(super) struct Bow {
    pub ends: [Vec2; 2],
    /// The tangent of a quarter of the angle that it turns through anticlockwise: zero for a line.
    pub bulge: f64,
}

impl Bow {
    pub fn of(edge: &Edge, frame: &Frame) -> Self {
        let bulge =
            edge.bend.map_or(0.0, |bend| (bend.reach / 2.0).tan() * bend.frame.normal().dot(&frame.normal()).signum());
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
        let (bulge, chord) = (self.bulge.abs().max(other.bulge.abs()), self.chord().norm().max(other.chord().norm()));
        let bending = (other.chord() - self.chord()).norm() * bulge + chord * (other.bulge - self.bulge).abs();
        moves[0].max(moves[1]) + bending * (1.0 + bulge)
    }

    /// The distance, and whether the edge changes which side a point is on by the even-odd rule.
    fn measure(&self, point: Vec2) -> (f64, bool) {
        let ([a, b], chord, bulge) = (self.ends, self.chord(), self.bulge);
        // One test serves both the chord and the piece that the arc adds, so they agree on the chord itself.
        let is_left = [chord.perp(&(point - a)), -chord.y, chord.x].into_iter().find(|&side| side != 0.0) > Some(0.0);
        let crosses = (a.y > point.y) != (b.y > point.y) && is_left == (chord.y > 0.0);
        if bulge.abs() < FLATTEST {
            let along = ((point - a).dot(&chord) / chord.norm_squared().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
            return ((point - a - chord * along).norm(), crosses);
        }
        let (left, square) = (Vec2::new(-chord.y, chord.x), bulge * bulge);
        let relative = point - (a + b) / 2.0 - left * (1.0 - square) / (4.0 * bulge);
        let (radius, from_centre) = (chord.norm() * (1.0 + square) / (4.0 * bulge.abs()), relative.norm());
        let faces_arc =
            -bulge.signum() * relative.dot(&left) * (1.0 + square) >= from_centre * chord.norm() * (1.0 - square);
        let distance =
            if faces_arc { (from_centre - radius).abs() } else { (point - a).norm().min((point - b).norm()) };
        (distance, crosses != (from_centre < radius && is_left == (bulge < 0.0)))
    }
}

/// A leaf of two coordinates in the plane, and a third from 0 at the first section to 1 at the second.
pub(super) struct Profile {
    first: Vec<Bow>,
    second: Option<Vec<Bow>>,
    speed: f64,
    /// If so, a line along the second axis sweeps no surface, and is no boundary.
    is_revolved: bool,
}

/// Makes each edge end exactly where the next begins, which the even-odd rule depends on.
pub(super) fn closed(edges: &[Edge], frame: &Frame) -> Vec<Bow> {
    let bows: Vec<Bow> = edges.iter().map(|edge| Bow::of(edge, frame)).collect();
    let next = bows.iter().cycle().skip(1);
    bows.iter().zip(next).map(|(bow, next)| Bow { ends: [bow.ends[0], next.ends[0]], ..*bow }).collect()
}

impl Profile {
    pub fn flat(bows: Vec<Bow>) -> Self {
        Self { first: bows, second: None, speed: 0.0, is_revolved: false }
    }

    /// The first coordinate is the radius.
    pub fn revolved(mut bows: Vec<Bow>, size: f64) -> Self {
        for end in bows.iter_mut().flat_map(|bow| &mut bow.ends).filter(|end| end.x.abs() <= FIT * size) {
            end.x = 0.0;
        }
        Self { is_revolved: true, ..Self::flat(bows) }
    }

    pub fn ruled(first: Vec<Bow>, second: Vec<Bow>) -> Self {
        let speed = first.iter().zip(&second).map(|(from, to)| from.speed_towards(to)).fold(0.0, f64::max);
        Self { second: Some(second), speed, ..Self::flat(first) }
    }
}

impl Leaf for Profile {
    fn at(&self, point: Vec3) -> f64 {
        let flat = Vec2::new(if self.is_revolved { point.x.abs() } else { point.x }, point.y);
        let (mut nearest, mut inside) = (f64::INFINITY, false);
        for (index, bow) in self.first.iter().enumerate() {
            let bow = self.second.as_ref().map_or(*bow, |second| bow.towards(&second[index], point.z.clamp(0.0, 1.0)));
            if !(self.is_revolved && bow.bulge == 0.0 && bow.ends.iter().all(|end| end.x == 0.0)) {
                let (distance, flips) = bow.measure(flat);
                (nearest, inside) = (nearest.min(distance), inside != flips);
            }
        }
        if inside { -nearest } else { nearest }
    }

    fn over(&self, cell: &Aabb) -> Interval {
        let (value, size) = (self.at(cell.centre()), cell.size());
        let reach = (size.xy().norm() + self.speed * size.z) / 2.0 + 1e-9 * (value.abs() + cell.magnitude());
        Interval::new(value - reach, value + reach)
    }

    fn step(&self) -> f64 {
        1e-4 * self.first.iter().map(|bow| bow.chord().norm()).fold(0.0, f64::max)
    }
}
