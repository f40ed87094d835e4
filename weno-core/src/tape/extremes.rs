//! The least and the greatest value of a watched expression.

use super::chain::GROUP;
use crate::simd::{Lanes, MAX_LANES, Real, lane_numbers};

/// Running extremes, lane by lane.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(crate) struct Extremes<T> {
    low: [T; MAX_LANES],
    high: [T; MAX_LANES],
    /// The sum of zero times each value. Vector minima and maxima can drop a NaN; this cannot.
    fault: [T; MAX_LANES],
}

impl<T: Real> Default for Extremes<T> {
    fn default() -> Self {
        let all = |value| [T::round_from(value); MAX_LANES];
        Self { low: all(f64::INFINITY), high: all(f64::NEG_INFINITY), fault: all(0.0) }
    }
}

impl<T: Real> Extremes<T> {
    /// It is (−∞, ∞) if any value was not finite, and (∞, −∞) if there was none.
    pub fn range(&self) -> (f64, f64) {
        if self.fault.iter().any(|&fault| fault != T::default()) {
            return (f64::NEG_INFINITY, f64::INFINITY);
        }
        let [low, high] = [self.low, self.high].map(|lanes| lanes.into_iter().map(T::into));
        (low.fold(f64::INFINITY, f64::min), high.fold(f64::NEG_INFINITY, f64::max))
    }

    /// Takes in the first `count` values of a group, or all of them.
    #[inline(always)]
    pub(super) fn add<V: Lanes<Real = T>>(&mut self, mut group: [V; GROUP], count: usize) {
        let lanes = group[0];
        if count < GROUP * V::LEN {
            let places = lane_numbers(lanes) - lanes.constant(count as f64);
            let first = lanes.splat(lanes.to_array()[0]);
            for (index, vector) in group.iter_mut().enumerate() {
                let counts = places.below(lanes.constant(-((index * V::LEN) as f64)));
                *vector = V::blend(counts, *vector, first);
            }
        }
        let (zero, [a, b, c, d, e, f, g, h]) = (lanes.constant(0.0), group);
        // In pairs, so that few operations wait for each other.
        macro_rules! reduce {
            ($op:ident($($zero:ident)?)) => {{
                let (ab, cd) = (a.$op($($zero,)? b), c.$op($($zero,)? d));
                let (ef, gh) = (e.$op($($zero,)? f), g.$op($($zero,)? h));
                ab.$op($($zero,)? cd).$op($($zero,)? ef.$op($($zero,)? gh))
            }};
        }
        lanes.load(&self.low).fast_min(reduce!(fast_min())).store(&mut self.low);
        lanes.load(&self.high).fast_max(reduce!(fast_max())).store(&mut self.high);
        reduce!(mul_add(zero)).mul_add(zero, lanes.load(&self.fault)).store(&mut self.fault);
    }
}
