//! The mean of what is required at many points: `Σ m f / Σ m`, for the mass `m` that each point stands for.

use super::requirement::{ComponentSpec, Requirement};

/// Means are right to this. So a limit that is this near 0 or 1 is taken to be there, and a region with no more than
/// this share of the volume puts no zone on a component that has none at the centre.
pub(super) const ACCURACY: f64 = 0.005;
/// What the mean across a step from 0 to 1 may be off by.
const STEP_ERROR: f64 = 0.003;

pub(super) struct Means {
    pub count: usize,
    mass: f64,
    least_solid: f64,
    /// Of the points where `max_void` holds.
    void_limited_mass: f64,
    components: Vec<Sum>,
}

#[derive(Clone)]
struct Sum {
    nominal: f64,
    nominal_squared: f64,
    /// The lower and upper limits, each cut to 0…1 before it is added.
    cut: [f64; 2],
    uncut: [f64; 2],
    most: f64,
    /// Of the points where it has a zone.
    zoned_mass: f64,
    /// The least and the greatest that were seen of the nominal value and of each limit.
    extremes: [[f64; 2]; 3],
}

impl Means {
    pub fn new(components: usize) -> Self {
        let sum = Sum {
            nominal: 0.0,
            nominal_squared: 0.0,
            cut: [0.0; 2],
            uncut: [0.0; 2],
            most: 0.0,
            zoned_mass: 0.0,
            extremes: [[f64::INFINITY, f64::NEG_INFINITY]; 3],
        };
        Self { count: 0, mass: 0.0, least_solid: 0.0, void_limited_mass: 0.0, components: vec![sum; components] }
    }

    pub fn add(&mut self, requirement: &Requirement, mass: f64) {
        self.count += 1;
        self.mass += mass;
        self.least_solid += mass * requirement.least_solid;
        self.void_limited_mass += mass * f64::from(requirement.limits_void);
        for (component, (sum, spec)) in self.components.iter_mut().zip(&requirement.components).enumerate() {
            let limits = requirement.accepted(component);
            let cut = [limits[0].clamp(0.0, 1.0), limits[1].clamp(0.0, 1.0)];
            sum.nominal += mass * spec.nominal;
            sum.nominal_squared += mass * spec.nominal * spec.nominal;
            sum.cut = [sum.cut[0] + mass * cut[0], sum.cut[1] + mass * cut[1]];
            sum.uncut = [sum.uncut[0] + mass * limits[0], sum.uncut[1] + mass * limits[1]];
            sum.most += mass * spec.range()[1];
            sum.zoned_mass += mass * f64::from(spec.limits.is_some());
            for ([least, greatest], value) in sum.extremes.iter_mut().zip([spec.nominal, cut[0], cut[1]]) {
                *least = least.min(value);
                *greatest = greatest.max(value);
            }
        }
    }

    /// The greatest difference between two points in a nominal value or in the limit of a zone.
    pub fn spread(&self) -> f64 {
        let extremes = self.components.iter().flat_map(|it| &it.extremes[..if it.zoned_mass > 0.0 { 3 } else { 1 }]);
        extremes.map(|[least, greatest]| greatest - least).fold(0.0, f64::max)
    }

    /// The greatest variance of a nominal value.
    pub fn variance(&self) -> f64 {
        let variance = |sum: &Sum| sum.nominal_squared / self.mass - (sum.nominal / self.mass).powi(2);
        self.components.iter().map(variance).fold(0.0, f64::max)
    }

    /// Whether some point is all void.
    pub fn has_pores(&self) -> bool {
        self.components.last().is_some_and(|void| void.extremes[0][1] >= 1.0)
    }

    /// `centre` is what the middle of the volume requires.
    pub fn requirement(&self, centre: &Requirement) -> Requirement {
        // A sliver of a toleranced neighbour must not put a zone of no width on a region that has none.
        let is_solid = centre.components.last().is_some_and(|void| void.nominal < 1.0);
        let is_free = is_solid && centre.is_free();
        let applies = |mass: f64, applies_at_centre: bool| {
            !is_free && mass / self.mass > if applies_at_centre { 0.0 } else { ACCURACY }
        };
        let spec = |(sum, at_centre): (&Sum, &ComponentSpec)| {
            let uncut = sum.uncut.map(|limit| limit / self.mass);
            // Each point of a porous body is all solid or all void, and its tolerance is meant for the
            // average. Cutting the zone at each point would halve it.
            let [low, high] = if self.has_pores() { uncut } else { sum.cut.map(|limit| limit / self.mass) };
            // Where a side allows no more than its nominal value, the error of the mean alone would fail a perfect part.
            let nominal = sum.nominal / self.mass;
            let error = STEP_ERROR * (sum.extremes[0][1] - sum.extremes[0][0]);
            let [low, high] = [low.min(nominal - error), high.max(nominal + error)];
            let low = if low <= ACCURACY { uncut[0].min(0.0) } else { low };
            let high = if high >= 1.0 - ACCURACY { uncut[1].max(1.0) } else { high };
            let most = sum.most / self.mass;
            ComponentSpec {
                nominal,
                limits: applies(sum.zoned_mass, at_centre.limits.is_some()).then_some([low, high]),
                most: if most >= 1.0 - ACCURACY { 1.0 } else { most },
            }
        };
        let limits_void = applies(self.void_limited_mass, centre.limits_void);
        Requirement {
            regions: centre.own_regions.clone(),
            own_regions: centre.own_regions.clone(),
            is_shared: centre.is_shared,
            components: self.components.iter().zip(&centre.components).map(spec).collect(),
            least_solid: if applies(self.least_solid, limits_void) { self.least_solid / self.mass } else { 0.0 },
            limits_void,
            is_in_band: centre.is_in_band,
            is_beyond_surface: centre.is_beyond_surface,
            ..Requirement::default()
        }
    }
}
