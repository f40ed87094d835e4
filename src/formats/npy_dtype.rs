//! The NumPy element types that can be read as real numbers.

use super::FormatError;
use super::error::excerpt;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Float,
    Signed,
    Unsigned,
    Boolean,
}

/// How one element is stored.
#[derive(Clone, Copy, Debug)]
pub(super) struct Dtype {
    kind: Kind,
    /// Bytes per element, from 1 to 8.
    pub size: usize,
    big_endian: bool,
}

impl Dtype {
    /// Reads a type string such as `<f8`.
    pub fn parse(descr: &str) -> Result<Self, FormatError> {
        let code = descr.strip_prefix(['<', '>', '|', '=']).unwrap_or(descr);
        let unsupported = |what: &str, fix: &str| {
            let descr = excerpt(descr);
            Err(FormatError::invalid(format!(
                "the array holds {what} (dtype {descr}); save {fix} instead"
            )))
        };
        let as_float = "array.astype(float)";
        let (kind, size) = match code.as_bytes() {
            [b'f', size @ (b'2' | b'4' | b'8')] => (Kind::Float, size),
            [b'i', size @ (b'1' | b'2' | b'4' | b'8')] => (Kind::Signed, size),
            [b'u', size @ (b'1' | b'2' | b'4' | b'8')] => (Kind::Unsigned, size),
            [b'b', size @ b'1'] => (Kind::Boolean, size),
            [b'c', ..] => return unsupported("complex numbers", "array.real or abs(array)"),
            [b'O', ..] => return unsupported("Python objects", as_float),
            [b'S' | b'U' | b'a', ..] => return unsupported("strings", as_float),
            [b'M' | b'm', ..] => return unsupported("dates or durations", as_float),
            [b'f', b'1', b'2' | b'6'] => return unsupported("long doubles", as_float),
            _ => return unsupported("an unsupported type", as_float),
        };
        let big_endian = match descr.as_bytes().first() {
            Some(b'>') => true,
            Some(b'<') => false,
            _ => cfg!(target_endian = "big"),
        };
        Ok(Self { kind, size: usize::from(size - b'0'), big_endian })
    }

    /// Whether the elements are floats of at most 32 bits.
    pub fn is_single_precision(self) -> bool {
        self.kind == Kind::Float && self.size <= 4
    }

    /// Converts consecutive stored elements into `values`.
    pub fn decode<'a>(self, bytes: &[u8], values: impl Iterator<Item = &'a mut f64>) {
        // A size known at compile time turns each conversion into a plain load.
        match self.size {
            1 => self.decode_sized::<1>(bytes, values),
            2 => self.decode_sized::<2>(bytes, values),
            4 => self.decode_sized::<4>(bytes, values),
            _ => self.decode_sized::<8>(bytes, values),
        }
    }

    fn decode_sized<'a, const SIZE: usize>(
        self,
        bytes: &[u8],
        values: impl Iterator<Item = &'a mut f64>,
    ) {
        let spare_bits = 64 - 8 * SIZE;
        for (element, value) in bytes.chunks_exact(SIZE).zip(values) {
            let mut padded = [0; 8];
            padded[..SIZE].copy_from_slice(element);
            let bits = if self.big_endian {
                u64::from_be_bytes(padded) >> spare_bits
            } else {
                u64::from_le_bytes(padded)
            };
            *value = match (self.kind, SIZE) {
                (Kind::Float, 2) => half_to_f64(bits as u16),
                (Kind::Float, 4) => f32::from_bits(bits as u32).into(),
                (Kind::Float, _) => f64::from_bits(bits),
                (Kind::Signed, _) => ((bits << spare_bits) as i64 >> spare_bits) as f64,
                (Kind::Unsigned, _) => bits as f64,
                (Kind::Boolean, _) => (bits != 0).into(),
            };
        }
    }
}

/// IEEE 754 binary16: a sign bit, 5 exponent bits and 10 fraction bits.
fn half_to_f64(bits: u16) -> f64 {
    const SMALLEST_SUBNORMAL: f64 = 1.0 / (1 << 24) as f64;
    let fraction = u64::from(bits & 0x3ff);
    let magnitude = match (bits >> 10) & 0x1f {
        0 => fraction as f64 * SMALLEST_SUBNORMAL,
        31 if fraction == 0 => f64::INFINITY,
        31 => f64::NAN,
        exponent => ((1024 + fraction) << (exponent - 1)) as f64 * SMALLEST_SUBNORMAL,
    };
    if bits >> 15 == 0 { magnitude } else { -magnitude }
}
