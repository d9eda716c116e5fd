//! Makes a reading of each cell, with the standard error of its means: `s / √n`, for the scatter `s` of its `n` pixels.
//!
//! A few pixels do not show their own scatter, so they take the map's: the median of its cells' variances, each divided
//! by the median of `χ²ᵥ / ν`, which is near `(1 − 2 / 9ν)³` (Wilson and Hilferty, 1931).

use super::sums::Means;
use super::{Channels, Subject};
use crate::field::Vec3;
use crate::measure::{Cell, ElementReading, Measurement};
use crate::part::Part;

/// Fewer than these are few.
pub(crate) const FEW_PIXELS: u32 = 16;
/// A scatter of less than this share of the value is the rounding of `f32`.
const LEAST_SCATTER: f64 = 1e-6;

pub(in crate::measure) struct AveragedCell {
    pub cell: Cell,
    pub at: Vec3,
    pub line: u32,
    pub means: Means,
}

pub(in crate::measure) fn measurements(
    cells: Vec<AveragedCell>,
    channels: &Channels,
    part: &Part,
) -> impl Iterator<Item = Measurement> {
    let usual: Vec<f64> = (0..channels.subjects.len()).map(|channel| usual_variance(&cells, channel)).collect();
    cells.into_iter().map(move |AveragedCell { cell, at, line, means }| {
        let mut measurement = Measurement {
            // Adding zero turns a negative zero into one that prints plainly.
            at: at.add_scalar(0.0).into(),
            line,
            fractions: vec![None; part.void() + 1],
            errors: vec![None; part.void() + 1],
            basis: channels.basis,
            is_atomic: channels.is_atomic,
            has_gap: channels.has_gap,
            doubt: cell
                .is_mostly_masked()
                .then(|| "Most of this cell is masked: it may hold a pore or a crack.".into()),
            ..Measurement::default()
        };
        for ((subject, mean), usual) in channels.subjects.iter().zip(&means.channels).zip(&usual) {
            let scatter = if cell.pixels < FEW_PIXELS { usual } else { &mean.variance }.sqrt();
            let error = (scatter > LEAST_SCATTER * mean.value.abs()).then(|| scatter / f64::from(cell.pixels).sqrt());
            match *subject {
                Subject::Element(element) => {
                    measurement.elements.push(ElementReading { element, value: mean.value, error });
                }
                Subject::Component(component) => {
                    measurement.fractions[component] = Some(mean.value);
                    measurement.errors[component] = error;
                }
            }
        }
        Measurement { cell: Some(cell), ..measurement }
    })
}

fn usual_variance(cells: &[AveragedCell], channel: usize) -> f64 {
    let unbiased =
        |means: &Means| means.channels[channel].variance / (1.0 - 2.0 / (9.0 * f64::from(means.freedom))).powi(3);
    let mut variances: Vec<f64> = cells.iter().map(|it| &it.means).filter(|it| it.freedom > 0).map(unbiased).collect();
    variances.sort_by(f64::total_cmp);
    variances.get(variances.len().saturating_sub(1) / 2).copied().unwrap_or(0.0)
}
