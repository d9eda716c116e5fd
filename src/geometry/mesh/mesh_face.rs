//! A mesh divided into faces: those of its CAD file, or else the parts that lie between creases.

use std::sync::Arc;

use super::{NO_FACE, Triangle, TriangleMesh, TriangleTree};
use crate::field::{Leaf, Vec3};
use crate::geometry::DisjointSets;

/// Files round their corners, which must not decide a fold of exactly the crease angle.
const ANGLE_ROUNDING: f64 = 1e-3;

/// One face. As a leaf, it is the distance to its triangles.
pub(crate) struct MeshFace {
    tree: TriangleTree,
    /// The edges that it shares with other faces.
    pub borders: Vec<[Vec3; 2]>,
}

impl MeshFace {
    fn new(triangles: &[Triangle], borders: Vec<[Vec3; 2]>) -> Self {
        Self { tree: TriangleTree::new(triangles.len(), |index| triangles[index]), borders }
    }

    pub fn triangles(&self) -> &[Triangle] {
        &self.tree.triangles
    }

    pub fn mapped(&self, place: impl Fn(Vec3) -> Vec3) -> Self {
        let triangles: Vec<Triangle> = self.triangles().iter().map(|it| Triangle(it.0.map(&place))).collect();
        Self::new(&triangles, self.borders.iter().map(|ends| ends.map(&place)).collect())
    }

    pub fn inner_point(&self) -> Vec3 {
        let largest = self.triangles().iter().max_by(|a, b| a.area().total_cmp(&b.area()));
        largest.map_or(Vec3::zeros(), Triangle::centre)
    }
}

impl Leaf for MeshFace {
    fn at(&self, point: Vec3) -> f64 {
        self.tree.nearest(point, f64::INFINITY, None).map_or(f64::INFINITY, |nearest| nearest.distance)
    }

    fn fill(&self, points: [&[f32]; 3], values: &mut [f32]) {
        self.tree.fill_distances(points, f64::INFINITY, values);
    }

    fn step(&self) -> f64 {
        1e-5 * self.tree.bounds().size().norm()
    }
}

/// Neighbours are in one face if they fold by no more than `crease`.
pub(super) fn divided(mesh: &TriangleMesh, crease: f64) -> Vec<Arc<MeshFace>> {
    let count = mesh.triangles.len() as u32;
    let cad_face = |triangle: u32| mesh.faces.get(triangle as usize).copied().unwrap_or(NO_FACE);
    let normal = |triangle: u32| mesh.triangle(triangle as usize).normal().try_normalize(0.0);
    let sides = |(&[a, b, c], triangle): (&[u32; 3], u32)| {
        [[a, b], [b, c], [c, a]].map(|[p, q]| [p.min(q), p.max(q), triangle])
    };
    let mut edges: Vec<[u32; 3]> = mesh.triangles.iter().zip(0..).flat_map(sides).collect();
    edges.sort_unstable();
    let shared = || edges.chunk_by(|a, b| a[..2] == b[..2]);

    let mut groups = DisjointSets::new(count as usize);
    let mut first_of_face = std::collections::HashMap::new();
    for triangle in (0..count).filter(|&triangle| cad_face(triangle) != NO_FACE) {
        groups.join(triangle, *first_of_face.entry(cad_face(triangle)).or_insert(triangle));
    }
    let least_cosine = (crease + ANGLE_ROUNDING).min(std::f64::consts::PI).cos();
    for run in shared() {
        if let &[[.., a], [.., b]] = run
            && [a, b].map(cad_face) == [NO_FACE; 2]
            && normal(a).zip(normal(b)).is_some_and(|(a, b)| a.dot(&b) >= least_cosine)
        {
            groups.join(a, b);
        }
    }

    let (face_of, faces) = groups.numbered();
    let mut parts: Vec<(Vec<Triangle>, Vec<[Vec3; 2]>)> = vec![Default::default(); faces];
    for triangle in (0..count).filter(|&triangle| normal(triangle).is_some()) {
        parts[face_of[triangle as usize] as usize].0.push(mesh.triangle(triangle as usize));
    }
    let face = |edge: &[u32; 3]| face_of[edge[2] as usize] as usize;
    for edge in shared().filter(|run| run.iter().any(|edge| face(edge) != face(&run[0]))).flatten() {
        parts[face(edge)].1.push([edge[0], edge[1]].map(|vertex| mesh.vertices[vertex as usize]));
    }
    let with_area = parts.into_iter().filter(|(triangles, _)| !triangles.is_empty());
    with_area.map(|(triangles, borders)| Arc::new(MeshFace::new(&triangles, borders))).collect()
}
