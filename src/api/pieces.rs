//! The connected pieces of a part, as `info` lists them.

use indexmap::IndexMap;
use serde::Serialize;

use crate::base::numbers::{counted, significant};
use crate::part::Part;
use crate::sample::pieces::{self, Piece};
use crate::sample::volume::RegionVolume;

/// Lines of text for pieces, and volumes on a line, before the rest are only counted.
const MOST_LISTED: usize = 12;

#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(super) struct Connectivity {
    /// The largest first. Absent if the part has detail that is too fine to count them.
    pub pieces: Option<Vec<PieceInfo>>,
    /// The side of the voxels that they are found on.
    piece_resolution: f64,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(super) struct PieceInfo {
    volume: f64,
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Record<string, PieceMaterial>"))]
    materials: IndexMap<String, PieceMaterial>,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
struct PieceMaterial {
    /// Absent if a density is missing to convert from weight.
    volume: Option<f64>,
    /// Its volume in each connected cell, the largest first.
    cells: Vec<Option<f64>>,
}

impl Connectivity {
    pub fn of(part: &Part, volumes: &[RegionVolume]) -> Self {
        let found = pieces::find(part, volumes);
        let material = |(index, cells): (usize, Vec<f64>)| {
            let is_known = part
                .regions
                .iter()
                .all(|region| region.volume_fractions.is_some() || !region.components.contains(&index));
            let cells: Vec<Option<f64>> = cells.into_iter().map(|volume| is_known.then_some(volume)).collect();
            (part.materials[index].name.clone(), PieceMaterial { volume: cells.iter().copied().sum(), cells })
        };
        let piece =
            |Piece { volume, cells }| PieceInfo { volume, materials: cells.into_iter().map(material).collect() };
        Self {
            pieces: found.are_resolved.then(|| found.pieces.into_iter().map(piece).collect()),
            piece_resolution: found.resolution,
        }
    }

    pub fn cell_count(&self, material: &str) -> Option<usize> {
        Some(
            self.pieces
                .as_ref()?
                .iter()
                .filter_map(|piece| piece.materials.get(material))
                .map(|it| it.cells.len())
                .sum(),
        )
    }

    /// Labels and values.
    pub fn rows(&self, unit: &str) -> Vec<(String, String)> {
        let grid = format!("on a grid of {} {unit}", significant(self.piece_resolution, 2));
        let Some(pieces) = &self.pieces else {
            return vec![("Pieces".to_owned(), format!("too fine to count {grid}"))];
        };
        let mut rows = vec![("Pieces".to_owned(), format!("{}, {grid}", pieces.len()))];
        for (piece, number) in pieces.iter().zip(1..).take(MOST_LISTED) {
            rows.push((format!("  piece {number}"), format!("{} {unit}³", significant(piece.volume, 4))));
            for (name, PieceMaterial { cells, .. }) in &piece.materials {
                let mut volumes: Vec<String> =
                    cells.iter().flatten().take(MOST_LISTED).map(|&it| significant(it, 4)).collect();
                volumes.extend((volumes.len() == MOST_LISTED && cells.len() > MOST_LISTED).then(|| "…".to_owned()));
                let volumes =
                    if volumes.is_empty() { String::new() } else { format!(": {} {unit}³", volumes.join(", ")) };
                rows.push((format!("    {name}"), format!("{}{volumes}", counted(cells.len(), "cell"))));
            }
        }
        rows.extend((pieces.len() > MOST_LISTED).then(|| ("  …".to_owned(), "--json lists them all".to_owned())));
        rows
    }
}
