//! The fractions or elements of each row, in known units.

use super::columns::meaning;
use super::decimals::Numbers;
use super::header::{Header, Qualifiers, Role, words};
use super::number::{Cell, Number};
use super::sheet::Row;
use crate::base::error::{Error, ErrorSetting, Result};
use crate::base::numbers::{per_cent, significant};
use crate::measure::{ElementReading, ImportReport, Measurement, ReadOptions, Scale, StatedErrors, ValueBasis};
use crate::part::{Basis, Part};

/// Noise does not take a fraction farther than this outside 0…1: the scale must be wrong.
const MOST_NOISE: f64 = 0.1;
/// A material that is given as less than a limit no higher than this counts as absent.
const TRACE: f64 = 0.005;

impl Scale {
    fn whole(self) -> f64 {
        match self {
            Self::Fraction => 1.0,
            Self::Percent => 100.0,
            Self::Ppm => 1e6,
        }
    }
}

/// A column of values.
struct Source {
    column: usize,
    header: Header,
    /// For cells that have no unit of their own or of their row.
    scale: Option<Scale>,
    errors: Option<Errors>,
}

struct Errors {
    column: usize,
    scale: Option<Scale>,
    sigmas: f64,
    is_relative: bool,
}

pub(super) fn read(
    numbers: &Numbers,
    options: &ReadOptions,
    part: &Part,
    report: &mut ImportReport,
    mut add: impl FnMut(&Row, Measurement),
) -> Result<()> {
    let columns = numbers.columns;
    let source = |column: usize| {
        let header = columns.headers[column];
        let errors = errors_of(numbers, &header, options, &mut report.notes);
        Source { column, header, scale: options.scale.or(header.qualifiers.scale), errors }
    };
    let mut sources: Vec<Source> = columns.values().map(source).collect();
    for of_elements in [true, false] {
        let is_open =
            |source: &Source| matches!(source.header.role, Role::Element(_)) == of_elements && source.scale.is_none();
        let open: Vec<usize> = sources.iter().filter(|source| is_open(source)).map(|source| source.column).collect();
        let scale = inferred_scale(numbers, &open, of_elements)?;
        sources.iter_mut().filter(|source| is_open(source)).for_each(|source| source.scale = scale);
    }
    if options.scale.is_none() {
        check_per_cent(numbers, &sources)?;
    }
    for source in &sources {
        let (mut header, units) = (source.header, row_units(numbers, numbers.rows[0])?);
        header.qualifiers.scale = source.scale.or(units.scale);
        header.qualifiers.basis = header.qualifiers.basis.or(units.basis);
        report.columns[source.column].meaning = meaning(&header, part);
    }
    numbers.rows.iter().try_for_each(|row| measurement(numbers, row, &sources, options, part).map(|it| add(row, it)))
}

fn errors_of(numbers: &Numbers, of: &Header, options: &ReadOptions, notes: &mut Vec<String>) -> Option<Errors> {
    let column = numbers.columns.error_of(of.role)?;
    let stated = numbers.columns.headers[column].qualifiers;
    let mut note = |note: &str| notes.extend((!notes.iter().any(|own| own == note)).then(|| note.to_owned()));
    let is_bare_per_cent = stated.scale == Some(Scale::Percent) && stated.basis.is_none();
    let (sigmas, is_relative) = match options.errors {
        Some(StatedErrors::OneSigma) => (1.0, false),
        Some(StatedErrors::TwoSigma) => (2.0, false),
        Some(StatedErrors::ThreeSigma) => (3.0, false),
        Some(StatedErrors::Relative) => (1.0, true),
        None if is_bare_per_cent && stated.is_relative.is_none() => {
            note("Errors in % may be relative or absolute, so they are not used until that is settled (--errors).");
            return None;
        }
        None => {
            if stated.sigmas.is_none() {
                note("Errors are taken to be one standard deviation (--errors).");
            }
            (stated.sigmas.unwrap_or(1.0), stated.is_relative == Some(true))
        }
    };
    Some(Errors { column, scale: stated.scale, sigmas, is_relative })
}

/// What the row's cell under `Units` says.
fn row_units(numbers: &Numbers, row: &Row) -> Result<Qualifiers> {
    let Some(column) = numbers.columns.find(Role::Units) else { return Ok(Qualifiers::default()) };
    let cause = "this is no unit of concentration: leave the column out";
    Qualifiers::of(&words(row.cell(column))).ok_or_else(|| {
        numbers.table.error(row, column, cause).settled_by(&[ErrorSetting::Columns], "--column Units=ignore")
    })
}

/// The values of one row that have no unit of their own.
struct BareValues {
    count: usize,
    sum: f64,
    greatest: f64,
}

/// For each row that has any in these columns.
fn bare_values(numbers: &Numbers, columns: &[usize]) -> Result<Vec<BareValues>> {
    let mut rows = Vec::new();
    for row in numbers.rows.iter().filter(|_| !columns.is_empty()) {
        let mut values = BareValues { count: 0, sum: 0.0, greatest: f64::NEG_INFINITY };
        for &column in columns {
            if let Cell::Number(Number { value, scale: None, .. }) = numbers.cell(row, column)? {
                values = BareValues {
                    count: values.count + 1,
                    sum: values.sum + value,
                    greatest: values.greatest.max(value),
                };
            }
        }
        if values.count > 0 && row_units(numbers, row)?.scale.is_none() {
            rows.push(values);
        }
    }
    Ok(rows)
}

fn unsure_of_scale(cause: &str) -> Error {
    Error::new(format!("{cause}: say what the values are in"))
        .settled_by(&[ErrorSetting::Scale], "--scale percent, fraction or ppm")
}

fn inferred_scale(numbers: &Numbers, columns: &[usize], of_elements: bool) -> Result<Option<Scale>> {
    let rows = bare_values(numbers, columns)?;
    let mut sums: Vec<f64> = rows.iter().map(|row| row.sum).collect();
    sums.sort_by(f64::total_cmp);
    let Some(&greatest) = sums.last() else { return Ok(None) };
    let median = sums[sums.len() / 2];
    let scale = match greatest {
        _ if of_elements && median > 1000.0 => Scale::Ppm,
        _ if of_elements && greatest > 2.0 && median <= 200.0 => Scale::Percent,
        _ if of_elements && (0.8..=1.2).contains(&median) => Scale::Fraction,
        _ if of_elements => return Err(unsure_of_scale("the elements have no unit, and their totals do not show one")),
        _ if rows.iter().all(|row| row.greatest <= 1.0 + MOST_NOISE) => Scale::Fraction,
        _ => {
            let is_small = |row: &&BareValues| row.greatest <= 1.0 && row.greatest > 0.0;
            let small = rows.iter().filter(is_small).count();
            if greatest <= 2.0 || (small > 0 && (columns.len() > 1 || 2 * small >= rows.len())) {
                let is_large = |row: &Row, column: usize| matches!(numbers.cell(row, column), Ok(Cell::Number(it)) if it.value > 1.0);
                let mut cells = numbers.rows.iter().flat_map(|&row| columns.iter().map(move |&column| (row, column)));
                let error = unsure_of_scale("this is above 1, but other values look like fractions");
                let place = cells.find(|&(row, column)| is_large(row, column));
                return Err(match place {
                    Some((row, column)) => numbers.table.placed(error, row, column),
                    None => error,
                });
            }
            Scale::Percent
        }
    };
    Ok(Some(scale))
}

/// A spreadsheet may save the 0.4 behind its 40%, under a header that says per cent.
fn check_per_cent(numbers: &Numbers, sources: &[Source]) -> Result<()> {
    let columns: Vec<usize> =
        sources.iter().filter(|it| it.header.qualifiers.scale == Some(Scale::Percent)).map(|it| it.column).collect();
    let rows = bare_values(numbers, &columns)?;
    let is_whole = |row: &BareValues| row.count > 1 && (0.9..=1.1).contains(&row.sum);
    let is_small = rows.iter().all(|row| row.greatest <= 1.0) && rows.iter().any(|row| row.greatest > 0.0);
    if is_small && rows.iter().all(is_whole) {
        return Err(unsure_of_scale("the headers say per cent, but no value is above 1"));
    }
    Ok(())
}

fn measurement(
    numbers: &Numbers,
    row: &Row,
    sources: &[Source],
    options: &ReadOptions,
    part: &Part,
) -> Result<Measurement> {
    let unread = vec![None; part.void() + 1];
    let mut measurement = Measurement { fractions: unread.clone(), errors: unread, ..Measurement::default() };
    let units = row_units(numbers, row)?;
    for source in sources {
        let refuse = |cause: String| Err(numbers.table.error(row, source.column, cause));
        let cell = numbers.cell(row, source.column)?;
        let own = match cell {
            Cell::Number(Number { length: Some(_), .. }) => {
                return refuse("this is a length, not a fraction".to_owned());
            }
            Cell::Number(number) | Cell::Below(Some(number)) => Some(number),
            _ => None,
        };
        let stated = options.scale.or(source.header.qualifiers.scale).or(units.scale);
        let scale = own.and_then(|number| number.scale).or(stated).or(source.scale).unwrap_or_default();
        let amount = own.map_or(0.0, |number| number.value / scale.whole());
        let value = if matches!(cell, Cell::Number(_)) { amount } else { 0.0 };
        let mut error = own.and_then(|number| number.error).map(|error| error / scale.whole());
        if let Some(errors) = &source.errors
            && let Cell::Number(number) = numbers.cell(row, errors.column)?
        {
            let whole = number.scale.or(errors.scale).or(stated).or(source.scale).unwrap_or(scale).whole();
            error = Some(number.value * if errors.is_relative { value / 100.0 } else { 1.0 / whole } / errors.sigmas);
        }
        let error = error.map(f64::abs).filter(|&error| error > 0.0);
        let basis = source.header.qualifiers.basis;
        let basis =
            if source.header.qualifiers.is_concentration { units.basis.or(basis) } else { basis.or(units.basis) };

        match (source.header.role, cell) {
            (Role::Element(_), Cell::Blank) => measurement.has_gap = true,
            (Role::Element(element), _) => {
                let is_weighed = scale == Scale::Ppm || units.scale.is_some();
                if basis.is_none() && !is_weighed && own.is_some() {
                    return Err(Error::new(
                        "the file does not say whether its elements are in weight or atomic per cent",
                    )
                    .settled_by(&[ErrorSetting::Basis], "--basis weight or atomic"));
                }
                if !(-MOST_NOISE..=2.0).contains(&value) {
                    return refuse(format!("{} of {} is no concentration", per_cent(value), element.symbol()));
                }
                measurement.is_atomic |= basis == Some(ValueBasis::Atomic);
                measurement.elements.push(ElementReading {
                    element,
                    value: 100.0 * value,
                    error: error.map(|it| 100.0 * it),
                });
            }
            (Role::Component(component), Cell::Blank | Cell::Absent) => measurement.has_gap |= component != part.void(),
            (Role::Component(component), _) => {
                let name = part.component_name(component);
                if !(-MOST_NOISE..=1.0 + MOST_NOISE).contains(&value) {
                    let value = significant(100.0 * value, 6);
                    return refuse(format!("{name} is {value} %, but a fraction runs from 0 to 100 %"));
                }
                if amount > value + TRACE {
                    measurement.doubt = Some(format!("{name} is known only to be below {}.", per_cent(amount)));
                }
                measurement.fractions[component] = Some(value);
                measurement.errors[component] = error;
                if component != part.void() {
                    measurement.basis =
                        basis.map(|it| if it == ValueBasis::Volume { Basis::Volume } else { Basis::Weight });
                }
            }
            _ => {}
        }
    }
    Ok(measurement)
}
