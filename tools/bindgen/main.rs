//! Usage: `transect-bindgen MODULE.wasm OUTPUT_FOLDER [--split]`.

mod split;

use std::error::Error;
use std::fs;
use std::path::Path;

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args_os().skip(1);
    let (Some(module), Some(folder)) = (arguments.next(), arguments.next()) else {
        return Err("usage: transect-bindgen MODULE.wasm OUTPUT_FOLDER [--split]".into());
    };
    let is_split = arguments.next().is_some_and(|flag| flag == "--split");
    wasm_bindgen_cli_support::Bindgen::new()
        .input_path(module)
        .web(true)?
        .typescript(true)
        .omit_default_module_path(false)
        .remove_name_section(!is_split)
        .generate(&folder)?;
    if is_split {
        let path = Path::new(&folder).join("transect_bg.wasm");
        let [engine, deferred] = split::split(&fs::read(&path)?)?;
        fs::write(&path, engine)?;
        fs::write(path.with_file_name("deferred.wasm"), deferred)?;
    }
    Ok(())
}
