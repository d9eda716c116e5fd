//! What is required at a point, and whether a reading meets it.
//!
//! A *zone* is what a component's own tolerance allows. Its *acceptable range* is the part of the
//! zone that the other components leave room for, given those that were measured.

mod judge;
pub(crate) mod overall;
pub(crate) mod plot;
mod probe;
mod ranges;
mod reading;
mod requirement;

pub use judge::Verdict;
pub use probe::Probe;
pub(crate) use reading::Reading;

/// Limits are inclusive to within this.
const INCLUSIVE: f64 = 1e-9;
/// A measured sum that misses a limit by no more than this is taken to be at it.
const ROUNDING: f64 = 0.002 + INCLUSIVE;
