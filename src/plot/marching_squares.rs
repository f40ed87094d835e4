//! The zero contour of a plane.

use super::plane::Plane;

/// The boundary of the region where `plane` is at most zero, as unordered segments.
///
/// Cells with a NaN corner are skipped, and a malformed plane has no contour.
pub fn zero_contour(plane: &Plane) -> Vec<[(f64, f64); 2]> {
    let mut segments = Vec::new();
    if plane.check().is_err() {
        return segments;
    }
    let (nx, ny) = plane.shape();
    let position = |(i, j): (usize, usize)| (plane.x.coordinates[i], plane.y.coordinates[j]);
    for (i, j) in (0..nx - 1).flat_map(|i| (0..ny - 1).map(move |j| (i, j))) {
        let corners = [(i, j), (i + 1, j), (i + 1, j + 1), (i, j + 1)];
        let values = corners.map(|(i, j)| plane.at(i, j));
        let inside = values.map(|value| value <= 0.0);
        if inside == [inside[0]; 4] || values.iter().any(|value| value.is_nan()) {
            continue;
        }
        let mut crossings = Vec::with_capacity(4);
        for edge in 0..4 {
            let next = (edge + 1) % 4;
            if inside[edge] != inside[next] {
                // Starting inside gives both cells on an edge the same point, bit for bit.
                let (a, b) = if inside[edge] { (edge, next) } else { (next, edge) };
                let t = zero_fraction(values[a], values[b]);
                let (from, to) = (position(corners[a]), position(corners[b]));
                crossings.push((from.0 + t * (to.0 - from.0), from.1 + t * (to.1 - from.1)));
            }
        }
        // In a saddle, the sign at the centre decides which corners are cut off.
        let centre_inside = values.iter().map(|value| value / 4.0).sum::<f64>() <= 0.0;
        if crossings.len() == 4 && centre_inside != inside[0] {
            crossings.rotate_right(1);
        }
        let pairs = crossings.chunks_exact(2).map(|pair| [pair[0], pair[1]]);
        segments.extend(pairs.filter(|[from, to]| from != to));
    }
    segments
}

/// Where the line from `inside <= 0` to `outside > 0` crosses zero.
fn zero_fraction(inside: f64, outside: f64) -> f64 {
    if inside.is_finite() && outside.is_finite() {
        // This form cannot overflow into NaN, unlike a difference of the two values.
        1.0 / (1.0 + outside / inside.abs())
    } else {
        0.5
    }
}
