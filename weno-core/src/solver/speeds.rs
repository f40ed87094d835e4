//! Keeps the global Lax-Friedrichs α true without a pass of its own.
//!
//! α depends on the range of the gradient, which is known only once a stage has run. So a stage
//! uses the previous stage's bounds, widened by a small margin, and records the range as it goes.
//! If the bounds turn out too low, or needlessly high, it runs again with the right ones.

use weno_symbolic::MAX_AXES;
use weno_symbolic::bounds::GradientFunction;

use crate::sweep::{Tally, Watch};

const LEAST_MARGIN: f64 = 0.002;
const MOST_MARGIN: f64 = 0.04;
/// The margin doubles at each repeat, and decays by this factor otherwise.
const DECAY: f64 = 0.98;
/// Bounds that exceed the needed ones by more than this are too high.
const MOST_EXCESS: f64 = 0.08;

#[derive(Clone, Debug)]
pub(super) struct Speeds {
    /// The least and greatest gradient components last seen.
    pub slopes: [[f64; MAX_AXES]; 2],
    pub margin: f64,
    /// The range of each part for those.
    needed: Vec<(f64, f64)>,
}

impl Speeds {
    pub fn new(parts: &[GradientFunction], slopes: [[f64; MAX_AXES]; 2], margin: f64) -> Self {
        let needed = parts.iter().map(|part| part.range(&slopes[0], &slopes[1])).collect();
        Self { slopes, margin: margin.max(LEAST_MARGIN), needed }
    }

    /// The ends of each part's range, to run a stage with.
    pub fn uniforms(&self, parts: &[GradientFunction]) -> Vec<f64> {
        let widened = parts.iter().zip(&self.needed).flat_map(|(part, &(low, high))| {
            let (slack, limits) = (self.margin * size(low, high), part.limits());
            [(low - slack).max(limits.0), (high + slack).min(limits.1)]
        });
        widened.collect()
    }

    /// Takes in a stage's gradients, and tells whether the `used` bounds were right for them.
    pub fn accept(
        &mut self,
        parts: &[GradientFunction],
        axes: usize,
        tally: &Tally,
        used: &[f64],
    ) -> bool {
        let mut slopes = [[0.0; MAX_AXES]; 2];
        for axis in 0..axes {
            let (low, high) = tally.range(Watch::Axis(axis as u8));
            (slopes[0][axis], slopes[1][axis]) = (2.0 * low, 2.0 * high);
        }
        if parts.is_empty() || !slopes.as_flattened().iter().all(|slope| slope.is_finite()) {
            return true;
        }
        if slopes != self.slopes {
            *self = Self::new(parts, slopes, self.margin);
        }
        let fits = self.needed.iter().zip(parts).zip(used.chunks_exact(2)).all(
            |((&(low, high), part), used)| {
                let (low, high) = (low.max(part.limits().0), high.min(part.limits().1));
                let allowed = 0.0..=MOST_EXCESS * size(low, high);
                allowed.contains(&(low - used[0])) && allowed.contains(&(used[1] - high))
            },
        );
        self.margin =
            (self.margin * if fits { DECAY } else { 2.0 }).clamp(LEAST_MARGIN, MOST_MARGIN);
        fits
    }
}

fn size(low: f64, high: f64) -> f64 {
    low.abs().max(high.abs())
}
