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
