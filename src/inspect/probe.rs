//! Everything that is known about one point.

use std::fmt;

use indexmap::IndexMap;
use serde::Serialize;

use super::Verdict;
use crate::base::numbers;
use crate::base::numbers::{per_cent, per_cent_range};
use crate::measure::fit::FitQuality;
use crate::part::dual::ElementProbe;
use crate::part::{Basis, Unit};

/// What is required at a point, and what follows from the fractions measured there.
///
/// It serialises to the JSON of `transect probe`, and displays as that command's text.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Probe {
    pub(crate) at: [f64; 3],
    pub(super) units: Unit,
    pub(super) basis: Basis,
    pub(crate) regions: Vec<String>,
    pub(crate) verdict: Option<Verdict>,
    pub(crate) reason: Option<String>,
    pub(crate) notes: Vec<String>,
    /// Every material, and void if the model or the reading names it.
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Record<string, ComponentProbe>"))]
    pub(crate) materials: IndexMap<String, ComponentProbe>,
    /// What the measured materials and the zones of the others leave empty.
    pub(crate) implied_void: Option<[f64; 2]>,
    /// The most void that is acceptable, if that is limited.
    pub(crate) max_void: Option<f64>,
    /// The regions that hold the point, without those that a profile band adds.
    #[serde(skip)]
    pub(crate) own_regions: Vec<usize>,
    /// Whether a boundary or a band brings another region to the point.
    #[serde(skip)]
    pub(super) is_shared: bool,
    /// Whether something was measured, with no doubt on it, where the specification is defined.
    #[serde(skip)]
    pub(super) is_trusted: bool,
    /// Whether its expanded uncertainty takes up half of a zone.
    #[serde(skip)]
    pub(super) is_too_uncertain: bool,
    /// If the reading is a cell: how many pixels it is the mean of…
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) pixels: Option<u32>,
    /// …and how many more are in the part, but masked.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) masked: Option<u32>,
    pub(crate) label: Option<String>,
    pub(crate) serial: Option<String>,
    /// Its place in an inspection, from 1.
    pub(crate) number: Option<usize>,
    /// Whether it is in the scope of the inspection, and not set aside.
    pub(crate) counted: bool,
    /// The reason, if it is set aside.
    pub(crate) set_aside: Option<String>,
    /// Per cent by symbol, as they were read.
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Record<string, number>"))]
    pub(crate) elements: IndexMap<&'static str, f64>,
    /// Whether those are of the atoms, and not of the weight.
    pub(crate) atomic: bool,
    /// Whether the values describe the solid only, and say nothing about voids.
    pub(crate) solid_only: bool,
    /// The greatest of the components' standard uncertainties.
    pub(crate) uncertainty: Option<f64>,
    /// The least of the components' probabilities of conformity.
    pub(crate) probability: Option<f64>,
    /// The greatest share of a tolerance that is used.
    pub(crate) used: Option<f64>,
    pub(crate) fit: Option<FitQuality>,
    /// The large scale, for a single probe in a hexahedral mesh.
    pub(crate) element: Option<Box<ElementProbe>>,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct ComponentProbe {
    pub nominal: Option<f64>,
    pub zone: Option<[f64; 2]>,
    pub measured: Option<f64>,
    pub acceptable: Option<[f64; 2]>,
    /// The standard uncertainty that the measured value was judged with.
    pub uncertainty: Option<f64>,
    /// Whether none of it belongs here.
    pub foreign: bool,
    /// That the true value is in the zone.
    pub probability: Option<f64>,
    /// How far it is from nominal, as a share of the way to the limit.
    pub used: Option<f64>,
    /// How far to either side of a limit the decision rule gives no verdict.
    #[serde(skip)]
    pub guard_band: f64,
}

impl Probe {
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

    /// A material's measured fraction, in the model's basis.
    pub fn measured(&self, material: &str) -> Option<f64> {
        self.materials.get(material)?.measured
    }

    /// The probability that a material is truly in its zone, if the reading has an uncertainty.
    pub fn probability(&self, material: &str) -> Option<f64> {
        self.materials.get(material)?.probability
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
        self.notes.iter().try_for_each(|note| write!(f, "\n{note}"))?;
        self.element.iter().try_for_each(|element| write!(f, "\n\n{element}"))
    }
}
