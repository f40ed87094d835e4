//! Contours, scales and ticks, checked without drawing.

use std::f64::consts::TAU;

use super::super::axes::Axes;
use super::super::geometry::{Rect, distance};
use super::super::scale::Scale;
use super::super::ticks::{ticks, write_value};
use super::super::trace::Trace;
use super::super::{Curves, curves, zero_contour};
use super::{line, plane};

fn labels(low: f64, high: f64, log: bool) -> Vec<String> {
    let ticks = ticks(Scale::fit(None, Some((low, high)), log, 0.0), 5);
    ticks.into_iter().map(|tick| tick.label).filter(|label| !label.is_empty()).collect()
}

fn trace(curves: &Curves) -> (Trace, Rect) {
    let (x, y) = curves::scales(curves);
    let area = Rect::new((0.0, 0.0), (500.0, 400.0));
    (Trace::new(&curves.series[0], &Axes::in_area(area, x, y)), area)
}

#[test]
fn zero_contour_of_a_circle_is_closed_and_has_its_radius_and_length() {
    let segments = zero_contour(&plane(60, |x, y| (x - 0.25).hypot(y) - 0.5));
    let ends = segments.as_flattened();
    for &end in ends {
        assert!((distance(end, (0.25, 0.0)) - 0.5).abs() < 1e-3);
        assert_eq!(ends.iter().filter(|&&other| other == end).count(), 2);
    }
    let length: f64 = segments.iter().map(|&[a, b]| distance(a, b)).sum();
    assert!((length - TAU * 0.5).abs() < 5e-3);
}

#[test]
fn zero_contour_follows_the_branches_of_a_saddle() {
    for shift in [-0.5, 0.5] {
        let segments = zero_contour(&plane(2, |x, y| x * y + shift));
        assert_eq!(segments.len(), 2);
        assert!(segments.iter().all(|[a, b]| a.0 * b.0 > 0.0 && a.1 * b.1 > 0.0));
    }
}

#[test]
fn zero_contour_copes_with_degenerate_values() {
    assert!(zero_contour(&plane(3, |_, _| 0.0)).is_empty());
    assert!(zero_contour(&plane(3, |_, _| f64::NAN)).is_empty());
    for size in [f64::INFINITY, f64::MAX, 1e-320] {
        let segments = zero_contour(&plane(2, |x, _| x * size));
        assert_eq!(segments, [[(0.0, -1.0), (0.0, 1.0)]]);
    }
}

#[test]
fn tick_labels_are_exact_at_awkward_magnitudes() {
    assert_eq!(labels(-0.3, 0.3, false), ["−0.2", "0.0", "0.2"]);
    assert_eq!(labels(1e-9, 3e-9, false)[..2], ["10⁻⁹", "1.5×10⁻⁹"]);
    assert_eq!(labels(1e6, 1e6 + 2.0, false)[..2], ["1000000.0", "1000000.5"]);
    assert_eq!(labels(0.0, 1e12, false)[..2], ["0", "2×10¹¹"]);
    assert_eq!(labels(20.0, 80.0, true), ["20", "40", "60", "80"]);
    assert_eq!(labels(1e-8, 1e-5, true), ["10⁻⁸", "10⁻⁷", "10⁻⁶", "10⁻⁵"]);
}

#[test]
fn every_range_has_several_distinct_labels() {
    let ends =
        [f64::MIN, -1e300, -1.0, 0.0, 5e-324, 1e-300, 3e-300, 1.0, 1.0 + 1e-12, 1e300, f64::MAX];
    for (low, high) in ends.iter().flat_map(|&low| ends.map(|high| (low, high))) {
        for log in [false, true] {
            let labels = labels(low, high, log);
            let distinct = labels.windows(2).all(|pair| pair[0] != pair[1]);
            assert!(
                distinct && (2..=9).contains(&labels.len()),
                "{low:e} {high:e} {log} {labels:?}"
            );
        }
    }
}

#[test]
fn bar_values_are_short() {
    let values = [0.0, 2.0, -0.12345, 999.9, 12345.6, 2.5e-7, f64::INFINITY];
    let written = ["0", "2", "−0.123", "1000", "12346", "2.5×10⁻⁷", "∞"];
    assert_eq!(values.map(write_value), written);
}

#[test]
fn a_zoom_fits_and_clips_to_what_is_visible() {
    let mut zoomed = line(vec![(0.0, 0.0), (10.0, 10.0), (11.0, 1e9)]);
    zoomed.x_range = Some((2.0, 4.0));
    let (_, y) = curves::scales(&zoomed);
    assert!((y.low - 1.9).abs() < 1e-9 && (y.high - 4.1).abs() < 1e-9);
    let (trace, area) = trace(&zoomed);
    assert_eq!(trace.segments.len(), 1);
    assert_eq!(trace.segments[0].map(|end| end.0), [area.left, area.right]);
}

#[test]
fn nan_and_non_positive_log_points_break_the_line() {
    for gap in [f64::NAN, 0.0, -1.0] {
        let mut broken = line(vec![(0.0, 1.0), (1.0, 2.0), (2.0, gap), (3.0, 2.0), (4.0, 1.0)]);
        broken.log_y = true;
        let (trace, _) = trace(&broken);
        assert!(trace.touches(Rect::new((50.0, 0.0), (60.0, 400.0))));
        assert!(!trace.touches(Rect::new((130.0, 0.0), (370.0, 400.0))));
    }
}

#[test]
fn a_long_curve_is_reduced_but_keeps_its_spike() {
    let points = (0..500_000).map(|n| (f64::from(n), f64::from(n == 123_457)));
    let (trace, _) = trace(&line(points.collect()));
    assert!(trace.segments.len() < 5_000);
    assert!(trace.touches(Rect::new((122.0, 0.0), (125.0, 20.0))));
}
