//! The chemistry and the density of the materials that a part was really made from.

use std::str::FromStr;

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use super::element::Element;
use super::feedstocks::{self, Feedstock};
use crate::base::choices::unknown;
use crate::base::error::{Error, ErrorSetting, Result};
use crate::base::numbers::{self, significant};
use crate::part::{ELEMENTS, Material};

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
    pub(crate) fn of_feedstock(feedstock: &Feedstock) -> Result<Self> {
        let source = format!("{}: {}", feedstock.name, feedstocks::SOURCE);
        Ok(Self { source: Some(source), ..feedstock.values.parse()? })
    }

    pub(crate) fn contents(&self) -> impl Iterator<Item = (Element, f64)> {
        self.elements.iter().filter_map(|(symbol, &content)| Some((Element::named(symbol)?, content)))
    }

    pub(crate) fn check(&self) -> Result<()> {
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
            return Self::of_feedstock(feedstock);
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

/// Those that the user gave, by the name of the material. Of two for one material, the later holds.
#[derive(Clone, Copy)]
pub(crate) struct Certificates<'a>(pub &'a [(String, Certificate)]);

impl<'a> Certificates<'a> {
    pub fn given(self, material: &Material) -> Option<&'a Certificate> {
        self.0.iter().rfind(|(name, _)| *name == material.name).map(|(_, certificate)| certificate)
    }

    /// What was given for the material, and the model's values for what was not.
    pub fn of(self, material: &Material) -> Certificate {
        let given = self.given(material).cloned().unwrap_or_default();
        let elements = if given.elements.is_empty() { material.elements.clone() } else { given.elements };
        Certificate { elements, density: given.density.or(material.density), source: given.source }
    }

    pub fn density_of(self, material: &Material) -> Result<f64> {
        let given = self.given(material).and_then(|certificate| certificate.density);
        given.or(material.density).ok_or_else(|| {
            let name = &material.name;
            Error::new(format!(
                "material {name} has no `density`, which it takes to convert between weight and volume: \
                 give it in a certificate"
            ))
            .settled_by(&[ErrorSetting::Certificates], &format!("--certificate {name}=density:8.0"))
        })
    }
}
