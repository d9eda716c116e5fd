//! The verdict on one reading, with its reason in plain words.

use std::fmt;

use serde::Serialize;

use super::ranges::Balance;
use super::{INCLUSIVE, ROUNDING};
use crate::numbers::{listed, per_cent, told_apart};
use crate::part::{Basis, Part};

/// A reading of a foreign material above this is doubtful.
const FOREIGN_TRACE: f64 = 0.005;

/// What a reading says about the part.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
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

/// Gives the reason, if the rule applies.
type Rule<Judge> = fn(&Judge) -> Option<String>;

pub(super) struct Judge<'a> {
    pub part: &'a Part,
    pub balance: Balance<'a>,
}

impl Judge<'_> {
    /// The first verdict that applies.
    pub fn verdict(&self) -> (Verdict, String) {
        let rules: [(Verdict, Rule<Self>); 8] = [
            (Verdict::Undecided, Self::foreign_material),
            (Verdict::Unspecified, Self::nothing_required),
            (Verdict::Fail, Self::out_of_zone),
            (Verdict::Fail, Self::broken_sum),
            (Verdict::Fail, Self::nothing_left),
            (Verdict::Undecided, Self::missing_weight),
            (Verdict::Partial, Self::unmeasured_zone),
            (Verdict::Partial, Self::void_not_shown),
        ];
        let first = rules.into_iter().find_map(|(verdict, rule)| Some((verdict, rule(self)?)));
        first.unwrap_or_else(|| (Verdict::Pass, "Every tolerance at this point is met.".to_owned()))
    }

    pub fn notes(&self) -> Vec<String> {
        let (solid, settled) = (self.balance.solid(), self.balance.settled_solid());
        let is_rounded = (solid - settled).abs() > INCLUSIVE;
        let note = |[solid, settled]: [String; 2]| {
            format!("The materials sum to {solid}, which is taken as {settled} but for rounding.")
        };
        is_rounded.then(|| note(told_apart(solid, settled))).into_iter().collect()
    }

    fn zone(&self, component: usize) -> Option<[f64; 2]> {
        self.balance.requirement.components[component].zone
    }

    fn is_complete(&self) -> bool {
        self.balance.unmeasured().next().is_none()
    }

    /// The measured value. Once every material is measured, void is too: it is what they leave.
    fn value(&self, component: usize) -> Option<f64> {
        let is_implied = component == self.part.void() && self.is_complete();
        self.balance.measured[component].or(is_implied.then(|| (1.0 - self.balance.settled_solid()).max(0.0)))
    }

    fn foreign_material(&self) -> Option<String> {
        self.balance.requirement.components.iter().enumerate().find_map(|(component, demand)| {
            let value =
                self.value(component).filter(|&value| demand.is_foreign && value > FOREIGN_TRACE + INCLUSIVE)?;
            let name = self.part.component_name(component);
            Some(format!(
                "{name} does not belong here, yet reads {}. Check the position and the reading.",
                per_cent(value)
            ))
        })
    }

    fn nothing_required(&self) -> Option<String> {
        let requirement = self.balance.requirement;
        let is_free = !requirement.limits_void && requirement.components.iter().all(|demand| demand.zone.is_none());
        is_free.then(|| "The specification sets no tolerance at this point.".to_owned())
    }

    fn out_of_zone(&self) -> Option<String> {
        let breach = |component: usize| {
            let (value, [low, high]) = (self.value(component)?, self.zone(component)?);
            let (side, limit) = if value < low { ("below its lower", low) } else { ("above its upper", high) };
            (value < low - INCLUSIVE || value > high + INCLUSIVE).then(|| {
                let [value, limit] = told_apart(value, limit);
                format!("{} is {value}, {side} limit of {limit}.", self.part.component_name(component))
            })
        };
        let breaches: Vec<String> = (0..=self.part.void()).filter_map(breach).collect();
        (!breaches.is_empty()).then(|| breaches.join(" "))
    }

    fn broken_sum(&self) -> Option<String> {
        let (solid, [least, most]) = (self.balance.solid(), self.balance.solid_limits());
        let most_void = 1.0 - self.balance.requirement.least_solid;
        let too_much_void = |void: f64| {
            let [void, limit] = told_apart(void, most_void);
            format!("{void} void, where at most {limit} is allowed")
        };
        let (is_over, is_short) = (solid > most + ROUNDING, self.is_complete() && solid < least - ROUNDING);
        match self.balance.measured[self.part.void()] {
            Some(void) if void > most_void + INCLUSIVE => Some(format!("There is {}.", too_much_void(void))),
            Some(void) if is_over || is_short => {
                Some(format!("The materials and void sum to {}, not 100 %.", per_cent(solid + void)))
            }
            None if is_over => Some(format!("The materials sum to {}, which is more than 100 %.", per_cent(solid))),
            None if is_short => {
                Some(format!("The materials sum to {}, which leaves {}.", per_cent(solid), too_much_void(1.0 - solid)))
            }
            _ => None,
        }
    }

    fn nothing_left(&self) -> Option<String> {
        let squeezed = self.balance.unmeasured().filter(|&material| self.balance.acceptable(material).is_none());
        self.names(squeezed).map(|names| format!("These readings leave no acceptable amount of {names}."))
    }

    /// Voids weigh nothing, so they cannot explain a short sum by weight.
    fn missing_weight(&self) -> Option<String> {
        let solid = self.balance.solid();
        (self.part.basis == Basis::Weight && self.is_complete() && solid < 1.0 - ROUNDING).then(|| {
            format!("Fractions by weight sum to 100 %, but these sum to {}. Check the reading.", per_cent(solid))
        })
    }

    fn unmeasured_zone(&self) -> Option<String> {
        let missing = (0..=self.part.void())
            .filter(|&component| self.zone(component).is_some() && self.value(component).is_none());
        self.names(missing).map(|names| format!("Within tolerance so far. Measure {names} to finish."))
    }

    fn void_not_shown(&self) -> Option<String> {
        let least = self.balance.requirement.least_solid;
        (self.value(self.part.void()).is_none() && self.balance.solid() < least - ROUNDING).then(|| {
            format!("Within tolerance so far, but nothing shows that void is at most {}.", per_cent(1.0 - least))
        })
    }

    fn names(&self, components: impl Iterator<Item = usize>) -> Option<String> {
        let names: Vec<&str> = components.map(|component| self.part.component_name(component)).collect();
        (!names.is_empty()).then(|| listed(&names))
    }
}
