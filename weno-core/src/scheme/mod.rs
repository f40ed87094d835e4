//! WENO schemes: the trait that the derive implements, and a scheme as a run-time value.

mod bends;
#[cfg(feature = "catalog")]
mod catalog;
mod checks;
mod derived;
mod interpreted;
pub(crate) mod kernel;
pub(crate) mod mixed;
mod options;
mod row;
mod slices;
mod spectrum;

pub use checks::SchemeReport;
pub use options::SchemeOptions;
pub use spectrum::Wave;

use weno_symbolic::Coefficients;
use weno_symbolic::kernel::DEFAULT_EPSILON;

use crate::error::{Result, positive};
use crate::simd::{Family, InstructionSet, Real};
use derived::{RowFunction, reconstruct, reconstruct_scalar};
use interpreted::InterpretedKernel;
use kernel::{DerivedKernel, Rows};
use mixed::MixedForm;

/// A WENO scheme. Implement it with `#[derive(WenoScheme)]`.
///
/// ```
/// use weno_core::WenoScheme;
///
/// #[derive(WenoScheme)]
/// #[weno(order = 7, indicator = "integral(p1^2 + p2^2)", weights = "z", epsilon = 1e-12, power = 2)]
/// struct Mine;
///
/// // The derivative of x² at x = 4, with four ghost values on each side.
/// let values: Vec<f64> = (0..9).map(|x| f64::from(x * x)).collect();
/// let (mut minus, mut plus) = ([0.0], [0.0]);
/// Mine::derivatives(&values, 1.0, &mut minus, &mut plus)?;
/// assert!((minus[0] - 8.0).abs() < 1e-13 && (plus[0] - 8.0).abs() < 1e-13);
/// # Ok::<(), weno_core::Error>(())
/// ```
///
/// | Key | Values | Default |
/// |---|---|---|
/// | `order` | odd, from 1 to 17 | required |
/// | `indicator` | `"arc-length"`, `"jiang-shu"`, `"hybrid"` or a formula | `"arc-length"` |
/// | `weights` | `"classic"`, `"z"`, `"mapped"`, `"linear"`, `"eno"`, `"teno"` or a formula | `"classic"` |
/// | `epsilon` | positive | `1e-6` |
/// | `power` | from 1 to 32 | `2`, or `6` for TENO |
/// | `mixed_precision` | `false` keeps [the weights in `f64`](Scheme::is_mixed_precision) | `true`, where it is quicker |
/// | `crate` | the path of `weno-core`, where another crate re-exports it | found in the manifest |
///
/// In an indicator, `p1`, `p2`, … are the derivatives of the sub-stencil's polynomial in the cell
/// coordinate, `h` is the spacing, and `integral(…)` runs over the cell. The arc length is that of
/// Rathan and Biswas ([arXiv:1909.13263](https://arxiv.org/abs/1909.13263)), and `"jiang-shu"` that
/// of Jiang and Shu (1996).
///
/// A formula for the weights gives αₖ from the linear weight `d`, the indicator `beta`, the global
/// indicator `tau`, `epsilon`, `power` and the classic weight `omega`. `sum(…)` runs over the
/// sub-stencils.
///
/// | Weights | αₖ | Source |
/// |---|---|---|
/// | `"classic"` | `d / (epsilon + beta)^power` | Jiang and Shu (1996) |
/// | `"z"` | `d * (1 + (tau / (epsilon + beta))^power)` | Borges, Carmona, Costa and Don (2008) |
/// | `"mapped"` | a map of `omega` that is flat at `d` | Henrick, Aslam and Powers (2005) |
/// | `"teno"` | `d`, or 0 for a rough sub-stencil | Fu, Hu and Adams (2016) |
/// | `"eno"` | 1 for one sub-stencil, so that the accuracy is of order r | Osher and Shu (1991) |
/// | `"linear"` | `d` | |
pub trait WenoScheme: DerivedKernel + Sized {
    /// The order of the full stencil, 2r − 1.
    const ORDER: usize;
    /// The weights of the r sub-stencils on smooth data, left to right.
    const LINEAR_WEIGHTS: &'static [f64];
    /// The ε of the weights.
    const EPSILON: f64;
    /// `STENCILS[k][j]` multiplies cell j of sub-stencil k, for the centre cell's right face.
    const STENCILS: &'static [&'static [f64]];
    /// The same for all 2r − 1 cells together.
    const FULL_STENCIL: &'static [f64];
    /// `POLYNOMIALS[k][m][j]` is what cell j adds to the coefficient of ξᵐ on sub-stencil k. The
    /// cell coordinate ξ runs over [−1/2, 1/2] on the centre cell.
    const POLYNOMIALS: &'static [&'static [&'static [f64]]];

    /// The exact fractions that the constants above are rounded from.
    fn coefficients() -> Coefficients {
        Coefficients::new(Self::ORDER).expect("the derive checks the order")
    }

    /// φₓ⁻ and φₓ⁺ from point values; see [`Scheme::derivatives`].
    fn derivatives<T: Real>(
        values: &[T],
        spacing: f64,
        minus: &mut [T],
        plus: &mut [T],
    ) -> Result<()> {
        Scheme::of::<Self>().derivatives(values, spacing, minus, plus)
    }

    /// The values at each cell's left and right faces, from cell averages.
    ///
    /// `averages` has r − 1 ghost cells at each end, so each output is `ORDER − 1` shorter. The
    /// weights have the precision of the averages.
    fn face_values<T: Real>(
        averages: &[T],
        spacing: f64,
        left: &mut [T],
        right: &mut [T],
    ) -> Result<()> {
        slices::face_values::<Self, T>(averages, spacing, left, right)
    }
}

/// WENO-L: the fifth-order scheme of S. Rathan and B. Biswas, *Arc length based WENO scheme for
/// Hamilton-Jacobi Equations* ([arXiv:1909.13263](https://arxiv.org/abs/1909.13263)).
#[derive(Clone, Copy, Debug, crate::WenoScheme)]
#[weno(order = 5, indicator = "arc-length")]
pub struct WenoL;

/// WENO-JP: the fifth-order scheme of G.-S. Jiang and D. Peng, *Weighted ENO schemes for
/// Hamilton-Jacobi equations* (2000).
///
/// Their indicator is 12 times Jiang and Shu's, so their ε of 10⁻⁶ is 10⁻⁶/12 here.
#[derive(Clone, Copy, Debug, crate::WenoScheme)]
#[weno(order = 5, indicator = "jiang-shu", epsilon = 8.333333333333333e-8)]
pub struct WenoJp;

/// A scheme as a value, which can be chosen at run time.
#[derive(Clone, Copy, Debug)]
pub struct Scheme {
    order: usize,
    /// The order that smooth data should show.
    accuracy: usize,
    epsilon: f64,
    /// Whether h² is added to ε, which turns a Jiang-Shu kernel into the hybrid.
    adds_squared_spacing: bool,
    /// What takes the place of the engine's `f64` kernel.
    mixed: Option<MixedForm>,
    flops: usize,
    set: InstructionSet,
    engine: Engine,
}

#[derive(Clone, Copy, Debug)]
enum Engine {
    Derived { single: RowFunction<f32>, double: RowFunction<f64> },
    Interpreted(&'static InterpretedKernel),
}

impl Scheme {
    /// The scheme that a type derives, on the widest instruction set.
    pub fn of<S: WenoScheme>() -> Self {
        let (single, double) = (reconstruct::<S, f32, true>, reconstruct::<S, f64, true>);
        Self { mixed: S::MIXED_FORM, ..Self::with_functions::<S>(single, double) }
    }

    /// The same without vectors, for tests of many large schemes: it compiles far faster.
    #[doc(hidden)]
    pub fn scalar_of<S: WenoScheme>() -> Self {
        Self::with_functions::<S>(reconstruct_scalar::<S, f32>, reconstruct_scalar::<S, f64>)
    }

    fn with_functions<S: WenoScheme>(single: RowFunction<f32>, double: RowFunction<f64>) -> Self {
        Self {
            order: S::ORDER,
            accuracy: S::ACCURACY,
            epsilon: S::EPSILON,
            adds_squared_spacing: false,
            mixed: None,
            flops: S::FLOPS,
            set: InstructionSet::best(),
            engine: Engine::Derived { single, double },
        }
    }

    /// The scheme with this order, indicator and weights, each as in the derive, and with the
    /// default ε and power. It is short for [`SchemeOptions::build`].
    pub fn named(order: usize, indicator: &str, weights: &str) -> Result<Self> {
        SchemeOptions::new(order).indicator(indicator).weights(weights).build()
    }

    /// Whether it runs on the interpreter, which is a few times slower than a derived kernel.
    pub fn is_interpreted(&self) -> bool {
        matches!(self.engine, Engine::Interpreted(_))
    }

    /// Whether it finds the weights in `f32` when the values are in `f64`.
    ///
    /// The arc length at order 5 does, with classic, Z or mapped weights, unless it is interpreted
    /// or runs without vectors. That is quicker, and changes a derivative by about 10⁻⁷
    /// of the gap between two sub-stencils' values.
    pub fn is_mixed_precision(&self) -> bool {
        self.mixed.is_some() && self.set.has_vectors()
    }

    /// The same scheme with its weights in the precision of the values.
    #[must_use]
    pub fn without_mixed_precision(self) -> Self {
        Self { mixed: None, ..self }
    }

    /// The same scheme with another ε, which must be positive.
    pub fn with_epsilon(self, epsilon: f64) -> Result<Self> {
        positive("scheme.epsilon", epsilon)?;
        Ok(Self { epsilon, ..self })
    }

    /// The same scheme on another instruction set. A solver uses that set throughout.
    #[must_use]
    pub fn with_instruction_set(self, set: InstructionSet) -> Self {
        Self { set, ..self }
    }

    /// The order of the full stencil, 2r − 1.
    pub fn order(&self) -> usize {
        self.order
    }

    /// The order that it is designed to show on smooth data: [`order`](Self::order), or r for ENO.
    pub fn design_order(&self) -> usize {
        self.accuracy
    }

    /// The ε of the weights.
    pub fn epsilon(&self) -> f64 {
        self.epsilon
    }

    /// The instruction set that it runs on.
    pub fn instruction_set(&self) -> InstructionSet {
        self.set
    }

    /// The nodes that it reads on each side of a node: r, for order 2r − 1.
    pub fn ghosts(&self) -> usize {
        self.order.div_ceil(2)
    }

    /// Floating-point operations per node for both sides, with two for a fused multiply-add and
    /// one for a division, root or other function.
    pub fn flops(&self) -> usize {
        self.flops + self.order
    }

    /// φₓ⁻ and φₓ⁺ from point values, with no rescaling.
    ///
    /// `values` has [`ghosts`](Self::ghosts) extra nodes at each end, so `minus[i]` and `plus[i]`
    /// belong to `values[i + ghosts]`. Lengths that do not match, and results that are not finite,
    /// are errors.
    pub fn derivatives<T: Real>(
        &self,
        values: &[T],
        spacing: f64,
        minus: &mut [T],
        plus: &mut [T],
    ) -> Result<()> {
        slices::derivatives(self, values, spacing, minus, plus)
    }

    pub(crate) fn reconstruct<T: Real>(&self, mut rows: Rows<'_, T>) {
        if self.adds_squared_spacing {
            rows.constants.epsilon += rows.constants.spacing * rows.constants.spacing;
        }
        T::pick::<Reconstructors>(Self::reconstruct_single, Self::reconstruct_double)(self, rows);
    }

    fn reconstruct_single(&self, rows: Rows<'_, f32>) {
        match self.engine {
            Engine::Derived { single, .. } => single(self.set, rows),
            Engine::Interpreted(kernel) => kernel.reconstruct(self.set, rows),
        }
    }

    fn reconstruct_double(&self, rows: Rows<'_, f64>) {
        match (self.engine, self.mixed) {
            (Engine::Derived { double, .. }, Some(mixed)) => {
                mixed.reconstruct(self.set, rows, double)
            }
            (Engine::Derived { double, .. }, None) => double(self.set, rows),
            (Engine::Interpreted(kernel), _) => kernel.reconstruct(self.set, rows),
        }
    }
}

struct Reconstructors;

impl Family for Reconstructors {
    type Of<T: Real> = fn(&Scheme, Rows<'_, T>);
}

#[derive(crate::WenoScheme)]
#[weno(order = 5, indicator = "jiang-shu", weights = "z")]
struct WenoZ;

/// Fifth-order schemes that need no catalog. Each is compiled only if something calls it.
#[cfg_attr(not(feature = "catalog"), allow(dead_code))]
impl Scheme {
    pub(crate) fn jiang_shu() -> Self {
        Self { epsilon: DEFAULT_EPSILON, ..Self::of::<WenoJp>() }
    }

    pub(crate) fn jiang_shu_z() -> Self {
        Self::of::<WenoZ>()
    }

    /// The hybrid form of a Jiang-Shu scheme. Its h² cancels in τ, and otherwise stands beside ε.
    pub(crate) fn hybrid(self) -> Self {
        Self { adds_squared_spacing: true, ..self }
    }
}

impl Default for Scheme {
    /// [`WenoL`].
    fn default() -> Self {
        Self::of::<WenoL>()
    }
}
