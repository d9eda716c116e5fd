//! The interface to the page.
//!
//! A worker holds the session and the rayon pool, and the page calls its methods as `session.method(…)`. The page's
//! own instance holds only the 3D viewer and the editor's functions on text. Nothing here decides a rule or a number.

#![allow(private_interfaces, reason = "wasm-bindgen needs `pub`, but nothing here is reachable from Rust")]

mod crash;
mod deferred;
mod dropped_files;
mod editing;
mod porosity;
mod session;
mod viewer;

use serde::Serialize;
use serde::de::DeserializeOwned;
use tsify::{Ts, Tsify};
use wasm_bindgen::JsValue;
// Linking the crate is what exports `initThreadPool`.
use wasm_bindgen_rayon as _;

use crate::Error;
use crate::api::Result;

/// Plain objects with `null` for what is absent, as the generated types say.
const SERIALIZER: serde_wasm_bindgen::Serializer =
    serde_wasm_bindgen::Serializer::new().serialize_missing_as_null(true).serialize_maps_as_objects(true);

fn to_js<T: Tsify + Serialize>(value: &T) -> Result<Ts<T>> {
    value.serialize(&SERIALIZER).map(Ts::new_unchecked).map_err(|cause| Error::new(cause.to_string()))
}

fn from_js<T: Tsify + DeserializeOwned>(value: Ts<T>) -> Result<T> {
    serde_wasm_bindgen::from_value(value.into()).map_err(|cause| Error::new(cause.to_string()))
}

/// Errors reach the page as thrown `EngineError`s.
impl From<Error> for JsValue {
    fn from(error: Error) -> Self {
        error.serialize(&SERIALIZER).unwrap_or_else(Self::from)
    }
}
