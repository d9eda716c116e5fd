//! The outlines of regions and the contour lines in a picture of a section.

use std::collections::BTreeMap;

use nalgebra::Vector2;
use rayon::prelude::*;
use serde::Serialize;

use super::contour::{CORNERS, Polyline, Tracer, simplified};
use super::pixel::Pixel;

/// Contour lines divide the colour bar into this many bands.
const BANDS: u8 = 10;

/// Points are columns and rows, where whole numbers are the centres of pixels.
#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct Outline {
    pub region: usize,
    #[cfg_attr(target_arch = "wasm32", tsify(type = "[number, number][][]"))]
    pub lines: Vec<Polyline>,
}

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct Contour {
    /// The place on the colour bar, from 0 to 1.
    pub level: f32,
    #[cfg_attr(target_arch = "wasm32", tsify(type = "[number, number][][]"))]
    pub lines: Vec<Polyline>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum LineKind {
    Around { owner: u32 },
    Between { upper_band: u8 },
}

/// The slight bias keeps rounding from scribbling over a flat area whose value is a contour's.
fn position(pixel: Pixel) -> f32 {
    pixel.value * f32::from(BANDS) + 1e-4
}

fn band(pixel: Pixel) -> u8 {
    (position(pixel) as u8).min(BANDS - 1)
}

pub(super) fn trace(pixels: &[Pixel], width: usize) -> (Vec<Outline>, Vec<Contour>) {
    let rows = (0..pixels.len() / width - 1).into_par_iter();
    let found: Vec<BTreeMap<LineKind, Tracer>> = rows
        .fold(BTreeMap::new, |mut tracers, row| {
            trace_row(&pixels[row * width..][..2 * width], row, &mut tracers);
            tracers
        })
        .collect();
    let mut tracers = BTreeMap::<LineKind, Tracer>::new();
    found.into_iter().flatten().for_each(|(line, tracer)| tracers.entry(line).or_default().append(tracer));

    let mut outlines = Vec::new();
    let mut contours = Vec::new();
    for (line, tracer) in tracers {
        let lines = tracer.lines().into_par_iter();
        match line {
            LineKind::Around { owner } => {
                let lines = lines.map(|line| simplified(&squared(&line), 0.65)).collect();
                outlines.push(Outline { region: owner as usize - 1, lines });
            }
            LineKind::Between { upper_band } => {
                let lines = lines.map(|line| simplified(&line, 0.1)).collect();
                contours.push(Contour { level: f32::from(upper_band) / f32::from(BANDS), lines });
            }
        }
    }
    (outlines, contours)
}

/// Marching squares cuts across each square corner. Simplifying would keep one end of the cut, and tilt an edge.
fn squared(line: &[[f32; 2]]) -> Polyline {
    let steps = line.len() - 1;
    let mut squared = line.to_vec();
    let is_closed = line[0] == line[steps];
    let step = |index: usize| Vector2::from(line[index % steps + 1]) - Vector2::from(line[index % steps]);
    for cut in if is_closed { steps..2 * steps } else { 2..steps.saturating_sub(2) } {
        let (before, after) = (step(cut - 1), step(cut + 1));
        let is_square = before.x * before.y == 0.0 && before.dot(&after) == 0.0;
        if is_square && step(cut - 2) == before && step(cut + 2) == after {
            let corner = Vector2::from(line[cut % steps]) + before / 2.0;
            squared[cut % steps] = corner.into();
            squared[(cut + 1) % steps] = corner.into();
        }
    }
    if is_closed {
        squared[steps] = squared[0];
    }
    squared
}

/// `pixels` are the row and the one below it.
fn trace_row(pixels: &[Pixel], row: usize, tracers: &mut BTreeMap<LineKind, Tracer>) {
    let width = pixels.len() / 2;
    let kind = |pixel: &Pixel| pixel.owner << 8 | if pixel.value == 0.0 { 0 } else { u32::from(band(*pixel)) };
    let mut left = [0; 2];
    for (column, (upper, lower)) in pixels[..width].iter().zip(&pixels[width..]).enumerate() {
        let right = [kind(upper), kind(lower)];
        if column > 0 && (left[0] ^ left[1]) | (left[0] ^ right[0]) | (left[0] ^ right[1]) != 0 {
            let corners = CORNERS.map(|[right, down]| pixels[down * width + column - 1 + right]);
            trace_cell(corners, |line, values| tracers.entry(line).or_default().add_cell(column - 1, row, values));
        }
        left = right;
    }
}

fn trace_cell(corners: [Pixel; 4], mut add: impl FnMut(LineKind, [f32; 4])) {
    let owners = corners.map(|corner| corner.owner);
    if owners != [owners[0]; 4] {
        for (index, &owner) in owners.iter().enumerate() {
            if owner != 0 && !owners[..index].contains(&owner) {
                add(LineKind::Around { owner }, owners.map(|other| if other == owner { -1.0 } else { 1.0 }));
            }
        }
    } else if corners.iter().all(|corner| !corner.value.is_nan()) {
        let [a, b, c, d] = corners.map(band);
        for upper_band in a.min(b).min(c).min(d) + 1..=a.max(b).max(c).max(d) {
            add(LineKind::Between { upper_band }, corners.map(|corner| position(corner) - f32::from(upper_band)));
        }
    }
}
