//! A tile of thresholds without clumps, made by void and cluster (Ulichney, 1993).
//!
//! Energies are whole numbers, so that every platform makes the same tile.

use std::sync::LazyLock;

const SIDE: usize = 64;
const AREA: usize = SIDE * SIDE;
/// A Gaussian with σ = 1.5, by distance along one axis.
const BELL: [i32; 7] = [4096, 3280, 1684, 554, 117, 16, 1];

/// Each row is stored twice over, so that any window of it is one slice.
static THRESHOLDS: LazyLock<Vec<[f32; 2 * SIDE]>> = LazyLock::new(|| {
    let ranks = ranks();
    let threshold = |row: usize, column: usize| (ranks[row * SIDE + column % SIDE] as f32 + 0.5) / AREA as f32;
    (0..SIDE).map(|row| std::array::from_fn(|column| threshold(row, column))).collect()
});

/// Thresholds between 0 and 1 along a row, from a column on. The tile moves from layer to layer,
/// so that materials do not stack into columns.
pub(super) fn thresholds(layer: usize, row: usize, column: usize) -> impl Iterator<Item = f32> {
    // Steps by the plastic number's powers spread successive offsets evenly over the tile.
    let [right, down] = [0xc13f_a9a9_u32, 0x91e1_0da5].map(|step| ((layer as u32).wrapping_mul(step) >> 26) as usize);
    THRESHOLDS[(row + down) % SIDE][(column + right) % SIDE..][..SIDE].iter().copied().cycle()
}

#[derive(Clone)]
struct Pattern {
    is_set: Vec<bool>,
    energy: Vec<i32>,
}

impl Pattern {
    fn toggle(&mut self, cell: usize) {
        self.is_set[cell] ^= true;
        let sign = if self.is_set[cell] { 1 } else { -1 };
        let reach = BELL.len() - 1;
        for (down, right) in (0..=2 * reach).flat_map(|down| (0..=2 * reach).map(move |right| (down, right))) {
            let [row, column] = [cell / SIDE + down, cell + right].map(|index| (index + SIDE - reach) % SIDE);
            self.energy[row * SIDE + column] += sign * BELL[down.abs_diff(reach)] * BELL[right.abs_diff(reach)];
        }
    }

    /// Clears the tightest cluster or sets the largest void, and says which cell that was.
    fn change(&mut self, clear: bool) -> usize {
        let score = |(&is_set, &energy): (&bool, &i32)| match (is_set == clear, clear) {
            (false, _) => i32::MAX,
            (true, true) => -energy,
            (true, false) => energy,
        };
        let scores = || self.is_set.iter().zip(&self.energy).map(score);
        let best = scores().min();
        let cell = scores().position(|score| Some(score) == best).unwrap_or(0);
        self.toggle(cell);
        cell
    }
}

fn ranks() -> Vec<usize> {
    const SEEDS: usize = AREA / 10;
    let mut start = Pattern { is_set: vec![false; AREA], energy: vec![0; AREA] };
    let mut state = 1_u32;
    while start.is_set.iter().filter(|&&is_set| is_set).count() < SEEDS {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        start.toggle((state >> 20) as usize);
    }
    for _ in 0..AREA {
        if start.change(true) == start.change(false) {
            break;
        }
    }
    let (mut ranks, mut thinning, mut filling) = (vec![0; AREA], start.clone(), start);
    (0..SEEDS).rev().for_each(|rank| ranks[thinning.change(true)] = rank);
    (SEEDS..AREA).for_each(|rank| ranks[filling.change(false)] = rank);
    ranks
}
