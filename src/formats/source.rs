//! A specification as it is sent: the model's text, and the files that it names.

use std::collections::BTreeMap;

use sha2::{Digest, Sha256};

pub(crate) type FileDigest = [u8; 32];

pub(super) fn digest_of(file: &[u8]) -> FileDigest {
    Sha256::digest(file).into()
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Source {
    /// With LF line ends and no BOM.
    pub text: String,
    pub files: BTreeMap<String, Vec<u8>>,
}

impl Source {
    pub fn from_text(text: &str) -> Self {
        Self { text: super::text::normalised(text), files: BTreeMap::new() }
    }

    /// The SHA-256 of the text followed by the SHA-256 of each file, in order of name.
    pub fn fingerprint(&self) -> String {
        self.fingerprint_from(self.files.values().map(|file| digest_of(file)))
    }

    /// The same, where the files' digests are known.
    pub fn fingerprint_from(&self, digests: impl Iterator<Item = FileDigest>) -> String {
        let mut hash = Sha256::new_with_prefix(&self.text);
        digests.for_each(|digest| hash.update(digest));
        hash.finalize().iter().map(|byte| format!("{byte:02x}")).collect()
    }
}
