//! Takes groups of vectors through a chain of cheap instructions.

use std::ops::Range;

use super::operation::{Instruction, Operand, Operation};
use super::{Extremes, Input};
use crate::simd::{CHUNK, Lanes, Real, Task};

/// The vectors that an instruction takes at a time. They fit in any processor's registers, and
/// their arithmetic outlasts the jump to the next instruction.
pub(super) const GROUP: usize = 8;

pub(super) struct Chain<'a, 'b, T> {
    pub instructions: &'a [Instruction],
    /// Whether it is the whole tape. A register then holds one group, and otherwise one chunk.
    pub is_alone: bool,
    pub nodes: Range<usize>,
    pub inputs: &'a [Input<'a, T>],
    pub registers: &'a mut [T],
    pub outputs: &'a mut [&'b mut [T]],
    /// A chunk for each output, for a last group that does not fit in it.
    pub spill: &'a mut [T],
    pub extremes: &'a mut [Extremes<T>],
}

impl<T: Real> Task<T> for Chain<'_, '_, T> {
    type Output = ();

    #[inline(always)]
    fn run<V: Lanes<Real = T>>(self, lanes: V) {
        let Self { instructions, is_alone, nodes, inputs, registers, outputs, spill, extremes } =
            self;
        let size = GROUP * V::LEN;
        let pitch = if is_alone { size } else { CHUNK };
        let (mut held, mut at, mut has_spilled) = ([lanes; GROUP], nodes.start, false);
        while at < nodes.end {
            let within = if is_alone { 0 } else { at - nodes.start };
            // Sets each held vector `$x` to `$value`, with a loop for each mix of operands that vary
            // and that do not.
            macro_rules! update {
                ($x:pat $(, $operand:ident)* => $value:expr) => {
                    update!(@bind index [$($operand)*] { let $x = held[index]; held[index] = $value; })
                };
                (@bind $index:ident [] $body:block) => {
                    for $index in 0..GROUP $body
                };
                (@bind $index:ident [$first:ident $($rest:ident)*] $body:block) => {{
                    let (values, varies) = match $first {
                        Operand::Register(number) => {
                            (&registers[number as usize * pitch + within..], true)
                        }
                        Operand::Input(number) => match inputs[number as usize] {
                            (values, true) => (&values[at..], true),
                            uniform => uniform,
                        },
                    };
                    if varies {
                        let values = &values[..size];
                        update!(@bind $index [$($rest)*] {
                            let $first = lanes.load(&values[$index * V::LEN..]);
                            $body
                        })
                    } else {
                        let value = lanes.load(values);
                        update!(@bind $index [$($rest)*] { let $first = value; $body })
                    }
                }};
            }
            macro_rules! with_sides {
                ($x:ident, $a:ident, $numbers:ident as [$m:ident, $p:ident] => $value:expr) => {{
                    let side = |side: usize| &inputs[$numbers[side] as usize].0[at..][..size];
                    let (minus, plus) = (side(0), side(1));
                    update!(@bind index [$a] {
                        let ($x, from) = (held[index], index * V::LEN);
                        let ($m, $p) = (lanes.load(&minus[from..]), lanes.load(&plus[from..]));
                        held[index] = $value;
                    })
                }};
            }
            for instruction in instructions {
                if let Some(a) = instruction.load {
                    update!(_, a => a);
                }
                match instruction.operation {
                    Operation::Neg => update!(x => -x),
                    Operation::Abs => update!(x => x.abs()),
                    Operation::Sign => update!(x => x.sign()),
                    Operation::Square => update!(x => x * x),
                    Operation::Sqrt => update!(x => x.sqrt()),
                    Operation::Root => update!(x => x.root()),
                    Operation::Add(a) => update!(x, a => x + a),
                    Operation::Sub(a) => update!(x, a => x - a),
                    Operation::SubFrom(a) => update!(x, a => a - x),
                    Operation::Mul(a) => update!(x, a => x * a),
                    Operation::Div(a) => update!(x, a => x / a),
                    Operation::DivInto(a) => update!(x, a => a / x),
                    Operation::Min(a) => update!(x, a => x.min(a)),
                    Operation::Max(a) => update!(x, a => x.max(a)),
                    Operation::Less(a) => update!(x, a => x.less(a)),
                    Operation::Greater(a) => update!(x, a => a.less(x)),
                    Operation::AtMost(a) => update!(x, a => x.less_equal(a)),
                    Operation::AtLeast(a) => update!(x, a => a.less_equal(x)),
                    Operation::Equal(a) => update!(x, a => x.equal(a)),
                    Operation::SquareAdd(a) => update!(x, a => x.mul_add(x, a)),
                    Operation::MulAdd(a, b) => update!(x, a, b => x.mul_add(a, b)),
                    Operation::MulSub(a, b) => update!(x, a, b => x.mul_add(a, -b)),
                    Operation::NegMulAdd(a, b) => update!(x, a, b => (-x).mul_add(a, b)),
                    Operation::AddProduct(a, b) => update!(x, a, b => a.mul_add(b, x)),
                    Operation::SubProduct(a, b) => update!(x, a, b => (-a).mul_add(b, x)),
                    Operation::SubFromProduct(a, b) => update!(x, a, b => a.mul_add(b, -x)),
                    Operation::AddJump(a, of) => {
                        with_sides!(x, a, of as [m, p] => a.mul_add(m - p, x))
                    }
                    Operation::AddSlope(a, of) => {
                        with_sides!(x, a, of as [m, p] => a.mul_add(m + p, x))
                    }
                    Operation::SubSlope(a, of) => {
                        with_sides!(x, a, of as [m, p] => (-a).mul_add(m + p, x))
                    }
                    Operation::Select(a, b) => update!(x, a, b => x.select(a, b)),
                    Operation::KeepIf(a, b) => update!(x, a, b => a.select(x, b)),
                    Operation::KeepUnless(a, b) => update!(x, a, b => a.select(b, x)),
                    Operation::Write(number) => {
                        let output = outputs[number as usize].get_mut(at..at + size);
                        has_spilled |= output.is_none();
                        store(held, output.unwrap_or(&mut spill[number as usize * CHUNK..]));
                    }
                    Operation::Watch(number) => extremes[number as usize].add(held, nodes.end - at),
                }
                if let Some(number) = instruction.keep {
                    store(held, &mut registers[number as usize * pitch + within..]);
                }
            }
            at += size;
        }
        // A call within the loop would push the held vectors out of the processor's registers.
        for instruction in if has_spilled { instructions } else { &[] } {
            let Operation::Write(number) = instruction.operation else { continue };
            let (output, last) = (&mut outputs[number as usize], at - size..nodes.end);
            if output.len() < at {
                output[last.clone()]
                    .copy_from_slice(&spill[number as usize * CHUNK..][..last.len()]);
            }
        }
    }
}

#[inline(always)]
fn store<V: Lanes>(group: [V; GROUP], to: &mut [V::Real]) {
    let to = &mut to[..GROUP * V::LEN];
    for (index, vector) in group.into_iter().enumerate() {
        vector.store(&mut to[index * V::LEN..]);
    }
}
