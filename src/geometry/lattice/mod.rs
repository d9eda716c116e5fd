//! Struts, the unit cells that they form, and the ways to repeat a cell (the small scale of the dual-scale model).

mod cell;
mod conic;
mod effective;
mod fold;
mod framework;
mod periodic;
#[cfg(test)]
pub(super) mod tests;

pub(crate) use cell::{Cell, CellStrut};
pub(crate) use conic::Conic;
pub(crate) use effective::Constants;
pub(crate) use framework::Framework;
pub(crate) use periodic::Tiling;

/// Up to eight values as SIMD lanes. Spare lanes repeat the first.
#[inline]
pub(super) fn lanes_of(values: &[f32]) -> wide::f32x8 {
    let padded = |_| std::array::from_fn(|lane| *values.get(lane).unwrap_or(&values[0]));
    <[f32; 8]>::try_from(values).unwrap_or_else(padded).into()
}
