//! The files of a scan, which are read in pieces and never held whole.

use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};
use std::path::{Component, Path, PathBuf};

use crate::base::error::{Error, ErrorKind, Result};
use crate::measure::tiff_file::ReadSeek;

/// A browser takes about as long to fetch this much of a file as to fetch a byte.
const BUFFER_BYTES: usize = 256 << 10;

/// Where files are found by name: a folder, or those that were dropped on the page.
pub(crate) trait ScanFolder {
    fn open(&self, name: &str) -> Result<Box<dyn ReadSeek>>;
}

/// The name without its folders.
pub(crate) fn base_name(name: &str) -> &str {
    name.rsplit(['/', '\\']).next().unwrap_or(name)
}

pub(crate) fn missing(name: &str) -> Error {
    Error::of_kind(ErrorKind::MissingFile, format!("its voxels are in {name}, which did not come with it"))
}

pub(super) fn unreadable(cause: io::Error) -> Error {
    match cause.kind() {
        io::ErrorKind::UnexpectedEof => Error::damaged("the file is cut short: it has fewer voxels than it states"),
        io::ErrorKind::InvalidInput | io::ErrorKind::InvalidData => {
            Error::damaged(format!("the file is damaged: {cause}"))
        }
        _ => Error::of_kind(ErrorKind::Io, format!("cannot read the file: {cause}")),
    }
}

pub(crate) struct DiskFolder(pub PathBuf);

impl ScanFolder for DiskFolder {
    /// A header cannot name a file outside its folder. One that has moved with its data still finds them beside it.
    fn open(&self, name: &str) -> Result<Box<dyn ReadSeek>> {
        let is_within = Path::new(name).components().all(|it| matches!(it, Component::Normal(_) | Component::CurDir));
        let places = [is_within.then(|| self.0.join(name)), Some(self.0.join(base_name(name)))];
        let path = places.into_iter().flatten().find(|path| path.is_file()).ok_or_else(|| missing(name))?;
        Ok(Box::new(std::fs::File::open(&path).map_err(|cause| Error::io("read the file", &path, cause))?))
    }
}

/// Files in memory, with their names.
impl ScanFolder for Vec<(String, Vec<u8>)> {
    fn open(&self, name: &str) -> Result<Box<dyn ReadSeek>> {
        let (_, bytes) = self.iter().find(|(own, _)| own == base_name(name)).ok_or_else(|| missing(name))?;
        Ok(Box::new(io::Cursor::new(bytes.clone())))
    }
}

/// Unlike a plain `BufReader` it keeps its buffer on a short seek, which a TIFF makes for every strip.
pub(super) struct OpenFile {
    reader: BufReader<Box<dyn ReadSeek>>,
    pub position: u64,
    pub length: u64,
}

impl OpenFile {
    pub fn new(folder: &dyn ScanFolder, name: &str) -> Result<Self> {
        let mut source = folder.open(name)?;
        let length = source.seek(SeekFrom::End(0)).map_err(unreadable)?;
        source.rewind().map_err(unreadable)?;
        let capacity = length.min(BUFFER_BYTES as u64) as usize;
        Ok(Self { reader: BufReader::with_capacity(capacity.max(1), source), position: 0, length })
    }
}

impl Read for OpenFile {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.reader.read(buffer).inspect(|&count| self.position += count as u64)
    }
}

impl BufRead for OpenFile {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.reader.fill_buf()
    }

    fn consume(&mut self, count: usize) {
        self.position += count as u64;
        self.reader.consume(count);
    }
}

impl Seek for OpenFile {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let target = match to {
            SeekFrom::Start(offset) => Some(offset),
            SeekFrom::Current(step) => self.position.checked_add_signed(step),
            SeekFrom::End(step) => self.length.checked_add_signed(step),
        };
        let target = target.filter(|&target| target <= self.length).ok_or(io::ErrorKind::UnexpectedEof)?;
        self.reader.seek_relative(target as i64 - self.position as i64)?;
        self.position = target;
        Ok(target)
    }
}
