//! What the specification asks for at a point, from all the regions that meet there.

use super::INCLUSIVE;
use crate::part::{Part, Region, RegionPoint};

#[derive(Clone, Default)]
pub(super) struct Requirement {
    /// The regions that bear on the point, in order. Empty outside the part.
    pub regions: Vec<usize>,
    /// Those of them that hold it.
    pub own_regions: Vec<usize>,
    /// Whether a boundary or a band brings another region to the point itself, or may do so, or other regions take up
    /// nearly all of the sampling volume.
    pub is_shared: bool,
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
    /// What each side alone requires, and what would be required with no band. To meet one of them is to pass.
    pub sufficient: Vec<Self>,
    /// Where the geometry could not be established, what else may be required. A verdict must hold for them all.
    pub alternatives: Vec<Self>,
    /// Whether the alternatives are ways in which a sampling disc may lie, and not bands that may reach the point.
    pub is_disc_unknown: bool,
}

/// What is required of one material, or of void.
#[derive(Clone, Copy)]
pub(super) struct ComponentSpec {
    pub nominal: f64,
    /// The zone before it is cut to 0…1.
    pub limits: Option<[f64; 2]>,
    /// The most that belongs here, whatever its zone: 1 if a region contains or tolerances it, what a pure material's
    /// zone leaves if it is a diluent, and 0 if it is foreign.
    pub most: f64,
}

impl ComponentSpec {
    pub fn zone(&self) -> Option<[f64; 2]> {
        self.limits.map(|[low, high]| [low.max(0.0), high.min(1.0)])
    }

    /// What the component can be, taken alone.
    pub fn range(&self) -> [f64; 2] {
        self.zone().unwrap_or([0.0, self.most])
    }

    pub fn is_foreign(&self) -> bool {
        self.most == 0.0 && self.limits.is_none()
    }
}

impl Requirement {
    /// `own_regions` hold the point, and `neighbours` are brought to it by profile bands.
    pub fn of(part: &Part, own_regions: &[RegionPoint], neighbours: &[RegionPoint]) -> Self {
        if let ([side], []) = (own_regions, neighbours) {
            return Self::of_side(part, side);
        }
        let mut shared = Self::shared(part, own_regions, neighbours, true);
        if shared.is_in_band && own_regions.len() > 1 {
            shared.sufficient.push(Self::shared(part, own_regions, &[], false));
        }
        shared
    }

    /// What one region asks for.
    pub fn of_side(part: &Part, side: &RegionPoint) -> Self {
        let region = &part.regions[side.region];
        let mut requirement = Self {
            regions: vec![side.region],
            own_regions: vec![side.region],
            least_solid: 1.0 - region.max_void.unwrap_or(1.0),
            limits_void: region.max_void.is_some(),
            ..Self::default()
        };
        let specification = region.specification_at(side.point);
        let Some(fractions) = specification.fractions else {
            let cause = "its weights sum to 0 or are not numbers";
            requirement.flaw = Some(format!("The composition of {} is undefined here: {cause}.", region.name));
            return requirement;
        };
        let spec = |component: usize| ComponentSpec {
            nominal: region.share_of(component, &fractions),
            limits: None,
            most: f64::from(component == part.void() || region.mentions(component)),
        };
        requirement.components = (0..=part.void()).map(spec).collect();
        for (tolerance, limits) in region.tolerances.iter().zip(specification.limits) {
            requirement.components[tolerance.component].limits = limits;
            if limits.is_none() {
                let name = part.component_name(tolerance.component);
                requirement.flaw =
                    Some(format!("The tolerance of {name} in {} is negative or undefined here.", region.name));
            }
        }
        let dilution = requirement.room_for_diluents(region);
        requirement.components.iter_mut().for_each(|spec| spec.most = spec.most.max(dilution));
        requirement
    }

    /// What the zone of a region's only material leaves below its nominal value. Room for intended pores is not for
    /// other materials to fill.
    fn room_for_diluents(&self, region: &Region) -> f64 {
        let mut materials = region.components.iter().filter(|&&component| component != self.void());
        let (Some(&only), None) = (materials.next(), materials.next()) else { return 0.0 };
        self.components[only].zone().map_or(0.0, |[low, _]| self.components[only].nominal - low)
    }

    /// Each zone is the smallest that covers what every side accepts. The last side gives the nominal values.
    fn shared(part: &Part, own_regions: &[RegionPoint], neighbours: &[RegionPoint], heeds_bands: bool) -> Self {
        let points = || neighbours.iter().chain(own_regions);
        let sides: Vec<Self> = points().map(|side| Self::of_side(part, side)).collect();
        let is_in_band = heeds_bands && points().any(|side| part.regions[side.region].profile.is_some());
        let mut requirement = Self {
            regions: points().map(|side| side.region).collect(),
            own_regions: own_regions.iter().map(|side| side.region).collect(),
            is_shared: !sides.is_empty(),
            is_in_band,
            flaw: sides.iter().rev().find_map(|side| side.flaw.clone()),
            ..Self::default()
        };
        requirement.regions.sort_unstable();
        let is_defined = sides.iter().all(|side| !side.components.is_empty());
        let Some(holder) = sides.last().filter(|_| is_defined) else { return requirement };

        let covering = |component: usize| {
            let nominal = holder.components[component].nominal;
            let specs = || sides.iter().map(|side| side.components[component]);
            let differs = |spec: ComponentSpec| is_in_band && (spec.nominal - nominal).abs() > INCLUSIVE;
            let has_zone = specs().any(|spec| spec.limits.is_some() || differs(spec));
            let accepted = sides.iter().map(|side| side.accepted(component));
            ComponentSpec {
                nominal,
                limits: accepted.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]).filter(|_| has_zone),
                most: specs().map(|spec| spec.most).fold(0.0, f64::max),
            }
        };
        requirement.components = (0..=part.void()).map(covering).collect();
        // Zones that cover every side would let all materials be low at once, which no single side allows. So the sum
        // must reach what the lower limits of some one side add up to.
        let least_solid = |side: &Self| {
            let zoned = (0..part.void()).filter(|&material| requirement.components[material].limits.is_some());
            zoned.map(|material| side.accepted(material)[0].max(0.0)).sum::<f64>().max(side.least_solid)
        };
        requirement.least_solid = sides.iter().map(least_solid).fold(1.0, f64::min);
        requirement.limits_void = sides.iter().all(|side| side.limits_void);
        requirement.sufficient = sides;
        requirement
    }

    fn void(&self) -> usize {
        self.components.len() - 1
    }

    /// Whether neither a zone nor `max_void` applies.
    pub fn is_free(&self) -> bool {
        !self.limits_void && self.components.iter().all(|spec| spec.limits.is_none())
    }

    /// What this brings to a zone that it shares with others: the component's own limits, not yet cut to 0…1; else
    /// what the other components' zones leave for it; and with no tolerance at all, just its nominal value.
    pub fn accepted(&self, component: usize) -> [f64; 2] {
        let spec = self.components[component];
        if let Some(limits) = spec.limits {
            return limits;
        }
        if self.is_free() {
            return [spec.nominal; 2];
        }
        // The materials and void sum to 1.
        let range = |component: usize| {
            let [low, high] = self.components[component].range();
            [low, if component == self.void() { high.min(1.0 - self.least_solid) } else { high }]
        };
        let others = (0..=self.void()).filter(|&other| other != component).map(range);
        let [least, most] = others.fold([0.0; 2], |sum, [low, high]| [sum[0] + low, sum[1] + high]);
        [(1.0 - most).max(0.0).min(spec.nominal), (1.0 - least).min(range(component)[1]).max(spec.nominal)]
    }
}
