//! Unions of very many *rods*: conic struts, 3MF beams and balls.

mod bins;
mod rod;
mod set;
#[cfg(test)]
mod tests;
mod values;

pub(crate) use rod::Rod;
pub(crate) use set::{MAX_RODS, check_overlap, mapped_union, union};
pub(crate) use values::{RodTree, RodValues};
