//! Turns a measurement into fractions in the model's basis, each with its uncertainty.

use super::requirement::Requirement;
use super::{INCLUSIVE, InspectOptions, NOISE, ROUNDING};
use crate::base::error::{Error, Result};
use crate::base::numbers::{per_cent, told_apart};
use crate::measure::fit::{Alloys, FitQuality};
use crate::measure::{Dataset, Measurement};
use crate::part::{Basis, Part};

/// Fractions can be turned into another basis only if they sum to 1 within this.
const WHOLE: f64 = 0.02;

/// A measurement in the model's terms. The lists are by component number.
#[derive(Clone, Default)]
pub(super) struct Values {
    pub fractions: Vec<Option<f64>>,
    /// The standard uncertainties that the file states or the fit gives; 0 where there is none.
    own_uncertainties: Vec<f64>,
    /// The standard uncertainty that the settings give, or 0.
    given_uncertainty: f64,
    /// Whether the settings or the file give any. The fit's alone rests on assumed counting errors.
    pub is_uncertainty_stated: bool,
    /// Whether the materials are fractions of the solid, and say nothing about voids.
    pub is_solid_only: bool,
    /// The material that was taken to be what the others leave.
    pub rest: Option<usize>,
    pub fit: Option<FitQuality>,
    pub doubt: Option<String>,
    pub notes: Vec<String>,
}

impl Values {
    fn void(&self) -> usize {
        self.fractions.len() - 1
    }

    pub fn is_measured(&self) -> bool {
        self.doubt.is_some() || self.fractions.iter().any(Option::is_some)
    }

    /// Each value's own uncertainty and the given one, in quadrature. Void is measured by other means than the
    /// materials, so the given one is its own only if it has no other.
    pub fn uncertainties(&self) -> Vec<f64> {
        let combined = |(component, &own): (usize, &f64)| match component == self.void() && own > 0.0 {
            true => own,
            false => own.hypot(self.given_uncertainty),
        };
        self.own_uncertainties.iter().enumerate().map(combined).collect()
    }

    /// As fractions of the whole volume: those of the solid are scaled by 1 − void, as measured or else nominal.
    pub fn of_whole(&self, requirement: &Requirement) -> Self {
        let mut values = self.clone();
        if !self.is_solid_only {
            return values;
        }
        let void = self.void();
        let nominal = requirement.components.last().map_or(0.0, |spec| spec.nominal);
        let solid = 1.0 - self.fractions[void].unwrap_or(nominal);
        for (fraction, uncertainty) in values.fractions[..void].iter_mut().zip(&mut values.own_uncertainties) {
            let Some(fraction) = fraction else { continue };
            *uncertainty = (solid * *uncertainty).hypot(*fraction * self.own_uncertainties[void]);
            *fraction *= solid;
        }
        if solid <= INCLUSIVE && self.fractions[void].is_none() {
            values.doubt.get_or_insert_with(|| "Only void is meant to be here, yet a solid was read.".to_owned());
        }
        values
    }
}

pub(super) struct Converter<'a> {
    part: &'a Part,
    options: &'a InspectOptions,
    /// An error matters only to readings of elements.
    alloys: Result<Alloys<'a>>,
}

impl<'a> Converter<'a> {
    pub fn new(part: &'a Part, options: &'a InspectOptions) -> Self {
        let alloys = Alloys::new(part, options.certificates(), options.fit_limits(), |region| options.includes(region));
        Self { part, options, alloys }
    }

    /// Fails if the elements are too few to fit, however well they were measured.
    pub fn check_elements(&self, dataset: &Dataset) -> Result<()> {
        match dataset.with_most_elements() {
            Some(fullest) => self.alloys.as_ref().map_err(Error::clone)?.fit(&fullest).map(drop),
            None => Ok(()),
        }
    }

    pub fn values(&self, measurement: &Measurement) -> Result<Values> {
        let mut values = self.as_read(measurement);
        self.cut_to_range(&mut values);
        if measurement.elements.is_empty() {
            self.complete(&mut values, measurement.has_gap)?;
            if measurement.basis.is_some_and(|basis| basis != self.part.basis) {
                self.convert(&mut values)?;
            }
            return Ok(values);
        }
        match self.alloys.as_ref().map_err(Error::clone)?.fit(measurement) {
            Ok(fit) => {
                for material in 0..self.part.void() {
                    values.fractions[material] = fit.fractions[material];
                    values.own_uncertainties[material] = fit.uncertainties[material].unwrap_or(0.0);
                }
                values.is_uncertainty_stated |= fit.has_stated_errors;
                values
                    .notes
                    .extend(measurement.has_gap.then(|| "An element with no value is left out of the fit.".to_owned()));
                values.is_solid_only = true;
                values.fit = Some(fit.quality);
                values.doubt = values.doubt.or(fit.doubt);
            }
            Err(cause) => values.doubt = Some(format!("Elements are missing, and {}.", cause.message())),
        }
        Ok(values)
    }

    /// A material for which the file states no error gets the greatest that it states for another.
    fn as_read(&self, measurement: &Measurement) -> Values {
        let void = self.part.void();
        let greatest = measurement.errors.iter().take(void).flatten().copied().fold(0.0, f64::max);
        let stated = |component: usize| {
            let own = measurement.errors.get(component).copied().flatten();
            own.unwrap_or(if component == void { 0.0 } else { greatest })
        };
        let own_uncertainties: Vec<f64> = (0..=void).map(stated).collect();
        let given_uncertainty = self.options.uncertainty.unwrap_or(0.0);
        // The scatter of a cell's pixels says nothing of the calibration, which no number of them makes smaller.
        let is_scatter = measurement.cell.as_ref().is_some_and(|cell| cell.pixels > 1)
            && measurement.fractions[..void].iter().any(Option::is_some);
        Values {
            fractions: measurement.fractions.clone(),
            is_uncertainty_stated: given_uncertainty > 0.0
                || (!is_scatter && own_uncertainties.iter().any(|&own| own > 0.0)),
            own_uncertainties,
            given_uncertainty,
            doubt: measurement.doubt.clone(),
            ..Values::default()
        }
    }

    /// Noise may put a value a little outside 0…1.
    fn cut_to_range(&self, values: &mut Values) {
        let uncertainties = values.uncertainties();
        for (component, value) in values.fractions.iter_mut().enumerate() {
            let Some(value) = value.as_mut().filter(|value| !(0.0..=1.0).contains(&**value)) else { continue };
            let name = self.part.component_name(component);
            let cut = value.clamp(0.0, 1.0);
            let [read, taken] = told_apart(*value, cut);
            if (*value - cut).abs() > ROUNDING.max(NOISE * uncertainties[component] + INCLUSIVE) {
                values.doubt = Some(format!("{name} reads {read}, which no fraction can be."));
            } else {
                values.notes.push(format!("{name} reads {read}, which is taken as {taken}."));
                *value = cut;
            }
        }
    }

    fn complete(&self, values: &mut Values, has_gap: bool) -> Result<()> {
        let Some(name) = &self.options.rest else { return Ok(()) };
        let rest = self.part.component_named(name)?;
        let materials = &values.fractions[..self.part.void()];
        if materials[rest].is_some() || materials.iter().all(Option::is_none) {
            return Ok(());
        }
        if has_gap {
            values.notes.push(format!("A value is missing, so {name} cannot be taken as the rest."));
        } else {
            values.fractions[rest] = Some((1.0 - materials.iter().flatten().sum::<f64>()).max(0.0));
            values.is_solid_only = true;
            values.rest = Some(rest);
        }
        Ok(())
    }

    /// From weight to volume, or the other way. The file's errors are in the file's basis too.
    fn convert(&self, values: &mut Values) -> Result<()> {
        let void = self.part.void();
        let materials = &mut values.fractions[..void];
        let sum: f64 = materials.iter().flatten().sum();
        if materials.iter().all(Option::is_none) {
            return Ok(());
        }
        if (sum - 1.0).abs() > WHOLE {
            let basis = self.part.basis.name();
            values.doubt = Some(format!(
                "The values sum to {}, so they cannot be turned into fractions by {basis}.",
                per_cent(sum)
            ));
            materials.fill(None);
            return Ok(());
        }
        let mut factors = Vec::new();
        for (material, fraction) in materials.iter_mut().enumerate() {
            let Some(fraction) = fraction else { continue };
            let density = self.options.certificates().density_of(&self.part.materials[material])?;
            let factor = if self.part.basis == Basis::Volume { 1.0 / density } else { density };
            *fraction *= factor;
            factors.push((material, factor));
        }
        let whole: f64 = materials.iter().flatten().sum();
        materials.iter_mut().flatten().for_each(|fraction| *fraction /= whole);

        // Each fraction now depends on every value that was read, so it takes the greatest of their errors, times the
        // most that it changes when its material takes a unit of the reading from another.
        let error = values.own_uncertainties[..void].iter().copied().fold(0.0, f64::max);
        for &(material, factor) in &factors {
            let fraction = materials[material].unwrap_or(0.0);
            let others = factors.iter().filter(|&&(other, _)| other != material);
            let slopes = others.map(|(_, other)| ((1.0 - fraction) * factor + fraction * other) / whole);
            values.own_uncertainties[material] = error * slopes.reduce(f64::max).unwrap_or(1.0);
        }
        values.is_solid_only = true;
        Ok(())
    }
}
