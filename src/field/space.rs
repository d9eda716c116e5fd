//! Points and axis-aligned boxes.

use super::Interval;

pub(crate) type Vec3 = nalgebra::Vector3<f64>;

/// A closed axis-aligned box. Its sides may be infinite.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Aabb {
    pub min: Vec3,
    pub max: Vec3,
}

impl Aabb {
    pub const EMPTY: Self = Self::cube(f64::NEG_INFINITY);
    pub const EVERYWHERE: Self = Self::cube(f64::INFINITY);

    /// The cube that reaches `reach` from the origin along each axis.
    pub const fn cube(reach: f64) -> Self {
        Self { min: Vec3::new(-reach, -reach, -reach), max: Vec3::new(reach, reach, reach) }
    }

    pub fn around(points: impl IntoIterator<Item = Vec3>) -> Self {
        points.into_iter().fold(Self::EMPTY, |all, point| all.union(&Self { min: point, max: point }))
    }

    pub fn is_empty(&self) -> bool {
        (0..3).any(|axis| self.min[axis] > self.max[axis])
    }

    pub fn is_finite(&self) -> bool {
        self.min.iter().chain(&self.max).all(|side| side.is_finite())
    }

    pub fn union(&self, other: &Self) -> Self {
        Self { min: self.min.inf(&other.min), max: self.max.sup(&other.max) }
    }

    pub fn intersection(&self, other: &Self) -> Self {
        let common = Self { min: self.min.sup(&other.min), max: self.max.inf(&other.max) };
        if common.is_empty() { Self::EMPTY } else { common }
    }

    pub fn grown(&self, margin: f64) -> Self {
        Self { min: self.min.add_scalar(-margin), max: self.max.add_scalar(margin) }
    }

    pub fn size(&self) -> Vec3 {
        self.max - self.min
    }

    pub fn centre(&self) -> Vec3 {
        self.min * 0.5 + self.max * 0.5
    }

    /// The largest distance of a side from zero, which sets how coarse rounding is.
    pub fn magnitude(&self) -> f64 {
        self.min.amax().max(self.max.amax())
    }

    pub fn corners(&self) -> [Vec3; 8] {
        std::array::from_fn(|corner| {
            Vec3::from_fn(|axis, _| if corner >> axis & 1 == 0 { self.min[axis] } else { self.max[axis] })
        })
    }

    pub fn halves(&self, axis: usize) -> [Self; 2] {
        let (mut low, mut high) = (*self, *self);
        low.max[axis] = self.centre()[axis];
        high.min[axis] = low.max[axis];
        [low, high]
    }

    pub fn along(&self, axis: usize) -> Interval {
        Interval::new(self.min[axis], self.max[axis])
    }

    pub fn to_arrays(self) -> [[f64; 3]; 2] {
        [self.min.into(), self.max.into()]
    }
}
