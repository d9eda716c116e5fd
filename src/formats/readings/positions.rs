//! Where on the part each row was measured.

use super::cell::{Cell, Numbers};
use super::header::{Role, length_name, length_named};
use super::{Account, Placement, ReadOptions};
use crate::error::{Error, Result};
use crate::field::Vec3;
use crate::numbers::{self, listed};
use crate::part::Part;

const AXES: [&str; 3] = ["x", "y", "z"];
/// Positions that lie this many times the part's size away from it are in another unit.
const FAR: f64 = 3.0;

/// Reads columns of lengths in the model's units.
struct Lengths<'a> {
    numbers: &'a Numbers<'a>,
    /// Millimetres in the model's unit, and in the unit that the user gave.
    model: f64,
    given: Option<f64>,
    /// Whether any length was taken to be in the model's units for want of a unit.
    is_assumed: bool,
    used: Vec<usize>,
}

impl Lengths<'_> {
    fn of(&mut self, column: usize) -> Result<Vec<f64>> {
        let (table, header) = (self.numbers.table, self.numbers.columns.headers[column]);
        if header.is_unscaled && self.given.is_none() {
            return Err(table.error(
                &table.header,
                column,
                "this unit of length is not known: name one (--distance-unit)",
            ));
        }
        self.used.push(column);
        // One coordinate's unit is that of the others too.
        let headers = self.numbers.columns.positions().map(|other| self.numbers.columns.headers[other]);
        let shared = headers
            .filter(|other| other.role != Role::Distance && header.role != Role::Distance)
            .find_map(|other| other.length);
        let mut lengths = Vec::new();
        for row in self.numbers.rows {
            let Cell::Number(number @ super::cell::Number { scale: None, .. }) = self.numbers.cell(row, column)? else {
                return Err(table.error(
                    row,
                    column,
                    format!("this reading has no position under {}", table.name(column)),
                ));
            };
            let unit = number.length.or(self.given).or(header.length).or(shared);
            self.is_assumed |= unit.is_none();
            let length =
                unit.filter(|&unit| unit != self.model).map_or(number.value, |unit| number.value * unit / self.model);
            lengths.push(length);
        }
        Ok(lengths)
    }
}

pub(super) fn read(numbers: &Numbers, options: &ReadOptions, part: &Part, account: &mut Account) -> Result<Vec<Vec3>> {
    let unit = |name: &String| {
        length_named(name)
            .ok_or_else(|| Error::new(format!("unknown unit `{name}`; the choices are nm, um, mm, cm, m, mil and in")))
    };
    let given = options.distance_unit.as_ref().map(unit).transpose()?;
    let mut lengths = Lengths { numbers, model: part.unit.millimetres(), given, is_assumed: false, used: Vec::new() };
    let (mut points, mut words) = placed(&mut lengths, options)?;
    if let Some(unit) = given.filter(|_| !lengths.used.is_empty()) {
        words += &format!(", read in {}", length_name(unit));
        if lengths.used.iter().any(|&column| numbers.columns.headers[column].length.is_some_and(|own| own != unit)) {
            account.notes.push(format!(
                "Positions are read in {}, although their header gives another unit.",
                length_name(unit)
            ));
        }
    }
    if let Some(offset) = options.offset {
        points.iter_mut().for_each(|point| *point += Vec3::from(offset));
        words += &format!(", offset by {} {}", numbers::point(offset), part.unit.name());
    }
    account.positions = words;
    let unused: Vec<usize> = numbers.columns.positions().filter(|column| !lengths.used.contains(column)).collect();
    unused.iter().for_each(|&column| account.columns[column].meaning = None);
    account.notes.extend(super::columns::left_out(numbers.table, unused.into_iter()));
    if let Some(index) = points.iter().position(|point| !(point.amax() < 1e15 && point.sum().is_finite())) {
        return Err(numbers.table.error(numbers.rows[index], 0, "the position of this reading is too large"));
    }

    let gap = |point: &Vec3| (point.sup(&part.bounds.min).inf(&part.bounds.max) - point).norm() / part.size();
    let misses = points.iter().filter(|point| gap(point) > 0.01).count();
    let is_far = 2 * misses >= points.len() && points.iter().any(|point| gap(point) > FAR);
    if lengths.is_assumed && (is_far || (misses == points.len() && misses > 2)) {
        return Err(Error::new(format!(
            "the positions have no unit, and in {} {misses} of {} miss the part: name their unit, or place them with \
             an offset (--distance-unit UNIT, --offset X,Y,Z)",
            part.unit.name(),
            points.len()
        )));
    }
    Ok(points)
}

fn direction(vector: Vec3, complaint: &str) -> Result<Vec3> {
    vector.try_normalize(0.0).filter(|unit| unit.sum().is_finite()).ok_or_else(|| Error::new(complaint))
}

/// The points, and how they were found in words.
fn placed(lengths: &mut Lengths, options: &ReadOptions) -> Result<(Vec<Vec3>, String)> {
    let (columns, count) = (lengths.numbers.columns, lengths.numbers.rows.len());
    let axes = [0, 1, 2].map(|axis| columns.find(Role::Axis(axis)));
    let ends = |from: [f64; 3], to: [f64; 3]| {
        let [from, to] = if options.flip[0] { [to, from] } else { [from, to] };
        let along = direction(Vec3::from(to) - Vec3::from(from), "a line needs two different points")?;
        Ok((
            Vec3::from(from),
            Vec3::from(to),
            along,
            format!("from {} to {}", numbers::point(from), numbers::point(to)),
        ))
    };
    let mut along_axes = |origin: Vec3, directions: &[Vec3]| {
        let (mut points, mut flipped) = (vec![origin; count], String::new());
        for (axis, direction) in directions.iter().enumerate() {
            let Some(column) = axes[axis] else { continue };
            let step = if options.flip[axis] { -direction } else { *direction };
            points.iter_mut().zip(lengths.of(column)?).for_each(|(point, length)| *point += step * length);
            flipped.extend(options.flip[axis].then(|| format!(", {} flipped", AXES[axis])));
        }
        Result::Ok((points, flipped))
    };
    match options.placement {
        Placement::Coordinates => {
            let missing: Vec<&str> = (0..3).filter(|&axis| axes[axis].is_none()).map(|axis| AXES[axis]).collect();
            let cause = match missing.len() {
                0 => None,
                1 | 2 if options.offset.is_some() => None,
                _ if columns.find(Role::Distance).is_some() => {
                    Some("the file gives distances: place their line on the part (--line X,Y,Z X,Y,Z)".to_owned())
                }
                3 => Some(
                    "the file has no positions: place its readings on the part (--even, --grid or --at)".to_owned(),
                ),
                _ => Some(format!(
                    "the file has no {}: place it on a section, or give an offset (--section or --offset)",
                    listed(&missing)
                )),
            };
            cause.map_or(Ok(()), |cause| Err(Error::new(cause)))?;
            let (points, flipped) = along_axes(Vec3::zeros(), &[Vec3::x(), Vec3::y(), Vec3::z()])?;
            Ok((points, format!("the file's coordinates{flipped}")))
        }
        Placement::Section { origin, right, up } => {
            if axes[..2].contains(&None) {
                return Err(Error::new("placing readings on a section takes columns for x and y (--column NUMBER=x)"));
            }
            let complaint = "a section needs two directions at right angles";
            let directions = [direction(right.into(), complaint)?, direction(up.into(), complaint)?];
            if directions[0].dot(&directions[1]).abs() > 1e-3 {
                return Err(Error::new(complaint));
            }
            let (points, flipped) = along_axes(origin.into(), &directions)?;
            let [origin, right, up] = [origin, right, up].map(numbers::point);
            Ok((points, format!("on the section through {origin}, with x along {right} and y along {up}{flipped}")))
        }
        Placement::Line { from, to } => {
            let (from, _, along, words): (Vec3, Vec3, Vec3, String) = ends(from, to)?;
            // A lone X with no unit may be a composition.
            let only = columns
                .positions()
                .next()
                .filter(|&it| columns.positions().count() == 1 && columns.headers[it].length.is_some());
            let cause = "no column gives a distance along the line: name one, or space the readings evenly (--column NUMBER=distance, --even)";
            let column = columns.find(Role::Distance).or(only).ok_or_else(|| Error::new(cause))?;
            Ok((
                lengths.of(column)?.into_iter().map(|length| from + along * length).collect(),
                format!("{} as distances along the line {words}", lengths.numbers.table.name(column)),
            ))
        }
        Placement::Even { from, to } => {
            let (from, to, _, words) = ends(from, to)?;
            let points = (0..count).map(|index| from + (to - from) * index as f64 / (count - 1).max(1) as f64);
            Ok((points.collect(), format!("evenly spaced {words}")))
        }
        Placement::Grid { origin, across, down, columns } => {
            if columns == 0 || count % columns != 0 {
                return Err(Error::new(format!("{count} readings do not fill rows of {columns} (--grid)")));
            }
            let place = |index: usize| {
                Vec3::from(origin)
                    + Vec3::from(across) * (index % columns) as f64
                    + Vec3::from(down) * (index / columns) as f64
            };
            let [origin, across, down] = [origin, across, down].map(numbers::point);
            let words =
                format!("a grid from {origin}, in rows of {columns} at steps of {across}, with {down} between rows");
            Ok(((0..count).map(place).collect(), words))
        }
        Placement::Picked { ref points } if points.len() == count => {
            Ok((points.iter().map(|&point| point.into()).collect(), "picked by hand".to_owned()))
        }
        Placement::Picked { ref points } => Err(Error::new(format!(
            "each of the {count} readings needs a point, and {} are picked (--at X,Y,Z)",
            points.len()
        ))),
    }
}
