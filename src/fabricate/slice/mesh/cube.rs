//! The triangles in one cube of the grid.
//!
//! The segments of boundary on its six squares join into rings, and each ring is filled with a fan of triangles, about
//! a new vertex (its *hub*) where it has a corner. A segment belongs to just two cubes, and so every edge to just two
//! triangles.

use std::collections::BTreeMap;

use super::PartialMesh;
use crate::fabricate::slice::bodies::{BodyLabel, EMPTY};
use crate::fabricate::slice::boundary::{BoundarySlab, Crossing, Index, Square, meeting_point, next, steps};
use crate::field::Aabb;

struct CubeSegment {
    label: BodyLabel,
    from: Crossing,
    via: Option<Crossing>,
    to: Crossing,
}

pub(super) fn triangulate(slab: &BoundarySlab, start: Index, partials: &mut BTreeMap<BodyLabel, PartialMesh>) {
    let corner = |bits: usize| [0, 1, 2].map(|axis| start[axis] + (bits >> axis & 1));
    let first = slab.label(start);
    if (1..8).all(|bits| slab.label(corner(bits)) == first) {
        return;
    }
    let mut segments = Vec::new();
    let mut vias = Vec::new();
    let mut has_saddle = false;
    let mut has_junction = false;
    for (axis, is_far) in (0..3).flat_map(|axis| [(axis, false), (axis, true)]) {
        let Some(square) = Square::at(slab, if is_far { next(start, axis) } else { start }, axis) else { continue };
        has_saddle |= square.is_saddle();
        has_junction |= square.is_junction;
        vias.extend(square.via);
        for (label, from, to) in square.segments() {
            let (from, to) = if is_far { (to, from) } else { (from, to) };
            segments.push(CubeSegment { label, from, via: square.via, to });
        }
    }

    let room = Aabb { min: steps(start), max: steps(corner(7)) }.grown(-slab.grid.clearance / 4.0);
    let hub_of = |crossings: &[Crossing], near: &[Crossing]| {
        let middle = Crossing::mean(crossings, slab.grid.key(start, 6));
        let at = meeting_point(crossings, Crossing::mean(near, 0).at, None);
        middle.moved_towards(at, &room)
    };
    // Bodies that meet in a line share one hub, so that their faces match.
    let shared = has_junction.then(|| hub_of(&segments.iter().map(|segment| segment.from).collect::<Vec<_>>(), &vias));

    segments.retain(|segment| segment.label != EMPTY);
    let mut rings: Vec<(BodyLabel, Vec<Crossing>)> = Vec::new();
    while let Some(first) = segments.pop() {
        let label = first.label;
        let mut ring = Vec::new();
        let mut segment = Some(first);
        while let Some(CubeSegment { from, via, to, .. }) = segment {
            ring.extend([from].into_iter().chain(via));
            let following = segments.iter().position(|other| other.label == label && other.from.key == to.key);
            segment = following.map(|index| segments.swap_remove(index));
        }
        // Start where the body on the other side does.
        let least = (0..ring.len()).min_by_key(|&index| ring[index].key).unwrap_or(0);
        ring.rotate_left(least);
        rings.push((label, ring));
    }

    for (number, (label, ring)) in rings.iter().enumerate() {
        let partial = partials.entry(*label).or_default();
        let is_via = |point: &&Crossing| point.key % 8 >= 3;
        let own_vias: Vec<Crossing> = ring.iter().filter(is_via).copied().collect();
        // Across a saddle a diagonal could lie in a square, where the next cube might draw it too.
        if own_vias.is_empty() && !has_saddle {
            ring[1..].windows(2).for_each(|pair| partial.add([&ring[0], &pair[0], &pair[1]]));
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
        (0..ring.len()).for_each(|index| partial.add([&hub, &ring[index], &ring[(index + 1) % ring.len()]]));
    }
}
