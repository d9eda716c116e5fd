//! From readings of chemical elements to fractions of materials.
//!
//! Mixing is linear in weight. If material `m` holds `cₑₘ` weight per cent of element `e`, which reads `yₑ` with a
//! standard error of `σₑ`, the amounts `aₘ` of the materials are those that minimise
//!
//! ```text
//! χ² = Σₑ ((yₑ − Σₘ cₑₘ aₘ) / σₑ)²    with every aₘ ≥ 0.
//! ```
//!
//! Readings in weight per cent add the constraint `Σ aₘ = 1`. Readings in atomic per cent are multiplied by the atomic
//! weights, which leaves them in proportion to weight per cent: see [`Alloys::constraint`].

use nalgebra::DMatrix;
use serde::Serialize;

use super::element::Element;
use super::least_squares::LeastSquares;
use super::{Certificate, Certificates, ElementReading};
use crate::base::error::{Error, ErrorSetting, Result};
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

/// The mixture that best explains one reading.
pub(crate) struct Fit {
    /// Of the solid, in the model's basis, by component number.
    pub fractions: Vec<Option<f64>>,
    pub quality: FitQuality,
    pub has_stated_errors: bool,
    /// Why the fractions are not to be trusted, if they are not.
    pub doubt: Option<String>,
}

/// The materials that have a composition.
pub(crate) struct Alloys<'a> {
    part: &'a Part,
    limits: FitLimits,
    /// The part's number for each of them. The fit's unknowns, and the lists below, are in this order.
    materials: Vec<usize>,
    /// For each element, its weight per cent in each material; `None` if no material lists it.
    contents: Vec<Option<Vec<f64>>>,
    /// Turns a material's weight into the model's basis.
    per_weight: Vec<f64>,
    /// Moles in a gram of each material.
    moles: Vec<f64>,
}

/// The reading of an element that some material lists: one term of χ².
struct Observation<'a> {
    element: Element,
    /// `cₑₘ`, for each material.
    contents: &'a [f64],
    /// `yₑ`, by weight.
    value: f64,
    /// As the instrument gave it, by weight.
    stated_error: Option<f64>,
    /// `σₑ`: the stated error, or else the greatest that any element states, or else 1.
    error: f64,
}

/// The amounts that minimise χ², with the problem that they solve.
struct Solution<'a> {
    observations: Vec<Observation<'a>>,
    /// Whether the sum of the amounts was left free, so that only the ratios of the readings count.
    is_by_ratios: bool,
    amounts: Vec<f64>,
    /// Of the amounts, if each `σₑ` is right.
    covariance: DMatrix<f64>,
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
            let name = &material.name;
            let certificate = certificates.of(material);
            let mut holders = part.regions.iter().filter(|region| is_in_scope(&region.name));
            if certificate.elements.values().any(|&content| content > 0.0) {
                known.push((index, certificate));
            } else if holders.any(|region| region.mentions(index)) {
                return Err(Error::new(format!(
                    "the readings are of elements, but material {name} has no `elements`: give it a certificate"
                ))
                .settled_by(&[ErrorSetting::Certificates], &format!("--certificate {name}=Fe:70,Cr:19,…")));
            }
        }
        let mut contents = vec![None; Element::COUNT];
        let mut per_weight = Vec::new();
        let mut moles = Vec::new();
        for (column, (material, certificate)) in known.iter().enumerate() {
            let mut listed_moles = 0.0;
            let mut listed_weight = 0.0;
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
        let solution = self.solve(readings, is_atomic)?;
        let (fractions, variance) = self.fractions(&solution);
        let quality = FitQuality {
            residual: solution.rms_residual(),
            total: self.total(&solution, readings),
            uncertainty: (solution.error_factor() * variance.sqrt()).min(1.0),
        };
        let doubt = self.doubt(&solution, quality, self.greatest_unlisted(readings, is_atomic, solution.scale()));
        Ok(Fit { fractions, quality, has_stated_errors: solution.has_stated_errors(), doubt })
    }

    fn solve(&self, readings: &[ElementReading], is_atomic: bool) -> Result<Solution<'_>> {
        let observations = self.observations(readings, is_atomic);
        let constraint = self.constraint(&observations, is_atomic);
        let is_by_ratios = constraint.is_none();
        let confused = self.confused(&observations, constraint.clone());
        if !confused.is_empty() {
            return Err(self.indistinct(&confused, readings));
        }
        let rows = observations.iter().map(|it| (it.contents, it.value, it.error));
        let problem = LeastSquares::new(self.materials.len(), rows, constraint);
        let (amounts, covariance) =
            problem.solve().zip(problem.covariance()).ok_or_else(|| self.indistinct(&[], readings))?;
        Ok(Solution { observations, is_by_ratios, amounts, covariance })
    }

    fn observations(&self, readings: &[ElementReading], is_atomic: bool) -> Vec<Observation<'_>> {
        let observation = |reading: &ElementReading| {
            let factor = weight_factor(reading.element, is_atomic);
            Some(Observation {
                element: reading.element,
                contents: self.contents[reading.element.index()].as_deref()?,
                value: reading.value * factor,
                stated_error: reading.error.filter(|&error| error > 0.0).map(|error| error * factor),
                error: 1.0,
            })
        };
        let mut observations: Vec<Observation> = readings.iter().filter_map(observation).collect();
        if let Some(greatest) = observations.iter().filter_map(|it| it.stated_error).reduce(f64::max) {
            observations.iter_mut().for_each(|it| it.error = it.stated_error.unwrap_or(greatest));
        }
        observations
    }

    /// The `sₘ` of the constraint `Σ sₘ aₘ = 1`, if there is one.
    ///
    /// Atomic per cent is often normalised over the listed elements, which spoils all but their ratios. So it is held
    /// to one mole of atoms only where the ratios alone cannot tell the materials apart.
    fn constraint(&self, observations: &[Observation], is_atomic: bool) -> Option<Vec<f64>> {
        match is_atomic {
            true if self.confused(observations, None).is_empty() => None,
            true => Some(self.moles.clone()),
            false => Some(vec![1.0; self.materials.len()]),
        }
    }

    /// The unknowns that these elements leave open: errors of `LEAST_CONTRAST` would give them a variance of 1 or more.
    fn confused(&self, observations: &[Observation], constraint: Option<Vec<f64>>) -> Vec<usize> {
        let count = self.materials.len();
        let unweighted = observations.iter().map(|it| (it.contents, it.value, 1.0));
        let covariance = LeastSquares::new(count, unweighted, constraint).covariance();
        let is_known = |i: usize| covariance.as_ref().is_some_and(|it| it[(i, i)].abs() < LEAST_CONTRAST.powi(-2));
        (0..count).filter(|&i| observations.is_empty() || !is_known(i)).collect()
    }

    /// The fractions by component number, and the greatest of their variances.
    ///
    /// With `p` for `per_weight`, `fᵢ = aᵢ pᵢ / W` where `W = Σ aⱼ pⱼ`. The covariance `C` of the amounts is carried
    /// to first order (JCGM 100:2008, 5.2): `var fᵢ = Σⱼₖ gⱼ Cⱼₖ gₖ`, where `gⱼ = ∂fᵢ/∂aⱼ = (δᵢⱼ − fᵢ) pⱼ / W`.
    fn fractions(&self, solution: &Solution) -> (Vec<Option<f64>>, f64) {
        let Solution { amounts, covariance, .. } = solution;
        let count = self.materials.len();
        let whole = amounts.iter().zip(&self.per_weight).map(|(a, b)| a * b).sum::<f64>().max(f64::MIN_POSITIVE);
        let mut fractions = vec![None; self.part.void() + 1];
        let mut variance = 0_f64;
        for (i, &material) in self.materials.iter().enumerate() {
            let fraction = amounts[i] * self.per_weight[i] / whole;
            let slope = |j: usize| (f64::from(i == j) - fraction) * self.per_weight[j] / whole;
            let pairs = (0..count).flat_map(|j| (0..count).map(move |k| (j, k)));
            variance = variance.max(pairs.map(|(j, k)| slope(j) * covariance[(j, k)] * slope(k)).sum());
            fractions[material] = Some(fraction);
        }
        (fractions, variance)
    }

    /// The analytical total: what was read, over what the fitted mixture holds.
    fn total(&self, solution: &Solution, readings: &[ElementReading]) -> f64 {
        let Solution { observations, amounts, .. } = solution;
        if !solution.is_by_ratios {
            let mixture: f64 = observations.iter().map(|it| solution.expected(it)).sum();
            let excess: f64 = observations.iter().map(|it| solution.residual(it)).sum();
            return 1.0 + excess / mixture.max(solution.scale());
        }
        // Readings that the instrument scaled to 100 % no longer show their total.
        let is_normalised = (readings.iter().map(|reading| reading.value).sum::<f64>() - 100.0).abs() <= 1.0;
        if is_normalised { 1.0 } else { amounts.iter().zip(&self.moles).map(|(amount, moles)| amount * moles).sum() }
    }

    /// Of the elements that no material lists, the one that reads highest, with its weight per cent.
    fn greatest_unlisted(&self, readings: &[ElementReading], is_atomic: bool, scale: f64) -> Option<(Element, f64)> {
        let unlisted = readings.iter().filter(|reading| self.contents[reading.element.index()].is_none());
        let by_weight = unlisted.map(|it| (it.element, it.value * weight_factor(it.element, is_atomic) / scale));
        by_weight.max_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// The first reason that applies not to trust the fit.
    fn doubt(&self, solution: &Solution, quality: FitQuality, unlisted: Option<(Element, f64)>) -> Option<String> {
        let FitQuality { total, uncertainty, .. } = quality;
        if solution.amounts.iter().all(|&amount| amount == 0.0) {
            Some("None of the materials' elements was detected.".to_owned())
        } else if let Some((element, amount)) = unlisted.filter(|(_, amount)| *amount > self.limits.max_unlisted) {
            Some(format!("{} reads {amount:.1} wt%, but no material lists it.", element.symbol()))
        } else if (total - 1.0).abs() > self.limits.max_total_error / 100.0 {
            let side = if total < 1.0 { "low" } else { "high" };
            Some(format!("The total is {side}: the elements come to {} of what the mixture holds.", per_cent(total)))
        } else if let Some((element, amount)) = solution.worst_misfit(self.limits.max_misfit) {
            let symbol = element.symbol();
            Some(format!("No mixture of the materials fits: {symbol} misses the best fit by {amount:.1} wt%."))
        } else {
            (uncertainty > MOST_UNCERTAINTY)
                .then(|| format!("These elements fix the fractions only to ±{}.", per_cent(uncertainty)))
        }
    }

    /// The error for materials that cannot be told apart. With none singled out, it names them all.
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

impl Solution<'_> {
    /// `Σ aₘ`. Dividing by it gives weight per cent, whatever the readings were in.
    fn scale(&self) -> f64 {
        self.amounts.iter().sum::<f64>().max(f64::MIN_POSITIVE)
    }

    /// `Σₘ cₑₘ aₘ`: what the element would read in the fitted mixture.
    fn expected(&self, observation: &Observation) -> f64 {
        observation.contents.iter().zip(&self.amounts).map(|(content, amount)| content * amount).sum()
    }

    fn residual(&self, observation: &Observation) -> f64 {
        observation.value - self.expected(observation)
    }

    /// In weight per cent.
    fn rms_residual(&self) -> f64 {
        let scale = self.scale();
        let squares: f64 = self.observations.iter().map(|it| (self.residual(it) / scale).powi(2)).sum();
        (squares / self.observations.len() as f64).sqrt()
    }

    fn has_stated_errors(&self) -> bool {
        self.observations.iter().any(|it| it.stated_error.is_some())
    }

    /// What each `σₑ` must be multiplied by to explain the residuals: `√(χ² / ν)` for `ν` degrees of freedom (Birge,
    /// 1932). It has a floor, because a few elements may fit well by chance.
    fn error_factor(&self) -> f64 {
        let equations = self.observations.len() + usize::from(!self.is_by_ratios);
        let freedom = equations.saturating_sub(self.amounts.len()).max(1);
        let chi_squared: f64 = self.observations.iter().map(|it| (self.residual(it) / it.error).powi(2)).sum();
        let floor = if self.has_stated_errors() { 1.0 } else { LEAST_SCATTER * self.scale() };
        (chi_squared / freedom as f64).sqrt().max(floor)
    }

    /// Of the elements that miss the fit by more than both the limit and three of their stated errors, the one that
    /// misses most. The limit and the miss are in weight per cent.
    fn worst_misfit(&self, limit: f64) -> Option<(Element, f64)> {
        let scale = self.scale();
        let miss = |it: &Observation| self.residual(it).abs();
        let allowed = |it: &Observation| (limit * scale).max(3.0 * it.stated_error.unwrap_or(0.0));
        let misfits = self.observations.iter().filter(|it| miss(it) > allowed(it));
        misfits.max_by(|a, b| miss(a).total_cmp(&miss(b))).map(|it| (it.element, miss(it) / scale))
    }
}

/// Puts the reading of an element in proportion to its weight.
fn weight_factor(element: Element, is_atomic: bool) -> f64 {
    if is_atomic { element.atomic_weight() } else { 1.0 }
}
