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

pub(super) fn open(
    bytes: &[u8],
    options: &ReadOptions,
    vocabulary: &Vocabulary,
    report: &mut ImportReport,
) -> Result<Sheet> {
    let mut of_workbook = |sheets, hides_per_cent| {
        chosen_sheet(sheets, options, vocabulary, report).map(|rows| Sheet { rows, separator: None, hides_per_cent })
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
    Ok(Sheet { rows, separator: Some(separator), hides_per_cent: false })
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

fn chosen_sheet(
    mut sheets: Vec<(String, Vec<Row>)>,
    options: &ReadOptions,
    vocabulary: &Vocabulary,
    report: &mut ImportReport,
) -> Result<Vec<Row>> {
    report.sheets = sheets.iter().map(|(name, _)| name.clone()).collect();
    let names = || report.sheets.iter().map(String::as_str);
    let chosen = match &options.sheet {
        Some(name) => {
            names().position(|known| known == name).ok_or_else(|| Error::new(unknown("sheet", name, names())))?
        }
        None => {
            let promises: Vec<_> = sheets.iter().map(|(_, rows)| layout::promise(rows, vocabulary)).collect();
            let mut with_readings: Vec<usize> = (0..sheets.len()).filter(|&it| promises[it].is_some()).collect();
            with_readings.sort_by_key(|&sheet| std::cmp::Reverse(promises[sheet]));
            if with_readings.len() > 1 {
                let several: Vec<&str> = with_readings.iter().map(|&sheet| sheets[sheet].0.as_str()).collect();
                report.questions.push(Question::new(
                    Effect::Refuses,
                    format!("the sheets {} all hold readings: choose one", listed(&several)),
                    several.iter().map(|&name| Choice::new(name, Answer::Sheet(name.to_owned()))),
                ));
            }
            let filled = || sheets.iter().position(|(_, rows)| !rows.is_empty());
            with_readings.first().copied().or_else(filled).ok_or_else(|| Error::new("the workbook is empty"))?
        }
    };
    let (name, rows) = sheets.remove(chosen);
    let others: Vec<&str> = sheets.iter().filter(|(_, rows)| !rows.is_empty()).map(|(name, _)| name.as_str()).collect();
    if !others.is_empty() {
        report.notes.push(format!("Sheet {name} is read, and not {}.", listed(&others)));
    }
    Ok(rows)
}
