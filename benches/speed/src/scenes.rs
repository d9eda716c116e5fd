//! The models that are timed, written to a folder where the browser's half finds them too.

use std::f32::consts::TAU;
use std::fs;
use std::path::{Path, PathBuf};

use crate::Outcome;

pub struct Scene {
    pub name: &'static str,
    pub path: PathBuf,
    pub voxel: f64,
}

/// Each voxel size gives some tens of millions of voxels.
const SCENES: [(&str, &str, f64); 6] = [
    ("bar", "models", 0.1),
    ("gyroid", "models", 0.1),
    ("mesh", "benches/scenes", 0.1),
    ("octet", "models", 0.1),
    ("pulley", "models", 0.2),
    ("connecting-rod", "models", 0.2),
];

pub fn write_all(folder: &Path) -> Outcome<Vec<Scene>> {
    fs::create_dir_all(folder)?;
    fs::write(folder.join("torus.stl"), torus(400, 125))?;
    let copy = |(name, from, voxel)| {
        let (file, root) = (format!("{name}.toml"), Path::new(env!("CARGO_MANIFEST_DIR")).join("../.."));
        fs::copy(root.join(from).join(&file), folder.join(&file))?;
        Ok(Scene { name, path: folder.join(file), voxel })
    };
    SCENES.into_iter().map(copy).collect()
}

/// A binary STL with radii 15 and 5, and two triangles for each cell of a grid of `around` by `across`.
pub fn torus(around: u32, across: u32) -> Vec<u8> {
    let point = |[step, turn]: [u32; 2]| {
        let (along, over) =
            (TAU * (step % around) as f32 / around as f32, TAU * (turn % across) as f32 / across as f32);
        let radius = 15.0 + 5.0 * over.cos();
        [radius * along.cos(), radius * along.sin(), 5.0 * over.sin()]
    };
    let mut file = [vec![0; 80], (2 * around * across).to_le_bytes().to_vec()].concat();
    for (step, turn) in (0..around).flat_map(|step| (0..across).map(move |turn| (step, turn))) {
        let [a, b, c, d] = [[step, turn], [step + 1, turn], [step + 1, turn + 1], [step, turn + 1]].map(point);
        for with_normal in [[[0.0; 3], a, b, c], [[0.0; 3], a, c, d]] {
            file.extend(with_normal.as_flattened().iter().flat_map(|number| number.to_le_bytes()).chain([0, 0]));
        }
    }
    file
}
