//! The triangles in one cube of the grid.
//!
//! The pieces of boundary on its six squares join into rings, and each ring is filled with a disc. A piece
//! belongs to just two cubes, and so every edge to just two triangles.

use std::collections::BTreeMap;

use super::Patch;
use crate::fabricate::slice::bodies::{EMPTY, Label};
use crate::fabricate::slice::boundary::{Crossing, Index, Slab, Square, meeting_point, next, steps};
use crate::field::Aabb;

struct Piece {
    label: Label,
    from: Crossing,
    via: Option<Crossing>,
    to: Crossing,
}

pub(super) fn triangulate(slab: &Slab, start: Index, patches: &mut BTreeMap<Label, Patch>) {
    let corner = |bits: usize| [0, 1, 2].map(|axis| start[axis] + (bits >> axis & 1));
    let first = slab.label(start);
    if (1..8).all(|bits| slab.label(corner(bits)) == first) {
        return;
    }
    let (mut pieces, mut vias, mut has_saddle, mut has_junction) = (Vec::new(), Vec::new(), false, false);
    for (axis, is_far) in (0..3).flat_map(|axis| [(axis, false), (axis, true)]) {
        let Some(square) = Square::at(slab, if is_far { next(start, axis) } else { start }, axis) else { continue };
        has_saddle |= square.is_saddle();
        has_junction |= square.is_junction;
        vias.extend(square.via);
        for (label, from, to) in square.pieces() {
            let (from, to) = if is_far { (to, from) } else { (from, to) };
            pieces.push(Piece { label, from, via: square.via, to });
        }
    }

    let room = Aabb { min: steps(start), max: steps(corner(7)) }.grown(-slab.grid.clearance / 4.0);
    let hub_of = |crossings: &[Crossing], near: &[Crossing]| {
        let middle = Crossing::mean(crossings, slab.grid.key(start, 6));
        let at = meeting_point(crossings, Crossing::mean(near, 0).at, None);
        middle.moved_towards(at, &room)
    };
    // Bodies that meet in a line share one hub, so that their faces match.
    let shared = has_junction.then(|| hub_of(&pieces.iter().map(|piece| piece.from).collect::<Vec<_>>(), &vias));

    pieces.retain(|piece| piece.label != EMPTY);
    let mut rings: Vec<(Label, Vec<Crossing>)> = Vec::new();
    while let Some(first) = pieces.pop() {
        let (label, mut ring, mut piece) = (first.label, Vec::new(), Some(first));
        while let Some(Piece { from, via, to, .. }) = piece {
            ring.extend([from].into_iter().chain(via));
            let following = pieces.iter().position(|other| other.label == label && other.from.key == to.key);
            piece = following.map(|index| pieces.swap_remove(index));
        }
        // Start where the body on the other side does.
        let least = (0..ring.len()).min_by_key(|&index| ring[index].key).unwrap_or(0);
        ring.rotate_left(least);
        rings.push((label, ring));
    }

    for (number, (label, ring)) in rings.iter().enumerate() {
        let patch = patches.entry(*label).or_default();
        let is_via = |point: &&Crossing| point.key % 8 >= 3;
        let own_vias: Vec<Crossing> = ring.iter().filter(is_via).copied().collect();
        // Across a saddle a diagonal could lie in a square, where the next cube might draw it too.
        if own_vias.is_empty() && !has_saddle {
            ring[1..].windows(2).for_each(|pair| patch.add([&ring[0], &pair[0], &pair[1]]));
            continue;
        }
        let is_alone = rings.iter().filter(|(other, _)| other == label).count() == 1;
        let mut hub = match shared {
            _ if !is_alone || own_vias.is_empty() => Crossing::mean(ring, 0),
            Some(shared) => Crossing { bulge: [0.0; 3], ..shared },
            None => hub_of(&ring.iter().filter(|point| !is_via(point)).copied().collect::<Vec<_>>(), &own_vias),
        };
        // No other cube shares a hub, so any key that no other vertex has will do.
        hub.key = slab.grid.key(start, 6) | (number as u64) << 56;
        (0..ring.len()).for_each(|index| patch.add([&hub, &ring[index], &ring[(index + 1) % ring.len()]]));
    }
}
