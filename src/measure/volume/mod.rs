//! Porosity from a section image or a CT volume.
//!
//! A [`Scan`] gives the slices of any format in turn, and is never held whole. [`Segmenting`] applies a threshold to
//! them, and packs the result as the small file that an inspection keeps (`segmented`). [`read`] places that file on the
//! part, tells pores from air (`surface`), and gives a reading of void for each cell (`tally`) and the list of `pores`.

mod bits;
mod counting;
mod files;
mod header;
mod histogram;
mod images;
mod inside;
mod layout;
mod meta_image;
mod nrrd;
mod png_file;
mod pores;
mod position;
mod raw;
mod reading;
pub(crate) mod report;
mod scan;
mod segmented;
mod segmenting;
mod series;
mod surface;
mod tally;

pub(crate) use files::{DiskFolder, ScanFolder, base_name, missing};
pub(crate) use histogram::Histogram;
pub(crate) use position::stated_corner;
pub(crate) use reading::read;
pub(crate) use scan::{Scan, is_volume_header};
pub(crate) use segmented::{Threshold, is_segmented};
pub(crate) use segmenting::{Segmenting, Survey};
pub(crate) use series::{is_header_name, is_image_name};
