//! How far the reading of an element may be from what the certificates predict, although the mixture is right.
//!
//! ```text
//! σ² = counting² + trace² + lot² + surface²
//! ```
//!
//! Counting errors alone would let a trace element with a tiny stated error outvote iron and nickel. All figures are
//! standard deviations in weight per cent. They are judgements, which the simulation in `tests/native/simulation`
//! puts to the test.

use super::element::Element;

/// Residual elements that a certificate leaves out, such as molybdenum in 304L, and errors of the background.
const TRACE: f64 = 0.2;
/// The share of a minor element's content by which a lot, or a calibration, is off.
const MINOR_SHARE: f64 = 0.05;
/// That error grows no further than this, which it reaches at 7 wt%…
const MOST_MINOR: f64 = 0.35;
/// …until it is only this share of the content, at 35 wt%.
const MAJOR_SHARE: f64 = 0.01;
/// Of carbon or oxygen on the surface: the root mean square of anything from 0 to 1.5 wt%.
const SURFACE: f64 = 0.87;
/// A counting error grows as the root of the content. This is the error at 1 wt% that is assumed where none is stated.
/// It makes 0.3 at 36 wt%, about that of XRF.
const COUNTING: f64 = 0.05;

/// Whether the element gathers on a polished surface, from the air or under the beam.
pub(super) fn is_on_surfaces(element: Element) -> bool {
    matches!(element.symbol(), "C" | "O")
}

/// The counting error at 1 wt% for elements that state none, given each `(content, error)` that is stated beside them.
pub(super) fn unit_counting_error(stated: impl Iterator<Item = (f64, f64)>) -> f64 {
    // The error of a trace is that of the background, and says nothing of how errors grow.
    stated
        .filter(|&(content, _)| content >= 1.0)
        .map(|(content, error)| error / content.sqrt())
        .fold(COUNTING, f64::max)
}

/// `σ` of an element that reads `content`, with this counting error.
pub(super) fn standard_error(element: Element, content: f64, counting: f64) -> f64 {
    let lot = (MINOR_SHARE * content).min(MOST_MINOR).max(MAJOR_SHARE * content.abs());
    let surface = if is_on_surfaces(element) { SURFACE } else { 0.0 };
    (counting.powi(2) + TRACE.powi(2) + lot.powi(2) + surface.powi(2)).sqrt()
}
