//! `transect check`, on models with one known fault each.

use serde_json::Value;
use transect::Model;

use crate::support::{abc, assert_near, cube, transect};

const CASES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases/verdicts");

fn problems(json: &Value, kind: &str) -> Vec<[f64; 3]> {
    let of_kind = json["problems"].as_array().unwrap().iter().filter(|problem| problem["kind"] == kind);
    of_kind.map(|problem| serde_json::from_value(problem["at"].clone()).unwrap()).collect()
}

fn checked(model: &Model) -> Value {
    serde_json::to_value(model.check()).unwrap()
}

#[test]
fn the_three_material_part_has_its_jump_and_its_singular_axis() {
    let run = transect(".", "check @three-materials --json");
    assert_eq!(run.status, 1);
    let jumps = problems(&run.json(), "jump");
    for x in [30.0, 45.0] {
        assert!(jumps.iter().any(|at| (at[0] - x).abs() < 1e-6 && at[1].hypot(at[2]) < 15.0), "{jumps:?}");
    }
    assert!(jumps.iter().any(|at| at[0] < 45.0 && (at[1].hypot(at[2]) - 15.0).abs() < 1e-6), "{jumps:?}");
    let [x, y, z] = problems(&run.json(), "singular")[0];
    assert!(x > 45.0 && y.hypot(z) < 1e-3);
    assert_eq!(problems(&run.json(), "overlap").len(), 2);
    assert_eq!(problems(&run.json(), "untoleranced").len(), 3);
}

#[test]
fn the_coupon_is_proved_clean() {
    let run = transect(".", "check @coupon --json");
    assert_eq!(run.status, 0, "{}", run.stdout);
    assert!(run.json()["checks"].as_array().unwrap().iter().all(|check| check["result"] == "proved"), "{}", run.stdout);
}

#[test]
fn faces_that_meet_with_unlike_compositions_are_not_proved_free_of_jumps() {
    let said = transect(".", "check @three-faces").stdout;
    let line = said.lines().find(|line| line.starts_with("Jumps"));
    assert!(line.is_some_and(|line| !line.contains("(proved)")), "{said}");
}

#[test]
fn each_fault_is_found_where_it_is() {
    let ramp = "fractions = { A = 'x / 10', B = 'rest' }\n";
    for (keys, kind, x, slack) in [
        ("fractions = { A = 'sqrt(x - 0.01)', B = 1 }", "undefined", 0.005, 0.005),
        ("fractions = { A = 'abs(x - 3.7)', B = 'abs(y - 1.3)' }", "undefined", 3.7, 0.0),
        ("fractions = { A = '1 / hypot(x - pi, y - sqrt(2))', B = 1 }", "singular", std::f64::consts::PI, 1e-3),
        ("fractions = { A = 'hypot(x - 3.3, y - 7.1, z - 2.9) - 0.01', B = 1 }", "negative", 3.3, 0.01),
        ("fractions = { A = 'steps(x, [0, 6.17], [0.2, 0.21])', B = 'rest' }", "jump", 6.17, 1e-6),
        ("fractions = { A = 'floor(x / 7) + 1', B = 1 }", "jump", 7.0, 1e-6),
        (
            "fractions = { A = 'rest', void = 'x / 50' }\ntolerance = { A = 0.1 }\nmax_void = 0.14",
            "unsatisfiable",
            9.75,
            0.25,
        ),
        (&format!("{ramp}tolerance = {{ A = '9.9 - x' }}"), "unsatisfiable", 9.95, 0.05),
        (&format!("{ramp}[forbidden.cracks]\nfractions = {{ A = [0.231, 0.232] }}"), "forbidden", 2.315, 0.005),
        (&format!("{ramp}[regions.pin]\nshape = 'sphere([11, 5, 5], 1.01)'\nmaterial = 'A'"), "overlap", 9.995, 0.005),
        (&format!("{ramp}[regions.cap]\nshape = 'box([10, 2, 2], [12, 3, 3])'\nmaterial = 'B'"), "jump", 10.0, 1e-6),
    ] {
        let json = checked(&cube(keys));
        assert_near(problems(&json, kind).first().unwrap_or_else(|| panic!("{keys}: {json}"))[0], x, slack + 1e-12);
    }
}

#[test]
fn what_intervals_cannot_settle_is_only_sampled() {
    let keys =
        "fractions = { A = 'table(x, [0, 4.1, 4.1001, 10], [0, 0.2, 0.8, 1])', B = 'rest' }\ntolerance = { A = 0.1 }";
    let check = cube(&format!("{keys}\n[forbidden.both]\nfractions = {{ A = [0.6, 1], B = [0.6, 1] }}")).check();
    assert!(check.is_clean(), "{check}");
    let result = |start: &str| check.to_string().lines().find(|line| line.starts_with(start)).unwrap().to_owned();
    assert!(result("Jumps").contains("sampled") && result("Overlapping").contains("(proved)"), "{check}");
}

fn result<'a>(json: &'a Value, kind: &str) -> &'a Value {
    &json["checks"].as_array().unwrap().iter().find(|check| check["kind"] == kind).unwrap()["result"]
}

#[test]
fn faults_that_a_search_could_step_over_are_found() {
    for (name, kind, axis, [least, most]) in [
        ("check-steps-tube", "jump", 2, [20.0, 20.0]),
        ("check-gain-tube", "jump", 2, [20.0, 20.0]),
        ("check-floor-ramp", "jump", 2, [6.0, 6.0]),
        ("check-vanishing-weights", "jump", 2, [4.0, 4.0]),
        ("check-if-tube", "jump", 0, [0.0, 0.0]),
        ("check-gradient-negative", "negative", 0, [0.0, 5.0]),
        ("check-rest-negative", "negative", 0, [0.0, 10.0]),
        ("relative-zero", "narrow", 2, [0.0, 10.0]),
    ] {
        let run = transect(CASES, &format!("check {name}.toml --json"));
        assert_eq!((run.status, result(&run.json(), kind).as_str()), (1, Some("found")), "{name}");
        assert!((least - 1e-6..=most + 1e-6).contains(&problems(&run.json(), kind)[0][axis]), "{}", run.stdout);
    }
}

#[test]
fn weights_are_checked_where_they_act() {
    let surface =
        |weight| format!("gradient.surfaces.top = {{ faces = ['top'], fractions = {{ A = 1, B = '{weight}' }} }}");
    let blob = "gradient = { rest = 'A', blobs.spot = { field = 'z', fractions = { B = 'x - 1' } } }";
    let point =
        |x| format!("feature = 'spot'\n[features.spot]\npoint = [{x}, 0, 0]\nfractions = {{ A = 1, B = 'x - 5' }}");
    let proxy =
        "proxy = 'far'\n[regions.far]\nshape = 'box([20, 0, 0], [30, 9, 9])'\nfractions = { A = 1, B = 'x - 5' }";
    for (keys, kind, expected) in [
        (&surface("x - 1")[..], "negative", "found"),
        (&surface("x + 1"), "negative", "proved"),
        (&surface("1 / hypot(x - 2, y - 3)"), "singular", "found"),
        (blob, "negative", "found"),
        (&point(4), "negative", "found"),
        (&point(6), "negative", "proved"),
        (proxy, "negative", "found"),
    ] {
        assert_eq!(result(&checked(&cube(keys)), kind), expected, "{keys}");
    }
}

#[test]
fn pieces_that_meet_are_proved_free_of_jumps() {
    for keys in [
        "fractions = { A = 'rest', B = 'table(z, [0, 5, 10], [0, 0.7, 1])' }",
        "gradient = { from = 'A', to = 'B', line = [[0, 0, 0], [0, 0, 10]], gain = 0.7, bias = 0.3 }",
        "fractions = { A = 'rest', B = '(hypot(x, y) / 20) ^ 1.5' }",
    ] {
        assert_eq!(result(&checked(&cube(keys)), "jump"), "proved", "{keys}");
    }
    for keys in [
        // This one steps on the top face itself.
        "fractions = { A = 'rest', B = 'floor(z / 10)' }",
        // This one rests on the cut of its angle.
        "fractions = { A = 'rest', B = '0.5 + atan2(0, min(x - 8, 0)) / 7' }",
        // The solid turns from all B to all A where there is none of it.
        "fractions = { A = 'max(x - 8, 0)', B = 'max(8 - x, 0)', void = 0.2 }",
    ] {
        assert_ne!(result(&checked(&cube(keys)), "jump"), "proved", "{keys}");
    }
}

#[test]
fn zones_must_have_a_width_and_a_limit() {
    for (tolerance, narrow, wide) in [
        ("0.1", "proved", "proved"),
        ("0", "found", "proved"),
        ("'abs(y - 3) / 10'", "found", "proved"),
        ("{ plus = 0, minus = 0.1 }", "found", "proved"),
        ("{ plus = 0.9, minus = 0.05 }", "proved", "proved"),
        ("5", "proved", "found"),
        ("1.2", "proved", "found"),
    ] {
        let json = checked(&cube(&format!("fractions = {{ A = 'rest', B = 'x / 20' }}\ntolerance.B = {tolerance}")));
        assert_eq!([result(&json, "narrow"), result(&json, "wide")], [narrow, wide], "{tolerance}");
    }
    let porous = cube("material = 'A'\nvoids = 'sphere([5, 5, 5], 2)'\ntolerance.A = { relative = 0.1 }");
    assert!(porous.check().is_clean(), "{}", porous.check());
}

#[test]
fn warnings_and_unfinished_work_are_reported_and_links_and_reports_repeat_them() {
    let keys = "gradient = { from = 'A', to = 'B', from_faces = ['top'], to_faces = [] }\ntolerance.B = 0.1";
    let json = checked(&cube(keys));
    assert_eq!(result(&json, "unfinished"), "found");
    assert!(json["warnings"][0].as_str().unwrap().contains("no face is chosen"), "{json}");

    let folder = tempfile::tempdir().unwrap();
    let text = abc("[regions.r]\nshape = 'sphere([0, 0, 0], 1)'\nmaterial = 'A'\ntolerance.A = 0");
    std::fs::write(folder.path().join("m.toml"), text).unwrap();
    for command in ["link m.toml --base https://example.org/", "pack m.toml --out m.transect"] {
        let run = transect(&folder, command);
        assert!(run.status == 0 && run.stderr.contains("warning: The zone of A in r has no width"), "{}", run.stderr);
    }
    std::fs::write(folder.path().join("r.csv"), "x,y,z,A %\n0,0,0,100").unwrap();
    for report in ["report.html", "report.csv"] {
        assert_eq!(transect(&folder, &format!("inspect m.toml r.csv --report {report}")).status, 0);
        assert!(
            std::fs::read_to_string(folder.path().join(report)).unwrap().contains("The zone of A in r has no width")
        );
    }
}
