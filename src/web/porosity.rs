//! The session's methods that read a section image or a CT volume.

use tsify::Ts;
use wasm_bindgen::prelude::*;
use web_sys::File;

use super::dropped_files::DroppedFiles;
use super::session::Session;
use super::{from_js, to_js};
use crate::api::Result;
use crate::api::session::porosity::{OpenedScan, SlicePicture, SliceRequest, SurveyedScan};
use crate::api::values::{StoredFile, Threshold};

#[wasm_bindgen]
impl Session {
    #[wasm_bindgen(js_name = scanFiles)]
    pub fn scan_files(&self, files: Vec<File>) -> Vec<String> {
        let (folder, names) = DroppedFiles::new(files);
        self.0.scan_files(&folder, names)
    }

    #[wasm_bindgen(js_name = openScan)]
    pub fn open_scan(&mut self, files: Vec<File>) -> Result<Ts<OpenedScan>> {
        let (folder, names) = DroppedFiles::new(files);
        to_js(&self.0.open_scan(Box::new(folder), &names)?)
    }

    #[wasm_bindgen(js_name = continueScan)]
    pub fn continue_scan(&mut self) -> Result<f64> {
        self.0.continue_scan()
    }

    #[wasm_bindgen(js_name = surveyedScan)]
    pub fn surveyed_scan(&self) -> Result<Ts<SurveyedScan>> {
        to_js(&self.0.surveyed_scan()?)
    }

    #[wasm_bindgen(js_name = scanSlice)]
    pub fn scan_slice(&self, request: Ts<SliceRequest>) -> Result<Ts<SlicePicture>> {
        to_js(&self.0.scan_slice(from_js(request)?)?)
    }

    #[wasm_bindgen(js_name = startSegmenting)]
    pub fn start_segmenting(&mut self, threshold: Ts<Threshold>) -> Result<()> {
        self.0.start_segmenting(from_js(threshold)?)
    }

    #[wasm_bindgen(js_name = segmentedScan)]
    pub fn segmented_scan(&mut self) -> Result<Ts<StoredFile>> {
        to_js(&self.0.segmented_scan()?)
    }

    #[wasm_bindgen(js_name = closeScan)]
    pub fn close_scan(&mut self) {
        self.0.close_scan()
    }
}
