//! Whether values with no unit are fractions, per cent, parts per million or counts.

use super::decimals::Numbers;
use super::header::Role;
use super::number::{Cell, Number};
use super::qualifiers::Qualifiers;
use super::sheet::Row;
use super::words::words;
use crate::base::error::{ErrorSetting, Result};
use crate::base::numbers::listed;
use crate::measure::question::{Answer, Choice, Effect, Question};
use crate::measure::{ImportReport, ReadOptions, Scale};
use crate::part::Part;

/// Noise does not take a fraction farther than this outside 0…1: the scale must be wrong.
pub(super) const MOST_NOISE: f64 = 0.1;
/// A part that is meant to be solid seldom has a greater fraction of void than this.
const MOST_LIKELY_VOID: f64 = 0.1;

impl Scale {
    pub(in crate::measure) fn whole(self) -> f64 {
        match self {
            Self::Fraction => 1.0,
            Self::Percent => 100.0,
            Self::Ppm => 1e6,
        }
    }
}

/// For each column, the scale of its cells that have no unit of their own or of their row.
pub(super) fn of(
    numbers: &Numbers,
    options: &ReadOptions,
    part: &Part,
    report: &mut ImportReport,
) -> Result<Vec<Option<Scale>>> {
    let headers = &numbers.columns.headers;
    let mut scales: Vec<Option<Scale>> = headers.iter().map(|it| options.scale.or(it.qualifiers.scale)).collect();
    let open = numbers.columns.values().filter(|&column| scales[column].is_none());
    let (mut elements, materials): (Vec<usize>, Vec<usize>) = open.partition(|&it| headers[it].measured().is_some());
    for column in traces_in_ppm(numbers, &elements, report)? {
        scales[column] = Some(Scale::Ppm);
        elements.retain(|&other| other != column);
    }
    let of_elements = of_elements(numbers, &elements, part, &mut report.questions)?;
    elements.iter().for_each(|&column| scales[column] = of_elements);
    let of_materials = match question_on_porosity(numbers, &materials, part)? {
        Some(question) => {
            report.questions.push(question);
            Some(Scale::Percent)
        }
        None => of_materials(numbers, &materials, &mut report.questions)?,
    };
    materials.iter().for_each(|&column| scales[column] = of_materials);
    if options.scale.is_none() {
        report.questions.extend(question_on_per_cent(numbers)?);
    }
    Ok(scales)
}

/// What the row's cell under `Units` says.
pub(super) fn row_units(numbers: &Numbers, row: &Row) -> Result<Qualifiers> {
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
                values.count += 1;
                values.sum += value;
                values.greatest = values.greatest.max(value);
            }
        }
        if values.count > 0 && row_units(numbers, row)?.scale.is_none() {
            rows.push(values);
        }
    }
    Ok(rows)
}

fn median_sum(rows: &[BareValues]) -> Option<f64> {
    let mut sums: Vec<f64> = rows.iter().map(|row| row.sum).collect();
    sums.sort_by(f64::total_cmp);
    sums.get(sums.len() / 2).copied()
}

fn question(cause: &str, likely: Scale) -> Question {
    let others = [Scale::Percent, Scale::Fraction, Scale::Ppm].into_iter().filter(|&scale| scale != likely);
    let text = format!("{cause}: say what the values are in");
    Question::new(Effect::Refuses, text, [likely].into_iter().chain(others).map(Choice::scale))
}

/// The columns that are too large for per cent, where the others add up to 100.
fn traces_in_ppm(numbers: &Numbers, columns: &[usize], report: &mut ImportReport) -> Result<Vec<usize>> {
    let most = 100.0 * (1.0 + MOST_NOISE);
    let mut large = Vec::new();
    let mut is_plain = true;
    for &column in columns {
        let values = bare_values(numbers, &[column])?;
        let count = values.iter().filter(|it| it.sum > most).count();
        // One large value among many is a slip of the pen, and is refused where it stands.
        if count > 0 && 4 * count >= values.iter().filter(|it| it.sum > 0.0).count() {
            large.push(column);
            is_plain &= count > 1 && values.iter().all(|it| it.sum > most || it.sum == 0.0);
        }
    }
    let others: Vec<usize> = columns.iter().copied().filter(|column| !large.contains(column)).collect();
    if large.is_empty() || !median_sum(&bare_values(numbers, &others)?).is_some_and(|sum| (90.0..=most).contains(&sum))
    {
        return Ok(Vec::new());
    }
    // Counts have no decimals, and the small ones may add up to 100 by chance.
    let has_decimals = |row: &&Row| others.iter().any(|&column| row.cell(column).contains(['.', ',']));
    let names: Vec<String> = large.iter().map(|&column| numbers.table.name(column)).collect();
    let names = listed(&Vec::from_iter(names.iter().map(String::as_str)));
    if !numbers.rows.iter().any(has_decimals) {
        return Ok(Vec::new());
    } else if is_plain {
        report.notes.push(format!("Values under {names} are too large for per cent, and are read as ppm (--column)."));
    } else {
        let analyte =
            |column: usize| numbers.columns.headers[column].analyte.map(|it| it.to_string()).unwrap_or_default();
        let choice = |label: &str, meaning: &dyn Fn(usize) -> String| Choice {
            label: label.to_owned(),
            answers: large.iter().map(|&column| Answer::column(column, &meaning(column))).collect(),
        };
        let choices = [
            choice("Parts per million", &|column| format!("{} ppm", analyte(column))),
            choice("Nothing that is in the part", &|_| "ignore".to_owned()),
        ];
        let text = format!("some values under {names} are too large for the per cent beside them: say what they are");
        report.questions.push(Question::new(Effect::Refuses, text, choices));
    }
    Ok(large)
}

fn of_elements(
    numbers: &Numbers,
    columns: &[usize],
    part: &Part,
    questions: &mut Vec<Question>,
) -> Result<Option<Scale>> {
    let rows = bare_values(numbers, columns)?;
    let Some(median) = median_sum(&rows) else { return Ok(None) };
    let greatest = rows.iter().map(|row| row.sum).fold(f64::NEG_INFINITY, f64::max);
    let is_integer = |row: &Row, column: usize| !matches!(numbers.cell(row, column), Ok(Cell::Number(it)) if it.value.fract() != 0.0);
    let are_integers = || numbers.rows.iter().all(|row| columns.iter().all(|&column| is_integer(row, column)));
    let may_be_counts =
        median > 200.0 && !could_be_ppm(numbers, columns, median, part) && (median > 1000.0 || are_integers());
    if may_be_counts || numbers.table.has_intensities {
        let text = "the values look like X-ray intensities (counts), which are no concentrations: export quantified \
            results, or say what the values are in";
        let choices = [Scale::Ppm, Scale::Percent].map(Choice::scale);
        questions.push(Question { has_likely: false, ..Question::new(Effect::Refuses, text, choices) });
        return Ok(Some(Scale::Ppm));
    }
    let is_beside_per_cent =
        numbers.columns.headers.iter().any(|it| it.measured().is_some() && it.qualifiers.scale == Some(Scale::Percent));
    Ok(Some(match () {
        () if median > 1000.0 => Scale::Ppm,
        () if (greatest > 2.0 || is_beside_per_cent) && median <= 200.0 => Scale::Percent,
        () if (0.8..=1.2).contains(&median) => Scale::Fraction,
        () => {
            let likely = if median > 200.0 { Scale::Ppm } else { Scale::Percent };
            questions.push(question("the elements have no unit, and their totals do not show one", likely));
            likely
        }
    }))
}

/// Whether some mixture of the model's materials has about this much of these elements, in parts per million.
fn could_be_ppm(numbers: &Numbers, columns: &[usize], sum: f64, part: &Part) -> bool {
    let analytes = || columns.iter().filter_map(|&column| numbers.columns.headers[column].measured());
    let known = part.materials.iter().filter(|material| !material.elements.is_empty());
    let totals: Vec<f64> = known
        .map(|material| {
            analytes().filter_map(|it| Some(material.elements.get(it.element.symbol())? / it.share())).sum()
        })
        .collect();
    let least = totals.iter().copied().reduce(f64::min).unwrap_or(0.0);
    let most = totals.iter().copied().reduce(f64::max).unwrap_or(0.0);
    // An X-ray line in the header, as in `Fe K`, is the mark of a spectrum, and those are not given in ppm.
    let has_lines = columns.iter().any(|&column| numbers.columns.headers[column].qualifiers.has_line);
    (0.5 * if has_lines { most.max(50.0) } else { least }..=130.0).contains(&(sum / 1e4))
}

/// A laboratory writes 0.4 for 0.4 % of porosity. No other column shows its scale, since it adds up to nothing with them.
fn question_on_porosity(numbers: &Numbers, columns: &[usize], part: &Part) -> Result<Option<Question>> {
    let &[column] = columns else { return Ok(None) };
    let is_porosity = numbers.columns.headers[column].role == Role::Component(part.void())
        && !numbers.table.header.cell(column).eq_ignore_ascii_case(part.component_name(part.void()));
    if !is_porosity || part.names_void() {
        return Ok(None);
    }
    let greatest = bare_values(numbers, columns)?.iter().map(|row| row.greatest).fold(0.0, f64::max);
    let cause = format!("{} has no unit, and may be in per cent or a fraction", numbers.table.name(column));
    let meaning = |label: &str, meaning: &str| Choice::new(label, Answer::column(column, meaning));
    let choices = [meaning("Per cent", "void %"), meaning("A fraction, from 0 to 1", "void fraction")];
    Ok((greatest > MOST_LIKELY_VOID && greatest <= 1.0 + MOST_NOISE)
        .then(|| Question::new(Effect::Refuses, cause, choices)))
}

fn of_materials(numbers: &Numbers, columns: &[usize], questions: &mut Vec<Question>) -> Result<Option<Scale>> {
    let rows = bare_values(numbers, columns)?;
    if rows.iter().all(|row| row.greatest <= 1.0 + MOST_NOISE) {
        return Ok((!rows.is_empty()).then_some(Scale::Fraction));
    }
    let small = rows.iter().filter(|row| row.greatest <= 1.0 && row.greatest > 0.0).count();
    if rows.iter().all(|row| row.sum <= 2.0) || (small > 0 && (columns.len() > 1 || 2 * small >= rows.len())) {
        let is_large =
            |row: &Row, column: usize| matches!(numbers.cell(row, column), Ok(Cell::Number(it)) if it.value > 1.0);
        let large = numbers.rows.iter().find(|row| columns.iter().any(|&column| is_large(row, column)));
        let unit = if numbers.table.turned.is_some() { "column" } else { "line" };
        let cause =
            format!("{unit} {} has a value above 1, but others look like fractions", large.map_or(0, |row| row.line));
        // Either answer would make nonsense of some rows.
        questions.push(Question { has_likely: false, ..question(&cause, Scale::Percent) });
    }
    Ok(Some(Scale::Percent))
}

/// A spreadsheet may save the 0.4 behind its 40%, under a header that says per cent.
fn question_on_per_cent(numbers: &Numbers) -> Result<Option<Question>> {
    let is_per_cent = |&column: &usize| numbers.columns.headers[column].qualifiers.scale == Some(Scale::Percent);
    let columns: Vec<usize> = numbers.columns.values().filter(is_per_cent).collect();
    let rows = bare_values(numbers, &columns)?;
    let is_whole = |row: &BareValues| row.count > 1 && (0.9..=1.1).contains(&row.sum);
    let is_small = rows.iter().all(|row| row.greatest <= 1.0) && rows.iter().any(|row| row.greatest > 0.0);
    let is_hidden = is_small && (numbers.table.hides_per_cent || rows.iter().all(is_whole));
    Ok(is_hidden.then(|| question("the headers say per cent, but no value is above 1", Scale::Fraction)))
}
