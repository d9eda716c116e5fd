//! Triangles arranged for finding the nearest one.

use std::ops::ControlFlow;

use rayon::prelude::*;

use super::{Triangle, TriangleMesh};
use crate::field::{Aabb, Vec3};
use crate::geometry::BoxTree;

/// Any set of triangles, closed or not.
pub(crate) struct TriangleTree {
    pub(super) boxes: BoxTree,
    /// In the order of `boxes`.
    pub(super) triangles: Vec<Triangle>,
    /// The index that each had when it was given.
    pub(super) indices: Vec<u32>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Nearest {
    pub distance: f64,
    place: usize,
}

impl TriangleTree {
    pub fn new(count: usize, triangle: impl Fn(usize) -> Triangle) -> Self {
        let (boxes, indices) = BoxTree::new((0..count).map(|index| triangle(index).bounds()));
        Self { boxes, triangles: indices.iter().map(|&index| triangle(index as usize)).collect(), indices }
    }

    /// Not for use under a lock that the pool's other work may want. Every vertex must be in use.
    pub(super) fn on_pool(mesh: &TriangleMesh) -> Self {
        let bounds = Aabb::around(mesh.vertices.iter().copied());
        let (boxes, indices) = BoxTree::on_pool(bounds, mesh.triangles.len(), |index| mesh.triangle(index).bounds());
        Self { boxes, triangles: indices.par_iter().map(|&index| mesh.triangle(index as usize)).collect(), indices }
    }

    pub fn bounds(&self) -> Aabb {
        self.boxes.bounds()
    }

    /// The nearest triangle, if one is nearer than `limit`. A tight limit makes it much faster, and
    /// so does the answer for a point close by as a `hint`.
    pub fn nearest(&self, point: Vec3, limit: f64, hint: Option<Nearest>) -> Option<Nearest> {
        let mut least = limit * limit;
        let mut best = None;
        let mut consider = |place: usize| {
            let squared = self.triangles[place].offset_to(point).norm_squared();
            if squared < least {
                (least, best) = (squared, Some(place));
            }
            least
        };
        let squared_limit = hint.map_or(limit * limit, |hint| consider(hint.place));
        self.boxes.near(point, squared_limit, consider);
        best.map(|place| Nearest { distance: least.sqrt(), place })
    }

    /// The distance to each of many points that lie close together, or `limit` if that is less.
    pub fn fill_distances(&self, [x, y, z]: [&[f32]; 3], limit: f64, distances: &mut [f32]) {
        let mut hint = None;
        for (index, distance) in distances.iter_mut().enumerate() {
            let point = Vec3::new(x[index].into(), y[index].into(), z[index].into());
            if !point.sum().is_finite() {
                *distance = f32::NAN;
                continue;
            }
            hint = self.nearest(point, limit, hint);
            *distance = hint.map_or(limit, |nearest| nearest.distance) as f32;
        }
    }

    /// Whether any triangle meets the box.
    pub fn meets(&self, aabb: &Aabb) -> bool {
        let test = |place: usize| match self.triangles[place].meets(aabb) {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        };
        self.boxes.meeting(aabb, test).is_break()
    }
}
