//! The key that names each series.

use super::canvas::Canvas;
use super::colour::{MISSING, WHITE};
use super::geometry::{Point, Rect};
use super::pen::Pen;
use super::text::{self, Anchor, TICK_SIZE};
use super::trace::Trace;

const ROW_HEIGHT: f64 = 20.0;
const SAMPLE_LENGTH: f64 = 22.0;
const PADDING: f64 = 7.0;
/// Rows that a legend under the axes may take from them.
const MAX_STRIP_ROWS: usize = 5;

pub(super) struct Legend {
    entries: Vec<(String, Pen)>,
    column_width: f64,
    /// Columns that fit across the picture.
    strip_columns: usize,
}

impl Legend {
    /// A legend of the entries that have a label, for a picture `width` pixels wide.
    pub fn new<'a>(entries: impl Iterator<Item = (&'a str, Pen)>, width: f64) -> Self {
        let decoration = SAMPLE_LENGTH + 3.0 * PADDING;
        let room = width - decoration - 2.0 * PADDING;
        let entries: Vec<_> = entries
            .filter(|(label, _)| !label.is_empty())
            .map(|(label, pen)| (text::shorten(label, TICK_SIZE, room), pen))
            .collect();
        let widths = entries.iter().map(|(label, _)| text::width(label, TICK_SIZE));
        let column_width = decoration + widths.fold(0.0, f64::max);
        let most_columns = (((width - 2.0 * PADDING) / column_width) as usize).max(1);
        let rows = entries.len().div_ceil(most_columns).max(1);
        let strip_columns = entries.len().div_ceil(rows).max(1);
        Self { entries, column_width, strip_columns }
    }

    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// A place inside `area` that no trace passes through, corners first.
    pub fn free_place(&self, area: Rect, traces: &[Trace]) -> Option<Rect> {
        let area = area.grown(-10.0);
        let height = self.entries.len() as f64 * ROW_HEIGHT + PADDING;
        let slack = (area.width() - self.column_width, area.height() - height);
        if slack.0 < 0.0 || slack.1 < 0.0 {
            return None;
        }
        let corners = [(1.0, 0.0), (0.0, 0.0), (0.0, 1.0), (1.0, 1.0)];
        let sides = [(0.5, 0.0), (0.5, 1.0), (1.0, 0.5), (0.0, 0.5)];
        corners
            .into_iter()
            .chain(sides)
            .map(|(x, y)| (area.left + x * slack.0, area.top + y * slack.1))
            .map(|(x, y)| Rect::new((x, y), (x + self.column_width, y + height)).rounded())
            .find(|place| !traces.iter().any(|trace| trace.touches(place.grown(6.0))))
    }

    pub fn draw_boxed(&self, canvas: &mut Canvas, place: Rect) {
        canvas.fill(place, WHITE);
        canvas.border(place, MISSING);
        for (row, entry) in self.entries.iter().enumerate() {
            let top = place.top + PADDING / 2.0 + row as f64 * ROW_HEIGHT;
            draw_entry(canvas, entry, (place.left, top));
        }
    }

    /// Height of the legend when it is laid out in rows under the axes.
    pub fn strip_height(&self) -> f64 {
        match self.entries.len().div_ceil(self.strip_columns) {
            0 => 0.0,
            rows => rows.min(MAX_STRIP_ROWS) as f64 * ROW_HEIGHT + PADDING,
        }
    }

    pub fn draw_strip(&self, canvas: &mut Canvas, top: f64) {
        let columns = self.strip_columns;
        let left = (canvas.bounds().width() - columns as f64 * self.column_width) / 2.0;
        let capacity = columns * MAX_STRIP_ROWS;
        for (index, entry) in self.entries.iter().enumerate().take(capacity) {
            let x = left + (index % columns) as f64 * self.column_width;
            let y = top + (index / columns) as f64 * ROW_HEIGHT;
            if index + 1 == capacity && self.entries.len() > capacity {
                let note = format!("+{} more", self.entries.len() - index);
                let at = (x + PADDING, y + ROW_HEIGHT / 2.0);
                text::draw(canvas, &note, TICK_SIZE, at, Anchor::Left);
            } else {
                draw_entry(canvas, entry, (x, y));
            }
        }
    }
}

fn draw_entry(canvas: &mut Canvas, (label, pen): &(String, Pen), (left, top): Point) {
    let (start, y) = (left + PADDING, (top + ROW_HEIGHT / 2.0).round());
    let end = start + SAMPLE_LENGTH;
    pen.draw_sample(canvas, (start, y), (end, y));
    text::draw(canvas, label, TICK_SIZE, (end + PADDING, y), Anchor::Left);
}
