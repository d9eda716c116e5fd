//! The signed distance to a closed polygon, for extrusions and revolutions.

use nalgebra::Vector2;

use crate::field::{Leaf, Vec3};

pub(crate) type Vec2 = Vector2<f64>;

/// A leaf of the first two coordinates. Inside is decided by the even-odd rule.
pub(super) struct Outline {
    edges: Vec<[Vec2; 2]>,
    is_revolved: bool,
}

impl Outline {
    pub fn flat(corners: &[Vec2]) -> Self {
        Self { edges: edges(corners).collect(), is_revolved: false }
    }

    /// An edge on the axis sweeps no surface, so it does not count.
    pub fn revolved(corners: &[Vec2]) -> Self {
        Self { edges: edges(corners).filter(|[a, b]| a.x != 0.0 || b.x != 0.0).collect(), is_revolved: true }
    }
}

fn edges(corners: &[Vec2]) -> impl Iterator<Item = [Vec2; 2]> {
    corners.iter().zip(corners.iter().cycle().skip(1)).filter(|(a, b)| a != b).map(|(&a, &b)| [a, b])
}

impl Leaf for Outline {
    fn at(&self, point: Vec3) -> f64 {
        let point = Vec2::new(if self.is_revolved { point.x.abs() } else { point.x }, point.y);
        let (mut nearest, mut inside) = (f64::INFINITY, false);
        for [a, b] in &self.edges {
            let (edge, relative) = (b - a, point - a);
            let along = (relative.dot(&edge) / edge.norm_squared()).clamp(0.0, 1.0);
            nearest = nearest.min((relative - edge * along).norm_squared());
            inside ^= (a.y > point.y) != (b.y > point.y) && relative.x < edge.x * relative.y / edge.y;
        }
        if inside { -nearest.sqrt() } else { nearest.sqrt() }
    }

    fn step(&self) -> f64 {
        1e-4 * self.edges.iter().map(|[a, b]| (b - a).norm()).fold(0.0, f64::max)
    }
}
