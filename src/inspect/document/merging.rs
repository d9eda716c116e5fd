//! Takes the readings of another inspection, and keeps a record of whose they are.

use indexmap::IndexMap;

use super::{Document, StoredFile, TypedReading};
use crate::base::numbers::{counted, listed};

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
        let names = [self.heading.inspector.trim(), self.heading.laboratory.trim()];
        let given: Vec<&str> = names.into_iter().filter(|name| !name.is_empty()).collect();
        if given.is_empty() { "someone who is not named".to_owned() } else { given.join(", ") }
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
            format!("Merged from an inspection by {name}: {}.", listed(&all))
        };
        sources.into_iter().map(words).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::inspect::document::SetAside;
    use crate::measure::ReadingsFile;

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
        assert_eq!(own.words_on_merged(), ["Merged from an inspection by Supplier QA: theirs.csv."]);

        let mut colleagues = Document { heading: theirs.heading.clone(), ..Document::default() };
        colleagues.merge(theirs);
        assert!(colleagues.words_on_merged().is_empty());
    }
}
