//! The paper's Example 12, through the library and with a scheme of our own.

use weno_core::{Axis, Boundary, Grid, Problem, Scheme, Settings, Solver, WenoScheme};

/// Seventh order, with an indicator that leaves out the third derivative.
#[derive(WenoScheme)]
#[weno(order = 7, indicator = "integral(p1^2 + p2^2)", weights = "z", epsilon = 1e-12)]
struct Mine;

fn main() -> weno_core::Result<()> {
    let scheme = Scheme::of::<Mine>();
    println!("{}\n", scheme.check()?);

    let axes = ["x", "y"].map(|name| Axis::new(name, 0.0, 1.0, 80).boundary(Boundary::Periodic));
    let problem = Problem::new(Grid::new(axes)?)
        .hamiltonian("sqrt(phi_x^2 + phi_y^2 + 1)")
        .initial("(cos(2*pi*x) - 1) * (cos(2*pi*y) - 1) / 4 - 1")
        .time(0.0, 0.6);
    let mut solver = Solver::<f64>::new(&problem, &Settings::default().scheme(scheme))?;
    solver.run()?;

    // The flat valley along x = 0 sinks at speed 1, from -1 to exactly -1.6.
    println!("phi(0, 0) = {:.5} after {} steps", solver.values()[0], solver.steps());
    assert!((solver.values()[0] + 1.6).abs() < 1e-4);
    Ok(())
}
