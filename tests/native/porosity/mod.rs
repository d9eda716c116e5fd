//! Porosity from section images and CT volumes. Every scan that is made here is synthetic.

mod formats;
mod public_files;
mod refusals;
mod saving;
mod verdicts;

use std::path::Path;

use serde_json::Value;
use tempfile::TempDir;

use crate::support::{Run, abc, transect};

const SOLID: u8 = 200;
const VOID: u8 = 20;

/// A folder to run the command line in.
struct Bench(TempDir);

impl Bench {
    /// With `part.toml`, whose one region is of A.
    fn new(shape: &str, max_void: f64) -> Self {
        let bench = Self(tempfile::tempdir().unwrap());
        bench.write(
            "part.toml",
            abc(&format!("[regions.body]\nshape = '{shape}'\nmaterial = 'A'\nmax_void = {max_void}")),
        );
        bench
    }

    fn path(&self) -> &Path {
        self.0.path()
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path().join(name), content).unwrap();
    }

    /// `is_solid` is given the centre of each voxel, from the low corner.
    fn write_nrrd(&self, name: &str, size: [usize; 3], voxel: f64, is_solid: impl Fn([f64; 3]) -> bool) {
        let [columns, rows, slices] = size;
        let mut bytes = format!(
            "NRRD0004\ntype: uint8\ndimension: 3\nsizes: {columns} {rows} {slices}\nspacings: {voxel} {voxel} {voxel}\n\
             encoding: raw\n\n"
        )
        .into_bytes();
        bytes.extend((0..columns * rows * slices).map(|index| {
            let place = [index % columns, index / columns % rows, index / columns / rows];
            // A little noise, so that it is not segmented already.
            (index % 7) as u8 + if is_solid(place.map(|it| (it as f64 + 0.5) * voxel)) { SOLID } else { VOID }
        }));
        self.write(name, bytes);
    }

    /// `is_solid` is given the column and the row, from the top.
    fn write_png(&self, name: &str, [columns, rows]: [usize; 2], is_solid: impl Fn(usize, usize) -> bool) {
        let level = |index: usize| if is_solid(index % columns, index / columns) { SOLID } else { VOID };
        let mut bytes = Vec::new();
        let mut writer = png::Encoder::new(&mut bytes, columns as u32, rows as u32).write_header().unwrap();
        writer.write_image_data(&Vec::from_iter((0..columns * rows).map(level))).unwrap();
        writer.finish().unwrap();
        self.write(name, bytes);
    }

    fn run(&self, arguments: &str) -> Run {
        transect(self.path(), arguments)
    }

    #[track_caller]
    fn inspect(&self, flags: &str) -> Value {
        self.run(&format!("inspect part.toml --json {flags}")).json()
    }
}

#[track_caller]
fn scan_of(inspection: &Value) -> &Value {
    inspection["files"].as_array().unwrap().iter().map(|file| &file["porosity"]).find(|it| it.is_object()).unwrap()
}

fn distance(a: [f64; 3], b: [f64; 3]) -> f64 {
    (0..3).map(|axis| (a[axis] - b[axis]).powi(2)).sum::<f64>().sqrt()
}

#[track_caller]
fn assert_at(found: &Value, expected: [f64; 3], slack: f64) {
    let at = serde_json::from_value(found["at"].clone()).unwrap();
    assert!(distance(at, expected) <= slack, "{at:?} is not {expected:?}");
}

#[track_caller]
fn assert_verdict(inspection: &Value, verdict: &str) {
    assert_eq!(inspection["verdict"], verdict, "{}", inspection["reason"]);
}

#[track_caller]
fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}
