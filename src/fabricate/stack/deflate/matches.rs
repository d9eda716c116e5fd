//! Finds where pixels repeat earlier ones, and says so in deflate's symbols (RFC 1951, section 3.2.5).

use super::DISTANCES;

/// Stands before each row, as the filter's byte does, and so ends any match that reaches it.
const ROW_MARK: u8 = 255;
/// How far back a match may reach, in bytes of the picture.
const WINDOW: usize = 32_768;
/// In pixels: a match is at most 258 bytes.
const LONGEST: usize = 64;
const TABLE_BITS: u32 = 11;

#[derive(Clone, Copy)]
pub(super) struct Token {
    pub symbol: u16,
    pub distance_rest: u16,
    pub length_rest: u8,
    pub length_bits: u8,
    /// One past the last for a literal.
    pub distance_symbol: u8,
    pub distance_bits: u8,
}

impl Token {
    fn literal(byte: u8) -> Self {
        Self {
            symbol: byte.into(),
            distance_rest: 0,
            length_rest: 0,
            length_bits: 0,
            distance_symbol: DISTANCES as u8,
            distance_bits: 0,
        }
    }

    /// Both are in bytes. Symbols stand for ranges that double at every fourth length and second distance.
    fn copy(length: usize, distance: usize) -> Self {
        let length = length as u32 - 3;
        let distance = distance as u32 - 1;
        let length_bits = (length | 4).ilog2() - 2;
        let distance_bits = (distance | 2).ilog2() - 1;
        Self {
            symbol: (257 + 4 * length_bits + (length >> length_bits)) as u16,
            length_rest: (length & ((1 << length_bits) - 1)) as u8,
            length_bits: length_bits as u8,
            distance_symbol: (2 * distance_bits + (distance >> distance_bits)) as u8,
            distance_rest: (distance & ((1 << distance_bits) - 1)) as u16,
            distance_bits: distance_bits as u8,
        }
    }
}

/// A pixel's place among the marked rows, and its place in the picture's bytes.
#[derive(Clone, Copy, Default)]
struct PixelPosition {
    pixel: u32,
    byte: u32,
}

/// Where each run of `PIXELS` pixels last began a token. Place 0 is a mark, and matches nothing.
struct MatchTable<const PIXELS: u32>(Box<[PixelPosition; 1 << TABLE_BITS]>);

impl<const PIXELS: u32> MatchTable<PIXELS> {
    fn new() -> Self {
        Self(Box::new([PixelPosition::default(); 1 << TABLE_BITS]))
    }

    fn swap(&mut self, word: u64, here: PixelPosition) -> PixelPosition {
        let hash = (word << (64 - 8 * PIXELS)).wrapping_mul(0x9e37_79b1_85eb_ca87) >> (64 - TABLE_BITS);
        std::mem::replace(&mut self.0[hash as usize], here)
    }
}

pub(super) fn find(indices: &[u8], width: usize, palette: &[[u8; 4]], period: usize) -> Vec<Token> {
    let mut marked = Vec::with_capacity(indices.len() + indices.len() / width + 2 * LONGEST);
    for row in indices.chunks(width) {
        marked.push(ROW_MARK);
        marked.extend_from_slice(row);
    }
    let total = marked.len();
    marked.resize(total + 2 * LONGEST, ROW_MARK);
    let word = |at: usize| u64::from_le_bytes(marked[at..at + 8].try_into().unwrap_or_default());
    let common = |at: usize, earlier: usize, most: usize| {
        let mut length = 0;
        loop {
            let difference = word(at + length) ^ word(earlier + length);
            if difference != 0 || length + 8 >= most {
                return most.min(length + difference.trailing_zeros() as usize / 8);
            }
            length += 8;
        }
    };

    let mut long = MatchTable::<7>::new();
    let mut short = MatchTable::<4>::new();
    let mut single = MatchTable::<1>::new();
    let mut tokens = Vec::with_capacity(indices.len() / 8);
    for (row, start) in (1..total).step_by(width + 1).enumerate() {
        tokens.push(Token::literal(0));
        let mut at = start;
        let end = start + width;
        while at < end {
            let ahead = word(at);
            let most = LONGEST.min(end - at);
            let here = PixelPosition { pixel: at as u32, byte: (4 * at - 3 * (row + 1)) as u32 };
            // Beyond the window, the first mark is tried in its place.
            let attempt = |earlier: PixelPosition| {
                let distance = (here.byte - earlier.byte) as usize;
                (common(at, if distance <= WINDOW { earlier.pixel as usize } else { 0 }, most), distance)
            };
            let repeats = |back: usize| {
                (at >= start + back && word(at - back) == ahead).then(|| (common(at, at - back, most), 4 * back))
            };
            let (length, distance) = repeats(1).or_else(|| repeats(period)).unwrap_or_else(|| {
                let [by_long, by_short, by_single] =
                    [long.swap(ahead, here), short.swap(ahead, here), single.swap(ahead, here)];
                let (first, second) = (attempt(by_long), attempt(by_short));
                let best = if first.0 > second.0 { first } else { second };
                if best.0 > 0 { best } else { attempt(by_single) }
            });
            if length > 0 {
                tokens.push(Token::copy(4 * length, distance));
            } else {
                tokens.extend(palette[usize::from(ahead as u8)].map(Token::literal));
            }
            at += length.max(1);
        }
    }
    tokens
}
