//! What a derived kernel sees, and the rows that it is given. One form serves every axis: along
//! the contiguous one its lines are shifted views of a row, and across it they are neighbouring
//! rows or planes.

use std::marker::PhantomData;

use weno_symbolic::kernel::MAX_CARRIED;

use super::WenoScheme;
use super::row::{BATCH, Row};
use crate::simd::{Family, InstructionSet, Lanes, Real, Scalar, Task};

/// The lines that the widest stencil reads.
pub(crate) const MAX_LINES: usize = 18;

/// What `#[derive(WenoScheme)]` implements.
pub trait Kernel {
    /// Whether the weights stay the same when the data changes sign.
    const IGNORES_SIGN: bool;
    /// Floating-point operations per cell.
    const FLOPS: usize;

    /// Whether there is a cheaper form, for data that is far from overflow and underflow.
    const HAS_QUICK_FORM: bool;
    /// Whether it is quicker in three stages, which [`Cell::carry`] marks.
    const HAS_STAGES: bool;

    /// Reconstructs a vector of cells. With `CAREFUL`, lanes that the quick form gets right keep
    /// its very bits, and the others are right too.
    fn faces<V: Lanes, const CAREFUL: bool>(cell: &impl Cell<V>) -> Faces<V>;
}

/// The values at the right and left faces, and the lanes where they are right, unless all are.
pub type Faces<V> = ([V; 2], Option<<V as Lanes>::Mask>);

/// What a kernel sees.
pub trait Cell<V> {
    /// The average on one cell of the full stencil, counted from the left.
    fn average(&self, index: usize) -> V;
    /// The numbers that are the same for every cell.
    fn constants(&self) -> &Constants<V>;
    /// Marks a value that `stage` computes and a later stage uses. Each has a slot of its own.
    fn carry(&self, stage: usize, slot: usize, value: V) -> V;
}

/// The numbers that are the same for every cell.
#[derive(Clone, Copy, Debug)]
pub struct Constants<V> {
    /// Takes the averages to the units that the indicators see.
    pub gain: V,
    /// The spacing in those units.
    pub spacing: V,
    /// The ε of the weights.
    pub epsilon: V,
    /// Multiplies the results.
    pub output_scale: V,
}

/// Rows of cells to reconstruct. Each row is rounded up to whole vectors, in what is read and in
/// what is written.
pub(crate) struct Rows<'a, T> {
    /// For each node of the stencil, left to right, its value for every cell.
    pub lines: &'a [&'a [T]],
    pub count: usize,
    pub len: usize,
    pub input_pitch: usize,
    pub output_pitch: usize,
    /// Whether the first left face of a row lies on the last one of the row before, which wins.
    pub rows_overlap: bool,
    pub right: &'a mut [T],
    pub left: &'a mut [T],
    pub constants: Constants<f64>,
    /// Values that will be needed soon. They are fetched while the arithmetic keeps the core busy.
    pub upcoming: &'a [T],
}

impl<'a, T> Rows<'a, T> {
    pub fn single(
        lines: &'a [&'a [T]],
        len: usize,
        right: &'a mut [T],
        left: &'a mut [T],
        constants: Constants<f64>,
    ) -> Self {
        Self {
            lines,
            count: 1,
            len,
            input_pitch: 0,
            output_pitch: 0,
            rows_overlap: false,
            right,
            left,
            constants,
            upcoming: &[],
        }
    }
}

pub(crate) type RowFunction<T> = fn(InstructionSet, Rows<'_, T>);

pub(crate) struct RowFunctions;

impl Family for RowFunctions {
    type Of<T: Real> = RowFunction<T>;
}

/// With `DIFFERENCES` the lines hold point values, whose differences are the averages.
pub(crate) fn reconstruct<S: WenoScheme, T: Real, const DIFFERENCES: bool>(
    set: InstructionSet,
    rows: Rows<'_, T>,
) {
    set.run(Reconstruct::<S, T, DIFFERENCES>(rows, PhantomData));
}

pub(crate) fn reconstruct_scalar<S: WenoScheme, T: Real>(_: InstructionSet, rows: Rows<'_, T>) {
    Reconstruct::<S, T, true>(rows, PhantomData).run(Scalar(T::default()));
}

struct Reconstruct<'a, S, T, const DIFFERENCES: bool>(Rows<'a, T>, PhantomData<S>);

impl<S: WenoScheme, T: Real, const DIFFERENCES: bool> Task<T>
    for Reconstruct<'_, S, T, DIFFERENCES>
{
    type Output = ();

    #[inline(always)]
    fn run<V: Lanes<Real = T>>(self, lanes: V) {
        let rows = self.0;
        // Below this, the reciprocal that normalises the weights would overflow.
        let least_epsilon = T::TINY * f64::from(1 << 20);
        let epsilon = rows.constants.epsilon.clamp(least_epsilon, least_epsilon.recip());
        let constants = Constants {
            gain: lanes.constant(rows.constants.gain),
            spacing: lanes.constant(rows.constants.spacing),
            epsilon: lanes.constant(epsilon),
            output_scale: lanes.constant(rows.constants.output_scale),
        };
        let mut lines: [&[T]; MAX_LINES] = [&[]; MAX_LINES];
        let mut scratch = [[lanes; MAX_CARRIED]; BATCH];
        let len = rows.len.next_multiple_of(V::LEN);
        let upcoming =
            if rows.upcoming.is_empty() { rows.lines[0] } else { rows.upcoming }.as_ptr();
        for row in 0..rows.count {
            // Slices of one length let a single comparison stand for every bounds check.
            let used = &rows.lines[..S::ORDER + usize::from(DIFFERENCES)];
            for (line, whole) in lines.iter_mut().zip(used) {
                *line = &whole[row * rows.input_pitch..][..len];
            }
            let right = &mut rows.right[row * rows.output_pitch..][..len];
            let left = &mut rows.left[row * rows.output_pitch..][..len];
            let (overlapped, upcoming) = (left[0], upcoming.wrapping_add(row * rows.output_pitch));
            let mut cells = Row::<V, DIFFERENCES> { lines, constants, right, left, upcoming };
            let in_range = if S::HAS_STAGES && cfg!(optimized) {
                cells.sweep_in_stages::<S>(&mut scratch)
            } else {
                cells.sweep::<S, false>()
            };
            if !in_range && S::HAS_QUICK_FORM {
                cells.sweep::<S, true>();
            }
            if rows.rows_overlap {
                left[0] = overlapped;
            }
        }
    }
}
