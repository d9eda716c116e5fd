//! The corner or the edge of a region that is near a point of a section.

use std::f64::consts::TAU;

use nalgebra::Vector2;
use serde::Serialize;

use super::section::Frame;
use crate::base::error::Result;
use crate::field::Vec3;
use crate::part::Part;

type Vec2 = Vector2<f64>;

/// A multiple of four, so that the section's own axes are among them.
const DIRECTIONS: usize = 48;
const STEPS_ALONG_RAY: usize = 4;
const BISECTIONS: usize = 40;
/// Each makes the circle about a corner four times smaller, and so a curved edge sixteen times straighter.
const REFINEMENTS: usize = 6;
/// Edges that meet at less than the angle of this sine, 15°, are one edge.
const LEAST_SINE: f64 = 0.26;

#[derive(Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct Snap {
    pub at: [f64; 3],
    pub is_corner: bool,
}

/// Gives the region at a point of the plane, in units of the reach from its middle.
struct Plane<'a>(&'a dyn Fn(Vec2) -> Option<usize>);

/// What is within one of the frame's pixels of its centre. A corner comes before an edge that is nearer.
pub(crate) fn near(part: &Part, frame: &Frame) -> Result<Option<Snap>> {
    let grid = Frame { width: 1, height: 1, ..*frame }.grid_through(part)?;
    let step = |at: Vec2| grid.column_step * at.x + grid.row_step * at.y;
    let levels = part.graph.tape(&Vec::from_iter(part.regions.iter().map(|region| region.owned)));
    let plane = Plane(&|at| levels.at(grid.origin + step(at)).iter().rposition(|&level| level <= 0.0));
    let corner = plane.corner();
    Ok(corner.or_else(|| plane.edge()).map(|found| {
        let exact = Vec3::from(frame.centre) + step(found);
        let steps = libm::exp10(8.0 - libm::log10(part.size()).ceil());
        let short = exact.map(|coordinate| (coordinate * steps).round() / steps + 0.0);
        // A reading that is put there must be in the part.
        Snap { at: if part.owner(short).is_some() { short } else { exact }.into(), is_corner: corner.is_some() }
    }))
}

fn towards(direction: f64) -> Vec2 {
    let (sin, cos) = libm::sincos(TAU * direction / DIRECTIONS as f64);
    Vec2::new(cos, sin)
}

impl Plane<'_> {
    /// The points of a path, at parameters from 0 to `steps`, at which the region changes.
    fn crossings(&self, path: &dyn Fn(f64) -> Vec2, steps: usize) -> Vec<Vec2> {
        let regions: Vec<Option<usize>> = (0..=steps).map(|step| self.0(path(step as f64))).collect();
        let crossing = |step: usize| {
            let mut before = step as f64;
            let mut after = before + 1.0;
            for _ in 0..BISECTIONS {
                let middle = (before + after) / 2.0;
                *(if self.0(path(middle)) == regions[step] { &mut before } else { &mut after }) = middle;
            }
            path(before)
        };
        (0..steps).filter(|&step| regions[step] != regions[step + 1]).map(crossing).collect()
    }

    fn edge(&self) -> Option<Vec2> {
        // Rays start a little behind the middle, or they would miss an edge that runs through it.
        let along = |direction: usize| {
            let step = towards(direction as f64) / STEPS_ALONG_RAY as f64;
            self.crossings(&|steps| step * (steps - 1e-3), STEPS_ALONG_RAY)
        };
        nearest(&Vec::from_iter((0..DIRECTIONS).flat_map(along)), Vec2::zeros())
    }

    /// Another edge that only grazes the first circle gives a false tangent, so smaller circles are tried too.
    fn corner(&self) -> Option<Vec2> {
        [1.5, 1.2, 0.6].into_iter().find_map(|radius| self.corner_within(radius))
    }

    /// Where the tangents of the edges that cross a circle meet. On a smooth curve they turn parallel as the circle shrinks.
    fn corner_within(&self, mut radius: f64) -> Option<Vec2> {
        let mut centre = Vec2::zeros();
        for _ in 0..REFINEMENTS {
            let [outer, inner] = [radius, 0.9 * radius]
                .map(|radius| self.crossings(&|direction| centre + towards(direction + 0.5) * radius, DIRECTIONS));
            let tangent = |&point: &Vec2| Some((point, (nearest(&inner, point)? - point).normalize()));
            let tangents: Vec<(Vec2, Vec2)> = outer.iter().filter_map(tangent).collect();
            let meeting = |&(p, u): &(Vec2, Vec2), &(q, v): &(Vec2, Vec2)| {
                (u.perp(&v) > LEAST_SINE).then(|| p + u * (q - p).perp(&v) / u.perp(&v))
            };
            let meetings = tangents.iter().flat_map(|own| tangents.iter().filter_map(|other| meeting(own, other)));
            centre = nearest(&Vec::from_iter(meetings), centre).filter(|found| (found - centre).norm() < radius)?;
            radius /= 4.0;
        }
        (centre.norm() <= 1.0).then_some(centre)
    }
}

fn nearest(points: &[Vec2], to: Vec2) -> Option<Vec2> {
    points.iter().copied().min_by(|a, b| (a - to).norm().total_cmp(&(b - to).norm()))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn snapped(shape: &str, centre: [f64; 3]) -> Option<Snap> {
        let regions =
            format!("[regions.low]\nshape = '{shape}'\nmaterial = 'A'\n[regions.high]\nshape = '{shape} and z >= 8'");
        let part = Part::load(&format!("format = 1\nmaterials.A = {{}}\n{regions}\nmaterial = 'A'")).unwrap();
        let frame = Frame { centre, right: [1.0, 0.0, 0.0], up: [0.0, 0.0, 1.0], pixel: 0.5, width: 1, height: 1 };
        near(&part, &frame).unwrap()
    }

    #[test]
    fn corners_and_edges_of_a_box_are_exact() {
        let near = |centre| snapped("box([0, 0, 0], [20, 10, 40])", centre).map(|it| (it.at, it.is_corner));
        assert_eq!(near([0.3, 5.0, -0.2]), Some(([0.0, 5.0, 0.0], true)));
        assert_eq!(near([20.0, 0.0, 40.0]), Some(([20.0, 0.0, 40.0], true)));
        assert_eq!(near([19.8, 10.0, 8.3]), Some(([20.0, 10.0, 8.0], true)));
        assert_eq!(near([7.3, 5.0, 39.6]), Some(([7.3, 5.0, 40.0], false)));
        assert_eq!(near([7.3, 5.0, 0.0]), Some(([7.3, 5.0, 0.0], false)));
        assert_eq!(near([7.3, 5.0, 20.0]), None);
    }

    #[test]
    fn a_circle_has_a_corner_only_where_a_boundary_meets_it() {
        let near = |centre| snapped("sphere([0, 0, 0], 10)", centre).unwrap();
        let corner = near([6.2, 0.0, 7.8]);
        assert!(corner.is_corner && (Vec3::from(corner.at) - Vec3::new(6.0, 0.0, 8.0)).norm() < 1e-6, "{corner:?}");
        let edge = near([8.2, 0.0, -6.1]);
        assert!(!edge.is_corner && (Vec3::from(edge.at).norm() - 10.0).abs() < 1e-6, "{edge:?}");
    }
}
