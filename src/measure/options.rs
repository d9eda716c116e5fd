//! What a file of readings does not say for itself.

use serde::{Deserialize, Serialize};

use super::placement::Placement;
use crate::base::choices::named_choices;

named_choices! {
    /// What a file's values are shares of.
    ValueBasis, "basis" {
        /// Of the weight.
        #[default]
        Weight = "weight",
        /// Of the atoms.
        Atomic = "atomic",
        /// Of the volume.
        Volume = "volume",
    }
}

named_choices! {
    /// What a file's values are counted in.
    Scale, "scale" {
        /// From 0 to 1.
        #[default]
        Fraction = "fraction",
        /// From 0 to 100.
        Percent = "percent",
        /// Parts per million.
        Ppm = "ppm",
    }
}

named_choices! {
    /// What a file's columns of errors hold.
    StatedErrors, "kind of error" {
        /// One standard deviation, in the value's unit.
        #[default]
        OneSigma = "1s",
        /// Two of them.
        TwoSigma = "2s",
        /// Three of them.
        ThreeSigma = "3s",
        /// One standard deviation, in per cent of the value.
        Relative = "relative",
    }
}

named_choices! {
    /// What stands between a number's whole part and its decimals.
    DecimalMark, "decimal mark" {
        /// As in 1.5.
        #[default]
        Point = "point",
        /// As in 1,5.
        Comma = "comma",
    }
}

named_choices! {
    /// What `n/a` in the place of a number means.
    NotAvailable, "meaning of n/a" {
        /// It was looked for, and none was found.
        #[default]
        Zero = "zero",
        /// It was not measured.
        Unmeasured = "unmeasured",
    }
}

/// The place of a file of one reading among several that are placed together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct SeriesPlace {
    /// Counted from 0.
    pub index: usize,
    /// The number of files.
    pub count: usize,
}

/// How to read a file of readings. Links and browser storage hold it, so a field can be added but never changed.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The serial number of the part that was measured.
    pub serial: Option<String>,
    /// The sheet of a workbook, or `*` for all that hold readings.
    pub sheet: Option<String>,
    /// Columns, by header or by number from 1, each with the header to read it under, or `ignore`.
    pub columns: Vec<(String, String)>,
    /// For columns whose headers do not say.
    pub basis: Option<ValueBasis>,
    /// For all values.
    pub scale: Option<Scale>,
    /// For all errors.
    pub errors: Option<StatedErrors>,
    /// For all numbers.
    pub decimal: Option<DecimalMark>,
    /// The unit of the file's positions: `nm`, `um`, `mm`, `cm`, `m`, `mil` or `in`.
    pub distance_unit: Option<String>,
    /// Where the readings were taken.
    pub placement: Placement,
    /// Which of the file's x, y and z run backward. The first also counts a distance from the line's far end.
    pub flip: [bool; 3],
    /// Added to every position last, in the model's units. With it, a coordinate that the file lacks is 0.
    pub offset: Option<[f64; 3]>,
    /// Which of the sheet's tables to read, counted from 1, where it has several that differ.
    pub tables: Vec<usize>,
    /// The line of the header, where it is not to be searched for. 0 says that there is none.
    pub header_line: Option<usize>,
    /// The first line and the last that may hold readings.
    pub data_lines: Option<[usize; 2]>,
    /// For cells that say `n/a`.
    pub not_available: Option<NotAvailable>,
    /// Set by [`Model::place_in_series`](crate::Model::place_in_series).
    pub series: Option<SeriesPlace>,
    /// The size of a map's pixel, in the model's units.
    pub pixel: Option<f64>,
    /// Whether a map that states its coordinates is placed as if they ran from its lower left corner.
    pub is_from_corner: bool,
    /// Channels of a map, by name or by number from 1, each with the name to read it under, or `ignore`.
    pub channels: Vec<(String, String)>,
    /// The sides of a scan's voxel, in the model's units. It comes before `pixel`.
    pub voxel: Option<[f64; 3]>,
    /// Whether a scan's cells are judged for void alone, so that those with no reading of the materials can pass.
    pub void_only: bool,
}

impl ReadOptions {
    /// Whether both take their readings from the same table, in which a line then stands for the same reading.
    pub(crate) fn selects_like(&self, other: &Self) -> bool {
        (&self.sheet, &self.tables, self.header_line, self.data_lines, self.pixel, self.voxel)
            == (&other.sheet, &other.tables, other.header_line, other.data_lines, other.pixel, other.voxel)
    }

    /// A blank one is none.
    pub(crate) fn given_serial(&self) -> Option<&str> {
        self.serial.as_deref().map(str::trim).filter(|serial| !serial.is_empty())
    }
}
