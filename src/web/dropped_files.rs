//! The files that the user gave the page, read in pieces. Only a worker may wait for a file as this does.

use std::collections::HashMap;
use std::io::{self, Read, Seek, SeekFrom};

use js_sys::Uint8Array;
use web_sys::{File, FileReaderSync};

use crate::api::Result;
use crate::api::values::{ReadSeek, ScanFolder, base_name, missing};

pub(super) struct DroppedFiles(HashMap<String, File>);

impl DroppedFiles {
    /// With their names, in order.
    pub fn new(files: Vec<File>) -> (Self, Vec<String>) {
        let names: Vec<String> = files.iter().map(File::name).collect();
        (Self(names.iter().cloned().zip(files).collect()), names)
    }
}

impl ScanFolder for DroppedFiles {
    fn open(&self, name: &str) -> Result<Box<dyn ReadSeek>> {
        let file = self.0.get(base_name(name)).ok_or_else(|| missing(name))?.clone();
        Ok(Box::new(DroppedFile { length: file.size() as u64, file, position: 0 }))
    }
}

struct DroppedFile {
    file: File,
    length: u64,
    position: u64,
}

impl Read for DroppedFile {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let end = self.length.min(self.position + buffer.len() as u64);
        if end <= self.position {
            return Ok(0);
        }
        let piece = self.file.slice_with_f64_and_f64(self.position as f64, end as f64);
        let bytes = piece.and_then(|piece| FileReaderSync::new()?.read_as_array_buffer(&piece));
        let bytes = Uint8Array::new(&bytes.map_err(|_| io::Error::other("it was moved or changed"))?.into());
        let count = bytes.length() as usize;
        bytes.copy_to(&mut buffer[..count]);
        self.position += count as u64;
        Ok(count)
    }
}

impl Seek for DroppedFile {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let target = match to {
            SeekFrom::Start(offset) => Some(offset),
            SeekFrom::Current(step) => self.position.checked_add_signed(step),
            SeekFrom::End(step) => self.length.checked_add_signed(step),
        };
        self.position = target.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}
