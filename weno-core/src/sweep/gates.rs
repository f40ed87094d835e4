//! Shuts open edges where waves would come in.

use weno_symbolic::MAX_AXES;

use super::layout::{COLUMN_AXIS, Layout, ROW_AXIS, Tile};
use super::plan::{Gate, Level};
use super::slopes::Slopes;
use crate::simd::{Buffer, InstructionSet, Real};
use crate::tape::{Input, Run};

/// The nodes of a tile that lie on the gated ends of an axis.
#[derive(Clone, Copy)]
pub(super) struct Edges {
    axis: usize,
    /// The first node on each end, and how the others follow it.
    starts: [Option<usize>; 2],
    stride: usize,
    count: usize,
}

impl Edges {
    fn starts(&self) -> impl Iterator<Item = usize> {
        self.starts.into_iter().flatten()
    }
}

impl Gate<Level> {
    /// Where a tile meets the gated ends, if it does.
    #[inline]
    pub(super) fn edges(&self, layout: &Layout, tile: &Tile) -> Option<Edges> {
        let axis = layout.first + usize::from(self.axis);
        let (extent, pitch, stride, count) = match axis {
            COLUMN_AXIS => (tile.columns, 1, tile.columns, tile.rows),
            ROW_AXIS => (tile.rows, tile.columns, 1, tile.columns),
            _ => (1, 0, 1, tile.len()),
        };
        let first = layout.node(axis, tile.origin[axis]);
        let start = |side: usize| {
            let place = (side * (layout.axes[axis].points - 1)).wrapping_sub(first);
            (self.ends[side] && place < extent).then(|| place * pitch)
        };
        let starts = [start(0), start(1)];
        (starts != [None; 2]).then_some(Edges { axis, starts, stride, count })
    }
}

/// A thread's working space for a plan's gates.
#[derive(Default)]
pub(super) struct Gates<T> {
    /// The edges of each gate that has been decided, and its tape's output on them.
    edges: Vec<Edges>,
    shut: [Buffer<T>; MAX_AXES],
    picked: Vec<Buffer<T>>,
}

impl<T: Real> Gates<T> {
    /// Runs a gate's tape on its edges, from its inputs on the whole tile.
    pub fn decide<'a>(
        &'a mut self,
        gate: &Gate<Level>,
        edges: Edges,
        set: InstructionSet,
        mut inputs: Vec<Input<'a, T>>,
        scratch: &mut Buffer<T>,
    ) {
        let Edges { starts, stride, count, .. } = edges;
        let len = count * edges.starts().count();
        self.picked.resize_with(inputs.len().max(self.picked.len()), Buffer::default);
        let varying = inputs.iter_mut().filter(|(_, varies)| *varies);
        for ((values, _), picked) in varying.zip(&mut self.picked) {
            if let ([Some(start), None] | [None, Some(start)], 1) = (starts, stride) {
                *values = &values[start..];
                continue;
            }
            let picked = picked.reserve(len);
            for (start, picked) in edges.starts().zip(picked.chunks_exact_mut(count)) {
                if stride == 1 {
                    picked.copy_from_slice(&values[start..][..count]);
                } else {
                    let rows = values[start..].chunks(stride);
                    picked.iter_mut().zip(rows).for_each(|(picked, row)| *picked = row[0]);
                }
            }
            *values = picked;
        }
        let outputs = &mut [&mut self.shut[edges.axis].reserve(len)[..]];
        gate.shut.tape.run(Run { set, len, inputs: &inputs, outputs, extremes: &mut [], scratch });
        self.edges.push(edges);
    }

    /// Comes after all the decisions, which may read the slopes along other axes.
    pub fn apply(&mut self, slopes: &mut Slopes<T>) {
        for edges in self.edges.drain(..) {
            let [minus, plus] = slopes.sides_mut(edges.axis);
            let zero = T::default();
            for (start, shut) in edges.starts().zip(self.shut[edges.axis].chunks(edges.count)) {
                let (minus, plus) = (&mut minus[start..], &mut plus[start..]);
                if edges.stride == 1 {
                    // This loop is vectorised.
                    for ((minus, plus), &shut) in minus.iter_mut().zip(plus).zip(shut) {
                        (*minus, *plus) = if shut == zero { (*minus, *plus) } else { (zero, zero) };
                    }
                } else {
                    for (row, _) in shut.iter().enumerate().filter(|(_, shut)| **shut != zero) {
                        (minus[row * edges.stride], plus[row * edges.stride]) = (zero, zero);
                    }
                }
            }
        }
    }
}
