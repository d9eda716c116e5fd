//! One small map in every format. The binary files were written by h5py, tifffile and Python's `struct`.

use serde_json::Value;

use super::synthetic::*;
use crate::support::assert_near;

pub const NICKEL: &str = "format = 1\nmaterials.alloy.elements = { Ni = 30, Fe = 70 }\n\
    [regions.r]\nshape = 'box([0, 0, 0], [50, 10, 50])'\nmaterial = 'alloy'\ntolerance = { alloy = 0.1 }";
const FLAGS: &str = "--cell 0.5 --min-total 0 --section 0,5,0 1,0,0 0,0,1";

pub fn seed(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/seeds/map/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn nickel(name: &str, bytes: impl AsRef<[u8]>) -> Bench {
    Bench::of_model(NICKEL).with(name, bytes)
}

/// It has 6 × 4 pixels of 0.5 mm. Nickel is 10.25 at the top left, and rises by 1 a column and by 10 a row.
#[track_caller]
fn assert_is_the_map(json: &Value, corner: [f64; 2]) {
    assert_eq!(points(json).len(), 24);
    for point in points(json) {
        let [x, z] = [number(&point["at"][0]) - corner[0], number(&point["at"][2]) - corner[1]];
        assert_near(number(&point["elements"]["Ni"]), 10.25 + (2.0 * x - 0.5) + 10.0 * (3.5 - 2.0 * z), 0.002);
    }
}

#[test]
fn every_format_gives_the_same_map() {
    for name in ["aztec.csv", "semicolons.txt", "spaces.txt"] {
        assert_is_the_map(&nickel("Ni Wt%.csv", seed(name)).json(&format!("{FLAGS} --pixel 0.5")), [0.0; 2]);
    }
    assert_is_the_map(&nickel("map.txt", seed("cameca.txt")).json(&format!("{FLAGS} --pixel 0.5")), [0.0; 2]);
    for name in ["text.grd", "binary.grd", "sections.grd", "imagej.tif"] {
        assert_is_the_map(
            &nickel(&format!("WDS2_Ni_LIF_Quant{}", &name[name.len() - 4..]), seed(name)).json(FLAGS),
            [0.0; 2],
        );
    }
    for name in ["calcimage.dat", "by-columns.h5oina"] {
        assert_is_the_map(&nickel(name, seed(name)).json(FLAGS), [0.0; 2]);
    }
}

#[test]
fn a_matrix_may_be_saved_in_many_ways() {
    let plain = String::from_utf8(seed("aztec.csv")).unwrap().replace(",\r\n", "\n");
    let quoted = |line: &str| format!("\"{}\"\n", line.replace(',', "\";\"").replace(['.', ';'], ","));
    let utf16: Vec<u8> =
        format!("\u{feff}{}", plain.replace(',', "\t")).encode_utf16().flat_map(u16::to_le_bytes).collect();
    let texts = [
        format!("\u{feff}{plain}\n\n"),
        plain.replace('\n', "\r"),
        plain.trim_end().replace(',', ", "),
        plain.replace(',', " ").replace('.', ","),
        plain.replace('\n', ",,,\n"),
        format!("sep=;\n{}", plain.replace(',', ";")),
        format!("Synthetic map\nOperator: A. N. Other\n\n{plain}"),
        format!("0,1,2,3,4,5\n{plain}"),
        plain.lines().map(quoted).collect(),
    ];
    for bytes in texts.map(String::into_bytes).into_iter().chain([utf16]) {
        assert_is_the_map(&nickel("Ni Wt%.csv", bytes).json(&format!("{FLAGS} --pixel 0.5")), [0.0; 2]);
    }
}

#[test]
fn the_numbers_that_pandas_gives_rows_and_columns_are_no_pixels() {
    let text =
        ",0,1,2,3,4\n".to_owned() + &String::from_iter((0..5).map(|row| format!("{row},30.5,30.5,30.5,30.5,30.5\n")));
    let json = nickel("Ni Wt%.csv", text).json(&format!("{FLAGS} --pixel 0.1"));
    assert_eq!([&points(&json)[0]["pixels"], &points(&json)[0]["elements"]["Ni"]], [25.0, 30.5]);
}

#[test]
fn stated_coordinates_are_kept_for_marks_in_the_unit_of_the_file() {
    let marks = |[x, y]: [f64; 2], side: f64| {
        format!(
            "--cell 0.5 --min-total 0 --mark {x},{y}=5,5,7 --mark {},{y}=8,5,7 --mark {x},{}=5,5,9",
            x + 3.0 * side,
            y + 2.0 * side
        )
    };
    assert_is_the_map(&nickel("Ni_Quant.grd", seed("sections.grd")).json(&marks([10.0, 20.0], 1.0)), [5.0, 7.0]);
    assert_is_the_map(&nickel("a.dat", seed("calcimage.dat")).json(&marks([10.0, 20.0], 1.0)), [5.0, 7.0]);
    assert_is_the_map(&nickel("Ni Wt%.tif", seed("imagej.tif")).json(&marks([0.0, 0.0], 1000.0)), [5.0, 7.0]);
    let by_stage =
        nickel("Ni_Quant.grd", seed("text.grd")).json("--cell 0.5 --min-total 0 --section -10,5,-20 1,0,0 0,0,1");
    assert_is_the_map(&by_stage, [0.0; 2]);
}

#[test]
fn files_of_conditions_give_the_element_the_pixel_and_the_unit() {
    let conditions = "$XM_ELEM_NAME%0 Ni\n$XM_AP_SA_PIXEL_SIZE%0 500.00 500.00 50.00\n";
    let bench = nickel("data001.cnd", conditions).with("data001.csv", seed("aztec.csv"));
    assert_is_the_map(&bench.json(&format!("{FLAGS} --basis weight --channel 1=Ni")), [0.0; 2]);
    let wide = nickel("1.cnd", conditions).with("1_map.txt", matrix([20, 2], 1.0, |_, _| 30.5));
    assert_eq!(points(&wide.json(&format!("{FLAGS} --basis weight")))[39]["elements"]["Ni"], 30.5);
    let bench = nickel("Ni_Quant.grd", seed("text.grd")).with("GRDInfo.ini", "[stage]\nStage_Units=\"um\"\n");
    assert_eq!(bench.json(FLAGS)["files"][0]["cells"]["pixel"][0], 0.0005);
}

#[test]
fn pixels_with_no_value_are_masked() {
    for blank in ["NaN", "", "#N/A", "inf"] {
        let json = nickel("Ni Wt%.csv", format!("{blank},20.5,20.5\n30.5,30.5,{blank}\n"))
            .json(&format!("{FLAGS} --pixel 0.2"));
        assert_eq!([&points(&json)[0]["elements"]["Ni"], &json["files"][0]["cells"]["blank"]], [25.5, 2.0]);
    }
    let grid = "DSAA\n2 2\n0.1 0.3\n0.1 0.3\n1 2\n20.5 30.5 1.70141e38 25.5\n";
    assert_eq!(points(&nickel("Ni_Quant.grd", grid).json(FLAGS))[0]["pixels"], 3);
}

#[test]
fn what_is_no_map_of_composition_is_refused_with_its_cause() {
    let flags = format!("{FLAGS} --pixel 0.5");
    let cut = |name: &str, length: usize| seed(name)[..length].to_vec();
    let cases: [(&str, Vec<u8>, &str); 15] = [
        ("Ni.txt", "12 40 7\n9 33 21\n".into(), "export a quantified map"),
        ("Ni Wt%.csv", "1200,4000,700\n900,3300,2100\n".into(), "X-ray counts"),
        ("Ni K series.csv", seed("aztec.csv"), "X-ray counts"),
        ("Ni Apparent Concentration Wt%.csv", seed("aztec.csv"), "apparent concentration"),
        ("Ni Wt%.png", b"\x89PNG\r\n\x1a\n".into(), "this is a picture"),
        ("a.bcf", b"AAMVHFSS\0\0\x01\0\0\0".into(), "export a quantified map"),
        ("a.h5oina", seed("counts.h5oina"), "QuantMap"),
        ("Ni Wt%.csv", "1.5,2.5,3.5\n1.5,2.5\n1.5,2.5,3.5\n".into(), "Ni Wt%.csv:2:3: the matrix is ragged"),
        (
            "Ni Wt%.csv",
            format!("{0}\n{0}\n{0}x\n", ["1.5"; 20].join(",")).into(),
            "Ni Wt%.csv:3:20: `1.5x` is not a number",
        ),
        ("Ni Wt%.csv", "1.5,#DIV/0!,1.5,1.5,1.5,1.5\n".repeat(2).into(), "Ni Wt%.csv:1:2: `#DIV/0!` is not a number"),
        ("map.txt", cut("cameca.txt", 212), "the header gives 6 × 4"),
        ("Ni_Quant.grd", cut("sections.grd", 200), "cut short"),
        ("Ni_Quant.grd", cut("text.grd", 100), "cut short"),
        ("a.dat", cut("calcimage.dat", 400), "24 pixels"),
        ("a.h5oina", cut("by-columns.h5oina", 1500), "cut short"),
    ];
    for (name, bytes, cause) in cases {
        nickel(name, bytes).inspect(&flags).assert_refused(cause);
    }
    let two = |name: &str, bytes: &[u8]| nickel("Ni Wt%.csv", seed("aztec.csv")).with(name, bytes).inspect(&flags);
    two("Fe Wt%.csv", b"1.5,2.5\n1.5,2.5\n").assert_refused("it has 2 × 2 pixels, but Ni Wt%.csv has 6 × 4");
    two("Site 2 Ni Wt%.csv", &seed("aztec.csv")).assert_refused("Ni is given twice");
    two("Fe At%.csv", &seed("aztec.csv")).assert_refused("one basis");
    two("alloy.csv", &seed("aztec.csv")).assert_refused("either materials or elements");
}

#[test]
fn a_table_is_never_taken_for_a_map() {
    let rows = "1,5,1,30.5\n2,5,1,30.5\n";
    let named = "--column 1=x --column 2=y --column 3=z --column 4=Ni --basis weight";
    assert_eq!(points(&nickel("Ni readings.csv", rows).json(named)).len(), 2);
    nickel("readings.csv", rows).inspect("").assert_refused("--column");
    let turned = |first: &str, value: &str| format!("{first}{}\n", format!(",{value}").repeat(20));
    let wide = ["x", "y", "z"].map(|axis| turned(axis, "5")).concat() + &turned("Ni wt%", "30.5");
    assert_eq!(points(&nickel("Ni Wt%.csv", wide).json("--pixel 1")).len(), 20);
    let beside_map = nickel("Ni Wt%.csv", seed("aztec.csv")).with("spots.csv", "x,y,Ni wt%\n1,1,30\n9,9,30\n");
    let json = beside_map.json(&format!("{FLAGS} --pixel 0.5"));
    assert_eq!((points(&json).len(), points(&json)[25].get("pixels")), (26, None));
}
