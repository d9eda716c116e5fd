//! Chooses the voxels of a patch, each from its own fractions alone, in one pass of SIMD for each region.

use bytemuck::cast;
use wide::{i16x8, i32x8, u8x16};

use super::{Dither, blue_noise};
use crate::field::{Lanes, WIDTH};
use crate::part::Part;
use crate::sample::Patch;

/// A component's fractions over a patch, and its number XOR void's. Voxels start as void, so XOR with that sets a
/// voxel, and XOR with zero leaves another region's alone.
type ComponentLanes<'a> = (&'a [Lanes], Lanes);

/// Fills the patch's voxels in `rows`, which start at the patch's first row and are all void so far. Returns how many
/// stay void because the composition is undefined there.
pub(super) fn choose(part: &Part, dither: Dither, patch: &Patch, rows: &mut [u8], width: usize) -> usize {
    let mut undefined = 0;
    for (place, (region, fractions)) in patch.regions().enumerate() {
        let flips = |&component: &usize| cast(i32x8::splat((component ^ part.void()) as i32));
        let mut candidates = fractions.zip(part.regions[region].components.iter().map(flips));
        let pass = Pass { patch, place: Lanes::splat(place as f32), rows, width };
        // With a known number of components the inner loop is unrolled.
        undefined += match (candidates.len(), dither) {
            (1, _) => pass.run(&first::<1>(&mut candidates), largest),
            (2, Dither::BlueNoise) => pass.run(&first::<2>(&mut candidates), by_threshold),
            (_, Dither::BlueNoise) => pass.run(&candidates.collect::<Vec<_>>(), by_threshold),
            _ => pass.run(&candidates.collect::<Vec<_>>(), largest),
        };
    }
    undefined
}

fn first<'a, const COUNT: usize>(
    candidates: &mut impl Iterator<Item = ComponentLanes<'a>>,
) -> [ComponentLanes<'a>; COUNT] {
    std::array::from_fn(|_| candidates.next().unwrap_or_default())
}

/// The first component k with f₀ + … + fₖ > threshold. A uniform threshold picks each in proportion to its fraction.
#[inline(always)]
fn by_threshold(candidates: &[ComponentLanes], index: usize, threshold: Lanes) -> [Lanes; 2] {
    let mut chosen = candidates[0].1;
    let mut left = threshold - candidates[0].0[index];
    for (fractions, flips) in &candidates[1..] {
        chosen = left.simd_ge(Lanes::ZERO).select(*flips, chosen);
        left -= fractions[index];
    }
    [chosen, left.is_nan()]
}

#[inline(always)]
fn largest(candidates: &[ComponentLanes], index: usize, _: Lanes) -> [Lanes; 2] {
    let mut chosen = candidates[0].1;
    let mut most = candidates[0].0[index];
    for (fractions, flips) in &candidates[1..] {
        let is_larger = fractions[index].simd_gt(most) | fractions[index].is_nan();
        (chosen, most) = (is_larger.select(*flips, chosen), is_larger.select(fractions[index], most));
    }
    [chosen, most.is_nan()]
}

struct Pass<'a> {
    patch: &'a Patch<'a>,
    /// The region's index among those of the patch.
    place: Lanes,
    rows: &'a mut [u8],
    width: usize,
}

impl Pass<'_> {
    /// `rule` gives the chosen component's bits, and a mask of where there is no choice.
    #[inline(always)]
    fn run(self, candidates: &[ComponentLanes], rule: impl Fn(&[ComponentLanes], usize, Lanes) -> [Lanes; 2]) -> usize {
        let Self { patch, place, rows, width } = self;
        let columns = &patch.tile.columns;
        let groups = patch.stride() / WIDTH;
        let mut undefined = 0;
        for (number, row) in patch.tile.rows.clone().enumerate() {
            let thresholds = blue_noise::period(patch.layer, row, columns.start).as_chunks().0;
            let (whole, rest) = rows[number * width..][columns.clone()].as_chunks_mut::<WIDTH>();
            for (group, &thresholds) in thresholds[..groups].iter().enumerate() {
                let index = number * groups + group;
                let [chosen, is_undefined] = rule(candidates, index, Lanes::from_array(thresholds));
                let is_own = patch.owners[index].simd_eq(place);
                if (is_own & is_undefined).any() {
                    let before_padding = (1 << (columns.len() - group * WIDTH).min(WIDTH)) - 1;
                    undefined += ((is_own & is_undefined).to_bitmask() & before_padding).count_ones() as usize;
                }
                let halves = i16x8::from_i32x8_saturate(cast(chosen & is_own & !is_undefined));
                let [flips, _]: [u64; 2] = cast(u8x16::narrow_i16x8(halves, halves));
                match whole.get_mut(group) {
                    Some(voxels) => *voxels = (u64::from_ne_bytes(*voxels) ^ flips).to_ne_bytes(),
                    None => rest.iter_mut().zip(flips.to_ne_bytes()).for_each(|(voxel, flip)| *voxel ^= flip),
                }
            }
        }
        undefined
    }
}
