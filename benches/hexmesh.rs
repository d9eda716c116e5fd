//! The time and memory of a mesh's half-face maps, and the time of a probe, as the number of elements grows.
//!
//! Each time is also given against that of the smallest mesh: 1 means linear building, and a constant cost per probe.

use std::hint::black_box;
use std::time::Instant;

use transect::{HexMesh, Model};

const PROBES: usize = 5000;

fn cube(side: u32) -> (Vec<[f64; 3]>, Vec<[u32; 8]>) {
    let all = |count: u32| (0..count.pow(3)).map(move |at| [at % count, at / count % count, at / count / count]);
    let (row, layer) = (side + 1, (side + 1).pow(2));
    let corners = [0, 1, row + 1, row, layer, layer + 1, layer + row + 1, layer + row];
    let elements = all(side).map(|[x, y, z]| corners.map(|corner| corner + x + row * y + layer * z));
    (all(row).map(|node| node.map(f64::from)).collect(), elements.collect())
}

/// The least of three runs, in seconds. Making the input is not timed.
fn best<Input, Output>(input: impl Fn() -> Input, work: impl Fn(Input) -> Output) -> f64 {
    let run = |_| {
        let (input, start) = (input(), Instant::now());
        let _output = black_box(work(input));
        start.elapsed().as_secs_f64()
    };
    (0..3).map(run).fold(f64::MAX, f64::min)
}

fn main() -> Result<(), transect::Error> {
    println!("| Hexahedra | Build, s | ns each | Against the first | Bytes each |\n|---|---|---|---|---|");
    let mut first = None;
    for side in [25_u32, 50, 100] {
        let ((nodes, elements), count) = (cube(side), f64::from(side.pow(3)));
        let seconds = best(|| cube(side), |(nodes, elements)| HexMesh::new(nodes, elements));
        let (each, bytes) = (1e9 * seconds / count, HexMesh::new(nodes, elements)?.bytes() as f64 / count);
        println!("| {count} | {seconds:.3} | {each:.0} | {:.2} | {bytes:.1} |", each / *first.get_or_insert(each));
    }

    println!("\n| Mapped octahedral cells | Open, s | µs a probe | Against the first |\n|---|---|---|---|");
    let mut first = None;
    for side in [6_u32, 15, 30, 60] {
        let text = format!(
            "format = 1
            materials.A = {{}}
            equivalents.e = {{ cell = 'octahedron', radius = 0.08, material = 'A' }}
            regions.body.hexmesh = 'm'
            [hexmeshes.m]
            box = [[0, 0, 0], [{side}, {side}, {side}]]
            divisions = [{side}, {side}, {side}]
            map = '[x + sin(y) / 5, y, z]'
            equivalent = 'e'"
        );
        let start = Instant::now();
        let (model, opening) = (Model::from_text(&text)?, start.elapsed().as_secs_f64());
        let probe_all = |mut random: fastrand::Rng| {
            (0..PROBES).try_for_each(|_| model.probe([(); 3].map(|()| 1.3 + 3.4 * random.f64()), &[]).map(drop))
        };
        let each = 1e6 * best(|| fastrand::Rng::with_seed(1), probe_all) / PROBES as f64;
        println!("| {} | {opening:.2} | {each:.1} | {:.2} |", side.pow(3), each / *first.get_or_insert(each));
    }
    Ok(())
}
