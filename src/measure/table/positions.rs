//! A table's columns of lengths, in the model's units, and a check that they put the readings near the part.

use super::cells::columns_left_out;
use super::decimals::Numbers;
use super::header::Role;
use super::limits::MAX_ROWS;
use super::number::Cell;
use super::sheet::Row;
use super::words::{length_name, length_named};
use crate::base::error::{Error, ErrorSetting, Result};
use crate::base::numbers;
use crate::field::Vec3;
use crate::measure::placement::{FilePositions, Footprint, PlacedRows, Shape, drawn_rows, stretch};
use crate::measure::question::{Answer, Choice, Effect, Question};
use crate::measure::{ImportReport, Placement, ReadOptions, SeriesPlace};
use crate::part::Part;

/// Positions that lie this many times the part's size away from it are in another unit.
const FAR: f64 = 3.0;
/// The likeliest first.
const UNITS: [&str; 7] = ["um", "mm", "nm", "m", "cm", "in", "mil"];

/// Reads columns of lengths in the model's units.
struct Lengths<'a> {
    numbers: &'a Numbers<'a>,
    /// Millimetres in the model's unit, and in the unit that the user gave.
    model: f64,
    given: Option<f64>,
    /// Whether any length was taken to be in the model's units for want of a unit.
    is_assumed: bool,
    used: Vec<usize>,
    /// The number of readings to place: the file's own, or those of its series.
    count: usize,
}

/// The positions that a file has of its own.
struct Survey {
    footprint: Footprint,
    columns: Vec<usize>,
    /// Whether they have no unit.
    is_assumed: bool,
}

impl<'a> Lengths<'a> {
    fn new(numbers: &'a Numbers<'a>, part: &Part, given: Option<f64>) -> Self {
        let model = part.unit.millimetres();
        Self { numbers, model, given, is_assumed: false, used: Vec::new(), count: numbers.rows.len() }
    }

    fn of(&mut self, column: usize) -> Result<Vec<f64>> {
        self.in_rows(column, self.numbers.rows).map(|(lengths, _)| lengths)
    }

    /// With the model's units in the unit of the last.
    fn in_rows(&mut self, column: usize, rows: &[&Row]) -> Result<(Vec<f64>, f64)> {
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
        let mut factor = 1.0;
        for row in rows {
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
            factor = unit.map_or(1.0, |unit| unit / self.model);
        }
        Ok((lengths, factor))
    }

    fn distance_column(&self) -> Option<usize> {
        let columns = self.numbers.columns;
        // A lone X with no unit may be a composition.
        let is_lone_length =
            |&column: &usize| columns.positions().count() == 1 && columns.headers[column].length.is_some();
        columns.find(Role::Distance).or(columns.positions().next().filter(is_lone_length))
    }

    /// The file's x, y and z, or else its distances. It is read apart, since a placement may have no use for it.
    fn survey(&self) -> Option<Survey> {
        let axes = [0, 1, 2].map(|axis| self.numbers.columns.find(Role::Axis(axis)));
        let has_axes = axes[0].is_some() && axes[1].is_some();
        let (shape, columns) = match self.distance_column().filter(|_| !has_axes) {
            Some(column) => (Shape::Distances, vec![column]),
            None if has_axes => (Shape::Points, axes.into_iter().flatten().collect()),
            None => return None,
        };
        let drawn = drawn_rows(self.numbers.rows.len());
        let rows: Vec<&Row> = drawn.iter().map(|&row| self.numbers.rows[row]).collect();
        let mut apart = Self { used: Vec::new(), is_assumed: false, ..*self };
        let mut points = vec![[0.0; 3]; rows.len()];
        let mut unit = [1.0; 3];
        for (axis, &column) in columns.iter().enumerate() {
            let lengths;
            (lengths, unit[axis]) = apart.in_rows(column, &rows).ok()?;
            points.iter_mut().zip(lengths).for_each(|(point, length)| point[axis] = length / unit[axis]);
        }
        let footprint = Footprint::of_rows(shape, &drawn, points, unit, columns.len() == 3);
        Some(Survey { footprint, columns, is_assumed: apart.is_assumed })
    }
}

impl FilePositions for Lengths<'_> {
    fn count(&self) -> usize {
        self.count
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
        self.distance_column().map(|column| Ok((self.numbers.table.name(column), self.of(column)?))).transpose()
    }

    fn footprint(&self) -> Option<Footprint> {
        self.survey().map(|survey| survey.footprint)
    }
}

/// The points, and why they cannot be right if they cannot.
pub(super) fn read(
    numbers: &Numbers,
    options: &ReadOptions,
    part: &Part,
    report: &mut ImportReport,
) -> Result<(Vec<Vec3>, Option<String>)> {
    let unit = |name: &String| {
        length_named(name)
            .ok_or_else(|| Error::new(format!("unknown unit `{name}`; the choices are nm, um, mm, cm, m, mil and in")))
    };
    let given = options.distance_unit.as_ref().map(unit).transpose()?;
    let mut lengths = Lengths::new(numbers, part, given);
    let series = series_of(numbers, options)?;
    lengths.count = series.map_or(lengths.count, |series| series.count);
    let survey = lengths.survey().filter(|_| series.is_none());
    report.footprint = survey.as_ref().map(|survey| survey.footprint.clone());
    let placed = options.placement.place(&mut lengths, options.flip, options.offset.is_some(), part);
    if options.placement == Placement::Coordinates && placed.is_err() {
        let on_distances = question_on_distances(Lengths::new(numbers, part, given), part);
        report.questions.extend(on_distances.or_else(|| question_on_size(survey.as_ref()?, part)));
    }
    let PlacedRows { mut points, mut words, pose, fit, warnings, doubt } = placed?;
    let is_used = |column: &usize| lengths.used.contains(column);
    // A pose is of the footprint, and a line may go by another column.
    let pose = pose.filter(|_| survey.as_ref().is_some_and(|survey| is_used(&survey.columns[0])));
    report.warnings.extend(warnings);
    report.warnings.extend(stretch::overrun(&options.placement, &points, part));
    if let Some(survey) = survey.as_ref().filter(|it| fit.is_none() && !it.columns.iter().all(is_used)) {
        question_stretch(survey, &points, &options.placement, part, report);
    }
    report
        .questions
        .extend(fit.as_ref().filter(|_| lengths.is_assumed).and_then(|it| question_on_scale(it.scale, part)));
    report.fit = fit;
    report.doubt = report.doubt.take().or(doubt.clone());
    report.pose = pose.map(|pose| pose.moved(options.offset.unwrap_or_default().into()));
    if let Some(SeriesPlace { index, count }) = series {
        points = vec![points[index]];
        words += &format!(", as reading {} of {count}", index + 1);
    }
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
    if pose.is_none() {
        report.places = drawn_rows(points.len()).into_iter().map(|row| points[row].into()).collect();
    }
    let unused: Vec<usize> = numbers.columns.positions().filter(|column| !lengths.used.contains(column)).collect();
    unused.iter().for_each(|&column| report.columns[column].meaning = None);
    report.notes.extend(columns_left_out(numbers.table, unused.into_iter()));
    if let Some(index) = points.iter().position(|point| !(point.amax() < 1e15 && point.sum().is_finite())) {
        return Err(numbers.table.error(numbers.rows[index], 0, "the position of this reading is too large"));
    }

    let misses = points.iter().filter(|point| gap(point, part) > 0.01).count();
    let is_far = 2 * misses >= points.len() && points.iter().any(|point| gap(point, part) > FAR);
    // Marks show the unit better than the part's bounds do.
    if lengths.is_assumed && report.fit.is_none() && (is_far || (misses == points.len() && misses > 2)) {
        let cause = format!(
            "the positions have no unit, and in {} {misses} of {} miss the part: name their unit, or place them with \
             an offset",
            part.unit.name(),
            points.len()
        );
        let Some(unit) = UNITS.into_iter().find(|unit| fits_in(unit, numbers, options, part)) else {
            report.questions.extend(survey.and_then(|survey| question_on_size(&survey, part)));
            let settings = [ErrorSetting::DistanceUnit, ErrorSetting::Offset];
            return Err(Error::new(cause).settled_by(&settings, "--distance-unit UNIT, --offset X,Y,Z"));
        };
        report.questions.push(question_on_unit(cause, unit));
    }
    Ok((points, doubt))
}

/// For a placement that does not go by all the positions that the file has.
fn question_stretch(survey: &Survey, points: &[Vec3], placement: &Placement, part: &Part, report: &mut ImportReport) {
    let stretch = |factor: f64| stretch::of(&survey.footprint, factor, points, part);
    let is_kept_in = |unit: &str| factor_of(unit, part).is_some_and(|factor| stretch(factor).is_none());
    let Some(found) = stretch(1.0).filter(|_| !(survey.is_assumed && UNITS.into_iter().any(is_kept_in))) else {
        return;
    };
    report.warnings.push(format!("Check the positions, since {}.", found.words));
    // Positions with no unit may be pixels or steps. Points that are picked may be on several pieces of the part, and
    // distances may follow a bend.
    if found.is_gross && !survey.is_assumed && matches!(placement, Placement::Even { .. } | Placement::Grid { .. }) {
        let answers = survey.columns.iter().map(|&column| Answer::column(column, "ignore")).collect();
        let choice = Choice { label: "The file's own positions are wrong: leave them out".to_owned(), answers };
        report
            .questions
            .push(Question { has_likely: false, ..Question::new(Effect::DoubtsAll, found.words, [choice]) });
    }
}

/// The model's units in one of these.
fn factor_of(unit: &str, part: &Part) -> Option<f64> {
    Some(length_named(unit)? / part.unit.millimetres())
}

/// Positions with no unit, whose marks would fit in another than the model's.
fn question_on_scale(scale: f64, part: &Part) -> Option<Question> {
    let fits = |unit: &&str| factor_of(unit, part).is_some_and(|it| it != 1.0 && (scale / it - 1.0).abs() < 0.1);
    let cause = format!("the positions have no unit, and in {} their marks do not fit", part.unit.name());
    // A slip of the hand can put a mark ten times too far, but not a thousand.
    let has_likely = !(0.01..100.0).contains(&scale);
    Some(Question { effect: Effect::DoubtsAll, has_likely, ..question_on_unit(cause, UNITS.into_iter().find(fits)?) })
}

/// Coordinates that spread over much more than the part will miss it, wherever the user is about to put them.
fn question_on_size(survey: &Survey, part: &Part) -> Option<Question> {
    let size = survey.footprint.size() / part.size();
    let fits = |unit: &&str| factor_of(unit, part).is_some_and(|factor| size * factor <= 1.0);
    let is_too_wide = survey.is_assumed && survey.footprint.shape == Shape::Points && size > FAR + 1.0;
    let cause = format!("the positions have no unit, and in {} they spread wider than the part", part.unit.name());
    Some(question_on_unit(cause, UNITS.into_iter().find(fits).filter(|_| is_too_wide)?))
}

fn series_of(numbers: &Numbers, options: &ReadOptions) -> Result<Option<SeriesPlace>> {
    match options.series.filter(|_| options.placement.is_by_order()) {
        Some(series) if numbers.rows.len() != 1 || series.index >= series.count || series.count > MAX_ROWS => {
            Err(Error::new("a file of a series holds one reading, and has a place within the series"))
        }
        series => Ok(series),
    }
}

/// How far a point is from the part's bounds, in sizes of the part.
fn gap(point: &Vec3, part: &Part) -> f64 {
    (point.sup(&part.bounds.min).inf(&part.bounds.max) - point).norm() / part.size()
}

/// Whether all the readings would be on the part, if their positions were in this unit.
fn fits_in(unit: &str, numbers: &Numbers, options: &ReadOptions, part: &Part) -> bool {
    let mut lengths = Lengths::new(numbers, part, length_named(unit));
    let offset = Vec3::from(options.offset.unwrap_or_default());
    let placed = options.placement.place(&mut lengths, options.flip, options.offset.is_some(), part);
    // In a unit that is small enough, any positions would huddle at the origin.
    let is_spread =
        |points: &[Vec3]| points.len() == 1 || points.iter().any(|it| (it - points[0]).norm() > 0.01 * part.size());
    placed.is_ok_and(|PlacedRows { points, .. }| {
        is_spread(&points) && points.iter().all(|point| gap(&(point + offset), part) <= 0.01)
    })
}

/// Distances that are much longer than the part will miss it, whichever line the user is about to give.
fn question_on_distances(mut lengths: Lengths, part: &Part) -> Option<Question> {
    let (_, distances) = lengths.distances().ok()??;
    let longest = distances.into_iter().map(f64::abs).fold(0.0, f64::max) / part.size();
    let fits = |unit: &&str| length_named(unit).is_some_and(|it| longest * it / lengths.model <= 1.0);
    let unit = UNITS.into_iter().find(fits).filter(|_| lengths.is_assumed && longest > FAR + 1.0)?;
    let cause = format!("the distances have no unit, and in {} they are longer than the part", part.unit.name());
    Some(question_on_unit(cause, unit))
}

fn question_on_unit(cause: String, likely: &str) -> Question {
    let units = [likely].into_iter().chain(UNITS.into_iter().take(3).filter(|&unit| unit != likely));
    let choice = |unit: &str| Choice::new(unit.replace("um", "µm"), Answer::DistanceUnit(unit.to_owned()));
    Question::new(Effect::Refuses, cause, units.map(choice))
}
