//! Meshes with rows, columns and layers: of a box, or of one that is mapped or swept.

use super::{CORNERS, HexMesh};
use crate::base::error::Result;
use crate::field::{Aabb, Vec3};

#[derive(Clone, Copy)]
pub(crate) struct HexGrid {
    pub divisions: [usize; 3],
}

impl HexGrid {
    /// `place` takes a point of the unit cube to the part. Opposite sides that it brings together, as in a ring, are
    /// joined. Elements are numbered along x first, then y, then z.
    pub fn mesh(self, place: impl Fn(Vec3) -> Vec3) -> Result<HexMesh> {
        let Self { divisions } = self;
        let position = |index: [usize; 3]| place(Vec3::from_fn(|axis, _| index[axis] as f64 / divisions[axis] as f64));
        let all = divisions.map(|count| count + 1);
        let positions: Vec<Vec3> = indices(all).map(position).collect();
        let close = 1e-9 * Aabb::around(positions.iter().copied()).size().max();
        let is_ring = |axis: usize| {
            let meets_far_side = |index: [usize; 3]| {
                let mut far = index;
                far[axis] = divisions[axis];
                (positions[number(index, all)] - positions[number(far, all)]).amax() <= close
            };
            let mut side = all;
            side[axis] = 1;
            divisions[axis] > 2 && indices(side).all(meets_far_side)
        };
        let kept = [0, 1, 2].map(|axis| all[axis] - usize::from(is_ring(axis)));
        let nodes = indices(kept).map(|index| positions[number(index, all)].into()).collect();
        let element = |index: [usize; 3]| {
            let node = |corner: [u8; 3]| [0, 1, 2].map(|axis| (index[axis] + usize::from(corner[axis])) % kept[axis]);
            CORNERS.map(|corner| number(node(corner), kept) as u32)
        };
        HexMesh::new(nodes, indices(divisions).map(element).collect()).map(HexMesh::ignoring_mirror)
    }
}

fn indices([across, deep, tall]: [usize; 3]) -> impl Iterator<Item = [usize; 3]> {
    (0..tall).flat_map(move |z| (0..deep).flat_map(move |y| (0..across).map(move |x| [x, y, z])))
}

fn number([x, y, z]: [usize; 3], counts: [usize; 3]) -> usize {
    (z * counts[1] + y) * counts[0] + x
}

/// Carries a section along a path without twisting it, with a mitre at each bend. The map takes the section's two
/// coordinates and a share of the path's segments. `None` if the path stands still or doubles back.
///
/// At the start the section's second axis is as near to z as can be, or is y if the path sets out along z.
pub(crate) fn sweep(path: &[Vec3]) -> Option<impl Fn(Vec3) -> Vec3 + use<>> {
    let headings: Vec<Vec3> =
        path.windows(2).map(|ends| (ends[1] - ends[0]).try_normalize(0.0)).collect::<Option<_>>()?;
    let mut heading = *headings.first()?;
    let up = (Vec3::z() - heading * heading.z).try_normalize(1e-9).unwrap_or(Vec3::y());
    let mut axes = [up.cross(&heading), up];
    let is_closed = path.first() == path.last();
    let mut stations = Vec::new();
    for (index, &point) in path.iter().enumerate() {
        let beyond = match headings.get(index).filter(|_| index > 0) {
            Some(&next) => next,
            None if is_closed => headings[if index == 0 { headings.len() - 1 } else { 0 }],
            None => heading,
        };
        let mitre = (heading + beyond).try_normalize(1e-3)?;
        stations.push((point, axes.map(|axis| axis - heading * (axis.dot(&mitre) / heading.dot(&mitre)))));
        if index > 0 {
            axes = axes.map(|axis| axis - mitre * (2.0 * axis.dot(&mitre)));
            heading = beyond;
        }
    }
    Some(move |point: Vec3| {
        let along = point.z * headings.len() as f64;
        let segment = (along as usize).min(headings.len() - 1);
        let [from, to] = [stations[segment], stations[segment + 1]].map(|(on, [u, v])| on + u * point.x + v * point.y);
        from.lerp(&to, along - segment as f64)
    })
}
