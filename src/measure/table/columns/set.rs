//! A table's columns, each with the role that it has so far.

use crate::base::choices::unknown;
use crate::base::element::Element;
use crate::base::error::{Error, Result};
use crate::measure::ReadOptions;
use crate::measure::table::captions::stated_basis;
use crate::measure::table::cells::Table;
use crate::measure::table::header::{Header, Role, Vocabulary, scattered};
use crate::measure::table::sheet::Row;
use crate::measure::table::words::{length_named, words};

pub(in crate::measure::table) struct Columns {
    pub headers: Vec<Header>,
    /// The elements that the model lists.
    pub listed: Vec<Element>,
    /// Unclear columns of oxides, which disagree with the column of their metal.
    pub disputed: Vec<usize>,
}

impl Columns {
    /// By their own headers, or by what the user gave in place of those.
    pub fn of(table: &Table, options: &ReadOptions, vocabulary: &Vocabulary) -> Result<Self> {
        let mut headers: Vec<Header> = table.header.texts().map(|text| vocabulary.read(text)).collect();
        for (name, meaning) in &options.columns {
            let by_number = name.parse::<usize>().ok().filter(|number| (1..=headers.len()).contains(number));
            let by_name = || table.header.texts().position(|header| header.eq_ignore_ascii_case(name.trim()));
            let column = by_number.map(|number| number - 1).or_else(by_name);
            let column = column.ok_or_else(|| Error::new(unknown("column", name, table.header.filled())))?;
            let own = table.header.cell(column);
            // Over per cent, a Y is no coordinate.
            let is_amount = meaning == "Y" && scattered(&words(own)).scale.is_some();
            let meant = if is_amount { vocabulary.read_name(meaning) } else { vocabulary.read(meaning) };
            let mut header = Header { is_given: true, ..meant };
            if matches!(header.role, Role::Unused | Role::Auxiliary(_) | Role::Unclear) && meaning != "ignore" {
                return Err(Error::new(format!(
                    "a column cannot be read as `{meaning}`: name x, y, z, distance, label, serial, a material, \
                     an element, an oxide, or ignore"
                )));
            }
            // A unit in the file's own header still holds.
            header.length = header.length.or(words(own).last().and_then(|word| length_named(word)));
            if header.is_value() {
                let qualifiers = &mut header.qualifiers;
                qualifiers.basis = qualifiers.basis.or(stated_basis([&Row::new(0, [own])]).map(|it| it.basis));
                qualifiers.scale = qualifiers.scale.or(scattered(&words(own)).scale);
            }
            headers[column] = header;
        }
        Ok(Self { headers, listed: vocabulary.elements.clone(), disputed: Vec::new() })
    }

    /// Whether its cells are read as numbers.
    pub fn is_numeric(&self, column: usize) -> bool {
        let header = &self.headers[column];
        header.is_position() || matches!(header.role, Role::Component(_) | Role::Element(_))
    }

    pub fn has_elements(&self) -> bool {
        self.headers.iter().any(|header| header.measured().is_some())
    }

    pub fn find(&self, role: Role) -> Option<usize> {
        self.headers.iter().position(|header| header.role == role && !header.qualifiers.is_error)
    }

    pub fn error_of(&self, role: Role) -> Option<usize> {
        self.headers.iter().position(|header| header.role == role && header.qualifiers.is_error)
    }

    pub fn values(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.headers.len()).filter(|&column| self.headers[column].is_value())
    }

    pub fn positions(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.headers.len()).filter(|&column| self.headers[column].is_position())
    }

    pub(super) fn drop_if(&mut self, is_unused: impl Fn(usize, &Header) -> bool) {
        for (column, header) in self.headers.iter_mut().enumerate() {
            if is_unused(column, header) {
                header.role = Role::Unused;
            }
        }
    }
}
