//! The labelled box that a surface stands in, and the view of it.

use super::axes::{LABEL_GAP, SIDE_MARGIN, TOP_MARGIN};
use super::canvas::Canvas;
use super::colour::{BLACK, Rgb};
use super::geometry::{Point, Rect, distance};
use super::panel::Surface;
use super::scale::Scale;
use super::text::{self, Anchor, TICK_SIZE};
use super::ticks::{self, Tick};

/// A position in the box, from 0 to 1 along x, y and height.
pub(super) type Position = [f64; 3];

/// Height of the box relative to its sides.
pub(super) const BOX_HEIGHT: f64 = 0.7;
const AZIMUTH: f64 = 38_f64.to_radians();
const ELEVATION: f64 = 30_f64.to_radians();
const WALL: Rgb = [247; 3];
const WALL_LINE: Rgb = [212; 3];

/// An orthographic view from above the corner where x and y are least.
pub(super) struct SurfaceBox {
    nearest_corner: Point,
    /// Pixels per side of the box, across and up the picture.
    zoom: (f64, f64),
    ticks: [Vec<Tick>; 3],
}

/// Distances to the right, upwards and away from the viewer.
fn rotate([x, y, height]: Position) -> [f64; 3] {
    let (right, back) =
        (x * AZIMUTH.cos() - y * AZIMUTH.sin(), x * AZIMUTH.sin() + y * AZIMUTH.cos());
    let z = height * BOX_HEIGHT;
    let (sin, cos) = ELEVATION.sin_cos();
    [right, back * sin + z * cos, back * cos - z * sin]
}

impl SurfaceBox {
    pub fn fit(room: Rect, scales: [Scale; 3]) -> Self {
        let intervals = if room.height() > 500.0 { 8 } else { 6 };
        let ticks = scales.map(|scale| ticks::ticks(scale, intervals));
        let [x_labels, y_labels, z_labels] =
            ticks.each_ref().map(|ticks| ticks::label_width(ticks));
        let area = Rect::new(
            (room.left + SIDE_MARGIN + z_labels.max(y_labels), room.top + TOP_MARGIN),
            (room.right - 24.0 - x_labels, room.bottom - 34.0),
        );
        let (left, right) = (rotate([0.0, 1.0, 0.0])[0], rotate([1.0, 0.0, 0.0])[0]);
        let zoom = (area.width() / (right - left), area.height() / rotate([1.0; 3])[1]);
        Self { nearest_corner: (area.left - left * zoom.0, area.bottom), zoom, ticks }
    }

    pub fn to_pixel(&self, position: Position) -> Point {
        let [right, up, _] = rotate(position);
        let (x, y) = self.nearest_corner;
        (x + right * self.zoom.0, y - up * self.zoom.1)
    }

    pub fn depth(position: Position) -> f64 {
        rotate(position)[2]
    }

    fn line(&self, canvas: &mut Canvas, corners: &[Position], colour: Rgb) {
        for pair in corners.windows(2) {
            canvas.line(self.to_pixel(pair[0]), self.to_pixel(pair[1]), 1.0, colour);
        }
    }

    /// Draws the floor and the two far walls, which the surface always hides.
    pub fn draw_walls(&self, canvas: &mut Canvas) {
        let silhouette = [
            [0.0, 0.0, 0.0],
            [1.0, 0.0, 0.0],
            [1.0, 0.0, 1.0],
            [1.0, 1.0, 1.0],
            [0.0, 1.0, 1.0],
            [0.0, 1.0, 0.0],
        ];
        canvas.polygon(&silhouette.map(|corner| self.to_pixel(corner)), WALL);
        let levels =
            |axis: usize| self.ticks[axis].iter().map(|tick| tick.fraction).chain([0.0, 1.0]);
        for x in levels(0) {
            self.line(canvas, &[[x, 0.0, 0.0], [x, 1.0, 0.0], [x, 1.0, 1.0]], WALL_LINE);
        }
        for y in levels(1) {
            self.line(canvas, &[[0.0, y, 0.0], [1.0, y, 0.0], [1.0, y, 1.0]], WALL_LINE);
        }
        for z in levels(2) {
            self.line(canvas, &[[0.0, 1.0, z], [1.0, 1.0, z], [1.0, 0.0, z]], WALL_LINE);
        }
    }

    /// Draws the three axes, which the surface never hides, and all text.
    pub fn draw_frame(&self, canvas: &mut Canvas, surface: &Surface) {
        let edges = [[1.0, 0.0, 0.0], [0.0; 3], [0.0, 1.0, 0.0], [0.0, 1.0, 1.0]];
        self.line(canvas, &edges, BLACK);
        self.draw_floor_axis(canvas, 0, &surface.plane.x.name);
        self.draw_floor_axis(canvas, 1, &surface.plane.y.name);
        for tick in &self.ticks[2] {
            let (x, y) = self.to_pixel([0.0, 1.0, tick.fraction]);
            canvas.rule((x - 5.0, y), (x, y), BLACK);
            text::draw(canvas, &tick.label, TICK_SIZE, (x - LABEL_GAP, y - 1.0), Anchor::Right);
        }
        let (bottom, top) = (self.to_pixel(edges[2]), self.to_pixel(edges[3]));
        let at = (top.0 - ticks::label_width(&self.ticks[2]) - 24.0, (top.1 + bottom.1) / 2.0);
        let room = distance(top, bottom) + 100.0;
        text::draw_label(canvas, &surface.value_label, at, Anchor::Upright, room);
        let above = (self.to_pixel([0.5; 3]).0, self.to_pixel([1.0; 3]).1);
        text::draw_title(canvas, &surface.title, above);
    }

    fn draw_floor_axis(&self, canvas: &mut Canvas, axis: usize, name: &str) {
        let (outwards, anchor) = [(1.0, Anchor::Left), (-1.0, Anchor::Right)][axis];
        let along = |fraction: f64| {
            let mut position = [0.0; 3];
            position[axis] = fraction;
            self.to_pixel(position)
        };
        for tick in &self.ticks[axis] {
            let (x, y) = along(tick.fraction);
            canvas.line((x, y), (x + 5.0 * outwards, y + 4.0), 1.0, BLACK);
            text::draw(canvas, &tick.label, TICK_SIZE, (x + 7.0 * outwards, y + 14.0), anchor);
        }
        let (x, y) = along(0.5);
        let x = x + outwards * (ticks::label_width(&self.ticks[axis]) / 2.0 + 22.0);
        let room = if axis == 0 { canvas.bounds().right - x } else { x };
        text::draw_label(canvas, name, (x, y + 44.0), anchor, room - 6.0);
    }
}
