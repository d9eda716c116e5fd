//! The files and links that Transect reads and writes, one format to a file or folder.

pub(crate) mod archive;
mod differences;
pub(crate) mod export;
pub(crate) mod import;
pub(crate) mod library;
pub(crate) mod link;
pub(crate) mod opening;
pub(crate) mod output;
pub(crate) mod package;
mod picture;
pub(crate) mod readings;
pub(crate) mod report;
mod source;
mod spreadsheet;
pub(crate) mod stack;
pub(crate) mod text;

pub(crate) use source::Source;

type NamedBytes = (String, Vec<u8>);
