//! Weights in `f32` under values in `f64`.
//!
//! A face is the middle sub-stencil's value less ω₀Δ³₀/3 + ω₂Δ³₁/6, as `differences` shows. Only
//! the two shares ω₀ and ω₂ are found in `f32`, from differences that were taken in `f64`, so an
//! offset or a steep plane under the data costs no digits. Their relative error of 10⁻⁷ adds 10⁻⁷h³
//! to a slope, which on every grid is below the scheme's h⁵ or below the data's rounding.
//!
//! Beside a cliff, Δ³ is huge and must cancel the middle value exactly. So each share has a division
//! of its own, which gives exactly 1 there, and is multiplied by Δ³ in `f64`.

use std::collections::BTreeMap;

use super::differences::Differences;
use super::outputs::Faces;
use super::{integral, passes, phases, weights};
use crate::graph::{Binary, Expr, Graph, Listing, Ternary, Unary, Var, lower};
use crate::kernel::design::Design;
use crate::kernel::scaled::Scaled;
use crate::kernel::weights::Weighting;
use crate::round;

/// The bends that a kernel in mixed precision narrows to `f32`. It widens as many shares.
pub const CONVERTED: usize = 4;

/// The code for one cell, in three parts. [`Var::External`] counts the bends, which are the
/// differences of the averages, and then the shares.
pub struct MixedKernel {
    /// What the bends are multiplied by in `f32`.
    pub scale: Listing,
    /// For `f32`. From the scaled bends it gives the shares, and last a number that is moderate
    /// wherever they are right.
    pub shares: Listing,
    /// The steps of `shares` that a later phase needs, each with the phase that computes it.
    pub carried: BTreeMap<usize, usize>,
    /// For `f64`. From the centre's average, the bends and the shares, it gives the right face and
    /// the left one.
    pub faces: Listing,
}

impl Design {
    /// Whether its weights are best found in `f32`.
    ///
    /// With a quadratic indicator, or at order 3, the conversions cost more than they save. From
    /// order 7 the two sides round differently, which in `f32` would break a solution's symmetry.
    /// A formula may cancel digits, and TENO's cut-off would fall elsewhere.
    pub fn has_mixed_form(&self) -> bool {
        let is_smooth = |weighting| match weighting {
            Weighting::Classic | Weighting::Z | Weighting::Mapped => true,
            Weighting::Linear | Weighting::Eno | Weighting::Teno => false,
        };
        self.coefficients.order() == CONVERTED + 1
            && self.indicator.text() == "arc-length"
            && self.weights.weighting().is_some_and(is_smooth)
    }

    pub fn mixed_kernel(&self) -> Option<MixedKernel> {
        self.has_mixed_form().then(|| {
            let graph = &Graph::default();
            let unit = integral::natural_unit(self.indicator.import(graph), self.stencils());
            let shares = self.shares(unit);
            MixedKernel {
                scale: Listing::new(graph, &lower(graph, &[graph.var(Var::Gain) * unit])),
                carried: phases::carried_in_single(&shares.program),
                shares,
                faces: self.faces_from_shares(&Graph::default()),
            }
        })
    }

    fn shares(&self, unit: Expr<'_>) -> Listing {
        let (graph, bends) = (unit.graph(), bends(unit.graph()));
        let forward = Differences::from_bends(graph, &self.coefficients, bends.clone());
        let (weights, size) = weights::for_single(self, &forward, unit);
        let (mut roots, mut totals) = (Vec::new(), Vec::new());
        for (table, raw, side) in
            [(&forward, &weights.right, "minus"), (&forward.mirrored(), &weights.left, "plus")]
        {
            let alphas = weights::with_linear(raw, self);
            let alpha = |k: usize| alphas[k].times(&alphas[0].factor.recip()).applied();
            let total = graph.sum((0..alphas.len()).map(alpha)).named(format!("weight_sum_{side}"));
            totals.push(total);
            for (k, step) in table.steps_from_the_middle() {
                // These factors are powers of two, so they round nothing.
                let factor = round(&(step.factor / table.middle().factor)).abs();
                let share = factor * (alpha(k) / total);
                roots.push(share.named(format!("share{}_{side}", table.stencil(k))));
            }
        }
        roots.push(size.unwrap_or(totals[0]));
        let roots = with_doubling(graph, &share_out_the_roots(graph, &roots, &bends));
        Listing::new(graph, &lower(graph, &passes::hoist_factors(graph, &roots)))
    }

    fn faces_from_shares<'g>(&self, graph: &'g Graph) -> Listing {
        let forward = Differences::from_bends(graph, &self.coefficients, bends(graph));
        let scale = graph.var(Var::OutputScale);
        let centre = (scale * graph.var(Var::Average(self.stencils() as u8 - 1))).named("centre");
        let face = |table: &Differences<'_, 'g>, first_share: usize| {
            let Scaled { factor, expr: middle } = table.middle();
            let steps = (first_share..).zip(table.steps_from_the_middle());
            let sum = steps.fold(middle, |sum, (share, (_, step))| {
                let sign = round(&(step.factor / &factor)).signum();
                sum + sign * (graph.var(Var::External(share as u32)) * step.expr)
            });
            centre + (round(&factor) * scale) * sum
        };
        let faces = Faces {
            right: face(&forward, CONVERTED).named("phi_x_minus"),
            left: face(&forward.mirrored(), 3 * CONVERTED / 2).named("phi_x_plus"),
        };
        Listing::new(graph, &lower(graph, &with_doubling(graph, &[faces.right, faces.left])))
    }
}

/// Gives the divider the outer two of the arc length's four roots, since the other units are busy
/// with the conversions.
fn share_out_the_roots<'g>(
    graph: &'g Graph,
    results: &[Expr<'g>],
    bends: &[Expr<'g>],
) -> Vec<Expr<'g>> {
    let is_inner = |square: &Expr<'g>| bends.iter().any(|bend| *square == 1.0 + bend.square());
    graph.rewrite(results, |_, expr| {
        expr.operand_of(Unary::Root).filter(|square| !is_inner(square)).map_or(expr, Expr::sqrt)
    })
}

/// Turns sums that hold one term twice into a multiply-add. Conversions keep the adders busy, and
/// leave the multipliers free.
fn with_doubling<'g>(graph: &'g Graph, results: &[Expr<'g>]) -> Vec<Expr<'g>> {
    let plus_times = |a, factor, b| graph.constant(factor).ternary(Ternary::MulAdd, b, a);
    let doubled = |expr: Expr<'g>| {
        if let Some((first, last)) = expr.operands_of(Binary::Sub) {
            let (a, b) = first.operands_of(Binary::Sub)?;
            let c = last.operands_of(Binary::Sub).filter(|(again, _)| *again == b).map(|(_, c)| c);
            return Some(plus_times(if last == b { a } else { a + c? }, -2.0, b));
        }
        let (b, sum) = expr.operands_of(Binary::Add)?;
        let (first, second) = sum.operands_of(Binary::Add)?;
        (b == first || b == second)
            .then(|| plus_times(if b == first { second } else { first }, 2.0, b))
    };
    graph.rewrite(results, |_, expr| doubled(expr).unwrap_or(expr))
}

fn bends(graph: &Graph) -> Vec<Expr<'_>> {
    (0..CONVERTED as u32).map(|index| graph.var(Var::External(index))).collect()
}
