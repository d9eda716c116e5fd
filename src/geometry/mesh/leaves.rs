//! The functions that triangles give the graph.

use std::any::Any;
use std::sync::Arc;

use super::bundle::LevelRows;
use super::rows::rows;
use super::{Solid, TriangleTree};
use crate::field::{Aabb, Bundle, Graph, Interval, Leaf, SpaceGrid, Vec3};
use crate::geometry::{Extent, Faces, Shape};

/// The signed distance within a thin skin around the triangles, and plus or minus the solid's size
/// beyond it. That is all that ties and normals need, and lets a row be filled from its crossings.
struct SolidLevel(Arc<Solid>);

/// The signed distance everywhere.
struct SolidDistance(Arc<Solid>);

impl Solid {
    /// Negative inside.
    pub fn distance(self: &Arc<Self>) -> Arc<dyn Leaf> {
        Arc::new(SolidDistance(self.clone()))
    }

    pub fn shape(self: &Arc<Self>, graph: &mut Graph) -> Shape {
        let position = graph.position();
        let level = graph.leaf(Arc::new(SolidLevel(self.clone())), position);
        let distance = graph.leaf(self.distance(), position);
        let solid = self.clone();
        Shape::new(graph, level, distance, Extent::of_points(self.mesh.vertices.as_slice()))
            .with_faces(Faces::of_mesh(move |crease| solid.faces(crease)))
    }

    /// The solid whose level the leaf is, if it is one.
    pub fn of_level(leaf: &dyn Leaf) -> Option<&Self> {
        (leaf as &dyn Any).downcast_ref::<SolidLevel>().map(|level| &*level.0)
    }

    /// The solid whose signed distance the leaf is, if it is one.
    pub fn of_distance(leaf: &dyn Leaf) -> Option<&Self> {
        (leaf as &dyn Any).downcast_ref::<SolidDistance>().map(|distance| &*distance.0)
    }

    fn signed(&self, point: Vec3, magnitude: f64) -> f64 {
        if self.tree.encloses(point) { -magnitude } else { magnitude }
    }
}

fn point_at([x, y, z]: [&[f32]; 3], index: usize) -> Vec3 {
    Vec3::new(x[index].into(), y[index].into(), z[index].into())
}

impl Leaf for SolidLevel {
    fn at(&self, point: Vec3) -> f64 {
        let nearest = self.0.tree.nearest(point, self.0.skin(), None);
        self.0.signed(point, nearest.map_or(self.0.size(), |nearest| nearest.distance))
    }

    fn over(&self, cell: &Aabb) -> Interval {
        let solid = &self.0;
        let far = self.0.size();
        let rounding = 1e-14 * solid.tree.bounds().magnitude();
        let least = if solid.tree.meets(&cell.grown(rounding)) {
            return Interval::new(-far, far);
        } else if solid.tree.meets(&cell.grown(solid.skin() + rounding)) {
            f64::MIN_POSITIVE
        } else {
            far
        };
        if solid.tree.encloses(cell.centre()) { Interval::new(-far, -least) } else { Interval::new(least, far) }
    }

    fn fill(&self, points: [&[f32]; 3], values: &mut [f32]) {
        let solid = &self.0;
        let skin = self.0.skin();
        values.fill(solid.size() as f32);
        for row in rows(points, skin as f32 / 16.0) {
            let first = row.indices.start;
            let values = &mut values[row.indices];
            let Some(line) = row.line else {
                let point = point_at(points, first);
                values[0] = if point.sum().is_finite() { self.at(point) as f32 } else { f32::NAN };
                continue;
            };
            // A point this near the surface may be on the other side of it from its place on the line.
            let doubt = 2.0 * f64::from(row.deviation) + skin / 256.0;
            let mut doubtful = Vec::new();
            solid.tree.sign_row(line, skin + doubt, values, |index, triangle, value| {
                let distance = triangle.offset_to(point_at(points, first + index)).norm();
                if distance < skin {
                    *value = value.min(distance as f32);
                    doubtful.extend((distance > 0.0 && distance <= doubt).then_some(index));
                }
            });
            for index in doubtful {
                values[index] = solid.signed(point_at(points, first + index), values[index].abs().into()) as f32;
            }
        }
    }

    fn bundle(&self, grid: &SpaceGrid, rows_and_layers: [usize; 2]) -> Option<Arc<dyn Bundle>> {
        Some(Arc::new(LevelRows::new(&self.0, grid, rows_and_layers)?))
    }

    fn step(&self) -> f64 {
        self.0.skin() / 4.0
    }
}

impl Leaf for SolidDistance {
    fn at(&self, point: Vec3) -> f64 {
        let nearest = self.0.surface().nearest(point, f64::INFINITY, None);
        self.0.signed(point, nearest.map_or(f64::INFINITY, |nearest| nearest.distance))
    }

    fn fill(&self, points: [&[f32]; 3], values: &mut [f32]) {
        let solid = &self.0;
        let slack = self.0.skin() as f32 / 16.0;
        solid.surface().fill_distances(points, f64::INFINITY, values);
        for row in rows(points, slack) {
            let first = row.indices.start;
            let values = &mut values[row.indices];
            if let Some(line) = row.line {
                solid.tree.sign_row(line, 0.0, values, |_, _, _| {});
            }
            for (value, index) in values.iter_mut().zip(first..) {
                if value.is_finite() && (row.line.is_none() || value.abs() <= 4.0 * slack) {
                    *value = solid.signed(point_at(points, index), value.abs().into()) as f32;
                }
            }
        }
    }

    fn step(&self) -> f64 {
        self.0.skin() / 4.0
    }
}

/// The distance to the nearest triangle, with no sign.
impl Leaf for TriangleTree {
    fn at(&self, point: Vec3) -> f64 {
        self.nearest(point, f64::INFINITY, None).map_or(f64::INFINITY, |nearest| nearest.distance)
    }

    fn fill(&self, points: [&[f32]; 3], values: &mut [f32]) {
        self.fill_distances(points, f64::INFINITY, values);
    }

    fn step(&self) -> f64 {
        5e-5 * self.bounds().size().norm()
    }
}
