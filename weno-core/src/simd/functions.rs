//! Elementary functions on whole vectors: a range reduction, then a series.
//!
//! They are within a few units in the last place. Lanes outside the reduced range take the
//! standard library's result.

use std::f64::consts::{FRAC_2_PI, FRAC_PI_2, LN_2, LOG2_E};

use super::{Element, Lanes, Real};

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
    fn apply<T: Real>(a: &mut [T], b: &[T], function: &dyn Fn(f64, f64) -> f64) {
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

/// `factor`·atanh(z)/z as a polynomial in z², for z² up to `limit`.
///
/// Chebyshev economisation: each term past the last is traded for the lower ones nearest to it,
/// which reaches about four times as far as Taylor's series of the same length.
const fn atanh_terms<const N: usize>(factor: f64, limit: f64) -> [f64; N] {
    const TAYLOR: usize = 16;
    let (mut terms, mut n) = ([0.0; TAYLOR], 0);
    while n < TAYLOR {
        terms[n] = factor / (2 * n + 1) as f64;
        n += 1;
    }
    while n > N {
        n -= 1;
        // Subtracts the multiple of Tₙ(2z²/limit − 1) that has this term, from the top down.
        let (mut chebyshev, mut k) = (terms[n], n);
        while k > 0 {
            chebyshev *= -limit * (k * (2 * k - 1)) as f64 / (2 * (n + k - 1) * (n - k + 1)) as f64;
            k -= 1;
            terms[k] -= chebyshev;
        }
    }
    *terms.first_chunk().unwrap()
}

/// `factor`·atanh(z)/z, given z², with a limit and a count of terms for `f32` and then for `f64`.
macro_rules! atanh_series {
    ($square:expr, $factor:literal, $single:expr => $few:literal, $double:expr => $many:literal) => {
        series($square, ($few, $many), |k| {
            if V::Real::SINGLE {
                (const { atanh_terms::<$few>($factor, $single) })[k]
            } else {
                (const { atanh_terms::<$many>($factor, $double) })[k]
            }
        })
    };
}

/// The most that s² can be after [`match_exponent`].
const REDUCED: f64 = 0.04;

/// For positive, normal a and b: a whole e for which 2ᵉb is within a factor 1.5 of a, and 2ᵉb.
/// Then log(a/b) = e·log 2 + 2·atanh((a − 2ᵉb)/(a + 2ᵉb)).
#[cfg_attr(optimized, inline(always))]
fn match_exponent<V: Lanes>(a: V, b: V) -> (V, V) {
    // The bits of a number are nearly its logarithm, and those of 1.5 add the half that rounds.
    let one = a.constant(1.0);
    let biased = a.bits_sub(b).bits_add(a.constant(1.5)).bits_down();
    let shift = a.constant(two_to_the_mantissa::<V>());
    (shift.bits_add(biased) - shift.bits_add(one.bits_down()), biased.bits_up() * b)
}

#[cfg_attr(optimized, inline(always))]
pub(super) fn log<V: Lanes>(x: V) -> V {
    let (exponent, power) = match_exponent(x, x.constant(1.0));
    let s = (x - power) / (x + power);
    let fast = exponent
        .mul_add(x.constant(LN_2), s * atanh_series!(s * s, 2.0, REDUCED => 4, REDUCED => 8));
    or_library(
        V::both(x.constant(4.0 * V::Real::TINY).below(x), x.below(x.constant(V::Real::HUGE / 4.0))),
        fast,
        x,
        f64::ln,
    )
}

/// 4·atanh(z)/z, to 4·10⁻¹⁵. On smooth data z is of the size of the spacing, and a short series
/// serves.
#[cfg_attr(optimized, inline(always))]
pub(super) fn atanhc<V: Lanes>(z: V) -> V {
    const SHORT: (f64, f64) = (0.08, 0.02);
    let square = z * z;
    let small = square.below(z.constant(if V::Real::SINGLE { SHORT.0 } else { SHORT.1 }));
    if V::all(small) {
        return atanh_series!(square, 4.0, SHORT.0 => 4, SHORT.1 => 6);
    }
    let one = z.constant(1.0);
    let size = z.abs().fast_min(z.constant(1.0 - 1.0 / two_to_the_mantissa::<V>()));
    let above = one + size;
    let (exponent, below) = match_exponent(above, one - size);
    if V::Real::SINGLE {
        // Here division is quick, and the short series reaches past `REDUCED`.
        let s = (above - below) / (above + below);
        let series = atanh_series!(V::blend(small, square, s * s), 4.0, SHORT.0 => 4, SHORT.1 => 6);
        return V::blend(
            small,
            series,
            exponent.mul_add(z.constant(2.0 * LN_2), s * series) / size,
        );
    }
    let near_zero = atanh_series!(square, 4.0, SHORT.0 => 4, SHORT.1 => 6);
    let inverse = one / ((above + below) * size);
    let s = (above - below) * size * inverse;
    let twice_log = exponent
        .mul_add(z.constant(2.0 * LN_2), s * atanh_series!(s * s, 4.0, REDUCED => 4, REDUCED => 7));
    V::blend(small, near_zero, twice_log * ((above + below) * inverse))
}

#[cfg(test)]
mod tests {
    use crate::simd::{InstructionSet, Lanes, Real, Task};

    /// The worst relative errors of the two functions that only kernels use.
    struct WorstErrors;

    impl<T: Real> Task<T> for WorstErrors {
        type Output = [f64; 2];

        #[inline(always)]
        fn run<V: Lanes<Real = T>>(self, lanes: V) -> [f64; 2] {
            let first = |vector: V| -> f64 { vector.to_array()[0].into() };
            let mut worst = [0.0_f64; 2];
            for step in 1..20_000 {
                let z = lanes.constant(f64::from(step) / 20_000.0);
                let x = lanes.constant(1.001_f64.powi(step));
                let ratios = [
                    first(z.atanhc()) * first(z) / (4.0 * first(z).atanh()),
                    first(x.root()) / first(x).sqrt(),
                ];
                for (worst, ratio) in worst.iter_mut().zip(ratios) {
                    assert!(ratio.is_finite());
                    *worst = worst.max((ratio - 1.0).abs());
                }
            }
            worst
        }
    }

    #[test]
    fn atanh_and_roots_match_the_standard_library() {
        for set in InstructionSet::available() {
            let [atanh, root] = set.run::<f64, _>(WorstErrors);
            assert!(atanh < 4e-15 && root < 4e-16, "{set}, f64: {atanh:e}, {root:e}");
            let [atanh, root] = set.run::<f32, _>(WorstErrors);
            assert!(atanh < 5e-7 && root < 2e-7, "{set}, f32: {atanh:e}, {root:e}");
        }
    }
}
