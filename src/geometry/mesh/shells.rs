//! Sorts triangles into shells whose triangles all face the same way.

use std::collections::{BTreeMap, HashMap};

use super::TriangleMesh;
use super::weld::{EdgeUse, Edges};
use crate::geometry::DisjointSets;

pub(super) struct Shells {
    pub of_triangle: Vec<u32>,
    pub count: usize,
    /// By shell: the edges that no triangle runs back along, each in the direction that a triangle runs.
    pub open_edges: BTreeMap<u32, Vec<[u32; 2]>>,
    /// How many triangles were turned to agree with their neighbours.
    pub turned: usize,
}

impl Shells {
    pub fn find(mesh: &mut TriangleMesh, edges: &Edges) -> Self {
        let (patches, patch_count, is_turned) = patches(mesh, edges);
        for (triangle, _) in mesh.triangles.iter_mut().zip(&is_turned).filter(|(_, is_turned)| **is_turned) {
            triangle.swap(1, 2);
        }
        let patch = |edge: &EdgeUse| patches[edge.triangle as usize];
        let rise = |edge: &EdgeUse| if edge.rises != is_turned[edge.triangle as usize] { 1 } else { -1 };

        // Patches that are open and meet, if only at a vertex, may close each other.
        let mut groups = DisjointSets::new(patch_count);
        let mut first_at = HashMap::new();
        let mut open = Vec::new();
        for uses in edges.iter().filter(|uses| !matches!(uses, [a, b] if rise(a) != rise(b))) {
            let mut by_patch: BTreeMap<u32, i32> = BTreeMap::new();
            uses.iter().for_each(|edge| *by_patch.entry(patch(edge)).or_default() += rise(edge));
            by_patch.retain(|_, net| *net != 0);
            let [low, high] = uses[0].ends;
            for &patch in by_patch.keys() {
                [low, high].into_iter().for_each(|end| groups.join(patch, *first_at.entry(end).or_insert(patch)));
            }
            let net: i32 = by_patch.values().sum();
            open.extend((0..net.abs()).map(|_| if net > 0 { [low, high] } else { [high, low] }));
        }
        let (shells, count) = groups.numbered();
        let mut open_edges: BTreeMap<u32, Vec<[u32; 2]>> = BTreeMap::new();
        open.into_iter().for_each(|edge| open_edges.entry(shells[first_at[&edge[0]] as usize]).or_default().push(edge));
        let turned = is_turned.iter().filter(|&&is_turned| is_turned).count();
        Self { of_triangle: patches.iter().map(|&patch| shells[patch as usize]).collect(), count, open_edges, turned }
    }
}

/// Spreads across the edges that exactly two triangles share. Gives each triangle's patch, how many
/// there are, and which triangles face against the greater area of theirs.
fn patches(mesh: &TriangleMesh, edges: &Edges) -> (Vec<u32>, usize, Vec<bool>) {
    const NONE: u32 = u32::MAX;
    let count = mesh.triangles.len();
    let mut neighbours = vec![[(NONE, false); 3]; count];
    for uses in edges.iter() {
        let [a, b] = uses else { continue };
        for (from, to) in [(a, b), (b, a)] {
            let slots = &mut neighbours[from.triangle as usize];
            slots.rotate_right(1);
            slots[0] = (to.triangle, a.rises == b.rises);
        }
    }
    let mut patches = vec![NONE; count];
    let mut is_turned = vec![false; count];
    let mut patch_count = 0;
    let mut members = Vec::new();
    for seed in 0..count {
        if patches[seed] != NONE {
            continue;
        }
        patches[seed] = patch_count;
        members.clear();
        members.push(seed);
        let mut next = 0;
        let mut balance = 0.0;
        while let Some(&triangle) = members.get(next) {
            next += 1;
            for (other, disagrees) in neighbours[triangle] {
                if other != NONE && patches[other as usize] == NONE {
                    (patches[other as usize], is_turned[other as usize]) =
                        (patch_count, is_turned[triangle] != disagrees);
                    members.push(other as usize);
                }
            }
        }
        if members.iter().any(|&member| is_turned[member]) {
            let vote = |&member: &usize| mesh.triangle(member).area() * if is_turned[member] { -1.0 } else { 1.0 };
            balance = members.iter().map(vote).sum();
        }
        if balance < 0.0 {
            members.iter().for_each(|&member| is_turned[member] ^= true);
        }
        patch_count += 1;
    }
    (patches, patch_count as usize, is_turned)
}
