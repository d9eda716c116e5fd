//! The properties of a mixture, from those of its materials.
//!
//! Every rule here is a weighted mean, Σ f·w·v / Σ f·w, of the materials' values v. Voigt has w = 1.
//! The others have w = 1 / (v + r), where r stands for the medium around spherical inclusions:
//! nothing for Reuss, the softest or stiffest material for Hashin–Shtrikman, and the matrix for Mori–Tanaka.
//!
//! For a medium of conductivity k, bulk modulus K and shear modulus G, r is 2k for conductivity, 4G/3 for the bulk
//! modulus, and G (9K + 8G) / (6K + 12G) for the shear modulus (Hashin and Shtrikman, 1962 and 1963).

use crate::base::choices::named_choices;

named_choices! {
    /// How the properties of a mixture follow from those of its materials.
    MixingRule, "mixing rule" {
        /// The mean by volume: the upper bound for any arrangement.
        #[default]
        Voigt = "voigt",
        /// The harmonic mean: the lower bound for any arrangement.
        Reuss = "reuss",
        /// The lower bound for an isotropic mixture.
        HashinShtrikmanLower = "hashin-shtrikman-lower",
        /// The upper bound for an isotropic mixture.
        HashinShtrikmanUpper = "hashin-shtrikman-upper",
        /// Spherical inclusions in a matrix.
        MoriTanaka = "mori-tanaka",
    }
}

/// What a property is, as far as that changes how it mixes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum PropertyKind {
    Density,
    SpecificHeat,
    Youngs,
    Poissons,
    Expansion,
    Conductivity,
    /// It mixes as a conductivity does.
    Other,
}

/// One material's share in a property.
#[derive(Clone, Copy, Default)]
pub(crate) struct Phase {
    pub value: f64,
    pub density: f64,
    /// Bulk and shear.
    pub moduli: Option<[f64; 2]>,
}

/// Stands for void, which conducts, bears and weighs nothing.
pub(crate) const VOID_PHASE: Phase = Phase { value: 0.0, density: 0.0, moduli: Some([0.0; 2]) };

impl PropertyKind {
    pub fn named(name: &str) -> Self {
        match name {
            "density" => Self::Density,
            "specific_heat" => Self::SpecificHeat,
            "youngs_modulus" | "E" => Self::Youngs,
            "poissons_ratio" | "nu" => Self::Poissons,
            "expansion" | "thermal_expansion" => Self::Expansion,
            "conductivity" | "thermal_conductivity" | "k" => Self::Conductivity,
            _ => Self::Other,
        }
    }

    pub fn unit(self) -> &'static str {
        ["g/cm³", "J/(kg·K)", "GPa", "", "1/K", "W/(m·K)", ""][self as usize]
    }
}

/// The bulk and shear moduli of an isotropic solid: `K = E / 3(1 − 2ν)` and `G = E / 2(1 + ν)`.
pub(crate) fn moduli(youngs: f64, poissons: f64) -> [f64; 2] {
    [youngs / (3.0 - 6.0 * poissons), youngs / (2.0 + 2.0 * poissons)]
}

/// Phases with their fractions by volume. Void is the last.
pub(crate) struct Composite<'a> {
    pub phases: &'a [Phase],
    pub fractions: &'a [f64],
    pub matrix: usize,
}

impl Composite<'_> {
    /// By the weighted mean at the top of this file. Past Voigt and Reuss, the bulk and shear moduli are mixed and turned
    /// back: `E = 9KG / (3K + G)` and `ν = (3K − 2G) / (6K + 2G)`.
    pub fn property(&self, kind: PropertyKind, rule: MixingRule) -> f64 {
        use MixingRule::{HashinShtrikmanLower, HashinShtrikmanUpper, MoriTanaka, Reuss, Voigt};
        let value = |phase: &Phase| phase.value;
        let modulus = |which: usize| move |phase: &Phase| phase.moduli.map_or(f64::NAN, |moduli| moduli[which]);
        let bulk = modulus(0);
        let shear = modulus(1);
        let of_solid = |weight: &dyn Fn(&Phase) -> f64| {
            let solid = self.fractions.len() - 1;
            Composite { fractions: &self.fractions[..solid], ..*self }.mean(value, weight)
        };
        match (kind, rule) {
            (PropertyKind::SpecificHeat, _) => of_solid(&|phase| phase.density),
            (PropertyKind::Poissons | PropertyKind::Expansion, Voigt | Reuss) => of_solid(&|_| 1.0),
            (PropertyKind::Density, _) | (_, Voigt) => self.mean(value, |_| 1.0),
            (_, Reuss) => self.in_medium(value, 0.0),
            (PropertyKind::Conductivity | PropertyKind::Other, _) => {
                self.in_medium(value, 2.0 * self.medium(rule, value))
            }
            (PropertyKind::Youngs | PropertyKind::Poissons, _) => {
                let k = self.medium(rule, bulk);
                let g = self.medium(rule, shear);
                let for_shear = if g > 0.0 { g * (9.0 * k + 8.0 * g) / (6.0 * k + 12.0 * g) } else { 0.0 };
                match (self.in_medium(bulk, 4.0 * g / 3.0), self.in_medium(shear, for_shear)) {
                    (k, g) if g > 0.0 && kind == PropertyKind::Youngs => 9.0 * k * g / (3.0 * k + g),
                    (k, g) if g > 0.0 => (3.0 * k - 2.0 * g) / (6.0 * k + 2.0 * g),
                    _ if kind == PropertyKind::Youngs => 0.0,
                    _ => of_solid(&|_| 1.0),
                }
            }
            (PropertyKind::Expansion, _) => {
                // Kerner (1956): the weight is K / (K + 4G/3), with the medium's G.
                // Which medium gives the lower bound depends on the materials.
                let by = |rule| {
                    let medium = 4.0 * self.medium(rule, shear) / 3.0;
                    of_solid(&|phase| bulk(phase) / (bulk(phase) + medium))
                };
                match rule {
                    MoriTanaka => by(rule),
                    HashinShtrikmanLower => by(rule).min(by(HashinShtrikmanUpper)),
                    _ => by(rule).max(by(HashinShtrikmanLower)),
                }
            }
        }
    }

    fn present(&self) -> impl Iterator<Item = (&Phase, f64)> {
        self.phases.iter().zip(self.fractions.iter().copied()).filter(|(_, fraction)| *fraction > 1e-7)
    }

    /// Zero if nothing has any weight.
    fn mean(&self, value: impl Fn(&Phase) -> f64, weight: impl Fn(&Phase) -> f64) -> f64 {
        let add = |(sum, weights), (phase, fraction): (&Phase, f64)| {
            let weight = fraction * weight(phase);
            (sum + weight * value(phase), weights + weight)
        };
        let (sum, weights) = self.present().fold((0.0, 0.0), add);
        if weights == 0.0 { 0.0 } else { sum / weights }
    }

    fn medium(&self, rule: MixingRule, value: impl Fn(&Phase) -> f64) -> f64 {
        let values = self.present().map(|(phase, _)| value(phase));
        match rule {
            MixingRule::HashinShtrikmanLower => values.fold(f64::INFINITY, f64::min),
            MixingRule::HashinShtrikmanUpper => values.fold(0.0, f64::max),
            _ => value(&self.phases[self.matrix]),
        }
    }

    fn in_medium(&self, value: impl Fn(&Phase) -> f64, medium: f64) -> f64 {
        if self.present().any(|(phase, _)| value(phase) + medium == 0.0) {
            return 0.0;
        }
        self.mean(&value, |phase| 1.0 / (value(phase) + medium))
    }
}

#[cfg(test)]
mod tests {
    use super::MixingRule::*;
    use super::*;

    fn mix(kind: PropertyKind, rule: MixingRule, [a, b]: [Phase; 2], fractions: [f64; 3]) -> f64 {
        Composite { phases: &[a, b, VOID_PHASE], fractions: &fractions, matrix: 0 }.property(kind, rule)
    }

    #[track_caller]
    fn assert_close(actual: f64, expected: f64) {
        assert!((actual - expected).abs() <= 1e-9 * expected.abs(), "{actual} is not {expected}");
    }

    #[test]
    fn conductivity_follows_the_two_phase_formulas() {
        let phases = [155.0, 27.0].map(|value| Phase { value, ..Phase::default() });
        let by = |rule| mix(PropertyKind::Conductivity, rule, phases, [0.6, 0.4, 0.0]);
        assert_close(by(Voigt), 103.8);
        assert_close(by(Reuss), 1.0 / (0.6 / 155.0 + 0.4 / 27.0));
        assert_close(by(HashinShtrikmanLower), 27.0 + 0.6 / (1.0 / 128.0 + 0.4 / 81.0));
        assert_close(by(HashinShtrikmanUpper), 155.0 + 0.4 / (-1.0 / 128.0 + 0.6 / 465.0));
        assert_close(by(MoriTanaka), by(HashinShtrikmanUpper));
        // Maxwell's formula for pores.
        assert_close(mix(PropertyKind::Conductivity, MoriTanaka, phases, [0.8, 0.0, 0.2]), 155.0 * 1.6 / 2.2);
        assert_eq!(mix(PropertyKind::Conductivity, HashinShtrikmanLower, phases, [0.8, 0.0, 0.2]), 0.0);
    }

    #[test]
    fn elasticity_and_expansion_follow_the_two_phase_formulas() {
        let [k1, g1] = [175.0 / 3.0, 350.0 / 13.0];
        let [k2, g2] = [400.0 / 1.8, 400.0 / 2.4];
        let f = 0.3;
        let phases = [(23e-6, moduli(70.0, 0.3)), (8e-6, moduli(400.0, 0.2))];
        let phases = phases.map(|(value, moduli)| Phase { value, density: 1.0, moduli: Some(moduli) });
        let k = k1 + f / (1.0 / (k2 - k1) + 3.0 * (1.0 - f) / (3.0 * k1 + 4.0 * g1));
        let g = g1 + f / (1.0 / (g2 - g1) + 6.0 * (k1 + 2.0 * g1) * (1.0 - f) / (5.0 * g1 * (3.0 * k1 + 4.0 * g1)));
        let by = |kind, rule| mix(kind, rule, phases, [1.0 - f, f, 0.0]);
        for rule in [MoriTanaka, HashinShtrikmanLower] {
            assert_close(by(PropertyKind::Youngs, rule), 9.0 / (3.0 / g + 1.0 / k));
            assert_close(by(PropertyKind::Poissons, rule), by(PropertyKind::Youngs, rule) / (2.0 * g) - 1.0);
        }
        // Levin's exact relation between expansion and the bulk modulus.
        assert_close(
            by(PropertyKind::Expansion, MoriTanaka),
            23e-6 - 15e-6 * (1.0 / k - 1.0 / k1) / (1.0 / k2 - 1.0 / k1),
        );
        assert!(by(PropertyKind::Expansion, HashinShtrikmanLower) < by(PropertyKind::Expansion, HashinShtrikmanUpper));
    }

    #[test]
    fn density_goes_by_volume_and_specific_heat_by_weight() {
        let phases = [(900.0, 1.0), (400.0, 4.0)].map(|(value, density)| Phase { value, density, moduli: None });
        assert_close(mix(PropertyKind::SpecificHeat, Reuss, phases, [0.4, 0.4, 0.2]), 500.0);
        assert_close(mix(PropertyKind::Density, Reuss, phases, [0.4, 0.4, 0.2]), 520.0);
    }
}
