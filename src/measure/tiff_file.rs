//! A TIFF, a page at a time, for element maps and for porosity alike.
//!
//! Values are the numbers that are stored, as ImageJ shows them, whatever colours the file would have them drawn in.

use std::io::{self, Read, Seek, SeekFrom};

use tiff::decoder::Decoder;
use tiff::decoder::ifd::Value;
use tiff::tags::{ByteOrder, SampleFormat, Tag};
use tiff::{ColorType, TiffError};

use super::sample_type::{SampleType, luma};
use super::tiff_scale::{PixelSize, ScaleTags, setting};
use crate::base::error::{Error, ErrorKind, Result};

/// In one page: 8,192 squared.
pub(crate) const MAX_PIXELS: usize = 1 << 26;
const MAX_PAGES: usize = 1 << 16;
const MAX_TEXT_BYTES: u64 = 1 << 20;

const ZEISS: u16 = 34118;
const FEI: [u16; 2] = [34682, 34680];
const WHITE_IS_ZERO: u32 = 0;
const BLACK_IS_ZERO: u8 = 1;
const PALETTE: u32 = 3;

/// Bytes in memory or in a file. It is boxed so that the decoder is compiled once.
pub(crate) trait ReadSeek: Read + Seek {}

impl<T: Read + Seek> ReadSeek for T {}

pub(crate) fn is_tiff(bytes: &[u8]) -> bool {
    [b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"].iter().any(|sign| bytes.starts_with(*sign))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Page {
    pub columns: usize,
    pub rows: usize,
    pub sample_type: SampleType,
    /// Red, green and blue, of which the brightness is read.
    pub is_colour: bool,
    /// It is drawn through a table of colours, or with 0 as white.
    pub has_lookup_table: bool,
}

impl Page {
    /// Whether it holds colours or at most 256 grey levels, which no composition is stored as.
    pub fn is_picture(&self) -> bool {
        self.is_colour || self.sample_type.bytes() == 1
    }
}

/// The decoder refuses a palette, and inverts an image whose 0 is white. This shows it such a page as a plain grey one.
struct AsGrey<'a> {
    source: Box<dyn ReadSeek + 'a>,
    position: u64,
    /// Of the byte that states the page's photometric interpretation.
    replaced: Option<u64>,
}

impl Read for AsGrey<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.source.read(buffer)?;
        let place = self.replaced.and_then(|replaced| replaced.checked_sub(self.position));
        if let Some(place) = place.filter(|&place| place < count as u64) {
            buffer[place as usize] = BLACK_IS_ZERO;
        }
        self.position += count as u64;
        Ok(count)
    }
}

impl Seek for AsGrey<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.position = self.source.seek(to)?;
        Ok(self.position)
    }
}

pub(crate) struct TiffFile<'a> {
    decoder: Decoder<AsGrey<'a>>,
    is_big_tiff: bool,
    /// The directory that the decoder is at, and the page, both counted from 0.
    directory: usize,
    page_number: usize,
    page: Page,
    description: String,
    /// ImageJ writes a stack of over 4 GB as one directory, with its pages end to end from this offset.
    bare_pages: Option<u64>,
    bytes: Vec<u8>,
}

fn refusal(cause: TiffError) -> Error {
    match cause {
        TiffError::UnsupportedError(cause) => unsupported(&cause.to_string()),
        TiffError::LimitsExceeded => Error::too_large("a page of the TIFF, or one of its tags, is too large"),
        TiffError::IoError(cause) if cause.kind() == io::ErrorKind::UnexpectedEof => {
            Error::damaged("the TIFF is cut short")
        }
        cause => Error::damaged(format!("the TIFF is damaged: {cause}")),
    }
}

fn unsupported(cause: &str) -> Error {
    let message =
        format!("this kind of TIFF is not read ({cause}): save it as grey levels, with no compression or LZW");
    Error::of_kind(ErrorKind::Unsupported, message)
}

impl<'a> TiffFile<'a> {
    /// It starts at its first page.
    pub fn open(mut source: Box<dyn ReadSeek + 'a>) -> Result<Self> {
        let mut sign = [0; 4];
        source.read_exact(&mut sign).and_then(|()| source.rewind()).map_err(|cause| refusal(cause.into()))?;
        let mut file = Self {
            decoder: Decoder::new(AsGrey { source, position: 0, replaced: None }).map_err(refusal)?,
            is_big_tiff: sign.contains(&b'+'),
            directory: 0,
            page_number: 0,
            page: Page { columns: 0, rows: 0, sample_type: SampleType::U8, is_colour: false, has_lookup_table: false },
            description: String::new(),
            bare_pages: None,
            bytes: Vec::new(),
        };
        file.description = file.text(Tag::ImageDescription.to_u16());
        if file.is_thumbnail() && file.decoder.more_images() {
            file.next_directory()?;
        }
        file.page = file.describe()?;
        if file.stated("images") > 1 && !file.decoder.more_images() && file.number(Tag::Compression).unwrap_or(1) == 1 {
            file.bare_pages = file.decoder.get_tag_u64_vec(Tag::StripOffsets).map_err(refusal)?.first().copied();
        }
        Ok(file)
    }

    pub fn page(&self) -> Page {
        self.page
    }

    /// A count in ImageJ's description, such as `images`, `channels` or `frames`. It is 1 where none is given.
    pub fn stated(&self, key: &str) -> usize {
        let count = setting(&self.description, "ImageJ").and(setting(&self.description, key));
        count.and_then(|count| count.parse().ok()).unwrap_or(1)
    }

    /// Moves on to the next page that is no thumbnail, if there is one.
    pub fn next_page(&mut self) -> Result<bool> {
        let has_more = self.page_number + 1 < self.stated("images");
        if self.bare_pages.is_none() {
            if !self.next_directory()? {
                return if has_more {
                    Err(Error::damaged("the TIFF has fewer pages than it states"))
                } else {
                    Ok(false)
                };
            }
            self.page = self.describe()?;
        } else if !has_more {
            return Ok(false);
        }
        self.page_number += 1;
        if self.page_number >= MAX_PAGES {
            return Err(too_many_pages());
        }
        Ok(true)
    }

    fn next_directory(&mut self) -> Result<bool> {
        while self.decoder.more_images() {
            self.decoder.next_image().map_err(refusal)?;
            self.directory += 1;
            if self.directory >= MAX_PAGES {
                return Err(too_many_pages());
            }
            if !self.is_thumbnail() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn is_thumbnail(&mut self) -> bool {
        self.number(Tag::NewSubfileType).is_some_and(|kind| kind & 1 == 1)
    }

    /// Ask before moving on from the first page, which is the one that has the tags.
    pub fn pixel_size(&mut self) -> Option<PixelSize> {
        let resolution = [Tag::XResolution, Tag::YResolution].map(|tag| match self.decoder.find_tag(tag) {
            Ok(Some(Value::Rational(pixels, units))) => Some(f64::from(pixels) / f64::from(units)),
            _ => None,
        });
        let fei = FEI.map(|tag| self.text(tag)).concat();
        ScaleTags { description: self.description.clone(), zeiss: self.text(ZEISS), fei, resolution }.pixel_size()
    }

    /// Replaces the values with those of the page, row by row from the top.
    pub fn read(&mut self, values: &mut Vec<f32>) -> Result<()> {
        let Page { columns, rows, sample_type, is_colour, .. } = self.page;
        let layout = self.decoder.image_buffer_layout().map_err(refusal)?;
        let bits = self.decoder.colortype().map_err(refusal)?.bit_depth() as usize;
        self.bytes.resize(layout.complete_len, 0);
        let mut is_big_endian = cfg!(target_endian = "big");
        if let Some(first) = self.bare_pages {
            is_big_endian = self.decoder.byte_order() == ByteOrder::BigEndian;
            let start = first.saturating_add(self.page_number as u64 * self.bytes.len() as u64);
            let read =
                self.decoder.goto_offset_u64(start).and_then(|()| self.decoder.inner().read_exact(&mut self.bytes));
            read.map_err(|cause| refusal(cause.into()))?;
        } else {
            self.decoder.read_image_bytes(&mut self.bytes).map_err(refusal)?;
        }
        values.clear();
        if bits < 8 {
            for row in self.bytes.chunks_exact((columns * bits).div_ceil(8)) {
                let sample = |bit: usize| f32::from(row[bit / 8] << (bit % 8) >> (8 - bits));
                values.extend((0..columns).map(|column| sample(column * bits)));
            }
        } else {
            sample_type.decode(&self.bytes, is_big_endian, values);
        }
        let pixels = columns * rows;
        if values.len() < pixels * if is_colour { 3 } else { 1 } {
            return Err(Error::damaged("a page of the TIFF has too few pixels"));
        }
        if is_colour {
            let [step, channel] = if layout.planes > 1 { [1, pixels] } else { [values.len() / pixels, 1] };
            for pixel in 0..pixels {
                let red = pixel * step;
                values[pixel] = luma(values[red], values[red + channel], values[red + 2 * channel]);
            }
        }
        values.truncate(pixels);
        // TIFF 6.0, Orientation: 2 starts at the top right, 3 at the bottom right and 4 at the bottom left.
        let orientation = self.number(Tag::Orientation);
        if matches!(orientation, Some(3 | 4)) {
            values.reverse();
        }
        if matches!(orientation, Some(2 | 4)) {
            values.chunks_exact_mut(columns).for_each(<[f32]>::reverse);
        }
        Ok(())
    }

    fn describe(&mut self) -> Result<Page> {
        let (columns, rows) = self.decoder.dimensions().map_err(refusal)?;
        if u64::from(columns) * u64::from(rows) > MAX_PIXELS as u64 {
            return Err(Error::too_large(format!(
                "the image has {columns} × {rows} pixels, and the limit is {MAX_PIXELS} in all"
            )));
        }
        if matches!(self.number(Tag::Orientation), Some(5..=8)) {
            return Err(unsupported("its rows are stored as columns"));
        }
        let has_lookup_table = matches!(self.number(Tag::PhotometricInterpretation), Some(WHITE_IS_ZERO | PALETTE));
        if has_lookup_table {
            self.show_as_grey().map_err(refusal)?;
        }
        let colour = self.decoder.colortype().map_err(refusal)?;
        let is_colour = match colour {
            ColorType::Gray(_) => false,
            ColorType::RGB(8 | 16) | ColorType::RGBA(8 | 16) => true,
            _ => return Err(unsupported("its pixels are neither grey nor red, green and blue")),
        };
        let format = self.decoder.image_buffer_layout().map_err(refusal)?.sample_format;
        let sample_type = match (format, colour.bit_depth()) {
            (SampleFormat::Uint, 1 | 2 | 4 | 8) => SampleType::U8,
            (SampleFormat::Uint, 16) => SampleType::U16,
            (SampleFormat::Uint, 32) => SampleType::U32,
            (SampleFormat::Uint, 64) => SampleType::U64,
            (SampleFormat::Int, 8) => SampleType::I8,
            (SampleFormat::Int, 16) => SampleType::I16,
            (SampleFormat::Int, 32) => SampleType::I32,
            (SampleFormat::Int, 64) => SampleType::I64,
            (SampleFormat::IEEEFP, 32) => SampleType::F32,
            (SampleFormat::IEEEFP, 64) => SampleType::F64,
            (_, bits) => return Err(unsupported(&format!("its numbers have {bits} bits"))),
        };
        Ok(Page { columns: columns as usize, rows: rows as usize, sample_type, is_colour, has_lookup_table })
    }

    /// Finds the photometric interpretation among the directory's entries, and has the decoder read them again.
    fn show_as_grey(&mut self) -> std::result::Result<(), TiffError> {
        let Some(directory) = self.decoder.ifd_pointer() else { return Ok(()) };
        self.decoder.goto_offset_u64(directory.0)?;
        let (count, first, entry_bytes, value_offset) = if self.is_big_tiff {
            (self.decoder.read_long8()?, directory.0 + 8, 20, 12)
        } else {
            (self.decoder.read_short()?.into(), directory.0 + 2, 12, 8)
        };
        let low_byte = u64::from(self.decoder.byte_order() == ByteOrder::BigEndian);
        for entry in (0..count).map(|index| first + index * entry_bytes) {
            self.decoder.goto_offset_u64(entry)?;
            if self.decoder.read_short()? == Tag::PhotometricInterpretation.to_u16() {
                self.decoder.inner().replaced = Some(entry + value_offset + low_byte);
                break;
            }
        }
        self.decoder.seek_to_image(self.directory)
    }

    fn number(&mut self, tag: Tag) -> Option<u32> {
        self.decoder.get_tag_u32(tag).ok()
    }

    /// Zeiss writes Latin-1, which the decoder would refuse as text.
    fn text(&mut self, tag: u16) -> String {
        let tag = Tag::from_u16_exhaustive(tag);
        let mut tags = self.decoder.image_ifd();
        let mut bytes = vec![0; tags.find_entry(tag).map_or(0, |entry| entry.count().min(MAX_TEXT_BYTES)) as usize];
        if tags.find_tag_bytes(tag, &mut bytes, 0).is_err() {
            return String::new();
        }
        bytes.retain(|&byte| byte != 0);
        String::from_utf8(bytes).unwrap_or_else(|latin| latin.as_bytes().iter().map(|&byte| char::from(byte)).collect())
    }
}

fn too_many_pages() -> Error {
    Error::too_large(format!("the TIFF has more pages than the limit of {MAX_PAGES}"))
}
