//! A bounding-volume hierarchy over any items that have boxes.
//!
//! Each node holds four boxes, which one SIMD operation tests. They are kept in `f32`, in a frame
//! where the whole tree is about 1 across, and padded so that rounding never hides an item.

use std::ops::{ControlFlow, Range};

use wide::f32x4;

use crate::field::{Aabb, Vec3};

const LEAF_ITEMS: usize = 4;
const BINS: usize = 16;
/// Below this depth items are split by count, which bounds the depth whatever their places.
const MAX_UNEVEN_DEPTH: usize = 20;
const STACK: usize = 3 * (MAX_UNEVEN_DEPTH + 17);
const PADDING: f32 = 5e-7;

pub(crate) struct BoxTree {
    nodes: Vec<Quad>,
    bounds: Aabb,
    centre: Vec3,
    scale: f64,
}

#[derive(Clone, Copy, Default)]
struct Quad {
    min: [f32x4; 3],
    max: [f32x4; 3],
    children: [Child; 4],
    /// A bit for each child that is present.
    present: u32,
}

/// A node, or with a `count` a run of items.
#[derive(Clone, Copy, Default)]
struct Child {
    first: u32,
    count: u32,
}

impl Child {
    fn items(self) -> Range<usize> {
        self.first as usize..(self.first + self.count) as usize
    }
}

/// The fourth lane is unused.
#[derive(Clone, Copy)]
struct Cell {
    min: f32x4,
    max: f32x4,
}

impl Cell {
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

type Item = (Cell, u32);

impl BoxTree {
    /// Also gives the order in which to store the items: queries name them by their place in it.
    pub fn new(boxes: impl Iterator<Item = Aabb> + Clone) -> (Self, Vec<u32>) {
        let bounds = boxes.clone().fold(Aabb::EMPTY, |all, next| all.union(&next));
        let (centre, size) =
            if bounds.is_empty() { (Vec3::zeros(), 0.0) } else { (bounds.centre(), bounds.size().max()) };
        let mut tree = Self { nodes: Vec::new(), bounds, centre, scale: if size > 0.0 { 1.0 / size } else { 1.0 } };
        let lanes = |point: Vec3, padding: f32| {
            let [x, y, z] = tree.local(point);
            f32x4::from_array([x, y, z, 0.0]) + f32x4::splat(padding)
        };
        let cells = boxes.map(|aabb| Cell { min: lanes(aabb.min, -PADDING), max: lanes(aabb.max, PADDING) });
        let mut items: Vec<Item> = cells.zip(0..).collect();
        tree.build(&mut items, 0, 0);
        (tree, items.into_iter().map(|(_, index)| index).collect())
    }

    pub fn bounds(&self) -> Aabb {
        self.bounds
    }

    fn local(&self, point: Vec3) -> [f32; 3] {
        [0, 1, 2].map(|axis| ((point[axis] - self.centre[axis]) * self.scale) as f32)
    }

    fn build(&mut self, items: &mut [Item], first: usize, depth: usize) -> u32 {
        let index = self.nodes.len();
        self.nodes.push(Quad::default());
        let middle = split(items, depth);
        let cuts = [0, split(&mut items[..middle], depth), middle, middle + split(&mut items[middle..], depth)];
        let mut quad = Quad::default();
        for (lane, &start) in cuts.iter().enumerate() {
            let end = cuts.get(lane + 1).copied().unwrap_or(items.len());
            let group = &mut items[start..end];
            if group.is_empty() {
                continue;
            }
            let cell = group.iter().fold(Cell::empty(), |all, item| all.union(item.0));
            for axis in 0..3 {
                quad.min[axis].as_mut_array()[lane] = cell.min.to_array()[axis];
                quad.max[axis].as_mut_array()[lane] = cell.max.to_array()[axis];
            }
            quad.present |= 1 << lane;
            quad.children[lane] = match group.len() {
                count @ ..=LEAF_ITEMS => Child { first: (first + start) as u32, count: count as u32 },
                _ => Child { first: self.build(group, first + start, depth + 1), count: 0 },
            };
        }
        self.nodes[index] = quad;
        index as u32
    }

    #[inline]
    fn search(
        &self,
        passes: impl Fn(&Quad) -> f32x4,
        mut visit: impl FnMut(usize) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let (mut stack, mut height) = ([0_u32; STACK], 1);
        while height > 0 {
            height -= 1;
            let quad = &self.nodes[stack[height] as usize];
            let mut lanes = passes(quad).to_bitmask() & quad.present;
            while lanes != 0 {
                let child = quad.children[lanes.trailing_zeros() as usize % 4];
                lanes &= lanes - 1;
                if child.count == 0 {
                    stack[height] = child.first;
                    height += 1;
                }
                child.items().try_for_each(&mut visit)?;
            }
        }
        ControlFlow::Continue(())
    }

    /// Visits every item whose box meets `aabb`, and some of their neighbours, until told to stop.
    #[inline]
    pub fn meeting(&self, aabb: &Aabb, visit: impl FnMut(usize) -> ControlFlow<()>) -> ControlFlow<()> {
        let [low, high] = [aabb.min, aabb.max].map(|corner| self.local(corner).map(f32x4::splat));
        let overlaps =
            |quad: &Quad, axis: usize| quad.min[axis].simd_le(high[axis]) & low[axis].simd_le(quad.max[axis]);
        self.search(|quad| overlaps(quad, 0) & overlaps(quad, 1) & overlaps(quad, 2), visit)
    }

    /// Visits every item whose box comes within `reach` of the ray that arrives at `end` going in `direction`.
    #[inline]
    pub fn along_ray(&self, end: Vec3, direction: Vec3, reach: f64, mut visit: impl FnMut(usize)) {
        let visit = |item| {
            visit(item);
            ControlFlow::Continue(())
        };
        if direction.iter().filter(|&&component| component != 0.0).count() == 1 {
            let (axis, mut aabb) = (direction.iamax(), Aabb { min: end, max: end }.grown(reach));
            (if direction[axis] > 0.0 { &mut aabb.min } else { &mut aabb.max })[axis] =
                -direction[axis] * f64::INFINITY;
            let _ = self.meeting(&aabb, visit);
            return;
        }
        let local = self.local(end);
        let rounding = PADDING * local.iter().fold(1.0, |most, coordinate| coordinate.abs().max(most));
        let reach = f32x4::splat((reach * self.scale) as f32 + 4.0 * rounding);
        let (end, direction) = (local.map(f32x4::splat), direction.normalize());
        let slowness = [0, 1, 2].map(|axis| f32x4::splat((1.0 / direction[axis]).clamp(-1e20, 1e20) as f32));
        let passes = |quad: &Quad| {
            let (mut enters, mut leaves) = (f32x4::splat(f32::NEG_INFINITY), f32x4::ZERO);
            for axis in 0..3 {
                let low = (quad.min[axis] - reach - end[axis]) * slowness[axis];
                let high = (quad.max[axis] + reach - end[axis]) * slowness[axis];
                enters = enters.fast_max(low.fast_min(high));
                leaves = leaves.fast_min(low.fast_max(high));
            }
            enters.simd_le(leaves)
        };
        let _ = self.search(passes, visit);
    }

    /// Visits the items that may be within a squared distance of the point, the nearer ones first.
    /// `visit` returns the squared distance that is still of interest.
    #[inline]
    pub fn near(&self, point: Vec3, squared_limit: f64, mut visit: impl FnMut(usize) -> f64) {
        let point = self.local(point).map(f32x4::splat);
        let to_local = |squared: f64| (squared * self.scale * self.scale) as f32 * (1.0 + 4.0 * PADDING);
        let mut limit = to_local(squared_limit);
        let (mut stack, mut height) = ([(Child::default(), 0_f32); STACK + 1], 1);
        while height > 0 {
            height -= 1;
            let (child, squared) = stack[height];
            if squared > limit {
                continue;
            }
            if child.count > 0 {
                limit = child.items().map(&mut visit).last().map_or(limit, to_local);
                continue;
            }
            let quad = &self.nodes[child.first as usize];
            let [x, y, z] = [0, 1, 2].map(|axis| {
                (quad.min[axis] - point[axis]).fast_max(point[axis] - quad.max[axis]).fast_max(f32x4::ZERO)
            });
            let squares = x * x + y * y + z * z;
            let (mut lanes, floor) = (squares.simd_le(f32x4::splat(limit)).to_bitmask() & quad.present, height);
            while lanes != 0 {
                let lane = lanes.trailing_zeros() as usize % 4;
                lanes &= lanes - 1;
                let (entry, mut place) = ((quad.children[lane], squares.to_array()[lane]), height);
                while place > floor && stack[place - 1].1 < entry.1 {
                    stack[place] = stack[place - 1];
                    place -= 1;
                }
                stack[place] = entry;
                height += 1;
            }
        }
    }
}

/// Reorders the items into two groups with little surface, and gives the size of the first.
fn split(items: &mut [Item], depth: usize) -> usize {
    if items.len() <= LEAF_ITEMS {
        return items.len();
    }
    let middle = |item: &Item| item.0.min + item.0.max;
    let spread = items.iter().map(middle).fold(Cell::empty(), |all, at| all.union(Cell { min: at, max: at }));
    let sizes = (spread.max - spread.min).to_array();
    let axis = (0..3).max_by(|&a, &b| sizes[a].total_cmp(&sizes[b])).unwrap_or(0);
    let place = |item: &Item| middle(item).to_array()[axis];
    if depth >= MAX_UNEVEN_DEPTH || items.len() <= 4 * LEAF_ITEMS || sizes[axis] < PADDING {
        let half = (items.len() / 2).next_multiple_of(LEAF_ITEMS);
        items.select_nth_unstable_by(half, |a, b| place(a).total_cmp(&place(b)));
        return half;
    }
    let (start, per_bin) = (spread.min.to_array()[axis], BINS as f32 / sizes[axis]);
    let bin = |item: &Item| (((place(item) - start) * per_bin) as usize).min(BINS - 1);
    let mut bins = [(Cell::empty(), 0.0); BINS];
    for item in items.iter() {
        let (cell, count) = &mut bins[bin(item)];
        (*cell, *count) = (cell.union(item.0), *count + 1.0);
    }
    let cost = |bins: &[(Cell, f32)]| {
        let (cell, count) = bins.iter().fold((Cell::empty(), 0.0), |all, bin| (all.0.union(bin.0), all.1 + bin.1));
        cell.area() * count
    };
    let costs = (1..BINS).map(|cut| (cost(&bins[..cut]) + cost(&bins[cut..]), cut));
    let cut = costs.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(1, |(_, cut)| cut);
    let mut kept = 0;
    for index in 0..items.len() {
        if bin(&items[index]) < cut {
            items.swap(kept, index);
            kept += 1;
        }
    }
    kept
}
