//! A layer as a 32-bit PNG, tagged with the export that made it.

use std::io::{BufRead, Seek};

use super::deflate;
use crate::base::error::{Error, Result};
use crate::fabricate::slice::NOISE_PERIOD;

const TAG_KEYWORD: &str = "Transect";

/// What each image of a stack says of itself.
pub(super) struct Caption {
    /// Equal for the images of one stack.
    pub tag: String,
    /// The part's name, number and revision. It may be empty.
    pub title: String,
    /// Along x and y.
    pub pixels_per_metre: [u32; 2],
}

impl Caption {
    pub fn add_to(&self, encoder: &mut png::Encoder<&mut Vec<u8>>) -> std::result::Result<(), png::EncodingError> {
        let [xppu, yppu] = self.pixels_per_metre;
        // PNG's numbers have 31 bits.
        let is_in_range = self.pixels_per_metre.iter().all(|count| (1..1 << 31).contains(count));
        encoder.set_pixel_dims(is_in_range.then_some(png::PixelDimensions { xppu, yppu, unit: png::Unit::Meter }));
        encoder.add_text_chunk(TAG_KEYWORD.to_owned(), self.tag.clone())?;
        if self.title.is_empty() { Ok(()) } else { encoder.add_itxt_chunk("Title".to_owned(), self.title.clone()) }
    }
}

/// Each voxel is an index into the palette.
pub(super) fn encode(voxels: &[u8], width: usize, palette: &[[u8; 4]], caption: &Caption) -> Result<Vec<u8>> {
    let mut file = Vec::new();
    let mut write = || -> std::result::Result<(), png::EncodingError> {
        let mut encoder = png::Encoder::new(&mut file, width as u32, (voxels.len() / width) as u32);
        encoder.set_color(png::ColorType::Rgba);
        caption.add_to(&mut encoder)?;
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
