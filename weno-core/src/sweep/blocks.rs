//! Cuts the owned nodes into blocks that suit the caches and the threads.

use std::ops::Range;

use weno_symbolic::MAX_AXES;

use super::layout::{COLUMN_AXIS, Index, Layout, ROW_AXIS, Tile};
use crate::simd::MAX_LANES;

/// A tile, its derivatives and its neighbours along the outer axes should fit in the L2 cache.
pub(super) const TILE_BYTES: usize = 24 << 10;
/// Longer rows are cut, so that a tile has enough rows to outweigh its ghost rows.
pub(super) const MAX_COLUMNS: usize = 512;
const CUT_COLUMNS: usize = 128;
/// Each tile has a fixed cost, so one with fewer nodes is cut only as a last resort.
const SMALL_TILE: usize = 2048;
/// The most that a block spans between two neighbours along its first axis.
const SLAB_BYTES: usize = 512 << 10;
/// Starting a block costs about one more layer, so blocks are not cut thinner than this.
const MIN_DEPTH: usize = 4;
/// A thread pays for itself from about this many nodes times axes.
const WORK_PER_THREAD: usize = 10_000;
/// Spare blocks even out threads that run at different speeds, if there is work to fill them.
const WORK_PER_BLOCK: usize = 100_000;
const BLOCKS_PER_THREAD: usize = 8;

/// A box of nodes: one tile's rectangle, at each of a range of outer indices.
#[derive(Clone, Copy)]
pub(super) struct Block {
    pub origin: Index,
    pub extents: [usize; MAX_AXES],
}

impl Block {
    /// The tiles in the order of the array.
    pub fn tiles(&self) -> impl Iterator<Item = Tile> {
        let first = Tile {
            origin: self.origin,
            rows: self.extents[ROW_AXIS],
            columns: self.extents[COLUMN_AXIS],
        };
        std::iter::successors(Some(first), |tile| {
            let mut next = *tile;
            for axis in (0..ROW_AXIS).rev() {
                next.origin[axis] += 1;
                if next.origin[axis] < self.origin[axis] + self.extents[axis] as isize {
                    return Some(next);
                }
                next.origin[axis] = self.origin[axis];
            }
            None
        })
    }
}

/// Consecutive nodes of the array that belong to one block.
struct Piece {
    offset: usize,
    len: usize,
    block: usize,
}

pub(super) struct Blocks {
    blocks: Vec<Block>,
    /// In the order of the array.
    pieces: Vec<Piece>,
    /// The pieces of each block.
    counts: Vec<usize>,
    /// The threads that the grid is large enough to use.
    pub threads: usize,
}

impl Blocks {
    pub fn new(layout: &Layout, threads: usize, element_bytes: usize) -> Self {
        let owned = layout.axes.map(|share| share.owned);
        let work = owned.iter().product::<usize>() * (MAX_AXES - layout.first);
        let threads = threads.min(work / WORK_PER_THREAD).max(1);
        let each = (work / threads / WORK_PER_BLOCK).clamp(1, BLOCKS_PER_THREAD);
        let parts = parts(&owned, if threads == 1 { 1 } else { threads * each }, element_bytes);

        let block = |mut number: usize| {
            let mut block = Block { origin: [0; MAX_AXES], extents: owned };
            for axis in (0..MAX_AXES).rev() {
                let unit = if axis == COLUMN_AXIS { MAX_LANES } else { 1 };
                let edge = |part: usize| {
                    (owned[axis].div_ceil(unit) as u128 * part as u128 / parts[axis] as u128)
                        as usize
                        * unit
                };
                let part = number % parts[axis];
                number /= parts[axis];
                block.origin[axis] = (layout.axes[axis].skipped + edge(part)) as isize;
                block.extents[axis] = edge(part + 1).min(owned[axis]) - edge(part);
            }
            block
        };
        let blocks: Vec<Block> = (0..parts.iter().product()).map(block).collect();
        Self { threads: threads.min(blocks.len()), ..Self::of(layout, blocks) }
    }

    /// Any blocks that do not overlap.
    pub fn of(layout: &Layout, blocks: Vec<Block>) -> Self {
        let mut pieces: Vec<Piece> = Vec::new();
        for (number, block) in blocks.iter().enumerate() {
            for tile in block.tiles() {
                let (count, len) = if layout.is_contiguous(&tile) {
                    (1, tile.len())
                } else {
                    (tile.rows, tile.columns)
                };
                let start = layout.offset(&tile.origin);
                for row in 0..count {
                    let offset = start + row * layout.axes[ROW_AXIS].stride;
                    match pieces.last_mut() {
                        Some(last) if last.block == number && last.offset + last.len == offset => {
                            last.len += len
                        }
                        _ => pieces.push(Piece { offset, len, block: number }),
                    }
                }
            }
        }
        pieces.sort_unstable_by_key(|piece| piece.offset);
        let mut counts = vec![0; blocks.len()];
        pieces.iter().for_each(|piece| counts[piece.block] += 1);
        Self { threads: 1, blocks, pieces, counts }
    }

    /// The parts of the array that the blocks cover, in order.
    pub fn ranges(&self) -> impl Iterator<Item = Range<usize>> {
        self.pieces.iter().map(|piece| piece.offset..piece.offset + piece.len)
    }

    /// Hands each block the parts of `output` that are its own.
    pub fn share<'a, T>(&'a self, mut output: &'a mut [T]) -> Vec<(&'a Block, Writer<'a, T>)> {
        let mut owned: Vec<Vec<&mut [T]>> =
            self.counts.iter().map(|&count| Vec::with_capacity(count)).collect();
        let mut passed = 0;
        for piece in &self.pieces {
            let (own, rest) = output[piece.offset - passed..].split_at_mut(piece.len);
            owned[piece.block].push(own);
            (output, passed) = (rest, piece.offset + piece.len);
        }
        self.blocks
            .iter()
            .zip(
                owned
                    .into_iter()
                    .map(|pieces| Writer { current: &mut [], later: pieces.into_iter() }),
            )
            .collect()
    }
}

/// The number of blocks along each axis.
fn parts(owned: &[usize; MAX_AXES], wanted: usize, element_bytes: usize) -> [usize; MAX_AXES] {
    let tile = TILE_BYTES / element_bytes;
    let mut parts = [1; MAX_AXES];
    if owned[COLUMN_AXIS] > MAX_COLUMNS {
        parts[COLUMN_AXIS] = owned[COLUMN_AXIS].div_ceil(CUT_COLUMNS.max(tile / owned[ROW_AXIS]));
    }
    let extent = |parts: &[usize; MAX_AXES], axis: usize| owned[axis].div_ceil(parts[axis]);
    parts[ROW_AXIS] = owned[ROW_AXIS].div_ceil((tile / extent(&parts, COLUMN_AXIS)).max(1));

    let deepest = |parts: &[usize; MAX_AXES], axes: Range<usize>| {
        axes.rev()
            .filter(|&axis| extent(parts, axis) >= 2 * MIN_DEPTH)
            .max_by_key(|&axis| extent(parts, axis))
    };
    let marching = owned.iter().position(|&points| points > 1).unwrap_or(COLUMN_AXIS);
    while (marching + 1..MAX_AXES).map(|axis| extent(&parts, axis)).product::<usize>()
        * element_bytes
        > SLAB_BYTES
    {
        let Some(axis) = deepest(&parts, marching + 1..ROW_AXIS) else { break };
        parts[axis] += 1;
    }
    while parts.iter().product::<usize>() < wanted {
        let is_small = extent(&parts, ROW_AXIS) * extent(&parts, COLUMN_AXIS) < SMALL_TILE;
        let outer = deepest(&parts, 0..ROW_AXIS).filter(|_| is_small);
        let Some(axis) = outer.or_else(|| deepest(&parts, 0..COLUMN_AXIS)) else { break };
        parts[axis] += 1;
    }
    parts
}

/// A block's nodes in the output array, to be filled in order.
pub(super) struct Writer<'a, T> {
    current: &'a mut [T],
    later: std::vec::IntoIter<&'a mut [T]>,
}

impl<'a, T> Writer<'a, T> {
    /// The memory that comes next.
    pub fn peek(&mut self) -> &[T] {
        if self.current.is_empty() {
            self.current = self.later.next().unwrap_or_default();
        }
        self.current
    }

    /// The next contiguous tile or row.
    pub fn take(&mut self, len: usize) -> &'a mut [T] {
        self.peek();
        let (taken, rest) = std::mem::take(&mut self.current).split_at_mut(len);
        self.current = rest;
        taken
    }
}
