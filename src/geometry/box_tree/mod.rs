//! A bounding-volume hierarchy over any items that have boxes.
//!
//! Each node holds four boxes, which one SIMD operation tests. They are kept in `f32`, in a frame
//! where the whole tree is about 1 across, and padded so that rounding never hides an item.

mod build;

use std::ops::{ControlFlow, Range};

use wide::f32x4;

use crate::field::{Aabb, Vec3};

/// Below this depth items are split by count, which bounds the depth whatever their places.
const MAX_UNEVEN_DEPTH: usize = 20;
const STACK: usize = 3 * (MAX_UNEVEN_DEPTH + 17);
const PADDING: f32 = 5e-7;

pub(crate) struct BoxTree {
    nodes: Vec<QuadNode>,
    bounds: Aabb,
    centre: Vec3,
    scale: f64,
}

/// A node of the tree: the boxes of up to four children, one in each SIMD lane.
#[derive(Clone, Copy, Default)]
struct QuadNode {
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

/// One index of a grid as a function of position: `rate · (p − origin)`, of which `0..count` are in use.
pub(crate) struct GridIndex {
    pub origin: Vec3,
    /// The steps for a unit of length along each axis.
    pub rate: Vec3,
    pub count: usize,
}

impl BoxTree {
    pub fn bounds(&self) -> Aabb {
        self.bounds
    }

    fn local(&self, point: Vec3) -> [f32; 3] {
        [0, 1, 2].map(|axis| ((point[axis] - self.centre[axis]) * self.scale) as f32)
    }

    #[inline]
    fn search(
        &self,
        passes: impl Fn(&QuadNode) -> f32x4,
        mut visit: impl FnMut(usize) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let mut stack = [0_u32; STACK];
        let mut height = 1;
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
            |quad: &QuadNode, axis: usize| quad.min[axis].simd_le(high[axis]) & low[axis].simd_le(quad.max[axis]);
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
            let axis = direction.iamax();
            let mut aabb = Aabb { min: end, max: end }.grown(reach);
            (if direction[axis] > 0.0 { &mut aabb.min } else { &mut aabb.max })[axis] =
                -direction[axis] * f64::INFINITY;
            let _ = self.meeting(&aabb, visit);
            return;
        }
        let local = self.local(end);
        let rounding = PADDING * local.iter().fold(1.0, |most, coordinate| coordinate.abs().max(most));
        let reach = f32x4::splat((reach * self.scale) as f32 + 4.0 * rounding);
        let end = local.map(f32x4::splat);
        let direction = direction.normalize();
        let inverse_direction = [0, 1, 2].map(|axis| f32x4::splat((1.0 / direction[axis]).clamp(-1e20, 1e20) as f32));
        // The slab test (Kay and Kajiya, 1986): the ray meets a box if it enters all three slabs before it leaves any.
        let passes = |quad: &QuadNode| {
            let mut enters = f32x4::splat(f32::NEG_INFINITY);
            let mut leaves = f32x4::ZERO;
            for axis in 0..3 {
                let low = (quad.min[axis] - reach - end[axis]) * inverse_direction[axis];
                let high = (quad.max[axis] + reach - end[axis]) * inverse_direction[axis];
                enters = enters.fast_max(low.fast_min(high));
                leaves = leaves.fast_min(low.fast_max(high));
            }
            enters.simd_le(leaves)
        };
        let _ = self.search(passes, visit);
    }

    /// Visits every item whose box comes within `reach` of a line of a grid: one on which both indices are
    /// whole numbers below their counts.
    #[inline]
    pub fn on_lines(&self, indices: [GridIndex; 2], reach: f64, mut visit: impl FnMut(usize)) {
        /// Adding this and taking it away again rounds to a whole number.
        const ROUNDER: f32 = 12_582_912.0;
        let [first, second] = indices.map(|GridIndex { origin, rate, count }| {
            let middle = rate.dot(&(self.centre - origin));
            let local = rate / self.scale;
            let margin = reach * rate.norm() + 2.0 * f64::from(PADDING) * (local.abs().sum() + middle.abs());
            let [x, y, z, low, high, last] =
                [local.x, local.y, local.z, middle - margin, middle + margin, (count - 1) as f64]
                    .map(|number| f32x4::splat(number as f32));
            move |quad: &QuadNode| {
                let (mut low, mut high) = (low, high);
                for (axis, rate) in [x, y, z].into_iter().enumerate() {
                    let (from, to) = (quad.min[axis] * rate, quad.max[axis] * rate);
                    (low, high) = (low + from.fast_min(to), high + from.fast_max(to));
                }
                let next_whole = (low.fast_max(f32x4::ZERO) + 0.49 + ROUNDER) - ROUNDER;
                next_whole.simd_le(high.fast_min(last))
            }
        });
        let visit = |item| {
            visit(item);
            ControlFlow::Continue(())
        };
        let _ = self.search(|quad| first(quad) & second(quad), visit);
    }

    /// Visits the items that may be within a squared distance of the point, the nearer ones first.
    /// `visit` returns the squared distance that is still of interest.
    #[inline]
    pub fn near(&self, point: Vec3, squared_limit: f64, mut visit: impl FnMut(usize) -> f64) {
        let point = self.local(point).map(f32x4::splat);
        let to_local = |squared: f64| (squared * self.scale * self.scale) as f32 * (1.0 + 4.0 * PADDING);
        let mut limit = to_local(squared_limit);
        let mut stack = [(Child::default(), 0_f32); STACK + 1];
        let mut height = 1;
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
            let mut lanes = squares.simd_le(f32x4::splat(limit)).to_bitmask() & quad.present;
            let floor = height;
            while lanes != 0 {
                let lane = lanes.trailing_zeros() as usize % 4;
                lanes &= lanes - 1;
                let entry = (quad.children[lane], squares.to_array()[lane]);
                let mut place = height;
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
