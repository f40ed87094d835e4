//! What must not change a result: units, the order and direction of the axes, and threads.

use weno_core::{Axis, Boundary, Flux, Guard, Scheme, Settings};

use crate::{assert_below, distance, on, periodic, solve};

/// A problem with kinks, for X = shift + x·length, T = t·duration and Φ = φ·height.
fn in_units(settings: &Settings, length: f64, shift: f64, duration: f64, height: f64) -> Vec<f64> {
    let problem = on([
        periodic("X", shift - length, shift + length, 32),
        Axis::new("y", 0.0, 1.0, 21).boundary(Boundary::Neumann),
    ])
    .parameter("L", length)
    .parameter("S", shift)
    .parameter("T", duration)
    .parameter("A", height)
    .hamiltonian("A/T * ((phi_X*L/A + 1)^2/2 + sqrt(1 + (phi_y/A)^2))")
    .initial("A * (abs((X - S)/L) + cos(pi*y)/4)")
    .time(0.0, 0.3 * duration);
    solve(&problem, settings).values().iter().map(|value| value / height).collect()
}

#[test]
fn units_do_not_matter() {
    for indicator in ["arc-length", "jiang-shu"] {
        for weights in ["classic", "z", "mapped"] {
            let scheme = Scheme::named(5, indicator, weights).unwrap();
            assert_free_of_units(scheme.without_mixed_precision(), 1e-11);
            // Other units round the indicators' data otherwise, here to `f32`.
            if scheme.is_mixed_precision() {
                assert_free_of_units(scheme, 1e-8);
            }
        }
    }
}

fn assert_free_of_units(scheme: Scheme, tolerance: f64) {
    let settings = &Settings::default().scheme(scheme);
    let plain = in_units(settings, 1.0, 0.0, 1.0, 1.0);
    for factor in [1e-6, 1e6] {
        for [length, shift, duration, height] in [
            [factor, 0.0, 1.0, 1.0],
            [1.0, 0.0, factor, 1.0],
            [1.0, 0.0, 1.0, factor],
            [1.0, 1e6, 1.0, 1.0],
        ] {
            let found = in_units(settings, length, shift, duration, height);
            assert_below(distance(found, plain.clone()), tolerance);
        }
    }
}

#[test]
fn results_commute_with_reflecting_and_permuting_axes() {
    const POINTS: [usize; 3] = [13, 17, 11];
    for (flux, guard, boundary) in [
        (Flux::LaxFriedrichs, Guard::Auto, Boundary::Extrapolate),
        (Flux::LocalLaxFriedrichs, Guard::Auto, Boundary::Extrapolate),
        (Flux::LaxFriedrichs, Guard::On, Boundary::Open),
    ] {
        let run = |order: [usize; 3], flip: f64| {
            let axes = order.map(|axis| {
                Axis::new(["x", "y", "z"][axis], -1.0, 1.0, POINTS[axis]).boundary(boundary.clone())
            });
            let problem = on(axes)
                .parameter("s", flip)
                .hamiltonian("(s*phi_x + 1)^2/2 + phi_y^3/3 - phi_y*cos(phi_y) + (2 + s*x)*sqrt(phi_x^2 + phi_z^2)")
                .initial("abs(s*x - 0.3) + y*z/2 + sin(2*y)/2")
                .time(0.0, 0.1);
            let solver = solve(&problem, &Settings::default().flux(flux).guard(guard));
            let value = |node: usize| {
                let mut index = [node / (17 * 11), node / 11 % 17, node % 11];
                index[0] = if flip < 0.0 { 12 - index[0] } else { index[0] };
                solver.values()
                    [order.iter().fold(0, |node, &axis| node * POINTS[axis] + index[axis])]
            };
            (0..13 * 17 * 11).map(value).collect::<Vec<_>>()
        };
        for (order, flip) in [([0, 1, 2], -1.0), ([2, 0, 1], 1.0), ([1, 2, 0], -1.0)] {
            assert_below(distance(run(order, flip), run([0, 1, 2], 1.0)), 1e-12);
        }
    }
}

#[test]
fn any_thread_count_gives_the_same_bits() {
    for shape in [&[150_001][..], &[203, 611], &[41, 37, 45], &[14, 15, 13, 19]] {
        let problem = on(shape
            .iter()
            .zip(["x", "y", "z", "w"])
            .map(|(&points, name)| Axis::new(name, -1.0, 1.0, points)));
        let last = ["x", "y", "z", "w"][shape.len() - 1];
        let problem = problem
            .hamiltonian(format!("sqrt(1 + phi_x^2) + sin(x*{last} + phi)*phi_{last}"))
            .initial(format!("abs(x - 0.1)*cos(3*{last})"));
        let problem = problem.time(0.0, 4.0 / shape[0] as f64);
        let run = |threads| {
            solve(&problem, &Settings::default().threads(threads).step(0.4 / shape[0] as f64))
                .values()
                .to_vec()
        };
        let alone = run(1);
        assert!(run(2) == alone && run(5) == alone, "{shape:?}");
    }
}
