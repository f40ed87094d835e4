//! The framed, labelled rectangle that flat pictures are drawn in.

use super::canvas::Canvas;
use super::colour::{BLACK, GRID};
use super::geometry::{Point, Rect};
use super::scale::Scale;
use super::text::{self, Anchor, TICK_SIZE};
use super::ticks::{self, Tick};

/// Room above the frame, for the title.
pub(super) const TOP_MARGIN: f64 = 40.0;
/// Room below the frame, for tick labels and the axis name.
pub(super) const BOTTOM_MARGIN: f64 = 56.0;
/// Room that a vertical axis takes besides its tick labels.
pub(super) const SIDE_MARGIN: f64 = 42.0;
/// Distance from the frame to the tick labels beside it.
pub(super) const LABEL_GAP: f64 = 8.0;

pub(super) struct Axes {
    pub area: Rect,
    pub x: Scale,
    pub y: Scale,
    pub x_ticks: Vec<Tick>,
    pub y_ticks: Vec<Tick>,
}

impl Axes {
    /// The largest axes whose labels fit in `room`, with width / height = `aspect` if given.
    pub fn fit(room: Rect, x: Scale, y: Scale, aspect: Option<f64>) -> Self {
        let (top, bottom) = (room.top + TOP_MARGIN, room.bottom - BOTTOM_MARGIN);
        let mut axes = Self::in_area(Rect::new((room.left, top), (room.right, bottom)), x, y);
        // Margins and ticks depend on each other; margins only grow, so this settles.
        let (mut left, mut right) = (0.0_f64, 18.0_f64);
        for _ in 0..3 {
            left = left.max(SIDE_MARGIN + ticks::label_width(&axes.y_ticks));
            right = right.max(ticks::label_width(&axes.x_ticks) / 2.0 + 4.0);
            let mut area = Rect::new((room.left + left, top), (room.right - right, bottom));
            if let Some(aspect) = aspect {
                let half_height = area.height().min(area.width() / aspect) / 2.0;
                let (x, y) = area.centre();
                area = Rect::new(
                    (x - half_height * aspect, y - half_height),
                    (x + half_height * aspect, y + half_height),
                );
            }
            axes = Self::in_area(area, x, y);
        }
        axes
    }

    pub fn in_area(area: Rect, x: Scale, y: Scale) -> Self {
        Self {
            area: area.rounded(),
            x,
            y,
            x_ticks: ticks::horizontal(x, area.width()),
            y_ticks: ticks::vertical(y, area.height()),
        }
    }

    fn at_fractions(&self, x: f64, y: f64) -> Point {
        let area = self.area;
        (area.left + x * area.width(), area.bottom - y * area.height())
    }

    /// Where a data point falls; a coordinate is NaN if it has no place on its axis.
    pub fn to_pixel(&self, (x, y): (f64, f64)) -> Point {
        self.at_fractions(self.x.fraction(x), self.y.fraction(y))
    }

    pub fn draw_grid(&self, canvas: &mut Canvas) {
        for tick in self.x_ticks.iter().filter(|tick| !tick.label.is_empty()) {
            let x = tick.fraction;
            canvas.rule(self.at_fractions(x, 1.0), self.at_fractions(x, 0.0), GRID);
        }
        for tick in self.y_ticks.iter().filter(|tick| !tick.label.is_empty()) {
            let y = tick.fraction;
            canvas.rule(self.at_fractions(0.0, y), self.at_fractions(1.0, y), GRID);
        }
    }

    /// Draws the border, the ticks and all text.
    pub fn draw_frame(&self, canvas: &mut Canvas, title: &str, x_label: &str, y_label: &str) {
        let area = self.area;
        let length = |tick: &Tick| if tick.label.is_empty() { 2.0 } else { 5.0 };
        canvas.border(area, BLACK);
        for tick in &self.x_ticks {
            let (x, y) = self.at_fractions(tick.fraction, 0.0);
            canvas.rule((x, y), (x, y + length(tick)), BLACK);
            text::draw(canvas, &tick.label, TICK_SIZE, (x, y + 16.0), Anchor::Centre);
        }
        for tick in &self.y_ticks {
            let (x, y) = self.at_fractions(0.0, tick.fraction);
            canvas.rule((x - length(tick), y), (x, y), BLACK);
            text::draw(canvas, &tick.label, TICK_SIZE, (x - LABEL_GAP, y), Anchor::Right);
        }
        let (x, y) = area.centre();
        let below = (x, area.bottom + 39.0);
        let beside = (area.left - ticks::label_width(&self.y_ticks) - 24.0, y);
        text::draw_label(canvas, x_label, below, Anchor::Centre, area.width() + 30.0);
        text::draw_label(canvas, y_label, beside, Anchor::Upright, area.height() + 60.0);
        text::draw_title(canvas, title, (x, area.top));
    }
}
