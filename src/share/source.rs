//! A specification as it is sent: the model's text, and the files that it names.

use std::collections::BTreeMap;

use sha2::{Digest, Sha256};

use crate::base::digest::{FileDigest, digest_of, hex};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::text;

/// The limit on a model's text, wherever it comes from.
pub(super) const MAX_TEXT_MEGABYTES: u64 = 64;
pub(super) const MAX_TEXT_BYTES: usize = (MAX_TEXT_MEGABYTES as usize) << 20;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Source {
    /// With LF line ends and no BOM.
    pub text: String,
    pub files: BTreeMap<String, Vec<u8>>,
}

impl Source {
    pub fn from_text(text: &str) -> Self {
        Self { text: text::normalised(text), files: BTreeMap::new() }
    }

    /// The SHA-256 of the text followed by the SHA-256 of each file, in order of name.
    pub fn fingerprint(&self) -> String {
        self.fingerprint_from(self.files.values().map(|file| digest_of(file)))
    }

    /// The same, where the files' digests are known.
    pub fn fingerprint_from(&self, digests: impl Iterator<Item = FileDigest>) -> String {
        let mut hash = Sha256::new_with_prefix(&self.text);
        digests.for_each(|digest| hash.update(digest));
        hex(&hash.finalize())
    }
}

pub(super) fn model_text(bytes: &[u8]) -> Result<String> {
    if bytes.len() > MAX_TEXT_BYTES {
        return Err(Error::too_large(format!("a model file can be at most {MAX_TEXT_MEGABYTES} MB")));
    }
    text::decode(bytes).map_err(|_| {
        Error::of_kind(
            ErrorKind::Unsupported,
            "this is not a text file, nor a package or a kind of geometry that Transect reads",
        )
    })
}
