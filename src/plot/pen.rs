//! Drawing lines and markers in one colour and style.

use super::canvas::Canvas;
use super::colour::{Rgb, SERIES, WHITE};
use super::geometry::{Point, between, distance};
use super::panel::Style;
use super::trace::Trace;

const LINE_WIDTH: f64 = 2.0;
const HALO_WIDTH: f64 = 0.9;
const DASH_LENGTH: f64 = 7.0;
const DASH_PERIOD: f64 = 13.0;

/// Marker shapes as corners about the origin, after the circle. Their count and the
/// number of colours share no factor, so a pair of the two is slow to repeat.
const SHAPES: [&[Point]; 5] = [
    &[(-0.85, -0.85), (0.85, -0.85), (0.85, 0.85), (-0.85, 0.85)],
    &[(0.0, -1.3), (1.15, 0.8), (-1.15, 0.8)],
    &[(0.0, -1.3), (1.1, 0.0), (0.0, 1.3), (-1.1, 0.0)],
    &[(0.0, 1.3), (1.15, -0.8), (-1.15, -0.8)],
    &[(1.3, 0.0), (-0.8, 1.15), (-0.8, -1.15)],
];

#[derive(Clone, Copy)]
pub(super) struct Pen {
    pub colour: Rgb,
    pub style: Style,
    pub shape: usize,
}

impl Pen {
    /// The pen for the series at `index`.
    pub fn nth(index: usize, style: Style) -> Self {
        Self { colour: SERIES[index % SERIES.len()], style, shape: index }
    }

    pub fn draw(&self, canvas: &mut Canvas, trace: &Trace) {
        self.draw_widened(canvas, trace, 0.0);
    }

    /// Draws the white edge that keeps a trace visible on any background.
    pub fn draw_halo(&self, canvas: &mut Canvas, trace: &Trace) {
        Self { colour: WHITE, ..*self }.draw_widened(canvas, trace, HALO_WIDTH);
    }

    /// Draws the short stretch of line that stands for this pen in a legend.
    pub fn draw_sample(&self, canvas: &mut Canvas, from: Point, to: Point) {
        let mut trace = Trace::default();
        if self.style != Style::Markers {
            trace.segments.push([from, to]);
        }
        if matches!(self.style, Style::Markers | Style::LineAndMarkers) {
            trace.markers.push(between(from, to, 0.5));
        }
        self.draw(canvas, &trace);
    }

    fn draw_widened(&self, canvas: &mut Canvas, trace: &Trace, extra: f64) {
        let width = LINE_WIDTH + 2.0 * extra;
        let mut phase = 0.0;
        for &[from, to] in &trace.segments {
            let length = distance(from, to);
            if self.style != Style::Dashed {
                canvas.line(from, to, width, self.colour);
            } else if length > 0.0 {
                let mut start = -phase;
                while start < length {
                    if start + DASH_LENGTH > 0.0 {
                        let at = |along: f64| between(from, to, (along / length).clamp(0.0, 1.0));
                        canvas.line(at(start), at(start + DASH_LENGTH), width, self.colour);
                    }
                    start += DASH_PERIOD;
                }
                phase = (phase + length) % DASH_PERIOD;
            }
        }
        let radius = match trace.markers.len() {
            ..=30 => 4.4,
            31..=300 => 3.1,
            _ => 2.1,
        };
        for &centre in &trace.markers {
            self.draw_marker(canvas, centre, radius + extra);
        }
    }

    fn draw_marker(&self, canvas: &mut Canvas, centre: Point, radius: f64) {
        let Some(shape) = (self.shape % (SHAPES.len() + 1)).checked_sub(1) else {
            return canvas.disc(centre, radius, self.colour);
        };
        let place = |&(x, y): &Point| (centre.0 + radius * x, centre.1 + radius * y);
        let corners: Vec<Point> = SHAPES[shape].iter().map(place).collect();
        canvas.polygon(&corners, self.colour);
    }
}
