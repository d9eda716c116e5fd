//! Turns a measurement into fractions in the model's basis, and judges them.

use super::judge::Judge;
use super::lookup::RequirementLookup;
use super::probe::ComponentProbe;
use super::ranges::Balance;
use super::requirement::Requirement;
use super::{COVERAGE, DecisionRule, INCLUSIVE, InspectOptions, Probe, ROUNDING, Verdict};
use crate::base::error::{Error, ErrorSetting, Result};
use crate::base::numbers::per_cent;
use crate::measure::fit::{Alloys, FitQuality};
use crate::measure::{Dataset, Measurement};
use crate::part::dual::ElementProbe;
use crate::part::{Basis, Part};

/// Fractions can be turned into another basis only if they sum to 1 within this.
const WHOLE: f64 = 0.02;

pub(crate) struct Gauge<'a> {
    part: &'a Part,
    options: &'a InspectOptions,
    lookup: RequirementLookup<'a>,
    /// An error matters only to readings of elements.
    alloys: Result<Alloys<'a>>,
}

/// A measurement in the model's terms.
#[derive(Default)]
struct Values {
    fractions: Vec<Option<f64>>,
    uncertainty: Option<f64>,
    is_solid_only: bool,
    /// The material that was taken to be what the others leave.
    rest: Option<usize>,
    fit: Option<FitQuality>,
    doubt: Option<String>,
    notes: Vec<String>,
}

impl<'a> Gauge<'a> {
    pub fn new(part: &'a Part, options: &'a InspectOptions) -> Result<Self> {
        options.check(part)?;
        let alloys = Alloys::new(part, options.certificates(), options.fit_limits(), |region| options.includes(region));
        Ok(Self { part, options, lookup: RequirementLookup::new(part, options.sampling), alloys })
    }

    /// Fails if the elements are too few to fit, however well they were measured.
    pub fn check_elements(&self, dataset: &Dataset) -> Result<()> {
        match dataset.with_most_elements() {
            Some(fullest) => {
                self.alloys.as_ref().map_err(Error::clone)?.fit(&fullest.elements, fullest.is_atomic).map(drop)
            }
            None => Ok(()),
        }
    }

    /// The same, with the element that holds the point.
    pub fn probe_at_both_scales(&self, measurement: &Measurement) -> Result<Probe> {
        Ok(Probe {
            element: ElementProbe::at(self.part, measurement.at.into()).map(Box::new),
            ..self.probe(measurement)?
        })
    }

    pub fn probe(&self, measurement: &Measurement) -> Result<Probe> {
        let (part, void) = (self.part, self.part.void());
        let requirement = self.lookup.at(measurement.at.into());
        let mut values = self.values(measurement)?;
        if values.is_solid_only {
            let nominal = requirement.components.last().map_or(0.0, |spec| spec.nominal);
            let solid = 1.0 - values.fractions[void].unwrap_or(nominal);
            values.fractions[..void].iter_mut().flatten().for_each(|fraction| *fraction *= solid);
            if solid <= INCLUSIVE && values.fractions[void].is_none() {
                values.doubt.get_or_insert_with(|| "Only void is meant to be here, yet a solid was read.".to_owned());
            }
        }
        let is_measured = values.doubt.is_some() || values.fractions.iter().any(Option::is_some);
        let is_guarded = self.options.rule == DecisionRule::Guarded;
        if is_guarded && is_measured && values.doubt.is_none() && values.uncertainty.is_none() {
            return Err(Error::new("guarded acceptance needs an uncertainty")
                .settled_by(&[ErrorSetting::Uncertainty], "--uncertainty"));
        }

        let judge = self.judge(&requirement, &values);
        let (mut verdict, mut reason) = self.verdict(&requirement, &values, is_measured);
        if requirement.alternatives.iter().any(|other| self.verdict(other, &values, is_measured).0 != verdict) {
            let cause = "The verdict hangs on the distance to a profile band, which cannot be established here.";
            (verdict, reason) = (Some(Verdict::Undecided), Some(cause.to_owned()));
        }
        let trusted = judge.filter(|_| values.doubt.is_none());
        let component = |component: usize| {
            let spec = requirement.components.get(component);
            let is_unseen = component == void && values.is_solid_only && values.fractions[void].is_none();
            let acceptable = |Judge { balance, .. }: Judge| match is_unseen {
                true => Balance { measured: &vec![None; void + 1], ..balance }.acceptable(void),
                false => balance.acceptable(component),
            };
            let probe = ComponentProbe {
                nominal: spec.map(|spec| spec.nominal),
                zone: spec.and_then(|spec| spec.zone()),
                measured: values.fractions[component],
                acceptable: judge.and_then(acceptable),
                guard_band: judge.map_or(0.0, |judge| judge.guard * judge.balance.uncertainty_of(component)),
                foreign: spec.is_some_and(|spec| spec.is_foreign),
                probability: judge.and_then(|judge| judge.probability(component)),
                used: trusted.and_then(|judge| judge.share_used(component)),
            };
            (part.component_name(component).to_owned(), probe)
        };
        let over_all = |value: fn(&Judge<'_>, usize) -> Option<f64>, pick: fn(f64, f64) -> f64| {
            trusted.and_then(|judge| (0..=void).filter_map(|component| value(&judge, component)).reduce(pick))
        };
        let remarks = [
            (
                requirement.is_beyond_surface,
                "It is beyond the surface but in a profile band, and is judged as the nearest point of the part.",
            ),
            (requirement.is_in_band, "It is in a profile band, so the zones cover both sides."),
        ];
        let remarks = remarks.into_iter().filter(|(applies, _)| *applies).map(|(_, remark)| remark.to_owned());
        let counted = judge.filter(|_| is_measured);
        let lists_void = part.names_void() || values.fractions[void].is_some();
        let name = |&region: &usize| &part.regions[region].name;
        Ok(Probe {
            at: measurement.at,
            element: None,
            units: part.unit,
            basis: part.basis,
            regions: requirement.regions.iter().map(name).cloned().collect(),
            verdict,
            reason,
            notes: remarks.chain(values.notes.clone()).chain(counted.iter().flat_map(Judge::notes)).collect(),
            materials: (0..void + usize::from(lists_void)).map(component).collect(),
            implied_void: counted
                .filter(|_| part.basis == Basis::Volume && !values.is_solid_only)
                .and_then(|judge| judge.balance.implied_void()),
            max_void: requirement.limits_void.then_some(1.0 - requirement.least_solid),
            own_regions: requirement.own_regions.clone(),
            label: measurement.label.clone(),
            serial: measurement.serial.clone(),
            number: None,
            set_aside: None,
            // Converting units leaves noise in the last digits.
            elements: measurement
                .elements
                .iter()
                .map(|it| (it.element.symbol(), (it.value * 1e9).round() / 1e9))
                .collect(),
            atomic: measurement.is_atomic,
            // A point outside the part may have been meant for any region.
            counted: self.options.regions.is_empty()
                || requirement.own_regions.is_empty()
                || requirement.own_regions.iter().any(|region| self.options.includes(name(region))),
            solid_only: values.is_solid_only,
            uncertainty: values.uncertainty,
            probability: over_all(|judge, component| judge.probability(component), f64::min),
            used: over_all(|judge, component| judge.share_used(component), f64::max),
            fit: values.fit,
        })
    }

    fn judge<'b>(&'b self, requirement: &'b Requirement, values: &'b Values) -> Option<Judge<'b>> {
        (!requirement.regions.is_empty() && requirement.flaw.is_none()).then(|| Judge {
            part: self.part,
            balance: Balance {
                requirement,
                measured: &values.fractions,
                uncertainty: values.uncertainty.unwrap_or(0.0),
                rest: values.rest,
            },
            guard: if self.options.rule == DecisionRule::Guarded { COVERAGE } else { 0.0 },
            is_solid_only: values.is_solid_only,
        })
    }

    fn verdict(
        &self,
        requirement: &Requirement,
        values: &Values,
        is_measured: bool,
    ) -> (Option<Verdict>, Option<String>) {
        match self.judge(requirement, values) {
            None if requirement.flaw.is_none() => {
                (Some(Verdict::Outside), Some("This point is not in the part.".to_owned()))
            }
            _ if !is_measured => (None, requirement.flaw.clone()),
            Some(judge) if values.doubt.is_none() => Some(judge.verdict()).unzip(),
            _ => (Some(Verdict::Undecided), values.doubt.clone().or(requirement.flaw.clone())),
        }
    }

    fn values(&self, measurement: &Measurement) -> Result<Values> {
        let given = self.options.uncertainty.filter(|&uncertainty| uncertainty > 0.0);
        let stated = measurement.errors.iter().flatten().copied().reduce(f64::max);
        let mut values = Values {
            fractions: measurement.fractions.clone(),
            uncertainty: given.into_iter().chain(stated).reduce(f64::max),
            doubt: measurement.doubt.clone(),
            ..Values::default()
        };
        self.cut_to_range(&mut values);
        if measurement.elements.is_empty() {
            self.complete(&mut values, measurement.has_gap)?;
            if measurement.basis.is_some_and(|basis| basis != self.part.basis) {
                self.convert(&mut values, stated)?;
            }
            return Ok(values);
        }
        match self.alloys.as_ref().map_err(Error::clone)?.fit(&measurement.elements, measurement.is_atomic) {
            Ok(fit) => {
                let void = self.part.void();
                values.fractions[..void].copy_from_slice(&fit.fractions[..void]);
                // Scatter alone leaves out all that the elements have in common, so it only ever adds.
                if fit.has_stated_errors || values.uncertainty.is_some() {
                    values.uncertainty = Some(fit.quality.uncertainty.max(values.uncertainty.unwrap_or(0.0)));
                }
                values
                    .notes
                    .extend(measurement.has_gap.then(|| "An element with no value is left out of the fit.".to_owned()));
                (values.is_solid_only, values.fit) = (true, Some(fit.quality));
                values.doubt = values.doubt.or(fit.doubt);
            }
            Err(cause) => values.doubt = Some(format!("Elements are missing, and {}.", cause.message())),
        }
        Ok(values)
    }

    /// Noise may put a value a little outside 0…1.
    fn cut_to_range(&self, values: &mut Values) {
        let noise = ROUNDING.max(COVERAGE * values.uncertainty.unwrap_or(0.0));
        for (component, value) in values.fractions.iter_mut().enumerate() {
            let Some(value) = value.as_mut().filter(|value| !(0.0..=1.0).contains(&**value)) else { continue };
            let (name, cut) = (self.part.component_name(component), value.clamp(0.0, 1.0));
            if (*value - cut).abs() > noise {
                values.doubt = Some(format!("{name} reads {}, which no fraction can be.", per_cent(*value)));
            } else {
                values.notes.push(format!("{name} reads {}, which is taken as {}.", per_cent(*value), per_cent(cut)));
                *value = cut;
            }
        }
    }

    fn complete(&self, values: &mut Values, has_gap: bool) -> Result<()> {
        let Some(name) = &self.options.rest else { return Ok(()) };
        let (rest, materials) = (self.part.component_named(name)?, &values.fractions[..self.part.void()]);
        if materials[rest].is_some() || materials.iter().all(Option::is_none) {
            return Ok(());
        }
        if has_gap {
            values.notes.push(format!("A value is missing, so {name} cannot be taken as the rest."));
        } else {
            values.fractions[rest] = Some((1.0 - materials.iter().flatten().sum::<f64>()).max(0.0));
            (values.is_solid_only, values.rest) = (true, Some(rest));
        }
        Ok(())
    }

    /// From weight to volume, or the other way. The file's `error` is in the file's basis too.
    fn convert(&self, values: &mut Values, error: Option<f64>) -> Result<()> {
        let materials = &mut values.fractions[..self.part.void()];
        let sum: f64 = materials.iter().flatten().sum();
        if materials.iter().all(Option::is_none) {
            return Ok(());
        }
        if (sum - 1.0).abs() > WHOLE {
            let (sum, basis) = (per_cent(sum), self.part.basis.name());
            values.doubt =
                Some(format!("The values sum to {sum}, so they cannot be turned into fractions by {basis}."));
            materials.fill(None);
            return Ok(());
        }
        let mut factors = Vec::new();
        for (fraction, material) in materials.iter_mut().zip(&self.part.materials) {
            let Some(fraction) = fraction else { continue };
            let density = self.options.certificates().density_of(material)?;
            let factor = if self.part.basis == Basis::Volume { 1.0 / density } else { density };
            *fraction *= factor;
            factors.push(factor);
        }
        let whole: f64 = materials.iter().flatten().sum();
        materials.iter_mut().flatten().for_each(|fraction| *fraction /= whole);

        // The most that a fraction changes when its material takes a unit of the reading from another.
        let slopes = materials.iter().flatten().zip(&factors).enumerate().flat_map(|(own, (fraction, factor))| {
            let others = factors.iter().enumerate().filter(move |&(other, _)| other != own);
            others.map(move |(_, other)| ((1.0 - fraction) * factor + fraction * other) / whole)
        });
        let gain = slopes.fold(1.0, f64::max);
        values.uncertainty = values.uncertainty.into_iter().chain(error.map(|error| error * gain)).reduce(f64::max);
        values.is_solid_only = true;
        Ok(())
    }
}
