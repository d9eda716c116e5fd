//! The chemistry and the density of the materials that a part was really made from.

use std::str::FromStr;

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use super::content::{self, Content};
use super::element::Element;
use super::feedstocks::{self, Feedstock};
use crate::base::choices::unknown;
use crate::base::error::{Error, ErrorSetting, Result};
use crate::base::numbers::significant;
use crate::base::oxide::Analyte;
use crate::part::material::doubt_of_density;
use crate::part::{ELEMENTS, Material};

/// An element of which there is at least this many weight per cent is the base of its alloy.
const LEAST_BASE: f64 = 30.0;

/// A material's composition, as its supplier states it.
///
/// It parses from the name of a feedstock in the library, or from text such as
/// `Fe:bal, Cr:18.6, Ni:9-10, C:<0.03, density:8.0`. A range counts as its middle, and an upper limit as half of it.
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
        let entries = content::entries(text);
        let mut certificate = Self::default();
        let mut balance = None;
        let mut contents = IndexMap::new();
        let mut minima = Vec::new();
        for (name, value) in &entries {
            if value.is_empty() {
                return Err(Error::new(match entries.len() {
                    1 => unknown("feedstock", name, feedstocks::LIBRARY.iter().map(|it| it.name)),
                    _ => format!("`{name}` has no value: write a certificate as in Fe:bal,Cr:18.6,density:8.0"),
                }));
            }
            if name.eq_ignore_ascii_case("density") {
                certificate.density = Some(content::density(value)?);
                continue;
            }
            let analyte = (Element::named(name).map(Analyte::from).or_else(|| Analyte::oxide(name)))
                .ok_or_else(|| Error::new(unknown("element", name, ELEMENTS.split_whitespace())))?;
            let content = match value.parse()? {
                Content::About(content) => content,
                Content::AtLeast(least) => {
                    minima.push((analyte, least));
                    least
                }
                Content::Balance if balance.replace(analyte).is_none() => 0.0,
                Content::Balance => return Err(Error::new("only one element of a certificate can be the balance")),
            };
            if contents.insert(analyte, content).is_some() {
                return Err(Error::new(format!("the certificate gives {analyte} twice")));
            }
        }
        // A standard gives its base metal as a minimum, such as `Ni 58 min`, and means the balance.
        let base = minima.into_iter().filter(|&(_, least)| least >= LEAST_BASE).max_by(|a, b| a.1.total_cmp(&b.1));
        if let Some(symbol) = balance.or(base.map(|(symbol, _)| symbol)) {
            let left = 100.0 - contents.values().sum::<f64>();
            if left < 0.0 && balance.is_some() {
                return Err(Error::new(format!("the other elements exceed 100 wt%, and leave no balance of {symbol}")));
            }
            contents[&symbol] += left.max(0.0);
        }
        contents.into_iter().for_each(|(analyte, content)| analyte.add_to(&mut certificate.elements, content));
        // Not in `check`, because a stored inspection may hold such a density and must still open.
        if let Some(doubt) = certificate.density.and_then(doubt_of_density) {
            return Err(Error::new(format!("the density {doubt}")));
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
