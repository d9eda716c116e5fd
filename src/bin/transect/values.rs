//! The forms of value that flags take.

use std::ops::Range;

pub fn numbers(text: &str) -> Option<Vec<f64>> {
    text.split(',').map(|part| part.trim().parse().ok().filter(|number: &f64| number.is_finite())).collect()
}

pub fn point(text: &str) -> Result<[f64; 3], &'static str> {
    numbers(text).and_then(|numbers| numbers.try_into().ok()).ok_or("a point is three numbers, as in 25,10,-1.5")
}

pub fn voxel(text: &str) -> Result<[f64; 3], &'static str> {
    match numbers(text).as_deref() {
        Some(&[side]) => Ok([side; 3]),
        Some(&[x, y, z]) => Ok([x, y, z]),
        _ => Err("a voxel size is one number or three, as in 0.1 or 0.042,0.084,0.027"),
    }
}

/// Either end may be left out.
pub fn layers(text: &str) -> Result<Range<usize>, &'static str> {
    let end = |text: &str, open: usize| if text.is_empty() { Some(open) } else { text.parse().ok() };
    let range = text.split_once("..").and_then(|(start, stop)| Some(end(start, 0)?..end(stop, usize::MAX)?));
    range.ok_or("layers are written A..B, from A up to but not including B")
}

pub fn measurement(text: &str) -> Result<(String, f64), String> {
    let (name, value) = text.rsplit_once('=').ok_or("a measurement is NAME=FRACTION, as in MAT2=0.4 or MAT2=40%")?;
    Ok((name.to_owned(), transect::parse_fraction(value).map_err(|error| error.to_string())?))
}
