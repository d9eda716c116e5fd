//! Links and packages going out, and files, packages, STEP solids and units coming in.

use serde::{Deserialize, Serialize};

use super::{NamedFile, Received, Session};
use crate::base::error::{Error, Result};
use crate::fabricate::export::meshes::cad_solids;
use crate::fabricate::export::meshes::cad_solids::CadSolid;
use crate::inspect::document::Document;
use crate::part::Unit;
use crate::share::opening::Opening;
use crate::share::{Envelope, Source, link, package};
use crate::{Inspection, Model, import};

/// Chromium opens no longer address.
const LONGEST_LINK: usize = 2 << 20;
/// Meshes pack to a fifth at best, so with more than this it is no use trying.
const MOST_LINKED_BYTES: usize = 8 << 20;

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub(crate) struct Shared {
    /// Absent if the model or its readings are too large for a link.
    link: Option<String>,
    longest_safe_link: usize,
}

#[derive(Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct LinkRequest {
    base: String,
    view: String,
    /// The fingerprint of the specification that the open model is an edit of.
    edited_from: Option<String>,
}

impl Session {
    /// A document that has no verdict is sent with the present one, if it can be judged.
    fn contents_for(&self, request: LinkRequest, mut document: Option<Document>) -> Result<Envelope> {
        let model = self.model()?;
        if let Some(document) = document.as_mut().filter(|it| it.verdict.is_none() && it.has_readings()) {
            document.verdict =
                Inspection::new(model, document.clone(), self.inspection.as_ref()).ok().map(|it| it.verdict);
        }
        let document = document.map(Document::self_contained).transpose()?;
        let edited_from = request.edited_from.filter(|earlier| earlier != model.fingerprint());
        Ok(Envelope { view: Some(request.view), edited_from, ..model.envelope(document) })
    }

    pub fn read_files(&mut self, files: Vec<NamedFile>) -> Result<Received> {
        let opening = Opening::of_files(files.into_iter().map(|file| (file.name, file.bytes)).collect(), Unit::Mm)?;
        self.import = opening.import;
        Ok(self.received(opening.envelope))
    }

    pub fn link(&self, request: LinkRequest, document: Option<Document>) -> Result<String> {
        let base = request.base.clone();
        link::write(&self.contents_for(request, document)?, &base)
    }

    pub fn share(&self, request: LinkRequest, document: Option<Document>) -> Result<Shared> {
        let of_model: usize = self.model()?.source.files.values().map(Vec::len).sum();
        let is_small = of_model + document.as_ref().map_or(0, Document::held_bytes) <= MOST_LINKED_BYTES;
        let link =
            is_small.then(|| self.link(request, document)).transpose()?.filter(|link| link.len() <= LONGEST_LINK);
        Ok(Shared { link, longest_safe_link: Model::LONGEST_SAFE_LINK })
    }

    pub fn package(&self, request: LinkRequest, document: Option<Document>) -> Result<Vec<u8>> {
        package::write(&self.contents_for(request, document)?)
    }

    pub fn link_to_package(&self, base: &str, address: &str) -> Result<String> {
        self.model()?.link_to_package(base, address)
    }

    pub fn read_hosted(&self, bytes: &[u8], fingerprint: &str) -> Result<Received> {
        if !package::is_package(bytes) {
            return Err(Error::new("what the server sent is not a Transect package"));
        }
        let link = package::read(bytes)?;
        let found = link.source.fingerprint();
        if found != fingerprint {
            let cause = "the package on the server is not the one that this link was made for";
            return Err(Error::new(format!("{cause}: its fingerprint is {found:.8}, and not {fingerprint:.8}")));
        }
        Ok(self.received(link))
    }

    /// The open model again, with the numbers of its imported file taken to be in another unit.
    pub fn in_unit(&self, unit: Unit) -> Result<Received> {
        let model = self.model()?;
        let (import, _) = model.unitless_import().ok_or_else(|| Error::new("this model states its own unit"))?;
        let source = Source { text: import.text(unit)?, files: model.source.files.clone() };
        Ok(Envelope { source, ..Envelope::default() }.into())
    }

    /// Needs only the start of the file.
    pub fn is_step(&self, start: &[u8]) -> bool {
        import::is_step(start)
    }

    /// A 3MF file.
    pub fn keep_solids(&self, solids: Vec<CadSolid>) -> Result<Vec<u8>> {
        cad_solids::write(&solids)
    }
}
