//! A pixel's total, as a share of what the mixture in it holds of the same elements.
//!
//! The mixture is not known pixel by pixel, and the nominal one would mask a defect as if it were a pore. But mixing is
//! linear, so weights `w` with `w·cₘ = 1` for the contents `cₘ` of every material give any mixture a total of 1. Those
//! nearest to a plain sum, `w₀ = 1/100`, follow by ridge regression (Hoerl and Kennard, 1970):
//!
//! ```text
//! w = w₀ + Cᵀ (C Cᵀ + λ I)⁻¹ (1 − C w₀)
//! ```
//!
//! With too few elements no weights serve all materials, so they are scaled until none has a total under 1.

use nalgebra::{DMatrix, DVector};

use super::{Averaging, Channels, Subject};
use crate::measure::variance::is_on_surfaces;
use crate::part::Part;

/// `λ`, in (wt%)².
const RIDGE: f64 = 1.0;
/// If 1 wt% of noise on each element moves a total by more than this, the mask would take sound pixels and bias the
/// rest. Its limit is then kept so many times that noise under 1.
const MOST_NOISE: f64 = 0.08;
const CLEAR_OF_NOISE: f64 = 4.0;
/// Where totals mask nothing, a pixel reads as solid from this one up.
const LEAST_SOLID: f64 = 0.5;
/// Where there is no total, it does so if its channels sum to this share of the whole, which noise about 0 does not.
const LEAST_OVER_NOISE: f64 = 0.05;
/// Carbon or oxygen of which no material holds this many per cent is resin, or a film.
const LEAST_OVER_FILM: f64 = 1.0;

pub(in crate::measure) struct Totals {
    /// One for each channel.
    pub weights: Vec<f64>,
    /// In per cent. `None` if no pixel is masked for its total.
    pub min_total: Option<f64>,
    /// A pixel in the part is masked under this total…
    pub least_kept: f64,
    /// …and one outside reads as solid from this one up.
    pub least_solid: f64,
    /// Why totals mask nothing, although they were meant to.
    pub note: Option<String>,
}

impl Totals {
    pub fn of(channels: &Channels, part: &Part, averaging: &Averaging) -> Self {
        let is_used = |&material: &usize| part.regions.iter().any(|region| region.mentions(material));
        let materials: Vec<usize> = (0..part.void()).filter(is_used).collect();
        let has = |component: usize| channels.subjects.contains(&Subject::Component(component));
        let has_elements = channels.subjects.iter().any(|it| matches!(it, Subject::Element(_)));
        let of_materials = || {
            let weight = |subject: &Subject| f64::from(*subject != Subject::Component(part.void()));
            materials.iter().all(|&it| has(it)).then(|| channels.subjects.iter().map(weight).collect())
        };
        let weights = if has_elements { of_elements(channels, &materials, part, averaging) } else { of_materials() };
        // What materials leave is void. Where that is measured or limited, it is to be judged and not masked.
        let limits_void = part.names_void() || part.regions.iter().any(|region| region.max_void.is_some());
        let is_wanted = averaging.min_total > 0.0 && !has(part.void()) && (has_elements || !limits_void);
        let noise = weights.iter().flatten().filter(|_| has_elements).fold(0.0, |sum: f64, it| sum.hypot(*it));
        let surely_low = if noise > MOST_NOISE { (100.0 * (1.0 - CLEAR_OF_NOISE * noise)).floor() } else { 100.0 };
        let weights = weights.filter(|_| surely_low > 0.0);
        let min_total = (is_wanted && weights.is_some()).then_some(averaging.min_total.min(surely_low));
        let least = min_total.map(|it| it / 100.0);
        let note = (is_wanted && has_elements && min_total != Some(averaging.min_total)).then(|| match min_total {
            Some(total) => {
                format!("These elements give a pixel's total only roughly, so it is masked under {total} %.")
            }
            None => "These elements are too few to give a pixel's total, so none is masked for it.".to_owned(),
        });
        let least_over_noise = LEAST_OVER_NOISE * if has_elements { 100.0 } else { 1.0 };
        Self {
            min_total,
            least_kept: least.unwrap_or(f64::NEG_INFINITY),
            least_solid: if weights.is_some() { least.unwrap_or(LEAST_SOLID) } else { least_over_noise },
            weights: weights.unwrap_or_else(|| vec![1.0; channels.subjects.len()]),
            note,
        }
    }
}

fn of_elements(channels: &Channels, materials: &[usize], part: &Part, averaging: &Averaging) -> Option<Vec<f64>> {
    let contents_of = |&material: &usize| {
        let certificate = averaging.certificates.of(&part.materials[material]);
        let per_weight = |weight: f64| if channels.is_atomic { 1.0 / weight } else { 1.0 };
        let amounts = || certificate.contents().map(|(it, content)| (it, content * per_weight(it.atomic_weight())));
        let all: f64 = amounts().map(|(_, amount)| amount).sum();
        let scale = if channels.is_atomic { 100.0 / all } else { 1.0 };
        let content = |subject: &Subject| {
            amounts().find(|&(element, _)| Subject::Element(element) == *subject).map_or(0.0, |it| it.1 * scale)
        };
        (all > 0.0).then(|| channels.subjects.iter().map(content).collect::<Vec<f64>>())
    };
    let rows: Vec<Vec<f64>> = materials.iter().filter_map(contents_of).collect();
    // An element that no material lists counts in full, so that an inclusion is judged and not masked.
    let counts = |channel: usize| match channels.subjects[channel] {
        Subject::Element(element) => !is_on_surfaces(element) || rows.iter().any(|row| row[channel] >= LEAST_OVER_FILM),
        Subject::Component(_) => false,
    };
    let count = channels.subjects.len();
    let contents = DMatrix::from_fn(rows.len(), count, |row, channel| rows[row][channel] * f64::from(counts(channel)));
    let plain = DVector::from_fn(count, |channel, _| f64::from(counts(channel)) / 100.0);
    let normal = &contents * contents.transpose() + DMatrix::identity(rows.len(), rows.len()) * RIDGE;
    let misses = (&contents * &plain).map(|total| 1.0 - total);
    let weights = &plain + contents.transpose() * normal.cholesky()?.solve(&misses);
    let least = (&contents * &weights).iter().copied().reduce(f64::min).filter(|&least| least > 0.0)?;
    Some(weights.iter().map(|weight| weight / least).collect())
}
