//! What lengths and fractions are measured in.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
pub(crate) enum Unit {
    #[default]
    Mm,
    Um,
    Cm,
    M,
    In,
}

impl Unit {
    pub const NAMES: [(&str, Self); 5] =
        [("mm", Self::Mm), ("um", Self::Um), ("cm", Self::Cm), ("m", Self::M), ("in", Self::In)];

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize].0
    }

    pub fn millimetres(self) -> f64 {
        [1.0, 0.001, 10.0, 1000.0, 25.4][self as usize]
    }
}

/// What the fractions are fractions of.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
pub(crate) enum Basis {
    #[default]
    Volume,
    Weight,
}

impl Basis {
    pub const NAMES: [(&str, Self); 2] = [("volume", Self::Volume), ("weight", Self::Weight)];

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize].0
    }
}
