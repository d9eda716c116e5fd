//! The meshes of an export, and the chunks in which they are written.

use std::ops::Range;
use std::sync::Arc;

use crate::fabricate::export::{ExportInput, MixtureTable};
use crate::fabricate::slice::bodies::Body;
use crate::fabricate::slice::mesh::BodyMesh;
use crate::fabricate::slice::{Bodies, Up};

/// Vertices or triangles to write in one step.
const CHUNK: usize = 100_000;

/// The chunks of a file, in order. The number is the index of a mesh, and the range is of its vertices or triangles.
pub(super) enum Chunk {
    Start,
    Vertices(usize, Range<usize>),
    Colors(usize, Range<usize>),
    Triangles(usize, Range<usize>),
    End,
}

pub(super) struct MeshJob {
    pub input: ExportInput,
    pub bodies: Arc<Bodies>,
    pub up: Up,
    /// Empty until they are made.
    pub meshes: Vec<BodyMesh>,
    /// For a format that has a body for each mixture.
    pub mixtures: Option<MixtureTable>,
}

impl MeshJob {
    pub fn body(&self, mesh: usize) -> &Body {
        self.bodies.body(self.meshes[mesh].label)
    }

    /// Puts the meshes in order from the most of the first material to the most of the last, and numbers them so.
    pub fn order_by_mixture(&mut self) {
        let part = &self.input.part;
        let key = |mesh: &BodyMesh| {
            let body = self.bodies.body(mesh.label);
            let solid = 1.0 - body.fraction(part.void());
            let shares = (0..part.void()).map(|material| body.fraction(material) / solid).chain([solid]);
            shares.map(|share| std::cmp::Reverse((share * 1e5).round() as u32)).collect::<Vec<_>>()
        };
        self.meshes.sort_by_cached_key(key);
        let bodies: Vec<_> = self.meshes.iter().map(|mesh| (self.bodies.body(mesh.label), mesh.volume)).collect();
        self.mixtures = Some(MixtureTable::new(&self.input, &bodies));
    }

    /// Mesh by mesh or, for a format that joins them in one, all vertices before any triangle.
    pub fn chunks(&self, are_joined: bool) -> Vec<Chunk> {
        let ranges = |count: usize| (0..count).step_by(CHUNK).map(move |first| first..count.min(first + CHUNK));
        let mut chunks = vec![Chunk::Start];
        let mut last = Vec::new();
        for (number, mesh) in self.meshes.iter().enumerate() {
            chunks.extend(ranges(mesh.positions.len()).map(|range| Chunk::Vertices(number, range)));
            chunks.extend(ranges(mesh.colors.len()).map(|range| Chunk::Colors(number, range)));
            let triangles = ranges(mesh.triangles.len()).map(|range| Chunk::Triangles(number, range));
            if are_joined { last.extend(triangles) } else { chunks.extend(triangles) }
        }
        chunks.into_iter().chain(last).chain([Chunk::End]).collect()
    }
}
