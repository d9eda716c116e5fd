//! The settings that bear on a verdict.

use serde::{Deserialize, Serialize};

use crate::base::choices::unknown;
use crate::base::error::{Error, Result};
use crate::measure::fit::FitLimits;
use crate::measure::{Averaging, Certificate, Certificates, USUAL_MIN_TOTAL};
use crate::part::Part;
use crate::part::inspection::DecisionRule;

/// How readings are judged.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(default)]
#[non_exhaustive]
pub struct InspectOptions {
    /// The decision rule.
    pub rule: DecisionRule,
    /// The standard uncertainty of a measured fraction. It is added in quadrature to a reading's own.
    pub uncertainty: Option<f64>,
    /// The standard uncertainty of a reading's position, which counts by the slope of each nominal fraction.
    pub position_uncertainty: Option<f64>,
    /// The material that makes up what the measured ones leave of the solid.
    pub rest: Option<String>,
    /// The regions whose readings count; all of them if this is empty.
    pub regions: Vec<String>,
    /// The diameter of the ball over which nominal fractions and limits are averaged.
    pub sampling: Option<f64>,
    /// With a depth, that volume is a disc under the surface and not a ball.
    pub sampling_depth: Option<f64>,
    /// Compositions to use in place of the model's, by the name of the material.
    pub certificates: Vec<(String, Certificate)>,
    /// A reading is doubtful if an element misses the fit by more than this many weight per cent, and three errors.
    pub max_misfit: f64,
    /// It is doubtful if the elements' total is off by more than this many per cent.
    pub max_total_error: f64,
    /// It is doubtful if an element that no material lists exceeds this many weight per cent.
    pub max_unlisted: f64,
    /// The side of the cells that a map is averaged over, in place of the model's. It averages tables too, in cubes.
    pub cell: Option<f64>,
    /// A pixel is masked if its total is under this many per cent of the mixture's: 80 by default, and 0 masks none.
    pub min_total: Option<f64>,
}

impl Default for InspectOptions {
    fn default() -> Self {
        Self {
            rule: DecisionRule::Simple,
            uncertainty: None,
            position_uncertainty: None,
            rest: None,
            regions: Vec::new(),
            sampling: None,
            sampling_depth: None,
            certificates: Vec::new(),
            max_misfit: 2.0,
            max_total_error: 5.0,
            max_unlisted: 2.0,
            cell: None,
            min_total: None,
        }
    }
}

impl InspectOptions {
    /// The usual settings, with the rule that the model asks for.
    pub(crate) fn for_part(part: &Part) -> Self {
        Self { rule: part.inspection.rule, ..Self::default() }
    }

    /// Whether any of them is in the model's unit of length.
    pub(super) fn has_lengths(&self) -> bool {
        [self.sampling, self.sampling_depth, self.position_uncertainty, self.cell].iter().any(Option::is_some)
    }

    /// These settings are used before the others, as the files are read.
    pub(super) fn check_cells(&self) -> Result<()> {
        if self.cell.is_some_and(|size| !(size > 0.0 && size.is_finite())) {
            return Err(Error::new("the size of a cell is a length, and must be more than 0"));
        }
        match self.min_total.is_none_or(|total| total == 0.0 || (1.0..=100.0).contains(&total)) {
            true => Ok(()),
            false => Err(Error::new("the least total is in per cent, from 1 to 100, or 0 to mask no pixel")),
        }
    }

    pub(crate) fn averaging(&self) -> Averaging<'_> {
        let min_total = self.min_total.unwrap_or(USUAL_MIN_TOTAL);
        Averaging { cell: self.cell, min_total, certificates: self.certificates(), lines_apart: &[] }
    }

    pub(super) fn check(&self, part: &Part) -> Result<()> {
        self.check_cells()?;
        let require = |holds: bool, complaint: &str| if holds { Ok(()) } else { Err(Error::new(complaint)) };
        let is_size = |value: f64| value >= 0.0 && value.is_finite();
        require(
            self.uncertainty.is_none_or(|value| (0.0..=0.25).contains(&value)),
            "an uncertainty is a fraction from 0 to 0.25, as in 0.01 or 1%",
        )?;
        require(self.sampling.is_none_or(is_size), "a sampling volume's diameter cannot be negative")?;
        require(self.sampling_depth.is_none_or(is_size), "a sampling volume's depth cannot be negative")?;
        require(self.position_uncertainty.is_none_or(is_size), "the uncertainty of a position cannot be negative")?;
        require(
            [self.max_misfit, self.max_total_error, self.max_unlisted].into_iter().all(is_size),
            "a threshold for doubtful readings cannot be negative",
        )?;
        let materials = || part.materials.iter().map(|material| material.name.as_str());
        let mut named = self.rest.iter().chain(self.certificates.iter().map(|(name, _)| name));
        if let Some(name) = named.find(|name| !materials().any(|known| known == *name)) {
            return Err(Error::new(unknown("material", name, materials())));
        }
        let regions = || part.regions.iter().map(|region| region.name.as_str());
        if let Some(name) = self.regions.iter().find(|name| !regions().any(|known| known == *name)) {
            return Err(Error::new(unknown("region", name, regions())));
        }
        self.certificates.iter().try_for_each(|(_, certificate)| certificate.check())
    }

    pub(crate) fn includes(&self, region: &str) -> bool {
        self.regions.is_empty() || self.regions.iter().any(|name| name == region)
    }

    pub(crate) fn certificates(&self) -> Certificates<'_> {
        Certificates(&self.certificates)
    }

    pub(super) fn fit_limits(&self) -> FitLimits {
        FitLimits {
            max_misfit: self.max_misfit,
            max_total_error: self.max_total_error,
            max_unlisted: self.max_unlisted,
        }
    }
}
