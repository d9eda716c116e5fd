//! A table's columns of lengths, in the model's units, and a check that they put the readings near the part.

use super::cells::columns_left_out;
use super::decimals::Numbers;
use super::header::{Role, length_name, length_named};
use super::number::Cell;
use crate::base::error::{Error, ErrorSetting, Result};
use crate::base::numbers;
use crate::field::Vec3;
use crate::measure::placement::FilePositions;
use crate::measure::{ImportReport, ReadOptions};
use crate::part::Part;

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
            return Err(table
                .error(&table.header, column, "this unit of length is not known: name one")
                .settled_by(&[ErrorSetting::DistanceUnit], "--distance-unit"));
        }
        self.used.push(column);
        // One coordinate's unit is that of the others too.
        let headers = self.numbers.columns.positions().map(|other| self.numbers.columns.headers[other]);
        let shared = headers
            .filter(|other| other.role != Role::Distance && header.role != Role::Distance)
            .find_map(|other| other.length);
        let mut lengths = Vec::new();
        for row in self.numbers.rows {
            let Cell::Number(number @ super::number::Number { scale: None, .. }) = self.numbers.cell(row, column)?
            else {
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

impl FilePositions for Lengths<'_> {
    fn count(&self) -> usize {
        self.numbers.rows.len()
    }

    fn has_axis(&self, axis: usize) -> bool {
        self.numbers.columns.find(Role::Axis(axis)).is_some()
    }

    fn has_distances(&self) -> bool {
        self.numbers.columns.find(Role::Distance).is_some()
    }

    fn along_axis(&mut self, axis: usize) -> Result<Option<Vec<f64>>> {
        self.numbers.columns.find(Role::Axis(axis)).map(|column| self.of(column)).transpose()
    }

    fn distances(&mut self) -> Result<Option<(String, Vec<f64>)>> {
        let columns = self.numbers.columns;
        // A lone X with no unit may be a composition.
        let is_lone_length =
            |&column: &usize| columns.positions().count() == 1 && columns.headers[column].length.is_some();
        let column = columns.find(Role::Distance).or(columns.positions().next().filter(is_lone_length));
        column.map(|column| Ok((self.numbers.table.name(column), self.of(column)?))).transpose()
    }
}

pub(super) fn read(
    numbers: &Numbers,
    options: &ReadOptions,
    part: &Part,
    report: &mut ImportReport,
) -> Result<Vec<Vec3>> {
    let unit = |name: &String| {
        length_named(name)
            .ok_or_else(|| Error::new(format!("unknown unit `{name}`; the choices are nm, um, mm, cm, m, mil and in")))
    };
    let given = options.distance_unit.as_ref().map(unit).transpose()?;
    let mut lengths = Lengths { numbers, model: part.unit.millimetres(), given, is_assumed: false, used: Vec::new() };
    let (mut points, mut words) = options.placement.place(&mut lengths, options.flip, options.offset.is_some())?;
    if let Some(unit) = given.filter(|_| !lengths.used.is_empty()) {
        words += &format!(", read in {}", length_name(unit));
        if lengths.used.iter().any(|&column| numbers.columns.headers[column].length.is_some_and(|own| own != unit)) {
            report.notes.push(format!(
                "Positions are read in {}, although their header gives another unit.",
                length_name(unit)
            ));
        }
    }
    if let Some(offset) = options.offset {
        points.iter_mut().for_each(|point| *point += Vec3::from(offset));
        words += &format!(", offset by {} {}", numbers::point(offset), part.unit.name());
    }
    report.positions = words;
    let unused: Vec<usize> = numbers.columns.positions().filter(|column| !lengths.used.contains(column)).collect();
    unused.iter().for_each(|&column| report.columns[column].meaning = None);
    report.notes.extend(columns_left_out(numbers.table, unused.into_iter()));
    if let Some(index) = points.iter().position(|point| !(point.amax() < 1e15 && point.sum().is_finite())) {
        return Err(numbers.table.error(numbers.rows[index], 0, "the position of this reading is too large"));
    }

    let gap = |point: &Vec3| (point.sup(&part.bounds.min).inf(&part.bounds.max) - point).norm() / part.size();
    let misses = points.iter().filter(|point| gap(point) > 0.01).count();
    let is_far = 2 * misses >= points.len() && points.iter().any(|point| gap(point) > FAR);
    if lengths.is_assumed && (is_far || (misses == points.len() && misses > 2)) {
        return Err(Error::new(format!(
            "the positions have no unit, and in {} {misses} of {} miss the part: name their unit, or place them with \
             an offset",
            part.unit.name(),
            points.len()
        ))
        .settled_by(&[ErrorSetting::DistanceUnit, ErrorSetting::Offset], "--distance-unit UNIT, --offset X,Y,Z"));
    }
    Ok(points)
}
