//! Joins vertices that are meant to be one, and finds the triangles on each edge.

use std::collections::HashMap;

use rayon::prelude::*;

use super::TriangleMesh;
use crate::field::Vec3;

/// Vertices to compare in one cell, which keeps a dense cluster from taking quadratic time.
const MOST_NEIGHBOURS: usize = 32;

/// One triangle's use of an edge.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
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
        let mut uses = Vec::with_capacity(3 * mesh.triangles.len());
        uses.extend(mesh.triangles.iter().zip(0..).flat_map(of_triangle));
        uses.par_sort_unstable_by_key(|it| (u64::from(it.ends[0]) << 32 | u64::from(it.ends[1]), it.triangle));
        Self(uses)
    }

    pub fn iter(&self) -> impl Iterator<Item = &[EdgeUse]> {
        self.0.chunk_by(|a, b| a.ends == b.ends)
    }
}

/// Joins vertices with the same coordinates.
pub(super) fn weld_equal(mesh: &mut TriangleMesh) {
    let key = |vertex: &Vec3| [0, 1, 2].map(|axis| (vertex[axis] + 0.0).to_bits());
    let mut sorted: Vec<([u64; 3], u32)> = mesh.vertices.iter().map(key).zip(0..).collect();
    sorted.par_sort_unstable();
    let mut targets = vec![0; sorted.len()];
    mesh.vertices = Vec::new();
    for same in sorted.chunk_by(|a, b| a.0 == b.0) {
        same.iter().for_each(|&(_, vertex)| targets[vertex as usize] = mesh.vertices.len() as u32);
        mesh.vertices.push(same[0].0.map(f64::from_bits).into());
    }
    redirect(mesh, &targets);
}

/// Joins the ends of open edges that are within `reach` of each other, and within `share` of the
/// shortest open edge at either. Gives the widest gap that was closed, if any was.
pub(super) fn weld_near(mesh: &mut TriangleMesh, edges: &Edges, reach: f64, share: f64) -> Option<f64> {
    let mut reaches = vec![f64::NAN; mesh.vertices.len()];
    for uses in edges.iter().filter(|uses| uses.len() % 2 == 1) {
        let [a, b] = uses[0].ends.map(|end| end as usize);
        let allowed = reach.min(share * (mesh.vertices[a] - mesh.vertices[b]).norm());
        (reaches[a], reaches[b]) = (reaches[a].min(allowed), reaches[b].min(allowed));
    }
    let mut cells: HashMap<[i64; 3], Vec<usize>> = HashMap::new();
    let cell_of = |point: Vec3| [0, 1, 2].map(|axis| (point[axis] / (2.0 * reach)).floor() as i64);
    let (mut targets, mut widest): (Vec<u32>, Option<f64>) = ((0..mesh.vertices.len() as u32).collect(), None);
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
