//! The `[inspection]` table of a model: what its designer requires of an inspection.

use super::document::{Entry, Table};
use super::scope::Scope;
use crate::base::choices::named_choices;
use crate::base::error::{Error, Result};

pub(crate) const KEYS: &[&str] = &["rule", "cell", "coverage"];

named_choices! {
    /// How the uncertainty of a reading enters its verdict.
    DecisionRule, "rule" {
        /// The value is compared with the limits.
        #[default]
        Simple = "simple",
        /// There is no verdict within twice the standard uncertainty of a limit.
        Guarded = "guarded",
    }
}

impl DecisionRule {
    pub(crate) const NAMES: [&str; 2] = ["simple", "guarded"];

    /// Whether it passes readings that the other does not.
    pub(crate) fn is_laxer_than(self, other: Self) -> bool {
        (self, other) == (Self::Simple, Self::Guarded)
    }
}

#[derive(Clone, Copy, Default, serde::Serialize)]
pub(crate) struct InspectionSpec {
    /// The default, and the laxest under which a part passes.
    pub rule: DecisionRule,
    /// The side of the cells that a map is averaged over: the default, and the largest with which a part passes.
    pub cell: Option<f64>,
    /// The least coverage of each toleranced region that passes.
    pub coverage: Option<f64>,
}

impl InspectionSpec {
    pub(super) fn read(scope: &mut Scope, root: &Table) -> Result<Self> {
        let Some(table) = root.optional("inspection", Entry::table)? else { return Ok(Self::default()) };
        let table = table.allowing(KEYS)?;
        let rule = |entry: Entry| entry.text()?.parse().map_err(|error: Error| entry.error(error.message()));
        Ok(Self {
            rule: table.optional("rule", rule)?.unwrap_or_default(),
            cell: table.optional("cell", |entry| match scope.constant(entry)? {
                side if side > 0.0 && side.is_finite() => Ok(side),
                _ => Err(entry.error("`cell` is a length, and must be more than 0")),
            })?,
            coverage: table.optional("coverage", |entry| match scope.constant(entry)? {
                share @ 0.0..=1.0 => Ok(share),
                _ => Err(entry.error("`coverage` is a fraction, from 0 to 1")),
            })?,
        })
    }
}
