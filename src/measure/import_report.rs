//! How a file of readings was understood, for the user to check.

use serde::Serialize;

use super::cell_report::CellReport;
use super::placement::{Footprint, MarkFit, Pose};
use super::question::Question;
use super::volume::report::PorosityReport;

/// How a file was understood, as far as it was.
#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct ImportReport {
    pub name: String,
    pub sha256: String,
    /// The other files of a map.
    pub others: Vec<FileReport>,
    /// Whether it is a map of elements or materials, whose columns are its channels.
    #[cfg_attr(not(target_arch = "wasm32"), serde(skip))]
    pub is_map: bool,
    /// If its readings are cells.
    pub cells: Option<CellReport>,
    /// For a section image or a CT volume, how many slices it has. The page asks for its voxel size by that.
    #[cfg_attr(not(target_arch = "wasm32"), serde(skip))]
    pub slices: Option<usize>,
    /// What such a scan shows.
    pub porosity: Option<Box<PorosityReport>>,
    /// What keeps the part from passing, whatever the verdicts on the readings.
    pub doubt: Option<String>,
    pub sheets: Vec<String>,
    pub columns: Vec<ColumnReport>,
    /// How many rows hold a reading.
    pub readings: usize,
    /// Whether it says which part any of them is of.
    pub has_own_serials: bool,
    /// How its positions were brought to the part.
    pub positions: String,
    /// If it is placed by marks.
    pub fit: Option<MarkFit>,
    /// What the reader of the verdict must know of it.
    pub warnings: Vec<String>,
    /// This and the next two are for the page to draw while the file is placed.
    #[cfg_attr(not(target_arch = "wasm32"), serde(skip))]
    pub footprint: Option<Footprint>,
    /// If the placement keeps the file's own positions.
    #[cfg_attr(not(target_arch = "wasm32"), serde(skip))]
    pub pose: Option<Pose>,
    /// If it does not: where the readings are on the part, or some of very many.
    #[cfg_attr(not(target_arch = "wasm32"), serde(skip))]
    pub places: Vec<[f64; 3]>,
    /// What was assumed, and every row and column that was not used.
    pub notes: Vec<String>,
    /// All that the file leaves open. The rest of the report is as the likely answers would have it.
    pub questions: Vec<Question>,
    /// Whether its readings were all read, although a question refuses the file.
    #[serde(skip)]
    pub is_provisional: bool,
    /// The top of the sheet as it was written, for the user to mark the header and the readings in.
    #[cfg_attr(not(target_arch = "wasm32"), serde(skip))]
    pub top: Vec<SheetLine>,
    /// The number of the sheet's last line that is not blank.
    pub last_line: usize,
}

impl ImportReport {
    /// Its SHA-256, and that of each other file with its name.
    pub fn digests(&self) -> String {
        self.others.iter().fold(self.sha256.clone(), |words, it| format!("{words}; {}: {}", it.name, it.sha256))
    }
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct FileReport {
    pub name: String,
    pub sha256: String,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct SheetLine {
    pub line: usize,
    pub cells: Vec<String>,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct ColumnReport {
    pub header: String,
    /// What it was read as; `None` if it was not used.
    pub meaning: Option<String>,
    /// Its first few cells.
    #[cfg_attr(not(target_arch = "wasm32"), serde(skip))]
    pub cells: Vec<String>,
}
