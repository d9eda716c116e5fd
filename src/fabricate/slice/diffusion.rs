//! Error diffusion for any number of materials (after Floyd and Steinberg, 1976).

use super::blue_noise;

/// How far noise sways each choice. Without any, equal layers would dither alike and form columns.
const JITTER: f32 = 0.25;
/// How far a fraction itself sways it. At full weight a rare material would have to build up an error
/// before its first voxel, and would go missing from small layers and from the ends of a ramp.
const PULL: f32 = 0.2;

/// The errors that wait for this row and the next. Each has a spare voxel at either end.
pub(super) struct Diffusion {
    components: usize,
    layer: usize,
    current: Vec<f32>,
    below: Vec<f32>,
}

impl Diffusion {
    pub fn new(width: usize, components: usize, layer: usize) -> Self {
        let errors = vec![0.0; (width + 2) * components];
        Self { components, layer, current: errors.clone(), below: errors }
    }

    /// Each voxel takes the component with the greatest carried error + `PULL` × fraction + `JITTER` × noise. The new
    /// error goes 7/16 ahead, and 3/16, 5/16 and 1/16 to the next row. Rows alternate in direction.
    ///
    /// `fractions` holds every component's for each voxel in turn. A voxel with none is left as it is.
    pub fn dither_row(&mut self, row: usize, fractions: &[f32], voxels: &mut [u8]) {
        let count = self.components;
        let width = voxels.len();
        let noise: Vec<f32> = blue_noise::thresholds(self.layer, row, 0).take(width).collect();
        let is_forward = (row + self.layer).is_multiple_of(2);
        for column in (0..width).map(|step| if is_forward { step } else { width - 1 - step }) {
            let wanted = &fractions[column * count..][..count];
            let here = (column + 1) * count;
            let (ahead, behind) = if is_forward { (here + count, here - count) } else { (here - count, here + count) };
            let mut chosen = None;
            let mut best = f32::NEG_INFINITY;
            let mut below_threshold = 0.0;
            for (component, &fraction) in wanted.iter().enumerate().filter(|(_, fraction)| **fraction > 0.0) {
                let is_favoured = (below_threshold..below_threshold + fraction).contains(&noise[column]);
                below_threshold += fraction;
                let claim = self.current[here + component] + PULL * fraction + JITTER * f32::from(is_favoured);
                if claim > best {
                    (chosen, best) = (Some(component), claim);
                }
            }
            let Some(chosen) = chosen else { continue };
            voxels[column] = chosen as u8;
            for (component, &fraction) in wanted.iter().enumerate() {
                let error = (fraction + self.current[here + component] - f32::from(component == chosen)) / 16.0;
                self.current[ahead + component] += 7.0 * error;
                self.below[behind + component] += 3.0 * error;
                self.below[here + component] += 5.0 * error;
                self.below[ahead + component] += error;
            }
        }
        std::mem::swap(&mut self.current, &mut self.below);
        self.below.fill(0.0);
    }
}
