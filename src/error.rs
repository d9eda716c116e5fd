//! The one error type: a cause in plain words, and where it lies.

use std::fmt;

use serde::Serialize;

/// Why something could not be done. It prints as `file:line:column: cause`, as far as those are known.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Error {
    message: String,
    file: Option<String>,
    place: Option<Place>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
struct Place {
    line: usize,
    column: usize,
    /// The text of the line around the column, split at the column.
    excerpt: [String; 2],
}

pub(crate) type Result<T> = std::result::Result<T, Error>;

const EXCERPT_REACH: usize = 60;

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), file: None, place: None }
    }

    /// Places the error at a byte offset of a text.
    pub(crate) fn at(self, text: &str, offset: usize) -> Self {
        let (before, after) = text.split_at(text.floor_char_boundary(offset));
        let line_so_far = before.rsplit('\n').next().unwrap_or_default();
        let column = line_so_far.chars().count() + 1;
        let excerpt = [
            line_so_far.chars().skip(column.saturating_sub(EXCERPT_REACH)).collect(),
            after.chars().take_while(|&c| c != '\n').take(EXCERPT_REACH).collect(),
        ];
        Self { place: Some(Place { line: before.matches('\n').count() + 1, column, excerpt }), ..self }
    }

    /// Places the error at a cell of a table, whose column is counted in cells.
    pub(crate) fn at_cell(self, line: usize, column: usize, cell: &str) -> Self {
        Self { place: Some(Place { line, column, excerpt: [String::new(), cell.to_owned()] }), ..self }
    }

    /// Names the file, unless a more specific one is already named.
    pub(crate) fn in_file(self, file: impl fmt::Display) -> Self {
        Self { file: self.file.or_else(|| Some(file.to_string())), ..self }
    }

    /// For an entry of a zip, whose lines are not those of the file.
    pub(crate) fn within(self, entry: &str) -> Self {
        Self::new(format!("in {entry}, {self}"))
    }

    pub(crate) fn io(action: &str, path: &std::path::Path, cause: impl fmt::Display) -> Self {
        Self::new(format!("cannot {action}: {cause}")).in_file(path.display())
    }

    /// The cause, without its location.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The line and column, both counted from 1.
    pub fn position(&self) -> Option<(usize, usize)> {
        self.place.as_ref().map(|place| (place.line, place.column))
    }
}

/// The alternate form, `{:#}`, adds the offending line with a mark under the column.
impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.file, self.position()) {
            (Some(file), Some((line, column))) => write!(f, "{file}:{line}:{column}: ")?,
            (None, Some((line, column))) => write!(f, "line {line}, column {column}: ")?,
            (Some(file), None) => write!(f, "{file}: ")?,
            (None, None) => {}
        }
        // A cause quotes the input, which must not drive a terminal.
        f.write_str(&self.message.replace(|c: char| c.is_control() && c != '\n', " "))?;
        if let Some(Place { line, column, excerpt }) = self.place.as_ref().filter(|_| f.alternate()) {
            let [before, after] = excerpt.each_ref().map(|part| part.replace(char::is_control, " "));
            let indent = " ".repeat(before.chars().count());
            write!(f, "\n    {before}{after}\n    {indent}^ line {line}, column {column}")?;
        }
        Ok(())
    }
}

impl std::error::Error for Error {}
