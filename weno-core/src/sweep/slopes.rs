//! Half of φ⁻ and φ⁺ on a tile, along every axis.
//!
//! Each cell is reconstructed once. Along an outer axis it gives φ⁺ for this tile and φ⁻ for the
//! tile one step on, which waits in a ring until the block gets there.

use weno_symbolic::MAX_AXES;

use super::Pass;
use super::blocks::Block;
use super::guard::reconstruct_guarded;
use super::layout::{COLUMN_AXIS, ROW_AXIS, Tile};
use crate::scheme::kernel::{MAX_LINES, Rows};
use crate::simd::{Buffer, MAX_LANES, Real};

#[derive(Default)]
pub(super) struct Slopes<T> {
    axes: [Sides<T>; MAX_AXES],
    /// Copies of tiles that are not contiguous in the array.
    copies: [Buffer<T>; MAX_LINES + 1],
    /// The same along the last outer axis, where each copy serves every tile whose stencil it is in.
    ring: [Buffer<T>; MAX_LINES + 1],
    /// Which of those is the current tile itself.
    own_copy: Option<usize>,
}

#[derive(Default)]
struct Sides<T> {
    minus: Buffer<T>,
    plus: Buffer<T>,
    /// Where the current tile's values start.
    minus_at: usize,
    plus_at: usize,
}

impl<T: Real> Slopes<T> {
    pub fn minus(&self, axis: usize) -> &[T] {
        &self.axes[axis].minus[self.axes[axis].minus_at..]
    }

    pub fn plus(&self, axis: usize) -> &[T] {
        &self.axes[axis].plus[self.axes[axis].plus_at..]
    }

    /// φ on the tile, if it had to be copied.
    pub fn copied_tile(&self) -> Option<&[T]> {
        self.own_copy.map(|slot| &self.ring[slot][..])
    }

    pub fn sides_mut(&mut self, axis: usize) -> [&mut [T]; 2] {
        let Sides { minus, plus, minus_at, plus_at } = &mut self.axes[axis];
        [&mut minus[*minus_at..], &mut plus[*plus_at..]]
    }

    /// Computes them for the block's tile with the given number. Tiles must come in order.
    ///
    /// Each kernel also fetches one of the `upcoming` stretches of memory.
    pub fn compute(
        &mut self,
        pass: &Pass<'_, T>,
        block: &Block,
        number: usize,
        tile: &Tile,
        upcoming: [&[T]; 3],
    ) {
        self.own_copy = None;
        let upcoming = upcoming.into_iter().chain(std::iter::repeat(&[][..]));
        for (axis, upcoming) in pass
            .plan
            .differentiated
            .iter()
            .map(|&axis| pass.setup.layout.first + axis)
            .zip(upcoming)
        {
            let kernel = AlongAxis { pass, axis, upcoming };
            match axis {
                COLUMN_AXIS => self.along_rows(&kernel, tile),
                ROW_AXIS => self.across_rows(&kernel, tile),
                _ => self.across_tiles(&kernel, block, number, tile),
            }
        }
    }

    fn along_rows(&mut self, kernel: &AlongAxis<'_, T>, tile: &Tile) {
        let pass = kernel.pass;
        let ghosts = pass.setup.scheme.ghosts();
        let width = tile.columns + 2 * ghosts;
        let data = self.copies[0].reserve(tile.rows * width);
        pass.setup.layout.gather_wide(pass.input, tile, ghosts, data);
        let sides = &mut self.axes[COLUMN_AXIS];
        // A row's first cell gives φ⁺ of the node before the row, so `plus` starts one early.
        sides.plus_at = MAX_LANES;
        let rows = Rows {
            lines: &shifted_lines(data, 1, ghosts),
            count: tile.rows,
            len: tile.columns + 1,
            input_pitch: width,
            output_pitch: tile.columns,
            rows_overlap: true,
            right: sides.minus.reserve(tile.len() + MAX_LANES),
            left: &mut sides.plus.reserve(tile.len() + MAX_LANES)[MAX_LANES - 1..],
            constants: pass.constants[COLUMN_AXIS],
            upcoming: &[],
        };
        kernel.run(rows);
    }

    fn across_rows(&mut self, kernel: &AlongAxis<'_, T>, tile: &Tile) {
        let pass = kernel.pass;
        let ghosts = pass.setup.scheme.ghosts();
        let tall =
            Tile { rows: tile.rows + 2 * ghosts, ..tile.shifted(ROW_AXIS, -(ghosts as isize)) };
        let data = pass.setup.layout.view(pass.input, &tall, &mut self.copies[0]);
        let sides = &mut self.axes[ROW_AXIS];
        sides.plus_at = tile.columns;
        let (lines, len) = (shifted_lines(data, tile.columns, ghosts), tile.len() + tile.columns);
        kernel.run(Rows::single(
            &lines,
            len,
            sides.minus.reserve(len),
            sides.plus.reserve(len),
            pass.constants[ROW_AXIS],
        ));
    }

    fn across_tiles(
        &mut self,
        kernel: &AlongAxis<'_, T>,
        block: &Block,
        number: usize,
        tile: &Tile,
    ) {
        let AlongAxis { pass, axis, .. } = *kernel;
        let ghosts = pass.setup.scheme.ghosts();
        let starts = tile.origin[axis] == block.origin[axis];
        let mut lines: [&[T]; MAX_LINES + 1] = [&[]; MAX_LINES + 1];
        let (layout, width) = (&pass.setup.layout, 2 * ghosts + 1);
        let shifted = |node: usize| tile.shifted(axis, node as isize - ghosts as isize);
        if axis + 1 == ROW_AXIS && !layout.is_contiguous(tile) {
            let slot = |node: usize| (tile.origin[axis] as usize + node) % width;
            for node in if starts { 0 } else { width - 1 }..width {
                layout.gather(
                    pass.input,
                    &shifted(node),
                    self.ring[slot(node)].reserve(tile.len()),
                );
            }
            (0..width).for_each(|node| lines[node] = &self.ring[slot(node)]);
            self.own_copy = Some(slot(ghosts));
        } else {
            let (share, offset) = (&layout.axes[axis], layout.offset(&tile.origin));
            let in_place = if layout.is_contiguous(tile) { 0..share.stored } else { 0..0 };
            for (node, copy) in
                self.copies[..width].iter_mut().enumerate().skip(usize::from(!starts))
            {
                let index = (tile.origin[axis] as usize + node).wrapping_sub(ghosts);
                lines[node] = if in_place.contains(&index) {
                    &pass.input[offset + node * share.stride - ghosts * share.stride..]
                } else {
                    layout.view(pass.input, &shifted(node), copy)
                };
            }
        }
        let wait: usize = block.extents[axis + 1..ROW_AXIS].iter().product();
        let pitch = tile.len().next_multiple_of(MAX_LANES);
        let slot = |number: usize| number % (wait + 1) * pitch;
        let Sides { minus, plus, minus_at, .. } = &mut self.axes[axis];
        let (minus, plus) = (minus.reserve((wait + 1) * pitch), plus.reserve(pitch));
        *minus_at = slot(number);
        let constants = pass.constants[axis];
        if starts {
            kernel.run(Rows::single(
                &lines,
                tile.len(),
                &mut minus[slot(number)..],
                plus,
                constants,
            ));
        }
        kernel.run(Rows::single(
            &lines[1..],
            tile.len(),
            &mut minus[slot(number + wait)..],
            plus,
            constants,
        ));
    }
}

fn shifted_lines<T>(data: &[T], shift: usize, ghosts: usize) -> [&[T]; MAX_LINES] {
    std::array::from_fn(|node| if node < 2 * ghosts { &data[node * shift..] } else { &[] })
}

/// The scheme at work along one axis.
struct AlongAxis<'a, T> {
    pass: &'a Pass<'a, T>,
    axis: usize,
    upcoming: &'a [T],
}

impl<T: Real> AlongAxis<'_, T> {
    fn run(&self, rows: Rows<'_, T>) {
        let scheme = &self.pass.setup.scheme;
        if self.pass.moment.guarded {
            reconstruct_guarded(scheme, rows);
        } else {
            scheme.reconstruct(Rows { upcoming: self.upcoming, ..rows });
        }
    }
}
