//! [`Lanes`] with one lane, for machines without vectors.

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::vector::{forward, operators};
use super::{Lanes, Real};

/// One number.
#[derive(Clone, Copy)]
pub struct Scalar<T>(pub T);

operators!(Scalar<T: Real>);

impl<T: Real> Lanes for Scalar<T> {
    type Real = T;
    type Mask = bool;
    const LEN: usize = 1;

    forward! {
        splat(self, value: T) -> Self { Self(value) }
        load(self, from: &[T]) -> Self { Self(from[0]) }
        store(self, to: &mut [T]) -> () { to[0] = self.0 }
        mul_add(self, factor: Self, term: Self) -> Self { self * factor + term }
        abs(self) -> Self { self.constant(f64::abs(self.0.into())) }
        sqrt(self) -> Self { self.constant(f64::sqrt(self.0.into())) }
        root(self) -> Self { self.sqrt() }
        floor(self) -> Self { self.constant(f64::floor(self.0.into())) }
        fast_min(self, other: Self) -> Self { Self::blend(self.0 < other.0, self, other) }
        fast_max(self, other: Self) -> Self { Self::blend(self.0 > other.0, self, other) }
        below(self, other: Self) -> bool { self.0 < other.0 }
        at_most(self, other: Self) -> bool { self.0 <= other.0 }
        same(self, other: Self) -> bool { self.0 == other.0 }
        blend(mask: bool, if_true: Self, if_false: Self) -> Self { if mask { if_true } else { if_false } }
        both(a: bool, b: bool) -> bool { a & b }
        prefetch(self, _address: *const T) -> () {}
        all(mask: bool) -> bool { mask }
        bits_add(self, other: Self) -> Self { Self(T::from_pattern(self.0.pattern().wrapping_add(other.0.pattern()))) }
        bits_sub(self, other: Self) -> Self { Self(T::from_pattern(self.0.pattern().wrapping_sub(other.0.pattern()))) }
        bits_up(self) -> Self { Self(T::from_pattern(self.0.pattern() << T::MANTISSA)) }
        bits_down(self) -> Self { Self(T::from_pattern(self.0.pattern() >> T::MANTISSA)) }
    }
}
