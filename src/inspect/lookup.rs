//! Finds what is required at any point: with profile bands, and over a sampling volume.

use super::bands::Bands;
use super::nearest::Effort;
use super::requirement::Requirement;
use super::sampling::SamplingVolume;
use crate::field::Vec3;
use crate::part::Part;

pub(super) struct RequirementLookup<'a> {
    bands: Bands<'a>,
    volume: Option<SamplingVolume<'a>>,
}

impl<'a> RequirementLookup<'a> {
    /// `sampling` is the diameter of the sampling volume.
    pub fn new(part: &'a Part, sampling: Option<f64>) -> Self {
        let volume = sampling
            .filter(|&diameter| diameter > part.closeness())
            .map(|diameter| SamplingVolume::new(part, diameter));
        Self { bands: Bands::new(part), volume }
    }

    pub fn at(&self, point: Vec3) -> Requirement {
        let (centre, here) = self.bands.requirement(point, Effort::Thorough);
        match &self.volume {
            Some(volume) if !here.regions.is_empty() && here.flaw.is_none() => {
                volume.averaged(&self.bands, centre, here)
            }
            _ => here,
        }
    }
}
