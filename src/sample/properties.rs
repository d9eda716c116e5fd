//! A material property at a point: nominal, or the worst that the tolerances allow.

use serde::Deserialize;

use super::zones;
use crate::base::choices::unknown;
use crate::base::error::{Error, Result};
use crate::grading::mixing::{self, Composite, MixingRule, Phase, PropertyKind, VOID_PHASE};
use crate::part::{Basis, Material, Part, Region};

const MAX_ROUNDS: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
pub(crate) enum PropertyCase {
    Nominal,
    Lowest,
    Highest,
}

/// Links hold these, so a field can be added but never changed.
#[derive(Clone, Copy, Debug, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct PropertyChoice {
    /// Its place among the [`names`].
    property: usize,
    rule: MixingRule,
    matrix: Option<usize>,
    pub case: PropertyCase,
}

impl PropertyChoice {
    pub fn of(self, part: &Part) -> Result<Property<'_>> {
        let name =
            names(part).get(self.property).copied().ok_or_else(|| Error::new("the model has no such property"))?;
        Property::new(part, name, self.rule, self.matrix)
    }
}

pub(crate) struct Property<'a> {
    part: &'a Part,
    pub kind: PropertyKind,
    rule: MixingRule,
    matrix: Option<usize>,
    /// By component.
    phases: Vec<Phase>,
}

/// Working memory, which also remembers the last answer. Keep one for each property and case.
#[derive(Default)]
pub(crate) struct Scratch {
    fractions: Vec<f64>,
    limits: Vec<[f64; 2]>,
    by_volume: Vec<f64>,
    last: (usize, Vec<f32>, f64),
}

fn used(part: &Part) -> impl Iterator<Item = (usize, &Material)> {
    part.materials.iter().enumerate().filter(|(index, _)| part.regions.iter().any(|region| region.mentions(*index)))
}

/// The names of the properties that any of the part's materials has, in order.
pub(crate) fn names(part: &Part) -> Vec<&str> {
    let given = used(part).flat_map(|(_, material)| material.properties.keys().map(String::as_str));
    let density = used(part).any(|(_, material)| material.density.is_some()).then_some("density");
    given.chain(density).collect::<indexmap::IndexSet<_>>().into_iter().collect()
}

impl<'a> Property<'a> {
    pub fn new(part: &'a Part, name: &str, rule: MixingRule, matrix: Option<usize>) -> Result<Self> {
        if !names(part).contains(&name) {
            return Err(Error::new(unknown("property", name, names(part))));
        }
        let kind = PropertyKind::named(name);
        let is_elastic = matches!(kind, PropertyKind::Youngs | PropertyKind::Poissons | PropertyKind::Expansion);
        let needs_moduli = is_elastic && !matches!(rule, MixingRule::Voigt | MixingRule::Reuss);
        let needs_density = kind == PropertyKind::SpecificHeat || part.basis == Basis::Weight;
        let mut phases = vec![VOID_PHASE; part.void() + 1];
        for (index, material) in used(part) {
            let refuse =
                |why: &str| Error::new(format!("{name} cannot be worked out: material {} {why}", material.name));
            let of_kind =
                |kind| material.properties.iter().find(|(key, _)| PropertyKind::named(key) == kind).map(|it| *it.1);
            let value =
                if kind == PropertyKind::Density { material.density } else { material.properties.get(name).copied() };
            let value = value.ok_or_else(|| refuse(&format!("has no `{name}`")))?;
            let youngs = of_kind(PropertyKind::Youngs);
            let poissons = of_kind(PropertyKind::Poissons);
            let moduli = youngs.zip(poissons).map(|(youngs, poissons)| mixing::moduli(youngs, poissons));
            if needs_density && material.density.is_none() {
                return Err(refuse("has no `density`"));
            } else if needs_moduli && moduli.is_none() {
                return Err(refuse(&format!("needs both `youngs_modulus` and `poissons_ratio` for {rule}")));
            } else if (needs_moduli || kind == PropertyKind::Poissons)
                && poissons.is_some_and(|it| it <= -1.0 || it >= 0.5)
            {
                return Err(refuse("has a Poisson's ratio that is not between -1 and 0.5"));
            } else if (needs_moduli || kind == PropertyKind::Youngs) && youngs.is_some_and(|youngs| youngs <= 0.0) {
                return Err(refuse("has a Young's modulus that is not above zero"));
            } else if value < 0.0 && !is_elastic && rule != MixingRule::Voigt {
                return Err(refuse("has a negative value, which only voigt can mix"));
            }
            phases[index] = Phase { value, density: material.density.unwrap_or(1.0), moduli };
        }
        Ok(Self { part, kind, rule, matrix, phases })
    }

    /// Whether the property belongs to the solid alone, so that void has no value of it, not even zero.
    fn is_of_solid(&self) -> bool {
        matches!(self.kind, PropertyKind::Poissons | PropertyKind::Expansion | PropertyKind::SpecificHeat)
    }

    /// Round numbers around the values of the components that the part may have.
    pub fn range(&self, case: PropertyCase) -> [f64; 2] {
        let part = self.part;
        let allows_void = |region: &Region| region.is_toleranced() && region.max_void != Some(0.0);
        let may_be_porous = case != PropertyCase::Nominal && part.basis == Basis::Volume;
        let has_void = part.names_void() || (may_be_porous && part.regions.iter().any(allows_void));
        let is_of_solid = self.is_of_solid();
        let values =
            used(part).map(|(index, _)| self.phases[index].value).chain((has_void && !is_of_solid).then_some(0.0));
        let (least, most) = values.fold((f64::MAX, f64::MIN), |(least, most), it| (least.min(it), most.max(it)));
        // Widen the range so that the colour bar's five steps fall on round numbers.
        let spread = if most > least { most - least } else { most.abs().max(1e-12) };
        let unit = 10_f64.powf((spread / 5.0).log10().floor());
        let low = (least / unit + 1e-9).floor() * unit;
        [low, low + 5.0 * ((least + spread - low) / 5.0 / unit * 2.0 - 1e-9).ceil() * unit / 2.0]
    }

    /// From the values of [`zones::functions`]. NaN where the composition, or a zone that matters, is undefined.
    pub fn at(&self, region: usize, values: &[f32], case: PropertyCase, scratch: &mut Scratch) -> f64 {
        if scratch.last.0 != region || scratch.last.1 != values {
            (scratch.last.0, scratch.last.2) =
                (region, self.compute(&self.part.regions[region], values, case, scratch));
            values.clone_into(&mut scratch.last.1);
        }
        scratch.last.2
    }

    fn compute(&self, region: &Region, values: &[f32], case: PropertyCase, scratch: &mut Scratch) -> f64 {
        let Scratch { fractions, limits, by_volume, .. } = scratch;
        let count = self.phases.len();
        let is_by_weight = self.part.basis == Basis::Weight;
        fractions.resize(count, 0.0);
        limits.resize(count, [0.0; 2]);
        let has_zones = zones::read(region, values, fractions, limits);
        if fractions.iter().any(|fraction| !fraction.is_finite()) || (case != PropertyCase::Nominal && !has_zones) {
            return f64::NAN;
        }
        let first = region.components.iter().copied().find(|&component| component != self.part.void());
        let matrix = self.matrix.filter(|matrix| region.components.contains(matrix)).or(first).unwrap_or(0);
        let mut value_of = |fractions: &[f64]| {
            // The mixing rules normalise their fractions, so w / ρ will do for a fraction by volume.
            let volume =
                |(fraction, phase): (&f64, &Phase)| if *fraction > 0.0 { fraction / phase.density } else { 0.0 };
            by_volume.clear();
            by_volume.extend(fractions.iter().zip(&self.phases).filter(|_| is_by_weight).map(volume));
            let fractions = if is_by_weight { &by_volume[..] } else { fractions };
            Composite { phases: &self.phases, fractions, matrix }.property(self.kind, self.rule)
        };
        let mut best = value_of(fractions);
        if case == PropertyCase::Nominal || !region.is_toleranced() {
            return best;
        }

        // A weighted mean is extreme at a vertex of the allowed compositions. Reach it by coordinate search: move as
        // much as the zones allow from one component to another, and keep each move that helps.
        let sign = if case == PropertyCase::Lowest { -1.0 } else { 1.0 };
        let movable = count - usize::from(is_by_weight);
        let is_of_solid = self.is_of_solid();
        for _ in 0..MAX_ROUNDS {
            let before = best;
            for donor in 0..movable {
                for receiver in 0..if fractions[donor] > limits[donor][0] { movable } else { 0 } {
                    let given = fractions[donor];
                    let taken = fractions[receiver];
                    let amount = (given - limits[donor][0]).min(limits[receiver][1] - taken);
                    if donor == receiver
                        || amount < 1e-9
                        || (is_of_solid && receiver == count - 1 && taken + amount > 0.999)
                    {
                        continue;
                    }
                    (fractions[donor], fractions[receiver]) = (given - amount, taken + amount);
                    match value_of(fractions) {
                        value if sign * (value - best) > 1e-12 * best.abs() => best = value,
                        _ => (fractions[donor], fractions[receiver]) = (given, taken),
                    }
                }
            }
            if best == before {
                break;
            }
        }
        best
    }
}
