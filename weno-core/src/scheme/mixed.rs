//! Runs a kernel whose weights are found in `f32`, over rows of `f64`.
//!
//! The rows are taken as one line, a batch at a time, so short rows run about as fast as long ones.
//! A cell whose weights are out of range for `f32` is marked with a NaN, and the kernel in full
//! precision then fills it in.

use std::cell::{Cell as Slot, RefCell};
use std::marker::PhantomData;
use std::ops::Range;

use weno_symbolic::kernel::CONVERTED;

use super::bends::{BATCH, BendLines, Bends, NODES};
use super::derived::RowFunction;
use super::kernel::{Constants, Context, Rows};
use super::row::LAST_PHASE;
use crate::simd::{Buffer, InstructionSet, Lanes, MAX_LANES, MixedTask, Wide};

/// The values that pass from phase to phase.
const SLOTS: usize = 6;
/// Where a kernel's measure of its weights shows that none has overflowed or lost digits.
const SIZES: Range<f64> = 1e-29..1e37;

/// What `#[derive(WenoScheme)]` implements for a scheme in mixed precision.
pub trait MixedKernel {
    /// What the bends, which are the differences of the averages, are multiplied by in `f32`.
    fn scale<V: Lanes>(cell: &impl Context<V>) -> V;

    /// In `f32`: the outer sub-stencils' shares in each face, and a number that is moderate wherever
    /// those are right.
    fn shares<V: Lanes>(cell: &impl Context<V>, bends: [V; CONVERTED]) -> ([V; CONVERTED], V);

    /// In `f64`: the values at the right and left faces.
    fn faces<V: Lanes>(
        cell: &impl Context<V>,
        average: V,
        bends: [V; CONVERTED],
        shares: [V; CONVERTED],
    ) -> [V; 2];
}

/// A [`MixedKernel`], compiled. It tells whether it has found every cell.
#[derive(Clone, Copy, Debug)]
pub struct MixedForm(fn(InstructionSet, &mut Rows<'_, f64>, &mut Scratch) -> Option<bool>);

impl MixedForm {
    /// Compiles it for every instruction set.
    pub const fn of<K: MixedKernel>() -> Self {
        Self(|set, rows, scratch| set.run_mixed(Reconstruct::<K>(rows, scratch, PhantomData)))
    }

    /// `full` is the same kernel in `f64` throughout.
    pub(super) fn reconstruct(
        self,
        set: InstructionSet,
        mut rows: Rows<'_, f64>,
        full: RowFunction<f64>,
    ) {
        thread_local!(static SCRATCH: RefCell<Scratch> = RefCell::default());
        // Within these bounds, what underflows in `f32` is too small to change a weight.
        let Constants { gain, spacing, .. } = rows.constants;
        let is_in_range = (1e-24..1e24).contains(&gain) && (1e-12..1e12).contains(&spacing);
        match is_in_range
            .then(|| SCRATCH.with_borrow_mut(|scratch| self.0(set, &mut rows, scratch)))
            .flatten()
        {
            Some(true) => {}
            Some(false) => fill_in(set, rows, full),
            None => full(set, rows),
        }
    }
}

/// Replaces each NaN among the results by that of `full`.
#[cold]
fn fill_in(set: InstructionSet, rows: Rows<'_, f64>, full: RowFunction<f64>) {
    let len = (rows.count - 1) * rows.output_pitch + rows.len;
    let [mut right, mut left] =
        [&rows.right, &rows.left].map(|marked| [&marked[..len], &[0.0; MAX_LANES]].concat());
    full(set, Rows { right: &mut right, left: &mut left, ..rows });
    for (marked, found) in [(rows.right, right), (rows.left, left)] {
        for (value, found) in marked[..len].iter_mut().zip(found) {
            *value = if value.is_nan() { found } else { *value };
        }
    }
}

/// A thread's working memory.
#[derive(Default)]
struct Scratch {
    bends: Bends,
    slots: Buffer<f32>,
}

struct Reconstruct<'a, 'b, K>(&'a mut Rows<'b, f64>, &'a mut Scratch, PhantomData<K>);

impl<K: MixedKernel> MixedTask for Reconstruct<'_, '_, K> {
    type Output = bool;

    #[inline(always)]
    fn run<V: Wide>(self, lanes: V) -> bool {
        let (rows, Scratch { bends, slots }, size) = (self.0, self.1, 2 * V::LEN);
        let (wide, narrow) =
            (rows.constants.splat(lanes), rows.constants.splat(V::narrow([lanes; 2])));
        let len = rows.len.next_multiple_of(size);
        let extent = |pitch: usize| rows.count.checked_sub(1).map_or(0, |last| last * pitch + len);
        let (cells, scale) = (extent(rows.input_pitch), K::scale(&Unphased(narrow)));
        let upcoming =
            if rows.upcoming.is_empty() { rows.lines[0] } else { rows.upcoming }.as_ptr();
        let slots = slots.reserve(SLOTS * BATCH).as_chunks_mut().0.first_chunk_mut();
        let slots = slots.expect("they have just been reserved");
        bends.start(rows, cells);

        let (mut row, mut at, mut is_complete) = (0, 0, true);
        while row < rows.count && len > 0 {
            let start = row * rows.input_pitch + at;
            let end = cells.min(start + BATCH);
            let lines = bends.of_batch(lanes, scale, rows.lines, start..end);
            let mut batch = Batch { lines, slots, wide, narrow };
            batch.phase::<K, 0>(end - start);
            batch.phase::<K, 1>(end - start);
            while row < rows.count && row * rows.input_pitch + at + size <= end {
                let (input, output) = (row * rows.input_pitch + at, row * rows.output_pitch + at);
                let count = (len - at).min((end - input) / size * size);
                let left = &mut rows.left[output..][..count];
                let overlapped = (rows.rows_overlap && at == 0).then(|| left[0]);
                is_complete &= batch.finish::<K>(Piece {
                    place: input - start,
                    cells: rows.len - at,
                    before: &rows.lines[NODES / 2 - 1][input..][..count],
                    after: &rows.lines[NODES / 2][input..][..count],
                    right: &mut rows.right[output..][..count],
                    left,
                    upcoming: upcoming.wrapping_add(output),
                });
                if let Some(overlapped) = overlapped {
                    rows.left[output] = overlapped;
                }
                (row, at) = if at + count == len { (row + 1, 0) } else { (row, at + count) };
            }
        }
        is_complete
    }
}

/// The cells that go through one phase before the next phase starts.
struct Batch<'a, V: Wide> {
    lines: BendLines<'a>,
    slots: &'a mut [[f32; BATCH]; SLOTS],
    wide: Constants<V>,
    narrow: Constants<V::Narrow>,
}

/// Whole vectors of one row.
struct Piece<'a> {
    /// Where it starts in the batch.
    place: usize,
    /// The cells from there to the row's end. Later lanes hold anything.
    cells: usize,
    /// The nodes at the two ends of each cell.
    before: &'a [f64],
    after: &'a [f64],
    right: &'a mut [f64],
    left: &'a mut [f64],
    upcoming: *const f64,
}

impl<V: Wide> Batch<'_, V> {
    #[inline(always)]
    fn phase<K: MixedKernel, const PHASE: usize>(&mut self, cells: usize) {
        let size = 2 * V::LEN;
        for vector in 0..cells.div_ceil(size).min(BATCH / size) {
            self.shares::<K, PHASE>(vector * size);
        }
    }

    /// Each phase names all of the `f32` part, and the optimiser keeps only what that phase stores.
    #[inline(always)]
    fn shares<K: MixedKernel, const PHASE: usize>(
        &mut self,
        place: usize,
    ) -> ([V::Narrow; CONVERTED], V::Narrow) {
        let lanes = self.narrow.gain;
        let (mut bends, mut earlier) = ([lanes; CONVERTED], [lanes; SLOTS]);
        for (bend, line) in bends.iter_mut().zip(self.lines.narrow) {
            *bend = lanes.load(&line[place..]);
        }
        for (value, slot) in earlier.iter_mut().zip(&*self.slots) {
            *value = lanes.load(&slot[place..]);
        }
        let phase = Phase { now: PHASE, earlier, own: Default::default(), constants: &self.narrow };
        let results = K::shares(&phase, bends);
        for (value, slot) in phase.own.iter().zip(&mut *self.slots) {
            if let Some(value) = value.get() {
                value.store(&mut slot[place..]);
            }
        }
        results
    }

    /// Tells whether every cell's weights were in range.
    #[inline(always)]
    fn finish<K: MixedKernel>(&mut self, piece: Piece<'_>) -> bool {
        let (lanes, size, mut is_complete) = (self.wide.gain, 2 * V::LEN, true);
        let nodes = piece.before.chunks_exact(size).zip(piece.after.chunks_exact(size));
        let faces = piece.right.chunks_exact_mut(size).zip(piece.left.chunks_exact_mut(size));
        for (vector, ((before, after), (right, left))) in nodes.zip(faces).enumerate() {
            // The bound changes nothing, but proves to the compiler that the place is in range.
            let (at, place) = (vector * size, (piece.place + vector * size).min(BATCH - size));
            let (mut shares, measure) = self.shares::<K, LAST_PHASE>(place);
            let in_range = V::Narrow::both(
                measure.constant(SIZES.start).below(measure),
                measure.below(measure.constant(SIZES.end)),
            );
            if !measure.all_of_first(in_range, piece.cells.saturating_sub(at)) {
                std::hint::cold_path();
                is_complete = false;
                for share in &mut shares {
                    *share = V::Narrow::blend(in_range, *share, measure.constant(f64::NAN));
                }
            }
            for (half, from) in [(0, 0), (1, V::LEN)] {
                let (mut bends, mut widened) = ([lanes; CONVERTED], [lanes; CONVERTED]);
                for index in 0..CONVERTED {
                    bends[index] = lanes.load(&self.lines.wide[index][place + from..]);
                    widened[index] = V::widen(shares[index])[half];
                }
                let average = lanes.load(&after[from..]) - lanes.load(&before[from..]);
                let [at_right, at_left] = K::faces(&Unphased(self.wide), average, bends, widened);
                lanes.prefetch(piece.upcoming.wrapping_add(at + from));
                at_right.store(&mut right[from..]);
                at_left.store(&mut left[from..]);
            }
        }
        is_complete
    }
}

/// One vector of cells in `f32`, in the phase that is running.
struct Phase<'a, V> {
    now: usize,
    /// For each slot, what an earlier phase left in it, and what this one leaves.
    earlier: [V; SLOTS],
    own: [Slot<Option<V>>; SLOTS],
    constants: &'a Constants<V>,
}

impl<V: Lanes> Context<V> for Phase<'_, V> {
    #[cfg_attr(optimized, inline(always))]
    fn constants(&self) -> &Constants<V> {
        self.constants
    }

    #[cfg_attr(optimized, inline(always))]
    fn carry(&self, phase: usize, slot: usize, value: V) -> V {
        if self.now == phase {
            self.own[slot].set(Some(value));
        }
        if self.now > phase { self.earlier[slot] } else { value }
    }
}

/// For the parts of a kernel that run in one piece.
struct Unphased<V>(Constants<V>);

impl<V: Lanes> Context<V> for Unphased<V> {
    #[cfg_attr(optimized, inline(always))]
    fn constants(&self) -> &Constants<V> {
        &self.0
    }

    #[cfg_attr(optimized, inline(always))]
    fn carry(&self, _: usize, _: usize, value: V) -> V {
        value
    }
}
