//! The arithmetic of decision rules (JCGM 106:2012, section 7).

use std::f64::consts::SQRT_2;

use super::INCLUSIVE;

/// No fraction can be below 0 or above 1, so a limit there needs no guard band and costs no probability.
pub(super) fn without_physical([low, high]: [f64; 2]) -> [f64; 2] {
    [if low <= INCLUSIVE { f64::NEG_INFINITY } else { low }, if high >= 1.0 - INCLUSIVE { f64::INFINITY } else { high }]
}

/// The probability that a normally distributed quantity lies between the limits:
/// `Φ((high − value) / u) − Φ((low − value) / u)`, where `Φ(z) = erfc(−z / √2) / 2`.
pub(super) fn probability(value: f64, uncertainty: f64, [low, high]: [f64; 2]) -> f64 {
    let below = |limit: f64| libm::erfc((value - limit) / (uncertainty * SQRT_2)) / 2.0;
    (below(high) - below(low)).max(0.0)
}

#[cfg(test)]
mod tests {
    use super::probability;

    #[test]
    fn the_worked_examples_of_jcgm_106_agree() {
        for (value, uncertainty, limits, expected) in [
            (-5.47, 0.05, [f64::NEG_INFINITY, -5.40], 0.91924),
            (509.7, 8.6, [490.0, f64::INFINITY], 0.98901),
            (13.6, 1.8, [12.5, 16.3], 0.66263),
        ] {
            assert!((probability(value, uncertainty, limits) - expected).abs() < 1e-5);
        }
    }
}
