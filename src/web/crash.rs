//! Tells the page of a panic on any thread. One in the pool would otherwise leave the rest waiting.

use wasm_bindgen::prelude::*;

#[wasm_bindgen]
extern "C" {
    type BroadcastChannel;

    #[wasm_bindgen(constructor)]
    fn new(name: &str) -> BroadcastChannel;

    #[wasm_bindgen(method, js_name = postMessage)]
    fn post_message(this: &BroadcastChannel, message: &str);
}

#[wasm_bindgen(js_name = reportPanicsTo)]
pub fn report_panics_to(channel: String) {
    std::panic::set_hook(Box::new(move |panic| BroadcastChannel::new(&channel).post_message(&panic.to_string())));
}
