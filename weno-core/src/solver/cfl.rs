//! The CFL number that steps take.

use super::Solver;
use super::arrays::SCRATCH;
use crate::model::band::RELAXATION_SHARE;
use crate::problem::defaults::MONOTONE_CFL;
use crate::problem::settings::{Integrator, Stepping};
use crate::simd::Real;
use crate::sweep::{Moment, Watch};

/// A game's default number rises until the nodes' own numbers have this mean, but only as far as
/// order 5 is stable, even with noise.
const MEAN_CFL: f64 = 0.75;
const MOST_CFL: f64 = 1.25;

impl<T: Real> Solver<T> {
    /// The CFL number that steps now take, unless they have a fixed length.
    ///
    /// Where none was given, a reachability problem at order 5 whose speeds peak in a small part of
    /// the grid gets up to 1.25. The [`Guard`](crate::Guard) and a band may lower a number.
    pub fn cfl(&self) -> Option<f64> {
        match self.stepping() {
            Stepping::Cfl(cfl) => Some(cfl),
            Stepping::Fixed(_) => None,
        }
    }

    /// With room left for the guard and for a band's own term. An unstable number stays, and gets
    /// its warning.
    pub(super) fn stepping(&self) -> Stepping {
        let limit = self.stability.limit();
        match self.stepping {
            Stepping::Cfl(cfl) if cfl <= limit => {
                let is_held = self.state.guarded && self.settings.integrator == Integrator::Rk3;
                let most = if is_held { MONOTONE_CFL } else { limit };
                let share = if self.model.band.is_some() { RELAXATION_SHARE } else { 0.0 };
                Stepping::Cfl(cfl.min(most).min(limit / (1.0 + share)))
            }
            Stepping::Cfl(_) | Stepping::Fixed(_) => self.stepping,
        }
    }

    /// Past a number of 1, RK3 is stable but rings a little at kinks. A game's speeds often peak in
    /// a far corner of the grid, and then only that corner is past 1.
    pub(super) fn raise_default_cfl(&mut self) {
        let scheme = self.arrays.engine.setup.scheme;
        let applies = self.settings.has_default_stepping()
            && self.settings.integrator == Integrator::Rk3
            && (scheme.order(), scheme.design_order()) == (5, 5);
        let Some(plan) = self.model.steps.steady_rates.as_ref().filter(|_| applies) else { return };
        let peak = self.arrays.assign(plan, Moment::default(), 0).greatest(Watch::Result);
        if peak > 0.0 && peak.is_finite() {
            let mean = self.arrays.total(SCRATCH, peak) / self.grid().nodes() as f64;
            let cfl = (100.0 * MEAN_CFL * peak / mean).floor() / 100.0;
            self.stepping = Stepping::Cfl(cfl.clamp(MONOTONE_CFL, MOST_CFL));
        }
    }
}
