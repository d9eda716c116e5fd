//! Synthetic maps of the coupon, and a folder to inspect them in.

use std::f64::consts::TAU;
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

use crate::support::{Run, example_path};

/// Each with its weight per cent in the steel and in the nickel alloy.
pub const ELEMENTS: [(&str, f64, f64); 7] = [
    ("Fe", 70.0, 1.1),
    ("Cr", 18.6, 21.6),
    ("Ni", 9.4, 64.4),
    ("Mn", 1.5, 0.0),
    ("Si", 0.5, 0.3),
    ("Mo", 0.0, 9.0),
    ("Nb", 0.0, 3.6),
];
/// Of a real map, in weight per cent.
pub const NOISE: f64 = 0.875;
pub const SECTION: &str = "--section 0,5,0 1,0,0 0,0,1";

/// The coupon's volume fraction of IN625.
pub fn nominal(z: f64) -> f64 {
    ((z - 8.0) / 24.0).clamp(0.0, 1.0)
}

/// The elements of a mixture with this volume fraction of IN625.
pub fn mixture(share: f64) -> [f64; 7] {
    let weight = 8.44 * share / (8.44 * share + 8.0 * (1.0 - share));
    ELEMENTS.map(|(_, steel, nickel)| steel + weight * (nickel - steel))
}

/// By Box and Muller's method.
pub fn normal(random: &mut fastrand::Rng) -> f64 {
    (-2.0 * (1.0 - random.f64()).ln()).sqrt() * (TAU * random.f64()).cos()
}

/// As AZtec writes one. `value` takes the centre of a pixel, from the lower left corner.
pub fn matrix([columns, rows]: [usize; 2], pixel: f64, mut value: impl FnMut(f64, f64) -> f64) -> String {
    let mut text = String::new();
    for row in (0..rows).rev() {
        (0..columns).for_each(|column| {
            text += &format!("{:.4},", value((column as f64 + 0.5) * pixel, (row as f64 + 0.5) * pixel))
        });
        text += "\r\n";
    }
    text
}

/// It holds `model.toml`, which is the coupon at first, and the files that are inspected.
pub struct Bench {
    pub folder: TempDir,
    pub files: Vec<String>,
}

impl Bench {
    pub fn new() -> Self {
        let bench = Self { folder: tempfile::tempdir().unwrap(), files: Vec::new() };
        bench.set_model(&coupon());
        bench
    }

    pub fn of_model(text: &str) -> Self {
        let bench = Self::new();
        bench.set_model(text);
        bench
    }

    pub fn set_model(&self, text: &str) {
        std::fs::write(self.folder.path().join("model.toml"), text).unwrap();
    }

    pub fn with(mut self, name: &str, bytes: impl AsRef<[u8]>) -> Self {
        std::fs::write(self.folder.path().join(name), bytes).unwrap();
        self.files.push(name.to_owned());
        self
    }

    pub fn with_elements(
        self,
        shape: [usize; 2],
        pixel: f64,
        noise: f64,
        elements: impl Fn(f64, f64) -> [f64; 7],
    ) -> Self {
        let mut random = fastrand::Rng::with_seed(17);
        ELEMENTS.iter().enumerate().fold(self, |bench, (index, (symbol, ..))| {
            let text = matrix(shape, pixel, |x, y| elements(x, y)[index] + noise * normal(&mut random));
            bench.with(&format!("{symbol} Wt%.csv"), text)
        })
    }

    /// The flags are split at spaces, and `~` in one stands for a space.
    pub fn inspect(&self, flags: &str) -> Run {
        let output = Command::new(env!("CARGO_BIN_EXE_transect"))
            .current_dir(&self.folder)
            .args(["inspect", "model.toml"])
            .args(&self.files)
            .args(flags.split_whitespace().map(|flag| flag.replace('~', " ")))
            .output()
            .unwrap();
        let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Run { status: output.status.code().unwrap(), stdout, stderr }
    }

    #[track_caller]
    pub fn json(&self, flags: &str) -> Value {
        self.inspect(&format!("{flags} --json")).json()
    }
}

pub fn coupon() -> String {
    std::fs::read_to_string(example_path("coupon")).unwrap()
}

pub fn points(json: &Value) -> &[Value] {
    json["points"].as_array().unwrap()
}

#[track_caller]
pub fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is no number"))
}

#[track_caller]
pub fn assert_verdict(json: &Value, verdict: &str, words: &str) {
    let odd = json["points"].as_array().and_then(|points| points.iter().find(|point| point["verdict"] != "pass"));
    assert!(
        json["verdict"] == verdict && json["reason"].as_str().unwrap().contains(words),
        "{} {odd:?}",
        json["reason"]
    );
}

/// The reading that is nearest to a place on the section.
pub fn point_at(json: &Value, x: f64, z: f64) -> &Value {
    let distance = |point: &&Value| (number(&point["at"][0]) - x).hypot(number(&point["at"][2]) - z);
    points(json).iter().min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap()
}
