//! Nominal fractions and limits averaged over the volume that an instrument samples.
//!
//! The mean `∫ ρ f dV / ∫ ρ dV`, over as much of the volume as is in the part, is taken as the mean over the points of a
//! [`Spot`] or of a cell. The density `ρ` is that of the nominal mixture in a model by weight, and 1 in a model by volume.
//!
//! The number of points follows from how much the values can differ, and never from how little their mean has moved:
//! beside a kink, the first hundreds of points may all be on its flat side.

use super::InspectOptions;
use super::bands::Bands;
use super::cell_points::CellPoints;
use super::means::Means;
use super::nearest::Effort;
use super::requirement::Requirement;
use super::spot::{Spot, outward_normals};
use crate::field::{Aabb, Tape, Vec3};
use crate::measure::Cell;
use crate::part::{Basis, Part, Region, RegionPoint};

const FEWEST_POINTS: usize = 128;
/// So many give the mean across a step from 0 to 1 to about 0.002. The error falls as `n^(−3/4)`.
const POINTS_FOR_A_STEP: f64 = 16_384.0;
/// Pores and struts step between solid and void throughout the volume, so their mean converges more slowly.
const POROUS_POINTS: usize = 65_536;
/// Each point in a band takes a search.
const MOST_BANDED_POINTS: usize = 8192;
/// Values are taken to differ by this much, however alike those seen so far are, unless intervals prove less. The
/// points that it asks for miss no feature that could move a mean by 0.005.
const UNSEEN_SPREAD: f64 = 0.35;
/// Weighting by mass moves a mean by `cov(ρ, f) / ρ`, which is at most about `5 var f` even for aluminium and
/// tungsten. Below this variance the densities are not needed.
const MOST_VARIANCE_WITHOUT_DENSITIES: f64 = 0.001;
/// A reading does not cover a region that has less of its volume than this: it would read much the same without it.
const LEAST_OWN_SHARE: f64 = 0.25;

/// A cell is small, and there are thousands.
const FEWEST_IN_A_CELL: usize = 16;
/// Across a step in a plane, this share of the points does as well as all do in a volume.
const SHARE_IN_A_PLANE: f64 = 0.25;

/// How the points of a mean are taken.
#[derive(Clone, Copy)]
struct Sampling {
    fewest: usize,
    /// Of those that a volume would need.
    share: f64,
    /// A cell is judged on however little of it is in the part.
    is_cell: bool,
    /// Whether a fair share of them may lie on a boundary between regions, where both bear.
    may_be_shared: bool,
}

const OF_A_SPOT: Sampling = Sampling { fewest: FEWEST_POINTS, share: 1.0, is_cell: false, may_be_shared: false };

pub(super) struct SamplingVolume<'a> {
    part: &'a Part,
    radius: f64,
    /// `None` for a ball.
    depth: Option<f64>,
    levels: Tape,
    /// For each region, its fractions and then the amounts of its tolerances.
    specifications: Vec<Tape>,
    /// By material. Empty in a model by volume.
    densities: Vec<Option<f64>>,
}

/// The regions that a volume may reach.
struct Surroundings {
    bounds: Aabb,
    regions: Vec<usize>,
    /// Their levels, which hold within the bounds.
    levels: Tape,
}

impl Surroundings {
    fn owner(&self, point: Vec3) -> Option<usize> {
        self.levels.at(point).iter().rposition(|&level| level <= 0.0).map(|place| self.regions[place])
    }
}

impl<'a> SamplingVolume<'a> {
    /// `None` if each reading is of a point.
    pub fn new(part: &'a Part, options: &InspectOptions) -> Option<Self> {
        let size = options.sampling.unwrap_or(0.0).max(options.sampling_depth.unwrap_or(0.0));
        (size > part.closeness()).then(|| Self::of_any_size(part, options))
    }

    pub fn of_any_size(part: &'a Part, options: &InspectOptions) -> Self {
        let diameter = options.sampling.unwrap_or(0.0);
        let levels: Vec<_> = part.regions.iter().map(|region| region.shape.level).collect();
        let specification = |region: &Region| {
            let amounts = region.tolerances.iter().flat_map(|tolerance| [tolerance.minus, tolerance.plus]);
            part.graph.tape(&Vec::from_iter(region.fractions.iter().copied().chain(amounts)))
        };
        let weighed = part.materials.iter().filter(|_| part.basis == Basis::Weight);
        Self {
            part,
            radius: diameter / 2.0,
            // A disc of no depth would be on the surface, where rounding puts half of its points outside.
            depth: options.sampling_depth.map(|depth| depth.max(1e4 * part.closeness())),
            levels: part.graph.tape(&levels),
            specifications: part.regions.iter().map(specification).collect(),
            densities: weighed.map(|material| options.certificates().density_of(material).ok()).collect(),
        }
    }

    /// Half of its greatest width.
    pub fn size(&self) -> f64 {
        self.radius.max(self.depth.unwrap_or(0.0))
    }

    /// What lies outside the part is left out. `here` is what the centre alone requires.
    pub fn averaged(&self, bands: &Bands, centre: Vec3, here: &Requirement) -> Requirement {
        // A disc that follows the surface may be as far under its centre as it is wide.
        let reach = self.depth.map_or(self.radius, |depth| self.radius + self.size() + depth);
        let around = self.surroundings(Aabb::around([centre]).grown(reach + bands.reach()));
        let over = |spot: Spot| {
            let mut groups = spot.groups(centre, |point| around.owner(point).is_some());
            self.over(&mut groups, OF_A_SPOT, &around, bands, centre, here)
        };
        let radius = self.radius;
        let ball = |radius: f64| over(Spot::ball(centre, radius, &self.part.bounds));
        let Some(depth) = self.depth else { return ball(radius) };
        // The least reach tells a face from the edge beside it. A position may also be a little under the surface.
        let near = depth.min(self.size() / 100.0);
        let faces = [near / 100.0, near, 1.1 * depth]
            .into_iter()
            .map(|reach| outward_normals(centre, reach, |point| around.owner(point).is_some()))
            .find(|normals| !normals.is_empty());
        let mut discs = faces.into_iter().flatten().map(|normal| over(Spot::UnderSurface { radius, depth, normal }));
        if let Some(mut first) = discs.next() {
            for other in discs {
                first.alternatives.push(other);
                first.sufficient.clear();
                first.is_disc_unknown = true;
            }
            return first;
        }
        // It was read on a cut, and nothing says which way that faces.
        let mut average = ball(self.size());
        let disc = |axis: usize| over(Spot::OnSection { radius, depth, normal: Vec3::ith(axis, 1.0) });
        average.alternatives.extend((0..3).map(disc));
        Requirement { is_disc_unknown: true, sufficient: Vec::new(), ..average }
    }

    /// The mean over what was read of a cell, once that is moved by `shift`. `here` is what `centre` requires.
    pub fn over_cell(&self, cell: &Cell, shift: Vec3, bands: &Bands, centre: Vec3, here: &Requirement) -> Requirement {
        let points = CellPoints::of(cell);
        let grid = &cell.grid;
        let is_plane = grid.is_plane();
        // A plane may lie on a face of the part, and rounding on either side of it.
        let off_plane = grid.axes[2].dot(&(centre - shift - grid.origin)).abs();
        let nudge = if is_plane { off_plane + 2.0 * self.part.closeness() } else { 0.0 };
        let Aabb { min, max } = points.bounds();
        if min.x > max.x {
            return here.clone();
        }
        let around = self.surroundings(Aabb { min: min + shift, max: max + shift }.grown(nudge + bands.reach()));
        let settled = |point: Vec3| {
            let sides = [0.0, nudge, -nudge].map(|by| point + shift + grid.axes[2] * by);
            sides.into_iter().find(|&side| around.owner(side).is_some())
        };
        let is_shared = |point: &Vec3| self.part.locate(point + shift).len() > 1;
        let lies_on_boundary =
            || here.own_regions.len() > 1 && points.groups().flatten().take(4).any(|it| is_shared(&it));
        let sampling = Sampling {
            fewest: FEWEST_IN_A_CELL,
            share: if is_plane { SHARE_IN_A_PLANE } else { 1.0 },
            is_cell: true,
            may_be_shared: points.listed.is_some() || lies_on_boundary(),
        };
        let mut groups = points.groups().map(|group| group.into_iter().filter_map(settled).collect());
        self.over(&mut groups, sampling, &around, bands, centre, here)
    }

    fn surroundings(&self, bounds: Aabb) -> Surroundings {
        let enclosure = self.levels.over(&bounds);
        let all = 0..self.part.regions.len();
        let covering = all.clone().rfind(|&region| enclosure.output(region).hi < 0.0);
        let regions: Vec<usize> =
            all.skip(covering.unwrap_or(0)).filter(|&region| enclosure.output(region).lo <= 0.0).collect();
        Surroundings { bounds, levels: enclosure.shortened(regions.iter().copied()), regions }
    }

    fn over(
        &self,
        groups: &mut dyn Iterator<Item = Vec<Vec3>>,
        sampling: Sampling,
        around: &Surroundings,
        bands: &Bands,
        centre: Vec3,
        here: &Requirement,
    ) -> Requirement {
        let part = self.part;
        let flawed = |flaw: String| Requirement { flaw: Some(flaw), ..here.clone() };
        let volume = if sampling.is_cell { "cell" } else { "sampling volume" };
        let has_profile = around.regions.iter().any(|&region| part.regions[region].profile.is_some());
        let has_bands = around.regions.len() > 1 && (has_profile || sampling.may_be_shared);
        let most_spread = self.most_spread(around);
        let needed = |means: &Means| {
            let spread = means.spread().max(UNSEEN_SPREAD).min(most_spread);
            let count = ((sampling.share * POINTS_FOR_A_STEP * spread.powf(4.0 / 3.0)) as usize).max(sampling.fewest);
            match has_bands {
                true => count.min(MOST_BANDED_POINTS),
                false if means.has_pores() => (sampling.share * POROUS_POINTS as f64) as usize,
                false => count,
            }
        };

        let mut plain = Means::new(part.void() + 1);
        let mut banded = Means::new(part.void() + 1);
        let mut regions = here.own_regions.clone();
        let mut unweighed = None;
        let mut own_points = 0;
        for group in groups {
            for point in group {
                let Some(region) = around.owner(point) else { continue };
                let own = Requirement::of_side(part, &RegionPoint { region, point });
                let in_band = has_bands.then(|| bands.requirement(point, Effort::Quick).1);
                if let Some(flaw) = own.flaw.as_ref().or(in_band.as_ref().and_then(|it| it.flaw.as_ref())) {
                    return flawed(flaw.replace("here", &format!("in the {volume}")));
                }
                let density = self.density(&own).inspect_err(|&material| unweighed = Some(material)).unwrap_or(1.0);
                plain.add(&own, density);
                own_points += usize::from(here.own_regions.contains(&region));
                if let Some(in_band) = in_band {
                    banded.add(if in_band.components.is_empty() { &own } else { &in_band }, density);
                }
                if !regions.contains(&region) {
                    regions.push(region);
                }
            }
            if plain.count >= needed(if has_bands { &banded } else { &plain }) {
                break;
            }
        }
        if sampling.is_cell && plain.count == 0 {
            return here.clone();
        }
        if !sampling.is_cell && plain.count < (needed(&plain).min(POINTS_FOR_A_STEP as usize) / 8).max(FEWEST_POINTS) {
            return flawed("Too little of the sampling volume lies in the part to average over it.".to_owned());
        }
        if let Some(material) = unweighed.filter(|_| plain.variance() > MOST_VARIANCE_WITHOUT_DENSITIES) {
            let name = part.component_name(material);
            return flawed(format!("A mean by weight over the {volume} needs the density of {name}."));
        }

        regions.sort_unstable();
        let mut average = Requirement { regions, ..(if has_bands { &banded } else { &plain }).requirement(here) };
        average.is_shared |= (own_points as f64) < LEAST_OWN_SHARE * plain.count as f64;
        if has_bands {
            average.sufficient.push(plain.requirement(&Requirement::of(part, &part.locate(centre), &[])));
            average.alternatives.clone_from(&here.alternatives);
            // Thorough searches at every point would be too slow. If a quick one misses a band at the centre, it may
            // miss others, so the verdict must also hold for the centre alone.
            if bands.requirement(centre, Effort::Quick).1.regions != here.regions {
                average.alternatives.push(here.clone());
            }
        }
        average
    }

    /// A bound on how much a nominal value or a limit differs between two points of the volume.
    fn most_spread(&self, around: &Surroundings) -> f64 {
        let &[only] = &around.regions[..] else { return 1.0 };
        let region = &self.part.regions[only];
        let enclosure = self.specifications[only].over(&around.bounds);
        let width = |output: usize| {
            let range = enclosure.output(output);
            if range.is_finite() && !range.maybe_undefined { range.hi - range.lo } else { 1.0 }
        };
        let fractions = region.fractions.len();
        let of_nominal = (0..fractions).map(width).fold(0.0, f64::max);
        let of_amounts = (fractions..fractions + 2 * region.tolerances.len()).map(width).fold(0.0, f64::max);
        (of_nominal + of_amounts).min(1.0)
    }

    /// `1 / Σ (wᵢ / ρᵢ)` in a model by weight, and otherwise 1. The error is a material whose density is not known.
    fn density(&self, requirement: &Requirement) -> Result<f64, usize> {
        let mut volume = f64::from(self.densities.is_empty());
        for (material, (density, spec)) in self.densities.iter().zip(&requirement.components).enumerate() {
            if spec.nominal > 0.0 {
                volume += spec.nominal / density.ok_or(material)?;
            }
        }
        Ok(1.0 / volume)
    }
}
