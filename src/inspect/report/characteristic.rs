//! A reading split into its characteristics: each one requirement, with its result and whether that conforms.
//!
//! The reading's verdict has the last word: nothing is nonconforming in a reading that does not fail, and a reading that
//! fails has a characteristic that says why.

use super::printed::{self, is_within};
use crate::inspect::probe::ComponentProbe;
use crate::inspect::{INCLUSIVE, Probe, ROUNDING, Verdict};
use crate::part::{Basis, VOID};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Subject<'a> {
    /// A material, or void, and its zone.
    Component(&'a str),
    MaxVoid,
    /// What the measured fractions sum to. It is a characteristic only where nothing else explains a failure.
    Sum,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Conformity {
    Conforms,
    /// Void is over its limit by no more than the rounding of the materials' values.
    ConformsButForRounding,
    Nonconforming,
    Undecided,
    NotMeasured,
    NoRequirement,
}

impl Conformity {
    pub fn words(self) -> &'static str {
        match self {
            Self::Conforms => "conforms",
            Self::ConformsButForRounding => "conforms, allowing for rounding",
            Self::Nonconforming => "does not conform",
            Self::Undecided => "undecided",
            Self::NotMeasured => "not measured",
            Self::NoRequirement => "no requirement",
        }
    }
}

pub(super) struct Characteristic<'a> {
    pub subject: Subject<'a>,
    pub nominal: Option<f64>,
    pub limits: Option<[f64; 2]>,
    /// As it was measured, not as it was settled for the verdict.
    pub value: Option<f64>,
    /// Whether the value is only the most that it can be, since some material was not measured.
    pub is_upper_bound: bool,
    pub used: Option<f64>,
    pub probability: Option<f64>,
    pub conformity: Conformity,
}

/// A characteristic's numbers in per cent, without the sign.
pub(super) struct Printed {
    pub nominal: Option<String>,
    pub limits: Option<[String; 2]>,
    pub value: Option<String>,
    pub used: Option<String>,
    pub probability: Option<String>,
}

impl Characteristic<'_> {
    pub fn printed(&self, least_decimals: usize) -> Printed {
        let decimals = match (self.value, self.limits) {
            (Some(value), Some(limits)) => printed::decimals(value, limits, least_decimals),
            _ => least_decimals,
        };
        let per_cent = |fraction: f64| printed::per_cent(fraction, decimals);
        let used = self.used.filter(|_| self.conformity != Conformity::ConformsButForRounding);
        Printed {
            nominal: self.nominal.map(|nominal| printed::per_cent(nominal, least_decimals)),
            limits: self.limits.map(|limits| limits.map(per_cent)),
            value: self.value.map(per_cent),
            used: used.map(|share| printed::used(share, self.conformity == Conformity::Conforms, 0)),
            probability: self.probability.map(printed::probability),
        }
    }
}

/// A value, and what else it takes to hold it against limits.
#[derive(Clone, Copy)]
struct Observed {
    measured: f64,
    /// What was judged. It differs for the void that the materials leave, whose sum may be settled at a limit.
    settled: f64,
    guard_band: f64,
    /// How far beyond a limit it must be to fail.
    slack: f64,
}

impl Observed {
    fn of(component: &ComponentProbe) -> Option<Self> {
        let measured = component.measured?;
        Some(Self { measured, settled: measured, guard_band: component.guard_band, slack: component.guard_band })
    }

    /// What the measured materials leave of the volume. Readings of the solid only leave nothing to tell.
    fn left_by_materials(point: &Probe) -> Option<Self> {
        let read = || materials(point).filter_map(Self::of);
        if point.solid_only || point.basis != Basis::Volume || read().next().is_none() {
            return None;
        }
        let measured = (1.0 - read().map(|it| it.measured).sum::<f64>()).max(0.0);
        let settled = point.implied_void.filter(|[low, high]| low == high).map_or(measured, |[void, _]| void);
        let guard_band = read().map(|it| it.guard_band.powi(2)).sum::<f64>().sqrt();
        Some(Self { measured, settled, guard_band, slack: guard_band })
    }

    fn conformity(self, [low, high]: [f64; 2], verdict: Option<Verdict>) -> Conformity {
        // A limit of 0 or 1 is physical, and has no guard band.
        let accepted = [
            if low <= INCLUSIVE { low } else { low + self.guard_band },
            if high >= 1.0 - INCLUSIVE { high } else { high - self.guard_band },
        ];
        let is_inside = is_within(self.measured, [low, high]);
        let is_rejected = !is_within(self.settled, [low - self.slack, high + self.slack]);
        match verdict {
            Some(Verdict::Pass | Verdict::Partial) if is_inside => Conformity::Conforms,
            Some(Verdict::Pass | Verdict::Partial) => Conformity::ConformsButForRounding,
            Some(Verdict::Fail) if is_rejected => Conformity::Nonconforming,
            _ if is_within(self.measured, accepted) => Conformity::Conforms,
            _ => Conformity::Undecided,
        }
    }
}

fn materials(point: &Probe) -> impl Iterator<Item = &ComponentProbe> {
    point.materials.iter().filter(|(name, _)| *name != VOID).map(|(_, material)| material)
}

fn is_complete(point: &Probe) -> bool {
    materials(point).all(|material| material.measured.is_some() || material.foreign)
}

fn of_component<'a>(point: &Probe, name: &'a str, component: &ComponentProbe) -> Characteristic<'a> {
    let is_void = name == VOID;
    let implied = || Observed::left_by_materials(point).filter(|_| is_void && is_complete(point));
    let observed = Observed::of(component).or_else(implied);
    // Void's share and probability are of its zone and `max_void` together.
    let is_own = !is_void || (point.max_void.is_none() && component.zone.is_some());
    Characteristic {
        subject: Subject::Component(name),
        nominal: component.nominal,
        limits: component.zone,
        value: observed.map(|it| it.measured),
        is_upper_bound: false,
        used: component.used.filter(|_| is_own),
        probability: component.probability.filter(|_| is_own),
        conformity: match (component.zone, observed) {
            (None, _) => Conformity::NoRequirement,
            (Some(_), None) => Conformity::NotMeasured,
            (Some(zone), Some(observed)) => observed.conformity(zone, point.verdict),
        },
    }
}

fn of_max_void(point: &Probe, most: f64) -> Characteristic<'static> {
    let void = point.materials.get(VOID);
    let read = void.and_then(Observed::of);
    let left = Observed::left_by_materials(point).map(|it| Observed {
        settled: it.measured,
        slack: it.slack.max(ROUNDING),
        ..it
    });
    let is_upper_bound = read.is_none() && !is_complete(point);
    let is_pass = point.verdict == Some(Verdict::Pass);
    // The most that void can be proves something only if it is little enough.
    let is_telling = |it: &Observed| !is_upper_bound || is_pass || it.measured + it.guard_band <= most + INCLUSIVE;
    let observed = read.or(left).filter(is_telling);
    let nominal = void.and_then(|void| void.nominal).unwrap_or(0.0);
    let share = |it: Observed| ((it.measured - nominal) / (most - nominal)).max(0.0);
    Characteristic {
        subject: Subject::MaxVoid,
        nominal: None,
        limits: Some([0.0, most]),
        value: observed.map(|it| it.measured),
        is_upper_bound,
        used: observed.filter(|_| !is_upper_bound && most > nominal + INCLUSIVE).map(share),
        probability: void.filter(|void| void.zone.is_none()).and_then(|void| void.probability),
        conformity: match observed {
            Some(observed) => observed.conformity([0.0, most], point.verdict),
            None if is_pass => Conformity::Conforms,
            None => Conformity::NotMeasured,
        },
    }
}

fn of_sum(point: &Probe) -> Characteristic<'static> {
    Characteristic {
        subject: Subject::Sum,
        nominal: None,
        limits: None,
        value: Some(point.materials.values().filter_map(|it| it.measured).sum()),
        is_upper_bound: false,
        used: None,
        probability: None,
        conformity: Conformity::Nonconforming,
    }
}

/// Every component that has a zone or a value, then `max_void`, then the sum.
pub(super) fn characteristics(point: &Probe) -> Vec<Characteristic<'_>> {
    let listed = point.materials.iter().filter(|(_, it)| it.zone.is_some() || it.measured.is_some());
    let mut all: Vec<Characteristic> = listed.map(|(name, component)| of_component(point, name, component)).collect();
    all.extend(point.max_void.map(|most| of_max_void(point, most)));
    let has = |conformity: Conformity| all.iter().any(|it| it.conformity == conformity);
    match point.verdict {
        Some(Verdict::Fail) if !has(Conformity::Nonconforming) => all.push(of_sum(point)),
        // The doubt is of the whole reading, so none of its values shows anything.
        Some(Verdict::Undecided) if point.used.is_none() || !has(Conformity::Undecided) => {
            for characteristic in all.iter_mut().filter(|it| it.conformity == Conformity::Conforms) {
                characteristic.conformity = Conformity::Undecided;
            }
        }
        _ => {}
    }
    all
}

/// A component's measured value in per cent, with the decimals that each of its limits needs.
pub(crate) fn measured(point: &Probe, name: &str, least_decimals: usize) -> Option<String> {
    let component = point.materials.get(name)?;
    let value = component.measured?;
    let max_void = point.max_void.filter(|_| name == VOID).map(|most| [0.0, most]);
    let limits = component.zone.into_iter().chain(max_void);
    let decimals = limits.fold(least_decimals, |least, limits| printed::decimals(value, limits, least));
    Some(printed::per_cent(value, decimals))
}
