//! A table of errors whose every cell has its sign, as in `+/-0.12`.

use crate::measure::table::captions::{TableContent, caption_of};
use crate::measure::table::header::Vocabulary;
use crate::measure::table::number::is_figure;
use crate::measure::table::sheet::Row;

fn unsigned(text: &str) -> Option<&str> {
    ["±", "+/-", "+-"].iter().find_map(|sign| text.strip_prefix(sign)).map(str::trim).filter(|rest| is_figure(rest))
}

/// Leaves plain numbers in such a table, under a caption or headers that say that they are errors.
pub(super) fn move_to_header(rows: &mut [Row], vocabulary: &Vocabulary) {
    for header in 0..rows.len().saturating_sub(1) {
        // Only the first cell that is not a label is looked at, since this passes over every row of a large file.
        if rows[header + 1].filled().nth(1).and_then(unsigned).is_none() || rows[header].has_value() {
            continue;
        }
        let is_subject = |text: &str| vocabulary.read_name(text).is_value();
        let columns: Vec<usize> =
            (0..rows[header].cells.len()).filter(|&it| is_subject(rows[header].cell(it))).collect();
        let is_signed = |row: &&Row| columns.iter().any(|&column| unsigned(row.cell(column)).is_some());
        let has_values = |row: &Row| columns.iter().any(|&column| is_figure(row.cell(column)));
        let end = header + 1 + rows[header + 1..].iter().take_while(is_signed).count();
        // Over values, a row of signed numbers gives their tolerances.
        if columns.is_empty() || rows[header + 1..rows.len().min(end + 1)].iter().any(has_values) {
            continue;
        }
        for row in &mut rows[header + 1..end] {
            *row = Row::new(row.line, row.texts().map(|text| unsigned(text).unwrap_or(text)));
        }
        let caption = rows[..header].last().and_then(caption_of);
        if caption.is_none_or(|caption| TableContent::of(caption) != TableContent::Errors) {
            let named = |text: &str| if is_subject(text) { format!("{text} error") } else { text.to_owned() };
            rows[header] = Row::new(rows[header].line, rows[header].texts().map(named));
        }
    }
}
