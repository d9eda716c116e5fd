//! What a table is like, as far as that tells it from the others of its sheet.

use std::hash::{DefaultHasher, Hash, Hasher};

use crate::base::element::Element;
use crate::base::oxide::Analyte;
use crate::measure::table::captions::{Statement, TableContent, caption_of, is_row_of_statistics, stated_basis};
use crate::measure::table::cells::Table;
use crate::measure::table::header::{Header, Role, Vocabulary};
use crate::measure::table::number::{is_gap, is_value};
use crate::measure::table::qualifiers::Auxiliary;
use crate::measure::table::sheet::Row;
use crate::measure::table::words::{is_in, words};
use crate::measure::{Scale, ValueBasis};

const SAMPLED_ROWS: usize = 51;
/// Two tables of the same spots agree on each element's share to this, whatever their rounding.
const AGREEMENT: f64 = 0.02;

/// One of a sheet's tables.
pub(super) struct Subtable {
    pub table: Table,
    pub headers: Vec<Header>,
    pub is_long: bool,
    pub caption: String,
    pub kind: TableKind,
    /// The indices of the rows that are readings.
    pub readings: Vec<usize>,
    /// A hash of their labels and positions, if they have any.
    pub identity: Option<u64>,
    /// The median sum of a reading's elements.
    pub total: Option<f64>,
    /// What a footer under it says.
    pub footer: Option<Statement>,
}

/// Compared field by field, in this order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::measure::table) struct Rank {
    pub merits: [bool; 5],
    columns: usize,
    readings: usize,
}

/// Tables of different kinds are never stacked.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct TableKind {
    pub content: TableContent,
    /// What its headers say, and what its caption does.
    pub marked: Option<ValueBasis>,
    pub stated: Option<ValueBasis>,
    pub scale: Option<Scale>,
    pub is_normalised: bool,
}

impl TableKind {
    pub fn basis(self) -> Option<ValueBasis> {
        self.marked.or(self.stated)
    }
}

/// With no X beside it, a Y is taken for yttrium here, so that it does not tell readings apart.
pub(super) fn headers_of(table: &Table, vocabulary: &Vocabulary) -> Vec<Header> {
    let mut headers: Vec<Header> = table.header.texts().map(|text| vocabulary.read(text)).collect();
    if !headers.iter().any(|header| header.role == Role::Axis(0)) {
        for (header, _) in headers.iter_mut().zip(table.header.texts()).filter(|(_, text)| *text == "Y") {
            *header = Header::of(Element::YTTRIUM.into());
        }
    }
    headers
}

pub(super) fn is_subject(header: &Header) -> bool {
    matches!(header.role, Role::Component(_) | Role::Element(_)) || header.analyte.is_some()
}

/// The row's elements and oxides, in the first kind of column that gives them. Parts per million become per cent.
fn amounts(row: &Row, headers: &[Header]) -> impl Iterator<Item = (Analyte, f64)> {
    let kind = |header: &Header| (header.qualifiers.basis, header.qualifiers.is_normalised);
    let first = headers.iter().find(|header| header.measured().is_some()).map(kind);
    let columns = headers.iter().enumerate().filter(move |(_, header)| Some(kind(header)) == first);
    columns.filter_map(|(column, header)| Some((header.measured()?, header.per_cent(row.cell(column)))))
}

pub(super) fn total_of(row: &Row, headers: &[Header]) -> Option<f64> {
    amounts(row, headers).map(|(_, amount)| amount).reduce(|sum, amount| sum + amount)
}

/// Whether a total is within this share of 1, 100 or a million.
pub(super) fn is_whole(total: f64, slack: f64) -> bool {
    [1.0, 100.0, 1e6].iter().any(|whole| (total / whole - 1.0).abs() <= slack)
}

impl Subtable {
    pub fn of(mut table: Table, is_long: bool, vocabulary: &Vocabulary) -> Self {
        let headers = headers_of(&table, vocabulary);
        let subjects: Vec<usize> = (0..headers.len()).filter(|&column| is_subject(&headers[column])).collect();
        let is_key = |&column: &usize| headers[column].role == Role::Label || headers[column].is_position();
        let is_unheaded = |&column: &usize| column == 0 && table.header.cell(0).is_empty();
        let keys: Vec<usize> = (0..headers.len()).filter(|it| is_key(it) || is_unheaded(it)).collect();
        let has_values = |row: &Row| subjects.iter().any(|&it| is_value(row.cell(it)) || is_gap(row.cell(it)));
        let is_reading = |&index: &usize| has_values(&table.rows[index]) && !is_row_of_statistics(&table.rows[index]);
        let readings: Vec<usize> = (0..table.rows.len()).filter(is_reading).collect();
        let mut hasher = DefaultHasher::new();
        for row in readings.iter().map(|&index| &table.rows[index]) {
            keys.iter().for_each(|&column| row.cell(column).hash(&mut hasher));
        }
        let sample = readings.iter().take(SAMPLED_ROWS);
        let mut totals: Vec<f64> = sample.filter_map(|&index| total_of(&table.rows[index], &headers)).collect();
        totals.sort_by(f64::total_cmp);

        let under = table.rows.iter().rev().take_while(|row| !row.has_value());
        let footer = stated_basis(under.chain(table.unnamed.iter().filter(|row| !row.has_value())));
        let caption = table.titles.last().and_then(caption_of).unwrap_or_default().to_owned();
        // A caption holds against a title further up, which may be that of several tables.
        let of_caption = stated_basis(table.titles.last()).filter(|it| it.is_sure);
        table.stated = match (of_caption.or_else(|| stated_basis(&table.titles)), footer) {
            (Some(above), Some(under)) if above.basis != under.basis && above.is_sure == under.is_sure => None,
            (above, under) => [above, under].into_iter().flatten().max_by_key(|it| it.is_sure),
        };
        let kind = kind_of(&table, &headers, &caption, vocabulary);
        table.has_intensities = TableContent::of(&caption) == TableContent::Auxiliary(Auxiliary::Intensity);
        let identity = (!keys.is_empty()).then(|| hasher.finish());
        let total = totals.get(totals.len() / 2).copied();
        Self { table, headers, is_long, caption, kind, readings, identity, total, footer }
    }

    /// Whether its elements add up as concentrations would. Those of materials need not.
    pub fn has_likely_total(&self) -> bool {
        self.total.is_none_or(|total| is_whole(total, 0.5))
    }

    pub fn holds_readings(&self) -> bool {
        !self.readings.is_empty()
            && (self.kind.content == TableContent::Values || self.total.is_some_and(|it| is_whole(it, 0.1)))
    }

    /// The greatest is the likeliest to be the table that is meant.
    pub fn rank(&self) -> Rank {
        Rank {
            merits: [
                !self.readings.is_empty(),
                self.kind.content == TableContent::Values,
                self.has_likely_total() || self.has_positions(),
                self.kind.basis() != Some(ValueBasis::Atomic),
                !self.kind.is_normalised,
            ],
            columns: self.headers.iter().filter(|header| header.is_value() || header.is_position()).count(),
            readings: self.readings.len(),
        }
    }

    pub fn has_positions(&self) -> bool {
        self.headers.iter().any(Header::is_position)
    }

    /// Whether both have a row for each of the same spots, as far as they say which those are.
    pub fn has_same_spots(&self, other: &Self) -> bool {
        self.readings.len() == other.readings.len() && self.identity.zip(other.identity).is_none_or(|(a, b)| a == b)
    }

    /// Whether the other table has this one's proportions at each spot, by weight or by atoms. Labels do not show that,
    /// since a second site may count its spectra from 1 again.
    pub fn may_be_restated_by(&self, other: &Self) -> bool {
        let agree = |own: &[(Element, f64)], others: &[(Element, f64)]| {
            let of = |list: &[(Element, f64)], element| list.iter().filter(|it| it.0 == element).map(|it| it.1).sum();
            let shared = own.iter().map(|it| it.0).filter(|&element| others.iter().any(|it| it.0 == element));
            let pairs: Vec<[f64; 2]> = shared.map(|element| [of(own, element), of(others, element)]).collect();
            let [a, b] = [0, 1].map(|side| pairs.iter().map(|pair| pair[side]).sum::<f64>());
            pairs.iter().all(|pair| (pair[0] * b - pair[1] * a).abs() <= AGREEMENT * (a * b).abs())
        };
        [[false, false], [false, true], [true, false]].into_iter().any(|[is_atomic, other_is_atomic]| {
            let mut spots = self.readings.iter().zip(&other.readings);
            spots.all(|(&own, &others)| agree(&self.weights(own, is_atomic), &other.weights(others, other_is_atomic)))
        })
    }

    /// In proportion to the weight of each element in a row.
    fn weights(&self, row: usize, is_atomic: bool) -> Vec<(Element, f64)> {
        let weight = |(analyte, value): (Analyte, f64)| {
            let factor =
                if is_atomic { f64::from(analyte.atoms) * analyte.element.atomic_weight() } else { analyte.share() };
            (analyte.element, value * factor)
        };
        amounts(&self.table.rows[row], &self.headers).map(weight).collect()
    }

    pub fn subjects(&self) -> impl Iterator<Item = Role> + Clone {
        self.headers.iter().filter(|header| header.is_value()).map(|header| header.role)
    }

    pub fn has_oxides(&self) -> bool {
        self.headers.iter().filter_map(Header::measured).any(|analyte| analyte.is_oxide())
    }

    /// Its first line in the file.
    pub fn line(&self) -> usize {
        self.table.turned.as_ref().and_then(|lines| lines.first().copied()).unwrap_or(self.table.header.line)
    }
}

fn kind_of(table: &Table, headers: &[Header], caption: &str, vocabulary: &Vocabulary) -> TableKind {
    let values = || headers.iter().filter(|header| header.is_value()).map(|header| header.qualifiers);
    // A turned table of the instrument's settings has those where the labels of its spots would be.
    let is_setting =
        |row: &Row| matches!(vocabulary.read(row.cell(0)).role, Role::Auxiliary(_)) && !is_row_of_statistics(row);
    let content = match values().next() {
        None if headers.iter().any(|header| header.qualifiers.is_error) => TableContent::Errors,
        None => TableContent::Auxiliary(Auxiliary::Other),
        _ if table.turned.is_some() && table.rows.iter().any(is_setting) => TableContent::Auxiliary(Auxiliary::Other),
        _ => TableContent::of(caption),
    };
    let bases = [ValueBasis::Volume, ValueBasis::Weight, ValueBasis::Atomic];
    let says_normalised = words(caption).iter().any(|word| is_in("norm normalised normalized", word));
    TableKind {
        content,
        marked: bases.into_iter().find(|&basis| values().any(|it| it.basis == Some(basis))),
        stated: table.stated.filter(|it| it.is_sure).map(|it| it.basis),
        scale: values().next().and_then(|it| it.scale),
        is_normalised: says_normalised || values().all(|it| it.is_normalised),
    }
}
