//! Surfer's grids, as Probe for EPMA and CalcImage write them: `DSAA` in text, `DSBB` in `f32`, and version 7.
//!
//! Each gives the coordinates of its nodes, which are the centres of the pixels, and starts with the row of least y.

use super::raster::{Layer, Raster, check_shape};
use super::rows;
use crate::base::error::{Error, ErrorKind, Result};

/// Surfer marks a node with no value by 1.70141e38 or more, which some programs round to `f32` first.
const LEAST_BLANK: f64 = 1.7e38;

struct Grid {
    columns: usize,
    rows: usize,
    first: [f64; 2],
    step: [f64; 2],
    values: Vec<f32>,
}

pub(super) fn is_grid(start: &[u8]) -> bool {
    [b"DSBB", b"DSRB"].iter().any(|tag| start.starts_with(*tag))
        || start.trim_ascii_start().strip_prefix(b"DSAA").and_then(<[u8]>::first).is_some_and(u8::is_ascii_whitespace)
}

fn damaged() -> Error {
    Error::damaged("this Surfer grid is damaged or cut short")
}

fn unblanked(value: f64) -> f32 {
    if value >= LEAST_BLANK { f32::NAN } else { value as f32 }
}

fn node_count(columns: f64, rows: f64) -> Result<[usize; 2]> {
    if ![columns, rows].iter().all(|count| *count >= 1.0 && count.fract() == 0.0) {
        return Err(damaged());
    }
    check_shape(columns as usize, rows as usize, 1).map_err(Error::too_large)?;
    Ok([columns as usize, rows as usize])
}

pub(super) fn read(bytes: &[u8]) -> Result<Raster> {
    let Grid { columns, rows, first, step, values } = match bytes.split_first_chunk() {
        Some((b"DSRB", _)) => of_sections(bytes)?,
        Some((b"DSBB", rest)) => of_binary(Numbers(rest))?,
        _ => of_text(&rows::narrowed(bytes)?)?,
    };
    if values.len() != columns * rows {
        return Err(damaged());
    }
    // A single row has no step of its own.
    let step = [step[usize::from(columns == 1)], step[usize::from(rows > 1)]];
    if !step.iter().all(|&step| step > 0.0) {
        return Err(Error::new("the coordinates of this Surfer grid do not ascend"));
    }
    Ok(Raster {
        columns,
        rows,
        pixel: Some(step),
        corner: [0, 1].map(|axis| first[axis] - step[axis] / 2.0),
        layers: vec![Layer { label: String::new(), values: values.rchunks(columns).flatten().copied().collect() }],
        ..Raster::default()
    })
}

impl Grid {
    /// `ranges` are the least and the greatest x, and then y.
    fn spanning([columns, rows]: [usize; 2], ranges: [f64; 4], values: Vec<f32>) -> Self {
        let step = [(ranges[1] - ranges[0]) / (columns - 1) as f64, (ranges[3] - ranges[2]) / (rows - 1) as f64];
        Self { columns, rows, first: [ranges[0], ranges[2]], step, values }
    }
}

fn of_text(bytes: &[u8]) -> Result<Grid> {
    let mut numbers = rows::lines(bytes).flat_map(|line| {
        let words = line.text.split(|&byte| byte.is_ascii_whitespace() || byte == b',').filter(|it| !it.is_empty());
        words.filter(|word| word != b"DSAA").zip(1..).map(move |(word, column)| {
            fast_float2::parse::<f64, _>(word).map_err(|_| {
                let word = String::from_utf8_lossy(&word[..word.len().min(40)]);
                Error::new(format!("`{word}` is not a number")).at_cell(line.number, column, &word)
            })
        })
    });
    let head: Vec<f64> = numbers.by_ref().take(8).collect::<Result<_>>()?;
    let &[columns, rows, x0, x1, y0, y1, _, _] = &head[..] else { return Err(damaged()) };
    let shape = node_count(columns, rows)?;
    let values = numbers.take(shape[0] * shape[1] + 1).map(|value| value.map(unblanked)).collect::<Result<_>>()?;
    Ok(Grid::spanning(shape, [x0, x1, y0, y1], values))
}

/// Little-endian numbers that are yet to be read.
struct Numbers<'a>(&'a [u8]);

impl Numbers<'_> {
    fn take<const N: usize>(&mut self) -> Result<[u8; N]> {
        let (bytes, rest) = self.0.split_first_chunk().ok_or_else(damaged)?;
        self.0 = rest;
        Ok(*bytes)
    }

    fn doubles<const N: usize>(&mut self) -> Result<[f64; N]> {
        let mut values = [0.0; N];
        values.iter_mut().try_for_each(|value| self.take().map(|bytes| *value = f64::from_le_bytes(bytes)))?;
        Ok(values)
    }
}

fn of_binary(mut numbers: Numbers) -> Result<Grid> {
    let columns = i16::from_le_bytes(numbers.take()?);
    let rows = i16::from_le_bytes(numbers.take()?);
    let shape = node_count(columns.into(), rows.into())?;
    let [x0, x1, y0, y1, _, _] = numbers.doubles()?;
    let values = numbers.0.as_chunks().0.iter().map(|&value| unblanked(f32::from_le_bytes(value).into()));
    Ok(Grid::spanning(shape, [x0, x1, y0, y1], values.collect()))
}

fn of_sections(bytes: &[u8]) -> Result<Grid> {
    let mut rest = Numbers(bytes);
    let mut head: Option<([usize; 2], [f64; 8])> = None;
    loop {
        let tag: [u8; 4] = rest.take()?;
        let length = u32::from_le_bytes(rest.take()?) as usize;
        let (body, after) = rest.0.split_at_checked(length).ok_or_else(damaged)?;
        let mut numbers = Numbers(body);
        rest.0 = after;
        match (&tag, head) {
            (b"GRID", _) => {
                let rows = i32::from_le_bytes(numbers.take()?);
                let columns = i32::from_le_bytes(numbers.take()?);
                head = Some((node_count(columns.into(), rows.into())?, numbers.doubles()?));
            }
            (b"DATA", Some(([columns, rows], [x, y, width, height, _, _, rotation, blank]))) => {
                if rotation != 0.0 {
                    return Err(Error::of_kind(
                        ErrorKind::Unsupported,
                        "this Surfer grid is rotated: export it with no rotation",
                    ));
                }
                let values = body.as_chunks().0.iter().map(|&value| f64::from_le_bytes(value));
                let values = values.map(|value| if value == blank { f32::NAN } else { unblanked(value) }).collect();
                return Ok(Grid { columns, rows, first: [x, y], step: [width, height], values });
            }
            _ => {}
        }
    }
}
