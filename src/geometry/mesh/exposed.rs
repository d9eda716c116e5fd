//! The true surface of shells that overlap or touch, without what is buried in the solid.

use std::ops::ControlFlow;

use super::{Triangle, TriangleTree};
use crate::field::{Aabb, Vec3};

/// A triangle is cut no further than this, which bounds the time where very many cross.
const MOST_PIECES: usize = 256;
/// Faces nearer than this share of the solid's size, or than single precision can tell, touch.
const CONTACT: f64 = 3e-7;

/// The points where `normal · (p − point)` is zero.
struct Plane {
    point: Vec3,
    normal: Vec3,
}

impl Plane {
    fn height(&self, point: Vec3) -> f64 {
        self.normal.dot(&(point - self.point))
    }

    fn span(&self, points: &[Vec3]) -> (f64, f64) {
        let heights = points.iter().map(|&point| self.height(point));
        heights.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), height| (low.min(height), high.max(height)))
    }

    fn cuts(&self, polygon: &[Vec3], slack: f64) -> bool {
        let (low, high) = self.span(polygon);
        low < -slack && high > slack
    }

    /// The two sides of a convex polygon.
    fn split(&self, polygon: &[Vec3]) -> [Vec<Vec3>; 2] {
        let mut sides = [Vec::new(), Vec::new()];
        for (&from, &to) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
            let (start, end) = (self.height(from), self.height(to));
            sides[usize::from(start > 0.0)].push(from);
            if (start > 0.0) != (end > 0.0) {
                sides.iter_mut().for_each(|side| side.push(from.lerp(&to, start / (start - end))));
            }
        }
        sides
    }
}

fn plane_of(triangle: &Triangle) -> Option<Plane> {
    Some(Plane { point: triangle.0[0], normal: triangle.normal().try_normalize(0.0)? })
}

impl TriangleTree {
    /// `None` if nothing is buried. It uses no thread pool, because the pool's threads wait for it.
    pub(super) fn exposed(&self) -> Option<Self> {
        let slack = CONTACT * self.bounds().size().norm().max(self.bounds().magnitude() / 2.0);
        let mut kept = Vec::new();
        let mut is_whole = true;
        for (triangle, &index) in self.triangles.iter().zip(&self.indices) {
            let Some(plane) = plane_of(triangle) else { continue };
            let mut pieces = self.pieces(triangle, &plane, slack);
            let count = pieces.len();
            pieces.retain(|piece| {
                let centre = piece.iter().sum::<Vec3>() / piece.len() as f64;
                !self.encloses(centre + plane.normal * 2.0 * slack)
            });
            if pieces.len() == count {
                kept.push((*triangle, index));
                continue;
            }
            is_whole = false;
            for piece in pieces {
                kept.extend(piece[1..].windows(2).map(|edge| (Triangle([piece[0], edge[0], edge[1]]), index)));
            }
        }
        let mut tree = (!is_whole && !kept.is_empty()).then(|| Self::new(kept.len(), |piece| kept[piece].0))?;
        tree.indices.iter_mut().for_each(|index| *index = kept[*index as usize].1);
        Some(tree)
    }

    /// Convex pieces of the triangle that no other triangle crosses.
    fn pieces(&self, triangle: &Triangle, plane: &Plane, slack: f64) -> Vec<Vec<Vec3>> {
        let mut pieces = vec![triangle.0.to_vec()];
        let _ = self.boxes.meeting(&triangle.bounds().grown(slack), |place| {
            // A shell that stands on this triangle meets it with its walls, so only their planes need cut it.
            let other = &self.triangles[place];
            let (low, high) = plane.span(&other.0);
            let cutter = (low <= slack && high > slack).then(|| plane_of(other)).flatten();
            if let Some(cutter) = cutter.filter(|cutter| cutter.cuts(&triangle.0, slack)) {
                for at in 0..pieces.len() {
                    let is_near = || other.meets(&Aabb::around(pieces[at].iter().copied()).grown(slack));
                    if cutter.cuts(&pieces[at], slack) && is_near() {
                        let [below, above] = cutter.split(&pieces[at]);
                        pieces[at] = below;
                        pieces.push(above);
                    }
                }
            }
            if pieces.len() < MOST_PIECES { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        pieces
    }
}
