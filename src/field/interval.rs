//! Interval arithmetic that holds whatever the `f64` evaluator can give in a box.
//!
//! Correctly rounded operations are monotonic, so their ends need no outward rounding and exact
//! values stay exact. Functions such as `sin` and `exp` are not, and are widened by a few units in the last place.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::{Binary, Unary};

const INFINITY: f64 = f64::INFINITY;

/// The defined values lie in `lo..=hi`; there are none if `lo > hi`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Interval {
    pub lo: f64,
    pub hi: f64,
    pub maybe_undefined: bool,
}

impl Interval {
    pub const UNDEFINED: Self = Self { lo: INFINITY, hi: -INFINITY, maybe_undefined: true };
    pub const ANYTHING: Self = Self { lo: -INFINITY, hi: INFINITY, maybe_undefined: true };
    const NOTHING: Self = Self::new(INFINITY, -INFINITY);

    pub const fn new(lo: f64, hi: f64) -> Self {
        Self { lo, hi, maybe_undefined: false }
    }

    pub fn point(value: f64) -> Self {
        if value.is_nan() { Self::UNDEFINED } else { Self::new(value, value) }
    }

    pub fn spanning(values: impl IntoIterator<Item = f64>) -> Self {
        values.into_iter().map(Self::point).fold(Self::NOTHING, Self::hull)
    }

    pub fn contains(self, value: f64) -> bool {
        if value.is_nan() { self.maybe_undefined } else { self.lo <= value && value <= self.hi }
    }

    pub fn is_finite(self) -> bool {
        self.lo.is_finite() && self.hi.is_finite()
    }

    fn is_empty(self) -> bool {
        self.lo > self.hi
    }

    pub fn hull(self, other: Self) -> Self {
        Self::new(self.lo.min(other.lo), self.hi.max(other.hi))
            .undefined_if(self.maybe_undefined || other.maybe_undefined)
    }

    pub(super) fn undefined_if(self, condition: bool) -> Self {
        Self { maybe_undefined: self.maybe_undefined || condition, ..self }
    }

    /// Moves each end outwards by four units in the last place, for a function that is not correctly rounded.
    fn widened(self) -> Self {
        let shrink = 1.0 - 4.0 * f64::EPSILON;
        let grow = 1.0 + 4.0 * f64::EPSILON;
        let lo = self.lo * if self.lo > 0.0 { shrink } else { grow };
        let hi = self.hi * if self.hi > 0.0 { grow } else { shrink };
        Self { lo, hi, ..self }
    }

    fn cut_to(self, lo: f64, hi: f64) -> Self {
        Self { lo: self.lo.max(lo), hi: self.hi.min(hi), ..self }
    }

    /// A monotonic operation that is defined on `lo..=hi`.
    fn monotonic(self, op: Unary, lo: f64, hi: f64) -> Self {
        let defined = self.cut_to(lo, hi);
        if defined.is_empty() {
            return Self::UNDEFINED;
        }
        Self::spanning([op.apply(defined.lo), op.apply(defined.hi)]).undefined_if(self.lo < lo || self.hi > hi)
    }

    /// Whether some `phase + k × period` may lie in the interval.
    fn meets(self, phase: f64, period: f64) -> bool {
        let rounding = 1e-14 * (1.0 + self.lo.abs().max(self.hi.abs()));
        ((self.lo - rounding - phase) / period).ceil() <= ((self.hi + rounding - phase) / period).floor()
    }

    /// A sine or cosine that is 1 at `crest`: the range of its ends, out to ±1 where it passes a crest or a trough.
    fn wave(self, op: Unary, crest: f64) -> Self {
        if !self.is_finite() {
            return Self::new(-1.0, 1.0).undefined_if(true);
        }
        let ends = self.monotonic(op, -INFINITY, INFINITY).widened();
        let lo = if self.meets(crest + PI, TAU) { -1.0 } else { ends.lo };
        let hi = if self.meets(crest, TAU) { 1.0 } else { ends.hi };
        Self::new(lo, hi).cut_to(-1.0, 1.0)
    }

    pub fn unary(self, op: Unary) -> Self {
        let everywhere = || self.monotonic(op, -INFINITY, INFINITY);
        let defined = match op {
            Unary::AtMostZero | Unary::BelowZero => return self.compared(op),
            _ if self.is_empty() => return Self::UNDEFINED,
            Unary::Neg => Self::new(-self.hi, -self.lo),
            Unary::Abs | Unary::Square => {
                let size = Self::new(self.lo.max(-self.hi).max(0.0), self.hi.max(-self.lo));
                if op == Unary::Abs { size } else { Self::new(size.lo * size.lo, size.hi * size.hi) }
            }
            Unary::Sqrt if self.lo >= 0.0 => Self::new(self.lo.sqrt(), self.hi.sqrt()),
            Unary::Floor | Unary::Ceil => everywhere(),
            Unary::Sqrt => self.monotonic(op, 0.0, INFINITY),
            Unary::Ln | Unary::Log10 => self.monotonic(op, 0.0, INFINITY).widened(),
            Unary::Asin | Unary::Acos => self.monotonic(op, -1.0, 1.0).widened(),
            Unary::Sin => self.wave(op, FRAC_PI_2),
            Unary::Cos => self.wave(op, 0.0),
            Unary::Tan if !self.is_finite() => Self::ANYTHING,
            Unary::Tan if self.meets(FRAC_PI_2, PI) => Self::new(-f64::MAX, f64::MAX),
            Unary::Exp | Unary::Atan | Unary::Tan => everywhere().widened(),
        };
        defined.undefined_if(self.maybe_undefined)
    }

    /// For the two comparisons, which replace zero and NaN and leave every other value as it is.
    fn compared(self, op: Unary) -> Self {
        // Zero itself is replaced, so an interval that ends there no longer reaches it.
        let negative = self.cut_to(-INFINITY, 0_f64.next_down());
        let positive = self.cut_to(0_f64.next_up(), INFINITY);
        let replaced = [0.0, f64::NAN].into_iter().filter(|&value| self.contains(value));
        [negative, positive]
            .into_iter()
            .filter(|side| !side.is_empty())
            .map(|side| Self::new(side.lo, side.hi))
            .fold(Self::spanning(replaced.map(|value| op.apply(value))), Self::hull)
    }

    /// For an operation that is monotonic in each operand.
    fn at_corners(self, op: Binary, b: Self) -> Self {
        Self::spanning(
            [(self.lo, b.lo), (self.lo, b.hi), (self.hi, b.lo), (self.hi, b.hi)].map(|(a, b)| op.apply(a, b)),
        )
    }

    pub fn binary(self, op: Binary, b: Self) -> Self {
        let a = self;
        if a.is_empty() || b.is_empty() {
            return Self::UNDEFINED;
        }
        let finite = a.is_finite() && b.is_finite();
        let defined = match op {
            Binary::Add if finite => Self::new(a.lo + b.lo, a.hi + b.hi),
            Binary::Sub if finite => Self::new(a.lo - b.hi, a.hi - b.lo),
            Binary::Mul if finite => {
                let [p, q, r, s] = [a.lo * b.lo, a.lo * b.hi, a.hi * b.lo, a.hi * b.hi];
                Self::new(p.min(q).min(r.min(s)), p.max(q).max(r.max(s)))
            }
            Binary::Min => Self::new(a.lo.min(b.lo), a.hi.min(b.hi)),
            Binary::Max => Self::new(a.lo.max(b.lo), a.hi.max(b.hi)),
            Binary::Add | Binary::Sub => a.at_corners(op, b),
            Binary::Mul if a.contains(0.0) || b.contains(0.0) => {
                let meets_infinity = (a.contains(0.0) && !b.is_finite()) || (b.contains(0.0) && !a.is_finite());
                a.at_corners(op, b).hull(Self::point(0.0)).undefined_if(meets_infinity)
            }
            Binary::Mul => a.at_corners(op, b),
            Binary::Div => a.divided_by(b),
            Binary::Pow => a.power(b),
            Binary::Atan2 if b.lo <= 0.0 && a.contains(0.0) => Self::new(-PI, PI),
            Binary::Atan2 => a.at_corners(op, b).widened(),
            Binary::Mod => a.remainder(b),
            Binary::Share => a.share(b),
        };
        defined.undefined_if(a.maybe_undefined || b.maybe_undefined)
    }

    fn divided_by(self, b: Self) -> Self {
        let zero_by_zero = self.contains(0.0) && b.contains(0.0);
        let infinite_by_infinite = !self.is_finite() && !b.is_finite();
        if b.lo < 0.0 && b.hi >= 0.0 {
            return Self::new(-INFINITY, INFINITY).undefined_if(zero_by_zero || infinite_by_infinite);
        }
        let corners = self.at_corners(Binary::Div, b);
        if zero_by_zero { corners.hull(Self::point(0.0)).undefined_if(true) } else { corners }
    }

    /// A negative base is defined only for a whole exponent, which is known only if the exponent is constant.
    fn power(self, b: Self) -> Self {
        let of_positive = |base: Self| base.at_corners(Binary::Pow, b).widened();
        if self.lo >= 0.0 {
            return of_positive(self);
        }
        if b.lo != b.hi {
            return Self::ANYTHING;
        }
        let positive = if self.hi >= 0.0 { of_positive(Self::new(0.0, self.hi)) } else { Self::NOTHING };
        if b.lo.fract() != 0.0 {
            return positive.undefined_if(true);
        }
        let mirrored = of_positive(Self::new((-self.hi).max(0.0), -self.lo));
        positive.hull(if b.lo % 2.0 == 0.0 { mirrored } else { mirrored.unary(Unary::Neg) })
    }

    /// Exact if the interval lies within one period of a constant divisor, and else anything between 0 and the divisor.
    fn remainder(self, b: Self) -> Self {
        if b.lo == b.hi && self.hi - self.lo < b.lo.abs() / 2.0 {
            let (first, last) = (Binary::Mod.apply(self.lo, b.lo), Binary::Mod.apply(self.hi, b.lo));
            if first <= last {
                return Self::new(first, last);
            }
        }
        Self::new(b.lo.min(0.0), b.hi.max(0.0)).undefined_if(b.contains(0.0) || !self.is_finite() || !b.is_finite())
    }

    /// `a / (a + b)` rises with `a` and falls with `b`, so its extremes are at opposite ends.
    fn share(self, b: Self) -> Self {
        if self.lo < 0.0 || b.lo < 0.0 {
            return Self::ANYTHING;
        }
        let ends = Self::spanning([Binary::Share.apply(self.lo, b.hi), Binary::Share.apply(self.hi, b.lo)]);
        // A sum that overflows gives a share of zero, whatever the ends are.
        let overflows = self.hi + b.hi == INFINITY;
        let range =
            if ends.maybe_undefined || overflows { Self::new(0.0, 1.0) } else { ends.widened().cut_to(0.0, 1.0) };
        range.undefined_if((self.lo == 0.0 && b.lo == 0.0) || (self.hi == INFINITY && b.hi == INFINITY))
    }
}
