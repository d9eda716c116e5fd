//! Fractions measured at one point.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use super::ROUNDING;
use crate::error::{Error, Result};
use crate::part::Part;

/// Links and browser storage hold readings in this form, so a field can be added but never changed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct Reading {
    pub at: [f64; 3],
    /// From 0 to 1, by the name of the material or `void`.
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Record<string, number>"))]
    pub measured: IndexMap<String, f64>,
}

impl Reading {
    /// The values by component number, checked.
    pub fn by_component(&self, part: &Part) -> Result<Vec<Option<f64>>> {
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
        Ok(values)
    }
}
