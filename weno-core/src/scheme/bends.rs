//! The bends that a kernel in mixed precision reads: second differences of the nodes, in `f64` and
//! scaled in `f32`.
//!
//! A cell reads four. Where the lines are views of one array, each bend is found once for the four
//! cells that share it.

use std::ops::Range;

use weno_symbolic::kernel::CONVERTED;

use super::kernel::Rows;
use crate::simd::{Buffer, Lanes, MAX_LANES, Wide};

/// The nodes that a cell reads.
pub(super) const NODES: usize = CONVERTED + 2;
/// The most cells in a batch. Their bends and slots fit in the L1 cache.
pub(super) const BATCH: usize = 256;

#[derive(Default)]
pub(super) struct Bends {
    wide: Buffer<f64>,
    narrow: Buffer<f32>,
    /// How far apart a cell's bends lie, if they are shared.
    shift: Option<usize>,
    /// How many shared bends have been found.
    found: usize,
}

/// For each of a cell's bends, its value for every cell of a batch.
pub(super) struct BendLines<'a> {
    pub wide: [&'a [f64; BATCH]; CONVERTED],
    pub narrow: [&'a [f32; BATCH]; CONVERTED],
}

impl Bends {
    /// Makes ready for rows that span so many cells.
    pub fn start(&mut self, rows: &Rows<'_, f64>, cells: usize) {
        (self.shift, self.found) = (rows.shift(NODES).filter(|&shift| shift < cells), 0);
        let len = self.shift.map_or(CONVERTED * BATCH, |shift| cells + CONVERTED * shift + BATCH);
        self.wide.reserve(len);
        self.narrow.reserve(len);
    }

    /// Batches come in order, and each has at least one narrow vector of cells.
    #[inline(always)]
    pub fn of_batch<V: Wide>(
        &mut self,
        lanes: V,
        scale: V::Narrow,
        lines: &[&[f64]],
        cells: Range<usize>,
    ) -> BendLines<'_> {
        let mut first = 0;
        if let Some(shift) = self.shift {
            let end = cells.end + (CONVERTED - 1) * shift;
            let nodes = [lines[0], &lines[0][shift..], &lines[0][2 * shift..]];
            if CONVERTED * shift < MAX_LANES {
                // Finding a few again keeps them all in the L1 cache.
                self.find(lanes, scale, nodes, cells.start..end, 0);
            } else {
                let start = self.found.min(end - 2 * V::LEN) / MAX_LANES * MAX_LANES;
                self.find(lanes, scale, nodes, start..end, start);
                (first, self.found) = (cells.start, end);
            }
        } else {
            for (bend, &nodes) in lines[..NODES].array_windows().enumerate() {
                self.find(lanes, scale, nodes, cells.clone(), bend * BATCH);
            }
        }
        let mut lines = BendLines { wide: [&[0.0; _]; _], narrow: [&[0.0; _]; _] };
        for bend in 0..CONVERTED {
            let start = first + bend * self.shift.unwrap_or(BATCH);
            lines.wide[bend] = self.wide[start..].first_chunk().expect("a batch is reserved");
            lines.narrow[bend] = self.narrow[start..].first_chunk().expect("a batch is reserved");
        }
        lines
    }

    /// Stores the first bend of each of the `cells`, from `to` on.
    #[inline(always)]
    fn find<V: Wide>(
        &mut self,
        lanes: V,
        scale: V::Narrow,
        [before, here, after]: [&[f64]; 3],
        cells: Range<usize>,
        to: usize,
    ) {
        let (len, size) = (cells.len(), 2 * V::LEN);
        let (wide, narrow) = (&mut self.wide[to..][..len], &mut self.narrow[to..][..len]);
        let (before, here, after) = (&before[cells.clone()], &here[cells.clone()], &after[cells]);
        for vector in 0..len.div_ceil(size) {
            // The nodes may have no slack, so the last vector overlaps the one before.
            let at = (vector * size).min(len - size);
            let (before, here, after) =
                (&before[at..][..size], &here[at..][..size], &after[at..][..size]);
            let (wide, mut halves) = (&mut wide[at..][..size], [lanes; 2]);
            for (half, bend) in [0, V::LEN].into_iter().zip(&mut halves) {
                let here = lanes.load(&here[half..]);
                *bend = (lanes.load(&after[half..]) - here) - (here - lanes.load(&before[half..]));
                bend.store(&mut wide[half..]);
            }
            (scale * V::narrow(halves)).store(&mut narrow[at..][..size]);
        }
    }
}
