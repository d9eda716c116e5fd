//! Stacks of PNG images, and the functions that sample them.

use std::io::Cursor;
use std::sync::Arc;

use super::ports::{PortValue, Ports, numbers};
use crate::base::archive::Archive;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::xml::{Tag, Tree};
use crate::field::{Binary, Graph};
use crate::geometry::texture::{Filter, ImageTexture, Samples, TileStyle};

const TILINGS: [(&str, TileStyle); 3] =
    [("wrap", TileStyle::Wrap), ("mirror", TileStyle::Mirror), ("clamp", TileStyle::Clamp)];
/// Rows are counted from the top, so the lower row of two is the one at the higher v.
const FILTERS: [(&str, Filter); 2] = [("linear", Filter::Linear), ("nearest", Filter::Nearest([true, false, true]))];

/// Grey or red, green and blue; and then perhaps alpha.
pub(super) struct ImageStack(Vec<Arc<Samples>>);

impl ImageStack {
    pub fn read(image: &Tree, archive: &mut Archive, warnings: &mut Vec<String>) -> Result<Self> {
        let stack = image.first("imagestack").ok_or_else(|| image.error("holds no <imagestack>"))?;
        let stated = (stack.index("columncount")?, stack.index("rowcount")?);
        let (mut columns, mut rows) = stated;
        let sheets = stack.index("sheetcount")?;
        if sheets == 0 || stack.all("imagesheet").count() != sheets as usize {
            return Err(stack.wrong("sheetcount", "the number of its sheets"));
        }
        let mut channels: Vec<Vec<u16>> = Vec::new();
        for sheet in stack.all("imagesheet") {
            let path = sheet.required("path")?;
            let unusable =
                |cause: &dyn std::fmt::Display| Error::new(format!("the image {path} cannot be used: {cause}"));
            let mut decoder = png::Decoder::new(Cursor::new(super::read_entry(archive, path)?));
            decoder.set_transformations(png::Transformations::EXPAND);
            let mut reader = decoder.read_info().map_err(|cause| unusable(&cause).with_kind(ErrorKind::Damaged))?;
            let count = reader.output_color_type().0.samples();
            let is_deep = reader.output_color_type().1 == png::BitDepth::Sixteen;
            // A stack fills the unit cube whatever its size, so the images' own size leaves nothing in doubt.
            if channels.is_empty() && reader.info().size() != stated {
                (columns, rows) = reader.info().size();
                warnings.push(format!(
                    "{path} is {columns} by {rows} pixels, and not {} by {} as stated",
                    stated.0, stated.1
                ));
            }
            if reader.info().size() != (columns, rows) || ![0, count].contains(&channels.len()) {
                return Err(unusable(&format!(
                    "each sheet must be {columns} by {rows} pixels, with the same channels"
                )));
            }
            if channels.is_empty() {
                let factors = [columns, rows, sheets, count as u32, size_of::<u16>() as u32];
                archive.reserve(factors.into_iter().fold(1, |all: u64, factor| all.saturating_mul(factor.into())))?;
                channels.resize(count, Vec::new());
            }
            let mut pixels = vec![0; reader.output_buffer_size().unwrap_or(0)];
            let frame =
                reader.next_frame(&mut pixels).map_err(|cause| unusable(&cause).with_kind(ErrorKind::Damaged))?;
            if (frame.width, frame.height) != (columns, rows) {
                return Err(unusable(&"it is animated"));
            }
            let samples = pixels.chunks(frame.line_size).rev().flat_map(|row| row.chunks(1 + usize::from(is_deep)));
            for (sample, channel) in samples.zip((0..count).cycle()) {
                channels[channel].push(u16::from_be_bytes([sample[0], sample[sample.len() - 1]]));
            }
        }
        let size = [columns, rows, sheets].map(|count| count as usize);
        Ok(Self(channels.into_iter().map(|values| Samples::new(size, values).into()).collect()))
    }

    /// The outputs of a `functionfromimage3d`.
    pub fn sampled(&self, graph: &mut Graph, function: &Tree, arguments: &Ports) -> Result<Ports<'static>> {
        let point = numbers(function, arguments, "pos", 3)?;
        let scale = function.number_or("valuescale", function.number_or("scale", 1.0)?)?;
        let offset = function.number_or("valueoffset", function.number_or("offset", 0.0)?)?;
        let [u, v, w] = ["tilestyleu", "tilestylev", "tilestylew"].map(|key| function.choice(key, &TILINGS));
        let tiling = [u?, v?, w?];
        let filter = function.choice("filter", &FILTERS)?;
        let sample = |samples: &Arc<Samples>| {
            graph.leaf(
                Arc::new(ImageTexture { samples: samples.clone(), filter, tiling }),
                [point[0], point[1], point[2]],
            )
        };
        let mut channels: Vec<_> = self.0.iter().map(sample).collect();
        if channels.len() % 2 == 1 {
            channels.push(graph.constant(1.0));
        }
        let order = if channels.len() == 2 { [0, 0, 0, 1] } else { [0, 1, 2, 3] };
        let values = order.map(|channel| {
            let scaled = graph.with_constant(Binary::Mul, channels[channel], scale);
            graph.with_constant(Binary::Add, scaled, offset)
        });
        let scalars =
            ["red", "green", "blue", "alpha"].into_iter().zip(values).map(|(name, value)| (name, vec![value]));
        Ok(scalars
            .chain([("color", values[..3].to_vec())])
            .map(|(name, nodes)| (name, PortValue::Numbers(nodes)))
            .collect())
    }
}
