//! The voxels that follow a NRRD or MetaImage header, a slice at a time.

use std::io::{BufRead, BufReader, Read, Seek, SeekFrom};

use flate2::bufread::{MultiGzDecoder, ZlibDecoder};

use super::files::{OpenFile, ScanFolder, unreadable};
use crate::base::error::{Error, Result};
use crate::measure::sample_type::SampleType;

/// A writer may end its data with a line break or a little padding. More shows that the header's size or type is wrong.
const MOST_SPARE_BYTES: u64 = 3;
const LONGEST_NUMBER: usize = 400;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Encoding {
    Raw,
    /// As gzip or as zlib.
    Deflate,
    Text,
    Hex,
}

pub(super) struct RawData {
    /// Each holds as many slices.
    pub files: Vec<String>,
    /// In each file, the offset from which lines and then bytes are skipped.
    pub start: u64,
    pub skipped_lines: i64,
    /// After inflating. With −1 the voxels are the file's last bytes.
    pub skipped_bytes: i64,
    pub encoding: Encoding,
    pub sample_type: SampleType,
    pub is_big_endian: bool,
}

pub(super) struct RawSlices {
    data: RawData,
    pixels: usize,
    slices_in_file: usize,
    stream: Box<dyn BufRead>,
    bytes: Vec<u8>,
}

fn cut_short() -> Error {
    unreadable(std::io::ErrorKind::UnexpectedEof.into())
}

impl RawSlices {
    pub fn new(data: RawData, [columns, rows, slices]: [usize; 3]) -> Result<Self> {
        let files = data.files.len();
        if !slices.is_multiple_of(files) {
            return Err(Error::new(format!("its {slices} slices cannot be shared among its {files} data files")));
        }
        let least_skip = if data.encoding == Encoding::Raw { -1 } else { 0 };
        if data.skipped_lines < 0 || data.skipped_bytes < least_skip {
            return Err(Error::new("what is skipped before its voxels cannot be negative, but for −1 with raw data"));
        }
        let stream = Box::new(std::io::empty());
        Ok(Self { data, pixels: columns * rows, slices_in_file: slices / files, stream, bytes: Vec::new() })
    }

    pub fn file_of(&self, slice: usize) -> &str {
        &self.data.files[slice / self.slices_in_file]
    }

    /// Slices are read in order.
    pub fn read(&mut self, folder: &dyn ScanFolder, slice: usize, values: &mut Vec<f32>) -> Result<()> {
        if slice.is_multiple_of(self.slices_in_file) {
            self.stream = self.opened(OpenFile::new(folder, self.file_of(slice))?)?;
        }
        values.clear();
        let RawData { encoding, sample_type, is_big_endian, .. } = self.data;
        // A piece at a time, so that a header alone cannot claim much memory.
        while values.len() < self.pixels {
            let wanted = (self.pixels - values.len()).min(1 << 16) * sample_type.bytes();
            match encoding {
                Encoding::Text => {
                    values.push(self.next_number()?.ok_or_else(cut_short)?);
                    continue;
                }
                Encoding::Hex => self.read_hex(wanted)?,
                Encoding::Raw | Encoding::Deflate => {
                    self.bytes.resize(wanted, 0);
                    self.stream.read_exact(&mut self.bytes).map_err(unreadable)?;
                }
            }
            sample_type.decode(&self.bytes, is_big_endian, values);
        }
        if (slice + 1).is_multiple_of(self.slices_in_file) { self.check_end() } else { Ok(()) }
    }

    fn opened(&self, mut file: OpenFile) -> Result<Box<dyn BufRead>> {
        let RawData { start, skipped_lines, skipped_bytes, encoding, sample_type, .. } = self.data;
        file.seek(SeekFrom::Start(start)).map_err(unreadable)?;
        for _ in 0..skipped_lines {
            if file.skip_until(b'\n').map_err(unreadable)? == 0 {
                return Err(cut_short());
            }
        }
        let mut skipped = skipped_bytes.max(0) as u64;
        if encoding == Encoding::Raw {
            let wanted = self.pixels as u64 * self.slices_in_file as u64 * sample_type.bytes() as u64;
            let spare =
                (file.length - file.position).checked_sub(wanted.saturating_add(skipped)).ok_or_else(cut_short)?;
            skipped += if skipped_bytes < 0 { spare } else { 0 };
        }
        let is_gzip = file.fill_buf().map_err(unreadable)?.first() == Some(&0x1f);
        let mut stream: Box<dyn BufRead> = match encoding {
            Encoding::Deflate => {
                let inflated: Box<dyn Read> =
                    if is_gzip { Box::new(MultiGzDecoder::new(file)) } else { Box::new(ZlibDecoder::new(file)) };
                Box::new(BufReader::new(inflated))
            }
            _ => Box::new(file),
        };
        std::io::copy(&mut stream.by_ref().take(skipped), &mut std::io::sink()).map_err(unreadable)?;
        Ok(stream)
    }

    /// Reading to the end also has the checksum of compressed data tested.
    fn check_end(&mut self) -> Result<()> {
        let has_more = match self.data.encoding {
            Encoding::Text => self.next_number()?.is_some(),
            Encoding::Hex => self.read_hex(1).is_ok(),
            Encoding::Raw | Encoding::Deflate => {
                let mut rest = self.stream.by_ref().take(MOST_SPARE_BYTES + 1);
                std::io::copy(&mut rest, &mut std::io::sink()).map_err(unreadable)? > MOST_SPARE_BYTES
            }
        };
        match has_more {
            true => Err(Error::new("it has more data than its header states: check the header's size and type")),
            false => Ok(()),
        }
    }

    fn next_byte(&mut self) -> Result<Option<u8>> {
        let byte = self.stream.fill_buf().map_err(unreadable)?.first().copied();
        self.stream.consume(usize::from(byte.is_some()));
        Ok(byte)
    }

    fn next_number(&mut self) -> Result<Option<f32>> {
        self.bytes.clear();
        while let Some(byte) = self.next_byte()?.filter(|_| self.bytes.len() < LONGEST_NUMBER) {
            if !byte.is_ascii_whitespace() && byte != b',' {
                self.bytes.push(byte);
            } else if !self.bytes.is_empty() {
                break;
            }
        }
        let word = String::from_utf8_lossy(&self.bytes);
        let number = || word.parse::<f64>().map_err(|_| Error::new(format!("the voxel `{word:.20}` is not a number")));
        (!word.is_empty()).then(|| Ok(number()? as f32)).transpose()
    }

    fn read_hex(&mut self, count: usize) -> Result<()> {
        self.bytes.clear();
        let mut high = None;
        while self.bytes.len() < count {
            let byte = self.next_byte()?.ok_or_else(cut_short)?;
            if !byte.is_ascii_whitespace() {
                let digit = char::from(byte).to_digit(16).ok_or_else(|| Error::new("its voxels are not in hex"))? as u8;
                match high.take() {
                    Some(high) => self.bytes.push(16 * high + digit),
                    None => high = Some(digit),
                }
            }
        }
        Ok(())
    }
}
