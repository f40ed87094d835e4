//! A boat in a current: where can it reach the jetty from, and how should it steer?

use weno_core::{Axis, Game, Goal, Grid, Input, Problem, Reach, Settings, Snapshot, Solver};

fn main() -> weno_core::Result<()> {
    let grid = Grid::new(["x", "y"].map(|name| Axis::new(name, -3.0, 3.0, 81)))?;
    let reach = Reach::new("sqrt(x^2 + y^2) - 0.5")
        .rate("x", "0.5 + u")
        .rate("y", "v")
        .input(Input::ball(["u", "v"], 1.0, Goal::Reach));
    let problem = Problem::new(grid).reach(reach).time(0.0, 2.0);

    let mut solver = Solver::<f64>::new(&problem, &Settings::default())?;
    let mut results = Vec::new();
    for horizon in (1..=20).map(|frame| f64::from(frame) / 10.0) {
        solver.advance_to(horizon)?;
        results.push((horizon, solver.values().to_vec()));
    }
    let mut frames = Vec::new();
    for (horizon, values) in &results {
        frames.push((*horizon, Snapshot::new(problem.grid(), values)?));
    }

    // Against the current the boat makes 0.5, so it needs 1.5 to cover 0.75.
    let path = Game::new(&problem)?.rollout(&frames, &[1.25, 0.0])?;
    let end = &path.waypoints[path.waypoints.len() - 1];
    println!("{:?} at t = {:.2}, steering {:.2?}", path.ending, end.time, end.inputs);
    assert!((end.time - 1.5).abs() < 0.01);
    Ok(())
}
