//! Links and packages going out, and files, packages, STEP solids and units coming in.

use serde::{Deserialize, Serialize};

use super::{NamedFile, Received, Session};
use crate::base::error::{Error, Result};
use crate::fabricate::export::meshes::cad_solids;
use crate::fabricate::export::meshes::cad_solids::CadSolid;
use crate::inspect::record::ReadingRecord;
use crate::part::Unit;
use crate::share::opening::Opening;
use crate::share::{Envelope, Source, link, package};
use crate::{Model, import};

/// Chromium opens no longer address.
const LONGEST_LINK: usize = 2 << 20;
/// Meshes pack to a fifth at best, so with more than this it is no use trying.
const MOST_LINKED_BYTES: usize = 8 << 20;

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub(crate) struct Shared {
    /// Absent if the model is too large for a link.
    link: Option<String>,
    longest_safe_link: usize,
}

#[derive(Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct LinkRequest {
    base: String,
    view: String,
    readings: Vec<ReadingRecord>,
}

impl Session {
    fn contents_for(&self, LinkRequest { view, readings, .. }: LinkRequest) -> Result<Envelope> {
        Ok(Envelope { source: Source::clone(&self.model()?.source), view: Some(view), readings })
    }
}

impl Session {
    pub fn read_files(&mut self, files: Vec<NamedFile>) -> Result<Received> {
        let opening = Opening::of_files(files.into_iter().map(|file| (file.name, file.bytes)).collect(), Unit::Mm)?;
        self.import = opening.import;
        Ok(opening.envelope.into())
    }

    pub fn link(&self, request: LinkRequest) -> Result<String> {
        let base = request.base.clone();
        link::write(&self.contents_for(request)?, &base)
    }

    pub fn share(&self, request: LinkRequest) -> Result<Shared> {
        let is_small = self.model()?.source.files.values().map(Vec::len).sum::<usize>() <= MOST_LINKED_BYTES;
        let link = is_small.then(|| self.link(request)).transpose()?.filter(|link| link.len() <= LONGEST_LINK);
        Ok(Shared { link, longest_safe_link: Model::LONGEST_SAFE_LINK })
    }

    pub fn package(&self, request: LinkRequest) -> Result<Vec<u8>> {
        package::write(&self.contents_for(request)?)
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
        Ok(link.into())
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
