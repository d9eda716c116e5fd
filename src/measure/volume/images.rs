//! Slices that are images: the pages of one TIFF, or a TIFF or a PNG for each.

use std::io::BufRead;

use super::files::{OpenFile, ScanFolder, unreadable};
use super::header::unsupported;
use super::layout::Layout;
use super::png_file::{PngFile, is_png};
use crate::base::error::{Error, Result};
use crate::measure::tiff_file::{Page, TiffFile, is_tiff};

enum Image {
    Tiff(Box<TiffFile<'static>>),
    Png(Box<PngFile>),
}

impl Image {
    fn open(folder: &dyn ScanFolder, name: &str) -> Result<Self> {
        let mut file = OpenFile::new(folder, name)?;
        match file.fill_buf().map_err(unreadable)? {
            start if is_tiff(start) => Ok(Self::Tiff(TiffFile::open(Box::new(file))?.into())),
            start if is_png(start) => Ok(Self::Png(PngFile::open(file)?.into())),
            [0xff, 0xd8, ..] => Err(unsupported("a JPEG's compression blurs and invents pores: save a TIFF or a PNG")),
            _ => Err(unsupported("porosity is read from TIFF, PNG, NRRD and MetaImage, and this is none of them")),
        }
    }

    fn page(&self) -> Page {
        match self {
            Self::Tiff(tiff) => tiff.page(),
            Self::Png(png) => png.page(),
        }
    }

    fn next_page(&mut self) -> Result<bool> {
        match self {
            Self::Tiff(tiff) => tiff.next_page(),
            Self::Png(_) => Ok(false),
        }
    }
}

pub(super) struct ImageSlices {
    names: Vec<String>,
    first: Page,
    open: Image,
}

impl ImageSlices {
    pub fn new(folder: &dyn ScanFolder, names: Vec<String>, notes: &mut Vec<String>) -> Result<(Layout, Self)> {
        let mut image = Image::open(folder, &names[0])?;
        let first = image.page();
        let mut layout = Layout::of_size([first.columns, first.rows, names.len()]);
        // The first row of an image is its top.
        layout.axes[1][1] = -1.0;
        if let Image::Tiff(tiff) = &mut image {
            if tiff.stated("channels") > 1 || (tiff.stated("frames") > 1 && tiff.stated("slices") > 1) {
                return Err(unsupported("its pages are of several channels or times: save one of them as a stack"));
            }
            if let Some(size) = tiff.pixel_size() {
                layout.pixel = Some([size.width * 1000.0, size.height * 1000.0]);
                layout.depth = size.depth.map(|depth| depth * 1000.0);
                layout.unit = Some(0.001);
            }
        }
        while names.len() == 1 && image.next_page()? {
            layout.size[2] += 1;
        }
        notes.extend(first.is_colour.then(|| "It is in colour, and its brightness is read.".to_owned()));
        notes.extend(first.has_lookup_table.then(|| {
            "Its stored numbers are read, and not the colours of its table, so it may be shown otherwise elsewhere."
                .to_owned()
        }));
        Ok((layout, Self { names, first, open: image }))
    }

    pub fn file_of(&self, slice: usize) -> &str {
        self.names.get(slice).unwrap_or(&self.names[0])
    }

    /// Slices are read in order.
    pub fn read(&mut self, folder: &dyn ScanFolder, slice: usize, values: &mut Vec<f32>) -> Result<()> {
        match self.names.get(slice) {
            Some(name) => self.open = Image::open(folder, name)?,
            None if self.open.next_page()? => {}
            None => return Err(Error::damaged("the file changed while it was read")),
        }
        let (page, first) = (self.open.page(), self.first);
        if (page.columns, page.rows) != (first.columns, first.rows) {
            return Err(Error::new(format!(
                "slice {} has {} × {} pixels, and the first has {} × {}",
                slice + 1,
                page.columns,
                page.rows,
                first.columns,
                first.rows
            )));
        }
        if page.sample_type != first.sample_type {
            return Err(Error::new(format!("slice {} has another depth of grey than the first", slice + 1)));
        }
        match &mut self.open {
            Image::Tiff(tiff) => tiff.read(values)?,
            Image::Png(png) => png.read(values)?,
        }
        if self.names.len() > 1 && self.open.next_page()? {
            return Err(Error::new("it has several pages, so it is a volume by itself: give it alone"));
        }
        Ok(())
    }
}
