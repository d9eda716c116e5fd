//! How much it matters that places on the part are not as far apart as a file has them.

use crate::base::numbers::significant;
use crate::part::Part;

/// Shares of the length over which the places are spread. A stage is far better than the first, and so is a careful hand.
const NOTICEABLE: f64 = 0.005;
const WRONG: f64 = 0.02;
/// Over a short length, a miss of less than this share of the part's size may come from rounding, up to `ALWAYS_WRONG`.
const ROUNDED: f64 = 0.0025;
const ALWAYS_WRONG: f64 = 0.1;

#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(super) enum Misfit {
    Slight,
    /// It gets a warning.
    Noticeable,
    /// Nothing can be judged there.
    Wrong,
}

impl Misfit {
    /// `miss` is the greatest residual, and `span` the greatest distance between the places.
    pub fn of(miss: f64, span: f64, part: &Part) -> Self {
        let most = (ROUNDED * part.size()).clamp(WRONG * span, ALWAYS_WRONG * span);
        match miss {
            _ if miss <= NOTICEABLE * span => Self::Slight,
            _ if miss <= most => Self::Noticeable,
            _ => Self::Wrong,
        }
    }
}

pub(super) fn length_in_words(length: f64, digits: usize, part: &Part) -> String {
    let length = if length < 1e-9 * part.size() { 0.0 } else { length };
    format!("{} {}", significant(length, digits), part.unit.name())
}
