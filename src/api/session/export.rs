//! Exports, handed to the page a piece at a time so that it can save them, show progress and cancel.

use serde::{Deserialize, Serialize};

use super::Session;
use crate::api::export::Amount;
use crate::base::error::{Error, Result};
use crate::fabricate::export::{ExportEstimate, ExportFormat, LayerPreview, MixtureTable, StackWriter, Writer};
use crate::{ExportOptions, StackOptions};

#[derive(Default)]
pub(super) struct Exports {
    /// The one that was last planned, for previews.
    planned: Option<Box<dyn Writer>>,
    running: Option<Box<dyn Writer>>,
}

#[derive(Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct ExportRequest {
    format: ExportFormat,
    /// For a voxel stack.
    stack: StackOptions,
    /// For any other format.
    options: ExportOptions,
}

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct PlannedExport {
    estimate: ExportEstimate,
    warnings: Vec<String>,
}

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct ExportPiece {
    /// The next bytes of the file.
    #[serde(with = "serde_bytes")]
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Uint8Array<ArrayBuffer>"))]
    bytes: Vec<u8>,
    done: usize,
    total: usize,
    /// Present in the last piece.
    warnings: Option<Vec<String>>,
    /// Likewise, if the format has a body for each mixture.
    mixtures: Option<MixtureTable>,
}

impl Session {
    fn writer(&self, request: ExportRequest) -> Result<Box<dyn Writer>> {
        match request {
            ExportRequest { format: ExportFormat::Stack, stack, .. } => {
                Ok(Box::new(StackWriter::new(self.model()?.stack_job(&stack)?)))
            }
            ExportRequest { format, options, .. } => self.model()?.writer(format, &options),
        }
    }
}

impl Session {
    /// What an export would write, or why it cannot.
    pub fn plan_export(&mut self, request: ExportRequest) -> Result<PlannedExport> {
        self.exports.planned = None;
        let writer = self.exports.planned.insert(self.writer(request)?);
        Ok(PlannedExport { estimate: writer.estimate()?, warnings: writer.warnings() })
    }

    /// Of the export that was last planned.
    pub fn preview_layer(&self, layer: usize, material: usize) -> Result<Option<LayerPreview>> {
        let preview = self.exports.planned.as_ref().map(|writer| writer.preview(layer, material)).transpose()?;
        Ok(preview.flatten())
    }

    /// The volume and the mass of each material.
    pub fn amounts(&self) -> Result<Vec<Amount>> {
        Ok(self.model()?.amounts())
    }

    pub fn start_export(&mut self, request: ExportRequest) -> Result<()> {
        self.exports.running = Some(self.writer(request)?);
        Ok(())
    }

    pub fn continue_export(&mut self) -> Result<ExportPiece> {
        let mut writer = self.exports.running.take().ok_or_else(|| Error::new("the export was interrupted"))?;
        let mut bytes = Vec::new();
        let has_more = writer.advance(&mut bytes)?;
        let (done, total) = writer.progress();
        let warnings = (!has_more).then(|| writer.warnings());
        let mixtures = writer.mixtures().filter(|_| !has_more).cloned();
        self.exports.running = has_more.then_some(writer);
        Ok(ExportPiece { bytes, done, total, warnings, mixtures })
    }

    pub fn end_export(&mut self) {
        self.exports.running = None;
    }
}
