//! Columns that may hold a concentration, but are not understood. They block a pass until the user says what they are.

use super::decimals::Numbers;
use super::header::{Header, Role};
use super::number::{Cell, parse};
use super::sheet::Row;
use crate::base::element::Element;
use crate::measure::question::{Answer, Choice, Effect, Question};
use crate::measure::{DecimalMark, Scale, ValueBasis};
use crate::part::Part;

/// As shares of the whole: less than these could not change a verdict. The first is for an element of the model or
/// for what may be a material, and the second for an element that no material lists.
const LEAST_LISTED: f64 = 0.005;
const LEAST_UNLISTED: f64 = 0.02;
/// A column that has more than this holds something else.
const MOST: f64 = 1.1;

pub(super) struct Unclear {
    column: usize,
    scale: Scale,
    least: f64,
    /// Whether it could only be a material, and so has no room where the others make up the whole.
    is_material: bool,
    pub question: Question,
}

impl Unclear {
    /// Those that bear on some reading. `usual` is the scale of the columns that are used.
    pub fn all(numbers: &Numbers, usual: Scale, part: &Part) -> Vec<Self> {
        let columns = numbers.columns;
        let of_elements = columns.has_elements();
        let used = || columns.values().map(|column| &columns.headers[column]);
        let is_given_elsewhere = |column: usize, element: Element| match of_elements {
            true => {
                !columns.disputed.contains(&column)
                    && used().any(|it| it.measured().is_some_and(|it| it.element == element))
            }
            // Materials that were worked out from the elements account for all that they may hold.
            false if columns.listed.is_empty() => used().any(|it| it.analyte.is_none()),
            false => columns.listed.contains(&element),
        };
        let unclear = |(column, header): (usize, &Header)| {
            let element = header.analyte.map(|it| it.element);
            // The oxygen of oxides is in them already.
            let is_bound =
                element == Some(Element::OXYGEN) && used().any(|it| it.analyte.is_some_and(|it| it.is_oxide()));
            if header.role != Role::Unclear || is_bound || element.is_some_and(|it| is_given_elsewhere(column, it)) {
                return None;
            }
            let is_unlisted = element.is_some_and(|it| !columns.listed.contains(&it));
            // Light atoms count for less by weight: 3 at% of carbon in a steel is 0.7 wt%.
            let lightest = columns.listed.iter().map(|it| it.atomic_weight()).reduce(f64::min).unwrap_or(1.0);
            let is_atomic = header.qualifiers.basis == Some(ValueBasis::Atomic);
            let by_atoms = element.filter(|_| is_atomic).map_or(1.0, |it| lightest / it.atomic_weight());
            let unclear = Self {
                column,
                scale: header.qualifiers.scale.unwrap_or(usual),
                least: if is_unlisted { LEAST_UNLISTED } else { LEAST_LISTED } * by_atoms,
                is_material: element.is_none() && !of_elements,
                question: question_on(column, numbers, part),
            };
            let shares = || numbers.rows.iter().map(|row| unclear.share(row));
            let is_too_large = 2 * shares().filter(|&share| share > MOST).count() > numbers.rows.len();
            (!is_too_large && shares().any(|share| share > unclear.least)).then_some(unclear)
        };
        columns.headers.iter().enumerate().filter_map(unclear).collect()
    }

    fn share(&self, row: &Row) -> f64 {
        match parse(row.cell(self.column), Some(DecimalMark::Point)) {
            Some(Cell::Number(it) | Cell::Above(it)) => it.value / it.scale.unwrap_or(self.scale).whole(),
            _ => 0.0,
        }
    }

    /// `sum` is that of the materials which the row does give.
    pub fn bears_on(&self, row: &Row, sum: f64) -> bool {
        self.share(row) > self.least && !(self.is_material && sum > 1.0 - self.least)
    }
}

fn question_on(column: usize, numbers: &Numbers, part: &Part) -> Question {
    let columns = numbers.columns;
    let header = &columns.headers[column];
    let basis = columns.values().find_map(|column| columns.headers[column].qualifiers.basis);
    let can_be_used = columns.has_elements() && header.qualifiers.basis.is_none_or(|own| Some(own) == basis);
    let mut choices = Vec::new();
    if let Some(analyte) = header.analyte.filter(|_| can_be_used) {
        // A bare Y would be a coordinate.
        let meaning = if analyte == Element::YTTRIUM.into() { "yttrium".to_owned() } else { analyte.to_string() };
        let label = match columns.disputed.contains(&column) {
            true => format!("{analyte}, besides the {} that is given", analyte.element.symbol()),
            false => analyte.to_string(),
        };
        choices.push(Choice::new(label, Answer::column(column, &meaning)));
    }
    let has_likely = !choices.is_empty();
    let unread = part.materials.iter().enumerate().filter(|&(index, _)| columns.find(Role::Component(index)).is_none());
    let unread = unread.filter(|_| !columns.has_elements()).take(4);
    choices.extend(unread.map(|(_, material)| Choice::new(&material.name, Answer::column(column, &material.name))));
    choices.push(Choice::new("Nothing that is in the part", Answer::column(column, "ignore")));
    let text = format!("{} may hold a concentration, and is not used: say what it is", numbers.table.name(column));
    Question { has_likely, ..Question::new(Effect::DoubtsSome, text, choices) }
}
