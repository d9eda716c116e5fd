//! The large scale of a part: whole hexahedra in the colours of their equivalent materials, in place of struts.

use rayon::prelude::*;

use super::surface::Surface;
use crate::field::{PlaneGrid, Vec3};
use crate::geometry::hex::HalfFace;
use crate::part::Part;
use crate::part::dual::DualScale;

/// Beyond this many faces their borders would be too thin to see.
const MOST_BORDERED: usize = 20_000;
/// The width of a face's dark border, as a share of its side.
const BORDER: f64 = 0.045;
const RAY_STEPS: usize = 4000;

/// The hexahedra of a region that names a `hexmesh`.
pub(crate) struct RegionHexahedra<'a> {
    dual: &'a DualScale,
    is_taken: &'a [bool],
}

pub(super) fn darkened(color: [u8; 4]) -> [u8; 4] {
    [color[0] / 2, color[1] / 2, color[2] / 2, color[3]]
}

impl<'a> RegionHexahedra<'a> {
    pub fn of(part: &'a Part, region: usize) -> Option<Self> {
        let taken = part.regions[region].hexahedra.as_ref()?;
        Some(Self { dual: &part.hexmeshes[taken.hexmesh], is_taken: &taken.infills })
    }

    /// The hexahedron that holds a point. `likely` is tried first, since neighbouring pixels are mostly in the same
    /// one.
    pub fn at(&self, point: Vec3, likely: Option<usize>) -> Option<usize> {
        let likely = likely.filter(|&element| self.dual.mesh.hexahedron(element).local(point).is_some());
        likely
            .or_else(|| Some(self.dual.locate(point)?.0))
            .filter(|&element| self.is_taken[self.dual.infill_of(element)])
    }

    /// The hexahedron at each point of a grid, row by row.
    pub fn on_grid(&self, grid: &PlaneGrid, width: usize, height: usize) -> Vec<Option<usize>> {
        let along = |row: usize| {
            (0..width).scan(None, move |last, column| {
                *last = self.at(grid.point(column, row), *last);
                Some(*last)
            })
        };
        (0..height).into_par_iter().flat_map_iter(along).collect()
    }

    pub fn color(&self, element: usize) -> [u8; 4] {
        let [red, green, blue] = self.dual.infills[self.dual.infill_of(element)].equivalent.color.0;
        [red, green, blue, 255]
    }

    /// The outer skin, and both sides of the interfaces between equivalent materials.
    pub fn surface(&self, centre: Vec3) -> Surface {
        let mesh = &self.dual.mesh;
        let infill = |half: &HalfFace| self.dual.infill_of(half.element());
        let interfaces =
            mesh.interfaces(|element| self.dual.infill_of(element)).flat_map(|half| [Some(half), mesh.twin(half)]);
        let faces: Vec<HalfFace> =
            mesh.skin().chain(interfaces.flatten()).filter(|half| self.is_taken[infill(half)]).collect();
        let mut surface = Surface::default();
        for &half in &faces {
            let corners = mesh.nodes_of(half).map(|node| mesh.node(node) - centre);
            let normal = (corners[2] - corners[0]).cross(&(corners[3] - corners[1])).normalize();
            let mut ring = |corners: [Vec3; 4], color: [u8; 4]| {
                surface.positions.extend(corners.map(|corner| <[f32; 3]>::from(corner.cast())));
                surface.normals.extend([<[f32; 3]>::from(normal.cast()); 4]);
                surface.colors.extend([color; 4]);
                [4, 3, 2, 1].map(|back| surface.positions.len() as u32 - back)
            };
            let color = self.color(half.element());
            let middle = corners.iter().sum::<Vec3>() / 4.0;
            let inset =
                if faces.len() > MOST_BORDERED { corners } else { corners.map(|it| it.lerp(&middle, 2.0 * BORDER)) };
            let mut quads = vec![ring(inset, color)];
            if faces.len() <= MOST_BORDERED {
                let [outer, inner] = [corners, inset].map(|corners| ring(corners, darkened(color)));
                quads.extend(
                    (0..4).map(|side| [outer[side], outer[(side + 1) % 4], inner[(side + 1) % 4], inner[side]]),
                );
            }
            surface.triangles.extend(quads.into_iter().flat_map(|[a, b, c, d]| [[a, b, c], [a, c, d]]));
        }
        surface
    }
}

/// The first point of a segment that is in a hexahedron of a region that is not hidden.
pub(crate) fn first_hit(part: &Part, [from, to]: [Vec3; 2], hidden: &[usize]) -> Option<Vec3> {
    let shown = (0..part.regions.len()).filter(|region| !hidden.contains(region));
    let regions: Vec<RegionHexahedra> = shown.filter_map(|region| RegionHexahedra::of(part, region)).collect();
    let mut points = (0..=RAY_STEPS).map(|step| from.lerp(&to, step as f64 / RAY_STEPS as f64));
    points.find(|&point| regions.iter().any(|elements| elements.at(point, None).is_some()))
}
