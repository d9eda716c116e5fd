//! What fills elements: a cell's struts, or solid material.

use std::collections::{HashMap, HashSet};

use super::{FACES, HalfFace, HexMesh, Hexahedron};
use crate::field::{Aabb, Vec3};
use crate::geometry::lattice::{Cell, Conic};
use crate::geometry::mesh::TriangleMesh;
use crate::geometry::rods::Rod;

/// How the struts of two cells meet at a face that they share.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Joint {
    Sound,
    /// Some struts end at the face, where the other cell has nothing.
    LooseEnds,
    Apart,
}

/// The axis that each face is across, and its coordinate there.
const FACE_PLANES: [(usize, f64); 6] = [(2, 0.0), (2, 1.0), (1, 0.0), (0, 1.0), (1, 1.0), (0, 0.0)];

fn is_on(face: usize, point: Vec3) -> bool {
    (point[FACE_PLANES[face].0] - FACE_PLANES[face].1).abs() < 1e-9
}

impl HexMesh {
    /// Adds the struts of a cell in each of some elements. A strut's ends are mapped, and it stays straight and
    /// round. One that elements share is added once. The error is an element, and why a strut cannot be made there.
    pub(crate) fn add_struts(
        &self,
        elements: &[usize],
        (cell, radius): (&Cell, f64),
        rods: &mut Vec<Rod>,
    ) -> Result<(), (usize, String)> {
        let template: Vec<([[f64; 8]; 2], Conic, bool)> = (cell.struts.iter())
            .map(|strut| {
                let is_shared = (0..6).any(|face| strut.ends.iter().all(|&end| is_on(face, end)));
                (strut.ends.map(Hexahedron::weights), strut.conic.scaled(radius), is_shared)
            })
            .collect();
        let bounds = Aabb::around(elements.iter().flat_map(|&element| self.hexahedron(element).0));
        let scale = f64::from(1 << 30) / bounds.size().max();
        let mut shared = HashSet::new();
        for &element in elements {
            let hexahedron = self.hexahedron(element);
            for (weights, conic, is_shared) in &template {
                let ends = weights.each_ref().map(|weights| hexahedron.blend(weights));
                let key = |end: usize| {
                    let [x, y, z]: [u32; 3] = ((ends[end] - bounds.min) * scale).map(|it| it.round() as u32).into();
                    [x, y, z, ([conic.r1, conic.r2][end] as f32).to_bits(), (conic.t as f32).to_bits()]
                };
                let (first, second) = (key(0), key(1));
                // A collapsed element has struts of no length.
                if first[..3] == second[..3] || (*is_shared && !shared.insert([first.min(second), first.max(second)])) {
                    continue;
                }
                if !conic.is_cylinder() {
                    conic.check((ends[1] - ends[0]).norm()).map_err(|cause| (element, cause))?;
                }
                rods.push(Rod::strut(ends, *conic));
            }
        }
        Ok(())
    }

    /// The closed surface of the chosen elements. A warped face is four triangles about its middle, which
    /// enclose the same volume as it does.
    pub(crate) fn surface_of(&self, elements: &[usize], is_chosen: impl Fn(usize) -> bool) -> TriangleMesh {
        let mut surface = TriangleMesh::default();
        let mut vertices = HashMap::new();
        for half in elements.iter().flat_map(|&element| Self::faces_of(element)) {
            if self.twin(half).is_some_and(|twin| is_chosen(twin.element())) {
                continue;
            }
            let nodes = self.nodes_of(half);
            let [a, b, c, d] = nodes.map(|node| {
                *vertices.entry(node).or_insert_with(|| {
                    surface.vertices.push(self.node(node));
                    surface.vertices.len() as u32 - 1
                })
            });
            let [p, q, r, s] = nodes.map(|node| self.node(node));
            let (first, second) = ((q - p).cross(&(r - p)), (r - p).cross(&(s - p)));
            let is_flat =
                first.dot(&(s - p)).abs() <= 1e-12 * first.norm() * (s - p).norm() && first.dot(&second) >= 0.0;
            let middle = surface.vertices.len() as u32;
            surface.vertices.extend((!is_flat).then(|| (p + q + r + s) / 4.0));
            let fan = [[a, b, middle], [b, c, middle], [c, d, middle], [d, a, middle]];
            let triangles: &[[u32; 3]] = if is_flat { &[[a, b, c], [a, c, d]] } else { &fan };
            surface.triangles.extend(triangles.iter().filter(|[a, b, c]| a != b && b != c && c != a));
        }
        surface
    }

    /// For each corner of a half-face, the corner of its twin's element that is the same node.
    pub(crate) fn twin_corners(&self, half: HalfFace, twin: HalfFace) -> [usize; 4] {
        let other = &self.elements()[twin.element()];
        self.nodes_of(half).map(|node| FACES[twin.face()].into_iter().find(|&it| other[it] == node).unwrap_or(0))
    }
}

impl Joint {
    /// How the cell `own` meets `other` at its face `face`. For each corner of that face, `corners` has the corner of
    /// `other` that is at the same node.
    pub fn at(own: &Cell, face: usize, other: &Cell, corners: [usize; 4]) -> Self {
        let unit = Hexahedron::unit().0;
        let mut meets = false;
        let mut is_loose = false;
        for (index, strut) in own.struts.iter().enumerate() {
            for end in strut.ends.into_iter().filter(|&end| is_on(face, end)) {
                let weights = Hexahedron::weights(end);
                let there: Vec3 = FACES[face].iter().zip(corners).map(|(&own, other)| unit[other] * weights[own]).sum();
                let is_met = other.struts.iter().any(|strut| strut.share_at(there).is_some());
                let meets_own_strut =
                    || own.struts.iter().enumerate().any(|(at, it)| at != index && it.share_at(end).is_some());
                // An end on an edge may be met by a third element.
                let is_within_face = (0..6).filter(|&face| is_on(face, end)).count() == 1;
                meets |= is_met;
                is_loose |= !is_met && is_within_face && !meets_own_strut();
            }
        }
        match (meets, is_loose) {
            (false, _) => Self::Apart,
            (true, true) => Self::LooseEnds,
            (true, false) => Self::Sound,
        }
    }
}
