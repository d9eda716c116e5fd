//! The settings that bear on a verdict.

use std::str::FromStr;

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use super::element::Element;
use super::feedstocks;
use crate::choices::named_choices;
use crate::error::{Error, Result};
use crate::numbers::{self, significant};
use crate::part::{ELEMENTS, Material, Part, unknown};

named_choices! {
    /// How the uncertainty of a reading enters its verdict.
    DecisionRule, "rule" {
        /// The value is compared with the limits.
        #[default]
        Simple = "simple",
        /// There is no verdict within twice the standard uncertainty of a limit.
        Guarded = "guarded",
    }
}

/// How readings are judged.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(default)]
#[non_exhaustive]
pub struct InspectOptions {
    /// The decision rule.
    pub rule: DecisionRule,
    /// The standard uncertainty of a measured fraction. A reading's own is used if it is greater.
    pub uncertainty: Option<f64>,
    /// The material that makes up what the measured ones leave of the solid.
    pub rest: Option<String>,
    /// The regions whose readings count; all of them if this is empty.
    pub regions: Vec<String>,
    /// The diameter of the ball over which nominal fractions and limits are averaged.
    pub sampling: Option<f64>,
    /// Compositions to use in place of the model's, by the name of the material.
    pub certificates: Vec<(String, Certificate)>,
    /// A reading is doubtful if an element misses the fit by more than this many weight per cent, and three errors.
    pub max_misfit: f64,
    /// It is doubtful if the elements' total is off by more than this many per cent.
    pub max_total_error: f64,
    /// It is doubtful if an element that no material lists exceeds this many weight per cent.
    pub max_unlisted: f64,
}

impl Default for InspectOptions {
    fn default() -> Self {
        Self {
            rule: DecisionRule::Simple,
            uncertainty: None,
            rest: None,
            regions: Vec::new(),
            sampling: None,
            certificates: Vec::new(),
            max_misfit: 2.0,
            max_total_error: 5.0,
            max_unlisted: 2.0,
        }
    }
}

impl InspectOptions {
    pub(super) fn check(&self, part: &Part) -> Result<()> {
        let require = |holds: bool, complaint: &str| if holds { Ok(()) } else { Err(Error::new(complaint)) };
        let is_size = |value: f64| value >= 0.0 && value.is_finite();
        require(
            self.uncertainty.is_none_or(|value| (0.0..=0.25).contains(&value)),
            "an uncertainty is a fraction from 0 to 0.25, as in 0.01 or 1%",
        )?;
        require(self.sampling.is_none_or(is_size), "a sampling volume's diameter cannot be negative")?;
        require(
            [self.max_misfit, self.max_total_error, self.max_unlisted].into_iter().all(is_size),
            "a threshold for doubtful readings cannot be negative",
        )?;
        let materials = || part.materials.iter().map(|material| material.name.as_str());
        let mut named = self.rest.iter().chain(self.certificates.iter().map(|(name, _)| name));
        if let Some(name) = named.find(|name| !materials().any(|known| known == *name)) {
            return Err(Error::new(unknown("material", name, materials())));
        }
        let regions = || part.regions.iter().map(|region| region.name.as_str());
        if let Some(name) = self.regions.iter().find(|name| !regions().any(|known| known == *name)) {
            return Err(Error::new(unknown("region", name, regions())));
        }
        self.certificates.iter().try_for_each(|(_, certificate)| certificate.check())
    }

    pub(crate) fn includes(&self, region: &str) -> bool {
        self.regions.is_empty() || self.regions.iter().any(|name| name == region)
    }

    pub(crate) fn given_certificate(&self, material: &Material) -> Option<&Certificate> {
        self.certificates.iter().rfind(|(name, _)| *name == material.name).map(|(_, certificate)| certificate)
    }

    /// What was given for the material, and the model's values for what was not.
    pub(crate) fn certificate_of(&self, material: &Material) -> Certificate {
        let given = self.given_certificate(material).cloned().unwrap_or_default();
        let elements = if given.elements.is_empty() { material.elements.clone() } else { given.elements };
        Certificate { elements, density: given.density.or(material.density), source: given.source }
    }

    pub(super) fn density_of(&self, material: &Material) -> Result<f64> {
        let given = self.given_certificate(material).and_then(|certificate| certificate.density);
        given.or(material.density).ok_or_else(|| {
            let name = &material.name;
            Error::new(format!(
                "material {name} has no `density`, which it takes to convert between weight and volume: \
                 give it in a certificate (--certificate {name}=density:8.0)"
            ))
        })
    }
}

/// A material's composition, as its supplier states it.
///
/// It parses from the name of a feedstock in the library, or from text such as
/// `Fe:bal, Cr:18.6, Ni:9.4, density:8.0`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Certificate {
    /// Weight per cent by symbol.
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Record<string, number>"))]
    pub(crate) elements: IndexMap<String, f64>,
    /// In g/cm³.
    pub density: Option<f64>,
    /// Where the values come from, such as a lot number.
    pub source: Option<String>,
}

impl Certificate {
    pub(crate) fn contents(&self) -> impl Iterator<Item = (Element, f64)> {
        self.elements.iter().filter_map(|(symbol, &content)| Some((Element::named(symbol)?, content)))
    }

    fn check(&self) -> Result<()> {
        let total: f64 = self.elements.values().sum();
        if self.contents().count() < self.elements.len() || self.elements.values().any(|&content| content < 0.0) {
            Err(Error::new("a certificate lists elements by symbol, each with a weight per cent from 0 to 100"))
        } else if !self.elements.is_empty() && !(90.0..=102.0).contains(&total) {
            let total = significant(total, 4);
            Err(Error::new(format!(
                "the certificate sums to {total} wt%, not 100: list every element, or one as `bal`"
            )))
        } else if self.density.is_some_and(|density| !(density > 0.0 && density.is_finite())) {
            Err(Error::new("a density must be above zero"))
        } else {
            Ok(())
        }
    }
}

impl std::fmt::Display for Certificate {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let values = self.elements.iter().map(|(symbol, &content)| (symbol.as_str(), content));
        let values = values.chain(self.density.map(|density| ("density", density)));
        let words: Vec<String> = values.map(|(name, value)| format!("{name} {}", significant(value, 6))).collect();
        f.write_str(&words.join(", "))
    }
}

impl FromStr for Certificate {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if let Some(feedstock) = feedstocks::LIBRARY.iter().find(|it| it.name.eq_ignore_ascii_case(text.trim())) {
            return feedstock.certificate();
        }
        // A comma before a digit is a decimal mark, and any other ends an entry.
        let next = text.chars().skip(1).chain([' ']);
        let is_gap = |(c, next): (char, char)| ":=;%".contains(c) || (c == ',' && !next.is_ascii_digit());
        let spaced: String = text.chars().zip(next).map(|pair| if is_gap(pair) { ' ' } else { pair.0 }).collect();
        let words: Vec<&str> = spaced.split_whitespace().collect();
        let (mut certificate, mut balance) = (Self::default(), None);
        for pair in words.chunks(2) {
            let &[name, value] = pair else {
                return Err(Error::new(match words.len() {
                    1 => unknown("feedstock", pair[0], feedstocks::LIBRARY.iter().map(|it| it.name)),
                    _ => format!("`{}` has no value: write a certificate as in Fe:bal,Cr:18.6,density:8.0", pair[0]),
                }));
            };
            if name.eq_ignore_ascii_case("density") {
                certificate.density = Some(numbers::parse(value)?);
                continue;
            }
            let element = Element::named(name)
                .ok_or_else(|| Error::new(unknown("element", name, ELEMENTS.split_whitespace())))?;
            let is_balance = value.to_lowercase().starts_with("bal") && balance.is_none();
            let content = if is_balance { 0.0 } else { numbers::parse(value)? };
            balance = balance.or(is_balance.then_some(element.symbol()));
            if certificate.elements.insert(element.symbol().to_owned(), content).is_some() {
                return Err(Error::new(format!("the certificate gives {} twice", element.symbol())));
            }
        }
        if let Some(symbol) = balance {
            certificate.elements[symbol] = 100.0 - certificate.elements.values().sum::<f64>();
        }
        certificate.check().map(|()| certificate)
    }
}
