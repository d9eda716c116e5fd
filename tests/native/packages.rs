//! A model and its files, as a folder, a package and a link.

use std::fs;

use sha2::{Digest, Sha256};
use transect::Model;

use crate::imports::zipped;
use crate::meshes::{assert_refused, cube, open, region, stl};
use crate::support::transect;

fn workplace() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir_all(folder.path().join("job/meshes")).unwrap();
    fs::write(folder.path().join("job/meshes/cube.stl"), stl(&cube())).unwrap();
    fs::write(folder.path().join("job/model.toml"), region("mesh('meshes/cube.stl')")).unwrap();
    folder
}

#[test]
fn the_fingerprint_is_the_same_however_a_model_travels() {
    let folder = workplace();
    let digest = Sha256::new_with_prefix(region("mesh('meshes/cube.stl')")).chain_update(Sha256::digest(stl(&cube())));
    let expected: String = digest.finalize().iter().map(|byte| format!("{byte:02x}")).collect();
    assert_eq!(transect(&folder, "pack job/model.toml --out a.transect").status, 0);
    assert_eq!(transect(&folder, "export a.transect --out b.transect").status, 0);
    assert_eq!(
        fs::read(folder.path().join("a.transect")).unwrap(),
        fs::read(folder.path().join("b.transect")).unwrap()
    );
    let link = transect(&folder, "link b.transect --base https://example.org/").stdout;
    for model in ["job/model.toml", "a.transect", link.trim()] {
        assert_eq!(transect(&folder, &format!("info {model} --json")).json()["fingerprint"], expected);
    }
    let short = transect(&folder, "link a.transect --base https://example.org/ --package parts/a.transect").stdout;
    assert_eq!(short.trim(), format!("https://example.org/#p1.parts/a.transect={expected}"));
}

#[test]
fn the_unit_of_a_mesh_is_shown_and_can_be_changed() {
    let folder = workplace();
    assert!(transect(&folder, "info job/meshes/cube.stl").stdout.contains("taken as mm"));
    assert_eq!(transect(&folder, "pack job/meshes/cube.stl --unit in --out a.transect").status, 0);
    let info = transect(&folder, "info a.transect --json").json();
    assert_eq!((&info["bounds"][1][0], &info["assumed_unit"]), (&254.0.into(), &"in".into()));
    transect(&folder, "pack job/model.toml --unit in --out b.transect").assert_refused("its own unit");
    transect(&folder, "pack job/model.toml --out job/meshes/cube.stl").assert_refused("already there");
}

#[test]
fn a_model_reads_nothing_outside_its_folder_or_package() {
    let folder = workplace();
    let outside = folder.path().join("outside.stl");
    fs::write(&outside, stl(&cube())).unwrap();
    let names = ["../outside.stl", "meshes/../../outside.stl", outside.to_str().unwrap()].into_iter();
    #[cfg(unix)]
    let names =
        names.chain(std::os::unix::fs::symlink(&outside, folder.path().join("job/alias.stl")).map(|()| "alias.stl"));
    for name in names {
        let text = region(&format!("mesh('{}')", name.replace('\\', "/")));
        fs::write(folder.path().join("job/model.toml"), text).unwrap();
        assert_refused(Model::open(folder.path().join("job/model.toml")), "its own folder");
    }
    let package =
        zipped(&[("transect.json", br#"{"format": 1}"#), ("model.toml", region("mesh('outside.stl')").as_bytes())]);
    fs::write(folder.path().join("a.transect"), package).unwrap();
    transect(&folder, "info a.transect").assert_refused("`outside.stl` is missing");
}

#[test]
fn a_bad_package_is_refused_by_cause() {
    let (manifest, text) = (("transect.json", &br#"{"format": 1}"#[..]), region("sphere([0, 0, 0], 1)"));
    let model = ("model.toml", text.as_bytes());
    assert_refused(open(zipped(&[("transect.json", br#"{"format": 2}"#), model])), "newer Transect");
    assert_refused(open(zipped(&[manifest])), "lacks `model.toml`");
    assert_refused(open(zipped(&[manifest, model, ("readings.json", b"[{")])), "readings.json is damaged");
    assert_refused(open(zipped(&[manifest, model, ("files/../a", b"")])), "its own folder");
    // The size that the directory of the zip states for its last entry.
    for (size, cause) in [(2_000_000_000_u32, "limit of 1 GB"), (10, "damaged")] {
        let mut bytes = zipped(&[manifest, model]);
        let entry = bytes.windows(4).rposition(|start| start == b"PK\x01\x02").unwrap();
        bytes[entry + 24..entry + 28].copy_from_slice(&size.to_le_bytes());
        assert_refused(open(bytes), cause);
    }
}
