//! What one file of a map holds, and the flat form in which that can stand in for the file.
//!
//! The page's reader of HDF5 is built from this file too, so it uses nothing else of the crate.

use serde::{Deserialize, Serialize};

/// Along a side.
pub(crate) const MAX_SIDE: usize = 1 << 16;
/// In all the channels of a map together.
pub(crate) const MAX_VALUES: usize = 1 << 27;
pub(crate) const MAX_CHANNELS: usize = 100;

/// After it come the length of the JSON in four bytes, the JSON of a [`Raster`], and each layer as `f32`, all
/// little-endian.
pub(crate) const SIGNATURE: &[u8] = b"Transect map 1\n\0";

#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Raster {
    pub columns: usize,
    pub rows: usize,
    /// The width and the height of a pixel, in the file's unit.
    pub pixel: Option<[f64; 2]>,
    /// The file's coordinates of the lower left corner.
    pub corner: [f64; 2],
    /// Millimetres in that unit, if it is stated.
    pub unit: Option<f64>,
    pub layers: Vec<Layer>,
    pub notes: Vec<String>,
    /// Of the instrument's file.
    pub sha256: String,
}

#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Layer {
    /// What the file calls it, which may be nothing.
    pub label: String,
    /// Row by row from the top. NaN is no value.
    #[serde(skip)]
    pub values: Vec<f32>,
}

/// The limit that a map of this shape would pass, in words.
pub(crate) fn check_shape(columns: usize, rows: usize, channels: usize) -> Result<(), String> {
    let limit = if columns.max(rows) > MAX_SIDE {
        format!("{MAX_SIDE} pixels along a side")
    } else if channels > MAX_CHANNELS {
        format!("{MAX_CHANNELS} channels")
    } else if columns.saturating_mul(rows).saturating_mul(channels) > MAX_VALUES {
        format!("{MAX_VALUES} values in all its channels")
    } else {
        return Ok(());
    };
    Err(format!("a map can have at most {limit}"))
}

impl Raster {
    pub fn flattened(&self) -> Vec<u8> {
        let json = serde_json::to_vec(self).expect("it is plain data");
        let mut bytes = [SIGNATURE, &(json.len() as u32).to_le_bytes(), &json].concat();
        bytes.reserve_exact(4 * self.columns * self.rows * self.layers.len());
        bytes.extend(self.layers.iter().flat_map(|layer| &layer.values).flat_map(|value| value.to_le_bytes()));
        bytes
    }
}
