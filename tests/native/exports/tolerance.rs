//! An export stays in the part's zones, or says how far it does not.

use super::*;
use crate::support::abc;

fn plan(bench: &Bench, file_and_flags: &str) -> Value {
    bench.run(&format!("export part.toml --dry-run --json --out {file_and_flags}")).json()
}

fn bar(b: &str, tolerance: &str) -> Bench {
    let keys = format!("fractions = {{ A = 'rest', B = '{b}' }}\ntolerance.B = {tolerance}");
    Bench::new(&abc(&format!("[regions.bar]\nshape = 'box([0, 0, 0], [10, 10, 20])'\n{keys}")))
}

/// n bands over a range r are at most r / 2(n − 1) from nominal.
#[test]
fn the_default_is_the_fewest_bands_that_stay_in_every_zone() {
    let cases = [
        ("z / 20", "0.1", 11),
        ("z / 20", "0.3", 5),
        ("z / 20", "{ plus = 0.2, minus = 0.025 }", 21),
        ("0.4 + z / 100", "0.1", 3),
        ("0.4 + z / 500", "0.1", 1),
        // The transition is a two-thousandth of the bar.
        ("ramp(z, 10, 10.01)", "0.1", 11),
    ];
    for (b, tolerance, bands) in cases {
        let plan = plan(&bar(b, tolerance), "a.3mf --resolution 2");
        assert_eq!((&plan["bands"], plan["warnings"].as_array().unwrap().len()), (&bands.into(), 0), "{b}: {plan}");
    }
    assert_eq!(plan(&Bench::new(LOPSIDED), "a.3mf --resolution 2")["bands"], 5);
}

#[test]
fn too_few_bands_are_measured() {
    // The transition is 60 % of the coupon, and 15 of each 25 points of it are more than 5 from a band.
    for file in ["a.3mf", "a.zip --split", "a.cli --layer-height 0.01 --layers 0..1"] {
        let warnings = Bench::of_example("coupon").export(&format!("{file} --bands 5 --resolution 1"));
        assert_says(&warnings, "36 % of the part is out of tolerance, by up to 7.5 points: 11 bands would do");
    }
    assert_says(&bar("z / 20", "{ relative = 0.2 }").export("a.3mf --resolution 1"), "no number of bands would do");
}

#[test]
fn thick_layers_are_measured_and_the_advice_holds() {
    let bench = bar("z / 20", "0.1");
    // Each layer spans 20 points, of which the middle 10 are within 5 of its own.
    let warnings = bench.export("a.cli --layer-height 4 --no-hatch --resolution 1");
    assert_says(
        &warnings,
        "50 % of the part is out of tolerance, by up to 5 points: layers of 2 mm with 21 bands would do",
    );
    assert_eq!(bench.export("a.cli --layer-height 2 --bands 21 --no-hatch --resolution 1"), "");

    let stack = |flags: &str| bench.run(&format!("slice part.toml --out a.zip --dry-run {flags}")).stderr;
    assert_says(
        &stack("--voxel 4"),
        "50 % of the part is out of tolerance, by up to 5 points: layers of 2 mm would do",
    );
    assert_says(&stack("--voxel 0.05 --dither none"), "90 % of the part is out of tolerance");
    assert_eq!(stack("--voxel 1"), "");

    // The transition's three layers each span 33 points, and a zone is 10 wide.
    let coupon = Bench::of_example("coupon");
    let blends = coupon.export("a.csv --layer-height 8");
    assert_says(&blends, "3 of the 5 layers, which hold 60 % of the part: layers of 2 mm would do");
    assert_says(&plan(&coupon, "a.csv --layer-height 8")["warnings"].to_string(), "layers of 2 mm would do");
    assert_eq!(coupon.export("a.csv --layer-height 2"), "");
    assert_says(&coupon.export("a.csv --layer-height 5 --up x"), "another build direction");
}

#[test]
fn bands_that_the_resolution_loses_are_reported() {
    let bench = bar("ramp(z, 8, 12)", "0.1");
    assert_says(&bench.export("a.3mf --resolution 2"), "thinner than the resolution of 2 mm");
    assert_eq!(bench.export("a.3mf --resolution 0.3"), "");
}

#[test]
fn what_a_format_cannot_hold_is_warned_of() {
    let porous = Bench::of_case("porous");
    for file in ["p.3mf --resolution 1", "p.stl --resolution 1", "p.cli --layer-height 5", "p.csv --layer-height 5"] {
        assert_says(&porous.export(file), "cannot hold void, and 40 % of the part is void");
    }
    let keys = "shape = 'box([0, 0, 0], [9, 9, 9])', material = 'A', voids = 'sphere([4, 4, 4], 3)'";
    assert_eq!(Bench::new(&abc(&format!("regions.holed = {{ {keys} }}"))).export("a.3mf --resolution 0.5"), "");

    let by_weight = Bench::of_case("by-weight-no-density");
    assert_says(&by_weight.export("w.3mf --resolution 1"), "material A has no `density`");
    // Equal weights at densities of 2 and 8 are four parts to one by volume.
    let dense = Bench::new(&by_weight.text("part.toml").replace("A = {}, B = {}", "A.density = 2, B.density = 8"));
    assert_says(&dense.export("w.3mf --resolution 1"), "converted with the materials' densities");
    assert_near(crate::support::nominal(&dense.open("w.3mf"), [5.0; 3], "A"), 0.8, 1e-6);
}

#[test]
fn a_flag_that_is_ignored_is_warned_of() {
    let bench = Bench::new(LOPSIDED);
    let cases = [
        ("a.stl --resolution 1", "--bands 3"),
        ("a.stl --resolution 1", "--slicer prusa"),
        ("a.3mf --resolution 1", "--layer-height 1"),
        ("a.3mf --resolution 1 --volumetric", "--bands 3"),
        ("a.csv --layer-height 0.4", "--resolution 1"),
        ("a.cli --layer-height 4 --no-hatch", "--hatch-turn 5"),
        ("a.vti --resolution 1", "--up x"),
        ("a.vti --resolution 1", "--matrix A"),
        ("a.zip --resolution 1", "--adaptive"),
        ("a.transect", "--resolution 1"),
    ];
    for (file, flag) in cases {
        let warnings = bench.export(&format!("{file} {flag}"));
        assert_eq!(warnings.matches("is ignored").count(), 1, "{file} {flag}: {warnings}");
        assert_says(&warnings, &format!("{} is ignored", flag.split(' ').next().unwrap()));
    }
}

/// Whether the material jumps within half a cell of 0.5 mm, as at the wall of a pore or a singular edge. No mesh has those exactly.
fn is_at_face(model: &Model, at: [f64; 3], material: &str) -> bool {
    let beside = |axis: usize, shift: f64| {
        let mut point = at;
        point[axis] += shift;
        model.probe(point, &[]).unwrap().nominal(material).unwrap_or(0.0)
    };
    (0..3).any(|axis| (beside(axis, 0.25) - beside(axis, -0.25)).abs() > 0.15)
}

/// Exports with the defaults, opens the file, and holds what it has at each point to the original's zones there.
fn round_trip(name: &str) {
    let bench = Bench::of_example(name);
    let warnings = bench.export("part.3mf");
    let original = bench.open("part.toml");
    let copy = bench.open("part.3mf");
    let mut judged = 0;
    let mut excused = 0;
    for at in scattered(&original, 1500) {
        let [asked, made] = [&original, &copy].map(|it| serde_json::to_value(it.probe(at, &[]).unwrap()).unwrap());
        if made["regions"].as_array().unwrap().is_empty() {
            continue;
        }
        let zones = asked["materials"].as_object().unwrap().iter().filter(|(_, it)| it["zone"].is_array());
        for (material, about) in zones {
            let zone = numbers(&about["zone"]);
            let fraction = made["materials"][material]["nominal"].as_f64().unwrap_or(0.0);
            let is_within = (zone[0] - 1e-6..=zone[1] + 1e-6).contains(&fraction);
            assert!(is_within || is_at_face(&original, at, material), "{material} is {fraction} at {at:?}: {zone:?}");
            excused += usize::from(!is_within);
            judged += 1;
        }
    }
    assert!(judged > 30 && excused <= judged / 200, "{judged} were judged, and {excused} excused");
    // Where a gradient is infinitely steep, as at the edge between two faces' materials, no mesh holds every band.
    assert!(!warnings.contains("tolerance") || warnings.contains("under 0.1 %"), "{warnings}");
}

macro_rules! round_trips {
    ($($name:ident)*) => {
        const ROUND_TRIPS: &[&str] = &[$(stringify!($name)),*];

        mod round_trip {
            $(#[test] fn $name() { super::round_trip(&stringify!($name).replace('_', "-")) })*
        }
    };
}

round_trips! {
    bar bottle_mould bracket cells coupon drill_insert five_regions graded_cylinder graded_lattices gyroid heat_bar
    lattice_cylinder mapped_coupon nonlinear porosity profile pulley solver_field three_faces three_materials
}

#[test]
fn every_toleranced_example_makes_the_round_trip() {
    for entry in fs::read_dir(example_path("bar").parent().unwrap()).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap();
        let is_toleranced = fs::read_to_string(&path).is_ok_and(|text| text.contains("\ntolerance"));
        let is_listed = ROUND_TRIPS.contains(&name.replace('-', "_").as_str());
        // The octet's mesh takes minutes to open again, and `graded_lattices` has struts too.
        assert!(is_listed || !is_toleranced || name == "octet", "add {name} to `round_trips!`");
    }
}
