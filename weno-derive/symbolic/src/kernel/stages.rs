//! Cuts a kernel into stages, each of which runs on several vectors before the next one starts.
//!
//! The closed-form arc length is a chain of roots, a division, a series and another division. That
//! is longer than a processor looks ahead, so it would wait for each in turn. Short loops overlap,
//! and a branch whose condition an earlier stage has stored costs little when it is mispredicted.

use std::collections::{BTreeMap, BTreeSet};

use crate::graph::{Node, Program, Unary, Uses};

/// The most values that pass from stage to stage.
pub const MAX_CARRIED: usize = 24;

/// For each of the first `len` steps that a later stage needs, the stage that computes it. Empty
/// if the kernel is best left whole.
///
/// Stage 0 ends at the arguments of atanh, stage 1 at the indicators, and stage 2 at the results.
pub(super) fn carried(program: &Program, len: usize) -> BTreeMap<usize, usize> {
    let steps = &program.steps[..len];
    let is_atanh = |step: &Node| matches!(step, Node::Unary(Unary::Atanhc, _));
    let (mut atanhs, mut varies) = (Vec::<BTreeSet<usize>>::new(), Vec::new());
    for (index, step) in steps.iter().enumerate() {
        let inherited = step.operands().flat_map(|operand| atanhs[operand.index()].clone());
        atanhs.push(inherited.chain(is_atanh(step).then_some(index)).collect());
        varies.push(match step {
            Node::Var(var) => !var.uses().within(Uses::UNIFORM),
            _ => step.operands().any(|operand| varies[operand.index()]),
        });
    }

    let mut stages: Vec<usize> =
        atanhs.iter().map(|own| if own.len() == 1 { 1 } else { 2 }).collect();
    for (index, step) in steps.iter().enumerate().rev() {
        let needed_by = if is_atanh(step) { 0 } else { stages[index] };
        for operand in step.operands() {
            stages[operand.index()] = stages[operand.index()].min(needed_by);
        }
    }

    let mut carried = BTreeMap::new();
    for (step, &stage) in steps.iter().zip(&stages) {
        let operands = step.operands().map(|operand| operand.index());
        let earlier = operands.filter(|&operand| varies[operand] && stages[operand] < stage);
        carried.extend(earlier.map(|operand| (operand, stages[operand])));
    }
    if carried.len() > MAX_CARRIED { BTreeMap::new() } else { carried }
}
