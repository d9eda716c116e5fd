//! What is required at a point, and whether a reading meets it.
//!
//! A *zone* is what a component's own tolerance allows. Its *acceptable range* is the part of the
//! zone that the other components leave room for, given those that were measured.
//!
//! A `RequirementLookup` says what is required at a point. A `Gauge` turns a measurement into fractions and
//! judges them, which gives a [`Probe`]. An [`InspectionDocument`] holds
//! the readings and the settings of a whole inspection. Its `Results` are every reading judged, and its `Findings` are
//! what those come to, for all parts or for one.

mod bands;
mod bars;
mod cell_points;
mod coverage;
mod decision;
pub(crate) mod defects;
pub(crate) mod document;
mod extent;
pub(crate) mod findings;
mod gauge;
mod halton;
mod heading;
pub(crate) mod imaging;
mod judge;
mod lookup;
mod means;
mod misplacement;
mod nearest;
pub(crate) mod options;
mod pairs;
pub(crate) mod plot;
mod probe;
mod ranges;
pub(crate) mod report;
mod requirement;
pub(crate) mod results;
mod sampling;
mod spot;
pub(crate) mod summary;
mod values;

pub use document::InspectionDocument;
pub(crate) use gauge::Gauge;
pub use heading::ReportOptions;
pub use judge::Verdict;
pub use options::InspectOptions;
pub use probe::Probe;

use crate::measure::ROUNDING;
pub use crate::part::inspection::DecisionRule;

/// Limits are inclusive to within this.
pub(crate) const INCLUSIVE: f64 = 1e-9;
/// An expanded uncertainty is this many standard ones.
const COVERAGE: f64 = 2.0;
/// Noise explains a value or a sum that is beyond 0…1 by up to this many standard uncertainties. Fewer would fail some
/// point of a good part among thousands.
const NOISE: f64 = 5.0;
