//! Judges a measurement against what is required at its point.

use super::bars::{bar_to_passing, too_wide};
use super::judge::Judge;
use super::lookup::RequirementLookup;
use super::probe::ComponentProbe;
use super::ranges::Balance;
use super::requirement::Requirement;
use super::values::{Converter, Values};
use super::{COVERAGE, DecisionRule, InspectOptions, Probe, Verdict};
use crate::base::error::{Error, ErrorSetting, Result};
use crate::field::Vec3;
use crate::measure::{Dataset, Measurement};
use crate::part::dual::ElementProbe;
use crate::part::{Basis, Part};

/// No fraction is less certain than this, so a slope that is a step gives no more.
const MOST_UNCERTAINTY: f64 = 0.5;

pub(crate) struct Gauge<'a> {
    part: &'a Part,
    options: &'a InspectOptions,
    lookup: RequirementLookup<'a>,
    converter: Converter<'a>,
    /// Why the model passes nothing, if that is so.
    pub(super) bar: Option<String>,
}

/// A reading, ready to be held against any requirement.
struct Subject {
    values: Values,
    /// For each component, the nominal's slope times the uncertainty of the position. It may be empty.
    placing: Vec<f64>,
    /// Whether it is of void alone, and another reading gives the materials.
    completes_another: bool,
}

/// The reading as fractions of the whole, by one requirement.
struct Trial<'a> {
    requirement: &'a Requirement,
    subject: &'a Subject,
    values: Values,
    uncertainties: Vec<f64>,
}

impl Subject {
    fn against<'a>(&'a self, requirement: &'a Requirement) -> Trial<'a> {
        let values = self.values.of_whole(requirement);
        Trial { requirement, subject: self, uncertainties: values.uncertainties(), values }
    }
}

impl<'a> Gauge<'a> {
    pub fn new(part: &'a Part, options: &'a InspectOptions) -> Result<Self> {
        options.check(part)?;
        Ok(Self {
            part,
            options,
            lookup: RequirementLookup::new(part, options),
            converter: Converter::new(part, options),
            bar: bar_to_passing(part),
        })
    }

    /// Fails if the elements are too few to fit, however well they were measured.
    pub fn check_elements(&self, dataset: &Dataset) -> Result<()> {
        self.converter.check_elements(dataset)
    }

    /// Whether it gives fractions of the solid and no void, so that a reading of void can complete it.
    pub(super) fn lacks_void(&self, measurement: &Measurement) -> bool {
        let is_solid_only = || self.converter.values(measurement).is_ok_and(|values| values.is_solid_only);
        measurement.fractions[self.part.void()].is_none() && (!measurement.elements.is_empty() || is_solid_only())
    }

    /// As [`Self::probe`], with the element that holds the point.
    pub fn probe_at_both_scales(&self, measurement: &Measurement) -> Result<Probe> {
        Ok(Probe {
            element: ElementProbe::at(self.part, measurement.at.into()).map(Box::new),
            ..self.probe(measurement)?
        })
    }

    pub fn probe(&self, measurement: &Measurement) -> Result<Probe> {
        self.probe_in_pair(measurement, false)
    }

    /// If it `completes_another`, it is of void alone, and the materials are left to other readings.
    pub(super) fn probe_in_pair(&self, measurement: &Measurement, completes_another: bool) -> Result<Probe> {
        let values = self.converter.values(measurement)?;
        let needs_uncertainty =
            self.options.rule == DecisionRule::Guarded && values.is_measured() && values.doubt.is_none();
        if needs_uncertainty && !values.is_uncertainty_stated && !completes_another {
            return Err(Error::new("guarded acceptance needs an uncertainty")
                .settled_by(&[ErrorSetting::Uncertainty], "--uncertainty"));
        }
        let at = measurement.at.into();
        let cell = measurement.cell.as_ref();
        let position = self.options.position_uncertainty.filter(|&it| it > 0.0 && values.is_measured());
        let placing = position.map_or_else(Vec::new, |position| {
            let slopes = self.lookup.slopes(at, cell);
            slopes.into_iter().map(|slope| (slope * position).min(MOST_UNCERTAINTY)).collect()
        });
        let subject = Subject { values, placing, completes_another };
        let requirement =
            cell.map_or_else(|| self.lookup.at(at), |cell| self.lookup.over_cell(cell, at, Vec3::zeros()));
        Ok(self.described(measurement, &subject.against(&requirement)))
    }

    /// `None` outside the part, and where the specification is flawed.
    fn judge<'b>(&'b self, trial: &'b Trial) -> Option<Judge<'b>> {
        let Trial { requirement, subject, values, uncertainties } = trial;
        (!requirement.regions.is_empty() && requirement.flaw.is_none()).then(|| Judge {
            part: self.part,
            balance: Balance { requirement, measured: &values.fractions, uncertainties, rest: values.rest },
            placing: &subject.placing,
            guard: if self.options.rule == DecisionRule::Guarded { COVERAGE } else { 0.0 },
            is_solid_only: values.is_solid_only,
            completes_another: subject.completes_another,
        })
    }

    /// The verdict and its reason, with all that bears on the point.
    fn verdict(&self, trial: &Trial) -> (Option<Verdict>, Option<String>) {
        let Trial { requirement, subject, .. } = trial;
        let (verdict, reason) = self.verdict_by_any_side(trial);
        let differs = |other: &Requirement| self.verdict_by_any_side(&subject.against(other)).0 != verdict;
        let obstacle = if requirement.alternatives.iter().any(differs) && self.side_passed(trial).is_none() {
            let reason = match requirement.is_disc_unknown {
                true => "The verdict hangs on which way the sampled disc faces, and no one face of the part is here.",
                false => "The verdict hangs on the distance to a profile band, which cannot be established here.",
            };
            Some(reason.to_owned())
        } else if verdict == Some(Verdict::Pass) {
            self.bar.clone().or_else(|| self.too_wide_at(requirement))
        } else {
            None
        };
        obstacle.map_or((verdict, reason), |obstacle| (Some(Verdict::Undecided), Some(obstacle)))
    }

    fn too_wide_at(&self, requirement: &Requirement) -> Option<String> {
        let &[region] = &requirement.regions[..] else { return None };
        let mut specs = requirement.components.iter().enumerate();
        specs.find_map(|(component, spec)| too_wide(self.part, &self.part.regions[region], component, spec.limits?))
    }

    /// Whatever passes against one side alone passes where sides meet.
    fn verdict_by_any_side(&self, trial: &Trial) -> (Option<Verdict>, Option<String>) {
        let (verdict, reason) = self.plain_verdict(trial);
        let Some(side) = (verdict != Some(Verdict::Pass)).then(|| self.side_passed(trial)).flatten() else {
            return (verdict, reason);
        };
        let reason = match side.regions[..] {
            [region] => format!("Every tolerance of {} is met, which is enough here.", self.part.regions[region].name),
            _ => "Every tolerance at this point is met.".to_owned(),
        };
        (Some(Verdict::Pass), Some(reason))
    }

    fn side_passed<'b>(&self, trial: &Trial<'b>) -> Option<&'b Requirement> {
        let passes = |side: &&Requirement| self.plain_verdict(&trial.subject.against(side)).0 == Some(Verdict::Pass);
        trial.requirement.sufficient.iter().find(passes)
    }

    fn plain_verdict(&self, trial: &Trial) -> (Option<Verdict>, Option<String>) {
        let Trial { requirement, values, .. } = trial;
        match self.judge(trial) {
            None if requirement.flaw.is_none() => {
                (Some(Verdict::Outside), Some("This point is not in the part.".to_owned()))
            }
            _ if !values.is_measured() => (None, requirement.flaw.clone()),
            Some(judge) if values.doubt.is_none() => Some(judge.verdict()).unzip(),
            _ => (Some(Verdict::Undecided), values.doubt.clone().or(requirement.flaw.clone())),
        }
    }

    fn component(&self, trial: &Trial, component: usize) -> ComponentProbe {
        let Trial { requirement, values, uncertainties, .. } = trial;
        let void = self.part.void();
        let judge = self.judge(trial);
        let spec = requirement.components.get(component);
        let is_unseen = component == void && values.is_solid_only && values.fractions[void].is_none();
        let acceptable = |Judge { balance, .. }: Judge| match is_unseen {
            true => Balance { measured: &vec![None; void + 1], ..balance }.acceptable(void),
            false => balance.acceptable(component),
        };
        let uncertainty = judge.map_or(uncertainties[component], |judge| judge.uncertainty(component));
        ComponentProbe {
            nominal: spec.map(|spec| spec.nominal),
            zone: spec.and_then(|spec| spec.zone()),
            measured: values.fractions[component],
            acceptable: judge.and_then(acceptable),
            uncertainty: values.fractions[component].map(|_| uncertainty).filter(|&it| it > 0.0),
            guard_band: judge.map_or(0.0, |judge| judge.guard * uncertainty),
            foreign: spec.is_some_and(|spec| spec.is_foreign()),
            probability: judge.and_then(|judge| judge.probability(component)),
            used: judge.filter(|_| values.doubt.is_none()).and_then(|judge| judge.share_used(component)),
        }
    }

    fn described(&self, measurement: &Measurement, trial: &Trial) -> Probe {
        let Trial { requirement, values, .. } = trial;
        let part = self.part;
        let (verdict, reason) = self.verdict(trial);
        let components: Vec<ComponentProbe> = (0..=part.void()).map(|it| self.component(trial, it)).collect();
        let remarks = [
            (
                requirement.is_beyond_surface,
                "It is beyond the surface but in a profile band, and is judged as the nearest point of the part.",
            ),
            (requirement.is_in_band, "It is in a profile band, so the zones cover both sides."),
        ];
        let remarks = remarks.into_iter().filter(|(applies, _)| *applies).map(|(_, remark)| remark.to_owned());
        let judge = self.judge(trial).filter(|_| values.is_measured());
        let lists_void = part.names_void() || values.fractions[part.void()].is_some();
        let name = |&region: &usize| &part.regions[region].name;
        Probe {
            at: measurement.at,
            element: None,
            units: part.unit,
            basis: part.basis,
            regions: requirement.regions.iter().map(name).cloned().collect(),
            verdict,
            reason,
            notes: remarks.chain(values.notes.clone()).chain(judge.iter().flat_map(Judge::notes)).collect(),
            implied_void: judge
                .filter(|_| part.basis == Basis::Volume && !values.is_solid_only)
                .and_then(|judge| judge.balance.implied_void()),
            max_void: requirement.limits_void.then_some(1.0 - requirement.least_solid),
            own_regions: requirement.own_regions.clone(),
            is_shared: requirement.is_shared,
            is_trusted: judge.is_some() && values.doubt.is_none(),
            is_too_uncertain: judge.is_some_and(|judge| judge.too_uncertain().is_some()),
            pixels: measurement.cell.as_ref().map(|cell| cell.pixels),
            masked: measurement.cell.as_ref().map(|cell| cell.masked),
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
            uncertainty: components.iter().filter_map(|it| it.uncertainty).reduce(f64::max),
            probability: components
                .iter()
                .filter_map(|it| it.probability)
                .reduce(f64::min)
                .filter(|_| values.doubt.is_none()),
            used: components.iter().filter_map(|it| it.used).reduce(f64::max),
            fit: values.fit,
            materials: (components.into_iter().enumerate().take(part.void() + usize::from(lists_void)))
                .map(|(component, probe)| (part.component_name(component).to_owned(), probe))
                .collect(),
        }
    }
}
