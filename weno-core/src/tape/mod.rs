//! The interpreter of expressions, in SIMD.
//!
//! A store costs more than most arithmetic, so cheap operations form chains. A chain takes a group of
//! a few vectors through all its instructions, and hands each result to the next in the processor's
//! registers. A costly function runs apart, in a loop over a whole chunk.

mod apart;
mod chain;
mod compile;
mod extremes;
mod operation;

use std::sync::Arc;

use weno_symbolic::graph::Expr;

pub(crate) use extremes::Extremes;
pub(crate) use operation::{Call, Routine};

use crate::simd::{Buffer, CHUNK, Family, InstructionSet, Real};
use apart::Apart;
use chain::Chain;
use operation::Segment;

/// The values of one input, and whether they differ from node to node. If not, they are one vector.
pub(crate) type Input<'a, T> = (&'a [T], bool);

/// What a [`Var::External`](weno_symbolic::graph::Var::External) stands for.
#[derive(Clone)]
pub(crate) struct External<'g> {
    pub routine: Arc<dyn Routine>,
    pub arguments: Vec<Expr<'g>>,
}

#[derive(Default)]
pub(crate) struct Tape {
    segments: Vec<Segment>,
    registers: usize,
    pub outputs: usize,
}

/// One run of a tape over `len` nodes.
pub(crate) struct Run<'a, 'b, T> {
    pub set: InstructionSet,
    pub len: usize,
    pub inputs: &'a [Input<'a, T>],
    /// What follows the first `len` values of each may be overwritten.
    pub outputs: &'a mut [&'b mut [T]],
    /// One for each watched expression.
    pub extremes: &'a mut [Extremes<T>],
    pub scratch: &'a mut Buffer<T>,
}

struct Runners;

impl Family for Runners {
    type Of<T: Real> = fn(&Tape, Run<'_, '_, T>);
}

impl Tape {
    pub fn run<T: Real>(&self, run: Run<'_, '_, T>) {
        // Plain functions are compiled once, here, and not in every crate that names a solver.
        fn single(tape: &Tape, run: Run<'_, '_, f32>) {
            tape.run_segments(run);
        }
        fn double(tape: &Tape, run: Run<'_, '_, f64>) {
            tape.run_segments(run);
        }
        T::pick::<Runners>(single, double)(self, run);
    }

    fn run_segments<T: Real>(&self, run: Run<'_, '_, T>) {
        let Run { set, len, inputs, outputs, extremes, scratch } = run;
        let scratch = scratch.reserve((self.outputs + self.registers) * CHUNK);
        let (spill, registers) = scratch.split_at_mut(self.outputs * CHUNK);
        let is_alone = matches!(self.segments[..], [Segment::Chain(_)]);
        let stride = if is_alone { len.max(1) } else { CHUNK };
        for nodes in (0..len).step_by(stride).map(|start| start..len.min(start + stride)) {
            for segment in &self.segments {
                let nodes = nodes.clone();
                match segment {
                    Segment::Chain(instructions) => set.run(Chain {
                        instructions,
                        is_alone,
                        nodes,
                        inputs,
                        registers,
                        outputs,
                        spill,
                        extremes,
                    }),
                    &Segment::Apart(ref function, ref operands, target) => {
                        Apart { function, operands, target, nodes }.run(set, inputs, registers)
                    }
                }
            }
        }
    }

    /// Runs a tape that watches nothing, with a buffer for each output.
    pub fn run_into<T: Real>(
        &self,
        set: InstructionSet,
        inputs: &[Input<'_, T>],
        scratch: &mut Buffer<T>,
        len: usize,
        results: &mut Vec<Buffer<T>>,
    ) {
        results.resize_with(self.outputs.max(results.len()), Buffer::default);
        let outputs = results[..self.outputs].iter_mut().map(|result| &mut result.reserve(len)[..]);
        let outputs = &mut outputs.collect::<Vec<_>>();
        self.run(Run { set, len, inputs, outputs, extremes: &mut [], scratch });
    }
}
