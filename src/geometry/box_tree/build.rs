//! Builds a tree from the top, cutting the items where the two sides have the least surface.
//!
//! This is the surface area heuristic with binning (Wald, 2007): a cut costs `A₁ N₁ + A₂ N₂`, for the area of the box
//! and the number of items on each side.

use rayon::prelude::*;
use wide::f32x4;

use super::{BoxTree, Child, MAX_UNEVEN_DEPTH, PADDING, QuadNode};
use crate::field::{Aabb, Vec3};

const LEAF_ITEMS: usize = 4;
const BINS: usize = 16;
/// The cut of a large group is chosen from a sample of about this many of its items.
const SAMPLES: usize = 96;
/// A smaller group is not worth sharing among threads.
const LEAST_SHARED: usize = 20_000;

/// A box in the tree's own coordinates, with x, y and z in three lanes. The fourth is unused.
#[derive(Clone, Copy)]
struct PackedBox {
    min: f32x4,
    max: f32x4,
}

impl PackedBox {
    fn empty() -> Self {
        Self { min: f32x4::splat(f32::INFINITY), max: f32x4::splat(f32::NEG_INFINITY) }
    }

    fn union(self, other: Self) -> Self {
        Self { min: self.min.fast_min(other.min), max: self.max.fast_max(other.max) }
    }

    fn area(self) -> f32 {
        let [x, y, z, _] = (self.max - self.min).to_array();
        x * y + y * z + z * x
    }
}

type Item = (PackedBox, u32);

impl BoxTree {
    /// Also gives the order in which to store the items: queries name them by their place in it.
    pub fn new(boxes: impl Iterator<Item = Aabb> + Clone) -> (Self, Vec<u32>) {
        let tree = Self::without_nodes(boxes.clone().fold(Aabb::EMPTY, |all, next| all.union(&next)));
        let items = boxes.map(|aabb| tree.cell(aabb)).zip(0..).collect();
        tree.with_items(items, usize::MAX)
    }

    /// The same, built by all threads, for boxes that are known to lie within `bounds`.
    pub fn on_pool(bounds: Aabb, count: usize, aabb: impl Fn(usize) -> Aabb + Sync) -> (Self, Vec<u32>) {
        let tree = Self::without_nodes(bounds);
        let items = (0..count).into_par_iter().map(|index| (tree.cell(aabb(index)), index as u32)).collect();
        tree.with_items(items, if rayon::current_num_threads() > 1 { LEAST_SHARED } else { usize::MAX })
    }

    fn without_nodes(bounds: Aabb) -> Self {
        let (centre, size) =
            if bounds.is_empty() { (Vec3::zeros(), 0.0) } else { (bounds.centre(), bounds.size().max()) };
        Self { nodes: Vec::new(), bounds, centre, scale: if size > 0.0 { 1.0 / size } else { 1.0 } }
    }

    #[inline]
    fn cell(&self, aabb: Aabb) -> PackedBox {
        let lanes = |point: Vec3, padding: f32| {
            let [x, y, z] = self.local(point);
            f32x4::from_array([x, y, z, 0.0]) + f32x4::splat(padding)
        };
        PackedBox { min: lanes(aabb.min, -PADDING), max: lanes(aabb.max, PADDING) }
    }

    fn with_items(mut self, mut items: Vec<Item>, least_shared: usize) -> (Self, Vec<u32>) {
        self.nodes.reserve(items.len() / 8);
        Group { items: &mut items, first: 0, depth: 0, least_shared }.build(&mut self.nodes);
        (self, items.iter().map(|item| item.1).collect())
    }
}

struct Group<'a> {
    items: &'a mut [Item],
    /// Where its first item stands in the order of the whole tree.
    first: usize,
    depth: usize,
    least_shared: usize,
}

impl Group<'_> {
    fn halves(self) -> [Self; 2] {
        let middle = split(self.items, self.depth);
        let (low, high) = self.items.split_at_mut(middle);
        [Self { items: low, ..self }, Self { items: high, first: self.first + middle, ..self }]
    }

    /// Adds the group's node and then those below it.
    fn build(self, nodes: &mut Vec<QuadNode>) -> (Child, PackedBox) {
        let index = nodes.len();
        let is_shared = self.items.len() >= self.least_shared;
        nodes.push(QuadNode::default());
        let [[a, b], [c, d]] = self.halves().map(Self::halves);
        let quarters = [a, b, c, d];
        let children = if is_shared { Self::on_pool(quarters, nodes) } else { quarters.map(|it| it.into_child(nodes)) };
        let quad = &mut nodes[index];
        let mut whole = PackedBox::empty();
        for (lane, found) in children.into_iter().enumerate() {
            let Some((child, cell)) = found else { continue };
            for axis in 0..3 {
                quad.min[axis].as_mut_array()[lane] = cell.min.to_array()[axis];
                quad.max[axis].as_mut_array()[lane] = cell.max.to_array()[axis];
            }
            (quad.children[lane], whole) = (child, whole.union(cell));
            quad.present |= 1 << lane;
        }
        (Child { first: index as u32, count: 0 }, whole)
    }

    fn into_child(self, nodes: &mut Vec<QuadNode>) -> Option<(Child, PackedBox)> {
        if self.items.len() > LEAF_ITEMS {
            return Some(Self { depth: self.depth + 1, ..self }.build(nodes));
        }
        let cell = self.items.iter().map(|item| item.0).reduce(PackedBox::union)?;
        Some((Child { first: self.first as u32, count: self.items.len() as u32 }, cell))
    }

    /// Each is built apart, and its nodes are then numbered as they would have been.
    fn on_pool(groups: [Self; 4], nodes: &mut Vec<QuadNode>) -> [Option<(Child, PackedBox)>; 4] {
        let apart = |group: Self| {
            let mut own = Vec::with_capacity(group.items.len() / 8);
            (group.into_child(&mut own), own)
        };
        let mut children = [None; 4];
        for (slot, (child, own)) in children.iter_mut().zip(groups.into_par_iter().map(apart).collect::<Vec<_>>()) {
            let offset = nodes.len() as u32;
            let moved =
                |child: Child| Child { first: child.first + if child.count == 0 { offset } else { 0 }, ..child };
            nodes.extend(own.into_iter().map(|quad| QuadNode { children: quad.children.map(moved), ..quad }));
            *slot = child.map(|(child, cell)| (moved(child), cell));
        }
        children
    }
}

/// Reorders the items into two groups with little surface, and gives the size of the first.
fn split(items: &mut [Item], depth: usize) -> usize {
    if items.len() <= LEAF_ITEMS {
        return items.len();
    }
    let samples = items.iter().step_by((items.len() / SAMPLES) | 1);
    let middle = |item: &Item| item.0.min + item.0.max;
    let spread =
        samples.clone().map(middle).fold(PackedBox::empty(), |all, at| all.union(PackedBox { min: at, max: at }));
    let sizes = (spread.max - spread.min).to_array();
    let axis = (0..3).max_by(|&a, &b| sizes[a].total_cmp(&sizes[b])).unwrap_or(0);
    let place = |item: &Item| item.0.min.as_array()[axis] + item.0.max.as_array()[axis];
    if depth >= MAX_UNEVEN_DEPTH || items.len() <= 4 * LEAF_ITEMS || sizes[axis] < PADDING {
        let half = (items.len() / 2).next_multiple_of(LEAF_ITEMS);
        items.select_nth_unstable_by(half, |a, b| place(a).total_cmp(&place(b)));
        return half;
    }
    let start = spread.min.to_array()[axis];
    let per_bin = BINS as f32 / sizes[axis];
    let in_bins = |item: &Item| (place(item) - start) * per_bin;
    let mut bins = [(PackedBox::empty(), 0.0); BINS];
    for item in samples {
        let (cell, count) = &mut bins[(in_bins(item) as i32).clamp(0, BINS as i32 - 1) as usize];
        (*cell, *count) = (cell.union(item.0), *count + 1.0);
    }
    let cut = cheapest_cut(&bins) as f32;
    // Without a branch, which would be mispredicted half of the time.
    let mut kept = 0;
    for index in 0..items.len() {
        let is_kept = in_bins(&items[index]) < cut;
        items.swap(kept, index);
        kept += usize::from(is_kept);
    }
    kept
}

/// How many bins go to the first side. The first and the last bin are never empty.
fn cheapest_cut(bins: &[(PackedBox, f32); BINS]) -> usize {
    let mut costs = [0.0; BINS];
    let [mut low, mut high] = [(PackedBox::empty(), 0.0); 2];
    let joined = |all: (PackedBox, f32), bin: (PackedBox, f32)| (all.0.union(bin.0), all.1 + bin.1);
    for count in 1..BINS {
        (low, high) = (joined(low, bins[count - 1]), joined(high, bins[BINS - count]));
        costs[count] += low.0.area() * low.1;
        costs[BINS - count] += high.0.area() * high.1;
    }
    (1..BINS).min_by(|&a, &b| costs[a].total_cmp(&costs[b])).unwrap_or(1)
}
