//! Exports, read back by other programs and set against closed forms.

mod analysis;
mod blends;
mod files;
mod hexahedra;
mod meshes;
mod own_triangles;
mod paths;
mod slicers;
mod templates;
mod tolerance;
mod volumetric;
mod voxels;

use std::f64::consts::PI;
use std::fs;
use std::path::PathBuf;
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;
use transect::Model;

use crate::support::{Run, assert_near, example_path, transect};

const CASES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases/exports");

/// A plate with a hole, and a graded post on one corner. No turn or mirror maps it to itself.
const LOPSIDED: &str = "format = 1
    materials.A = { color = '#ff0000', density = 2, properties.conductivity = 100 }
    materials.B = { color = '#0000ff', density = 8, properties.conductivity = 20 }
    regions.foot.shape = 'box([1, 2, 3], [21, 12, 7]) and not cylinder([16, 7, 0], [16, 7, 9], 2.5)'
    regions.foot.material = 'A'
    regions.post = { shape = 'box([1, 2, 7], [5, 8, 19])', fractions = { A = 'rest', B = '(z - 7) / 12' } }";
const HOLE: f64 = PI * 2.5 * 2.5;
const VOLUME: f64 = 800.0 - 4.0 * HOLE + 288.0;
const CENTROID: [f64; 3] = [
    (800.0 * 11.0 - 4.0 * HOLE * 16.0 + 288.0 * 3.0) / VOLUME,
    (800.0 * 7.0 - 4.0 * HOLE * 7.0 + 288.0 * 5.0) / VOLUME,
    (800.0 * 5.0 - 4.0 * HOLE * 5.0 + 288.0 * 13.0) / VOLUME,
];

/// A folder with a model in it, as `part.toml`.
struct Bench(TempDir);

impl Bench {
    fn new(model: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("part.toml"), model).unwrap();
        Self(folder)
    }

    /// With one of the models in `tests/cases/exports`.
    fn of_case(name: &str) -> Self {
        Self::new(&fs::read_to_string(format!("{CASES}/{name}.toml")).unwrap())
    }

    /// With one of the examples, and the mesh that one of them names.
    fn of_example(name: &str) -> Self {
        let bench = Self::new(&fs::read_to_string(example_path(name)).unwrap());
        fs::copy(example_path("bracket").with_extension("stl"), bench.path("bracket.stl")).unwrap();
        fs::copy(example_path("solver-field").with_extension("vtk"), bench.path("solver-field.vtk")).unwrap();
        bench
    }

    fn path(&self, file: &str) -> PathBuf {
        self.0.path().join(file)
    }

    fn open(&self, file: &str) -> Model {
        Model::open(self.path(file)).unwrap()
    }

    /// The text of a file in a zip.
    fn entry(&self, zip: &str, name: &str) -> String {
        let mut archive = zip::ZipArchive::new(fs::File::open(self.path(zip)).unwrap()).unwrap();
        std::io::read_to_string(archive.by_name(name).unwrap()).unwrap()
    }

    fn run(&self, arguments: &str) -> Run {
        transect(&self.0, arguments)
    }

    /// Gives the warnings.
    #[track_caller]
    fn export(&self, file_and_flags: &str) -> String {
        let run = self.run(&format!("export part.toml --out {file_and_flags}"));
        assert_eq!(run.status, 0, "{}", run.stderr);
        run.stderr
    }

    fn text(&self, file: &str) -> String {
        fs::read_to_string(self.0.path().join(file)).unwrap()
    }

    /// Gives its standard output.
    #[track_caller]
    fn outside(&self, program: &str, arguments: &[&str]) -> String {
        let output = Command::new(program).args(arguments).current_dir(&self.0).output().unwrap();
        let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        assert!(output.status.success(), "{program}: {stdout}{stderr}");
        stdout
    }

    /// What one of the functions of `readers.py` finds.
    #[track_caller]
    fn read(&self, reader: &str, file: &str) -> Value {
        let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/native/exports/readers.py");
        let python = std::env::var("TRANSECT_PYTHON").expect("`npm test` installs the readers and names their Python");
        serde_json::from_str(&self.outside(&python, &[script, reader, file])).unwrap()
    }
}

/// Points all through a model's bounds, the same at each run.
fn scattered(model: &Model, count: usize) -> Vec<[f64; 3]> {
    let info = serde_json::to_value(model.info()).unwrap();
    let [low, high] = [0, 1].map(|corner| numbers(&info["bounds"][corner]));
    let mut random = fastrand::Rng::with_seed(7);
    (0..count).map(|_| [0, 1, 2].map(|axis| low[axis] + random.f64() * (high[axis] - low[axis]))).collect()
}

#[track_caller]
fn assert_says(text: &str, words: &str) {
    assert!(text.contains(words), "`{words}` is not in: {text}");
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is no number"))
}

fn numbers(value: &Value) -> Vec<f64> {
    value.as_array().unwrap().iter().map(number).collect()
}

#[track_caller]
fn assert_solid(found: &Value, volume: f64, centroid: [f64; 3], share: f64) {
    assert_near(number(&found["volume"]), volume, share * volume);
    (0..3).for_each(|axis| assert_near(number(&found["centroid"][axis]), centroid[axis], share * volume.cbrt()));
}
