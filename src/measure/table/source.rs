//! From a file's bytes to the rows of one sheet: its format, its separator, and which sheet.

use super::header::Vocabulary;
use super::layout::{self, Kind, SEARCHED_ROWS};
use super::sheet::{self, Budget, Row, Separator, Sheet, shortened};
use super::{other_workbooks, workbook};
use crate::base::choices::unknown;
use crate::base::error::{Error, Result};
use crate::base::numbers::listed;
use crate::base::{archive, text};
use crate::measure::import_report::SheetLine;
use crate::measure::question::{Answer, Choice, Effect, Question};
use crate::measure::{ImportReport, ReadOptions};

/// How much of a sheet is shown to a user who has to mark its header.
const SHOWN_COLUMNS: usize = 16;
/// Spreadsheet programs allow no sheet this name.
const ALL_SHEETS: &str = "*";

pub(super) fn open(
    bytes: &[u8],
    options: &ReadOptions,
    vocabulary: &Vocabulary,
    report: &mut ImportReport,
) -> Result<Sheet> {
    let mut of_workbook = |sheets, hides_per_cent| {
        let (name, rows) = chosen_sheet(sheets, options, vocabulary, report)?;
        Ok::<_, Error>(Sheet { name, rows, separator: None, hides_per_cent })
    };
    let sheet = match archive::is_zip(bytes) {
        true if other_workbooks::is_ods(bytes) => of_workbook(other_workbooks::ods_sheets(bytes)?, true)?,
        true => of_workbook(workbook::sheets(bytes)?, false)?,
        false if other_workbooks::is_xls(bytes) => of_workbook(other_workbooks::xls_sheets(bytes)?, true)?,
        false => of_text(&text::decode(bytes)?, options, vocabulary)?,
    };
    report.last_line = sheet.rows.last().ok_or_else(|| Error::new("the file is empty"))?.line;
    let shown =
        |row: &Row| SheetLine { line: row.line, cells: row.texts().take(SHOWN_COLUMNS).map(shortened).collect() };
    report.top = sheet.rows.iter().take(SEARCHED_ROWS).map(shown).collect();
    Ok(sheet)
}

fn of_text(text: &str, options: &ReadOptions, vocabulary: &Vocabulary) -> Result<Sheet> {
    // Before any splitting, because one line could hold them all.
    for mark in ['\t', ';', ',', '|'] {
        Budget::default().spend(0, text.bytes().filter(|&byte| char::from(byte) == mark).count())?;
    }
    let first_line = options.header_line.filter(|&line| line > 0).or(options.data_lines.map(|[first, _]| first));
    let skipped: usize = text.split_inclusive('\n').take(first_line.unwrap_or(0).saturating_sub(1)).map(str::len).sum();
    let separator = Separator::declared(text).unwrap_or_else(|| likeliest_separator(&text[skipped..], vocabulary));
    let rows = sheet::split(text, separator, usize::MAX)?;
    sheet::check_quotes(&rows, separator)?;
    Ok(Sheet { name: String::new(), rows, separator: Some(separator), hides_per_cent: false })
}

fn likeliest_separator(text: &str, vocabulary: &Vocabulary) -> Separator {
    let mut best = (Separator::ALL[0], None);
    for separator in Separator::ALL {
        let is_worth_trying = match separator {
            Separator::Mark(mark) => best.1.is_none() || text.contains(char::from(mark)),
            // Spaces split headers such as `In stats.` into words that seem to fit, so they come last.
            _ => !matches!(best.1, Some((Kind::Known, 2.., 1..))),
        };
        if is_worth_trying {
            let rows = sheet::split(text, separator, SEARCHED_ROWS).unwrap_or_default();
            let score = Some(layout::guess(&rows, vocabulary, separator.is_spaced()).score);
            if score > best.1 {
                best = (separator, score);
            }
        }
    }
    best.0
}

/// The name and the rows of the sheet that is read, or the rows of all that hold readings.
fn chosen_sheet(
    mut sheets: Vec<(String, Vec<Row>)>,
    options: &ReadOptions,
    vocabulary: &Vocabulary,
    report: &mut ImportReport,
) -> Result<(String, Vec<Row>)> {
    report.sheets = sheets.iter().map(|(name, _)| name.clone()).collect();
    let names = || report.sheets.iter().map(String::as_str);
    let chosen = match options.sheet.as_deref() {
        Some(name) if name != ALL_SHEETS => {
            vec![names().position(|known| known == name).ok_or_else(|| Error::new(unknown("sheet", name, names())))?]
        }
        asked => {
            let (mut likely, question) = likely_sheets(&sheets, vocabulary, asked.is_some());
            report.questions.extend(question);
            if likely.is_empty() {
                let filled = sheets.iter().position(|(_, rows)| !rows.is_empty());
                likely.push(filled.ok_or_else(|| Error::new("the workbook is empty"))?);
            }
            likely
        }
    };
    let mut read: Vec<(String, Vec<Row>)> = chosen.iter().rev().map(|&sheet| sheets.remove(sheet)).collect();
    read.reverse();
    let listed = |sheets: &[(String, Vec<Row>)]| listed(&Vec::from_iter(sheets.iter().map(|it| it.0.as_str())));
    sheets.retain(|(_, rows)| !rows.is_empty());
    let others = if sheets.is_empty() { String::new() } else { format!(", and not {}", listed(&sheets)) };
    if read.len() == 1 {
        report.notes.extend((!sheets.is_empty()).then(|| format!("Sheet {} is read{others}.", read[0].0)));
        return Ok(read.remove(0));
    }
    report.notes.push(format!("Sheets {} are read{others}. Lines are counted on through them.", listed(&read)));
    let mut all: Vec<Row> = Vec::new();
    for (name, rows) in read {
        // Its name stands over it as a caption would, after a blank line.
        let start = all.last().map_or(1, |last| last.line + 2);
        all.push(Row::new(start, [name]));
        all.extend(rows.into_iter().map(|row| Row { line: start + row.line, ..row }));
    }
    Ok((String::new(), all))
}

/// The sheets to read, in their order. If there is any choice, and the user has not asked for all, there is a question.
fn likely_sheets(
    sheets: &[(String, Vec<Row>)],
    vocabulary: &Vocabulary,
    wants_all: bool,
) -> (Vec<usize>, Option<Question>) {
    let promises: Vec<_> = sheets.iter().map(|(_, rows)| layout::promise(rows, vocabulary)).collect();
    let all: Vec<usize> = (0..sheets.len()).filter(|&sheet| promises[sheet].is_some()).collect();
    if wants_all || all.len() < 2 {
        return (all, None);
    }
    let mut ranked = all.clone();
    ranked.sort_by_key(|&sheet| std::cmp::Reverse(promises[sheet]));
    let merits = |sheet: usize| promises[sheet].flatten().map(|rank| rank.merits);
    let are_alike = all.iter().all(|&sheet| merits(sheet) == merits(all[0]));
    let names: Vec<&str> = ranked.iter().map(|&sheet| sheets[sheet].0.as_str()).collect();
    let mut choices: Vec<Choice> =
        names.iter().map(|&name| Choice::new(name, Answer::Sheet(name.to_owned()))).collect();
    let together = Choice::new("All of them, one after another", Answer::Sheet(ALL_SHEETS.to_owned()));
    choices.insert(if are_alike { 0 } else { choices.len() }, together);
    let text = format!("the sheets {} all hold readings: choose one, or all", listed(&names));
    (if are_alike { all } else { vec![ranked[0]] }, Some(Question::new(Effect::Refuses, text, choices)))
}
