//! The one fuzz target. `TRANSECT_PARSER` says which parser it feeds.

#![no_main]

use std::sync::LazyLock;

static PARSER: LazyLock<String> = LazyLock::new(|| std::env::var("TRANSECT_PARSER").unwrap_or_default());

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = transect::fuzzing::feed(&PARSER, bytes);
});
