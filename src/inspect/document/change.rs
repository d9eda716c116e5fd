//! The ways in which a user changes a document. Each is checked first, and a refused one changes nothing.

use serde::Deserialize;

use super::merging::Measurer;
use super::reading::Origin;
use super::{Document, Readings, SetAside, StoredFile, TypedReading};
use crate::base::error::{Error, Result};
use crate::inspect::{Gauge, InspectOptions, ReportOptions};
use crate::measure::{Dataset, ReadOptions, Reading};
use crate::part::Part;

/// `file` and `typed` are places in those lists of the document, and `reading` is one among all readings, from 0.
#[derive(Clone, Debug, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(tag = "kind", rename_all = "camelCase")]
pub(crate) enum DocumentChange {
    Rename {
        name: String,
    },
    Heading {
        heading: ReportOptions,
    },
    Settings {
        settings: InspectOptions,
    },
    /// `by` is given where the inspection is someone else's.
    AddFile {
        stored: StoredFile,
        #[serde(default)]
        #[cfg_attr(target_arch = "wasm32", tsify(optional))]
        by: Option<Measurer>,
    },
    /// Reads or places a file otherwise.
    FileOptions {
        file: usize,
        options: ReadOptions,
    },
    RemoveFile {
        file: usize,
    },
    AddTyped {
        reading: Reading,
        #[serde(default)]
        #[cfg_attr(target_arch = "wasm32", tsify(optional))]
        by: Option<Measurer>,
    },
    RemoveTyped {
        typed: usize,
    },
    SetAside {
        reading: usize,
        reason: String,
    },
    /// Counts a reading that was set aside.
    Restore {
        reading: usize,
    },
    /// Gives the readings of one serial number, or of none, another. A file's own serial numbers are never changed.
    Serial {
        from: Option<String>,
        to: Option<String>,
    },
    /// Adds the readings of another inspection of the model, and takes none of its settings.
    #[serde(skip)]
    Merge {
        other: Box<Document>,
    },
}

impl Document {
    /// `readings` is called by the changes that need the document's files to have been read.
    pub fn changed<R: AsRef<Readings>>(
        &self,
        change: DocumentChange,
        part: &Part,
        readings: impl FnOnce() -> Result<R>,
    ) -> Result<Self> {
        let mut next = self.clone();
        match change {
            DocumentChange::Rename { name } => name.trim().clone_into(&mut next.name),
            DocumentChange::Heading { heading } => next.heading = heading,
            DocumentChange::Settings { settings } => {
                settings.check(part)?;
                next.settings = settings;
            }
            DocumentChange::AddFile { mut stored, by } => {
                self.check_is_new(&stored)?;
                stored.measured_by = stored.measured_by.or(by.and_then(|by| self.name_of_other(&by)));
                next.files.push(stored);
            }
            DocumentChange::FileOptions { file, options } => next.set_file_options(file, options)?,
            DocumentChange::RemoveFile { file } => drop(next.files.remove(place_in(&self.files, file)?)),
            DocumentChange::AddTyped { reading, by } => {
                let mut alone = Dataset::default();
                alone.push(reading.checked(part)?);
                Gauge::new(part, &self.settings)?.check_elements(&alone)?;
                let reading = Reading { serial: trimmed(reading.serial), ..reading };
                next.typed
                    .push(TypedReading { measured_by: by.and_then(|by| self.name_of_other(&by)), ..reading.into() });
            }
            DocumentChange::RemoveTyped { typed } => drop(next.typed.remove(place_in(&self.typed, typed)?)),
            DocumentChange::SetAside { reading, reason } => {
                let reason =
                    trimmed(Some(reason)).ok_or_else(|| Error::new("a reading is set aside only with a reason"))?;
                next.set_aside(readings()?.as_ref().origin(reading)?, Some(reason));
            }
            DocumentChange::Restore { reading } => next.set_aside(readings()?.as_ref().origin(reading)?, None),
            DocumentChange::Serial { from, to } => {
                next.set_serial(readings()?.as_ref(), from.as_deref(), trimmed(to))?
            }
            DocumentChange::Merge { other } => {
                other.mismatch(part).map_or(Ok(()), |mismatch| Err(Error::new(mismatch)))?;
                next.merge(*other);
            }
        }
        if (&next.settings, &next.files, &next.typed) != (&self.settings, &self.files, &self.typed) {
            next.verdict = None;
        }
        if !self.has_readings() {
            // The model may have been edited since the document was started.
            next.units.take_if(|_| !self.settings.has_lengths());
            next.basis = None;
        }
        next.made_for(part);
        Ok(next)
    }

    fn set_file_options(&mut self, file: usize, options: ReadOptions) -> Result<()> {
        let place = place_in(&self.files, file)?;
        let file = &mut self.files[place];
        file.check_can_take(&options)?;
        file.keeps_own_serials &= options.serial == file.options.serial;
        file.options = options;
        Ok(())
    }

    fn set_aside(&mut self, origin: Origin, reason: Option<String>) {
        match origin {
            Origin::Typed(typed) => self.typed[typed].set_aside = reason,
            Origin::File { file, line, cell } => {
                let list = &mut self.files[file].set_aside;
                list.retain(|it| (it.line, it.cell) != (line, cell));
                list.extend(reason.map(|reason| SetAside { line, cell, reason }));
            }
        }
    }

    fn set_serial(&mut self, readings: &Readings, from: Option<&str>, to: Option<String>) -> Result<()> {
        for ((file, report), range) in self.files.iter_mut().zip(&readings.reports).zip(readings.ranges()) {
            if !range.into_iter().any(|index| readings.dataset.serial(index) == from) {
                continue;
            }
            if report.has_own_serials && from != to.as_deref() {
                return Err(Error::new(format!("{} gives its own serial numbers, which cannot be changed", file.file)));
            }
            file.options.serial.clone_from(&to);
        }
        let typed = self.typed.iter_mut().filter(|it| trimmed(it.reading.serial.clone()).as_deref() == from);
        typed.for_each(|it| it.reading.serial.clone_from(&to));
        Ok(())
    }
}

fn trimmed(text: Option<String>) -> Option<String> {
    text.map(|text| text.trim().to_owned()).filter(|text| !text.is_empty())
}

fn place_in<T>(list: &[T], place: usize) -> Result<usize> {
    list.get(place).map(|_| place).ok_or_else(|| Error::new("those readings are no longer in the inspection"))
}
