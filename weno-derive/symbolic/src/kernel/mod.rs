//! Builds the straight-line code of a WENO scheme.

mod differences;
mod indicator;
mod integral;
mod quadratic;
mod quadrature;
mod weights;

use std::fmt;

pub use indicator::{Indicator, NAMED_INDICATORS};

use crate::graph::{Binary, Expr, Graph, Node, Program, Ternary, Unary, Uses, Var, lower};
use crate::{Coefficients, round};
use differences::Differences;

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
        let unit = integral::natural_unit(formula);
        let differences = Differences::new(graph, &self.coefficients, unit);
        Program::new(graph, &integral::indicators(formula, &differences, unit))
    }

    pub fn derive(&self) -> Kernel {
        let graph = &Graph::default();
        let r = self.coefficients.linear_weights().len();
        let linear = self.weighting == Weighting::Linear || r == 1;
        let formula = self.indicator.import(graph);
        let unit = integral::natural_unit(formula);
        let gain = if linear { graph.constant(1.0) } else { graph.var(Var::Gain) * unit };
        let forward = Differences::new(graph, &self.coefficients, gain);
        let backward = forward.mirrored();

        let raw_weights = |differences| {
            let indicators = integral::indicators(formula, differences, unit);
            weights::unnormalised(&indicators, self.weighting, self.power)
        };
        let (for_right, for_left) = if linear {
            (vec![graph.constant(1.0); r], vec![graph.constant(1.0); r])
        } else {
            let for_right = raw_weights(&forward);
            let shared = || for_right.iter().rev().copied().collect();
            let for_left = if self.indicator.is_mirror_symmetric() {
                shared()
            } else {
                raw_weights(&backward)
            };
            (for_right, for_left)
        };

        let output_scale = graph.var(Var::OutputScale);
        let centre = output_scale * graph.var(Var::Average(r as u8 - 1));
        let faces = [(&forward, for_right), (&backward, for_left)].map(|(differences, raw)| {
            let weights =
                weights::with_linear(&raw, self.coefficients.linear_weights(), self.weighting);
            let correction = differences.correction(&weights);
            centre + (round(&correction.factor) * (output_scale / gain)) * correction.expr
        });
        let faces = lower(graph, &hoist_factors(graph, &faces));
        Kernel {
            program: Program::new(graph, &faces),
            linear_weights: self.coefficients.linear_weights().iter().map(round).collect(),
            ignores_sign: linear || self.indicator.ignores_sign(),
            cost: Cost::of(graph, &faces),
        }
    }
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

/// The operations done at each node. What is the same at every node is not counted.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cost {
    pub additions: usize,
    pub multiplications: usize,
    pub fused: usize,
    pub divisions: usize,
    pub roots: usize,
    pub others: usize,
}

impl Cost {
    pub fn of<'g>(graph: &'g Graph, roots: &[Expr<'g>]) -> Self {
        let mut cost = Self::default();
        for expr in
            graph.reachable(roots).into_iter().filter(|expr| !expr.uses().within(Uses::UNIFORM))
        {
            *match expr.node() {
                Node::Constant(_) | Node::Var(_) => continue,
                Node::Binary(Binary::Add | Binary::Sub, ..) => &mut cost.additions,
                Node::Binary(Binary::Mul, ..) | Node::Unary(Unary::Power(_), _) => {
                    &mut cost.multiplications
                }
                Node::Ternary(Ternary::MulAdd | Ternary::MulSub | Ternary::NegMulAdd, ..)
                | Node::Binary(Binary::Relative, ..) => &mut cost.fused,
                Node::Binary(Binary::Div, ..) | Node::Ternary(Ternary::Reciprocal(_), ..) => {
                    &mut cost.divisions
                }
                Node::Unary(Unary::Sqrt, _) => &mut cost.roots,
                _ => &mut cost.others,
            } += 1;
        }
        cost
    }

    /// Floating-point operations, with two for a fused multiply-add.
    pub fn flops(&self) -> usize {
        self.additions
            + self.multiplications
            + 2 * self.fused
            + self.divisions
            + self.roots
            + self.others
    }
}

impl fmt::Display for Cost {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { additions, multiplications, fused, divisions, roots, others } = self;
        write!(
            f,
            "{additions} add, {multiplications} mul, {fused} fma, {divisions} div, {roots} sqrt, {others} other"
        )
    }
}
