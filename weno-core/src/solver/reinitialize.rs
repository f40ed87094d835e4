//! Makes φ a signed distance.

use weno_symbolic::graph::Graph;

use super::Solver;
use crate::error::{Error, Result};
use crate::model::context::Context;
use crate::model::level_set::Redistancing;
use crate::problem::grid::Axis;
use crate::problem::settings::Integrator;
use crate::simd::Real;
use crate::sweep::{Moment, Watch};
use crate::warning::Warning;

const PSEUDO_CFL: f64 = 0.9;
/// Numerical diffusion smears the wave that carries the distance, so it must travel a bit further.
const OVERRUN: f64 = 1.25;
/// A φ with such a slope across the front is near enough a distance to start from as it is.
const FAIR_SLOPES: std::ops::Range<f64> = 0.25..4.0;

impl<T: Real> Solver<T> {
    /// Makes φ the signed distance to its zero set, which stays in place.
    ///
    /// The distance is right out to `band` cells from the front; [`f64::INFINITY`] covers the grid.
    /// The work grows with the band.
    pub fn reinitialize(&mut self, band: f64) -> Result<()> {
        if band.is_nan() || band <= 0.0 {
            return Err(Error::invalid(
                "reinitialize.band",
                format!("must be a positive number, not {band}"),
            ));
        }
        self.refresh()?;
        self.check_plateau()?;
        self.redistance(band.min(self.model.band.as_ref().map_or(band, |narrow| narrow.cells)))?;
        self.record_arrivals(0.0);
        self.refresh()
    }

    pub(super) fn redistance(&mut self, cells: f64) -> Result<()> {
        let (low, high) = self.state.range;
        if low > 0.0 || high < 0.0 {
            // A band may wait for a target or a boundary value to make one.
            if !(self.model.band.is_some() && self.model.limits_move) {
                self.warn(Warning::NoInterface);
            }
            return Ok(());
        }
        let (band, axes) = (self.model.band.clone(), self.problem.grid.axes());
        let spacings = band
            .as_ref()
            .map_or_else(|| axes.iter().map(Axis::spacing).collect(), |band| band.spacings.clone());
        let reach = |(axis, spacing): (&Axis, &f64)| {
            spacing * axis.ruler.cells() as f64 / if axis.is_periodic() { 2.0 } else { 1.0 }
        };
        let diameter = axes.iter().zip(&spacings).map(reach).fold(0.0, f64::hypot);
        let (finest, coarsest) =
            spacings.iter().fold((f64::INFINITY, 0.0), |(a, b), h| (h.min(a), h.max(b)));
        let step = PSEUDO_CFL / spacings.iter().map(|spacing| spacing.recip()).sum::<f64>();
        let plans = match self.redistancing.take() {
            Some(plans) => plans,
            None => {
                let stretches =
                    band.as_ref().map_or(vec![1.0; axes.len()], |band| band.stretches.clone());
                Redistancing::new(&Context::bare(&self.problem, &Graph::default())?, &stretches)
            }
        };
        let most = band.map_or(f64::INFINITY, |band| band.width);
        let moment = Moment {
            height: (high / 2.0 - low / 2.0).min(self.state.most_height),
            ..self.moment()
        };

        // Values below the distance rise to it in step with the wave, while those above leave a
        // cliff that takes longer to drain the higher it is. So the whole grid starts from a plateau,
        // and a band, outside which φ must stay usable, from φ in the units of its own slope.
        let (uniforms, distance) = if cells * coarsest >= diameter {
            ([1.0, finest / 4.0, finest / 4.0], diameter)
        } else {
            let slopes = self.arrays.assign(&plans.crossings, moment, 0);
            let across = slopes.greatest(Watch::Result);
            let factor =
                if across > 0.0 && !FAIR_SLOPES.contains(&across) { across.recip() } else { 1.0 };
            let excess = (factor * slopes.greatest(Watch::Rate)).clamp(1.0, diameter / finest);
            ([factor, 0.0, diameter.min(most)], (cells + 2.0 * excess.ln()) * coarsest)
        };
        let stages = Integrator::Rk3.stages();
        self.state.stale = true;
        self.state.most_height = f64::INFINITY;
        self.forget_what_was_seen();
        let mut tally =
            self.arrays.assign(&plans.anchor, Moment { uniforms: &uniforms, ..moment }, 0);
        self.arrays.accept(1);
        for _ in 0..(OVERRUN * distance / step).ceil() as u64 {
            self.follow_band();
            for (number, stage) in stages.iter().enumerate() {
                let (low, high) = tally.range(Watch::Result);
                let height = if most.is_finite() {
                    self.height((low, high))
                } else {
                    high / 2.0 - low / 2.0
                };
                let moment = Moment {
                    uniforms: &[most],
                    height,
                    guarded: false,
                    step,
                    weight: stage.weight,
                    ..self.moment_in_band()
                };
                tally = self.arrays.stage(&plans.stage, moment, number);
            }
            self.arrays.accept(stages.len());
        }
        self.redistancing = Some(plans);
        Ok(())
    }
}
