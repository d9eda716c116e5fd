//! Every reading of a document judged, in columns.
//!
//! A [`Probe`] has all the words for one point, and takes over a kilobyte. So only what summaries and plots need is
//! kept, and a reading is judged again when it is shown.

use std::collections::BTreeMap;
use std::sync::Arc;

use indexmap::IndexSet;
use rayon::prelude::*;

use super::document::{Document, Readings};
use super::extent::Extent;
use super::pairs::Pairs;
use super::{Gauge, InspectOptions, Probe, Verdict};
use crate::base::error::Result;
use crate::measure::Dataset;
use crate::part::Part;

/// So many probes exist at a time. If that is all of them they are kept, since a sampling volume makes them slow.
pub(crate) const BATCH: usize = 2048;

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
    /// Whether something was measured, with no doubt on it, where the specification is defined.
    pub(super) is_trusted: bool,
    /// Whether its expanded uncertainty takes up half of a zone.
    pub(super) is_too_uncertain: bool,
    /// Whether a boundary or a band brings another region to it.
    is_shared: bool,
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
    /// The zones of the values that were measured, arranged likewise.
    zones: Vec<Vec<[f32; 2]>>,
    /// The nominal values of readings that are cells, arranged likewise.
    nominals: Vec<Vec<f32>>,
    /// For each toleranced region that has a reading.
    extents: BTreeMap<usize, Extent>,
    /// Why the model passes nothing, if that is so.
    pub(super) bar: Option<String>,
    pairs: Pairs,
    /// The readings that were set aside when the pairs were made.
    unpaired: Vec<usize>,
    /// Empty for more than a batch.
    probes: Vec<Probe>,
}

impl Results {
    pub fn of(part: &Arc<Part>, document: &Document) -> Result<Self> {
        let readings = Readings::of(document, part)?;
        let count = readings.dataset.len();
        let gauge = Gauge::new(part, &document.settings)?;
        gauge.check_elements(&readings.dataset)?;
        let set_aside = readings.set_aside(document);
        let pairs = Pairs::of(part, &readings.dataset, |it| set_aside.contains_key(&it), |it| gauge.lacks_void(it));
        let mut results = Self {
            part: part.clone(),
            settings: document.settings.clone(),
            readings,
            outcomes: Vec::with_capacity(count),
            region_lists: IndexSet::new(),
            measured: vec![Vec::new(); part.void() + 1],
            zones: vec![Vec::new(); part.void() + 1],
            nominals: vec![Vec::new(); part.void() + 1],
            extents: BTreeMap::new(),
            bar: gauge.bar.clone(),
            pairs,
            unpaired: set_aside.into_keys().collect(),
            probes: Vec::new(),
        };
        for start in (0..count).step_by(BATCH) {
            let probes = results.judged(&gauge, &Vec::from_iter(start..count.min(start + BATCH)))?;
            probes.iter().for_each(|probe| results.push(probe));
            if count <= BATCH {
                results.probes = probes;
            }
        }
        results.extents = results.extents();
        Ok(results)
    }

    /// Whether these are also the results of a document with the same readings and settings. A reading that is set
    /// aside completes no other, so that can change a verdict where some reading is of void alone.
    pub fn holds_for(&self, document: &Document) -> bool {
        let has_void_alone = || (0..self.outcomes.len()).any(|index| self.dataset().void_alone(index).is_some());
        self.readings.set_aside(document).keys().eq(&self.unpaired) || !has_void_alone()
    }

    fn extents(&self) -> BTreeMap<usize, Extent> {
        // For each region, its first reading and whether any is in a shared band.
        let mut read = BTreeMap::new();
        for (index, outcome) in self.outcomes.iter().enumerate() {
            if let &[region] = self.own_regions(index)
                && self.part.regions[region].is_toleranced()
            {
                read.entry(region).or_insert((index, false)).1 |= outcome.is_shared;
            }
        }
        let extent = |(region, (first, is_shared)): (usize, (usize, bool))| {
            (region, Extent::of(&self.part, region, self.dataset().points()[first].into(), is_shared))
        };
        read.into_par_iter().map(extent).collect()
    }

    fn probe(&self, gauge: &Gauge, index: usize) -> Result<Probe> {
        let mut measurement = self.dataset().get(index);
        let Some(partner) = self.pairs.partner(index) else {
            return gauge.probe_in_pair(&measurement, self.is_for_void_only(index));
        };
        let void = self.part.void();
        let is_of_void = measurement.fractions[void].is_some();
        let note = if is_of_void {
            format!("It completes reading {}.", partner + 1)
        } else {
            let other = self.dataset().get(partner);
            measurement.fractions[void] = other.fractions[void];
            measurement.errors.resize(void, None);
            measurement.errors.push(other.errors.get(void).copied().flatten());
            format!("Its void is that of reading {}.", partner + 1)
        };
        let mut probe = gauge.probe_in_pair(&measurement, is_of_void)?;
        probe.notes.push(note);
        Ok(probe)
    }

    /// Whether it is a cell of a scan that the inspector has judged for void alone.
    fn is_for_void_only(&self, index: usize) -> bool {
        let mut files = self.readings.reports.iter().zip(self.readings.ranges());
        files.any(|(report, range)| range.contains(&index) && report.porosity.as_ref().is_some_and(|it| it.void_only))
    }

    /// Whether it is a cell of void alone, in a region that also asks for a composition.
    pub(super) fn lacks_materials(&self, index: usize, region: usize) -> bool {
        self.dataset().cell(index).is_some()
            && self.part.regions[region].tolerances.iter().any(|it| it.component != self.part.void())
            && self.dataset().void_alone(index).is_some()
    }

    fn judged(&self, gauge: &Gauge, indices: &[usize]) -> Result<Vec<Probe>> {
        // In two steps, so that an error is that of the first reading to have one, whatever the threads do.
        let probes: Vec<Result<Probe>> = indices.par_iter().map(|&index| self.probe(gauge, index)).collect();
        probes.into_iter().collect()
    }

    fn push(&mut self, probe: &Probe) {
        for (column, component) in self.measured.iter_mut().zip(probe.materials.values()) {
            if let Some(value) = component.measured {
                column.resize(self.outcomes.len(), f64::NAN);
                column.push(value);
            }
        }
        for (column, component) in self.zones.iter_mut().zip(probe.materials.values()) {
            // Void that the materials imply has no measured value, but it has used a share of its zone.
            if let Some(zone) = component.zone.filter(|_| component.used.is_some()) {
                column.resize(self.outcomes.len(), [f32::NAN; 2]);
                column.push(zone.map(|limit| limit as f32));
            }
        }
        if self.dataset().cell(self.outcomes.len()).is_some() {
            for (column, component) in self.nominals.iter_mut().zip(probe.materials.values()) {
                column.resize(self.outcomes.len(), f32::NAN);
                column.push(component.nominal.map_or(f32::NAN, |nominal| nominal as f32));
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
            is_trusted: probe.is_trusted,
            is_too_uncertain: probe.is_too_uncertain,
            is_shared: probe.is_shared,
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

    /// Kept only for cells.
    pub(super) fn nominal(&self, index: usize, component: usize) -> Option<f64> {
        self.nominals[component].get(index).filter(|value| !value.is_nan()).map(|&value| f64::from(value))
    }

    /// `None` also if the component was not measured.
    pub(super) fn zone(&self, index: usize, component: usize) -> Option<[f64; 2]> {
        self.zones[component].get(index).filter(|zone| !zone[0].is_nan()).map(|zone| zone.map(f64::from))
    }

    pub(super) fn extent(&self, region: usize) -> Option<&Extent> {
        self.extents.get(&region)
    }

    /// The toleranced region that alone bears on a reading, or that is all band and holds it.
    pub(super) fn covered_region(&self, index: usize) -> Option<usize> {
        let outcome = &self.outcomes[index];
        let &[region] = self.own_regions(index) else { return None };
        let is_all_band = self.extent(region)?.is_all_band;
        (outcome.is_trusted && (!outcome.is_shared || is_all_band) && !self.lacks_materials(index, region))
            .then_some(region)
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
