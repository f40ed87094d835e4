//! Linear combinations whose coefficients stay exact for as long as they can.

use num_traits::{Signed, Zero};

use crate::graph::{Binary, Expr, Graph};
use crate::{Rational, round};

/// An expression times an exact factor that has not been applied yet. Factors merge exactly, and
/// most end up inside a later coefficient at no cost.
#[derive(Clone)]
pub(super) struct Scaled<'g> {
    pub factor: Rational,
    pub expr: Expr<'g>,
}

impl<'g> Scaled<'g> {
    pub fn times(&self, factor: &Rational) -> Self {
        Self { factor: &self.factor * factor, expr: self.expr }
    }

    pub fn applied(&self) -> Expr<'g> {
        round(&self.factor) * self.expr
    }

    /// The sum, with the factor of its first term taken out.
    pub fn sum(graph: &'g Graph, terms: impl IntoIterator<Item = Self>) -> Self {
        let terms: Vec<Self> = terms.into_iter().filter(|term| !term.factor.is_zero()).collect();
        if terms.iter().all(|term| term.expr.is(1.0)) {
            return Self {
                factor: terms.iter().map(|term| &term.factor).sum(),
                expr: graph.constant(1.0),
            };
        }
        let factor = terms[0].factor.clone();
        let expr = graph.sum(terms.iter().map(|term| round(&(&term.factor / &factor)) * term.expr));
        Self { factor, expr }
    }

    /// The sum of some differences of the data: by additions alone where two will do, because
    /// multiplications are what limits a kernel.
    pub fn sum_of_differences(graph: &'g Graph, terms: impl IntoIterator<Item = Self>) -> Self {
        let terms: Vec<Self> = terms.into_iter().filter(|term| !term.factor.is_zero()).collect();
        let [low, high] = &terms[..] else { return Self::sum(graph, terms) };
        // A difference of the next order may be the lower one's neighbour, less the lower one.
        let regrouped = match high.expr.operands_of(Binary::Sub) {
            Some((next, own)) if own == low.expr => {
                Some((&low.factor - &high.factor, next, high.factor.clone()))
            }
            Some((own, previous)) if own == low.expr => {
                Some((&low.factor + &high.factor, previous, -&high.factor))
            }
            _ => None,
        };
        let regrouped = regrouped.map(|(own, expr, factor)| {
            [Self { factor: own, expr: low.expr }, Self { factor, expr }]
        });
        let by_additions = |mut pair: [Self; 2]| {
            pair.sort_by_key(|term| term.factor.abs());
            let [small, large] = pair;
            let ratio = round(&(&small.factor / large.factor.abs()));
            let other = (round(&large.factor) * ratio).signum() * large.expr;
            match ratio.abs() {
                0.0 => Some(large),
                1.0 => Some(Self { expr: small.expr + other, ..small }),
                0.5 => Some(Self { expr: small.expr + other + other, ..small }),
                _ => None,
            }
        };
        regrouped
            .and_then(by_additions)
            .or_else(|| by_additions([low.clone(), high.clone()]))
            .unwrap_or_else(|| Self::sum(graph, terms))
    }
}
