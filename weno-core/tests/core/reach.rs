//! Reachability, against problems that can be solved by hand.

use weno_core::{
    Axis, Ending, Game, Goal, Grid, Input, Mode, Problem, Reach, Settings, Snapshot, Solver, Stop,
};

use crate::{assert_below, failure, on, periodic, solve};

/// ẋ = u with |u| ≤ 1.
fn walker(target: &str) -> Reach {
    Reach::new(target).rate("x", "u").input(Input::range("u", -1.0, 1.0, Goal::Reach))
}

fn line(reach: Reach) -> Problem {
    on([Axis::new("x", -4.0, 4.0, 401)]).reach(reach).time(0.0, 1.0)
}

#[track_caller]
fn assert_reaches(reach: Reach, low: f64, high: f64) {
    let solver = solve(&line(reach), &Settings::default());
    let inside: Vec<f64> = (0..401)
        .filter(|&node| solver.values()[node] <= 0.0)
        .map(|node| solver.grid().coordinates(node)[0])
        .collect();
    assert_below((inside[0] - low).abs().max((inside[inside.len() - 1] - high).abs()), 0.031);
    assert_below((inside.len() as f64 * 0.02 - (high - low)).abs(), 0.07);
}

#[test]
fn tubes_sets_obstacles_and_costs_have_their_exact_extents() {
    let target = "abs(x) - 0.5";
    let drifting = Reach::new(target).rate("x", "2");
    assert_reaches(walker(target), -1.5, 1.5);
    assert_reaches(drifting.clone(), -2.5, 0.5);
    assert_reaches(drifting.clone().mode(Mode::Set), -2.5, -1.5);
    assert_reaches(Reach::new(target).rate("x", "4*t").mode(Mode::Set), -2.5, -1.5);
    assert_reaches(walker(target).obstacle("abs(x - 1) - 0.2"), -1.5, 0.8);
    assert_reaches(walker(target).running_cost("0.25"), -1.25, 1.25);
    let opposed = Reach::new(target)
        .rate("x", "u + d")
        .input(Input::range("u", 0.0, 2.0, Goal::Reach))
        .input(Input::range("d", -0.5, 0.5, Goal::Avoid));
    assert_reaches(opposed, -2.0, 0.5);
    // The target runs away to the right at twice our speed, and the wall comes from the left.
    assert_reaches(walker("abs(x - 2*t) - 0.5"), -0.5, 3.5);
    assert_reaches(drifting.obstacle("x + 2.25 - 3*t"), -5.0 / 3.0, 0.5);
}

#[test]
fn a_ball_input_grows_a_disc_and_degenerate_cases_stay_finite() {
    for radius in [0.5, 0.0] {
        let reach = Reach::new("sqrt(x^2 + y^2) - 0.2")
            .rate("x", "u")
            .rate("y", "v")
            .input(Input::ball(["u", "v"], radius, Goal::Reach));
        let problem =
            on(["x", "y"].map(|name| Axis::new(name, -1.0, 1.0, 61))).reach(reach).time(0.0, 1.0);
        let solver = solve(&problem, &Settings::default());
        let result = Snapshot::new(solver.grid(), solver.values()).unwrap();
        assert_below((result.value(&[0.6, 0.8]).unwrap() - (0.8 - radius)).abs(), 2e-3);
        let game = Game::new(&problem).unwrap();
        assert_eq!(
            game.optimal_inputs(&[0.0; 2], 0.0, &[3.0, -4.0]).unwrap(),
            [-0.6 * radius, 0.8 * radius]
        );
        assert_eq!(game.optimal_inputs(&[0.0; 2], 0.0, &[0.0; 2]).unwrap(), [0.0; 2]);
    }
}

#[test]
fn dynamics_that_are_not_affine_are_refused_by_term() {
    for (rate, term) in [
        ("x + 2*u^2", "u^2"),
        ("1 + x*cos(u)", "cos(u)"),
        ("u*(x + u) - 1", "u*(x + u)"),
        ("x/u", "x/u"),
    ] {
        let reach = Reach::new("x").rate("x", rate).input(Input::range("u", 1.0, 2.0, Goal::Reach));
        assert!(
            failure(&line(reach), &Settings::default())
                .contains(&format!("`{term}` is not affine")),
            "{rate}"
        );
    }
}

#[test]
fn a_run_stops_once_it_has_converged() {
    let settings = Settings::default().stop_when_converged(1e-3);
    let mut solver =
        Solver::<f64>::new(&line(walker("abs(x) - 0.5")).time(0.0, 50.0), &settings).unwrap();
    assert_eq!(solver.run(), Ok(Stop::Converged));
    assert!((4.0..5.0).contains(&solver.time()), "{}", solver.time());
    let mut short = solve(&line(walker("abs(x) - 0.5")), &settings);
    assert_eq!(short.run(), Ok(Stop::Reached));
    assert!(short.residual().unwrap() > 0.9);
}

#[test]
fn snapshots_wrap_include_the_upper_edge_and_refuse_the_outside() {
    let grid = Grid::new([Axis::new("x", 0.1, 0.7, 4), periodic("a", 0.0, 4.0, 4)]).unwrap();
    let values: Vec<f64> = (0..16)
        .map(|node| 2.0 * grid.coordinates(node)[0] + [0.0, 1.0, 0.0, -1.0][node % 4])
        .collect();
    let snapshot = Snapshot::new(&grid, &values).unwrap();
    for (state, value, slope) in [
        ([0.7, 3.5], 0.9, 0.5),
        ([0.7, -4.5], 0.9, 0.5),
        ([0.2, 4.0], 0.4, 1.0),
        ([0.1, -1e-17], 0.2, 1.0),
    ] {
        assert_below((snapshot.value(&state).unwrap() - value).abs(), 1e-14);
        assert_below(crate::distance(snapshot.gradient(&state).unwrap(), [2.0, slope]), 1e-14);
    }
    assert!(snapshot.value(&[0.71, 0.0]).unwrap_err().to_string().contains("x = 0.71 is outside"));
    assert!(snapshot.value(&[0.5, f64::NAN]).is_err() && snapshot.value(&[0.5]).is_err());
}

#[test]
fn a_rollout_intercepts_a_moving_target() {
    let problem = line(walker("abs(x - 2*t) - 0.5"));
    let mut solver = Solver::<f64>::new(&problem, &Settings::default()).unwrap();
    let mut advance = |horizon| {
        solver.advance_to(horizon).unwrap();
        (horizon, solver.values().to_vec())
    };
    let stored: Vec<_> = (1..=20).map(|frame| advance(f64::from(frame) / 20.0)).collect();
    let frames: Vec<_> = stored
        .iter()
        .map(|(horizon, values)| (*horizon, Snapshot::new(problem.grid(), values).unwrap()))
        .collect();
    let game = Game::new(&problem).unwrap();
    let caught = game.rollout(&frames, &[3.2]).unwrap();
    assert_eq!(caught.ending, Ending::Target);
    assert_below((caught.waypoints.last().unwrap().time - 0.9).abs(), 0.01);
    assert_eq!(game.rollout(&frames, &[-1.0]).unwrap().ending, Ending::Horizon);
}
