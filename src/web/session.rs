//! The open model, and how one comes in as text or in a link.

use serde::{Deserialize, Serialize};
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use super::summary::ModelSummary;
use super::{from_js, to_js};
use crate::error::{Error, Result};
use crate::formats::Source;
use crate::formats::import::Import;
use crate::formats::library::Library;
use crate::formats::link::Link;
use crate::formats::package::Hosted;
use crate::formats::readings::ReadingRecord;
use crate::part::dual::HexMeshInfo;
use crate::{Info, Model};

#[wasm_bindgen]
#[derive(Default)]
pub struct Session {
    model: Option<Model>,
    /// Geometry that has been read, kept so that opening its model does not read it again.
    pub(super) import: Option<Import>,
    missing_file: Option<String>,
    pub(super) inspection: Option<crate::Inspection>,
    #[cfg(not(starter))]
    pub(super) exports: super::export::Exports,
}

#[derive(Serialize, Deserialize, Tsify)]
pub struct NamedFile {
    pub(super) name: String,
    #[serde(with = "serde_bytes")]
    #[tsify(type = "Uint8Array<ArrayBuffer>")]
    pub(super) bytes: Vec<u8>,
}

/// The browser stores models in this form, so a field can be added but never changed.
#[derive(Serialize, Deserialize, Tsify)]
pub struct ModelSource {
    text: String,
    files: Vec<NamedFile>,
}

/// What came in a link or a file.
#[derive(Serialize, Tsify)]
pub struct Received {
    source: ModelSource,
    view: Option<String>,
    readings: Vec<ReadingRecord>,
}

impl From<ModelSource> for Source {
    fn from(ModelSource { text, files }: ModelSource) -> Self {
        Self { files: files.into_iter().map(|file| (file.name, file.bytes)).collect(), ..Self::from_text(&text) }
    }
}

impl From<Link> for Received {
    fn from(Link { source, view, readings }: Link) -> Self {
        let files = source.files.into_iter().map(|(name, bytes)| NamedFile { name, bytes }).collect();
        Self { source: ModelSource { text: source.text, files }, view, readings }
    }
}

impl Session {
    pub(super) fn model(&self) -> Result<&Model> {
        self.model.as_ref().ok_or_else(|| Error::new("no model is open"))
    }
}

#[wasm_bindgen]
impl Session {
    #[wasm_bindgen(constructor)]
    pub fn new() -> Self {
        Self::default()
    }

    #[wasm_bindgen(js_name = readLink)]
    pub fn read_link(&self, address: &str) -> Result<Ts<Received>> {
        to_js(&Link::read(address)?.into())
    }

    /// The package that a link points to, if it is that kind of link.
    #[wasm_bindgen(js_name = hostedIn)]
    pub fn hosted_in(&self, link: &str) -> Result<Option<Ts<Hosted>>> {
        Hosted::in_link(link)?.as_ref().map(to_js).transpose()
    }

    /// If the source has an error, the model that was open stays open.
    pub fn open(&mut self, source: Ts<ModelSource>) -> Result<Ts<ModelSummary>> {
        let Source { text, files } = from_js(source)?.into();
        let library = Library::new(files, None).into();
        let model = Model::load(text, &library);
        (self.import, self.missing_file) = (None, library.take().missing);
        to_js(&ModelSummary::of(self.model.insert(model?)))
    }

    /// The file for want of which the last model did not open.
    #[wasm_bindgen(js_name = missingFile)]
    pub fn missing_file(&self) -> Option<String> {
        self.missing_file.clone()
    }

    pub fn hexmeshes(&self) -> Result<Vec<Ts<HexMeshInfo>>> {
        let part = &self.model()?.part;
        part.hexmeshes.iter().map(|mesh| to_js(&HexMeshInfo::of(part, mesh))).collect()
    }

    pub fn info(&self) -> Result<Ts<Info>> {
        to_js(&Info::without_pieces(self.model()?))
    }

    #[wasm_bindgen(js_name = infoWithPieces)]
    pub fn info_with_pieces(&self) -> Result<Ts<Info>> {
        to_js(&self.model()?.info())
    }

    /// How many threads have just done work.
    #[wasm_bindgen(js_name = countThreads)]
    pub fn count_threads(&self) -> usize {
        rayon::broadcast(|_| std::thread::current().id()).into_iter().collect::<std::collections::HashSet<_>>().len()
    }
}
