//! A stack as a zip, written as a stream so that it need never be in memory.

use std::fs::File;
use std::io::Write;
use std::path::Path;

use zip::write::{PreparedZipFile, SimpleFileOptions, StreamWriter};
use zip::{CompressionMethod, ZipArchive, ZipWriter};

use super::{MANIFEST, StackJob, StackSummary};
use crate::base::NamedBytes;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::output::write_whole;

pub(crate) const COMMENT: &str = "Transect voxel stack";

pub(crate) struct StackZip<W: Write> {
    pub job: StackJob,
    /// `None` once it is complete.
    zip: Option<ZipWriter<StreamWriter<W>>>,
    /// The files of the last step, which go into the zip while other threads make the next.
    waiting: Vec<Vec<NamedBytes>>,
}

impl<W: Write> StackZip<W> {
    pub fn new(job: StackJob, sink: W) -> Self {
        // A zip that knows itself to be a stream puts each size after its file, and a reader of streams then cannot find
        // where a stored file ends. Files are added whole, so this one never needs to go back.
        Self { job, zip: Some(ZipWriter::new(StreamWriter::new(sink))), waiting: Vec::new() }
    }

    /// Writes a few more layers, or the end of the zip. Returns whether there is more to do.
    pub fn advance(&mut self) -> Result<bool> {
        let failed =
            |cause: zip::result::ZipError| Error::of_kind(ErrorKind::Io, format!("cannot write the zip: {cause}"));
        let Some(mut zip) = self.zip.take() else { return Ok(false) };
        let mut made = Ok(None);
        let stored = rayon::in_place_scope(|scope| {
            scope.spawn(|_| made = self.job.step(Ok));
            self.waiting.drain(..).flatten().try_for_each(|(name, bytes)| store(&mut zip, &name, &bytes))
        });
        stored.map_err(failed)?;
        if let Some(slabs) = made? {
            (self.zip, self.waiting) = (Some(zip), slabs);
        } else {
            store(&mut zip, MANIFEST, &self.job.manifest()).map_err(failed)?;
            zip.set_comment(COMMENT).and_then(|()| zip.finish()).map_err(failed)?;
        }
        Ok(self.zip.is_some())
    }
}

/// PNGs are compressed already, and a fixed date and system keep the bytes the same.
fn store(zip: &mut ZipWriter<StreamWriter<impl Write>>, name: &str, bytes: &[u8]) -> zip::result::ZipResult<()> {
    let options = SimpleFileOptions::DEFAULT.compression_method(CompressionMethod::Stored).system(zip::System::Unix);
    zip.add_prepared_file(PreparedZipFile::from_data(name, options, bytes)?)
}

pub(super) fn write_file(job: StackJob, path: &Path, mut progress: impl FnMut(usize, usize)) -> Result<StackSummary> {
    let is_stack = |file: &File| ZipArchive::new(file).is_ok_and(|zip| zip.comment() == COMMENT.as_bytes());
    if path.metadata().is_ok_and(|about| about.len() > 0) && !File::open(path).is_ok_and(|file| is_stack(&file)) {
        return Err(Error::of_kind(
            ErrorKind::WouldOverwrite,
            "this file is already there and is not a voxel stack: choose another name",
        )
        .in_file(path.display()));
    }
    write_whole(path, |file| {
        let mut archive = StackZip::new(job, file);
        while archive.advance().map_err(|error| error.in_file(path.display()))? {
            let (done, total) = archive.job.progress();
            progress(done, total);
        }
        Ok(archive.job.summary())
    })
}

#[cfg(test)]
mod tests {
    use std::io::{self, Seek};

    use super::*;
    use crate::fabricate::stack::StackOptions;
    use crate::part::Part;

    const PADDING: usize = 1 << 26;

    /// Leaves a hole for each run of padding, so that the file takes no room.
    struct Sparse(File);

    impl Write for Sparse {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            if bytes.len() == PADDING {
                self.0.seek_relative(PADDING as i64).map(|()| PADDING)
            } else {
                self.0.write(bytes)
            }
        }

        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }

    #[test]
    #[ignore = "needs TRANSECT_PYTHON"]
    fn layers_past_four_gigabytes_can_be_read() {
        let text = "format = 1\nmaterials.A = {}\nregions.a = { shape = 'box([0, 0, 0], [3, 2, 1])', material = 'A' }";
        let job = StackJob::new(Part::load(text).unwrap().into(), "", &StackOptions::new([1.0; 3])).unwrap();
        let file = tempfile::NamedTempFile::new().unwrap();
        let zeros = vec![0; PADDING];
        let mut archive = StackZip::new(job, Sparse(file.reopen().unwrap()));
        (0..65).for_each(|index| store(archive.zip.as_mut().unwrap(), &format!("padding{index}"), &zeros).unwrap());
        while archive.advance().unwrap() {}
        assert!(ZipArchive::new(file.as_file()).unwrap().by_name("slice_0000.png").unwrap().header_start() > 1 << 32);

        let python = std::env::var_os("TRANSECT_PYTHON").unwrap();
        let script = "import sys, zipfile, PIL.Image as image; \
            print(image.open(zipfile.ZipFile(sys.argv[1]).open('slice_0000.png')).convert('RGB').size, end='')";
        let read = std::process::Command::new(python).args(["-c", script]).arg(file.path()).output().unwrap();
        assert_eq!(read.stdout, b"(3, 2)", "{}", String::from_utf8_lossy(&read.stderr));
    }
}
