//! Takes the readings of another inspection, and keeps a record of whose they are.

use std::ops::Range;

use indexmap::IndexMap;
use serde::Deserialize;

use super::{Document, Readings, StoredFile, TypedReading};
use crate::base::numbers::{counted, listed};

/// Who took a reading, as their laboratory's profile has it.
#[derive(Clone, Debug, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct Measurer {
    inspector: String,
    laboratory: String,
}

fn name_of(inspector: &str, laboratory: &str) -> String {
    let given: Vec<&str> = [inspector.trim(), laboratory.trim()].into_iter().filter(|name| !name.is_empty()).collect();
    if given.is_empty() { "someone who is not named".to_owned() } else { given.join(", ") }
}

impl Document {
    /// What the other set aside counts here: that was its owner's judgement, and it could turn a failure into a pass.
    pub(super) fn merge(&mut self, other: Self) {
        let source = Some(other.owner()).filter(|owner| *owner != self.owner());
        let files = other.files.into_iter().filter(|file| self.check_is_new(file).is_ok());
        let files: Vec<StoredFile> = files
            .map(|file| StoredFile { set_aside: Vec::new(), measured_by: file.measured_by.or(source.clone()), ..file })
            .collect();
        let typed = other.typed.into_iter().filter(|typed| self.typed.iter().all(|own| own.reading != typed.reading));
        let typed: Vec<TypedReading> = typed
            .map(|it| TypedReading { measured_by: it.measured_by.or(source.clone()), ..it.reading.into() })
            .collect();
        self.files.extend(files);
        self.typed.extend(typed);
    }

    fn owner(&self) -> String {
        name_of(&self.heading.inspector, &self.heading.laboratory)
    }

    /// `None` if it is the inspector in the heading.
    pub(super) fn name_of_other(&self, measurer: &Measurer) -> Option<String> {
        Some(name_of(&measurer.inspector, &measurer.laboratory)).filter(|name| *name != self.owner())
    }

    /// The readings that others took, by their numbers from 0, with the name of each.
    pub fn taken_by_others(&self, readings: &Readings) -> Vec<(Range<usize>, String)> {
        let first_typed = readings.dataset.len() - self.typed.len();
        let files = readings.ranges().zip(self.files.iter().map(|file| &file.measured_by));
        let typed = (first_typed..).zip(&self.typed).map(|(index, typed)| (index..index + 1, &typed.measured_by));
        let named = files.chain(typed).filter_map(|(range, name)| Some((range, name.clone()?)));
        named.filter(|(_, name)| *name != self.owner()).collect()
    }

    /// A sentence for each other inspector whose readings it holds, since a report is headed with only one name.
    pub fn words_on_merged(&self) -> Vec<String> {
        let mut sources: IndexMap<&str, (Vec<&str>, usize)> = IndexMap::new();
        for file in &self.files {
            file.measured_by.iter().for_each(|name| sources.entry(name).or_default().0.push(&file.file));
        }
        for name in self.typed.iter().filter_map(|typed| typed.measured_by.as_deref()) {
            sources.entry(name).or_default().1 += 1;
        }
        sources.shift_remove(self.owner().as_str());
        let words = |(name, (files, typed)): (&str, (Vec<&str>, usize))| {
            let typed = (typed > 0).then(|| counted(typed, "typed reading"));
            let all: Vec<&str> = files.into_iter().chain(typed.as_deref()).collect();
            format!("Measured by {name}: {}.", listed(&all))
        };
        sources.into_iter().map(words).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::inspect::document::SetAside;
    use crate::measure::ReadingsFile;

    impl AsRef<Self> for Readings {
        fn as_ref(&self) -> &Self {
            self
        }
    }

    #[test]
    fn merged_readings_all_count_and_say_whose_they_are() {
        let mut file = StoredFile::of(&ReadingsFile::new("theirs.csv", b"x,y,z,A\n1,1,1,0.5\n".to_vec())).unwrap();
        file.set_aside.push(SetAside { line: 2, cell: None, reason: "Dirt".to_owned() });
        let mut theirs = Document { files: vec![file], ..Document::default() };
        "Supplier QA".clone_into(&mut theirs.heading.laboratory);

        let mut own = Document::default();
        for _twice in 0..2 {
            own.merge(theirs.clone());
        }
        assert_eq!((own.files.len(), own.files[0].set_aside.len()), (1, 0));
        assert_eq!(own.words_on_merged(), ["Measured by Supplier QA: theirs.csv."]);

        let mut colleagues = Document { heading: theirs.heading.clone(), ..Document::default() };
        colleagues.merge(theirs);
        assert!(colleagues.words_on_merged().is_empty());
    }

    #[test]
    fn a_reading_that_is_added_to_another_s_inspection_says_whose_it_is() {
        let part = crate::part::Part::load(include_str!("../../../models/bar.toml")).unwrap();
        let mut document = Document::default();
        "Supplier QA".clone_into(&mut document.heading.laboratory);
        for (x, laboratory) in [(1.0, "Supplier QA"), (2.0, "Incoming QA")] {
            let change = serde_json::json!({
                "kind": "addTyped",
                "reading": { "at": [x, 1.0, 1.0], "measured": { "MAT2": 0.5 } },
                "by": { "inspector": "", "laboratory": laboratory },
            });
            let readings = || Readings::of(&document, &part);
            document = document.changed(serde_json::from_value(change).unwrap(), &part, readings).unwrap();
        }
        assert_eq!(document.words_on_merged(), ["Measured by Incoming QA: 1 typed reading."]);
        let readings = Readings::of(&document, &part).unwrap();
        assert_eq!(document.taken_by_others(&readings), [(1..2, "Incoming QA".to_owned())]);
    }
}
