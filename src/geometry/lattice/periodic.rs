//! A cell repeated on a regular grid, as plain arithmetic.
//!
//! Space is folded into one eighth of a cell where the cell is symmetric, and wrapped into one cell where it is
//! not. So a point costs the same however many cells there are: six struts, for the octet truss.

use std::sync::Arc;

use super::cell::SAME;
use super::conic::squared_distance;
use super::fold::Fold;
use super::{Cell, CellStrut};
use crate::field::{Aabb, Binary, Graph, Node, Vec3};
use crate::geometry::{Extent, Shape};

pub(crate) struct Tiling {
    /// A corner of a cell.
    pub origin: Vec3,
    pub size: Vec3,
    /// How many cells there are along each axis, if they end. Only for a cell that [folds](Cell::folds).
    pub counts: Option<[usize; 3]>,
}

impl Tiling {
    /// The struts of a tiling that ends.
    pub fn shape(&self, graph: &mut Graph, cell: &Cell, radius: f64) -> Shape {
        let last = Vec3::from(self.counts.unwrap_or([1; 3]).map(|count| (count - 1) as f64));
        let bounds = cell.struts.iter().fold(Aabb::EMPTY, |all, strut| {
            let ends = strut.ends.into_iter().flat_map(|end| [end, end + last]);
            let axes = Aabb::around(ends.map(|end| self.origin + end.component_mul(&self.size)));
            all.union(&axes.grown(radius * strut.conic.r1))
        });
        let radius = graph.constant(radius);
        let level = self.level(graph, cell, radius);
        Shape { distance_is_exact: false, ..Shape::new(graph, level, level, Extent::of_points(bounds.corners())) }
    }

    /// A function that is negative in the struts. Outside cylindrical ones it is the distance to them.
    pub fn level(&self, graph: &mut Graph, cell: &Cell, radius: Node) -> Node {
        let position = graph.position_from(self.origin);
        let is_folded = [0, 1, 2].map(|axis| cell.is_symmetric(axis));
        let zero = graph.constant(0.0);
        let point = [0, 1, 2].map(|axis| {
            let fold = Fold { period: self.size[axis], count: self.counts.map(|counts| counts[axis]) };
            if is_folded[axis] {
                graph.leaf(Arc::new(fold), [position[axis], zero, zero])
            } else {
                graph.with_constant(Binary::Mod, position[axis], self.size[axis])
            }
        });
        let domain = Aabb { min: Vec3::zeros(), max: is_folded.map(|is| if is { 0.5 } else { 1.0 }).into() };
        let struts = if cell.folds() {
            Cell::new(cell.struts.iter().filter_map(|strut| clipped(*strut, &domain))).struts
        } else {
            self.struts_near(cell, &domain, graph.as_constant(radius))
        };
        let domain = self.counts.is_none().then(|| Aabb { max: domain.max.component_mul(&self.size), ..domain });

        // Cylinders of one thickness share a square root.
        let mut cylinders: Vec<(f64, Vec<Node>)> = Vec::new();
        let mut levels = Vec::new();
        for CellStrut { ends, conic } in struts {
            let ends = ends.map(|end| end.component_mul(&self.size));
            if !conic.is_cylinder() {
                let factor = graph.with_constant(Binary::Max, radius, 0.0);
                levels.push(conic.level(graph, point, ends, factor));
                continue;
            }
            let squared = squared_distance(graph, point, ends, domain);
            match cylinders.iter_mut().find(|(thickness, _)| *thickness == conic.r1) {
                Some((_, alike)) => alike.push(squared),
                None => cylinders.push((conic.r1, vec![squared])),
            }
        }
        for (thickness, squares) in cylinders {
            let nearest = graph.reduce(Binary::Min, &squares);
            let from_axis = graph.sqrt(nearest);
            let radius = graph.with_constant(Binary::Mul, radius, thickness);
            levels.push(graph.sub(from_axis, radius));
        }
        graph.reduce(Binary::Min, &levels)
    }

    /// The struts of a cell and of those around it that may reach into the domain.
    fn struts_near(&self, cell: &Cell, domain: &Aabb, radius: Option<f64>) -> Vec<CellStrut> {
        let copies = cell.struts.iter().flat_map(|strut| strut.with_neighbours());
        let may_reach = |strut: &CellStrut| {
            let reach = radius.map_or(0.49, |radius| radius * strut.conic.thickest() / self.size.min());
            clipped(*strut, &domain.grown(reach + 2.0 * SAME)).is_some()
        };
        let near = Cell::new(copies.filter(may_reach));
        if near.struts.is_empty() { cell.struts.clone() } else { near.struts }
    }
}

/// The length of a strut's axis that lies in a box, if any does.
fn clipped(strut: CellStrut, domain: &Aabb) -> Option<CellStrut> {
    let [start, end] = strut.ends;
    let mut from = 0_f64;
    let mut to = 1_f64;
    for axis in 0..3 {
        let run = end[axis] - start[axis];
        let [low, high] = [domain.min[axis], domain.max[axis]].map(|side| side - start[axis]);
        if run.abs() > SAME {
            (from, to) = (from.max((low / run).min(high / run)), to.min((low / run).max(high / run)));
        } else if low > SAME || high < -SAME {
            return None;
        }
    }
    (to - from > SAME).then(|| CellStrut { ends: [from, to].map(|share| start.lerp(&end, share)), ..strut })
}
