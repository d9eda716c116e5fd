//! Everything that is known about one point.

use std::fmt;

use indexmap::IndexMap;
use serde::Serialize;

use super::judge::Judge;
use super::ranges::Balance;
use super::requirement::Requirement;
use super::{Reading, Verdict};
use crate::error::Result;
use crate::numbers::{self, per_cent, per_cent_range};
use crate::part::{Basis, Part, Unit};

/// What is required at a point, and what follows from the fractions measured there.
///
/// It serialises to the JSON of `transect probe`, and displays as that command's text.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Probe {
    pub(crate) at: [f64; 3],
    units: Unit,
    basis: Basis,
    pub(crate) regions: Vec<String>,
    pub(crate) verdict: Option<Verdict>,
    pub(crate) reason: Option<String>,
    notes: Vec<String>,
    /// Every material, and void if the model or the reading names it.
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Record<string, ComponentProbe>"))]
    pub(crate) materials: IndexMap<String, ComponentProbe>,
    /// What the measured materials and the zones of the others leave empty.
    implied_void: Option<[f64; 2]>,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct ComponentProbe {
    pub nominal: Option<f64>,
    pub zone: Option<[f64; 2]>,
    pub measured: Option<f64>,
    pub acceptable: Option<[f64; 2]>,
    /// Whether the regions here neither contain nor tolerance it.
    pub foreign: bool,
}

impl Probe {
    pub(crate) fn new(part: &Part, reading: &Reading) -> Result<Self> {
        let measured = reading.by_component(part)?;
        let requirement = Requirement::at(part, reading.at.into());
        let is_usable = !requirement.regions.is_empty() && requirement.flaw.is_none();
        let balance = is_usable.then_some(Balance { requirement: &requirement, measured: &measured });
        let judge = balance.filter(|_| !reading.measured.is_empty()).map(|balance| Judge { part, balance });
        let (verdict, reason) = match &judge {
            _ if requirement.regions.is_empty() => {
                (Some(Verdict::Outside), Some("This point is not in the part.".to_owned()))
            }
            Some(judge) => Some(judge.verdict()).unzip(),
            None => ((!reading.measured.is_empty()).then_some(Verdict::Undecided), requirement.flaw.clone()),
        };

        let component = |component: usize| {
            let demand = requirement.components.get(component);
            let probe = ComponentProbe {
                nominal: demand.map(|demand| demand.nominal),
                zone: demand.and_then(|demand| demand.zone),
                measured: measured[component],
                acceptable: balance.and_then(|balance| balance.acceptable(component)),
                foreign: demand.is_some_and(|demand| demand.is_foreign),
            };
            (part.component_name(component).to_owned(), probe)
        };
        let lists_void = part.names_void() || measured[part.void()].is_some();
        Ok(Self {
            at: reading.at,
            units: part.unit,
            basis: part.basis,
            regions: requirement.regions.iter().map(|&region| part.regions[region].name.clone()).collect(),
            verdict,
            reason,
            notes: judge.as_ref().map_or_else(Vec::new, Judge::notes),
            materials: (0..part.void() + usize::from(lists_void)).map(component).collect(),
            implied_void: judge.filter(|_| part.basis == Basis::Volume).and_then(|judge| judge.balance.implied_void()),
        })
    }

    /// The names of the regions that meet at the point; none outside the part.
    pub fn regions(&self) -> &[String] {
        &self.regions
    }

    /// `None` inside the part if nothing was measured.
    pub fn verdict(&self) -> Option<Verdict> {
        self.verdict
    }

    /// Why the verdict is what it is, in plain words.
    pub fn reason(&self) -> Option<&str> {
        self.reason.as_deref()
    }

    /// A material's nominal fraction. `None` outside the part and where it is undefined.
    pub fn nominal(&self, material: &str) -> Option<f64> {
        self.materials.get(material)?.nominal
    }

    /// The limits of a material's tolerance, if it has one here.
    pub fn zone(&self, material: &str) -> Option<[f64; 2]> {
        self.materials.get(material)?.zone
    }

    /// What a material may be, given the others. `None` if nothing is left for it.
    pub fn acceptable(&self, material: &str) -> Option<[f64; 2]> {
        self.materials.get(material)?.acceptable
    }
}

impl fmt::Display for Probe {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "At {} {}", numbers::point(self.at), self.units.name())?;
        if !self.regions.is_empty() {
            let regions: Vec<&str> = self.regions.iter().map(String::as_str).collect();
            let or_dash = |text: Option<String>| text.unwrap_or_else(|| "-".to_owned());
            let mut rows = vec![["", "nominal", "zone", "measured", "acceptable"].map(String::from).to_vec()];
            rows.extend(self.materials.iter().map(|(name, material)| {
                let [nominal, measured] =
                    [material.nominal, material.measured].map(|value| or_dash(value.map(per_cent)));
                let [zone, acceptable] =
                    [material.zone, material.acceptable].map(|range| or_dash(range.map(per_cent_range)));
                vec![name.clone(), nominal, zone, measured, acceptable]
            }));
            write!(f, " in {}, by {}\n\n{}\n", numbers::listed(&regions), self.basis.name(), numbers::columns(&rows))?;
        }
        match self.implied_void {
            Some([low, high]) if per_cent(low) == per_cent(high) => write!(f, "\nImplied void: {}", per_cent(low))?,
            Some(range) => write!(f, "\nImplied void: {}", per_cent_range(range))?,
            None => {}
        }
        match (self.verdict, &self.reason) {
            (Some(verdict), Some(reason)) => write!(f, "\nVerdict: {verdict}. {reason}")?,
            (_, Some(flaw)) => write!(f, "\n{flaw}")?,
            _ => {}
        }
        self.notes.iter().try_for_each(|note| write!(f, "\n{note}"))
    }
}
