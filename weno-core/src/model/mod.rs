//! Turns a problem and its settings into the plans that the solver runs.

pub(crate) mod analysis;
pub(crate) mod band;
pub(crate) mod boundary;
pub(crate) mod context;
pub(crate) mod continuity;
mod equation;
mod evolution;
mod flux;
mod front;
pub(crate) mod inspection;
pub(crate) mod level_set;
pub(crate) mod pace;
pub(crate) mod reach;
pub(crate) mod samples;
mod second_order;
mod stage;
mod step_limit;

use weno_symbolic::bounds::{GradientFunction, first_order_part};
use weno_symbolic::graph::{Expr, Graph, Uses, Var};

use crate::error::{Error, Result};
use crate::problem::Problem;
use crate::problem::settings::{Flux, Integrator, Settings};
use crate::sweep::Plan;
use band::Band;
use boundary::{Boundaries, ExtrapolatedEdge};
use context::Context;
use continuity::Continuity;
use evolution::Evolution;
use flux::NumericalFlux;
use inspection::{Coefficient, Inspector};
use pace::Pace;
use stage::StagePlans;
use step_limit::StepLimit;

pub(crate) struct Model {
    pub initial: Plan,
    pub steps: StagePlans,
    /// Stores φ less the exact solution.
    pub error: Option<Plan>,
    /// The passes of the [`Inspector`].
    pub measure: Plan,
    pub survey: Plan,
    pub last_survey: Plan,
    pub seams: [Plan; 2],
    pub coefficients: Vec<Coefficient>,
    pub continuity: Option<Continuity>,
    pub pace: Pace,
    pub flux: Flux,
    pub band: Option<Band>,
    /// With a band: stores φ held within it.
    pub clamp: Option<Plan>,
    /// Whether a target, an obstacle or a boundary value moves, which can make a zero set anywhere.
    pub limits_move: bool,
    /// Whether a region that has stopped changing stays so, until change reaches it along an axis.
    pub can_settle: bool,
    pub parts: Vec<GradientFunction>,
    pub extrapolated: Vec<ExtrapolatedEdge>,
    /// Whether anything moves, and whether anything diffuses or decays.
    pub advects: bool,
    pub damps: bool,
    /// Whether things can change faster than the wave speeds show.
    pub changes_unseen: bool,
    pub speed_depends_on_value: bool,
    pub speed_depends_on_gradient: bool,
    pub moves_fronts: bool,
    /// Whether the answer is the least that φ has been, which takes an array of its own.
    pub swept: bool,
}

impl Model {
    /// Builds, in turn: the [`Evolution`] φₜ + H = 0 that the problem states; its numerical flux Ĥ
    /// and the bounds α; the step limit that those imply; and from the three and the boundaries, the
    /// plans. Whether the problem is `rough` shows only once its arrays exist.
    pub fn new(problem: &Problem, settings: &Settings, rough: bool) -> Result<Self> {
        let graph = &Graph::default();
        let context = &Context::new(problem, graph)?;
        let span = problem.span()?;
        settings.validate(problem)?;
        let evolution = &Evolution::of(context)?;
        let flux = NumericalFlux::new(context, evolution, settings, rough)?;
        let limit = StepLimit::new(context, evolution, &flux.alphas);
        let boundaries = &Boundaries::new(context, evolution)?;

        let band = Band::new(context, evolution, settings)?;
        let clamped = |value| band.as_ref().map_or(value, |band| band.clamped(value));

        let held_values = boundaries.held.iter().map(|side| side.formula);
        let data: Vec<_> = [evolution.formula, evolution.ceiling, evolution.floor]
            .into_iter()
            .chain(held_values)
            .flatten()
            .collect();
        let timed = data.iter().any(|expr| expr.depends_on(Uses::TIME));
        if timed && settings.tolerance.is_some() {
            let message = "cannot be used when anything depends on `t`: phi may rest for a while and then change again; remove it, and run to the end";
            return Err(Error::invalid("time.tolerance", message));
        }
        let of_value =
            |expr: Option<Expr<'_>>| expr.is_some_and(|expr| expr.depends_on(Uses::VALUE));
        let initial = boundaries.held.iter().fold(evolution.initial, |initial, side| {
            side.formula.map_or(initial, |value| side.holds.select(value, initial))
        });
        let exact =
            problem.exact.as_ref().map(|text| context.coefficient(&problem.key("exact"), text));
        let error = |exact| {
            context.assign(graph.var(Var::Value) - clamped(context.on_solver_clock(exact)), &[])
        };
        let inspector = Inspector {
            context,
            evolution,
            boundaries,
            ghosts: settings.scheme_for(problem).ghosts(),
            has_band: band.is_some(),
        };
        let pivot = limit
            .least_pivot
            .map(|pivot| boundaries.unless_held(boundaries.discretise(context, pivot), 0.0));
        let steps = StagePlans::new(
            context,
            evolution,
            boundaries,
            &flux,
            &limit,
            band.as_ref(),
            settings.tolerance.is_some(),
        );
        let continuity = evolution
            .formula
            .filter(|_| settings.alpha.is_none())
            .map(first_order_part)
            .and_then(Continuity::of);
        Ok(Self {
            initial: context.assign(initial, &[]),
            clamp: band
                .as_ref()
                .map(|band| context.assign(band.clamped(graph.var(Var::Value)), &[])),
            limits_move: data[usize::from(evolution.formula.is_some())..]
                .iter()
                .any(|limit| limit.depends_on(Uses::TIME)),
            can_settle: evolution.is_tube()
                && !timed
                && steps.steady_rate
                && flux.parts.is_empty()
                && limit.least_pivot.is_none(),
            steps,
            error: exact.transpose()?.map(error),
            measure: inspector.measure(),
            survey: inspector.survey(pivot),
            last_survey: inspector.last_survey(pivot, continuity.is_some()),
            seams: [true, false].map(|across| inspector.seam(across)),
            coefficients: inspector.coefficients(),
            continuity,
            pace: Pace::new(graph, &data, span),
            flux: flux.kind,
            extrapolated: boundaries.extrapolated.clone(),
            advects: flux.alphas.iter().any(|alpha| !alpha.is(0.0)),
            damps: !limit.diffusions.is_empty() || of_value(evolution.formula),
            changes_unseen: timed || evolution.hidden_change || of_value(evolution.formula),
            speed_depends_on_value: context.axes().any(|axis| of_value(evolution.speed(axis))),
            speed_depends_on_gradient: context
                .axes()
                .filter_map(|axis| evolution.speed(axis))
                .any(|speed| speed.depends_on(Uses::GRADIENT)),
            moves_fronts: evolution.moves_fronts(),
            swept: evolution.swept,
            parts: flux.parts,
            band,
        })
    }

    /// The grid-sized arrays that a step needs. RK4 overwrites φ half way, so to take a step again
    /// when the speeds rise, it needs a copy.
    pub fn arrays(&self, integrator: Integrator) -> usize {
        3 + usize::from(integrator == Integrator::Rk4 && !self.steps.steady_rate)
    }
}
