//! The peak memory of voxel exports that differ only in their number of layers. Linux only.
//!
//! `cargo bench --bench memory [-- DITHER]` writes up to ten billion voxels to a temporary zip.

mod peak;

use std::error::Error;
use std::time::Instant;

use transect::{Model, StackOptions};

const LIMIT_MB: f64 = 300.0;

/// Every voxel is solid and dithered, and no two layers are alike.
const BLOCK: &str = "format = 1
    materials = { A = {}, B = {} }
    regions.block = { shape = 'box([0, 0, 0], [200, 200, 250])', fractions = { A = 'rest', B = '(x + y + z) / 650' } }";

fn peak_megabytes() -> Result<f64, Box<dyn Error>> {
    Ok(peak::peak_bytes()? / 1e6)
}

fn main() -> Result<(), Box<dyn Error>> {
    let dither = std::env::args().skip(1).find(|word| !word.starts_with('-')).unwrap_or("blue-noise".to_owned());
    let (model, folder) = (Model::from_text(BLOCK)?, tempfile::tempdir()?);
    let path = folder.path().join("stack.zip");
    println!("Layers of 2000 × 2000 voxels, {dither}, {} threads", rayon::current_num_threads());
    for layers in [250, 2500] {
        let options = StackOptions::new([0.1, 0.1, 250.0 / f64::from(layers)]).dither(dither.parse()?);
        let start = Instant::now();
        model.write_stack(&options, &path, |_, _| {})?;
        let (seconds, peak) = (start.elapsed().as_secs_f64(), peak_megabytes()?);
        let (billions, megabytes) = (layers / 250, path.metadata()?.len() / 1_000_000);
        println!(
            "{billions:>2} billion voxels: a zip of {megabytes} MB in {seconds:.1} s, with a peak of {peak:.0} MB"
        );
    }
    if peak_megabytes()? < LIMIT_MB { Ok(()) } else { Err(format!("the peak is over {LIMIT_MB} MB").into()) }
}
