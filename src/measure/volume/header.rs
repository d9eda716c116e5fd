//! What the text headers of NRRD and MetaImage have in common.

use std::io::{BufRead, Read};
use std::str::FromStr;

use super::files::{OpenFile, unreadable};
use super::layout::MAX_SLICES;
use crate::base::error::{Error, ErrorKind, Result};

const MAX_HEADER_BYTES: u64 = 4 << 20;

/// The next line without its end, or `None` at the end of the file.
pub(super) fn next_line(file: &mut OpenFile) -> Result<Option<String>> {
    let mut line = Vec::new();
    let room = MAX_HEADER_BYTES.saturating_sub(file.position);
    file.by_ref().take(room + 1).read_until(b'\n', &mut line).map_err(unreadable)?;
    if file.position > MAX_HEADER_BYTES {
        return Err(Error::too_large(format!("a header can have at most {} MB", MAX_HEADER_BYTES >> 20)));
    }
    Ok((!line.is_empty()).then(|| String::from_utf8_lossy(&line).trim_start_matches('\u{feff}').trim().to_owned()))
}

/// The lines that are left, each the name of a file.
pub(super) fn listed_names(file: &mut OpenFile) -> Result<Vec<String>> {
    let mut names = Vec::new();
    while let Some(line) = next_line(file)? {
        names.extend(Some(line.trim_matches('"').to_owned()).filter(|name| !name.is_empty()));
    }
    Ok(names)
}

/// The files that a value names: one, or those of a pattern such as `slice.%03d 1 93 1`, with its first, last and step.
pub(super) fn data_names(value: &str) -> Result<Vec<String>> {
    let parts = value.split_once('%').and_then(|(before, rest)| {
        let (width, rest) = rest.split_once(['d', 'i', 'u'])?;
        let (after, range) = rest.split_once(char::is_whitespace)?;
        let range: Vec<i32> = range.split_whitespace().map(|word| word.parse().ok()).collect::<Option<_>>()?;
        Some((before, if width.is_empty() { 0 } else { width.parse::<u8>().ok()? }, after, range))
    });
    let Some((before, width, after, range)) = parts else { return Ok(vec![value.trim_matches('"').to_owned()]) };
    let (first, last, step) = match range[..] {
        [first, last] => (first, last, 1),
        [first, last, step, ..] if step != 0 => (first, last, step),
        _ => return Err(Error::new(format!("`{value}` needs a first number, a last one and a step"))),
    };
    let [first, last, step] = [first, last, step].map(i64::from);
    let count = (last - first) / step + 1;
    if count > MAX_SLICES as i64 {
        return Err(Error::too_large(format!("a volume can have at most {MAX_SLICES} files")));
    }
    Ok((0..count).map(|index| format!("{before}{:01$}{after}", first + index * step, usize::from(width))).collect())
}

pub(super) fn unsupported(message: impl Into<String>) -> Error {
    Error::of_kind(ErrorKind::Unsupported, message)
}

/// Keys are compared without their case and spaces.
#[derive(Default)]
pub(super) struct Fields(Vec<(String, String)>);

pub(super) fn is_key(written: &str, key: &str) -> bool {
    written.replace(' ', "").eq_ignore_ascii_case(&key.replace(' ', ""))
}

impl Fields {
    pub fn add(&mut self, key: &str, value: &str) {
        self.0.push((key.trim().to_owned(), value.trim().to_owned()));
    }

    /// The value of any of these keys, which mean the same.
    pub fn text(&self, keys: &[&str]) -> Result<Option<&str>> {
        let mut found = self.0.iter().filter(|(own, _)| keys.iter().any(|key| is_key(own, key)));
        let first = found.next().map(|(_, value)| value.as_str());
        match found.find(|(_, value)| Some(value.as_str()) != first) {
            Some((key, _)) => Err(Error::new(format!("the header gives two values for `{key}`"))),
            None => Ok(first),
        }
    }

    pub fn required(&self, key: &str) -> Result<&str> {
        self.text(&[key])?.ok_or_else(|| Error::new(format!("the header has no `{key}`")))
    }

    /// Exactly so many numbers, which may stand in brackets with commas between.
    pub fn numbers<T: FromStr>(&self, keys: &[&str], count: usize) -> Result<Option<Vec<T>>> {
        let Some(text) = self.text(keys)? else { return Ok(None) };
        let words = text.split([' ', '\t', ',', '(', ')']).filter(|word| !word.is_empty());
        let numbers: Option<Vec<T>> = words.map(|word| word.parse().ok()).collect();
        let shown = &text[..text.floor_char_boundary(80)];
        let wanted = if count == 1 { "a whole number".to_owned() } else { format!("{count} numbers") };
        let numbers = numbers.filter(|numbers| numbers.len() == count);
        numbers.map(Some).ok_or_else(|| Error::new(format!("`{}` must be {wanted}, and is `{shown}`", keys[0])))
    }

    pub fn whole_number(&self, key: &str) -> Result<Option<i64>> {
        Ok(self.numbers(&[key], 1)?.map(|numbers| numbers[0]))
    }

    /// The number of dimensions, and the size along three axes.
    pub fn size(&self, dimensions_key: &str, size_key: &str) -> Result<(usize, [usize; 3])> {
        self.required(dimensions_key).and(self.required(size_key))?;
        let dimensions = match self.whole_number(dimensions_key)?.unwrap_or(0) {
            count @ (2 | 3) => count as usize,
            count => {
                return Err(unsupported(format!("it has {count} dimensions, where an image has 2 and a volume 3")));
            }
        };
        Ok((dimensions, padded(&self.numbers(&[size_key], dimensions)?.unwrap_or_default(), 1)))
    }
}

pub(super) fn padded<T: Copy>(numbers: &[T], filler: T) -> [T; 3] {
    [0, 1, 2].map(|axis| numbers.get(axis).copied().unwrap_or(filler))
}
