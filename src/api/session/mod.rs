//! What the page asks of the engine, in plain Rust. `web` only converts its arguments and results.
//!
//! A [`Session`] holds the open model, and work that lasts over several calls. Each file here adds the methods for one
//! task. Unlike the rest of `api` this is not public, and may change along with the page.

pub(crate) mod bodies;
mod contents;
pub(crate) mod design;
mod documents;
pub(crate) mod export;
pub(crate) mod inspect;
mod map_files;
mod maps;
pub(crate) mod pictures;
pub(crate) mod porosity;
pub(crate) mod properties;
pub(crate) mod readings;
pub(crate) mod sharing;
pub(crate) mod summary;
pub(crate) mod tolerances;

use std::cell::RefCell;

use serde::{Deserialize, Serialize};
use summary::ModelSummary;

use crate::base::error::{Error, Result};
use crate::import::Import;
use crate::import::file_set::FileSet;
use crate::inspect::document::NotedDocument;
use crate::inspect::document::held::HeldContents;
use crate::inspect::imaging::CellMap;
use crate::part::dual::HexMeshInfo;
use crate::share::hosted::Hosted;
use crate::share::{Envelope, Source, link};
use crate::{Info, Model};

#[derive(Default)]
pub(crate) struct Session {
    model: Option<Model>,
    /// Geometry that has been read, kept so that opening its model does not read it again.
    import: Option<Import>,
    missing_file: Option<String>,
    inspection: Option<crate::Inspection>,
    /// Of that inspection.
    cell_maps: Vec<CellMap>,
    held: RefCell<HeldContents>,
    exports: export::Exports,
    scan: Option<porosity::ScanImport>,
}

#[derive(Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct NamedFile {
    name: String,
    #[serde(with = "serde_bytes")]
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Uint8Array<ArrayBuffer>"))]
    bytes: Vec<u8>,
}

/// The browser stores models in this form, so a field can be added but never changed.
#[derive(Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct ModelSource {
    text: String,
    files: Vec<NamedFile>,
}

/// What came in a link or a file.
#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct Received {
    source: ModelSource,
    view: Option<String>,
    /// The fingerprint of the specification that the model is an edit of.
    edited_from: Option<String>,
    inspection: Option<NotedDocument>,
    /// Why the inspection that came with it cannot be opened. The model can be.
    inspection_error: Option<Error>,
}

impl From<ModelSource> for Source {
    fn from(ModelSource { text, files }: ModelSource) -> Self {
        Self { files: files.into_iter().map(|file| (file.name, file.bytes)).collect(), ..Self::from_text(&text) }
    }
}

impl From<Envelope> for Received {
    fn from(Envelope { source, edited_from, view, inspection }: Envelope) -> Self {
        let files = source.files.into_iter().map(|(name, bytes)| NamedFile { name, bytes }).collect();
        let inspection_error = inspection.as_ref().and_then(|it| it.as_ref().err().cloned());
        let inspection = inspection.and_then(Result::ok);
        Self { source: ModelSource { text: source.text, files }, view, edited_from, inspection, inspection_error }
    }
}

impl Session {
    fn model(&self) -> Result<&Model> {
        self.model.as_ref().ok_or_else(|| Error::new("no model is open"))
    }
}

impl Session {
    pub fn read_link(&self, address: &str) -> Result<Received> {
        Ok(self.received(link::read(address)?))
    }

    /// The package that a link points to, if it is that kind of link.
    pub fn hosted_in(&self, link: &str) -> Result<Option<Hosted>> {
        Hosted::in_link(link)
    }

    /// If the source has an error, the model that was open stays open.
    pub fn open(&mut self, source: ModelSource) -> Result<ModelSummary> {
        let Source { text, files } = source.into();
        let files = FileSet::new(files, None).into();
        let model = Model::load(text, &files);
        (self.import, self.missing_file) = (None, files.take().missing);
        Ok(ModelSummary::of(self.model.insert(model?)))
    }

    /// The file for want of which the last model did not open.
    pub fn missing_file(&self) -> Option<String> {
        self.missing_file.clone()
    }

    pub fn hexmeshes(&self) -> Result<Vec<HexMeshInfo>> {
        let part = &self.model()?.part;
        Ok(part.hexmeshes.iter().map(|mesh| HexMeshInfo::of(part, mesh)).collect())
    }

    pub fn info(&self) -> Result<Info> {
        Ok(Info::without_pieces(self.model()?))
    }

    pub fn info_with_pieces(&self) -> Result<Info> {
        Ok(self.model()?.info())
    }
}
