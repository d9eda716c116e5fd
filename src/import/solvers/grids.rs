//! VTK's images and rectilinear grids. Such a file is a box, with a field for each array.

use std::sync::Arc;

use super::arrays::{NamedArray, add_fields, check_length};
use crate::base::error::{Error, Result};
use crate::field::{Aabb, Graph};
use crate::geometry::volume::GridField;
use crate::geometry::{AffineMap, primitives};
use crate::part::files::{Contents, Geometry};

const FARTHEST: f64 = 1e9;
const MAX_POINTS_ALONG: usize = 1_000_000;

/// The coordinates of an image's points along one axis, from the indices of its first and last.
pub(super) fn even_lines(origin: f64, spacing: f64, [first, last]: [f64; 2]) -> Result<Vec<f64>> {
    if last - first >= MAX_POINTS_ALONG as f64 {
        return Err(Error::too_large(format!("an image can have at most {MAX_POINTS_ALONG} points along an axis")));
    }
    Ok((0..(last - first + 1.0) as usize).map(|index| origin + spacing * (first + index as f64)).collect())
}

/// `lines` are the coordinates of the grid's points along each axis, and `map` then places them.
pub(super) fn contents(
    mut lines: [Vec<f64>; 3],
    mut map: AffineMap,
    mut arrays: Vec<NamedArray>,
    mut contents: Contents,
) -> Result<Contents> {
    // Coordinates that fall are those of a mirror image.
    let signs = lines.each_ref().map(|lines| if lines.first() > lines.last() { -1.0 } else { 1.0 });
    lines.iter_mut().zip(signs).for_each(|(lines, sign)| lines.iter_mut().for_each(|line| *line *= sign));
    let mirror = AffineMap::new(nalgebra::Matrix3::from_diagonal(&signs.into()), Default::default());
    map = mirror.map_or(map, |mirror| mirror.then(&map));
    let is_sound = |lines: &Vec<f64>| {
        !lines.is_empty() && lines.iter().all(|line| line.abs() <= FARTHEST) && lines.is_sorted_by(|a, b| a < b)
    };
    if !lines.iter().all(is_sound) {
        return Err(Error::new("a grid's coordinates must rise or fall along each axis, and stay within 10⁹"));
    }
    let product =
        |less: usize| lines.iter().fold(1, |all: usize, lines| all.saturating_mul((lines.len() - less).max(1)));
    check_length(product(1))?;
    arrays.retain(|array| array.fits(product(0), product(1), &mut contents));

    let aabb =
        Aabb::around([lines.each_ref().map(|it| it[0]).into(), lines.each_ref().map(|it| it[it.len() - 1]).into()]);
    let block = move |graph: &mut Graph| {
        if aabb.size().min() == 0.0 {
            return Err(Error::new(
                "this grid is flat and encloses nothing, but a model can use its arrays in `field()`",
            ));
        }
        Ok(primitives::block(graph, aabb).mapped(graph, &map))
    };
    contents.add_body("body", Geometry::Built(Box::new(block)), Vec::new());
    let lines = Arc::new(lines);
    add_fields(&mut contents, arrays, move |graph, array| {
        let point = map.source_point(graph);
        graph.leaf(Arc::new(GridField { lines: lines.clone(), array }), point)
    });
    Ok(contents)
}
