//! How fine a region's features are, measured along random lines through it.

use serde::{Deserialize, Serialize};

use crate::field::{Aabb, Batch, Tape, Vec3};

const SAMPLES_PER_CELL: f64 = 6.0;
const LINE_SAMPLES: usize = 600;
/// A mesh cannot follow a wall or a gap of fewer cells than this.
const FEWEST_CELLS: f64 = 2.5;
/// More quadrilaterals than this do not turn smoothly on a modest graphics card.
const MOST_QUADS: f64 = 120_000.0;

/// What it takes to cast rays through a region that is too fine for a mesh.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct FeatureSize {
    /// The length of one of the shorter runs through material.
    pub thickness: f64,
    /// The length of a usual run between them.
    pub gap: f64,
    /// How far a ray may safely step, as a multiple of the level where it is.
    pub step_scale: f64,
}

#[derive(Default)]
struct Runs {
    /// The runs through material, each as a length and as a number of samples. `gaps` are those between them.
    solids: Vec<(f64, usize)>,
    gaps: Vec<(f64, usize)>,
    /// For each sample outside, the distance along the line to the next material divided by the level there. A low
    /// quantile of these says how far a ray may safely step.
    clearances: Vec<f64>,
    samples: usize,
}

fn quantile(values: impl Iterator<Item = f64>, share: f64) -> Option<f64> {
    let mut values: Vec<f64> = values.collect();
    let place = (values.len().checked_sub(1)? as f64 * share) as usize;
    Some(*values.select_nth_unstable_by(place, f64::total_cmp).1)
}

impl Runs {
    /// Samples the level a `step` apart on random lines, until `budget` samples are spent. The first and the last run of
    /// a line are left out, since its ends cut them short.
    fn along_lines(level: &Tape, bounds: &Aabb, step: Vec3, budget: usize) -> Self {
        let mut runs = Self::default();
        let mut random = fastrand::Rng::with_seed(7);
        let mut batch = Batch::default();
        let around = Aabb { min: bounds.min - step * 2.0, max: bounds.max + step * 2.0 };
        let mut levels = Vec::new();
        while runs.samples < budget {
            let middle = bounds.min + bounds.size().component_mul(&Vec3::from_fn(|_, _| random.f64()));
            let stride = Vec3::from_fn(|_, _| random.f64() - 0.5).normalize().component_mul(&step);
            let line = (0..LINE_SAMPLES).map(|index| middle + stride * (index as f64 - (LINE_SAMPLES / 2) as f64));
            let points: Vec<Vec3> = line.filter(|point| *point >= around.min && *point <= around.max).collect();
            runs.samples += points.len().max(1);
            levels.clear();
            batch.points(level, &points, |_, values| levels.extend_from_slice(values.output(0)));
            let stretches: Vec<&[f32]> = levels.chunk_by(|a, b| (*a < 0.0) == (*b < 0.0)).collect();
            for (index, stretch) in stretches.iter().enumerate().take(stretches.len().saturating_sub(1)) {
                let is_solid = stretch[0] < 0.0;
                if index > 0 {
                    (if is_solid { &mut runs.solids } else { &mut runs.gaps })
                        .push((stretch.len() as f64 * stride.norm(), stretch.len()));
                }
                let ahead = stretch.iter().rev().zip(1..).filter(|_| !is_solid);
                runs.clearances
                    .extend(ahead.map(|(&level, steps)| f64::from(steps) * stride.norm() / f64::from(level)));
            }
        }
        runs
    }

    fn shorter_than(&self, samples: f64) -> usize {
        self.solids.iter().chain(&self.gaps).filter(|(_, count)| (*count as f64) < samples).count()
    }
}

impl FeatureSize {
    /// `None` if a mesh with cells of these sides shows the shape well.
    pub(super) fn if_too_fine(level: &Tape, bounds: &Aabb, cell: Vec3, budget: usize) -> Option<Self> {
        let mut step = cell / SAMPLES_PER_CELL;
        let mut runs = Runs::along_lines(level, bounds, step, budget);
        let count = runs.solids.len() + runs.gaps.len();
        // By stereology, S / V = 2 P / L: the area in a unit of volume is twice the crossings on a unit length of
        // random line.
        let crossings = (2 * runs.solids.len()) as f64 * SAMPLES_PER_CELL / runs.samples as f64;
        let quads = 3.0 * crossings * bounds.size().component_div(&cell).product();
        let is_ragged = runs.shorter_than(FEWEST_CELLS * SAMPLES_PER_CELL) as f64 > 0.3 * count as f64 + 2.0;
        if !is_ragged && quads < MOST_QUADS {
            return None;
        }
        for _ in 0..4 {
            if 3 * runs.shorter_than(3.0) < runs.solids.len() + runs.gaps.len() {
                break;
            }
            let finer = Runs::along_lines(level, bounds, step / 5.0, budget);
            if finer.solids.len() < 8 {
                break;
            }
            (runs, step) = (finer, step / 5.0);
        }
        let length = |runs: &[(f64, usize)], share: f64| quantile(runs.iter().map(|run| run.0), share);
        let thickness = length(&runs.solids, 0.35).unwrap_or(cell.min()).min(4.0 * cell.max());
        let step_scale =
            0.85 * quantile(runs.clearances.into_iter().filter(|ratio| ratio.is_finite()), 0.002).unwrap_or(0.0);
        Some(Self { thickness, gap: length(&runs.gaps, 0.6).unwrap_or(thickness), step_scale })
    }
}
