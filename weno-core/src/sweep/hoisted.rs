//! Evaluates the parts of a plan that do not change from node to node.

use weno_symbolic::graph::Var;

use super::Pass;
use super::layout::{ROW_AXIS, Tile};
use super::plan::{ENVELOPE, Feed, NEXT_TIME, Plan, RELAXATION, STEP, Scalars, WEIGHT};
use crate::simd::{Buffer, MAX_LANES, Real};
use crate::tape::Input;

#[derive(Default)]
pub(super) struct Hoisted<T> {
    /// A vector for each scalar.
    scalars: Buffer<T>,
    /// The results along rows and along columns, each spread over a whole tile.
    lines: [Vec<Buffer<T>>; 2],
    planes: Vec<Buffer<T>>,
    scratch: Vec<f64>,
    exact: Exact,
}

/// Working space in `f64`. Coordinates stay in it as long as they can, so that a domain far from
/// the origin costs an `f32` run no digits.
#[derive(Default)]
struct Exact {
    scalars: Buffer<f64>,
    coordinates: Buffer<f64>,
    indices: Buffer<f64>,
    registers: Buffer<f64>,
    results: Vec<Buffer<f64>>,
}

impl<T: Real> Hoisted<T> {
    /// The input for any feed but a variable.
    #[inline(always)]
    pub fn input(&self, feed: &Feed) -> Input<'_, T> {
        match *feed {
            Feed::Scalar(index) => (&self.scalars[index * MAX_LANES..], false),
            Feed::Line(line, index) => (&self.lines[line][index], true),
            Feed::Plane(index) => (&self.planes[index], true),
            Feed::Var(_) => unreachable!("{feed:?} is not hoisted"),
        }
    }

    pub fn start_block(&mut self, pass: &Pass<'_, T>, tile: &Tile, registers: &mut Buffer<T>) {
        let Plan { scalars, lines, .. } = pass.plan;
        evaluate_scalars(pass, scalars, tile, &mut self.scratch, &mut self.scalars);
        let mut used = (0..2).filter(|&line| lines[line].tape.outputs > 0).peekable();
        if used.peek().is_some() {
            evaluate_scalars(pass, scalars, tile, &mut self.scratch, &mut self.exact.scalars);
        }
        used.for_each(|line| self.evaluate_line(pass, tile, line));
        let level = &pass.plan.plane;
        if level.tape.outputs > 0 {
            let mut planes = std::mem::take(&mut self.planes);
            let inputs: Vec<_> = level.feeds.iter().map(|feed| self.input(feed)).collect();
            level.tape.run_into(
                pass.setup.scheme.instruction_set(),
                &inputs,
                registers,
                tile.len(),
                &mut planes,
            );
            self.planes = planes;
        }
    }

    pub fn start_tile(&mut self, pass: &Pass<'_, T>, tile: &Tile) {
        evaluate_scalars(pass, &pass.plan.tile_scalars, tile, &mut self.scratch, &mut self.scalars);
    }

    fn evaluate_line(&mut self, pass: &Pass<'_, T>, tile: &Tile, line: usize) {
        let (level, layout) = (&pass.plan.lines[line], &pass.setup.layout);
        let (axis, len) = (ROW_AXIS + line, [tile.rows, tile.columns][line]);
        let Exact { scalars, coordinates, indices, registers, results } = &mut self.exact;
        let grid_axis = &pass.setup.rulers[axis - layout.first];
        let nodes = layout.node(axis, tile.origin[axis])..;
        for ((coordinate, index), node) in coordinates.reserve(len)[..len]
            .iter_mut()
            .zip(indices.reserve(len).iter_mut())
            .zip(nodes)
        {
            (*coordinate, *index) = (grid_axis.coordinate(node), node as f64);
        }
        let input = |feed: &Feed| match feed {
            Feed::Scalar(index) => (&scalars[index * MAX_LANES..], false),
            Feed::Var(Var::Index(_)) => (&indices[..], true),
            Feed::Var(Var::Coordinate(_)) => (&coordinates[..], true),
            other => unreachable!("a line does not read {other:?}"),
        };
        let inputs: Vec<_> = level.feeds.iter().map(input).collect();
        level.tape.run_into(pass.setup.scheme.instruction_set(), &inputs, registers, len, results);

        let count = level.tape.outputs;
        let spread = &mut self.lines[line];
        spread.resize_with(count.max(spread.len()), Buffer::default);
        for (values, spread) in results.iter().zip(spread).take(count) {
            let rows = spread.reserve(tile.len())[..tile.len()].chunks_exact_mut(tile.columns);
            for (number, row) in rows.enumerate() {
                if axis == ROW_AXIS {
                    row.fill(T::round_from(values[number]));
                } else {
                    row.iter_mut()
                        .zip(values.iter())
                        .for_each(|(to, &from)| *to = T::round_from(from));
                }
            }
        }
    }
}

fn evaluate_scalars<T, U: Real>(
    pass: &Pass<'_, T>,
    scalars: &Scalars,
    tile: &Tile,
    scratch: &mut Vec<f64>,
    vectors: &mut Buffer<U>,
) {
    let layout = &pass.setup.layout;
    let node = |axis: u8| {
        layout.node(layout.first + usize::from(axis), tile.origin[layout.first + usize::from(axis)])
    };
    let values = scalars.program.evaluate_with(scratch, |var| match var {
        Var::Coordinate(axis) => pass.setup.rulers[usize::from(axis)].coordinate(node(axis)),
        Var::Index(axis) => node(axis) as f64,
        RELAXATION => pass.moment.relaxation,
        STEP => pass.moment.step,
        WEIGHT => pass.moment.weight,
        NEXT_TIME => pass.moment.next_time,
        _ if var == ENVELOPE[0] => pass.moment.envelope[0],
        _ if var == ENVELOPE[1] => pass.moment.envelope[1],
        Var::Uniform(index) => pass.moment.uniforms[index as usize],
        Var::Time => pass.moment.time,
        other => unreachable!("{other:?} differs within a tile"),
    });
    let vectors = vectors.reserve(pass.plan.scalars.numbers.len() * MAX_LANES);
    for (value, number) in values.zip(&scalars.numbers) {
        vectors[number * MAX_LANES..][..MAX_LANES].fill(U::round_from(value));
    }
}
