//! Groups of failing cells that touch each other, at a side or at a corner.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use serde::Serialize;

use super::results::Results;
use crate::field::Vec3;
use crate::geometry::DisjointSets;
use crate::measure::{Cell, CellGrid};

/// For each grid and serial number, the indices of the cells that are in a listed defect.
type Listed<'a> = HashMap<(*const CellGrid, Option<String>), (&'a CellGrid, HashSet<[u32; 3]>)>;

/// Lengths are in the model's units.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct Defect {
    /// The centroid of its cells.
    pub at: [f64; 3],
    /// Of its cells, as far as they are in the part. For boxes, the greatest that they show along an axis.
    pub area: f64,
    /// If its cells are boxes.
    pub volume: Option<f64>,
    /// The number of its cells.
    pub count: usize,
    pub serial: Option<String>,
    /// The number, from 1, of the reading that is farthest out of tolerance.
    pub worst: usize,
    /// The indices of its readings, in order.
    #[serde(skip)]
    pub cells: Vec<u32>,
}

/// The largest first. `failing` are indices of readings, in order.
pub(super) fn among(results: &Results, failing: impl Iterator<Item = usize>) -> Vec<Defect> {
    let cells: Vec<(usize, &Cell)> = failing.filter_map(|it| Some((it, results.dataset().cell(it)?))).collect();
    let key = |cell: &Cell, step: [i64; 3]| {
        (Arc::as_ptr(&cell.grid), [0, 1, 2].map(|axis| i64::from(cell.index[axis]) + step[axis]))
    };
    let places: HashMap<_, u32> = cells.iter().zip(0..).map(|((_, cell), place)| (key(cell, [0; 3]), place)).collect();
    let mut sets = DisjointSets::new(cells.len());
    for ((_, cell), place) in cells.iter().zip(0..) {
        // Half of the 26 neighbours: the others find this cell among theirs.
        let steps = (0..13).map(|it: i64| [it / 9 - 1, it / 3 % 3 - 1, it % 3 - 1]);
        steps.filter_map(|step| places.get(&key(cell, step))).for_each(|&other| sets.join(place, other));
    }
    let (numbers, count) = sets.numbered();
    let mut groups = vec![Vec::new(); count];
    cells.into_iter().zip(numbers).for_each(|(cell, number)| groups[number as usize].push(cell));
    let mut defects: Vec<Defect> = groups.iter().map(|group| Defect::of(results, group)).collect();
    defects.sort_by(|a, b| b.area.total_cmp(&a.area));
    without_repeats(results, defects)
}

/// A pore fails a cell of the scan and the map's cell that it completes. A defect that lies within larger ones is left out.
fn without_repeats(results: &Results, defects: Vec<Defect>) -> Vec<Defect> {
    let dataset = results.dataset();
    let mut listed = Listed::new();
    let mut kept = Vec::new();
    for defect in defects {
        let cells = || defect.cells.iter().filter_map(|&index| dataset.cell(index as usize));
        let Some(own) = cells().next().map(|cell| &*cell.grid) else { continue };
        let is_listed = |&index: &u32| {
            let at = Vec3::from(dataset.points()[index as usize]);
            listed.iter().any(|((_, serial), (grid, failing))| {
                let is_near = !grid.is_plane() || grid.axes[2].dot(&(at - grid.origin)).abs() <= grid.size / 2.0;
                let is_other = !std::ptr::eq(*grid, own) && *serial == defect.serial;
                is_other && is_near && grid.index_at(at).is_some_and(|index| failing.contains(&index))
            })
        };
        if !defect.cells.iter().all(is_listed) {
            let (_, failing) = listed.entry((own, defect.serial.clone())).or_insert((own, HashSet::new()));
            failing.extend(cells().map(|cell| cell.index));
            kept.push(defect);
        }
    }
    kept
}

impl Defect {
    fn of(results: &Results, cells: &[(usize, &Cell)]) -> Self {
        let (first, Cell { grid, .. }) = cells[0];
        let is_plane = grid.is_plane();
        let size =
            |cell: &Cell| cell.share_in_part() * if is_plane { cell.area() } else { cell.bounds().size().product() };
        let whole: f64 = cells.iter().map(|(_, cell)| size(cell)).sum();
        let moment: Vec3 =
            cells.iter().map(|&(it, cell)| Vec3::from(results.dataset().points()[it]) * size(cell)).sum();
        let shadow = |axis: usize| {
            let [u, v] = [(axis + 1) % 3, (axis + 2) % 3];
            let mut faces: Vec<([u32; 2], f64)> = Vec::new();
            for (_, cell) in cells {
                let sides = cell.bounds().size();
                faces.push(([cell.index[u], cell.index[v]], sides[u] * sides[v]));
            }
            faces.sort_by_key(|face| face.0);
            faces.dedup_by_key(|face| face.0);
            faces.iter().map(|face| face.1).sum::<f64>()
        };
        let used = |index: &usize| results.outcomes[*index].used.unwrap_or(0.0);
        let worst = cells.iter().map(|it| it.0).max_by(|a, b| used(a).total_cmp(&used(b))).unwrap_or(first);
        Self {
            at: (moment / whole).add_scalar(0.0).into(),
            area: if is_plane { whole } else { (0..3).map(shadow).fold(0.0, f64::max) },
            volume: (!is_plane).then_some(whole),
            count: cells.len(),
            serial: results.dataset().serial(first).map(str::to_owned),
            worst: worst + 1,
            cells: cells.iter().map(|it| it.0 as u32).collect(),
        }
    }
}
