//! Reads a document's files and typed readings into one dataset.

use std::collections::{BTreeMap, HashMap};

use super::files::check_total;
use super::{Document, StoredFile};
use crate::base::error::{Error, ErrorSetting, Result};
use crate::measure::{Averaging, Dataset, ImportReport, series};
use crate::part::Part;

/// A document's readings, numbered from 0: those of each file in turn, and then the typed ones.
pub(crate) struct Readings {
    pub dataset: Dataset,
    /// One for each file.
    pub reports: Vec<ImportReport>,
}

/// Where a document holds a reading.
pub(super) enum Origin {
    File { file: usize, line: u32, cell: Option<f64> },
    Typed(usize),
}

impl StoredFile {
    /// Adds its readings to the dataset. The report is filled in as far as the reading gets.
    pub fn read(
        &self,
        part: &Part,
        averaging: &Averaging,
        report: &mut ImportReport,
        dataset: &mut Dataset,
    ) -> Result<usize> {
        let mut file = self.unpacked()?;
        let averaging = &Averaging { lines_apart: &self.lines_apart(), ..*averaging };
        match file.read(part, averaging, report, dataset) {
            Err(error) if self.keeps_own_serials && error.settings().contains(&ErrorSetting::Serial) => {
                let given = file.options.serial.take().unwrap_or_default();
                *report = ImportReport::default();
                file.read(part, averaging, report, dataset)?;
                report.notes.push(format!("The file's own serial numbers are used, and not {given}."));
            }
            // Version 1 asked less. Its file opens as it is likeliest meant, with every reading in doubt.
            Err(error) if self.keeps_own_serials && report.is_provisional => {
                report.notes.push(format!("The readings are in doubt: {}.", error.cause()));
            }
            outcome => outcome?,
        }
        Ok(file.bytes.len() + file.others.iter().map(|it| it.bytes.len()).sum::<usize>())
    }
}

impl Readings {
    pub fn of(document: &Document, part: &Part) -> Result<Self> {
        document.settings.check_cells()?;
        let mut dataset = Dataset::default();
        let mut reports = vec![ImportReport::default(); document.files.len()];
        let mut total = 0;
        for (file, report) in document.files.iter().zip(&mut reports) {
            total += file.read(part, &document.settings.averaging(), report, &mut dataset)?;
            // Only a preview draws these, and the reports go to the page with every verdict.
            report.footprint = None;
            report.places = Vec::new();
            check_total(total)?;
        }
        let files = document.files.iter().map(|file| &file.options).zip(&reports);
        series::doubt_unjoined(files.map(|(options, report)| (options, report.readings)), &mut dataset);
        for typed in &document.typed {
            dataset.push(typed.reading.checked(part)?);
        }
        Ok(Self { dataset, reports })
    }

    /// The numbers of each file's readings.
    pub fn ranges(&self) -> impl Iterator<Item = std::ops::Range<usize>> {
        self.reports.iter().scan(0, |end, report| {
            *end += report.readings;
            Some(*end - report.readings..*end)
        })
    }

    fn first_typed(&self) -> usize {
        self.reports.iter().map(|report| report.readings).sum()
    }

    fn cell_size(&self, index: usize) -> Option<f64> {
        self.dataset.cell(index).map(|cell| cell.grid.size)
    }

    pub(super) fn origin(&self, index: usize) -> Result<Origin> {
        let count = self.dataset.len();
        if index >= count {
            return Err(Error::new(format!(
                "there is no reading {}: they are numbered from 1 to {count}",
                index.wrapping_add(1)
            )));
        }
        Ok(match self.ranges().position(|range| range.contains(&index)) {
            Some(file) => Origin::File { file, line: self.dataset.line(index), cell: self.cell_size(index) },
            None => Origin::Typed(index - self.first_typed()),
        })
    }

    /// The reason for each reading that the document sets aside, by its number.
    pub fn set_aside(&self, document: &Document) -> BTreeMap<usize, String> {
        let mut reasons = BTreeMap::new();
        for (file, range) in document.files.iter().zip(self.ranges()).filter(|(file, _)| !file.set_aside.is_empty()) {
            let by_line: HashMap<_, &String> =
                file.set_aside.iter().map(|it| ((it.line, it.cell.map(f64::to_bits)), &it.reason)).collect();
            let key = |index: usize| (self.dataset.line(index), self.cell_size(index).map(f64::to_bits));
            reasons.extend(range.filter_map(|index| Some((index, String::clone(by_line.get(&key(index))?)))));
        }
        let typed = document.typed.iter().zip(self.first_typed()..);
        reasons.extend(typed.filter_map(|(typed, index)| Some((index, typed.set_aside.clone()?))));
        reasons
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::measure::{MAX_FILE_BYTES, ReadingsFile};

    #[test]
    fn many_files_that_each_swell_are_refused() {
        let part = Part::load(include_str!("../../../models/bar.toml")).unwrap();
        let mut bytes = b"x,y,z,MAT2\n1,1,1,0.5\n".to_vec();
        bytes.resize(MAX_FILE_BYTES, b' ');
        let file = StoredFile::of(&ReadingsFile::new("a.csv", bytes)).unwrap();
        let document = Document { files: vec![file; 1000], ..Document::default() };
        assert!(Readings::of(&document, &part).err().unwrap().message().contains("at most 512 MB"));
    }
}
