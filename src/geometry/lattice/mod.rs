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
pub(crate) use effective::ElasticConstants;
pub(crate) use framework::Framework;
pub(crate) use periodic::Tiling;
