//! One triangle: its nearest point, and whether it meets a box.

use crate::field::{Aabb, Vec3};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Triangle(pub [Vec3; 3]);

impl Triangle {
    pub fn bounds(&self) -> Aabb {
        let [a, b, c] = &self.0;
        Aabb { min: a.inf(b).inf(c), max: a.sup(b).sup(c) }
    }

    /// Outwards, and twice as long as the area.
    pub fn normal(&self) -> Vec3 {
        let [a, b, c] = &self.0;
        (b - a).cross(&(c - a))
    }

    pub fn area(&self) -> f64 {
        self.normal().norm() / 2.0
    }

    pub fn centre(&self) -> Vec3 {
        self.0.iter().sum::<Vec3>() / 3.0
    }

    /// The signed volume of the tetrahedron that it makes with a point.
    pub fn volume_from(&self, apex: Vec3) -> f64 {
        self.normal().dot(&(self.0[0] - apex)) / 6.0
    }

    /// The way from the triangle's nearest point to `point`.
    #[inline]
    pub fn offset_to(&self, point: Vec3) -> Vec3 {
        let [a, b, c] = &self.0;
        let edges = [(point - a, b - a), (point - b, c - b), (point - c, a - c)];
        let normal = self.normal();
        let mut nearest = Vec3::zeros();
        let mut least = f64::INFINITY;
        for (relative, edge) in &edges {
            // A sliver with no area has no inner side, so all of its edges are tried.
            if edge.cross(relative).dot(&normal) <= 0.0 {
                let along = (relative.dot(edge) / edge.norm_squared().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
                let offset = relative - edge * along;
                if offset.norm_squared() < least {
                    (nearest, least) = (offset, offset.norm_squared());
                }
            }
        }
        if least.is_finite() { nearest } else { normal * (edges[0].0.dot(&normal) / normal.norm_squared()) }
    }

    /// By separating axes (Akenine-Möller, 2001). Rounding may err either way, so callers pad the box.
    pub fn meets(&self, aabb: &Aabb) -> bool {
        let aabb = aabb.intersection(&self.bounds());
        if aabb.is_empty() {
            return false;
        }
        let centre = aabb.centre();
        let half = aabb.size() / 2.0;
        let corners = self.0.map(|corner| corner - centre);
        let rounding = 1e-14 * (corners[0].amax() + corners[1].amax() + corners[2].amax() + centre.amax());
        let separates = |axis: Vec3| {
            let [a, b, c] = corners.map(|corner| corner.dot(&axis));
            let reach = half.add_scalar(rounding).dot(&axis.abs());
            a.min(b).min(c) > reach || a.max(b).max(c) < -reach
        };
        let across = |pair: usize| (corners[(pair + 1) % 3] - corners[pair % 3]).cross(&Vec3::ith(pair / 3, 1.0));
        !separates(self.normal()) && !(0..9).any(|pair| separates(across(pair)))
    }
}
