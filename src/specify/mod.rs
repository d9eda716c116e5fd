//! For the designer: edits of a model's text, and studies of the specification that need no readings.

pub(crate) mod check;
pub(crate) mod editing;
pub(crate) mod what_if;
