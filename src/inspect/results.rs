//! Every reading of a document judged, in columns.
//!
//! A [`Probe`] has all the words for one point, and takes over a kilobyte. So only what summaries and plots need is
//! kept, and a reading is judged again when it is shown.

use std::sync::Arc;

use indexmap::IndexSet;
use rayon::prelude::*;

use super::document::{Document, Readings};
use super::{Gauge, InspectOptions, Probe, Verdict};
use crate::base::error::Result;
use crate::measure::Dataset;
use crate::part::Part;

/// So many probes exist at a time. If that is all of them they are kept, since a sampling volume makes them slow.
pub(super) const BATCH: usize = 2048;

#[derive(Clone, Copy)]
pub(crate) struct Outcome {
    pub verdict: Option<Verdict>,
    /// The greatest share of a tolerance that is used.
    pub used: Option<f64>,
    pub is_in_scope: bool,
    /// Whether it is in the part, or in a profile band.
    pub is_inside: bool,
    pub is_solid_only: bool,
    pub has_uncertainty: bool,
    pub has_probability: bool,
    pub has_fit: bool,
    /// A place among the distinct lists of regions.
    own_regions: u32,
}

pub(crate) struct Results {
    pub part: Arc<Part>,
    pub settings: InspectOptions,
    pub readings: Readings,
    pub outcomes: Vec<Outcome>,
    region_lists: IndexSet<Vec<usize>>,
    /// In the model's basis, by component number and then by reading. NaN is no value, and so is the lack of one.
    measured: Vec<Vec<f64>>,
    /// Empty for more than a batch.
    probes: Vec<Probe>,
}

impl Results {
    pub fn of(part: &Arc<Part>, document: &Document) -> Result<Self> {
        let readings = Readings::of(document, part)?;
        let count = readings.dataset.len();
        let gauge = Gauge::new(part, &document.settings)?;
        gauge.check_elements(&readings.dataset)?;
        let mut results = Self {
            part: part.clone(),
            settings: document.settings.clone(),
            readings,
            outcomes: Vec::with_capacity(count),
            region_lists: IndexSet::new(),
            measured: vec![Vec::new(); part.void() + 1],
            probes: Vec::new(),
        };
        for start in (0..count).step_by(BATCH) {
            let probes = results.judged(&gauge, &Vec::from_iter(start..count.min(start + BATCH)))?;
            probes.iter().for_each(|probe| results.push(probe));
            if count <= BATCH {
                results.probes = probes;
            }
        }
        Ok(results)
    }

    fn judged(&self, gauge: &Gauge, indices: &[usize]) -> Result<Vec<Probe>> {
        // In two steps, so that an error is that of the first reading to have one, whatever the threads do.
        let probes: Vec<Result<Probe>> =
            indices.par_iter().map(|&index| gauge.probe(&self.dataset().get(index))).collect();
        probes.into_iter().collect()
    }

    fn push(&mut self, probe: &Probe) {
        for (column, component) in self.measured.iter_mut().zip(probe.materials.values()) {
            if let Some(value) = component.measured {
                column.resize(self.outcomes.len(), f64::NAN);
                column.push(value);
            }
        }
        self.outcomes.push(Outcome {
            verdict: probe.verdict,
            used: probe.used,
            is_in_scope: probe.counted,
            is_inside: !probe.regions.is_empty(),
            is_solid_only: probe.solid_only,
            has_uncertainty: probe.uncertainty.is_some(),
            has_probability: probe.probability.is_some(),
            has_fit: probe.fit.is_some(),
            own_regions: self.region_lists.insert_full(probe.own_regions.clone()).0 as u32,
        });
    }

    pub fn dataset(&self) -> &Dataset {
        &self.readings.dataset
    }

    /// The regions that hold a reading, without those that a profile band adds.
    pub fn own_regions(&self, index: usize) -> &[usize] {
        &self.region_lists[self.outcomes[index].own_regions as usize]
    }

    pub fn measured(&self, index: usize, component: usize) -> Option<f64> {
        self.measured[component].get(index).copied().filter(|value| !value.is_nan())
    }

    pub(super) fn probes(&self, indices: &[usize]) -> Vec<Probe> {
        if !self.probes.is_empty() {
            return indices.iter().map(|&index| self.probes[index].clone()).collect();
        }
        let again = Gauge::new(&self.part, &self.settings).and_then(|gauge| self.judged(&gauge, indices));
        again.expect("these readings were judged once, with these settings")
    }
}

impl AsRef<Readings> for Results {
    fn as_ref(&self) -> &Readings {
        &self.readings
    }
}
