//! Brings in the part of the engine that `tools/bindgen/split.rs` has moved to a second module.
//!
//! It is needed in the middle of a call, which cannot wait for a promise, so it is fetched synchronously. Each thread has
//! its own instance of the engine, and so needs its own of this. They share the bytes.

use std::sync::OnceLock;

use js_sys::{Object, Reflect, Uint8Array, WebAssembly};
use wasm_bindgen::prelude::*;

static ADDRESS: OnceLock<String> = OnceLock::new();
static BYTES: OnceLock<Result<Vec<u8>, String>> = OnceLock::new();

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_name = XMLHttpRequest)]
    type Request;

    #[wasm_bindgen(constructor, js_class = XMLHttpRequest)]
    fn new() -> Request;

    #[wasm_bindgen(method)]
    fn open(this: &Request, method: &str, address: &str, is_async: bool);

    #[wasm_bindgen(method, js_name = overrideMimeType)]
    fn override_mime_type(this: &Request, media_type: &str);

    #[wasm_bindgen(method, catch)]
    fn send(this: &Request) -> Result<(), JsValue>;

    #[wasm_bindgen(method, getter)]
    fn status(this: &Request) -> u16;

    #[wasm_bindgen(method, getter, js_name = responseText)]
    fn response_text(this: &Request) -> String;
}

#[wasm_bindgen(js_name = setDeferredAddress)]
pub fn set_deferred_address(address: String) {
    ADDRESS.get_or_init(|| address);
}

fn fetch() -> Result<Vec<u8>, String> {
    let request = Request::new();
    request.open("GET", ADDRESS.get().ok_or("its address is not known")?, false);
    // A page's own thread can wait only for text. In this encoding, each character ends in the byte that it stands for.
    request.override_mime_type("text/plain; charset=x-user-defined");
    request.send().map_err(|_| "there is no connection")?;
    match request.status() {
        200 => Ok(request.response_text().chars().map(|character| character as u8).collect()),
        status => Err(format!("status {status}")),
    }
}

fn instantiate(bytes: &[u8]) -> Result<WebAssembly::Instance, JsValue> {
    let imports = Object::new();
    Reflect::set(&imports, &"engine".into(), &wasm_bindgen::exports())?;
    WebAssembly::Instance::new(&WebAssembly::Module::new(&Uint8Array::from(bytes))?, &imports)
}

/// The call that needs it cannot go on without it, so a failure is a panic, after which the page starts a new engine.
#[wasm_bindgen(js_name = loadDeferred)]
pub fn load_deferred() {
    match BYTES.get_or_init(fetch) {
        Ok(bytes) => drop(instantiate(bytes).expect("the rest of the engine could not be started")),
        Err(cause) => panic!("the rest of the engine could not be fetched ({cause})"),
    }
}
