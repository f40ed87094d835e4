//! The table of differences that a kernel is written in.
//!
//! Every linear form of the data becomes a short sum of undivided differences. Those ignore a
//! constant offset, and neighbouring sub-stencils share them.

use num_traits::{One, Signed, Zero};

use crate::graph::{Expr, Graph, Var};
use crate::polynomial::Polynomial;
use crate::{Coefficients, Rational, integer, round};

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
}

/// A sub-stencil's polynomial, less the centre cell's average: Σ `differences[l]` · `shapes[l]`.
pub(super) struct Expansion<'g> {
    pub differences: Vec<Scaled<'g>>,
    pub shapes: Vec<Polynomial>,
}

/// The differences of the averages, read left to right or in the mirror.
#[derive(Clone)]
pub(super) struct Differences<'a, 'g> {
    pub graph: &'g Graph,
    coefficients: &'a Coefficients,
    /// `table[l][j]` is the difference of order l + 1 that starts at cell j, times the gain.
    table: Vec<Vec<Expr<'g>>>,
    mirrored: bool,
}

impl<'a, 'g> Differences<'a, 'g> {
    pub fn new(graph: &'g Graph, coefficients: &'a Coefficients, gain: Expr<'g>) -> Self {
        let next =
            |row: &[Expr<'g>]| row.windows(2).map(|pair| pair[1] - pair[0]).collect::<Vec<_>>();
        let averages: Vec<_> =
            (0..coefficients.order()).map(|cell| graph.var(Var::Average(cell as u8))).collect();
        let mut table = vec![
            next(&averages).into_iter().map(|difference| gain * difference).collect::<Vec<_>>(),
        ];
        for level in 1..coefficients.bases.len() {
            table.push(next(&table[level - 1]));
        }
        Self { graph, coefficients, table, mirrored: false }
    }

    pub fn mirrored(&self) -> Self {
        Self { mirrored: true, ..self.clone() }
    }

    pub fn is_mirrored(&self) -> bool {
        self.mirrored
    }

    pub fn stencils(&self) -> usize {
        self.coefficients.bases.len()
    }

    fn get(&self, order: usize, start: usize) -> Scaled<'g> {
        let row = &self.table[order - 1];
        let flips = self.mirrored && order % 2 == 1;
        let expr = row[if self.mirrored { row.len() - 1 - start } else { start }];
        Scaled { factor: integer(if flips { -1 } else { 1 }), expr }
    }

    /// Newton's form of sub-stencil `k`, on windows that grow outwards from the centre cell.
    pub fn expansion(&self, k: usize) -> Expansion<'g> {
        let r = self.stencils();
        let centre = r - 1;
        let (mut start, mut end) = (centre, centre);
        let mut expansion = Expansion { differences: Vec::new(), shapes: Vec::new() };
        // The averages of the next shape, cell by cell: a polynomial in the cell's number that
        // vanishes on the window so far, and whose next difference is 1.
        let mut averages = vec![Rational::one(); r];
        let mut added = centre;
        for order in 1..r {
            for (cell, average) in (k..).zip(&mut averages) {
                *average *= Rational::new((cell as i64 - added as i64).into(), order.into());
            }
            if start > k && (end == k + r - 1 || centre - start <= end - centre) {
                start -= 1;
                added = start;
            } else {
                end += 1;
                added = end;
            }
            let basis = &self.coefficients.bases[k];
            let coefficient = |power: usize| {
                let terms = basis.iter().zip(&averages).filter(|(_, average)| !average.is_zero());
                terms.map(|(cell, average)| &cell.0[power] * average).sum()
            };
            expansion.shapes.push(Polynomial((0..=order).map(coefficient).collect()));
            expansion.differences.push(self.get(order, start));
        }
        expansion
    }

    /// The weighted value at the right face, less the centre cell's average.
    ///
    /// Neighbouring sub-stencils differ there by a multiple of one difference of order r. So the
    /// result is the middle sub-stencil's value plus a weighted sum of those (Jiang and Peng's form).
    pub fn correction(&self, weights: &[Scaled<'g>]) -> Scaled<'g> {
        let (graph, r) = (self.graph, self.stencils());
        let middle = r / 2;
        let mut by_size = weights.to_vec();
        by_size.sort_by(|a, b| b.factor.abs().cmp(&a.factor.abs()));
        let total = Scaled::sum(graph, by_size);

        let mut jumps = Vec::new();
        let (towards_left, towards_right): (Vec<_>, Vec<_>) =
            ((0..middle).collect(), (middle..r - 1).rev().collect());
        for (gaps, sign) in [(towards_left, -1), (towards_right, 1)] {
            let mut beyond: Option<Scaled<'g>> = None;
            for gap in gaps {
                let outer = weights[if sign < 0 { gap } else { gap + 1 }].clone();
                let share = Scaled::sum(graph, beyond.into_iter().chain([outer]));
                let step = self.get(r, gap).times(&self.coefficients.stencils()[gap + 1][r - 1]);
                jumps.push(Scaled {
                    factor: &share.factor * step.factor * integer(sign),
                    expr: share.expr * step.expr,
                });
                beyond = Some(share);
            }
        }
        let jumps = Scaled::sum(graph, jumps);
        let mean_jump =
            Scaled { factor: jumps.factor / total.factor, expr: jumps.expr / total.expr };

        let Expansion { differences, shapes } = self.expansion(middle);
        let terms = differences
            .iter()
            .zip(&shapes)
            .map(|(difference, shape)| difference.times(&shape.at_right_face()));
        Scaled::sum(graph, terms.chain([mean_jump]))
    }
}
