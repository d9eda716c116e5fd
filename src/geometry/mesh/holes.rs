//! Triangles that close the holes and cracks of a shell.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use super::{Triangle, triangulate};
use crate::field::Vec3;

/// The most onward edges to compare, which bounds the time at a vertex where very many meet.
const MOST_TURNS: usize = 16;
const MAX_FLAT_CORNERS: usize = 2000;

/// The triangles for each hole. Together they run back along every one of the edges.
pub(super) fn caps(vertices: &[Vec3], open_edges: &[[u32; 2]]) -> Vec<Vec<[u32; 3]>> {
    let area = |cap: &[[u32; 3]]| -> f64 {
        cap.iter().map(|corners| Triangle(corners.map(|corner| vertices[corner as usize])).area()).sum()
    };
    let cap = |mut boundary: Vec<u32>| {
        boundary.reverse();
        let zipped = zipped(vertices, &boundary);
        if !(4..=MAX_FLAT_CORNERS).contains(&boundary.len()) {
            return zipped;
        }
        let flat = triangulate(vertices, &boundary);
        if area(&flat) < area(&zipped) { flat } else { zipped }
    };
    boundary_loops(vertices, open_edges).into_iter().map(cap).collect()
}

/// Chains the edges into loops. Taking the sharpest turn follows a crack, and not the patch beside it.
fn boundary_loops(vertices: &[Vec3], edges: &[[u32; 2]]) -> Vec<Vec<u32>> {
    let mut onward: HashMap<u32, Vec<u32>> = HashMap::new();
    edges.iter().for_each(|&[from, to]| onward.entry(from).or_default().push(to));
    let heading = |from: u32, to: u32| (vertices[to as usize] - vertices[from as usize]).normalize();
    let mut boundary_loops = Vec::new();
    for &[start, _] in edges {
        let mut path = vec![start];
        let mut places = HashMap::from([(start, 0)]);
        while let Some((&here, ways)) = path.last().and_then(|here| Some((here, onward.get_mut(here)?))) {
            let arriving = path.len().checked_sub(2).map_or(Vec3::zeros(), |before| heading(path[before], here));
            let straightness = |way: &usize| arriving.dot(&heading(here, ways[*way]));
            let sharpest = (0..ways.len().min(MOST_TURNS)).min_by(|a, b| straightness(a).total_cmp(&straightness(b)));
            let Some(next) = sharpest.map(|way| ways.swap_remove(way)) else { break };
            if let Some(&place) = places.get(&next) {
                boundary_loops.push(path[place..].to_vec());
                path.drain(place + 1..).for_each(|vertex| _ = places.remove(&vertex));
            } else {
                places.insert(next, path.len());
                path.push(next);
            }
        }
    }
    boundary_loops
}

/// Cuts off the corner with the shortest diagonal again and again, which zips up a crack of any course.
fn zipped(vertices: &[Vec3], boundary: &[u32]) -> Vec<[u32; 3]> {
    let count = boundary.len();
    let mut links: Vec<Option<[usize; 2]>> =
        (0..count).map(|at| Some([(at + count - 1) % count, (at + 1) % count])).collect();
    let entry = |at: usize, [before, after]: [usize; 2]| {
        let diagonal = (vertices[boundary[before] as usize] - vertices[boundary[after] as usize]).norm();
        Reverse((diagonal.to_bits(), at, [before, after]))
    };
    let mut corners: BinaryHeap<_> = links.iter().flatten().enumerate().map(|(at, &link)| entry(at, link)).collect();
    let mut cap = Vec::new();
    while let Some(Reverse((_, at, [before, after]))) = corners.pop().filter(|_| cap.len() + 2 < count) {
        if links[at] != Some([before, after]) {
            continue;
        }
        cap.push([boundary[before], boundary[at], boundary[after]]);
        links[at] = None;
        for (neighbour, side, other) in [(before, 1, after), (after, 0, before)] {
            if let Some(link) = &mut links[neighbour] {
                link[side] = other;
                corners.push(entry(neighbour, *link));
            }
        }
    }
    cap
}
