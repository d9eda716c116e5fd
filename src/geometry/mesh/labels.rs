//! Divides a mesh whose triangles have labels, such as materials, into the solids that have one label all over.

use std::hash::BuildHasher;

use foldhash::HashMap;
use foldhash::quality::FixedState;
use indexmap::IndexMap;

use super::{TriangleMesh, TriangleTree};
use crate::field::Aabb;
use crate::geometry::DisjointSets;

/// Past this many pairs of a cavity and a shell, no cavity is matched with the shell around it.
const MOST_PAIRS: usize = 50_000_000;

impl TriangleMesh {
    fn position_bits(&self, vertex: u32) -> [u64; 3] {
        <[f64; 3]>::from(self.vertices[vertex as usize]).map(|coordinate| (coordinate + 0.0).to_bits())
    }

    /// A sum over the triangle's edges that changes sign with an edge's direction, and so cancels over a closed surface.
    fn boundary_hash(&self, triangle: usize) -> u64 {
        let state = FixedState::default();
        let corners = self.triangles[triangle].map(|vertex| self.position_bits(vertex));
        let of_edge = |at: usize| {
            let [from, to] = [corners[at], corners[(at + 1) % 3]];
            state.hash_one([from, to]).wrapping_sub(state.hash_one([to, from]))
        };
        (0..3).map(of_edge).fold(0, u64::wrapping_add)
    }

    /// Whether a triangle runs back along every edge that one runs along.
    pub fn is_closed(&self) -> bool {
        (0..self.triangles.len()).map(|triangle| self.boundary_hash(triangle)).fold(0, u64::wrapping_add) == 0
    }

    /// The triangles of each shell. Shells that touch stay apart if each is closed and has a label or vertices of its own.
    fn shells(&self, labels: &[u32]) -> Vec<Vec<usize>> {
        let mut shells = Vec::new();
        let mut open: Vec<usize> = (0..self.triangles.len()).collect();
        for (by_position, by_label) in [(false, true), (false, false), (true, true), (true, false)] {
            let mut connected = DisjointSets::new(open.len());
            let mut first_at = HashMap::default();
            for (&triangle, place) in open.iter().zip(0..) {
                for vertex in self.triangles[triangle] {
                    let at = if by_position { self.position_bits(vertex) } else { [vertex.into(), 0, 0] };
                    connected.join(place, *first_at.entry((at, by_label.then(|| labels[triangle]))).or_insert(place));
                }
            }
            let (piece_of, count) = connected.numbered();
            let mut pieces = vec![Vec::new(); count];
            open.drain(..).zip(piece_of).for_each(|(triangle, piece)| pieces[piece as usize].push(triangle));
            for piece in pieces {
                let is_closed = piece.iter().map(|&it| self.boundary_hash(it)).fold(0, u64::wrapping_add) == 0;
                if is_closed || (by_position && !by_label) { shells.push(piece) } else { open.extend(piece) }
            }
        }
        shells
    }

    /// The triangles of the solids of each label, in the order of the mesh. `None` has those of several labels. A
    /// solid is an outer shell with its cavities.
    pub fn solids_by_label(&self, labels: &[u32]) -> IndexMap<Option<u32>, Vec<usize>> {
        let shells = self.shells(labels);
        let measure = |shell: &Vec<usize>| {
            let bounds = Aabb::around(shell.iter().flat_map(|&triangle| self.triangle(triangle).0));
            (bounds, shell.iter().map(|&triangle| self.triangle(triangle).volume_from(bounds.centre())).sum::<f64>())
        };
        let measures: Vec<(Aabb, f64)> = shells.iter().map(measure).collect();
        let (cavities, mut outer): (Vec<usize>, Vec<usize>) = (0..shells.len()).partition(|&it| measures[it].1 < 0.0);
        if cavities.len().saturating_mul(outer.len()) > MOST_PAIRS {
            return [(None, (0..self.triangles.len()).collect())].into();
        }
        outer.sort_by(|&a, &b| measures[a].1.total_cmp(&measures[b].1));

        let mut solids = DisjointSets::new(shells.len());
        let mut trees = HashMap::default();
        for cavity in cavities {
            let bounds = measures[cavity].0;
            let mut encloses = |shell: usize| {
                let tree = || TriangleTree::new(shells[shell].len(), |at| self.triangle(shells[shell][at]));
                trees.entry(shell).or_insert_with(tree).encloses(self.triangle(shells[cavity][0]).centre())
            };
            let mut around = outer.iter().filter(|&&shell| measures[shell].0.intersection(&bounds) == bounds);
            if let Some(&shell) = around.find(|&&shell| encloses(shell)) {
                solids.join(cavity as u32, shell as u32);
            }
        }

        let (solid_of_shell, count) = solids.numbered();
        let mut label_of_solid = vec![None; count];
        let mut solid_of = vec![0; self.triangles.len()];
        for (shell, solid) in shells.iter().zip(solid_of_shell) {
            for &triangle in shell {
                solid_of[triangle] = solid as usize;
                let label = label_of_solid[solid as usize].get_or_insert(Some(labels[triangle]));
                *label = label.filter(|&label| label == labels[triangle]);
            }
        }
        let mut groups: IndexMap<Option<u32>, Vec<usize>> = IndexMap::new();
        for (triangle, solid) in solid_of.into_iter().enumerate() {
            groups.entry(label_of_solid[solid].flatten()).or_default().push(triangle);
        }
        groups
    }
}
