//! Keeps the global Lax-Friedrichs α true without a pass of its own.
//!
//! α depends on the range of the gradient, which is known only once a stage has run. So a stage
//! uses the previous stage's bounds, widened by a small margin, and records the range as it goes.
//! If the bounds turn out too low, or needlessly high, it runs again with the right ones.

use std::array::from_fn;

use weno_symbolic::MAX_AXES;
use weno_symbolic::bounds::GradientFunction;

use crate::sweep::{Tally, Watch};

/// The margin doubles at each repeat, and decays by this factor otherwise.
const DECAY: f64 = 0.98;

/// How far above the needed bounds a stage may run, as fractions of them.
#[derive(Clone, Copy, Debug)]
struct Slack {
    least_margin: f64,
    most_margin: f64,
    most_excess: f64,
}

impl Slack {
    /// On a small grid dissipation is most of the error, and a repeat costs next to nothing.
    fn for_nodes(nodes: usize) -> Self {
        if nodes <= 4096 {
            Self { least_margin: 0.001, most_margin: 0.001, most_excess: 0.003 }
        } else {
            Self { least_margin: 0.002, most_margin: 0.04, most_excess: 0.08 }
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Speeds {
    /// The least and greatest gradient components last seen.
    pub slopes: [[f64; MAX_AXES]; 2],
    pub margin: f64,
    /// The range of each part for those.
    needed: Vec<(f64, f64)>,
    slack: Slack,
}

impl Speeds {
    pub fn new(parts: &[GradientFunction], nodes: usize) -> Self {
        let slack = Slack::for_nodes(nodes);
        let mut speeds = Self {
            slopes: [[0.0; MAX_AXES]; 2],
            margin: slack.least_margin,
            needed: Vec::new(),
            slack,
        };
        speeds.bound(parts);
        speeds
    }

    /// Works out the bounds for the current `slopes`.
    pub fn bound(&mut self, parts: &[GradientFunction]) {
        self.needed =
            parts.iter().map(|part| part.range(&self.slopes[0], &self.slopes[1])).collect();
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
        let halves =
            |axis| if axis < axes { tally.range(Watch::Axis(axis as u8)) } else { (0.0, 0.0) };
        let slopes = [from_fn(|axis| 2.0 * halves(axis).0), from_fn(|axis| 2.0 * halves(axis).1)];
        if parts.is_empty() || !slopes.as_flattened().iter().all(|slope| slope.is_finite()) {
            return true;
        }
        if slopes != self.slopes {
            self.slopes = slopes;
            self.bound(parts);
        }
        let fits = self.needed.iter().zip(parts).zip(used.chunks_exact(2)).all(
            |((&(low, high), part), used)| {
                let (low, high) = (low.max(part.limits().0), high.min(part.limits().1));
                let allowed = 0.0..=self.slack.most_excess * size(low, high);
                allowed.contains(&(low - used[0])) && allowed.contains(&(used[1] - high))
            },
        );
        self.margin = (self.margin * if fits { DECAY } else { 2.0 })
            .clamp(self.slack.least_margin, self.slack.most_margin);
        fits
    }
}

fn size(low: f64, high: f64) -> f64 {
    low.abs().max(high.abs())
}
