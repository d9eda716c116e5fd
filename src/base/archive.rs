//! Zip files in memory. Their headers may lie about their sizes.

use std::collections::HashMap;
use std::io::{Cursor, Read, Write};

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

use super::error::{Error, Result};

/// For all that is unpacked from one file.
const MAX_UNPACKED_BYTES: u64 = 1 << 30;
const MAX_ENTRIES: usize = 65_535;

pub(crate) struct Archive<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    /// In the order of the entries, with forward slashes and none at the start.
    names: Vec<String>,
    /// The entries that have each name, in lower case.
    indices: HashMap<String, Vec<usize>>,
    allowance: u64,
}

pub(crate) fn is_zip(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"PK\x05\x06")
}

/// The same entries always give the same bytes.
pub(crate) fn zipped(entries: &[(String, &[u8])]) -> Result<Vec<u8>> {
    let write = || -> zip::result::ZipResult<_> {
        let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
        for (name, bytes) in entries {
            let method = if is_zip(bytes) { CompressionMethod::Stored } else { CompressionMethod::Deflated };
            zip.start_file(name.as_str(), SimpleFileOptions::default().compression_method(method))?;
            zip.write_all(bytes)?;
        }
        Ok(zip.finish()?.into_inner())
    };
    write().map_err(|cause| Error::new(format!("cannot write the zip file: {cause}")))
}

fn too_large() -> Error {
    Error::too_large("this zip file unpacks to more than the limit of 1 GB")
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::damaged(format!("this zip file is damaged or cut short ({cause})"))
}

impl<'a> Archive<'a> {
    pub fn new(bytes: &'a [u8]) -> Result<Self> {
        let zip = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        if zip.len() > MAX_ENTRIES {
            return Err(Error::too_large(format!("a zip file can have at most {MAX_ENTRIES} entries")));
        }
        let name = |index| Some(zip.name_for_index(index)?.ok()?.replace('\\', "/").trim_start_matches('/').to_owned());
        let names: Vec<String> = (0..zip.len()).map(|index| name(index).unwrap_or_default()).collect();
        let mut indices: HashMap<String, Vec<usize>> = HashMap::new();
        for (index, name) in names.iter().enumerate() {
            indices.entry(name.to_ascii_lowercase()).or_default().push(index);
        }
        Ok(Self { zip, names, indices, allowance: MAX_UNPACKED_BYTES })
    }

    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// Case counts only where it tells two entries apart.
    fn index_of(&self, name: &str) -> Option<usize> {
        let name = name.trim_start_matches('/');
        let alike = self.indices.get(&name.to_ascii_lowercase())?;
        alike.iter().find(|&&index| self.names[index] == name).or(alike.first()).copied()
    }

    pub fn has(&self, name: &str) -> bool {
        self.index_of(name).is_some()
    }

    pub fn read(&mut self, name: &str) -> Result<Vec<u8>> {
        self.read_at_most(name, MAX_UNPACKED_BYTES >> 20)
    }

    /// For an entry that takes many times its size once it is parsed.
    pub fn read_at_most(&mut self, name: &str, megabytes: u64) -> Result<Vec<u8>> {
        let index = self.index_of(name).ok_or_else(|| Error::new(format!("the zip file lacks `{name}`")))?;
        let entry = self.zip.by_index(index).map_err(damaged)?;
        let stated = entry.size();
        let mut bytes = Vec::new();
        self.allowance = self.allowance.checked_sub(stated).ok_or_else(too_large)?;
        if stated > megabytes << 20 {
            return Err(Error::too_large(format!("`{name}` in this zip file is past its limit of {megabytes} MB")));
        }
        entry.take(stated + 1).read_to_end(&mut bytes).map_err(damaged)?;
        if bytes.len() as u64 == stated {
            Ok(bytes)
        } else {
            Err(damaged(format!("`{name}` is not of its stated size")))
        }
    }

    /// Counts what an entry will itself unpack to, as an image does.
    pub fn reserve(&mut self, bytes: u64) -> Result<()> {
        self.allowance.checked_sub(bytes).map(|left| self.allowance = left).ok_or_else(too_large)
    }

    pub fn read_if_present(&mut self, name: &str) -> Result<Option<Vec<u8>>> {
        self.has(name).then(|| self.read(name)).transpose()
    }
}
