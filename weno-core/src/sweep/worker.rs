//! One thread's work on a block, and its working space.

use weno_symbolic::MAX_AXES;
use weno_symbolic::graph::Var;

use super::blocks::{Block, Writer};
use super::gates::Gates;
use super::hoisted::Hoisted;
use super::layout::Tile;
use super::plan::{Feed, Level};
use super::slopes::Slopes;
use super::upcoming::upcoming;
use super::{Pass, Plan, Tally};
use crate::simd::{Buffer, Real};
use crate::tape::{Extremes, Input, Run};

#[derive(Default)]
pub(super) struct Worker<T: Real> {
    slopes: Slopes<T>,
    hoisted: Hoisted<T>,
    gates: Gates<T>,
    registers: Buffer<T>,
    /// For tiles that are not contiguous: one copy for each feed, and the input, base and output.
    copies: Vec<Buffer<T>>,
    staging: [Buffer<T>; 3],
    extremes: Vec<Extremes<T>>,
    tally: Tally,
}

impl<T: Real> Worker<T> {
    pub fn sweep(&mut self, pass: &Pass<'_, T>, block: &Block, mut writer: Writer<'_, T>) {
        self.extremes.resize(pass.plan.watches.len(), Extremes::default());
        for (number, tile) in block.tiles().enumerate() {
            if number == 0 {
                self.hoisted.start_block(pass, &tile, &mut self.registers);
            } else {
                self.hoisted.start_tile(pass, &tile);
            }
            for &(watch, index) in &pass.plan.scalar_watches {
                self.tally.record_one(watch, self.hoisted.input(&Feed::Scalar(index)).0[0].into());
            }
            self.slopes.compute(pass, block, number, &tile, upcoming(pass, &tile, &mut writer));
            self.finish_tile(pass, &tile, &mut writer);
        }
    }

    fn finish_tile(&mut self, pass: &Pass<'_, T>, tile: &Tile, writer: &mut Writer<'_, T>) {
        let (plan, layout, set) =
            (pass.plan, &pass.setup.layout, pass.setup.scheme.instruction_set());
        let [input_copy, base_copy, staged] = &mut self.staging;
        let base = pass.base.map(|base| layout.view(base, tile, base_copy));
        let viewed =
            self.slopes.copied_tile().is_none().then(|| layout.view(pass.input, tile, input_copy));
        for gate in &plan.gates {
            let Some(edges) = gate.edges(layout, tile) else { continue };
            let sources = (&self.hoisted, &self.slopes);
            let feeds = inputs(pass, &gate.shut, tile, [viewed, base], sources, &mut self.copies);
            self.gates.decide(gate, edges, set, feeds, &mut self.registers);
        }
        self.gates.apply(&mut self.slopes);
        let feeds = inputs(
            pass,
            &plan.nodes,
            tile,
            [viewed, base],
            (&self.hoisted, &self.slopes),
            &mut self.copies,
        );

        let contiguous = layout.is_contiguous(tile);
        let output = if contiguous { writer.take(tile.len()) } else { staged.reserve(tile.len()) };
        plan.nodes.tape.run(Run {
            set,
            len: tile.len(),
            inputs: &feeds,
            outputs: &mut [&mut *output],
            extremes: &mut self.extremes,
            scratch: &mut self.registers,
        });
        if !contiguous {
            for row in output.chunks_exact(tile.columns).take(tile.rows) {
                writer.take(tile.columns).copy_from_slice(row);
            }
        }
    }

    /// What it has seen since the last call.
    pub fn take_tally(&mut self, plan: &Plan) -> Tally {
        let mut tally = std::mem::take(&mut self.tally);
        for (&watch, extremes) in plan.watches.iter().zip(self.extremes.drain(..)) {
            tally.record(watch, extremes.range());
        }
        tally
    }
}

/// The values on a tile of everything that a level's tape reads. `input` is φ there, unless the
/// slopes have a copy of it.
fn inputs<'a, T: Real>(
    pass: &Pass<'a, T>,
    level: &Level,
    tile: &Tile,
    [input, base]: [Option<&'a [T]>; 2],
    (hoisted, slopes): (&'a Hoisted<T>, &'a Slopes<T>),
    copies: &'a mut Vec<Buffer<T>>,
) -> Vec<Input<'a, T>> {
    let layout = &pass.setup.layout;
    let input = input.or(slopes.copied_tile()).unwrap_or_default();
    let base = base.unwrap_or(input);
    copies.resize_with(level.feeds.len().max(copies.len()), Buffer::default);
    let mut inputs = Vec::with_capacity(level.feeds.len());
    for (feed, copy) in level.feeds.iter().zip(copies) {
        let Feed::Var(var) = feed else {
            inputs.push(hoisted.input(feed));
            continue;
        };
        let values = match *var {
            Var::HalfMinus(axis) => slopes.minus(layout.first + usize::from(axis)),
            Var::HalfPlus(axis) => slopes.plus(layout.first + usize::from(axis)),
            Var::Base => base,
            Var::Neighbour(offset) if offset == [0; MAX_AXES] => input,
            Var::Neighbour(offset) => {
                let mut shifted = *tile;
                for (index, by) in shifted.origin[layout.first..].iter_mut().zip(offset) {
                    *index += isize::from(by);
                }
                layout.view(pass.input, &shifted, copy)
            }
            Var::Field(index) | Var::TimedField(index) | Var::NextTimedField(index) => {
                let field = pass.setup.fields[index as usize]
                    .as_ref()
                    .expect("a plan's fields are loaded before it runs");
                let is_next = *var == Var::NextTimedField(index);
                let time = if is_next { pass.moment.next_time } else { pass.moment.time };
                field.view(layout, tile, time, copy)
            }
            _ => unreachable!("the model replaces {var:?}"),
        };
        inputs.push((values, true));
    }
    inputs
}
