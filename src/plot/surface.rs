//! Draws a shaded surface, using a depth buffer to hide what lies behind.

use super::bands::Bands;
use super::canvas::{Canvas, sample_centre, to_sample};
use super::colour::{BLACK, mix};
use super::error::PlotError;
use super::geometry::Point;
use super::panel::Surface;
use super::plane::Plane;
use super::scale::{Scale, extent};
use super::surface_box::{BOX_HEIGHT, SurfaceBox};

/// Grid points drawn along each axis; more would be smaller than the pixels.
const MAX_POINTS: usize = 257;
/// Unit vector towards the light, above and to the left of the viewer.
const LIGHT: [f64; 3] = [-0.6, 0.0, 0.8];
/// Few enough shades that, times the bands, they fit a small palette and compress well.
const SHADES: f64 = 20.0;
const DARKEST_SHADOW: f64 = 0.5;
const PALENESS: f64 = 0.1;

#[derive(Clone, Copy)]
struct Vertex {
    pixel: Point,
    depth: f64,
    /// Fraction of the height of the box.
    height: f64,
    /// From 0, facing the light, to 1.
    shadow: f64,
}

pub(super) fn draw(canvas: &mut Canvas, surface: &Surface) -> Result<(), PlotError> {
    let plane = &surface.plane;
    plane.check()?;
    let values = Scale::fit(extent(plane.values.iter().copied()), surface.range, false, 0.0);
    let bands = Bands::covering(values, PALENESS);
    let view = SurfaceBox::fit(canvas.bounds(), [plane.x.scale(), plane.y.scale(), bands.scale]);
    view.draw_walls(canvas);

    let mesh = mesh(plane, bands.scale, &view);
    let mut depths = vec![f32::INFINITY; canvas.sample_count()];
    for rows in mesh.windows(2) {
        for (near, far) in rows[0].windows(2).zip(rows[1].windows(2)) {
            let corners = [near[0], far[0], far[1], near[1]];
            let mut corners: Vec<Vertex> = corners.into_iter().flatten().collect();
            // Cutting along the more level diagonal keeps ridges from looking serrated.
            if let [a, b, c, d] = corners[..]
                && (a.height - c.height).abs() > (b.height - d.height).abs()
            {
                corners.rotate_left(1);
            }
            for last in 2..corners.len() {
                let triangle = [corners[0], corners[last - 1], corners[last]];
                draw_triangle(canvas, &mut depths, triangle, &bands);
            }
        }
    }
    view.draw_frame(canvas, surface);
    Ok(())
}

/// Evenly spread indices with their fractions along the axis, including both ends.
fn kept_points(count: usize) -> Vec<(usize, f64)> {
    let kept = count.min(MAX_POINTS);
    let indices = (0..kept).map(|k| k * (count - 1) / (kept - 1));
    indices.map(|index| (index, index as f64 / (count - 1) as f64)).collect()
}

/// Vertices indexed by x and then y; `None` where the value is not finite.
fn mesh(plane: &Plane, heights: Scale, view: &SurfaceBox) -> Vec<Vec<Option<Vertex>>> {
    let (nx, ny) = plane.shape();
    let (xs, ys) = (kept_points(nx), kept_points(ny));
    let height_at = |i: usize, j: usize| heights.fraction(plane.at(i, j)).clamp(0.0, 1.0);
    let vertex = |a: usize, b: usize| {
        let ((i, x), (j, y)) = (xs[a], ys[b]);
        let height = Some(height_at(i, j)).filter(|height| !height.is_nan())?;
        let slope_x = slope(&xs, a, |i| height_at(i, j));
        let slope_y = slope(&ys, b, |j| height_at(i, j));
        let normal_length = (slope_x * slope_x + slope_y * slope_y + 1.0).sqrt();
        let facing = (LIGHT[2] - slope_x * LIGHT[0] - slope_y * LIGHT[1]) / normal_length;
        Some(Vertex {
            pixel: view.to_pixel([x, y, height]),
            depth: SurfaceBox::depth([x, y, height]),
            height,
            shadow: ((1.0 - facing) / 1.4).min(1.0),
        })
    };
    (0..xs.len()).map(|a| (0..ys.len()).map(|b| vertex(a, b)).collect()).collect()
}

/// The slope at `points[at]`, one-sided next to an edge or a hole.
fn slope(points: &[(usize, f64)], at: usize, height_at: impl Fn(usize) -> f64) -> f64 {
    let neighbour = |k: usize| {
        let usable = points.get(k).filter(|(index, _)| !height_at(*index).is_nan());
        *usable.unwrap_or(&points[at])
    };
    let (before, after) = (neighbour(at.saturating_sub(1)), neighbour(at + 1));
    if before.0 == after.0 {
        return 0.0;
    }
    BOX_HEIGHT * (height_at(after.0) - height_at(before.0)) / (after.1 - before.1)
}

fn draw_triangle(canvas: &mut Canvas, depths: &mut [f32], triangle: [Vertex; 3], bands: &Bands) {
    let area = |a: Point, b: Point, c: Point| (b.0 - a.0) * (c.1 - a.1) - (b.1 - a.1) * (c.0 - a.0);
    let [a, b, c] = triangle.map(|vertex| vertex.pixel);
    let whole = area(a, b, c);
    if whole == 0.0 {
        return;
    }
    let (left, top) = to_sample((a.0.min(b.0).min(c.0), a.1.min(b.1).min(c.1)));
    let (right, bottom) = to_sample((a.0.max(b.0).max(c.0), a.1.max(b.1).max(c.1)));
    for y in top..=bottom {
        for x in left..=right {
            let point = (sample_centre(x), sample_centre(y));
            let (s, t) = (area(a, point, c) / whole, area(a, b, point) / whole);
            if s.min(t).min(1.0 - s - t) < -1e-9 {
                continue;
            }
            let blend = |part: fn(&Vertex) -> f64| {
                let first = part(&triangle[0]);
                first + s * (part(&triangle[1]) - first) + t * (part(&triangle[2]) - first)
            };
            let depth = blend(|vertex| vertex.depth) as f32;
            if let Some(index) = canvas.sample_index((x, y))
                && depth < depths[index]
            {
                depths[index] = depth;
                let shadow = (blend(|vertex| vertex.shadow) * SHADES).round() / SHADES;
                let colour = bands.colour(blend(|vertex| vertex.height));
                canvas.set_sample((x, y), mix(colour, BLACK, shadow * DARKEST_SHADOW));
            }
        }
    }
}
