//! What the tests share.

use std::path::{Path, PathBuf};
use std::process::Command;

use transect::Model;

pub fn example_path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("models/{name}.toml"))
}

pub fn example(name: &str) -> Model {
    Model::open(example_path(name)).unwrap()
}

/// A model of the materials A, B and C, followed by the given tables.
pub fn abc(tables: &str) -> String {
    format!("format = 1\nmaterials = {{ A = {{}}, B = {{}}, C = {{}} }}\n{tables}")
}

/// A 10 mm cube with the given region keys.
pub fn cube(keys: &str) -> Model {
    Model::from_text(&abc(&format!("[regions.cube]\nshape = 'box([0, 0, 0], [10, 10, 10])'\n{keys}"))).unwrap()
}

pub fn solid(shape: &str) -> Model {
    Model::from_text(&abc(&format!("[regions.body]\nshape = \"{shape}\"\nmaterial = 'A'"))).unwrap()
}

#[track_caller]
pub fn assert_near(actual: f64, expected: f64, slack: f64) {
    assert!((actual - expected).abs() <= slack, "{actual} is not within {slack} of {expected}");
}

#[track_caller]
pub fn assert_range(actual: Option<[f64; 2]>, expected: [f64; 2]) {
    let is_close = |actual: [f64; 2]| (0..2).all(|end| (actual[end] - expected[end]).abs() < 1e-9);
    assert!(actual.is_some_and(is_close), "{actual:?} is not {expected:?}");
}

pub struct Run {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    #[track_caller]
    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|_| panic!("no JSON: {}{}", self.stdout, self.stderr))
    }

    #[track_caller]
    pub fn assert_refused(&self, cause: &str) {
        assert_eq!((self.status, self.stdout.as_str()), (2, ""), "{}", self.stderr);
        assert!(self.stderr.contains(cause), "`{cause}` is not in: {}", self.stderr);
    }
}

/// Runs the command line in a folder. Arguments are split at spaces, and `@bar` is the path of that example.
pub fn transect(folder: impl AsRef<Path>, arguments: &str) -> Run {
    let arguments = arguments.split(' ').map(|word| word.strip_prefix('@').map_or_else(|| word.into(), example_path));
    let output = Command::new(env!("CARGO_BIN_EXE_transect")).current_dir(folder).args(arguments).output().unwrap();
    let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Run { status: output.status.code().unwrap(), stdout, stderr }
}

#[track_caller]
pub fn nominal(model: &Model, at: [f64; 3], material: &str) -> f64 {
    model.probe(at, &[]).unwrap().nominal(material).unwrap_or_else(|| panic!("no {material} at {at:?}"))
}
