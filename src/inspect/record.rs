//! Readings as they are kept and sent: typed ones as values, and an instrument's as its own file.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde::{Deserialize, Serialize};

use crate::base::error::{Error, Result};
use crate::measure::{MAX_FILE_BYTES, ReadOptions, Reading, ReadingsFile};

/// In the JSON of a list of records, all of which may be held as a tree. A file of readings is one string.
const MAX_VALUES: usize = 4_000_000;
/// Of all the files in a list of records, once unpacked.
const MAX_TOTAL_BYTES: usize = 512 << 20;

/// Links and browser storage hold a list of these, so a field can be added but never changed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(untagged)]
pub(crate) enum ReadingRecord {
    Typed(Reading),
    File(Box<PackedFile>),
}

impl ReadingRecord {
    /// `damaged` words the error for JSON that is not a list of records.
    pub fn list_from_json(json: &[u8], damaged: impl FnOnce(serde_json::Error) -> Error) -> Result<Vec<Self>> {
        if json.iter().filter(|byte| b",[{".contains(byte)).nth(MAX_VALUES).is_some() {
            return Err(Error::too_large(format!(
                "the readings of a link or package can have at most {MAX_VALUES} values"
            )));
        }
        serde_json::from_slice(json).map_err(damaged)
    }

    /// The files among some records, unpacked, and the typed readings.
    pub fn sorted(records: &[Self]) -> Result<(Vec<ReadingsFile>, Vec<&Reading>)> {
        let (mut files, mut typed, mut total) = (Vec::new(), Vec::new(), 0);
        for record in records {
            match record {
                Self::Typed(reading) => typed.push(reading),
                Self::File(file) => {
                    let file = file.unpacked()?;
                    total += file.bytes.len();
                    files.push(file);
                }
            }
            if total > MAX_TOTAL_BYTES {
                let limit = MAX_TOTAL_BYTES >> 20;
                return Err(Error::too_large(format!("the files of readings can come to at most {limit} MB together")));
            }
        }
        Ok((files, typed))
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct PackedFile {
    pub file: String,
    /// Its bytes, as raw deflate in base64.
    pub content: String,
    pub options: ReadOptions,
}

impl PackedFile {
    pub fn of(file: &ReadingsFile) -> Result<Self> {
        file.check_size()?;
        let content = STANDARD.encode(miniz_oxide::deflate::compress_to_vec(&file.bytes, 3));
        Ok(Self { file: file.name.clone(), content, options: file.options.clone() })
    }

    pub fn unpacked(&self) -> Result<ReadingsFile> {
        let deflated = STANDARD.decode(&self.content).ok();
        let bytes =
            deflated.and_then(|it| miniz_oxide::inflate::decompress_to_vec_with_limit(&it, MAX_FILE_BYTES).ok());
        let bytes =
            bytes.ok_or_else(|| Error::damaged("these readings are damaged or too large").in_file(&self.file))?;
        Ok(ReadingsFile { name: self.file.clone(), bytes, options: self.options.clone() })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn many_files_that_each_swell_are_refused() {
        let record = ReadingRecord::File(
            PackedFile::of(&ReadingsFile::new("a.csv", vec![b' '; MAX_FILE_BYTES])).unwrap().into(),
        );
        assert!(ReadingRecord::sorted(&vec![record; 1000]).unwrap_err().message().contains("at most 512 MB"));
    }
}
