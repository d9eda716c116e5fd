//! Typed access to the TOML of a model, where every error knows its line and column.

use toml_edit::{Document, Item, TableLike};

use crate::base::choices::unknown;
use crate::base::error::{Error, Result};
use crate::field::syntax::{self, Expr, ExprError, ExprKind};

pub(crate) fn parse(text: &str) -> Result<Document<&str>> {
    Document::parse(text).map_err(|error| {
        let offset = error.span().map_or(0, |span| span.start);
        let line = text[text.floor_char_boundary(offset)..].lines().next().unwrap_or_default().trim();
        let cause = error.message().trim().replace('\n', ", ");
        let cause = if cause == "duplicate key" { format!("{cause} in `{line}`") } else { cause };
        let hint = match text[text.floor_char_boundary(offset)..].chars().next() {
            Some('\u{a0}') => "; this is a no-break space, so type a plain one",
            Some('“' | '”' | '‘' | '’') => "; this is a curly quote, so type a straight one",
            _ if text.trim_start().starts_with("```") => "; remove the lines of ``` around the model",
            _ => "",
        };
        Error::new(format!("not valid TOML: {cause}{hint}")).at(text, offset)
    })
}

/// A key of the model file with its value.
#[derive(Clone, Copy)]
pub(super) struct Entry<'a> {
    pub key: &'a str,
    item: &'a Item,
    key_offset: usize,
    source: &'a str,
}

/// The entries of a table, in the order of the file.
pub(super) struct Table<'a> {
    pub entries: Vec<Entry<'a>>,
}

impl<'a> Table<'a> {
    pub fn root(document: &'a Document<&'a str>) -> Self {
        Self::of(document.as_table(), document.raw())
    }

    fn of(table: &'a dyn TableLike, source: &'a str) -> Self {
        let entry = |(key, item)| {
            let key_offset = table.key(key).and_then(toml_edit::Key::span).map_or(0, |span| span.start);
            Entry { key, item, key_offset, source }
        };
        Self { entries: table.iter().map(entry).collect() }
    }

    pub fn get(&self, key: &str) -> Option<Entry<'a>> {
        self.entries.iter().find(|entry| entry.key == key).copied()
    }

    /// Reads a key's value, if it is there.
    pub fn optional<T>(&self, key: &str, read: impl FnOnce(Entry<'a>) -> Result<T>) -> Result<Option<T>> {
        self.get(key).map(read).transpose()
    }

    /// The entries of an inner table; none if it is absent.
    pub fn entries_of(&self, key: &str) -> Result<Vec<Entry<'a>>> {
        Ok(self.optional(key, Entry::table)?.map_or_else(Vec::new, |table| table.entries))
    }

    pub fn allowing(self, keys: &[&str]) -> Result<Self> {
        match self.entries.iter().find(|entry| !keys.contains(&entry.key)) {
            Some(extra) => Err(extra.key_error(unknown("key", extra.key, keys.iter().copied()))),
            None => Ok(self),
        }
    }
}

impl<'a> Entry<'a> {
    pub fn key_error(self, message: impl Into<String>) -> Error {
        Error::new(message).at(self.source, self.key_offset)
    }

    pub fn error(self, message: impl Into<String>) -> Error {
        Error::new(message).at(self.source, self.item.span().map_or(self.key_offset, |span| span.start))
    }

    fn mismatch(self, expected: &str) -> Error {
        let found = self
            .item
            .as_value()
            .map_or_else(|| format!("a {}", self.item.type_name()), |_| format!("`{}`", self.raw()));
        self.error(format!("`{}` must be {expected}, but is {found}", self.key))
    }

    fn raw(self) -> &'a str {
        self.item.span().map_or("", |span| &self.source[span])
    }

    /// The value as the author wrote it, without quotes.
    pub fn written(self) -> String {
        self.item.as_str().unwrap_or(self.raw()).trim().to_owned()
    }

    pub fn is_table(self) -> bool {
        self.item.is_table_like()
    }

    pub fn table(self) -> Result<Table<'a>> {
        self.item.as_table_like().map(|table| Table::of(table, self.source)).ok_or_else(|| self.mismatch("a table"))
    }

    /// The items of an array, each under the array's key.
    pub fn items(self) -> Result<Vec<Self>> {
        if !self.item.is_array() && !self.item.is_array_of_tables() {
            return Err(self.mismatch("a list"));
        }
        Ok((0..).map_while(|index: usize| self.item.get(index)).map(|item| Self { item, ..self }).collect())
    }

    pub fn flag(self) -> Result<bool> {
        self.item.as_bool().ok_or_else(|| self.mismatch("`true` or `false`"))
    }

    pub fn text(self) -> Result<&'a str> {
        self.item.as_str().ok_or_else(|| self.mismatch("text in quotes"))
    }

    pub fn integer(self) -> Result<i64> {
        self.item.as_integer().ok_or_else(|| self.mismatch("a whole number"))
    }

    pub fn number(self) -> Result<f64> {
        self.item
            .as_value()
            .and_then(as_number)
            .filter(|number| number.is_finite())
            .ok_or_else(|| self.mismatch("a number"))
    }

    /// One of a list of words.
    pub fn choice<T: Copy>(self, kind: &str, choices: &[(&str, T)]) -> Result<T> {
        let word = self.text()?;
        let chosen = choices.iter().find(|(name, _)| *name == word).map(|(_, value)| *value);
        chosen.ok_or_else(|| self.error(unknown(kind, word, choices.iter().map(|(name, _)| *name))))
    }

    /// A number, an expression in quotes, or an array of numbers.
    pub fn expression(self) -> Result<Expr> {
        match self.item.as_str() {
            Some(text) => syntax::parse(text).map_err(|error| self.expression_error(error)),
            None => self
                .item
                .as_value()
                .and_then(literal)
                .ok_or_else(|| self.mismatch("a number or an expression in quotes")),
        }
    }

    pub fn expression_error(self, error: ExprError) -> Error {
        match self.item.span().filter(|_| self.item.is_str()) {
            Some(span) => Error::of_kind(error.kind, error.message)
                .at(self.source, span.start + offset_in_quoted(self.raw(), error.offset)),
            None => self.error(error.message).with_kind(error.kind),
        }
    }
}

fn as_number(value: &toml_edit::Value) -> Option<f64> {
    value.as_float().or(value.as_integer().map(|integer| integer as f64))
}

fn literal(value: &toml_edit::Value) -> Option<Expr> {
    let kind = match value.as_array() {
        Some(items) => ExprKind::List(items.iter().map(literal).collect::<Option<_>>()?),
        None => ExprKind::Number(as_number(value)?),
    };
    Some(Expr { kind, offset: 0 })
}

/// Where a byte of a TOML string's value stands in the string as written, past quotes and escapes.
fn offset_in_quoted(quoted: &str, wanted: usize) -> usize {
    let has_escapes = quoted.starts_with('"');
    let mut rest = match quoted.strip_prefix("\"\"\"").or(quoted.strip_prefix("'''")) {
        Some(body) => body.strip_prefix('\n').unwrap_or(body),
        None => &quoted[1..],
    };
    let mut decoded = 0;
    while let Some(first) = rest.chars().next() {
        let escape = rest.strip_prefix('\\').filter(|_| has_escapes);
        if let Some(continued) = escape.filter(|after| after.starts_with(char::is_whitespace)) {
            rest = continued.trim_start();
            continue;
        }
        if decoded >= wanted {
            break;
        }
        let (written, character) = match escape.and_then(|after| after.chars().next()) {
            None => (first.len_utf8(), first),
            Some(kind @ ('x' | 'u' | 'U')) => {
                let digits =
                    [('x', 2), ('u', 4)].iter().find(|(letter, _)| *letter == kind).map_or(8, |(_, digits)| *digits);
                let code = rest.get(2..2 + digits).and_then(|hex| u32::from_str_radix(hex, 16).ok());
                (2 + digits, code.and_then(char::from_u32).unwrap_or(' '))
            }
            Some(_) => (2, ' '),
        };
        decoded += character.len_utf8();
        rest = rest.get(written..).unwrap_or_default();
    }
    quoted.len() - rest.len()
}
