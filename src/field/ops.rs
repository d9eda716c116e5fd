//! The operations of the graph. Their `f64` meaning here is the reference for the other evaluators.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Unary {
    Neg,
    Abs,
    Square,
    Sqrt,
    Exp,
    Ln,
    Log10,
    Floor,
    Ceil,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    /// Negative exactly where `a <= 0` holds: the value itself, but −1 for zero and 1 for NaN.
    AtMostZero,
    /// Negative exactly where `a < 0` holds: the value itself, but 1 for zero and for NaN.
    BelowZero,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Binary {
    Add,
    Sub,
    Mul,
    Div,
    Min,
    Max,
    Pow,
    Atan2,
    /// The remainder with the sign of the divisor.
    Mod,
    /// `a / (a + b)` for weights that are not negative; 1 where only `a` is infinite.
    Share,
}

impl Unary {
    pub fn apply(self, a: f64) -> f64 {
        match self {
            Self::Neg => -a,
            Self::Abs => a.abs(),
            Self::Square => a * a,
            Self::Sqrt => a.sqrt(),
            Self::Exp => a.exp(),
            Self::Ln => a.ln(),
            Self::Log10 => a.log10(),
            Self::Floor => a.floor(),
            Self::Ceil => a.ceil(),
            Self::Sin => a.sin(),
            Self::Cos => a.cos(),
            Self::Tan => a.tan(),
            Self::Asin => a.asin(),
            Self::Acos => a.acos(),
            Self::Atan => a.atan(),
            Self::AtMostZero if a == 0.0 => -1.0,
            Self::AtMostZero | Self::BelowZero if a == 0.0 || a.is_nan() => 1.0,
            Self::AtMostZero | Self::BelowZero => a,
        }
    }
}

impl Binary {
    /// Adding zero turns −0 into 0, so that no result hangs on the sign of a zero.
    pub fn apply(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Add => a + b,
            Self::Sub => a - b,
            Self::Mul => a * b,
            Self::Div => a / (b + 0.0),
            _ if a.is_nan() || b.is_nan() => f64::NAN,
            Self::Min => a.min(b),
            Self::Max => a.max(b),
            Self::Pow if a < 0.0 && b.fract() != 0.0 => f64::NAN,
            Self::Pow => (a + 0.0).powf(b),
            Self::Atan2 => (a + 0.0).atan2(b + 0.0),
            Self::Mod => floored_remainder(a, b),
            Self::Share if a == f64::INFINITY && b.is_finite() => 1.0,
            Self::Share => a / (a + b + 0.0),
        }
    }
}

fn floored_remainder(a: f64, b: f64) -> f64 {
    if b.is_infinite() {
        return f64::NAN;
    }
    let truncated = a % b;
    if truncated != 0.0 && (truncated < 0.0) != (b < 0.0) { truncated + b } else { truncated }
}

/// `inside` where the condition is at most zero, `outside` where it is above, and undefined where it is.
pub(super) fn select(condition: f64, inside: f64, outside: f64) -> f64 {
    if condition.is_nan() {
        f64::NAN
    } else if condition <= 0.0 {
        inside
    } else {
        outside
    }
}
