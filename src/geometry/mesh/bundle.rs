//! A solid's level along many parallel rows, from one visit to each triangle near them.
//!
//! Corners are put in the grid's own coordinates, where the rows run along one axis at whole numbers
//! on the other two. A triangle is then tried only against the rows within its box.

use std::ops::Range;
use std::sync::Arc;

use nalgebra::Matrix3;

use super::Solid;
use super::rows::{crossing, first_from, span};
use crate::field::{Bundle, SpaceGrid, Vec3};
use crate::geometry::box_tree::GridIndex;

/// Steps that span less than this share of their box are too nearly in one plane to measure by.
const LEAST_VOLUME: f64 = 1e-3;
/// For a grid that starts more than this many steps from the mesh, the tree's `f32` cannot tell the rows apart.
const MOST_STEPS: f64 = 1e8;

pub(super) struct LevelRows {
    solid: Arc<Solid>,
    far: f32,
    skin: f64,
    grid: SpaceGrid,
    rows: usize,
    /// The columns that are inside, in order.
    inside: ByLine<Range<u32>>,
    /// The columns that may be within the skin of a triangle, with its place in the tree.
    near: ByLine<(Range<u32>, u32)>,
}

/// A list for each row of each layer.
struct ByLine<T> {
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T> ByLine<T> {
    fn of_sorted(lines: usize, sorted: impl Iterator<Item = (u32, T)>) -> Self {
        let mut starts = Vec::with_capacity(lines + 1);
        let mut items = Vec::with_capacity(sorted.size_hint().0);
        for (line, item) in sorted {
            starts.resize(line as usize + 1, items.len() as u32);
            items.push(item);
        }
        starts.resize(lines + 1, items.len() as u32);
        Self { starts, items }
    }

    fn on(&self, line: usize) -> &[T] {
        &self.items[self.starts[line] as usize..self.starts[line + 1] as usize]
    }
}

/// The whole numbers from `low` to `high` that are below `count`.
#[inline]
fn whole(low: f64, high: f64, count: u32) -> Range<u32> {
    first_from(low) as u32..((high + 1.0) as u32).min(count)
}

impl LevelRows {
    /// With `S` the matrix of the steps to the next row, layer and column, a point `p` has the grid coordinates
    /// `(u, v, t) = S⁻¹ (p − origin)`. Its height over a triangle with the normal `n` and a corner `a` is then linear in
    /// them: `h = n · (origin − a) + (Sᵀn) · (u, v, t)`. On each row, the columns `t` with `|h| ≤ skin |n|` are `near`.
    ///
    /// `None` if the grid is too skewed or too far away for that to be accurate.
    pub fn new(solid: &Arc<Solid>, grid: &SpaceGrid, [rows, layers]: [usize; 2]) -> Option<Self> {
        let mut grid = *grid;
        let tree = &solid.tree;
        let skin = solid.skin();
        let origin = grid.plane.origin;
        let step = grid.plane.column_step;
        let row_step = grid.plane.row_step;
        if layers == 1 {
            grid.layer_step = step.cross(&row_step).normalize() * step.norm();
        }
        let steps = Matrix3::from_columns(&[row_step, grid.layer_step, step]);
        let volume = steps.determinant() / (step.norm() * row_step.norm() * grid.layer_step.norm());
        let to_grid = steps.try_inverse().filter(|_| volume.abs() > LEAST_VOLUME)?;
        let rates: [Vec3; 3] = [0, 1, 2].map(|axis| to_grid.row(axis).transpose());
        let furthest = (tree.bounds().centre() - origin).norm() + solid.size();
        if !rates.iter().all(|rate| rate.norm() * furthest < MOST_STEPS) {
            return None;
        }

        let reach = skin * (1.0 + 1e-6);
        let [across, upward, along] = rates.map(|rate| reach * rate.norm());
        let indices = [0, 1].map(|axis| GridIndex { origin, rate: rates[axis], count: [rows, layers][axis] });
        let mut crossings = Vec::new();
        let mut near = Vec::new();
        tree.boxes.on_lines(indices, reach, |place| {
            let triangle = &tree.triangles[place];
            let in_grid = |corner: usize| -> [f64; 3] { (to_grid * (triangle.0[corner] - origin)).into() };
            let corners = [in_grid(0), in_grid(1), in_grid(2)];
            let (left, right) = span(&corners, 0);
            let (bottom, top) = span(&corners, 1);
            let (first, last) = span(&corners, 2);
            let its_rows = whole(left - across, right + across, rows as u32);
            let its_layers = whole(bottom - upward, top + upward, layers as u32);
            if its_rows.is_empty() || its_layers.is_empty() {
                return;
            }
            // How high a point is above the triangle's plane, in lengths of its normal.
            let normal = triangle.normal();
            let slopes = steps.tr_mul(&normal);
            let base = normal.dot(&(origin - triangle.0[0]));
            let thickness = reach * normal.norm();
            let columns_per_height = 1.0 / slopes.z;
            for layer in its_layers {
                for row in its_rows.clone() {
                    let line = layer * rows as u32 + row;
                    let u = f64::from(row);
                    let v = f64::from(layer);
                    let moved = |corner: usize| [corners[corner][0] - u, corners[corner][1] - v, corners[corner][2]];
                    if let Some((column, direction)) = crossing(&[moved(0), moved(1), moved(2)], volume > 0.0) {
                        crossings
                            .push(u64::from(line) << 33 | (first_from(column) as u64) << 1 | u64::from(direction > 0));
                    }
                    let height = base + slopes.x * u + slopes.y * v;
                    let mut low = first - along;
                    let mut high = last + along;
                    if columns_per_height.is_finite() {
                        let through = -height * columns_per_height;
                        let slack = thickness * columns_per_height.abs();
                        (low, high) = (low.max(through - slack), high.min(through + slack));
                    }
                    let columns = whole(low, high, u32::MAX);
                    if !columns.is_empty() && (columns_per_height.is_finite() || height.abs() <= thickness) {
                        near.push((line, (columns, place as u32)));
                    }
                }
            }
        });
        crossings.sort_unstable();
        near.sort_unstable_by_key(|entry| entry.0);
        Some(Self {
            inside: ByLine::of_sorted(rows * layers, runs_inside(&crossings)),
            near: ByLine::of_sorted(rows * layers, near.into_iter()),
            solid: solid.clone(),
            far: solid.size() as f32,
            skin,
            grid,
            rows,
        })
    }
}

/// The runs of columns that are inside, by line. Each crossing is packed as `line << 33 | column << 1 | goes_in`, and
/// they are sorted. A closed mesh is left as often as it is entered, so no run is left open.
fn runs_inside(crossings: &[u64]) -> impl Iterator<Item = (u32, Range<u32>)> {
    crossings.chunk_by(|a, b| a >> 33 == b >> 33).flat_map(|crossings| {
        let mut winding = 0;
        crossings.windows(2).filter_map(move |pair| {
            winding += if pair[0] & 1 == 1 { 1 } else { -1 };
            (winding > 0).then(|| ((pair[0] >> 33) as u32, (pair[0] >> 1) as u32..(pair[1] >> 1) as u32))
        })
    })
}

impl Bundle for LevelRows {
    fn fill(&self, [first, row, layer]: [usize; 3], values: &mut [f32]) {
        let line = layer * self.rows + row;
        let end = first + values.len();
        let here = |columns: &Range<u32>| (columns.start as usize).max(first)..(columns.end as usize).min(end);
        values.fill(self.far);
        let inside = self.inside.on(line);
        let inside = &inside[inside.partition_point(|run| run.end as usize <= first)..];
        for columns in inside.iter().take_while(|run| (run.start as usize) < end).map(here) {
            values[columns.start - first..columns.end - first].fill(-self.far);
        }
        for (columns, place) in self.near.on(line) {
            for column in here(columns) {
                let point = self.grid.point([column, row, layer]);
                let squared = self.solid.tree.triangles[*place as usize].offset_to(point).norm_squared();
                if squared < self.skin * self.skin {
                    let value = &mut values[column - first];
                    *value = value.abs().min(squared.sqrt() as f32).copysign(*value);
                }
            }
        }
    }
}
