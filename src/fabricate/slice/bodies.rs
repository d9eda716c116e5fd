//! Divides a part into *bodies* of one composition each: its materials, and bands of its gradients.
//!
//! A gradient's bands are evenly spaced mixtures from one end of its own range to the other, and a
//! point belongs to the nearest. So a pure end stays pure, and joins a neighbour of the same material.

use std::collections::HashMap;

use super::ranges::FractionRanges;
use crate::base::error::{Error, Result};
use crate::base::numbers::significant;
use crate::field::Interval;
use crate::part::{Basis, Color, Part, Region};
use crate::sample::shade;

/// A body's number, counted from 1.
pub(crate) type BodyLabel = u16;
pub(crate) const EMPTY: BodyLabel = 0;
const SOLID: BodyLabel = 1;

const MAX_BODIES: usize = 10_000;
/// A point with more void than this is a hole.
pub(crate) const ALL_VOID: f32 = 0.999;

pub(crate) struct Body {
    /// The components that it has, in order, with their fractions in the model's basis.
    pub fractions: Vec<(usize, f64)>,
}

pub(crate) struct Bodies {
    /// Empty if the part is taken whole.
    pub list: Vec<Body>,
    pub bands: u8,
    /// By region.
    partitions: Vec<Partition>,
}

enum Partition {
    One(BodyLabel),
    /// One body, except where it is all void. The number is void's index among the region's components.
    Porous(usize, BodyLabel),
    Bands(Bands),
}

/// The bands of one gradient. In a band, varying component i has the fraction floorᵢ + span × nᵢ / divisions, for whole
/// numbers n that sum to `divisions`.
struct Bands {
    /// The place of each among the region's components, and its floor.
    varying: Vec<(usize, f32)>,
    divisions: u8,
    /// 1 − the sum of the floors.
    span: f32,
    /// Sorted by the [`key`] of the numbers.
    labels: Vec<(u64, BodyLabel)>,
}

impl Body {
    pub fn name(&self, part: &Part) -> String {
        let share = |&(component, fraction): &(usize, f64)| match self.fractions.len() {
            1 => part.component_name(component).to_owned(),
            _ => format!("{} {} %", part.component_name(component), significant(100.0 * fraction, 4)),
        };
        self.fractions.iter().map(share).collect::<Vec<_>>().join(" + ")
    }

    pub fn materials(&self, part: &Part) -> impl Iterator<Item = (usize, f64)> + Clone {
        self.fractions.iter().copied().filter(|&(component, _)| component != part.void())
    }

    pub fn largest_material(&self, part: &Part) -> usize {
        self.materials(part).reduce(|a, b| if b.1 > a.1 { b } else { a }).map_or(0, |(material, _)| material)
    }

    pub fn color(&self, part: &Part) -> Color {
        let shares = self.fractions.iter().map(|&(component, share)| (share as f32, shade::color(part, component)));
        let [red, green, blue, _] = shade::mixed(shares);
        Color([red, green, blue])
    }

    /// Each material's share of the solid, by volume if the densities allow.
    pub fn volume_shares(&self, part: &Part) -> Vec<f64> {
        let converts = part.basis == Basis::Weight
            && self.materials(part).all(|(material, _)| part.materials[material].density.is_some());
        let mut amounts = vec![0.0; part.void()];
        for (material, fraction) in self.materials(part) {
            amounts[material] = fraction / part.materials[material].density.filter(|_| converts).unwrap_or(1.0);
        }
        let sum: f64 = amounts.iter().sum();
        amounts.iter().map(|amount| amount / sum).collect()
    }

    pub fn fraction(&self, component: usize) -> f64 {
        self.fractions.iter().find(|(own, _)| *own == component).map_or(0.0, |(_, fraction)| *fraction)
    }
}

impl Bodies {
    /// One body, whatever it is made of.
    pub fn whole(part: &Part) -> Self {
        let partition = |region: &Region| match region.components.iter().position(|&own| own == part.void()) {
            Some(place) => Partition::Porous(place, SOLID),
            None => Partition::One(SOLID),
        };
        Self { list: Vec::new(), bands: 0, partitions: part.regions.iter().map(partition).collect() }
    }

    /// With no bands a point takes its largest material, and with one a gradient takes its mean.
    pub fn banded(part: &Part, bands: u8) -> Result<Self> {
        Self::partition(part, &FractionRanges::of_regions(part), bands).ok_or_else(too_many_bands)
    }

    /// A body for each region, with the region's mean composition. Its label is the region's number from 1.
    pub fn by_region(part: &Part) -> Result<Self> {
        if part.regions.len() > MAX_BODIES {
            return Err(Error::too_large(format!("there would be more than the limit of {MAX_BODIES} bodies")));
        }
        let mut bodies = Self { list: Vec::new(), bands: 1, partitions: Vec::new() };
        for ((region, range), label) in part.regions.iter().zip(FractionRanges::of_regions(part)).zip(1..) {
            let shares = region.components.iter().copied().zip(range.mean);
            let mut fractions: Vec<(usize, f64)> = shares.filter(|(_, share)| *share > 0.0).collect();
            fractions.sort_unstable_by_key(|(component, _)| *component);
            let body = Body { fractions };
            bodies.partitions.push(match region.components.iter().position(|&own| own == part.void()) {
                _ if body.materials(part).count() == 0 => Partition::One(EMPTY),
                Some(place) => Partition::Porous(place, label),
                None => Partition::One(label),
            });
            bodies.list.push(body);
        }
        Ok(bodies)
    }

    /// `None` if there would be too many bodies.
    pub(super) fn partition(part: &Part, spans: &[FractionRanges], bands: u8) -> Option<Self> {
        let mut list = Vec::new();
        let mut known = HashMap::new();
        let mut partitions = Vec::new();
        for (region, span) in part.regions.iter().zip(spans) {
            let mut label = |mixture: &[f64]| {
                let rounded = mixture.iter().map(|fraction| (fraction * 1e6).round() as u32);
                let mut shares: Vec<_> = region.components.iter().copied().zip(rounded).filter(|it| it.1 > 0).collect();
                shares.sort_unstable();
                if shares.iter().all(|&(component, _)| component == part.void()) {
                    return Some(EMPTY);
                }
                let label = *known.entry(shares).or_insert_with_key(|shares| {
                    list.push(Body { fractions: shares.iter().map(|it| (it.0, f64::from(it.1) / 1e6)).collect() });
                    list.len() as BodyLabel
                });
                (list.len() <= MAX_BODIES).then_some(label)
            };
            let (floors, varying) = match bands {
                0 => (vec![0.0; span.mean.len()], (0..span.mean.len()).collect()),
                _ => span.floors(),
            };
            if bands == 1 || varying.len() < 2 {
                partitions.push(Partition::One(label(&span.mean)?));
                continue;
            }
            let divisions = bands.max(2) - 1;
            let left = 1.0 - floors.iter().sum::<f64>();
            let mut counts = vec![0; varying.len()];
            let mut labels = Vec::new();
            counts[0] = divisions;
            loop {
                let mut mixture = floors.clone();
                for (&place, &count) in varying.iter().zip(&counts) {
                    mixture[place] += left * f64::from(count) / f64::from(divisions);
                }
                labels.push((key(counts.iter().copied()), label(&mixture)?));
                if labels.len() > MAX_BODIES {
                    return None;
                } else if !next_partition(&mut counts) {
                    break;
                }
            }
            labels.sort_unstable();
            let varying = varying.iter().map(|&place| (place, floors[place] as f32)).collect();
            partitions.push(Partition::Bands(Bands { varying, divisions, span: left as f32, labels }));
        }
        Some(Self { list, bands, partitions })
    }

    /// The step of a fraction from one band to the next, in a region that has bands.
    pub(super) fn band_width(&self, region: usize) -> Option<f64> {
        let Partition::Bands(bands) = &self.partitions[region] else { return None };
        Some(f64::from(bands.span) / f64::from(bands.divisions))
    }

    /// The label of a region that is one body throughout.
    pub fn sole_label(&self, region: usize) -> Option<BodyLabel> {
        if let Partition::One(label) = self.partitions[region] { Some(label) } else { None }
    }

    pub fn body(&self, label: BodyLabel) -> &Body {
        &self.list[usize::from(label) - 1]
    }

    /// Where the composition is undefined there is no band, and so nothing.
    pub fn label(&self, region: usize, fractions: &[f32], scratch: &mut Vec<(u8, f32)>) -> BodyLabel {
        match &self.partitions[region] {
            Partition::Porous(place, _) if fractions[*place] > ALL_VOID => EMPTY,
            Partition::Porous(_, label) => *label,
            Partition::One(label) if self.list.is_empty() => *label,
            _ if fractions.iter().any(|fraction| fraction.is_nan()) => EMPTY,
            Partition::One(label) => *label,
            Partition::Bands(bands) => bands.nearest(fractions, scratch),
        }
    }

    /// The one label of all fractions in these ranges, if it can be shown that they have one.
    pub fn label_throughout(&self, region: usize, ranges: &[Interval]) -> Option<BodyLabel> {
        match &self.partitions[region] {
            Partition::Porous(place, label) => (ranges[*place].hi < f64::from(ALL_VOID)).then_some(*label),
            Partition::One(label) if self.list.is_empty() => Some(*label),
            _ if ranges.iter().any(|range| range.maybe_undefined) => None,
            Partition::One(label) => Some(*label),
            Partition::Bands(bands) => {
                let middle: Vec<f32> = ranges.iter().map(|range| (range.lo + range.hi) as f32 / 2.0).collect();
                let mut counts = Vec::new();
                let label = bands.nearest(&middle, &mut counts);
                let (mut least, mut most) = (0.0_f32, 0.0_f32);
                for (&(place, floor), &(count, _)) in bands.varying.iter().zip(&counts) {
                    let off = |end: f64| (end as f32 - floor) / bands.span * f32::from(bands.divisions) - count as f32;
                    (least, most) = (least.min(off(ranges[place].lo)), most.max(off(ranges[place].hi)));
                }
                (most - least < 0.99).then_some(label)
            }
        }
    }

    /// (b − a) · (f − (a + b) / 2) of the fractions f: zero on the plane halfway between the compositions a and b of
    /// two bands, which is where they meet.
    pub fn between(
        &self,
        region: &Region,
        labels: [BodyLabel; 2],
        fractions: impl Iterator<Item = f32>,
    ) -> Option<f64> {
        let [a, b] = labels.map(|label| self.list.get(usize::from(label).checked_sub(1)?));
        let (a, b) = (a?, b?);
        let term = |(&component, fraction): (&usize, f32)| {
            let (from, to) = (a.fraction(component), b.fraction(component));
            (to - from) * (f64::from(fraction) - (from + to) / 2.0)
        };
        Some(region.components.iter().zip(fractions).map(term).sum())
    }
}

impl Bands {
    /// The band nearest to some fractions, by the largest remainder method. Its whole numbers are left in `counts`.
    fn nearest(&self, fractions: &[f32], counts: &mut Vec<(u8, f32)>) -> BodyLabel {
        let above = || self.varying.iter().map(|&(place, floor)| (fractions[place] - floor).max(1e-12));
        let scale = f32::from(self.divisions) / above().sum::<f32>();
        counts.clear();
        counts.extend(above().map(|share| share * scale).map(|share| (share as u8, share - f32::from(share as u8))));
        for _ in counts.iter().map(|it| usize::from(it.0)).sum()..usize::from(self.divisions) {
            // The allowance keeps rounding from speckling a flat area that lies between two bands.
            if let Some(largest) = counts.iter_mut().reduce(|a, b| if b.1 > a.1 + 1e-5 { b } else { a }) {
                *largest = (largest.0 + 1, -1.0);
            }
        }
        let found = self.labels.binary_search_by_key(&key(counts.iter().map(|it| it.0)), |it| it.0);
        found.map_or(EMPTY, |index| self.labels[index].1)
    }
}

fn key(counts: impl Iterator<Item = u8>) -> u64 {
    counts.fold(0, |key: u64, count| (key.rotate_left(23) ^ u64::from(count)).wrapping_mul(0x9e37_79b9_7f4a_7c15))
}

/// Steps to the next list with the same sum, from all in the first place to all in the last.
fn next_partition(counts: &mut [u8]) -> bool {
    let last = counts.len() - 1;
    let Some(place) = counts[..last].iter().rposition(|&count| count > 0) else { return false };
    counts[place] -= 1;
    counts[place + 1] = std::mem::take(&mut counts[last]) + 1;
    true
}

pub(super) fn too_many_bands() -> Error {
    Error::too_large(format!("there would be more than the limit of {MAX_BODIES} bands: ask for fewer"))
}
