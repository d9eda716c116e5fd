//! The choice of dithering method.

use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::base::choices::unknown;
use crate::base::error::{Error, Result};

/// How fractions become whole voxels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Dither {
    /// Compare the fractions with a pattern that has no clumps.
    #[default]
    BlueNoise,
    /// Pass each voxel's error on to its neighbours. It is closer, and slower.
    Diffusion,
    /// Take the material with the largest fraction.
    None,
}

/// Reads `blue-noise`, `diffusion` or `none`.
impl FromStr for Dither {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let names = [("blue-noise", Self::BlueNoise), ("diffusion", Self::Diffusion), ("none", Self::None)];
        let known = names.iter().find(|(known, _)| *known == name).map(|(_, dither)| *dither);
        known.ok_or_else(|| Error::new(unknown("dither", name, names.map(|(known, _)| known))))
    }
}
