//! Chooses the voxels of a patch, each from its own fractions alone, in passes of SIMD without branches.

use wide::{i16x8, u8x16};

use super::{Dither, blue_noise};
use crate::field::{Lanes, WIDTH};
use crate::part::Part;
use crate::sample::Patch;

/// Working memory, with a lane for each point of a patch. Component numbers are held as floats.
#[derive(Default)]
pub(super) struct Chooser {
    chosen: Vec<Lanes>,
    in_region: Vec<Lanes>,
    /// What is left of the threshold, or the largest fraction so far. NaN where a fraction is.
    running: Vec<Lanes>,
    /// Voxels that were left void because the composition is undefined there.
    pub undefined: usize,
}

fn number(component: usize) -> Lanes {
    Lanes::splat(component as f32)
}

impl Chooser {
    /// `rows` are the layer's, from the patch's first on.
    pub fn choose<'a>(&mut self, part: &Part, dither: Dither, patch: &Patch, rows: impl Iterator<Item = &'a mut [u8]>) {
        for lanes in [&mut self.chosen, &mut self.in_region, &mut self.running] {
            lanes.resize(patch.owners.len(), Lanes::ZERO);
        }
        self.chosen.fill(number(part.void()));
        for (place, (region, fractions)) in patch.regions().enumerate() {
            let components = &part.regions[region].components;
            self.in_region.fill(number(components[0]));
            if dither == Dither::None || components.len() == 1 {
                self.by_largest(fractions, components);
            } else {
                self.by_noise(patch, fractions, components);
            }
            self.keep(patch, place, part.void());
        }
        for (row, chosen) in rows.zip(self.chosen.chunks(patch.stride() / WIDTH)) {
            let (whole, rest) = row[patch.tile.columns.clone()].as_chunks_mut::<WIDTH>();
            for (voxels, &chosen) in whole.iter_mut().zip(chosen) {
                *voxels = bytes(chosen);
            }
            if let Some(&last) = chosen.get(whole.len()) {
                rest.copy_from_slice(&bytes(last)[..rest.len()]);
            }
        }
    }

    /// Lays the fractions end to end, and takes the one in which the threshold falls.
    fn by_noise<'a>(&mut self, patch: &Patch, fractions: impl Iterator<Item = &'a [Lanes]>, components: &[usize]) {
        for (left, row) in self.running.chunks_mut(patch.stride() / WIDTH).zip(patch.tile.rows.clone()) {
            let thresholds = blue_noise::period(patch.layer, row, patch.tile.columns.start).as_chunks().0;
            for (left, &thresholds) in left.iter_mut().zip(thresholds) {
                *left = Lanes::new(thresholds);
            }
        }
        for (index, fractions) in fractions.enumerate() {
            let Some(next) = components.get(index + 1).copied().map(number) else {
                return self.running.iter_mut().zip(fractions).for_each(|(left, &fraction)| *left -= fraction);
            };
            for ((chosen, left), &fraction) in self.in_region.iter_mut().zip(&mut self.running).zip(fractions) {
                *left -= fraction;
                *chosen = left.simd_ge(Lanes::ZERO).select(next, *chosen);
            }
        }
    }

    fn by_largest<'a>(&mut self, mut fractions: impl Iterator<Item = &'a [Lanes]>, components: &[usize]) {
        self.running.copy_from_slice(fractions.next().unwrap_or_default());
        for (fractions, component) in fractions.zip(components[1..].iter().copied().map(number)) {
            for ((chosen, largest), &fraction) in self.in_region.iter_mut().zip(&mut self.running).zip(fractions) {
                let is_larger = fraction.simd_gt(*largest) | fraction.is_nan();
                *chosen = is_larger.select(component, *chosen);
                *largest = is_larger.select(fraction, *largest);
            }
        }
    }

    /// Keeps the choices at the points that the region holds.
    fn keep(&mut self, patch: &Patch, place: usize, void: usize) {
        let (mut has_undefined, place) = (Lanes::ZERO, number(place));
        let points = self.chosen.iter_mut().zip(&self.in_region).zip(&self.running).zip(patch.owners);
        for (((chosen, &own), running), owner) in points {
            *chosen = owner.simd_eq(place).select(own, *chosen);
            has_undefined |= running.is_nan();
        }
        if has_undefined.any() {
            for (index, (running, owner)) in self.running.iter().zip(patch.owners).enumerate() {
                let is_undefined = running.is_nan() & owner.simd_eq(place);
                let before_padding = (patch.tile.columns.len() - index * WIDTH % patch.stride()).min(WIDTH);
                self.chosen[index] = is_undefined.select(number(void), self.chosen[index]);
                self.undefined += (is_undefined.to_bitmask() & ((1 << before_padding) - 1)).count_ones() as usize;
            }
        }
    }
}

#[inline(always)]
fn bytes(numbers: Lanes) -> [u8; WIDTH] {
    // Adding 2²³ leaves a small whole number in the low bits, which is cheaper than converting it.
    let words = bytemuck::cast::<_, wide::i32x8>(numbers + 8_388_608.0) & wide::i32x8::splat(0xff);
    let halves = i16x8::from_i32x8_saturate(words);
    bytemuck::cast::<_, [[u8; WIDTH]; 2]>(u8x16::narrow_i16x8(halves, halves))[0]
}
