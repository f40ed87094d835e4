//! Runs a kernel that was not compiled, on the tape.
//!
//! The tape pays for each instruction once a batch. So the cells of several short rows are gathered
//! into one batch, and the results are handed back to their rows.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::{Mutex, PoisonError};

use weno_symbolic::graph::{Expr, Graph, Program, Uses, Var, Vertex};
use weno_symbolic::kernel::{Design, Target};

use super::kernel::Rows;
use crate::simd::{Buffer, CHUNK, Family, InstructionSet, Lanes, MAX_LANES, Real, Task};
use crate::tape::{Input, Tape};

pub(super) struct InterpretedKernel {
    description: String,
    /// Its outputs are the right face and the left one. It holds no state that a panic could break.
    tape: AssertUnwindSafe<Tape>,
    inputs: Vec<Supply>,
    /// Computes the inputs that are the same for every cell.
    uniforms: Program,
    /// The cells that one cell reads.
    width: usize,
    pub flops: usize,
}

/// Where an input of the tape comes from.
#[derive(Clone, Copy)]
enum Supply {
    Average(usize),
    Uniform(usize),
}

impl InterpretedKernel {
    /// Builds it once for each design.
    pub fn of(design: &Design) -> &'static Self {
        static BUILT: Mutex<BTreeMap<String, &InterpretedKernel>> = Mutex::new(BTreeMap::new());
        let mut built = BUILT.lock().unwrap_or_else(PoisonError::into_inner);
        built.entry(design.to_string()).or_insert_with(|| Box::leak(Box::new(Self::new(design))))
    }

    fn new(design: &Design) -> Self {
        let (graph, kernel) = (&Graph::default(), design.kernel(Target::Tape));
        let faces = kernel.outputs.faces;
        let program = Program { outputs: vec![faces.right, faces.left], ..kernel.listing.program };
        let is_uniform = |expr: Expr<'_>| expr.uses().within(Uses::UNIFORM);
        let (tape, inputs) = Tape::compile(&program.import(graph), &[], &[], is_uniform);
        let mut uniforms = Vec::new();
        let supply = |input: Expr<'_>| {
            if let Vertex::Var(Var::Average(cell)) = input.vertex() {
                return Supply::Average(cell.into());
            }
            uniforms.push(graph.expr(input.id()));
            Supply::Uniform(uniforms.len() - 1)
        };
        Self {
            description: design.to_string(),
            tape: AssertUnwindSafe(tape),
            inputs: inputs.into_iter().map(supply).collect(),
            uniforms: Program::new(graph, &uniforms),
            width: design.coefficients.order(),
            flops: kernel.cost.flops(),
        }
    }

    /// The lines of `rows` hold point values.
    pub fn reconstruct<T: Real>(&'static self, set: InstructionSet, rows: Rows<'_, T>) {
        thread_local! {
            static SINGLE: RefCell<Scratch<f32>> = RefCell::default();
            static DOUBLE: RefCell<Scratch<f64>> = RefCell::default();
        }
        // Plain functions are compiled once, here, and not in every crate that names a solver.
        fn single(kernel: &'static InterpretedKernel, set: InstructionSet, rows: Rows<'_, f32>) {
            SINGLE.with_borrow_mut(|scratch| set.run(Interpret { kernel, set, rows, scratch }));
        }
        fn double(kernel: &'static InterpretedKernel, set: InstructionSet, rows: Rows<'_, f64>) {
            DOUBLE.with_borrow_mut(|scratch| set.run(Interpret { kernel, set, rows, scratch }));
        }
        T::pick::<Interpreters>(single, double)(self, set, rows);
    }
}

impl fmt::Debug for InterpretedKernel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.description.fmt(f)
    }
}

struct Interpreters;

impl Family for Interpreters {
    type Of<T: Real> = fn(&'static InterpretedKernel, InstructionSet, Rows<'_, T>);
}

/// A thread's working memory.
#[derive(Default)]
struct Scratch<T> {
    registers: Buffer<T>,
    averages: Vec<Buffer<T>>,
    faces: Vec<Buffer<T>>,
    /// One widest vector for each uniform input.
    uniforms: Buffer<T>,
    steps: Vec<f64>,
    pieces: Vec<Piece>,
}

/// A stretch of one row, and its place in the batch.
struct Piece {
    row: usize,
    start: usize,
    len: usize,
    place: usize,
}

struct Interpret<'a, 'b, T> {
    kernel: &'static InterpretedKernel,
    set: InstructionSet,
    rows: Rows<'a, T>,
    scratch: &'b mut Scratch<T>,
}

impl<T: Real> Task<T> for Interpret<'_, '_, T> {
    type Output = ();

    #[inline(always)]
    fn run<V: Lanes<Real = T>>(self, lanes: V) {
        let Self { kernel, set, mut rows, scratch } = self;
        scratch.prepare(kernel, &rows);
        let len = rows.len.next_multiple_of(V::LEN);
        let mut filled = 0;
        for row in 0..rows.count {
            let mut start = 0;
            while start < len {
                let piece =
                    Piece { row, start, len: (len - start).min(CHUNK - filled), place: filled };
                for (cell, averages) in scratch.averages[..kernel.width].iter_mut().enumerate() {
                    let line = |node: usize| {
                        rows.lines[node][row * rows.input_pitch + start..][..piece.len]
                            .chunks_exact(V::LEN)
                    };
                    let averages = averages[filled..].chunks_exact_mut(V::LEN);
                    for (average, (here, next)) in averages.zip(line(cell).zip(line(cell + 1))) {
                        (lanes.load(next) - lanes.load(here)).store(average);
                    }
                }
                (start, filled) = (start + piece.len, filled + piece.len);
                scratch.pieces.push(piece);
                if filled == CHUNK || (row + 1, start) == (rows.count, len) {
                    scratch.finish_batch(kernel, set, &mut rows, std::mem::take(&mut filled));
                }
            }
        }
    }
}

impl<T: Real> Scratch<T> {
    fn prepare(&mut self, kernel: &InterpretedKernel, rows: &Rows<'_, T>) {
        self.pieces.clear();
        if self.averages.len() < kernel.width {
            self.averages.resize_with(kernel.width, || Buffer::new(0));
        }
        let constants = rows.constants.fit_for::<T>();
        let values = kernel.uniforms.evaluate_with(&mut self.steps, |var| match var {
            Var::Spacing => constants.spacing,
            Var::Epsilon => constants.epsilon,
            Var::Gain => constants.gain,
            Var::OutputScale => constants.output_scale,
            other => unreachable!("a kernel has no {other:?}"),
        });
        let vectors = self.uniforms.reserve(kernel.uniforms.outputs.len() * MAX_LANES);
        for (vector, value) in vectors.chunks_exact_mut(MAX_LANES).zip(values) {
            vector.fill(T::round_from(value));
        }
    }

    /// Runs the tape on the `len` cells that have been gathered, and hands out the results.
    fn finish_batch(
        &mut self,
        kernel: &InterpretedKernel,
        set: InstructionSet,
        rows: &mut Rows<'_, T>,
        len: usize,
    ) {
        let input = |supply: &Supply| match *supply {
            Supply::Average(cell) => (&self.averages[cell][..], true),
            Supply::Uniform(index) => (&self.uniforms[index * MAX_LANES..], false),
        };
        let inputs: Vec<Input<'_, T>> = kernel.inputs.iter().map(input).collect();
        kernel.tape.run_into(set, &inputs, &mut self.registers, len, &mut self.faces);
        let (right, left) = (&self.faces[0], &self.faces[1]);
        for &Piece { row, start, len, place } in &self.pieces {
            let at = row * rows.output_pitch + start;
            rows.right[at..at + len].copy_from_slice(&right[place..place + len]);
            let kept = usize::from(rows.rows_overlap && start == 0);
            rows.left[at + kept..at + len].copy_from_slice(&left[place + kept..place + len]);
        }
        self.pieces.clear();
    }
}
