//! An instrument's file, with the way to read it.

use std::io::{Read, Seek};
use std::path::Path;
use std::sync::Arc;

use super::cells::{Averaging, dense};
use super::table::limits;
use super::{Dataset, ImportReport, ReadOptions, map, table, volume};
use crate::base::digest::{digest_of, hex};
use crate::base::error::{Error, ErrorSetting, Result};
use crate::part::Part;

const SIGNATURE_BYTES: u64 = 8;

/// A table of readings in CSV, TSV, text, xlsx, xls or ods, or a file of a map. Maps that are given together, with the same
/// options, are the channels of one.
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
        Self {
            name: name.to_owned(),
            bytes: Arc::new(bytes.into()),
            options: ReadOptions::default(),
            others: Vec::new(),
        }
    }

    /// Takes the bytes of a file.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let name = path.file_name().unwrap_or(path.as_os_str()).to_string_lossy();
        let failed = |cause| Error::io("read the file", path, cause);
        let mut file = std::fs::File::open(path).map_err(failed)?;
        let mut bytes = Vec::new();
        file.by_ref().take(SIGNATURE_BYTES).read_to_end(&mut bytes).map_err(failed)?;
        if map::is_hdf5(&bytes) && file.rewind().is_ok() {
            return Ok(Self::new(&name, map::condensed_hdf5(file).map_err(|error| error.in_file(&name))?));
        }
        let most = map::MAX_BYTES as u64 + 1;
        bytes.reserve(file.metadata().map_or(0, |it| it.len().min(most)) as usize);
        file.take(most).read_to_end(&mut bytes).map_err(failed)?;
        Ok(Self::new(&name, bytes))
    }

    pub(super) fn is_of_map(&self) -> bool {
        !volume::is_segmented(&self.bytes) && map::is_map_file(&self.name, &self.bytes, &self.options)
    }

    /// Joins the files of each map, where the first of them stands. An `.h5oina` gives way to its maps alone, which the
    /// page can read too.
    pub(crate) fn gathered(files: &[Self]) -> Result<Vec<Self>> {
        let mut gathered: Vec<(Self, bool)> = Vec::new();
        for mut file in files.iter().cloned() {
            if map::is_hdf5(&file.bytes) {
                file.bytes = map::condensed(&file.name, &file.bytes, &file.options)?.map_or(file.bytes, Arc::new);
            }
            let is_of_map = file.is_of_map();
            match gathered.iter_mut().find(|(own, is_map)| is_of_map && *is_map && own.options == file.options) {
                Some((first, _)) => first.others.push(OtherFile { name: file.name, bytes: file.bytes }),
                None => gathered.push((file, is_of_map)),
            }
        }
        Ok(gathered.into_iter().map(|(file, _)| file).collect())
    }

    /// Its own, and then those of the other files of its map.
    pub(crate) fn named_bytes(&self) -> Vec<(&str, &[u8])> {
        let others = self.others.iter().map(|it| (it.name.as_str(), &it.bytes[..]));
        [(self.name.as_str(), &self.bytes[..])].into_iter().chain(others).collect()
    }

    pub(crate) fn check_size(&self) -> Result<()> {
        self.others.iter().try_for_each(|it| map::check_size(&it.bytes).map_err(|error| error.in_file(&it.name)))?;
        let check = if self.is_of_map() { map::check_size } else { limits::check_size };
        check(&self.bytes).map_err(|error| error.in_file(&self.name))
    }

    /// Adds its readings to the dataset. The report is filled in as far as the reading gets, so that a preview can show it beside an error.
    pub(crate) fn read(
        &self,
        part: &Part,
        averaging: &Averaging,
        report: &mut ImportReport,
        dataset: &mut Dataset,
    ) -> Result<()> {
        report.name.clone_from(&self.name);
        if volume::is_segmented(&self.bytes) {
            let read = volume::read(&self.bytes, &self.options, part, averaging, report, dataset);
            return read.map_err(|error| error.in_file(&self.name));
        }
        if volume::is_volume_header(&self.bytes) {
            let error = Error::new("this is a volume, which is read as porosity");
            return Err(error.settled_by(&[ErrorSetting::Threshold], "--porosity FILE").in_file(&self.name));
        }
        if self.is_of_map() || !self.others.is_empty() {
            report.is_map = true;
            return map::read(&self.named_bytes(), &self.options, part, averaging, report, dataset)
                .map_err(|it| it.in_file(&self.name));
        }
        report.sha256 = hex(&digest_of(&self.bytes));
        self.read_table(part, averaging, report, dataset).map_err(|error| error.in_file(&self.name))
    }

    fn read_table(
        &self,
        part: &Part,
        averaging: &Averaging,
        report: &mut ImportReport,
        dataset: &mut Dataset,
    ) -> Result<()> {
        let Some(size) = averaging.cell else { return table::read(&self.bytes, &self.options, part, report, dataset) };
        let mut rows = Dataset::default();
        let outcome = table::read(&self.bytes, &self.options, part, report, &mut rows);
        if outcome.is_ok() || report.is_provisional {
            dense::average(&rows, size, part, averaging, report, dataset)?;
        }
        outcome
    }
}
