//! The closed surface of some cells, which follows the curves of quadratic ones.

use super::VolumeMesh;
use crate::field::{Aabb, Vec3};
use crate::geometry::hex::{HalfFace, HexMesh};
use crate::geometry::mesh::TriangleMesh;

/// How far a triangle may stray from a curved face, as a share of the mesh's size…
const DEFLECTION: f64 = 1e-4;
/// …unless the mesh's outer surface would then have more triangles than this.
const MOST_TRIANGLES: usize = 1_000_000;

impl VolumeMesh {
    /// Into how many pieces each edge of a surface is cut. It is the same for all, so that faces and bodies still meet.
    /// A parabola that is cut into `n` pieces departs from them by its sag over `n²`.
    pub fn divisions(&self) -> usize {
        let size = Aabb::around(self.topology.nodes().iter().map(|&node| node.into())).size().norm();
        let wanted = (self.greatest_sag() / (DEFLECTION * size)).sqrt().ceil() as usize;
        if wanted == 0 {
            return 1;
        }
        wanted.min((MOST_TRIANGLES / 2 / self.topology.skin().count().max(1)).isqrt()).max(1)
    }

    /// `is_chosen` says whether a cell is one of `cells`.
    pub fn surface_of(&self, cells: &[usize], is_chosen: impl Fn(usize) -> bool, divisions: usize) -> TriangleMesh {
        if divisions == 1 {
            return self.topology.surface_of(cells, is_chosen);
        }
        let mut surface = TriangleMesh::default();
        let is_outer = |half: &HalfFace| self.topology.twin(*half).is_none_or(|twin| !is_chosen(twin.element()));
        for half in cells.iter().flat_map(|&cell| HexMesh::faces_of(cell)).filter(is_outer) {
            let nodes = self.topology.nodes_of(half);
            let corners: Vec<u32> = (0..4).filter(|&at| nodes[at] != nodes[(at + 1) % 4]).map(|at| nodes[at]).collect();
            if corners.len() >= 3 {
                self.add_face(&corners, divisions, &mut surface);
            }
        }
        surface
    }

    /// Adds a triangle of six nodes or a quadrilateral of eight, as a grid of triangles.
    ///
    /// The weights are whole numbers over `n²`, so the two faces at an edge give its points to the last bit.
    fn add_face(&self, corners: &[u32], n: usize, surface: &mut TriangleMesh) {
        let is_triangle = corners.len() == 3;
        let node = |node: u32| self.topology.node(node);
        let next = |corner: usize| (corner + 1) % corners.len();
        let departures: Vec<Vec3> = (0..corners.len())
            .map(|corner| self.departure([corners[corner], corners[next(corner)]], node).unwrap_or_default())
            .collect();
        let point = |i: usize, j: usize| {
            let weights = match is_triangle {
                true => [(n - i - j) * n, i * n, j * n, 0],
                false => [(n - i) * (n - j), i * (n - j), i * j, (n - i) * j],
            };
            let of_edge = |corner: usize| {
                let [a, b] = [weights[corner], weights[next(corner)]];
                let divisor = if is_triangle { n * n } else { (a + b).max(1) };
                departures[corner] * ((4 * a * b) as f64 / (divisor * n * n) as f64)
            };
            let of_corner = |corner: usize| node(corners[corner]) * (weights[corner] as f64 / (n * n) as f64);
            (0..corners.len()).map(of_corner).sum::<Vec3>() + (0..corners.len()).map(of_edge).sum::<Vec3>()
        };
        let last_in = |row: usize| if is_triangle { n - row } else { n };
        let mut starts = Vec::new();
        for row in 0..=n {
            starts.push(surface.vertices.len());
            surface.vertices.extend((0..=last_in(row)).map(|column| point(column, row)));
        }
        for row in 0..n {
            for column in 0..last_in(row) {
                let low = (starts[row] + column) as u32;
                let high = (starts[row + 1] + column) as u32;
                surface.triangles.push([low, low + 1, high]);
                surface.triangles.extend((column < last_in(row + 1)).then_some([low + 1, high + 1, high]));
            }
        }
    }
}
