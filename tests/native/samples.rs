//! Public CAD and mesh files, against the figures that other programs gave. `TRANSECT_SAMPLES` names their folder.

use std::path::{Path, PathBuf};

use transect::Model;

use crate::meshes::{model_with, region};
use crate::support::assert_near;

fn folder() -> PathBuf {
    std::env::var_os("TRANSECT_SAMPLES").expect("TRANSECT_SAMPLES names the folder of samples").into()
}

/// Those that are no solids, with what their messages must say.
const REFUSED: &[(&str, &str)] = &[
    ("soup.stl", "encloses nothing"),
    ("triangle_with_empty_solid.stl", "encloses nothing"),
    ("single_triangle_with_comments.stl", "encloses nothing"),
    ("single_triangle_no_normal.stl", "encloses nothing"),
    ("polygonfaces.obj", "encloses nothing"),
    ("concave_polygon.obj", "encloses nothing"),
    ("multiple_spaces.obj", "encloses nothing"),
    ("bambu_sliced_only.gcode.3mf", "G-code"),
];

/// Volumes that the table gives only in its notes, with the share by which each may be off.
const NOTED_VOLUMES: &[(&str, f64, f64)] = &[
    ("angle_block.STL", 1.145523, 0.01),
    ("featuretype_inch.3mf", 190_680.4, 0.01),
    ("implicit_sphere_cage_small.3mf", 602.0, 0.01),
    ("imagestack_sphere_cage_small.3mf", 539.0, 0.01),
    // The table's figure fills the box of the bounding mesh, but the file asks for the mesh itself, with
    // meshbboxonly="false". That is a pyramid 50 high on a pentagon of radius 40, and a gyroid fills half.
    ("implicit_gyroid.3mf", 3804.23 * 50.0 / 3.0 / 2.0, 0.01),
    // Known to two digits.
    ("implicit_radiator_color.3mf", 1.4e6, 0.04),
];

fn summed(file: &Path, bodies: [&str; 2]) -> f64 {
    let bytes = std::fs::read(file).unwrap();
    let files = [("part", &bytes[..])];
    let volume = |body| model_with(&region(&format!("mesh('part', '{body}')")), &files).unwrap().info().volume();
    bodies.map(volume).iter().sum()
}

fn check(kind: &str, least_count: usize) {
    let folder = folder();
    let table = std::fs::read_to_string(folder.join("EXPECTED.tsv")).unwrap();
    let rows = table.lines().filter(|row| row.starts_with(kind) && !row.contains("/beam_"));
    let mut faults = Vec::new();
    for row in rows.clone() {
        let cells: Vec<&str> = row.split('\t').collect();
        let (name, opened) = (cells[0].rsplit('/').next().unwrap(), Model::open(folder.join(cells[0])));
        let refusal = REFUSED.iter().find(|(refused, _)| *refused == name).map(|(_, cause)| *cause);
        let info = match (opened, refusal.or((kind == "step").then_some("Save package"))) {
            (Ok(model), None) => model.info(),
            (Err(error), Some(cause)) if error.message().contains(cause) => continue,
            (other, _) => {
                faults.push(format!("{name}: {other:?}"));
                continue;
            }
        };
        let expected: Vec<f64> = cells[4].split(' ').map(|number| number.parse().unwrap()).collect();
        let slack = 1e-6 * expected.iter().fold(1.0, |most: f64, side| most.max(side.abs()));
        let excesses = info.bounds().concat().into_iter().zip(&expected).enumerate();
        let mut excesses = excesses.map(|(side, (ours, theirs))| if side < 3 { theirs - ours } else { ours - theirs });
        // For a level set the table has the box that it is evaluated in.
        let is_domain = cells[8].contains("evaluation domain");
        if !excesses.all(|excess| excess <= slack && (is_domain || excess >= -slack)) {
            faults.push(format!("{name}: bounds {:?}, not {expected:?}", info.bounds()));
        }
        let noted = NOTED_VOLUMES.iter().find(|(noted, ..)| *noted == name).map(|&(_, volume, share)| (volume, share));
        let (volume, share) =
            noted.or(cells[5].parse().ok().map(|volume| (volume, 0.01))).unwrap_or((info.volume(), 0.0));
        // The table adds up bodies that overlap, as these two do.
        let ours = if name == "legacy_093_meter.3mf" {
            summed(&folder.join(cells[0]), ["body", "body 2"])
        } else {
            info.volume()
        };
        if (ours - volume).abs() > share * volume || ours <= 0.0 {
            faults.push(format!("{name}: volume {ours}, not {volume}"));
        }
        if cells[6] == "no"
            && !cells[8].contains("; 0 open edges")
            && !info.warnings().iter().any(|warning| warning.contains("repaired"))
        {
            faults.push(format!("{name}: no repair is reported"));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert!(rows.count() >= least_count);
}

#[test]
#[ignore = "needs TRANSECT_SAMPLES"]
fn stl() {
    check("stl", 13);
}

#[test]
#[ignore = "needs TRANSECT_SAMPLES"]
fn obj() {
    check("obj", 10);
}

#[test]
#[ignore = "needs TRANSECT_SAMPLES"]
fn amf() {
    check("amf", 9);
}

#[test]
#[ignore = "needs TRANSECT_SAMPLES"]
fn three_mf() {
    check("3mf", 17);
}

#[test]
#[ignore = "needs TRANSECT_SAMPLES"]
fn step_is_sent_to_the_page() {
    check("step", 5);
}

#[test]
#[ignore = "needs TRANSECT_SAMPLES"]
fn the_gradient_cube_ramps_along_x() {
    let folder = folder();
    let model = Model::open(folder.join("amf/Amf_Cube_Gradient.amf")).unwrap();
    for x in [0.0, 5.0, 19.0] {
        assert_near(crate::support::nominal(&model, [x + 1e-4, 3.0, 7.0], "White"), x / 20.0, 1e-4);
    }
}

#[test]
#[ignore = "needs TRANSECT_SAMPLES"]
fn hexahedral_meshes() {
    check("vtk", 7);
    check("inp", 1);
    let folder = folder();
    let fibres = Model::open(folder.join("vtk/matrix_fiber_rand.vtk")).unwrap();
    assert!(
        fibres.warnings().iter().any(|warning| warning.contains("97 elements inverted")),
        "{:?}",
        fibres.warnings()
    );
}

#[test]
#[ignore = "needs TRANSECT_SAMPLES"]
fn beam_lattices() {
    let folder = folder();
    let open = |name: &str| Model::open(folder.join(format!("3mf/beam_{name}.3mf")));
    // The table's bounds are those of the nodes, and its volume is that of the triangles.
    let [low, high] = open("pyramid").unwrap().info().bounds();
    for (axis, side) in [144.7214, 152.169, 100.0].into_iter().enumerate() {
        assert!((-5.0..0.0).contains(&low[axis]) && (side..side + 5.0).contains(&high[axis]), "{low:?} {high:?}");
    }
    assert!(open("spinal_implant").unwrap().info().volume() > 1.05 * 3031.049);
    assert!(open("box_attributes").unwrap().info().volume() > 0.0);
    assert!(open("balls_caps").unwrap_err().message().contains("securecontent"));
    assert!(open("magics").unwrap_err().message().contains("displacement"));
}
