//! Numbers as people type and read them.

use super::error::{Error, Result};

/// Reads a finite number, with a decimal point or a decimal comma.
pub(crate) fn parse(text: &str) -> Result<f64> {
    let plain = text.trim().replace('−', "-").replace(',', ".");
    let number = plain.parse::<f64>().ok().filter(|number| number.is_finite());
    number.ok_or_else(|| Error::new(format!("`{}` is not a number", text.trim())))
}

/// Reads a fraction as people type it: `0.4`, `0,4` or `40 %`.
pub fn parse_fraction(text: &str) -> Result<f64> {
    match text.trim().strip_suffix('%') {
        Some(per_cent) => Ok(parse(per_cent)? / 100.0),
        None => parse(text),
    }
}

/// The value rounded to `digits` significant digits, without trailing zeros.
pub(crate) fn significant(value: f64, digits: usize) -> String {
    let rounded: f64 = format!("{value:.*e}", digits - 1).parse().unwrap_or(value);
    (rounded + 0.0).to_string()
}

/// The greatest of 1, 2 and 5 times a power of ten that is no more than the value.
pub(crate) fn round_down(value: f64) -> f64 {
    let text = format!("{value:.9e}");
    let (digits, power) = text.split_once('e').unwrap_or(("1", "0"));
    let first = ["5", "2"].into_iter().find(|&first| digits >= first).unwrap_or("1");
    format!("{first}e{power}").parse().unwrap_or(value)
}

pub(crate) fn point(point: [f64; 3]) -> String {
    point.map(|coordinate| significant(coordinate, 9)).join(", ")
}

pub(crate) fn per_cent(fraction: f64) -> String {
    format!("{:.1} %", 100.0 * fraction + 0.0)
}

pub(crate) fn per_cent_range([low, high]: [f64; 2]) -> String {
    format!("{:.1} to {}", 100.0 * low + 0.0, per_cent(high))
}

/// Two fractions in per cent, with as many decimals as it takes to show that they differ.
pub(crate) fn told_apart(a: f64, b: f64) -> [String; 2] {
    let with = |decimals: usize| [a, b].map(|fraction| format!("{:.decimals$} %", 100.0 * fraction + 0.0));
    (1..9).map(with).find(|[a, b]| a != b).unwrap_or_else(|| with(1))
}

/// "1 hole", "2 holes".
pub(crate) fn counted(count: usize, thing: &str) -> String {
    format!("{count} {thing}{}", if count == 1 { "" } else { "s" })
}

/// "A", "A and B", "A, B and C".
pub(crate) fn listed(names: &[&str]) -> String {
    match names {
        [others @ .., last] if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => names.concat(),
    }
}

/// Lines of cells in aligned columns, for a terminal.
pub(crate) fn columns(rows: &[Vec<String>]) -> String {
    let width = |column: usize| rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.chars().count()).max();
    let widths: Vec<usize> = (0..).map_while(width).collect();
    let line = |row: &Vec<String>| {
        // A width in `format!` panics above 65,535.
        let padded = |(cell, width): (&String, &usize)| {
            cell.replace(char::is_control, " ") + &" ".repeat(width - cell.chars().count())
        };
        let cells = row.iter().zip(&widths).map(padded);
        cells.collect::<Vec<_>>().join("  ").trim_end().to_owned()
    };
    rows.iter().map(line).collect::<Vec<_>>().join("\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn typed_numbers_take_a_comma_and_a_per_cent_sign() {
        assert_eq!(parse(" −1,5 "), Ok(-1.5));
        assert_eq!(parse_fraction("37,5 %"), Ok(0.375));
        for bad in ["", "1,234.5", "inf", "NaN", "4O"] {
            assert!(parse(bad).is_err(), "{bad}");
        }
    }

    #[test]
    fn a_column_can_be_of_any_width() {
        let rows = [vec!["a".repeat(70_000), "b".into()], vec!["c".into(), "d".into()]];
        assert!(columns(&rows).lines().all(|line| line.len() == 70_003));
    }

    #[test]
    fn a_near_miss_shows_enough_digits() {
        assert_eq!(told_apart(0.45834, 0.458333), ["45.834 %", "45.833 %"]);
    }
}
