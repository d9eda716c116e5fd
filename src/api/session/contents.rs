//! The large files that the page's documents name by their digests. The page stores them, and lends them to the session.

use super::{Received, Session};
use crate::inspect::document::{Document, StoredFile};
use crate::share::Envelope;

impl Session {
    pub fn has_content(&self, digest: &str) -> bool {
        self.held.borrow().get(digest).is_some()
    }

    /// They go by their own digest, so bytes that were damaged in storage are never taken for the file.
    pub fn give_content(&self, bytes: Vec<u8>) {
        self.held.borrow_mut().insert(bytes.into());
    }

    pub fn held_content(&self, digest: &str) -> Option<Vec<u8>> {
        self.held.borrow().get(digest).map(|bytes| bytes.to_vec())
    }

    pub fn drop_contents(&self, digests: &[String]) {
        digests.iter().for_each(|digest| self.held.borrow_mut().remove(digest));
    }

    /// A document from the page, ready to be read.
    pub fn attached(&self, mut document: Document) -> Document {
        self.held.borrow().attach(&mut document.files);
        document
    }

    pub(super) fn attached_file(&self, mut file: StoredFile) -> StoredFile {
        self.held.borrow().attach(std::slice::from_mut(&mut file));
        file
    }

    /// A file on its way to the page.
    pub(super) fn hold(&self, mut file: StoredFile) -> StoredFile {
        self.held.borrow_mut().hold(std::slice::from_mut(&mut file));
        file
    }

    pub(super) fn received(&self, envelope: Envelope) -> Received {
        let mut received = Received::from(envelope);
        if let Some(noted) = &mut received.inspection {
            self.held.borrow_mut().hold(&mut noted.document.files);
        }
        received
    }
}
