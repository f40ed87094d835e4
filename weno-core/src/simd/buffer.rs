//! Padded arrays, and the fixed-size views of them that let loops run without bounds checks.

use std::ops::{Deref, DerefMut};

use fearless_simd::Level;

use super::{Lanes, Real, prefetch};

/// The nodes that a costly function of a tape sweeps. A few registers of this size fit in the L1 cache.
pub(crate) const CHUNK: usize = 256;
const CACHE_LINE: usize = 64;

pub(crate) type Chunk<T> = [T; CHUNK];

/// An array that starts on a cache line, with a chunk of slack after its last element.
#[derive(Debug, Default)]
pub(crate) struct Buffer<T> {
    storage: Vec<T>,
    start: usize,
}

impl<T: Real> Buffer<T> {
    pub fn new(len: usize) -> Self {
        Self::aligned(vec![T::default(); len + CHUNK + CACHE_LINE])
    }

    /// For grid-sized arrays, which may well not fit.
    pub fn try_new(len: usize) -> Option<Self> {
        bytemuck::try_zeroed_vec(len.checked_add(CHUNK + CACHE_LINE)?).ok().map(Self::aligned)
    }

    fn aligned(storage: Vec<T>) -> Self {
        let start = storage.as_ptr().align_offset(CACHE_LINE) % (CACHE_LINE / size_of::<T>());
        Self { storage, start }
    }

    /// Its first `len` elements, without a second allocation.
    pub fn into_vec(mut self, len: usize) -> Vec<T> {
        self.storage.truncate(self.start + len);
        self.storage.drain(..self.start);
        self.storage
    }

    /// Makes room for `len` elements. What it held may be lost.
    pub fn reserve(&mut self, len: usize) -> &mut Self {
        if self.storage.len() < len + CHUNK + CACHE_LINE {
            *self = Self::new(len);
        }
        self
    }
}

impl<T> Deref for Buffer<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.storage[self.start..]
    }
}

impl<T> DerefMut for Buffer<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.storage[self.start..]
    }
}

/// An operand of a loop over a chunk: a value for each node, or one vector that serves them all.
#[derive(Clone, Copy)]
pub struct Source<'a, T> {
    data: &'a Chunk<T>,
    /// Applied to the index: all ones, or zero for a uniform operand.
    mask: usize,
}

impl<'a, T: Real> Source<'a, T> {
    #[inline(always)]
    pub(crate) fn new(data: &'a [T], varies: bool) -> Self {
        let data = data.first_chunk().expect("buffers end in a chunk of slack");
        Self { data, mask: if varies { usize::MAX } else { 0 } }
    }

    #[inline(always)]
    pub(crate) fn load<V: Lanes<Real = T>>(&self, lanes: V, at: usize) -> V {
        // The second mask changes nothing, but proves to the compiler that the index is in range.
        lanes.load(&self.data[at & self.mask & (CHUNK - V::LEN)..])
    }

    pub(crate) fn get(&self, at: usize) -> f64 {
        self.data[at & self.mask].into()
    }
}

/// The start of each vector that holds some of the first `len` nodes of a chunk.
#[inline(always)]
pub(crate) fn vectors<V: Lanes>(len: usize) -> impl Iterator<Item = usize> {
    (0..len.div_ceil(V::LEN).min(CHUNK / V::LEN)).map(|index| index * V::LEN)
}

/// Asks for the cache lines that hold `len` values from `start` on.
#[inline]
pub(crate) fn prefetch_all<T>(start: *const T, len: usize) {
    let start = start.cast::<i8>();
    for at in (0..start.addr() % CACHE_LINE + len * size_of::<T>()).step_by(CACHE_LINE) {
        prefetch(Level::baseline(), start.wrapping_add(at));
    }
}
