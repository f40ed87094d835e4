//! The figures of the paper's Examples 5 to 13.

use anyhow::Result;
use weno::plot::{Curves, Panel, Plane, PlotAxis, Series, Style, Surface, png};
use weno::view::contours;
use weno_core::Solver;

use crate::reference::{EXAMPLES, INDICATORS, exact, solved};

/// A variant of a 1D example: its label, its overrides, and where to zoom.
type Case<'a> = (&'a str, &'a str, (f64, f64));

/// Writes the pictures, and returns their part of the page.
pub fn draw_all() -> Result<String> {
    let sizes = |zoom| {
        [
            ("20 points", "axis.points=20", zoom),
            ("40 points", "axis.points=40", zoom),
            ("80 points", "", zoom),
        ]
    };
    let figures = [
        curves(
            5,
            &[("t = 2", "time.end=2 time.outputs=0", (0.05, 0.3)), ("t = 8", "", (0.05, 0.3))],
        ),
        curves(6, &sizes((-0.85, -0.45))),
        curves(7, &sizes((-1.0, -0.7))[1..]),
        curves(8, &[("100 points", "", (-0.7, -0.35))]),
        planes(9, &[("t = 1.5/π²", "")]),
        planes(10, &[("t = 1", "")]),
        planes(11, &[("t = 1", "")]),
        planes(12, &[("t = 0.6", "")]),
        surfaces_over_time(),
    ];
    let mut page = String::new();
    for (number, (panels, columns)) in (5..).zip(figures) {
        let file = format!("images/example-{number}.png");
        std::fs::write(format!("docs/{file}"), png(&panels, columns)?)?;
        page += &format!(
            "\n### Example {number}: `{}`\n\n![Example {number}]({file})\n",
            EXAMPLES[number - 1]
        );
    }
    Ok(page)
}

fn words(set: &str) -> Vec<String> {
    set.split_whitespace().map(Into::into).collect()
}

fn nodes(solver: &Solver) -> Vec<(f64, f64)> {
    solver
        .values()
        .iter()
        .enumerate()
        .map(|(node, &value)| (solver.grid().coordinates(node)[0], value))
        .collect()
}

fn curves(number: usize, cases: &[Case<'_>]) -> (Vec<Panel>, usize) {
    let name = EXAMPLES[number - 1];
    let pair = |&(label, set, zoom): &Case<'_>| {
        let solvers = INDICATORS.map(|indicator| solved(name, indicator, &words(set)));
        let (truth, points) = if name == "cosine-kinks" {
            (
                "first order, 20,000 points",
                nodes(&solved(name, INDICATORS[0], &words("scheme.order=1 axis.points=20000"))),
            )
        } else {
            let xs = (0..=2000).map(|sample| f64::from(sample) / 1000.0 - 1.0);
            ("exact", xs.map(|x| (x, exact(name, &[x], solvers[0].time()))).collect())
        };
        let mut series = vec![Series { label: truth.into(), points, style: Style::Line }];
        series.extend(["WENO-L", "WENO-JP"].into_iter().zip(&solvers).map(|(label, solver)| {
            Series { label: label.into(), points: nodes(solver), style: Style::Markers }
        }));
        let whole = Curves {
            title: label.into(),
            x_label: "x".into(),
            y_label: "φ".into(),
            series,
            ..Curves::default()
        };
        let corner =
            Curves { title: format!("{label}, at a corner"), x_range: Some(zoom), ..whole.clone() };
        [whole, corner].map(Panel::Curves)
    };
    (cases.iter().flat_map(pair).collect(), 2)
}

fn plane(number: usize, set: &str) -> Plane {
    let solver = solved(EXAMPLES[number - 1], INDICATORS[0], &words(set));
    let [x, y] = [0, 1].map(|number| {
        let axis = &solver.grid().axes()[number];
        PlotAxis {
            name: axis.name().into(),
            coordinates: (0..axis.points()).map(|node| axis.coordinate(node)).collect(),
        }
    });
    Plane { x, y, values: solver.values().to_vec() }
}

fn surface(title: String, plane: Plane) -> Panel {
    Panel::Surface(Surface { title, value_label: "φ".into(), plane, range: None })
}

fn planes(number: usize, cases: &[(&str, &str)]) -> (Vec<Panel>, usize) {
    let pair = |&(label, set): &(&str, &str)| {
        let plane = plane(number, set);
        [
            Panel::Contours(contours(plane.clone(), format!("WENO-L, {label}"), "φ")),
            surface(format!("WENO-L, {label}"), plane),
        ]
    };
    (cases.iter().flat_map(pair).collect(), 2)
}

fn surfaces_over_time() -> (Vec<Panel>, usize) {
    let row = |(convection, with_curvature): (f64, f64)| {
        [(0.0, convection), (0.1, with_curvature)].map(|(eps, time)| {
            let set = format!("parameters.eps={eps} time.end={time} time.outputs=0");
            (format!("ε = {eps}, t = {time}"), plane(13, &set))
        })
    };
    let rows = [(0.0, 0.0), (0.3, 0.1), (0.6, 0.3), (0.9, 0.6)].map(row);
    let last = rows[3].clone().map(|(title, plane)| Panel::Contours(contours(plane, title, "φ")));
    let surfaces = rows.into_iter().flatten().map(|(title, plane)| surface(title, plane));
    (surfaces.chain(last).collect(), 2)
}
