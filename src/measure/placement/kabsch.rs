//! The rigid motion that takes one set of points nearest to another (Kabsch, Acta Cryst. A32, 1976, and A34, 1978).
//!
//! With both sets centred, H = Σ p qᵀ = U S Vᵀ. Then R = V diag(1, 1, det V Uᵀ) Uᵀ and t = q̄ − R p̄ make
//! Σ |R p + t − q|² least.

use crate::field::Vec3;
use crate::geometry::Frame;

/// Jacobi's method converges quadratically, and three columns need about five.
const SWEEPS: usize = 12;

pub(super) fn mean(points: &[Vec3]) -> Vec3 {
    points.iter().sum::<Vec3>() / points.len() as f64
}

/// The frame that takes the point `from` to `to`, and the right-handed axes `own` to `placed`. The first two of each are given.
pub(super) fn motion(from: Vec3, own: [Vec3; 2], to: Vec3, placed: [Vec3; 2]) -> Frame {
    let [own, placed] = [own, placed].map(|[first, second]| Frame::new(Vec3::zeros(), first, first.cross(&second)));
    let turned = |vector: Vec3| placed.place(own.local(vector));
    Frame { origin: to - turned(from), axes: [Vec3::x(), Vec3::y(), Vec3::z()].map(turned) }
}

/// `None` if no one motion is best, as when either set lies in a line.
pub(super) fn fit(from: &[Vec3], to: &[Vec3]) -> Option<Frame> {
    let [from_mean, to_mean] = [from, to].map(mean);
    let column = |axis: usize| from.iter().zip(to).map(|(p, q)| (p - from_mean) * (q - to_mean)[axis]).sum::<Vec3>();
    let [(first_u, first_v), (second_u, second_v)] = greatest_singular_vectors([0, 1, 2].map(column));
    // The third pair follows from these two by the right-hand rule, which is what the determinant is for.
    let frame = motion(from_mean, [first_u, second_u].map(|u| u.normalize()), to_mean, [first_v, second_v]);
    (second_u.norm() > 1e-12 * first_u.norm() && frame.origin.sum().is_finite()).then_some(frame)
}

/// The two greatest (σ u, v) of the matrix with these columns, by one-sided Jacobi rotations (Hestenes, 1958).
///
/// nalgebra's SVD of a 3 × 3 matrix goes through HᵀH, which loses half the digits, and readings on a face must stay within
/// a billionth of the part's size of it.
fn greatest_singular_vectors(mut columns: [Vec3; 3]) -> [(Vec3, Vec3); 2] {
    let mut right = [Vec3::x(), Vec3::y(), Vec3::z()];
    for (i, j) in [(0, 1), (0, 2), (1, 2)].into_iter().cycle().take(3 * SWEEPS) {
        // This angle makes the two columns orthogonal, and leaves the longer one first.
        let excess = columns[i].norm_squared() - columns[j].norm_squared();
        let (sin, cos) = libm::sincos(libm::atan2(2.0 * columns[i].dot(&columns[j]), excess) / 2.0);
        for vectors in [&mut columns, &mut right] {
            (vectors[i], vectors[j]) = (vectors[i] * cos + vectors[j] * sin, vectors[j] * cos - vectors[i] * sin);
        }
    }
    [0, 1].map(|index| (columns[index], right[index]))
}

/// The factor on `from` that gives it the spread of `to`: √(Σ |q − q̄|² / Σ |p − p̄|²) (Horn, JOSA A 4, 1987, section 2E).
/// Unlike the least-squares factor, it does not shrink when points are paired wrongly.
pub(super) fn scale(from: &[Vec3], to: &[Vec3]) -> f64 {
    let [from, to] = [from, to].map(|points| {
        let centre = mean(points);
        points.iter().map(|point| (point - centre).norm_squared()).sum::<f64>()
    });
    (to / from).sqrt()
}

pub(super) fn residuals(frame: &Frame, from: &[Vec3], to: &[Vec3]) -> Vec<f64> {
    from.iter().zip(to).map(|(&p, q)| (frame.place(p) - q).norm()).collect()
}
