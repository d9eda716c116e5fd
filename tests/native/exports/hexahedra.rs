//! A dual-scale model's own hexahedra, with their equivalent properties.

use super::*;

/// A column of 2 × 2 × 6 elements, of which the lower half is solid.
const COLUMN: &str = "format = 1
    materials.Ti = { density = 4, properties = { youngs_modulus = 100, poissons_ratio = 0.3, expansion = 9e-6 } }
    equivalents.light = { cell = 'octet', youngs_modulus = 2, material = 'Ti' }
    equivalents.full = { cell = 'solid', material = 'Ti' }
    regions.column.hexmesh = 'column'
    [hexmeshes.column]\nbox = [[0, 0, 0], [10, 10, 30]]\ndivisions = [2, 2, 6]\nequivalent = 'light'
    zones.foot = { where = 'z < 15', equivalent = 'full' }";

#[test]
#[ignore = "needs TRANSECT_PYTHON"]
fn each_hexahedron_has_its_equivalent_properties() {
    let bench = Bench::new(COLUMN);
    assert_eq!(bench.export("part.vtu") + &bench.export("part.inp"), "");
    assert_solid(&bench.read("inp", "part.inp"), 3000.0, [5.0, 5.0, 15.0], 1e-9);
    let found = bench.read("vtu", "part.vtu");
    let heights = numbers(&found["heights"]);
    assert_eq!(heights.len(), 24);
    for (height, modulus) in heights.into_iter().zip(numbers(&found["arrays"]["youngs_modulus"])) {
        assert_eq!(modulus, if height < 15.0 { 100.0 } else { 2.0 });
    }
}

/// A uniform stress σ stretches a bar of length L by σ L / E. The cells are taller than they are wide, so that they are
/// stiff only along their own third axis, and the bar is turned to lie along x.
#[test]
#[ignore = "needs TRANSECT_PYTHON"]
fn calculix_finds_the_stated_stiffness_along_the_elements_axis() {
    let model = COLUMN.replace("[2, 2, 6]", "[1, 1, 2]\nmap = '[z, x, y]'").replace("zones.foot", "# zones.foot");
    let bench = Bench::new(&model);
    bench.export("part.inp");
    let step = "*INCLUDE, INPUT=part.inp\n*STEP\n*STATIC\n*BOUNDARY\nXMIN, 1, 1\nYMIN, 2, 2\nZMIN, 3, 3\n\
        *CLOAD\nXMAX, 1, 25.\n*NODE PRINT, NSET=XMAX\nU\n*END STEP\n";
    fs::write(bench.path("pull.inp"), step).unwrap();
    bench.outside("ccx", &["pull"]);
    let stretch = |line: &str| line.split_whitespace().nth(1)?.parse::<f64>().ok();
    let stretches: Vec<f64> = bench.text("pull.dat").lines().filter_map(stretch).collect();
    assert_eq!(stretches.len(), 4);
    stretches.into_iter().for_each(|stretch| assert_near(stretch, 1.0 * 30.0 / 2000.0, 1e-6));
}

#[test]
fn what_is_not_hexahedra_is_warned_of_and_a_resolution_gives_the_grid() {
    let rod = Bench::of_example("connecting-rod");
    assert_says(&rod.export("rod.inp"), "leaves out region eyes");
    let plan = |flags: &str| rod.run(&format!("export part.toml --dry-run --json --out a.inp{flags}")).json();
    assert_eq!(plan("")["kept"], "its own 168 hexahedra");
    assert!(plan(" --resolution 4")["kept"].is_null());

    let cut = Bench::new(&COLUMN.replace("regions.column.", "regions.column.shape = 'z < 19'\nregions.column."));
    assert_says(&cut.export("part.inp"), "by their centres");
    assert_near(number(&cut.run("info part.inp --json").json()["volume"]), 2000.0, 20.0);
    Bench::new(LOPSIDED).run("export part.toml --out a.vtu").assert_refused("no region of hexahedra");
}
