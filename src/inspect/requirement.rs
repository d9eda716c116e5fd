//! What the specification asks for at a point, from all the regions that meet there.

use super::INCLUSIVE;
use crate::part::{Part, Region, RegionPoint};

#[derive(Clone, Default)]
pub(super) struct Requirement {
    /// The regions that bear on the point, in order. Empty outside the part.
    pub regions: Vec<usize>,
    /// Those of them that hold it.
    pub own_regions: Vec<usize>,
    /// By component number. Empty outside the part, and where the composition is undefined.
    pub components: Vec<ComponentSpec>,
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
    /// Where it could not be established whether a band reaches the point, what would be required if it did.
    pub alternatives: Vec<Self>,
}

/// What is required of one material, or of void.
#[derive(Clone, Copy)]
pub(super) struct ComponentSpec {
    pub nominal: f64,
    /// The zone before it is cut to 0…1.
    pub limits: Option<[f64; 2]>,
    /// A material that no region here contains or tolerances.
    pub is_foreign: bool,
}

impl ComponentSpec {
    pub fn zone(&self) -> Option<[f64; 2]> {
        self.limits.map(|[low, high]| [low.max(0.0), high.min(1.0)])
    }

    /// What the component can be, taken alone.
    pub fn range(&self) -> [f64; 2] {
        self.zone().unwrap_or([0.0, if self.is_foreign { 0.0 } else { 1.0 }])
    }

    /// What this adds to a zone that is shared between regions: with no tolerance, just its nominal value.
    pub fn limits_or_nominal(&self) -> [f64; 2] {
        self.limits.unwrap_or([self.nominal; 2])
    }
}

impl Requirement {
    /// `own_regions` hold the point, and `neighbours` are brought to it by profile bands.
    pub fn of(part: &Part, own_regions: &[RegionPoint], neighbours: &[RegionPoint]) -> Self {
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
        let mut specs = Vec::new();
        for side in sides() {
            match region_specs(part, side, &mut requirement.flaw) {
                Some(side) => specs.push(side),
                None => return requirement,
            }
        }
        let Some(holder) = specs.last() else { return requirement };

        let is_in_band = requirement.is_in_band;
        let has_zone = |component: usize| {
            let differs =
                |side: &ComponentSpec| is_in_band && (side.nominal - holder[component].nominal).abs() > INCLUSIVE;
            specs.iter().any(|side| side[component].limits.is_some() || differs(&side[component]))
        };
        let covering = |component: usize| {
            let zones = specs.iter().map(|side| side[component].limits_or_nominal());
            ComponentSpec {
                nominal: holder[component].nominal,
                limits: zones.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]).filter(|_| has_zone(component)),
                is_foreign: specs.iter().all(|side| side[component].is_foreign),
            }
        };
        // Zones that cover every side would let all materials be low at once, which no single side allows. So the sum
        // must reach what the lower limits of some one side add up to.
        let least_solid = |(side, specs): (&RegionPoint, &Vec<ComponentSpec>)| {
            let zoned = (0..part.void()).filter(|&material| is_shared && has_zone(material));
            let by_zones: f64 = zoned.map(|material| specs[material].limits_or_nominal()[0].max(0.0)).sum();
            by_zones.max(1.0 - part.regions[side.region].max_void.unwrap_or(1.0))
        };
        requirement.components = (0..=part.void()).map(covering).collect();
        requirement.least_solid = sides().zip(&specs).map(least_solid).fold(1.0, f64::min);
        requirement.limits_void = sides().all(|side| part.regions[side.region].max_void.is_some());
        requirement
    }
}

/// What one region asks for. `None` if its composition is undefined.
pub(super) fn region_specs(part: &Part, side: &RegionPoint, flaw: &mut Option<String>) -> Option<Vec<ComponentSpec>> {
    let region: &Region = &part.regions[side.region];
    let specification = region.specification_at(side.point);
    let Some(fractions) = specification.fractions else {
        *flaw = Some(format!(
            "The composition of {} is undefined here: its weights sum to 0 or are not numbers.",
            region.name
        ));
        return None;
    };
    let spec = |component: usize| ComponentSpec {
        nominal: region.share_of(component, &fractions),
        limits: None,
        is_foreign: component != part.void() && !region.mentions(component),
    };
    let mut specs: Vec<ComponentSpec> = (0..=part.void()).map(spec).collect();
    for (tolerance, limits) in region.tolerances.iter().zip(specification.limits) {
        specs[tolerance.component].limits = limits;
        if limits.is_none() {
            let name = part.component_name(tolerance.component);
            *flaw = Some(format!("The tolerance of {name} in {} is negative or undefined here.", region.name));
        }
    }
    Some(specs)
}
