//! The open model, and the ways that one comes in and goes out.

use serde::{Deserialize, Serialize};
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use super::export::Exports;
use super::summary::ModelSummary;
use super::{from_js, to_js};
use crate::error::{Error, Result};
use crate::formats::Source;
use crate::formats::import::Import;
use crate::formats::library::Library;
use crate::formats::link::Link;
use crate::formats::opening::Opening;
use crate::formats::readings::ReadingRecord;
use crate::part::Unit;
use crate::part::dual::HexMeshInfo;
use crate::{Info, Model};

#[wasm_bindgen]
#[derive(Default)]
pub struct Session {
    model: Option<Model>,
    /// Geometry that has been read, kept so that opening its model does not read it again.
    import: Option<Import>,
    missing_file: Option<String>,
    pub(super) inspection: Option<crate::Inspection>,
    pub(super) exports: Exports,
}

#[derive(Serialize, Deserialize, Tsify)]
pub struct NamedFile {
    name: String,
    #[serde(with = "serde_bytes")]
    #[tsify(type = "Uint8Array<ArrayBuffer>")]
    bytes: Vec<u8>,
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

#[derive(Deserialize, Tsify)]
pub struct LinkRequest {
    base: String,
    view: String,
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
    pub(super) fn contents_for(&self, LinkRequest { view, readings, .. }: LinkRequest) -> Result<Link> {
        Ok(Link { source: Source::clone(&self.model()?.source), view: Some(view), readings })
    }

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

    #[wasm_bindgen(js_name = readFiles)]
    pub fn read_files(&mut self, files: Vec<Ts<NamedFile>>) -> Result<Ts<Received>> {
        let file = |file| from_js(file).map(|NamedFile { name, bytes }| (name, bytes));
        let opening = Opening::of_files(files.into_iter().map(file).collect::<Result<_>>()?, Unit::Mm)?;
        self.import = opening.import;
        to_js(&opening.link.into())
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

    pub fn link(&self, request: Ts<LinkRequest>) -> Result<String> {
        let request = from_js(request)?;
        let base = request.base.clone();
        self.contents_for(request)?.address(&base)
    }

    /// How many threads have just done work.
    #[wasm_bindgen(js_name = countThreads)]
    pub fn count_threads(&self) -> usize {
        rayon::broadcast(|_| std::thread::current().id()).into_iter().collect::<std::collections::HashSet<_>>().len()
    }
}
