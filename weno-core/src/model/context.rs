//! Reads a problem's formulas into one graph.

use weno_symbolic::MAX_AXES;
use weno_symbolic::formula::{FormulaError, Parsed, Scope, parse};
use weno_symbolic::graph::{Expr, Graph, Uses, Var, Vertex};

use crate::error::{Error, Result};
use crate::problem::Problem;
use crate::sweep::{Plan, Ruler, Watch};

/// A problem, and the names that its formulas may use.
#[derive(Clone)]
pub(crate) struct Context<'p, 'g> {
    pub problem: &'p Problem,
    pub graph: &'g Graph,
    pub scope: Scope<'g>,
}

impl<'p, 'g> Context<'p, 'g> {
    pub fn new(problem: &'p Problem, graph: &'g Graph) -> Result<Self> {
        let mut context = Self::bare(problem, graph)?;
        for (name, value) in &problem.parameters {
            context.parameter(name, *value)?;
        }
        for (index, field) in (0..).zip(&problem.fields) {
            let var = graph.var(field.variable(index, problem.time)?);
            context.scope.define(&field.name, var).map_err(|why| field.fault(why))?;
        }
        Ok(context)
    }

    /// Without the problem's parameters and fields.
    pub fn bare(problem: &'p Problem, graph: &'g Graph) -> Result<Self> {
        let scope = Scope::hamiltonian(graph, &problem.grid.names());
        let scope =
            scope.map_err(|(axis, why)| Error::invalid(format!("axis.{axis}.name"), why))?;
        Ok(Self { problem, graph, scope })
    }

    pub fn parameter(&mut self, name: &str, value: f64) -> Result<()> {
        let defined = if value.is_finite() {
            self.scope.define(name, self.graph.constant(value))
        } else {
            Err(format!("must be a finite number, not {value}"))
        };
        defined.map_err(|why| Error::invalid(format!("parameters.{name}"), why))
    }

    /// Parses a formula that may not depend on the `banned` kinds of variable.
    pub fn parse(&self, setting: &str, text: &str, banned: Uses) -> Result<Parsed<'g>> {
        let fault = |error: FormulaError| Error::Formula {
            setting: setting.into(),
            span: error.span,
            message: error.message,
        };
        let parsed = parse(text, &self.scope).map_err(fault)?;
        match parsed.terms.iter().find(|(term, _)| term.depends_on(banned)) {
            Some((_, span)) => Err(fault(FormulaError::new(
                format!("`{}` cannot be used here", &text[span.clone()]),
                span.clone(),
            ))),
            None => Ok(parsed),
        }
    }

    /// Parses a formula in position, time, parameters and fields.
    pub fn coefficient(&self, setting: &str, text: &str) -> Result<Expr<'g>> {
        Ok(self
            .parse(setting, text, Uses::VALUE | Uses::GRADIENT | Uses::HESSIAN | Uses::INPUT)?
            .root)
    }

    /// Turns the formulas' `t` into the solver's clock, which in reachability is the horizon.
    pub fn on_solver_clock(&self, expr: Expr<'g>) -> Expr<'g> {
        let (origin, sense) = self.problem.clock();
        let time = origin + sense * self.graph.var(Var::Time);
        expr.substitute(|var| (var == Var::Time).then_some(time))
    }

    pub fn axes(&self) -> std::ops::Range<u8> {
        0..self.problem.grid.axes().len() as u8
    }

    pub fn spacing(&self, axis: u8) -> f64 {
        self.ruler(axis).spacing()
    }

    pub fn ruler(&self, axis: u8) -> Ruler {
        self.problem.grid.axes()[usize::from(axis)].ruler
    }

    /// −1 to run backward, which is running forward with −H, and otherwise 1.
    pub fn direction(&self) -> f64 {
        if self.problem.time.is_some_and(|(start, end)| end < start) { -1.0 } else { 1.0 }
    }

    pub fn duration(&self) -> f64 {
        self.problem.time.map_or(0.0, |(start, end)| (end - start).abs())
    }

    pub fn gradient(&self) -> Vec<Expr<'g>> {
        self.axes().map(|axis| self.graph.var(Var::Gradient(axis))).collect()
    }

    /// Half of φ⁻ and half of φ⁺.
    pub fn halves(&self, axis: u8) -> (Expr<'g>, Expr<'g>) {
        (self.graph.var(Var::HalfMinus(axis)), self.graph.var(Var::HalfPlus(axis)))
    }

    /// φ at the node that the given steps, each an axis and a distance, lead to.
    pub fn neighbour(&self, steps: &[(u8, i8)]) -> Expr<'g> {
        let mut offset = [0; MAX_AXES];
        for &(axis, distance) in steps {
            offset[usize::from(axis)] += distance;
        }
        self.graph.var(Var::Neighbour(offset))
    }

    /// Whether the node is the first (side 0) or the last (side 1) along an axis.
    pub fn at_end(&self, axis: u8, side: usize) -> Expr<'g> {
        self.in_from_end(axis, side, 0)
    }

    /// Whether the node is `depth` nodes in from that end.
    pub fn in_from_end(&self, axis: u8, side: usize, depth: usize) -> Expr<'g> {
        let last = self.ruler(axis).points - 1;
        let index = if side == 0 { depth } else { last - depth };
        self.graph.var(Var::Index(axis)).equal(self.graph.constant(index as f64))
    }

    /// The change in φ over the cell that begins `start` nodes away along an axis.
    pub fn rise(&self, axis: u8, start: i8) -> Expr<'g> {
        self.neighbour(&[(axis, start + 1)]) - self.neighbour(&[(axis, start)])
    }

    /// The undivided second difference along the given steps.
    pub fn bend(&self, steps: &[(u8, i8)]) -> Expr<'g> {
        let back: Vec<_> = steps.iter().map(|&(axis, distance)| (axis, -distance)).collect();
        let rise = |steps| self.neighbour(steps) - self.neighbour(&[]);
        rise(steps) + rise(&back)
    }

    /// A plan that stores `value`, and calls no outside code.
    pub fn assign(&self, value: Expr<'g>, watched: &[(Watch, Expr<'g>)]) -> Plan {
        Plan::new(self.axes().len(), value, watched, &[], &[])
    }

    /// Writes derivatives of φ in terms of what a pass provides: the gradient as the mean of its
    /// two sides, its range as the span between them, and second derivatives as central differences.
    pub fn discretise(&self, exprs: &[Expr<'g>]) -> Vec<Expr<'g>> {
        self.graph.rewrite(exprs, |old, new| match old.vertex() {
            Vertex::Var(Var::Gradient(axis)) => self.halves(axis).0 + self.halves(axis).1,
            Vertex::Var(Var::Low(axis)) => 2.0 * self.halves(axis).0.min(self.halves(axis).1),
            Vertex::Var(Var::High(axis)) => 2.0 * self.halves(axis).0.max(self.halves(axis).1),
            Vertex::Var(Var::Hessian(a, b)) if a == b => {
                self.bend(&[(a, 1)]) * self.spacing(a).powi(-2)
            }
            Vertex::Var(Var::Hessian(a, b)) => {
                let rise = |side| {
                    self.neighbour(&[(a, side), (b, 1)]) - self.neighbour(&[(a, side), (b, -1)])
                };
                (rise(1) - rise(-1)) * (0.25 / (self.spacing(a) * self.spacing(b)))
            }
            _ => new,
        })
    }
}
