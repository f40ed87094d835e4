//! Goes on from φ as it is, under a problem that has changed.

use super::Solver;
use super::arrays::{CURRENT, SCRATCH};
use super::inspection::is_rough;
use super::speeds::Speeds;
use crate::error::{Error, Result};
use crate::model::Model;
use crate::problem::Problem;
use crate::problem::field::Field;
use crate::problem::settings::{Guard, Settings};
use crate::simd::Real;
use crate::sweep::{Plan, agree};

/// The array that no check writes to, where φ waits until a change has been accepted.
const SPARE: usize = 2;

impl<T: Real> Solver<T> {
    /// A solver for another problem on the same grid, at its start time, with φ as it is now for the
    /// initial data. The count of steps goes on.
    ///
    /// In reachability this is a [warm start](crate::Reach::initial).
    ///
    /// ```
    /// use weno_core::{Axis, Grid, Problem, Settings, Solver};
    ///
    /// let grid = Grid::new([Axis::new("x", 0.0, 1.0, 11)])?;
    /// let rising = |rate: &str| Problem::new(grid.clone()).hamiltonian(rate).initial("0");
    /// let mut first = Solver::<f64>::new(&rising("-1").time(0.0, 1.0), &Settings::default())?;
    /// first.run()?;
    /// let mut second = first.restart(&rising("-5").time(1.0, 2.0), &Settings::default())?;
    /// second.run()?;
    /// assert!((second.values()[0] - 6.0).abs() < 1e-12);
    /// # Ok::<(), weno_core::Error>(())
    /// ```
    pub fn restart(&self, problem: &Problem, settings: &Settings) -> Result<Self> {
        self.can_continue()?;
        if problem.grid.rulers() != self.problem.grid.rulers() {
            return Err(Error::invalid("axis", "a solver restarts on the same nodes"));
        }
        let ranks = self.arrays.engine.ranks.clone();
        if ranks.count() > 1
            && settings.scheme_for(problem).ghosts() != self.arrays.engine.setup.scheme.ghosts()
        {
            return Err(Error::invalid(
                "scheme.order",
                "on several ranks, a solver restarts with the same order",
            ));
        }
        let mut solver = Self::begin(problem, settings, ranks, Some(self))?;
        solver.can_continue()?;
        solver.state.steps = self.state.steps;
        Ok(solver)
    }

    /// Replaces some of the problem's fields between two steps. After an error nothing has changed.
    ///
    /// This is a [`restart`](Self::restart) that keeps the clock. After the first call it derives
    /// nothing anew, and costs about as much as a step. A field that changes in time must be
    /// replaced by one that does too, and a steady one by a steady one.
    pub fn set_fields(&mut self, fields: &[(&str, Field)]) -> Result<()> {
        self.can_continue()?;
        let mut problem = Problem { continues: true, ..self.problem.clone() };
        let replace = |(name, field): &(&str, Field)| problem.replace_field(name, field.clone());
        let changed = fields.iter().map(replace).collect::<Result<Vec<_>>>();
        let changed = agree(&*self.arrays.engine.ranks, changed)?;
        let settings = self.settings.clone().flux(self.model.flux);
        let model = (!self.problem.continues).then(|| Model::new(&problem, &settings, false));
        let model = model.transpose()?.map(|model| std::mem::replace(&mut self.model, model));

        let before = (std::mem::replace(&mut self.problem, problem), self.state.clone());
        if model.is_some() {
            self.state.speeds = Speeds::new(&self.model.parts, self.problem.grid.nodes());
        }
        self.take_in_fields(&changed).or_else(|error| {
            (self.problem, self.state) = before;
            model.into_iter().for_each(|model| self.model = model);
            self.state.stale = true;
            self.load_fields(&changed)?;
            self.hold_fields(None, self.time())?;
            // φ is as it was, so it keeps its unit.
            let unit = self.state.first_height;
            self.refresh()?;
            self.state.first_height = unit;
            Err(error)
        })
    }

    /// The problem, with its fields as they now are.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    fn can_continue(&self) -> Result<()> {
        self.spoiled.clone().map_or(Ok(()), Err)?;
        if self.model.swept {
            let message = "a forward tube that depends on t cannot go on from its values, which no \
                           longer hold the set that sweeps it out; use \"set\", or solve it in one run";
            return Err(Error::invalid("reach.mode", message));
        }
        Ok(())
    }

    /// Reads the numbered fields anew, and holds those that the limits on φ read too.
    fn load_fields(&mut self, changed: &[usize]) -> Result<()> {
        let arrays = &mut self.arrays;
        for &index in changed {
            arrays.fields.replace(index, &self.problem, &mut arrays.engine)?;
        }
        let is_held = |index: usize| arrays.engine.setup.fields[index].is_some();
        let wanted: Vec<_> = (0..self.problem.fields.len())
            .map(|index| is_held(index) || changed.contains(&index) || self.model.needs(index))
            .collect();
        arrays.hold_fields(self.state.time, |index| wanted[index])
    }

    /// Repeats those of a new solver's checks that read the numbered fields. φ is kept if one fails.
    fn take_in_fields(&mut self, changed: &[usize]) -> Result<()> {
        let is_affected = |plan: &Plan| changed.iter().any(|&index| plan.reads_field(index));
        self.load_fields(changed)?;
        let was_guarded = self.state.guarded;
        if self.settings.guard == Guard::Auto && !was_guarded {
            let rest = (self.time(), self.span.1);
            for coefficient in self.model.coefficients.iter().filter(|c| is_affected(&c.values)) {
                self.state.guarded |= is_rough(&mut self.arrays, coefficient, rest)?;
            }
        }
        self.check_reach_where(is_affected)?;

        (self.state.stale, self.state.residual) = (true, f64::INFINITY);
        if !is_affected(&self.model.initial) {
            return self.settle_again(was_guarded, false);
        }
        // The initial data of a problem that continues is φ, within its limits.
        self.load_fields(&[])?;
        let moment = self.moment();
        self.arrays.sample("fields", &self.model.initial, moment)?;
        self.arrays.accept(1);
        self.arrays.stored.swap(SCRATCH, SPARE);
        // Following a band would write to the spare array.
        let bricks = self.band_bricks.take();
        let settled = self.settle_again(was_guarded, true);
        self.band_bricks = bricks;
        self.forget_what_was_seen();
        settled.inspect_err(|_| self.arrays.stored.swap(CURRENT, SPARE))
    }

    fn settle_again(&mut self, was_guarded: bool, phi_has_changed: bool) -> Result<()> {
        self.hold_fields(None, self.time())?;
        self.refresh()?;
        if phi_has_changed && !was_guarded {
            self.adapt(false)?;
        }
        if self.state.guarded && !was_guarded {
            return self.settle_method(true);
        }
        let samples = self.samples();
        self.model.pace.calibrate(samples);
        Ok(())
    }
}

impl Model {
    /// Whether the limits on φ, or the steps, read a field.
    fn needs(&self, field: usize) -> bool {
        [&self.initial, &self.steps.stage, &self.steps.probe, &self.survey]
            .iter()
            .any(|plan| plan.reads_field(field))
    }
}
