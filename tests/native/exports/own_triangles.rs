//! A part that came as a mesh leaves as the same mesh.

use super::*;
use crate::support::abc;

type Facet = [[f32; 3]; 3];

/// Each facet from its least corner, in order.
fn sorted(facets: impl Iterator<Item = Facet>) -> Vec<Facet> {
    let order = |a: &Facet, b: &Facet| a.partial_cmp(b).unwrap();
    let mut facets: Vec<Facet> =
        facets.map(|[a, b, c]| [[a, b, c], [b, c, a], [c, a, b]].into_iter().min_by(order).unwrap()).collect();
    facets.sort_by(order);
    facets
}

fn facets_of(bench: &Bench, stl: &str) -> Vec<Facet> {
    let bytes = fs::read(bench.path(stl)).unwrap();
    let number = |facet: &[u8], index: usize| f32::from_le_bytes(facet[12 + 4 * index..][..4].try_into().unwrap());
    sorted(
        bytes[84..].chunks(50).map(|facet| [0, 3, 6].map(|corner| [0, 1, 2].map(|axis| number(facet, corner + axis)))),
    )
}

const CORNERS: [[f32; 3]; 4] = [[0.0, 0.0, 0.0], [90.0, 1.0, 0.0], [0.0, 2.0, 0.0], [0.5, 0.0, 3.0]];
const FACES: [[usize; 3]; 4] = [[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]];

/// With a needle of a tetrahedron, whose tip no grid would find.
fn bench(regions: &str) -> Bench {
    let bench = Bench::new(&abc(regions));
    let vertices = CORNERS.map(|[x, y, z]| format!("v {x} {y} {z}\n")).concat();
    let faces = FACES.map(|[a, b, c]| format!("f {} {} {}\n", a + 1, b + 1, c + 1)).concat();
    fs::write(bench.path("needle.obj"), vertices + &faces).unwrap();
    bench
}

fn needle(place: fn([f32; 3]) -> [f32; 3]) -> Vec<Facet> {
    sorted(FACES.into_iter().map(|face| face.map(|corner| place(CORNERS[corner]))))
}

#[test]
fn an_imported_mesh_keeps_its_triangles_through_every_mesh_format() {
    let bench = bench("");
    for (from, to) in [("needle.obj", "a.3mf"), ("a.3mf", "a.stl"), ("a.stl", "a.wrl")] {
        let run = bench.run(&format!("export {from} --out {to}"));
        assert_eq!((run.status, run.stderr.as_str()), (0, ""));
    }
    assert_eq!(facets_of(&bench, "a.stl"), needle(|corner| corner));
    assert_eq!(bench.text("a.wrl").matches(" -1,").count(), 4);
    bench.run("export needle.obj --out b.stl --resolution 0.5");
    assert!(facets_of(&bench, "b.stl").len() > 4);
}

#[test]
fn a_moved_and_graded_mesh_does_too() {
    let shape = "translate(scale(mesh('needle.obj'), 2), [1, 2, 3])";
    let bench = bench(&format!("regions.a = {{ shape = \"{shape}\", fractions = {{ A = 'rest', B = 'x / 200' }} }}"));
    bench.export("a.stl --up x");
    assert_eq!(facets_of(&bench, "a.stl"), needle(|[x, y, z]| [-(2.0 * z + 3.0), 2.0 * y + 2.0, 2.0 * x + 1.0]));
}

#[test]
fn meshes_that_overlap_or_are_cut_are_sampled() {
    let is_kept = |second: &str| {
        let first = "regions.a = { shape = \"mesh('needle.obj')\", material = 'A' }";
        let bench = bench(&format!("{first}\nregions.b = {{ shape = \"{second}\", material = 'B' }}"));
        bench.run("export part.toml --out a.3mf --dry-run --json").json()["kept"] == "its own 8 triangles"
    };
    assert!(is_kept("translate(mesh('needle.obj'), [0, 0, 3])"));
    assert!(!is_kept("translate(mesh('needle.obj'), [0, 0, 1])"));
    assert!(!is_kept("translate(mesh('needle.obj'), [0, 0, 3]) and x < 50"));
}

#[test]
fn a_face_that_two_bodies_share_is_not_in_the_outer_shape() {
    let regions =
        ["needle", "under"].map(|it| format!("regions.{it} = {{ shape = \"mesh('{it}.obj')\", material = 'A' }}"));
    let bench = bench(&regions.join("\n"));
    fs::write(bench.path("under.obj"), bench.text("needle.obj").replace("v 0.5 0 3", "v 0.5 0 -3")).unwrap();
    bench.export("a.stl");
    assert_eq!(facets_of(&bench, "a.stl").len(), 6);
}
