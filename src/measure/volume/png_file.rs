//! A PNG as grey levels.

use png::{BitDepth, Decoder, DecodingError, Limits, Reader, Transformations};

use super::files::OpenFile;
use crate::base::error::{Error, Result};
use crate::measure::sample_type::{SampleType, luma};
use crate::measure::tiff_file::{MAX_PIXELS, Page};

pub(super) fn is_png(start: &[u8]) -> bool {
    start.starts_with(b"\x89PNG")
}

fn refusal(cause: DecodingError) -> Error {
    Error::damaged(format!("the PNG is damaged or cut short: {cause}"))
}

pub(super) struct PngFile(Reader<OpenFile>);

impl PngFile {
    pub fn open(file: OpenFile) -> Result<Self> {
        let mut decoder = Decoder::new_with_limits(file, Limits::default());
        // A palette becomes its colours, and a level of fewer than 8 bits is scaled to 255.
        decoder.set_transformations(Transformations::EXPAND);
        decoder.set_ignore_text_chunk(true);
        decoder.set_ignore_iccp_chunk(true);
        let png = Self(decoder.read_info().map_err(refusal)?);
        let Page { columns, rows, .. } = png.page();
        if columns.saturating_mul(rows) > MAX_PIXELS {
            return Err(Error::too_large(format!(
                "the image has {columns} × {rows} pixels, and the limit is {MAX_PIXELS} in all"
            )));
        }
        Ok(png)
    }

    pub fn page(&self) -> Page {
        let (colour, depth) = self.0.output_color_type();
        Page {
            columns: self.0.info().width as usize,
            rows: self.0.info().height as usize,
            sample_type: if depth == BitDepth::Sixteen { SampleType::U16 } else { SampleType::U8 },
            is_colour: colour.samples() >= 3,
            has_lookup_table: false,
        }
    }

    /// Row by row from the top. A pixel that is wholly clear is 0.
    pub fn read(&mut self, values: &mut Vec<f32>) -> Result<()> {
        let sample_type = self.page().sample_type;
        let mut bytes = vec![0; self.0.output_buffer_size().unwrap_or(0)];
        let frame = self.0.next_frame(&mut bytes).map_err(refusal)?;
        if (frame.width, frame.height) != self.0.info().size() {
            return Err(Error::new("the PNG is an animation"));
        }
        values.clear();
        let mut samples = Vec::new();
        for row in bytes.chunks_exact(frame.line_size) {
            samples.clear();
            sample_type.decode(row, true, &mut samples);
            values.extend(samples.chunks_exact(frame.color_type.samples()).map(|pixel| match *pixel {
                [_, 0.0] | [_, _, _, 0.0] => 0.0,
                [red, green, blue, ..] => luma(red, green, blue),
                _ => pixel[0],
            }));
        }
        Ok(())
    }
}
