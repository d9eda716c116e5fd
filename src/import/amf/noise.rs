//! AMF's `rand`: a value from 0 to 1 that depends only on the position.

use crate::field::{Aabb, Interval, Leaf, Vec3};

/// Each further draw costs a step of the generator at every point.
const MAX_DRAW: u32 = 1000;

pub(super) struct Noise {
    draw: u32,
}

impl Noise {
    pub fn new(draw: u32) -> Result<Self, String> {
        if draw <= MAX_DRAW {
            Ok(Self { draw })
        } else {
            Err(format!("the last argument of rand can be at most {MAX_DRAW}"))
        }
    }
}

impl Leaf for Noise {
    /// The scrambled bits of the coordinates seed the combined Tausworthe generator of L'Ecuyer (1996).
    fn at(&self, point: Vec3) -> f64 {
        let scramble = |word: u32| word.wrapping_mul(1_664_525).wrapping_add(1_013_904_223) & 0x7fff_ffff;
        let mut words = [0, 1, 2].map(|axis| scramble((point[axis] as f32 + 0.0).to_bits()));
        for turn in 0..6 {
            words[turn % 3] = scramble(words[turn % 3] ^ words[(turn + 2) % 3]);
        }
        let [mut a, mut b, mut c] = words;
        for _ in 0..self.draw + 10 {
            a = ((a & !1) << 12) ^ (((a << 13) ^ a) >> 19);
            b = ((b & !7) << 4) ^ (((b << 2) ^ b) >> 25);
            c = ((c & !15) << 17) ^ (((c << 3) ^ c) >> 11);
        }
        f64::from(a ^ b ^ c) / f64::from(u32::MAX)
    }

    fn over(&self, _: &Aabb) -> Interval {
        Interval::new(0.0, 1.0)
    }

    fn step(&self) -> f64 {
        1e-3
    }
}
