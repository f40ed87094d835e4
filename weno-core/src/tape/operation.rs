//! What a tape is made of.

use std::sync::Arc;

use weno_symbolic::graph::{Binary, Unary};

use crate::simd::{Chunk, InstructionSet, Source};

/// Code outside the graph that fills a register.
pub(crate) trait Routine: Send + Sync {
    fn single(&self, set: InstructionSet, call: Call<'_, f32>);
    fn double(&self, set: InstructionSet, call: Call<'_, f64>);
}

pub(crate) struct Call<'a, T> {
    pub arguments: &'a [Source<'a, T>],
    pub result: &'a mut Chunk<T>,
    pub len: usize,
}

#[derive(Clone, Copy)]
pub(super) enum Operand {
    Input(u32),
    Register(u32),
}

pub(super) enum Segment {
    Chain(Vec<Instruction>),
    /// A costly function of some operands, and the register that it fills.
    Apart(Function, Vec<Operand>, u32),
}

pub(super) enum Function {
    Unary(Unary),
    Binary(Binary),
    External(Arc<dyn Routine>),
}

/// One link of a chain. It changes the value that is held, which the link before it left.
pub(super) struct Instruction {
    /// Replaces the held value first.
    pub load: Option<Operand>,
    pub operation: Operation,
    /// The register that keeps the result, if more than the next link needs it.
    pub keep: Option<u32>,
}

/// With x for the held value, and a and b for the operands.
#[derive(Clone, Copy)]
pub(super) enum Operation {
    Neg,
    Abs,
    Sign,
    Square,
    Sqrt,
    Root,
    Add(Operand),
    /// x − a and a − x.
    Sub(Operand),
    SubFrom(Operand),
    Mul(Operand),
    /// x/a and a/x.
    Div(Operand),
    DivInto(Operand),
    Min(Operand),
    Max(Operand),
    Less(Operand),
    Greater(Operand),
    AtMost(Operand),
    AtLeast(Operand),
    Equal(Operand),
    /// x² + a.
    SquareAdd(Operand),
    /// x·a + b, x·a − b and b − x·a.
    MulAdd(Operand, Operand),
    MulSub(Operand, Operand),
    NegMulAdd(Operand, Operand),
    /// x + a·b, x − a·b and a·b − x.
    AddProduct(Operand, Operand),
    SubProduct(Operand, Operand),
    SubFromProduct(Operand, Operand),
    /// x + a·(m − p), x + a·(m + p) and x − a·(m + p), for the numbered inputs m and p. They are
    /// the two sides of a slope, which most terms of a flux combine.
    AddJump(Operand, [u32; 2]),
    AddSlope(Operand, [u32; 2]),
    SubSlope(Operand, [u32; 2]),
    /// a where x is not zero, else b.
    Select(Operand, Operand),
    /// x where a is not zero, else b; and the reverse.
    KeepIf(Operand, Operand),
    KeepUnless(Operand, Operand),
    /// Stores x in the numbered output.
    Write(u32),
    /// Adds x to the numbered extremes.
    Watch(u32),
}
