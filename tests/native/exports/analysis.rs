use super::*;
use crate::support::example_path;

fn conductivity(z: f64) -> f64 {
    100.0 - 80.0 * ((z - 7.0) / 12.0).max(0.0)
}

fn lines_of_numbers(text: &str) -> Vec<Vec<f64>> {
    let lines = text.lines().filter(|line| !line.starts_with('%') && !line.trim().is_empty());
    lines.map(|line| line.split_whitespace().map(|word| word.parse().unwrap()).collect()).collect()
}

#[test]
#[ignore = "needs TRANSECT_PYTHON"]
fn vtk_reads_the_image() {
    let bench = Bench::new(LOPSIDED);
    assert_eq!(bench.export("part.vti --resolution 0.5"), "");
    let found = bench.read("vti", "part.vti");
    assert_solid(&found, VOLUME, CENTROID, 0.003);
    let [k, b] = ["conductivity", "B"].map(|name| numbers(&found["arrays"][name]));
    for (index, point) in found["points"].as_array().unwrap().iter().map(numbers).enumerate() {
        assert_near(k[index], conductivity(point[2]), 1e-3);
        assert_near(b[index], (100.0 - conductivity(point[2])) / 80.0, 1e-5);
    }
}

#[test]
#[ignore = "needs TRANSECT_PYTHON"]
fn meshio_reads_the_deck() {
    let bench = Bench::new(LOPSIDED);
    assert_eq!(bench.export("part.inp --resolution 0.5"), "");
    let found = bench.read("inp", "part.inp");
    assert_solid(&found, VOLUME, CENTROID, 0.003);
    assert_near(number(&found["least_volume"]), 0.125, 1e-9);
    assert_eq!(numbers(&found["top"]), [19.0; 9 * 13]);
}

/// Gives x and the first printed value of each node.
fn solve(flags: &str, step: &str) -> Vec<[f64; 2]> {
    let bench = Bench::new(&fs::read_to_string(example_path("heat-bar")).unwrap());
    assert_eq!(bench.export(&format!("bar.inp --resolution 2 {flags}")), "");
    fs::write(bench.0.path().join("job.inp"), format!("*INCLUDE, INPUT=bar.inp\n{step}\n*END STEP\n")).unwrap();
    assert!(!bench.outside("ccx", &["job"]).contains("*ERROR"));
    let (deck, results) = (bench.text("bar.inp"), bench.text("job.dat"));
    let nodes =
        deck.lines().skip_while(|line| !line.starts_with("*NODE")).skip(1).take_while(|it| !it.starts_with('*'));
    let xs: Vec<f64> = nodes.map(|line| line.split(", ").nth(1).unwrap().parse().unwrap()).collect();
    let rows = lines_of_numbers(results.split_once("time").unwrap().1.split_once('\n').unwrap().1);
    assert_eq!(rows.len(), 31 * 11 * 11);
    rows.iter().map(|row| [xs[row[0] as usize - 1], row[1]]).collect()
}

#[test]
#[ignore = "needs TRANSECT_PYTHON"]
fn calculix_agrees_with_the_closed_form_for_steady_conduction() {
    let step = "*INITIAL CONDITIONS, TYPE=TEMPERATURE\nNALL, 313.15\n*STEP\n*HEAT TRANSFER, STEADY STATE\n1., 1.\n\
        *BOUNDARY\nXMIN, 11, 11, 773.15\nXMAX, 11, 11, 313.15\n*NODE PRINT, NSET=NALL\nNT";
    // The integral of 1 / k, up to a share t of the length.
    let voigt = |t: f64| (155.0 / (155.0 - 128.0 * t)).ln();
    let reuss = |t: f64| t / 155.0 + t * t / 2.0 * (1.0 / 27.0 - 1.0 / 155.0);
    for (rule, resistance) in [("voigt", voigt as fn(f64) -> f64), ("reuss", reuss)] {
        for [x, temperature] in solve(&format!("--rule {rule}"), step) {
            assert_near(temperature, 773.15 - 460.0 * resistance(x / 60.0) / resistance(1.0), 0.001 * 460.0);
        }
    }
}

#[test]
fn a_decks_numbers_are_in_consistent_units() {
    let bench = Bench::new(
        "format = 1\nregions.a = { shape = 'box([0, 0, 0], [1, 1, 1])', material = 'steel' }\n[materials.steel]\n\
         density = 7.85\nproperties = { E = 210, nu = 0.3, k = 50, specific_heat = 470, expansion = 12e-6, hardness = 2 }",
    );
    assert!(bench.export("part.inp --resolution 1").contains("hardness is left out"));
    // Steel as it is tabulated for millimetres, tonnes and seconds.
    let cards = "*ELASTIC\n2.100000e5, 0.300000\n*CONDUCTIVITY\n5.000000e1\n*DENSITY\n7.850000e-9\n\
        *SPECIFIC HEAT\n4.700000e8\n*EXPANSION\n1.200000e-5\n";
    assert!(bench.text("part.inp").contains(cards), "{}", bench.text("part.inp"));
}

#[test]
fn comsol_files_run_through_x_then_y_then_z() {
    let bench = Bench::new(LOPSIDED);
    bench.export("grid.txt --resolution 1");
    let text = bench.text("grid.txt");
    let blocks: Vec<Vec<Vec<f64>>> = text.split("%Data\n").map(lines_of_numbers).collect();
    assert!(text.contains("% Functions: conductivity density A B\n%Grid\n") && blocks.len() == 5);
    let steps = |from: i32, to: i32| (from..=to).map(f64::from).collect::<Vec<_>>();
    assert_eq!(blocks[0], [steps(1, 21), steps(2, 12), steps(3, 19)]);
    assert!(blocks[1].len() == 11 * 17 && blocks[1].iter().all(|row| row.len() == 21));
    for (z, rows) in blocks[0][2].iter().zip(blocks[1].chunks(11)) {
        // In the post, and beside it where the plate is not as near.
        [rows[2][2], rows[2][if *z == 8.0 { 4 } else { 5 }]]
            .into_iter()
            .for_each(|found| assert_near(found, conductivity(*z), 0.01));
    }
    assert!(blocks[1].iter().flatten().all(|&value| value >= 20.0));

    bench.export("points.dat --resolution 1");
    let points = lines_of_numbers(&bench.text("points.dat"));
    // The hole takes 21 points from each of the plate's five planes.
    assert_eq!(points.len(), 5 * (21 * 11 - 21) + 12 * 5 * 7);
    points.iter().for_each(|point| assert_near(point[3], conductivity(point[2]), 0.01));
}

#[test]
fn worst_cases_are_those_of_a_search_through_the_zones() {
    let bench = Bench::new(
        "format = 1\nmaterials = { A.properties.k = 100, B.properties.k = 10, C.properties.k = 40 }\n[regions.a]\n\
         shape = 'box([0, 0, 0], [1, 1, 1])'\nfractions = { A = 0.5, B = 0.3, C = 0.2 }\n\
         tolerance = { A = 0.2, B = { plus = 0.02, minus = 0.08 }, C = { relative = 0.5 } }\nmax_void = 0.04",
    );
    let voigt = |[a, b, c]: [f64; 3]| 100.0 * a + 10.0 * b + 40.0 * c;
    // Maxwell's formula, with C as the matrix.
    let maxwell = |[a, b, c]: [f64; 3]| {
        let sum = a * 60.0 / 180.0 - b * 30.0 / 90.0 - (1.0 - a - b - c) / 2.0;
        40.0 * (1.0 + 2.0 * sum) / (1.0 - sum)
    };
    for (flags, rule) in [("voigt", &voigt as &dyn Fn([f64; 3]) -> f64), ("mori-tanaka --matrix C", &maxwell)] {
        bench.export(&format!("points.dat --resolution 1 --rule {flags}"));
        let found = &lines_of_numbers(&bench.text("points.dat"))[0];
        let mixtures = (40..=60).flat_map(|a| (22..=32).flat_map(move |b| (15..=25).map(move |c| [a, b, c])));
        let allowed = mixtures.filter(|it| (96..=100).contains(&it.iter().sum::<i32>()));
        let values: Vec<f64> = allowed.map(|it| rule(it.map(|per_cent| f64::from(per_cent) / 100.0))).collect();
        assert_near(found[3], rule([0.5, 0.3, 0.2]), 1e-3);
        assert_near(found[4], values.iter().copied().fold(f64::MAX, f64::min), 1e-3);
        assert_near(found[5], values.iter().copied().fold(0.0, f64::max), 1e-3);
    }
}

#[test]
fn properties_mix_by_volume_and_a_missing_one_is_named() {
    let bench = Bench::new(&format!(
        "basis = 'weight'\n{}",
        LOPSIDED.replace("density = 2,", "density = 2, properties.E = 3,")
    ));
    assert!(bench.export("points.dat --resolution 2").contains("material B has no `E`"));
    let points = lines_of_numbers(&bench.text("points.dat"));
    // Half by weight is a fifth by volume.
    let middle = points.iter().find(|point| point[2] == 13.0).unwrap();
    [(3, 84.0), (4, 3.2)].into_iter().for_each(|(column, value)| assert_near(middle[column], value, 1e-3));
}
