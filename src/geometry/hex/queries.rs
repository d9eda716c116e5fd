//! Adjacency and incidence (section 3.4 of the dual-scale paper). Answers are in rising order.

use std::collections::HashSet;

use super::{HalfFace, HexMesh};

fn distinct<T: Ord>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut items: Vec<T> = items.collect();
    items.sort_unstable();
    items.dedup();
    items
}

fn ordered([a, b]: [u32; 2]) -> [u32; 2] {
    [a.min(b), a.max(b)]
}

impl HexMesh {
    pub(crate) fn faces_of(element: usize) -> impl Iterator<Item = HalfFace> {
        (0..6).map(move |face| HalfFace::new(element, face))
    }

    fn edges_of_face(&self, half: HalfFace) -> impl Iterator<Item = [u32; 2]> + use<> {
        let nodes = self.nodes_of(half);
        (0..4).map(move |side| ordered([nodes[side], nodes[(side + 1) % 4]])).filter(|[a, b]| a != b)
    }

    fn edges_of(&self, element: usize) -> impl Iterator<Item = [u32; 2]> {
        Self::faces_of(element).flat_map(|half| self.edges_of_face(half))
    }

    /// The elements that share a face with an element.
    pub fn neighbours(&self, element: usize) -> Vec<usize> {
        distinct(self.across_faces_at(element, u8::MAX))
    }

    /// The elements that have a node.
    pub fn elements_at_node(&self, node: u32) -> Vec<usize> {
        let mut pending: Vec<usize> = self.anchors_of(node).map(HalfFace::element).collect();
        let mut found = HashSet::new();
        while let Some(element) = pending.pop() {
            if found.insert(element) {
                pending.extend(self.across_faces_at(element, self.corners_at(element, node)));
            }
        }
        distinct(found.into_iter())
    }

    /// The elements that have an edge between two nodes.
    pub fn elements_at_edge(&self, edge: [u32; 2]) -> Vec<usize> {
        let mut elements = self.elements_at_node(edge[0]);
        elements.retain(|&element| self.edges_of(element).any(|own| own == ordered(edge)));
        elements
    }

    /// The other edges that share a node with an edge, each with its lesser node first.
    pub fn adjacent_edges(&self, edge: [u32; 2]) -> Vec<[u32; 2]> {
        let elements = edge.into_iter().flat_map(|node| self.elements_at_node(node));
        let edges = elements.flat_map(|element| self.edges_of(element));
        distinct(edges.filter(|&other| other != ordered(edge) && other.iter().any(|node| edge.contains(node))))
    }

    /// The other faces that share an edge with a face, each as the lesser of its half-faces.
    pub fn adjacent_faces(&self, half: HalfFace) -> Vec<HalfFace> {
        let whole = |half: HalfFace| self.twin(half).map_or(half, |twin| twin.min(half));
        let at_edge = |edge: [u32; 2]| {
            let faces = self.elements_at_edge(edge).into_iter().flat_map(Self::faces_of);
            faces.filter(move |&other| self.edges_of_face(other).any(|own| own == edge))
        };
        distinct(self.edges_of_face(half).flat_map(at_edge).map(whole).filter(|&other| other != whole(half)))
    }

    /// The faces between elements of different kinds, each as the lesser of its half-faces.
    pub fn interfaces<Kind: PartialEq>(&self, kind: impl Fn(usize) -> Kind) -> impl Iterator<Item = HalfFace> {
        let differs = move |half: HalfFace, twin: HalfFace| half < twin && kind(half.element()) != kind(twin.element());
        self.half_faces().filter(move |&half| self.twin(half).is_some_and(|twin| differs(half, twin)))
    }

    /// The elements that touch an element at a face, at no more than an edge, and at no more than a node.
    pub(crate) fn touching(&self, element: usize) -> [Vec<usize>; 3] {
        let by_face = self.neighbours(element);
        let edges = distinct(self.edges_of(element));
        let is_new = |other: &usize| *other != element && !by_face.contains(other);
        let by_edge = distinct(edges.into_iter().flat_map(|edge| self.elements_at_edge(edge)).filter(is_new));
        let at_nodes = self.elements()[element].into_iter().flat_map(|node| self.elements_at_node(node));
        let by_node = distinct(at_nodes.filter(|other| is_new(other) && by_edge.binary_search(other).is_err()));
        [by_face, by_edge, by_node]
    }
}
