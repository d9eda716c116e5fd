//! What was measured at one point.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use super::cell::Cell;
use super::element::Element;
use crate::base::choices::unknown;
use crate::base::error::{Error, Result};
use crate::part::{Basis, ELEMENTS, Part};

/// A measured sum that misses a limit by no more than this is taken to be at it. The limit itself is inclusive.
pub(crate) const ROUNDING: f64 = 0.002 + 1e-9;

/// An instrument that does not normalise may show a pure element a little above 100.
const MOST_PER_CENT: f64 = 110.0;

/// One that was typed. Documents hold it in this form, so a field can be added but never changed.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct Reading {
    pub at: [f64; 3],
    /// From 0 to 1, by the name of the material or `void`.
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Record<string, number>"))]
    pub measured: IndexMap<String, f64>,
    /// Weight per cent by symbol, as an instrument shows them. Only void can be measured beside them.
    #[serde(default)]
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Record<string, number>"))]
    pub elements: IndexMap<String, f64>,
    /// Of the part that was measured.
    #[serde(default)]
    #[cfg_attr(target_arch = "wasm32", tsify(optional))]
    pub serial: Option<String>,
}

/// What an instrument gave for one point, before anything is made of it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Measurement {
    pub at: [f64; 3],
    /// Of its file, or 0 if it was typed.
    pub line: u32,
    pub label: Option<String>,
    pub serial: Option<String>,
    /// By component number. Noise may put them outside 0…1.
    pub fractions: Vec<Option<f64>>,
    /// What they are fractions of, if the file says.
    pub basis: Option<Basis>,
    /// The standard uncertainty that is stated for each of them. It may be shorter, or empty.
    pub errors: Vec<Option<f64>>,
    /// Whether a material or an element that other readings of the file give is missing from this one.
    pub has_gap: bool,
    pub elements: Vec<ElementReading>,
    pub is_atomic: bool,
    /// Why it cannot be trusted, if the file shows that.
    pub doubt: Option<String>,
    /// What it is the mean over, if it is not of a point.
    pub cell: Option<Cell>,
}

/// In per cent.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ElementReading {
    pub element: Element,
    pub value: f64,
    /// One standard deviation.
    pub error: Option<f64>,
}

impl Reading {
    pub fn checked(&self, part: &Part) -> Result<Measurement> {
        if !self.at.iter().all(|coordinate| coordinate.is_finite()) {
            return Err(Error::new("a point needs three finite coordinates"));
        }
        let mut values = vec![None; part.void() + 1];
        for (name, &value) in &self.measured {
            let component = part.component_named(name)?;
            if !(0.0..=1.0 + ROUNDING).contains(&value) {
                let hint = if (1.0..=100.0).contains(&value) {
                    format!("; for per cent, write {value}%")
                } else {
                    String::new()
                };
                return Err(Error::new(format!(
                    "{name} is measured as {value}, but a fraction runs from 0 to 1{hint}"
                )));
            }
            values[component] = Some(value.min(1.0));
        }
        let elements = self.checked_elements()?;
        if !elements.is_empty() && values[..part.void()].iter().any(Option::is_some) {
            return Err(Error::new("a reading gives either materials or elements, and not both"));
        }
        let serial = self.serial.as_deref().map(str::trim).filter(|serial| !serial.is_empty()).map(str::to_owned);
        Ok(Measurement { at: self.at, serial, fractions: values, elements, ..Measurement::default() })
    }

    fn checked_elements(&self) -> Result<Vec<ElementReading>> {
        let mut elements: Vec<ElementReading> = Vec::new();
        for (symbol, &value) in &self.elements {
            let element = Element::named(symbol)
                .ok_or_else(|| Error::new(unknown("element", symbol, ELEMENTS.split_whitespace())))?;
            if !(0.0..=MOST_PER_CENT).contains(&value) {
                return Err(Error::new(format!(
                    "{symbol} is measured as {value}, but weight per cent runs from 0 to 100"
                )));
            }
            if elements.iter().any(|known| known.element == element) {
                return Err(Error::new(format!("{} is measured twice", element.symbol())));
            }
            elements.push(ElementReading { element, value, error: None });
        }
        // As in a dataset, so that the fit sums in the same order before the reading is added and after.
        elements.sort_by_key(|reading| reading.element.index());
        Ok(elements)
    }
}
