//! Fewer triangles for the same surface, by half-edge collapses: a vertex is merged into a neighbour.

use super::{PartialMesh, Vertex};
use crate::field::Vec3;

/// How far, in steps of the grid, the surface may move in all.
const TOLERANCE: f64 = 0.015;
/// No triangle is made narrower than this many steps, unless it was so before.
const NARROWEST: f64 = 0.05;
const MAX_VALENCE: usize = 24;
const GONE: [u32; 3] = [u32::MAX; 3];

struct Decimator<'a> {
    vertices: &'a [Vertex],
    triangles: &'a mut [[u32; 3]],
    errors: &'a mut [f32],
    /// The triangles around each vertex.
    fans: Vec<Vec<u32>>,
    /// Whether a vertex is on the open edge of the mesh, where more is yet to be joined.
    is_on_rim: Vec<bool>,
}

/// Keeps the topology, the rim and, if asked, every change of colour.
pub(super) fn decimate(partial: &mut PartialMesh, keeps_colors: bool) {
    let PartialMesh { vertices, triangles, errors, .. } = partial;
    let mut fans = vec![Vec::new(); vertices.len()];
    for (triangle, number) in triangles.iter().zip(0..) {
        triangle.iter().for_each(|&vertex| fans[vertex as usize].push(number));
    }
    let mut mesh = Decimator { vertices, triangles, errors, fans, is_on_rim: Vec::new() };
    let is_open = |vertex| mesh.ring(vertex).any(|[a, _]| mesh.ring(vertex).all(|[_, b]| a != b));
    mesh.is_on_rim = (0..vertices.len() as u32).map(is_open).collect();

    let mut pending: Vec<u32> = (0..vertices.len() as u32).collect();
    let mut ring = Vec::new();
    let mut is_disturbed = vec![false; vertices.len()];
    while !pending.is_empty() {
        // The neighbours of a merge wait for the next round, which keeps the triangles even.
        let mut disturbed = Vec::new();
        for &vertex in &pending {
            if is_disturbed[vertex as usize] || mesh.is_on_rim[vertex as usize] {
                continue;
            }
            ring.clear();
            ring.extend(mesh.ring(vertex));
            let differs = |&[other, _]: &[u32; 2]| vertices[other as usize].color != vertices[vertex as usize].color;
            if !(keeps_colors && ring.iter().any(differs)) && mesh.remove(vertex, &ring) {
                let neighbours = ring.iter().map(|&[neighbour, _]| neighbour);
                disturbed.extend(neighbours.filter(|&it| !std::mem::replace(&mut is_disturbed[it as usize], true)));
            }
        }
        disturbed.iter().for_each(|&vertex| is_disturbed[vertex as usize] = false);
        pending = disturbed;
    }

    let mut kept = PartialMesh::default();
    let mut numbers = vec![None; vertices.len()];
    for (triangle, &error) in triangles.iter().zip(errors.iter()).filter(|(triangle, _)| **triangle != GONE) {
        kept.triangles.push(triangle.map(|old| {
            *numbers[old as usize].get_or_insert_with(|| {
                kept.vertices.push(vertices[old as usize]);
                kept.vertices.len() as u32 - 1
            })
        }));
        kept.errors.push(error);
    }
    *partial = kept;
}

impl Decimator<'_> {
    fn at(&self, vertex: u32) -> Vec3 {
        self.vertices[vertex as usize].at
    }

    /// The far edge of each triangle around a vertex.
    fn ring(&self, vertex: u32) -> impl Iterator<Item = [u32; 2]> {
        self.fans[vertex as usize].iter().map(move |&triangle| match self.triangles[triangle as usize] {
            [own, a, b] | [b, own, a] | [a, b, own] if own == vertex => [a, b],
            _ => [vertex; 2],
        })
    }

    /// Merges a vertex into the nearest neighbour for which the surface stays within tolerance and keeps its topology.
    fn remove(&mut self, vertex: u32, ring: &[[u32; 2]]) -> bool {
        let before =
            self.fans[vertex as usize].iter().map(|&triangle| self.errors[triangle as usize]).fold(0.0, f32::max);
        let mut best: Option<(f64, u32, f64)> = None;
        for &[target, _] in ring.iter().filter(|[target, _]| !self.is_on_rim[*target as usize]) {
            let distance = (self.at(target) - self.at(vertex)).norm_squared();
            if best.is_none_or(|(nearest, ..)| distance < nearest)
                && let Some(moved) = self.movement(vertex, target, ring, TOLERANCE - f64::from(before))
                && self.keeps_topology(target, ring)
            {
                best = Some((distance, target, moved));
            }
        }
        let Some((_, target, moved)) = best else { return false };
        for number in std::mem::take(&mut self.fans[vertex as usize]) {
            let triangle = &mut self.triangles[number as usize];
            if triangle.contains(&target) {
                let corners = std::mem::replace(triangle, GONE);
                corners.iter().for_each(|&corner| self.fans[corner as usize].retain(|&other| other != number));
            } else {
                *triangle = triangle.map(|corner| if corner == vertex { target } else { corner });
                self.errors[number as usize] = before + moved as f32;
                self.fans[target as usize].push(number);
            }
        }
        true
    }

    /// How far the surface would move; `None` if too far, or if a triangle would fold or collapse.
    fn movement(&self, vertex: u32, target: u32, ring: &[[u32; 2]], most: f64) -> Option<f64> {
        let from = self.at(vertex);
        let to = self.at(target);
        let mut moved = 0.0_f64;
        for [a, b] in ring.iter().filter(|edge| !edge.contains(&target)).map(|edge| edge.map(|end| self.at(end))) {
            let new = (a - to).cross(&(b - to));
            let height = new.dot(&(from - to)).abs();
            let size = new.norm();
            if height >= most * size {
                return None;
            }
            let old = (a - from).cross(&(b - from));
            let longest = |apex: Vec3| {
                [a - b, a - apex, b - apex].map(|side| side.norm_squared()).into_iter().fold(0.0, f64::max).sqrt()
            };
            if new.dot(&old) <= 0.7 * size * old.norm()
                || size / longest(to) < NARROWEST.min(old.norm() / longest(from))
            {
                return None;
            }
            moved = moved.max(height / size);
        }
        Some(moved)
    }

    /// The link condition: the ends of an edge must have no neighbours in common but the two beside it, and must not be
    /// corners of a tetrahedron.
    fn keeps_topology(&self, target: u32, ring: &[[u32; 2]]) -> bool {
        let valence = (ring.len() + self.fans[target as usize].len()).saturating_sub(4);
        (3..=MAX_VALENCE).contains(&valence)
            && self.ring(target).filter(|[own, _]| ring.iter().any(|[other, _]| own == other)).count() == 2
    }
}
