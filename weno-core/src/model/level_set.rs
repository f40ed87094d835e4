//! Passes that treat φ as a level set: reinitialisation and the enclosed volume.

use weno_symbolic::graph::{Expr, Unary, Var};

use super::context::Context;
use super::flux::upwind_size;
use super::front::second_derivative_along;
use crate::sweep::{Limits, Plan, Update, Watch};

/// Reinitialisation in two parts. The subcell fix, after Russo and Smereka (2000), sets the nodes
/// beside the front to their distance from it and never moves them again. The other nodes then
/// follow φ_τ + sign(φ)(|∇φ| − 1) = 0. No node changes sign.
pub(crate) struct Redistancing {
    /// Stores the steepest slope across the front at each node, and watches every slope as the rate.
    pub crossings: Plan,
    /// Also multiplies the other nodes by one uniform, and holds their size to the next two.
    pub anchor: Plan,
    /// Holds the size of φ to one uniform.
    pub stage: Plan,
}

impl Redistancing {
    /// `stretches` multiply the slopes along the axes, for the metric that distance is measured in.
    pub fn new<'g>(context: &Context<'_, 'g>, stretches: &[f64]) -> Self {
        let graph = context.graph;
        let stretch = |axis: u8| stretches[usize::from(axis)];
        let discrete = |expr: Expr<'g>| {
            let factor = |var| match var {
                Var::HalfMinus(axis) | Var::HalfPlus(axis) | Var::Gradient(axis) => {
                    Some(stretch(axis))
                }
                Var::Hessian(a, b) => Some(stretch(a) * stretch(b)),
                _ => None,
            };
            context.discretise(&[expr.substitute(|var| Some(factor(var)? * graph.var(var)))])[0]
        };
        let (phi, zero) = (graph.var(Var::Value), graph.constant(0.0));
        let (mut beside_front, mut steepest_crossing) = (phi.equal(zero), zero);
        for (axis, side) in context.axes().flat_map(|axis| [(axis, -1), (axis, 1)]) {
            let other = context.neighbour(&[(axis, side)]);
            let crosses = phi.positive().select(other.less_equal(zero), zero.less_equal(other))
                * has_neighbour(context, axis, side);
            beside_front = beside_front + crosses;
            steepest_crossing = steepest_crossing
                .max(crosses * (other - phi).abs() * (stretch(axis) / context.spacing(axis)));
        }
        let [factor, least, most] = [0, 1, 2].map(|index| graph.var(Var::Uniform(index)));
        let first_guess = phi.unary(Unary::Sign) * (factor * phi.abs()).max(least).min(most);
        let anchored =
            beside_front.select(distance_to_front(context, steepest_crossing), first_guess);
        let slope = |axis| {
            (Watch::Rate, context.rise(axis, 0).abs() * (stretch(axis) / context.spacing(axis)))
        };
        let slopes: Vec<_> = context.axes().map(slope).collect();

        let outside = phi.positive();
        // Distance is measured to the front inside the grid, so nothing flows in over the boundary.
        let inward = |axis| {
            (
                context.halves(axis).0 * has_neighbour(context, axis, -1),
                context.halves(axis).1 * has_neighbour(context, axis, 1),
            )
        };
        let length = graph
            .sum(context.axes().map(|axis| upwind_size(inward(axis), outside).square()))
            .sqrt();
        let flux = beside_front.select(zero, outside.select(length - 1.0, 1.0 - length));
        let [ceiling, floor] = [(outside, 1.0), (phi.negative(), -1.0)]
            .map(|(free, sign)| free.select(sign * graph.var(Var::Uniform(0)), 0.01 * phi));
        let axes = context.axes().len();
        Self {
            crossings: context.assign(steepest_crossing, &slopes),
            anchor: context.assign(discrete(anchored), &[]),
            stage: Plan::new(
                axes,
                Update {
                    flux: discrete(flux),
                    only_falls: false,
                    limits: Some(Limits { ceiling, floor }),
                }
                .result(),
                &[],
                &[],
                &[],
            ),
        }
    }
}

fn has_neighbour<'g>(context: &Context<'_, 'g>, axis: u8, side: i8) -> Expr<'g> {
    if context.problem.grid.axes()[usize::from(axis)].is_periodic() {
        context.graph.constant(1.0)
    } else {
        1.0 - context.at_end(axis, usize::from(side > 0))
    }
}

/// The distance along the normal to the zero of φ's quadratic model at the node.
fn distance_to_front<'g>(context: &Context<'_, 'g>, steepest_crossing: Expr<'g>) -> Expr<'g> {
    let graph = context.graph;
    // Both sides agree where φ is smooth. At a ridge their mean would vanish, so take the larger.
    let size = |axis| 2.0 * context.halves(axis).0.abs().max(context.halves(axis).1.abs());
    let slope = graph
        .sum(context.axes().map(|axis| size(axis).square()))
        .sqrt()
        .max(0.9 * steepest_crossing);
    let linear = slope.select(graph.var(Var::Value) / slope, graph.constant(0.0));
    let normal: Vec<_> =
        context.gradient().into_iter().map(|component| component / slope).collect();
    let bending = second_derivative_along(&normal) / slope;
    let coarsest = context.axes().map(|axis| context.spacing(axis)).fold(0.0, f64::max);
    let resolved = (bending.abs() * coarsest).less(graph.constant(0.5));
    resolved.select(linear * (1.0 + 0.5 * linear * bending), linear)
}

/// Stores the part of each node's cell where φ is negative, as a fraction of a whole cell.
///
/// The ramp is as wide as φ changes over a cell, after Engquist, Tornberg and Tsai (2005).
pub(crate) fn volume_plan(context: &Context<'_, '_>) -> Plan {
    let graph = context.graph;
    let phi = graph.var(Var::Value);
    let rise =
        |axis| 0.5 * (context.neighbour(&[(axis, 1)]) - context.neighbour(&[(axis, -1)])).abs();
    let width = graph.sum(context.axes().map(rise));
    let mut fraction = width.select(
        (0.5 - phi / width).max(graph.constant(0.0)).min(graph.constant(1.0)),
        phi.negative(),
    );
    for axis in
        context.axes().filter(|&axis| !context.problem.grid.axes()[usize::from(axis)].is_periodic())
    {
        fraction = fraction * (1.0 - 0.5 * (context.at_end(axis, 0) + context.at_end(axis, 1)));
    }
    context.assign(fraction, &[])
}

/// Stores 1 at each node that is zero, as is a neighbour along every axis.
pub(crate) fn plateau_plan(context: &Context<'_, '_>) -> Plan {
    let is_zero = |steps: &[(u8, i8)]| context.neighbour(steps).equal(context.graph.constant(0.0));
    context
        .assign(context.axes().fold(is_zero(&[]), |flat, axis| flat * is_zero(&[(axis, 1)])), &[])
}
