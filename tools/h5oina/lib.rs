//! Turns an `.h5oina` into the flat form that the engine reads. The file stays on disk, and is read in slices.

#![cfg(target_arch = "wasm32")]

#[path = "../../src/measure/map/h5oina.rs"]
mod h5oina;
#[path = "../../src/measure/map/raster.rs"]
mod raster;

use std::io::{Error, Read, Result, Seek, SeekFrom};

use h5oina::Refusal;
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
extern "C" {
    /// The worker defines it, for the one file that it reads.
    #[wasm_bindgen(js_name = readSlice)]
    fn read_slice(start: f64, end: f64) -> Vec<u8>;
}

struct Slices {
    length: u64,
    position: u64,
}

impl Read for Slices {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize> {
        let start = self.position.min(self.length);
        let bytes = read_slice(start as f64, self.length.min(start + buffer.len() as u64) as f64);
        let count = (&bytes[..]).read(buffer)?;
        self.position += count as u64;
        Ok(count)
    }
}

impl Seek for Slices {
    fn seek(&mut self, to: SeekFrom) -> Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::End(by) => self.length.checked_add_signed(by),
            SeekFrom::Current(by) => self.position.checked_add_signed(by),
        };
        self.position = position.ok_or_else(|| Error::other("a position is before the start of the file"))?;
        Ok(self.position)
    }
}

#[wasm_bindgen]
pub fn flatten(length: f64) -> std::result::Result<Vec<u8>, JsError> {
    match h5oina::read(Box::new(Slices { length: length as u64, position: 0 })) {
        Ok(raster) => Ok(raster.flattened()),
        Err(Refusal::Damaged(cause) | Refusal::TooLarge(cause) | Refusal::Unsupported(cause)) => {
            Err(JsError::new(&cause))
        }
    }
}
