//! The shape of a set of marks, and other ways to pair them with their places.

use super::kabsch;
use crate::field::Vec3;
use crate::geometry::Frame;

/// The three points of a set that say most of its shape.
pub(super) struct Spread {
    /// The two that are farthest apart, and the one that is farthest from their line.
    pub corners: [usize; 3],
    pub span: f64,
    /// The greatest distance from that line.
    pub width: f64,
    /// At the first, with its first axis towards the second and the third in its plane. It has no meaning without a span.
    pub frame: Frame,
}

impl Spread {
    pub fn of(points: &[Vec3]) -> Self {
        let mut ends = [0, 0];
        let mut span = 0.0;
        for (first, second) in (0..points.len()).flat_map(|second| (0..second).map(move |first| (first, second))) {
            let distance = (points[second] - points[first]).norm();
            if distance > span {
                ends = [first, second];
                span = distance;
            }
        }
        let origin = points[ends[0]];
        let along = (points[ends[1]] - origin) / span;
        let normal_by = |index: usize| along.cross(&(points[index] - origin));
        let third = (0..points.len()).max_by(|&a, &b| normal_by(a).norm().total_cmp(&normal_by(b).norm())).unwrap_or(0);
        let width = normal_by(third).norm();
        let normal = if width > 1e-9 * span { normal_by(third) } else { Frame::across(origin, along).axes[0] };
        Self { corners: [ends[0], ends[1], third], span, width, frame: Frame::new(origin, along, normal) }
    }

    /// How far the farthest of some points is from the line.
    pub fn off_line(&self, points: &[Vec3]) -> f64 {
        points.iter().map(|&point| self.frame.local(point).yz().norm()).fold(0.0, f64::max)
    }

    pub fn off_plane(&self, points: &[Vec3]) -> f64 {
        points.iter().map(|&point| self.frame.local(point).z.abs()).fold(0.0, f64::max)
    }
}

/// Another order of `places` in which the marks meet them within `slack`: for each mark, the index of its place.
///
/// Three marks fix a motion, so it tries each three places that are as far apart as the three most spread marks.
pub(super) fn other_pairing(marks: &[Vec3], places: &[Vec3], slack: f64) -> Option<Vec<usize>> {
    let count = marks.len();
    let base = Spread::of(marks).corners.map(|index| marks[index]);
    let mut triples = (0..count.pow(3)).map(|index| [index / count / count, index / count % count, index % count]);
    triples.find_map(|triple| {
        let trial = triple.map(|index| places[index]);
        let side = |corners: &[Vec3; 3], index: usize| (corners[index] - corners[(index + 1) % 3]).norm();
        if (0..3).any(|index| (side(&base, index) - side(&trial, index)).abs() > 2.0 * slack) {
            return None;
        }
        let frame = kabsch::fit(&base, &trial)?;
        let mut order: Vec<usize> = Vec::new();
        for &mark in marks {
            let miss = |place: usize| (frame.place(mark) - places[place]).norm();
            let free = (0..count).filter(|place| !order.contains(place));
            order.push(free.min_by(|&a, &b| miss(a).total_cmp(&miss(b)))?);
        }
        let paired: Vec<Vec3> = order.iter().map(|&place| places[place]).collect();
        // To exchange two marks that are at one place changes nothing.
        let is_other = paired.iter().zip(places).any(|(new, old)| (new - old).norm() > 2.0 * slack);
        let misses = kabsch::residuals(&kabsch::fit(marks, &paired)?, marks, &paired);
        (is_other && misses.iter().all(|&miss| miss <= slack)).then_some(order)
    })
}
