//! Adler-32 of the scanlines, from a table of what each colour adds to it.

const MODULUS: u64 = 65_521;
/// How many pixels are summed at once. The two sums share one 64-bit word, and more could overflow a half of it.
const STRETCH: usize = 2048;

/// What some bytes add to the sum of all bytes, and to the sum of those sums.
#[derive(Clone, Copy, Default)]
struct AdlerSums {
    plain: u64,
    running: u64,
}

impl AdlerSums {
    fn then(self, next: Self, length: usize) -> Self {
        Self {
            plain: (self.plain + next.plain) % MODULUS,
            running: (self.running + self.plain * length as u64 + next.running) % MODULUS,
        }
    }
}

/// 65536 B + A, where A is 1 + the sum of the bytes and B is the sum of A after each byte, both modulo 65521 (RFC
/// 1950).
pub(super) fn adler32(indices: &[u8], width: usize, palette: &[[u8; 4]]) -> u32 {
    // The low half is the sum of a colour's bytes, and the high half is their running sum.
    let mut table = [0_u64; 256];
    for (entry, color) in table.iter_mut().zip(palette) {
        *entry = color.iter().zip([4, 3, 2, 1]).map(|(&byte, weight)| u64::from(byte) * (1 + (weight << 32))).sum();
    }
    let of_stretch = |pixels: &[u8]| {
        let mut total = 0_u64;
        let mut totals = 0_u64;
        for &pixel in pixels {
            totals = totals.wrapping_add(total);
            total += table[usize::from(pixel)];
        }
        let low = |word: u64| word & 0xffff_ffff;
        AdlerSums { plain: low(total), running: 4 * low(totals) + (total >> 32) }
    };
    let mut sums = AdlerSums { plain: 1, running: 0 };
    let mut last: (&[u8], AdlerSums) = (&[], AdlerSums::default());
    for row in indices.chunks(width) {
        if row != last.0 {
            last = (
                row,
                row.chunks(STRETCH)
                    .fold(AdlerSums::default(), |sums, pixels| sums.then(of_stretch(pixels), 4 * pixels.len())),
            );
        }
        // The filter's byte is zero, and only makes the row longer.
        sums = sums.then(last.1, 4 * width + 1);
    }
    (sums.running << 16 | sums.plain) as u32
}
