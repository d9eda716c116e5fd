//! Inputs that claim or expand to enormous sizes are refused by name, under a cap on memory and processor time.

#![cfg(target_os = "linux")]

use std::io::{Cursor, Write};
use std::process::Command;

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::support::abc;

const CAPS: &str = "ulimit -v 2000000; ulimit -t 120; exec \"$@\"";

#[track_caller]
fn assert_refused(file: impl AsRef<[u8]>, command: &str, cause: &str) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("input"), file).unwrap();
    let mut shell = Command::new("sh");
    shell.args(["-c", CAPS, "sh", env!("CARGO_BIN_EXE_transect")]).args(command.split(' '));
    let output = shell.current_dir(&folder).env("RAYON_NUM_THREADS", "2").output().unwrap();
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.code() == Some(2) && said.contains(cause), "{}: {said:.400}", output.status);
}

fn region(shape: &str) -> String {
    abc(&format!("[regions.r]\nmaterial = 'A'\nshape = \"{shape}\"\n"))
}

/// A 3MF file whose one part is megabytes of spaces, and says that it has `claimed` bytes.
fn swelling_zip(megabytes: usize, claimed: u32) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    zip.start_file("3D/3dmodel.model", SimpleFileOptions::default().compression_level(Some(1))).unwrap();
    (0..megabytes).for_each(|_| zip.write_all(&vec![b' '; 1 << 20]).unwrap());
    let mut bytes = zip.finish().unwrap().into_inner();
    let directory = bytes.windows(4).rposition(|mark| mark == b"PK\x01\x02").unwrap();
    for size in [22, directory + 24] {
        bytes[size..size + 4].copy_from_slice(&claimed.to_le_bytes());
    }
    bytes
}

#[test]
fn zips_that_swell_or_lie() {
    assert_refused(swelling_zip(1, 4_000_000_000), "info input", "1 GB");
    assert_refused(swelling_zip(400, 1000), "info input", "damaged");
}

fn zipped(entries: &[(&str, &str)]) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in entries {
        zip.start_file(*name, SimpleFileOptions::default().compression_level(Some(1))).unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

#[test]
fn entries_that_swell_as_they_are_parsed() {
    let (zeros, model) = (format!("[[{}0]]", "0,".repeat(5_000_000)), region("sphere([0, 0, 0], 1)"));
    assert_refused(zipped(&[("transect.json", &zeros)]), "info input", "limit of 1 MB");
    let package = [("transect.json", "{\"format\": 1}"), ("model.toml", &model), ("readings.json", &zeros)];
    assert_refused(zipped(&package), "info input", "at most 4000000 values");
    let attributes = format!("<model{}/>", " a=''".repeat(1001));
    assert_refused(zipped(&[("3D/3dmodel.model", &attributes)]), "info input", "at most 1000 attributes");
}

#[test]
fn files_that_place_something_large_many_times() {
    let (name, components) = ("a".repeat(1 << 20), "<component objectid='1'/>".repeat(10_001));
    let named = format!(
        "<model><resources><object id='1' name='{name}'><mesh/></object>\
         <object id='2'><components>{components}</components></object></resources>\
         <build><item objectid='2'/></build></model>"
    );
    assert_refused(zipped(&[("3D/3dmodel.model", &named)]), "info input", "at most 10000 bodies");

    let [volumes, instances] = ["<volume type='support'/>", "<instance objectid='1'/>"].map(|it| it.repeat(30_000));
    let supports = format!(
        "<amf><object id='1'><mesh>{volumes}</mesh></object><constellation id='2'>{instances}</constellation></amf>"
    );
    assert_refused(supports, "info input", "at most 100000 objects");

    let sets: String = (0..6000).map(|set| format!("*ELSET, ELSET=S{set}\n")).collect();
    let instances = "*INSTANCE, NAME=I, PART=P\n*END INSTANCE\n".repeat(10_000);
    assert_refused(format!("*PART, NAME=P\n{sets}*END PART\n{instances}"), "info input", "members");
    assert_refused(format!("*PART, NAME={name}\n"), "info input", "at most 400 bytes");
}

#[test]
fn headers_that_lie_about_counts() {
    let mut stl = include_bytes!("../seeds/mesh/binary.stl").to_vec();
    stl[80..84].fill(0xff);
    assert_refused(stl, "info input", "counts 4294967295 triangles");
    let grid = "# vtk DataFile Version 3.0\nx\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS 4000000000 float\n0 0 0\n";
    assert_refused(grid, "info input", "at most");
    let ply =
        "ply\nformat ascii 1.0\nelement vertex 4000000000\nproperty float x\nproperty float y\nproperty float z\n";
    assert_refused(format!("{ply}end_header\n0 0 0"), "info input", "at most 10 million");
    assert_refused(format!("{ply}{}", "property float a\n".repeat(1000)), "info input", "at most 1000 elements");
    let image = "# vtk DataFile Version 3.0\nx\nASCII\nDATASET STRUCTURED_POINTS\nDIMENSIONS";
    assert_refused(format!("{image} 2 2 4000000000"), "info input", "at most 1000000 points");
    assert_refused(format!("{image} 9999 9999 9999"), "info input", "at most 128000000 numbers");
    assert_refused("*INCLUDE, INPUT=input\n", "info input", "more than 16 deep");
    let start = "<VTKFile type='UnstructuredGrid' compressor='vtkZLibDataCompressor'><UnstructuredGrid><Piece><Points>\
        <DataArray type='Float64' format='appended' offset='0'/></Points></Piece></UnstructuredGrid><AppendedData>_";
    let blocks = [200_u32, 1 << 24, 0].map(u32::to_le_bytes);
    assert_refused([start.as_bytes(), blocks.as_flattened()].concat(), "info input", "at most 128000000 numbers");
}

#[test]
fn models_that_nest_or_multiply() {
    assert_refused(region(&"(".repeat(100_000)), "info input", "100");
    let doubled =
        |step: usize| format!("s{} = 's{step} or translate(s{step}, [1.{step}1, 0.{step}3, 0.7])'\n", step + 1);
    let doubling: String = (0..60).map(doubled).collect();
    assert_refused(region("s60") + "[define]\ns0 = 'sphere([0, 0, 0], 1)'\n" + &doubling, "info input", "operations");
}

#[test]
fn comparisons_and_lists_that_multiply() {
    let doubled =
        |step: usize| format!("f{} = 'f{step} * translate(f{step}, [1.{step}1, 0.{step}3, 0.7])'\n", step + 1);
    let doubling: String = (0..18).map(doubled).collect();
    assert_refused(
        region("f18 <= 1") + "[define]\nf0 = 'sin(x * y * z)'\n" + &doubling,
        "info input",
        "4000000 operations",
    );
    for (count, terms) in [(20_000, 2), (1500, 100)] {
        let (row, rows, sum) =
            (vec!["1"; count].join(","), vec!["row"; count].join(","), vec!["rows"; terms].join("+"));
        let lists = format!("[define]\nrow = '[{row}]'\nrows = '[{rows}]'\nsum = '{sum}'");
        assert_refused(region("sphere([0, 0, 0], 1)") + &lists, "info input", "4000000 operations");
    }
}

#[test]
fn a_long_chain_of_unions_fits_in_memory_but_has_too_many_faces() {
    let link = |step: usize| format!("s{} = 's{step} or sphere([{step}, 1, 0], 1)'\n", step + 1);
    let chain: String = (0..4000).map(link).collect();
    let keys = "shape = 's1024'\ngradient = { from = 'A', to = 'B', from_faces = 'all', to_faces = [] }";
    let model = abc(&format!("[regions.r]\n{keys}\n[define]\ns0 = 'sphere([0, 0, 0], 1)'\n{chain}"));
    assert_refused(model, "info input", "more than 1024 solids");
}

#[test]
fn grids_that_are_too_fine() {
    assert_refused(region("sphere([0, 0, 0], 1)"), "slice input --voxel 1e-7 --out layers", "limits");
}

#[test]
fn properties_that_are_too_large() {
    let model = region("box([0, 0, 0], [1, 1, 1])").replace("A = {}", "A = { properties.conductivity = 1e39 }");
    assert_refused(model, "export input --out deck.inp --resolution 1", "conductivity is too large");
}

#[test]
fn maps_that_claim_or_hold_too_much() {
    let model = crate::support::example_path("coupon");
    let command = format!("inspect {} input --section 0,5,0 1,0,0 0,0,1 --channel 1=IN625", model.display());
    let flat = |json: &str| [&b"Transect map 1\n\0"[..], &(json.len() as u32).to_le_bytes(), json.as_bytes()].concat();
    let layers = ["{\"label\":\"\"}"; 101].join(",");
    let many = format!(r#"{{"columns":1,"rows":1,"corner":[0,0],"layers":[{layers}],"notes":[],"sha256":""}}"#);
    assert_refused(flat(&many), &command, "100 channels");
    assert_refused("DSAA\n60000 60000\n0 1\n0 1\n0 1\n0.5\n", &command, "134217728 values");
    assert_refused("60000 60000 1 5\n\"X\" \"Y\" \"NX\" \"NY\" \"Ni WT%\"\n", &command, "134217728 values");
    assert_refused("0.5,0.5\n".repeat(70_000), &command, "65536 pixels along a side");
    let fine = ("0,".repeat(1001) + "\n").repeat(1001);
    assert_refused(fine, &format!("{command} --pixel 0.01 --cell 0.01"), "at most 1000000 cells");
}

#[test]
fn a_long_template() {
    // The file is both the model and the template.
    let model = region("box([0, 0, 0], [1, 1, 1])") + &"#".repeat(70_000);
    assert_refused(model, "export input --out a.nc --template input", "at most 65536 bytes");
}

#[test]
fn scans_that_claim_too_much() {
    let command = format!(
        "inspect {} --porosity input --threshold 1 --pixel 0.01",
        crate::support::example_path("coupon").display()
    );
    let nrrd = |sizes: &str, end: &str| {
        format!("NRRD0004\ntype: double\nendian: big\ndimension: 3\nsizes: {sizes}\n{end}\n\n")
    };
    assert_refused(nrrd("60000 60000 2", "encoding: raw"), &command, "67108864 in a slice");
    assert_refused(nrrd("8000 8000 8000", "encoding: raw"), &command, "68719476736 in all");
    assert_refused(nrrd("8000 8000 1000", "encoding: gzip"), &command, "cut short");
    assert_refused(nrrd("2 2 2", "encoding: raw\ndata file: s%d 0 2000000000 1"), &command, "at most 65536 files");
    assert_refused(nrrd("2 2 2", &"#".repeat(5 << 20)), &command, "at most 4 MB");
    let image = |values: Vec<u8>| {
        [b"NRRD0004\ntype: uchar\ndimension: 2\nsizes: 2048 2048\nencoding: raw\n\n".to_vec(), values].concat()
    };
    let placed = format!("{command} --section 0,5,0 1,0,0 0,0,1");
    assert_refused(image(vec![1; 1 << 22]), &format!("{placed} --cell 0.01"), "at most 1000000 cells");
    assert_refused(image([0, 1].repeat(1 << 21)), &format!("{placed} --cell 5"), "2000000 stretches of pore");
}
