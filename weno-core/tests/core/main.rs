//! Tests of the library, in one binary so that the solver is compiled once.

mod arrivals;
mod band;
mod boundaries;
mod fields;
mod formulas;
mod fronts;
mod hamiltonians;
mod invariance;
mod kernels;
mod posedness;
mod precision;
mod random;
mod ranks;
mod reach;
mod reference;
mod restoring;
mod rough;
mod stability;
mod stepping;
#[path = "../support/mod.rs"]
mod support;
mod time_data;

use support::{assert_below, distance};
use weno_core::{Axis, Boundary, Grid, Problem, Settings, Snapshot, Solver, Warning};

fn periodic(name: &str, low: f64, high: f64, points: usize) -> Axis {
    Axis::new(name, low, high, points).boundary(Boundary::Periodic)
}

fn on(axes: impl IntoIterator<Item = Axis>) -> Problem {
    Problem::new(Grid::new(axes).unwrap())
}

fn solve(problem: &Problem, settings: &Settings) -> Solver {
    let mut solver = Solver::new(problem, settings).unwrap();
    solver.run().unwrap();
    solver
}

fn linf(problem: &Problem, settings: &Settings) -> f64 {
    solve(problem, settings).error().unwrap().unwrap().linf
}

/// The largest error of a run that has nothing to warn of.
#[track_caller]
fn quiet_linf(problem: &Problem, settings: &Settings) -> f64 {
    let mut solver = solve(problem, settings);
    assert_eq!(solver.warnings(), []);
    solver.error().unwrap().unwrap().linf
}

fn warnings(problem: &Problem, settings: &Settings) -> Vec<Warning> {
    solve(problem, settings).warnings().to_vec()
}

fn plane(low: f64, high: f64, points: usize) -> Problem {
    on(["x", "y"].map(|name| Axis::new(name, low, high, points)))
}

fn arrival_at(solver: &mut Solver, state: &[f64]) -> f64 {
    let grid = solver.grid().clone();
    Snapshot::new(&grid, solver.arrival_times().unwrap()).unwrap().value(state).unwrap()
}

fn least(solver: &Solver) -> f64 {
    solver.values().iter().copied().fold(f64::INFINITY, f64::min)
}

/// The message of whichever error setting up or running gives.
fn failure(problem: &Problem, settings: &Settings) -> String {
    Solver::<f64>::new(problem, settings)
        .and_then(|mut solver| solver.run())
        .unwrap_err()
        .to_string()
}
