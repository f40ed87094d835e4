//! Passes that look for trouble, and change nothing.

use weno_symbolic::bounds::first_order_part;
use weno_symbolic::graph::{Expr, Uses, Var};

use super::boundary::Boundaries;
use super::context::Context;
use super::evolution::Evolution;
use super::pace::jumps_in_space;
use crate::problem::grid::Boundary;
use crate::sweep::{Plan, Watch};

/// A step counts as a cliff if it is this many times those around it.
const CLIFF_RATIO: f64 = 8.0;

/// Builds the passes. Each tells the numbers that it reads as uniforms.
pub(super) struct Inspector<'a, 'g> {
    pub context: &'a Context<'a, 'g>,
    pub evolution: &'a Evolution<'g>,
    pub boundaries: &'a Boundaries<'g>,
    /// How many nodes away φ can be read.
    pub ghosts: usize,
    pub has_band: bool,
}

/// A part of H that varies in space, and is free of φ.
pub(crate) struct Coefficient {
    /// Stores it.
    pub values: Plan,
    /// From those values and their greatest size, stores 1 where the grid does not resolve them.
    pub roughness: Plan,
    pub changes: bool,
    /// Whether it scales a wave speed that also depends on the gradient, which Lax-Friedrichs smears.
    pub in_nonlinear_speed: bool,
    /// Whether its formula holds a jump that moves, which a look at a few times might miss.
    pub has_moving_jump: bool,
}

impl<'g> Inspector<'_, 'g> {
    /// Copies φ, and watches how far a peak or a trough between the nodes may go beyond them.
    pub fn measure(&self) -> Plan {
        let (context, phi) = (self.context, self.context.neighbour(&[]));
        let bends: Vec<_> = context.axes().map(|axis| 0.5 * context.bend(&[(axis, 1)])).collect();
        let beyond = |pick: fn(Expr<'g>, Expr<'g>) -> Expr<'g>| {
            (
                Watch::BetweenNodes,
                phi - context.graph.sum(bends.iter().map(|&bend| pick(bend, phi.constant(0.0)))),
            )
        };
        context.assign(phi, &[beyond(Expr::min), beyond(Expr::max)])
    }

    /// Stores the steepest slope times half its axis's length, which is a height in φ. It watches
    /// slopes, cliffs and edges, and `diffusion`. The uniforms are the range of φ, the time that is
    /// left, and the relative rounding.
    pub fn survey(&self, diffusion: Option<Expr<'g>>) -> Plan {
        let (context, graph) = (self.context, self.context.graph);
        let (phi, zero) = (context.neighbour(&[]), graph.constant(0.0));
        let (mut watched, mut height) = (self.checks(diffusion, true), zero);
        for axis in context.axes() {
            let step = |start| context.rise(axis, start).abs();
            height = height.max(step(0) * (context.ruler(axis).cells() as f64 / 2.0));
            if self.ghosts > 1 {
                let (middle, around) = (step(-1).max(step(0)), step(-2).max(step(1)));
                let is_cliff = (CLIFF_RATIO * around).less(middle) * self.clear_of_ends(axis, 2);
                watched.push((Watch::Cliff, self.boundaries.unless_held(is_cliff * middle, 0.0)));
            }
        }
        let cells = context.axes().map(|axis| context.ruler(axis).cells()).max().unwrap_or(1);
        let rounding = graph.var(Var::Uniform(2)) * cells as f64 * phi.abs();
        context.assign(rounding.less(height).select(height, zero), &watched)
    }

    /// The [`survey`](Self::survey) without what only later steps would use.
    pub fn last_survey(&self, diffusion: Option<Expr<'g>>, with_slopes: bool) -> Plan {
        self.context.assign(self.context.graph.constant(0.0), &self.checks(diffusion, with_slopes))
    }

    fn checks(&self, diffusion: Option<Expr<'g>>, with_slopes: bool) -> Vec<(Watch, Expr<'g>)> {
        let context = self.context;
        let slope =
            |axis| (Watch::Axis(axis), context.rise(axis, 0) * context.spacing(axis).recip());
        let slopes = context.axes().filter(|_| with_slopes).map(slope);
        let edges = context.axes().flat_map(|axis| self.edge_watches(axis));
        diffusion
            .map(|diffusion| (Watch::Diffusion, diffusion))
            .into_iter()
            .chain(slopes)
            .chain(edges)
            .collect()
    }

    /// Whether the stencil that reaches so many nodes meets no ghost and no held node.
    fn clear_of_ends(&self, axis: u8, reach: usize) -> Expr<'g> {
        let (graph, ruler) = (self.context.graph, self.context.ruler(axis));
        if ruler.periodic {
            return graph.constant(1.0);
        }
        let [low, high] = self.context.problem.boundaries(axis).map(|boundary| {
            (reach
                + usize::from(matches!(
                    boundary,
                    Boundary::Dirichlet | Boundary::DirichletFormula(_)
                ))) as f64
        });
        let index = graph.var(Var::Index(axis));
        graph.constant(low).less_equal(index)
            * index.less(graph.constant(ruler.points as f64 - high))
    }

    /// For each doubtful end of an axis, 1 beside it where the answer depends on values beyond it.
    fn edge_watches(&self, axis: u8) -> Vec<(Watch, Expr<'g>)> {
        let context = self.context;
        let beside = |side| context.in_from_end(axis, side, 1);
        let watch = |side: usize| {
            // One expression serves both ends, unless one node lies beside both.
            let outward = if beside(0) == beside(1) {
                context.graph.constant([-1.0, 1.0][side])
            } else {
                beside(1) - beside(0)
            };
            let matters = beside(side) * self.edge_matters(axis, outward)?;
            Some((Watch::Edge(axis, side as u8), self.boundaries.unless_held(matters, 0.0)))
        };
        (0..2).filter(|&side| self.is_doubtful(axis, side)).filter_map(watch).collect()
    }

    /// Whether it deserves a warning if values beyond an edge matter.
    fn is_doubtful(&self, axis: u8, side: usize) -> bool {
        let problem = self.context.problem;
        let boundary = &problem.boundaries(axis)[side];
        let is_continued = matches!(boundary, Boundary::Extrapolate | Boundary::AwayFromZero);
        let unspecified = problem.grid.axes()[usize::from(axis)].boundaries.is_none()
            || problem.opened_axes.contains(&axis);
        // A band has cut off the values that would be continued.
        (is_continued || *boundary == Boundary::Open)
            && (problem.is_reach() || unspecified || (self.has_band && is_continued))
    }

    /// Not zero where the answer depends on values beyond the edge that lies `outward`, at ±1.
    fn edge_matters(&self, axis: u8, outward: Expr<'g>) -> Option<Expr<'g>> {
        let (context, graph, problem) = (self.context, self.context.graph, self.context.problem);
        let (phi, zero) = (context.neighbour(&[]), graph.constant(0.0));
        let step = |axis| 0.5 * (context.rise(axis, 0) + context.rise(axis, -1));
        // A front that moves by itself stays within the grid, but one that is carried comes from beyond it.
        let carried = problem.is_level_set() && !problem.is_reach();
        let speed = self.evolution.speed(axis)?;
        let central = |expr: Expr<'g>| {
            expr.substitute(|var| match var {
                Var::Gradient(axis) => Some(step(axis) * context.spacing(axis).recip()),
                _ => None,
            })
        };
        let speed = central(if carried { speed.at_zero_gradient() } else { speed });
        // How fast the values that come in would change φ.
        let inflow = (-outward * context.direction() * speed).max(zero);
        let change = inflow * outward * step(axis) * context.spacing(axis).recip();
        let (range, time_left) = (graph.var(Var::Uniform(0)), graph.var(Var::Uniform(1)));
        let per_cell = graph.sum(context.axes().map(|axis| step(axis).abs()));
        let on_edge = phi + outward * step(axis);
        let at_front = on_edge.abs().less(per_cell);
        let would_fall_in = phi.positive() * (phi + change * time_left).negative();
        // Extrapolation also takes the second derivative across the edge to be zero.
        let across = Var::Hessian(axis, axis);
        let diffusion = central(self.evolution.formula?.derivative(across)).abs();
        let [diffusion, lost] = [diffusion, diffusion * graph.var(across).abs()]
            .map(|expr| context.discretise(&[expr])[0]);
        let is_pinned = per_cell.less(lost * context.duration());
        let matters = if carried {
            let is_pinned = if self.has_band { diffusion.positive() } else { is_pinned };
            // A shape that the edge cuts may be level there, and still close beyond it.
            let cells = inflow * (context.duration() / context.spacing(axis));
            let drift = cells * (step(axis).abs() + 0.5 * cells * context.bend(&[(axis, 1)]).abs());
            at_front * (per_cell.less(drift) * on_edge.negative() + is_pinned) + would_fall_in
        } else if problem.is_reach() {
            let on_front = at_front * (2.0 * per_cell).less(change.abs() * context.duration());
            let would_rise_out = phi.negative() * (phi + change * time_left).positive();
            let walled = self.evolution.floor.map_or(zero, |floor| (floor + per_cell).positive());
            let spread =
                (2.0 * diffusion * context.duration()).sqrt() * context.spacing(axis).recip();
            let by_noise = phi.abs().less(spread * step(axis).abs()) * is_pinned;
            by_noise
                + if self.evolution.is_tube() {
                    // Where the value would only rise, a tube keeps it, whatever lies beyond.
                    let grows = (0.05 * change.abs())
                        .less(central(first_order_part(self.evolution.formula?)));
                    (1.0 - walled) * grows * (on_front + would_fall_in)
                } else {
                    (1.0 - walled) * (on_front + would_fall_in + would_rise_out)
                }
        } else {
            // Linear data is continued exactly.
            let twist = |other| {
                let hessian = graph.var(Var::Hessian(axis.min(other), axis.max(other)));
                context.discretise(&[hessian])[0].abs() * context.ruler(other).length()
            };
            let bent = (0.1 * step(axis).abs())
                .less(graph.sum(context.axes().map(twist)) * context.spacing(axis));
            let guessed = if problem.opened_axes.contains(&axis) {
                change.abs()
            } else {
                bent * change.abs()
            };
            (0.05 * range).less((guessed + lost) * context.duration())
        };
        Some(matters)
    }

    pub fn coefficients(&self) -> Vec<Coefficient> {
        const MOST_COEFFICIENTS: usize = 64;
        let Some(formula) = self.evolution.formula else { return Vec::new() };
        let space = Uses::COORDINATES | Uses::FIELD;
        let parts = formula.graph().largest_parts(&[first_order_part(formula)], |part| {
            part.uses().within(space | Uses::TIME)
        });
        let speeds = self.context.axes().filter_map(|axis| self.evolution.speed(axis));
        let speeds: Vec<_> = speeds.filter(|speed| speed.depends_on(Uses::GRADIENT)).collect();
        let in_speeds = formula.graph().reachable(&speeds);
        let coefficient = |part: Expr<'g>| Coefficient {
            values: self.context.assign(self.boundaries.unless_held(part, 0.0), &[]),
            roughness: self.roughness(part),
            in_nonlinear_speed: in_speeds.contains(&part),
            changes: part.depends_on(Uses::TIME),
            has_moving_jump: jumps_in_space(part),
        };
        parts
            .into_iter()
            .filter(|part| part.depends_on(space))
            .take(MOST_COEFFICIENTS)
            .map(coefficient)
            .collect()
    }

    /// A fourth difference is three times a jump, and a tenth of a sine that has 11 points a period.
    fn roughness(&self, part: Expr<'g>) -> Plan {
        let (context, graph) = (self.context, self.context.graph);
        let (greatest, reach) = (graph.var(Var::Uniform(0)), self.ghosts.min(2) as i8);
        let along = |axis: u8| {
            let bend = context.bend(&[(axis, 1)]);
            let wiggle = if reach == 2 { context.bend(&[(axis, 2)]) - 4.0 * bend } else { bend };
            // A road may be slow beside the fastest place, and still far faster than its verge.
            let sizes = (-reach..=reach).map(|offset| context.neighbour(&[(axis, offset)]).abs());
            let tolerated = sizes.fold(1e-3 * greatest, Expr::max).min(0.1 * greatest);
            tolerated.less(wiggle.abs()) * self.clear_of_ends(axis, reach as usize)
        };
        let varying = context
            .axes()
            .filter(|&axis| part.depends_on(Uses::FIELD | Var::Coordinate(axis).uses()));
        context.assign(graph.sum(varying.map(along)), &[])
    }

    /// Watches the size of the step in φ along each periodic axis: `across` its boundary, or inside.
    pub fn seam(&self, across: bool) -> Plan {
        let context = self.context;
        let watched = context.axes().filter(|&axis| context.ruler(axis).periodic).map(|axis| {
            let at_seam = context.at_end(axis, 0);
            (
                Watch::Axis(axis),
                context.rise(axis, -1).abs() * if across { at_seam } else { 1.0 - at_seam },
            )
        });
        context.assign(context.graph.constant(0.0), &watched.collect::<Vec<_>>())
    }
}
