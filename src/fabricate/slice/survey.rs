//! Points all through a part, by which to tell how much of it an export would put out of tolerance.
//!
//! This is planning by samples, and no verdict.

use std::fmt;

use super::bodies::ALL_VOID;
use crate::base::numbers::significant;
use crate::field::Vec3;
use crate::part::{Part, Region};
use crate::sample::point_sampler::{PointSampler, quasi_random_points};
use crate::sample::zones;

/// Points shared between the regions, and the least for each.
const POINTS: (usize, usize) = (65_536, 256);
/// Pairs of points that are bisected, shared between the regions.
const PAIRS: usize = 2048;
const BISECTIONS: usize = 10;
/// The rounding of `f32` fractions, and of the mixtures of bands.
pub(super) const ROUNDING: f64 = 1e-5;

pub(crate) struct SurveyPoint {
    pub at: Vec3,
    pub region: usize,
    /// The volume that it stands for. It is zero for a point that was sought out.
    pub volume: f64,
    /// Those of [`zones::functions`].
    pub values: Vec<f32>,
}

pub(crate) struct Survey {
    /// Region by region. None is in a hole, or where the composition is undefined.
    pub points: Vec<SurveyPoint>,
    /// Of the whole part, holes and all.
    volume: f64,
    sampler: PointSampler,
}

/// How much of a part is out of tolerance. It displays as a clause.
#[derive(Clone, Copy)]
pub(crate) struct Departure {
    /// Of the part's volume.
    pub share: f64,
    /// The furthest that a fraction is beyond its zone.
    pub excess: f64,
}

/// A share of the part in words, no more exactly than samples can tell it.
pub(crate) fn share_of_part(share: f64) -> String {
    match share < 0.001 {
        true => "under 0.1 % of the part".to_owned(),
        false => format!("{} % of the part", significant(100.0 * share, 2)),
    }
}

impl fmt::Display for Departure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let points = significant(100.0 * self.excess, 2);
        write!(f, "{} is out of tolerance, by up to {points} points", share_of_part(self.share))
    }
}

impl SurveyPoint {
    pub fn fractions(&self, part: &Part) -> &[f32] {
        &self.values[..part.regions[self.region].fractions.len()]
    }

    pub fn nominal(&self, region: &Region, component: usize) -> f64 {
        region.components.iter().position(|&own| own == component).map_or(0.0, |place| self.values[place].into())
    }

    /// How far a composition is beyond the zones here, once they are narrowed to the share `usable` of their widths.
    /// It is negative or zero within them.
    pub fn excess(&self, part: &Part, usable: f64, made: &dyn Fn(usize) -> f64) -> f64 {
        let region = &part.regions[self.region];
        let amounts = self.values[region.fractions.len()..].chunks(2);
        let beyond = region.tolerances.iter().zip(amounts).filter_map(|(tolerance, amounts)| {
            let [minus, plus] = [0, 1].map(|side| usable * f64::from(amounts[side]));
            let [low, high] = tolerance.limits(self.nominal(region, tolerance.component), minus, plus)?;
            let fraction = made(tolerance.component);
            Some((low - fraction).max(fraction - high))
        });
        // A nominal void above `max_void` is a fault of the model, which no export can mend.
        let void = region.max_void.map(|most| made(part.void()) - most.max(self.nominal(region, part.void())));
        beyond.chain(void).fold(f64::NEG_INFINITY, f64::max)
    }
}

impl Survey {
    /// Of the regions that have tolerances.
    pub fn of_zones(part: &Part) -> Self {
        let mut survey = Self::of(part, &|region| region.is_toleranced());
        survey.fill_gaps(part);
        survey
    }

    fn of(part: &Part, is_wanted: &dyn Fn(&Region) -> bool) -> Self {
        let sampler = PointSampler::new(part, part.size() / 1000.0, zones::functions);
        let mut points = Vec::new();
        let mut whole = 0.0;
        let count = (POINTS.0 / part.regions.len()).max(POINTS.1);
        let is_needed = part.regions.iter().any(is_wanted);
        for (index, region) in part.regions.iter().enumerate().filter(|(_, it)| is_needed && !it.bounds.is_empty()) {
            let places: Vec<Vec3> = quasi_random_points(region.bounds).take(count).collect();
            let volume = region.bounds.size().product() / count as f64;
            sampler.inside(&places, &mut |place, owner, values| {
                whole += if owner == index { volume } else { 0.0 };
                if owner == index && is_wanted(region) && is_solid(part, region, values) {
                    points.push(SurveyPoint { at: places[place], region: index, volume, values: values.to_vec() });
                }
            });
        }
        Self { points, volume: whole, sampler }
    }

    /// Even samples miss a steep transition, though its mixtures need bands as much as any. So this bisects between
    /// pairs of unlike points, each pair towards a different mixture of the two, and keeps every point on the way.
    fn fill_gaps(&mut self, part: &Part) {
        let mut pairs = Vec::new();
        for points in self.points.chunk_by(|a, b| a.region == b.region) {
            let unlike = points.windows(2).filter_map(|ends| {
                let changes = ends[0].fractions(part).iter().zip(&ends[1].values).map(|(from, to)| (to - from).abs());
                let (place, change) = changes.enumerate().max_by(|a, b| a.1.total_cmp(&b.1))?;
                (change > 1e-3).then_some((ends, place))
            });
            let count = (PAIRS / part.regions.len()).max(16);
            for (number, (ends, place)) in unlike.cycle().take(count).enumerate() {
                let [from, to] = [0, 1].map(|end| ends[end].values[place]);
                let target = from + (to - from) * (number as f32 + 0.5) / count as f32;
                let below_then_above = if from < to { [ends[0].at, ends[1].at] } else { [ends[1].at, ends[0].at] };
                pairs.push((ends[0].region, place, target, below_then_above));
            }
        }
        for _ in 0..BISECTIONS {
            let middles: Vec<Vec3> = pairs.iter().map(|(.., [below, above])| (below + above) / 2.0).collect();
            let mut next = Vec::new();
            self.sampler.inside(&middles, &mut |pair, owner, values| {
                let (region, place, target, mut ends) = pairs[pair];
                if owner == region && is_solid(part, &part.regions[region], values) {
                    ends[usize::from(values[place] > target)] = middles[pair];
                    next.push((region, place, target, ends));
                    self.points.push(SurveyPoint { at: middles[pair], region, volume: 0.0, values: values.to_vec() });
                }
            });
            pairs = next;
        }
    }

    /// What the part has where each point is moved to, in the order of the points. `None` is outside it, or a hole.
    pub fn moved(&self, part: &Part, moved: &dyn Fn(Vec3) -> Vec3) -> Vec<Option<SurveyPoint>> {
        let places: Vec<Vec3> = self.points.iter().map(|point| moved(point.at)).collect();
        let mut found: Vec<Option<SurveyPoint>> = places.iter().map(|_| None).collect();
        self.sampler.inside(&places, &mut |index, region, values| {
            if is_solid(part, &part.regions[region], values) {
                found[index] = Some(SurveyPoint { at: places[index], region, volume: 0.0, values: values.to_vec() });
            }
        });
        found
    }

    /// `excess` is given the number of each point. `None` if none is out by more than `slack`.
    pub fn departure(&self, slack: f64, excess: &mut dyn FnMut(usize) -> f64) -> Option<Departure> {
        let mut departure = Departure { share: 0.0, excess: 0.0 };
        for (index, point) in self.points.iter().enumerate() {
            let excess = excess(index);
            if excess > slack {
                departure.share += point.volume / self.volume;
                departure.excess = departure.excess.max(excess);
            }
        }
        (departure.excess > 0.0).then_some(departure)
    }
}

fn is_solid(part: &Part, region: &Region, values: &[f32]) -> bool {
    let is_sound = |(&component, &fraction): (&usize, &f32)| {
        fraction.is_finite() && (component != part.void() || fraction <= ALL_VOID)
    };
    region.components.iter().zip(values).all(is_sound)
}

/// The share of the part's volume that is void finely mixed with material. Holes, which are all void, do not count.
pub(crate) fn porosity(part: &Part) -> f64 {
    let survey = Survey::of(part, &|region| region.components.contains(&part.void()));
    let void = |point: &SurveyPoint| point.volume * point.nominal(&part.regions[point.region], part.void());
    survey.points.iter().map(|point| void(point) / survey.volume).sum()
}
