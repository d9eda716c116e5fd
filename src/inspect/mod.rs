//! What is required at a point, and whether a reading meets it.
//!
//! A *zone* is what a component's own tolerance allows. Its *acceptable range* is the part of the
//! zone that the other components leave room for, given those that were measured.
//!
//! A `Survey` says what is required at a point. A `Gauge` turns a [`Measurement`] into fractions and
//! judges them, which gives a [`Probe`]. [`Findings`](findings::Findings) are the probes of a whole
//! inspection, with the verdict on them all.

mod bands;
pub(crate) mod check;
mod decision;
pub(crate) mod element;
pub(crate) mod feedstocks;
pub(crate) mod findings;
mod fit;
mod gauge;
mod judge;
mod least_squares;
mod nearest;
pub(crate) mod options;
mod overall;
pub(crate) mod plot;
mod probe;
mod ranges;
mod reading;
mod requirement;
mod sampling;
mod survey;
pub(crate) mod what_if;

pub(crate) use gauge::Gauge;
pub use judge::Verdict;
pub use options::{Certificate, DecisionRule, InspectOptions};
pub use probe::Probe;
pub(crate) use reading::{ElementReading, Measurement, Reading};

/// Limits are inclusive to within this.
const INCLUSIVE: f64 = 1e-9;
/// A measured sum that misses a limit by no more than this is taken to be at it.
const ROUNDING: f64 = 0.002 + INCLUSIVE;
/// An expanded uncertainty is this many standard ones.
const COVERAGE: f64 = 2.0;
