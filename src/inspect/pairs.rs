//! Joins readings of the solid with readings of void alone, of the same part: at the same place, or in the same cell.

use std::collections::HashMap;
use std::sync::Arc;

use crate::field::{Aabb, Vec3};
use crate::measure::{CellGrid, Dataset, Filling, Measurement};
use crate::part::Part;

/// Positions are compared on a grid whose cells are this share of the part's size, which allows for their rounding.
const SAME_PLACE: f64 = 1e-6;
/// A point is in a cell of a section if it is no farther from the plane than this share of the cell's side.
const SAME_PLANE: f64 = 0.05;
const NO_PARTNER: u32 = u32::MAX;

/// A serial number and a cell of that grid.
type Place<'a> = (Option<&'a str>, [i64; 3]);

#[derive(Default)]
pub(super) struct Pairs {
    /// For each reading, the one that it completes or is completed by. Empty if no reading is of void alone.
    partners: Vec<u32>,
}

/// Some readings that are cells, to be found by a point in them.
#[derive(Default)]
struct Cells<'a> {
    /// By serial number.
    grids: HashMap<Option<&'a str>, Vec<GridReadings<'a>>>,
}

/// A grid, and the reading of each of its cells.
type GridReadings<'a> = (&'a Arc<CellGrid>, HashMap<[u32; 3], usize>);

impl<'a> Cells<'a> {
    fn among(dataset: &'a Dataset, readings: &[usize]) -> Self {
        let mut cells = Self::default();
        for (index, cell) in readings.iter().filter_map(|&index| Some((index, dataset.cell(index)?))) {
            let grids = cells.grids.entry(dataset.serial(index)).or_default();
            // The cells of a file come together.
            if grids.last().is_none_or(|(grid, _)| !Arc::ptr_eq(grid, &cell.grid)) {
                grids.push((&cell.grid, HashMap::new()));
            }
            grids.last_mut().and_then(|(_, readings)| readings.insert(cell.index, index));
        }
        cells
    }

    /// Those of a part that hold any of the points.
    fn holding(&self, serial: Option<&'a str>, points: &[Vec3]) -> Vec<usize> {
        let mut found = Vec::new();
        for (grid, readings) in self.grids.get(&serial).into_iter().flatten() {
            let is_near = |point: &&Vec3| {
                !grid.is_plane() || grid.axes[2].dot(&(*point - grid.origin)).abs() <= SAME_PLANE * grid.size
            };
            found.extend(points.iter().filter(is_near).filter_map(|&point| readings.get(&grid.index_at(point)?)));
        }
        found
    }
}

impl Pairs {
    /// Where several readings of void bear on one of the solid, the greatest counts.
    pub fn of(
        part: &Part,
        dataset: &Dataset,
        is_set_aside: impl Fn(usize) -> bool,
        lacks_void: impl Fn(&Measurement) -> bool,
    ) -> Self {
        let kept = || (0..dataset.len()).filter(|&index| !is_set_aside(index));
        let voids: Vec<usize> = kept().filter(|&index| dataset.void_alone(index).is_some()).collect();
        if voids.is_empty() {
            return Self::default();
        }
        let solids: Vec<usize> = kept().filter(|&index| dataset.void_alone(index).is_none()).collect();
        let mut partners = vec![NO_PARTNER; dataset.len()];
        if solids.is_empty() {
            return Self { partners };
        }
        let mut join = |solid: usize, void: usize| {
            let known = partners[solid];
            if known == NO_PARTNER || dataset.void_alone(void) > dataset.void_alone(known as usize) {
                partners[solid] = void as u32;
            }
            partners[void] = partners[void].min(solid as u32);
        };

        let side = SAME_PLACE * part.size();
        let at = |index: usize| Vec3::from(dataset.points()[index]);
        let place =
            |index: usize, at: Vec3| (dataset.serial(index), [at.x, at.y, at.z].map(|it| (it / side).round() as i64));
        let mut void_points: HashMap<Place, Vec<usize>> = HashMap::new();
        for &void in voids.iter().filter(|&&void| dataset.cell(void).is_none()) {
            void_points.entry(place(void, at(void))).or_default().push(void);
        }
        let void_cells = Cells::among(dataset, &voids);
        // Rounding may put two positions that are the same on either side of a wall.
        let around = |point: Vec3| Aabb::around([point]).grown(side / 4.0).corners();
        for &solid in &solids {
            let corners = around(at(solid));
            let at_place = corners.into_iter().find_map(|corner| void_points.get(&place(solid, corner)));
            // A cube of a table's rows was read at their places, which need not be in one cell of another grid.
            let rows = dataset.cell(solid).and_then(|cell| match &cell.grid.filling {
                Filling::Points(points) => points.get(&cell.index),
                _ => None,
            });
            let places: Vec<Vec3> =
                rows.map_or(corners.to_vec(), |rows| rows.iter().flat_map(|&row| around(row)).collect());
            let in_cell = void_cells.holding(dataset.serial(solid), &places);
            at_place.into_iter().flatten().chain(&in_cell).for_each(|&void| join(solid, void));
        }
        // Where two grids are out of step, a cell of void may hold the middle of no map's cell, and yet lie in one.
        let solid_cells = Cells::among(dataset, &solids);
        for &void in voids.iter().filter(|&&void| dataset.cell(void).is_some()) {
            let holding = solid_cells.holding(dataset.serial(void), &[at(void)]).into_iter();
            holding
                .filter(|&solid| dataset.cell(solid).is_some_and(|it| it.grid.is_plane()))
                .for_each(|it| join(it, void));
        }
        for solid in solids {
            // Fractions of the whole are judged as they are, and still spare the void's reading their measure.
            if partners[solid] != NO_PARTNER && !lacks_void(&dataset.get(solid)) {
                partners[solid] = NO_PARTNER;
            }
        }
        Self { partners }
    }

    pub fn partner(&self, index: usize) -> Option<usize> {
        self.partners.get(index).filter(|&&partner| partner != NO_PARTNER).map(|&partner| partner as usize)
    }
}
