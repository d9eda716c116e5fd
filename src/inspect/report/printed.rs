//! Numbers in per cent, rounded so that none seems to be on the other side of its limit.

use crate::inspect::INCLUSIVE;
use crate::inspect::judge::MOST_USED;

/// Enough to show a value that is beyond its limit by [`INCLUSIVE`].
const MOST_DECIMALS: usize = 9;

/// Without the sign %.
pub(crate) fn per_cent(fraction: f64, decimals: usize) -> String {
    let text = format!("{:.decimals$}", 100.0 * fraction);
    match text.strip_prefix('-') {
        Some(zero) if zero.bytes().all(|byte| matches!(byte, b'0' | b'.')) => zero.to_owned(),
        _ => text,
    }
}

/// The fraction that a reader takes the printed number for.
fn as_printed(fraction: f64, decimals: usize) -> f64 {
    per_cent(fraction, decimals).parse().map_or(fraction, |number: f64| number / 100.0)
}

pub(super) fn is_within(value: f64, [low, high]: [f64; 2]) -> bool {
    value >= low - INCLUSIVE && value <= high + INCLUSIVE
}

/// The fewest decimals, from `least`, with which the value is on its true side of the limits: of those printed beside
/// it, and of the exact ones, which the reader may have from the drawing.
pub(super) fn decimals(value: f64, limits: [f64; 2], least: usize) -> usize {
    let is_inside = is_within(value, limits);
    let is_true = |&decimals: &usize| {
        let shown = as_printed(value, decimals);
        let [low, high] = limits.map(|limit| as_printed(limit, decimals));
        (low..=high).contains(&shown) == is_inside && is_within(shown, limits) == is_inside
    };
    (least..MOST_DECIMALS).find(is_true).unwrap_or(MOST_DECIMALS)
}

/// The share of a tolerance that is used, whose limit is 100. Limits are inclusive, so the share of a value that
/// `conforms` may be a hair above 1.
pub(crate) fn used(share: f64, conforms: bool, least_decimals: usize) -> String {
    let share = if conforms { share.min(1.0) } else { share };
    if share >= MOST_USED {
        return format!(">{:.0}", 100.0 * MOST_USED);
    }
    per_cent(share, decimals(share, [0.0, 1.0], least_decimals))
}

/// Rounded down, so that it never seems to reach a threshold that it misses, and never printed as certain.
pub(crate) fn probability(probability: f64) -> String {
    match ((probability + INCLUSIVE) * 1000.0).floor() {
        ..1.0 => "<0.1".to_owned(),
        1000.0.. => ">99.9".to_owned(),
        per_mille => format!("{:.1}", per_mille / 10.0),
    }
}
