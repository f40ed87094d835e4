//! What a stage stores.

use weno_symbolic::graph::{Expr, Ternary, Var};

use super::plan::{STEP, WEIGHT};

/// A Runge-Kutta stage.
#[derive(Clone, Copy)]
pub(crate) struct Update<'g> {
    pub flux: Expr<'g>,
    /// Whether a negative flux counts as zero.
    pub only_falls: bool,
    pub limits: Option<Limits<'g>>,
}

/// The result is held below the ceiling, and then above the floor.
#[derive(Clone, Copy)]
pub(crate) struct Limits<'g> {
    pub ceiling: Expr<'g>,
    pub floor: Expr<'g>,
}

impl<'g> Update<'g> {
    /// base + weight·(φ − step·flux − base), within the limits.
    pub fn result(self) -> Expr<'g> {
        let Self { flux, only_falls, limits } = self;
        let [phi, base, step, weight] =
            [Var::Value, Var::Base, STEP, WEIGHT].map(|var| flux.graph().var(var));
        let zero = flux.constant(0.0);
        let fall = if only_falls { flux.max(zero) } else { flux };
        let free = base + weight * ((phi - base) - step * fall);
        let result = limits.map_or(free, |limits| limits.hold(free));
        // Adding zero times the flux keeps a limit from hiding an overflow.
        if only_falls || result != free {
            flux.ternary(Ternary::MulAdd, zero, result)
        } else {
            free
        }
    }
}

impl<'g> Limits<'g> {
    pub fn map(self, convert: impl Fn(Expr<'g>) -> Expr<'g>) -> Self {
        Self { ceiling: convert(self.ceiling), floor: convert(self.floor) }
    }

    fn hold(self, value: Expr<'g>) -> Expr<'g> {
        let value = if self.ceiling.is(f64::INFINITY) { value } else { value.min(self.ceiling) };
        if self.floor.is(f64::NEG_INFINITY) { value } else { value.max(self.floor) }
    }
}
