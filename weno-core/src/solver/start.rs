//! Sets a solver up, and catches the mistakes that show in the initial data.

use std::sync::Arc;

use super::arrays::{Arrays, CURRENT, allocate};
use super::band::BandBricks;
use super::inspection::is_rough;
use super::settled::Settled;
use super::speeds::Speeds;
use super::stability::Stability;
use super::{Solver, State};
use crate::error::{Error, Result};
use crate::model::Model;
use crate::model::boundary::layout;
use crate::model::samples::scattered;
use crate::problem::Problem;
use crate::problem::settings::{Flux, Guard, Integrator, Settings, Stepping};
use crate::simd::Real;
use crate::sweep::{Alone, Engine, Moment, Ranks, Setup, Tally, Watch};
use crate::warning::Warning;

impl<T: Real> Solver<T> {
    /// Checks the problem, and sets φ to its initial data.
    pub fn new(problem: &Problem, settings: &Settings) -> Result<Self> {
        Self::on_ranks(problem, settings, Arc::new(Alone))
    }

    /// One rank's part of a solver whose grid is split over several processes; see [`Ranks`].
    ///
    /// Every rank must make the same calls on its part, in the same order. Times, norms and volumes
    /// are those of the whole grid. Arrays such as [`values`](Self::values) hold this rank's block
    /// with its halos, and [`owned_stretches`](Self::owned_stretches) says where its own nodes are.
    pub fn on_ranks(problem: &Problem, settings: &Settings, ranks: Arc<dyn Ranks>) -> Result<Self> {
        Self::begin(problem, settings, ranks, None)
    }

    /// A problem that continues takes φ from the `previous` solver.
    pub(super) fn begin(
        problem: &Problem,
        settings: &Settings,
        ranks: Arc<dyn Ranks>,
        previous: Option<&Self>,
    ) -> Result<Self> {
        let problem = &Problem { continues: previous.is_some(), ..problem.clone() };
        let model = Model::new(problem, settings, false)?;
        let (span, scheme) = (problem.span()?, settings.scheme_for(problem));
        let setup = Setup {
            rulers: problem.grid.rulers(),
            layout: layout(problem, settings, ranks.rank(), ranks.count())?,
            scheme,
            scale: settings.scale_for(problem),
            fields: Vec::new(),
        };
        let mut arrays = Arrays::new(problem, Engine::new(setup, settings.threads, ranks)?)?;
        if let Some(previous) = previous {
            arrays.stored[CURRENT][..previous.values().len()].copy_from_slice(previous.values());
        }
        // Every field is read once, so that a faulty one is reported even if no formula uses it.
        arrays.hold_fields(span.0, |_| true)?;
        let initial = arrays.sample(
            &problem.key("initial"),
            &model.initial,
            Moment { time: span.0, ..Moment::default() },
        )?;
        arrays.accept(1);
        let (mut rough, mut rough_speed) = (false, false);
        for coefficient in &model.coefficients {
            if is_rough(&mut arrays, coefficient, span)? {
                (rough, rough_speed) = (true, rough_speed || coefficient.in_nonlinear_speed);
            }
        }
        // Where a rough speed falls towards an edge, extrapolation would feed on itself.
        let opens = rough_speed && model.moves_fronts && !problem.is_level_set();
        let opened = opens.then(|| problem.with_unstated_edges_open());
        let problem = opened.as_ref().unwrap_or(problem);
        let model = if opened.is_some() { Model::new(problem, settings, true)? } else { model };
        let stability =
            Stability::new(scheme.order(), settings.integrator, model.advects, model.damps);
        let mut solver = Self {
            problem: problem.clone(),
            settings: settings.clone(),
            stepping: settings.stepping_for(problem),
            stability,
            arrivals: settings.arrival_times.then(|| allocate(&arrays.engine)).transpose()?,
            sweeping_set: model.swept.then(|| allocate(&arrays.engine)).transpose()?,
            state: State {
                time: span.0,
                elapsed: 0.0,
                steps: 0,
                range: initial.range(Watch::Result),
                rate: 0.0,
                speeds: Speeds::new(&model.parts, problem.grid.nodes()),
                envelope: [f64::NAN; 2],
                guarded: match settings.guard {
                    Guard::Auto => rough,
                    Guard::On => true,
                    Guard::Off => false,
                },
                most_height: f64::INFINITY,
                first_height: 0.0,
                residual: f64::INFINITY,
                stale: true,
            },
            variation: 0.0,
            initial_range: (0.0, 0.0),
            steady: Tally::default(),
            band_bricks: model
                .band
                .as_ref()
                .filter(|_| !model.limits_move && !model.swept)
                .map(|band| BandBricks::new(&arrays, band.width, problem)),
            // RK4's blend moves the base, which stages are compared with.
            settled: (model.can_settle && settings.integrator != Integrator::Rk4)
                .then(|| Settled::new(&arrays)),
            first_survey: None,
            redistancing: None,
            reach_checks: None,
            warnings: Vec::new(),
            spoiled: None,
            model,
            arrays,
            span,
        };
        solver.check_seams();
        if problem.is_level_set() {
            solver.check_plateau()?;
        }
        if let Some(cells) = settings.band {
            solver.redistance(cells)?;
        }
        solver.settle_method(rough).map_err(|error| {
            let message = match error {
                Error::NotFinite { time, position } => {
                    let hint = if T::SINGLE {
                        "; if it only overflows f32, rescale phi or use f64"
                    } else {
                        ""
                    };
                    format!("H is not finite for the initial data at t = {time}, {position}{hint}")
                }
                Error::UnboundedSpeed { .. } | Error::BackwardDiffusion { .. } => error.to_string(),
                other => return other,
            };
            Error::invalid(problem.key("hamiltonian"), message)
        })?;
        solver.error_at(span.1)?;
        solver.hold_fields(None, span.0)?;
        solver.check_reach()?;
        if solver.model.speed_depends_on_value {
            solver.warn(Warning::NotConservative);
        }
        if rough_speed && matches!(solver.flux(), Flux::LaxFriedrichs | Flux::LocalLaxFriedrichs) {
            solver.warn(Warning::RoughSpeed);
        }
        solver.raise_default_cfl();
        solver.check_step_count()?;
        solver.start_arrivals();
        Ok(solver)
    }

    /// Makes the choices that depend on the arrays.
    pub(super) fn settle_method(&mut self, rough: bool) -> Result<()> {
        self.refresh()?;
        let ((low, high), (least, greatest)) = (self.state.range, self.steady.range(Watch::Result));
        self.variation = (high - low).max(greatest.max(-least) * self.duration());
        self.initial_range = (low, high);
        let has_cliff = self.adapt(false)?;
        if (rough || has_cliff) && self.settings.flux.is_none() && self.model.flux != Flux::Upwind {
            self.model = Model::new(&self.problem, &self.settings, true)?;
            self.state.speeds = Speeds::new(&self.model.parts, self.problem.grid.nodes());
        }
        self.state.stale = rough || has_cliff || self.state.most_height.is_finite();
        self.refresh()?;
        let samples = self.samples();
        self.model.pace.calibrate(samples);
        if self.model.arrays(self.settings.integrator) > self.arrays.stored.len() {
            self.arrays.kept = Some(allocate(&self.arrays.engine)?);
        }
        Ok(())
    }

    fn check_step_count(&mut self) -> Result<()> {
        let (duration, max_steps) = (self.duration(), self.settings.max_steps);
        let (setting, step) = match self.stepping() {
            Stepping::Fixed(step) => ("time.step", step),
            Stepping::Cfl(_) => {
                let at = |sample| {
                    self.model.pace.smooth_step(
                        duration * scattered(sample, 0),
                        self.step_size().min(duration),
                        1.0,
                    )
                };
                ("time.end", (0..4).map(at).fold(0.0, f64::max))
            }
        };
        let count = duration / step;
        if count > max_steps as f64 {
            let message = format!(
                "the run would take about {count:.2e} steps of {step:.3e}, over the limit `time.max_steps` = {max_steps}"
            );
            return Err(Error::invalid(setting, message));
        }
        self.check_stability(step.min(duration), self.state.rate);
        Ok(())
    }
}
