//! What both kinds of VTK file share: typed arrays, and cells that are lists of points.

use std::collections::BTreeMap;

use super::{HexMeshBuilder, MAX_MEMBERS, not_hexahedra};
use crate::base::error::{Error, Result};

/// An array of cells with more different values than this is data, and makes no sets.
const MOST_SETS: usize = 256;
/// Beginnings of the names that programs give the array of materials, the surest first.
const MATERIAL_NAMES: &[&str] =
    &["mat", "attribute", "region", "gmsh:physical", "cellentityids", "part", "block", "zone"];

#[derive(Clone, Copy)]
pub(super) struct Scalar {
    pub bytes: usize,
    kind: ScalarKind,
}

#[derive(Clone, Copy, PartialEq)]
enum ScalarKind {
    Signed,
    Unsigned,
    Float,
}

impl Scalar {
    pub fn named(name: &str) -> Result<Self> {
        let (bytes, kind) = match name.to_lowercase().trim_start_matches("vtktype") {
            "int8" | "char" | "signed_char" => (1, ScalarKind::Signed),
            "uint8" | "unsigned_char" => (1, ScalarKind::Unsigned),
            "int16" | "short" => (2, ScalarKind::Signed),
            "uint16" | "unsigned_short" => (2, ScalarKind::Unsigned),
            "int32" | "int" | "vtkidtype" => (4, ScalarKind::Signed),
            "uint32" | "unsigned_int" => (4, ScalarKind::Unsigned),
            "int64" | "long" => (8, ScalarKind::Signed),
            "uint64" | "unsigned_long" => (8, ScalarKind::Unsigned),
            "float32" | "float" => (4, ScalarKind::Float),
            "float64" | "double" => (8, ScalarKind::Float),
            _ => {
                return Err(Error::new(format!("an array is of the type `{name:.40}`, which is not a kind of number")));
            }
        };
        Ok(Self { bytes, kind })
    }

    pub fn decode(self, bytes: &[u8], is_big_endian: bool) -> Vec<f64> {
        let value = |bytes: &[u8]| {
            let push = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
            let bits = if is_big_endian { bytes.iter().fold(0, push) } else { bytes.iter().rev().fold(0, push) };
            let spare = 64 - 8 * self.bytes;
            match self.kind {
                ScalarKind::Unsigned => bits as f64,
                ScalarKind::Signed => ((bits << spare) as i64 >> spare) as f64,
                ScalarKind::Float if self.bytes == 4 => f32::from_bits(bits as u32).into(),
                ScalarKind::Float => f64::from_bits(bits),
            }
        };
        bytes.chunks_exact(self.bytes).map(value).collect()
    }
}

/// Refuses an array before it is read, if no mesh within the limits could need one so long.
pub(super) fn check_length(count: usize) -> Result<()> {
    if count <= 2 * MAX_MEMBERS {
        Ok(())
    } else {
        Err(Error::too_large(format!("an array can have at most {} numbers", 2 * MAX_MEMBERS)))
    }
}

pub(super) fn whole(value: f64) -> Result<usize> {
    let is_index = value >= 0.0 && value.fract() == 0.0 && value <= u32::MAX.into();
    if is_index {
        Ok(value as usize)
    } else {
        Err(Error::new(format!("{value} stands where a count or an index should")))
    }
}

/// One `Piece` of an unstructured grid: some points, and the cells made of them.
#[derive(Default)]
pub(super) struct VtkPiece {
    pub points: Vec<f64>,
    pub connectivity: Vec<f64>,
    /// Where each cell's points end.
    pub ends: Vec<f64>,
    pub types: Vec<f64>,
    /// Arrays of one number for each cell.
    pub cell_data: Vec<(String, Vec<f64>)>,
}

impl VtkPiece {
    /// An array of whole numbers becomes sets, named as in `material=2`. `cell_count` is of earlier pieces.
    pub fn add_to(self, builder: &mut HexMeshBuilder, cell_count: &mut u64) -> Result<()> {
        if self.ends.len() != self.types.len() {
            return Err(Error::new(format!(
                "there are {} cells, but {} cell types",
                self.ends.len(),
                self.types.len()
            )));
        }
        let first_node = builder.nodes.len();
        let first_element = builder.elements.len();
        let (points, _) = self.points.as_chunks::<3>();
        builder.nodes.extend(points);
        let mut start = 0;
        let mut kept = Vec::new();
        for (cell, (&end, &kind)) in self.ends.iter().zip(&self.types).enumerate() {
            let damaged = |fault: &str| Error::damaged(format!("cell {cell} {fault}"));
            let listed =
                self.connectivity.get(start..whole(end)?).ok_or_else(|| damaged("reaches past the list of cells"))?;
            start = whole(end)?;
            let order = match (whole(kind)?, listed.len()) {
                (11, 8) => [0, 1, 3, 2, 4, 5, 7, 6],
                (12, 8) | (25, 20) | (29, 27) | (33, 24) | (72 | 79, 8..) => [0, 1, 2, 3, 4, 5, 6, 7],
                (11 | 12 | 25 | 29 | 33 | 72 | 79, _) => {
                    return Err(damaged("has the wrong number of points for a hexahedron"));
                }
                (0..=9 | 21..=23 | 28 | 30 | 34..=36 | 68..=70 | 75..=77, _) => {
                    builder.without_volume += 1;
                    continue;
                }
                (10 | 24, _) => return Err(not_hexahedra("tetrahedron")),
                (13 | 26, _) => return Err(not_hexahedra("wedge")),
                (other, _) => return Err(not_hexahedra(&other.to_string())),
            };
            builder.is_curved |= listed.len() > 8;
            if listed.iter().any(|&point| !whole(point).is_ok_and(|point| point < points.len())) {
                return Err(damaged(&format!("names a point that is not one of the {}", points.len())));
            }
            builder.elements.push(order.map(|corner| (first_node + listed[corner] as usize) as u32));
            builder.labels.push(*cell_count + cell as u64);
            kept.push(cell);
        }
        *cell_count += self.types.len() as u64;

        let mut usable = Vec::new();
        for (name, values) in self.cell_data.iter().filter(|(_, values)| values.len() == self.types.len()) {
            let mut sets: BTreeMap<i64, Vec<u32>> = BTreeMap::new();
            let is_labels = kept.iter().zip(first_element as u32..).all(|(&cell, element)| {
                sets.entry(values[cell] as i64).or_default().push(element);
                values[cell].fract() == 0.0 && sets.len() <= MOST_SETS
            });
            if is_labels {
                usable.push((
                    name.to_lowercase(),
                    sets.keys().map(|value| format!("{name}={value}")).collect::<Vec<_>>(),
                ));
                sets.into_iter().for_each(|(value, members)| {
                    builder.sets.entry(format!("{name}={value}")).or_default().extend(members)
                });
            }
        }
        let materials = MATERIAL_NAMES.iter().find_map(|start| usable.iter().find(|(name, _)| name.starts_with(start)));
        for set in materials.into_iter().flat_map(|(_, sets)| sets) {
            if builder.material_sets.len() <= MOST_SETS && !builder.material_sets.contains(set) {
                builder.material_sets.push(set.clone());
            }
        }
        builder.check_size()
    }
}
