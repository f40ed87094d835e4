//! The two precisions.

use std::fmt::{Debug, Display};

use fearless_simd::SimdFloatElement;

/// `f32` or `f64`.
pub trait Real:
    Element + Copy + PartialOrd + Debug + Display + Into<f64> + Send + Sync + 'static
{
}

impl Real for f32 {}
impl Real for f64 {}

/// What the SIMD code needs to know of a precision. Users cannot name it, which seals [`Real`].
pub trait Element: SimdFloatElement + bytemuck::Pod {
    const SINGLE: bool;
    /// The stored bits of the mantissa.
    const MANTISSA: u32;
    /// The smallest normal number.
    const TINY: f64;
    const HUGE: f64;

    fn round_from(value: f64) -> Self;
    fn from_pattern(bits: u64) -> Self;
    fn pattern(self) -> u64;

    /// Picks whichever of two things is meant for this precision.
    fn pick<F: Family + ?Sized>(single: F::Of<f32>, double: F::Of<f64>) -> F::Of<Self>
    where
        Self: Real;
}

/// A type for each precision.
pub trait Family {
    type Of<T: Real>;
}

macro_rules! element {
    ($real:ident, $bits:ident, $pick:pat => $picked:ident) => {
        impl Element for $real {
            const SINGLE: bool = size_of::<Self>() == 4;
            const MANTISSA: u32 = Self::MANTISSA_DIGITS - 1;
            const TINY: f64 = Self::MIN_POSITIVE as f64;
            const HUGE: f64 = Self::MAX as f64;

            #[inline(always)]
            fn round_from(value: f64) -> Self {
                value as Self
            }

            #[inline(always)]
            fn from_pattern(bits: u64) -> Self {
                Self::from_bits(bits as $bits)
            }

            #[inline(always)]
            fn pattern(self) -> u64 {
                self.to_bits().into()
            }

            fn pick<F: Family + ?Sized>(single: F::Of<f32>, double: F::Of<f64>) -> F::Of<Self> {
                let $pick = (single, double);
                $picked
            }
        }
    };
}

element!(f32, u32, (single, _) => single);
element!(f64, u64, (_, double) => double);
