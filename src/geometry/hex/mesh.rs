//! The compact array-based half-face structure, built in linear time (algorithms 1 and 2 of the dual-scale paper).

use std::num::NonZeroU32;

use super::{FACES, Hexahedron};
use crate::base::error::{Error, Result};
use crate::field::Vec3;

/// Half-faces could number 500 million elements, but memory in a browser could not hold them.
pub(crate) const MAX_ELEMENTS: usize = 4_000_000;
const FARTHEST: f64 = 1e9;

/// One element's side of a face, in 32 bits: 29 for the element and 3 for which of its faces.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct HalfFace(NonZeroU32);

impl HalfFace {
    pub(crate) fn new(element: usize, face: usize) -> Self {
        Self(NonZeroU32::MIN.saturating_add(7 + (element << 3 | face) as u32))
    }

    /// The element's place in the mesh, from 0.
    pub fn element(self) -> usize {
        (self.0.get() >> 3) as usize - 1
    }

    /// From 0 to 5: bottom, top, front, right, back and left.
    pub fn face(self) -> usize {
        (self.0.get() & 7) as usize
    }
}

/// A mesh of hexahedra that knows which of them touch.
///
/// Nodes and elements are numbered from 0. An element lists four nodes round its bottom, counter-clockwise from
/// above, and then the four over them. A query's cost depends only on how many elements meet where it asks. It panics
/// if given a number that is not in the mesh.
///
/// ```
/// let corner = |index: u32| [index % 3, index / 3 % 2, index / 6].map(f64::from);
/// let elements = vec![[0, 1, 4, 3, 6, 7, 10, 9], [1, 2, 5, 4, 7, 8, 11, 10]];
/// let mesh = transect::HexMesh::new((0..12).map(corner).collect(), elements)?;
/// assert_eq!(mesh.neighbours(0), [1]);
/// assert_eq!(mesh.elements_at_edge([1, 7]), [0, 1]);
/// assert_eq!(mesh.skin().count(), 10);
/// # Ok::<(), transect::Error>(())
/// ```
pub struct HexMesh {
    nodes: Vec<[f64; 3]>,
    elements: Vec<[u32; 8]>,
    twins: Vec<[Option<HalfFace>; 6]>,
    /// A half-face at each node that is used.
    anchors: Vec<Option<HalfFace>>,
    /// The elements round a node may fall into groups that share no face. This has a half-face for each group after
    /// the first, sorted by node.
    further_anchors: Vec<(u32, HalfFace)>,
    inverted: Vec<u32>,
    tangled: Vec<u32>,
}

impl HexMesh {
    /// Elements that are numbered the wrong way round are turned over. A face of three or more elements is an error.
    pub fn new(nodes: Vec<[f64; 3]>, elements: Vec<[u32; 8]>) -> Result<Self> {
        if elements.len() > MAX_ELEMENTS {
            return Err(Error::too_large(format!("a mesh can have at most {MAX_ELEMENTS} hexahedra")));
        }
        if !nodes.iter().flatten().all(|coordinate| coordinate.abs() <= FARTHEST) {
            return Err(Error::new("a node's coordinate is undefined, or beyond 10⁹"));
        }
        if let Some(stray) = elements.iter().flatten().find(|&&node| node as usize >= nodes.len()) {
            return Err(Error::new(format!("an element names node {stray}, but there are {} nodes", nodes.len())));
        }
        let mut mesh = Self {
            anchors: vec![None; nodes.len()],
            twins: vec![[None; 6]; elements.len()],
            nodes,
            elements,
            further_anchors: Vec::new(),
            inverted: Vec::new(),
            tangled: Vec::new(),
        };
        mesh.orient();
        mesh.pair_faces()?;
        mesh.anchor_nodes();
        Ok(mesh)
    }

    /// The same elements with their nodes moved. Those that a mirror turns over do not count as inverted.
    pub(crate) fn mapped(&self, map: impl Fn(Vec3) -> Vec3) -> Result<Self> {
        let nodes = self.nodes.iter().map(|&node| map(node.into()).into()).collect();
        let mut mesh = Self::new(nodes, self.elements.clone())?.ignoring_mirror();
        mesh.inverted.extend(&self.inverted);
        mesh.inverted.sort_unstable();
        mesh.inverted.dedup();
        Ok(mesh)
    }

    pub(super) fn ignoring_mirror(mut self) -> Self {
        if self.inverted.len() == self.elements.len() {
            self.inverted.clear();
        }
        self
    }

    fn orient(&mut self) {
        for element in 0..self.elements.len() {
            let hexahedron = self.hexahedron(element);
            match hexahedron.handedness() {
                (true, false) => continue,
                (false, true) => self.inverted.push(element as u32),
                _ => self.tangled.push(element as u32),
            }
            if hexahedron.volume() < 0.0 {
                self.elements[element].rotate_left(4);
            }
        }
    }

    /// A face's distinct nodes in falling order, the least repeated. `None` if it has collapsed to a line.
    fn key(&self, half: HalfFace) -> Option<[u32; 4]> {
        let mut key = self.nodes_of(half);
        key.sort_unstable_by(|a, b| b.cmp(a));
        match key {
            [a, b, c, d] if a > b && b > c => Some([a, b, c, d]),
            [a, b, c, d] if (a > b || b > c) && c > d => Some([a, if a > b { b } else { c }, d, d]),
            _ => None,
        }
    }

    /// Twins share their greatest node, so each face is compared only with the few that are filed under that.
    fn pair_faces(&mut self) -> Result<()> {
        let greatest = |half| self.nodes_of(half).into_iter().fold(0, u32::max) as usize;
        let mut starts = vec![0_u32; self.nodes.len() + 1];
        self.half_faces().for_each(|half| starts[greatest(half)] += 1);
        (1..starts.len()).for_each(|node| starts[node] += starts[node - 1]);
        let mut filed = vec![HalfFace::new(0, 0); 6 * self.elements.len()];
        for half in self.half_faces() {
            let start = &mut starts[greatest(half)];
            *start -= 1;
            filed[*start as usize] = half;
        }
        let mut keyed = Vec::new();
        for range in starts.windows(2) {
            keyed.clear();
            let here = &filed[range[0] as usize..range[1] as usize];
            keyed.extend(here.iter().filter_map(|&half| Some((self.key(half)?, half))));
            keyed.sort_unstable();
            for same in keyed.chunk_by(|a, b| a.0 == b.0) {
                match *same {
                    [_] => {}
                    [(_, a), (_, b)] => {
                        self.twins[a.element()][a.face()] = Some(b);
                        self.twins[b.element()][b.face()] = Some(a);
                    }
                    _ => {
                        let [a, b, c] = [0, 1, 2].map(|index| same[index].1.element() + 1);
                        let cause =
                            format!("elements {a}, {b} and {c}, counting from 1, share one face, so they overlap");
                        return Err(Error::new(cause));
                    }
                }
            }
        }
        Ok(())
    }

    fn anchor_nodes(&mut self) {
        // A bit for each corner that its node's anchors already reach.
        let mut reached = vec![0_u8; self.elements.len()];
        let mut pending = Vec::new();
        for (element, corner) in
            (0..self.elements.len()).flat_map(|element| (0..8).map(move |corner| (element, corner)))
        {
            if reached[element] >> corner & 1 == 1 {
                continue;
            }
            let node = self.elements[element][corner];
            let anchor = HalfFace::new(element, corner / 4);
            match &mut self.anchors[node as usize] {
                Some(_) => self.further_anchors.push((node, anchor)),
                first => *first = Some(anchor),
            }
            pending.push(element);
            while let Some(next) = pending.pop() {
                let corners = self.corners_at(next, node);
                if reached[next] & corners == 0 {
                    reached[next] |= corners;
                    pending.extend(self.across_faces_at(next, corners));
                }
            }
        }
        self.further_anchors.sort_unstable();
    }

    /// A bit for each corner of the element that is this node. A collapsed element may have several.
    pub(super) fn corners_at(&self, element: usize, node: u32) -> u8 {
        (0..8).fold(0, |bits, corner| bits | u8::from(self.elements[element][corner] == node) << corner)
    }

    /// The elements beyond those faces of an element that have one of these corners.
    pub(super) fn across_faces_at(&self, element: usize, corners: u8) -> impl Iterator<Item = usize> {
        const CORNERS_OF_FACES: [u8; 6] = [0x0f, 0xf0, 0x33, 0x66, 0xcc, 0x99];
        let faces = self.twins[element].into_iter().zip(CORNERS_OF_FACES);
        faces.filter_map(move |(twin, own)| Some(twin.filter(|_| own & corners != 0)?.element()))
    }

    pub(super) fn anchors_of(&self, node: u32) -> impl Iterator<Item = HalfFace> {
        let further = &self.further_anchors[self.further_anchors.partition_point(|(other, _)| *other < node)..];
        let further = further.iter().take_while(move |(other, _)| *other == node).map(|(_, anchor)| *anchor);
        self.anchors[node as usize].into_iter().chain(further)
    }

    /// Every node's position.
    pub fn nodes(&self) -> &[[f64; 3]] {
        &self.nodes
    }

    /// Every element's nodes.
    pub fn elements(&self) -> &[[u32; 8]] {
        &self.elements
    }

    /// Six for each element, in order.
    pub fn half_faces(&self) -> impl Iterator<Item = HalfFace> + use<> {
        (0..self.elements.len()).flat_map(|element| (0..6).map(move |face| HalfFace::new(element, face)))
    }

    /// Counter-clockwise from outside the element.
    pub fn nodes_of(&self, half: HalfFace) -> [u32; 4] {
        let element = &self.elements[half.element()];
        FACES[half.face()].map(|corner| element[corner])
    }

    /// The other element's side of the face, if there is one.
    pub fn twin(&self, half: HalfFace) -> Option<HalfFace> {
        self.twins[half.element()][half.face()]
    }

    /// The faces that belong to one element only.
    pub fn skin(&self) -> impl Iterator<Item = HalfFace> {
        self.half_faces().filter(|&half| self.twin(half).is_none() && self.key(half).is_some())
    }

    /// The memory that the mesh and its maps take.
    pub fn bytes(&self) -> usize {
        size_of_val(&self.nodes[..])
            + size_of_val(&self.elements[..])
            + size_of_val(&self.twins[..])
            + size_of_val(&self.anchors[..])
            + size_of_val(&self.further_anchors[..])
    }

    pub(crate) fn node(&self, node: u32) -> Vec3 {
        self.nodes[node as usize].into()
    }

    pub(crate) fn hexahedron(&self, element: usize) -> Hexahedron {
        Hexahedron(self.elements[element].map(|node| self.node(node)))
    }

    /// The elements that were numbered the wrong way round.
    pub(crate) fn inverted(&self) -> &[u32] {
        &self.inverted
    }

    /// The elements that are flat, or inside out at only some corners.
    pub(crate) fn tangled(&self) -> &[u32] {
        &self.tangled
    }
}
