//! Halton's sequence (1960): points that fill the unit cube evenly, however many of them are taken.

use crate::field::{Aabb, Vec3};

/// Indices start at 1.
pub(super) fn point(index: usize) -> Vec3 {
    [2, 3, 5].map(|base| radical_inverse(index, base)).into()
}

pub(super) fn point_in(cell: &Aabb, index: usize) -> Vec3 {
    cell.min + cell.size().component_mul(&point(index))
}

/// The digits of a number mirrored about the point: `Σ dₖ bᵏ → Σ dₖ b⁻ᵏ⁻¹`.
fn radical_inverse(mut index: usize, base: usize) -> f64 {
    let mut value = 0.0;
    let mut weight = 1.0;
    while index > 0 {
        weight /= base as f64;
        value += weight * (index % base) as f64;
        index /= base;
    }
    value
}
