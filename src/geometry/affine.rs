//! Maps that move, turn, stretch and mirror space.

use nalgebra::Matrix3;

use crate::field::{Graph, Node, Vec3};

/// `p ↦ linear · p + shift`, with its inverse.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct AffineMap {
    pub(super) linear: Matrix3<f64>,
    inverse: Matrix3<f64>,
    pub(super) shift: Vec3,
}

impl AffineMap {
    /// `None` if the map flattens space.
    pub fn new(linear: Matrix3<f64>, shift: Vec3) -> Option<Self> {
        let inverse = linear.try_inverse().filter(|inverse| inverse.iter().all(|entry| entry.is_finite()))?;
        Some(Self { linear, inverse, shift })
    }

    pub fn identity() -> Self {
        Self { linear: Matrix3::identity(), inverse: Matrix3::identity(), shift: Vec3::zeros() }
    }

    pub fn scaling(factor: f64) -> Option<Self> {
        Self::new(Matrix3::identity() * factor, Vec3::zeros())
    }

    /// This map, and after it the other.
    pub fn then(&self, other: &Self) -> Self {
        Self {
            linear: other.linear * self.linear,
            inverse: self.inverse * other.inverse,
            shift: other.apply(self.shift),
        }
    }

    pub fn apply(&self, point: Vec3) -> Vec3 {
        self.linear * point + self.shift
    }

    pub fn mirrors(&self) -> bool {
        self.linear.determinant() < 0.0
    }

    /// A function of position, carried along by the map.
    pub fn moved(&self, graph: &mut Graph, function: Node) -> Node {
        let source = self.source_point(graph);
        graph.substitute([function], source)[0]
    }

    /// The point that the map takes to (x, y, z).
    pub fn source_point(&self, graph: &mut Graph) -> [Node; 3] {
        let shifted = graph.position_from(self.shift);
        [0, 1, 2].map(|row| graph.dot(self.inverse.row(row).transpose(), shifted))
    }

    /// The least and the greatest factor by which lengths change, equal but for rounding made equal.
    pub fn stretches(&self) -> (f64, f64) {
        let squares = (self.linear.transpose() * self.linear).symmetric_eigenvalues();
        let (least, most) = (squares.min().sqrt(), squares.max().sqrt());
        match (most - least < 1e-12 * most, (most - 1.0).abs() < 1e-12) {
            (true, true) => (1.0, 1.0),
            (true, false) => (most, most),
            (false, _) => (least, most),
        }
    }
}
