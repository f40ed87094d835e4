//! Builds the straight-line code of a WENO scheme.

mod cost;
mod differences;
mod indicator;
mod integral;
mod quadratic;
mod quadrature;
mod scaled;
mod stages;
mod weights;

use std::collections::BTreeMap;

use num_traits::Zero;

pub use cost::Cost;
pub use indicator::{Indicator, NAMED_INDICATORS};
pub use stages::MAX_CARRIED;

use crate::graph::{Binary, Expr, Graph, Program, Ternary, Uses, Var, lower};
use crate::{Coefficients, round};
use differences::{Differences, Face};
use weights::Unnormalised;

/// How indicators become weights.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Weighting {
    Classic,
    Z,
    Mapped,
    Linear,
}

impl Weighting {
    pub const NAMED: [(&str, Self); 4] = [
        ("classic", Self::Classic),
        ("z", Self::Z),
        ("mapped", Self::Mapped),
        ("linear", Self::Linear),
    ];
}

/// A scheme whose parts have been checked, so that deriving it cannot fail.
pub struct Design {
    pub coefficients: Coefficients,
    pub indicator: Indicator,
    pub weighting: Weighting,
    pub power: f64,
}

/// The code for one cell.
///
/// It reads the 2r − 1 [`Var::Average`]s around the cell, and gives the values at the cell's
/// right and left faces times [`Var::OutputScale`]. With differences of φ for averages, those are
/// φₓ⁻ at the right node and φₓ⁺ at the left one, so the two sides share one set of indicators.
/// The indicators see the averages times [`Var::Gain`], with [`Var::Spacing`] for `h`.
///
/// Some programs have three more outputs before those two: a sum of weights, and cheaper forms
/// of the two faces that are right wherever that sum is far from overflow and underflow.
pub struct Kernel {
    pub program: Program,
    pub linear_weights: Vec<f64>,
    /// Whether the weights stay the same when the data changes sign.
    pub ignores_sign: bool,
    pub cost: Cost,
}

impl Design {
    /// The code of the indicators alone, left to right, with a gain of 1.
    pub fn indicators(&self) -> Program {
        let graph = &Graph::default();
        let formula = self.indicator.import(graph);
        let unit = integral::natural_unit(formula, self.coefficients.linear_weights().len());
        let differences = Differences::new(graph, &self.coefficients, unit);
        Program::new(graph, &integral::indicators(formula, &differences, unit))
    }

    pub fn derive(&self) -> Kernel {
        let graph = &Graph::default();
        let r = self.coefficients.linear_weights().len();
        let linear = self.weighting == Weighting::Linear || r == 1;
        let formula = self.indicator.import(graph);
        let unit = integral::natural_unit(formula, r);
        let gain = if linear { graph.constant(1.0) } else { graph.var(Var::Gain) * unit };
        let forward = Differences::new(graph, &self.coefficients, gain);
        let backward = forward.mirrored();

        let weights_of = |differences| {
            weights::unnormalised(
                &integral::indicators(formula, differences, unit),
                self.weighting,
                self.power,
            )
        };
        let even = || Unnormalised { safe: vec![graph.constant(1.0); r], quick: None };
        let for_right = if linear { even() } else { weights_of(&forward) };
        let shares = linear || self.indicator.is_mirror_symmetric();
        let for_left = if shares { for_right.reversed() } else { weights_of(&backward) };
        let faces = |right: &[_], left: &[_]| {
            let weights =
                |raw| weights::with_linear(raw, self.coefficients.linear_weights(), self.weighting);
            [forward.face(&weights(right)), backward.face(&weights(left))]
        };

        let output_scale = graph.var(Var::OutputScale);
        let centre = output_scale * graph.var(Var::Average(r as u8 - 1));
        let scales = (centre, output_scale / gain);
        let mut outputs = Vec::new();
        // Sides that share their weights have sums of one size, so testing one covers both.
        if let Some((right, left)) =
            for_right.quick.as_ref().zip(for_left.quick.as_ref()).filter(|_| shares)
        {
            let [right, left] = faces(right, left);
            outputs = vec![
                right.total.expr,
                face_value(&right, Some(&left), scales),
                face_value(&left, Some(&right), scales),
            ];
        }
        outputs.extend(
            faces(&for_right.safe, &for_left.safe).map(|face| face_value(&face, None, scales)),
        );
        let outputs = lower(graph, &hoist_factors(graph, &outputs));
        Kernel {
            program: Program::new(graph, &outputs),
            linear_weights: self.coefficients.linear_weights().iter().map(round).collect(),
            ignores_sign: linear || self.indicator.ignores_sign(),
            cost: Cost::of(graph, &outputs[..outputs.len().min(3)]),
        }
    }
}

impl Kernel {
    /// The steps that the first three of five outputs need.
    pub fn quick_steps(&self) -> usize {
        self.program.outputs.iter().take(3).map(|output| output.index() + 1).max().unwrap_or(0)
    }

    /// The steps whose values a later stage needs, each with the stage that computes it.
    pub fn carried(&self) -> BTreeMap<usize, usize> {
        stages::carried(&self.program, self.quick_steps())
    }
}

/// `centre + scale · face`. With the `other` face, the two share one division.
fn face_value<'g>(
    face: &Face<'g>,
    other: Option<&Face<'g>>,
    (centre, scale): (Expr<'g>, Expr<'g>),
) -> Expr<'g> {
    let Face { middle, jumps, total } = face;
    if middle.factor.is_zero() {
        return centre;
    }
    let share = centre.constant(round(&(&jumps.factor / &total.factor / &middle.factor)));
    let jump = match other {
        Some(other) => {
            jumps.expr * share.ternary(Ternary::DivideBeside, total.expr, other.total.expr)
        }
        None => share * (jumps.expr / total.expr),
    };
    centre + (round(&middle.factor) * scale) * (middle.expr + jump)
}

/// Gathers the factors and divisors that are the same at every node into one product.
fn hoist_factors<'g>(graph: &'g Graph, roots: &[Expr<'g>]) -> Vec<Expr<'g>> {
    let uniform = |expr: Expr<'g>| expr.uses().within(Uses::UNIFORM);
    let split = |expr: Expr<'g>| match expr.operands_of(Binary::Mul) {
        Some((a, b)) if uniform(a) && !uniform(b) => Some((a, b)),
        Some((a, b)) if uniform(b) && !uniform(a) => Some((b, a)),
        _ => None,
    };
    graph.rewrite(roots, |_, expr| {
        let expr = match expr.operands_of(Binary::Div) {
            Some((a, b)) if uniform(b) && !uniform(a) => (1.0 / b) * a,
            _ => expr,
        };
        // Constant coefficients stay apart, because they fuse into the sums that use them.
        let merged =
            split(expr).filter(|(outer, _)| outer.value().is_none()).and_then(|(outer, rest)| {
                split(rest)
                    .filter(|(inner, _)| inner.value().is_some())
                    .map(|(inner, rest)| (inner * outer) * rest)
            });
        merged.unwrap_or(expr)
    })
}
