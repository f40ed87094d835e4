//! What a kernel sees, and the rows that it is given. One form serves every axis: along
//! the contiguous one its lines are shifted views of a row, and across it they are neighbouring
//! rows or planes.

use super::mixed::MixedForm;
use crate::simd::{Element, Lanes, Real};

/// The lines that the widest stencil reads.
pub(crate) const MAX_LINES: usize = 18;

/// What `#[derive(WenoScheme)]` implements.
pub trait DerivedKernel {
    /// The cells that it reads, 2r − 1.
    const WIDTH: usize;
    /// The order on smooth data, which for ENO is only r.
    const ACCURACY: usize;
    /// Whether the weights stay the same when the data changes sign.
    const IGNORES_SIGN: bool;
    /// Floating-point operations per cell.
    const FLOPS: usize;

    /// Whether there is a cheaper form, for data that is far from overflow and underflow.
    const HAS_QUICK_FORM: bool;
    /// Whether it is quicker in three phases, which [`Context::carry`] marks.
    const HAS_PHASES: bool;
    /// The form that finds the weights in `f32` under values in `f64`, where that is quicker.
    const MIXED_FORM: Option<MixedForm> = None;

    /// Reconstructs a vector of cells. With `CAREFUL`, lanes that the quick form gets right keep
    /// its very bits, and the others are right too.
    fn faces<V: Lanes, const CAREFUL: bool>(cell: &impl Cell<V>) -> Faces<V>;
}

/// The values at the right and left faces, and the lanes where they are right, unless all are.
pub type Faces<V> = ([V; 2], Option<<V as Lanes>::Mask>);

/// What a kernel sees.
pub trait Cell<V>: Context<V> {
    /// The average on one cell of the full stencil, counted from the left.
    fn average(&self, index: usize) -> V;
}

/// What a kernel sees besides the data.
pub trait Context<V> {
    /// The numbers that are the same for every cell.
    fn constants(&self) -> &Constants<V>;
    /// Marks a value that `phase` computes and a later phase uses. Each has a slot of its own.
    fn carry(&self, phase: usize, slot: usize, value: V) -> V;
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

impl<V: Lanes> Constants<V> {
    /// The condition that the values are in `f32`.
    #[cfg_attr(optimized, inline(always))]
    pub fn in_single(&self) -> Known {
        Known(V::Real::SINGLE)
    }
}

/// A condition that the compiler can decide.
#[derive(Clone, Copy, Debug)]
pub struct Known(bool);

impl Known {
    /// As [`Lanes::select`].
    #[cfg_attr(optimized, inline(always))]
    pub fn select<V>(self, if_true: V, if_false: V) -> V {
        if self.0 { if_true } else { if_false }
    }
}

impl Constants<f64> {
    #[inline(always)]
    pub(super) fn splat<V: Lanes>(self, lanes: V) -> Constants<V> {
        Constants {
            gain: lanes.constant(self.gain),
            spacing: lanes.constant(self.spacing),
            epsilon: lanes.constant(self.epsilon),
            output_scale: lanes.constant(self.output_scale),
        }
    }

    /// With ε where the reciprocal that normalises the weights cannot overflow in `T`.
    #[inline(always)]
    pub(super) fn fit_for<T: Real>(self) -> Self {
        let least = T::TINY * f64::from(1 << 20);
        Self { epsilon: self.epsilon.clamp(least, least.recip()), ..self }
    }
}

/// Rows of cells to reconstruct. Each row is rounded up to whole vectors, which may be those of
/// `f32`, in what is read and in what is written.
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

    /// If the first `count` lines are views of one array, how far each starts after the one before.
    pub fn shift(&self, count: usize) -> Option<usize> {
        let offset = |node: usize| self.lines[0].element_offset(self.lines[node].first()?);
        offset(1).filter(|shift| (2..count).all(|node| offset(node) == Some(node * shift)))
    }
}
