//! A TIFF of floating-point numbers, with a page for each channel.

use std::io::Cursor;

use super::raster::{Layer, Raster, check_shape};
use super::refusals;
use crate::base::error::{Error, Result};
use crate::measure::tiff_file::TiffFile;

pub(super) fn read(bytes: &[u8]) -> Result<Raster> {
    let mut tiff = TiffFile::open(Box::new(Cursor::new(bytes)))?;
    let first = tiff.page();
    let size = tiff.pixel_size();
    let mut layers = Vec::new();
    loop {
        let page = tiff.page();
        if page.is_picture() {
            return Err(refusals::of_picture());
        } else if !page.sample_type.is_float() {
            return Err(refusals::of_counts("its values are whole numbers"));
        } else if (page.columns, page.rows) != (first.columns, first.rows) {
            return Err(Error::new("its pages differ in size, so they are not the channels of one map"));
        }
        check_shape(page.columns, page.rows, layers.len() + 1).map_err(Error::too_large)?;
        let mut layer = Layer::default();
        tiff.read(&mut layer.values)?;
        layers.push(layer);
        if !tiff.next_page()? {
            break;
        }
    }
    Ok(Raster {
        columns: first.columns,
        rows: first.rows,
        pixel: size.as_ref().map(|size| [size.width / size.unit, size.height / size.unit]),
        unit: size.map(|size| size.unit),
        layers,
        ..Raster::default()
    })
}
