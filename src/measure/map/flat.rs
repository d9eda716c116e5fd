//! Reads the flat form of a map's file, which `Raster::flattened` writes.

use super::raster::{Raster, SIGNATURE, check_shape};
use crate::base::error::{Error, Result};

/// Of every version.
pub(super) fn is_flat(bytes: &[u8]) -> bool {
    bytes.starts_with(b"Transect map ") && bytes.iter().take(32).any(|&byte| byte == 0)
}

pub(super) fn read(bytes: &[u8]) -> Result<Raster> {
    let damaged = || Error::damaged("this map is damaged or cut short");
    let rest = bytes.strip_prefix(SIGNATURE).ok_or_else(|| Error::newer("this map"))?;
    let (length, rest) = rest.split_first_chunk().ok_or_else(damaged)?;
    let (json, data) = rest.split_at_checked(u32::from_le_bytes(*length) as usize).ok_or_else(damaged)?;
    let mut raster: Raster = serde_json::from_slice(json).map_err(|_| damaged())?;
    check_shape(raster.columns, raster.rows, raster.layers.len()).map_err(Error::too_large)?;
    let count = raster.columns * raster.rows;
    if data.is_empty() || data.len() != 4 * count * raster.layers.len() {
        return Err(damaged());
    }
    for (layer, values) in raster.layers.iter_mut().zip(data.as_chunks().0.chunks(count)) {
        layer.values = values.iter().map(|&value| f32::from_le_bytes(value)).collect();
    }
    raster.notes.push("Only its pixels are kept. Its SHA-256 is that of the file that they came from.".to_owned());
    Ok(raster)
}
