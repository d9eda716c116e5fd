//! Starting and changing an inspection's document. The page stores what it gets here, and never edits it.

use super::Session;
use crate::base::error::Result;
use crate::inspect::document::change::DocumentChange;
use crate::inspect::document::profile::LaboratoryProfile;
use crate::inspect::document::{Document, NotedDocument, json, migration};
use crate::inspect::results::Results;

impl Session {
    /// An empty one for the open model, with the usual settings or the laboratory's.
    pub fn new_inspection(&self, profile: Option<LaboratoryProfile>) -> Result<Document> {
        Ok(Document::new(&self.model()?.part, profile))
    }

    pub fn change_inspection(&self, document: &Document, change: DocumentChange) -> Result<Document> {
        let model = self.model()?;
        let change = match change {
            DocumentChange::AddFile { stored, by } => {
                DocumentChange::AddFile { stored: self.hold(self.attached_file(stored)), by }
            }
            other => other,
        };
        let known = self.inspection.as_ref().and_then(|last| last.results_for(model, document));
        let results = std::cell::OnceCell::new();
        document.changed(change, &model.part, || {
            let found = known.map_or_else(|| Results::of(&model.part, document).map(Into::into), Ok)?;
            Ok(&**results.get_or_init(|| found))
        })
    }

    /// A copy for the open model of an inspection of another revision.
    pub fn carry_inspection(&self, document: &Document, with_readings: bool) -> Result<NotedDocument> {
        Ok(document.carried_to(&self.model()?.part, with_readings))
    }

    /// The profile to keep, once the user has chosen a document's settings as the laboratory's.
    pub fn profile_of(&self, document: &Document, earlier: Option<LaboratoryProfile>) -> Result<LaboratoryProfile> {
        Ok(LaboratoryProfile::of(document, &self.model()?.part, earlier))
    }

    /// From the JSON of the readings and of the view that version 1 kept in the browser. It needs no open model.
    pub fn migrate_inspection(&self, readings: &str, view: Option<String>) -> Result<Option<NotedDocument>> {
        let readings = json::tree(readings.as_bytes(), |cause| json::damaged(&cause))?;
        migration::migrated(Some(&readings), view.as_deref())
    }
}
