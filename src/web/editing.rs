//! The editor's work on text. It needs no model and no pool, so the page's own instance does it at once.

use serde::Serialize;
use tsify::Ts;
use wasm_bindgen::prelude::*;

use super::to_js;
use crate::Error;
use crate::api::Result;
use crate::api::editing::{self, Change, Completions};

#[wasm_bindgen(typescript_custom_section)]
const TYPES: &str = "
/** A value of the model file. A table is a `Map`, which keeps any keys in order. */
export type Setting = string | number | boolean | Setting[] | Map<string, Setting>;
export interface Change { path: string[]; value: Setting | null; }
";

#[wasm_bindgen(js_name = readSettings, unchecked_return_type = "Map<string, Setting>")]
pub fn read_settings(text: &str) -> Result<JsValue> {
    let serializer = serde_wasm_bindgen::Serializer::new();
    editing::settings(text)?.serialize(&serializer).map_err(|cause| Error::new(cause.to_string()))
}

#[wasm_bindgen(js_name = changeSettings)]
pub fn change_settings(
    text: &str,
    #[wasm_bindgen(unchecked_param_type = "Change[]")] changes: JsValue,
) -> Result<String> {
    let changes: Vec<Change> =
        serde_wasm_bindgen::from_value(changes).map_err(|cause| Error::new(cause.to_string()))?;
    editing::changed(text, &changes)
}

#[wasm_bindgen(js_name = renameSetting)]
pub fn rename_setting(text: &str, path: Vec<String>, name: &str) -> Result<String> {
    editing::renamed(text, &path, name)
}

#[wasm_bindgen]
pub fn completions(before: &str, after: &str) -> Result<Ts<Completions>> {
    to_js(&editing::completions(before, after))
}

#[wasm_bindgen(js_name = curvePoints)]
pub fn curve_points(bias: f64, gain: f64, steps: usize) -> Vec<f64> {
    editing::curve_points(bias, gain, steps)
}
