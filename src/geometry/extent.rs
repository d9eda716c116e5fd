//! What is known, without searching, about how far a shape reaches.

use std::sync::Arc;

use nalgebra::Matrix3;

use crate::field::{Aabb, Vec3};

/// Unions of more parts than this keep only their box.
const MAX_PARTS: usize = 4096;

#[derive(Clone)]
pub(crate) struct Extent {
    aabb: Aabb,
    /// Present when the shape touches every side of `aabb`: parts with the shape's convex hull,
    /// from which the box stays exact under rotation. Each step of a chain of unions shares them.
    parts: Option<Vec<Arc<HullPart>>>,
}

/// The Minkowski sum of some points, a disc and a ball. The last two are images of the unit ball under a matrix, and
/// such an image reaches along axis `i` as far as the length of the matrix's row `i`.
struct HullPart {
    points: Arc<[Vec3]>,
    linear: Matrix3<f64>,
    shift: Vec3,
    disc: Matrix3<f64>,
    ball: Matrix3<f64>,
}

impl HullPart {
    fn aabb(&self) -> Aabb {
        let core = Aabb::around(self.points.iter().map(|point| self.linear * point + self.shift));
        let reach = Vec3::from_fn(|axis, _| self.disc.row(axis).norm() + self.ball.row(axis).norm());
        Aabb { min: core.min - reach, max: core.max + reach }
    }
}

impl Extent {
    /// A box that holds the shape, perhaps loosely.
    pub fn within(aabb: Aabb) -> Self {
        Self { aabb, parts: None }
    }

    /// A shape whose convex hull is that of the points.
    pub fn of_points(points: impl Into<Arc<[Vec3]>>) -> Self {
        Self::of_part(points.into(), Matrix3::zeros(), 0.0)
    }

    /// A circle about a unit normal, thickened by a ball.
    pub fn of_ring(centre: Vec3, normal: Vec3, radius: f64, thickness: f64) -> Self {
        Self::of_part([centre].into(), (Matrix3::identity() - normal * normal.transpose()) * radius, thickness)
    }

    fn of_part(points: Arc<[Vec3]>, disc: Matrix3<f64>, radius: f64) -> Self {
        let ball = Matrix3::identity() * radius;
        Self::of_parts(vec![HullPart { points, linear: Matrix3::identity(), shift: Vec3::zeros(), disc, ball }])
    }

    fn of_parts(parts: Vec<HullPart>) -> Self {
        let aabb = parts.iter().fold(Aabb::EMPTY, |all, part| all.union(&part.aabb()));
        Self { aabb, parts: Some(parts.into_iter().map(Arc::new).collect()) }
    }

    pub fn aabb(&self) -> Aabb {
        self.aabb
    }

    pub fn is_exact(&self) -> bool {
        self.parts.is_some()
    }

    pub fn union(mut self, other: &Self) -> Self {
        self.aabb = self.aabb.union(&other.aabb);
        match (&mut self.parts, &other.parts) {
            (Some(parts), Some(more)) if parts.len() + more.len() <= MAX_PARTS => parts.extend_from_slice(more),
            _ => self.parts = None,
        }
        self
    }

    /// The extent of the image under `p ↦ linear · p + shift`.
    pub fn mapped(&self, linear: Matrix3<f64>, shift: Vec3) -> Self {
        if let Some(parts) = &self.parts {
            let moved = parts.iter().map(|part| HullPart {
                points: part.points.clone(),
                linear: linear * part.linear,
                shift: linear * part.shift + shift,
                disc: linear * part.disc,
                ball: linear * part.ball,
            });
            return Self::of_parts(moved.collect());
        }
        if self.aabb.is_empty() {
            return self.clone();
        }
        // Skipping zero factors keeps an infinite side from spoiling the other axes.
        let side = |pick: fn(f64, f64) -> f64| {
            Vec3::from_fn(|row, _| {
                let terms = (0..3).map(|axis| (linear[(row, axis)], axis)).filter(|(factor, _)| *factor != 0.0);
                terms.map(|(factor, axis)| pick(factor * self.aabb.min[axis], factor * self.aabb.max[axis])).sum()
            })
        };
        Self::within(Aabb { min: side(f64::min) + shift, max: side(f64::max) + shift })
    }
}
