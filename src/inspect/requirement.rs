//! What the specification asks for at a point, from all the regions that meet there.

use crate::field::Vec3;
use crate::part::{Part, Region, Side};

pub(super) struct Requirement {
    /// Empty outside the part.
    pub regions: Vec<usize>,
    /// By component number. Empty outside the part, and where the composition is undefined.
    pub components: Vec<Demand>,
    /// The least that the materials may sum to.
    pub least_solid: f64,
    /// Whether a `max_void` holds on every side.
    pub limits_void: bool,
    /// What is wrong with the specification here, if anything.
    pub flaw: Option<String>,
}

#[derive(Clone, Copy)]
pub(super) struct Demand {
    pub nominal: f64,
    pub zone: Option<[f64; 2]>,
    /// A material that no region here contains or tolerances.
    pub is_foreign: bool,
}

impl Demand {
    /// What the component can be, taken alone.
    pub fn limits(&self) -> [f64; 2] {
        self.zone.unwrap_or([0.0, if self.is_foreign { 0.0 } else { 1.0 }])
    }
}

impl Requirement {
    pub fn at(part: &Part, point: Vec3) -> Self {
        let sides = part.locate(point);
        let regions = sides.iter().map(|side| side.region).collect();
        let mut requirement =
            Self { regions, components: Vec::new(), least_solid: 0.0, limits_void: false, flaw: None };
        let mut demands = Vec::new();
        for side in &sides {
            match side_demands(part, side, &mut requirement.flaw) {
                Some(side) => demands.push(side),
                None => return requirement,
            }
        }
        let Some(holder) = demands.last() else { return requirement };

        // A side with no tolerance brings its nominal value to a zone that another side has.
        let has_zone = |component: usize| demands.iter().any(|side| side[component].zone.is_some());
        let brought = |side: &[Demand], component: usize| side[component].zone.unwrap_or([side[component].nominal; 2]);
        let covering = |component: usize| {
            let zones = demands.iter().map(|side| brought(side, component));
            Demand {
                nominal: holder[component].nominal,
                zone: zones.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]).filter(|_| has_zone(component)),
                is_foreign: demands.iter().all(|side| side[component].is_foreign),
            }
        };
        // Covering zones would let all materials be low at once, which no single side allows.
        let least_solid = |(side, demands): (&Side, &Vec<Demand>)| {
            let zoned = (0..part.void()).filter(|&material| sides.len() > 1 && has_zone(material));
            let by_zones: f64 = zoned.map(|material| brought(demands, material)[0]).sum();
            by_zones.max(1.0 - part.regions[side.region].max_void.unwrap_or(1.0))
        };
        requirement.components = (0..=part.void()).map(covering).collect();
        requirement.least_solid = sides.iter().zip(&demands).map(least_solid).fold(1.0, f64::min);
        requirement.limits_void = sides.iter().all(|side| part.regions[side.region].max_void.is_some());
        requirement
    }
}

/// What one region asks for. `None` if its composition is undefined.
fn side_demands(part: &Part, side: &Side, flaw: &mut Option<String>) -> Option<Vec<Demand>> {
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
        zone: None,
        is_foreign: component != part.void() && !region.mentions(component),
    };
    let mut demands: Vec<Demand> = (0..=part.void()).map(demand).collect();
    for (tolerance, zone) in region.tolerances.iter().zip(specification.zones) {
        demands[tolerance.component].zone = zone;
        if zone.is_none() {
            let name = part.component_name(tolerance.component);
            *flaw = Some(format!("The tolerance of {name} in {} is negative or undefined here.", region.name));
        }
    }
    Some(demands)
}
