//! Draws filled contours with outlines and trajectories on top.

use super::axes::{Axes, BOTTOM_MARGIN};
use super::bands::Bands;
use super::canvas::{Canvas, sample_centre};
use super::colour::{BLACK, MISSING, Rgb, SERIES, WHITE};
use super::error::PlotError;
use super::legend::Legend;
use super::panel::{Contours, Outline, Style};
use super::pen::Pen;
use super::scale::{Scale, extent};
use super::trace::Trace;

/// A pale fill lets dark lines show on every band.
const PALENESS: f64 = 0.25;
/// Planes longer than this, relative to their width, are stretched to fill the picture.
const MAX_ASPECT: f64 = 3.0;
const MAX_OUTLINE_ENTRIES: usize = 8;
/// Vermilion stands out best on viridis, so it comes first.
const PATH_COLOURS: [Rgb; 5] = [SERIES[1], SERIES[3], SERIES[0], SERIES[4], SERIES[2]];
/// Blues and green, which cannot be mistaken for the warm ramp of several outlines.
const COOL_PATH_COLOURS: [Rgb; 3] = [SERIES[0], SERIES[2], SERIES[5]];

pub(super) fn draw(canvas: &mut Canvas, contours: &Contours) -> Result<(), PlotError> {
    let plane = &contours.plane;
    plane.check()?;
    let values = Scale::fit(extent(plane.values.iter().copied()), contours.range, false, 0.0);
    let bands = Bands::covering(values, PALENESS);
    let mut room = canvas.bounds();
    let legend = legend(contours, room.width());
    room.right -= bands.bar_width();
    room.bottom -= legend.strip_height();

    let (x, y) = (plane.x.scale(), plane.y.scale());
    let aspect = Some(x.half_span() / y.half_span());
    let aspect = aspect.filter(|aspect| aspect.max(aspect.recip()) <= MAX_ASPECT + 1e-9);
    let axes = Axes::fit(room, x, y, aspect);
    let area = axes.area;
    canvas.paint(area, |x, y| {
        let column = plane.x.locate((sample_centre(x) - area.left) / area.width());
        let row = plane.y.locate((area.bottom - sample_centre(y)) / area.height());
        let value = plane.interpolate(column, row);
        value.map_or(MISSING, |value| bands.colour(bands.scale.fraction(value)))
    });
    draw_outlines(canvas, &contours.outlines, &axes);
    draw_paths(canvas, contours, &axes);
    axes.draw_frame(canvas, &contours.title, &plane.x.name, &plane.y.name);
    bands.draw_bar(canvas, area, &contours.value_label);
    legend.draw_strip(canvas, area.bottom + BOTTOM_MARGIN);
    Ok(())
}

fn outline_pen(index: usize, count: usize) -> Pen {
    let colour = if count == 1 {
        BLACK
    } else {
        // The last part of the ramp is too pale to see.
        let position = 0.72 * index as f64 / (count - 1) as f64;
        colorous::INFERNO.eval_continuous(position).into_array()
    };
    Pen { colour, style: Style::Line, shape: 0 }
}

fn path_pen(contours: &Contours, index: usize) -> Pen {
    let colours: &[Rgb] =
        if contours.outlines.len() > 1 { &COOL_PATH_COLOURS } else { &PATH_COLOURS };
    Pen { colour: colours[index % colours.len()], style: contours.paths[index].style, shape: index }
}

fn legend(contours: &Contours, width: f64) -> Legend {
    let outlines = &contours.outlines;
    let labelled: Vec<_> = (0..outlines.len())
        .filter(|&n| !outlines[n].label.is_empty())
        .map(|n| (outlines[n].label.as_str(), outline_pen(n, outlines.len())))
        .collect();
    // Evenly spaced entries, always with the first and the last.
    let last = labelled.len().saturating_sub(1);
    let stride = last.div_ceil(MAX_OUTLINE_ENTRIES - 1).max(1);
    let thinned = labelled.into_iter().enumerate();
    let thinned = thinned.filter(|&(n, _)| n % stride == 0 || n == last).map(|(_, entry)| entry);
    let paths = contours.paths.iter().enumerate();
    let paths = paths.map(|(n, path)| (path.label.as_str(), path_pen(contours, n)));
    Legend::new(thinned.chain(paths), width)
}

fn draw_outlines(canvas: &mut Canvas, outlines: &[Outline], axes: &Axes) {
    let visible = |&[a, b]: &[(f64, f64); 2]| axes.area.clip(axes.to_pixel(a), axes.to_pixel(b));
    let trace = |outline: &Outline| Trace {
        segments: outline.segments.iter().filter_map(visible).collect(),
        markers: Vec::new(),
    };
    let traces: Vec<Trace> = outlines.iter().map(trace).collect();
    // All halos go first, so that none erases a neighbouring outline.
    if traces.len() > 1 {
        for (index, trace) in traces.iter().enumerate() {
            outline_pen(index, traces.len()).draw_halo(canvas, trace);
        }
    }
    for (index, trace) in traces.iter().enumerate() {
        outline_pen(index, traces.len()).draw(canvas, trace);
    }
}

fn draw_paths(canvas: &mut Canvas, contours: &Contours, axes: &Axes) {
    for (index, path) in contours.paths.iter().enumerate() {
        let (pen, trace) = (path_pen(contours, index), Trace::new(path, axes));
        pen.draw_halo(canvas, &trace);
        pen.draw(canvas, &trace);
        let start = path.points.iter().find(|(x, y)| x.is_finite() && y.is_finite());
        let start = start.map(|&point| axes.to_pixel(point));
        if let Some(start) = start.filter(|&start| axes.area.grown(0.5).contains(start)) {
            for (radius, colour) in [(7.0, BLACK), (6.0, WHITE), (4.4, pen.colour)] {
                canvas.disc(start, radius, colour);
            }
        }
    }
}
