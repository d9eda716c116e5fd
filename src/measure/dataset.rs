//! Measurements in columns. A million of them as separate values would take over a gigabyte.

use indexmap::IndexSet;

use super::cell::Cell;
use super::element::Element;
use super::reading::{ElementReading, Measurement};
use crate::part::Basis;

/// A number that some readings have. It takes no room after the last that has one.
#[derive(Default)]
struct Numbers(Vec<f64>);

impl Numbers {
    /// Readings come in order.
    fn set(&mut self, index: usize, value: Option<f64>) {
        if let Some(value) = value {
            self.0.resize(index, f64::NAN);
            self.0.push(value);
        }
    }

    fn get(&self, index: usize) -> Option<f64> {
        self.0.get(index).copied().filter(|value| !value.is_nan())
    }
}

/// A text that some readings have, and that many may share.
#[derive(Default)]
struct SharedTexts {
    distinct: IndexSet<String>,
    /// Counted from 1, with 0 for none.
    numbers: Vec<u32>,
}

impl SharedTexts {
    fn set(&mut self, index: usize, text: Option<String>) {
        if let Some(text) = text {
            self.numbers.resize(index, 0);
            self.numbers.push(self.distinct.insert_full(text).0 as u32 + 1);
        }
    }

    fn get(&self, index: usize) -> Option<&str> {
        Some(&self.distinct[self.numbers.get(index)?.checked_sub(1)? as usize])
    }
}

/// In per cent, as it was read.
struct ElementChannel {
    element: Element,
    values: Numbers,
    errors: Numbers,
}

#[derive(Clone, Copy)]
struct Marks {
    line: u32,
    /// Where its label ends in the text of all labels.
    label_end: u32,
    basis: Option<Basis>,
    has_gap: bool,
    is_atomic: bool,
}

/// The readings of an inspection, whatever files they came in.
#[derive(Default)]
pub(crate) struct Dataset {
    points: Vec<[f64; 3]>,
    marks: Vec<Marks>,
    labels: String,
    serials: SharedTexts,
    doubts: SharedTexts,
    /// By component number.
    fractions: Vec<Numbers>,
    errors: Vec<Numbers>,
    elements: Vec<ElementChannel>,
    /// It takes no room after the last reading that is a cell.
    cells: Vec<Option<Cell>>,
}

impl Dataset {
    pub fn len(&self) -> usize {
        self.points.len()
    }

    pub fn push(&mut self, measurement: Measurement) {
        let Measurement {
            at,
            line,
            label,
            serial,
            fractions,
            basis,
            errors,
            has_gap,
            elements,
            is_atomic,
            doubt,
            cell,
        } = measurement;
        let index = self.len();
        self.points.push(at);
        self.labels.extend(label);
        self.marks.push(Marks { line, label_end: self.labels.len() as u32, basis, has_gap, is_atomic });
        self.serials.set(index, serial);
        self.doubts.set(index, doubt);
        if cell.is_some() {
            self.cells.resize(index, None);
            self.cells.push(cell);
        }
        self.errors.resize_with(errors.len().max(self.errors.len()), Numbers::default);
        self.errors.iter_mut().zip(errors).for_each(|(column, error)| column.set(index, error));
        self.fractions.resize_with(fractions.len(), Numbers::default);
        self.fractions.iter_mut().zip(fractions).for_each(|(column, fraction)| column.set(index, fraction));
        for ElementReading { element, value, error } in elements {
            let channel = self.channel(element);
            channel.values.set(index, Some(value));
            channel.errors.set(index, error);
        }
    }

    /// Channels are in the order of the periodic table, so a fit sums alike whichever file came first.
    fn channel(&mut self, element: Element) -> &mut ElementChannel {
        let found = self.elements.binary_search_by_key(&element.index(), |channel| channel.element.index());
        if let Err(place) = found {
            let channel = ElementChannel { element, values: Numbers::default(), errors: Numbers::default() };
            self.elements.insert(place, channel);
        }
        &mut self.elements[found.unwrap_or_else(|place| place)]
    }

    pub fn get(&self, index: usize) -> Measurement {
        let Marks { line, label_end, basis, has_gap, is_atomic } = self.marks[index];
        let label_start = index.checked_sub(1).map_or(0, |before| self.marks[before].label_end);
        let label = &self.labels[label_start as usize..label_end as usize];
        let element = |channel: &ElementChannel| {
            let value = channel.values.get(index)?;
            Some(ElementReading { element: channel.element, value, error: channel.errors.get(index) })
        };
        Measurement {
            at: self.points[index],
            line,
            label: (!label.is_empty()).then(|| label.to_owned()),
            serial: self.serial(index).map(str::to_owned),
            fractions: self.fractions.iter().map(|column| column.get(index)).collect(),
            basis,
            errors: self.errors.iter().map(|column| column.get(index)).collect(),
            has_gap,
            elements: self.elements.iter().filter_map(element).collect(),
            is_atomic,
            doubt: self.doubts.get(index).map(str::to_owned),
            cell: self.cell(index).cloned(),
        }
    }

    pub fn cell(&self, index: usize) -> Option<&Cell> {
        self.cells.get(index)?.as_ref()
    }

    pub fn points(&self) -> &[[f64; 3]] {
        &self.points
    }

    /// For a reader that places its readings once it has them all.
    pub(super) fn points_mut(&mut self) -> &mut [[f64; 3]] {
        &mut self.points
    }

    /// Gives these readings a doubt, unless they have one.
    pub(super) fn doubt(&mut self, readings: std::ops::Range<usize>, doubt: String) {
        let SharedTexts { distinct, numbers } = &mut self.doubts;
        let number = distinct.insert_full(doubt).0 as u32 + 1;
        numbers.resize(numbers.len().max(readings.end), 0);
        numbers[readings].iter_mut().filter(|own| **own == 0).for_each(|own| *own = number);
    }

    pub fn serial(&self, index: usize) -> Option<&str> {
        self.serials.get(index)
    }

    pub fn distinct_serials(&self) -> impl Iterator<Item = &str> {
        self.serials.distinct.iter().map(String::as_str)
    }

    /// The fraction of void, if the reading gives nothing else and the file casts no doubt on it.
    pub fn void_alone(&self, index: usize) -> Option<f64> {
        let (void, materials) = self.fractions.split_last()?;
        let mut others = materials.iter().chain(self.elements.iter().map(|channel| &channel.values));
        void.get(index).filter(|_| others.all(|column| column.get(index).is_none()) && self.doubts.get(index).is_none())
    }

    pub fn line(&self, index: usize) -> u32 {
        self.marks[index].line
    }

    /// The reading that has the most elements, if any has one.
    pub fn with_most_elements(&self) -> Option<Measurement> {
        let count = |&index: &usize| self.elements.iter().filter(|it| it.values.get(index).is_some()).count();
        (0..self.len()).max_by_key(count).map(|index| self.get(index)).filter(|it| !it.elements.is_empty())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn readings_with_different_channels_come_back_as_they_went_in() {
        let reading = |symbol, value, error| ElementReading { element: Element::named(symbol).unwrap(), value, error };
        let blank = Measurement { fractions: vec![None; 3], errors: vec![None; 3], ..Measurement::default() };
        let measurements = [
            Measurement { line: 2, elements: vec![reading("Ni", 9.5, None)], has_gap: true, ..blank.clone() },
            Measurement {
                at: [1.0, -2.0, 3.5],
                label: Some("Spot é".into()),
                serial: Some("7".into()),
                fractions: vec![None, Some(0.25), Some(0.0)],
                basis: Some(Basis::Weight),
                errors: vec![None, Some(0.01), Some(0.002)],
                ..blank.clone()
            },
            blank.clone(),
            Measurement {
                label: Some("b".into()),
                elements: vec![reading("Fe", 70.0, Some(0.3)), reading("Ni", 0.0, Some(0.1))],
                is_atomic: true,
                doubt: Some("Doubtful.".into()),
                ..blank
            },
        ];
        let mut dataset = Dataset::default();
        measurements.iter().for_each(|measurement| dataset.push(measurement.clone()));
        for (index, measurement) in measurements.iter().enumerate() {
            assert_eq!(format!("{:?}", dataset.get(index)), format!("{measurement:?}"));
        }
        assert_eq!(dataset.with_most_elements().unwrap().elements.len(), 2);
    }
}
