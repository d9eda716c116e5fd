//! VTK image data, with an array of cell values for each column. A layer is one compressed block.

use std::ops::Range;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use miniz_oxide::deflate::compress_to_vec_zlib;

use super::{FieldTable, TableFormat};
use crate::base::error::Result;
use crate::fabricate::export::text::{put, put_line, xml};

const LEVEL: u8 = 3;

#[derive(Default)]
pub(super) struct Image {
    /// The compressed layers of the array that is being written.
    blocks: Vec<Vec<u8>>,
}

/// The file's size in bytes, from compressing three of its layers.
pub(super) fn estimate(table: &FieldTable) -> Result<f64> {
    let mut bytes = 0;
    for layer in [1, 3, 5].map(|sixths| table.size[2] * sixths / 6) {
        let (_, columns) = table.sample(table.numbers_in(&(layer..layer + 1)))?;
        bytes += columns.iter().map(|it| compress_to_vec_zlib(bytemuck::cast_slice(it), LEVEL).len()).sum::<usize>();
    }
    // Base64 makes four bytes of three.
    Ok(bytes as f64 / 3.0 * table.size[2] as f64 * 4.0 / 3.0)
}

impl TableFormat for Image {
    fn passes(&self, table: &FieldTable) -> usize {
        1 + table.columns.len()
    }

    fn write(&mut self, table: &FieldTable, pass: usize, layers: Range<usize>, out: &mut Vec<u8>) {
        let (name, kind, bytes): (_, _, &[u8]) = match pass.checked_sub(1).map(|column| &table.columns[column]) {
            None => ("region", "UInt32", bytemuck::cast_slice(&table.regions)),
            Some(column) => (&column.name, "Float32", bytemuck::cast_slice(&column.values)),
        };
        let [width, depth, height] = table.size;
        let block = bytes.len() / table.size[2];
        self.blocks.extend(layers.clone().map(|layer| compress_to_vec_zlib(&bytes[layer * block..][..block], LEVEL)));
        if layers.end < height {
            return;
        }
        if pass == 0 {
            let extent = format!("0 {width} 0 {depth} 0 {height}");
            let [origin, spacing] =
                [table.corner([0; 3]), table.spacing].map(|it| format!("{} {} {}", it.x, it.y, it.z));
            put_line!(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<!-- {} -->", table.preamble().join(". "));
            put!(out, r#"<VTKFile type="ImageData" version="1.0" byte_order="LittleEndian" header_type="UInt32" "#);
            put_line!(out, r#"compressor="vtkZLibDataCompressor">"#);
            put_line!(out, r#"<ImageData WholeExtent="{extent}" Origin="{origin}" Spacing="{spacing}">"#);
            put_line!(out, r#"<Piece Extent="{extent}"><CellData>"#);
        }
        let blocks = std::mem::take(&mut self.blocks);
        let sizes = [height, block, 0].into_iter().chain(blocks.iter().map(Vec::len));
        let header: Vec<u8> = sizes.flat_map(|size| (size as u32).to_le_bytes()).collect();
        put!(out, r#"<DataArray type="{kind}" Name="{}" format="binary">"#, xml(name));
        put_line!(out, "{}{}</DataArray>", BASE64_STANDARD.encode(header), BASE64_STANDARD.encode(blocks.concat()));
        if pass == table.columns.len() {
            put_line!(out, "</CellData></Piece></ImageData></VTKFile>");
        }
    }
}
