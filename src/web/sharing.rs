//! Links and packages going out, and files, packages, STEP solids and units coming in.

use serde::{Deserialize, Serialize};
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use super::session::{NamedFile, Received, Session};
use super::{from_js, to_js};
use crate::Model;
use crate::error::{Error, Result};
use crate::formats::import::three_mf::write::{self, CadSolid};
use crate::formats::link::Link;
use crate::formats::opening::Opening;
use crate::formats::package;
use crate::formats::readings::ReadingRecord;
use crate::formats::{Source, import};
use crate::part::Unit;

/// Chromium opens no longer address.
const LONGEST_LINK: usize = 2 << 20;
/// Meshes pack to a fifth at best, so with more than this it is no use trying.
const MOST_LINKED_BYTES: usize = 8 << 20;

#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct Shared {
    /// Absent if the model is too large for a link.
    link: Option<String>,
    longest_safe_link: usize,
}

#[derive(Deserialize, Tsify)]
pub struct LinkRequest {
    base: String,
    view: String,
    readings: Vec<ReadingRecord>,
}

impl Session {
    fn contents_for(&self, LinkRequest { view, readings, .. }: LinkRequest) -> Result<Link> {
        Ok(Link { source: Source::clone(&self.model()?.source), view: Some(view), readings })
    }
}

#[wasm_bindgen]
impl Session {
    #[wasm_bindgen(js_name = readFiles)]
    pub fn read_files(&mut self, files: Vec<Ts<NamedFile>>) -> Result<Ts<Received>> {
        let file = |file| from_js(file).map(|NamedFile { name, bytes }| (name, bytes));
        let opening = Opening::of_files(files.into_iter().map(file).collect::<Result<_>>()?, Unit::Mm)?;
        self.import = opening.import;
        to_js(&opening.link.into())
    }

    pub fn link(&self, request: Ts<LinkRequest>) -> Result<String> {
        let request = from_js(request)?;
        let base = request.base.clone();
        self.contents_for(request)?.address(&base)
    }

    pub fn share(&self, request: Ts<LinkRequest>) -> Result<Ts<Shared>> {
        let is_small = self.model()?.source.files.values().map(Vec::len).sum::<usize>() <= MOST_LINKED_BYTES;
        let link = is_small.then(|| self.link(request)).transpose()?.filter(|link| link.len() <= LONGEST_LINK);
        to_js(&Shared { link, longest_safe_link: Model::LONGEST_SAFE_LINK })
    }

    #[wasm_bindgen(unchecked_return_type = "Uint8Array<ArrayBuffer>")]
    pub fn package(&self, request: Ts<LinkRequest>) -> Result<Vec<u8>> {
        package::write(&self.contents_for(from_js(request)?)?)
    }

    #[wasm_bindgen(js_name = linkToPackage)]
    pub fn link_to_package(&self, base: &str, address: &str) -> Result<String> {
        self.model()?.link_to_package(base, address)
    }

    #[wasm_bindgen(js_name = readHosted)]
    pub fn read_hosted(&self, bytes: &[u8], fingerprint: &str) -> Result<Ts<Received>> {
        if !package::is_package(bytes) {
            return Err(Error::new("what the server sent is not a Transect package"));
        }
        let link = package::read(bytes)?;
        let found = link.source.fingerprint();
        if found != fingerprint {
            let cause = "the package on the server is not the one that this link was made for";
            return Err(Error::new(format!("{cause}: its fingerprint is {found:.8}, and not {fingerprint:.8}")));
        }
        to_js(&link.into())
    }

    /// The open model again, with the numbers of its imported file taken to be in another unit.
    #[wasm_bindgen(js_name = inUnit)]
    pub fn in_unit(&self, unit: Ts<Unit>) -> Result<Ts<Received>> {
        let model = self.model()?;
        let (import, _) = model.unitless_import().ok_or_else(|| Error::new("this model states its own unit"))?;
        let source = Source { text: import.text(from_js(unit)?)?, files: model.source.files.clone() };
        to_js(&Link { source, ..Link::default() }.into())
    }

    /// Needs only the start of the file.
    #[wasm_bindgen(js_name = isStep)]
    pub fn is_step(&self, start: &[u8]) -> bool {
        import::is_step(start)
    }

    /// A 3MF file.
    #[wasm_bindgen(js_name = keepSolids, unchecked_return_type = "Uint8Array<ArrayBuffer>")]
    pub fn keep_solids(&self, solids: Vec<Ts<CadSolid>>) -> Result<Vec<u8>> {
        write::write(&solids.into_iter().map(from_js).collect::<Result<Vec<_>>>()?)
    }
}
