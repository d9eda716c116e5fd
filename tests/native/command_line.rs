//! `info`, `probe` and `link`, as other programs call them.

use std::fs;

use serde_json::json;
use tempfile::tempdir;

use crate::support::{assert_near, transect};

const TINY: &str =
    "format = 1\nname = 'µ'\nmaterials.A = {}\nregions.r = { shape = 'sphere([0, 0, 0], 2)', material = 'A' }\n";
/// From `sha256sum`.
const TINY_SHA256: &str = "c1152bed3281954cba819a488d536a418e0a99766519757c0ebf207893d8e722";

#[test]
fn info_gives_bounds_and_volumes() {
    let info = transect(".", "info @bar --json").json();
    assert_eq!((&info["bounds"], &info["warnings"]), (&json!([[0.0, 0.0, 0.0], [50.0, 20.0, 35.0]]), &json!([])));
    assert_near(info["volume"].as_f64().unwrap(), 35_000.0, 1.0);
    assert_near(info["materials"]["MAT1"]["volume"].as_f64().unwrap(), 17_500.0, 20.0);
    assert!(transect(".", "info @bar").stdout.contains("35000 mm³"));
}

#[test]
fn probe_gives_ranges_and_a_verdict() {
    let run = transect(".", "probe @bar --at 25,10,15 --measured MAT2=0.4 --json");
    let probe = run.json();
    assert_eq!((run.status, &probe["regions"], &probe["verdict"]), (0, &json!(["VR2"]), &json!("partial")));
    assert_eq!(
        (&probe["materials"]["MAT1"]["measured"], &probe["materials"]["MAT1"]["acceptable"][1]),
        (&json!(null), &json!(0.6))
    );
    assert!(transect(".", "probe @bar --at 25,10,15 --measured MAT2=40%").stdout.contains("41.7 to 60.0 %"));

    let outside = transect(".", "probe @bar --at -1,2,3 --json").json();
    assert_eq!((&outside["regions"], &outside["verdict"]), (&json!([]), &json!("outside")));
}

#[test]
fn the_fingerprint_ignores_how_the_text_was_saved_or_sent() {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("unix.toml"), TINY).unwrap();
    let windows = format!("\u{feff}{}", TINY.replace('\n', "\r\n"));
    fs::write(
        folder.path().join("windows.toml"),
        windows.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>(),
    )
    .unwrap();
    let link = transect(&folder, "link windows.toml --base https://example.org/t/").stdout;
    fs::write(folder.path().join("link.txt"), &link).unwrap();
    for model in ["unix.toml", "windows.toml", "link.txt", link.trim()] {
        assert_eq!(transect(&folder, &format!("info {model} --json")).json()["fingerprint"], TINY_SHA256);
    }
    transect(&folder, &format!("info {}", &link[..link.len() - 20])).assert_refused("cut short");
}

#[test]
fn bad_input_exits_with_2_and_names_the_cause() {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("typo.toml"), TINY.replace("sphere", "spere")).unwrap();
    for (arguments, cause) in [
        ("info typo.toml --json", "typo.toml:4:24: unknown function `spere`; did you mean `sphere`?"),
        ("info absent.toml", "absent.toml: cannot read"),
        ("probe @bar --at 1,2", "three numbers"),
        ("probe @bar --at 1,2,nan", "three numbers"),
        ("probe @bar --at 1,2,3 --measured MAT3=0.1", "unknown material `MAT3`"),
        ("probe @bar --at 1,2,3 --measured MAT1=0.1 --measured MAT1=0.2", "twice"),
        ("slice @bar --voxel 0 --out stack", "above zero"),
        ("slice @bar --voxel 1e-6 --out stack", "too small"),
        ("slice @bar --voxel 1 --out stack --layers 35..40", "0..35"),
        ("slice @bar --voxel 1 --out stack --dither bluenoise", "did you mean `blue-noise`"),
    ] {
        transect(&folder, arguments).assert_refused(cause);
    }
    assert!(!folder.path().join("stack").exists());
}
