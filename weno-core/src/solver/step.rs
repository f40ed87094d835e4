//! One time step: its size, its stages, and what can go wrong in them.

use super::arrays::{CURRENT, SCRATCH, stage_input};
use super::envelope::{self, Envelope};
use super::{Solver, inspection};
use crate::error::{Error, Result};
use crate::model::band::RELAXATION_SHARE;
use crate::problem::defaults::PAPER_CFL;
use crate::problem::settings::Stepping;
use crate::simd::Real;
use crate::sweep::{Moment, Tally, Watch};
use crate::warning::Warning;

/// Where H depends on time or φ, zero wave speeds would otherwise allow one giant step.
const LEAST_STEPS: f64 = 100.0;
/// A step stretches by this much rather than leave a sliver to the target.
const STRETCH: f64 = 1.0 + 1e-6;
/// Negative diffusion beyond this fraction of the step's rate is more than rounding.
const DIFFUSION_TOLERANCE: f64 = 1e-4;

enum Attempt {
    Accepted,
    /// The wave speeds rose during the step, to this rate.
    TooLong(f64),
}

impl<T: Real> Solver<T> {
    /// The length of the next step, unless a target time or data that changes fast cuts it short.
    /// With no wave speed it is infinite.
    pub fn step_size(&self) -> f64 {
        match self.stepping() {
            Stepping::Fixed(step) => step,
            Stepping::Cfl(cfl) if self.model.changes_unseen && self.duration() > 0.0 => {
                (cfl / self.state.rate).min(self.data_factor(cfl) * self.duration() / LEAST_STEPS)
            }
            Stepping::Cfl(cfl) => cfl / self.state.rate,
        }
    }

    /// A cautious CFL number shortens the steps that the data allows too.
    fn data_factor(&self, cfl: f64) -> f64 {
        self.settings.data_step_factor * (cfl / PAPER_CFL).min(1.0)
    }

    /// The largest α on the grid along each axis: the bound on |∂H/∂p| that the next stage starts with.
    pub fn speed_bounds(&mut self) -> Result<Vec<f64>> {
        self.refresh()?;
        self.follow_band();
        let uniforms = &self.state.speeds.uniforms(&self.model.parts);
        let tally = self.arrays.assign(
            &self.model.steps.alphas,
            Moment { uniforms, ..self.moment_in_band() },
            0,
        );
        Ok((0..self.grid().axes().len() as u8)
            .map(|axis| tally.greatest(Watch::Axis(axis)))
            .collect())
    }

    /// Measures the range and the wave speeds of φ, if it was changed from outside.
    pub(super) fn refresh(&mut self) -> Result<()> {
        self.arrays.follow_fields(self.time())?;
        if !self.state.stale {
            return Ok(());
        }
        self.forget_what_was_seen();
        if let Some(clamp) = &self.model.clamp {
            self.arrays.assign(clamp, Moment::default(), 0);
            self.arrays.accept(1);
        }
        let tally = self.arrays.assign(&self.model.measure, Moment::default(), 0);
        let time = self.time();
        if !tally.is_finite(Watch::Result) {
            return Err(Error::NotFinite { time, position: self.arrays.first_not_finite(CURRENT) });
        }
        (self.state.range, self.state.envelope) =
            (tally.range(Watch::Result), envelope::around(&tally));
        self.state.first_height = self.state.range.1 / 2.0 - self.state.range.0 / 2.0;
        if let Some(band) = &self.model.band {
            (self.state.range, self.state.envelope) = ((-band.width, band.width), [f64::NAN; 2]);
        }
        self.follow_band();
        let margin = self.state.speeds.margin;
        self.steady = self.sweep_with_true_bounds(true, self.moment_in_band(), 0);
        self.state.speeds.margin = margin;
        if !self.steady.is_finite(Watch::Result) {
            return Err(Error::NotFinite { time, position: self.arrays.first_not_finite(SCRATCH) });
        }
        self.state.rate = checked_rate(&self.steady, time)?;
        self.state.stale = false;
        Ok(())
    }

    pub(super) fn step_towards(&mut self, target: f64) -> Result<()> {
        self.spoiled.clone().map_or(Ok(()), Err)?;
        self.refresh()?;
        self.follow_band();
        if inspection::is_due(self.state.steps) {
            self.adapt(true)?;
        }
        let (start, end) = self.span;
        let target = self.arrays.fields.next_stop(&self.arrays.engine, self.time(), target);
        let target_elapsed = (target - start).abs();
        let remaining = (target_elapsed - self.state.elapsed).max(0.0);
        let mut wanted = self.step_size();
        loop {
            let steps_left = self.settings.max_steps.saturating_sub(self.state.steps) as f64;
            if self.duration() - self.state.elapsed > STRETCH * wanted * steps_left
                || steps_left == 0.0
            {
                return Err(self.collapsed(wanted));
            }
            let step =
                self.following_data(if remaining <= STRETCH * wanted { remaining } else { wanted });
            let (elapsed, time) = if step == remaining {
                (target_elapsed, target)
            } else {
                let elapsed = self.state.elapsed + step;
                (elapsed, start + elapsed.copysign(end - start))
            };
            match (self.attempt(step, time)?, self.stepping()) {
                // A step that was far too long exaggerates the speeds, so shrink it gradually.
                (Attempt::TooLong(rate), Stepping::Cfl(cfl)) => {
                    wanted = (cfl / rate).max(step / 10.0)
                }
                (Attempt::TooLong(_), Stepping::Fixed(_)) | (Attempt::Accepted, _) => {
                    (self.state.time, self.state.elapsed) = (time, elapsed);
                    self.state.steps += 1;
                    self.watch_envelope();
                    if time == end || self.has_converged() {
                        self.check_result()?;
                    }
                    return self.after_step(step);
                }
            }
        }
    }

    /// As much of `step` as the data allows. A fixed step stays, and gets a warning instead.
    fn following_data(&mut self, step: f64) -> f64 {
        match self.stepping() {
            _ if !self.model.changes_unseen => step,
            Stepping::Cfl(cfl) => {
                let (pace, factor) = (&self.model.pace, self.data_factor(cfl));
                let in_fields =
                    factor * self.arrays.fields.longest_step(self.time(), pace.nonlinear_fields());
                pace.longest_step(
                    self.state.elapsed,
                    if step <= STRETCH * in_fields { step } else { in_fields },
                    factor,
                )
            }
            Stepping::Fixed(_) => {
                if self.model.pace.skips(self.state.elapsed, step) {
                    self.warn(Warning::UnresolvedData { time: self.time() });
                }
                step
            }
        }
    }

    fn attempt(&mut self, step: f64, end_time: f64) -> Result<Attempt> {
        let stages = self.settings.integrator.stages();
        let start_time = self.time();
        let time_at = |fraction: f64| {
            if fraction == 1.0 { end_time } else { start_time + fraction * (end_time - start_time) }
        };
        let (mut range, mut residual) = (self.state.range, f64::INFINITY);
        let mut envelope = Envelope::new(self.state.envelope);
        let mut fastest = if self.model.steps.steady_rate { self.state.rate } else { 0.0 };
        let mut blended = false;
        for (number, stage) in stages.iter().enumerate() {
            self.arrays.blend(stage, number);
            blended |= stage.blend.is_some();
            let moment = Moment {
                time: time_at(stage.from),
                next_time: time_at(stage.to),
                height: self.height(range),
                envelope: envelope.entering(stage),
                step: stage.step * step,
                weight: stage.weight,
                relaxation: RELAXATION_SHARE * self.state.rate,
                sparse: true,
                ..self.moment()
            };
            if let Some(settled) = &mut self.settled {
                settled.before_stage(&mut self.arrays, &moment, stages.len());
            }
            let tally = self.sweep_with_true_bounds(false, moment, number);
            let rate = tally.greatest(Watch::Rate);
            // Shortening the step cannot cure the first stage, nor a fault that survives tiny steps.
            let curable = rate.is_finite()
                || (number > 0 && step > 1e-6 * self.step_size().min(self.duration()));
            if curable && self.is_too_long(step, rate) && (!blended || self.arrays.undo_blend()) {
                return Ok(Attempt::TooLong(rate));
            }
            if let Err(error) = self.check_stage(&tally, moment, number) {
                self.spoiled = (blended && !self.arrays.undo_blend()).then(|| error.clone());
                return Err(error);
            }
            if number == 0 && self.settings.tolerance.is_some() && step > 0.0 {
                let (least, greatest) = tally.range(Watch::Change);
                residual = greatest.max(-least).max(0.0) / moment.step;
            }
            fastest = fastest.max(rate);
            range = match &mut self.settled {
                Some(settled) => {
                    settled.after_stage(&mut self.arrays, number, tally.range(Watch::Result))
                }
                None if self.model.band.is_some() => range,
                None => tally.range(Watch::Result),
            };
            envelope.advance(stage, step, &tally.or(&self.steady));
            self.check_stability(step, fastest);
        }
        self.arrays.accept(stages.len());
        (self.state.range, self.state.rate, self.state.residual) = (range, fastest, residual);
        self.state.envelope = envelope.ends();
        Ok(Attempt::Accepted)
    }

    fn sweep_with_true_bounds(
        &mut self,
        probing: bool,
        moment: Moment<'_>,
        number: usize,
    ) -> Tally {
        let (plans, parts) = (&self.model.steps, &self.model.parts);
        let stage = if moment.guarded { &plans.guarded_stage } else { &plans.stage };
        let plan = if probing { &plans.probe } else { stage };
        let uniforms = &self.state.speeds.uniforms(parts);
        let tally = self.arrays.stage(plan, Moment { uniforms, ..moment }, number);
        if self.state.speeds.accept(parts, self.problem.grid.axes().len(), &tally, uniforms) {
            return tally;
        }
        self.arrays.stage(
            plan,
            Moment { uniforms: &self.state.speeds.uniforms(parts), ..moment },
            number,
        )
    }

    fn is_too_long(&self, step: f64, rate: f64) -> bool {
        let Stepping::Cfl(cfl) = self.stepping() else { return false };
        step * rate > self.stability.most_within_step(cfl)
    }

    pub(super) fn check_stability(&mut self, step: f64, rate: f64) {
        let (cfl, steps) = match self.stepping() {
            Stepping::Cfl(cfl) if rate > 0.0 => (cfl, self.duration() * rate / cfl),
            Stepping::Cfl(_) => return,
            Stepping::Fixed(fixed) => (step * rate / STRETCH, self.duration() / fixed),
        };
        if let Some(warning) = self.stability.check(cfl, steps) {
            self.warn(warning);
        }
    }

    fn check_stage(&mut self, tally: &Tally, moment: Moment<'_>, number: usize) -> Result<()> {
        if !tally.is_finite(Watch::Result) {
            let position = self.arrays.first_not_finite(stage_input(number + 1));
            // An infinite α spoils the stage too, but leaves H itself finite.
            let only_alpha = !tally.is_finite(Watch::Rate)
                && self.sweep_with_true_bounds(true, moment, number).is_finite(Watch::Result);
            if !only_alpha {
                let ends_later = (moment.next_time > moment.time) == (self.span.1 > self.span.0);
                return Err(Error::NotFinite {
                    time: if ends_later { moment.next_time } else { moment.time },
                    position,
                });
            }
        }
        checked_rate(tally, moment.time).map(|_| ())
    }

    fn collapsed(&self, step: f64) -> Error {
        let largest = self.state.range.0.abs().max(self.state.range.1.abs());
        let position = self.arrays.find(CURRENT, |value| value.abs() >= largest);
        Error::StepCollapsed {
            time: self.time(),
            step,
            max_steps: self.settings.max_steps,
            position,
        }
    }
}

fn checked_rate(tally: &Tally, time: f64) -> Result<f64> {
    let rate = tally.greatest(Watch::Rate).max(0.0);
    if !rate.is_finite() {
        return Err(Error::UnboundedSpeed { time });
    }
    check_diffusion(tally, rate, time).map(|()| rate)
}

pub(super) fn check_diffusion(tally: &Tally, rate: f64, time: f64) -> Result<()> {
    if tally.range(Watch::Diffusion).0 < -DIFFUSION_TOLERANCE * rate {
        Err(Error::BackwardDiffusion { time })
    } else {
        Ok(())
    }
}
