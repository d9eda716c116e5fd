//! The kinds of number that images and volumes are stored in.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SampleType {
    U8,
    I8,
    U16,
    I16,
    U32,
    I32,
    U64,
    I64,
    F32,
    F64,
}

impl SampleType {
    pub fn bytes(self) -> usize {
        match self {
            Self::U8 | Self::I8 => 1,
            Self::U16 | Self::I16 => 2,
            Self::U32 | Self::I32 | Self::F32 => 4,
            Self::U64 | Self::I64 | Self::F64 => 8,
        }
    }

    pub fn is_float(self) -> bool {
        matches!(self, Self::F32 | Self::F64)
    }

    /// Appends the numbers that these bytes hold. Whole numbers are exact up to 2²⁴.
    pub fn decode(self, bytes: &[u8], is_big_endian: bool, values: &mut Vec<f32>) {
        macro_rules! decode_as {
            ($number:ty) => {{
                let samples = bytes.as_chunks().0.iter();
                if is_big_endian {
                    values.extend(samples.map(|&sample| <$number>::from_be_bytes(sample) as f32));
                } else {
                    values.extend(samples.map(|&sample| <$number>::from_le_bytes(sample) as f32));
                }
            }};
        }
        match self {
            Self::U8 => values.extend(bytes.iter().map(|&byte| f32::from(byte))),
            Self::I8 => values.extend(bytes.iter().map(|&byte| f32::from(byte as i8))),
            Self::U16 => decode_as!(u16),
            Self::I16 => decode_as!(i16),
            Self::U32 => decode_as!(u32),
            Self::I32 => decode_as!(i32),
            Self::U64 => decode_as!(u64),
            Self::I64 => decode_as!(i64),
            Self::F32 => decode_as!(f32),
            Self::F64 => decode_as!(f64),
        }
    }
}

/// The brightness of a colour, with the weights of ITU-R BT.601. A grey keeps its value exactly.
pub(crate) fn luma(red: f32, green: f32, blue: f32) -> f32 {
    (green + 0.299 * (red - green) + 0.114 * (blue - green)).round()
}
