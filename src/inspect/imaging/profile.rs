//! The cells along a line, averaged across a width.
//!
//! A cell is in the strip if its centre is, or if the line itself passes through it. The strip is cut into steps of
//! one cell, and each step gives the mean of its cells, weighted by their pixels, at the mean of their distances. On a
//! linear gradient that point lies on the gradient, however the map is turned against the line.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::CellMap;
use crate::base::error::{Error, Result};
use crate::field::Vec3;
use crate::inspect::Verdict;
use crate::inspect::findings::Findings;

const MOST_STEPS: f64 = 600.0;

#[derive(Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct ProfileRequest {
    pub line: [[f64; 3]; 2],
    /// Of the strip. At 0 it has only the cells that the line passes through.
    pub width: f64,
    /// Of the section, in whose plane a strip through a volume lies.
    pub normal: [f64; 3],
}

/// One component of one map.
#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct ProfileTrace {
    pub component: usize,
    /// Unbroken stretches, in order along the line.
    pub runs: Vec<Vec<ProfileStep>>,
}

#[derive(Clone, Copy, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct ProfileStep {
    pub distance: f64,
    pub mean: f64,
    /// The least and the greatest of its cells, since a mean can hide a defect.
    pub spread: [f64; 2],
    /// The value of its worst cell, if that fails.
    pub failing: Option<f64>,
}

struct StripCell {
    index: usize,
    distance: f64,
    weight: f64,
}

/// Cells that are masked or not counted are left out.
pub(crate) fn along(findings: &Findings, maps: &[CellMap], request: &ProfileRequest) -> Result<Vec<ProfileTrace>> {
    let [from, to] = request.line.map(Vec3::from);
    let length = (to - from).norm();
    if !(length > 0.0 && length.is_finite()) {
        return Err(Error::new("a line needs two different points"));
    }
    let mut traces = Vec::new();
    for map in maps.iter().filter(|map| map.is_level_with(from) && map.is_level_with(to)) {
        let cells = in_strip(findings, map, request);
        let step = map.grid.size.max(length / MOST_STEPS);
        for component in 0..=findings.results.part.void() {
            let runs = runs_of(findings, &cells, component, step);
            traces.extend((!runs.is_empty()).then_some(ProfileTrace { component, runs }));
        }
    }
    Ok(traces)
}

/// From the worst to the best.
fn in_strip(findings: &Findings, map: &CellMap, request: &ProfileRequest) -> Vec<StripCell> {
    let [from, to] = request.line.map(Vec3::from);
    let length = (to - from).norm();
    let along = (to - from) / length;
    let normal = if map.grid.is_plane() { map.grid.axes[2] } else { request.normal.into() };
    // A line that runs straight into the section has no width on it, so any direction across will do.
    let sideways = [normal, Vec3::x(), Vec3::y()].into_iter().find_map(|it| it.cross(&along).try_normalize(1e-6));
    let across = sideways.unwrap_or_default();
    let through = along.cross(&across);
    let in_strip = |&index: &u32| {
        let index = index as usize;
        let cell = findings.results.dataset().cell(index)?;
        let is_counted = findings.outcome(index).is_in_scope && !findings.set_aside.contains_key(&index);
        let offset = cell.centre() - from;
        let is_within = |direction: Vec3, width: f64| {
            let extent: f64 = cell.edges().iter().map(|edge| edge.dot(&direction).abs()).sum();
            2.0 * offset.dot(&direction).abs() <= width.max(extent) * (1.0 + 1e-9)
        };
        let distance = (Vec3::from(findings.at(index)) - from).dot(&along);
        let is_in = is_within(across, request.width)
            && (map.grid.is_plane() || is_within(through, 0.0))
            && (0.0..=length).contains(&distance);
        let weight = f64::from(cell.pixels.max(1));
        (is_in && is_counted && !cell.is_mostly_masked()).then_some(StripCell { index, distance, weight })
    };
    map.readings.iter().filter_map(in_strip).collect()
}

fn runs_of(findings: &Findings, cells: &[StripCell], component: usize, step: f64) -> Vec<Vec<ProfileStep>> {
    // Steps are centred on a cell, so that rounding cannot split a row of them in two.
    let start = cells.iter().max_by(|a, b| a.weight.total_cmp(&b.weight)).map_or(0.0, |cell| cell.distance);
    let mut steps: BTreeMap<i64, (ProfileStep, f64)> = BTreeMap::new();
    for cell in cells {
        let Some(value) = findings.results.measured(cell.index, component) else { continue };
        let failing = (findings.outcome(cell.index).verdict == Some(Verdict::Fail)).then_some(value);
        let first = ProfileStep { distance: cell.distance, mean: value, spread: [value; 2], failing };
        let (own, weight) = steps.entry(((cell.distance - start) / step).round() as i64).or_insert((first, 0.0));
        *weight += cell.weight;
        own.distance += (cell.distance - own.distance) * cell.weight / *weight;
        own.mean += (value - own.mean) * cell.weight / *weight;
        own.spread = [own.spread[0].min(value), own.spread[1].max(value)];
    }
    let steps: Vec<ProfileStep> = steps.into_values().map(|(step, _)| step).collect();
    // Cells that touch at a corner are √3 steps apart at most.
    steps.chunk_by(|a, b| b.distance - a.distance < 1.8 * step).map(<[_]>::to_vec).collect()
}
