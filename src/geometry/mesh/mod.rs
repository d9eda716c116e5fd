//! Triangle meshes as shapes.
//!
//! A [`TriangleMesh`] is what a file holds, faults and all. A [`Solid`] is one that has been welded,
//! turned outwards and closed, so that every ray agrees on how many times it winds round a point.
//! A point is inside if that is at least once.

mod bundle;
mod exposed;
mod holes;
mod labels;
mod leaves;
mod mesh_face;
mod polygon;
mod repair;
mod rows;
mod shells;
mod solid;
#[cfg(test)]
mod tests;
mod tree;
mod triangle;
mod weld;

pub(crate) use mesh_face::MeshFace;
pub(crate) use polygon::triangulate;
pub(crate) use solid::Solid;
pub(crate) use tree::TriangleTree;
pub(crate) use triangle::Triangle;

use super::AffineMap;
use crate::field::Vec3;

/// The face of a triangle that belongs to none, such as one that closes a hole.
pub(crate) const NO_FACE: u32 = 0;

#[derive(Clone, Debug, Default)]
pub(crate) struct TriangleMesh {
    pub vertices: Vec<Vec3>,
    /// Counter-clockwise from outside. A reader must check that each is an index of `vertices`.
    pub triangles: Vec<[u32; 3]>,
    /// For each triangle, the number from 1 of the CAD face that it lies on. Empty if the file has no faces.
    pub faces: Vec<u32>,
}

impl TriangleMesh {
    pub fn triangle(&self, index: usize) -> Triangle {
        Triangle(self.triangles[index].map(|vertex| self.vertices[vertex as usize]))
    }

    /// A mirror image keeps its triangles facing outwards.
    pub fn mapped(&self, map: &AffineMap) -> Self {
        let mirrors = map.mirrors();
        Self {
            vertices: self.vertices.iter().map(|&vertex| map.apply(vertex)).collect(),
            triangles: self.triangles.iter().map(|&[a, b, c]| if mirrors { [a, c, b] } else { [a, b, c] }).collect(),
            faces: self.faces.clone(),
        }
    }

    /// The other's faces are numbered on from this one's.
    pub fn append(&mut self, other: &Self) {
        if !other.faces.is_empty() || !self.faces.is_empty() {
            let last = self.faces.iter().copied().max().unwrap_or(NO_FACE);
            self.faces.resize(self.triangles.len(), NO_FACE);
            self.faces.extend(other.faces.iter().map(|&face| if face == NO_FACE { face } else { face + last }));
            self.faces.resize(self.triangles.len() + other.triangles.len(), NO_FACE);
        }
        let first = self.vertices.len() as u32;
        self.vertices.extend(&other.vertices);
        self.triangles.extend(other.triangles.iter().map(|triangle| triangle.map(|vertex| vertex + first)));
    }

    /// The listed triangles, with only the vertices that they use.
    pub fn subset(&self, triangles: impl Iterator<Item = usize> + Clone) -> Self {
        let mut used: Vec<u32> = triangles.clone().flat_map(|index| self.triangles[index]).collect();
        used.sort_unstable();
        used.dedup();
        let is_dense = used.last().is_none_or(|&last| last as usize + 1 == used.len());
        let renumbered = |vertex: u32| if is_dense { vertex } else { used.partition_point(|&it| it < vertex) as u32 };
        Self {
            vertices: used.iter().map(|&vertex| self.vertices[vertex as usize]).collect(),
            triangles: triangles.clone().map(|index| self.triangles[index].map(renumbered)).collect(),
            faces: triangles.filter_map(|index| self.faces.get(index).copied()).collect(),
        }
    }

    /// Keeps the order of the others.
    fn drop_unused_vertices(&mut self) {
        let mut is_used = vec![false; self.vertices.len()];
        self.triangles.as_flattened().iter().for_each(|&vertex| is_used[vertex as usize] = true);
        if is_used.contains(&false) {
            *self = self.subset(0..self.triangles.len());
        }
    }

    fn retain(&mut self, keep: impl Fn(usize, [u32; 3]) -> bool) {
        let kept: Vec<bool> = self.triangles.iter().enumerate().map(|(index, &corners)| keep(index, corners)).collect();
        let mut for_triangles = kept.iter();
        let mut for_faces = kept.iter();
        self.triangles.retain(|_| for_triangles.next() == Some(&true));
        self.faces.retain(|_| for_faces.next() == Some(&true));
    }
}
