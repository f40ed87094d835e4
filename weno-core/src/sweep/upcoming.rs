//! Fetches memory before a tile needs it.

use super::Pass;
use super::blocks::Writer;
use super::layout::{ROW_AXIS, Tile};
use crate::simd::prefetch_all;

/// What is about to be touched for the first time in this pass: the tile's part of the base and of
/// the output, and the layer that the next tile along the first axis adds to the stencil.
///
/// A kernel can fetch only one stretch as it goes, so rows that lie apart are fetched at once.
pub(super) fn upcoming<'a, T>(
    pass: &Pass<'a, T>,
    tile: &Tile,
    writer: &'a mut Writer<'_, T>,
) -> [&'a [T]; 3] {
    let layout = &pass.setup.layout;
    let (offset, ahead) =
        (layout.offset(&tile.origin), (layout.halo + 1) * layout.axes[layout.first].stride);
    let stretches = [
        pass.base.map_or(&[][..], |base| &base[offset..]),
        writer.peek(),
        pass.input.get(offset + ahead..).unwrap_or_default(),
    ];
    if layout.is_contiguous(tile) {
        return stretches;
    }
    for stretch in stretches.into_iter().filter(|stretch| !stretch.is_empty()) {
        for row in 0..tile.rows {
            let start = stretch.as_ptr().wrapping_add(row * layout.axes[ROW_AXIS].stride);
            prefetch_all(start, tile.columns);
        }
    }
    [&[]; 3]
}
