//! Moves a kernel along one row, whole or a phase at a time.

use std::cell::Cell as Slot;

use weno_symbolic::kernel::MAX_CARRIED;

use super::kernel::{Cell, Constants, Context, DerivedKernel, Faces, MAX_LINES};
use crate::simd::Lanes;

/// The vectors that go through one phase before the next phase starts. Their slots fit in the L1
/// cache, and with eight or fewer the compiler unrolls the phases to no gain.
pub(super) const BATCH: usize = 10;
pub(super) const LAST_PHASE: usize = 2;

/// With `DIFFERENCES` the lines hold point values. All slices are the same whole vectors long.
pub(super) struct Row<'a, V: Lanes, const DIFFERENCES: bool> {
    pub lines: [&'a [V::Real]; MAX_LINES],
    pub constants: Constants<V>,
    pub right: &'a mut [V::Real],
    pub left: &'a mut [V::Real],
    /// The lanes of the last vector that hold cells. The others hold anything.
    pub last_lanes: usize,
    pub upcoming: *const V::Real,
}

/// The lanes in which the quick form is right.
struct InRange<V: Lanes> {
    earlier: V::Mask,
    last: V::Mask,
}

impl<V: Lanes, const DIFFERENCES: bool> Row<'_, V, DIFFERENCES> {
    /// Fills the row, and tells whether every result is right.
    #[inline(always)]
    pub fn sweep<S: DerivedKernel, const CAREFUL: bool>(&mut self) -> bool {
        let (mut at, mut in_range) = (0, self.every_lane());
        while self.has_vector(at) {
            let faces = S::faces::<V, CAREFUL>(&Window { row: self, at, running: None });
            self.store(at, faces, &mut in_range);
            at += V::LEN;
        }
        self.is_right(in_range)
    }

    /// The same bits as the quick [`Self::sweep`]. Each loop names the whole kernel, and the
    /// optimiser keeps only what that phase stores.
    #[inline(always)]
    pub fn sweep_in_phases<S: DerivedKernel>(
        &mut self,
        scratch: &mut [[V; MAX_CARRIED]; BATCH],
    ) -> bool {
        let (mut start, mut in_range) = (0, self.every_lane());
        while self.has_vector(start) {
            self.phase::<S, 0>(start, scratch, &mut in_range);
            self.phase::<S, 1>(start, scratch, &mut in_range);
            start = self.phase::<S, LAST_PHASE>(start, scratch, &mut in_range);
        }
        self.is_right(in_range)
    }

    /// Takes the batch that starts `at` through one phase, and tells where the batch ends.
    #[inline(always)]
    fn phase<S: DerivedKernel, const PHASE: usize>(
        &mut self,
        mut at: usize,
        scratch: &mut [[V; MAX_CARRIED]; BATCH],
        in_range: &mut InRange<V>,
    ) -> usize {
        for slots in scratch {
            if !self.has_vector(at) {
                break;
            }
            let running = Some((PHASE, Slot::from_mut(slots).as_array_of_cells()));
            let faces = S::faces::<V, false>(&Window { row: self, at, running });
            if PHASE == LAST_PHASE {
                self.store(at, faces, in_range);
            }
            at += V::LEN;
        }
        at
    }

    #[inline(always)]
    fn every_lane(&self) -> InRange<V> {
        let zero = self.constants.gain.constant(0.0);
        InRange { earlier: zero.same(zero), last: zero.same(zero) }
    }

    #[inline(always)]
    fn is_right(&self, InRange { earlier, last }: InRange<V>) -> bool {
        V::all(earlier) && self.constants.gain.all_of_first(last, self.last_lanes)
    }

    #[inline(always)]
    fn has_vector(&self, at: usize) -> bool {
        at < self.right.len() && self.right.len() - at >= V::LEN
    }

    #[inline(always)]
    fn store(&mut self, at: usize, ([right, left], valid): Faces<V>, in_range: &mut InRange<V>) {
        right.prefetch(self.upcoming.wrapping_add(at));
        right.store(&mut self.right[at..]);
        left.store(&mut self.left[at..]);
        if let Some(valid) = valid {
            *in_range = InRange { earlier: V::both(in_range.earlier, in_range.last), last: valid };
        }
    }
}

/// One vector of a row's cells.
struct Window<'a, 'b, V: Lanes, const DIFFERENCES: bool> {
    row: &'a Row<'b, V, DIFFERENCES>,
    at: usize,
    /// The phase that is running, and this vector's slots.
    running: Option<(usize, &'a [Slot<V>; MAX_CARRIED])>,
}

impl<V: Lanes, const DIFFERENCES: bool> Cell<V> for Window<'_, '_, V, DIFFERENCES> {
    #[cfg_attr(optimized, inline(always))]
    fn average(&self, index: usize) -> V {
        let (lanes, lines) = (self.row.constants.gain, &self.row.lines);
        let here = lanes.load(&lines[index][self.at..]);
        if DIFFERENCES { lanes.load(&lines[index + 1][self.at..]) - here } else { here }
    }
}

impl<V: Lanes, const DIFFERENCES: bool> Context<V> for Window<'_, '_, V, DIFFERENCES> {
    #[cfg_attr(optimized, inline(always))]
    fn constants(&self) -> &Constants<V> {
        &self.row.constants
    }

    #[cfg_attr(optimized, inline(always))]
    fn carry(&self, phase: usize, slot: usize, value: V) -> V {
        let Some((now, slots)) = self.running else { return value };
        if now == phase {
            slots[slot].set(value);
        }
        if now > phase { slots[slot].get() } else { value }
    }
}
