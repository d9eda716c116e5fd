//! Placing a table by marks, and the questions that a placement raises.
//!
//! The stage of these tests is that of R = [0.8 0.6 0; 0 0 -1; -0.6 0.8 0] and t = (-20, 16, -10). Residuals are SciPy's.

use serde_json::Value;
use transect::{InspectOptions, Inspection, Placement, PlacementMark, ReadingsFile, Verdict};

use crate::support::{Run, assert_near, example, transect};

const CORNERS: &str = "--mark 10,20,11=0,5,0 --mark 26,32,11=20,5,0 --mark -14,52,11=0,5,40 --mark 2,64,11=20,5,40";
const THREE_CORNERS: &str = "--mark 10,20=0,5,0 --mark 26,32=20,5,0 --mark -14,52=0,5,40";
const HEIGHTS: [f64; 5] = [2.0, 14.0, 20.0, 26.0, 38.0];

/// Perfect readings up the coupon at x = 10, with the stage's millimetres multiplied by `factor`.
fn traverse(header: &str, factor: f64) -> String {
    let row = |z: f64| {
        let share = ((z - 8.0) / 24.0).clamp(0.0, 1.0);
        let [x, y, height] = [18.0 - 0.6 * z, 26.0 + 0.8 * z, 11.0].map(|length| length * factor);
        format!("{x},{y},{height},{share},{}\n", 1.0 - share)
    };
    format!("{header},IN625,SS304L\n{}", HEIGHTS.map(row).concat())
}

fn inspect(table: &str, flags: &str) -> Run {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("scan.csv"), table).unwrap();
    transect(&folder, &format!("inspect @coupon scan.csv {flags}"))
}

fn in_mm(flags: &str) -> Value {
    inspect(&traverse("X (mm),Y (mm),Z (mm)", 1.0), &format!("{flags} --json")).json()
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

#[track_caller]
fn assert_up_the_middle(json: &Value) {
    for (point, z) in json["points"].as_array().unwrap().iter().zip(HEIGHTS) {
        (0..3).for_each(|axis| assert_near(number(&point["at"][axis]), [10.0, 5.0, z][axis], 1e-9));
    }
    assert_eq!(json["verdict"], "pass", "{}", json["reason"]);
}

#[track_caller]
fn assert_warned(json: &Value, words: &str) {
    assert!(json["warnings"].to_string().contains(words), "`{words}` is not in {}", json["warnings"]);
}

fn by_marks(table: &str, marks: &[(&[f64], [f64; 3])], facing: [f64; 3]) -> Inspection {
    let mut file = ReadingsFile::new("scan.csv", table);
    let marks = marks.iter().map(|&(file, part)| PlacementMark::new(file, part)).collect();
    file.options.placement = Placement::Marks { marks, facing: Some(facing) };
    example("coupon").inspect(&[file], &InspectOptions::default()).unwrap()
}

#[test]
fn four_corners_are_judged_and_questioned() {
    let json = in_mm(CORNERS);
    assert_up_the_middle(&json);
    assert_near(number(&json["files"][0]["fit"]["rms"]), 0.0, 1e-12);
    assert_near(number(&json["files"][0]["fit"]["scale"]), 1.0, 1e-12);
    assert_warned(&json, "mirrored or reversed");

    let reversed = in_mm("--mark 10,20=20,5,40 --mark 26,32=0,5,40 --mark -14,52=20,5,0 --mark 2,64=0,5,0");
    assert_eq!(reversed["verdict"], "fail");
    assert_warned(&reversed, "mirrored or reversed");
}

#[test]
fn lopsided_marks_raise_no_question() {
    for marks in [THREE_CORNERS, &format!("{CORNERS} --mark 14,23,11=5,5,0")] {
        let json = in_mm(marks);
        assert_up_the_middle(&json);
        assert_eq!(json["warnings"].to_string(), "[]");
    }
}

#[test]
fn a_misplaced_mark_is_shared_out() {
    let marks = CORNERS.replace("2,64", "2.2,64");
    // The stage's origin is placed at t.
    let json = inspect("X,Y,Z,IN625\n0,0,0,0.5\n10,40,11,0.5\n", &format!("{marks} --json")).json();
    assert_near(number(&json["files"][0]["fit"]["rms"]), 0.0712673, 1e-7);
    for (axis, expected) in [-19.973967, 16.0, -10.036042].into_iter().enumerate() {
        assert_near(number(&json["points"][0]["at"][axis]), expected, 1e-6);
    }
    assert_eq!(in_mm(&marks)["verdict"], "pass");
}

#[test]
fn text_and_report_give_the_residuals_the_scale_and_the_question() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("scan.csv"), traverse("X,Y,Z", 1.0)).unwrap();
    let marks = CORNERS.replace("2,64", "2.2,64");
    let run = transect(&folder, &format!("inspect @coupon scan.csv {marks} --report r.html --save r.transect"));
    let report = std::fs::read_to_string(folder.path().join("r.html")).unwrap();
    let again = transect(&folder, "inspect r.transect");
    for text in [run.stdout + &run.stderr, report, again.stdout + &again.stderr] {
        for words in ["RMS residual is 0.0713 mm", "scale that would fit is 1.0004", "mirrored or reversed"] {
            assert!(text.contains(words), "`{words}` is not in {text}");
        }
    }
}

#[test]
fn marks_are_in_the_unit_of_the_file() {
    let marks = "--mark 10000,20000=0,5,0 --mark 26000,32000=20,5,0 --mark -14000,52000=0,5,40 --json";
    assert_up_the_middle(&inspect(&traverse("X (µm),Y (µm),Z (µm)", 1000.0), marks).json());
    let bare = traverse("X,Y,Z", 1000.0);
    assert_up_the_middle(&inspect(&bare, &format!("{marks} --distance-unit um")).json());

    let run = inspect(&bare, marks);
    assert_eq!(run.status, 3);
    assert_near(number(&run.json()["files"][0]["fit"]["scale"]), 0.001, 1e-12);
    assert!(run.stderr.contains("--distance-unit um"), "{}", run.stderr);
}

#[test]
fn readings_that_huddle_in_a_wrong_unit_do_not_pass() {
    // Taken for micrometres, all lie at the marks' middle, where half of each alloy is right.
    let table = "X (µm),Y (µm),IN625,SS304L\n0,0,0.5,0.5\n20,40,0.5,0.5\n";
    let json = inspect(
        table,
        "--mark 0,0=0,5,0 --mark 20,0=20,5,0 --mark 0,40=0,5,40 --mark 20,40=20,5,40 --regions transition --json",
    )
    .json();
    assert_eq!(json["verdict"], "undecided");
    assert_warned(&json, "multiplied by 1000: check its unit, such as µm taken for mm");
}

#[test]
fn marks_that_miss_say_why() {
    let exchanged = in_mm("--mark 10,20=20,5,0 --mark 26,32=0,5,0 --mark -14,52=0,5,40");
    assert_eq!(exchanged["verdict"], "undecided");
    assert_warned(&exchanged, "in the order 2, 1, 3");

    // 1.5 % too large, which moves no reading out of its zone.
    let magnified = in_mm("--mark 10,20=0,5,0 --mark 26,32=20.3,5,0 --mark -14,52=0,5,40.6");
    assert_eq!(magnified["verdict"], "pass");
    assert_warned(&magnified, "multiplied by 1.015");
}

#[test]
fn a_left_handed_stage_needs_a_flip() {
    let table = "X,Y,Z,IN625,SS304L\n-10,5,2,0,1\n-10,5,20,0.5,0.5\n-10,5,38,1,0\n";
    let marks = "--mark 0,0,0=0,0,0 --mark -20,0,0=20,0,0 --mark 0,10,0=0,10,0 --mark 0,0,40=0,0,40 --json";
    let json = inspect(table, marks).json();
    assert_eq!(json["verdict"], "undecided");
    assert_warned(&json, "would fit mirrored");
    assert_eq!(inspect(table, &format!("{marks} --flip x")).json()["verdict"], "pass");

    let in_plane = inspect(table, "--mark 0,0,0=0,0,0 --mark -20,0,0=20,0,0 --mark 0,0,40=0,0,40 --json").json();
    assert_warned(&in_plane, "lie in one plane and the data do not");
    let without_z = inspect(table, "--mark 0,0=0,0,20 --mark -20,0=20,0,20 --mark 0,10=0,10,20 --json").json();
    assert_eq!(without_z["verdict"], "undecided");
    assert_warned(&without_z, "differ in z");
}

#[test]
fn marks_that_fix_nothing_are_refused() {
    let table = traverse("X,Y,Z", 1.0);
    let many = Vec::from_iter((0..33).map(|index| format!("--mark {index},{0}={index},5,{0}", index % 2))).join(" ");
    for (marks, cause) in [
        ("--mark 10,20=0,5,0 --mark 26,32=20,5,0", "three marks"),
        ("--mark 10,20=0,5,0 --mark 18,26=10,5,0 --mark 26,32=20,5,0", "lie in a line"),
        ("--mark 10,20=0,5,0 --mark 18,26.1=10,5,0.08 --mark 26,32=20,5,0", "lie in a line"),
        ("--mark 10,20=0,5,0 --mark 26,32=20,5,0 --mark -14,52=40,5,0", "lie in a line"),
        ("--mark 1,1=0,5,0 --mark 1,1=20,5,0 --mark 1,1=0,5,40", "at one point"),
        ("--mark 10,20,11=0,5,0 --mark 26,32=20,5,0 --mark -14,52=0,5,40", "some marks have a z"),
        ("--mark 1e300,20=0,5,0 --mark 26,32=20,5,0 --mark -14,52=0,5,40", "too large"),
        ("--mark 10=0,5,0", "two or three numbers"),
        (&many, "at most 32 marks"),
        (&format!("{CORNERS} --even 0,0,0 1,1,1"), "cannot be used with"),
    ] {
        inspect(&table, marks).assert_refused(cause);
    }
    inspect("Distance,IN625\n1,0\n2,0\n", THREE_CORNERS).assert_refused("columns for x and y");
}

#[test]
fn two_marks_place_a_traverse_or_a_section() {
    let ends: [(&[f64], _); 2] = [(&[16.8, 27.6], [10.0, 5.0, 2.0]), (&[-4.8, 56.4], [10.0, 5.0, 38.0])];
    // A straight traverse lies alike from whichever side it is seen, even from its end.
    for facing in [[0.0, -1.0, 0.0], [1.0, 0.0, 0.0], [0.0, 0.0, 1.0]] {
        let inspection = by_marks(&traverse("X,Y,Z", 1.0), &ends, facing);
        assert_up_the_middle(&serde_json::to_value(&inspection).unwrap());
        assert!(inspection.warnings()[0].contains("as well reversed"));
    }
    let distances = "Distance (µm),IN625,SS304L\n0,0,1\n18000,0.5,0.5\n36000,1,0\n";
    let ends: [(&[f64], _); 2] = [(&[0.0, 0.0], [10.0, 5.0, 2.0]), (&[36000.0, 0.0], [10.0, 5.0, 38.0])];
    assert_eq!(by_marks(distances, &ends, [0.0, -1.0, 0.0]).verdict(), Verdict::Pass);

    // Seen from -y, x runs right and z up. From the other side the data hang below the marks.
    let foot: [(&[f64], _); 2] = [(&[10.0, 20.0], [0.0, 5.0, 0.0]), (&[26.0, 32.0], [20.0, 5.0, 0.0])];
    let front = by_marks(&traverse("X,Y,Z", 1.0), &foot, [0.0, -1.0, 0.0]);
    assert_up_the_middle(&serde_json::to_value(&front).unwrap());
    assert!(front.warnings()[0].contains("mirrored or reversed"));
    let back = serde_json::to_value(by_marks(&traverse("X,Y,Z", 1.0), &foot, [0.0, 1.0, 0.0])).unwrap();
    assert_near(number(&back["points"][4]["at"][2]), -38.0, 1e-9);
}

#[test]
fn a_stretched_length_is_questioned() {
    // It was measured over 4 mm, and would pass if it were spread over 36.
    let short = "Distance (mm),IN625,SS304L\n0,0,1\n2,0.5,0.5\n4,1,0\n";
    let even = "--even 10,5,2 10,5,38 --json";
    let json = inspect(short, even).json();
    assert_eq!(json["verdict"], "undecided");
    assert_warned(&json, "reading 3 is 4 mm from the first in the file, and 36 mm on the part (a scale of 9)");
    assert_eq!(inspect(short, &format!("{even} --column 1=ignore")).json()["verdict"], "pass");

    for header in ["Distance (µm)", "Distance"] {
        let json = inspect(&format!("{header},IN625,SS304L\n0,0,1\n18000,0.5,0.5\n36000,1,0\n"), even).json();
        assert_eq!((json["verdict"].as_str(), json["warnings"].to_string()), (Some("pass"), "[]".to_owned()));
    }
    // The ends are right, and the steps between them are not even.
    assert_warned(&in_mm("--even 10,5,2 10,5,38"), "a measured length: reading");
    assert_warned(&inspect(short, "--line 10,5,2 10,5,5 --json").json(), "run 1 mm beyond it");
}
