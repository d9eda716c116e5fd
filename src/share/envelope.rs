//! What a link or a package holds.

use serde_json::Value;

use super::source::Source;
use crate::base::error::{Error, Result};
use crate::inspect::document::{Document, NotedDocument, migration};

/// A specification, with what was sent along with it.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Envelope {
    pub source: Source,
    /// The fingerprint of the specification that this one is an edit of.
    pub edited_from: Option<String>,
    /// The page's own record of the view, as JSON. Nothing in it bears on a verdict.
    pub view: Option<String>,
    /// One that cannot be read is an error only to those who ask for it: the model can still be sliced.
    pub inspection: Option<Result<NotedDocument>>,
}

impl Envelope {
    /// Takes the JSON of a document, or else version 1's readings and the settings in its view.
    pub(super) fn set_inspection(&mut self, document: Option<&[u8]>, readings: Option<&Value>) {
        self.inspection = match document {
            Some(_) if readings.is_some() => {
                Some(Err(Error::damaged("there are readings beside this inspection, and not in it")))
            }
            Some(json) => Some(Document::from_json(json).map(|document| NotedDocument { document, notes: Vec::new() })),
            None => migration::migrated(readings, self.view.as_deref()).transpose(),
        };
        self.view = self.view.take().map(migration::without_settings);
    }

    /// Anything but a fingerprint is ignored.
    pub(super) fn set_edited_from(&mut self, bytes: &[u8]) {
        let text = std::str::from_utf8(bytes).unwrap_or_default().trim();
        let is_fingerprint = text.len() == 64 && text.bytes().all(|byte| byte.is_ascii_hexdigit());
        self.edited_from = is_fingerprint.then(|| text.to_lowercase());
    }

    /// The inspection to write. A blank one is left out, so that earlier releases can still open the model.
    pub(super) fn document(&self) -> Result<Option<&Document>> {
        let noted = self.inspection.as_ref().map(|it| it.as_ref().map_err(Clone::clone)).transpose()?;
        Ok(noted.map(|it| &it.document).filter(|document| !document.is_blank()))
    }
}
