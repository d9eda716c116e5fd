//! A mesh of cells of any kind, which may be quadratic.

use std::ops::{Add, Mul, Sub};
use std::sync::Arc;

use super::CellKind;
use super::cell::CellValues;
use crate::field::Vec3;
use crate::geometry::hex::HexMesh;

/// An edge that departs from its chord by less than this share of its length is straight, but for the digits that a
/// file leaves off.
const STRAIGHT: f64 = 1e-4;

/// The node in the middle of each edge that has one.
#[derive(Default)]
pub(crate) struct EdgeNodes(foldhash::HashMap<[u32; 2], u32>);

impl EdgeNodes {
    pub fn insert(&mut self, [a, b]: [u32; 2], middle: u32) {
        if a != b {
            self.0.insert([a.min(b), a.max(b)], middle);
        }
    }
}

pub(crate) struct VolumeMesh {
    /// The cells as hexahedra, some of them collapsed, which is all that finding their neighbours needs.
    pub topology: Arc<HexMesh>,
    pub kinds: Vec<CellKind>,
    pub edge_nodes: EdgeNodes,
}

impl VolumeMesh {
    pub(super) fn is_quadratic(&self) -> bool {
        !self.edge_nodes.0.is_empty()
    }

    /// How far a quantity in the middle of an edge is from the mean at its ends. `None` if no node is there.
    pub(super) fn departure<T>(&self, [a, b]: [u32; 2], value: impl Fn(u32) -> T) -> Option<T>
    where
        T: Add<Output = T> + Sub<Output = T> + Mul<f64, Output = T>,
    {
        let middle = *self.edge_nodes.0.get(&[a.min(b), a.max(b)])?;
        Some(value(middle) - (value(a) + value(b)) * 0.5)
    }

    /// How far the most curved edge departs from its chord. It is 0 if all are straight.
    pub fn greatest_sag(&self) -> f64 {
        let node = |node: u32| self.topology.node(node);
        let sag = |&[a, b]: &[u32; 2]| {
            let chord = node(b) - node(a);
            let sag = self.departure([a, b], node)?.cross(&chord.try_normalize(0.0)?).norm();
            (sag > STRAIGHT * chord.norm()).then_some(sag)
        };
        self.edge_nodes.0.keys().filter_map(sag).fold(0.0, f64::max)
    }

    /// A quantity that is given at the nodes, within one cell.
    pub(super) fn values<T>(&self, cell: usize, value: impl Fn(u32) -> T + Copy) -> CellValues<T>
    where
        T: Copy + Default + Add<Output = T> + Sub<Output = T> + Mul<f64, Output = T>,
    {
        let kind = self.kinds[cell];
        let mut nodes = self.topology.elements()[cell];
        // Turning an inverted cell over has put its apex first.
        if matches!(kind, CellKind::Tetrahedron | CellKind::Pyramid) && nodes[0] == nodes[1] {
            nodes.rotate_left(4);
        }
        let departure = |edge: usize| self.departure(kind.edges().get(edge)?.map(|end| nodes[end]), value);
        let departures = || std::array::from_fn(|edge| departure(edge).unwrap_or_default());
        CellValues { kind, corners: nodes.map(value), departures: self.is_quadratic().then(departures) }
    }

    pub(super) fn positions(&self, cell: usize) -> CellValues<Vec3> {
        self.values(cell, |node| self.topology.node(node))
    }
}
