//! Splits the expressions of a pass by how often their inputs change.
//!
//! | Depends on | Evaluated | In |
//! |---|---|---|
//! | time and the outer axes | once a tile, as a number | `f64` |
//! | one of the tile's two axes | once a block, along that axis | `f64` |
//! | both of them | once a block, on one tile | the run's precision |
//! | anything else | at every node | the run's precision |

use std::collections::HashMap;

use weno_symbolic::MAX_AXES;
use weno_symbolic::graph::{Expr, Id, Program, Uses, Var, Vertex, lower};

use super::tally::Watch;
use crate::tape::{External, Tape};

/// [`Moment::next_time`](super::Moment::next_time).
pub(crate) const NEXT_TIME: Var = Var::Uniform(u32::MAX);
/// [`Moment::step`](super::Moment::step).
pub(crate) const STEP: Var = Var::Uniform(u32::MAX - 3);
/// [`Moment::weight`](super::Moment::weight).
pub(super) const WEIGHT: Var = Var::Uniform(u32::MAX - 5);
/// [`Moment::relaxation`](super::Moment::relaxation).
pub(crate) const RELAXATION: Var = Var::Uniform(u32::MAX - 4);
/// [`Moment::envelope`](super::Moment::envelope).
pub(crate) const ENVELOPE: [Var; 2] = [Var::Uniform(u32::MAX - 1), Var::Uniform(u32::MAX - 2)];

/// Where an input of a tape comes from. A number counts the outputs of that level.
#[derive(Clone, Copy, Debug)]
pub(super) enum Feed {
    Scalar(usize),
    /// Along the rows (0) or the columns (1).
    Line(usize, usize),
    Plane(usize),
    Var(Var),
}

#[derive(Default)]
pub(super) struct Level {
    pub tape: Tape,
    pub feeds: Vec<Feed>,
}

/// Some of a plan's scalars, and the number of each among them all.
pub(super) struct Scalars {
    pub program: Program,
    pub numbers: Vec<usize>,
}

/// Zeroes both slopes along an axis, at the nodes on its chosen ends where `shut` is not zero.
///
/// It has a tape of its own that runs on those nodes alone, so that the rest pay nothing for it.
#[derive(Clone, Copy)]
pub(crate) struct Gate<E> {
    pub axis: u8,
    pub ends: [bool; 2],
    pub shut: E,
}

/// The code of one kind of pass.
pub(crate) struct Plan {
    /// All the scalars, and those of them that differ from tile to tile.
    pub(super) scalars: Scalars,
    pub(super) tile_scalars: Scalars,
    pub(super) lines: [Level; 2],
    pub(super) plane: Level,
    pub(super) nodes: Level,
    pub(super) gates: Vec<Gate<Level>>,
    /// What the tape of the nodes watches, in order.
    pub(super) watches: Vec<Watch>,
    /// What is watched among the scalars, each with its number there.
    pub(super) scalar_watches: Vec<(Watch, usize)>,
    /// The grid axes along which it needs one-sided derivatives.
    pub(super) differentiated: Vec<usize>,
}

/// The outputs that each level has been asked for so far.
#[derive(Default)]
struct Wanted<'g> {
    exprs: [Vec<Expr<'g>>; 4],
    positions: HashMap<Id, usize>,
}

impl<'g> Wanted<'g> {
    /// The number of `expr` among the level's outputs.
    fn position(&mut self, level: usize, expr: Expr<'g>) -> usize {
        *self.positions.entry(expr.id()).or_insert_with(|| {
            self.exprs[level].push(expr);
            self.exprs[level].len() - 1
        })
    }
}

const SCALAR: usize = 0;
const PLANE: usize = 3;

impl Plan {
    /// It stores `result`. That and the `watched` expressions have their least and greatest values recorded.
    pub fn new<'g>(
        axes: usize,
        result: Expr<'g>,
        watched: &[(Watch, Expr<'g>)],
        externals: &[External<'g>],
        gates: &[Gate<Expr<'g>>],
    ) -> Self {
        let graph = result.graph();
        let (watches, mut outputs): (Vec<_>, Vec<_>) =
            [(Watch::Result, result)].iter().chain(watched).copied().unzip();
        let count = outputs.len();
        outputs.extend(gates.iter().map(|gate| gate.shut));
        outputs.extend(externals.iter().flat_map(|external| &external.arguments));
        let outputs = graph.rewrite(&outputs, |old, new| {
            if old == graph.var(Var::Value) {
                graph.var(Var::Neighbour([0; MAX_AXES]))
            } else {
                new
            }
        });
        let mut outputs = lower(graph, &outputs).into_iter();
        let roots: Vec<_> = outputs.by_ref().take(count).collect();
        let shuts: Vec<_> = outputs.by_ref().take(gates.len()).collect();
        let lowered = |external: &External<'g>| External {
            arguments: outputs.by_ref().take(external.arguments.len()).collect(),
            ..external.clone()
        };
        let externals: Vec<_> = externals.iter().map(lowered).collect();

        let along = |back: usize| {
            axes.checked_sub(back).map_or(Uses::NONE, |axis| Var::Coordinate(axis as u8).uses())
        };
        let (rows, columns) = (along(2), along(1));
        let spans = [Uses::COORDINATES.without(rows | columns), rows, columns, rows | columns];
        let level_of = |expr: Expr<'g>| {
            spans.iter().position(|&span| expr.uses().within(span | Uses::TIME | Uses::UNIFORM))
        };

        let mut wanted = Wanted::default();
        let compile = |level: Option<usize>,
                       outputs: &[Expr<'g>],
                       watched: &[Expr<'g>],
                       wanted: &mut Wanted<'g>| {
            let (tape, inputs) =
                Tape::compile(outputs, watched, &externals, |expr| level_of(expr) != level);
            let feed = |input: Expr<'g>| match (
                level_of(input).filter(|&from| Some(from) != level),
                input.vertex(),
            ) {
                (Some(from), _) => {
                    let index = wanted.position(from, input);
                    match from {
                        SCALAR => Feed::Scalar(index),
                        PLANE => Feed::Plane(index),
                        _ => Feed::Line(from - 1, index),
                    }
                }
                (None, Vertex::Var(var)) => Feed::Var(var),
                (None, _) => unreachable!("an input at its own level is a variable"),
            };
            Level { tape, feeds: inputs.into_iter().map(feed).collect() }
        };
        let (scalar, varying): (Vec<_>, Vec<_>) = watches
            .into_iter()
            .zip(roots.iter().copied())
            .partition(|&(_, root)| level_of(root) == Some(SCALAR));
        let scalar_watches = scalar
            .into_iter()
            .map(|(watch, root)| (watch, wanted.position(SCALAR, root)))
            .collect();
        let (watches, watched): (Vec<_>, Vec<_>) = varying.into_iter().unzip();
        let nodes = compile(None, &roots[..1], &watched, &mut wanted);
        let compiled = |(&Gate { axis, ends, .. }, shut)| Gate {
            axis,
            ends,
            shut: compile(None, &[shut], &[], &mut wanted),
        };
        let mut gates: Vec<_> = gates.iter().zip(shuts).map(compiled).collect();
        let plane = compile(Some(PLANE), &wanted.exprs[PLANE].clone(), &[], &mut wanted);
        let lines = [1, 2]
            .map(|level| compile(Some(level), &wanted.exprs[level].clone(), &[], &mut wanted));

        let needs = |axis: &usize| {
            let sides = [Var::HalfMinus(*axis as u8), Var::HalfPlus(*axis as u8)];
            feeds(&nodes, &gates).any(|feed| matches!(feed, Feed::Var(var) if sides.contains(var)))
        };
        let differentiated: Vec<_> = (0..axes).filter(needs).collect();
        gates.retain(|gate| differentiated.contains(&gate.axis.into()));
        let scalars = |keeps: fn(&Expr<'g>) -> bool| {
            let all = wanted.exprs[SCALAR].iter().copied().enumerate();
            let (numbers, exprs): (_, Vec<_>) = all.filter(|(_, expr)| keeps(expr)).unzip();
            Scalars { program: Program::new(graph, &exprs), numbers }
        };
        Self {
            scalars: scalars(|_| true),
            tile_scalars: scalars(|expr| expr.depends_on(Uses::COORDINATES)),
            differentiated,
            gates,
            watches,
            scalar_watches,
            lines,
            plane,
            nodes,
        }
    }

    pub fn reads_field(&self, field: usize) -> bool {
        feeds(&self.nodes, &self.gates)
            .any(|feed| matches!(feed, Feed::Var(var) if var.field() == Some(field)))
    }

    /// The most axes along which any node that it reads differs from the node itself.
    pub(super) fn axes_crossed(&self) -> usize {
        let crossed = |feed: &Feed| match feed {
            Feed::Var(Var::Neighbour(offset)) => offset.iter().filter(|&&step| step != 0).count(),
            Feed::Var(Var::HalfMinus(_) | Var::HalfPlus(_)) => 1,
            _ => 0,
        };
        feeds(&self.nodes, &self.gates).map(crossed).max().unwrap_or(0)
    }
}

/// All that is read at the nodes.
fn feeds<'a>(nodes: &'a Level, gates: &'a [Gate<Level>]) -> impl Iterator<Item = &'a Feed> {
    nodes.feeds.iter().chain(gates.iter().flat_map(|gate| &gate.shut.feeds))
}
