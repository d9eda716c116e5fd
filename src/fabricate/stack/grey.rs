//! One material's fraction by volume in a layer, as an 8-bit grey PNG.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::image::Caption;
use crate::base::error::{Error, Result};
use crate::fabricate::slice::VoxelGrid;
use crate::part::{Part, Region};
use crate::sample::{Sampler, Ties};

/// The file, and the number of voxels whose composition is undefined.
pub(super) fn layer(
    part: &Part,
    grid: &VoxelGrid,
    layer: usize,
    material: usize,
    caption: &Caption,
) -> Result<(Vec<u8>, usize)> {
    let [width, height, _] = grid.size;
    let mut pixels = vec![0_u8; width * height];
    let undefined = AtomicUsize::new(0);
    let fractions = |region: &Region| region.volume_fractions.clone().unwrap_or_default();
    Sampler::new(part, Ties::Exact, fractions).fill(&grid.layer(layer), width, &mut pixels, |span, pixels| {
        let fractions: Vec<&[f32]> = span.functions().collect();
        let own = part.regions[span.region].components.iter().position(|&component| component == material);
        for (offset, pixel) in pixels.iter_mut().enumerate() {
            if fractions.iter().any(|values| values[offset].is_nan()) {
                undefined.fetch_add(1, Ordering::Relaxed);
            } else if let Some(own) = own {
                *pixel = (fractions[own][offset] * 255.0 + 0.5) as u8;
            }
        }
    });
    let mut file = Vec::new();
    let mut write = || -> std::result::Result<(), png::EncodingError> {
        let mut encoder = png::Encoder::new(&mut file, width as u32, height as u32);
        encoder.set_color(png::ColorType::Grayscale);
        encoder.set_deflate_compression(png::DeflateCompression::Level(2));
        encoder.set_filter(png::Filter::Up);
        caption.add_to(&mut encoder)?;
        let mut writer = encoder.write_header()?;
        writer.write_image_data(&pixels)?;
        writer.finish()
    };
    write().map_err(|cause| Error::new(format!("cannot encode a layer: {cause}")))?;
    Ok((file, undefined.into_inner()))
}
