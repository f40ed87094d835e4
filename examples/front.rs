//! A circle shrinks by its curvature, until a callback sees that half its area is gone.

use std::ops::ControlFlow;

use weno_core::{Axis, Front, Grid, Problem, Settings, Solver};

fn main() -> weno_core::Result<()> {
    let grid = Grid::new(["x", "y"].map(|name| Axis::new(name, -1.0, 1.0, 61)))?;
    let front = Front::default().curvature("1");
    let problem = Problem::new(grid).front(front).initial("x^2 + y^2 - 0.64").time(0.0, 1.0);
    let mut solver = Solver::<f64>::new(&problem, &Settings::default())?;
    solver.reinitialize(f64::INFINITY)?;

    let half = solver.volume()? / 2.0;
    solver.advance_with(1.0, |solver| {
        Ok(if solver.volume()? < half { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
    })?;

    // r² = 0.64 - 2t.
    println!("half the area is gone at t = {:.4}", solver.time());
    assert!((solver.time() - 0.16).abs() < 1e-3);
    Ok(())
}
