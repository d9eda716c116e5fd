//! Whole exports to a folder of PNGs, from opening the model to the last file.

use std::fs;
use std::path::Path;

use transect::{Model, StackOptions};

use crate::scenes::Scene;
use crate::timing::{best, on_threads, report};
use crate::{Outcome, by_hand};

/// Leaves the stacks in the folder, where `benches/reference.py` compares them.
pub fn measure(Scene { name, path, voxel }: &Scene, folder: &Path) -> Outcome {
    let stack = folder.join(format!("{name}-transect"));
    report(&format!("{name} voxel"), *voxel);
    let export = |stack: &Path| -> Outcome {
        Model::open(path)?.write_stack(&StackOptions::new([*voxel; 3]), stack, |_, _| ())?;
        Ok(())
    };
    // Two exports that share nothing show what this machine's second core is worth.
    let other = folder.join("other");
    let pair = || {
        let alone = |stack: &Path| on_threads(1, || export(stack));
        std::thread::scope(|scope| {
            let second = scope.spawn(|| alone(&other));
            alone(&stack).and(second.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
        })
    };
    report(&format!("{name} pair"), best(|| [&stack, &other].into_iter().for_each(|it| clear(it)), pair)?);
    clear(&other);
    for threads in [1, 2] {
        report(&format!("{name} native {threads}"), on_threads(threads, || best(|| clear(&stack), || export(&stack)))?);
    }
    let manifest: serde_json::Value = serde_json::from_slice(&fs::read(stack.join("manifest.json"))?)?;
    let sides = manifest["size"].as_array().into_iter().flatten();
    report(&format!("{name} voxels"), sides.filter_map(serde_json::Value::as_f64).product());

    let reference = match *name {
        "bar" => by_hand::bar,
        "gyroid" => by_hand::gyroid,
        _ => return Ok(()),
    };
    let stack = folder.join(format!("{name}-by-hand"));
    report(&format!("{name} by hand"), best(|| clear(&stack), || reference(&stack))?);
    Ok(())
}

pub fn clear(folder: &Path) {
    // It is not there before the first run.
    let _ = fs::remove_dir_all(folder);
}
