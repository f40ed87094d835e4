//! Runs one costly function on a chunk of nodes.

use std::ops::Range;

use weno_symbolic::graph::{Binary, Unary};

use super::Input;
use super::operation::{Call, Function, Operand, Routine};
use crate::simd::{CHUNK, Family, InstructionSet, Lanes, Real, Source, Task, vectors};

struct Invokers;

impl Family for Invokers {
    type Of<T: Real> = fn(&dyn Routine, InstructionSet, Call<'_, T>);
}

pub(super) struct Apart<'a> {
    pub function: &'a Function,
    pub operands: &'a [Operand],
    /// No function reads its own target.
    pub target: u32,
    pub nodes: Range<usize>,
}

impl Apart<'_> {
    pub fn run<T: Real>(self, set: InstructionSet, inputs: &[Input<'_, T>], registers: &mut [T]) {
        let Self { function, operands, target, nodes } = self;
        let (below, rest) = registers.as_chunks_mut::<CHUNK>().0.split_at_mut(target as usize);
        let (result, above) = rest.split_at_mut(1);
        let source = |operand: &Operand| match *operand {
            Operand::Register(index) if index < target => Source::new(&below[index as usize], true),
            Operand::Register(index) => Source::new(&above[(index - target - 1) as usize], true),
            Operand::Input(index) => {
                let (values, varies) = inputs[index as usize];
                Source::new(&values[if varies { nodes.start } else { 0 }..], varies)
            }
        };
        let (result, len) = (&mut result[0], nodes.len());
        if let Function::External(routine) = function {
            let invoke = T::pick::<Invokers>(
                |to, set, call| to.single(set, call),
                |to, set, call| to.double(set, call),
            );
            let arguments = &operands.iter().map(source).collect::<Vec<_>>();
            return invoke(&**routine, set, Call { arguments, result, len });
        }
        let arguments = &[&operands[0], &operands[operands.len() - 1]].map(source);
        set.run(BuiltIn(function, Call { arguments, result, len }));
    }
}

struct BuiltIn<'a, T>(&'a Function, Call<'a, T>);

impl<T: Real> Task<T> for BuiltIn<'_, T> {
    type Output = ();

    #[inline(always)]
    fn run<V: Lanes<Real = T>>(self, lanes: V) {
        let Call { arguments, result, len } = self.1;
        let (a, b) = (arguments[0], arguments[1]);
        macro_rules! sweep {
            ($method:ident($($second:ident)?)) => {
                for at in vectors::<V>(len) {
                    a.load(lanes, at).$method($($second.load(lanes, at))?).store(&mut result[at..]);
                }
            };
        }
        match self.0 {
            Function::Unary(op) => match op {
                Unary::Floor => sweep!(floor()),
                Unary::Exp => sweep!(exp()),
                Unary::Log => sweep!(log()),
                Unary::Sin => sweep!(sin()),
                Unary::Cos => sweep!(cos()),
                Unary::Tan => sweep!(tan()),
                Unary::Atan => sweep!(atan()),
                Unary::Sinh => sweep!(sinh()),
                Unary::Cosh => sweep!(cosh()),
                Unary::Tanh => sweep!(tanh()),
                Unary::Erf => sweep!(erf()),
                Unary::Atanhc => sweep!(atanhc()),
                Unary::Neg | Unary::Abs | Unary::Sign | Unary::Sqrt | Unary::Root => unreachable!(),
                Unary::Power(_) | Unary::Integral => unreachable!("lowering replaces {op:?}"),
            },
            Function::Binary(Binary::Pow) => sweep!(pow(b)),
            Function::Binary(Binary::Atan2) => sweep!(atan2(b)),
            Function::Binary(Binary::Relative) => sweep!(relative_to(b)),
            Function::Binary(op) => unreachable!("{op:?} is lowered or runs in a chain"),
            Function::External(_) => unreachable!("it has its own loop"),
        }
    }
}
