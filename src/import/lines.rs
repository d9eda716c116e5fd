//! What STL, OBJ and PLY share: lines of words, and one mesh whose triangles fall into named groups.

use indexmap::IndexMap;

use super::{MAX_BODIES, check_size};
use crate::base::error::{Error, Result};
use crate::field::Vec3;
use crate::geometry::mesh::TriangleMesh;
use crate::part::files::{Contents, Geometry};

/// The first words of the first lines that are neither blank nor comments, in lower case.
pub(super) fn opening_words(bytes: &[u8]) -> Vec<String> {
    let text = crate::base::text::head(bytes);
    let is_assignment = |line: &str| line.split('#').next().unwrap_or_default().split_whitespace().nth(1) == Some("=");
    let lines = text.lines().map(|line| if is_assignment(line) { "=" } else { line });
    let words = lines.filter_map(|line| line.split_whitespace().next()).filter(|word| !word.starts_with('#'));
    words.take(200).map(str::to_lowercase).collect()
}

/// An error at `piece`, which must be a slice of `text`.
pub(super) fn error_at(text: &str, piece: &str, message: impl Into<String>) -> Error {
    Error::new(message).at(text, piece.as_ptr().addr() - text.as_ptr().addr())
}

/// The three numbers that follow a keyword.
pub(super) fn point<'a>(text: &str, keyword: &'a str, words: &mut impl Iterator<Item = &'a str>) -> Result<Vec3> {
    let mut coordinate = || {
        let word = words.next().ok_or_else(|| error_at(text, keyword, "a vertex needs three numbers"))?;
        let number = word.parse().ok().filter(|number: &f64| number.is_finite());
        // Some programs write the decimal comma of their user's language.
        number.map_or_else(
            || crate::base::numbers::parse(word).map_err(|cause| error_at(text, word, cause.message())),
            Ok,
        )
    };
    Ok(Vec3::new(coordinate()?, coordinate()?, coordinate()?))
}

#[derive(Default)]
pub(super) struct GroupedMesh {
    pub mesh: TriangleMesh,
    names: IndexMap<String, Vec<std::ops::Range<usize>>>,
    current: (String, usize),
}

impl GroupedMesh {
    /// The triangles that follow belong to the group of this name.
    pub fn start(&mut self, name: &str) {
        let end = self.mesh.triangles.len();
        let (name, start) = std::mem::replace(&mut self.current, (name.trim().to_owned(), end));
        if start < end {
            self.names.entry(name).or_default().push(start..end);
        }
    }

    /// The triangles of each group, once all have been read.
    pub fn groups(&mut self) -> Vec<Vec<usize>> {
        self.start("");
        self.names.values().map(|ranges| ranges.iter().cloned().flatten().collect()).collect()
    }

    pub fn finish(mut self) -> Result<Contents> {
        self.start("");
        check_size(self.mesh.triangles.len(), 0)?;
        let mut contents = Contents { bodies_are_groups: true, ..Contents::default() };
        if !(2..=MAX_BODIES).contains(&self.names.len()) {
            let name = self.names.first().filter(|_| self.names.len() == 1).map_or("", |(name, _)| name);
            contents.add_body(name, Geometry::Mesh(self.mesh.into()), Vec::new());
            return Ok(contents);
        }
        for (name, ranges) in &self.names {
            let group = self.mesh.subset(ranges.iter().cloned().flatten());
            contents.add_body(name, Geometry::Mesh(group.into()), Vec::new());
        }
        Ok(contents)
    }
}
