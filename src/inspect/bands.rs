//! Profile tolerances together with material tolerances (Ameta and Witherell, 2019, section 6 and figure 14).
//!
//! A boundary may lie anywhere in its band, so a point in the band may belong to either side.

use super::nearest::{Effort, NearPoint, OwnedSpace};
use super::requirement::Requirement;
use crate::field::{Aabb, Vec3};
use crate::part::{Part, RegionPoint};

pub(super) struct Bands<'a> {
    part: &'a Part,
    /// One for each region; none if the part has no bands.
    spaces: Vec<OwnedSpace<'a>>,
    /// Each region that has a band, with half of its width.
    reaches: Vec<(usize, f64)>,
}

impl<'a> Bands<'a> {
    pub fn new(part: &'a Part) -> Self {
        let regions = || 0..part.regions.len();
        let reach = |region: usize| Some((region, part.regions[region].profile.filter(|&width| width > 0.0)? / 2.0));
        let reaches: Vec<_> = regions().filter_map(reach).collect();
        let spaces = regions().filter(|_| !reaches.is_empty()).map(|region| OwnedSpace::new(part, region));
        Self { part, spaces: spaces.collect(), reaches }
    }

    /// The farthest that any band reaches from its boundary.
    pub fn reach(&self) -> f64 {
        self.reaches.iter().map(|&(_, reach)| reach).fold(0.0, f64::max)
    }

    /// What is required at a point, and where that was looked up: at the point itself or, for one that is outside the
    /// part but within a band, at the nearest point of the surface.
    pub fn requirement(&self, point: Vec3, effort: Effort) -> (Vec3, Requirement) {
        let own_regions = self.part.locate(point);
        if !own_regions.is_empty() {
            return (point, self.inside(point, &own_regions, effort));
        }
        let reached = self.reaches.iter().map(|&(region, reach)| self.spaces[region].nearest(point, reach, effort));
        let Some(NearPoint { is_sure, .. }) = reached.flatten().max_by_key(|found| found.is_sure) else {
            return (point, Requirement::default());
        };
        let nearest = self.spaces.iter().filter_map(|space| space.nearest(point, self.reach(), effort));
        let nearest = nearest.map(|found| found.point).min_by(|a, b| (a - point).norm().total_cmp(&(b - point).norm()));
        let surface = nearest.unwrap_or(point);
        let there = Requirement { is_beyond_surface: true, ..self.inside(surface, &self.part.locate(surface), effort) };
        if is_sure && !there.regions.is_empty() {
            return (surface, there);
        }
        let flaw = Some("It cannot be established whether this point is within a profile band.".to_owned());
        (point, Requirement { flaw, ..Requirement::default() })
    }

    /// What is required at a point of the part. Regions that may or may not be within reach give its `alternatives`.
    fn inside(&self, point: Vec3, own_regions: &[RegionPoint], effort: Effort) -> Requirement {
        let mut sure = Vec::<RegionPoint>::new();
        let mut possible = Vec::new();
        for &(region, reach) in self.reaches.iter().filter(|_| !own_regions.is_empty()) {
            for (side, is_sure) in self.meeting(region, reach, point, own_regions, effort) {
                let lists = [Some(&mut possible), is_sure.then_some(&mut sure)];
                for list in lists.into_iter().flatten() {
                    if !own_regions.iter().chain(list.iter()).any(|known: &RegionPoint| known.region == side.region) {
                        list.push(side);
                    }
                }
            }
        }
        // One uncertain neighbour may add a zone that a second widens. All of them together are then not the
        // strictest case, so each is also tried alone.
        let is_unsure = |side: &&RegionPoint| sure.iter().all(|known| known.region != side.region);
        let mut cases: Vec<Vec<RegionPoint>> =
            possible.iter().filter(is_unsure).map(|&side| [&sure[..], &[side]].concat()).collect();
        if cases.len() > 1 {
            cases.push(possible);
        }
        let alternatives = cases.iter().map(|sides| Requirement::of(self.part, own_regions, sides)).collect();
        let mut requirement = Requirement { alternatives, ..Requirement::of(self.part, own_regions, &sure) };
        requirement.is_shared |= !cases.is_empty();
        requirement
    }

    /// The regions that meet at a region's boundary within reach of the point, and whether each surely does.
    fn meeting(
        &self,
        region: usize,
        reach: f64,
        point: Vec3,
        own_regions: &[RegionPoint],
        effort: Effort,
    ) -> Vec<(RegionPoint, bool)> {
        let is_own = |region: usize| own_regions.iter().any(|side| side.region == region);
        let nearest = |region: usize| match is_own(region) {
            true => Some(NearPoint { point, is_sure: true }),
            false => self.spaces[region].nearest(point, reach, effort),
        };
        let Some(own) = nearest(region) else { return Vec::new() };
        let mut sides = vec![(RegionPoint { region, point: own.point }, own.is_sure)];
        let around = Aabb::around([point]).grown(reach);
        for other in (0..self.spaces.len()).filter(|&other| other != region && !is_own(other)) {
            let Some(found) = nearest(other) else { continue };
            // A region that is near, but behind a gap or a third region, does not meet this one.
            let touches = self.spaces[region].holds(found.point) || self.spaces[other].holds(own.point);
            if touches || self.spaces[region].may_meet(&self.spaces[other], &around) {
                sides
                    .push((RegionPoint { region: other, point: found.point }, touches && own.is_sure && found.is_sure));
            }
        }
        sides
    }
}
