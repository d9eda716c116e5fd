//! The files and links that Transect reads and writes, one format to a file or folder.

pub(crate) mod export;
pub(crate) mod link;
mod output;
mod source;
pub(crate) mod stack;
pub(crate) mod text;

pub(crate) use source::Source;
