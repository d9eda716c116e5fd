//! One hexahedron: its numbering, and the trilinear map to it from the unit cube.
//!
//! The map is `x(ξ) = Σ Nᵢ(ξ) xᵢ`, where `Nᵢ` is the product over the axes of `ξ` or `1 − ξ`.

use nalgebra::Matrix3;

use crate::field::{Aabb, Vec3};

pub(crate) const CORNERS: [[u8; 3]; 8] =
    [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [1, 1, 1], [0, 1, 1]];
/// In Abaqus's order (bottom, top, front, right, back, left), each counter-clockwise from outside.
pub(crate) const FACES: [[usize; 4]; 6] =
    [[0, 3, 2, 1], [4, 5, 6, 7], [0, 1, 5, 4], [1, 2, 6, 5], [2, 3, 7, 6], [3, 0, 4, 7]];

const NEWTON_STEPS: usize = 30;
/// How far outside the unit cube still counts as on it.
const ON_FACE: f64 = 1e-9;

#[derive(Clone, Copy)]
pub(crate) struct Hexahedron(pub [Vec3; 8]);

impl Hexahedron {
    pub fn unit() -> Self {
        Self(CORNERS.map(|corner| corner.map(f64::from).into()))
    }

    /// How much each corner counts at a point of the unit cube.
    pub fn weights(local: Vec3) -> [f64; 8] {
        let share = |corner: [u8; 3], axis: usize| if corner[axis] == 1 { local[axis] } else { 1.0 - local[axis] };
        CORNERS.map(|corner| share(corner, 0) * share(corner, 1) * share(corner, 2))
    }

    pub fn blend(&self, weights: &[f64; 8]) -> Vec3 {
        self.0.iter().zip(weights).map(|(corner, weight)| corner * *weight).sum()
    }

    pub fn at(&self, local: Vec3) -> Vec3 {
        self.blend(&Self::weights(local))
    }

    pub fn centre(&self) -> Vec3 {
        self.0.iter().sum::<Vec3>() / 8.0
    }

    pub fn bounds(&self) -> Aabb {
        Aabb::around(self.0)
    }

    fn jacobian(&self, local: Vec3) -> Matrix3<f64> {
        let [a, b, c, d, e, f, g, h] = self.0;
        let mix = |edges: [Vec3; 4], s: f64, t: f64| edges[0].lerp(&edges[1], s).lerp(&edges[2].lerp(&edges[3], s), t);
        Matrix3::from_columns(&[
            mix([b - a, c - d, f - e, g - h], local.y, local.z),
            mix([d - a, c - b, h - e, g - f], local.x, local.z),
            mix([e - a, f - b, h - d, g - c], local.x, local.y),
        ])
    }

    /// The mean run of the edges along each of the element's own axes.
    pub fn size(&self) -> Vec3 {
        let jacobian = self.jacobian(Vec3::repeat(0.5));
        Vec3::from_fn(|axis, _| jacobian.column(axis).norm())
    }

    /// Whether some corner turns the right way, and whether some corner turns the wrong way.
    pub fn handedness(&self) -> (bool, bool) {
        let rounding = 1e-10 * self.size().product();
        let turns = Self::unit().0.map(|corner| self.jacobian(corner).determinant());
        (turns.iter().any(|&turn| turn > rounding), turns.iter().any(|&turn| turn < -rounding))
    }

    /// `∫ det J dξ`, exact by Gauss's rule of two points along each axis. Negative for an inverted element.
    pub fn volume(&self) -> f64 {
        let points = Self::unit().0.map(|corner| corner.map(|side| 0.5 + (side - 0.5) / 3_f64.sqrt()));
        points.iter().map(|&point| self.jacobian(point).determinant()).sum::<f64>() / 8.0
    }

    /// Where in the unit cube a point comes from, if it is in the element.
    ///
    /// By Newton's method from the middle: `ξ ← ξ − J⁻¹ (x(ξ) − point)`.
    pub fn local(&self, point: Vec3) -> Option<Vec3> {
        let relative = Self(self.0.map(|corner| corner - point));
        let mut local = Vec3::repeat(0.5);
        for _ in 0..NEWTON_STEPS {
            let step = relative.jacobian(local).try_inverse()? * relative.at(local);
            local = (local - step).map(|part| part.clamp(-1.0, 2.0));
            if step.amax() < 0.1 * ON_FACE {
                return (local.add_scalar(-0.5).amax() <= 0.5 + ON_FACE)
                    .then(|| local.map(|part| part.clamp(0.0, 1.0)));
            }
        }
        None
    }
}
