//! The unit cells that a model can name: those of its `[cells]`, and the built-in ones.

use indexmap::IndexMap;

use crate::base::choices::unknown;
use crate::geometry::lattice::Cell;

pub(crate) const KEYS: &[&str] = &["base", "nodes", "struts"];

/// The word that stands for a cell where a hexahedron is filled completely.
pub(crate) const SOLID: &str = "solid";

#[derive(Clone, Default)]
pub(crate) struct Cells(pub(super) IndexMap<String, Cell>);

impl Cells {
    pub fn named(&self, name: &str) -> Result<Cell, String> {
        let known = || Cell::built_in_names().chain(self.0.keys().map(String::as_str));
        self.0.get(name).cloned().or_else(|| Cell::built_in(name)).ok_or_else(|| unknown("cell", name, known()))
    }
}
