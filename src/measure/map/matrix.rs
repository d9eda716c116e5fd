//! A text matrix: a line for each row of pixels, perhaps under a title, or lines of `Key : value` as Cameca writes.

use super::raster::{Layer, MAX_SIDE, Raster, check_shape};
use super::rows::{self, Line, Separator};
use crate::base::error::{Error, Result};

/// A header has no more lines than this.
const LONGEST_HEADER: usize = 100;
/// So many lines of numbers show that a text has no header further down.
const LINES_TRIED: usize = 20;
/// A table of readings with no header is hardly wider than this.
pub(super) const WIDEST_TABLE: usize = 16;
/// Numbers that count the rows or the columns are told from pixels if there are so many.
const FEWEST_INDICES: usize = 5;

#[derive(Default)]
struct Header {
    entries: Vec<(String, String)>,
    /// In lines.
    length: usize,
}

impl Header {
    fn of(lines: &[Line]) -> Self {
        let first_row = lines.iter().take(LONGEST_HEADER).enumerate().find_map(|(place, line)| {
            let separator = Separator::of(line.text);
            Some((place, separator, separator.count(line.text).filter(|&width| width > 1)?))
        });
        let Some((length, separator, width)) = first_row else { return Self::default() };
        let entry = |line: &Line| {
            let text = String::from_utf8_lossy(line.text);
            text.split_once([':', '=']).map(|(key, value)| (key.trim().to_owned(), value.trim().to_owned()))
        };
        let header = Self { entries: lines[..length].iter().filter_map(entry).collect(), length };
        // A line that is nearly as wide as the numbers heads the columns of a table.
        let is_title = |line: &Line| 2 * separator.cells(line.text).count() <= width;
        if header.is_cameca() || lines[..length].iter().all(is_title) { header } else { Self::default() }
    }

    fn is_cameca(&self) -> bool {
        self.count("Step Number").is_some() && self.count("Line Number").is_some()
    }

    fn text(&self, key: &str) -> Option<&str> {
        self.entries.iter().find(|(own, _)| own.eq_ignore_ascii_case(key)).map(|(_, value)| value.as_str())
    }

    fn count(&self, key: &str) -> Option<usize> {
        self.text(key)?.split_whitespace().next()?.parse().ok()
    }
}

/// How like a map a text of bare numbers is.
pub(super) enum Resemblance {
    /// One row or one column, as a list of readings is, or a few columns under some text.
    List,
    /// A few columns, as a table with no header has.
    Narrow,
    Sure,
}

/// `head` may be cut short.
pub(super) fn resemblance(head: &[u8], is_whole: bool) -> Option<Resemblance> {
    let mut lines: Vec<Line> = rows::lines(head).take(LONGEST_HEADER + LINES_TRIED).collect();
    if let Some(last) = lines.last_mut().filter(|_| !is_whole) {
        last.text = &last.text[..last.text.iter().rposition(u8::is_ascii_digit).map_or(0, |digit| digit + 1)];
    }
    let header = Header::of(&lines);
    let body = &lines[header.length..];
    let separator = Separator::of(body.first()?.text);
    let counts: Vec<Option<usize>> = body.iter().take(LINES_TRIED).map(|line| separator.count(line.text)).collect();
    // A row with no value has separators all the same.
    let width = counts.iter().map_while(|&count| count).max()?;
    let has_rows = counts.get(1).map_or(!is_whole, Option::is_some);
    if header.is_cameca() || (width > WIDEST_TABLE && has_rows) {
        return Some(Resemblance::Sure);
    }
    let is_bare = width > 0 && counts.iter().all(Option::is_some);
    is_bare.then_some(if width > 1 && has_rows && header.length == 0 { Resemblance::Narrow } else { Resemblance::List })
}

pub(super) fn read(bytes: &[u8]) -> Result<Raster> {
    let bytes = rows::narrowed(bytes)?;
    let lines: Vec<Line> = rows::lines(&bytes).take(LONGEST_HEADER + MAX_SIDE + 1).collect();
    let header = Header::of(&lines);
    let lines = &lines[header.length..];
    let first = lines.first().ok_or_else(|| Error::new("the file is empty"))?;
    let separator = Separator::of(first.text);
    let mut most = 0;
    // A fault in this line is met again below, and is then reported.
    let _ = separator.parse(first.text, |_: f32| most += 1);
    check_shape(most.max(1) - 1, lines.len(), 1).map_err(Error::too_large)?;
    let mut rows = rows::parse::<f32>(lines, separator, most)?;
    let columns = width(lines, &rows, separator)?;

    let mut notes = Vec::new();
    if header.length > 0 && !header.is_cameca() {
        notes.push(format!("The matrix starts on line {}.", first.number));
    }
    let counts_up = |values: &mut dyn Iterator<Item = f32>| {
        let values: Vec<f32> = values.collect();
        let start =
            values.first().copied().filter(|first| [0.0, 1.0].contains(first) && values.len() >= FEWEST_INDICES);
        start.is_some_and(|start| values.iter().zip(0..).all(|(&value, index)| value == start + index as f32))
    };
    let is_index_row = |(values, _): &(Vec<f32>, usize)| {
        counts_up(&mut values[..columns].iter().copied().skip(usize::from(values[0].is_nan())))
    };
    if rows.len() > 1 && is_index_row(&rows[0]) && !is_index_row(&rows[1]) {
        rows.remove(0);
        notes.push("Its first row numbers the columns, and is left out.".to_owned());
    }
    let is_index_column = |column: usize| counts_up(&mut rows.iter().map(|(values, _)| values[column]));
    let skipped = usize::from(columns > 1 && is_index_column(0) && !is_index_column(1));
    notes.extend((skipped > 0).then(|| "Its first column numbers the rows, and is left out.".to_owned()));

    let shape = [columns - skipped, rows.len()];
    if let Some(stated) =
        header.count("Step Number").zip(header.count("Line Number")).filter(|&it| shape != <[usize; 2]>::from(it))
    {
        return Err(Error::damaged(format!(
            "the header gives {} × {} pixels, but the matrix has {} × {}",
            stated.0, stated.1, shape[0], shape[1]
        )));
    }
    let mut values = Vec::with_capacity(shape[0] * shape[1]);
    rows.into_iter().for_each(|(row, _)| values.extend_from_slice(&row[skipped..columns]));
    let layer = Layer { label: header.text("Image").or(header.text("Element")).unwrap_or_default().to_owned(), values };
    Ok(Raster { columns: shape[0], rows: shape[1], layers: vec![layer], notes, ..Raster::default() })
}

/// Separators after the last value of every row end no cell: AZtec writes one.
fn width(lines: &[Line], rows: &[(Vec<f32>, usize)], separator: Separator) -> Result<usize> {
    let filled = |(line, (_, count)): (&Line, &(Vec<f32>, usize))| {
        let end = &line.text[separator.trimmed(line.text).len()..];
        count.saturating_sub(end.iter().filter(|&&byte| byte != b' ').count())
    };
    let mut counts: Vec<usize> = lines.iter().zip(rows).map(filled).collect();
    let columns = counts.iter().copied().max().unwrap_or(0).max(1);
    if rows.iter().all(|(values, _)| values.len() >= columns) {
        return Ok(columns);
    }
    let own = counts.clone();
    counts.sort_unstable();
    let usual = counts[counts.len() / 2];
    let odd =
        (0..rows.len()).find(|&row| rows[row].1 < usual).or(own.iter().position(|&count| count > usual)).unwrap_or(0);
    let cause = format!(
        "the matrix is ragged: this row has {} values, and others have {usual}. Export the map again, quantified, as a \
         matrix of wt% for each element",
        own[odd]
    );
    Err(Error::damaged(cause).at_cell(lines[odd].number, own[odd].min(usual) + 1, ""))
}
