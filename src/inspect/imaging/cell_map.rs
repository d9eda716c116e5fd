//! The cells of one map or volume, found by their place, and the plane that shows them best.

use std::sync::Arc;

use serde::Serialize;

use super::scale::{MapShading, Quantity};
use crate::field::{Aabb, Vec3};
use crate::inspect::findings::Findings;
use crate::measure::{Cell, CellGrid};

/// A plane within this share of the part's size from a flat map shows it.
const ON_PLANE: f64 = 0.005;
/// The cosine of the greatest angle, 2°, between a flat map and a plane that shows it.
const PARALLEL: f64 = 0.9994;

pub(crate) struct CellMap {
    pub grid: Arc<CellGrid>,
    /// The place of its file in the document.
    pub file: usize,
    /// The indices of its readings that are shown, from the worst to the best. There is at least one.
    pub readings: Vec<u32>,
    /// Each cell's number in the grid with its reading, in order. A table's cells can be a few in a vast grid.
    by_number: Vec<(usize, u32)>,
    /// How far from a flat map a point may be, and still be on it.
    reach: f64,
}

/// Where to look at a map from.
#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct MapView {
    /// The place of its file in the document.
    pub file: usize,
    /// Of its grid, which moves only if the map is placed again.
    pub origin: [f64; 3],
    pub normal: [f64; 3],
    /// Of a rectangle around its cells. For a volume that is on the plane through the worst of them.
    pub corners: [[f64; 3]; 4],
    pub is_flat: bool,
    /// The side of a cell.
    pub cell: f64,
    /// The numbers of the components that it measures.
    pub components: Vec<usize>,
    /// What tells most about it.
    pub shading: MapShading,
}

impl CellMap {
    /// One for each grid that has a reading among those shown, in the order of the files.
    pub fn all(findings: &Findings) -> Vec<Self> {
        let results = &findings.results;
        let mut maps: Vec<Self> = Vec::new();
        for &index in &findings.worst_first {
            let Some(cell) = results.dataset().cell(index as usize) else { continue };
            let place = maps.iter().position(|map| Arc::ptr_eq(&map.grid, &cell.grid)).unwrap_or_else(|| {
                let file = results.readings.ranges().position(|range| range.contains(&(index as usize)));
                maps.push(Self {
                    grid: cell.grid.clone(),
                    file: file.unwrap_or(0),
                    readings: Vec::new(),
                    by_number: Vec::new(),
                    reach: ON_PLANE * results.part.size(),
                });
                maps.len() - 1
            });
            maps[place].readings.push(index);
            maps[place].by_number.push((cell.grid.number(cell.index), index));
        }
        maps.iter_mut().for_each(|map| map.by_number.sort_unstable());
        maps.sort_by_key(|map| map.file);
        maps
    }

    /// Whether a plane with this normal can show it. Any plane can cut a volume.
    pub(super) fn faces(&self, normal: Vec3) -> bool {
        !self.grid.is_plane() || self.grid.axes[2].dot(&normal).abs() >= PARALLEL
    }

    /// Whether a point is in the plane of a flat map, or near enough.
    pub(super) fn is_level_with(&self, point: Vec3) -> bool {
        !self.grid.is_plane() || (point - self.grid.origin).dot(&self.grid.axes[2]).abs() <= self.reach
    }

    /// The reading of the cell that holds a point of a plane. A plane that lies in a wall between a volume's cells
    /// shows whichever side has one.
    pub fn reading_at(&self, point: Vec3, normal: Vec3) -> Option<u32> {
        let at = |point: Vec3| {
            let number = self.grid.number(self.grid.index_at(point)?);
            let place = self.by_number.binary_search_by_key(&number, |&(number, _)| number).ok()?;
            Some(self.by_number[place].1)
        };
        if self.grid.is_plane() {
            return (self.faces(normal) && self.is_level_with(point)).then(|| at(point)).flatten();
        }
        let nudge = normal * (1e-3 * self.grid.size);
        at(point + nudge).or_else(|| at(point - nudge))
    }

    pub fn view(&self, findings: &Findings) -> MapView {
        let results = &findings.results;
        let grid = &self.grid;
        let cells = self.readings.iter().filter_map(|&index| results.dataset().cell(index as usize));
        let bounds = Aabb::around(cells.map(Cell::bounds).flat_map(|bounds| [bounds.min, bounds.max]));
        // The broadest cut. Of equal ones it is that across y, which is how a part is first shown.
        let thinnest = [1, 0, 2].into_iter().min_by(|&a, &b| bounds.size()[a].total_cmp(&bounds.size()[b]));
        let across = thinnest.filter(|_| !grid.is_plane()).unwrap_or(2);
        let worst = Vec3::from(findings.at(self.readings[0] as usize));
        let level = if grid.is_plane() { 0.0 } else { (worst - grid.origin).dot(&grid.axes[across]) };
        let corner = |sides: [usize; 2]| {
            let mut local = Vec3::repeat(level);
            for (axis, side) in [(across + 1) % 3, (across + 2) % 3].into_iter().zip(sides) {
                local[axis] = [bounds.min, bounds.max][side][axis];
            }
            grid.place(local).into()
        };
        let is_measured = |&component: &usize| {
            self.readings.iter().any(|&index| results.measured(index as usize, component).is_some())
        };
        let components: Vec<usize> = (0..=results.part.void()).filter(is_measured).collect();
        MapView {
            file: self.file,
            origin: grid.origin.into(),
            normal: grid.axes[across].into(),
            corners: [[0, 0], [1, 0], [1, 1], [0, 1]].map(corner),
            is_flat: grid.is_plane(),
            cell: grid.size,
            shading: self.telling_shading(findings, &components),
            components,
        }
    }

    /// The deviation of what the worst cell has too much of. Void is seldom meant to be there, so it is shown as it is.
    fn telling_shading(&self, findings: &Findings, components: &[usize]) -> MapShading {
        let results = &findings.results;
        let deviation = |index: u32, component: usize| {
            MapShading { quantity: Quantity::Deviation, component }.value(results, index as usize)
        };
        let most_in_excess = |&index: &u32| {
            let excesses = components.iter().filter_map(|&component| Some((component, deviation(index, component)?)));
            excesses.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(component, _)| component)
        };
        let component = self.readings.iter().find_map(most_in_excess).or(components.first().copied()).unwrap_or(0);
        let is_void = component == results.part.void();
        MapShading { quantity: if is_void { Quantity::Measured } else { Quantity::Deviation }, component }
    }
}
