//! A model going out as a link or a package, with an inspection or without, and the inspection that it came with.

use std::path::Path;

use super::Model;
use crate::base::error::Result;
use crate::inspect::InspectionDocument;
use crate::inspect::document::{Document, NotedDocument};
use crate::share::hosted::Hosted;
use crate::share::{Envelope, Source, link, package};

impl Model {
    /// Mail programs may cut a link of more characters than this.
    pub const LONGEST_SAFE_LINK: usize = 8000;

    /// The inspection in the link or the package that the model came from, with notes on how an older one was read.
    ///
    /// It is an error if that holds a key or a value that this version does not know.
    pub fn saved_inspection(&self) -> Result<Option<(InspectionDocument, Vec<String>)>> {
        let noted = Option::clone(&self.inspection).transpose()?;
        Ok(noted.map(|NotedDocument { document, notes }| (InspectionDocument(document), notes)))
    }

    /// The fingerprint of the specification that this one is an edit of, if its link or package says so.
    pub fn edited_from(&self) -> Option<&str> {
        self.edited_from.as_deref().filter(|&earlier| earlier != self.fingerprint())
    }

    /// A link that opens this model, without any inspection, on the site at `base`.
    pub fn link(&self, base: &str) -> Result<String> {
        link::write(&self.envelope(None), base)
    }

    /// A link that opens this model and an inspection of it.
    pub fn link_with(&self, inspection: &InspectionDocument, base: &str) -> Result<String> {
        link::write(&self.envelope(Some(inspection.0.clone())), base)
    }

    /// A short link to this model's package, which the caller puts on a server at `package`.
    pub fn link_to_package(&self, base: &str, package: &str) -> Result<String> {
        Hosted::new(package, self.fingerprint()).map(|hosted| hosted.link(base))
    }

    /// Writes a `.transect` package: the model with the files that it names, and no inspection. Only an earlier
    /// package is ever replaced, and not one that holds readings.
    pub fn write_package(&self, path: impl AsRef<Path>) -> Result<()> {
        package::write_file(&self.envelope(None), path.as_ref()).map(drop)
    }

    /// Writes a package with an inspection. It replaces one that holds readings only if none of them would be lost.
    pub fn write_package_with(&self, inspection: &InspectionDocument, path: impl AsRef<Path>) -> Result<()> {
        package::write_file(&self.envelope(Some(inspection.0.clone())), path.as_ref()).map(drop)
    }

    pub(crate) fn envelope(&self, document: Option<Document>) -> Envelope {
        Envelope {
            source: Source::clone(&self.source),
            edited_from: self.edited_from().map(str::to_owned),
            view: None,
            inspection: document.map(|document| Ok(NotedDocument { document, notes: Vec::new() })),
        }
    }
}
