//! Voxel stacks, decoded again.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{Cursor, Read};
use std::path::Path;

use serde_json::json;
use tempfile::tempdir;

use crate::support::transect;

const LOPSIDED: &str = "format = 1\nmaterials = { A.color = '#ff0000', B.color = '#0000ff' }\n\
    regions.foot = { shape = 'box([-1, 0, 0], [4, 1, 2.5])', material = 'A' }\n\
    regions.post = { shape = 'box([-1, 0, 0], [1, 3, 1])', material = 'B' }";

fn files_in(folder: &Path) -> BTreeMap<String, Vec<u8>> {
    let file = |entry: fs::DirEntry| (entry.file_name().into_string().unwrap(), fs::read(entry.path()).unwrap());
    fs::read_dir(folder).unwrap().flatten().map(file).collect()
}

fn art(png: &[u8]) -> Vec<String> {
    let mut reader = png::Decoder::new(Cursor::new(png)).read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    let frame = reader.next_frame(&mut pixels).unwrap();
    assert_eq!((frame.color_type, frame.bit_depth), (png::ColorType::Rgba, png::BitDepth::Eight));
    let letter = |pixel: &[u8]| match pixel {
        [255, 0, 0, 255] => 'A',
        [0, 0, 255, 255] => 'B',
        [0, 0, 0, 0] => '.',
        other => panic!("{other:?} is no material's colour"),
    };
    pixels.chunks(frame.line_size).map(|row| row.chunks(4).map(letter).collect()).collect()
}

#[test]
fn layers_are_seen_from_above_and_decided_at_voxel_centres() {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("part.toml"), LOPSIDED).unwrap();
    assert_eq!(transect(&folder, "slice part.toml --voxel 1 --out stack").status, 0);
    let files = files_in(&folder.path().join("stack"));
    assert_eq!(
        files.keys().collect::<Vec<_>>(),
        ["manifest.json", "slice_0000.png", "slice_0001.png", "slice_0002.png"]
    );
    assert_eq!(art(&files["slice_0000.png"]), ["BB...", "BB...", "BBAAA"]);
    // These centres lie in the top face, and regions are closed.
    assert_eq!(art(&files["slice_0002.png"]), [".....", ".....", "AAAAA"]);
    let manifest: serde_json::Value = serde_json::from_slice(&files["manifest.json"]).unwrap();
    let expected = json!({
        "origin": [-1.0, 0.0, 0.0], "voxel": [1.0, 1.0, 1.0], "size": [5, 3, 3], "units": "mm",
        "materials": { "A": { "color": "#ff0000" }, "B": { "color": "#0000ff" } },
    });
    expected.as_object().unwrap().iter().for_each(|(key, value)| assert_eq!(&manifest[key], value));
}

#[test]
fn threads_shards_and_zips_give_the_same_bytes() {
    for dither in ["blue-noise", "diffusion", "none"] {
        let folder = tempdir().unwrap();
        for rest in ["whole --threads 1", "shards --layers 9..99 --threads 3", "shards --layers 0..9", "all.zip"] {
            let run =
                transect(&folder, &format!("slice @three-materials --voxel 0.3,0.5,2 --dither {dither} --out {rest}"));
            assert_eq!(run.status, 0, "{}", run.stderr);
        }
        let whole = files_in(&folder.path().join("whole"));
        assert!(whole.len() == 23 && whole == files_in(&folder.path().join("shards")));
        let mut zip = zip::ZipArchive::new(File::open(folder.path().join("all.zip")).unwrap()).unwrap();
        assert_eq!(zip.len(), whole.len());
        for (name, bytes) in &whole {
            let mut unpacked = Vec::new();
            zip.by_name(name).unwrap().read_to_end(&mut unpacked).unwrap();
            assert!(&unpacked == bytes, "{name}");
        }
    }
}

#[test]
fn other_files_are_never_overwritten() {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("mine.zip"), "precious").unwrap();
    transect(&folder, "slice @bar --voxel 5 --out mine.zip").assert_refused("already there");
    assert_eq!(fs::read_to_string(folder.path().join("mine.zip")).unwrap(), "precious");

    assert_eq!([0, 1].map(|_| transect(&folder, "slice @bar --voxel 5 --out stack").status), [0, 0]);
    transect(&folder, "slice @bar --voxel 7 --out stack").assert_refused("not from this export");
}

#[test]
fn what_a_printer_would_misread_is_refused_or_reported() {
    let folder = tempdir().unwrap();
    let slice = |text: String| {
        fs::write(folder.path().join("part.toml"), text).unwrap();
        transect(&folder, "slice part.toml --voxel 1 --out stack.zip")
    };
    slice(LOPSIDED.replace("#0000ff", "#FF0000")).assert_refused("same `color`");
    slice(format!("basis = 'weight'\n{}", LOPSIDED.replace("material = 'B'", "fractions = { A = 1, B = 1 }")))
        .assert_refused("`density`");
    assert!(
        slice(LOPSIDED.replace("material = 'B'", "fractions = { B = 'x' }"))
            .stderr
            .contains("3 voxels were left empty")
    );
}
