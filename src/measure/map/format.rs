//! Tells the formats of maps from each other, and from tables of readings.

use super::matrix::Resemblance;
use super::raster::Raster;
use super::{calcimage, conditions, flat, matrix, refusals, surfer, tiff};
use crate::base::digest::{digest_of, hex};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::text;
use crate::measure::ReadOptions;
use crate::measure::table::ChannelName;
use crate::measure::tiff_file::is_tiff;

/// A format is told from so many bytes.
const HEAD: usize = 1 << 16;
const PICTURES: [&[u8]; 3] = [b"\x89PNG\r\n", b"\xff\xd8\xff", b"GIF8"];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Format {
    Matrix,
    CalcImage,
    Surfer,
    Tiff,
    Hdf5,
    Flat,
    Picture,
    /// Bruker's spectra, or JEOL's counts in binary.
    Raw,
    /// It holds no pixels, but says something of those in other files.
    Conditions,
}

/// A name without its extension, which has at most six letters and digits.
pub(super) fn stem(name: &str) -> &str {
    let is_extension = |text: &str| text.len() <= 6 && text.bytes().all(|byte| byte.is_ascii_alphanumeric());
    name.rsplit_once('.').filter(|(_, extension)| is_extension(extension)).map_or(name, |(stem, _)| stem)
}

pub(crate) fn is_hdf5(bytes: &[u8]) -> bool {
    bytes.starts_with(b"\x89HDF\r\n\x1a\n")
}

impl Format {
    /// `None` for a table of readings.
    pub fn of(name: &str, bytes: &[u8], options: &ReadOptions) -> Option<Self> {
        let is_bitmap = bytes.starts_with(b"BM") && bytes.get(6..10) == Some(&[0; 4]);
        let binary = [
            (Self::Flat, flat::is_flat(bytes)),
            (Self::Hdf5, is_hdf5(bytes)),
            (Self::Tiff, is_tiff(bytes)),
            (Self::Surfer, surfer::is_grid(bytes)),
            (Self::Picture, is_bitmap || PICTURES.iter().any(|tag| bytes.starts_with(tag))),
            (Self::Conditions, conditions::is_conditions(name)),
        ];
        if let Some((format, _)) = binary.into_iter().find(|&(_, is_so)| is_so) {
            return Some(format);
        }
        if !options.columns.is_empty() || options.header_line.is_some() || options.data_lines.is_some() {
            return None;
        }
        let head = text::head(bytes).into_bytes();
        if head.is_empty() && [".bcf", ".map"].iter().any(|extension| name.to_lowercase().ends_with(extension)) {
            return Some(Self::Raw);
        } else if surfer::is_grid(&head) {
            return Some(Self::Surfer);
        } else if calcimage::is_table(&head) {
            return Some(Self::CalcImage);
        }
        // A few columns of bare numbers may be a table with no header, so something else must speak for a map.
        let is_named = || {
            let name = ChannelName::read(stem(name), &[], None);
            name.measurand.is_some() || name.has_unit()
        };
        let is_meant = options.pixel.is_some() || !options.channels.is_empty();
        let is_matrix = match matrix::resemblance(&head, bytes.len() < HEAD)? {
            Resemblance::List => is_meant,
            Resemblance::Narrow => is_meant || is_named(),
            Resemblance::Sure => true,
        };
        is_matrix.then_some(Self::Matrix)
    }

    pub fn read(self, bytes: &[u8]) -> Result<Raster> {
        let parse = match self {
            Self::Flat => return flat::read(bytes),
            Self::Raw => return Err(refusals::of_counts("this is an instrument's raw file")),
            Self::Picture => return Err(refusals::of_picture()),
            Self::Conditions => {
                return Err(Error::new("this holds only the conditions of a map: give its matrices too"));
            }
            Self::Hdf5 => return hdf5(std::io::Cursor::new(bytes.to_vec())),
            Self::Matrix => matrix::read,
            Self::CalcImage => calcimage::read,
            Self::Surfer => surfer::read,
            Self::Tiff => tiff::read,
        };
        let (raster, sha256) = rayon::join(|| parse(bytes), || hex(&digest_of(bytes)));
        Ok(Raster { sha256, ..raster? })
    }
}

#[cfg(not(target_arch = "wasm32"))]
pub(super) fn hdf5(file: impl std::io::Read + std::io::Seek + Send + 'static) -> Result<Raster> {
    use super::h5oina::{self, Refusal};
    h5oina::read(Box::new(file)).map_err(|refusal| match refusal {
        Refusal::Damaged(cause) => Error::damaged(cause),
        Refusal::TooLarge(cause) => Error::too_large(cause),
        Refusal::Unsupported(cause) => Error::of_kind(ErrorKind::Unsupported, cause),
    })
}

/// The page has a reader of its own, which it fetches on demand, and which hands the engine the flat form.
#[cfg(target_arch = "wasm32")]
pub(super) fn hdf5(_: impl std::io::Read) -> Result<Raster> {
    Err(Error::of_kind(ErrorKind::Unsupported, "this engine reads no HDF5: import the file on the page, or export CSV"))
}
