//! How the time grows when an input is made ten times as large.

use std::fs;
use std::path::Path;

use transect::{InspectOptions, Model, ReadingsFile, StackOptions};

use crate::exports::clear;
use crate::timing::{best, report};
use crate::{Outcome, scenes};

pub fn measure(folder: &Path) -> Outcome {
    let stack = folder.join("scaling");
    let export = |path: &Path, voxel: f64| {
        let once = || {
            Model::open(path)?.write_stack(&StackOptions::new([voxel; 3]), &stack, |_, _| ())?;
            Ok(())
        };
        best(|| clear(&stack), once)
    };
    let growth = |name: &str, time: &dyn Fn(f64) -> Outcome<f64>| -> Outcome {
        report(&format!("growth {name}"), time(10.0)? / time(1.0)?);
        Ok(())
    };
    let variant = |scene: &str, from: &str, to: &str| -> Outcome<_> {
        let path = folder.join("variant.toml");
        fs::write(&path, fs::read_to_string(folder.join(scene))?.replace(from, to))?;
        Ok(path)
    };
    growth("voxels", &|factor| export(&folder.join("gyroid.toml"), 0.1 / factor.cbrt()))?;
    growth("triangles", &|factor| {
        fs::write(folder.join("finer.stl"), scenes::torus(200 * factor as u32, 250))?;
        export(&variant("mesh.toml", "torus.stl", "finer.stl")?, 0.1)
    })?;
    growth("readings", &|factor| {
        let count = 10_000.0 * factor;
        let row = |index: usize| format!("25,10,{},49,50\n", 10.0 + 15.0 * index as f64 / count);
        let rows: String = (0..count as usize).map(row).collect();
        let file = [ReadingsFile::new("synthetic.csv", format!("x,y,z,MAT1 %,MAT2 %\n{rows}"))];
        let model = Model::open(folder.join("bar.toml"))?;
        best(|| (), || Ok(model.inspect(&file, &InspectOptions::default()).map(drop)?))
    })?;
    growth("cells", &|factor| {
        let size = 3.0 / factor.cbrt();
        export(&variant("octet.toml", "3, 0.3", &format!("{size}, {}", size / 10.0))?, 0.1)
    })
}
