//! Lets a leaf search its data once for many whole rows of a grid, and caches the result for neighbouring blocks.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;

use nalgebra::Vector4;

use super::graph::Op;
use super::leaf::Bundle;
use super::{Binary, Block, Leaf, PlaneGrid, SpaceGrid, Tape, Unary, Vec3};

/// Enough for a few leaves over all the blocks that share some rows.
const MOST_CACHED: usize = 48;
/// Steps to look at for one coordinate. Nested transforms can reach one step by exponentially many paths.
const MOST_VISITS: usize = 400;

/// A value at a grid's origin, and how it changes with each column, row and layer.
type Slopes = Vector4<f64>;

struct CachedBundle {
    leaf: Arc<dyn Leaf>,
    coordinates: [Slopes; 3],
    rows_and_layers: [Range<usize>; 2],
    bundle: Arc<dyn Bundle>,
}

#[derive(Default)]
pub(super) struct Bundles {
    newest_first: VecDeque<CachedBundle>,
    /// For the block in hand, in order of step.
    by_step: Vec<(usize, Arc<dyn Bundle>)>,
}

impl Bundles {
    pub fn clear_steps(&mut self) {
        self.by_step.clear();
    }

    /// Finds a bundle for the step, if it is a leaf that makes them and its points are evenly spaced.
    pub fn prepare(&mut self, tape: &Tape, step: usize, grid: &SpaceGrid, [_, rows, layers]: &Block) {
        let Op::Leaf(leaf, at) = tape.steps[step] else { return };
        let leaf = &tape.leaves[leaf as usize];
        let [Some(x), Some(y), Some(z)] = at.map(|step| slopes(tape, step, grid, &mut { MOST_VISITS })) else { return };
        let coordinates = [x, y, z];
        let rows_and_layers = [rows.clone(), layers.clone()];
        let is_same = |cached: &&CachedBundle| {
            cached.rows_and_layers == rows_and_layers
                && Arc::ptr_eq(&cached.leaf, leaf)
                && cached.coordinates == coordinates
        };
        if let Some(cached) = self.newest_first.iter().find(is_same) {
            return self.by_step.push((step, cached.bundle.clone()));
        }
        let [origin, column_step, row_step, layer_step] = [0, 1, 2, 3].map(|at| Vec3::new(x[at], y[at], z[at]));
        let origin = origin + row_step * rows.start as f64 + layer_step * layers.start as f64;
        let leaf_grid = SpaceGrid { plane: PlaneGrid { origin, column_step, row_step }, layer_step };
        let Some(bundle) = leaf.bundle(&leaf_grid, [rows.len(), layers.len()]) else { return };
        self.by_step.push((step, bundle.clone()));
        self.newest_first.truncate(MOST_CACHED - 1);
        self.newest_first.push_front(CachedBundle { leaf: leaf.clone(), coordinates, rows_and_layers, bundle });
    }

    pub fn of_step(&self, step: usize) -> Option<&dyn Bundle> {
        let place = self.by_step.binary_search_by_key(&step, |entry| entry.0).ok()?;
        Some(&*self.by_step[place].1)
    }
}

/// `None` unless the step is plainly linear in position.
fn slopes(tape: &Tape, step: u32, grid: &SpaceGrid, visits: &mut usize) -> Option<Slopes> {
    *visits = visits.checked_sub(1)?;
    let constant = |slopes: Slopes| (slopes.y == 0.0 && slopes.z == 0.0 && slopes.w == 0.0).then_some(slopes.x);
    match tape.steps[step as usize] {
        Op::Constant(bits) => Some(Slopes::new(f64::from_bits(bits), 0.0, 0.0, 0.0)),
        Op::Axis(axis) => {
            let [column, row, layer] = grid.steps().map(|step| step[axis as usize]);
            Some(Slopes::new(grid.plane.origin[axis as usize], column, row, layer))
        }
        Op::Unary(Unary::Neg, a) => Some(-slopes(tape, a, grid, visits)?),
        Op::Binary(op @ (Binary::Add | Binary::Sub | Binary::Mul | Binary::Div), a, b) => {
            let a = slopes(tape, a, grid, visits)?;
            let b = slopes(tape, b, grid, visits)?;
            match op {
                Binary::Add => Some(a + b),
                Binary::Sub => Some(a - b),
                Binary::Mul => constant(a).map(|a| b * a).or(constant(b).map(|b| a * b)),
                _ => constant(b).map(|b| a / b),
            }
        }
        _ => None,
    }
}
