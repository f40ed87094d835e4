//! The operations that kernels and tapes are written in.

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::{Element, MAX_LANES, Real, functions};

/// A vector of reals. Methods that make a vector take `self` only to learn its kind.
///
/// Each lane's result depends on that lane alone. This is why results have the same bits however
/// the grid is cut into tiles, threads and ranks.
#[allow(missing_docs, reason = "the operations are those of the expression graph")]
pub trait Lanes:
    Copy
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
{
    type Real: Real;
    type Mask: Copy;
    const LEN: usize;

    fn splat(self, value: Self::Real) -> Self;
    /// Reads the first `LEN` elements.
    fn load(self, from: &[Self::Real]) -> Self;
    /// Writes the first `LEN` elements.
    fn store(self, to: &mut [Self::Real]);
    /// Fused where the instruction set can.
    fn mul_add(self, factor: Self, term: Self) -> Self;
    fn abs(self) -> Self;
    fn sqrt(self) -> Self;
    /// The root of a finite number from 1 up, to about the last place.
    fn root(self) -> Self;
    fn floor(self) -> Self;
    /// They pass on a NaN in `other`. What they give for one in `self` depends on the instruction set.
    fn fast_min(self, other: Self) -> Self;
    fn fast_max(self, other: Self) -> Self;
    fn below(self, other: Self) -> Self::Mask;
    fn at_most(self, other: Self) -> Self::Mask;
    fn same(self, other: Self) -> Self::Mask;
    fn blend(mask: Self::Mask, if_true: Self, if_false: Self) -> Self;
    fn both(a: Self::Mask, b: Self::Mask) -> Self::Mask;
    fn all(mask: Self::Mask) -> bool;
    /// Integer arithmetic on the bit patterns. The shifts are by the width of the mantissa.
    fn bits_add(self, other: Self) -> Self;
    fn bits_sub(self, other: Self) -> Self;
    fn bits_up(self) -> Self;
    fn bits_down(self) -> Self;
    /// Hints that a vector's worth of memory will be read soon. Any address will do.
    fn prefetch(self, address: *const Self::Real);

    #[cfg_attr(optimized, inline(always))]
    fn constant(self, value: f64) -> Self {
        self.splat(Self::Real::round_from(value))
    }

    #[cfg_attr(optimized, inline(always))]
    fn to_array(self) -> [Self::Real; MAX_LANES] {
        let mut array = [Self::Real::default(); MAX_LANES];
        self.store(&mut array);
        array
    }

    /// Whether `mask` holds in the first `count` lanes.
    #[cfg_attr(optimized, inline(always))]
    fn all_of_first(self, mask: Self::Mask, count: usize) -> bool {
        Self::all(mask) || {
            let failures = Self::blend(mask, self.constant(0.0), self.constant(1.0)).to_array();
            failures.iter().take(count).all(|&failure| failure == Self::Real::default())
        }
    }

    /// Passes a NaN on.
    #[cfg_attr(optimized, inline(always))]
    fn min(self, other: Self) -> Self {
        Self::blend(self.same(self), self.fast_min(other), self)
    }

    /// Passes a NaN on.
    #[cfg_attr(optimized, inline(always))]
    fn max(self, other: Self) -> Self {
        Self::blend(self.same(self), self.fast_max(other), self)
    }

    #[cfg_attr(optimized, inline(always))]
    fn sign(self) -> Self {
        let (zero, one) = (self.constant(0.0), self.constant(1.0));
        Self::blend(zero.below(self), one, Self::blend(self.below(zero), -one, self + zero))
    }

    #[cfg_attr(optimized, inline(always))]
    fn less(self, other: Self) -> Self {
        Self::blend(self.below(other), self.constant(1.0), self.constant(0.0))
    }

    #[cfg_attr(optimized, inline(always))]
    fn less_equal(self, other: Self) -> Self {
        Self::blend(self.at_most(other), self.constant(1.0), self.constant(0.0))
    }

    #[cfg_attr(optimized, inline(always))]
    fn equal(self, other: Self) -> Self {
        Self::blend(self.same(other), self.constant(1.0), self.constant(0.0))
    }

    #[cfg_attr(optimized, inline(always))]
    fn select(self, if_true: Self, if_false: Self) -> Self {
        Self::blend(self.same(self.constant(0.0)), if_false, if_true)
    }

    #[cfg_attr(optimized, inline(always))]
    fn direction(self, rest: Self) -> Self {
        let norm = self.mul_add(self, rest).sqrt();
        norm.select(self / norm, self.constant(0.0))
    }

    /// `self/total` times a factor that depends on `total` alone, and never near zero.
    ///
    /// Products of four results neither overflow nor vanish. The floor that ensures this is far
    /// below what rounding can show in a weighted sum.
    #[cfg_attr(optimized, inline(always))]
    fn relative_to(self, total: Self) -> Self {
        const SIZE: f64 = (1 << 14) as f64;
        let floor = if Self::Real::SINGLE { 1.0 / (1_u64 << 31) as f64 } else { 1e-60 };
        // Subtracting the bits gives SIZE/total to within an eighth, without a division.
        let inverse = self.constant(1.0).bits_add(self.constant(SIZE)).bits_sub(total);
        self.mul_add(inverse, self.constant(floor))
    }

    /// Whether this sum of weights is far enough from overflow and underflow to be used as it is.
    /// In `f64` it must lie between `limit` and its reciprocal.
    #[cfg_attr(optimized, inline(always))]
    fn is_moderate(self, limit: f64) -> Self::Mask {
        let (low, high) = if Self::Real::SINGLE { (1e-29, 1e24) } else { (1.0 / limit, limit) };
        Self::both(self.constant(low).below(self), self.below(self.constant(high)))
    }

    /// `self/divisor`, written so that the compiler finds one division for this and `self/other`.
    #[cfg_attr(optimized, inline(always))]
    fn divide_beside(self, divisor: Self, other: Self) -> Self {
        if Self::Real::SINGLE { self / divisor } else { self / (divisor * other) * other }
    }

    /// The reciprocals of three numbers that are at least 1.
    #[cfg_attr(optimized, inline(always))]
    fn reciprocals(a: Self, b: Self, c: Self) -> [Self; 3] {
        let one = a.constant(1.0);
        if Self::Real::SINGLE {
            // Here division is quick, and the product could overflow.
            return [one / a, one / b, one / c];
        }
        let of_all = one / (a * b * c);
        let of_first_two = of_all * c;
        [of_first_two * b, of_first_two * a, of_all * (a * b)]
    }

    #[cfg_attr(optimized, inline(always))]
    fn atanhc(self) -> Self {
        functions::atanhc(self)
    }

    #[cfg_attr(optimized, inline(always))]
    fn exp(self) -> Self {
        functions::exp(self)
    }

    #[cfg_attr(optimized, inline(always))]
    fn log(self) -> Self {
        functions::log(self)
    }

    #[cfg_attr(optimized, inline(always))]
    fn sin(self) -> Self {
        functions::sine(self, 0.0, f64::sin)
    }

    #[cfg_attr(optimized, inline(always))]
    fn cos(self) -> Self {
        functions::sine(self, 1.0, f64::cos)
    }

    #[cfg_attr(optimized, inline(always))]
    fn tan(self) -> Self {
        functions::by_lane(self, self, &|a, _| a.tan())
    }

    #[cfg_attr(optimized, inline(always))]
    fn atan(self) -> Self {
        functions::by_lane(self, self, &|a, _| a.atan())
    }

    #[cfg_attr(optimized, inline(always))]
    fn sinh(self) -> Self {
        functions::by_lane(self, self, &|a, _| a.sinh())
    }

    #[cfg_attr(optimized, inline(always))]
    fn cosh(self) -> Self {
        functions::by_lane(self, self, &|a, _| a.cosh())
    }

    #[cfg_attr(optimized, inline(always))]
    fn tanh(self) -> Self {
        functions::by_lane(self, self, &|a, _| a.tanh())
    }

    #[cfg_attr(optimized, inline(always))]
    fn erf(self) -> Self {
        functions::by_lane(self, self, &|a, _| weno_symbolic::graph::Unary::Erf.apply(a))
    }

    #[cfg_attr(optimized, inline(always))]
    fn atan2(self, x: Self) -> Self {
        functions::by_lane(self, x, &f64::atan2)
    }

    #[cfg_attr(optimized, inline(always))]
    fn pow(self, exponent: Self) -> Self {
        functions::by_lane(self, exponent, &f64::powf)
    }
}
