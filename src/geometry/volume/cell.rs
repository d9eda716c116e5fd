//! One finite element, and the isoparametric map to it from its reference shape.
//!
//! A quantity is `f(ξ) = Σ Nᵢ(ξ) fᵢ + Σ Bₑ(ξ) dₑ`. `Nᵢ` are the linear shape functions of the corners. `dₑ` is how far
//! the node in the middle of edge `e` departs from the mean of the edge's ends, and `Bₑ` is that node's serendipity
//! function (Zienkiewicz and Taylor, *The Finite Element Method*, chapter 6; for pyramids, Bedrosian, 1992).

use nalgebra::Matrix3;

use crate::field::{Interval, Vec3};
use crate::geometry::hex::Hexahedron;

/// Steps with a fixed `J`, which cost little and are enough unless the cell is distorted…
const CHORD_STEPS: usize = 3;
/// …as it is if one of them is longer than this.
const LONGEST_CHORD_STEP: f64 = 0.1;
const NEWTON_STEPS: usize = 16;
/// Newton's method converges quadratically, so the step after one this short would be lost in rounding.
const SETTLED: f64 = 1e-6;
const ROUNDING: f64 = 1e-12;
const MARGIN: f64 = 1e-6;
/// The most that the functions of a cell's edges sum to, which is at the centre of a hexahedron.
const MOST_EDGE_WEIGHT: f64 = 3.0;

/// Every kind has the eight corners of a hexahedron, some of which coincide.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum CellKind {
    Tetrahedron,
    Pyramid,
    Wedge,
    Hexahedron,
}

impl CellKind {
    /// For each of the eight corners, its place among the nodes that Abaqus and VTK list.
    pub fn corners(self) -> [usize; 8] {
        match self {
            Self::Tetrahedron => [0, 1, 2, 2, 3, 3, 3, 3],
            Self::Pyramid => [0, 1, 2, 3, 4, 4, 4, 4],
            Self::Wedge => [0, 1, 2, 2, 3, 4, 5, 5],
            Self::Hexahedron => [0, 1, 2, 3, 4, 5, 6, 7],
        }
    }

    pub fn corner_count(self) -> usize {
        self.corners()[7] + 1
    }

    /// The corners at the ends of each edge, in the order in which Abaqus and VTK list the nodes in their middles.
    #[rustfmt::skip]
    pub fn edges(self) -> &'static [[usize; 2]] {
        match self {
            Self::Tetrahedron => &[[0, 1], [1, 2], [2, 0], [0, 4], [1, 4], [2, 4]],
            Self::Pyramid => &[[0, 1], [1, 2], [2, 3], [3, 0], [0, 4], [1, 4], [2, 4], [3, 4]],
            Self::Wedge => &[[0, 1], [1, 2], [2, 0], [4, 5], [5, 6], [6, 4], [0, 4], [1, 5], [2, 6]],
            Self::Hexahedron => &[
                [0, 1], [1, 2], [2, 3], [3, 0], [4, 5], [5, 6], [6, 7], [7, 4], [0, 4], [1, 5], [2, 6], [3, 7],
            ],
        }
    }

    /// `Nᵢ`. Of corners that coincide, the first takes all the weight.
    fn corner_weights(self, local: Vec3) -> [f64; 8] {
        let [u, v, w]: [f64; 3] = local.into();
        let low = 1.0 - w;
        let first = 1.0 - u - v;
        match self {
            Self::Tetrahedron => [first - w, u, v, 0.0, w, 0.0, 0.0, 0.0],
            Self::Wedge => [first * low, u * low, v * low, 0.0, first * w, u * w, v * w, 0.0],
            Self::Pyramid => {
                let [a, b, c, d, ..] = Hexahedron::weights(local);
                [a, b, c, d, w, 0.0, 0.0, 0.0]
            }
            Self::Hexahedron => Hexahedron::weights(local),
        }
    }

    /// `Bₑ`, which is `4 Nₐ N_b` for the edge from `a` to `b`, without the factors that both of those have.
    fn edge_weight(self, [a, b]: [usize; 2], weights: &[f64; 8], local: Vec3) -> f64 {
        let product = 4.0 * weights[a] * weights[b];
        let both = weights[a] + weights[b];
        let quotient = |divisor: f64| if divisor == 0.0 { 0.0 } else { product / divisor };
        match self {
            Self::Tetrahedron => product,
            Self::Pyramid if b == 4 => product,
            Self::Pyramid => quotient(both) * (1.0 - local.z),
            Self::Wedge if b < 4 => quotient(1.0 - local.z),
            Self::Wedge if a >= 4 => quotient(local.z),
            Self::Wedge | Self::Hexahedron => quotient(both),
        }
    }

    /// A point of the reference shape near this one, and the same if it is in that shape.
    fn clamped(self, local: Vec3) -> Vec3 {
        let mut local = local.map(|part| part.clamp(0.0, 1.0));
        match self {
            Self::Tetrahedron => local /= local.sum().max(1.0),
            Self::Wedge => {
                let excess = (local.x + local.y).max(1.0);
                local.x /= excess;
                local.y /= excess;
            }
            Self::Pyramid | Self::Hexahedron => {}
        }
        local
    }
}

/// One quantity in one cell.
pub(super) struct CellValues<T> {
    pub kind: CellKind,
    pub corners: [T; 8],
    /// `dₑ` for each edge, unless the cell is linear.
    pub departures: Option<[T; 12]>,
}

impl<T: Copy + std::ops::Mul<f64, Output = T> + std::ops::Add<Output = T>> CellValues<T> {
    pub fn at(&self, local: Vec3) -> T {
        let weights = self.kind.corner_weights(local);
        let linear =
            (1..8).fold(self.corners[0] * weights[0], |sum, corner| sum + self.corners[corner] * weights[corner]);
        let edges = self.departures.iter().flatten().zip(self.kind.edges());
        edges.fold(linear, |sum, (&departure, &edge)| sum + departure * self.kind.edge_weight(edge, &weights, local))
    }

    /// Holds every value in the cell of one number of the quantity.
    pub fn range(&self, number: impl Fn(T) -> f64) -> Interval {
        let corners = Interval::spanning(self.corners.map(&number));
        let departures = Interval::spanning(self.departures.iter().flatten().map(|&it| number(it)).chain([0.0]));
        Interval {
            lo: corners.lo + MOST_EDGE_WEIGHT * departures.lo,
            hi: corners.hi + MOST_EDGE_WEIGHT * departures.hi,
            maybe_undefined: corners.maybe_undefined || departures.maybe_undefined,
        }
    }
}

/// The map from a cell's reference shape, ready to be inverted.
pub(super) struct CellMap {
    /// From the first corner, which keeps them accurate far from the origin.
    positions: CellValues<Vec3>,
    first_corner: Vec3,
    /// Of the matrix of the three edges at that corner, which is the whole map's `J` if the cell is not distorted.
    inverse: Option<Matrix3<f64>>,
}

impl CellMap {
    pub fn new(mut positions: CellValues<Vec3>) -> Self {
        let first_corner = positions.corners[0];
        positions.corners = positions.corners.map(|corner| corner - first_corner);
        let inverse = Matrix3::from_columns(&[1, 3, 4].map(|corner| positions.corners[corner])).try_inverse();
        Self { positions, first_corner, inverse }
    }

    /// Where in the reference shape a point comes from, and how far the image of that is from the point. That gap is
    /// rounding if the point is in the cell.
    pub fn local(&self, point: Vec3) -> (Vec3, f64) {
        let point = point - self.first_corner;
        let mut start = Vec3::repeat(0.3);
        if let Some(inverse) = &self.inverse {
            let mut local = inverse * point;
            for _ in 0..CHORD_STEPS {
                let step = inverse * (self.positions.at(local) - point);
                if step.amax() < ROUNDING {
                    return self.with_gap(local, point);
                }
                if step.amax() > LONGEST_CHORD_STEP || !step.sum().is_finite() {
                    break;
                }
                local -= step;
                start = local;
            }
        }
        self.with_gap(self.by_newton(start, point), point)
    }

    /// `ξ ← ξ − J⁻¹ (x(ξ) − point)`. The map is at most quadratic along each axis, so central differences give `J` exactly.
    fn by_newton(&self, mut local: Vec3, point: Vec3) -> Vec3 {
        for _ in 0..NEWTON_STEPS {
            let slope = |axis: usize| {
                let step = Vec3::ith(axis, 1.0 / 64.0);
                (self.positions.at(local + step) - self.positions.at(local - step)) * 32.0
            };
            let Some(inverse) = Matrix3::from_columns(&[0, 1, 2].map(slope)).try_inverse() else { break };
            let step = inverse * (self.positions.at(local) - point);
            if !step.sum().is_finite() {
                break;
            }
            let next = (local - step).map(|part| part.clamp(-0.5, 1.5));
            let moved = (next - local).amax();
            local = next;
            if moved < SETTLED {
                break;
            }
        }
        local
    }

    fn with_gap(&self, local: Vec3, point: Vec3) -> (Vec3, f64) {
        let local = self.positions.kind.clamped(local);
        (local, (self.positions.at(local) - point).norm())
    }

    /// Whether a point of the reference shape is off its faces, so that no other cell has its image.
    pub fn is_within(&self, local: Vec3) -> bool {
        let slanted = match self.positions.kind {
            CellKind::Tetrahedron => local.sum(),
            CellKind::Wedge => local.x + local.y,
            CellKind::Pyramid | CellKind::Hexahedron => 0.0,
        };
        local.min() > MARGIN && local.max().max(slanted) < 1.0 - MARGIN
    }
}
