//! What the pixels show.

use super::super::colour::{MISSING, Rgb, SERIES, WHITE};
use super::super::figure::render;
use super::super::{Bars, Panel, Plane, Style, Surface};
use super::{contours, line, plane};

const SIZE: (usize, usize) = (400, 320);

/// The positions of the pixels whose colour is `wanted`.
fn find(panel: &Panel, wanted: impl Fn(Rgb) -> bool) -> Vec<(usize, usize)> {
    let pixels = render(panel, SIZE).unwrap().into_iter().enumerate();
    pixels.filter(|&(_, colour)| wanted(colour)).map(|(n, _)| (n % SIZE.0, n / SIZE.0)).collect()
}

fn median(positions: &[(usize, usize)]) -> (usize, usize) {
    let (mut xs, mut ys): (Vec<_>, Vec<_>) = positions.iter().copied().unzip();
    xs.sort_unstable();
    ys.sort_unstable();
    (xs[xs.len() / 2], ys[ys.len() / 2])
}

fn is_yellow([r, g, b]: Rgb) -> bool {
    r > 150 && g > 150 && b < 100
}

fn surface(plane: Plane) -> Panel {
    Panel::Surface(Surface { title: String::new(), value_label: String::new(), plane, range: None })
}

#[test]
fn contours_have_x_to_the_right_and_y_up() {
    let marked = |x: f64, y: f64| match (x > 0.0, y > 0.0) {
        (true, false) => 1.0,
        (false, true) => f64::INFINITY,
        _ => 0.0,
    };
    let panel = contours(plane(20, marked));
    let high = median(&find(&panel, is_yellow));
    let missing = median(&find(&panel, |colour| colour == MISSING));
    assert!(high.0 > missing.0 + 80 && high.1 > missing.1 + 80);
    // A square domain is drawn square.
    assert!((high.0 - missing.0).abs_diff(high.1 - missing.1) < 10);
}

#[test]
fn a_rising_line_runs_from_bottom_left_to_top_right() {
    let panel = Panel::Curves(line(vec![(0.0, 0.0), (1.0, 1.0)]));
    let ink = find(&panel, |colour| colour == SERIES[0]);
    let (top, bottom) = (ink[0], ink[ink.len() - 1]);
    assert!(top.0 > 350 && top.1 < 70 && bottom.0 < 90 && bottom.1 > 240);
}

#[test]
fn a_surface_has_x_to_the_right_and_hides_what_is_behind() {
    let along_x = median(&find(&surface(plane(9, |x, y| x - y)), is_yellow));
    let along_y = median(&find(&surface(plane(9, |x, y| y - x)), is_yellow));
    assert!(along_x.0 > along_y.0 + 100);

    // A high plateau at the front covers low ground that would otherwise show.
    let low_ground = |plateau: f64| {
        let step = plane(21, |x, y| if x + y < 0.0 { plateau } else { f64::from(x + y > 1.95) });
        find(&surface(step), |[r, g, b]| r > g.saturating_add(20) && b > r).len()
    };
    assert!(low_ground(1.0) * 2 < low_ground(f64::NAN));
}

#[test]
fn bar_lengths_are_proportional_to_their_values() {
    let bars = vec![("a".into(), 1.0), ("b".into(), 3.0)];
    let panel = Panel::Bars(Bars { title: String::new(), value_label: String::new(), bars });
    let ink = find(&panel, |colour| colour == SERIES[0]);
    let upper = ink.iter().filter(|(_, y)| *y < 150).count() as f64;
    assert!((ink.len() as f64 / upper - 4.0).abs() < 0.15);
}

#[test]
fn degenerate_inputs_draw_and_stay_inside_the_picture() {
    let long_text = "φ → ∞ 波\n".repeat(500);
    let pairs =
        [(0.0, 0.0), (7.0, 7.0), (f64::NAN, f64::INFINITY), (f64::MIN, f64::MAX), (1e-300, 3e-300)];
    let mut panels = vec![Panel::Curves(line(Vec::new()))];
    for (index, (a, b)) in pairs.into_iter().enumerate() {
        let mut curves = line(vec![(a, b), (b, a)]);
        curves.series[0].style = Style::LineAndMarkers;
        curves.series[0].label = long_text.clone();
        curves.title = long_text.clone();
        curves.log_y = index % 2 == 0;
        let field = plane(3, |x, _| if x < 0.0 { a } else { b });
        let bars = vec![(long_text.clone(), a), (String::new(), b)];
        let bars = Bars { title: String::new(), value_label: long_text.clone(), bars };
        panels.extend([
            Panel::Curves(curves),
            contours(field.clone()),
            surface(field),
            Panel::Bars(bars),
        ]);
    }
    for (index, panel) in panels.iter().enumerate() {
        let ink = find(panel, |colour| colour != WHITE);
        let inside =
            |&(x, y): &(usize, usize)| (1..SIZE.0 - 1).contains(&x) && (1..SIZE.1 - 1).contains(&y);
        assert!(!ink.is_empty() && ink.iter().all(inside), "panel {index}");
    }
}
