//! Right-handed axes of unit length, placed in space.

use crate::field::{Binary, Graph, Node, Vec3};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Frame {
    pub origin: Vec3,
    pub axes: [Vec3; 3],
}

impl Frame {
    /// The third axis is along `normal`, and the first is as near to `first` as that allows.
    pub fn new(origin: Vec3, first: Vec3, normal: Vec3) -> Self {
        let normal = normal.normalize();
        let second = normal.cross(&first).normalize();
        Self { origin, axes: [second.cross(&normal), second, normal] }
    }

    /// Any frame whose third axis is along `normal`.
    pub fn across(origin: Vec3, normal: Vec3) -> Self {
        Self::new(origin, Vec3::ith(normal.iamin(), 1.0), normal)
    }

    pub fn normal(&self) -> Vec3 {
        self.axes[2]
    }

    pub fn local(&self, point: Vec3) -> Vec3 {
        self.axes.map(|axis| axis.dot(&(point - self.origin))).into()
    }

    pub fn place(&self, local: Vec3) -> Vec3 {
        self.origin + self.axes[0] * local.x + self.axes[1] * local.y + self.axes[2] * local.z
    }

    /// [`Frame::local`] of the position.
    pub fn coordinates(&self, graph: &mut Graph) -> [Node; 3] {
        let relative = graph.position_from(self.origin);
        self.axes.map(|axis| graph.dot(axis, relative))
    }

    /// [`Frame::place`] for coordinates that vary.
    pub fn placed(&self, graph: &mut Graph, local: [Node; 3]) -> [Node; 3] {
        [0, 1, 2].map(|row| {
            let offset = graph.dot(self.axes.map(|axis| axis[row]).into(), local);
            graph.with_constant(Binary::Add, offset, self.origin[row])
        })
    }

    /// The foot of the position on the plane of the first two axes.
    pub fn foot(&self, graph: &mut Graph) -> [Node; 3] {
        let [u, v, _] = self.coordinates(graph);
        let zero = graph.constant(0.0);
        self.placed(graph, [u, v, zero])
    }
}
