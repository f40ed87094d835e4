//! Vectors of any width, and the run-time choice between them.

mod buffer;
mod functions;
mod intrinsics;
mod lanes;
mod mixed;
mod peak;
mod real;
mod scalar;
mod vector;

use std::fmt;

use fearless_simd::{Level, Simd};

pub(crate) use buffer::{Buffer, CHUNK, Chunk, Source, prefetch_all, vectors};
pub(crate) use intrinsics::prefetch;
pub use lanes::Lanes;
pub(crate) use mixed::{MixedTask, Wide};
pub use peak::peak_arithmetic;
pub use real::Real;
pub(crate) use real::{Element, Family};
pub use scalar::Scalar;
use vector::Vector;

/// The lanes of the widest vector.
pub(crate) const MAX_LANES: usize = 16;

/// 0, 1, 2 and so on, in a vector like `lanes`.
#[inline(always)]
pub(crate) fn lane_numbers<V: Lanes>(lanes: V) -> V {
    let numbers: [_; MAX_LANES] = std::array::from_fn(|lane| V::Real::round_from(lane as f64));
    lanes.load(&numbers)
}

/// An instruction set that this machine has.
#[derive(Clone, Copy, Debug)]
pub struct InstructionSet(Choice);

#[derive(Clone, Copy, Debug)]
enum Choice {
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    Avx512(fearless_simd::Avx512),
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    Avx2(fearless_simd::Avx2),
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    Sse2(fearless_simd::Sse2),
    #[cfg(target_arch = "aarch64")]
    Neon(fearless_simd::Neon),
    Scalar,
}

/// Work that is written once and compiled for every instruction set.
pub(crate) trait Task<T> {
    type Output;

    /// `lanes` is any vector of the chosen kind. Implementations are `#[inline(always)]`, which
    /// is how they come to be compiled with that instruction set.
    fn run<V: Lanes<Real = T>>(self, lanes: V) -> Self::Output;
}

impl InstructionSet {
    /// The widest one.
    pub fn best() -> Self {
        Self::detect().next().unwrap_or(Self(Choice::Scalar))
    }

    /// All of them, widest first. The last is `scalar`.
    pub fn available() -> Vec<Self> {
        Self::detect().collect()
    }

    fn detect() -> impl Iterator<Item = Self> {
        let level = Level::new();
        let choices = [
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            level.as_avx512().map(Choice::Avx512),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            level.as_avx2().map(Choice::Avx2),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            level.as_sse2().map(Choice::Sse2),
            #[cfg(target_arch = "aarch64")]
            level.as_neon().map(Choice::Neon),
            Some(Choice::Scalar),
        ];
        choices.into_iter().flatten().map(Self)
    }

    /// `"avx512"`, `"avx2"`, `"sse2"`, `"neon"` or `"scalar"`.
    pub fn name(self) -> &'static str {
        match self.0 {
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Choice::Avx512(_) => "avx512",
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Choice::Avx2(_) => "avx2",
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Choice::Sse2(_) => "sse2",
            #[cfg(target_arch = "aarch64")]
            Choice::Neon(_) => "neon",
            Choice::Scalar => "scalar",
        }
    }

    pub(crate) fn run<T: Real, K: Task<T>>(self, task: K) -> K::Output {
        match self.0 {
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Choice::Avx512(token) => vectorized(token, task),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Choice::Avx2(token) => vectorized(token, task),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Choice::Sse2(token) => vectorized(token, task),
            #[cfg(target_arch = "aarch64")]
            Choice::Neon(token) => vectorized(token, task),
            Choice::Scalar => task.run(Scalar(T::default())),
        }
    }
}

fn vectorized<S: Simd, T: Real, K: Task<T>>(token: S, task: K) -> K::Output {
    token.vectorize(
        #[inline(always)]
        || task.run(Vector::<S, T>::zero(token)),
    )
}

impl fmt::Display for InstructionSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
