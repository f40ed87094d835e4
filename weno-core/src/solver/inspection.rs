//! Looks φ and the problem over, at the start and now and then, for what would spoil the answer.

use weno_symbolic::graph::Graph;

use super::arrays::Arrays;
use super::step::check_diffusion;
use super::{Solver, height};
use crate::error::Result;
use crate::model::Model;
use crate::model::context::Context;
use crate::model::continuity::jump_error;
use crate::model::inspection::Coefficient;
use crate::model::level_set::plateau_plan;
use crate::model::samples::scattered;
use crate::problem::grid::Axis;
use crate::problem::settings::Guard;
use crate::simd::Real;
use crate::sweep::{Moment, Plan, Tally, Watch};
use crate::warning::Warning;

/// A cliff matters from this fraction of the range of φ.
const LEAST_CLIFF: f64 = 0.05;
/// Rounding matters if every step's, added up, could reach this fraction of what φ varies by.
const MOST_ROUNDING: f64 = 0.05;

/// Whether a survey is due before the step with this number. Each costs about one stage.
pub(super) fn is_due(step: u64) -> bool {
    step == 8 || step == 32 || step.is_multiple_of(64)
}

/// Whether a coefficient of H is too rough for the grid, at the start or at a few later times.
pub(super) fn is_rough<T: Real>(
    arrays: &mut Arrays<T>,
    coefficient: &Coefficient,
    (start, end): (f64, f64),
) -> Result<bool> {
    let later = (0..if coefficient.changes { 4 } else { 0 })
        .map(|sample| start + (end - start) * scattered(sample, 0));
    let is_rough_at = |time| {
        arrays.follow_fields(time)?;
        let (low, high) = arrays
            .assign(&coefficient.values, Moment { time, ..Moment::default() }, 0)
            .range(Watch::Result);
        let moment = Moment { uniforms: &[high.max(-low)], ..Moment::default() };
        Ok(arrays.assign(&coefficient.roughness, moment, 1).greatest(Watch::Result) > 0.0)
    };
    if coefficient.has_moving_jump {
        return Ok(true);
    }
    [start]
        .into_iter()
        .chain(later)
        .map(is_rough_at)
        .find(|found| !matches!(found, Ok(false)))
        .unwrap_or(Ok(false))
}

impl<T: Real> Solver<T> {
    /// Surveys φ and adapts to it, and tells whether it has a cliff. A survey leaves each node's
    /// slope in the scratch array.
    pub(super) fn adapt(&mut self, stepping: bool) -> Result<bool> {
        let kept = self.first_survey.take().filter(|_| stepping && self.steps() == 0);
        let survey = kept.unwrap_or_else(|| self.survey(|model| &model.survey));
        self.first_survey = (!stepping).then_some(survey);
        self.check_survey(&survey)?;
        let half_range = self.state.range.1 / 2.0 - self.state.range.0 / 2.0;
        // A band holds its slopes near 1, and its edge is no cliff.
        if self.model.band.is_some() {
            return Ok(false);
        }
        let has_cliff = survey.greatest(Watch::Cliff) > 2.0 * LEAST_CLIFF * half_range;
        // A smooth flow steepens φ as it draws a shape out. That feeds no new minimum, and the guard
        // would erode the shape.
        let is_only_carried =
            stepping && self.problem.is_level_set() && !self.model.speed_depends_on_gradient;
        self.state.guarded |= has_cliff && !is_only_carried && self.settings.guard == Guard::Auto;
        // Not before the first step, since reinitialising may yet cure it.
        if stepping
            && self.steps() == 0
            && self.state.guarded
            && self.problem.is_level_set()
            && self.settings.reinitialization.is_none()
            && self.is_shallow(&survey, has_cliff)
        {
            self.warn(Warning::ShallowZeroSet);
        }
        if kept.is_some() {
            return Ok(has_cliff);
        }
        // Data that is flat but for its cliffs has only the source to go by.
        let source = self.steady.greatest(Watch::Fall(0)).max(-self.steady.range(Watch::Fall(1)).0)
            * self.duration();
        let from_source =
            (has_cliff && source > 0.0 && 8.0 * source < half_range).then_some(source);
        if let Some(height) =
            height::background(&self.arrays, half_range, has_cliff).or(from_source)
        {
            self.state.most_height = height;
        }
        Ok(has_cliff)
    }

    /// Checks the result, for which no method is left to adapt.
    pub(super) fn check_result(&mut self) -> Result<()> {
        let survey = self.survey(|model| &model.last_survey);
        self.check_survey(&survey)
    }

    fn survey(&mut self, plan: fn(&Model) -> &Plan) -> Tally {
        let (low, high) = self.state.range;
        let uniforms = &[high - low, self.duration() - self.state.elapsed, 64.0 * self.rounding()];
        self.arrays.assign(plan(&self.model), Moment { uniforms, ..self.moment_in_band() }, 0)
    }

    /// Checks what needs no change of method.
    fn check_survey(&mut self, survey: &Tally) -> Result<()> {
        check_diffusion(survey, self.state.rate, self.time())?;
        self.check_continuity(survey)?;
        self.check_edges(survey);
        self.check_rounding();
        Ok(())
    }

    /// Whether φ barely crosses zero on one side, beside how much it changes over a cell.
    fn is_shallow(&self, survey: &Tally, has_cliff: bool) -> bool {
        let step = |(number, axis): (u8, &Axis)| {
            let (low, high) = survey.range(Watch::Axis(number));
            high.max(-low) * axis.spacing()
        };
        let step = (0..).zip(self.grid().axes()).map(step).fold(0.0, f64::max);
        let depth = self.state.range.1.min(-self.state.range.0);
        depth > 0.0 && depth < step * if has_cliff { 0.2 } else { 2.0 }
    }

    fn check_continuity(&self, survey: &Tally) -> Result<()> {
        let slopes: Vec<_> = (0..self.grid().axes().len() as u8)
            .map(|axis| survey.range(Watch::Axis(axis)))
            .collect();
        let jump = self
            .model
            .continuity
            .as_ref()
            .and_then(|continuity| continuity.find_jump(&self.samples(), &slopes));
        jump.map_or(Ok(()), |gradient| {
            let named = self
                .grid()
                .names()
                .into_iter()
                .zip(gradient)
                .map(|(axis, slope)| format!("phi_{axis} = {:.4}", slope + 1e-9));
            Err(jump_error(&self.problem, &format!("at {}", named.collect::<Vec<_>>().join(", "))))
        })
    }

    fn check_edges(&mut self, survey: &Tally) {
        let mut edges = (0..self.grid().axes().len() as u8).flat_map(|axis| [(axis, 0), (axis, 1)]);
        let matters = |&(axis, side): &(u8, u8)| {
            (0.5..f64::INFINITY).contains(&survey.greatest(Watch::Edge(axis, side)))
        };
        let Some((axis, side)) = edges.find(matters) else { return };
        let axis = &self.grid().axes()[usize::from(axis)];
        let (axis, edge) =
            (axis.name().to_owned(), if side == 0 { axis.range().0 } else { axis.range().1 });
        self.warn(if self.problem.is_reach() {
            Warning::LeavesGrid { axis, edge }
        } else {
            Warning::Inflow { axis, edge }
        });
    }

    fn check_rounding(&mut self) {
        let (now, first) = (self.state.range, self.initial_range);
        let (low, high) = (now.0.min(first.0), now.1.max(first.1));
        let (magnitude, variation) = (high.max(-low), self.variation.max(high - low));
        let steps = self.steps() as f64 + (self.duration() - self.state.elapsed) / self.step_size();
        let precision = if T::SINGLE { "f32" } else { "f64" };
        let longest = self.grid().axes().iter().map(|axis| axis.ruler.length()).fold(0.0, f64::max);
        if variation > 0.0
            && self.steps() == 0
            && variation / longest < 1e3 * T::TINY.sqrt()
            && self.model.speed_depends_on_gradient
        {
            self.warn(Warning::Underflow { precision });
        }
        if variation > 0.0 && steps * self.rounding() / 2.0 * magnitude > MOST_ROUNDING * variation
        {
            self.warn(Warning::Rounding { precision, magnitude });
        }
    }

    /// Warns of a mask of zeros and ones, whose zero set is no boundary.
    pub(super) fn check_plateau(&mut self) -> Result<()> {
        // A target of zero everywhere is no mask: it leaves the running cost as all of the value.
        let is_no_cost = self.problem.is_reach() && self.state.range == (0.0, 0.0);
        if !is_no_cost && (self.state.range.0 == 0.0 || self.state.range.1 == 0.0) {
            let plan = plateau_plan(&Context::bare(&self.problem, &Graph::default())?);
            if self.arrays.assign(&plan, Moment::default(), 0).greatest(Watch::Result) > 0.0 {
                self.warn(Warning::ZeroPlateau);
            }
        }
        Ok(())
    }

    pub(super) fn check_seams(&mut self) {
        if !self.grid().axes().iter().any(|axis| axis.is_periodic()) {
            return;
        }
        let [across, inside] =
            self.model.seams.each_ref().map(|plan| self.arrays.assign(plan, Moment::default(), 0));
        let rounding =
            64.0 * self.rounding() * self.state.range.0.abs().max(self.state.range.1.abs());
        for (number, axis) in
            (0..).zip(self.problem.grid.axes()).filter(|(_, axis)| axis.is_periodic())
        {
            let jump = across.greatest(Watch::Axis(number));
            if jump > 2.0 * inside.greatest(Watch::Axis(number)) + rounding {
                self.warnings.push(Warning::PeriodicJump { axis: axis.name().into(), jump });
            }
        }
    }
}
