//! Chooses the voxels of a patch, each from its own fractions alone.
//!
//! Every pass is a loop without branches over the whole patch, which the compiler turns into SIMD.

use super::{Dither, blue_noise};
use crate::part::Part;
use crate::sample::Patch;

/// Working memory, with a word for each point of a patch.
#[derive(Default)]
pub(super) struct Chooser {
    chosen: Vec<u32>,
    in_region: Vec<u32>,
    /// What is left of the threshold, or the largest fraction so far. NaN where a fraction is.
    running: Vec<f32>,
    /// Voxels that were left void because the composition is undefined there.
    pub undefined: usize,
}

impl Chooser {
    /// `rows` are the layer's, from the patch's first on.
    pub fn choose<'a>(&mut self, part: &Part, dither: Dither, patch: &Patch, rows: impl Iterator<Item = &'a mut [u8]>) {
        let (void, count) = (part.void() as u32, patch.owners.len());
        self.chosen.clear();
        self.chosen.resize(count, void);
        self.in_region.resize(count, 0);
        self.running.resize(count, 0.0);
        for ((region, fractions), place) in patch.regions().zip(0..) {
            let components = &part.regions[region].components;
            self.in_region.fill(components[0] as u32);
            if dither == Dither::None || components.len() == 1 {
                self.by_largest(fractions, components);
            } else {
                self.by_noise(patch, fractions, components);
            }
            self.keep(patch, place, void);
        }
        for (row, chosen) in rows.zip(self.chosen.chunks(patch.stride())) {
            row[patch.tile.columns.clone()].iter_mut().zip(chosen).for_each(|(voxel, &chosen)| *voxel = chosen as u8);
        }
    }

    /// Lays the fractions end to end, and takes the one in which the threshold falls.
    fn by_noise<'a>(&mut self, patch: &Patch, fractions: impl Iterator<Item = &'a [f32]>, components: &[usize]) {
        for (left, row) in self.running.chunks_mut(patch.stride()).zip(patch.tile.rows.clone()) {
            left.copy_from_slice(&blue_noise::period(patch.layer, row, patch.tile.columns.start)[..left.len()]);
        }
        for (index, fractions) in fractions.enumerate() {
            let Some(&next) = components.get(index + 1) else {
                return self.running.iter_mut().zip(fractions).for_each(|(left, fraction)| *left -= fraction);
            };
            for ((chosen, left), fraction) in self.in_region.iter_mut().zip(&mut self.running).zip(fractions) {
                *left -= fraction;
                *chosen = if *left >= 0.0 { next as u32 } else { *chosen };
            }
        }
    }

    fn by_largest<'a>(&mut self, mut fractions: impl Iterator<Item = &'a [f32]>, components: &[usize]) {
        self.running.copy_from_slice(fractions.next().unwrap_or_default());
        for (fractions, &component) in fractions.zip(&components[1..]) {
            for ((chosen, largest), &fraction) in self.in_region.iter_mut().zip(&mut self.running).zip(fractions) {
                let is_larger = (fraction > *largest) | fraction.is_nan();
                *chosen = if is_larger { component as u32 } else { *chosen };
                *largest = if is_larger { fraction } else { *largest };
            }
        }
    }

    /// Keeps the choices at the points that the region holds.
    fn keep(&mut self, patch: &Patch, place: u32, void: u32) {
        let mut has_undefined = 0;
        let points = self.chosen.iter_mut().zip(&self.in_region).zip(&self.running).zip(patch.owners);
        for (((chosen, &own), running), &owner) in points {
            *chosen = if owner == place { own } else { *chosen };
            has_undefined |= u32::from(running.is_nan());
        }
        for index in 0..if has_undefined == 0 { 0 } else { self.chosen.len() } {
            let is_padding = index % patch.stride() >= patch.tile.columns.len();
            if patch.owners[index] == place && self.running[index].is_nan() && !is_padding {
                self.chosen[index] = void;
                self.undefined += 1;
            }
        }
    }
}
