//! How a specification travels: links and packages, and the fingerprint that is the same in both.

mod differences;
mod envelope;
mod fragment;
pub(crate) mod hosted;
pub(crate) mod link;
pub(crate) mod opening;
pub(crate) mod package;
mod source;

pub(crate) use envelope::Envelope;
pub(crate) use source::Source;
