//! An instrument's file, with the way to read it.

use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use super::cells::{Averaging, dense};
use super::table::limits::{self, MAX_BYTES};
use super::{Dataset, ImportReport, ReadOptions, table};
use crate::base::digest::{digest_of, hex};
use crate::base::error::{Error, Result};
use crate::part::Part;

/// A table of readings in CSV, TSV, text, xlsx, xls or ods.
#[derive(Clone, Debug)]
pub struct ReadingsFile {
    pub(crate) name: String,
    pub(crate) bytes: Arc<Vec<u8>>,
    /// How to read it.
    pub options: ReadOptions,
    /// The other files of a map that this is the first of.
    pub(crate) others: Vec<OtherFile>,
}

#[derive(Clone, Debug)]
pub(crate) struct OtherFile {
    pub name: String,
    pub bytes: Arc<Vec<u8>>,
}

impl ReadingsFile {
    /// The name is for messages and reports. The kind of file is told from its bytes.
    pub fn new(name: &str, bytes: impl Into<Vec<u8>>) -> Self {
        Self { name: name.to_owned(), bytes: Arc::new(bytes.into()), options: ReadOptions::default(), others: Vec::new() }
    }

    /// Takes the bytes of a file.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let (path, mut bytes) = (path.as_ref(), Vec::new());
        std::fs::File::open(path)
            .and_then(|file| file.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes))
            .map_err(|cause| Error::io("read the file", path, cause))?;
        Ok(Self::new(&path.file_name().unwrap_or(path.as_os_str()).to_string_lossy(), bytes))
    }

    pub(crate) fn check_size(&self) -> Result<()> {
        limits::check_size(&self.bytes).map_err(|error| error.in_file(&self.name))
    }

    /// Adds its readings to the dataset. The report is filled in as far as the reading gets, so that a preview can show it beside an error.
    pub(crate) fn read(&self, part: &Part, averaging: &Averaging, report: &mut ImportReport, dataset: &mut Dataset) -> Result<()> {
        report.name.clone_from(&self.name);
        report.sha256 = hex(&digest_of(&self.bytes));
        self.read_table(part, averaging, report, dataset).map_err(|error| error.in_file(&self.name))
    }

    fn read_table(&self, part: &Part, averaging: &Averaging, report: &mut ImportReport, dataset: &mut Dataset) -> Result<()> {
        let Some(size) = averaging.cell else { return table::read(&self.bytes, &self.options, part, report, dataset) };
        let mut rows = Dataset::default();
        let outcome = table::read(&self.bytes, &self.options, part, report, &mut rows);
        if outcome.is_ok() || report.is_provisional {
            dense::average(&rows, size, part, averaging, report, dataset)?;
        }
        outcome
    }
}
