//! `transect check`, on models with one known fault each.

use serde_json::Value;
use transect::Model;

use crate::support::{assert_near, cube, transect};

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
