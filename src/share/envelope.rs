//! What a link or a package holds.

use super::source::Source;
use crate::inspect::record::ReadingRecord;

/// A specification, with what was sent along with it.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Envelope {
    pub source: Source,
    /// The page's own record of the view, as JSON.
    pub view: Option<String>,
    pub readings: Vec<ReadingRecord>,
}
