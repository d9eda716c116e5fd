//! The voxel stack, handed to the page a piece at a time so that it can show progress and cancel.

use std::cell::RefCell;
use std::io::{self, Write};
use std::rc::Rc;

use serde::{Deserialize, Serialize};
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use super::{Session, from_js, to_js};
use crate::error::{Error, Result};
use crate::formats::stack::Archive;
use crate::{Dither, StackOptions, StackSummary};

#[derive(Deserialize, Tsify)]
pub struct StackRequest {
    voxel: [f64; 3],
    dither: Dither,
}

#[derive(Serialize, Tsify)]
pub struct StackPiece {
    /// The next bytes of the zip.
    #[serde(with = "serde_bytes")]
    #[tsify(type = "Uint8Array<ArrayBuffer>")]
    bytes: Vec<u8>,
    done: usize,
    total: usize,
    /// Present in the last piece.
    summary: Option<StackSummary>,
}

pub(super) struct StackExport {
    archive: Archive<Outbox>,
    outbox: Outbox,
}

#[derive(Clone, Default)]
struct Outbox(Rc<RefCell<Vec<u8>>>);

impl Write for Outbox {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[wasm_bindgen]
impl Session {
    /// What an export would write, or why it cannot.
    #[wasm_bindgen(js_name = planStack)]
    pub fn plan_stack(&self, request: Ts<StackRequest>) -> Result<Ts<StackSummary>> {
        to_js(&self.model()?.stack_job(&options(request)?)?.summary())
    }

    #[wasm_bindgen(js_name = startStack)]
    pub fn start_stack(&mut self, request: Ts<StackRequest>) -> Result<()> {
        let (job, outbox) = (self.model()?.stack_job(&options(request)?)?, Outbox::default());
        self.export = Some(StackExport { archive: Archive::new(job, outbox.clone()), outbox });
        Ok(())
    }

    #[wasm_bindgen(js_name = continueStack)]
    pub fn continue_stack(&mut self) -> Result<Ts<StackPiece>> {
        let StackExport { archive, outbox } =
            self.export.as_mut().ok_or_else(|| Error::new("the export was interrupted"))?;
        let has_more = archive.advance()?;
        let (done, total) = archive.job.progress();
        to_js(&StackPiece { bytes: outbox.0.take(), done, total, summary: (!has_more).then(|| archive.job.summary()) })
    }

    #[wasm_bindgen(js_name = endStack)]
    pub fn end_stack(&mut self) {
        self.export = None;
    }
}

fn options(request: Ts<StackRequest>) -> Result<StackOptions> {
    from_js(request).map(|StackRequest { voxel, dither }| StackOptions::new(voxel).dither(dither))
}
