//! The properties that the section can show.

use serde::{Deserialize, Serialize};

use super::Session;
use crate::base::error::Result;
use crate::grading::mixing::PropertyKind;
use crate::part::Part;
use crate::sample::properties::{self, PropertyCase, PropertyChoice, Scratch};
use crate::sample::zones;

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(super) struct PropertySummary {
    name: String,
    unit: &'static str,
}

#[derive(Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct PropertyRequest {
    choice: PropertyChoice,
    at: [f64; 3],
}

/// NaN where one is undefined.
#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct PropertyValues {
    nominal: f64,
    lowest: f64,
    highest: f64,
}

pub(super) fn summaries(part: &Part) -> Vec<PropertySummary> {
    let summary = |name: &str| PropertySummary { name: name.to_owned(), unit: PropertyKind::named(name).unit() };
    properties::names(part).into_iter().map(summary).collect()
}

impl Session {
    /// Nothing outside the part.
    pub fn property_at(&self, request: PropertyRequest) -> Result<Option<PropertyValues>> {
        let PropertyRequest { choice, at } = request;
        let part = &self.model()?.part;
        let (property, Some(region)) = (choice.of(part)?, part.owner(at.into())) else { return Ok(None) };
        let values = part.graph.tape(&zones::functions(&part.regions[region])).at(at.into());
        let values: Vec<f32> = values.into_iter().map(|value| value as f32).collect();
        let [nominal, lowest, highest] = [PropertyCase::Nominal, PropertyCase::Lowest, PropertyCase::Highest]
            .map(|case| property.at(region, &values, case, &mut Scratch::default()));
        Ok(Some(PropertyValues { nominal, lowest, highest }))
    }
}
