//! Finds the table in a file, among titles, and turns it so that each row is a reading.

use std::collections::HashMap;

use super::cells::{Table, check_width, columns_left_out, rows_left_out};
use super::header::{Header, Qualifiers, Role, Vocabulary, is_in, length_named, words};
use super::limits::{MAX_COLUMNS, too_large};
use super::number::is_value;
use super::sheet::{self, Budget, Row, Separator};
use super::workbook;
use crate::base::choices::unknown;
use crate::base::error::{Error, ErrorKind, ErrorSetting, Result};
use crate::base::numbers::listed;
use crate::base::{archive, text};
use crate::measure::{ImportReport, ReadOptions};

/// The header is looked for among this many rows.
const SEARCHED_ROWS: usize = 200;
/// And no further than this many cells of text.
const SEARCHED_TEXTS: usize = 4000;
const NAME_WORDS: &str = "element elements elt el elem symbol analyte material component";

/// Later kinds are chosen over earlier ones.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    /// No header names a material or an element, so the user must.
    Unknown,
    Known,
}

#[derive(Clone, Copy)]
enum Shape {
    Headless,
    Plain(usize),
    /// A reading in each column.
    Turned,
    /// A row for each element of each reading, with the header's row and the column of names.
    Long(usize, usize),
}

#[derive(Clone, Copy)]
struct Guess {
    shape: Shape,
    /// The kind, the number of headers that are understood, and the number of values under them.
    score: (Kind, usize, usize),
}

pub(super) fn find(
    bytes: &[u8],
    options: &ReadOptions,
    vocabulary: &Vocabulary,
    report: &mut ImportReport,
) -> Result<Table> {
    if bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        return Err(Error::of_kind(
            ErrorKind::Unsupported,
            "this workbook is in the old xls format, or has a password: save it as xlsx or CSV",
        ));
    }
    let (rows, separator) = if archive::is_zip(bytes) {
        (chosen_sheet(workbook::sheets(bytes)?, options, vocabulary, report)?, None)
    } else {
        let text = text::decode(bytes)?;
        // Before any splitting, because one line could hold them all.
        for mark in ['\t', ';', ',', '|'] {
            Budget::default().spend(0, text.bytes().filter(|&byte| char::from(byte) == mark).count())?;
        }
        let score = |&separator: &Separator| {
            let rows = sheet::split(&text, separator, SEARCHED_ROWS).unwrap_or_default();
            guess(&rows, vocabulary, !matches!(separator, Separator::Mark(_))).score
        };
        // Spaces split headers such as `In stats.` into words that seem to fit, so they come last.
        let mut best = (Separator::Spaces, (Kind::Unknown, 0, 0));
        for separator in Separator::ALL {
            let is_settled = matches!(best.1, (Kind::Known, 2.., 1..)) && !matches!(separator, Separator::Mark(_));
            if is_settled {
                break;
            }
            let score = score(&separator);
            if score > best.1 || separator == Separator::ALL[0] {
                best = (separator, score);
            }
        }
        let separator = Separator::declared(&text).unwrap_or(best.0);
        let rows = sheet::split(&text, separator, usize::MAX)?;
        sheet::check_quotes(&rows, separator)?;
        (rows, Some(separator))
    };
    if rows.is_empty() {
        return Err(Error::new("the file is empty"));
    }
    let is_spaced = matches!(separator, Some(Separator::Gaps | Separator::Spaces));
    let table = match guess(&rows, vocabulary, is_spaced).shape {
        Shape::Headless => {
            let width = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
            Table { header: Row::new(0, vec![""; width]), rows, ..Table::default() }
        }
        Shape::Plain(header) => with_header(rows, header),
        Shape::Turned => turned(rows)?,
        Shape::Long(header, names) => {
            widened(Table { separator, ..with_header(rows, header) }, names, vocabulary, &mut report.notes)?
        }
    };
    if table.turned.is_none() {
        check_titles(&table.titles, vocabulary)?;
    }
    if table.header.cells.len() > MAX_COLUMNS {
        return Err(too_large(&format!("{MAX_COLUMNS} columns")));
    }
    Ok(Table { separator, ..table })
}

/// The header that names the most is chosen, so a table with fewer columns above it would pass for titles.
fn check_titles(titles: &[Row], vocabulary: &Vocabulary) -> Result<()> {
    for (index, title) in titles.iter().enumerate() {
        let headers: Vec<Header> = title.texts().take(MAX_COLUMNS).map(|text| vocabulary.read(text)).collect();
        let has = |row: &Row, is_kind: fn(&Header) -> bool| {
            headers.iter().zip(row.texts()).any(|(header, text)| is_kind(header) && is_value(text))
        };
        if titles[index + 1..].iter().take(2).any(|row| has(row, Header::is_position) && has(row, Header::is_value)) {
            let cause = "this table of readings has another below it: give each table a file of its own";
            return Err(Error::new(cause).at_cell(title.line, 1, &title.excerpt()));
        }
    }
    Ok(())
}

fn chosen_sheet(
    mut sheets: Vec<(String, Vec<Row>)>,
    options: &ReadOptions,
    vocabulary: &Vocabulary,
    report: &mut ImportReport,
) -> Result<Vec<Row>> {
    report.sheets = sheets.iter().map(|(name, _)| name.clone()).collect();
    let names = || report.sheets.iter().map(String::as_str);
    let with_readings: Vec<usize> =
        (0..sheets.len()).filter(|&sheet| guess(&sheets[sheet].1, vocabulary, false).score.0 == Kind::Known).collect();
    let chosen = match (&options.sheet, &with_readings[..]) {
        (Some(name), _) => {
            names().position(|known| known == name).ok_or_else(|| Error::new(unknown("sheet", name, names())))?
        }
        (None, []) => {
            sheets.iter().position(|(_, rows)| !rows.is_empty()).ok_or_else(|| Error::new("the workbook is empty"))?
        }
        (None, &[only]) => only,
        (None, several) => {
            let several: Vec<&str> = several.iter().map(|&sheet| sheets[sheet].0.as_str()).collect();
            return Err(Error::new(format!("the sheets {} all hold readings: choose one", listed(&several)))
                .settled_by(&[ErrorSetting::Sheet], "--sheet NAME"));
        }
    };
    let (name, rows) = sheets.remove(chosen);
    let others: Vec<&str> = sheets.iter().filter(|(_, rows)| !rows.is_empty()).map(|(name, _)| name.as_str()).collect();
    if !others.is_empty() {
        report.notes.push(format!("Sheet {name} is read, and not {}.", listed(&others)));
    }
    Ok(rows)
}

/// Where spaces separate cells, any sentence splits, so a header must be as wide as its first row.
fn guess(rows: &[Row], vocabulary: &Vocabulary, is_spaced: bool) -> Guess {
    let mut texts = 0;
    let is_searched = |row: &&Row| {
        let is_within = texts < SEARCHED_TEXTS;
        texts += row.filled().take(MAX_COLUMNS).filter(|text| !is_value(text)).count();
        is_within
    };
    let rows = &rows[..rows.iter().take(SEARCHED_ROWS).take_while(is_searched).count()];
    let value_count = |row: &Row| row.filled().take(MAX_COLUMNS).filter(|text| is_value(text)).count();
    let understood = |texts: &mut dyn Iterator<Item = &str>| {
        let headers = texts.take(MAX_COLUMNS).filter(|text| !is_value(text)).map(|text| vocabulary.read(text));
        let (values, positions) =
            headers.fold((0, 0), |(a, b), it| (a + usize::from(it.is_value()), b + usize::from(it.is_position())));
        (if values > 0 { Kind::Known } else { Kind::Unknown }, values + positions)
    };
    let mut best = Guess { shape: Shape::Headless, score: (Kind::Unknown, 0, rows.first().map_or(0, value_count)) };
    for (index, row) in rows.iter().enumerate() {
        let below = rows[index + 1..].iter().take(4).rev().max_by_key(|row| value_count(row));
        if is_spaced && below.is_none_or(|below| below.cells.len() != row.cells.len()) {
            continue;
        }
        let (kind, count) = understood(&mut row.filled());
        let values = below.map_or(0, value_count);
        let is_name = |&column: &usize| {
            let names_one = |row: &Row| vocabulary.read(row.cell(column)).is_value();
            is_in(NAME_WORDS, row.cell(column)) && rows.get(index + 1).is_some_and(names_one)
        };
        let has_amounts = || row.filled().take(MAX_COLUMNS).any(is_amount);
        if let Some(names) = (0..row.cells.len()).find(is_name).filter(|_| has_amounts() && values > 0) {
            return Guess { shape: Shape::Long(index, names), score: (Kind::Known, count + 2, values) };
        }
        // Among rows that name nothing, the header is the one that is as wide as the values.
        let score = (kind, count, values.min(row.filled().count()));
        let is_better =
            if kind == Kind::Known { (kind, count) > (best.score.0, best.score.1) } else { score > best.score };
        if is_better && value_count(row) < count.max(1) {
            best = Guess { shape: Shape::Plain(index), score };
        }
    }
    let with_values = rows.iter().filter(|row| value_count(row) > 0);
    let (kind, count) = understood(&mut with_values.filter_map(|row| row.filled().next()));
    if kind == Kind::Known && (best.score.0 == Kind::Unknown || (best.score.1 == 1 && count > 1)) {
        return Guess { shape: Shape::Turned, score: (kind, count, rows.iter().map(value_count).max().unwrap_or(0)) };
    }
    best
}

/// Whether a header says how much there is, but not of what.
fn is_amount(text: &str) -> bool {
    let words = words(text);
    let is_plain = words.iter().any(|word| is_in("value result content measured", word));
    Qualifiers::of(&words)
        .is_some_and(|it| is_plain || it.is_concentration || it.is_error || it.scale.is_some() || it.basis.is_some())
}

fn is_unit(text: &str) -> bool {
    !is_value(text) && (length_named(text).is_some() || is_amount(text))
}

/// A row of units under the header, or of headings over groups of columns, becomes part of it.
fn with_header(mut titles: Vec<Row>, header: usize) -> Table {
    let mut rows = titles.split_off(header);
    let first = rows.remove(0);
    let mut names: Vec<String> = first.texts().map(str::to_owned).collect();
    let is_units = |row: &Row| {
        let units = row.filled().filter(|text| is_unit(text)).count();
        2 * units >= row.filled().count()
            && !row.filled().any(|text| text.contains(|c: char| c.is_ascii_digit()) && is_value(text))
    };
    if rows.first().is_some_and(is_units) {
        let units = rows.remove(0);
        names
            .iter_mut()
            .zip(units.texts())
            .filter(|(_, unit)| is_unit(unit))
            .for_each(|(name, unit)| *name += &format!(" {unit}"));
    }
    if let Some(groups) = titles.pop_if(|row| row.filled().filter(|text| is_unit(text)).count() >= 2) {
        let mut group = "";
        for (column, name) in names.iter_mut().enumerate() {
            group = Some(groups.cell(column)).filter(|text| !text.is_empty()).unwrap_or(group);
            if is_unit(group) && !name.is_empty() {
                *name += &format!(" {group}");
            }
        }
    }
    Table { titles, header: Row::new(first.line, names), rows, ..Table::default() }
}

fn turned(rows: Vec<Row>) -> Result<Table> {
    let width = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
    let fullest = rows.iter().map(|row| row.filled().count()).max().unwrap_or(0);
    let (mut titles, lines): (Vec<Row>, Vec<Row>) =
        rows.into_iter().partition(|row| 2 * row.filled().count() <= fullest && !row.filled().any(is_value));
    Budget::default().spend(width, width.saturating_mul(lines.len()))?;
    let columns = (0..width).map(|column| Row::new(column + 1, lines.iter().map(|line| line.cell(column))));
    let columns: Vec<Row> = columns.filter(|column| column.filled().next().is_some()).collect();
    // The corner often gives the unit of the whole table.
    let corner = lines.first().filter(|line| !line.filled().skip(1).all(is_value) || is_amount(line.cell(0)));
    titles.extend(corner.filter(|line| !line.cell(0).is_empty()).map(|line| Row::new(line.line, [line.cell(0)])));
    Ok(Table { titles, turned: Some(lines.iter().map(|line| line.line).collect()), ..with_header(columns, 0) })
}

/// Gathers the rows that have the same position and labels into one.
fn widened(long: Table, names: usize, vocabulary: &Vocabulary, notes: &mut Vec<String>) -> Result<Table> {
    let others = || (0..long.header.cells.len().min(MAX_COLUMNS)).filter(|&column| column != names);
    let amounts: Vec<usize> = others().filter(|&column| is_amount(long.header.cell(column))).collect();
    let is_key = |column: &usize| vocabulary.read(long.header.cell(*column)).role != Role::Unused;
    let (keys, unused): (Vec<usize>, Vec<usize>) =
        others().filter(|column| !amounts.contains(column)).partition(is_key);
    let mut header: Vec<String> = keys.iter().map(|&column| long.header.cell(column).to_owned()).collect();
    let (mut subjects, mut key) = (HashMap::new(), vec![""; keys.len()]);
    let (mut readings, mut repeats) = (HashMap::new(), HashMap::new());
    let (mut rows, mut skipped, mut budget) = (Vec::<(usize, Vec<&str>)>::new(), Vec::new(), Budget::default());
    for row in &long.rows {
        if keys.iter().any(|&column| !row.cell(column).is_empty()) {
            key = keys.iter().map(|&column| row.cell(column)).collect();
        }
        let name = row.cell(names);
        if !subjects.contains_key(name) && !vocabulary.read(name).is_value() {
            skipped.push(row);
            continue;
        }
        check_width(&long, row)?;
        let first = *subjects.entry(name).or_insert_with(|| {
            header.extend(amounts.iter().map(|&column| format!("{name} {}", long.header.cell(column))));
            header.len() - amounts.len()
        });
        // The second time that an element comes at one place, it starts a second reading there.
        let repeat: &mut usize = repeats.entry((key.clone(), first)).or_default();
        *repeat += 1;
        let reading = *readings.entry((key.clone(), *repeat)).or_insert_with(|| {
            rows.push((row.line, key.clone()));
            rows.len() - 1
        });
        let cells = &mut rows[reading].1;
        budget.spend(0, (first + amounts.len()).saturating_sub(cells.len()))?;
        cells.resize(cells.len().max(first + amounts.len()), "");
        amounts.iter().zip(&mut cells[first..]).for_each(|(&column, cell)| *cell = row.cell(column));
    }
    notes.push(
        "The file has a row for each element or material; those of one place are read as one reading.".to_owned(),
    );
    notes.extend(rows_left_out("Rows that name no element or material", "line", &skipped));
    notes.extend(columns_left_out(&long, unused.into_iter()));
    let rows = rows.into_iter().map(|(line, cells)| Row::new(line, cells)).collect();
    Ok(Table { header: Row::new(long.header.line, header), rows, titles: long.titles.clone(), ..Table::default() })
}
