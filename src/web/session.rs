//! The open model, and the ways that one comes in and goes out.

use serde::{Deserialize, Serialize};
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use super::export::StackExport;
use super::summary::ModelSummary;
use super::{from_js, to_js};
use crate::error::{Error, Result};
use crate::formats::link::{self, Link};
use crate::formats::{Source, text};
use crate::inspect::Reading;
use crate::{Info, Model};

#[wasm_bindgen]
#[derive(Default)]
pub struct Session {
    model: Option<Model>,
    pub(super) export: Option<StackExport>,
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
    readings: Vec<Reading>,
}

#[derive(Deserialize, Tsify)]
pub struct LinkRequest {
    base: String,
    view: String,
    readings: Vec<Reading>,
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

    #[wasm_bindgen(js_name = readFiles)]
    pub fn read_files(&self, files: Vec<Ts<NamedFile>>) -> Result<Ts<Received>> {
        let [file] = <[_; 1]>::try_from(files).map_err(|_| Error::new("open one model at a time"))?;
        let NamedFile { name, bytes } = from_js(file)?;
        let text = text::decode(&bytes).map_err(|error| error.in_file(&name))?;
        let link = if link::is_link(&text) {
            Link::read(&text)?
        } else {
            Link { source: Source::from_text(&text), ..Link::default() }
        };
        to_js(&link.into())
    }

    /// If the source has an error, the model that was open stays open.
    pub fn open(&mut self, source: Ts<ModelSource>) -> Result<Ts<ModelSummary>> {
        let model = Model::from_source(from_js(source)?.into())?;
        to_js(&ModelSummary::of(self.model.insert(model)))
    }

    pub fn info(&self) -> Result<Ts<Info>> {
        to_js(&self.model()?.info())
    }

    pub fn link(&self, request: Ts<LinkRequest>) -> Result<String> {
        let LinkRequest { base, view, readings } = from_js(request)?;
        Link { source: Source::clone(&self.model()?.source), view: Some(view), readings }.address(&base)
    }

    /// How many threads have just done work.
    #[wasm_bindgen(js_name = countThreads)]
    pub fn count_threads(&self) -> usize {
        rayon::broadcast(|_| std::thread::current().id()).into_iter().collect::<std::collections::HashSet<_>>().len()
    }
}
