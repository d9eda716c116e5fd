//! Whole exports to a folder of PNGs, from opening the model to the last file.

use std::fs;
use std::path::Path;

use rayon::ThreadPool;
use transect::{Model, StackOptions};

use crate::scenes::Scene;
use crate::timing::{best_of_each, pool, report};
use crate::{Outcome, by_hand};

/// Its label, the folder that it fills, and how.
type Rival<'a> = (&'a str, &'a Path, Box<dyn Fn() -> Outcome + 'a>);

/// Leaves the stacks in the folder, where `benches/reference.py` compares them.
pub fn measure(Scene { name, path, voxel }: &Scene, folder: &Path) -> Outcome {
    let [stack, twin, reference] = ["transect", "twin", "by-hand"].map(|kind| folder.join(format!("{name}-{kind}")));
    let (one, another, two) = (pool(1)?, pool(1)?, pool(2)?);
    let export = |pool: &ThreadPool, stack: &Path| -> Outcome {
        pool.install(|| Model::open(path)?.write_stack(&StackOptions::new([*voxel; 3]), stack, |_, _| ()))?;
        Ok(())
    };
    // Two exports that share nothing show what this machine's second core is worth.
    let pair = || {
        std::thread::scope(|scope| {
            let second = scope.spawn(|| export(&another, &twin));
            export(&one, &stack).and(second.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
        })
    };
    let mut rivals: Vec<Rival> = vec![
        ("pair", &stack, Box::new(pair)),
        ("native 1", &stack, Box::new(|| export(&one, &stack))),
        ("native 2", &stack, Box::new(|| export(&two, &stack))),
    ];
    match *name {
        "bar" => rivals.push(("by hand", &reference, Box::new(|| by_hand::bar(&reference)))),
        "gyroid" => rivals.push(("by hand", &reference, Box::new(|| by_hand::gyroid(&reference)))),
        _ => {}
    }
    let reset = |rival: usize| [rivals[rival].1, &twin].into_iter().for_each(clear);
    let times = best_of_each(rivals.len(), reset, |rival| rivals[rival].2())?;
    rivals.iter().zip(times).for_each(|((label, ..), time)| report(&format!("{name} {label}"), time));

    let manifest: serde_json::Value = serde_json::from_slice(&fs::read(stack.join("manifest.json"))?)?;
    let sides = manifest["size"].as_array().into_iter().flatten();
    report(&format!("{name} voxels"), sides.filter_map(serde_json::Value::as_f64).product());
    report(&format!("{name} voxel"), *voxel);
    Ok(())
}

pub fn clear(folder: &Path) {
    // It is not there before the first run.
    let _ = fs::remove_dir_all(folder);
}
