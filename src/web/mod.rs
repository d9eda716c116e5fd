//! The interface to the page.
//!
//! A worker holds the [`Session`] and the rayon pool. Any file here may add methods to it, and the
//! page then calls them as `engine.method(…)`. The page's own instance holds only the 3D viewer.

#![allow(private_interfaces, reason = "wasm-bindgen needs `pub`, but nothing here is reachable from Rust")]

mod bodies;
mod inspect;
mod pictures;
mod properties;
mod session;
mod summary;
mod viewer;

// A first picture needs none of these.
#[cfg(not(starter))]
mod crash;
#[cfg(not(starter))]
mod design;
#[cfg(not(starter))]
mod editing;
#[cfg(not(starter))]
mod export;
#[cfg(not(starter))]
mod readings;
#[cfg(not(starter))]
mod sharing;
#[cfg(not(starter))]
mod tolerances;

use serde::Serialize;
use serde::de::DeserializeOwned;
use tsify::{Ts, Tsify};
use wasm_bindgen::JsValue;

use crate::error::{Error, Result};
use session::Session;

// Linking the crate is what exports `initThreadPool`.
#[cfg(not(starter))]
use wasm_bindgen_rayon as _;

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
