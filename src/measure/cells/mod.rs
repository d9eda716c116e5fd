//! Averages pixels, or the rows of a dense table, over cells.
//!
//! Each pixel has a value in every one of some [`Channels`]. Those with a low total (`totals`) are masked, and the rest
//! are added up (`sums`). Each cell then becomes one reading (`readings`).

pub(super) mod dense;
pub(super) mod readings;
pub(super) mod sums;
pub(super) mod totals;

use super::Certificates;
use super::element::Element;
use crate::base::error::{Error, ErrorSetting, Result};
use crate::part::{Basis, Part};

/// In per cent. Noise leaves a sound pixel well above it, and most of a pore's rim is below.
pub(crate) const USUAL_MIN_TOTAL: f64 = 80.0;
/// In one map or table.
pub(crate) const MAX_CELLS: usize = 1_000_000;

/// The settings that bear on how files become readings.
#[derive(Clone, Copy)]
pub(crate) struct Averaging<'a> {
    /// The size that the user gave. Only that averages a table.
    pub cell: Option<f64>,
    /// In per cent of the mixture's total.
    pub min_total: f64,
    pub certificates: Certificates<'a>,
    /// Lines of a table that were set aside one by one, and so stay readings of their own.
    pub lines_apart: &'a [u32],
}

impl Default for Averaging<'_> {
    fn default() -> Self {
        Self { cell: None, min_total: USUAL_MIN_TOTAL, certificates: Certificates(&[]), lines_apart: &[] }
    }
}

impl Averaging<'_> {
    /// For a map or a volume.
    pub fn cell_size(&self, part: &Part) -> Result<f64> {
        self.cell.or(part.inspection.cell).ok_or_else(|| {
            Error::new("pixels are judged as means over cells, and the model sets no size for those: give one")
                .settled_by(&[ErrorSetting::Cell], "--cell D")
        })
    }
}

pub(super) fn too_many_cells() -> Error {
    Error::too_large(format!("a map or a table can have at most {MAX_CELLS} cells: choose larger ones"))
}

/// What a channel gives an amount of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Subject {
    /// In per cent.
    Element(Element),
    /// As a fraction.
    Component(usize),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Channels {
    pub subjects: Vec<Subject>,
    /// Of the components, if the file says.
    pub basis: Option<Basis>,
    pub is_atomic: bool,
    /// Whether they lack one that other readings of the file have.
    pub has_gap: bool,
}
