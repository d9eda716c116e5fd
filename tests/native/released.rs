//! What users stored with a release must open in every later one. The files in `tests/fixtures` never change.

use std::fs;
use std::path::PathBuf;

use sha2::{Digest, Sha256};
use transect::{DecisionRule, Model, Verdict};

use crate::support::assert_range;

fn fixture(version: &str, name: &str) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "tests/fixtures", version, name].iter().collect()
}

fn version_1(name: &str) -> PathBuf {
    fixture("version-1", name)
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

#[test]
fn links_and_packages_keep_settings_that_are_not_the_defaults() {
    for (version, readings) in [("version-1-settings", 4), ("version-2", 5)] {
        for name in ["link.txt", "package.transect"] {
            let model = Model::open(fixture(version, name)).unwrap();
            let (document, notes) = model.saved_inspection().unwrap().unwrap();
            assert!(notes.is_empty(), "{version}/{name}: {notes:?}");
            let settings = document.settings();
            assert_eq!((settings.rule, settings.uncertainty), (DecisionRule::Guarded, Some(0.01)));
            assert_eq!(settings.regions, ["base", "clad"]);
            assert_eq!(Vec::from_iter(settings.certificates.iter().map(|(name, _)| name)), ["Inconel"]);
            assert_eq!([&document.heading().id, &document.heading().inspector], ["R-17", "Incoming QA"]);

            // The typed 4 % is within 2u of its limit of 5 %. One reading that fails is out of scope, and in
            // version 2 another is set aside.
            let inspection = model.judge(&document).unwrap();
            assert_eq!((inspection.verdict(), inspection.points().len()), (Verdict::Undecided, readings));
            assert!(inspection.warnings().is_empty(), "{version}/{name}: {:?}", inspection.warnings());
        }
    }
}

#[test]
fn a_package_keeps_the_marks_that_place_its_readings() {
    let model = Model::open(fixture("version-2-marks", "package.transect")).unwrap();
    let inspection = model.judge(&model.saved_inspection().unwrap().unwrap().0).unwrap();
    assert_eq!(inspection.verdict(), Verdict::Pass);
    assert!(inspection.to_string().contains("RMS residual is 0.0713 mm"), "{inspection}");
}
