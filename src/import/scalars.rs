//! The kinds of number that binary files hold, by the names that VTK and PLY give them.

use crate::base::error::{Error, Result};

#[derive(Clone, Copy)]
pub(super) struct Scalar {
    pub bytes: usize,
    kind: ScalarKind,
}

#[derive(Clone, Copy, PartialEq)]
enum ScalarKind {
    Signed,
    Unsigned,
    Float,
}

impl Scalar {
    pub fn named(name: &str) -> Result<Self> {
        let (bytes, kind) = match name.to_lowercase().trim_start_matches("vtktype") {
            "int8" | "char" | "signed_char" => (1, ScalarKind::Signed),
            "uint8" | "unsigned_char" | "uchar" => (1, ScalarKind::Unsigned),
            "int16" | "short" => (2, ScalarKind::Signed),
            "uint16" | "unsigned_short" | "ushort" => (2, ScalarKind::Unsigned),
            "int32" | "int" | "vtkidtype" => (4, ScalarKind::Signed),
            "uint32" | "unsigned_int" | "uint" => (4, ScalarKind::Unsigned),
            "int64" | "long" => (8, ScalarKind::Signed),
            "uint64" | "unsigned_long" => (8, ScalarKind::Unsigned),
            "float32" | "float" => (4, ScalarKind::Float),
            "float64" | "double" => (8, ScalarKind::Float),
            _ => {
                return Err(Error::new(format!("an array is of the type `{name:.40}`, which is not a kind of number")));
            }
        };
        Ok(Self { bytes, kind })
    }

    /// One number, from exactly its bytes.
    pub fn value(self, bytes: &[u8], is_big_endian: bool) -> f64 {
        let push = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
        let bits = if is_big_endian { bytes.iter().fold(0, push) } else { bytes.iter().rev().fold(0, push) };
        let spare = 64 - 8 * self.bytes;
        match self.kind {
            ScalarKind::Unsigned => bits as f64,
            ScalarKind::Signed => ((bits << spare) as i64 >> spare) as f64,
            ScalarKind::Float if self.bytes == 4 => f32::from_bits(bits as u32).into(),
            ScalarKind::Float => f64::from_bits(bits),
        }
    }

    pub fn decode(self, bytes: &[u8], is_big_endian: bool) -> Vec<f64> {
        bytes.chunks_exact(self.bytes).map(|bytes| self.value(bytes, is_big_endian)).collect()
    }
}
