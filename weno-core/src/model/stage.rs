//! The plans that a time step runs.

use weno_symbolic::graph::{Expr, Uses, Var};

use super::band::Band;
use super::boundary::Boundaries;
use super::context::Context;
use super::evolution::Evolution;
use super::flux::NumericalFlux;
use super::step_limit::StepLimit;
use crate::sweep::{ENVELOPE, Limits, NEXT_TIME, Plan, STEP, Update, Watch};
use crate::tape::External;

/// Stands for infinity in what is watched, where that would count as a fault. It fits in `f32`.
const UNBOUNDED: f64 = 1e38;

pub(crate) struct StagePlans {
    pub stage: Plan,
    /// The same under the guard, where it also makes no new extremes.
    pub guarded_stage: Plan,
    /// Stores H, and watches all that the step size and the envelope depend on.
    pub probe: Plan,
    /// Watches α along each axis.
    pub alphas: Plan,
    /// Whether the stable step never changes, so that stages need not watch it.
    pub steady_rate: bool,
    /// In a game, stores each node's own rate, if that depends on its position alone.
    pub steady_rates: Option<Plan>,
}

impl StagePlans {
    /// A held node plays no part: its flux, speeds and slopes are masked wherever they are read.
    pub(super) fn new<'g>(
        context: &Context<'_, 'g>,
        evolution: &Evolution<'g>,
        boundaries: &Boundaries<'g>,
        flux: &NumericalFlux<'g>,
        limit: &StepLimit<'g>,
        band: Option<&Band>,
        watches_change: bool,
    ) -> Self {
        let discrete = |expr| boundaries.discretise(context, expr);
        let free = |expr| boundaries.unless_held(discrete(expr), 0.0);
        let halves = |axis| <[_; 2]>::from(context.halves(axis)).map(discrete);
        let external = |external: &External<'g>| External {
            arguments: external.arguments.iter().copied().map(discrete).collect(),
            ..external.clone()
        };
        let externals: Vec<_> = flux.externals.iter().map(external).collect();
        let plan = |result, watched: &[_]| {
            Plan::new(context.axes().len(), result, watched, &externals, &boundaries.gates)
        };
        let is_steady =
            |(_, expr): &(Watch, Expr<'g>)| expr.uses().within(Uses::COORDINATES | Uses::FIELD);

        let mut speeds = vec![(Watch::Rate, free(limit.rate))];
        speeds
            .extend(limit.diffusions.iter().map(|&diffusion| (Watch::Diffusion, free(diffusion))));
        // A band meets other speeds as it moves.
        let steady_rate = band.is_none() && speeds.iter().all(is_steady);
        for axis in context.axes().filter(|_| !flux.parts.is_empty()) {
            let [minus, plus] = halves(axis);
            speeds.extend(if boundaries.held.is_empty() {
                [(Watch::Axis(axis), minus), (Watch::Axis(axis), plus)]
            } else {
                [
                    (Watch::AxisLeast(axis), boundaries.unless_held(minus.min(plus), UNBOUNDED)),
                    (
                        Watch::AxisGreatest(axis),
                        boundaries.unless_held(minus.max(plus), -UNBOUNDED),
                    ),
                ]
            });
        }
        let envelope = envelope_watches(context, evolution, boundaries);
        let changing = |watched: &&(Watch, Expr<'g>)| !is_steady(watched);
        let mut in_stages =
            if steady_rate && flux.parts.is_empty() { Vec::new() } else { speeds.clone() };
        in_stages.extend(envelope.iter().filter(changing));

        let with_dissipation = |sum, (axis, &alpha)| {
            let [minus, plus] = halves(axis);
            sum + free(alpha) * (minus - plus)
        };
        let value = context.axes().zip(&flux.dissipation).fold(free(flux.value), with_dissipation);
        let is_held =
            evolution.ceiling.or(evolution.floor).is_some() || !boundaries.held.is_empty();
        let limits =
            limits(evolution, boundaries, f64::INFINITY, Some(context.graph.var(Var::Value)));
        let plain = Update {
            flux: value,
            only_falls: evolution.only_falls,
            limits: is_held.then_some(limits),
        };
        let guarded = match flat_rate(context, evolution) {
            Some(flat) if limit.diffusions.is_empty() && flux.externals.is_empty() => {
                let flux =
                    without_new_extremes(context, boundaries, value, free(flat), free(limit.rate));
                Update { flux, ..plain }
            }
            _ => plain,
        };
        let [stage, guarded_stage] = [plain, guarded].map(|update| {
            let update = match band {
                Some(band) => in_band(
                    update,
                    free(band.relaxation(context)),
                    limits.map(|limit| band.clamped(limit)),
                ),
                None => update,
            };
            let result = update.result();
            let change = watches_change.then(|| (Watch::Change, result - context.neighbour(&[])));
            plan(result, &[&in_stages, change.as_slice()].concat())
        });
        let alphas: Vec<_> = context
            .axes()
            .zip(&flux.alphas)
            .map(|(axis, &alpha)| (Watch::Axis(axis), free(alpha)))
            .collect();
        Self {
            stage,
            guarded_stage,
            probe: plan(free(flux.hamiltonian), &[speeds, envelope].concat()),
            alphas: plan(context.graph.constant(0.0), &alphas),
            steady_rate,
            steady_rates: (context.problem.is_reach()
                && limit.rate.uses().within(Uses::COORDINATES))
            .then(|| context.assign(boundaries.unless_held(limit.rate, 0.0), &[])),
        }
    }
}

/// Adds a band's `relaxation`, which may raise values even in a tube, and its `limits`.
fn in_band<'g>(update: Update<'g>, relaxation: Expr<'g>, limits: Limits<'g>) -> Update<'g> {
    let Update { flux, only_falls, .. } = update;
    let flux = if only_falls { flux.max(flux.constant(0.0)) } else { flux };
    Update { flux: flux + relaxation, only_falls: false, limits: Some(limits) }
}

/// What φ is held between after a stage. A side without a formula is held at `kept`, if that is given.
fn limits<'g>(
    evolution: &Evolution<'g>,
    boundaries: &Boundaries<'g>,
    unbounded: f64,
    kept: Option<Expr<'g>>,
) -> Limits<'g> {
    let graph = evolution.initial.graph();
    let inside = Limits {
        ceiling: evolution.ceiling.unwrap_or(graph.constant(unbounded)),
        floor: evolution.floor.unwrap_or(graph.constant(-unbounded)),
    };
    inside.map(|inside| {
        let limit = boundaries.held.iter().fold(inside, |limit, side| {
            side.formula.or(kept).map_or(limit, |value| side.holds.select(value, limit))
        });
        limit.substitute(|var| match var {
            Var::TimedField(index) => Some(graph.var(Var::NextTimedField(index))),
            _ => (var == Var::Time).then(|| graph.var(NEXT_TIME)),
        })
    })
}

/// What moves the bounds of the comparison principle. A flat φ = c falls at the rate H(x, t, c, 0),
/// so one that falls at the greatest such rate stays below the solution, and at the least, above it.
fn envelope_watches<'g>(
    context: &Context<'_, 'g>,
    evolution: &Evolution<'g>,
    boundaries: &Boundaries<'g>,
) -> Vec<(Watch, Expr<'g>)> {
    let (graph, zero) = (context.graph, context.graph.constant(0.0));
    // With H nonlinear in φ, the step that suits the solution need not suit its bounds.
    let usable = |fall: &Expr<'g>| !fall.derivative(Var::Value).depends_on(Uses::VALUE);
    let fall = flat_rate(context, evolution).filter(usable).unwrap_or(graph.constant(f64::NAN));
    let fall = if evolution.only_falls { fall.max(zero) } else { fall };
    let at_end = |end: u8| {
        let bound = graph.var(ENVELOPE[usize::from(end)]);
        (
            Watch::Fall(end),
            boundaries
                .unless_held(fall.substitute(|var| (var == Var::Value).then_some(bound)), 0.0),
        )
    };
    let Limits { ceiling, floor } = limits(evolution, boundaries, UNBOUNDED, None);
    vec![at_end(0), at_end(1), (Watch::Ceiling, ceiling), (Watch::Floor, floor)]
}

/// H(x, t, φ, 0), signed for the direction of time: how fast a flat φ falls.
fn flat_rate<'g>(context: &Context<'_, 'g>, evolution: &Evolution<'g>) -> Option<Expr<'g>> {
    let (formula, zero) = (evolution.formula?, context.graph.constant(0.0));
    if formula.is_homogeneous(1.0) && !formula.depends_on(Uses::HESSIAN)
        || evolution.curvature.is_some()
    {
        return Some(zero);
    }
    let flat = formula
        .substitute(|var| matches!(var, Var::Gradient(_) | Var::Hessian(..)).then_some(zero));
    Some(context.direction() * flat)
}

/// Limits `flux` so that, but for the `flat` rate, an Euler step leaves a node within the range of
/// its neighbours, as every monotone scheme does. Near a CFL number of 1 and beyond, smooth data
/// needs more room than that, so the limit is never below what the `rate` allows.
fn without_new_extremes<'g>(
    context: &Context<'_, 'g>,
    boundaries: &Boundaries<'g>,
    flux: Expr<'g>,
    flat: Expr<'g>,
    rate: Expr<'g>,
) -> Expr<'g> {
    let phi = context.neighbour(&[]);
    let per_time = (1.0 / context.graph.var(STEP)).max(1.1 * rate);
    let [most, least] = [0, 1].map(|end| {
        let sides = context.axes().flat_map(|axis| [(axis, 0), (axis, 1)]);
        let around = sides.map(|(axis, side)| {
            let neighbour = context.neighbour(&[(axis, [-1, 1][side])]);
            if boundaries.shuts_out(axis, side, end) {
                context.at_end(axis, side).select(phi, neighbour)
            } else {
                neighbour
            }
        });
        flat + per_time * (phi - around.fold(phi, [Expr::min, Expr::max][end]))
    });
    // A comparison with NaN fails, so a flat rate that has no value limits nothing.
    most.less(flux).select(most, flux.less(least).select(least, flux))
}
