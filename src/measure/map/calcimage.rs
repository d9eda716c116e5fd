//! CalcImage's `.DAT`: the counts of columns, rows, pixels and fields, then quoted headers, then a line for each pixel.

use super::raster::{Layer, Raster, check_shape};
use super::rows::{self, Line, Separator};
use crate::base::error::{Error, Result};

/// Headers that number or place a pixel. `NK` is its cluster.
const NO_CHANNELS: [&str; 6] = ["NK", "X", "Y", "NX", "NY", "NXY"];
/// Lines are parsed so many at a time.
const BATCH: usize = 1 << 15;
/// A position may miss its pixel's centre by this share of a pixel, since it is rounded.
const MOST_OFF_GRID: f64 = 0.3;

struct Head {
    /// Columns, rows and pixels.
    counts: [usize; 3],
    headers: Vec<String>,
}

fn head<'a>(lines: &mut impl Iterator<Item = Line<'a>>) -> Option<Head> {
    let first = std::str::from_utf8(lines.next()?.text).ok()?;
    let counts: Vec<usize> = first
        .split([' ', '\t', ',', ';'])
        .filter(|it| !it.is_empty())
        .map(|it| it.parse().ok())
        .collect::<Option<_>>()?;
    let &[columns, rows, pixels, _] = &counts[..] else { return None };
    let second = String::from_utf8_lossy(lines.next()?.text);
    let headers: Vec<String> = match second.contains('"') {
        true => second.split('"').skip(1).step_by(2).map(|it| it.trim().to_owned()).collect(),
        false => second.trim().split(['\t', ',', ';']).map(|it| it.trim().to_owned()).collect(),
    };
    let has = |name: &str| headers.iter().any(|header| header == name);
    ["X", "Y", "NX", "NY"].into_iter().all(has).then_some(Head { counts: [columns, rows, pixels], headers })
}

pub(super) fn is_table(start: &[u8]) -> bool {
    head(&mut rows::lines(start)).is_some()
}

pub(super) fn read(bytes: &[u8]) -> Result<Raster> {
    let bytes = rows::narrowed(bytes)?;
    let mut lines = rows::lines(&bytes);
    let Head { counts: [columns, rows, pixels], headers } =
        head(&mut lines).ok_or_else(|| Error::damaged("this CalcImage table has lost its header"))?;
    let place = |name: &str| headers.iter().position(|header| header == name).unwrap_or(0);
    let axes = [place("X"), place("Y")];
    // Yttrium has a unit in its header.
    let channels: Vec<usize> = (0..headers.len()).filter(|&it| !NO_CHANNELS.contains(&headers[it].as_str())).collect();
    check_shape(columns, rows, channels.len().max(1)).map_err(Error::too_large)?;

    let mut positions: Vec<[f64; 2]> = Vec::new();
    let mut read: Vec<Vec<f32>> = vec![Vec::new(); channels.len()];
    while let batch @ [first, ..] = &Vec::from_iter(lines.by_ref().take(BATCH))[..] {
        for ((values, count), line) in
            rows::parse::<f64>(batch, Separator::of(first.text), headers.len())?.into_iter().zip(batch)
        {
            if count < headers.len() || positions.len() == columns * rows {
                let cause = format!("this line is not one of {pixels} pixels with {} values each", headers.len());
                return Err(Error::damaged(cause).at_cell(line.number, 1, ""));
            }
            positions.push(axes.map(|axis| values[axis]));
            read.iter_mut().zip(&channels).for_each(|(channel, &column)| channel.push(values[column] as f32));
        }
    }
    // A polygon that was cut from the map has fewer pixels than its columns and rows, but never this few.
    if positions.len() != pixels || pixels == 0 || columns * rows / 100 > pixels {
        let found = positions.len();
        return Err(Error::damaged(format!(
            "the first line gives {pixels} pixels of {columns} × {rows}, and the table has {found}"
        )));
    }

    let [across, up] =
        [(0, columns), (1, rows)].map(|(axis, count)| Axis::of(positions.iter().map(|it| it[axis]), count));
    let off_grid = || Error::new(format!("X and Y do not lie on a grid of {columns} × {rows}: export the whole map"));
    let index = |&[x, y]: &[f64; 2]| Some((rows - 1 - up.index(y)?) * columns + across.index(x)?);
    let indices: Vec<usize> = positions.iter().map(index).collect::<Option<_>>().ok_or_else(off_grid)?;
    let mut is_taken = vec![false; columns * rows];
    if indices.iter().any(|&index| std::mem::replace(&mut is_taken[index], true)) {
        return Err(off_grid());
    }
    let layer = |(channel, &column): (Vec<f32>, &usize)| {
        let mut values = vec![f32::NAN; columns * rows];
        indices.iter().zip(channel).for_each(|(&index, value)| values[index] = value);
        Layer { label: headers[column].clone(), values }
    };
    let pixel = across.step.or(up.step).zip(up.step.or(across.step)).map(<[f64; 2]>::from);
    Ok(Raster {
        columns,
        rows,
        pixel,
        corner: pixel.map_or([0.0; 2], |[width, height]| [across.least - width / 2.0, up.least - height / 2.0]),
        layers: read.into_iter().zip(&channels).map(layer).collect(),
        ..Raster::default()
    })
}

struct Axis {
    least: f64,
    /// `None` for a single pixel.
    step: Option<f64>,
    count: usize,
}

impl Axis {
    fn of(positions: impl Iterator<Item = f64> + Clone, count: usize) -> Self {
        let least = positions.clone().fold(f64::INFINITY, f64::min);
        let greatest = positions.fold(f64::NEG_INFINITY, f64::max);
        Self { least, step: (count > 1).then(|| (greatest - least) / (count - 1) as f64), count }
    }

    fn index(&self, position: f64) -> Option<usize> {
        let steps = self.step.map_or(0.0, |step| (position - self.least) / step);
        Some(steps.round() as usize)
            .filter(|&index| (steps - steps.round()).abs() <= MOST_OFF_GRID && index < self.count)
    }
}
