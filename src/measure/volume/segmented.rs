//! A scan after its threshold, which is what an inspection keeps of it. `docs/formats.md` describes the bytes.

use serde::{Deserialize, Serialize};

use super::bits::{Bits, fill, runs};
use super::histogram::Histogram;
use super::layout::Layout;
use crate::base::error::{Error, Result};

const SIGN: &[u8] = b"Transect voxels ";
const VERSION: &[u8] = b"1\n";

pub(crate) fn is_segmented(bytes: &[u8]) -> bool {
    bytes.starts_with(SIGN)
}

/// What tells void from solid.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(deny_unknown_fields)]
pub(crate) struct Threshold {
    /// Values below it are void.
    pub level: f64,
    /// Whether it is the others that are void instead, as in a mask of the pores.
    pub is_void_bright: bool,
}

impl Threshold {
    /// A voxel with no number is void: nothing shows that it is solid.
    pub fn test(self) -> impl Fn(f32) -> bool + Copy {
        let level = self.level as f32;
        move |value| value.is_nan() | ((value < level) != self.is_void_bright)
    }
}

/// Inspections hold it, so a field can be added but never changed.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Record {
    /// Of the original's files, end to end.
    pub sha256: String,
    pub layout: Layout,
    pub threshold: Threshold,
    pub histogram: Histogram,
    pub notes: Vec<String>,
}

pub(super) struct Segmented<'a> {
    pub record: Record,
    slices: Vec<&'a [u8]>,
}

fn damaged() -> Error {
    Error::damaged("the stored voxels are damaged")
}

/// LEB128: seven bits to a byte, the lowest first.
fn put_number(bytes: &mut Vec<u8>, mut number: usize) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}

fn take_number(bytes: &mut &[u8]) -> Result<usize> {
    let last = bytes.iter().take(4).position(|byte| byte & 0x80 == 0).ok_or_else(damaged)?;
    let own = bytes.split_off(..=last).ok_or_else(damaged)?;
    Ok(own.iter().rev().fold(0, |number, byte| number << 7 | usize::from(byte & 0x7f)))
}

/// The lengths of solid and of void in turn, until each row is full, and deflated.
pub(super) fn packed(void: &Bits) -> Vec<u8> {
    let mut lengths = Vec::new();
    for row in void.words.chunks_exact(void.row_words()) {
        let mut end = 0;
        for run in runs(row) {
            put_number(&mut lengths, run.start - end);
            put_number(&mut lengths, run.len());
            end = run.end;
        }
        if end < void.columns {
            put_number(&mut lengths, void.columns - end);
        }
    }
    miniz_oxide::deflate::compress_to_vec(&lengths, 3)
}

pub(super) fn written(record: &Record, packed_slices: &[Vec<u8>]) -> Result<Vec<u8>> {
    let json = serde_json::to_vec(record).map_err(|cause| Error::new(cause.to_string()))?;
    let mut bytes = [SIGN, VERSION, &json, b"\n"].concat();
    for slice in packed_slices {
        put_number(&mut bytes, slice.len());
        bytes.extend(slice);
    }
    Ok(bytes)
}

impl<'a> Segmented<'a> {
    pub fn read(bytes: &'a [u8]) -> Result<Self> {
        let newer = || Error::newer("this scan");
        let rest = bytes.strip_prefix(SIGN).and_then(|rest| rest.strip_prefix(VERSION)).ok_or_else(newer)?;
        let end = rest.iter().position(|&byte| byte == b'\n').ok_or_else(damaged)?;
        let json: serde_json::Value = serde_json::from_slice(&rest[..end]).map_err(|_| damaged())?;
        let record = Record::deserialize(&json)
            .map_err(|cause| if cause.to_string().starts_with("unknown field") { newer() } else { damaged() })?;
        record.layout.check()?;
        let mut rest = &rest[end + 1..];
        let mut slices = Vec::new();
        for _ in 0..record.layout.size[2] {
            let length = take_number(&mut rest)?;
            slices.push(rest.split_off(..length).ok_or_else(damaged)?);
        }
        let is_digest = record.sha256.len() == 64 && record.sha256.bytes().all(|byte| byte.is_ascii_hexdigit());
        if rest.is_empty() && is_digest { Ok(Self { record, slices }) } else { Err(damaged()) }
    }

    /// Which voxels of a slice are void. Row 0 has the least y.
    pub fn void(&self, slice: usize) -> Result<Bits> {
        let [columns, rows, _] = self.record.layout.size;
        let lengths = miniz_oxide::inflate::decompress_to_vec_with_limit(self.slices[slice], (columns + 1) * rows + 1);
        let mut lengths = &lengths.map_err(|_| damaged())?[..];
        let mut void = Bits::empty(columns, rows);
        for row in 0..rows {
            let mut start = 0;
            let mut is_void = false;
            while start < columns {
                let end = start + take_number(&mut lengths)?;
                if end > columns {
                    return Err(damaged());
                }
                if is_void {
                    fill(void.row_mut(row), start..end);
                }
                start = end;
                is_void = !is_void;
            }
        }
        if lengths.is_empty() { Ok(void) } else { Err(damaged()) }
    }
}
