//! Differentiation.
//!
//! It runs forward, so that a factor such as c(x) stays outside the part that depends on the
//! gradient alone, where the bounds look for it.

use std::collections::HashMap;

use super::{Binary, Expr, Id, Node, Ternary, Unary, Uses, Var};

impl<'g> Expr<'g> {
    /// The partial derivative. At a kink it is one of the one-sided values, or lies between them.
    pub fn derivative(self, var: Var) -> Self {
        let zero = self.constant(0.0);
        let mut rates: HashMap<Id, Self> = HashMap::new();
        for expr in self.graph.reachable(&[self]) {
            let rate = |operand: Self| rates.get(&operand.id).copied().unwrap_or(zero);
            if expr.node() == Node::Var(var) {
                rates.insert(expr.id, self.constant(1.0));
            } else if expr.operands().any(|operand| !rate(operand).is(0.0)) {
                let result = chain_rule(expr, &rate);
                rates.insert(expr.id, result);
            }
        }
        rates.get(&self.id).copied().unwrap_or(zero)
    }
}

fn chain_rule<'g>(expr: Expr<'g>, rate: &impl Fn(Expr<'g>) -> Expr<'g>) -> Expr<'g> {
    let at = |id| expr.graph().expr(id);
    match expr.node() {
        Node::Constant(_) | Node::Var(_) => expr.constant(0.0),
        Node::Unary(op, a) => {
            let of_norm = if op == Unary::Sqrt { norm_rate(at(a), rate) } else { None };
            of_norm.unwrap_or_else(|| slope(op, at(a), expr) * rate(at(a)))
        }
        Node::Binary(op, a, b) => {
            let (a, b) = (at(a), at(b));
            let (da, db) = (rate(a), rate(b));
            match op {
                Binary::Add | Binary::Sub => da.binary(op, db),
                Binary::Mul => da * b + a * db,
                Binary::Div | Binary::Relative => da / b - a * db / b.square(),
                Binary::Pow => b * a.binary(op, b - 1.0) * da + expr * a.unary(Unary::Log) * db,
                Binary::Min => a.less(b).select(da, db),
                Binary::Max => b.less(a).select(da, db),
                Binary::Atan2 => (b * da - a * db) / (a.square() + b.square()),
                Binary::Less | Binary::LessEqual | Binary::Equal => expr.constant(0.0),
                Binary::Direction => (b * da - 0.5 * a * db) / (a.square() + b).powf(1.5),
            }
        }
        Node::Ternary(op, a, b, c) => {
            let (a, b, c) = (at(a), at(b), at(c));
            let of_product = || rate(a) * b + a * rate(b);
            match op {
                Ternary::DivideBeside => (rate(a) - expr * rate(b)) / b,
                Ternary::Select => a.select(rate(b), rate(c)),
                Ternary::MulAdd => of_product() + rate(c),
                Ternary::MulSub => of_product() - rate(c),
                Ternary::NegMulAdd => rate(c) - of_product(),
                Ternary::Reciprocal(which) => -expr.square() * rate([a, b, c][usize::from(which)]),
            }
        }
    }
}

/// The derivative of `result = op(a)` in `a`.
fn slope<'g>(op: Unary, a: Expr<'g>, result: Expr<'g>) -> Expr<'g> {
    match op {
        Unary::Neg => a.constant(-1.0),
        Unary::Abs => a.unary(Unary::Sign),
        Unary::Sign | Unary::Floor => a.constant(0.0),
        Unary::Sqrt | Unary::Root => 0.5 / result,
        Unary::Exp => result,
        Unary::Log => 1.0 / a,
        Unary::Sin => a.unary(Unary::Cos),
        Unary::Cos => -a.unary(Unary::Sin),
        Unary::Tan => 1.0 + result.square(),
        Unary::Atan => 1.0 / (1.0 + a.square()),
        Unary::Sinh => a.unary(Unary::Cosh),
        Unary::Cosh => a.unary(Unary::Sinh),
        Unary::Tanh => 1.0 - result.square(),
        Unary::Power(n) => f64::from(n) * a.powf(f64::from(n - 1)),
        Unary::Atanhc => (4.0 / (1.0 - a.square()) - result) / a,
        Unary::Integral => a.constant(f64::NAN),
    }
}

/// The rate of √(Σ wᵢuᵢ² + rest), written with directions, which stay finite at the origin.
fn norm_rate<'g>(radicand: Expr<'g>, rate: &impl Fn(Expr<'g>) -> Expr<'g>) -> Option<Expr<'g>> {
    let graph = radicand.graph();
    let mut terms = Vec::new();
    let mut pending = vec![radicand];
    while let Some(expr) = pending.pop() {
        match expr.operands_of(Binary::Add) {
            Some((a, b)) => pending.extend([b, a]),
            None => terms.push(expr),
        }
    }
    // Sums from both ends give every "all the other terms" in linear time, without subtracting.
    let mut after = vec![graph.constant(0.0); terms.len()];
    for index in (1..terms.len()).rev() {
        after[index - 1] = after[index] + terms[index];
    }
    let (mut before, mut total) = (graph.constant(0.0), graph.constant(0.0));
    for (&term, after) in terms.iter().zip(after) {
        if !rate(term).is(0.0) {
            let (weight, base) = weighted_square(term, rate)?;
            let root = weight.sqrt();
            total = total
                + (root * base).binary(Binary::Direction, before + after) * (root * rate(base));
        } else if term.depends_on(Uses::GRADIENT)
            && weighted_square(term, rate).is_none()
            && !term.is_nonnegative()
        {
            return None;
        }
        before = before + term;
    }
    Some(total)
}

/// Reads `term` as w·u², where w depends on neither the gradient nor the variable.
fn weighted_square<'g>(
    term: Expr<'g>,
    rate: &impl Fn(Expr<'g>) -> Expr<'g>,
) -> Option<(Expr<'g>, Expr<'g>)> {
    let fixed = |expr: Expr<'g>| rate(expr).is(0.0) && !expr.depends_on(Uses::GRADIENT);
    let mut weight = term.constant(1.0);
    let mut factors = Vec::new();
    let mut pending = vec![term];
    while let Some(expr) = pending.pop() {
        if fixed(expr) {
            weight = weight * expr;
        } else if let Some((a, b)) = expr.operands_of(Binary::Mul) {
            pending.extend([a, b]);
        } else if let Some((a, b)) = expr.operands_of(Binary::Div).filter(|(_, b)| fixed(*b)) {
            weight = weight / b;
            pending.push(a);
        } else if let Some(base) = expr.operand_of(Unary::Power(2)) {
            factors.extend([base, base]);
        } else {
            factors.push(expr);
        }
    }
    let usable = factors.len() == 2
        && factors[0] == factors[1]
        && weight.value().is_none_or(|weight| weight >= 0.0);
    usable.then(|| (weight, factors[0]))
}
