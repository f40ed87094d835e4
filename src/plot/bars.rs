//! Draws horizontal bars.

use super::axes::{Axes, BOTTOM_MARGIN, LABEL_GAP, TOP_MARGIN};
use super::canvas::Canvas;
use super::colour::{BLACK, SERIES};
use super::geometry::Rect;
use super::panel::Bars;
use super::scale::{Scale, extent};
use super::text::{self, Anchor, TICK_SIZE};
use super::ticks::write_value;

const MAX_THICKNESS: f64 = 44.0;
const MIN_TEXT_SIZE: f64 = 10.0;

pub(super) fn draw(canvas: &mut Canvas, chart: &Bars) {
    let room = canvas.bounds();
    let (top, bottom) = (room.top + TOP_MARGIN, room.bottom - BOTTOM_MARGIN);
    let row_height = (bottom - top) / chart.bars.len().max(1) as f64;
    let size = row_height.clamp(MIN_TEXT_SIZE, TICK_SIZE);
    // When the rows are too thin for text, only some of them get it.
    let stride = (size / row_height).ceil() as usize;
    let captions: Vec<(String, String)> = (chart.bars.iter().step_by(stride))
        .map(|(name, value)| (text::shorten(name, size, 0.4 * room.width()), write_value(*value)))
        .collect();
    let (name_width, value_width) = captions.iter().fold((0.0_f64, 0.0_f64), |widest, caption| {
        (widest.0.max(text::width(&caption.0, size)), widest.1.max(text::width(&caption.1, size)))
    });
    let left = (name_width + 2.0 * LABEL_GAP).max(36.0);
    let area = Rect::new((left, top), (room.right - 36.0, bottom));
    let scale = scale(chart, (value_width + 2.0 * LABEL_GAP) / area.width());
    let mut axes = Axes::in_area(area, scale, scale);
    axes.y_ticks.clear();
    axes.draw_grid(canvas);

    let to_x = |value: f64| axes.to_pixel((if value.is_finite() { value } else { 0.0 }, 0.0)).0;
    let zero = to_x(0.0);
    let half_thickness = (0.7 * row_height).clamp(0.5, MAX_THICKNESS) / 2.0;
    for (row, &(_, value)) in chart.bars.iter().enumerate() {
        let (end, y) = (to_x(value), top + (row as f64 + 0.5) * row_height);
        let bar =
            Rect::new((zero.min(end), y - half_thickness), (zero.max(end), y + half_thickness));
        canvas.fill(bar, SERIES[0]);
        if row % stride == 0 {
            let (name, written) = &captions[row / stride];
            text::draw(canvas, name, size, (left - LABEL_GAP, y), Anchor::Right);
            let reach = LABEL_GAP + text::width(written, size) / 2.0;
            let x = if end < zero { end - reach } else { end + reach };
            // Near the largest floats the scale has no room to spare for the text.
            let x = x.max(area.left + reach).min(area.right - reach);
            text::draw(canvas, written, size, (x, y), Anchor::Centre);
        }
    }
    canvas.rule((zero, top), (zero, bottom), BLACK);
    axes.draw_frame(canvas, &chart.title, &chart.value_label, "");
}

/// A scale that includes zero and keeps the fraction `margin` free beyond the bars' ends.
fn scale(chart: &Bars, margin: f64) -> Scale {
    let values = chart.bars.iter().map(|&(_, value)| value);
    let data = extent(values.chain([0.0])).filter(|(low, high)| low < high);
    let has_negative = data.is_some_and(|(low, _)| low < 0.0);
    let (start, margins) = if has_negative { (f64::NAN, 2.0) } else { (0.0, 1.0) };
    let padding = margin / (1.0 - margins * margin).max(0.1);
    Scale::fit(data, Some((start, f64::NAN)), false, padding)
}
