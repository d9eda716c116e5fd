//! Meshes of any solid elements, and their arrays as fields. The files are synthetic, and their arrays are polynomials
//! that the elements hold exactly.

use std::fs;
use std::path::Path;
use std::process::Command;

use transect::{Error, ErrorKind, Model};

use crate::import_cases::case;
use crate::meshes::{assert_refused, model_with, open, region};
use crate::support::{assert_near, example, nominal};

/// A model in which A is a hundredth of a formula, over a box far larger than any file here.
fn graded_by(formula: &str, file: &[u8]) -> Result<Model, Error> {
    let fractions = format!("fractions = {{ A = \"({formula}) / 100\", B = 'rest' }}");
    model_with(&region("box([-50, -50, -50], [50, 50, 50])").replace("material = 'A'", &fractions), &[("a", file)])
}

fn value(model: &Model, at: [f64; 3]) -> f64 {
    100.0 * nominal(model, at, "A")
}

/// One cell, with its corners and the pairs of them that have a node between.
fn one_cell(vtk_type: u32, corners: &[[f64; 3]], edges: &[[usize; 2]], function: fn([f64; 3]) -> f64) -> String {
    let middle = |&[a, b]: &[usize; 2]| [0, 1, 2].map(|axis| (corners[a][axis] + corners[b][axis]) / 2.0);
    let points: Vec<[f64; 3]> = corners.iter().copied().chain(edges.iter().map(middle)).collect();
    let count = points.len();
    let lines = |line: &dyn Fn(usize) -> String| (0..count).map(line).collect::<Vec<_>>().join("\n");
    format!(
        "# vtk DataFile Version 3.0\n\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS {count} double\n{}\nCELLS 1 {}\n{count}\n{}\n\
        CELL_TYPES 1\n{vtk_type}\nPOINT_DATA {count}\nSCALARS T double\nLOOKUP_TABLE default\n{}\n",
        lines(&|at| points[at].map(|it| it.to_string()).join(" ")),
        count + 1,
        lines(&|at| at.to_string()),
        lines(&|at| function(points[at]).to_string()),
    )
}

#[test]
fn every_kind_of_cell_has_its_volume_and_interpolates_as_a_solver_does() {
    let [o, x, y, z, xy] = [[0.0; 3], [6.0, 0.0, 0.0], [0.0, 6.0, 0.0], [0.0, 0.0, 6.0], [6.0, 6.0, 0.0]];
    let up = |[x, y, _]: [f64; 3]| [x, y, 6.0];
    let around = [[0, 1], [1, 2], [2, 3], [3, 0]];
    let of_tetrahedron = vec![[0, 1], [1, 2], [2, 0], [0, 3], [1, 3], [2, 3]];
    let of_wedge = vec![[0, 1], [1, 2], [2, 0], [3, 4], [4, 5], [5, 3], [0, 3], [1, 4], [2, 5]];
    let cells = [
        ([10, 24], vec![o, x, y, z], of_tetrahedron.clone(), 36.0),
        ([10, 24], vec![o, y, x, z], of_tetrahedron, 36.0),
        ([14, 27], vec![o, x, xy, y, z], [around, [[0, 4], [1, 4], [2, 4], [3, 4]]].concat(), 72.0),
        ([13, 26], vec![o, y, x, z, up(y), up(x)], of_wedge.clone(), 108.0),
        ([13, 26], vec![o, x, y, z, up(x), up(y)], of_wedge, 108.0),
        (
            [12, 25],
            vec![o, x, xy, y, z, up(x), up(xy), up(y)],
            [around, around.map(|edge| edge.map(|end| end + 4)), [[0, 4], [1, 5], [2, 6], [3, 7]]].concat(),
            216.0,
        ),
    ];
    let linear: fn([f64; 3]) -> f64 = |[x, y, z]| 1.0 + x + 2.0 * y + 3.0 * z;
    let quadratic: fn([f64; 3]) -> f64 = |[x, y, z]| 1.0 + x * x / 2.0 + x * y / 3.0 + y * z / 4.0 + z * z / 5.0;
    for (types, corners, edges, volume) in cells {
        for (vtk_type, edges, function) in [(types[0], &[][..], linear), (types[1], &edges, quadratic)] {
            let file = one_cell(vtk_type, &corners, edges, function);
            assert_near(open(&file).unwrap().info().volume(), volume, 0.006 * volume);
            let model = graded_by("field('a', 'T')", file.as_bytes()).unwrap();
            for at in [[1.0, 2.0, 1.5], [0.1, 0.2, 5.5], [3.0, 3.0, 0.0], o, z] {
                assert!(
                    (value(&model, at) - function(at)).abs() < 1e-6,
                    "type {vtk_type} at {at:?}: {}",
                    value(&model, at)
                );
            }
        }
    }
}

#[test]
fn a_field_reaches_just_beyond_its_mesh_and_is_undefined_farther_out() {
    for (file, array) in [("cell-fractions.vtk", "material_fraction"), ("image.vti", "B")] {
        let model = graded_by(&format!("100 * field('a', '{array}')"), &fs::read(case(file)).unwrap()).unwrap();
        assert_eq!(model.warnings(), [""; 0]);
        // On the face between two cells, the later one holds.
        for (x, right) in [(0.5, 0.0), (1.0, 25.0), (2.9, 75.0), (4.3, 100.0)] {
            assert_near(value(&model, [x, 0.5, 1.2]), right, 1e-9);
        }
        assert_eq!(model.probe([5.0, 0.5, 0.5], &[]).unwrap().nominal("A"), None);
        assert_refused(graded_by("field('a', 'C')", &fs::read(case(file)).unwrap()), "unknown field `C`");

        let dense = region(&format!("mesh('a') and field('a', '{array}') > 0.5"));
        let info = model_with(&dense, &[("a", &fs::read(case(file)).unwrap())]).unwrap().info();
        assert_near(info.volume(), 2.0, 0.012);
    }
}

#[test]
fn the_example_follows_its_temperatures() {
    // The mesh's temperature falls from 900 at the bore to 300 at the rim as the logarithm of the radius.
    let radius = 14.0_f64;
    let temperature = 900.0 - 600.0 * (radius / 10.0).ln() / 2_f64.ln();
    let fraction = nominal(&example("solver-field"), [0.6 * radius, 0.8 * radius, 5.0], "superalloy");
    assert_near(fraction, (temperature - 450.0) / 350.0, 0.02);
}

/// VTK writes the files, and its shape functions give the values.
#[test]
#[ignore = "needs TRANSECT_PYTHON"]
fn fields_agree_with_vtk_on_the_files_that_it_writes() {
    let folder = tempfile::tempdir().unwrap();
    let script = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/native/solver_files.py");
    let output =
        Command::new(std::env::var_os("TRANSECT_PYTHON").unwrap()).arg(script).current_dir(&folder).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let cases: Vec<(String, String, Vec<[f64; 4]>)> = serde_json::from_slice(&output.stdout).unwrap();
    assert!(cases.len() >= 30);
    for (file, array, probes) in cases {
        let bytes = fs::read(folder.path().join(&file)).unwrap();
        let model =
            graded_by(&format!("field('a', '{array}')"), &bytes).unwrap_or_else(|error| panic!("{file}: {error}"));
        assert!(model.warnings().is_empty() && probes.len() > 5, "{file}: {:?}", model.warnings());
        for [x, y, z, right] in probes {
            let found = value(&model, [x, y, z]);
            assert!((found - right).abs() < 0.001, "{array} of {file} is {found} at {x}, {y}, {z}, and not {right}");
        }
    }
}

#[test]
fn a_curved_mesh_of_several_materials_is_closed_without_repair() {
    let ring = fs::read_to_string(case("quadratic-quarter-ring.inp")).unwrap().replace("C3D20", "C3D20R, elset=ring");
    let above = "\n*Node\n21, 9, 0, 8\n22, 8.5, 0, 6.5\n23, 9.5, 0, 6.5\n24, 4.5, 5, 6.5\n25, 4.5, 4, 6.5\n";
    let sections = "*Solid Section, elset=ring, material=steel\n*Solid Section, elset=apart, material=STEEL\n";
    let apart = "*Node\n31,20,0,0\n32,26,0,0\n33,20,6,0\n34,20,0,6\n*Element, type=C3D4, elset=apart\n2,31,32,33,34\n";
    let info = open([&ring, above, apart, sections].concat()).unwrap().info();
    assert_near(info.material_volume("steel").unwrap(), 139.7 + 36.0, 1.0);
    let info = open([&ring, above, apart, &sections.replace("STEEL", "body")].concat()).unwrap().info();
    assert_near(info.material_volume("body").unwrap(), 36.0, 0.3);
    assert_eq!(info.warnings(), [""; 0]);
}

#[test]
fn included_files_are_followed_and_travel_with_the_deck() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| fs::write(folder.path().join(name), text).unwrap();
    let open = |name: &str| Model::open(folder.path().join(name));
    fs::create_dir(folder.path().join("mesh")).unwrap();
    write("job.inp", "*Heading\r\n*INCLUDE,\r\n INPUT=.\\mesh\\all.inp\r\n*Solid Section, elset=E, material=Ti\r\n");
    write("mesh/all.inp", "*Node, input=mesh/nodes.txt\n*Element, type=C3D6, input=mesh/wedge.txt, elset=E");
    write("mesh/nodes.txt", "1,0,0,0\n2,2,0,0\n3,0,2,0\n4,0,0,5\n5,2,0,5\n6,0,2,5");
    assert_eq!(open("job.inp").unwrap_err().kind(), ErrorKind::MissingFile);
    write("mesh/wedge.txt", "1,1,2,3,4,5,6");
    let model = open("job.inp").unwrap();
    assert_near(model.info().material_volume("Ti").unwrap(), 10.0, 0.06);
    write("named.toml", &region("mesh('job.inp')"));
    let named = open("named.toml").unwrap();
    named.write_package(folder.path().join("named.transect")).unwrap();

    write("mesh/wedge.txt", "1,2,3,1,5,6,4");
    assert_ne!(open("job.inp").unwrap().fingerprint(), model.fingerprint());
    assert_eq!(open("named.transect").unwrap().fingerprint(), named.fingerprint());
    write("mesh/wedge.txt", "*Include, input=job.inp");
    assert_refused(open("job.inp"), "includes itself");
    write("mesh/wedge.txt", "*Include, input=../other.inp");
    assert_refused(open("job.inp"), "own folder or below");
}
