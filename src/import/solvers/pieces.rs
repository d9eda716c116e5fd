//! What both kinds of VTK file share: cells that are lists of points, and the array that gives their materials.

use std::collections::BTreeMap;

use indexmap::IndexMap;

use super::arrays::{NamedArray, check_length, whole};
use super::builder::{MeshBuilder, unread_element};
use crate::base::error::{Error, Result};
use crate::geometry::hex::CORNERS;
use crate::geometry::volume::CellKind;
use crate::part::files::Contents;

/// An array of cells with more different values than this is data, and makes no sets.
const MOST_SETS: usize = 256;
/// Beginnings of the names that programs give the array of materials, the surest first.
const MATERIAL_NAMES: &[&str] =
    &["mat", "attribute", "region", "gmsh:physical", "cellentityids", "part", "block", "zone", "subdomain", "domain"];
/// Names that begin so too, but tell which processor had a cell, or how much of something is in it.
const OTHER_NAMES: &[&str] = &["partition", "particle", "fraction", "density"];

/// One `Piece` of an unstructured grid: some points, and the cells made of them.
#[derive(Default)]
pub(super) struct VtkPiece {
    pub points: Vec<f64>,
    pub connectivity: Vec<f64>,
    /// Where each cell's points end.
    pub ends: Vec<f64>,
    pub types: Vec<f64>,
    pub arrays: Vec<NamedArray>,
}

/// The kind of a cell of this VTK type and number of points, and how many of those points are used. `None` if it has no
/// volume.
fn solid_cell(vtk_type: usize, count: usize) -> Result<Option<(CellKind, usize)>> {
    use CellKind::{Hexahedron, Pyramid, Tetrahedron, Wedge};
    let (kind, counts) = match vtk_type {
        0..=9 | 21..=23 | 28 | 30 | 34..=36 | 68..=70 | 75..=77 => return Ok(None),
        10 => (Tetrahedron, 4..=4),
        11 | 12 => (Hexahedron, 8..=8),
        13 => (Wedge, 6..=6),
        14 => (Pyramid, 5..=5),
        24 => (Tetrahedron, 10..=10),
        25 => (Hexahedron, 20..=20),
        26 => (Wedge, 15..=15),
        27 => (Pyramid, 13..=13),
        29 => (Hexahedron, 27..=27),
        31 => (Wedge, 12..=12),
        32 => (Wedge, 18..=18),
        33 => (Hexahedron, 24..=24),
        37 => (Pyramid, 19..=19),
        71 | 78 => (Tetrahedron, 4..=usize::MAX),
        72 | 79 => (Hexahedron, 8..=usize::MAX),
        73 | 80 => (Wedge, 6..=usize::MAX),
        42 => return Err(unread_element("polyhedron")),
        other => return Err(unread_element(&other.to_string())),
    };
    if !counts.contains(&count) {
        return Err(Error::damaged(format!("a cell of type {vtk_type} has {count} points, which is the wrong number")));
    }
    // The Lagrange and Bézier types have any order, and the numbering of their edges has changed between versions.
    let has_middles = vtk_type < 71 && count > kind.corner_count() || (vtk_type, count) == (71, 10);
    Ok(Some((
        kind,
        if has_middles { count.min(kind.corner_count() + kind.edges().len()) } else { kind.corner_count() },
    )))
}

impl VtkPiece {
    /// Adds the hexahedra of a structured grid, given its number of points along each axis.
    pub fn add_structured_cells(&mut self, [across, deep, tall]: [usize; 3]) -> Result<()> {
        if across.saturating_mul(deep).saturating_mul(tall) != self.points.len() / 3 {
            return Err(Error::new("the grid's dimensions do not agree with its number of points"));
        }
        let starts_a_cell = |point: &usize| {
            point % across + 1 < across && point / across % deep + 1 < deep && point / across / deep + 1 < tall
        };
        for point in (0..self.points.len() / 3).filter(starts_a_cell) {
            let corner =
                |[x, y, z]: [u8; 3]| point + usize::from(x) + across * (usize::from(y) + deep * usize::from(z));
            self.connectivity.extend(CORNERS.map(|it| corner(it) as f64));
            check_length(self.connectivity.len())?;
            self.ends.push(self.connectivity.len() as f64);
            self.types.push(12.0);
        }
        Ok(())
    }

    /// Gives the cells that have volume. `cell_count` is of earlier pieces.
    fn add_cells(&self, builder: &mut MeshBuilder, cell_count: usize) -> Result<Vec<usize>> {
        if self.ends.len() != self.types.len() {
            return Err(Error::new(format!(
                "there are {} cells, but {} cell types",
                self.ends.len(),
                self.types.len()
            )));
        }
        let first_node = builder.nodes.len();
        let (points, _) = self.points.as_chunks::<3>();
        builder.nodes.extend(points);
        let mut start = 0;
        let mut kept = Vec::new();
        let mut nodes = Vec::new();
        let mut is_simplified = false;
        for (cell, (&end, &vtk_type)) in self.ends.iter().zip(&self.types).enumerate() {
            let damaged = |fault: &str| Error::damaged(format!("cell {cell} {fault}"));
            let listed =
                self.connectivity.get(start..whole(end)?).ok_or_else(|| damaged("reaches past the list of cells"))?;
            start = whole(end)?;
            let Some((kind, used)) = solid_cell(whole(vtk_type)?, listed.len())? else {
                builder.without_volume += 1;
                continue;
            };
            if listed.iter().any(|&point| !whole(point).is_ok_and(|point| point < points.len())) {
                return Err(damaged(&format!("names a point that is not one of the {}", points.len())));
            }
            nodes.clear();
            nodes.extend(listed[..used].iter().map(|&point| (first_node + point as usize) as u32));
            // A voxel's corners are in the order of a grid, and not round its faces.
            if vtk_type == 11.0 {
                nodes.swap(2, 3);
                nodes.swap(6, 7);
            }
            is_simplified |= used < listed.len();
            builder.add_element(kind, &nodes, (cell_count + cell) as u64);
            kept.push(cell);
        }
        if is_simplified {
            builder.contents.warn(SIMPLIFIED);
        }
        builder.check_size().map(|()| kept)
    }
}

pub(super) const SIMPLIFIED: &str =
    "some elements have nodes besides their corners and the middles of quadratic edges, and those are not used";

/// Joins the pieces of a file.
#[derive(Default)]
pub(super) struct VtkMesh {
    pub builder: MeshBuilder,
    cell_count: usize,
    /// By name, whether it is of cells, and number of components.
    arrays: IndexMap<(String, bool, usize), Vec<f64>>,
}

impl VtkMesh {
    pub fn add(&mut self, piece: VtkPiece) -> Result<()> {
        let earlier = [self.builder.nodes.len(), self.builder.element_count()];
        let kept = piece.add_cells(&mut self.builder, self.cell_count)?;
        self.cell_count += piece.types.len();
        for array in piece.arrays {
            if !array.fits(piece.points.len() / 3, piece.types.len(), &mut self.builder.contents) {
                continue;
            }
            let NamedArray { name, is_of_cells, components, values } = array;
            let all = self.arrays.entry((name, is_of_cells, components)).or_default();
            // An array that an earlier piece lacked stays short, and is left out at the end.
            if Some(all.len()) != earlier[usize::from(is_of_cells)].checked_mul(components) {
                continue;
            }
            match is_of_cells {
                true => all.extend(kept.iter().flat_map(|cell| &values[cell * components..][..components])),
                false => all.extend(values),
            }
        }
        Ok(())
    }

    pub fn finish(self) -> Result<Contents> {
        let Self { mut builder, arrays, .. } = self;
        for ((name, is_of_cells, components), values) in arrays {
            let array = NamedArray { name, is_of_cells, components, values };
            if array.fits(builder.nodes.len(), builder.element_count(), &mut builder.contents) {
                builder.arrays.push(array);
            }
        }
        add_sets(&mut builder);
        builder.finish()
    }
}

/// The cells of each value, if the array is a few whole numbers.
fn cells_by_label(array: &NamedArray) -> Option<BTreeMap<i64, Vec<u32>>> {
    let mut sets: BTreeMap<i64, Vec<u32>> = BTreeMap::new();
    let mut is_label = |(&value, cell): (&f64, u32)| {
        sets.entry(value as i64).or_default().push(cell);
        value.fract() == 0.0 && sets.len() <= MOST_SETS
    };
    (array.is_of_cells && array.components == 1 && array.values.iter().zip(0..).all(&mut is_label)).then_some(sets)
}

/// An array of whole numbers becomes sets, named as in `material=2`, and the likeliest such array gives the materials.
fn add_sets(builder: &mut MeshBuilder) {
    let mut labelled: Vec<(&str, Vec<String>)> = Vec::new();
    for array in &builder.arrays {
        let Some(sets) = cells_by_label(array) else { continue };
        let set_name = |value: &i64| format!("{}={value}", array.name);
        labelled.push((&array.name, sets.keys().map(set_name).collect()));
        builder.sets.extend(sets.into_iter().map(|(value, cells)| (set_name(&value), cells)));
    }
    let begins = |name: &str, start: &str| {
        let name = name.to_lowercase();
        name.starts_with(start) && !OTHER_NAMES.iter().any(|other| name.contains(other))
    };
    let chosen = MATERIAL_NAMES.iter().find_map(|start| labelled.iter().find(|(name, _)| begins(name, start)));
    let Some((name, sets)) = chosen else { return };
    builder.materials = sets.iter().map(|set| (set.replace('=', " "), set.clone())).collect();
    if sets.len() > 1 && !begins(name, "mat") {
        builder.contents.notes.push(format!("its materials are taken from the array {name:.80}"));
    }
}
