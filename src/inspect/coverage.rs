//! How much of each region's gradient the readings of one part show.
//!
//! A region's *coverage* is the share of a component's range of nominal values that lies within the zones of the
//! readings that cover the region, for the toleranced component where that share is least. A gradient that goes in steps
//! has no values between them, so there it is the share of the steps.

use super::extent::NominalRange;
use super::results::Results;

/// Zones are kept as `f32`, so two that touch may be this far apart.
const SLACK: f64 = 1e-6;

#[derive(Clone, Debug, Default)]
pub(crate) struct RegionCoverage {
    /// Whether any reading covers the region.
    pub is_read: bool,
    /// One for each tolerance of the region, if it is read.
    components: Vec<Covered>,
}

#[derive(Clone, Debug)]
struct Covered {
    component: usize,
    range: NominalRange,
    /// In order, and apart from each other.
    zones: Vec<[f64; 2]>,
}

impl Covered {
    fn has(&self, value: f64) -> bool {
        self.zones.iter().any(|[low, high]| (low - SLACK..=high + SLACK).contains(&value))
    }

    fn share(&self) -> f64 {
        let NominalRange { ends: [least, greatest], ref steps } = self.range;
        if steps.len() > 1 {
            steps.iter().filter(|&&step| self.has(step)).count() as f64 / steps.len() as f64
        } else if greatest - least > SLACK {
            let within = self.zones.iter().map(|[low, high]| (high.min(greatest) - low.max(least)).max(0.0));
            within.sum::<f64>() / (greatest - least)
        } else {
            f64::from(!self.zones.is_empty())
        }
    }
}

impl RegionCoverage {
    /// One for each region of the part.
    pub(super) fn of(results: &Results, readings: impl Iterator<Item = usize>) -> Vec<Self> {
        let mut covering = vec![Vec::new(); results.part.regions.len()];
        for index in readings {
            results.covered_region(index).into_iter().for_each(|region| covering[region].push(index as u32));
        }
        let of_region = |(region, readings): (usize, Vec<u32>)| {
            let ranges = results.extent(region).filter(|_| !readings.is_empty()).map_or(&[][..], |it| &it.ranges);
            let components = results.part.regions[region].tolerances.iter().zip(ranges).map(|(tolerance, range)| {
                let zones = readings.iter().filter_map(|&index| results.zone(index as usize, tolerance.component));
                Covered { component: tolerance.component, range: range.clone(), zones: merged(zones.collect()) }
            });
            Self { is_read: !readings.is_empty(), components: components.collect() }
        };
        covering.into_iter().enumerate().map(of_region).collect()
    }

    /// From 0 to 1, to five decimals.
    pub fn share(&self) -> f64 {
        let least = self.components.iter().map(Covered::share).fold(f64::from(self.is_read), f64::min);
        (least * 1e5).round() / 1e5 + 0.0
    }

    /// Whether the readings show a place of the region that has these nominal values.
    pub fn includes(&self, nominal: impl Fn(usize) -> f64) -> bool {
        let is_shown = |covered: &Covered| {
            // A mean over a sampling volume may be beyond what the region itself has.
            let value = nominal(covered.component).max(covered.range.ends[0]).min(covered.range.ends[1]);
            covered.has(value) || covered.share() >= 1.0
        };
        self.is_read && self.components.iter().all(is_shown)
    }
}

fn merged(mut zones: Vec<[f64; 2]>) -> Vec<[f64; 2]> {
    zones.sort_unstable_by(|a, b| a[0].total_cmp(&b[0]));
    zones.dedup_by(|next, kept| {
        let touches = next[0] <= kept[1] + SLACK;
        if touches {
            kept[1] = kept[1].max(next[1]);
        }
        touches
    });
    zones.shrink_to_fit();
    zones
}
