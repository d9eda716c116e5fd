//! A drawn section, as a PNG.

use super::error::{Error, Result};

pub(crate) fn encoded(rgba: &[u8], width: usize, height: usize) -> Result<Vec<u8>> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, width as u32, height as u32);
    encoder.set_color(png::ColorType::Rgba);
    let written =
        encoder.write_header().and_then(|mut writer| writer.write_image_data(rgba).and_then(|()| writer.finish()));
    written.map(|()| file).map_err(|cause| Error::new(format!("cannot encode a section: {cause}")))
}
