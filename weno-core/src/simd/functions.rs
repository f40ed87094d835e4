//! Elementary functions on whole vectors: a range reduction, then a Taylor series.
//!
//! They are within a few units in the last place. Lanes outside the reduced range take the
//! standard library's result.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_2_PI, FRAC_PI_2, LN_2, LOG2_E};

use super::{Element, Lanes, MAX_LANES, Real};

/// What rounding to `f64` cut from π/2 and from log 2.
const FRAC_PI_2_TAIL: f64 = 6.123_233_995_736_766e-17;
const LN_2_TAIL: f64 = 2.319_046_813_846_299_6e-17;

const INVERSE_FACTORIALS: [f64; 18] = {
    let mut table = [1.0; 18];
    let (mut n, mut factorial) = (1, 1.0);
    while n < table.len() {
        factorial *= n as f64;
        table[n] = 1.0 / factorial;
        n += 1;
    }
    table
};

#[cfg_attr(optimized, inline(always))]
pub(super) fn by_lane<V: Lanes>(a: V, b: V, function: &dyn Fn(f64, f64) -> f64) -> V {
    #[inline(never)]
    fn apply<T: Real>(a: &mut [T], b: &[T; MAX_LANES], function: &dyn Fn(f64, f64) -> f64) {
        for (a, &b) in a.iter_mut().zip(b) {
            *a = T::round_from(function((*a).into(), b.into()));
        }
    }
    let mut values = a.to_array();
    apply(&mut values[..V::LEN], &b.to_array(), function);
    a.load(&values)
}

/// `fast` in the lanes that are `in_range`, and `function(x)` in the others.
#[cfg_attr(optimized, inline(always))]
fn or_library<V: Lanes>(in_range: V::Mask, fast: V, x: V, function: fn(f64) -> f64) -> V {
    if V::all(in_range) {
        fast
    } else {
        V::blend(in_range, fast, by_lane(x, x, &|x, _| function(x)))
    }
}

/// Σ coefficient(k)·xᵏ, with the first count of terms in `f32` and the second in `f64`.
#[cfg_attr(optimized, inline(always))]
fn series<V: Lanes>(x: V, terms: (usize, usize), coefficient: impl Fn(usize) -> f64) -> V {
    let last = if V::Real::SINGLE { terms.0 } else { terms.1 } - 1;
    let mut sum = x.constant(coefficient(last));
    for k in (0..last).rev() {
        sum = sum.mul_add(x, x.constant(coefficient(k)));
    }
    sum
}

#[cfg_attr(optimized, inline(always))]
fn two_to_the_mantissa<V: Lanes>() -> f64 {
    (1_u64 << V::Real::MANTISSA) as f64
}

#[cfg_attr(optimized, inline(always))]
fn nearest_integer<V: Lanes>(x: V) -> V {
    let shift = x.constant(1.5 * two_to_the_mantissa::<V>());
    (x + shift) - shift
}

/// x − count·(period + tail). The period is cut into pieces short enough that their products with
/// `count` are exact, so this needs no fused multiply-add.
#[cfg_attr(optimized, inline(always))]
fn reduce<V: Lanes>(x: V, count: V, period: f64, tail: f64) -> V {
    let dropped = if V::Real::SINGLE { 41 } else { 23 };
    let head = |value: f64| f64::from_bits(value.to_bits() >> dropped << dropped);
    let (first, second) = (head(period), head(period - head(period)));
    let x = count.mul_add(x.constant(-second), count.mul_add(x.constant(-first), x));
    count.mul_add(x.constant(-(period - first - second + tail)), x)
}

/// sin(x + quarter_turns·π/2).
#[cfg_attr(optimized, inline(always))]
pub(super) fn sine<V: Lanes>(x: V, quarter_turns: f64, library: fn(f64) -> f64) -> V {
    let turns = nearest_integer(x * x.constant(FRAC_2_PI));
    let r = reduce(x, turns, FRAC_PI_2, FRAC_PI_2_TAIL);
    let sine = r * series(-(r * r), (5, 9), |k| INVERSE_FACTORIALS[2 * k + 1]);
    let cosine = series(-(r * r), (6, 9), |k| INVERSE_FACTORIALS[2 * k]);
    // From −2 to 2.
    let turns = turns + x.constant(quarter_turns);
    let quadrant = turns - x.constant(4.0) * nearest_integer(turns * x.constant(0.25));
    let one = x.constant(1.0);
    let fast = V::blend(quadrant.abs().same(one), quadrant * cosine, (one - quadrant.abs()) * sine);
    or_library(x.abs().below(x.constant(if V::Real::SINGLE { 4e3 } else { 4e6 })), fast, x, library)
}

#[cfg_attr(optimized, inline(always))]
pub(super) fn exp<V: Lanes>(x: V) -> V {
    let doublings = nearest_integer(x * x.constant(LOG2_E));
    let rest = series(reduce(x, doublings, LN_2, LN_2_TAIL), (8, 14), |k| INVERSE_FACTORIALS[k]);
    // The sum holds `doublings` in its low bits, which then go into the exponent.
    let fast = rest.bits_add((doublings + x.constant(1.5 * two_to_the_mantissa::<V>())).bits_up());
    or_library(
        x.abs().below(x.constant(if V::Real::SINGLE { 86.0 } else { 706.0 })),
        fast,
        x,
        f64::exp,
    )
}

/// atanh(z)/z, given z².
#[cfg_attr(optimized, inline(always))]
fn atanh_series<V: Lanes>(square: V, terms: (usize, usize)) -> V {
    series(square, terms, |k| 1.0 / (2 * k + 1) as f64)
}

/// For normal, positive x = m·2ᵉ with m within a factor √2 of 1: e, and 2ᵉ.
#[cfg_attr(optimized, inline(always))]
fn nearest_power_of_two<V: Lanes>(x: V) -> (V, V) {
    let one = x.constant(1.0);
    let biased = x.bits_add(one.bits_sub(x.constant(FRAC_1_SQRT_2))).bits_down();
    let shift = x.constant(two_to_the_mantissa::<V>());
    (shift.bits_add(biased) - shift.bits_add(one.bits_down()), biased.bits_up())
}

/// log(a/b) = e·log 2 + 2·atanh((a − 2ᵉb)/(a + 2ᵉb)), where 2ᵉ is near a/b.
#[cfg_attr(optimized, inline(always))]
fn log_ratio<V: Lanes>(a: V, exponent: V, scaled_b: V) -> V {
    let s = (a - scaled_b) / (a + scaled_b);
    exponent.mul_add(a.constant(LN_2), (s + s) * atanh_series(s * s, (5, 11)))
}

#[cfg_attr(optimized, inline(always))]
pub(super) fn log<V: Lanes>(x: V) -> V {
    let (exponent, power) = nearest_power_of_two(x);
    let held = x.max(x.constant(4.0 * V::Real::TINY)).min(x.constant(V::Real::HUGE / 4.0));
    or_library(held.same(x), log_ratio(x, exponent, power), x, f64::ln)
}

/// atanh(z)/z. On smooth data z is of the size of the spacing, and a short series serves.
#[cfg_attr(optimized, inline(always))]
pub(super) fn atanhc<V: Lanes>(z: V) -> V {
    let square = z * z;
    let small = square.below(z.constant(if V::Real::SINGLE { 0.025 } else { 0.004 }));
    let near_zero = atanh_series(square, (4, 6));
    if V::all(small) {
        return near_zero;
    }
    let one = z.constant(1.0);
    let size = z.abs().fast_min(z.constant(1.0 - 1.0 / two_to_the_mantissa::<V>()));
    let (above, below) = (one + size, one - size);
    let (exponent, power) = nearest_power_of_two(above / below);
    V::blend(small, near_zero, log_ratio(above, exponent, power * below) / (size + size))
}
