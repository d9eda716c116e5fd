//! The heading of an inspection's report.

use serde::{Deserialize, Serialize};

/// What a report says that the readings do not. Whatever is left empty is a blank to fill in by hand.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct ReportOptions {
    /// The report's own identifier.
    pub id: String,
    /// Who measured the part.
    pub inspector: String,
    /// What with.
    pub instrument: String,
    /// When.
    #[serde(default)]
    pub date: String,
    /// Where.
    #[serde(default)]
    pub laboratory: String,
    /// For whom.
    #[serde(default)]
    pub customer: String,
    /// The purchase order's number.
    #[serde(default)]
    pub order: String,
    /// The lot that the parts are from.
    #[serde(default)]
    pub lot: String,
    /// Anything else that the report should say.
    #[serde(default)]
    pub remarks: String,
}
