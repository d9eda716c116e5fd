//! Readings as they are kept and sent: typed ones as values, and an instrument's as its own file.

use std::io::Read;
use std::path::Path;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::{MAX_BYTES, ReadOptions, too_large};
use crate::error::{Error, Result};
use crate::inspect::Reading;

/// In the JSON of a list of records, all of which may be held as a tree. A file of readings is one string.
const MAX_VALUES: usize = 4_000_000;
/// Of all the files in a list of records, once unpacked.
const MAX_TOTAL_BYTES: usize = 512 << 20;

/// A table of readings in CSV, TSV, text or xlsx.
#[derive(Clone, Debug)]
pub struct ReadingsFile {
    pub(crate) name: String,
    pub(crate) bytes: Vec<u8>,
    /// How to read it.
    pub options: ReadOptions,
}

impl ReadingsFile {
    /// The name is for messages and reports. The kind of file is told from its bytes.
    pub fn new(name: &str, bytes: impl Into<Vec<u8>>) -> Self {
        Self { name: name.to_owned(), bytes: bytes.into(), options: ReadOptions::default() }
    }

    /// Takes the bytes of a file.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let (path, mut bytes) = (path.as_ref(), Vec::new());
        std::fs::File::open(path)
            .and_then(|file| file.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes))
            .map_err(|cause| Error::io("read the file", path, cause))?;
        Ok(Self::new(&path.file_name().unwrap_or(path.as_os_str()).to_string_lossy(), bytes))
    }

    pub(super) fn sha256(&self) -> String {
        Sha256::digest(&self.bytes).iter().map(|byte| format!("{byte:02x}")).collect()
    }

    pub(crate) fn packed(&self) -> Result<PackedFile> {
        if self.bytes.len() > MAX_BYTES {
            return Err(too_large(&format!("{} MB", MAX_BYTES >> 20)).in_file(&self.name));
        }
        let content = STANDARD.encode(miniz_oxide::deflate::compress_to_vec(&self.bytes, 3));
        Ok(PackedFile { file: self.name.clone(), content, options: self.options.clone() })
    }
}

/// Links and browser storage hold a list of these, so a field can be added but never changed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(untagged)]
pub(crate) enum ReadingRecord {
    Typed(Reading),
    #[cfg_attr(starter, serde(skip))]
    File(Box<PackedFile>),
}

impl ReadingRecord {
    /// `damaged` words the error for JSON that is not a list of records.
    pub fn list_from_json(json: &[u8], damaged: impl FnOnce(serde_json::Error) -> Error) -> Result<Vec<Self>> {
        if json.iter().filter(|byte| b",[{".contains(byte)).nth(MAX_VALUES).is_some() {
            return Err(Error::new(format!("the readings of a link or package can have at most {MAX_VALUES} values")));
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
                return Err(Error::new(format!("the files of readings can come to at most {limit} MB together")));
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
    pub fn unpacked(&self) -> Result<ReadingsFile> {
        let deflated = STANDARD.decode(&self.content).ok();
        let bytes = deflated.and_then(|it| miniz_oxide::inflate::decompress_to_vec_with_limit(&it, MAX_BYTES).ok());
        let bytes = bytes.ok_or_else(|| Error::new("these readings are damaged or too large").in_file(&self.file))?;
        Ok(ReadingsFile { name: self.file.clone(), bytes, options: self.options.clone() })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn many_files_that_each_swell_are_refused() {
        let record = ReadingRecord::File(ReadingsFile::new("a.csv", vec![b' '; MAX_BYTES]).packed().unwrap().into());
        assert!(ReadingRecord::sorted(&vec![record; 1000]).unwrap_err().message().contains("at most 512 MB"));
    }
}
