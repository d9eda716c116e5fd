//! What users stored with a release must open in every later one. The files in `tests/fixtures` never change.

use std::fs;
use std::path::PathBuf;

use sha2::{Digest, Sha256};
use transect::Model;

use crate::support::assert_range;

fn version_1(name: &str) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "tests/fixtures/version-1", name].iter().collect()
}

#[test]
fn a_model_a_link_and_a_package_of_version_1_open() {
    let [text, mesh] = ["model.toml", "foot.stl"].map(|name| fs::read(version_1(name)).unwrap());
    let hex = |bytes: &[u8]| Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect::<String>();
    let fingerprint = hex(&[text, Sha256::digest(mesh).to_vec()].concat());
    for name in ["model.toml", "link.txt", "package.transect"] {
        let model = Model::open(version_1(name)).unwrap();
        assert_eq!(model.fingerprint(), fingerprint, "{name}");
        // Half way up, nickel is 50 ± 5 %, and no more than 2 % may be void.
        let probe = model.probe([5.0, 5.0, 10.0], &[("nickel", 0.53)]).unwrap();
        assert_range(probe.acceptable("steel"), [0.45, 0.47]);
        assert_eq!(model.probe([1.0, 1.0, -8.0], &[]).unwrap().nominal("steel"), Some(1.0));
    }
}
