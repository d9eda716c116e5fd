//! Every format gives the same pore in the same place.

use std::path::{Path, PathBuf};

use super::{Bench, SOLID, VOID, assert_at, number, scan_of};
use crate::support::assert_near;

const BLOCK: &str = "box([0, 0, 0], [6, 4, 3])";

/// Pillow, tifffile and pynrrd wrote most of them.
fn seeds(start: &str) -> Vec<PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/seeds/volume");
    let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    let paths: Vec<PathBuf> = paths.filter(|it| it.file_name().unwrap().to_str().unwrap().starts_with(start)).collect();
    assert!(paths.len() > 5);
    paths
}

/// Each has 12 × 8 pixels, with a pore in rows 1 and 2 from the top and columns 2 to 4.
#[test]
fn images_of_every_kind() {
    let bench = Bench::new(BLOCK, 0.1);
    for path in seeds("image-") {
        bench.write("image", std::fs::read(&path).unwrap());
        println!("{}", path.display());
        let found = bench.inspect("--porosity image --pixel 0.5 --cell 2 --offset 0,0,1");
        let scan = scan_of(&found);
        assert_eq!(number(&scan["void"]), 6.0 / 96.0);
        assert_at(&scan["largest"][0], [1.75, 3.0, 1.0], 1e-9);
        assert_eq!(number(&scan["largest"][0]["area"]), 1.5);
        assert_near(number(&scan["largest"][0]["diameter"]), 2.0 * (1.5 / std::f64::consts::PI).sqrt(), 1e-9);
    }
}

#[track_caller]
fn assert_has_the_pore(bench: &Bench, flags: &str) {
    let found = bench.inspect(&format!("--cell 2 {flags}"));
    let scan = scan_of(&found);
    assert_eq!(number(&scan["void"]), 12.0 / 576.0);
    assert_at(&scan["largest"][0], [1.75, 3.0, 1.0], 1e-6);
    assert_near(number(&scan["largest"][0]["volume"]), 1.5, 1e-6);
}

/// Each has that pore in slices 1 and 2 of 6, and states voxels of 0.5 mm.
#[test]
fn volumes_of_every_kind() {
    let bench = Bench::new(BLOCK, 0.1);
    for path in seeds("volume-") {
        bench.write("volume", std::fs::read(&path).unwrap());
        println!("{}", path.display());
        assert_has_the_pore(&bench, "--porosity volume");
        assert_has_the_pore(&bench, "--porosity volume --threshold 100 --offset 0,0,0");
    }
}

fn is_solid(column: usize, row: usize, slice: usize) -> bool {
    !((2..5).contains(&column) && (1..3).contains(&row) && (1..3).contains(&slice))
}

#[test]
fn numbered_slices_go_by_their_numbers() {
    let bench = Bench::new(BLOCK, 0.1);
    std::fs::create_dir(bench.path().join("ct")).unwrap();
    // As text, 10 would come before 7.
    for slice in 0..6 {
        bench.write_png(&format!("ct/run2_{}.png", slice + 7), [12, 8], |column, row| is_solid(column, row, slice));
    }
    bench.write_png("ct/overview.png", [3, 3], |_, _| true);
    bench.write("ct/run2.log", "Voltage=80");
    assert_has_the_pore(&bench, "--porosity ct --pixel 0.5");
    let names = [10, 11, 12, 7, 8, 9].map(|number| format!("ct/run2_{number}.png")).join(" ");
    assert_has_the_pore(&bench, &format!("--porosity {names} --pixel 0.5"));
    assert!(bench.run("inspect part.toml --porosity ct --pixel 0.5 --cell 2").stderr.contains("such as overview.png"));

    std::fs::remove_file(bench.path().join("ct/run2_9.png")).unwrap();
    bench
        .run("inspect part.toml --porosity ct")
        .assert_refused("a slice is missing between run2_8.png and run2_10.png");
    bench.write_png("ct/run2_9.png", [12, 9], |_, _| true);
    bench.run("inspect part.toml --porosity ct").assert_refused("run2_9.png: slice 3 has 12 × 9 pixels");
}

#[test]
fn headers_name_their_data_in_every_way() {
    let bench = Bench::new(BLOCK, 0.1);
    let slice = |slice: usize| {
        Vec::from_iter((0..96).map(|it| if is_solid(it % 12, 7 - it / 12, slice) { SOLID } else { VOID }))
    };
    (0..6).for_each(|number| bench.write(&format!("s.{:02}", number + 1), slice(number)));
    bench.write("all.raw", Vec::from_iter(b"preamble\n".iter().copied().chain((0..6).flat_map(slice))));
    let list = "LIST\ns.01\ns.02\ns.03\ns.04\ns.05\ns.06\n";
    let nrrd = "NRRD0005\r\n# note: none\r\nkey:=a: b\r\ntype: unsigned char\r\ndimension: 3\r\nsizes: 12 8 6\r\n\
                spacings: 0.5 0.5 0.5\r\nencoding: raw\r\n";
    for end in [
        "byte skip: -1\ndata file: ./all.raw",
        "byteskip: 9\ndatafile: /elsewhere/all.raw",
        "line skip: 1\ndata file: all.raw",
        "data file: s.%02d 1 6 1",
        &format!("data file: {list}"),
    ] {
        bench.write("a.nhdr", format!("{nrrd}{end}"));
        assert_has_the_pore(&bench, "--porosity a.nhdr");
    }
    let meta = "NDims = 3\nDimSize = 12 8 6\nElementSize = 500 500 500\nElementType = MET_UCHAR\n";
    for end in [
        "HeaderSize = -1\nElementDataFile = all.raw",
        "HeaderSize = 9\nElementDataFile = all.raw",
        "ElementDataFile = s.%02d 1 6 1",
        &format!("ElementDataFile = {list}"),
    ] {
        bench.write("a.mhd", format!("{meta}{end}"));
        assert_has_the_pore(&bench, "--porosity a.mhd --distance-unit um");
    }
}

#[test]
fn the_histogram_counts_every_voxel_as_its_range_grows() {
    let bench = Bench::new(BLOCK, 0.1);
    let values = [[0.5; 4], [0.5, 0.625, 0.75, f32::NAN], [-3.0, 0.5, 0.5, 100.0]];
    let header = "NRRD0004\ntype: float\nendian: little\ndimension: 3\nsizes: 2 2 3\nencoding: raw\n\n";
    bench.write(
        "a.nrrd",
        Vec::from_iter(header.bytes().chain(values.as_flattened().iter().flat_map(|it| it.to_le_bytes()))),
    );
    let found = bench.inspect("--porosity a.nrrd --threshold 0.5 --pixel 1 --cell 2");
    let histogram = &scan_of(&found)["histogram"];
    let count = |value: f64| {
        number(&histogram["counts"][((value - number(&histogram["start"])) / number(&histogram["width"])) as usize])
    };
    assert_eq!([count(-3.0), count(0.5), count(100.0), number(&histogram["blank"])], [1.0, 9.0, 1.0, 1.0]);
    // A value at the threshold is solid, and one that is no number is not.
    assert_eq!(scan_of(&found)["pore_voxels"], 2);
    assert!(found["warnings"].to_string().contains("1 voxel with no number"));
}
