//! A layer as a 32-bit PNG, tagged with the export that made it.

use std::io::{BufRead, Seek};

use super::deflate;
use crate::base::error::{Error, Result};
use crate::fabricate::slice::NOISE_PERIOD;

pub(super) const TAG_KEYWORD: &str = "Transect";

/// Each voxel is an index into the palette.
pub(super) fn encode(voxels: &[u8], width: usize, palette: &[[u8; 4]], tag: &str) -> Result<Vec<u8>> {
    let mut file = Vec::new();
    let mut write = || -> std::result::Result<(), png::EncodingError> {
        let mut encoder = png::Encoder::new(&mut file, width as u32, (voxels.len() / width) as u32);
        encoder.set_color(png::ColorType::Rgba);
        encoder.add_text_chunk(TAG_KEYWORD.to_owned(), tag.to_owned())?;
        let mut writer = encoder.write_header()?;
        writer.write_chunk(png::chunk::IDAT, &deflate::compress(voxels, width, palette, NOISE_PERIOD))?;
        writer.finish()
    };
    write().map_err(|cause| Error::new(format!("cannot encode a layer: {cause}")))?;
    Ok(file)
}

/// The tag of a PNG that [`encode`] made.
pub(super) fn tag_of(file: impl BufRead + Seek) -> Option<String> {
    let reader = png::Decoder::new(file).read_info().ok()?;
    reader
        .info()
        .uncompressed_latin1_text
        .iter()
        .find(|chunk| chunk.keyword == TAG_KEYWORD)
        .map(|chunk| chunk.text.clone())
}
