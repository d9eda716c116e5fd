//! The peak memory of inspecting a synthetic CT volume of 1,000³ voxels, from its file to a saved verdict. Linux only.
//!
//! `cargo bench --bench porosity [-- SIDE]` writes a temporary file of SIDE³ bytes.

mod peak;

use std::error::Error;
use std::fs::File;
use std::io::{BufWriter, Read, Write};
use std::path::Path;
use std::time::Instant;

use transect::{InspectionDocument, Model, PorosityScan, Verdict};

const LIMIT_MB: f64 = 500.0;
/// A pore of 4³ voxels sits in every block of 20³, which is 0.8 %.
const PERIOD: usize = 20;
const PORE: std::ops::Range<usize> = 8..12;
const VOID: f64 = 0.008;

/// It stands in air, in a scan that is 50 mm wide.
const CYLINDER: &str = "format = 1
    materials.A = {}
    inspection.cell = 2
    regions.body = { shape = 'cylinder([25, 25, 1], [25, 25, 49], 24)', material = 'A', max_void = 0.05 }";

/// Solid is 170 to 201 and void 30 to 61, with noise.
fn write_volume(path: &Path, side: usize) -> Result<(), Box<dyn Error>> {
    let voxel = 50.0 / side as f64;
    let mut file = BufWriter::new(File::create(path)?);
    write!(file, "NRRD0004\ntype: uint8\ndimension: 3\nsizes: {side} {side} {side}\n")?;
    write!(file, "spacings: {voxel} {voxel} {voxel}\nencoding: raw\n\n")?;
    let from_middle = |index: usize| (index as f64 + 0.5) * voxel - 25.0;
    let in_pore = |index: usize| PORE.contains(&(index % PERIOD));
    let mut random = fastrand::Rng::with_seed(1);
    let mut row = vec![0; side];
    for z in 0..side {
        for y in 0..side {
            random.fill(&mut row);
            for (x, value) in row.iter_mut().enumerate() {
                let is_air = from_middle(z).abs() > 24.0 || from_middle(x).powi(2) + from_middle(y).powi(2) > 576.0;
                let is_void = is_air || (in_pore(z) && in_pore(y) && in_pore(x));
                *value = *value % 32 + if is_void { 30 } else { 170 };
            }
            file.write_all(&row)?;
        }
    }
    Ok(file.flush()?)
}

fn seconds_to_read(path: &Path) -> Result<f64, Box<dyn Error>> {
    let start = Instant::now();
    let mut file = File::open(path)?;
    let mut piece = vec![0; 1 << 20];
    while file.read(&mut piece)? > 0 {}
    Ok(start.elapsed().as_secs_f64())
}

fn main() -> Result<(), Box<dyn Error>> {
    let side = std::env::args().skip(1).find(|word| !word.starts_with('-')).map_or(Ok(1000), |word| word.parse())?;
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("synthetic.nrrd");
    write_volume(&path, side)?;
    let reading = seconds_to_read(&path)?;
    let model = Model::from_text(CYLINDER)?;

    let start = Instant::now();
    let mut document = InspectionDocument::default();
    document.add_files(&[PorosityScan::open(&[&path])?.segmented(Some(115.0), |_| {})?])?;
    let segmenting = start.elapsed().as_secs_f64();
    let inspection = model.judge(&document)?;
    let judging = start.elapsed().as_secs_f64() - segmenting;
    let package = folder.path().join("saved.transect");
    model.write_package_with(&inspection.document(), &package)?;
    let peak = peak::peak_bytes()? / 1e6;

    let summary = serde_json::to_value(inspection.summary())?;
    let void = summary["files"][0]["porosity"]["void"].as_f64().ok_or("there is no porosity")?;
    println!("{side}³ voxels, {} threads: {}", rayon::current_num_threads(), inspection.reason());
    println!("Void is {:.4} %, where the pattern has {:.4} %", 100.0 * void, 100.0 * VOID);
    println!("Segmented in {segmenting:.1} s and judged in {judging:.1} s; only to read the file takes {reading:.1} s");
    println!("Saved in {} kB, with a peak of {peak:.0} MB", package.metadata()?.len() / 1000);
    if inspection.verdict() != Verdict::Pass || (void / VOID - 1.0).abs() > 0.05 {
        return Err("the result is wrong".into());
    }
    if peak < LIMIT_MB { Ok(()) } else { Err(format!("the peak is over {LIMIT_MB} MB").into()) }
}
