//! Which columns of a table are used, and for what.

use super::cells::{Table, columns_left_out};
use super::header::{Header, Qualifiers, Role, Vocabulary, is_in, length_name, length_named, words};
use super::number::is_value;
use super::sheet::{Row, shortened};
use crate::base::choices::unknown;
use crate::base::error::{Error, ErrorSetting, Result};
use crate::base::numbers::listed;
use crate::measure::element::Element;
use crate::measure::{ColumnReport, ReadOptions, Scale, ValueBasis};
use crate::part::{Basis, Part};

/// How many of a column's first cells are looked at, and shown in a preview.
const SAMPLE_ROWS: usize = 4;

pub(super) struct Columns {
    pub headers: Vec<Header>,
    /// The elements that the model lists.
    listed: Vec<Element>,
}

impl Columns {
    pub fn of(table: &Table, options: &ReadOptions, vocabulary: &Vocabulary) -> Result<Self> {
        let mut headers: Vec<Header> = table.header.texts().map(|text| vocabulary.read(text)).collect();
        for (name, meaning) in &options.columns {
            let by_number = name.parse::<usize>().ok().filter(|number| (1..=headers.len()).contains(number));
            let by_name = || table.header.texts().position(|header| header.eq_ignore_ascii_case(name.trim()));
            let column = by_number.map(|number| number - 1).or_else(by_name);
            let column = column.ok_or_else(|| Error::new(unknown("column", name, table.header.filled())))?;
            let mut header = vocabulary.read(meaning);
            if header.role == Role::Unused && meaning != "ignore" {
                return Err(Error::new(format!(
                    "a column cannot be read as `{meaning}`: name x, y, z, distance, label, serial, a material, \
                     an element, or ignore"
                )));
            }
            // A unit in the file's own header still holds.
            let own = words(table.header.cell(column));
            header.length = header.length.or(own.last().and_then(|word| length_named(word)));
            if header.is_value() {
                let Qualifiers { basis, scale, .. } = &mut header.qualifiers;
                *basis = basis.or(stated_basis([&Row::new(0, [table.header.cell(column)])]));
                *scale =
                    scale.or(own.iter().rev().filter(|&word| word != "per").find_map(|it| Qualifiers::of([it])?.scale));
            }
            headers[column] = header;
        }
        Ok(Self { headers, listed: vocabulary.elements.clone() })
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

    fn drop_if(&mut self, is_unused: impl Fn(usize, &Header) -> bool) {
        for (column, header) in self.headers.iter_mut().enumerate() {
            if is_unused(column, header) {
                header.role = Role::Unused;
            }
        }
    }

    /// Decides what single headers leave open, by looking at them all.
    pub fn settle(&mut self, table: &Table, options: &ReadOptions, part: &Part, notes: &mut Vec<String>) -> Result<()> {
        // N and Pt may number the points.
        let counts_rows = |column: usize| {
            let numbers = table.rows.iter().filter_map(|row| row.cell(column).parse::<usize>().ok());
            numbers.clone().count() > 2 && numbers.zip(1..).all(|(number, place)| number == place)
        };
        for (column, header) in self.headers.iter_mut().enumerate() {
            if matches!(header.role, Role::Element(it) if !self.listed.contains(&it) && table.header.cell(column) == it.symbol())
                && counts_rows(column)
            {
                header.role = Role::Label;
            }
        }
        self.doubt_axes(table);
        self.choose_subjects(part);
        notes.extend(self.choose_basis(stated_basis(&table.titles), options, Role::Component(part.void())));
        for column in 1..self.headers.len() {
            let (before, header) = (self.headers[column - 1], &mut self.headers[column]);
            if header.role == Role::Error && before.is_value() {
                header.role = before.role;
            }
        }
        let valued: Vec<Role> = self.values().map(|column| self.headers[column].role).collect();
        self.drop_if(|_, header| header.qualifiers.is_error && !valued.contains(&header.role));

        // A bare X beside `X (mm)` is something else, such as a composition.
        let with_unit: Vec<Role> = self.headers.iter().filter(|it| it.length.is_some()).map(|it| it.role).collect();
        self.drop_if(|_, header| header.is_position() && header.length.is_none() && with_unit.contains(&header.role));
        let is_worded = |column: usize| table.rows.iter().take(SAMPLE_ROWS).all(|row| !is_value(row.cell(column)));
        let has_axes = (0..3).all(|axis| self.find(Role::Axis(axis)).is_some());
        self.drop_if(|column, header| header.role == Role::Distance && has_axes && is_worded(column));
        for column in 0..self.headers.len() {
            let header = self.headers[column];
            let first = if header.qualifiers.is_error { self.error_of(header.role) } else { self.find(header.role) };
            match first.filter(|&first| first < column && header.role != Role::Unused) {
                Some(first) if header.is_value() || header.is_position() => {
                    let (names, second) = ([first, column].map(|column| table.name(column)).join(" and "), column + 1);
                    let cause = format!("two columns, {names}, give the same thing: leave one out");
                    return Err(table
                        .error(&table.header, column, cause)
                        .settled_by(&[ErrorSetting::Columns], &format!("--column {second}=ignore")));
                }
                Some(_) => self.headers[column].role = Role::Unused,
                None => {}
            }
        }
        let has_cells = |column: usize| table.rows.iter().any(|row| !row.cell(column).is_empty());
        let width = table.rows.iter().map(|row| row.cells.len()).max().unwrap_or(0).min(super::limits::MAX_COLUMNS);
        let is_unused = |column: usize| self.headers.get(column).is_none_or(|header| header.role == Role::Unused);
        notes.extend(columns_left_out(table, (0..width).filter(|&column| is_unused(column) && has_cells(column))));
        self.check(table, part)
    }

    /// Of two columns headed X or Y, the coordinate is the one beside the other axis. The other Y is
    /// yttrium, as is a lone one where the model has any, and the other X is a composition.
    fn doubt_axes(&mut self, table: &Table) {
        let roles: Vec<Role> = self.headers.iter().map(|header| header.role).collect();
        let is_paired = |column: usize| match roles[column] {
            Role::Axis(0) => roles.get(column + 1) == Some(&Role::Axis(1)),
            _ => column > 0 && roles[column - 1] == Role::Axis(0),
        };
        let yttrium = Element::named("Y");
        for (column, header) in self.headers.iter_mut().enumerate().filter(|(column, _)| !is_paired(*column)) {
            let has_rival = (0..roles.len()).any(|other| roles[other] == roles[column] && is_paired(other));
            let is_lone = !roles.contains(&Role::Axis(0)) && yttrium.is_some_and(|it| self.listed.contains(&it));
            match (header.role, table.header.cell(column), yttrium) {
                (Role::Axis(0), "X" | "x", _) if has_rival => header.role = Role::Unused,
                (Role::Axis(1), "Y", Some(yttrium)) if has_rival || is_lone => header.role = Role::Element(yttrium),
                _ => {}
            }
        }
    }

    /// Materials or elements, where a file has both or a material is named like an element.
    fn choose_subjects(&mut self, part: &Part) {
        let is_elemental = |header: &Header| match header.role {
            Role::Element(element) => self.listed.contains(&element),
            Role::Component(_) if header.element.is_some() => {
                let basis = header.qualifiers.basis;
                basis == Some(ValueBasis::Atomic) || (basis == Some(ValueBasis::Weight) && !self.listed.is_empty())
            }
            _ => false,
        };
        if self.headers.iter().any(is_elemental) {
            self.headers.iter_mut().filter(|it| it.is_value() || it.qualifiers.is_error).for_each(|header| {
                header.role = header.element.map_or(header.role, Role::Element);
            });
        }
        let is_material =
            |header: &Header| matches!(header.role, Role::Component(component) if component != part.void());
        if self.headers.iter().any(|header| is_material(header) && header.is_value()) {
            self.drop_if(|_, header| matches!(header.role, Role::Element(_)));
        }
    }

    /// Weight is used where a file has atomic per cent too, and volume where it has weight too.
    fn choose_basis(&mut self, stated: Option<ValueBasis>, options: &ReadOptions, void: Role) -> Option<String> {
        let is_void = |header: &Header| header.role == void;
        let has = |basis: &ValueBasis| {
            self.values()
                .map(|column| &self.headers[column])
                .any(|it| !is_void(it) && it.qualifiers.basis == Some(*basis))
        };
        let of_elements = self.values().any(|column| matches!(self.headers[column].role, Role::Element(_)));
        let order = if of_elements {
            [ValueBasis::Weight, ValueBasis::Atomic]
        } else {
            [ValueBasis::Volume, ValueBasis::Weight]
        };
        let marked = order.into_iter().find(has);
        let with_mark: Vec<Role> = self
            .headers
            .iter()
            .filter(|it| it.is_value() && marked.is_some() && it.qualifiers.basis == marked)
            .map(|it| it.role)
            .collect();
        self.drop_if(|_, header| match header.qualifiers.basis {
            _ if is_void(header) => false,
            Some(basis) => marked.is_some_and(|marked| basis != marked),
            None => header.is_value() && with_mark.contains(&header.role),
        });
        let is_weighed = self.values().any(|column| self.headers[column].qualifiers.is_concentration) && of_elements;
        let basis = marked.or(options.basis).or(stated).or(is_weighed.then_some(ValueBasis::Weight));
        for header in self.headers.iter_mut().filter(|header| header.is_value() && !is_void(header)) {
            header.qualifiers.basis = header.qualifiers.basis.or(basis);
        }
        let is_assumed =
            is_weighed && marked.or(options.basis).or(stated).is_none() && self.find(Role::Units).is_none();
        is_assumed.then(|| "Concentrations are taken to be by weight (--basis).".to_owned())
    }

    fn check(&self, table: &Table, part: &Part) -> Result<()> {
        if self.values().next().is_none() {
            let names: Vec<&str> = part.materials.iter().take(12).map(|material| material.name.as_str()).collect();
            return Err(Error::new(format!(
                "no column is headed by an element or by one of the materials, {}: say what the columns hold",
                listed(&names)
            ))
            .settled_by(&[ErrorSetting::Columns], "--column NUMBER=MEANING"));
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

    pub fn report(&self, table: &Table, part: &Part) -> Vec<ColumnReport> {
        let report = |(column, header): (usize, &Header)| ColumnReport {
            header: shortened(table.header.cell(column)),
            meaning: meaning(header, part),
            cells: table.rows.iter().take(SAMPLE_ROWS).map(|row| shortened(row.cell(column))).collect(),
        };
        self.headers.iter().enumerate().map(report).collect()
    }
}

pub(super) fn meaning(header: &Header, part: &Part) -> Option<String> {
    let subject = match header.role {
        Role::Unused | Role::Error => return None,
        Role::Label => "label",
        Role::Serial => "serial",
        Role::Units => "units",
        Role::Axis(axis) => ["x", "y", "z"][axis],
        Role::Distance => "distance",
        Role::Component(component) => part.component_name(component),
        Role::Element(element) => element.symbol(),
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

/// What titles such as "All results in weight%" say, if they agree.
pub(super) fn stated_basis<'a>(titles: impl IntoIterator<Item = &'a Row>) -> Option<ValueBasis> {
    let mut stated = Vec::new();
    for title in titles {
        for pair in title.filled().flat_map(words).collect::<Vec<_>>().windows(2) {
            let kinds = [
                ("wt weight mass", ValueBasis::Weight),
                ("at atomic atom", ValueBasis::Atomic),
                ("vol volume", ValueBasis::Volume),
            ];
            let is_share = is_in("% percent pct fraction fractions", &pair[1]);
            stated
                .extend(kinds.iter().filter(|(names, _)| is_share && is_in(names, &pair[0])).map(|&(_, basis)| basis));
        }
    }
    stated.first().copied().filter(|first| stated.iter().all(|basis| basis == first))
}
