//! Deflate's prefix codes (RFC 1951, sections 3.2.2 and 3.2.7).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

const LONGEST: u32 = 15;

#[derive(Clone, Copy, Default)]
pub(super) struct Code {
    /// In the order in which they are written, from the lowest.
    pub bits: u64,
    pub count: u32,
}

pub(super) struct Bits {
    bytes: Vec<u8>,
    written: usize,
    pending: Code,
}

impl Bits {
    pub fn with_room(bytes: usize) -> Self {
        Self { bytes: vec![0; bytes + 8], written: 0, pending: Code::default() }
    }

    /// At most 56 bits at a time.
    #[inline(always)]
    pub fn push(&mut self, bits: u64, count: u32) {
        let bits = self.pending.bits | bits << self.pending.count;
        let count = self.pending.count + count;
        self.bytes[self.written..][..8].copy_from_slice(&bits.to_le_bytes());
        self.written += count as usize / 8;
        self.pending = Code { bits: bits >> (count & !7), count: count % 8 };
    }

    pub fn finish(mut self) -> Vec<u8> {
        self.bytes.truncate(self.written + usize::from(self.pending.count > 0));
        self.bytes
    }
}

/// A Huffman (1952) code for symbols with these counts, of at most 15 bits. Unused symbols get none.
pub(super) fn codes(counts: &[u32]) -> Vec<Code> {
    // If the tree is too deep, halve the counts and try again: more even counts give a shallower tree.
    let fitting =
        (0..32).map(|shift| depths(counts, shift)).find(|depths| depths.iter().all(|&depth| depth <= LONGEST));
    canonical(&fitting.unwrap_or_default())
}

fn depths(counts: &[u32], shift: u32) -> Vec<u32> {
    // A tree needs two leaves, so the first two symbols are always in it.
    let used = counts.iter().enumerate().filter(|&(symbol, &count)| count > 0 || symbol < 2);
    let mut trees: BinaryHeap<_> =
        used.map(|(symbol, &count)| Reverse((u64::from(count >> shift) + 1, symbol))).collect();
    let mut merges = Vec::new();
    while let (Some(Reverse(first)), Some(Reverse(second))) = (trees.pop(), trees.pop()) {
        trees.push(Reverse((first.0 + second.0, counts.len() + merges.len())));
        merges.push([first.1, second.1]);
    }
    let mut depths = vec![0; counts.len() + merges.len()];
    for (index, children) in merges.iter().enumerate().rev() {
        children.iter().for_each(|&child| depths[child] = depths[counts.len() + index] + 1);
    }
    depths.truncate(counts.len());
    depths
}

fn canonical(lengths: &[u32]) -> Vec<Code> {
    let mut order: Vec<usize> = (0..lengths.len()).filter(|&symbol| lengths[symbol] > 0).collect();
    order.sort_by_key(|&symbol| lengths[symbol]);
    let mut codes = vec![Code::default(); lengths.len()];
    let mut next = 0_u64;
    for symbol in order {
        codes[symbol] = Code { bits: next.reverse_bits(), count: lengths[symbol] };
        next = next.wrapping_add(1 << (64 - lengths[symbol]));
    }
    codes
}

/// The lengths are themselves coded, always alike: five bits for one, and two for a run of zeros.
pub(super) fn write_lengths(literals: &[Code], distances: &[Code], bits: &mut Bits) {
    const ORDER: [usize; 19] = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];
    let own = canonical(&[&[5; 16][..], &[0, 2, 2]].concat());
    bits.push(literals.len() as u64 - 257, 5);
    bits.push(distances.len() as u64 - 1, 5);
    bits.push(ORDER.len() as u64 - 4, 4);
    ORDER.iter().for_each(|&symbol| bits.push(own[symbol].count.into(), 3));
    let lengths: Vec<u32> = literals.iter().chain(distances).map(|code| code.count).collect();
    let mut rest = lengths.as_slice();
    while let Some(&length) = rest.first() {
        let zeros = rest.iter().take(138).take_while(|&&length| length == 0).count();
        let (symbol, taken, least, extra) = match zeros {
            0..=2 => (length as usize, 1, 1, 0),
            3..=10 => (17, zeros, 3, 3),
            _ => (18, zeros, 11, 7),
        };
        bits.push(own[symbol].bits, own[symbol].count);
        bits.push((taken - least) as u64, extra);
        rest = &rest[taken..];
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn skewed_counts_still_give_a_complete_code_of_legal_lengths() {
        let codes = super::codes(&(0..30).map(|power| 1 << power).collect::<Vec<_>>());
        assert_eq!(codes.iter().map(|code| 1 << (15 - code.count)).sum::<u32>(), 1 << 15);
    }
}
