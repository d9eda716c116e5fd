//! The peak memory of an inspection, for each of its readings. Linux only.
//!
//! `cargo bench --bench readings` judges synthetic readings of six elements, from the file's bytes to the summary.

mod peak;

use std::error::Error;
use std::io::{BufWriter, Write};

use peak::peak_bytes;
use transect::{InspectOptions, Model, ReadingsFile};

const READINGS: u32 = 500_000;
const LIMIT_BYTES: f64 = 400.0;

fn main() -> Result<(), Box<dyn Error>> {
    let model = Model::from_text(include_str!("../tests/cases/page/graded.toml"))?;
    let file = tempfile::NamedTempFile::new()?;
    let mut out = BufWriter::new(file.as_file());
    writeln!(out, "x (mm),y (mm),z (mm),Fe wt%,Cr wt%,Ni wt%,Mo wt%,Mn wt%,Nb wt%")?;
    for index in 0..READINGS {
        let share = f64::from(index) / f64::from(READINGS);
        let contents = [(67.5, 3.9), (17.0, 21.5), (12.0, 62.0), (2.5, 9.0), (1.0, 0.0), (0.0, 3.6)];
        let mixed = contents.map(|(steel, nickel)| format!("{:.2}", steel + share * (nickel - steel)));
        writeln!(out, "{:.3},3,{:.4},{}", f64::from(index % 1000) * 0.03, 4.0 + 12.0 * share, mixed.join(","))?;
    }
    out.flush()?;

    let before = peak_bytes()?;
    let inspection = model.inspect(&[ReadingsFile::open(file.path())?], &InspectOptions::default())?;
    let each = (peak_bytes()? - before) / f64::from(READINGS);
    println!("{READINGS} readings: {}, with a peak of {each:.0} bytes each", inspection.verdict());
    if each <= LIMIT_BYTES { Ok(()) } else { Err(format!("that is over {LIMIT_BYTES}").into()) }
}
