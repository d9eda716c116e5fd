//! Which columns of a table are used, and for what. It takes the table as it was found, and does not know its layout.
//!
//! Each header is first read alone. The steps of [`Columns::settle`] then decide what single headers leave open.

mod agreement;
mod basis;
mod decoys;
mod formulas;
mod oxides;
mod repeats;
mod set;
mod subjects;
#[cfg(test)]
mod tests;

pub(super) use set::Columns;

use super::cells::{Table, columns_left_out};
use super::header::{Header, Role};
use super::limits::MAX_COLUMNS;
use super::qualifiers::Auxiliary;
use super::sheet::shortened;
use super::words::length_name;
use crate::base::error::{Error, ErrorSetting, Result};
use crate::base::numbers::listed;
use crate::measure::{ColumnReport, ImportReport, ReadOptions, Scale, ValueBasis};
use crate::part::{Basis, Part};

/// How many of a column's first cells are shown in a preview.
const SHOWN_ROWS: usize = 4;

impl Columns {
    pub fn settle(
        &mut self,
        table: &Table,
        options: &ReadOptions,
        part: &Part,
        report: &mut ImportReport,
    ) -> Result<()> {
        decoys::unmask(self, table, options, &mut report.notes);
        report.questions.extend(agreement::question(self, table, part));
        subjects::choose(self, table, options, part, &mut report.questions);
        basis::choose(self, table, options, part, report);
        repeats::drop_repeats(self, table, report);
        report.questions.extend(formulas::ask_for(self, table));
        oxides::reconcile(self, table, &mut report.notes);
        decoys::doubt_what_completes(self, table);
        let valued: Vec<Role> = self.values().map(|column| self.headers[column].role).collect();
        self.drop_if(|_, header| header.qualifiers.is_error && !valued.contains(&header.role));

        let has_cells = |column: usize| table.rows.iter().any(|row| !row.cell(column).is_empty());
        let width = table.rows.iter().map(|row| row.cells.len()).max().unwrap_or(0).min(MAX_COLUMNS);
        let is_unused = |column: usize| self.headers.get(column).is_none_or(|header| meaning(header, part).is_none());
        report
            .notes
            .extend(columns_left_out(table, (0..width).filter(|&column| is_unused(column) && has_cells(column))));
        report.columns = self.report(table, part);
        self.check(table, part)
    }

    fn check(&self, table: &Table, part: &Part) -> Result<()> {
        if self.values().next().is_none() {
            let is_intensity = |it: &Header| it.role == Role::Auxiliary(Auxiliary::Intensity) && it.analyte.is_some();
            let names: Vec<&str> = part.materials.iter().take(12).map(|material| material.name.as_str()).collect();
            let cause = match self.headers.iter().any(is_intensity) {
                true => "the columns hold intensities, not concentrations: export quantified results, or".to_owned(),
                false => format!("no column is headed by an element or by one of the materials, {}:", listed(&names)),
            };
            return Err(Error::new(format!("{cause} say what the columns hold"))
                .settled_by(&[ErrorSetting::Columns, ErrorSetting::Header], "--column NUMBER=MEANING, --header LINE"));
        }
        for column in self.values() {
            let cause = match (self.headers[column].role, self.headers[column].qualifiers.basis) {
                (Role::Element(_), Some(ValueBasis::Volume)) => {
                    "an element is measured by weight or by atoms, not by volume"
                }
                (Role::Component(_), Some(ValueBasis::Atomic)) => {
                    "a material is measured by weight or by volume, not by atoms"
                }
                (Role::Component(component), basis)
                    if component == part.void()
                        && (part.basis == Basis::Weight || basis == Some(ValueBasis::Weight)) =>
                {
                    let error = table.error(&table.header, column, "a void has no weight: leave this column out");
                    return Err(error.settled_by(&[ErrorSetting::Columns], "--column NUMBER=ignore"));
                }
                _ => continue,
            };
            return Err(table.error(&table.header, column, cause));
        }
        Ok(())
    }

    fn report(&self, table: &Table, part: &Part) -> Vec<ColumnReport> {
        let report = |(column, header): (usize, &Header)| ColumnReport {
            header: shortened(table.header.cell(column)),
            meaning: meaning(header, part),
            cells: table.rows.iter().take(SHOWN_ROWS).map(|row| shortened(row.cell(column))).collect(),
        };
        self.headers.iter().enumerate().map(report).collect()
    }
}

pub(super) fn meaning(header: &Header, part: &Part) -> Option<String> {
    let subject = match header.role {
        Role::Unused | Role::Error | Role::Auxiliary(_) | Role::Unclear => return None,
        Role::Label => "label",
        Role::Serial => "serial",
        Role::Units => "units",
        Role::Axis(axis) => ["x", "y", "z"][axis],
        Role::Distance => "distance",
        Role::Component(component) => part.component_name(component),
        Role::Element(analyte) => &analyte.to_string(),
    };
    let qualifiers = header.qualifiers;
    let details = match () {
        () if qualifiers.is_error => vec!["error".to_owned()],
        () if header.is_position() => header.length.map(|length| length_name(length).to_owned()).into_iter().collect(),
        () if header.is_value() => {
            let scale =
                qualifiers.scale.map(|scale| if scale == Scale::Percent { "%".to_owned() } else { scale.to_string() });
            qualifiers.basis.map(|basis| basis.to_string()).into_iter().chain(scale).collect()
        }
        () => Vec::new(),
    };
    Some(format!("{subject} {}", details.join(" ")).trim_end().to_owned())
}
