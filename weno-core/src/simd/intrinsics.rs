//! Instructions that only some processors have, with what the others do instead.

pub(super) use chosen::{prefetch, root};

#[cfg(target_arch = "x86_64")]
mod chosen {
    use std::arch::x86_64::{_MM_HINT_T1, _mm_prefetch, _mm512_rsqrt14_pd};

    use fearless_simd::{Level, kernel};

    use crate::simd::{Element, Lanes};

    #[inline(always)]
    pub fn prefetch(level: Level, address: *const i8) {
        kernel!(
            #[inline(always)]
            fn into_l2(_token: Sse2, address: *const i8) {
                _mm_prefetch::<_MM_HINT_T1>(address);
            }
        );
        if let Some(token) = level.as_sse2() {
            into_l2(token, address);
        }
    }

    /// Refining AVX-512's 14-bit estimate of 1/√x takes half as long as its square root in `f64`.
    #[cfg_attr(optimized, inline(always))]
    pub fn root<V: Lanes>(level: Level, x: V) -> V {
        kernel!(
            #[inline(always)]
            fn estimate(_token: Avx512, x: [f64; 8]) -> [f64; 8] {
                bytemuck::cast(_mm512_rsqrt14_pd(bytemuck::cast(x)))
            }
        );
        let Some(token) = level.as_avx512().filter(|_| V::LEN == 8 && !V::Real::SINGLE) else {
            return x.sqrt();
        };
        let values = x.to_array();
        let inverse = x.load(
            &estimate(token, std::array::from_fn(|lane| values[lane].into()))
                .map(V::Real::round_from),
        );
        // √x = guess/√(1 − error), and four terms of that series give 56 bits.
        let guess = x * inverse;
        let error = (-guess).mul_add(inverse, x.constant(1.0));
        let series = error
            .mul_add(x.constant(5.0 / 16.0), x.constant(3.0 / 8.0))
            .mul_add(error, x.constant(0.5));
        (guess * error).mul_add(series, guess)
    }
}

#[cfg(not(target_arch = "x86_64"))]
mod chosen {
    use fearless_simd::Level;

    use crate::simd::Lanes;

    pub fn prefetch(_: Level, _: *const i8) {}

    #[inline(always)]
    pub fn root<V: Lanes>(_: Level, x: V) -> V {
        x.sqrt()
    }
}
