//! A zip that is handed out as it is written.

use std::io::Write;

use zip::write::{SimpleFileOptions, StreamWriter};
use zip::{CompressionMethod, ZipWriter};

use crate::base::error::{Error, ErrorKind, Result};
use crate::fabricate::export::SIGNATURE;
use crate::fabricate::export::stack::SharedBuffer;

pub(super) struct Package {
    /// `None` once it is complete.
    zip: Option<ZipWriter<StreamWriter<SharedBuffer>>>,
    pub buffer: SharedBuffer,
}

fn failed(cause: impl std::fmt::Display) -> Error {
    Error::of_kind(ErrorKind::Io, format!("cannot write the zip: {cause}"))
}

impl Package {
    pub fn new() -> Self {
        let buffer = SharedBuffer::default();
        Self { zip: Some(ZipWriter::new_stream(buffer.clone())), buffer }
    }

    /// Starts a file, which lasts until the next is started.
    pub fn add(&mut self, name: &str, start: &[u8]) -> Result<()> {
        let options = SimpleFileOptions::DEFAULT.compression_level(Some(3)).system(zip::System::Unix);
        if let Some(zip) = &mut self.zip {
            zip.start_file(name, options.compression_method(CompressionMethod::Deflated)).map_err(failed)?;
        }
        self.append(start)
    }

    pub fn append(&mut self, bytes: &[u8]) -> Result<()> {
        self.zip.iter_mut().try_for_each(|zip| zip.write_all(bytes)).map_err(failed)
    }

    pub fn finish(&mut self) -> Result<()> {
        let Some(mut zip) = self.zip.take() else { return Ok(()) };
        zip.set_comment(SIGNATURE).and_then(|()| zip.finish()).map(drop).map_err(failed)
    }
}
