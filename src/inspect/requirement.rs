//! What the specification asks for at a point, from all the regions that meet there.

use super::INCLUSIVE;
use crate::part::{Part, Region, Side};

#[derive(Clone, Default)]
pub(super) struct Requirement {
    /// The regions that bear on the point, in order. Empty outside the part.
    pub regions: Vec<usize>,
    /// Those of them that hold it.
    pub own_regions: Vec<usize>,
    /// By component number. Empty outside the part, and where the composition is undefined.
    pub components: Vec<Demand>,
    /// The least that the materials may sum to.
    pub least_solid: f64,
    /// Whether a `max_void` holds on every side.
    pub limits_void: bool,
    /// Whether it is in a profile band between regions.
    pub is_in_band: bool,
    /// Whether it is outside the part, but in a profile band.
    pub is_beyond_surface: bool,
    /// What is wrong with the specification here, if anything.
    pub flaw: Option<String>,
    /// What is asked instead if bands reach the point, where that could not be established.
    pub alternatives: Vec<Self>,
}

#[derive(Clone, Copy)]
pub(super) struct Demand {
    pub nominal: f64,
    /// The zone before it is cut to 0…1.
    pub limits: Option<[f64; 2]>,
    /// A material that no region here contains or tolerances.
    pub is_foreign: bool,
}

impl Demand {
    pub fn zone(&self) -> Option<[f64; 2]> {
        self.limits.map(|[low, high]| [low.max(0.0), high.min(1.0)])
    }

    /// What the component can be, taken alone.
    pub fn range(&self) -> [f64; 2] {
        self.zone().unwrap_or([0.0, if self.is_foreign { 0.0 } else { 1.0 }])
    }

    /// A side with no tolerance brings its nominal value to a zone that another side has.
    pub fn brought(&self) -> [f64; 2] {
        self.limits.unwrap_or([self.nominal; 2])
    }
}

impl Requirement {
    /// `own_regions` hold the point, and `neighbours` are brought to it by profile bands.
    pub fn of(part: &Part, own_regions: &[Side], neighbours: &[Side]) -> Self {
        // The last side gives the nominal values.
        let sides = || neighbours.iter().chain(own_regions);
        let is_shared = sides().count() > 1;
        let mut requirement = Self {
            regions: sides().map(|side| side.region).collect(),
            own_regions: own_regions.iter().map(|side| side.region).collect(),
            is_in_band: is_shared && sides().any(|side| part.regions[side.region].profile.is_some()),
            ..Self::default()
        };
        requirement.regions.sort_unstable();
        let mut demands = Vec::new();
        for side in sides() {
            match side_demands(part, side, &mut requirement.flaw) {
                Some(side) => demands.push(side),
                None => return requirement,
            }
        }
        let Some(holder) = demands.last() else { return requirement };

        let is_in_band = requirement.is_in_band;
        let has_zone = |component: usize| {
            let differs = |side: &Demand| is_in_band && (side.nominal - holder[component].nominal).abs() > INCLUSIVE;
            demands.iter().any(|side| side[component].limits.is_some() || differs(&side[component]))
        };
        let covering = |component: usize| {
            let zones = demands.iter().map(|side| side[component].brought());
            Demand {
                nominal: holder[component].nominal,
                limits: zones.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]).filter(|_| has_zone(component)),
                is_foreign: demands.iter().all(|side| side[component].is_foreign),
            }
        };
        // Covering zones would let all materials be low at once, which no single side allows.
        let least_solid = |(side, demands): (&Side, &Vec<Demand>)| {
            let zoned = (0..part.void()).filter(|&material| is_shared && has_zone(material));
            let by_zones: f64 = zoned.map(|material| demands[material].brought()[0].max(0.0)).sum();
            by_zones.max(1.0 - part.regions[side.region].max_void.unwrap_or(1.0))
        };
        requirement.components = (0..=part.void()).map(covering).collect();
        requirement.least_solid = sides().zip(&demands).map(least_solid).fold(1.0, f64::min);
        requirement.limits_void = sides().all(|side| part.regions[side.region].max_void.is_some());
        requirement
    }
}

/// What one region asks for. `None` if its composition is undefined.
pub(super) fn side_demands(part: &Part, side: &Side, flaw: &mut Option<String>) -> Option<Vec<Demand>> {
    let region: &Region = &part.regions[side.region];
    let specification = region.specification_at(side.point);
    let Some(fractions) = specification.fractions else {
        *flaw = Some(format!(
            "The composition of {} is undefined here: its weights sum to 0 or are not numbers.",
            region.name
        ));
        return None;
    };
    let demand = |component: usize| Demand {
        nominal: region.share_of(component, &fractions),
        limits: None,
        is_foreign: component != part.void() && !region.mentions(component),
    };
    let mut demands: Vec<Demand> = (0..=part.void()).map(demand).collect();
    for (tolerance, limits) in region.tolerances.iter().zip(specification.limits) {
        demands[tolerance.component].limits = limits;
        if limits.is_none() {
            let name = part.component_name(tolerance.component);
            *flaw = Some(format!("The tolerance of {name} in {} is negative or undefined here.", region.name));
        }
    }
    Some(demands)
}
