//! SHA-256, by which files and specifications are told apart.

use sha2::{Digest, Sha256};

pub(crate) type FileDigest = [u8; 32];

pub(crate) fn digest_of(file: &[u8]) -> FileDigest {
    Sha256::digest(file).into()
}

pub(crate) fn hex(digest: &[u8]) -> String {
    digest.iter().map(|byte| format!("{byte:02x}")).collect()
}
