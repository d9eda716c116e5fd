//! From readings of chemical elements to fractions of materials.
//!
//! Mixing is linear in weight. If material `m` holds `cₑₘ` weight per cent of element `e`, which reads `yₑ` with a
//! standard error of `σₑ`, the amounts `aₘ` of the materials are those that minimise
//!
//! ```text
//! Σₑ ((yₑ − Σₘ cₑₘ aₘ) / σₑ)²  +  ((1 − film − Σₘ aₘ) / drift)²    with every aₘ ≥ 0.
//! ```
//!
//! The weight fractions are `aₘ / Σ aₘ`. So `Σ aₘ` is a scale that all the readings share, and the last term says that
//! it is near 1: an instrument's total drifts, and a film of carbon and oxygen takes its share of a normalised result.
//! The first term is χ². Its `σₑ` come from [`variance`](super::variance).
//!
//! Readings in atomic per cent are multiplied by the atomic weights, which leaves them in proportion to weight per cent.
//! Their scale is a count of atoms: see [`Alloys::solve_atomic`].

use nalgebra::DMatrix;
use serde::Serialize;

use super::cells::readings::FEW_PIXELS;
use super::element::Element;
use super::least_squares::LeastSquares;
use super::variance::{is_on_surfaces, standard_error, unit_counting_error};
use super::{Certificate, Certificates, ElementReading, Measurement};
use crate::base::error::{Error, ErrorSetting, Result};
use crate::base::numbers::{listed, per_cent};
use crate::part::material::doubt_of_density;
use crate::part::{Basis, Part};

/// Materials whose mixtures differ by less than this, in weight per cent, cannot be told apart.
const LEAST_CONTRAST: f64 = 0.05;
/// The standard deviation of an instrument's total.
const DRIFT: f64 = 0.03;
/// Carbon or oxygen of which no material holds this many weight per cent is read mostly from the film on the surface.
const LEAST_OVER_FILM: f64 = 1.0;
/// Elements that make up less of the mixture than this do not show that it is there. No molybdenum is true of 304L, but
/// also of titanium and of air.
const LEAST_SHARE_READ: f64 = 0.05;
/// A fit whose fractions are less certain than this says nothing.
const MOST_UNCERTAINTY: f64 = 0.1;

#[derive(Clone, Copy, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct FitQuality {
    /// The root mean square of what the elements miss the fit by, in weight per cent.
    pub residual: f64,
    /// The fitted elements' total, over the mixture's total of the same elements.
    pub total: f64,
    /// The greatest standard uncertainty of a fraction.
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

/// How many stated errors a reading may be off by, beyond its limits, before it is doubtful.
#[derive(Clone, Copy)]
struct Allowance {
    misfit: f64,
    /// For the total, and for an element that no material lists.
    others: f64,
}

impl Allowance {
    fn of(measurement: &Measurement) -> Self {
        match &measurement.cell {
            None => Self { misfit: 3.0, others: 0.0 },
            // Each edge of a map has such cells, and noise alone must cast doubt on none of hundreds.
            Some(cell) if cell.pixels < FEW_PIXELS => Self { misfit: 5.0, others: 5.0 },
            // Its errors are its own scatter, with which a foreign particle would excuse itself.
            Some(_) => Self { misfit: 0.0, others: 0.0 },
        }
    }
}

/// The mixture that best explains one reading.
pub(crate) struct Fit {
    /// Of the solid, in the model's basis, by component number.
    pub fractions: Vec<Option<f64>>,
    /// The standard uncertainty of each fraction. It allows for the counting errors, whether stated or not, the total
    /// and the lot.
    pub uncertainties: Vec<Option<f64>>,
    pub quality: FitQuality,
    pub has_stated_errors: bool,
    /// Why the fractions are not to be trusted, if they are not.
    pub doubt: Option<String>,
}

/// The materials that some region uses and that have a composition.
pub(crate) struct Alloys<'a> {
    part: &'a Part,
    limits: FitLimits,
    /// The part's number for each of them. The fit's unknowns, and the lists below, are in this order.
    materials: Vec<usize>,
    /// For each element, its weight per cent in each material; `None` if it takes no part in the fit.
    contents: Vec<Option<Vec<f64>>>,
    /// Turns a material's weight into the model's basis.
    per_weight: Vec<f64>,
    /// Moles in a gram of each material.
    moles: Vec<f64>,
    /// The weight per cent of each material that its listed elements make up.
    listed_weights: Vec<f64>,
    /// Why no fit is to be trusted, if the densities seem to be in different units.
    density_doubt: Option<String>,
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
    /// `σₑ`.
    error: f64,
}

/// The amounts that fit best, with the problem that they solve.
struct Solution<'a> {
    observations: Vec<Observation<'a>>,
    amounts: Vec<f64>,
    /// Of the amounts, if each `σₑ` is right.
    covariance: DMatrix<f64>,
    /// What the readings are, over what a true instrument would read on a clean surface. `None` if it has normalised
    /// that away.
    scale: Option<f64>,
    /// What turned the readings into weight per cent.
    conversion: Conversion,
}

/// The error holds the unknowns that the elements leave open, if any can be singled out.
type Attempt<'a> = std::result::Result<Solution<'a>, Vec<usize>>;

#[derive(Clone, Copy)]
enum Conversion {
    None,
    /// From atomic per cent, for a mixture with so many moles in a gram.
    Atomic {
        moles: f64,
    },
}

impl Conversion {
    fn factor(self, element: Element) -> f64 {
        match self {
            Self::None => 1.0,
            Self::Atomic { moles } => element.atomic_weight() * moles,
        }
    }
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
            if !part.regions.iter().any(|region| region.mentions(index)) {
                continue;
            }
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
        let mut listed_weights = Vec::new();
        for (column, (material, certificate)) in known.iter().enumerate() {
            let mut listed_moles = 0.0;
            let mut listed_weight = 0.0;
            for (element, content) in certificate.contents() {
                contents[element.index()].get_or_insert_with(|| vec![0.0; known.len()])[column] = content;
                listed_moles += content / element.atomic_weight();
                listed_weight += content;
            }
            moles.push(listed_moles / listed_weight);
            listed_weights.push(listed_weight);
            let is_converted = part.basis == Basis::Volume && known.len() > 1;
            per_weight.push(if is_converted {
                1.0 / certificates.density_of(&part.materials[*material])?
            } else {
                1.0
            });
        }
        let listed = known.iter().flat_map(|(_, certificate)| certificate.contents());
        for (element, _) in listed.filter(|&(element, _)| is_on_surfaces(element)) {
            contents[element.index()].take_if(|contents| contents.iter().all(|&content| content < LEAST_OVER_FILM));
        }
        let materials: Vec<usize> = known.iter().map(|(material, _)| *material).collect();
        let doubt = |(&material, per_weight): (&usize, &f64)| {
            let density = (1e9 / per_weight).round() / 1e9;
            Some(format!("The density of {} {}.", part.component_name(material), doubt_of_density(density)?))
        };
        let doubts: Vec<String> = materials.iter().zip(&per_weight).filter_map(doubt).collect();
        // Only the ratios of the densities count, so they may all be in kg/m³.
        let density_doubt = doubts.first().filter(|_| doubts.len() < materials.len()).cloned();
        Ok(Self { part, limits, materials, contents, per_weight, moles, listed_weights, density_doubt })
    }

    /// The error names the materials that these elements cannot tell apart.
    pub fn fit(&self, measurement: &Measurement) -> Result<Fit> {
        let readings = &measurement.elements[..];
        let is_atomic = measurement.is_atomic;
        let solution =
            if is_atomic { self.solve_atomic(readings) } else { self.solve(readings, Conversion::None, true) };
        let solution = solution.map_err(|confused| self.indistinct(&confused, readings))?;
        let (fractions, uncertainties) = self.fractions(&solution);
        let quality = FitQuality {
            residual: solution.rms_residual(),
            total: solution.total(),
            uncertainty: uncertainties.iter().flatten().copied().fold(0.0, f64::max),
        };
        let doubt =
            self.density_doubt.clone().or_else(|| self.doubt(&solution, quality, readings, Allowance::of(measurement)));
        let doubt = doubt.or_else(|| self.doubt_of_normalising(&solution, readings).filter(|_| is_atomic));
        let has_stated_errors = solution.observations.iter().any(|it| it.stated_error.is_some());
        Ok(Fit { fractions, uncertainties, quality, has_stated_errors, doubt })
    }

    /// Atomic per cent is often normalised over the listed elements, which spoils all but their ratios. Such readings
    /// are held to their total only where the ratios alone cannot tell the materials apart.
    fn solve_atomic(&self, readings: &[ElementReading]) -> Attempt<'_> {
        let is_normalised = may_be_normalised(readings);
        let solve = |moles: f64| {
            let solve = |knows_total| self.solve(readings, Conversion::Atomic { moles }, knows_total);
            if is_normalised { solve(false).or_else(|_| solve(true)) } else { solve(true) }
        };
        // Each `σₑ` depends on the weight per cent, which only the fit can give. A rough one will do.
        let guess = self.moles.iter().sum::<f64>() / self.moles.len() as f64;
        let first = solve(guess)?;
        let weight: f64 = first.amounts.iter().sum();
        if weight == 0.0 || (weight - 1.0).abs() < DRIFT { Ok(first) } else { solve(guess / weight) }
    }

    fn solve(&self, readings: &[ElementReading], conversion: Conversion, knows_total: bool) -> Attempt<'_> {
        let count = self.materials.len();
        let observations = self.observations(readings, conversion);
        // The scale is the sum of the amounts, each times its entry here.
        let per_amount: Vec<f64> = match conversion {
            Conversion::None => vec![1.0; count],
            Conversion::Atomic { moles } => self.moles.iter().map(|own| own / moles).collect(),
        };
        let drift = knows_total.then(|| (&per_amount[..], 1.0 - self.film(readings), DRIFT));
        let problem = |error: fn(&Observation) -> f64| {
            LeastSquares::new(count, observations.iter().map(|it| (it.contents, it.value, error(it))).chain(drift))
        };
        // The unknowns that are left open: errors of `LEAST_CONTRAST` would give them a variance of 1 or more.
        let confused = || -> Vec<usize> {
            let covariance = problem(|_| LEAST_CONTRAST).covariance();
            let is_known = |i: usize| covariance.as_ref().is_some_and(|it| it[(i, i)] < 1.0);
            (0..count).filter(|&i| !is_known(i)).collect()
        };
        let weighted = problem(|it| it.error);
        let covariance = weighted.covariance().filter(|_| !observations.is_empty()).ok_or_else(Vec::new)?;
        // Every `σₑ` exceeds `LEAST_CONTRAST`, so most readings are spared the second problem.
        let open = if (0..count).all(|i| covariance[(i, i)] < 1.0) { Vec::new() } else { confused() };
        if !open.is_empty() {
            return Err(open);
        }
        let amounts = weighted.solve().ok_or_else(Vec::new)?;
        let scale = knows_total.then(|| dot(&amounts, &per_amount));
        Ok(Solution { observations, amounts, covariance, scale, conversion })
    }

    fn observations(&self, readings: &[ElementReading], conversion: Conversion) -> Vec<Observation<'_>> {
        let observation = |reading: &ElementReading| {
            let factor = conversion.factor(reading.element);
            Some(Observation {
                element: reading.element,
                contents: self.contents[reading.element.index()].as_deref()?,
                value: reading.value * factor,
                stated_error: reading.error.filter(|&error| error > 0.0).map(|error| error * factor),
                error: 0.0,
            })
        };
        let mut observations = Vec::with_capacity(readings.len());
        observations.extend(readings.iter().filter_map(observation));
        let unit = unit_counting_error(observations.iter().filter_map(|it| Some((it.value, it.stated_error?))));
        for it in &mut observations {
            let counting = it.stated_error.unwrap_or_else(|| unit * it.value.abs().sqrt());
            it.error = standard_error(it.element, it.value, counting);
        }
        observations
    }

    fn unfitted<'b>(&'b self, readings: &'b [ElementReading]) -> impl Iterator<Item = &'b ElementReading> {
        readings.iter().filter(|reading| self.contents[reading.element.index()].is_none())
    }

    /// The share of the reading that is carbon and oxygen on the surface, by weight or by atoms as it was read.
    fn film(&self, readings: &[ElementReading]) -> f64 {
        let per_cent: f64 = self.unfitted(readings).filter(|it| is_on_surfaces(it.element)).map(|it| it.value).sum();
        // A reading that is mostly film is doubtful, and must still leave something to fit.
        (per_cent / 100.0).clamp(0.0, 0.5)
    }

    /// The fractions and their standard uncertainties, by component number.
    ///
    /// With `p` for `per_weight`, `fᵢ = aᵢ pᵢ / W` where `W = Σ aⱼ pⱼ`. The covariance `C` of the amounts is carried
    /// to first order (JCGM 100:2008, 5.2): `var fᵢ = Σⱼₖ gⱼ Cⱼₖ gₖ`, where `gⱼ = ∂fᵢ/∂aⱼ = (δᵢⱼ − fᵢ) pⱼ / W`.
    fn fractions(&self, solution: &Solution) -> (Vec<Option<f64>>, Vec<Option<f64>>) {
        let Solution { amounts, covariance, .. } = solution;
        let count = self.materials.len();
        let whole = dot(amounts, &self.per_weight).max(f64::MIN_POSITIVE);
        let error_factor = solution.error_factor();
        let mut fractions = vec![None; self.part.void() + 1];
        let mut uncertainties = fractions.clone();
        for (i, &material) in self.materials.iter().enumerate() {
            let fraction = amounts[i] * self.per_weight[i] / whole;
            let slope = |j: usize| (f64::from(i == j) - fraction) * self.per_weight[j] / whole;
            let pairs = (0..count).flat_map(|j| (0..count).map(move |k| (j, k)));
            let variance: f64 = pairs.map(|(j, k)| slope(j) * covariance[(j, k)] * slope(k)).sum();
            fractions[material] = Some(fraction);
            uncertainties[material] = Some((error_factor * variance.abs().sqrt()).min(1.0));
        }
        (fractions, uncertainties)
    }

    /// Of the elements that take no part in the fit, the one that reads highest, with its weight per cent.
    fn greatest_unlisted(&self, solution: &Solution, readings: &[ElementReading]) -> Option<(Element, f64)> {
        let weights =
            || self.unfitted(readings).map(|it| (it.element, it.value * solution.conversion.factor(it.element)));
        let whole = match solution.conversion {
            Conversion::None => 1.0,
            Conversion::Atomic { .. } => solution.weight() + weights().map(|it| it.1.max(0.0)).sum::<f64>() / 100.0,
        };
        weights().max_by(|a, b| a.1.total_cmp(&b.1)).map(|(element, weight)| (element, weight / whole))
    }

    /// The first reason that applies not to trust the fit.
    fn doubt(
        &self,
        solution: &Solution,
        quality: FitQuality,
        readings: &[ElementReading],
        allowance: Allowance,
    ) -> Option<String> {
        let FitQuality { total, uncertainty, .. } = quality;
        let unlisted = self.greatest_unlisted(solution, readings);
        let share_read = solution.mixture() / dot(&solution.amounts, &self.listed_weights);
        let total_error = (total - 1.0).max(1.0 - self.film(readings) - total);
        let stated = solution.observations.iter().filter_map(|it| it.stated_error).fold(0.0, f64::hypot);
        let noise_of_total = allowance.others * stated / solution.mixture().max(1.0);
        let is_excess = |&(element, amount): &(Element, f64)| {
            let error = readings.iter().find(|it| it.element == element).and_then(|it| it.error).unwrap_or(0.0);
            amount > self.limits.max_unlisted.max(allowance.others * error)
        };
        if solution.amounts.iter().all(|&amount| amount == 0.0) {
            Some("None of the materials' elements was detected.".to_owned())
        } else if let Some((element, amount)) = unlisted.filter(is_excess) {
            let cause = match is_on_surfaces(element) {
                true => "more than the materials or a clean surface explain",
                false => "but no material lists it",
            };
            Some(format!("{} reads {amount:.1} wt%, {cause}.", element.symbol()))
        } else if share_read < LEAST_SHARE_READ {
            let symbols: Vec<&str> = solution.observations.iter().map(|it| it.element.symbol()).collect();
            Some(format!(
                "Too few elements were read to tell what this is: {} would be only {} of the mixture.",
                listed(&symbols),
                per_cent(share_read)
            ))
        } else if total_error > noise_of_total.max(self.limits.max_total_error / 100.0) {
            let side = if total < 1.0 { "low" } else { "high" };
            Some(format!("The total is {side}: the elements come to {} of what the mixture holds.", per_cent(total)))
        } else if let Some((element, amount)) = solution.worst_misfit(self.limits.max_misfit, allowance.misfit) {
            let symbol = element.symbol();
            Some(format!("No mixture of the materials fits: {symbol} misses the best fit by {amount:.1} wt%."))
        } else {
            (uncertainty > MOST_UNCERTAINTY)
                .then(|| format!("These elements fix the fractions only to ±{}.", per_cent(uncertainty)))
        }
    }

    /// Aluminium and alumina both read 100 at% of Al if oxygen is left out, so that total shows neither.
    fn doubt_of_normalising(&self, solution: &Solution, readings: &[ElementReading]) -> Option<String> {
        let holds_any = |&material: &usize| solution.observations.iter().any(|it| it.contents[material] > 0.0);
        let is_open = solution.scale.is_some()
            && may_be_normalised(readings)
            && (0..self.materials.len()).filter(holds_any).count() > 1;
        is_open.then(|| {
            "Too few elements were read to tell what this is: they may be normalised to 100 at%, and their ratios are \
             alike in several materials."
                .to_owned()
        })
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
    /// `Σ aₘ`.
    fn weight(&self) -> f64 {
        self.amounts.iter().sum::<f64>().max(f64::MIN_POSITIVE)
    }

    /// `Σₘ cₑₘ aₘ`: what the element would read in the fitted mixture, at the fitted scale.
    fn expected(&self, observation: &Observation) -> f64 {
        dot(observation.contents, &self.amounts)
    }

    /// What the fitted elements would come to.
    fn mixture(&self) -> f64 {
        self.observations.iter().map(|it| self.expected(it)).sum()
    }

    /// The analytical total: what was read, over what the fitted mixture holds of the same elements.
    fn total(&self) -> f64 {
        let Some(scale) = self.scale else { return 1.0 };
        let excess: f64 = self.observations.iter().map(|it| self.residual(it)).sum();
        // Under 1 wt% the ratio would be all noise.
        scale * (1.0 + excess / self.mixture().max(self.weight()))
    }

    fn residual(&self, observation: &Observation) -> f64 {
        observation.value - self.expected(observation)
    }

    /// In weight per cent.
    fn rms_residual(&self) -> f64 {
        let squares: f64 = self.observations.iter().map(|it| self.residual(it).powi(2)).sum();
        (squares / self.observations.len() as f64).sqrt()
    }

    /// What each `σₑ` must be multiplied by to explain the residuals: `√(χ² / ν)` for `ν` degrees of freedom (Birge,
    /// 1932). It is at least 1, because a few elements may fit well by chance. They may also fit badly by chance, so χ²
    /// is first lessened by two of its standard deviations, `√(2ν)`.
    fn error_factor(&self) -> f64 {
        let freedom = self.observations.len().saturating_sub(self.amounts.len()).max(1) as f64;
        let chi_squared: f64 = self.observations.iter().map(|it| (self.residual(it) / it.error).powi(2)).sum();
        ((chi_squared - 2.0 * (2.0 * freedom).sqrt()) / freedom).max(1.0).sqrt()
    }

    /// Of the elements that miss the fit by more than both the limit and so many of their stated errors, the one that
    /// misses most. The limit and the miss are in weight per cent.
    fn worst_misfit(&self, limit: f64, errors: f64) -> Option<(Element, f64)> {
        let miss = |it: &Observation| self.residual(it).abs();
        let allowed = |it: &Observation| limit.max(errors * it.stated_error.unwrap_or(0.0));
        let misfits = self.observations.iter().filter(|it| miss(it) > allowed(it));
        misfits.max_by(|a, b| miss(a).total_cmp(&miss(b))).map(|it| (it.element, miss(it)))
    }
}

fn may_be_normalised(readings: &[ElementReading]) -> bool {
    (readings.iter().map(|reading| reading.value).sum::<f64>() - 100.0).abs() <= 1.0
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
