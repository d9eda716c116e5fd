//! From readings of elements to fractions of materials. Mixing is linear in weight.

use serde::Serialize;

use super::element::Element;
use super::least_squares::LeastSquares;
use super::{Certificate, Certificates, ElementReading};
use crate::base::error::{Error, Result, Setting};
use crate::base::numbers::{listed, per_cent};
use crate::part::{Basis, Part};

/// Materials whose mixtures differ by less than this, in weight per cent, cannot be told apart.
const LEAST_CONTRAST: f64 = 0.05;
/// The scatter, in weight per cent, that is assumed at least where no errors are stated.
const LEAST_SCATTER: f64 = 0.05;
/// A fit whose fractions are less certain than this says nothing.
const MOST_UNCERTAINTY: f64 = 0.1;

#[derive(Clone, Copy, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct FitQuality {
    /// The root mean square of what the elements miss the fit by, in weight per cent.
    pub residual: f64,
    /// The fitted elements' total, over the mixture's total of the same elements.
    pub total: f64,
    /// The greatest standard uncertainty of a fraction, from the stated errors and the scatter.
    pub uncertainty: f64,
}

/// Past these a fit is doubtful.
#[derive(Clone, Copy)]
pub(crate) struct FitLimits {
    /// Of one element, in weight per cent.
    pub max_misfit: f64,
    /// In per cent of the mixture's total.
    pub max_total_error: f64,
    /// Of an element that no material lists, in weight per cent.
    pub max_unlisted: f64,
}

pub(crate) struct Fit {
    /// Of the solid, in the model's basis, by component number.
    pub fractions: Vec<Option<f64>>,
    pub quality: FitQuality,
    pub has_stated_errors: bool,
    pub doubt: Option<String>,
}

/// The materials that have a composition.
pub(crate) struct Alloys<'a> {
    part: &'a Part,
    limits: FitLimits,
    materials: Vec<usize>,
    /// For each element, its weight per cent in each material; `None` if no material lists it.
    contents: Vec<Option<Vec<f64>>>,
    /// Turns a material's weight into the model's basis.
    per_weight: Vec<f64>,
    /// Moles in a gram of each material.
    moles: Vec<f64>,
}

impl<'a> Alloys<'a> {
    /// Every material of a region that `is_in_scope` must have a composition.
    pub fn new(
        part: &'a Part,
        certificates: Certificates,
        limits: FitLimits,
        is_in_scope: impl Fn(&str) -> bool,
    ) -> Result<Self> {
        let mut known: Vec<(usize, Certificate)> = Vec::new();
        for (index, material) in part.materials.iter().enumerate() {
            let (name, certificate) = (&material.name, certificates.of(material));
            let mut holders = part.regions.iter().filter(|region| is_in_scope(&region.name));
            if certificate.elements.values().any(|&content| content > 0.0) {
                known.push((index, certificate));
            } else if holders.any(|region| region.mentions(index)) {
                return Err(Error::new(format!(
                    "the readings are of elements, but material {name} has no `elements`: give it a certificate"
                ))
                .settled_by(&[Setting::Certificates], &format!("--certificate {name}=Fe:70,Cr:19,…")));
            }
        }
        let mut contents = vec![None; Element::COUNT];
        let (mut per_weight, mut moles) = (Vec::new(), Vec::new());
        for (column, (material, certificate)) in known.iter().enumerate() {
            let (mut listed_moles, mut listed_weight) = (0.0, 0.0);
            for (element, content) in certificate.contents() {
                contents[element.index()].get_or_insert_with(|| vec![0.0; known.len()])[column] = content;
                listed_moles += content / element.atomic_weight();
                listed_weight += content;
            }
            moles.push(listed_moles / listed_weight);
            let is_converted = part.basis == Basis::Volume && known.len() > 1;
            per_weight.push(if is_converted {
                1.0 / certificates.density_of(&part.materials[*material])?
            } else {
                1.0
            });
        }
        let materials = known.iter().map(|(material, _)| *material).collect();
        Ok(Self { part, limits, materials, contents, per_weight, moles })
    }

    /// The error names the materials that these elements cannot tell apart.
    pub fn fit(&self, readings: &[ElementReading], is_atomic: bool) -> Result<Fit> {
        let count = self.materials.len();
        let mass = |reading: &ElementReading| if is_atomic { reading.element.atomic_weight() } else { 1.0 };
        let content = |reading: &ElementReading| self.contents[reading.element.index()].as_deref();
        let fitted: Vec<(&ElementReading, &[f64])> =
            readings.iter().filter_map(|it| Some((it, content(it)?))).collect();
        let stated = |reading: &ElementReading| reading.error.filter(|&error| error > 0.0).map(|it| it * mass(reading));
        let worst_error = fitted.iter().filter_map(|(reading, _)| stated(reading)).reduce(f64::max);
        let error = |reading: &ElementReading| stated(reading).or(worst_error).unwrap_or(1.0);
        let problem = |is_weighted: bool, sum: Option<Vec<f64>>| {
            let rows =
                fitted.iter().map(|&(it, row)| (row, it.value * mass(it), if is_weighted { error(it) } else { 1.0 }));
            LeastSquares::new(count, rows, sum)
        };
        let confused = |sum: &Option<Vec<f64>>| -> Vec<usize> {
            let covariance = problem(false, sum.clone()).covariance();
            let is_known =
                |i: &usize| covariance.as_ref().is_some_and(|it| it[(*i, *i)].abs() < LEAST_CONTRAST.powi(-2));
            (0..count).filter(|i| fitted.is_empty() || !is_known(i)).collect()
        };

        // Atomic per cent is often normalised over the listed elements, which spoils all but their ratios.
        let is_normalised = (readings.iter().map(|reading| reading.value).sum::<f64>() - 100.0).abs() <= 1.0;
        let sum = match is_atomic {
            true if confused(&None).is_empty() => None,
            true => Some(self.moles.clone()),
            false => Some(vec![1.0; count]),
        };
        let (confused, is_by_ratios) = (confused(&sum), sum.is_none());
        let problem = problem(true, sum);
        let (true, Some(amounts), Some(covariance)) = (confused.is_empty(), problem.solve(), problem.covariance())
        else {
            return Err(self.indistinct(&confused, readings));
        };

        // Dividing by the sum of the amounts gives weight per cent, whatever the readings were in.
        let scale = amounts.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        let expected = |row: &[f64]| row.iter().zip(&amounts).map(|(content, amount)| content * amount).sum::<f64>();
        let miss = |&(reading, row): &(&ElementReading, &[f64])| reading.value * mass(reading) - expected(row);
        let total = match is_by_ratios {
            true if is_normalised => 1.0,
            true => amounts.iter().zip(&self.moles).map(|(amount, moles)| amount * moles).sum(),
            false => {
                let mixture: f64 = fitted.iter().map(|(_, row)| expected(row)).sum();
                1.0 + fitted.iter().map(miss).sum::<f64>() / mixture.max(scale)
            }
        };
        let freedom = (fitted.len() + usize::from(!is_by_ratios)).saturating_sub(count).max(1);
        let scatter = (fitted.iter().map(|it| (miss(it) / error(it.0)).powi(2)).sum::<f64>() / freedom as f64).sqrt();
        let spread = scatter.max(if worst_error.is_some() { 1.0 } else { LEAST_SCATTER * scale });

        let whole = amounts.iter().zip(&self.per_weight).map(|(a, b)| a * b).sum::<f64>().max(f64::MIN_POSITIVE);
        let (mut fractions, mut variance) = (vec![None; self.part.void() + 1], 0_f64);
        for (i, &material) in self.materials.iter().enumerate() {
            let fraction = amounts[i] * self.per_weight[i] / whole;
            let slope = |j: usize| (f64::from(i == j) - fraction) * self.per_weight[j] / whole;
            let pairs = (0..count).flat_map(|j| (0..count).map(move |k| (j, k)));
            variance = variance.max(pairs.map(|(j, k)| slope(j) * covariance[(j, k)] * slope(k)).sum());
            fractions[material] = Some(fraction);
        }
        let residual = (fitted.iter().map(|it| (miss(it) / scale).powi(2)).sum::<f64>() / fitted.len() as f64).sqrt();
        let quality = FitQuality { residual, total, uncertainty: (spread * variance.sqrt()).min(1.0) };

        let limits = self.limits;
        let strangers = readings.iter().filter(|reading| content(reading).is_none());
        let stranger =
            strangers.map(|it| (it.element.symbol(), it.value * mass(it) / scale)).max_by(|a, b| a.1.total_cmp(&b.1));
        let misfits = fitted
            .iter()
            .filter(|it| miss(it).abs() > (limits.max_misfit * scale).max(3.0 * stated(it.0).unwrap_or(0.0)));
        let doubt = if amounts.iter().all(|&amount| amount == 0.0) {
            Some("None of the materials' elements was detected.".to_owned())
        } else if let Some((symbol, amount)) = stranger.filter(|(_, amount)| *amount > limits.max_unlisted) {
            Some(format!("{symbol} reads {amount:.1} wt%, but no material lists it."))
        } else if (total - 1.0).abs() > limits.max_total_error / 100.0 {
            let side = if total < 1.0 { "low" } else { "high" };
            Some(format!("The total is {side}: the elements come to {} of what the mixture holds.", per_cent(total)))
        } else if let Some(worst) = misfits.max_by(|a, b| miss(a).abs().total_cmp(&miss(b).abs())) {
            let (symbol, amount) = (worst.0.element.symbol(), miss(worst).abs() / scale);
            Some(format!("No mixture of the materials fits: {symbol} misses the best fit by {amount:.1} wt%."))
        } else {
            (quality.uncertainty > MOST_UNCERTAINTY)
                .then(|| format!("These elements fix the fractions only to ±{}.", per_cent(quality.uncertainty)))
        };
        Ok(Fit { fractions, quality, has_stated_errors: worst_error.is_some(), doubt })
    }

    fn indistinct(&self, confused: &[usize], readings: &[ElementReading]) -> Error {
        let columns = (0..self.materials.len()).filter(|column| confused.is_empty() || confused.contains(column));
        let names: Vec<&str> = columns.map(|column| self.part.component_name(self.materials[column])).collect();
        let symbols: Vec<&str> = readings.iter().map(|reading| reading.element.symbol()).collect();
        Error::new(format!(
            "readings of {} cannot tell {} apart: measure an element in which they differ",
            listed(&symbols),
            listed(&names)
        ))
    }
}
