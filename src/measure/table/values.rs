//! The fractions or elements of each row, in known units.

use super::columns::meaning;
use super::decimals::Numbers;
use super::header::{Header, Role};
use super::number::{Cell, Number};
use super::qualifiers::Qualifiers;
use super::scales::{self, MOST_NOISE, row_units};
use super::sheet::Row;
use super::unclear::Unclear;
use crate::base::error::Result;
use crate::base::numbers::{per_cent, significant};
use crate::base::oxide::Analyte;
use crate::measure::question::{Answer, Choice, Effect, Question};
use crate::measure::{
    ElementReading, ImportReport, Measurement, NotAvailable, ReadOptions, Scale, StatedErrors, ValueBasis,
};
use crate::part::{Basis, Part};

/// A material that is given as less than a limit no higher than this counts as absent.
const TRACE: f64 = 0.005;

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

/// What one cell gives. Its numbers are shares of the whole.
struct Amount {
    cell: Cell,
    /// 0 for what was not detected.
    value: f64,
    /// The number in the cell, which may be a limit.
    written: f64,
    error: Option<f64>,
    basis: Option<ValueBasis>,
    /// Whether its unit is one that is only used by weight.
    is_weighed: bool,
}

struct Reader<'a> {
    numbers: &'a Numbers<'a>,
    options: &'a ReadOptions,
    part: &'a Part,
    lacks_basis: bool,
    /// Once a cell has said `n/a` for an element of the model.
    on_not_available: Option<Question>,
}

pub(super) fn read(
    numbers: &Numbers,
    options: &ReadOptions,
    part: &Part,
    report: &mut ImportReport,
    mut add: impl FnMut(&Row, Measurement),
) -> Result<()> {
    let scales = scales::of(numbers, options, part, report)?;
    let source = |column: usize| {
        let header = numbers.columns.headers[column];
        Source {
            column,
            header,
            scale: scales[column],
            errors: errors_of(numbers, &header, options, &mut report.notes),
        }
    };
    let sources: Vec<Source> = numbers.columns.values().map(source).collect();
    let units = row_units(numbers, numbers.rows[0])?;
    for source in &sources {
        let mut header = source.header;
        header.qualifiers.scale = source.scale.or(units.scale);
        header.qualifiers.basis = header.qualifiers.basis.or(units.basis);
        report.columns[source.column].meaning = meaning(&header, part);
    }
    let usual = sources.iter().find_map(|source| source.scale).or(units.scale).unwrap_or(Scale::Percent);
    let mut unclear: Vec<(Unclear, bool)> =
        Unclear::all(numbers, usual, part).into_iter().map(|it| (it, false)).collect();
    let mut reader = Reader { numbers, options, part, lacks_basis: false, on_not_available: None };
    let outcome = numbers.rows.iter().try_for_each(|row| {
        let mut measurement = reader.measurement(row, &sources)?;
        let sum = measurement.fractions.iter().flatten().sum();
        for (column, matters) in unclear.iter_mut().filter(|(column, _)| column.bears_on(row, sum)) {
            *matters = true;
            measurement.doubt.get_or_insert_with(|| column.question.doubt());
        }
        add(row, measurement);
        Ok(())
    });
    if reader.lacks_basis {
        let text = "the file does not say whether its elements are in weight or atomic per cent";
        let choices = [ValueBasis::Weight, ValueBasis::Atomic].map(Choice::basis);
        report.questions.push(Question::new(Effect::Refuses, text, choices));
    }
    report.questions.extend(reader.on_not_available);
    report.questions.extend(unclear.into_iter().filter(|(_, matters)| *matters).map(|(column, _)| column.question));
    outcome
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
            let sigmas = stated.sigmas.or_else(|| sigmas_in_column(numbers));
            if sigmas.is_none() {
                note("Errors are taken to be one standard deviation (--errors).");
            }
            (sigmas.unwrap_or(1.0), stated.is_relative == Some(true))
        }
    };
    Some(Errors { column, scale: stated.scale, sigmas, is_relative })
}

/// A handheld analyser's `Sigma Value` says how many standard deviations its errors are. The least gives the widest.
fn sigmas_in_column(numbers: &Numbers) -> Option<f64> {
    let column = numbers.table.header.texts().position(|text| text.eq_ignore_ascii_case("sigma value"))?;
    let sigmas = |row: &&Row| row.cell(column).parse::<f64>().ok().filter(|it| [1.0, 2.0, 3.0].contains(it));
    numbers.rows.iter().map(sigmas).try_fold(f64::INFINITY, |least, sigmas| Some(least.min(sigmas?)))
}

impl Reader<'_> {
    fn measurement(&mut self, row: &Row, sources: &[Source]) -> Result<Measurement> {
        let unread = vec![None; self.part.void() + 1];
        let mut measurement = Measurement { fractions: unread.clone(), errors: unread, ..Measurement::default() };
        let units = row_units(self.numbers, row)?;
        // Of formula units, and of the atoms in those.
        let mut moles = 0.0;
        let mut atoms = 0.0;
        for source in sources {
            let mut amount = self.amount(row, source, units)?;
            let added = match source.header.role {
                Role::Element(analyte) => {
                    moles += amount.value;
                    if source.header.is_half_formula && amount.basis == Some(ValueBasis::Atomic) {
                        amount.value /= 2.0;
                        amount.error = amount.error.map(|error| error / 2.0);
                    }
                    atoms += amount.value * f64::from(analyte.atoms + analyte.oxygens);
                    self.add_element(analyte, &amount, source.column, &mut measurement)
                }
                Role::Component(component) => self.add_component(component, &amount, &mut measurement),
                _ => Ok(()),
            };
            added.map_err(|cause| self.numbers.table.error(row, source.column, cause))?;
        }
        // Mole per cent of oxides becomes atomic per cent, with their oxygen among the atoms.
        if measurement.is_atomic && atoms > moles && moles > 0.0 {
            for reading in &mut measurement.elements {
                reading.value *= moles / atoms;
                reading.error = reading.error.map(|error| error * moles / atoms);
            }
        }
        Ok(measurement)
    }

    fn amount(&self, row: &Row, source: &Source, units: Qualifiers) -> Result<Amount> {
        let cell = self.numbers.cell(row, source.column)?;
        let own = match cell {
            Cell::Number(Number { length: Some(_), .. }) => {
                return Err(self.numbers.table.error(row, source.column, "this is a length, not a fraction"));
            }
            Cell::Number(number) | Cell::Below(Some(number)) | Cell::Above(number) => Some(number),
            _ => None,
        };
        let stated = self.options.scale.or(source.header.qualifiers.scale).or(units.scale);
        let scale = own.and_then(|number| number.scale).or(stated).or(source.scale).unwrap_or_default();
        let written = own.map_or(0.0, |number| number.value / scale.whole());
        let value = if matches!(cell, Cell::Number(_) | Cell::Above(_)) { written } else { 0.0 };
        let mut error = own.and_then(|number| number.error).map(|error| error / scale.whole());
        if let Some(errors) = &source.errors
            && let Cell::Number(number) = self.numbers.cell(row, errors.column)?
        {
            let whole = number.scale.or(errors.scale).or(stated).or(source.scale).unwrap_or(scale).whole();
            error = Some(number.value * if errors.is_relative { value / 100.0 } else { 1.0 / whole } / errors.sigmas);
        }
        let Header { qualifiers, is_basis_assumed, .. } = source.header;
        let basis = match qualifiers.is_concentration || is_basis_assumed {
            true => units.basis.or(qualifiers.basis),
            false => qualifiers.basis.or(units.basis),
        };
        let is_weighed = scale == Scale::Ppm || units.scale.is_some();
        Ok(Amount { cell, value, written, error: error.map(f64::abs).filter(|&error| error > 0.0), basis, is_weighed })
    }

    fn add_element(
        &mut self,
        analyte: Analyte,
        amount: &Amount,
        column: usize,
        measurement: &mut Measurement,
    ) -> std::result::Result<(), String> {
        let element = analyte.element;
        match (amount.cell, self.options.not_available) {
            (Cell::Blank, _) | (Cell::Absent, Some(NotAvailable::Unmeasured)) => {
                measurement.has_gap = true;
                return Ok(());
            }
            (Cell::Above(_), _) => {
                measurement.has_gap = true;
                measurement.doubt = Some(format!("{analyte} is known only to be above {}.", per_cent(amount.written)));
                return Ok(());
            }
            // For any other element, both answers come to the same.
            (Cell::Absent, None) if self.numbers.columns.listed.contains(&element) => {
                let question =
                    self.on_not_available.get_or_insert_with(|| on_not_available(&self.numbers.table.name(column)));
                measurement.doubt.get_or_insert_with(|| question.doubt());
            }
            (Cell::Number(_) | Cell::Below(Some(_)), _) => {
                self.lacks_basis |= amount.basis.is_none() && !amount.is_weighed
            }
            _ => {}
        }
        if !(-MOST_NOISE..=2.0).contains(&amount.value) {
            return Err(format!("{} of {analyte} is no concentration", per_cent(amount.value)));
        }
        let is_atomic = amount.basis == Some(ValueBasis::Atomic);
        measurement.is_atomic |= is_atomic;
        let factor = 100.0 * if is_atomic { analyte.atoms.into() } else { analyte.share() };
        let value = factor * amount.value;
        let error = amount.error.map(|error| factor * error);
        match measurement.elements.iter_mut().find(|reading| reading.element == element) {
            Some(reading) => {
                reading.value += value;
                reading.error = reading.error.into_iter().chain(error).reduce(libm::hypot);
            }
            None => measurement.elements.push(ElementReading { element, value, error }),
        }
        Ok(())
    }

    fn add_component(
        &self,
        component: usize,
        amount: &Amount,
        measurement: &mut Measurement,
    ) -> std::result::Result<(), String> {
        let is_void = component == self.part.void();
        let is_zero = self.options.not_available == Some(NotAvailable::Zero) && !is_void;
        if amount.cell == Cell::Blank || (amount.cell == Cell::Absent && !is_zero) {
            measurement.has_gap |= !is_void;
            return Ok(());
        }
        let name = self.part.component_name(component);
        if !(-MOST_NOISE..=1.0 + MOST_NOISE).contains(&amount.value) {
            let value = significant(100.0 * amount.value, 6);
            return Err(format!("{name} is {value} %, but a fraction runs from 0 to 100 %"));
        }
        if matches!(amount.cell, Cell::Above(_)) && amount.value < 1.0 - TRACE {
            measurement.doubt = Some(format!("{name} is known only to be above {}.", per_cent(amount.written)));
        } else if amount.written > amount.value + TRACE {
            measurement.doubt = Some(format!("{name} is known only to be below {}.", per_cent(amount.written)));
        }
        measurement.fractions[component] = Some(amount.value);
        measurement.errors[component] = amount.error;
        if !is_void {
            measurement.basis =
                amount.basis.map(|it| if it == ValueBasis::Volume { Basis::Volume } else { Basis::Weight });
        }
        Ok(())
    }
}

fn on_not_available(column: &str) -> Question {
    let choices = [
        Choice::new("None was found", Answer::NotAvailable(NotAvailable::Zero)),
        Choice::new("It was not measured", Answer::NotAvailable(NotAvailable::Unmeasured)),
    ];
    Question::new(Effect::DoubtsSome, format!("n/a, as under {column}, may mean zero or not measured"), choices)
}
