//! Averages the rows of a table over cubes that are counted from the model's origin.
//!
//! Only rows of one part that measure the same things are averaged together. One that is doubtful, or that was set
//! aside, stays a reading of its own.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use indexmap::IndexMap;
use rayon::prelude::*;

use super::readings::{AveragedCell, measurements};
use super::sums::Sums;
use super::totals::Totals;
use super::{Averaging, Channels, MAX_CELLS, Subject, too_many_cells};
use crate::base::error::Result;
use crate::field::{Aabb, Vec3};
use crate::measure::{Cell, CellGrid, CellReport, Dataset, Filling, ImportReport, Measurement};
use crate::part::Part;

/// A position that rounding put this share of a cube short of a wall is on it.
const SLACK: f64 = 1e-9;

/// The rows that can be averaged together.
struct Group {
    channels: Channels,
    totals: Totals,
    cubes: IndexMap<[i64; 3], Cube>,
}

struct Cube {
    /// The line and the place of its first row.
    first: (u32, Vec3),
    sums: Sums,
    points: Vec<Vec3>,
    masked: u32,
    /// For each channel, the sum of the squares of the errors that the rows state.
    stated: Vec<f64>,
}

fn cube_at(point: [f64; 3], size: f64) -> [i64; 3] {
    point.map(|coordinate| (coordinate / size + SLACK).floor() as i64)
}

/// Each value of a row, with its subject and its stated error.
fn values(row: &Measurement) -> Vec<(Subject, f64, Option<f64>)> {
    let elements = row.elements.iter().map(|it| (Subject::Element(it.element), it.value, it.error));
    let components = row.fractions.iter().enumerate().filter_map(|(component, &value)| {
        Some((Subject::Component(component), value?, row.errors.get(component).copied().flatten()))
    });
    elements.chain(components).collect()
}

pub(in crate::measure) fn average(
    rows: &Dataset,
    size: f64,
    part: &Part,
    averaging: &Averaging,
    report: &mut ImportReport,
    dataset: &mut Dataset,
) -> Result<()> {
    let mut cubes = HashSet::new();
    if (0..rows.len()).all(|index| cubes.insert((rows.serial(index), cube_at(rows.points()[index], size)))) {
        report.notes.push("No cell holds more than one of its readings, so they are not averaged.".to_owned());
        (0..rows.len()).for_each(|index| dataset.push(rows.get(index)));
        return Ok(());
    }
    let is_inside: Vec<bool> = rows.points().par_iter().map(|&at| !part.locate(at.into()).is_empty()).collect();
    let lines_apart: HashSet<u32> = averaging.lines_apart.iter().copied().collect();
    let mut counts = CellReport { size, ..CellReport::default() };
    let mut groups = IndexMap::new();
    let mut readings = Vec::new();
    for (index, is_inside) in is_inside.into_iter().enumerate() {
        let row = rows.get(index);
        if row.doubt.is_some() || lines_apart.contains(&row.line) {
            readings.push(row);
            continue;
        }
        let values = values(&row);
        let subjects: Vec<Subject> = values.iter().map(|it| it.0).collect();
        let key = (row.serial.clone(), subjects.clone(), row.basis.map(|it| it.name()), row.is_atomic);
        let group = groups.entry(key).or_insert_with(|| {
            let channels = Channels { subjects, basis: row.basis, is_atomic: row.is_atomic, has_gap: row.has_gap };
            Group { totals: Totals::of(&channels, part, averaging), channels, cubes: IndexMap::new() }
        });
        let total: f64 = values.iter().zip(&group.totals.weights).map(|(it, weight)| it.1 * weight).sum();
        counts.pixels += 1;
        counts.min_total = counts.min_total.or(group.totals.min_total);
        if is_inside {
            let is_low = total < group.totals.least_kept;
            counts.low_total += u64::from(is_low);
            group.add(&row, &values, is_low, size);
        } else {
            counts.outside += 1;
            counts.solid_outside += u64::from(total >= group.totals.least_solid);
        }
    }

    let mut walls_left = MAX_CELLS;
    for ((serial, ..), group) in groups {
        report.notes.extend(group.totals.note.clone().filter(|note| !report.notes.contains(note)));
        readings.extend(
            group
                .readings(size, part, &mut walls_left)?
                .into_iter()
                .map(|cell| Measurement { serial: serial.clone(), ..cell }),
        );
    }
    readings.sort_by_key(|reading| reading.line);
    counts.mostly_masked = readings.iter().filter(|it| it.cell.as_ref().is_some_and(Cell::is_mostly_masked)).count();
    report.readings = readings.len();
    report.doubt = report.doubt.take().or(counts.doubt());
    report.cells = Some(counts);
    readings.into_iter().for_each(|reading| dataset.push(reading));
    Ok(())
}

impl Group {
    fn add(&mut self, row: &Measurement, values: &[(Subject, f64, Option<f64>)], is_masked: bool, size: f64) {
        let at = Vec3::from(row.at);
        let cube = self.cubes.entry(cube_at(row.at, size)).or_insert_with(|| Cube {
            first: (row.line, at),
            sums: Sums::new(values.len()),
            points: Vec::new(),
            masked: 0,
            stated: vec![0.0; values.len()],
        });
        if is_masked {
            cube.masked += 1;
            return;
        }
        cube.sums.add((at - cube.first.1) / size, &Vec::from_iter(values.iter().map(|it| it.1)));
        cube.points.push(at);
        cube.stated.iter_mut().zip(values).for_each(|(sum, it)| *sum += it.2.unwrap_or(0.0).powi(2));
    }

    /// `walls_left` bounds the memory that cubes far apart would take.
    fn readings(mut self, size: f64, part: &Part, walls_left: &mut usize) -> Result<Vec<Measurement>> {
        if self.cubes.is_empty() {
            return Ok(Vec::new());
        }
        let span = Aabb::around(self.cubes.keys().map(|cube| cube.map(|it| it as f64).into()));
        *walls_left = walls_left.checked_sub(span.size().sum() as usize).ok_or_else(too_many_cells)?;
        let index = |cube: &[i64; 3]| [0, 1, 2].map(|axis| (cube[axis] as f64 - span.min[axis]) as u32);
        // The mean of points may be in a hole between them.
        let place = |cube: &Cube| {
            let mean = cube.points.iter().sum::<Vec3>() / cube.points.len() as f64;
            if cube.points.len() > 1 && !part.locate(mean).is_empty() {
                mean
            } else {
                *cube.points.first().unwrap_or(&cube.first.1)
            }
        };
        let places: Vec<Vec3> = self.cubes.values().map(place).collect();
        let points: HashMap<_, _> =
            self.cubes.iter_mut().map(|(key, cube)| (index(key), std::mem::take(&mut cube.points))).collect();
        let grid = Arc::new(CellGrid {
            origin: span.min * size,
            axes: [Vec3::x(), Vec3::y(), Vec3::z()],
            walls: [0, 1, 2].map(|axis| (0..span.size()[axis] as usize + 2).map(|wall| wall as f64 * size).collect()),
            size,
            filling: Filling::Points(points),
        });
        let cells = self.cubes.iter().zip(places).map(|((key, cube), at)| AveragedCell {
            cell: Cell {
                grid: grid.clone(),
                index: index(key),
                pixels: cube.sums.count(),
                masked: cube.masked,
                outside: 0,
            },
            at,
            line: cube.first.0,
            means: cube.sums.means(),
        });
        let mut readings: Vec<Measurement> = measurements(cells.collect(), &self.channels, part).collect();
        for (reading, cube) in readings.iter_mut().zip(self.cubes.values()) {
            cube.raise_errors(reading, &self.channels);
        }
        Ok(readings)
    }
}

impl Cube {
    /// A mean is no more certain than the errors of its rows make it, however little those scatter.
    fn raise_errors(&self, reading: &mut Measurement, channels: &Channels) {
        // Elements come first among the channels.
        for (channel, &squares) in self.stated.iter().enumerate().filter(|(_, squares)| **squares > 0.0) {
            let error = match channels.subjects[channel] {
                Subject::Element(_) => &mut reading.elements[channel].error,
                Subject::Component(component) => &mut reading.errors[component],
            };
            *error = Some(error.unwrap_or(0.0).max(squares.sqrt() / f64::from(self.sums.count())));
        }
    }
}
