//! Numbers and names, as they may be written in any of the formats.

use std::fmt;

/// Appends a line to a `Vec<u8>`, which cannot fail.
macro_rules! put_line {
    ($out:expr, $($text:tt)*) => {{
        $crate::fabricate::export::text::put!($out, $($text)*);
        $out.push(b'\n');
    }};
}

macro_rules! put {
    ($out:expr, $($text:tt)*) => {{
        let _ = std::io::Write::write_fmt($out, format_args!($($text)*));
    }};
}

pub(super) use put;
pub(super) use put_line;

const MAX_NAME: usize = 100;

/// Writes numbers to a fixed number of decimals, with no exponent and no trailing zeros.
#[derive(Clone, Copy)]
pub(super) struct Precision(u32);

impl Precision {
    /// Enough decimals to show a thousandth of the length.
    pub fn for_length(length: f64) -> Self {
        Self((2.999 - length.log10()).ceil().clamp(0.0, 18.0) as u32)
    }

    pub fn of(self, value: f64) -> impl fmt::Display {
        Decimal(value, self.0)
    }
}

struct Decimal(f64, u32);

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(value, mut decimals) = *self;
        let scaled = (value * 10_u64.pow(decimals) as f64).round();
        if scaled.abs() > 1e18 {
            return write!(f, "{value}");
        }
        let mut digits = scaled.abs() as u64;
        while decimals > 0 && digits.is_multiple_of(10) {
            (digits, decimals) = (digits / 10, decimals - 1);
        }
        let unit = 10_u64.pow(decimals);
        let width = decimals as usize;
        write!(f, "{}{}", if scaled < 0.0 { "-" } else { "" }, digits / unit)?;
        if decimals > 0 { write!(f, ".{:0width$}", digits % unit) } else { Ok(()) }
    }
}

/// A name made safe for one line of any format: cut short, and without control characters.
pub(super) fn plain(text: &str) -> String {
    let is_unsafe = |letter: char| letter.is_control() || "\u{2028}\u{2029}\u{fffe}\u{ffff}".contains(letter);
    text.chars().take(MAX_NAME).map(|letter| if is_unsafe(letter) { ' ' } else { letter }).collect()
}

pub(super) fn xml(text: &str) -> String {
    quick_xml::escape::escape(plain(text)).into_owned()
}

/// With nothing that a machine's or a solver's reader could take for a command or a separator.
pub(super) fn ascii(text: &str) -> String {
    let is_safe = |letter: char| letter.is_ascii_alphanumeric() || " +-.%()".contains(letter);
    text.chars().take(MAX_NAME).map(|letter| if is_safe(letter) { letter } else { '_' }).collect()
}

/// With nothing that could end a comment in any of the formats: `)` does in G-code, `//` in CLI, and `--` in XML.
pub(super) fn comment(text: &str) -> String {
    let is_safe = |letter: char| letter.is_ascii_alphanumeric() || " +-.,".contains(letter);
    let safe: String = text.chars().take(MAX_NAME).map(|letter| if is_safe(letter) { letter } else { '_' }).collect();
    safe.replace("--", "-_")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_have_no_exponent_and_no_negative_zero() {
        let written = [50.0, -0.00001, -1.05, 1e-3, 12345678.9].map(|it| Precision::for_length(0.1).of(it).to_string());
        assert_eq!(written, ["50", "0", "-1.05", "0.001", "12345678.9"]);
    }
}
