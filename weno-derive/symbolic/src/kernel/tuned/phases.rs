//! Cuts a kernel into phases, each of which runs on several vectors before the next one starts.
//!
//! The closed-form arc length is a chain of roots, a division, a series and another division. That
//! is longer than a processor looks ahead, so it would wait for each in turn. Short loops overlap,
//! and a branch whose condition an earlier phase has stored costs little when it is mispredicted.

use std::collections::{BTreeMap, BTreeSet};

use crate::graph::{Id, Program, Ternary, Unary, Vertex};

/// The most values that pass from phase to phase.
pub const MAX_CARRIED: usize = 24;

/// For each of the first `len` steps that a later phase needs, the phase that computes it. Empty
/// if the kernel is best left whole.
///
/// Phase 0 ends at the arguments of atanh, phase 1 at the indicators, and phase 2 at the results.
pub(super) fn carried(program: &Program, len: usize) -> BTreeMap<usize, usize> {
    let steps = &program.steps[..len];
    let is_atanh = |step: &Vertex| matches!(step, Vertex::Unary(Unary::Atanhc, _));
    let (mut atanhs, varies) = (Vec::<BTreeSet<usize>>::new(), program.varying());
    for (index, step) in steps.iter().enumerate() {
        let inherited = step.operands().flat_map(|operand| atanhs[operand.index()].clone());
        atanhs.push(inherited.chain(is_atanh(step).then_some(index)).collect());
    }

    let mut phases: Vec<usize> =
        atanhs.iter().map(|own| if own.len() == 1 { 1 } else { 2 }).collect();
    for (index, step) in steps.iter().enumerate().rev() {
        let needed_by = if is_atanh(step) { 0 } else { phases[index] };
        for operand in step.operands() {
            phases[operand.index()] = phases[operand.index()].min(needed_by);
        }
    }

    let mut carried = BTreeMap::new();
    for (step, &phase) in steps.iter().zip(&phases) {
        let operands = step.operands().map(|operand| operand.index());
        let earlier = operands.filter(|&operand| varies[operand] && phases[operand] < phase);
        carried.extend(earlier.map(|operand| (operand, phases[operand])));
    }
    if carried.len() > MAX_CARRIED { BTreeMap::new() } else { carried }
}

/// The same for the `f32` part of a kernel in mixed precision, whose loops are short enough that
/// a store costs more than a sum. So phase 0 hands on only the sums of roots.
pub(super) fn carried_in_single(program: &Program) -> BTreeMap<usize, usize> {
    let mut follows_atanh: Vec<bool> = Vec::new();
    let mut first: Vec<Id> = Vec::new();
    for step in &program.steps {
        let inherits = step.operands().any(|operand| follows_atanh[operand.index()]);
        follows_atanh.push(inherits || matches!(step, Vertex::Unary(Unary::Atanhc, _)));
        if matches!(step, Vertex::Ternary(Ternary::Reciprocal(_), ..)) {
            first.extend(step.operands());
        }
    }
    let mut carried = carried(program, program.steps.len());
    carried.retain(|&step, _| follows_atanh[step]);
    carried.extend(first.iter().map(|step| (step.index(), 0)));
    carried
}
