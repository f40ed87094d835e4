//! A Hamiltonian that is compiled with the program, solved in single precision.

use weno_core::{Axis, Grid, Hamiltonian, Problem, Settings, Solver};

#[derive(Hamiltonian)]
#[hamiltonian(formula = "(phi_x^2 + phi_y^2) / (2*mass)", axes = "x, y")]
struct FreeParticle {
    mass: f64,
}

fn main() -> weno_core::Result<()> {
    let grid = Grid::new(["x", "y"].map(|name| Axis::new(name, -1.0, 1.0, 101)))?;
    let problem = Problem::new(grid)
        .hamiltonian_from(FreeParticle { mass: 2.0 })
        .initial("x^2 + y^2")
        .exact("(x^2 + y^2) / (1 + t)")
        .time(0.0, 1.0);
    let mut solver = Solver::<f32>::new(&problem, &Settings::default())?;
    solver.run()?;

    let error = solver.error()?.expect("the problem has an exact solution");
    println!("largest error: {:.1e}", error.linf);
    assert!(error.linf < 5e-3);
    Ok(())
}
