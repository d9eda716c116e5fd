//! Large files, which the page's document names by their digests and does not contain.
//!
//! The page sends, compares and stores its document at every change, which a map of 100 MB would not allow. A link or
//! a package always has the contents themselves.

use std::collections::HashMap;
use std::sync::Arc;

use super::Document;
use super::files::{Content, StoredFile, check_total};
use crate::base::digest::{digest_of, hex};
use crate::base::error::Result;

/// A smaller file stays in the document.
pub(crate) const LEAST_HELD_BYTES: usize = 256 << 10;

/// By their SHA-256, in hex.
#[derive(Default)]
pub(crate) struct HeldContents(HashMap<String, Arc<Vec<u8>>>);

impl HeldContents {
    pub fn get(&self, digest: &str) -> Option<&Arc<Vec<u8>>> {
        self.0.get(digest)
    }

    /// Gives the digest.
    pub fn insert(&mut self, bytes: Arc<Vec<u8>>) -> String {
        let digest = hex(&digest_of(&bytes));
        self.0.insert(digest.clone(), bytes);
        digest
    }

    pub fn remove(&mut self, digest: &str) {
        self.0.remove(digest);
    }

    /// Takes the large contents of these files. What is damaged or over the limit is left for the judging to refuse.
    pub fn hold(&mut self, files: &mut [StoredFile]) {
        let mut total = 0;
        for content in files.iter_mut().flat_map(StoredFile::contents_mut).filter(|it| it.digest().is_none()) {
            let Some(bytes) = content.bytes() else { return };
            total += bytes.len();
            if check_total(total).is_err() {
                return;
            }
            if bytes.len() >= LEAST_HELD_BYTES {
                *content = Content::Held { digest: self.insert(bytes.clone()), bytes };
            }
        }
    }

    /// Gives files their contents back. One that is not here is lost, which matters only when it is read.
    pub fn attach(&self, files: &mut [StoredFile]) {
        for content in files.iter_mut().flat_map(StoredFile::contents_mut) {
            if let Some((digest, bytes)) = content.digest().and_then(|digest| self.0.get_key_value(digest)) {
                *content = Content::Held { digest: digest.clone(), bytes: bytes.clone() };
            }
        }
    }
}

impl Document {
    /// The size of its files that are named by their digests.
    pub fn held_bytes(&self) -> usize {
        let size = |content: &Content| if let Content::Held { bytes, .. } = content { bytes.len() } else { 0 };
        self.files.iter().flat_map(StoredFile::contents).map(size).sum()
    }

    /// The same with every file in it, to be sent.
    pub fn self_contained(mut self) -> Result<Self> {
        for file in &mut self.files {
            file.check_is_found()?;
            for content in file.contents_mut() {
                if let Content::Held { bytes, .. } = content {
                    *content = Content::Plain(bytes.clone());
                }
            }
        }
        Ok(self)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::measure::ReadingsFile;

    #[test]
    fn a_large_file_is_named_in_the_page_and_whole_in_a_package() {
        let bytes = vec![b'7'; LEAST_HELD_BYTES];
        let files = [bytes.clone(), b"small".to_vec()].map(|it| StoredFile::of(&ReadingsFile::new("a", it)).unwrap());
        let mut document = Document { files: files.to_vec(), ..Document::default() };
        let whole = document.to_json().unwrap();
        let mut held = HeldContents::default();
        held.hold(&mut document.files);
        let named = String::from_utf8(document.to_json().unwrap()).unwrap();
        assert_eq!(named.matches("\"sha256:").count(), 1);

        let mut returned = Document::from_json(named.as_bytes()).unwrap();
        assert!(returned.files[0].unpacked().unwrap_err().message().contains("import it again"));
        assert!(returned.clone().self_contained().is_err());
        held.attach(&mut returned.files);
        assert_eq!(*returned.files[0].unpacked().unwrap().bytes, bytes);
        assert_eq!(returned.self_contained().unwrap().to_json().unwrap(), whole);
    }
}
