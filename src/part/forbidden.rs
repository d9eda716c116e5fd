//! The `[forbidden]` compositions of a model, such as those that are known to crack.

use super::document::Entry;
use super::material::component_named;
use super::{Basis, Material};
use crate::base::error::Result;
use crate::field::syntax::ExprKind;

/// The compositions in which every listed component is in its range.
pub(crate) struct Forbidden {
    pub name: String,
    pub ranges: Vec<(usize, [f64; 2])>,
}

impl Forbidden {
    pub(super) fn read_all(entries: &[Entry], materials: &[Material], basis: Basis) -> Result<Vec<Self>> {
        let range = |entry: Entry| {
            let component = component_named(materials, basis, entry.key).map_err(|cause| entry.key_error(cause))?;
            if let ExprKind::List(ends) = &entry.expression()?.kind
                && let [low, high] = ends.as_slice()
                && let (&ExprKind::Number(low), &ExprKind::Number(high)) = (&low.kind, &high.kind)
                && [0.0, low, high, 1.0].is_sorted()
            {
                return Ok((component, [low, high]));
            }
            Err(entry.error("a forbidden range is two rising fractions from 0 to 1, as in [0.15, 0.25]"))
        };
        let band = |entry: &Entry| {
            let ranges = entry.table()?.allowing(&["fractions"])?.entries_of("fractions")?;
            if ranges.is_empty() {
                return Err(entry.key_error(format!("`{}` needs `fractions = {{ NAME = [low, high] }}`", entry.key)));
            }
            Ok(Self { name: entry.key.to_owned(), ranges: ranges.into_iter().map(range).collect::<Result<_>>()? })
        };
        entries.iter().map(band).collect()
    }
}
