//! The operations on rows of `f32`, in SIMD lanes (SIMD128 in WebAssembly).
//!
//! The polynomial functions of `wide` are right for ordinary arguments only. The rare group of
//! lanes with an infinite, undefined or extreme argument goes through the `f64` reference.

use wide::f32x8;

use super::{Binary, Unary};

pub(crate) type Lanes = f32x8;
pub(crate) const WIDTH: usize = 8;

/// Beyond this, reducing an angle in `f32` loses digits.
const LARGEST_ANGLE: f32 = 8192.0;
const LARGEST_EXPONENT: f32 = 80.0;
const ORDINARY: (f32, f32) = (1e-18, 1e18);

/// Up to eight values as lanes. Spare lanes repeat the first.
#[inline]
pub(crate) fn lanes_of(values: &[f32]) -> Lanes {
    let padded = |_| std::array::from_fn(|lane| *values.get(lane).unwrap_or(&values[0]));
    <[f32; WIDTH]>::try_from(values).unwrap_or_else(padded).into()
}

fn within(a: Lanes, low: f32, high: f32) -> bool {
    (a.simd_ge(Lanes::splat(low)) & a.simd_le(Lanes::splat(high))).all()
}

fn is_ordinary(a: Lanes) -> bool {
    within(a, ORDINARY.0, ORDINARY.1)
}

#[inline(always)]
fn map<T: Copy>(a: &[T], out: &mut [T], op: impl Fn(T) -> T) {
    for (out, &a) in out.iter_mut().zip(a) {
        *out = op(a);
    }
}

/// An operand with one value has it everywhere.
#[inline(always)]
pub(super) fn zip<T: Copy>(a: &[T], b: &[T], out: &mut [T], op: impl Fn(T, T) -> T) {
    match (a, b) {
        (&[a], _) => map(b, out, |b| op(a, b)),
        (_, &[b]) => map(a, out, |a| op(a, b)),
        _ => out.iter_mut().zip(a).zip(b).for_each(|((out, &a), &b)| *out = op(a, b)),
    }
}

pub(super) fn unary(op: Unary, a: &[Lanes], out: &mut [Lanes]) {
    let exact = |a: Lanes| Lanes::from(a.to_array().map(|a| op.apply(a.into()) as f32));
    let is_angle = |a: Lanes| within(a, -LARGEST_ANGLE, LARGEST_ANGLE);
    let zero = Lanes::ZERO;
    let one = Lanes::ONE;
    match op {
        Unary::Neg => map(a, out, |a| -a),
        Unary::Abs => map(a, out, Lanes::abs),
        Unary::Square => map(a, out, |a| a * a),
        Unary::Sqrt => map(a, out, Lanes::sqrt),
        Unary::Floor => map(a, out, Lanes::floor),
        Unary::Ceil => map(a, out, Lanes::ceil),
        Unary::Exp => map(a, out, |a| if within(a.abs(), 0.0, LARGEST_EXPONENT) { a.exp() } else { exact(a) }),
        Unary::Ln => map(a, out, |a| if is_ordinary(a) { a.ln() } else { exact(a) }),
        Unary::Log10 => map(a, out, |a| if is_ordinary(a) { a.log10() } else { exact(a) }),
        Unary::Sin => map(a, out, |a| if is_angle(a) { a.sin() } else { exact(a) }),
        Unary::Cos => map(a, out, |a| if is_angle(a) { a.cos() } else { exact(a) }),
        Unary::Tan => map(a, out, |a| if is_angle(a) { a.tan() } else { exact(a) }),
        Unary::Asin => map(a, out, |a| if within(a, -1.0, 1.0) { a.asin() } else { exact(a) }),
        Unary::Acos => map(a, out, |a| if within(a, -1.0, 1.0) { a.acos() } else { exact(a) }),
        Unary::Atan => map(a, out, |a| if within(a.abs(), 0.0, ORDINARY.1) { a.atan() } else { exact(a) }),
        Unary::AtMostZero => map(a, out, |a| a.simd_eq(zero).select(-one, a.is_nan().select(one, a))),
        Unary::BelowZero => map(a, out, |a| (a.simd_eq(zero) | a.is_nan()).select(one, a)),
    }
}

pub(super) fn binary(op: Binary, a: &[Lanes], b: &[Lanes], out: &mut [Lanes]) {
    let exact = |a: Lanes, b: Lanes| {
        let (a, b) = (a.to_array(), b.to_array());
        Lanes::from(std::array::from_fn::<f32, WIDTH, _>(|lane| op.apply(a[lane].into(), b[lane].into()) as f32))
    };
    let zero = Lanes::ZERO;
    match op {
        Binary::Add => zip(a, b, out, |a, b| a + b),
        Binary::Sub => zip(a, b, out, |a, b| a - b),
        Binary::Mul => zip(a, b, out, |a, b| a * b),
        Binary::Div => zip(a, b, out, |a, b| a / (b + zero)),
        // These give one or the other operand if either is NaN, and a NaN stays one whatever is or-ed in.
        Binary::Min => zip(a, b, out, |a, b| a.fast_min(b) | b.fast_min(a)),
        Binary::Max => zip(a, b, out, |a, b| a.fast_max(b) | b.fast_max(a)),
        Binary::Pow => zip(a, b, out, |a, b| power(a, b).unwrap_or_else(|| exact(a, b))),
        Binary::Atan2 => {
            zip(a, b, out, |a, b| if is_ordinary(a.abs()) && is_ordinary(b.abs()) { a.atan2(b) } else { exact(a, b) })
        }
        Binary::Mod => zip(a, b, out, |a, b| remainder(a, b).unwrap_or_else(|| exact(a, b))),
        Binary::Share => zip(a, b, out, |a, b| {
            (a.simd_eq(Lanes::splat(f32::INFINITY)) & b.is_finite()).select(Lanes::ONE, a / (a + b + zero))
        }),
    }
}

/// `|base|^exponent = exp(exponent · ln |base|)`, with the sign of an odd power. `None` if a lane is out of range.
fn power(base: Lanes, exponent: Lanes) -> Option<Lanes> {
    let zero = Lanes::ZERO;
    let vanishes = base.simd_eq(zero) & exponent.simd_gt(zero);
    let size = vanishes.select(Lanes::ONE, base.abs());
    let logarithm = exponent * size.ln();
    if !is_ordinary(size) || !within(logarithm.abs(), 0.0, LARGEST_EXPONENT) {
        return None;
    }
    let half = exponent * 0.5;
    // A true mask has every bit set, which is a NaN: the result for a negative base and a fractional exponent.
    let of_negative = half.floor().simd_eq(half).select(Lanes::ONE, -Lanes::ONE) | exponent.floor().simd_ne(exponent);
    Some(vanishes.select(zero, logarithm.exp() * base.simd_lt(zero).select(of_negative, Lanes::ONE)))
}

/// `a − b ⌊a / b⌋`. `None` if a quotient is so large that `f32` would lose the remainder.
fn remainder(a: Lanes, b: Lanes) -> Option<Lanes> {
    let quotient = (a / b).floor();
    let rest = a - b * quotient;
    (within(quotient.abs(), 0.0, 1024.0) && within(rest / b, 0.0, 1.0)).then_some(rest)
}

pub(super) fn select(condition: &[Lanes], inside: &[Lanes], outside: &[Lanes], out: &mut [Lanes]) {
    for (((out, &condition), &inside), &outside) in out.iter_mut().zip(condition).zip(inside).zip(outside) {
        *out = condition.simd_le(Lanes::ZERO).select(inside, outside) | condition.is_nan();
    }
}
