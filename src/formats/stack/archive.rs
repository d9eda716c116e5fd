//! A stack as a zip, written as a stream so that it need never be in memory.

use std::fs::File;
use std::io::Write;
use std::path::Path;

use zip::write::{SimpleFileOptions, StreamWriter};
use zip::{CompressionMethod, ZipArchive, ZipWriter};

use super::{Job, MANIFEST, StackSummary};
use crate::error::{Error, Result};
use crate::formats::output::write_whole;

pub(crate) const COMMENT: &str = "Transect voxel stack";

pub(crate) struct Archive<W: Write> {
    pub job: Job,
    /// `None` once it is complete.
    zip: Option<ZipWriter<StreamWriter<W>>>,
}

impl<W: Write> Archive<W> {
    pub fn new(job: Job, sink: W) -> Self {
        Self { job, zip: Some(ZipWriter::new_stream(sink)) }
    }

    /// Writes a few more layers, or the end of the zip. Returns whether there is more to do.
    pub fn advance(&mut self) -> Result<bool> {
        let failed = |cause: zip::result::ZipError| Error::new(format!("cannot write the zip: {cause}"));
        let Some(mut zip) = self.zip.take() else { return Ok(false) };
        let layers = self.job.step()?;
        let has_more = layers.is_some();
        // PNGs are compressed already, and a fixed date and system keep the bytes the same.
        let options =
            SimpleFileOptions::DEFAULT.compression_method(CompressionMethod::Stored).system(zip::System::Unix);
        for (name, bytes) in layers.unwrap_or_else(|| vec![(MANIFEST.to_owned(), self.job.manifest())]) {
            zip.start_file(name, options).and_then(|()| Ok(zip.write_all(&bytes)?)).map_err(failed)?;
        }
        if has_more {
            self.zip = Some(zip);
        } else {
            zip.set_comment(COMMENT).and_then(|()| zip.finish()).map_err(failed)?;
        }
        Ok(has_more)
    }
}

pub(super) fn write_file(job: Job, path: &Path, mut progress: impl FnMut(usize, usize)) -> Result<StackSummary> {
    let is_stack = |file: &File| ZipArchive::new(file).is_ok_and(|zip| zip.comment() == COMMENT.as_bytes());
    if path.metadata().is_ok_and(|about| about.len() > 0) && !File::open(path).is_ok_and(|file| is_stack(&file)) {
        return Err(Error::new("this file is already there and is not a voxel stack: choose another name")
            .in_file(path.display()));
    }
    write_whole(path, |file| {
        let mut archive = Archive::new(job, file);
        while archive.advance().map_err(|error| error.in_file(path.display()))? {
            let (done, total) = archive.job.progress();
            progress(done, total);
        }
        Ok(archive.job.summary())
    })
}
