//! A section image or a volume of any format, read a slice at a time.

use std::io::BufRead;

use super::files::{OpenFile, ScanFolder, unreadable};
use super::images::ImageSlices;
use super::layout::Layout;
use super::raw::RawSlices;
use super::{meta_image, nrrd, series};
use crate::base::error::Result;

/// A format is told from so much of the start of a file.
const SIGN_BYTES: usize = 4096;

enum Slices {
    Images(ImageSlices),
    Raw(RawSlices),
}

pub(crate) struct Scan {
    /// Of its file, or of its first and last.
    pub name: String,
    /// As the slices come.
    pub layout: Layout,
    /// What was assumed or left out.
    pub notes: Vec<String>,
    /// All that it is read from: its header first, and then its data or its slices in order.
    pub files: Vec<String>,
    pub(super) folder: Box<dyn ScanFolder>,
    slices: Slices,
}

impl Scan {
    /// Of the files that are named, it takes those that make a scan.
    pub fn open(folder: Box<dyn ScanFolder>, names: &[String]) -> Result<Self> {
        let mut notes = Vec::new();
        let files = series::chosen(names, &mut notes)?;
        let first = files[0].clone();
        Self::of_files(folder, files, notes).map_err(|error| error.in_file(first))
    }

    fn of_files(folder: Box<dyn ScanFolder>, mut files: Vec<String>, mut notes: Vec<String>) -> Result<Self> {
        let name = match &files[..] {
            [first, .., last] => format!("{first} to {last}"),
            _ => files[0].clone(),
        };
        let mut file = OpenFile::new(&*folder, &files[0])?;
        let start = file.fill_buf().map_err(unreadable)?;
        let header = match &start[..start.len().min(SIGN_BYTES)] {
            start if nrrd::is_nrrd(start) => Some(nrrd::read(&name, file)?),
            start if meta_image::is_meta_image(start) => Some(meta_image::read(&name, file)?),
            _ => None,
        };
        let (layout, slices) = match header {
            Some((layout, data)) => {
                layout.check()?;
                files.extend(data.files.iter().filter(|&file| *file != name).cloned());
                files.iter().try_for_each(|file| folder.open(file).map(drop))?;
                let slices = RawSlices::new(data, layout.size)?;
                (layout, Slices::Raw(slices))
            }
            None => {
                let (layout, slices) = ImageSlices::new(&*folder, files.clone(), &mut notes)?;
                layout.check()?;
                (layout, Slices::Images(slices))
            }
        };
        Ok(Self { name, layout, notes, files, folder, slices })
    }

    /// Slices are read in order, and slice 0 starts again.
    pub(super) fn read(&mut self, slice: usize, values: &mut Vec<f32>) -> Result<()> {
        let folder = &*self.folder;
        match &mut self.slices {
            Slices::Images(images) => {
                images.read(folder, slice, values).map_err(|it| it.in_file(images.file_of(slice)))
            }
            Slices::Raw(raw) => raw.read(folder, slice, values).map_err(|it| it.in_file(raw.file_of(slice))),
        }
    }
}

/// Whether a file starts as NRRD or MetaImage does.
pub(crate) fn is_volume_header(bytes: &[u8]) -> bool {
    let start = &bytes[..bytes.len().min(SIGN_BYTES)];
    nrrd::is_nrrd(start) || meta_image::is_meta_image(start)
}
