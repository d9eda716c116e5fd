//! The verdict on one reading, with its reason in plain words.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::ranges::Balance;
use super::{COVERAGE, INCLUSIVE, ROUNDING, decision};
use crate::base::numbers::{listed, per_cent, told_apart};
use crate::part::{Basis, Part};

/// A foreign material blocks a pass if it reads more than this, and more than so many standard uncertainties.
const FOREIGN_TRACE: f64 = 0.005;
const FOREIGN_UNCERTAINTIES: f64 = 3.0;

/// What a reading says about the part.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Verdict {
    /// The point is not in the part.
    Outside,
    /// The reading is doubtful, or the specification gives no answer there.
    Undecided,
    /// No tolerance applies at the point.
    Unspecified,
    /// The reading breaks a tolerance.
    Fail,
    /// Nothing is broken, but not all that is toleranced was measured.
    Partial,
    /// Every tolerance at the point is met.
    Pass,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

/// The most that `share_used` reports, so that a zone of no width gives a finite number.
pub(super) const MOST_USED: f64 = 9.99;

/// Gives the reason, if the rule applies.
type Rule<Judge> = fn(&Judge) -> Option<String>;

#[derive(Clone, Copy)]
pub(super) struct Judge<'a> {
    pub part: &'a Part,
    pub balance: Balance<'a>,
    /// What the uncertainty of the position adds to each component's. It may be empty.
    pub placing: &'a [f64],
    /// The guard band in standard uncertainties; 0 for simple acceptance.
    pub guard: f64,
    /// Whether the values were scaled to fit a void that is known or assumed, and so say nothing of it.
    pub is_solid_only: bool,
    /// Whether the reading is of void alone, and another is judged for the materials.
    pub completes_another: bool,
}

impl Judge<'_> {
    /// The first verdict that applies.
    pub fn verdict(&self) -> (Verdict, String) {
        let rules: [(Verdict, Rule<Self>); 11] = [
            (Verdict::Unspecified, Self::nothing_required),
            (Verdict::Fail, Self::out_of_zone),
            (Verdict::Fail, Self::broken_sum),
            (Verdict::Fail, Self::nothing_left),
            (Verdict::Undecided, Self::foreign_material),
            (Verdict::Undecided, Self::missing_weight),
            (Verdict::Undecided, Self::narrow_shortfall),
            (Verdict::Undecided, Self::missing_uncertainty),
            (Verdict::Undecided, Self::too_close),
            (Verdict::Partial, Self::unmeasured_zone),
            (Verdict::Partial, Self::void_not_shown),
        ];
        let first = rules.into_iter().find_map(|(verdict, rule)| Some((verdict, rule(self)?)));
        let met = match self.completes_another {
            true => "The void is acceptable. The materials are left to the readings of them.",
            false => "Every tolerance at this point is met.",
        };
        first.unwrap_or_else(|| (Verdict::Pass, met.to_owned()))
    }

    pub fn notes(&self) -> Vec<String> {
        let solid = self.balance.solid();
        let settled = self.balance.settled_solid();
        let is_short_of_whole = solid < settled && !self.balance.has_every_material();
        let is_rounded = (solid - settled).abs() > INCLUSIVE && !is_short_of_whole;
        let cause = if (solid - settled).abs() > ROUNDING { "noise" } else { "rounding" };
        let note = |[solid, settled]: [String; 2]| {
            format!("The materials sum to {solid}, which is taken as {settled} but for {cause}.")
        };
        is_rounded.then(|| note(told_apart(solid, settled))).into_iter().chain(self.too_uncertain()).collect()
    }

    /// The standard uncertainty of a value's distance from its limits: that of the value, and that of where it was read.
    pub fn uncertainty(&self, component: usize) -> f64 {
        self.balance.uncertainty_of(component).hypot(self.placing.get(component).copied().unwrap_or(0.0))
    }

    /// A warning if an expanded uncertainty takes up half of a zone, so that even a value at nominal shows little.
    pub fn too_uncertain(&self) -> Option<String> {
        (0..=self.part.void()).find_map(|component| {
            self.value(component)?;
            let of_zone = self.balance.requirement.components[component].limits.map(|[low, high]| (high - low) / 2.0);
            let room = of_zone.into_iter().chain(self.void_limit(component)).reduce(f64::min)?;
            let expanded = COVERAGE * self.uncertainty(component);
            (expanded > room + INCLUSIVE).then(|| {
                let name = self.part.component_name(component);
                let [expanded, room] = told_apart(expanded, room);
                format!("The uncertainty of {name} is large: 2u is {expanded}, against a tolerance of {room}.")
            })
        })
    }

    /// The probability that the true value is in its zone (JCGM 106:2012, 7.4).
    pub fn probability(&self, component: usize) -> Option<f64> {
        let value = self.value(component)?;
        let uncertainty = self.uncertainty(component);
        let limits = decision::without_physical(self.limits(component)?);
        (uncertainty > 0.0).then(|| decision::probability(value, uncertainty, limits))
    }

    /// How much of the way from nominal to its limit the value has gone: above 1 it is out of tolerance.
    pub fn share_used(&self, component: usize) -> Option<f64> {
        let value = self.value(component)?;
        let spec = self.balance.requirement.components[component];
        let [low, high] = spec.limits.unwrap_or([f64::NEG_INFINITY, f64::INFINITY]);
        let high = self.void_limit(component).map_or(high, |limit| high.min(limit));
        let deviation = value - spec.nominal;
        let room = if value < spec.nominal { low } else { high } - spec.nominal;
        let share = if deviation.abs() <= INCLUSIVE { 0.0 } else { (deviation / room).abs().min(MOST_USED) };
        self.limits(component).map(|_| share)
    }

    /// What `max_void` allows, if the component is void.
    fn void_limit(&self, component: usize) -> Option<f64> {
        let requirement = self.balance.requirement;
        (component == self.part.void() && requirement.limits_void).then_some(1.0 - requirement.least_solid)
    }

    /// The zone, and for void also `max_void`.
    fn limits(&self, component: usize) -> Option<[f64; 2]> {
        match (self.zone(component), self.void_limit(component)) {
            (zone, Some(most)) => Some(zone.map_or([0.0, most], |[low, high]| [low, high.min(most)])),
            (zone, None) => zone,
        }
    }

    fn sum_guard(&self) -> f64 {
        self.guard * self.balance.sum_uncertainty()
    }

    fn zone(&self, component: usize) -> Option<[f64; 2]> {
        self.balance.requirement.components[component].zone()
    }

    /// Whether the sum of the measured materials is that of all that is there.
    fn is_complete(&self) -> bool {
        !self.is_solid_only && self.balance.has_every_material()
    }

    /// The measured value. Once every material is measured, void is too: it is what they leave.
    fn value(&self, component: usize) -> Option<f64> {
        let is_implied = component == self.part.void() && self.is_complete();
        self.balance.measured[component].or(is_implied.then(|| (1.0 - self.balance.settled_solid()).max(0.0)))
    }

    /// A material with no zone that reads more than belongs here: any of a foreign one, more than the zone of a pure
    /// material leaves, or more than the share of a sampling volume that may hold it.
    fn foreign_material(&self) -> Option<String> {
        self.balance.requirement.components.iter().enumerate().find_map(|(component, spec)| {
            let trace = FOREIGN_TRACE.max(FOREIGN_UNCERTAINTIES * self.balance.uncertainty_of(component));
            let is_excess = |&value: &f64| spec.limits.is_none() && value > spec.most + trace + INCLUSIVE;
            let value = per_cent(self.value(component).filter(is_excess)?);
            let name = self.part.component_name(component);
            let fault = match spec.is_foreign() {
                true => format!("{name} does not belong here, yet reads {value}"),
                false => format!("{name} reads {value}, but no more than {} of it belongs here", per_cent(spec.most)),
            };
            Some(format!("{fault}. Check the position and the reading."))
        })
    }

    fn nothing_required(&self) -> Option<String> {
        self.balance.requirement.is_free().then(|| "The specification sets no tolerance at this point.".to_owned())
    }

    fn out_of_zone(&self) -> Option<String> {
        let breach = |component: usize| {
            let value = self.value(component)?;
            let [low, high] = self.zone(component)?;
            let (side, limit) = if value < low { ("below its lower", low) } else { ("above its upper", high) };
            let slack = self.guard * self.uncertainty(component) + INCLUSIVE;
            (value < low - slack || value > high + slack).then(|| {
                let [value, limit] = told_apart(value, limit);
                format!("{} is {value}, {side} limit of {limit}.", self.part.component_name(component))
            })
        };
        let breaches: Vec<String> = (0..=self.part.void()).filter_map(breach).collect();
        (!breaches.is_empty()).then(|| breaches.join(" "))
    }

    fn broken_sum(&self) -> Option<String> {
        let solid = self.balance.solid();
        let [least, most] = self.balance.solid_limits();
        let most_void = 1.0 - self.balance.requirement.least_solid;
        let too_much_void = |void: f64| {
            let [void, limit] = told_apart(void, most_void);
            format!("{void} void, where at most {limit} is allowed")
        };
        // Fractions of the solid were multiplied by 1 − nominal void. That is undone here, or it would hide a sum
        // above 100 %.
        let is_scaled = self.is_solid_only && self.balance.measured[self.part.void()].is_none();
        let scale = if is_scaled { 1.0 - self.balance.requirement.components[self.part.void()].nominal } else { 1.0 };
        let is_over = solid / scale > most + self.balance.noise();
        let is_short = self.is_complete() && self.shortfall() > ROUNDING.max(self.sum_guard());
        let leaves_a_gap = self.is_complete() && solid < least - self.balance.noise();
        match self.balance.measured[self.part.void()] {
            Some(void) if void > most_void + self.guard * self.uncertainty(self.part.void()) + INCLUSIVE => {
                Some(format!("There is {}.", too_much_void(void)))
            }
            Some(void) if is_over || leaves_a_gap => {
                Some(format!("The materials and void sum to {}, not 100 %.", per_cent(solid + void)))
            }
            None if is_over => {
                Some(format!("The materials sum to {}, which is more than 100 %.", per_cent(solid / scale)))
            }
            _ if is_short => {
                Some(format!("The materials sum to {}, which leaves {}.", per_cent(solid), too_much_void(1.0 - solid)))
            }
            _ => None,
        }
    }

    /// How far the measured materials are under the least that they may sum to.
    fn shortfall(&self) -> f64 {
        self.balance.requirement.least_solid - self.balance.solid()
    }

    /// Rounding could explain it, and so could several times the void that a tight limit allows.
    fn narrow_shortfall(&self) -> Option<String> {
        let rounding = self.balance.rounding_of_shortfall() + INCLUSIVE;
        (self.is_complete() && self.shortfall() > rounding && self.shortfall() <= ROUNDING).then(|| {
            let [void, limit] = told_apart(1.0 - self.balance.solid(), 1.0 - self.balance.requirement.least_solid);
            format!("The materials leave {void} void, where at most {limit} is allowed. That may be rounding.")
        })
    }

    fn missing_uncertainty(&self) -> Option<String> {
        let lacking = (0..=self.part.void()).filter(|&component| {
            let is_judged = self.balance.measured[component].is_some() && self.limits(component).is_some();
            self.guard > 0.0 && is_judged && self.balance.uncertainty_of(component) == 0.0
        });
        self.names(lacking).map(|names| format!("Guarded acceptance needs an uncertainty for {names}."))
    }

    fn nothing_left(&self) -> Option<String> {
        let squeezed = self.balance.unmeasured().filter(|&material| {
            let [low, high] = self.balance.ends(material);
            let uncertainty = self.placing.iter().fold(self.balance.sum_uncertainty(), |sum, it| sum.hypot(*it));
            low > high + self.guard * uncertainty + INCLUSIVE
        });
        self.names(squeezed).map(|names| format!("These readings leave no acceptable amount of {names}."))
    }

    /// Voids weigh nothing, so they cannot explain a short sum by weight.
    fn missing_weight(&self) -> Option<String> {
        let solid = self.balance.solid();
        (self.part.basis == Basis::Weight && self.is_complete() && solid < 1.0 - self.balance.noise()).then(|| {
            format!("Fractions by weight sum to 100 %, but these sum to {}. Check the reading.", per_cent(solid))
        })
    }

    /// Guarded acceptance gives no verdict within the guard band on either side of a limit.
    fn too_close(&self) -> Option<String> {
        if self.guard == 0.0 {
            return None;
        }
        let near_limit = |component: usize| {
            let value = self.value(component)?;
            let band = self.guard * self.uncertainty(component);
            let [low, high] = decision::without_physical(self.limits(component)?);
            let limit = if value - low < high - value { low } else { high };
            (value < low + band - INCLUSIVE || value > high - band + INCLUSIVE).then(|| {
                let name = self.part.component_name(component);
                let [value, limit] = told_apart(value, limit);
                format!("{name} is {value}, within the guard band of {} around its limit of {limit}.", per_cent(band))
            })
        };
        let near: Vec<String> = (0..=self.part.void()).filter_map(near_limit).collect();
        if !near.is_empty() {
            return Some(near.join(" "));
        }
        let unguarded = Self { guard: 0.0, ..*self };
        let breach = unguarded.broken_sum().or_else(|| unguarded.nothing_left())?;
        Some(format!("{breach} That is within the guard band."))
    }

    fn unmeasured_zone(&self) -> Option<String> {
        let missing = (0..=self.part.void())
            .filter(|&it| !self.completes_another && self.zone(it).is_some() && self.value(it).is_none());
        self.names(missing).map(|names| format!("Within tolerance so far. Measure {names} to finish."))
    }

    fn void_not_shown(&self) -> Option<String> {
        let least = self.balance.requirement.least_solid;
        let is_shown = if self.is_solid_only {
            !self.balance.requirement.limits_void || least <= 0.0
        } else {
            least <= 0.0 || self.shortfall() + self.sum_guard() <= self.balance.rounding_of_shortfall()
        };
        (self.value(self.part.void()).is_none() && !is_shown).then(|| {
            format!("Within tolerance so far, but nothing shows that void is at most {}.", per_cent(1.0 - least))
        })
    }

    fn names(&self, components: impl Iterator<Item = usize>) -> Option<String> {
        let names: Vec<&str> = components.map(|component| self.part.component_name(component)).collect();
        (!names.is_empty()).then(|| listed(&names))
    }
}
