//! From indicators to nonlinear weights.
//!
//! Weights matter only up to a common factor. Each family is scaled here so that no power of
//! ε + β is formed on its own, which would overflow or vanish in `f32`.

use super::Weighting;
use super::scaled::Scaled;
use crate::graph::{Binary, Expr, Var};
use crate::{Rational, integer, round};

/// αₖ/dₖ for each sub-stencil. The mirror image of a sub-stencil has the same one.
pub(super) struct Unnormalised<'g> {
    pub safe: Vec<Expr<'g>>,
    /// A cheaper form, which is right wherever the weights' sum is moderate.
    pub quick: Option<Vec<Expr<'g>>>,
}

impl Unnormalised<'_> {
    pub fn reversed(&self) -> Self {
        let reversed = |weights: &Vec<_>| weights.iter().rev().copied().collect();
        Self { safe: reversed(&self.safe), quick: self.quick.as_ref().map(reversed) }
    }
}

pub(super) fn unnormalised<'g>(
    indicators: &[Expr<'g>],
    weighting: Weighting,
    power: f64,
) -> Unnormalised<'g> {
    let graph = indicators[0].graph();
    let shifted: Vec<_> = indicators.iter().map(|&beta| plus_epsilon(beta)).collect();
    if weighting != Weighting::Z && shifted.len() <= 3 && power <= 2.0 {
        // Multiplying through by every denominator leaves no division.
        let products = |values: &[Expr<'g>]| {
            let others = |k| {
                values.iter().enumerate().filter(move |(l, _)| *l != k).map(|(_, &other)| other)
            };
            (0..values.len())
                .map(|k| others(k).fold(graph.constant(1.0), |a, b| a * b).powf(power))
                .collect()
        };
        let total = graph.sum(shifted.iter().copied());
        let relative: Vec<_> =
            shifted.iter().map(|value| value.binary(Binary::Relative, total)).collect();
        return Unnormalised {
            safe: products(&relative),
            quick: (weighting == Weighting::Classic).then(|| products(&shifted)),
        };
    }
    let least = shifted[1..].iter().fold(shifted[0], |least, &value| least.min(value));
    let ratios = shifted.iter().map(|&value| least / value);
    let safe = if weighting == Weighting::Z {
        // 1 + (τ/(ε + β))ᵖ, times (least/largest)ᵖ.
        let tau = tau(indicators);
        let inverse = 1.0 / least.max(tau);
        ratios
            .map(|ratio| (least * inverse).powf(power) + (tau * inverse * ratio).powf(power))
            .collect()
    } else {
        ratios.map(|ratio| ratio.powf(power)).collect()
    };
    Unnormalised { safe, quick: None }
}

/// β + ε, with ε inside the sum, where it fuses with a product.
fn plus_epsilon(beta: Expr<'_>) -> Expr<'_> {
    let epsilon = beta.graph().var(Var::Epsilon);
    beta.operands_of(Binary::Add).map_or(beta + epsilon, |(first, last)| first + (last + epsilon))
}

/// The global indicator of Castro, Costa and Don (2011), which is Borges et al.'s at order 5.
fn tau<'g>(beta: &[Expr<'g>]) -> Expr<'g> {
    let r = beta.len();
    if r == 2 || r % 2 == 1 {
        (beta[0] - beta[r - 1]).abs()
    } else {
        ((beta[0] + beta[r - 1]) - (beta[1] + beta[r - 2])).abs()
    }
}

/// The weights of one side, up to a common factor.
pub(super) fn with_linear<'g>(
    raw: &[Expr<'g>],
    linear: &[Rational],
    weighting: Weighting,
) -> Vec<Scaled<'g>> {
    let weights: Vec<_> = raw
        .iter()
        .zip(linear)
        .map(|(&expr, factor)| Scaled { factor: factor.clone(), expr })
        .collect();
    if weighting != Weighting::Mapped || raw.len() == 1 {
        return weights;
    }
    // The map of Henrick, Aslam and Powers (2005), in w = ω/d:
    // g/d = w (1 + d − 3dw + dw²) / (d + w (1 − 2d)).
    let inverse = 1.0 / raw[0].graph().sum(weights.iter().map(Scaled::applied));
    let mapped = |Scaled { factor: d, expr }: Scaled<'g>| {
        let w = expr * inverse;
        let numerator =
            w * ((round(&d) * w - round(&(&d * integer(3)))) * w + round(&(&d + integer(1))));
        let denominator = round(&(integer(1) - &d * integer(2))) * w + round(&d);
        Scaled { factor: d, expr: numerator / denominator }
    };
    weights.into_iter().map(mapped).collect()
}
