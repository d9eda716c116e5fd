//! The native half of `npm run bench`. Usage: `transect-speed SCRATCH_FOLDER [PART]…`.
//!
//! It prints a line of JSON for each measurement, and stops if two programs disagree on a solid.

mod by_hand;
mod exports;
mod filling;
mod peer;
mod scaling;
mod scenes;
mod timing;

use std::path::Path;

type Outcome<T = ()> = Result<T, Box<dyn std::error::Error + Send + Sync>>;

fn main() -> Outcome {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [folder, parts @ ..] = arguments.as_slice() else {
        return Err("usage: transect-speed SCRATCH_FOLDER [SCENE|filling|scaling]…".into());
    };
    let (folder, is_wanted) = (Path::new(folder), |name: &str| parts.is_empty() || parts.iter().any(|it| it == name));
    for scene in scenes::write_all(folder)?.iter().filter(|scene| is_wanted(scene.name)) {
        exports::measure(scene, folder)?;
    }
    if is_wanted("filling") {
        timing::pool(1)?.install(filling::measure)?;
    }
    if is_wanted("scaling") {
        timing::pool(1)?.install(|| scaling::measure(folder))?;
    }
    Ok(())
}
