//! A slice with one bit for each voxel, so that 64 are tested at a time.

use std::ops::Range;

#[derive(Clone)]
pub(super) struct Bits {
    pub columns: usize,
    /// Row by row, each starting a word, with column 0 in its lowest bit. Bits past a row's end are 0.
    pub words: Vec<u64>,
}

/// Sets these bits of a row.
pub(super) fn fill(row: &mut [u64], columns: Range<usize>) {
    let mut start = columns.start;
    while start < columns.end {
        let count = (64 - start % 64).min(columns.end - start);
        row[start / 64] |= u64::MAX >> (64 - count) << (start % 64);
        start += count;
    }
}

/// The stretches of set bits in a row.
pub(super) fn runs(row: &[u64]) -> impl Iterator<Item = Range<usize>> {
    // The first bit at or after a column that is set, once its word is inverted by the mask.
    let next = |from: usize, mask: u64| {
        let first = (row.get(from / 64)? ^ mask) & (u64::MAX << (from % 64));
        let words = std::iter::once(first).chain(row[from / 64 + 1..].iter().map(|word| word ^ mask));
        let (index, word) = words.enumerate().find(|(_, word)| *word != 0)?;
        Some((from / 64 + index) * 64 + word.trailing_zeros() as usize)
    };
    let mut end = 0;
    std::iter::from_fn(move || {
        let start = next(end, 0)?;
        end = next(start, u64::MAX).unwrap_or(64 * row.len());
        Some(start..end)
    })
}

impl Bits {
    pub fn empty(columns: usize, rows: usize) -> Self {
        Self { columns, words: vec![0; columns.div_ceil(64) * rows] }
    }

    pub fn row_words(&self) -> usize {
        self.columns.div_ceil(64)
    }

    pub fn row(&self, row: usize) -> &[u64] {
        &self.words[row * self.row_words()..][..self.row_words()]
    }

    pub fn row_mut(&mut self, row: usize) -> &mut [u64] {
        let length = self.row_words();
        &mut self.words[row * length..][..length]
    }

    pub fn get(&self, column: usize, row: usize) -> bool {
        self.row(row)[column / 64] >> (column % 64) & 1 == 1
    }

    pub fn count(&self) -> u64 {
        self.words.iter().map(|word| u64::from(word.count_ones())).sum()
    }

    fn combined(&self, other: &Self, combine: impl Fn(u64, u64) -> u64) -> Self {
        let words = self.words.iter().zip(&other.words).map(|(&own, &other)| combine(own, other)).collect();
        Self { columns: self.columns, words }
    }

    pub fn and(&self, other: &Self) -> Self {
        self.combined(other, |own, other| own & other)
    }

    pub fn or(&self, other: &Self) -> Self {
        self.combined(other, |own, other| own | other)
    }

    pub fn without(&self, other: &Self) -> Self {
        self.combined(other, |own, other| own & !other)
    }

    pub fn inverted(&self) -> Self {
        self.combined(self, |own, _| !own).trimmed()
    }

    fn trimmed(mut self) -> Self {
        let length = self.row_words();
        let kept = u64::MAX >> (64 * length - self.columns);
        self.words.chunks_exact_mut(length).for_each(|row| row[length - 1] &= kept);
        self
    }

    /// With the eight neighbours of every set bit.
    pub fn grown(&self) -> Self {
        let length = self.row_words();
        let mut wide = self.clone();
        for (row, own) in wide.words.chunks_exact_mut(length).zip(self.words.chunks_exact(length)) {
            for (index, word) in row.iter_mut().enumerate() {
                let before = if index > 0 { own[index - 1] >> 63 } else { 0 };
                let after = own.get(index + 1).map_or(0, |next| next << 63);
                *word |= *word << 1 | *word >> 1 | before | after;
            }
        }
        let mut grown = wide.clone();
        grown.words.iter_mut().zip(&wide.words[length..]).for_each(|(word, above)| *word |= above);
        grown.words[length..].iter_mut().zip(&wide.words).for_each(|(word, below)| *word |= below);
        grown.trimmed()
    }
}
