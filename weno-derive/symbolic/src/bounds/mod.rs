//! Bounds on |∂H/∂p|, the α of the Lax-Friedrichs flux.
//!
//! Interval arithmetic runs on the graph itself, so a bound is an expression that the solver
//! evaluates in SIMD like any other. Parts that depend on the gradient alone are tightened by
//! subdivision, once per stage instead of once per node.

mod interval;
mod search;

use std::collections::HashMap;

pub use search::GradientFunction;

use crate::graph::{Binary, Expr, Node, Unary, Uses, Var};
use interval::{Interval, enclose};

/// H without its second-derivative terms, which the parabolic step limit covers instead.
pub fn first_order_part(hamiltonian: Expr<'_>) -> Expr<'_> {
    hamiltonian.substitute(|var| matches!(var, Var::Hessian(..)).then(|| hamiltonian.constant(0.0)))
}

/// A bound on |`speed`| for gradients between [`Var::Low`] and [`Var::High`].
pub fn local_bound(speed: Expr<'_>) -> Expr<'_> {
    enclose(speed, gradient_box).magnitude()
}

fn gradient_box(expr: Expr<'_>) -> Option<Interval<'_>> {
    let Node::Var(Var::Gradient(axis)) = expr.node() else { return None };
    Some(Interval::Ends(expr.graph().var(Var::Low(axis)), expr.graph().var(Var::High(axis))))
}

/// A bound on |`speed`| over the range of gradients on the whole grid.
///
/// Where that range matters, the parts that depend on it are appended to `parts`. The bound
/// reads the least and greatest value of part k as [`Var::Uniform`] 2k and 2k + 1.
pub fn global_bound<'g>(speed: Expr<'g>, parts: &mut Vec<GradientFunction>) -> Expr<'g> {
    let (graph, speed) = (speed.graph(), gather_factors(speed));
    let scale_free = speed.ignores_gradient_length();
    let mut known = HashMap::new();
    for part in graph.largest_parts(&[speed], |expr| expr.uses().within(Uses::GRADIENT)) {
        let whole = part == speed;
        let function = GradientFunction::new(part, whole);
        let interval = if scale_free {
            // Every direction of the gradient occurs in the unit cube.
            let (low, high) = function.range_on_unit_cube(part.ignores_gradient_length());
            Interval::between(graph, low, high)
        } else {
            parts.push(function);
            let end = |index: usize| graph.var(Var::Uniform(index as u32));
            Interval::Ends(end(2 * parts.len() - 2), end(2 * parts.len() - 1))
        };
        if whole {
            return interval.ends().1;
        }
        known.insert(part.id(), interval);
    }
    enclose(speed, |expr| known.get(&expr.id()).copied().or_else(|| gradient_box(expr))).magnitude()
}

/// Moves factors such as c(x) out of the products and sums that they run through, which leaves
/// larger parts that depend on the gradient alone.
fn gather_factors(root: Expr<'_>) -> Expr<'_> {
    let (graph, one) = (root.graph(), root.constant(1.0));
    let (factor, rest) =
        root.infer(|expr, operands: &[(Expr<'_>, Expr<'_>)]| match (expr.node(), operands) {
            _ if expr.uses().within(Uses::GRADIENT) => (one, expr),
            _ if !expr.depends_on(Uses::GRADIENT) => (expr, one),
            (Node::Unary(Unary::Neg, _), &[(factor, a)]) => (factor, -a),
            (Node::Binary(op @ (Binary::Mul | Binary::Div), ..), &[(f, a), (g, b)]) => {
                (f.binary(op, g), a.binary(op, b))
            }
            (Node::Binary(op @ (Binary::Add | Binary::Sub), ..), &[(f, a), (g, b)]) if f == g => {
                (f, a.binary(op, b))
            }
            _ => (
                one,
                graph.with_operands(expr, operands.iter().map(|&(factor, rest)| factor * rest)),
            ),
        });
    factor * rest
}
