use std::fs;
use std::panic::catch_unwind;
use std::path::Path;

use fastrand::Rng;

use super::feed;

const SEEDS: [(&str, &str); 10] = [
    ("model", "models"),
    ("mesh", "tests/seeds/mesh"),
    ("xml", "tests/seeds/xml"),
    ("link", "tests/seeds/link"),
    ("readings", "tests/readings"),
    ("readings", "tests/cases/readings"),
    ("map", "tests/seeds/map"),
    ("inspection", "tests/seeds/inspection"),
    ("template", "tests/seeds/template"),
    ("volume", "tests/seeds/volume"),
];
const EXTREMES: [&str; 9] = ["0", "-1", "1e308", "1e-320", "nan", "inf", "4294967295", "18446744073709551615", "é\0"];

fn files(folder: &str) -> Vec<(String, Vec<u8>)> {
    let entries = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).into_iter().flatten().flatten();
    let mut files: Vec<_> =
        entries.filter_map(|it| Some((it.path().display().to_string(), fs::read(it.path()).ok()?))).collect();
    files.sort();
    files
}

fn changed(seed: &[u8], rng: &mut Rng) -> Vec<u8> {
    let (mut bytes, start) = (seed.to_vec(), rng.usize(..seed.len()));
    let end = seed.len().min(start + rng.usize(1..20));
    match rng.u8(..6) {
        0 => bytes.truncate(start),
        1 => bytes[start] = rng.u8(..),
        2 => drop(bytes.drain(start..end)),
        3 => drop(bytes.splice(start..start, seed[start..end].to_vec())),
        _ => {
            let first = (start..seed.len()).find(|&at| seed[at].is_ascii_digit()).unwrap_or(start);
            let length = seed[first..].iter().take_while(|byte| b"0123456789.".contains(byte)).count();
            bytes.splice(first..first + length, EXTREMES[rng.usize(..EXTREMES.len())].bytes());
        }
    }
    bytes
}

#[test]
fn no_changed_file_panics() {
    for (parser, folder) in SEEDS {
        let seeds: Vec<_> = files(folder).into_iter().filter(|(_, bytes)| bytes.len() < 20_000).collect();
        let mut accepted = 0;
        for (name, seed) in &seeds {
            for number in 0..(300 / seeds.len()).min(60) as u64 {
                let bytes = changed(seed, &mut Rng::with_seed(number));
                let outcome = catch_unwind(|| feed(parser, &bytes).is_ok());
                accepted += usize::from(outcome.unwrap_or_else(|_| panic!("{name}, change {number}")));
            }
        }
        assert!(accepted > 0, "no input got through the {parser} parser");
    }
}

/// Each is named for its parser, and once made it panic or hang.
#[test]
fn findings_stay_mended() {
    for (path, bytes) in files("tests/seeds/findings") {
        let name = Path::new(&path).file_name().unwrap().to_string_lossy();
        assert!(catch_unwind(|| feed(name.split('-').next().unwrap(), &bytes)).is_ok(), "{path}");
    }
}
