//! Draws series on shared axes.

use super::axes::Axes;
use super::canvas::Canvas;
use super::geometry::{Rect, clip_x};
use super::legend::Legend;
use super::panel::{Curves, Series, Style};
use super::pen::Pen;
use super::scale::{Scale, extent, transform};
use super::ticks::{self, Tick};
use super::trace::Trace;

/// Space around the data, as a fraction of its extent.
const PADDING: f64 = 0.05;

pub(super) fn draw(canvas: &mut Canvas, curves: &Curves) {
    let (x, y) = scales(curves);
    let lay_out = |room: Rect| {
        let mut axes = Axes::fit(room, x, y, None);
        if let Some(ticks) = ticks_at_grid_sizes(curves, &axes) {
            axes.x_ticks = ticks;
        }
        let traces = curves.series.iter().map(|series| Trace::new(series, &axes));
        let traces: Vec<Trace> = traces.collect();
        (axes, traces)
    };
    let numbered = curves.series.iter().enumerate();
    let entries = numbered.map(|(n, series)| (series.label.as_str(), Pen::nth(n, series.style)));
    let mut room = canvas.bounds();
    let legend = Legend::new(entries.clone(), room.width());

    let (mut axes, mut traces) = lay_out(room);
    let mut legend_place = None;
    if !legend.is_empty() {
        legend_place = legend.free_place(axes.area, &traces);
        if legend_place.is_none() {
            room.bottom -= legend.strip_height();
            (axes, traces) = lay_out(room);
        }
    }

    axes.draw_grid(canvas);
    for ((_, pen), trace) in entries.zip(&traces) {
        pen.draw(canvas, trace);
    }
    axes.draw_frame(canvas, &curves.title, &curves.x_label, &curves.y_label);
    match legend_place {
        Some(place) => legend.draw_boxed(canvas, place),
        None => legend.draw_strip(canvas, room.bottom),
    }
}

/// The horizontal scale, and the vertical one that fits what is visible along it.
pub(super) fn scales(curves: &Curves) -> (Scale, Scale) {
    let transformed =
        |&(x, y): &(f64, f64)| (transform(x, curves.log_x), transform(y, curves.log_y));
    let points = curves.series.iter().flat_map(|series| &series.points).map(transformed);
    let abscissae = points.filter(|(_, y)| y.is_finite()).map(|(x, _)| x);
    let has_markers =
        |series: &Series| matches!(series.style, Style::Markers | Style::LineAndMarkers);
    let x_padding = if curves.series.iter().any(has_markers) { PADDING } else { 0.0 };
    let x = Scale::fit(extent(abscissae), curves.x_range, curves.log_x, x_padding);

    let visible_heights = curves.series.iter().flat_map(|series| {
        let points = series.points.iter().map(transformed);
        let inside = points.clone().filter(|point| (x.low..=x.high).contains(&point.0));
        // A zoomed line also reaches the heights at which it leaves the picture.
        let is_cut = curves.x_range.is_some() && series.style != Style::Markers;
        let segments = points.clone().zip(points.skip(1)).take_while(move |_| is_cut);
        let ends = segments.filter_map(|(a, b)| clip_x([a, b], x.low, x.high)).flatten();
        inside.chain(ends).map(|(_, y)| y)
    });
    let y = Scale::fit(extent(visible_heights), curves.y_range, curves.log_y, PADDING);
    (x, y)
}

/// Ticks at the data, when a log axis holds just a few whole numbers such as 20, 40, 80.
fn ticks_at_grid_sizes(curves: &Curves, axes: &Axes) -> Option<Vec<Tick>> {
    if !curves.log_x || curves.x_range.is_some() {
        return None;
    }
    let mut sizes: Vec<f64> = Vec::new();
    for &(x, _) in curves.series.iter().flat_map(|series| &series.points) {
        if (0.0..=1.0).contains(&axes.x.fraction(x)) && !sizes.contains(&x) {
            if x.fract() != 0.0 || x >= 1e5 || sizes.len() == 10 {
                return None;
            }
            sizes.push(x);
        }
    }
    sizes.sort_by(f64::total_cmp);
    let tick = |&size: &f64| Tick { fraction: axes.x.fraction(size), label: size.to_string() };
    let ticks: Vec<Tick> = sizes.iter().map(tick).collect();
    (ticks.len() >= 2 && ticks::fit_side_by_side(&ticks, axes.area.width())).then_some(ticks)
}
