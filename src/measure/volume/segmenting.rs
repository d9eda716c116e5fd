//! The two passes over a scan, each in short steps so that it can report progress and be given up.
//!
//! A [`Survey`] finds what a threshold is chosen by, and a [`Segmenting`] applies one.

use std::io::BufRead;

use sha2::{Digest, Sha256};

use super::bits::Bits;
use super::files::{OpenFile, unreadable};
use super::histogram::Histogram;
use super::scan::Scan;
use super::segmented::{Record, Threshold, packed, written};
use crate::base::digest::hex;
use crate::base::error::{Error, ErrorSetting, Result};
use crate::base::numbers::significant;
use crate::measure::table::limits::MAX_BYTES;

/// A step reads about so many voxels, or so many bytes for the digest.
const STEP: usize = 8 << 20;
/// A survey keeps so many slices to show, of at most so many pixels a side.
const PREVIEWS: usize = 15;
const PREVIEW_SIDE: usize = 640;
/// About the share of a segmenting's time that the digest takes.
const DIGEST_SHARE: f64 = 0.25;

/// Every few pixels of a slice, row by row from the greatest y.
pub(crate) struct PreviewSlice {
    /// Counted from the least z.
    pub slice: usize,
    pub columns: usize,
    pub values: Vec<f32>,
}

#[derive(Default)]
pub(crate) struct Survey {
    pub histogram: Histogram,
    pub previews: Vec<PreviewSlice>,
    next: usize,
    values: Vec<f32>,
}

/// The slices of the next step.
fn step_from(next: usize, scan: &Scan) -> std::ops::Range<usize> {
    let [columns, rows, slices] = scan.layout.size;
    // Opening a file takes time too, however small it is.
    next..slices.min(next + (STEP / (columns * rows)).clamp(1, 32))
}

impl Survey {
    /// Gives the share that is done, which is 1 at the end.
    pub fn advance(&mut self, scan: &mut Scan) -> Result<f64> {
        let [columns, rows, slices] = scan.layout.size;
        let (_, is_reversed) = scan.layout.rising();
        let turned =
            |axis: usize, index: usize| if is_reversed[axis] { scan.layout.size[axis] - 1 - index } else { index };
        let stride = columns.max(rows).div_ceil(PREVIEW_SIDE);
        let shown_columns: Vec<usize> = (0..columns).step_by(stride).map(|column| turned(0, column)).collect();
        let shown_rows: Vec<usize> = (0..rows).rev().step_by(stride).map(|row| turned(1, row)).collect();
        for slice in step_from(self.next, scan) {
            scan.read(slice, &mut self.values)?;
            self.histogram.add(&self.values);
            if (0..PREVIEWS).any(|preview| (2 * preview + 1) * slices / (2 * PREVIEWS) == slice) {
                let row = |row: &usize| {
                    let values = &self.values[row * columns..];
                    shown_columns.iter().map(move |&column| values[column])
                };
                let values = shown_rows.iter().flat_map(row).collect();
                let (place, slice) =
                    if is_reversed[2] { (0, slices - 1 - slice) } else { (self.previews.len(), slice) };
                self.previews.insert(place, PreviewSlice { slice, columns: shown_columns.len(), values });
            }
            self.next = slice + 1;
        }
        if self.next == slices {
            self.values = Vec::new();
        }
        Ok(self.next as f64 / slices as f64)
    }

    /// The threshold of a scan that is segmented already. For any other, it is the user who must choose.
    pub fn threshold(&self) -> Result<f64> {
        self.histogram.threshold_of_segmented().ok_or_else(|| {
            let values = match self.histogram.range.map(|range| range.map(|value| significant(value, 6))) {
                Some([least, most]) if least == most => format!("every value is {least}"),
                Some([least, most]) => format!("it is not segmented, and has values from {least} to {most}"),
                None => "it holds no numbers".to_owned(),
            };
            Error::new(format!("{values}: give the threshold below which a value is void"))
                .settled_by(&[ErrorSetting::Threshold], "--threshold T")
        })
    }
}

pub(crate) struct Segmenting {
    threshold: Threshold,
    /// `Err` while it is being counted.
    histogram: std::result::Result<Histogram, Histogram>,
    values: Vec<f32>,
    packed: Vec<Vec<u8>>,
    packed_bytes: usize,
    digest: Sha256,
    digested_files: usize,
    digesting: Option<OpenFile>,
}

impl Segmenting {
    /// A survey spares it the histogram.
    pub fn new(threshold: Threshold, survey: Option<&Survey>) -> Result<Self> {
        if !threshold.level.is_finite() {
            return Err(Error::new("a threshold must be a number"));
        }
        Ok(Self {
            threshold,
            histogram: survey.map(|survey| survey.histogram.clone()).ok_or_else(Histogram::default),
            values: Vec::new(),
            packed: Vec::new(),
            packed_bytes: 0,
            digest: Sha256::new(),
            digested_files: 0,
            digesting: None,
        })
    }

    /// Gives the share that is done, which is 1 at the end.
    pub fn advance(&mut self, scan: &mut Scan) -> Result<f64> {
        let slices = scan.layout.size[2];
        if self.packed.len() == slices {
            return Ok(1.0 - DIGEST_SHARE * (1.0 - self.advance_digest(scan)?));
        }
        for slice in step_from(self.packed.len(), scan) {
            scan.read(slice, &mut self.values)?;
            if let Err(histogram) = &mut self.histogram {
                histogram.add(&self.values);
            }
            let packed = packed(&self.void(scan));
            self.packed_bytes += packed.len() + 4;
            self.packed.push(packed);
            if self.packed_bytes > MAX_BYTES - (1 << 20) {
                return Err(Error::too_large(format!(
                    "at this threshold the voxels take over {} MB to keep, as noise does: choose another, or smooth or \
                     crop the scan",
                    (MAX_BYTES >> 20) - 1
                ))
                .in_file(&scan.name));
            }
        }
        Ok((1.0 - DIGEST_SHARE) * self.packed.len() as f64 / slices as f64)
    }

    /// Of the slice that was just read, with its axes rising.
    fn void(&mut self, scan: &Scan) -> Bits {
        let [columns, rows, _] = scan.layout.size;
        let (_, is_reversed) = scan.layout.rising();
        let is_void = self.threshold.test();
        let mut void = Bits::empty(columns, rows);
        for (row, values) in self.values.chunks_exact_mut(columns).enumerate() {
            if is_reversed[0] {
                values.reverse();
            }
            let words = void.row_mut(if is_reversed[1] { rows - 1 - row } else { row });
            for (word, values) in words.iter_mut().zip(values.chunks(64)) {
                *word =
                    values.iter().enumerate().fold(0, |word, (bit, &value)| word | u64::from(is_void(value)) << bit);
            }
        }
        void
    }

    /// Gives the share of the files that is done.
    fn advance_digest(&mut self, scan: &Scan) -> Result<f64> {
        let mut work = 0;
        while let Some(name) = scan.files.get(self.digested_files) {
            let mut file = self.digesting.take().map_or_else(|| OpenFile::new(&*scan.folder, name), Ok)?;
            let bytes = file.fill_buf().map_err(|cause| unreadable(cause).in_file(name))?;
            let count = bytes.len();
            self.digest.update(bytes);
            file.consume(count);
            // The end of a file is known only once nothing more comes, so it is not yet all done.
            let share =
                if count == 0 { 0.0 } else { file.position as f64 / (file.length + 1).max(file.position + 1) as f64 };
            self.digested_files += usize::from(count == 0);
            self.digesting = (count > 0).then_some(file);
            work += count.max(STEP / 128);
            if work > STEP {
                return Ok((self.digested_files as f64 + share) / scan.files.len() as f64);
            }
        }
        Ok(1.0)
    }

    /// The bytes that an inspection keeps. Without `keeps_origin`, the scan's own coordinates start at its low corner.
    pub fn finish(mut self, scan: &Scan, keeps_origin: bool) -> Result<Vec<u8>> {
        let (mut layout, is_reversed) = scan.layout.rising();
        layout.origin = layout.origin.filter(|_| keeps_origin);
        if is_reversed[2] {
            self.packed.reverse();
        }
        let (Ok(histogram) | Err(histogram)) = self.histogram;
        let sha256 = hex(&self.digest.finalize());
        written(
            &Record { sha256, layout, threshold: self.threshold, histogram, notes: scan.notes.clone() },
            &self.packed,
        )
    }
}
