//! Nominal fractions and limits averaged over the ball that an instrument samples.
//!
//! The mean `∫ f dV / ∫ dV`, over as much of the ball as is in the part, is taken as the mean over points of Halton's
//! sequence (1960). A point `(u, v, w)` of the unit cube goes to radius `R ∛w`, cosine of the polar angle `u` and
//! azimuth `v π/2`, which fills an octant evenly.

use super::bands::Bands;
use super::nearest::Effort;
use super::requirement::{ComponentSpec, Requirement, region_specs};
use crate::field::{Aabb, Tape, Vec3};
use crate::part::{Part, Region, RegionPoint};

/// Points come in eights, mirrored in each axis, so a linear gradient averages exactly.
const FEWEST_POINTS: usize = 128;
const MOST_POINTS: usize = 4096;
/// Pores and struts step between solid and void throughout the ball, so their mean converges slowly.
const POROUS_POINTS: usize = 32_768;
/// Doubling the points must change the averages by no more than this to stop early.
const SETTLED: f64 = 2e-5;

pub(super) struct SamplingVolume<'a> {
    part: &'a Part,
    radius: f64,
    offsets: Vec<Vec3>,
    levels: Tape,
    /// For each region, whether its composition may step.
    has_steps: Vec<bool>,
}

/// Sums over the points that are in the part.
struct Sums {
    count: f64,
    least_solid: f64,
    components: Vec<Sum>,
}

#[derive(Clone, Default)]
struct Sum {
    nominal: f64,
    /// The lower and upper limits, each cut to 0…1 before it is added.
    cut: [f64; 2],
    uncut: [f64; 2],
    has_zone: bool,
    /// Whether the component is other than foreign at any point.
    belongs: bool,
}

impl Sums {
    fn add(&mut self, specs: &[ComponentSpec], least_solid: f64) {
        self.count += 1.0;
        self.least_solid += least_solid;
        for (sum, spec) in self.components.iter_mut().zip(specs) {
            sum.nominal += spec.nominal;
            for (end, limit) in spec.limits_or_nominal().into_iter().enumerate() {
                sum.cut[end] += limit.clamp(0.0, 1.0);
                sum.uncut[end] += limit;
            }
            sum.has_zone |= spec.limits.is_some();
            sum.belongs |= !spec.is_foreign;
        }
    }

    fn means(&self) -> Vec<f64> {
        self.components.iter().flat_map(|sum| [sum.nominal, sum.cut[0], sum.cut[1]].map(|it| it / self.count)).collect()
    }

    fn specs(&self) -> Vec<ComponentSpec> {
        // Each point of a porous body is all solid or all void, and its tolerance is meant for the
        // average. Cutting the zone at each point would halve it.
        let is_porous = self.components.last().is_some_and(|void| void.nominal > 0.0);
        let spec = |sum: &Sum| {
            let is_always_cut = |end: usize| sum.cut[end] == end as f64 * self.count;
            let limit = |end: usize| if is_porous || is_always_cut(end) { sum.uncut[end] } else { sum.cut[end] };
            let limits = sum.has_zone.then(|| [0, 1].map(|end| limit(end) / self.count));
            ComponentSpec { nominal: sum.nominal / self.count, limits, is_foreign: !sum.belongs }
        };
        self.components.iter().map(spec).collect()
    }
}

impl<'a> SamplingVolume<'a> {
    pub fn new(part: &'a Part, diameter: f64) -> Self {
        let radius = diameter / 2.0;
        let count = if part.names_void() { POROUS_POINTS } else { MOST_POINTS };
        let octant = (1..=count / 8).map(|index| {
            let [height, turn, depth] = [2, 3, 5].map(|base| radical_inverse(index, base));
            let (sin, cos) = (turn * std::f64::consts::FRAC_PI_2).sin_cos();
            let ring = (1.0 - height * height).sqrt();
            Vec3::new(ring * cos, ring * sin, height) * depth.cbrt() * radius
        });
        let levels: Vec<_> = part.regions.iter().map(|region| region.shape.level).collect();
        let may_step =
            |region: &Region| region.mentions(part.void()) || part.graph.may_step(&region.composition_functions());
        Self {
            part,
            radius,
            offsets: octant.flat_map(|offset| Aabb { min: -offset, max: offset }.corners()).collect(),
            levels: part.graph.tape(&levels),
            has_steps: part.regions.iter().map(may_step).collect(),
        }
    }

    /// What lies outside the part is left out. `here` is what the centre alone requires.
    pub fn averaged(&self, bands: &Bands, centre: Vec3, here: Requirement) -> Requirement {
        let part = self.part;
        // A sliver of a toleranced neighbour must not put a zone of no width on a region that has none.
        let is_solid = here.components.last().is_some_and(|void| void.nominal < 1.0);
        let is_free = is_solid && !here.limits_void && here.components.iter().all(|spec| spec.limits.is_none());
        let enclosure = self.levels.over(&Aabb::around([centre]).grown(self.radius + bands.reach()));
        let regions = 0..part.regions.len();
        let covering = regions.clone().rfind(|&region| enclosure.output(region).hi < 0.0);
        let near: Vec<usize> =
            regions.skip(covering.unwrap_or(0)).filter(|&region| enclosure.output(region).lo <= 0.0).collect();
        let levels = enclosure.shortened(near.iter().copied());
        let is_smooth = covering.is_some() && near.len() == 1 && !self.has_steps[near[0]];
        let has_bands = near.len() > 1 && near.iter().any(|&region| part.regions[region].profile.is_some());

        let mut sums = Sums { count: 0.0, least_solid: 0.0, components: vec![Sum::default(); part.void() + 1] };
        let mut average = Requirement { regions: here.own_regions.clone(), ..here.clone() };
        // Thorough searches at every point would be too slow. If a quick one misses a band at the centre, it may miss
        // others, so the verdict must also hold for the centre alone.
        if has_bands && bands.requirement(centre, Effort::Quick).1.regions != here.regions {
            average.alternatives.push(here.clone());
        }
        let mut earlier = Vec::new();
        for (done, offset) in (1_usize..).zip(&self.offsets) {
            let point = centre + offset;
            let Some(index) = levels.at(point).iter().rposition(|&level| level <= 0.0) else { continue };
            let side = RegionPoint { region: near[index], point };
            let max_void = part.regions[side.region].max_void;
            if has_bands {
                let (_, there) = bands.requirement(point, Effort::Quick);
                average.flaw = there.flaw;
                sums.add(&there.components, there.least_solid);
            } else if let Some(specs) = region_specs(part, &side, &mut average.flaw) {
                sums.add(&specs, 1.0 - max_void.unwrap_or(1.0));
            }
            if !average.regions.contains(&side.region) {
                average.regions.push(side.region);
            }
            average.limits_void |= max_void.is_some();
            if average.flaw.is_some() {
                return Requirement {
                    flaw: average.flaw.map(|flaw| flaw.replace("here", "in the sampling volume")),
                    ..here
                };
            }
            if is_smooth && done.is_power_of_two() && 2 * done >= FEWEST_POINTS {
                let means = sums.means();
                if !earlier.is_empty() && means.iter().zip(&earlier).all(|(a, b): (_, &f64)| (a - b).abs() <= SETTLED) {
                    break;
                }
                earlier = means;
            }
        }
        if sums.count < FEWEST_POINTS as f64 {
            let flaw = "Too little of the sampling volume lies in the part to average over it.";
            return Requirement { flaw: Some(flaw.to_owned()), ..here };
        }
        average.regions.sort_unstable();
        let mut components = sums.specs();
        if is_free {
            components.iter_mut().for_each(|spec| spec.limits = None);
            return Requirement { components, regions: average.regions, ..here };
        }
        Requirement { components, least_solid: sums.least_solid / sums.count, ..average }
    }
}

/// The digits of a number mirrored about the point, which gives Halton's sequence: `Σ dₖ bᵏ → Σ dₖ b⁻ᵏ⁻¹`.
fn radical_inverse(mut index: usize, base: usize) -> f64 {
    let mut value = 0.0;
    let mut weight = 1.0;
    while index > 0 {
        weight /= base as f64;
        value += weight * (index % base) as f64;
        index /= base;
    }
    value
}
