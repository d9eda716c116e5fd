//! Exports, handed to the page a piece at a time so that it can save them, show progress and cancel.

use serde::{Deserialize, Serialize};
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use super::{Session, from_js, to_js};
use crate::error::{Error, Result};
use crate::facade::Amount;
use crate::formats::export::{ExportFormat, LayerPreview, Outlook, StackWriter, Writer};
use crate::{ExportOptions, StackOptions};

#[derive(Default)]
pub(super) struct Exports {
    /// The one that was last planned, for previews.
    planned: Option<Box<dyn Writer>>,
    running: Option<Box<dyn Writer>>,
}

#[derive(Deserialize, Tsify)]
pub struct ExportRequest {
    format: ExportFormat,
    /// For a voxel stack.
    stack: StackOptions,
    /// For any other format.
    options: ExportOptions,
}

#[derive(Serialize, Tsify)]
pub struct PlannedExport {
    outlook: Outlook,
    warnings: Vec<String>,
}

#[derive(Serialize, Tsify)]
pub struct ExportPiece {
    /// The next bytes of the file.
    #[serde(with = "serde_bytes")]
    #[tsify(type = "Uint8Array<ArrayBuffer>")]
    bytes: Vec<u8>,
    done: usize,
    total: usize,
    /// Present in the last piece.
    warnings: Option<Vec<String>>,
}

impl Session {
    fn writer(&self, request: Ts<ExportRequest>) -> Result<Box<dyn Writer>> {
        match from_js(request)? {
            ExportRequest { format: ExportFormat::Stack, stack, .. } => {
                Ok(Box::new(StackWriter::new(self.model()?.stack_job(&stack)?)))
            }
            ExportRequest { format, options, .. } => self.model()?.writer(format, &options),
        }
    }
}

#[wasm_bindgen]
impl Session {
    /// What an export would write, or why it cannot.
    #[wasm_bindgen(js_name = planExport)]
    pub fn plan_export(&mut self, request: Ts<ExportRequest>) -> Result<Ts<PlannedExport>> {
        self.exports.planned = None;
        let writer = self.exports.planned.insert(self.writer(request)?);
        to_js(&PlannedExport { outlook: writer.outlook()?, warnings: writer.warnings() })
    }

    /// Of the export that was last planned.
    #[wasm_bindgen(js_name = previewLayer)]
    pub fn preview_layer(&self, layer: usize, material: usize) -> Result<Option<Ts<LayerPreview>>> {
        let preview = self.exports.planned.as_ref().map(|writer| writer.preview(layer, material)).transpose()?;
        preview.flatten().as_ref().map(to_js).transpose()
    }

    /// The volume and the mass of each material.
    pub fn amounts(&self) -> Result<Vec<Ts<Amount>>> {
        self.model()?.amounts().iter().map(to_js).collect()
    }

    #[wasm_bindgen(js_name = startExport)]
    pub fn start_export(&mut self, request: Ts<ExportRequest>) -> Result<()> {
        self.exports.running = Some(self.writer(request)?);
        Ok(())
    }

    #[wasm_bindgen(js_name = continueExport)]
    pub fn continue_export(&mut self) -> Result<Ts<ExportPiece>> {
        let mut writer = self.exports.running.take().ok_or_else(|| Error::new("the export was interrupted"))?;
        let mut bytes = Vec::new();
        let has_more = writer.advance(&mut bytes)?;
        let ((done, total), warnings) = (writer.progress(), (!has_more).then(|| writer.warnings()));
        self.exports.running = has_more.then_some(writer);
        to_js(&ExportPiece { bytes, done, total, warnings })
    }

    #[wasm_bindgen(js_name = endExport)]
    pub fn end_export(&mut self) {
        self.exports.running = None;
    }
}
