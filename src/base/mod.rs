//! What every other folder needs, and that knows nothing of parts: errors, numbers, text, chemistry, XML and zip.

pub(crate) mod archive;
pub(crate) mod choices;
pub(crate) mod digest;
pub(crate) mod element;
pub(crate) mod error;
pub(crate) mod input;
pub(crate) mod numbers;
pub(crate) mod output;
pub(crate) mod oxide;
pub(crate) mod picture;
pub(crate) mod spreadsheet;
pub(crate) mod text;
pub(crate) mod xml;

/// A file in memory, with its name.
pub(crate) type NamedBytes = (String, Vec<u8>);
