//! Rough coefficients, cliffs and huge values.

use std::f64::consts::PI;

use weno_core::{
    Axis, Flux, Front, Goal, Guard, Input, Problem, Reach, Scheme, Settings, Solver, Warning,
};

use crate::{
    arrival_at, assert_below, distance, least, on, periodic, plane, quiet_linf, solve, warnings,
};

const SEED: &str = "sqrt((x - 0.2)^2 + (y - 0.5)^2) - 0.05";

/// One front, stated in each of the three ways.
fn three_ways(grid: &Problem, speed: &str, initial: &str) -> [Problem; 3] {
    let walker = Reach::new(initial)
        .rate("x", format!("({speed})*u"))
        .rate("y", format!("({speed})*v"))
        .input(Input::ball(["u", "v"], 1.0, Goal::Reach));
    [
        grid.clone().initial(initial).front(Front::default().normal_speed(speed)),
        grid.clone().initial(initial).hamiltonian(format!("({speed})*sqrt(phi_x^2 + phi_y^2)")),
        grid.clone().reach(walker),
    ]
}

fn at_order(order: usize) -> Settings {
    Settings::default()
        .scheme(Scheme::named(order, "arc-length", "classic").unwrap())
        .arrival_times(true)
}

#[test]
fn a_front_keeps_its_speed_along_a_road_three_nodes_wide() {
    let grid = on([Axis::new("x", 0.0, 1.0, 101), Axis::new("y", 0.35, 0.65, 31)]).time(0.0, 1.5);
    for verge in [0.0, 0.1] {
        for problem in three_ways(&grid, &format!("if(abs(y - 0.5) < 0.015, 1, {verge})"), SEED) {
            for settings in [3, 5, 7, 9]
                .map(at_order)
                .into_iter()
                .chain([Settings::default().arrival_times(true)])
            {
                let mut solver = solve(&problem, &settings);
                assert!(solver.is_guarded() && solver.flux() == Flux::Upwind);
                // Within half a cell.
                assert_below((arrival_at(&mut solver, &[0.9, 0.5]) - 0.65).abs(), 5e-3);
                assert_below(-least(&solver), 0.05 + 1e-6);
            }
        }
    }
}

#[test]
fn a_front_goes_round_a_wall_at_a_high_order() {
    let problem = plane(-1.0, 1.0, 101)
        .initial("sqrt((x + 0.5)^2 + y^2) - 0.2")
        .front(Front::default().normal_speed("if(x^2 + y^2 < 0.04, 0, 1)"))
        .time(0.0, 2.0);
    let mut solver = solve(&problem, &at_order(7));
    // Two tangents and the arc between them, less the radius of the start.
    let exact =
        0.21_f64.sqrt() + 0.6_f64.sqrt() + 0.2 * (PI - 0.4_f64.acos() - 0.25_f64.acos()) - 0.2;
    assert_below((arrival_at(&mut solver, &[0.8, 0.0]) - exact).abs(), 0.02);
    assert_below(-least(&solver), 0.2 + 1e-6);
    assert_eq!(solver.warnings(), []);
}

/// First arrivals from [`SEED`] on the unit square, by sweeping the first-order upwind equation.
fn swept_times(speeds: &[f64], points: usize) -> Vec<f64> {
    let h = 1.0 / (points - 1) as f64;
    let is_seed = |node: usize| {
        ((node / points) as f64 * h - 0.2).hypot((node % points) as f64 * h - 0.5) <= 0.05
    };
    let mut times: Vec<_> =
        (0..speeds.len()).map(|node| if is_seed(node) { 0.0 } else { 1e9 }).collect();
    for node in (0..speeds.len()).chain((0..speeds.len()).rev()).cycle().take(100 * speeds.len()) {
        let [a, b] = [(node / points, points), (node % points, 1)].map(|(index, stride)| {
            let before = if index > 0 { times[node - stride] } else { 1e9 };
            f64::min(before, if index + 1 < points { times[node + stride] } else { 1e9 })
        });
        let cost = h / speeds[node];
        let across = (a + b + (2.0 * cost * cost - (a - b).powi(2)).sqrt()) / 2.0;
        times[node] = times[node].min(if (a - b).abs() < cost { across } else { a.min(b) + cost });
    }
    times
}

#[test]
fn random_speeds_give_the_times_of_fast_sweeping() {
    let mut state = 2019_u64;
    let mut random = || {
        state =
            state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 11) as f64 / (1_u64 << 53) as f64
    };
    let speeds: Vec<_> = (0..61 * 61).map(|_| random()).collect();
    let monotone = swept_times(&speeds, 61);
    let grid = plane(0.0, 1.0, 61).field("speed", speeds).time(0.0, 2.5);
    for problem in three_ways(&grid, "speed", SEED) {
        for order in [3, 5, 9] {
            let mut solver = solve(&problem, &at_order(order));
            // One slow node can hold a front up for long, so this takes the median.
            let pairs = solver
                .arrival_times()
                .unwrap()
                .iter()
                .zip(&monotone)
                .filter(|(_, time)| (0.3..2.0).contains(*time));
            let mut ratios: Vec<f64> = pairs.map(|(high, low)| high / low).collect();
            ratios.sort_by(f64::total_cmp);
            assert_below((ratios[ratios.len() / 2] - 1.0).abs(), 0.07);
            assert_below(-least(&solver), 0.05 + 1e-6);
        }
    }
}

#[test]
fn smooth_problems_stay_unguarded_and_lax_friedrichs_warns_of_rough_ones() {
    let grid = plane(0.0, 1.0, 41).time(0.0, 0.2);
    for problem in three_ways(&grid, "1 + x*y", SEED) {
        assert!(!solve(&problem, &Settings::default()).is_guarded());
        assert!(solve(&problem, &Settings::default().guard(Guard::On)).is_guarded());
    }
    for problem in three_ways(&grid, "1 + (x > 0.3)", SEED) {
        assert!(!solve(&problem, &Settings::default().guard(Guard::Off)).is_guarded());
        assert!(
            warnings(&problem, &Settings::default().flux(Flux::LaxFriedrichs))
                .contains(&Warning::RoughSpeed)
        );
    }
}

#[test]
fn infinity_as_a_start_gives_the_distance() {
    for infinity in [1e3, 1e10] {
        let problem = plane(-1.0, 1.0, 81)
            .hamiltonian("if(x^2 + y^2 < 0.0101, 0, sqrt(phi_x^2 + phi_y^2) - 1)")
            .initial(format!("if(x^2 + y^2 < 0.0101, sqrt(x^2 + y^2), {infinity})"))
            .exact("sqrt(x^2 + y^2)")
            .time(0.0, 3.0);
        assert_below(quiet_linf(&problem, &Settings::default()), 3e-4);
    }
}

#[test]
fn a_huge_value_does_not_spoil_a_kink_elsewhere() {
    // Only the first half of the line is compared, where nothing of the bump arrives.
    let overshoot = |bump: &str| {
        let problem = on([periodic("x", 0.0, 8.0, 400)])
            .hamiltonian("phi_x")
            .initial(format!("abs(mod(x, 1) - 0.5) + {bump}"))
            .time(0.0, 1.0);
        let solver = solve(&problem, &Settings::default().guard(Guard::Off));
        distance(
            solver.values()[50..200].windows(2).map(|pair| (pair[1] - pair[0]) / 0.02),
            [0.0; 149],
        ) - 1.0
    };
    for bump in ["0", "1e6*(abs(x - 5.5) < 0.01)", "1e6*exp(-((x - 5.5)/0.1)^2)"] {
        // Linear weights overshoot by 12%.
        assert_below(overshoot(bump), 0.02);
    }
}

#[test]
fn high_orders_converge_on_a_non_convex_problem() {
    let problem = on([Axis::new("x", -1.0, 1.0, 801)])
        .hamiltonian("(phi_x^2 - 1)*(phi_x^2 - 4)/4")
        .initial("-2*abs(x)")
        .time(0.0, 1.0);
    // Hopf's formula for concave data.
    let hopf = |node: u16| {
        let slopes = (-2000..=2000).map(|step| f64::from(step) / 1000.0);
        slopes
            .map(|p| (f64::from(node) / 400.0 - 1.0) * p - (p * p - 1.0) * (p * p - 4.0) / 4.0)
            .fold(f64::INFINITY, f64::min)
    };
    for order in [7, 9] {
        assert_below(
            distance(solve(&problem, &at_order(order)).values().to_vec(), (0..801).map(hopf)),
            1.5e-3,
        );
    }
}

#[test]
fn reinitialisation_ignores_units_and_steepness() {
    for size in [1e-3, 1.0, 1e3] {
        for initial in ["if(d < 0, -1, 1)", "1e6*d", "1e-9*d", "exp(40*d) - 1", "d*exp(8*x/L)"] {
            for band in [f64::INFINITY, 6.0] {
                let relative = "(sqrt(x^2 + y^2)/L - 0.5)";
                let problem = plane(-size, size, 61)
                    .parameter("L", size)
                    .front(Front::default())
                    .initial(initial.replace('d', relative))
                    .time(0.0, 0.0);
                let mut solver = Solver::<f64>::new(&problem, &Settings::default()).unwrap();
                solver.reinitialize(band).unwrap();
                let cells = format!(
                    "30*(abs({relative}) < {}) * (phi/L - {relative})",
                    band.min(99.0) / 30.0
                );
                let error =
                    distance(solver.evaluate(&cells).unwrap().to_vec(), std::iter::repeat(0.0));
                assert!(error < 0.7, "{initial}, {size}, {band}: {error} cells");
            }
        }
    }
}

#[test]
fn the_default_front_keeps_a_turning_disc_and_ignites_a_small_seed() {
    let turning = Front::default().velocity(["-2*pi*y", "2*pi*x"]);
    let disc = plane(-1.0, 1.0, 101)
        .initial("sqrt((x - 0.4)^2 + y^2) - 0.25")
        .front(turning)
        .time(0.0, 20.0);
    assert_below(
        (solve(&disc, &Settings::default()).volume().unwrap() / (PI / 16.0) - 1.0).abs(),
        2e-3,
    );
    for seed in three_ways(&plane(-1.0, 1.0, 101).time(0.0, 0.8), "1", "sqrt(x^2 + y^2) - 0.008") {
        let radius = (solve(&seed, &Settings::default()).volume().unwrap() / PI).sqrt();
        // Within a cell.
        assert_below((radius - 0.808).abs(), 0.02);
    }
}

#[test]
fn a_smooth_flow_that_draws_a_shape_out_stays_unguarded() {
    let velocity = ["-sin(pi*x)^2*sin(2*pi*y)*cos(pi*t/8)", "sin(pi*y)^2*sin(2*pi*x)*cos(pi*t/8)"];
    let vortex = plane(0.0, 1.0, 101)
        .initial("sqrt((x - 0.5)^2 + (y - 0.75)^2) - 0.15")
        .front(Front::default().velocity(velocity))
        .time(0.0, 8.0);
    let mut solver = solve(&vortex, &Settings::default());
    assert!(!solver.is_guarded());
    // The flow undoes itself. On this grid the spiral's tail is thinner than a cell, and is lost.
    assert_below((solver.volume().unwrap() / (PI * 0.15 * 0.15) - 1.0).abs(), 0.35);
}

#[test]
fn a_lopsided_mask_gets_a_warning_and_a_band_cures_it() {
    let problem = plane(-1.0, 1.0, 101)
        .initial("if(x^2 + y^2 < 0.09, -1, 100)")
        .front(Front::default().normal_speed("1"))
        .time(0.0, 0.5);
    assert!(warnings(&problem, &Settings::default()).contains(&Warning::ShallowZeroSet));
    let mut solver = solve(&problem, &Settings::default().band(6.0));
    assert_eq!(solver.warnings(), []);
    assert_below(((solver.volume().unwrap() / PI).sqrt() - 0.8).abs(), 0.02);
}

#[test]
fn a_cliff_that_is_written_in_before_the_first_step_turns_the_guard_on() {
    let problem = on([periodic("x", 0.0, 1.0, 64)]).hamiltonian("phi_x").initial("sin(2*pi*x)");
    let mut solver = Solver::<f64>::new(&problem.time(0.0, 0.001), &Settings::default()).unwrap();
    assert!(!solver.is_guarded());
    solver.values_mut()[20..40].fill(5.0);
    solver.run().unwrap();
    assert!(solver.is_guarded());
}
