//! The zlib stream of an unfiltered RGBA picture, made straight from its palette indices.
//!
//! A general compressor must read four bytes for every pixel, and rediscover that they come in a few
//! colours. This one finds its matches among the indices, and never writes the pixels out.

mod checksum;
mod huffman;
mod matches;

use huffman::{Bits, Code};
use matches::Token;

const END_OF_BLOCK: usize = 256;
const LITERALS_AND_LENGTHS: usize = 286;
const DISTANCES: usize = 30;

/// `period` is a distance along a row at which the picture is likely to repeat. No index may be 255.
pub(super) fn compress(indices: &[u8], width: usize, palette: &[[u8; 4]], period: usize) -> Vec<u8> {
    let tokens = matches::find(indices, width, palette, period);
    let mut literal_counts = [0; LITERALS_AND_LENGTHS];
    let mut distance_counts = [0; DISTANCES + 1];
    for token in &tokens {
        literal_counts[usize::from(token.symbol)] += 1;
        distance_counts[usize::from(token.distance_symbol)] += 1;
    }
    literal_counts[END_OF_BLOCK] = 1;
    let literals = huffman::codes(&literal_counts);
    let mut distances = huffman::codes(&distance_counts[..DISTANCES]);

    let mut bits = Bits::with_room(6 * tokens.len() + 400);
    // zlib's header, and then that of one last block with codes of its own.
    bits.push(0x0178, 16);
    bits.push(0b101, 3);
    huffman::write_lengths(&literals, &distances, &mut bits);
    // A literal has no distance.
    distances.push(Code::default());
    for &Token { symbol, length_rest, length_bits, distance_symbol, distance_rest, distance_bits } in &tokens {
        let length = literals[usize::from(symbol)];
        let distance = distances[usize::from(distance_symbol)];
        let first = length.count + u32::from(length_bits);
        let tail = distance.bits | u64::from(distance_rest) << distance.count;
        bits.push(
            length.bits | u64::from(length_rest) << length.count | tail << first,
            first + distance.count + u32::from(distance_bits),
        );
    }
    bits.push(literals[END_OF_BLOCK].bits, literals[END_OF_BLOCK].count);
    let mut stream = bits.finish();
    stream.extend(checksum::adler32(indices, width, palette).to_be_bytes());
    stream
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_independent_inflater_gets_the_pixels_back() {
        for seed in 0..400 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let width = [1, 2, 7, 64, 65, 300, 8191, 8193, 20_000][seed as usize % 9];
            let colors = [1, 2, 3, 5, 251][rng.usize(..5)];
            let palette: Vec<[u8; 4]> = (0..colors).map(|_| rng.u32(..).to_le_bytes()).collect();
            let echo = [1, 64, width][rng.usize(..3)];
            let change = [1, 5, 100, 100_000][rng.usize(..4)];
            let mut indices: Vec<u8> = Vec::new();
            for index in 0..width * rng.usize(1..=(40_000 / width).min(200)) {
                let is_new = index < echo || rng.u32(..change) == 0;
                indices.push(if is_new { rng.u8(..colors) } else { indices[index - echo] });
            }
            let scanline =
                |row: &[u8]| [vec![0], row.iter().flat_map(|&index| palette[usize::from(index)]).collect()].concat();
            let expected: Vec<u8> = indices.chunks(width).flat_map(scanline).collect();
            let stream = compress(&indices, width, &palette, 64);
            assert!(
                miniz_oxide::inflate::decompress_to_vec_zlib(&stream).is_ok_and(|bytes| bytes == expected),
                "seed {seed}"
            );
        }
    }
}
