//! Reduces a series to the lines and markers that can be seen, however long it is.

use super::axes::Axes;
use super::geometry::{Point, Rect, distance};
use super::panel::{Series, Style};

/// Points in a column this many pixels wide are reduced to their extremes.
const COLUMN_WIDTH: f64 = 0.5;
/// Pixels of line per series, enough to cover a picture several times over.
const MAX_INK: f64 = 1e6;
/// Markers on a line are thinned when there are more than this.
const MAX_LINE_MARKERS: usize = 60;

/// The visible part of a series, in pixels.
#[derive(Default)]
pub(super) struct Trace {
    pub segments: Vec<[Point; 2]>,
    pub markers: Vec<Point>,
}

impl Trace {
    pub fn new(series: &Series, axes: &Axes) -> Self {
        let points = series.points.iter().map(|&point| axes.to_pixel(point));
        let mut trace = Self::default();
        if series.style != Style::Markers {
            trace.segments = limit_ink(visible_segments(points.clone(), axes.area));
        }
        if matches!(series.style, Style::Markers | Style::LineAndMarkers) {
            trace.markers = distinct_markers(points, axes.area);
        }
        if series.style == Style::LineAndMarkers && trace.markers.len() > MAX_LINE_MARKERS {
            trace.markers.dedup_by(|next, kept| distance(*next, *kept) < 14.0);
        }
        trace
    }

    pub fn touches(&self, area: Rect) -> bool {
        self.markers.iter().any(|&marker| area.contains(marker))
            || self.segments.iter().any(|&[from, to]| area.clip(from, to).is_some())
    }
}

fn visible_segments(points: impl Iterator<Item = Point>, area: Rect) -> Vec<[Point; 2]> {
    let is_gap = |point: Point| point.0.is_nan() || point.1.is_nan();
    let mut points = points.peekable();
    let mut segments = Vec::new();
    let mut previous: Option<Point> = None;
    while let Some(first) = points.next() {
        if is_gap(first) {
            previous = None;
            continue;
        }
        let (mut top, mut bottom, mut last) = (first, first, first);
        while let Some(point) =
            points.next_if(|&point| !is_gap(point) && (point.0 - first.0).abs() < COLUMN_WIDTH)
        {
            top = if point.1 < top.1 { point } else { top };
            bottom = if point.1 > bottom.1 { point } else { bottom };
            last = point;
        }
        let column =
            if last.1 < first.1 { [first, bottom, top, last] } else { [first, top, bottom, last] };
        for point in column {
            // A run starts with a segment of no length, so a lone point shows as a dot.
            if previous != Some(point) {
                segments.extend(area.clip(previous.unwrap_or(point), point));
            }
            previous = Some(point);
        }
    }
    segments
}

/// Drops segments evenly from a scribble that would take too long to draw.
fn limit_ink(segments: Vec<[Point; 2]>) -> Vec<[Point; 2]> {
    let ink: f64 = segments.iter().map(|&[from, to]| 1.0 + distance(from, to)).sum();
    // An odd stride does not lock on to one direction of a zigzag.
    let stride = (ink / MAX_INK) as usize | 1;
    segments.into_iter().step_by(stride).collect()
}

/// The visible points, at most one to a pixel.
fn distinct_markers(points: impl Iterator<Item = Point>, area: Rect) -> Vec<Point> {
    let area = area.grown(0.5);
    let columns = area.width() as usize + 1;
    let mut taken = vec![false; columns * (area.height() as usize + 1)];
    points
        .filter(|&point| area.contains(point))
        .filter(|&(x, y)| {
            let pixel = (y - area.top) as usize * columns + (x - area.left) as usize;
            !std::mem::replace(&mut taken[pixel], true)
        })
        .collect()
}
