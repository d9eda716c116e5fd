//! Rows of numbers in text, read fast: each line is parsed where it lies, and the lines in parallel.

use std::borrow::Cow;

use rayon::prelude::*;

use super::raster::{MAX_SIDE, MAX_VALUES};
use crate::base::error::{Error, Result};
use crate::base::text;

/// What spreadsheets and instruments write for a pixel with no value, besides `NaN`.
const NO_VALUE: [&str; 7] = ["na", "n/a", "#n/a", "-", "null", "none", "-1.#ind"];
const MANY_CELLS: usize = 6;

#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    pub number: usize,
    pub text: &'a [u8],
}

/// Digits are the same bytes in every encoding but UTF-16.
pub(super) fn narrowed(bytes: &[u8]) -> Result<Cow<'_, [u8]>> {
    match bytes {
        [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | [_, 0, ..] | [0, ..] => Ok(text::decode(bytes)?.into_bytes().into()),
        _ => Ok(bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes).into()),
    }
}

/// Those that hold something.
pub(super) fn lines(bytes: &[u8]) -> impl Iterator<Item = Line<'_>> {
    let end = if memchr::memchr(b'\n', bytes).is_some() { b'\n' } else { b'\r' };
    let mut start = 0;
    let ends = memchr::memchr_iter(end, bytes).chain([bytes.len()]);
    let all = ends.zip(1..).map(move |(end, number)| {
        let text = &bytes[std::mem::replace(&mut start, end + 1)..end];
        let length = text.iter().rposition(|byte| !b"\r \x1a".contains(byte)).map_or(0, |last| last + 1);
        Line { number, text: &text[..length] }
    });
    all.filter(|line| !line.text.is_empty())
}

/// What stands between numbers.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Separator(u8);

impl Separator {
    pub fn of(line: &[u8]) -> Self {
        let is_decimal = |word: &[u8]| {
            let commas = word.iter().filter(|&&byte| byte == b',').count();
            commas <= 1 && !word.starts_with(b",") && !word.ends_with(b",") && !word.contains(&b'.')
        };
        let line = line.trim_ascii_start();
        let is_spaced = || line.contains(&b' ') && line.split(|&byte| byte == b' ').all(is_decimal);
        let mark = b"\t;|".iter().find(|mark| line.contains(mark));
        Self(mark.copied().unwrap_or_else(|| if line.contains(&b',') && !is_spaced() { b',' } else { b' ' }))
    }

    /// The cell at the start of a text, and what follows its separator if it has one.
    fn split(self, text: &[u8]) -> (&[u8], Option<&[u8]>) {
        let quoted = text.strip_prefix(b"\"").and_then(|rest| memchr::memchr(b'"', rest)).map_or(0, |end| end + 2);
        match memchr::memchr(self.0, &text[quoted..]) {
            Some(end) => (&text[..quoted + end], Some(&text[quoted + end + 1..])),
            None => (text, None),
        }
    }

    /// Calls `add` with each cell's value, and NaN for one with none. The error is the number of a cell that is no
    /// number, from 0, with its text.
    pub fn parse<T: Number>(self, line: &[u8], mut add: impl FnMut(T)) -> std::result::Result<(), (usize, &[u8])> {
        let mut rest = line;
        for column in 0.. {
            while let [b' ', after @ ..] = rest {
                rest = after;
            }
            let next = match fast_float2::parse_partial(rest) {
                Ok((value, length)) if rest.get(length).is_none_or(|&byte| byte == self.0) => {
                    add(value);
                    rest.get(length + 1..)
                }
                _ => {
                    let (cell, next) = self.split(rest);
                    add(unusual(cell).ok_or((column, cell))?);
                    next
                }
            };
            let Some(next) = next else { break };
            rest = next;
        }
        Ok(())
    }

    /// Without the empty ones at the end.
    pub fn cells(self, line: &[u8]) -> impl Iterator<Item = &[u8]> {
        let mut rest = Some(self.trimmed(line));
        std::iter::from_fn(move || {
            let text = rest?;
            let (cell, next) = self.split(&text[text.iter().take_while(|&&byte| byte == b' ').count()..]);
            rest = next;
            Some(cell)
        })
    }

    /// How many cells a line has, if it is a row of numbers. One of many may be spoilt, but for a label in the first.
    pub fn count(self, line: &[u8]) -> Option<usize> {
        let are_numbers: Vec<bool> = self.cells(line).map(|cell| unusual::<f32>(cell).is_some()).collect();
        let spoilt = are_numbers.iter().filter(|is_number| !**is_number).count();
        (spoilt == 0 || (spoilt == 1 && are_numbers[0] && are_numbers.len() >= MANY_CELLS)).then_some(are_numbers.len())
    }

    pub fn trimmed(self, line: &[u8]) -> &[u8] {
        &line[..line.iter().rposition(|&byte| byte != self.0 && byte != b' ').map_or(0, |last| last + 1)]
    }
}

pub(super) trait Number: fast_float2::FastFloat + Send {
    const NONE: Self;
}

impl Number for f32 {
    const NONE: Self = Self::NAN;
}

impl Number for f64 {
    const NONE: Self = Self::NAN;
}

/// A cell that is empty, is quoted or has a decimal comma.
fn unusual<T: Number>(cell: &[u8]) -> Option<T> {
    let cell = cell.trim_ascii();
    let cell = cell.strip_prefix(b"\"").and_then(|it| it.strip_suffix(b"\"")).unwrap_or(cell).trim_ascii();
    let mut buffer = [0; 64];
    let pointed = buffer.get_mut(..cell.len())?;
    pointed.iter_mut().zip(cell).for_each(|(own, &byte)| *own = if byte == b',' { b'.' } else { byte });
    let is_none = || cell.is_empty() || NO_VALUE.iter().any(|word| word.as_bytes().eq_ignore_ascii_case(cell));
    fast_float2::parse(pointed).ok().or_else(|| is_none().then_some(T::NONE))
}

/// Each line's values. A line is cut at `most` of them, and its own count comes with it.
pub(super) fn parse<T: Number>(lines: &[Line], separator: Separator, most: usize) -> Result<Vec<(Vec<T>, usize)>> {
    let row = |line: &Line| {
        let mut values = Vec::with_capacity(most.min(line.text.len() + 1));
        let mut count = 0;
        let outcome = separator.parse(line.text, |value| {
            count += 1;
            if count <= most {
                values.push(value);
            }
        });
        outcome.map(|()| (values, count)).map_err(|(column, cell)| {
            let cell = String::from_utf8_lossy(&cell[..cell.len().min(40)]);
            Error::new(format!("`{cell}` is not a number")).at_cell(line.number, column + 1, &cell)
        })
    };
    if most > MAX_SIDE + 1 || lines.len().saturating_mul(most) > MAX_VALUES {
        return Err(Error::too_large(format!(
            "a map can have at most {MAX_SIDE} pixels along a side, and {MAX_VALUES} values"
        )));
    }
    // In two steps, so that an error is the first, whatever the threads do.
    let rows: Vec<Result<_>> = lines.par_iter().map(row).collect();
    rows.into_iter().collect()
}
