//! A loop that keeps the arithmetic units full, for benchmarks to compare kernels against.

use std::hint::black_box;

use super::{InstructionSet, Lanes, Real, Task};

/// Enough independent chains to hide the latency, and few enough to stay in 16 registers.
const CHAINS: usize = 12;

/// Runs `rounds` of independent multiply-adds, and returns the floating-point operations done.
pub fn peak_arithmetic<T: Real>(set: InstructionSet, rounds: usize) -> usize {
    set.run::<T, _>(MultiplyAdds(rounds))
}

struct MultiplyAdds(usize);

impl<T: Real> Task<T> for MultiplyAdds {
    type Output = usize;

    #[inline(always)]
    fn run<V: Lanes<Real = T>>(self, lanes: V) -> usize {
        let half = lanes.constant(black_box(0.5));
        let mut chains = black_box([half; CHAINS]);
        for _ in 0..self.0 {
            for chain in &mut chains {
                *chain = chain.mul_add(half, half);
            }
        }
        black_box(chains);
        2 * V::LEN * CHAINS * self.0
    }
}
