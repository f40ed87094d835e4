//! Arranges panels in a grid and encodes them as PNG.

use super::canvas::Canvas;
use super::colour::{Rgb, WHITE};
use super::error::PlotError;
use super::palette::{self, Indexed};
use super::panel::Panel;
use super::{bars, contours, curves, surface};

/// Width and height in pixels of a panel on its own.
pub(super) const SINGLE_SIZE: (usize, usize) = (800, 640);
const CELL_SIZE: (usize, usize) = (540, 440);
/// Keeps the whole picture within a few hundred megabytes of memory.
const MAX_PANELS: usize = 256;

/// Draws `panels` row by row, `columns` to a row, and returns the bytes of a PNG file.
///
/// One panel is 800 by 640 pixels; in a grid each is 540 by 440.
///
/// # Errors
/// If there are no columns, no panels or more than 256, or a plane is malformed.
pub fn png(panels: &[Panel], columns: usize) -> Result<Vec<u8>, PlotError> {
    if !(1..=MAX_PANELS).contains(&panels.len()) {
        let count = panels.len();
        return Err(PlotError::new(format!(
            "a picture holds 1 to {MAX_PANELS} panels, not {count}"
        )));
    }
    if columns == 0 {
        return Err(PlotError::new("a picture needs at least one column"));
    }
    let columns = columns.min(panels.len());
    let cell = if panels.len() == 1 { SINGLE_SIZE } else { CELL_SIZE };
    let (width, height) = (columns * cell.0, panels.len().div_ceil(columns) * cell.1);
    let mut pixels = vec![WHITE; width * height];
    for (index, panel) in panels.iter().enumerate() {
        let (left, top) = (index % columns * cell.0, index / columns * cell.1);
        for (y, row) in render(panel, cell)?.chunks_exact(cell.0).enumerate() {
            pixels[(top + y) * width + left..][..cell.0].copy_from_slice(row);
        }
    }
    encode(palette::reduce(&pixels), width as u32, height as u32)
        .map_err(|error| PlotError::new(format!("encoding the PNG failed: {error}")))
}

/// The pixels of one panel, row by row from the top.
pub(super) fn render(
    panel: &Panel,
    (width, height): (usize, usize),
) -> Result<Vec<Rgb>, PlotError> {
    let mut canvas = Canvas::new(width, height);
    match panel {
        Panel::Curves(panel) => curves::draw(&mut canvas, panel),
        Panel::Contours(panel) => contours::draw(&mut canvas, panel)?,
        Panel::Surface(panel) => surface::draw(&mut canvas, panel)?,
        Panel::Bars(panel) => bars::draw(&mut canvas, panel),
    }
    Ok(canvas.pixels())
}

fn encode(image: Indexed, width: u32, height: u32) -> Result<Vec<u8>, png::EncodingError> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width, height);
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_palette(image.palette);
    encoder.set_compression(png::Compression::High);
    // Filters predict smooth values, which palette indices are not.
    encoder.set_filter(png::Filter::NoFilter);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&image.indices)?;
    writer.finish()?;
    Ok(bytes)
}
