//! The solver: its state, and what users call.

mod arrays;
pub(crate) mod arrival;
mod band;
mod cfl;
mod envelope;
mod fields;
mod height;
mod inspection;
mod integrator;
mod level_set;
mod reach;
mod reinitialize;
mod restart;
mod resume;
mod series;
mod settled;
mod speeds;
mod stability;
mod start;
mod step;

use std::fmt;
use std::ops::ControlFlow;

use weno_symbolic::graph::{Graph, Uses};

use crate::error::{Error, Result};
use crate::model::Model;
use crate::model::context::Context;
use crate::model::level_set::Redistancing;
use crate::model::samples::Samples;
use crate::problem::Problem;
use crate::problem::grid::Grid;
use crate::problem::settings::{Flux, Settings, Stepping};
use crate::simd::{Buffer, Real};
use crate::sweep::{Moment, Plan, Tally, Watch};
use crate::warning::Warning;
use arrays::{Arrays, CURRENT, SCRATCH};
use band::BandBricks;
pub use resume::SavedSolver;
use settled::Settled;
use speeds::Speeds;
use stability::Stability;

/// Advances a [`Problem`] in time, in precision `T`.
///
/// It holds three grid-sized arrays, one more for arrival times, and each field at its own size.
pub struct Solver<T: Real = f64> {
    problem: Problem,
    settings: Settings,
    stepping: Stepping,
    stability: Stability,
    model: Model,
    /// The initial range of φ, or how far H would move it over the run, if that is more.
    variation: f64,
    initial_range: (f64, f64),
    /// What the last probe saw. Stages watch again only the parts that can change.
    steady: Tally,
    /// The survey that the method was settled by, while φ is still as it saw it.
    first_survey: Option<Tally>,
    redistancing: Option<Redistancing>,
    /// Kept once they are built, since a changed field is checked again.
    reach_checks: Option<Vec<reach::NodeCheck>>,
    arrays: Arrays<T>,
    /// What stages may skip: all but a narrow band, or what has settled in a tube.
    band_bricks: Option<BandBricks<T>>,
    settled: Option<Settled>,
    /// The time since the start where the front has passed; elsewhere, minus the last φ.
    arrivals: Option<Buffer<T>>,
    /// Where φ is the tube that a set sweeps out: that set.
    sweeping_set: Option<Buffer<T>>,
    span: (f64, f64),
    state: State,
    warnings: Vec<Warning>,
    /// Set if a step failed after overwriting φ.
    spoiled: Option<Error>,
}

/// Everything besides the arrays that the next step depends on.
#[derive(Clone, Debug)]
struct State {
    time: f64,
    /// Kept apart from `time`, whose rounding would swallow small steps far from t = 0.
    elapsed: f64,
    steps: u64,
    range: (f64, f64),
    /// The reciprocal of the stable step at a CFL number of 1.
    rate: f64,
    speeds: Speeds,
    /// The least and the greatest value that the comparison principle allows. NaN allows any.
    envelope: [f64; 2],
    guarded: bool,
    /// The largest unit in which the indicators see φ.
    most_height: f64,
    /// Half the range that φ had when it was last set from outside.
    first_height: f64,
    /// The largest |φₜ| in the last step, if a tolerance asks for it.
    residual: f64,
    /// Whether φ was changed from outside since `range`, `rate` and `speeds` were measured.
    stale: bool,
}

/// Why the solver returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// It is at the time that was asked for.
    Reached,
    /// φ has stopped changing; see [`Settings::stop_when_converged`].
    Converged,
    /// The callback said so.
    Interrupted,
}

/// The distance from the exact solution.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ErrorNorms {
    /// The largest error.
    pub linf: f64,
    /// The sum of the errors' sizes times the cell volume.
    pub l1: f64,
}

impl<T: Real> Solver<T> {
    /// Advances to the problem's end time.
    pub fn run(&mut self) -> Result<Stop> {
        self.advance_to(self.span.1)
    }

    /// Advances to exactly `time`, which lies between now and the problem's end time.
    pub fn advance_to(&mut self, time: f64) -> Result<Stop> {
        self.advance_with(time, |_| Ok(ControlFlow::Continue(())))
    }

    /// Advances to `time`, and calls `after_step` after every step. That may look at the solver,
    /// change its values, stop the run or fail.
    ///
    /// After an error the solver holds the last good step, unless the integrator is
    /// [`Rk4`](crate::Integrator::Rk4) and the wave speeds never change: it then reuses that array.
    pub fn advance_with(
        &mut self,
        time: f64,
        mut after_step: impl FnMut(&mut Self) -> Result<ControlFlow<()>>,
    ) -> Result<Stop> {
        let (now, end) = (self.time(), self.span.1);
        if !(now.min(end)..=now.max(end)).contains(&time) {
            return Err(Error::invalid(
                "time",
                format!("{time} is not between the current time, {now}, and the end, {end}"),
            ));
        }
        while !self.has_converged() {
            if (time - self.time()) * (self.span.1 - self.span.0).signum() <= 0.0 {
                return Ok(Stop::Reached);
            }
            self.step_and_sweep(time)?;
            if after_step(self)?.is_break() {
                return Ok(Stop::Interrupted);
            }
        }
        Ok(Stop::Converged)
    }

    /// φ at every node, in C order.
    pub fn values(&self) -> &[T] {
        self.arrays.get(CURRENT)
    }

    /// φ, to be changed. The next step first measures its wave speeds again.
    pub fn values_mut(&mut self) -> &mut [T] {
        self.state.stale = true;
        self.state.residual = f64::INFINITY;
        let len = self.values().len();
        &mut self.arrays.stored[CURRENT][..len]
    }

    /// φ, in the memory that it was solved in.
    pub fn into_values(mut self) -> Vec<T> {
        let len = self.values().len();
        std::mem::take(&mut self.arrays.stored[CURRENT]).into_vec(len)
    }

    /// The current time. In a reachability problem, it is the horizon that the values are for.
    pub fn time(&self) -> f64 {
        self.state.time
    }

    /// The steps taken so far.
    pub fn steps(&self) -> u64 {
        self.state.steps
    }

    /// The grid.
    pub fn grid(&self) -> &Grid {
        &self.problem.grid
    }

    /// The numerical Hamiltonian in use, as it was given or chosen.
    pub fn flux(&self) -> Flux {
        self.model.flux
    }

    /// Whether the slope guard is on now; see [`Guard`](crate::Guard).
    pub fn is_guarded(&self) -> bool {
        self.state.guarded
    }

    /// What deserves a second look so far. Later warnings are appended.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The largest |φₜ| in the last step, under [`Settings::stop_when_converged`].
    pub fn residual(&self) -> Option<f64> {
        self.state.residual.is_finite().then_some(self.state.residual)
    }

    fn has_converged(&self) -> bool {
        self.settings.tolerance.is_some_and(|tolerance| self.state.residual <= tolerance)
    }

    /// Evaluates a formula at every node, now. It may use whatever a Hamiltonian may.
    pub fn evaluate(&mut self, formula: &str) -> Result<&[T]> {
        let graph = Graph::default();
        let context = Context::new(&self.problem, &graph)?;
        let expr = context.on_solver_clock(context.parse("formula", formula, Uses::NONE)?.root);
        let plan = context.assign(context.discretise(&[expr])[0], &[]);
        self.refresh()?;
        self.sample("formula", &plan, self.time())?;
        Ok(self.arrays.get(SCRATCH))
    }

    /// The distance from the problem's exact solution, if it has one.
    pub fn error(&mut self) -> Result<Option<ErrorNorms>> {
        self.error_at(self.time())
    }

    fn error_at(&mut self, time: f64) -> Result<Option<ErrorNorms>> {
        let Some(plan) = self.model.error.take() else { return Ok(None) };
        let tally = self.sample(&self.problem.key("exact"), &plan, time);
        self.model.error = Some(plan);
        let (low, high) = tally?.range(Watch::Result);
        let linf = high.abs().max(low.abs());
        Ok(Some(ErrorNorms {
            linf,
            l1: self.arrays.total(SCRATCH, linf) * self.grid().cell_volume(),
        }))
    }

    /// Runs a plan from φ into the scratch array, with the fields that it needs. The results must be finite.
    fn sample(&mut self, setting: &str, plan: &Plan, time: f64) -> Result<Tally> {
        self.hold_fields(Some(plan), time)?;
        let tally = self.arrays.sample(setting, plan, Moment { time, ..self.moment() });
        self.hold_fields(None, self.time())?;
        tally
    }

    /// Holds the fields that steps read, and those of one more plan.
    fn hold_fields(&mut self, also: Option<&Plan>, time: f64) -> Result<()> {
        let Model { steps, survey, .. } = &self.model;
        let plans = || [&steps.stage, &steps.probe, survey].into_iter().chain(also);
        self.arrays.hold_fields(time, |field| plans().any(|plan| plan.reads_field(field)))
    }

    /// The numbers for a pass over φ as it is now.
    fn moment(&self) -> Moment<'static> {
        Moment {
            time: self.time(),
            next_time: self.time(),
            height: self.height(self.state.range),
            guarded: self.state.guarded,
            envelope: self.state.envelope,
            weight: 1.0,
            ..Moment::default()
        }
    }

    fn samples(&self) -> Samples {
        let (rulers, fields) = (self.problem.grid.rulers(), self.arrays.fields.ranges());
        Samples { rulers, fields, time: self.span, value: self.state.range }
    }

    fn duration(&self) -> f64 {
        (self.span.1 - self.span.0).abs()
    }

    /// The gap between 1 and the next number.
    fn rounding(&self) -> f64 {
        1.0 / (1_u64 << T::MANTISSA) as f64
    }

    fn warn(&mut self, warning: Warning) {
        if !self
            .warnings
            .iter()
            .any(|earlier| std::mem::discriminant(earlier) == std::mem::discriminant(&warning))
        {
            self.warnings.push(warning);
        }
    }
}

impl<T: Real> fmt::Debug for Solver<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solver")
            .field("problem", &self.problem)
            .field("time", &self.time())
            .field("steps", &self.steps())
            .finish_non_exhaustive()
    }
}
