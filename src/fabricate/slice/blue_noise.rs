//! A tile of thresholds without clumps, made by void and cluster (Ulichney, 1993).
//!
//! Energies are whole numbers, so that every platform makes the same tile.

use std::sync::LazyLock;

use crate::sample::PATCH_COLUMNS;

/// A row of the tile covers a row of any patch.
pub(crate) const SIDE: usize = PATCH_COLUMNS;
const AREA: usize = SIDE * SIDE;
/// 4096 e^(−d² / 2σ²) with σ = 1.5, by the distance d along one axis.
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
    period(layer, row, column).iter().copied().cycle()
}

/// One period of [`thresholds`].
pub(super) fn period(layer: usize, row: usize, column: usize) -> &'static [f32] {
    // Each layer shifts the tile by the R₂ low-discrepancy sequence (Roberts, 2018), which spreads successive offsets
    // evenly. The constants are 2³² over the plastic number and over its square.
    let [right, down] = [0xc13f_a9a9_u32, 0x91e1_0da5].map(|step| ((layer as u32).wrapping_mul(step) >> 26) as usize);
    &THRESHOLDS[(row + down) % SIDE][(column + right) % SIDE..][..SIDE]
}

/// Added to the energy of a cell that is set. The least of all is then the largest void, and the
/// greatest is the tightest cluster.
const SET: i32 = 1 << 29;

#[derive(Clone)]
struct Pattern {
    energy: Vec<i32>,
    /// The least and the greatest in each row, where they are known.
    extremes: [[Option<i32>; 2]; SIDE],
}

impl Pattern {
    fn toggle(&mut self, cell: usize) {
        let sign = if self.energy[cell] < SET { 1 } else { -1 };
        self.energy[cell] += sign * SET;
        let reach = BELL.len() - 1;
        for down in 0..=2 * reach {
            let row = (cell / SIDE + down + SIDE - reach) % SIDE;
            self.extremes[row] = [None; 2];
            for right in 0..=2 * reach {
                let column = (cell + right + SIDE - reach) % SIDE;
                self.energy[row * SIDE + column] += sign * BELL[down.abs_diff(reach)] * BELL[right.abs_diff(reach)];
            }
        }
    }

    /// Clears the tightest cluster or sets the largest void, and says which cell that was.
    fn change(&mut self, clear: bool) -> usize {
        let score = |&energy: &i32| energy ^ -i32::from(clear);
        let rows = self.extremes.iter_mut().zip(self.energy.chunks(SIDE)).map(|(known, row)| {
            *known[usize::from(clear)].get_or_insert_with(|| row.iter().map(score).fold(i32::MAX, i32::min))
        });
        let (best, row) = rows.zip(0..).min().unwrap_or_default();
        let cell = row * SIDE + self.energy[row * SIDE..].iter().position(|energy| score(energy) == best).unwrap_or(0);
        self.toggle(cell);
        cell
    }
}

fn ranks() -> Vec<usize> {
    const SEEDS: usize = AREA / 10;
    let mut start = Pattern { energy: vec![0; AREA], extremes: [[None; 2]; SIDE] };
    let mut state = 1_u32;
    let mut count = 0;
    while count < SEEDS {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        let cell = (state >> 20) as usize;
        count = if start.energy[cell] < SET { count + 1 } else { count - 1 };
        start.toggle(cell);
    }
    for _ in 0..AREA {
        if start.change(true) == start.change(false) {
            break;
        }
    }
    let mut ranks = vec![0; AREA];
    let mut thinning = start.clone();
    let mut filling = start;
    (0..SEEDS).rev().for_each(|rank| ranks[thinning.change(true)] = rank);
    (SEEDS..AREA).for_each(|rank| ranks[filling.change(false)] = rank);
    ranks
}
