//! From an instrument's file to measurements at points of the part. Nothing here knows a tolerance.
//!
//! A [`ReadingsFile`] is parsed as a `table`, and its [`Placement`] takes each row to a point. That gives a
//! [`Measurement`] of materials or of chemical elements, and a [`Dataset`] holds those in columns.
//! The `fit` turns elements into fractions of materials, by each
//! material's [`Certificate`].

mod cell;
mod cell_report;
mod cells;
mod certificate;
mod content;
mod dataset;
pub(crate) mod feedstocks;
mod file;
pub(crate) mod fit;
mod import_report;
pub(crate) mod in_part;
mod least_squares;
pub(crate) mod map;
mod options;
pub(crate) mod placement;
mod question;
mod reading;
mod sample_type;
pub(crate) mod series;
mod table;
pub(crate) mod tiff_file;
mod tiff_scale;
mod variance;
pub(crate) mod volume;

pub(crate) use cell::{Cell, CellGrid, Filling};
pub(crate) use cell_report::CellReport;
pub(crate) use cells::{Averaging, USUAL_MIN_TOTAL};
pub use certificate::Certificate;
pub(crate) use certificate::Certificates;
pub(crate) use dataset::Dataset;
pub(crate) use file::OtherFile;
pub use file::ReadingsFile;
pub(crate) use import_report::{ColumnReport, ImportReport};
pub use options::{DecimalMark, NotAvailable, ReadOptions, Scale, SeriesPlace, StatedErrors, ValueBasis};
pub use placement::{Placement, PlacementMark};
pub(crate) use reading::{ElementReading, Measurement, ROUNDING, Reading};
pub(crate) use table::limits::MAX_BYTES as MAX_FILE_BYTES;

pub(crate) use crate::base::element;
