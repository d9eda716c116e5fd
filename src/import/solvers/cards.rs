//! The syntax of an Abaqus file: keyword lines, each with its parameters and its rows of data.

use crate::base::error::{Error, Result};
use crate::base::text;
use crate::import::lines::error_at;

pub(in crate::import) fn is_abaqus(bytes: &[u8]) -> bool {
    let head = text::head(bytes);
    let is_opening = |card: Card| ["NODE", "HEADING", "PART", "INCLUDE"].iter().any(|it| card.keyword.starts_with(it));
    // A formula in a model may have a line such as `*part`.
    let is_model = || head.lines().any(|line| line.trim_start().starts_with("format"));
    Card::all(&head).any(is_opening) && (stray_line(&head).is_none() || !is_model())
}

/// The first line, if it is neither a card nor a comment. Abaqus and CalculiX pass over such lines.
pub(super) fn stray_line(text: &str) -> Option<&str> {
    let first = text.lines().map(str::trim).find(|line| !line.is_empty() && !line.starts_with("**"));
    first.filter(|line| !line.starts_with('*'))
}

/// A keyword line, and the data that follows it.
pub(in crate::import) struct Card<'a> {
    pub text: &'a str,
    pub line: &'a str,
    /// In capitals, without spaces.
    pub keyword: String,
    data: &'a str,
}

impl<'a> Card<'a> {
    pub fn all(text: &'a str) -> impl Iterator<Item = Self> {
        let offset = move |slice: &str| slice.as_ptr().addr() - text.as_ptr().addr();
        let mut starts =
            text.lines().map(str::trim).filter(|line| line.starts_with('*') && !line.starts_with("**")).peekable();
        std::iter::from_fn(move || {
            let first = starts.next()?;
            let card = &text[offset(first)..starts.peek().map_or(text.len(), |next| offset(next))];
            // Parameters may go on after a comma that ends the line.
            let mut end = first.len();
            for next in card.lines().skip(1).map(str::trim) {
                if !card[..end].ends_with(',') || !next.contains('=') {
                    break;
                }
                end = offset(next) + next.len() - offset(card);
            }
            let keyword =
                first[1..].split(',').next().unwrap_or_default().replace(char::is_whitespace, "").to_uppercase();
            Some(Self { text, line: &card[..end], keyword, data: &card[end..] })
        })
    }

    pub fn parameter(&self, name: &str) -> Option<&'a str> {
        let pairs = self.line.split(',').skip(1).map(|pair| pair.split_once('=').unwrap_or((pair, "")));
        pairs
            .into_iter()
            .find(|(key, _)| key.trim().eq_ignore_ascii_case(name))
            .map(|(_, value)| value.trim().trim_matches('"'))
    }

    pub fn error(&self, message: impl Into<String>) -> Error {
        error_at(self.text, self.line, message)
    }

    pub fn rows(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        self.data.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with("**"))
    }

    pub fn fields(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        self.rows().flat_map(fields).filter(|field| !field.is_empty())
    }

    pub fn label(&self, field: &str) -> Result<u64> {
        field.parse().map_err(|_| error_at(self.text, field, "a whole number is expected here"))
    }

    /// A blank field is zero.
    pub fn number(&self, field: &str) -> Result<f64> {
        let number = field
            .parse()
            .ok()
            .or_else(|| field.replace(['d', 'D'], "e").parse().ok())
            .or(field.is_empty().then_some(0.0));
        number
            .filter(|number: &f64| number.is_finite())
            .ok_or_else(|| error_at(self.text, field, "a number is expected here"))
    }
}

pub(super) fn fields(row: &str) -> impl Iterator<Item = &str> {
    row.split(',').map(str::trim)
}
