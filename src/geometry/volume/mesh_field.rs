//! An array on a mesh, as a function of position.

use std::ops::ControlFlow;
use std::sync::Arc;

use super::cell::{CellMap, CellValues};
use super::{DataArray, VolumeMesh, with_rounding};
use crate::field::{Aabb, Interval, Leaf, Vec3};
use crate::geometry::BoxTree;

/// How many cells an interval looks at before it settles for the range of the whole array.
const MOST_VISITS: usize = 300;

/// Finds the cell at a point.
pub(crate) struct CellTree {
    mesh: Arc<VolumeMesh>,
    tree: BoxTree,
    /// Each cell with its box, in the tree's order.
    cells: Vec<(u32, Aabb)>,
    /// How far beyond the cells' boxes there are still values: half the longest side of the median one. The part that a
    /// mesh was made from reaches a little beyond it wherever it is convex.
    reach: f64,
    /// The signed distance to the mesh's surface, if that is sound.
    distance: Option<Arc<dyn Leaf>>,
}

fn squared_distance(aabb: &Aabb, point: Vec3) -> f64 {
    (aabb.min - point).sup(&(point - aabb.max)).sup(&Vec3::zeros()).norm_squared()
}

impl CellTree {
    pub fn new(mesh: Arc<VolumeMesh>, distance: Option<Arc<dyn Leaf>>) -> Self {
        let bounds = |cell: usize| {
            let positions = mesh.positions(cell);
            let ranges = [0, 1, 2].map(|axis| positions.range(|point| point[axis]));
            Aabb { min: ranges.map(|range| range.lo).into(), max: ranges.map(|range| range.hi).into() }
        };
        let boxes: Vec<Aabb> = (0..mesh.kinds.len()).map(bounds).collect();
        let mut sides: Vec<f64> = boxes.iter().map(|aabb| aabb.size().max()).collect();
        let reach = *sides.select_nth_unstable_by(boxes.len() / 2, f64::total_cmp).1 / 2.0;
        let (tree, order) = BoxTree::new(boxes.iter().copied());
        let cells = order.into_iter().map(|cell| (cell, boxes[cell as usize])).collect();
        Self { mesh, tree, cells, reach, distance }
    }

    /// A gap between a cell and a point that is no more than this is none.
    fn rounding(&self) -> f64 {
        1e-9 * self.reach + 1e-14 * self.tree.bounds().magnitude()
    }

    /// The cell that holds a point or is nearest to it, and where in that cell. On a shared face it is the later cell.
    fn locate(&self, point: Vec3) -> Option<(usize, Vec3)> {
        let rounding = self.rounding();
        let mut best: Option<(f64, usize, Vec3)> = None;
        // It becomes negative once the point is known to be in one cell alone, which ends the search.
        let mut squared_limit = self.reach * self.reach;
        self.tree.near(point, squared_limit, |place| {
            let (cell, aabb) = &self.cells[place];
            let cell = *cell as usize;
            if squared_distance(aabb, point) <= squared_limit {
                let map = CellMap::new(self.mesh.positions(cell));
                let (local, gap) = map.local(point);
                let gap = gap.max(rounding);
                if best.is_none_or(|(least, other, _)| (gap, other) < (least, cell)) {
                    best = Some((gap, cell, local));
                    let is_alone = gap == rounding && map.is_within(local);
                    squared_limit = if is_alone { -1.0 } else { squared_limit.min(gap * gap) };
                }
            }
            squared_limit
        });
        best.map(|(_, cell, local)| (cell, local))
    }
}

/// A field within one cell.
enum CellField {
    Constant(f64),
    Interpolated(CellValues<f64>),
}

impl CellField {
    fn at(&self, local: Vec3) -> f64 {
        match self {
            Self::Constant(value) => *value,
            Self::Interpolated(values) => values.at(local),
        }
    }
}

/// An array of cells is constant in each, and one of nodes is interpolated as the solver does.
pub(crate) struct MeshField {
    pub cells: Arc<CellTree>,
    pub array: DataArray,
}

impl MeshField {
    fn in_cell(&self, cell: usize) -> CellField {
        let values = &self.array.values;
        match self.array.is_of_cells {
            true => CellField::Constant(values[cell]),
            false => CellField::Interpolated(self.cells.mesh.values(cell, |node| values[node as usize])),
        }
    }

    fn range_in(&self, cell: usize) -> Interval {
        match self.in_cell(cell) {
            CellField::Constant(value) => Interval::point(value),
            CellField::Interpolated(values) => values.range(|value| value),
        }
    }

    /// Holds every value. A parabola passes beyond its nodes.
    fn whole_range(&self) -> Interval {
        let range = self.array.range;
        let may_overshoot = !self.array.is_of_cells && self.cells.mesh.is_quadratic();
        let overshoot = if may_overshoot { 3.0 * (range.hi - range.lo) } else { 0.0 };
        Interval { lo: range.lo - overshoot, hi: range.hi + overshoot, ..range }
    }
}

impl Leaf for MeshField {
    fn at(&self, point: Vec3) -> f64 {
        self.cells.locate(point).map_or(f64::NAN, |(cell, local)| self.in_cell(cell).at(local))
    }

    /// A point is often in the cell of the one before. Trying that first changes no value.
    fn fill(&self, [x, y, z]: [&[f32]; 3], values: &mut [f32]) {
        let rounding = self.cells.rounding();
        let mut latest: Option<(Aabb, CellMap, CellField)> = None;
        for (index, value) in values.iter_mut().enumerate() {
            let point = Vec3::new(x[index].into(), y[index].into(), z[index].into());
            if let Some((_, map, field)) = latest.as_ref().filter(|it| squared_distance(&it.0, point) == 0.0) {
                let (local, gap) = map.local(point);
                if gap <= rounding && map.is_within(local) {
                    *value = field.at(local) as f32;
                    continue;
                }
            }
            *value = f32::NAN;
            if let Some((cell, local)) = point.sum().is_finite().then(|| self.cells.locate(point)).flatten() {
                let positions = self.cells.mesh.positions(cell);
                let field = self.in_cell(cell);
                *value = field.at(local) as f32;
                latest = Some((Aabb::around(positions.corners), CellMap::new(positions), field));
            }
        }
    }

    fn over(&self, aabb: &Aabb) -> Interval {
        let CellTree { tree, cells, reach, distance, .. } = &*self.cells;
        let within_reach = aabb.grown(*reach * (1.0 + 1e-9));
        let mut range = Interval::spanning([]);
        let mut is_covered = false;
        let mut visits = 0;
        let search = tree.meeting(&within_reach, |place| {
            let (cell, own) = &cells[place];
            if !own.intersection(&within_reach).is_empty() {
                range = range.hull(self.range_in(*cell as usize));
                is_covered |= own.grown(reach / 2.0).intersection(aabb) == *aabb;
                visits += 1;
            }
            if visits < MOST_VISITS { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        let mut range = with_rounding(if search.is_break() { self.whole_range() } else { range });
        let is_covered = is_covered || distance.as_ref().is_some_and(|distance| distance.over(aabb).hi < reach / 2.0);
        range.maybe_undefined |= !is_covered;
        range
    }

    fn step(&self) -> f64 {
        1e-3 * self.cells.reach
    }

    fn interval_cost(&self) -> usize {
        MOST_VISITS
    }
}
