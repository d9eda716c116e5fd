//! Ways in which a composition varies, and the properties that follow from it.
//!
//! A *mixture* is a fraction for each of some components. A *density* is a number from 0 to 1 that
//! says how strongly a face or a blob acts at a point.

pub(crate) mod blends;
pub(crate) mod curves;
pub(crate) mod features;
pub(crate) mod mixing;
mod mixture;
pub(crate) mod texture;

pub(crate) use mixture::{Mixture, Weight};
