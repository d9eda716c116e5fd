//! The files of a map coming in. They are taken one at a time, so that the page can show progress and can cancel.

use super::Session;
use crate::base::error::{Error, Result};
use crate::inspect::document::StoredFile;
use crate::inspect::document::held::LEAST_HELD_BYTES;
use crate::measure::map::{self, MapPreview};
use crate::{ReadOptions, ReadingsFile};

impl Session {
    /// Needs only the start of the file.
    pub fn is_map_file(&self, name: &str, start: &[u8]) -> bool {
        map::is_map_file(name, start, &ReadOptions::default())
    }

    /// A large file is parsed now and kept as its numbers, since it is read again at every change of its placement.
    pub fn prepare_map_file(&self, name: &str, bytes: Vec<u8>) -> Result<StoredFile> {
        map::check_size(&bytes)?;
        let condensed =
            (bytes.len() >= LEAST_HELD_BYTES).then(|| map::condensed(name, &bytes, &ReadOptions::default()));
        let bytes = condensed.transpose()?.flatten().unwrap_or(bytes);
        Ok(self.hold(StoredFile::of(&ReadingsFile::new(name, bytes))?))
    }

    pub fn join_map_files(&self, files: Vec<StoredFile>) -> Result<StoredFile> {
        StoredFile::joined(files).ok_or_else(|| Error::new("a map needs a file"))
    }

    /// `None` for a table, and for a map that cannot be parsed. The preview of its readings says why.
    pub fn preview_channels(&self, file: StoredFile) -> Option<MapPreview> {
        let file = self.attached_file(file).unpacked().ok()?;
        map::preview(&file.named_bytes(), &file.options).ok()
    }
}
