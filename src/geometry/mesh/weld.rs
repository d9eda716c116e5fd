//! Joins vertices that are meant to be one, and finds the triangles on each edge.

use std::collections::HashMap;

use rayon::prelude::*;

use super::TriangleMesh;
use crate::field::Vec3;

/// Vertices to compare in one cell, which keeps a dense cluster from taking quadratic time.
const MOST_NEIGHBOURS: usize = 32;
/// Vertices that one thread looks through for *twins*: vertices with the same coordinates.
const CHUNK: usize = 1 << 14;

/// One triangle's use of an edge.
#[derive(Clone, Copy, Default)]
pub(super) struct EdgeUse {
    /// The lower vertex first.
    pub ends: [u32; 2],
    pub triangle: u32,
    /// Whether the triangle runs from the lower vertex to the higher.
    pub rises: bool,
}

/// Sorted, so that the uses of an edge stand together.
pub(super) struct Edges(Vec<EdgeUse>);

impl Edges {
    pub fn of(mesh: &TriangleMesh) -> Self {
        let of_triangle = |(&[a, b, c], triangle): (&[u32; 3], u32)| {
            [(a, b), (b, c), (c, a)].map(|(a, b)| EdgeUse { ends: [a.min(b), a.max(b)], triangle, rises: a < b })
        };
        let all = || mesh.triangles.iter().zip(0..).flat_map(of_triangle);
        // A counting sort by the lower end leaves only the few edges at each vertex to sort by comparison.
        let mut places = vec![0_u32; mesh.vertices.len() + 1];
        all().for_each(|edge| places[edge.ends[0] as usize + 1] += 1);
        (1..places.len()).for_each(|vertex| places[vertex] += places[vertex - 1]);
        let mut uses = vec![EdgeUse::default(); 3 * mesh.triangles.len()];
        all().for_each(|edge| {
            let place = &mut places[edge.ends[0] as usize];
            uses[*place as usize] = edge;
            *place += 1;
        });
        let at_each_vertex = uses.par_chunk_by_mut(|a, b| a.ends[0] == b.ends[0]);
        at_each_vertex.for_each(|uses| uses.sort_by_key(|it| it.ends[1]));
        Self(uses)
    }

    pub fn iter(&self) -> impl Iterator<Item = &[EdgeUse]> {
        self.0.chunk_by(|a, b| a.ends == b.ends)
    }
}

/// Joins vertices with the same coordinates, and puts them in an order that does not depend on the file's.
pub(super) fn welded_equal(given: &TriangleMesh) -> TriangleMesh {
    // Most twins are near each other in the file. Those that are not meet when the rest are sorted.
    let mut targets = vec![0; given.vertices.len()];
    let chunks = given.vertices.par_chunks(CHUNK).zip(targets.par_chunks_mut(CHUNK)).enumerate();
    let distinct: Vec<_> =
        chunks.map(|(index, (vertices, firsts))| firsts_of(vertices, index * CHUNK, firsts)).collect();
    let mut sorted = distinct.concat();
    sorted.par_sort_unstable_by_key(|&([x, y, z], _)| (x, y, z));
    let mut ranks = vec![0; targets.len()];
    let mut vertices = Vec::with_capacity(sorted.len());
    for twins in sorted.chunk_by(|a, b| a.0 == b.0) {
        twins.iter().for_each(|&(_, first)| ranks[first as usize] = vertices.len() as u32);
        vertices.push(twins[0].0.map(f64::from_bits).into());
    }
    targets.iter_mut().for_each(|target| *target = ranks[*target as usize]);
    let mut mesh = TriangleMesh { vertices, triangles: given.triangles.clone(), faces: given.faces.clone() };
    redirect(&mut mesh, &targets);
    mesh
}

/// Notes the number of each vertex's first twin, counting from `start`, and gives those firsts with their bits.
fn firsts_of(vertices: &[Vec3], start: usize, firsts: &mut [u32]) -> Vec<([u64; 3], u32)> {
    let mut known = foldhash::HashMap::with_capacity_and_hasher(vertices.len() / 4, Default::default());
    for ((vertex, first), number) in vertices.iter().zip(firsts).zip(start as u32..) {
        let bits = [vertex.x, vertex.y, vertex.z].map(|coordinate| (coordinate + 0.0).to_bits());
        *first = *known.entry((bits[0], bits[1], bits[2])).or_insert(number);
    }
    known.into_iter().map(|(bits, first)| (bits.into(), first)).collect()
}

/// Joins the ends of open edges that are within `reach` of each other, and within `share` of the
/// shortest open edge at either. Gives the widest gap that was closed, if any was.
pub(super) fn weld_near(mesh: &mut TriangleMesh, edges: &Edges, reach: f64, share: f64) -> Option<f64> {
    if edges.iter().all(|uses| uses.len() % 2 == 0) {
        return None;
    }
    let mut reaches = vec![f64::NAN; mesh.vertices.len()];
    for uses in edges.iter().filter(|uses| uses.len() % 2 == 1) {
        let [a, b] = uses[0].ends.map(|end| end as usize);
        let allowed = reach.min(share * (mesh.vertices[a] - mesh.vertices[b]).norm());
        (reaches[a], reaches[b]) = (reaches[a].min(allowed), reaches[b].min(allowed));
    }
    let mut cells: HashMap<[i64; 3], Vec<usize>> = HashMap::new();
    let cell_of = |point: Vec3| [0, 1, 2].map(|axis| (point[axis] / (2.0 * reach)).floor() as i64);
    let mut targets: Vec<u32> = (0..mesh.vertices.len() as u32).collect();
    let mut widest: Option<f64> = None;
    for (vertex, &point) in mesh.vertices.iter().enumerate().filter(|(vertex, _)| reaches[*vertex] > 0.0) {
        let [low, high] = [-1.0, 1.0].map(|sign| cell_of(point.add_scalar(sign * reaches[vertex])));
        let around = (low[0]..=high[0])
            .flat_map(|x| (low[1]..=high[1]).flat_map(move |y| (low[2]..=high[2]).map(move |z| [x, y, z])));
        let nearest = around
            .filter_map(|cell| cells.get(&cell))
            .flat_map(|members| members.iter().rev().take(MOST_NEIGHBOURS))
            .map(|&other| ((mesh.vertices[other] - point).norm(), other))
            .filter(|&(gap, other)| gap <= reaches[vertex].min(reaches[other]))
            .min_by(|a, b| a.0.total_cmp(&b.0));
        match nearest {
            Some((gap, other)) => (targets[vertex], widest) = (other as u32, Some(gap.max(widest.unwrap_or(0.0)))),
            None => cells.entry(cell_of(point)).or_default().push(vertex),
        }
    }
    widest.inspect(|_| redirect(mesh, &targets))
}

/// Renames the vertices, and drops the triangles that this collapses.
fn redirect(mesh: &mut TriangleMesh, targets: &[u32]) {
    mesh.triangles.iter_mut().flatten().for_each(|vertex| *vertex = targets[*vertex as usize]);
    mesh.retain(|_, [a, b, c]| a != b && b != c && c != a);
}
