//! The number in a cell, with either decimal mark, grouped digits, a unit or an error.

use super::qualifiers::Qualifiers;
use super::words::{is_in, length_named, words};
use crate::measure::{DecimalMark, Scale};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Cell {
    Blank,
    /// `NA` and the like, which may mean that none was found or that none was looked for.
    Absent,
    /// Below the limit of detection, which may be given.
    Below(Option<Number>),
    /// Past the top of the calibration, which is given.
    Above(Number),
    Number(Number),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Number {
    pub value: f64,
    /// What follows a ±.
    pub error: Option<f64>,
    pub scale: Option<Scale>,
    /// Millimetres in its unit of length.
    pub length: Option<f64>,
}

/// Whether it is a number or stands in for one.
pub(super) fn is_value(text: &str) -> bool {
    matches!(parse(text, Some(DecimalMark::Point)), Some(Cell::Number(_) | Cell::Below(_) | Cell::Above(_)))
}

/// Whether it is a value with digits, which `LOD` is not.
pub(super) fn is_figure(text: &str) -> bool {
    text.contains(|c: char| c.is_ascii_digit()) && is_value(text)
}

/// Whether it is a word, such as `NA` or a spreadsheet's `#DIV/0!`, in the place of a missing number.
pub(super) fn is_gap(text: &str) -> bool {
    let is_error = text.starts_with('#') && text.ends_with(['!', '?']);
    is_error || (text.contains(char::is_alphabetic) && matches!(parse(text, None), Some(Cell::Blank | Cell::Absent)))
}

/// The digits at the start of a text, with their sign and marks, and what follows them.
pub(super) fn digits_of(text: &str) -> (&str, &str) {
    let text = text.trim_start_matches(['\'', '=', '"', '<', '>', '≤', '≥', '~', '≈', ' ']);
    let bytes = text.as_bytes();
    let is_exponent =
        |at: usize| at > 0 && bytes.get(at + 1).is_some_and(|next| next.is_ascii_digit() || b"+-".contains(next));
    let is_sign = |at: usize| at == 0 || bytes[at - 1].eq_ignore_ascii_case(&b'e');
    let is_part = |&(at, c): &(usize, char)| match c {
        'e' | 'E' => is_exponent(at),
        '+' | '-' | '−' | '–' => is_sign(at),
        _ => c.is_ascii_digit() || ".,'’".contains(c) || c.is_whitespace(),
    };
    let (digits, rest) = text.split_at(text.char_indices().find(|it| !is_part(it)).map_or(text.len(), |(at, _)| at));
    (digits.trim_end(), rest)
}

/// As in `1,234` and `1.234`.
pub(super) fn may_be_grouped(digits: &str) -> bool {
    let unsigned = digits.trim_start_matches(['+', '-', '−', '–']);
    unsigned.split_once(['.', ',']).is_some_and(|(whole, rest)| {
        let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
        (1..=3).contains(&whole.len())
            && !whole.starts_with('0')
            && rest.len() == 3
            && is_digits(whole)
            && is_digits(rest)
    })
}

/// The decimal mark, if these digits can be read in one way only.
pub(super) fn evident_mark(digits: &str) -> Option<DecimalMark> {
    let last = digits.rfind(['.', ',']).filter(|_| !may_be_grouped(digits))?;
    let is_comma = digits.as_bytes()[last] == b',';
    let is_repeated = digits[..last].contains(if is_comma { ',' } else { '.' });
    Some(if is_comma != is_repeated { DecimalMark::Comma } else { DecimalMark::Point })
}

fn number(digits: &str, usual: Option<DecimalMark>) -> Option<f64> {
    let mark = if may_be_grouped(digits) { usual? } else { evident_mark(digits).unwrap_or_default() };
    if let (DecimalMark::Point, Ok(plain)) = (mark, digits.parse::<f64>()) {
        return Some(plain).filter(|plain| plain.is_finite());
    }
    let (whole, decimals) =
        digits.split_once(if mark == DecimalMark::Comma { ',' } else { '.' }).unwrap_or((digits, ""));
    let groups: Vec<&str> = whole.split(|c: char| ".,'’".contains(c) || c.is_whitespace()).collect();
    let is_grouped = groups[1..].iter().all(|group| group.len() == 3);
    let plain = format!("{}{}{decimals}", groups.concat(), if decimals.is_empty() { "" } else { "." });
    plain.replace(['−', '–'], "-").parse().ok().filter(|number: &f64| number.is_finite() && is_grouped)
}

pub(super) fn parse(text: &str, mark: Option<DecimalMark>) -> Option<Cell> {
    // Nearly every cell is a plain number.
    if text.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.')
        && (mark == Some(DecimalMark::Point) || !may_be_grouped(text))
        && let Some(value) = text.parse::<f64>().ok().filter(|value| value.is_finite())
    {
        return Some(Cell::Number(Number { value, error: None, scale: None, length: None }));
    }
    // Instruments flag a value that is near its error, or outside a grade's limits.
    let (digits, rest) = digits_of(text.trim_end_matches(['*', '!']));
    if !digits.contains(|c: char| c.is_ascii_digit()) {
        // As in `< LOD : 0.012`.
        if let Some((word, limit)) = text.split_once([':', '=']).filter(|(word, _)| word.starts_with('<'))
            && parse(word, mark) == Some(Cell::Below(None))
        {
            return parse(&format!("<{}", digits_of(limit).0), mark).or(Some(Cell::Below(None)));
        }
        let word: String = text.chars().take(40).filter(|c| c.is_alphanumeric()).collect();
        return match word.as_str() {
            "" if text.chars().all(|c| "-–—".contains(c)) => Some(Cell::Blank),
            word if is_in("bal balance nan null notmeasured notanalysed notanalyzed", word) => Some(Cell::Blank),
            word if is_in("na notavailable", word) => Some(Cell::Absent),
            word if is_in("lod loq lld dl mdl nd bdl bd bld notdetected", word) => Some(Cell::Below(None)),
            _ => None,
        };
    }
    let mut number = Number { value: number(digits, mark)?, error: None, scale: None, length: None };
    let mut unit = rest.trim();
    if let Some(error) = unit.strip_prefix('±').or(unit.strip_prefix("+/-")) {
        let (digits, rest) = digits_of(error);
        (number.error, unit) = (Some(self::number(digits, mark)?), rest.trim());
    } else if let Some((error, rest)) = unit.strip_prefix('(').and_then(|it| it.split_once(')'))
        && error.starts_with(|c: char| c.is_ascii_digit())
    {
        // `18.60(12)` gives the error of the last digits, and `18.60 (0.12)` gives it whole.
        let decimals = digits.rsplit_once(['.', ',']).map_or(0, |(_, decimals)| decimals.len().min(20));
        let step = if error.contains(['.', ',']) { 1.0 } else { 10_f64.powi(-(decimals as i32)) };
        (number.error, unit) = (Some(self::number(error, mark)? * step), rest.trim());
    }
    if !unit.is_empty() {
        (number.length, number.scale) = match length_named(unit) {
            Some(length) => (Some(length), None),
            None => (None, Some(Qualifiers::of(&words(unit)).filter(|it| it.basis.is_none() && !it.is_error)?.scale?)),
        };
    }
    // A spreadsheet's marks for text may come first, as in `="<5"`.
    Some(match text.trim_start_matches(['\'', '=', '"', ' ']).chars().next() {
        Some('<' | '≤') => Cell::Below(Some(number)),
        Some('>' | '≥') => Cell::Above(number),
        _ => Cell::Number(number),
    })
}
