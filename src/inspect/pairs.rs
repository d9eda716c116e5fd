//! Joins readings of the solid with readings of void alone that were taken at the same place on the same part.

use std::collections::HashMap;

use crate::field::{Aabb, Vec3};
use crate::measure::{Dataset, Measurement};
use crate::part::Part;

/// Positions are compared on a grid whose cells are this share of the part's size, which allows for their rounding.
const SAME_PLACE: f64 = 1e-6;
const NO_PARTNER: u32 = u32::MAX;

/// A serial number and a cell of that grid.
type Place<'a> = (Option<&'a str>, [i64; 3]);

#[derive(Default)]
pub(super) struct Pairs {
    /// For each reading, the one that it completes or is completed by. Empty if no reading is of void alone.
    partners: Vec<u32>,
}

impl Pairs {
    /// Where void was read several times at one place, the greatest counts.
    pub fn of(
        part: &Part,
        dataset: &Dataset,
        is_set_aside: impl Fn(usize) -> bool,
        lacks_void: impl Fn(&Measurement) -> bool,
    ) -> Self {
        let side = SAME_PLACE * part.size();
        let place =
            |index: usize, at: Vec3| (dataset.serial(index), [at.x, at.y, at.z].map(|it| (it / side).round() as i64));
        let at = |index: usize| Vec3::from(dataset.points()[index]);
        let kept = || (0..dataset.len()).filter(|&index| !is_set_aside(index));
        let mut voids: HashMap<Place, usize> = HashMap::new();
        for index in kept().filter(|&index| dataset.void_alone(index).is_some()) {
            let greatest = voids.entry(place(index, at(index))).or_insert(index);
            if dataset.void_alone(index) > dataset.void_alone(*greatest) {
                *greatest = index;
            }
        }
        if voids.is_empty() {
            return Self::default();
        }

        let mut partners = vec![NO_PARTNER; dataset.len()];
        for index in kept().filter(|&index| dataset.void_alone(index).is_none()) {
            // Rounding may put two positions that are the same on either side of a cell's wall.
            let corners = Aabb::around([at(index)]).grown(side / 4.0).corners();
            let found = corners.into_iter().find_map(|corner| voids.get(&place(index, corner)));
            if let Some(&void) = found {
                // Fractions of the whole are judged as they are, and still spare the void's reading their measure.
                partners[index] = if lacks_void(&dataset.get(index)) { void as u32 } else { NO_PARTNER };
                partners[void] = partners[void].min(index as u32);
            }
        }
        for index in kept().filter(|&index| dataset.void_alone(index).is_some()) {
            partners[index] = partners[voids[&place(index, at(index))]];
        }
        Self { partners }
    }

    pub fn partner(&self, index: usize) -> Option<usize> {
        self.partners.get(index).filter(|&&partner| partner != NO_PARTNER).map(|&partner| partner as usize)
    }
}
