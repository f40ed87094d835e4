//! Whole solves: threads, sizes, dimensions, memory, and formulas against compiled code.

use std::f64::consts::TAU;
use std::time::Instant;

use anyhow::{Result, ensure};
use weno_core::{Axis, Boundary, Grid, Hamiltonian, Problem, Scheme, Settings, Solver, WenoJp};

use super::Report;
use super::Target::{AtLeast, AtMost};
use super::runner::{AIR3D, Runner, largest_gap, peak_memory};
use crate::shell::SCRATCH;

pub fn measure(runner: &Runner, report: &mut Report) -> Result<()> {
    formula_against_derive(report)?;
    let air3d = |points: usize, end: f64, threads: usize| {
        runner.line(&format!(
            "{AIR3D} --set axis.points={points} --set time.end={end} --threads {threads}"
        ))
    };
    let [one, two, large] =
        runner.best_of(7, &[air3d(101, 0.4, 1), air3d(101, 0.4, 2), air3d(218, 0.03, 2)])?;
    report.ratio(
        "Two threads: speed over one",
        one.cost() / two.cost(),
        AtLeast(1.8),
        format!("{:.2} against {:.2} ns", two.cost(), one.cost()),
    );
    let mut per_axis = |measure: &str, cost: f64, limit| {
        report.ratio(
            measure,
            cost / (two.cost() / 3.0),
            AtMost(limit),
            format!("{cost:.2} against {:.2} ns", two.cost() / 3.0),
        );
    };
    per_axis("Cost per node, axis and stage over that of 101³: 218³", large.cost() / 3.0, 1.3);
    for (axes, points, end) in
        [(4, 15, 40.0), (4, 41, 0.15), (5, 17, 0.5), (5, 31, 0.02), (6, 15, 0.06), (6, 19, 0.02)]
    {
        let [timing] = runner
            .best_of(3, &[runner.line(&format!("{} --threads 2", chain(axes, points, end)?))])?;
        per_axis(
            &format!("The same in {axes}D, {points} points an axis"),
            timing.cost() / axes as f64,
            2.0,
        );
    }

    let (peak, array) = (peak_memory(&air3d(301, 0.003, 2), &runner.weno)?, 8.0 * 301_f64.powi(3));
    report.ratio(
        "Peak memory of Air3D at 301³, in grid arrays",
        peak / array,
        AtMost(3.5),
        format!("{:.0} MB", peak / 1e6),
    );
    let small = |threads| {
        runner.line(&format!(
            "examples/corners.toml --set time.end=200 --set time.outputs=0 --threads {threads}"
        ))
    };
    let [one, two] = runner.best_of(9, &[small(1), small(2)])?;
    // Both run on one thread, so the margin is for noise.
    report.ratio(
        "1D, 100 points: time with two threads over one",
        two.cost() / one.cost(),
        AtMost(1.02),
        format!("{:.2} against {:.2} ns", two.cost(), one.cost()),
    );
    Ok(())
}

/// Writes a game on a chain of integrators, and returns its path.
fn chain(axes: usize, points: usize, end: f64) -> Result<String> {
    let mut text: String = (0..axes)
        .map(|axis| format!("[[axis]]\nname = 'x{axis}'\nrange = [-2, 2]\npoints = {points}\n"))
        .collect();
    text += "[dynamics]\nx0 = 'x1 + d'\n";
    text.extend((1..axes - 1).map(|axis| format!("x{axis} = 'x{}'\n", axis + 1)));
    text += &format!("x{} = 'u - sin(x0)'\n", axes - 1);
    text += "[[input]]\nname = 'u'\nrange = [-1, 1]\ngoal = 'reach'\n[[input]]\nname = 'd'\nrange = [-0.2, 0.2]\ngoal = 'avoid'\n";
    text += &format!(
        "[reach]\ntarget = 'sqrt(x0^2 + x1^2) - 1'\n[time]\nend = {end}\n[scheme]\nindicator = 'jiang-shu'\n"
    );
    let path = format!("{SCRATCH}/chain.toml");
    std::fs::write(&path, text)?;
    Ok(path)
}

macro_rules! both_forms {
    ($formula:literal) => {{
        #[derive(Hamiltonian)]
        #[hamiltonian(formula = $formula, axes = "x, y, psi")]
        struct Derived;
        ($formula, Derived)
    }};
}

fn formula_against_derive(report: &mut Report) -> Result<()> {
    let (formula, derived) = both_forms!(
        "(5 - 5*cos(psi))*phi_x - 5*sin(psi)*phi_y - abs(y*phi_x - x*phi_y - phi_psi) + abs(phi_psi)"
    );
    let axes = [
        Axis::new("x", -6.0, 20.0, 101),
        Axis::new("y", -10.0, 10.0, 101),
        Axis::new("psi", 0.0, TAU, 101).boundary(Boundary::Periodic),
    ];
    let problem = Problem::new(Grid::new(axes)?).initial("sqrt(x^2 + y^2) - 5").time(0.0, 0.2);
    let problems = [problem.clone().hamiltonian(formula), problem.hamiltonian_from(derived)];
    let (mut best, mut results) = ([f64::INFINITY; 2], [Vec::new(), Vec::new()]);
    for form in [0, 1].repeat(7) {
        let mut solver = Solver::<f64>::new(
            &problems[form],
            &Settings::default().scheme(Scheme::of::<WenoJp>()).threads(2),
        )?;
        let start = Instant::now();
        solver.run()?;
        best[form] = best[form].min(
            1e9 * start.elapsed().as_secs_f64()
                / (3 * solver.steps() as usize * solver.values().len()) as f64,
        );
        results[form] = solver.values().to_vec();
    }
    ensure!(largest_gap(&results[0], &results[1]) < 1e-10, "the two forms disagree");
    report.ratio(
        "A run-time formula: time over `#[derive(Hamiltonian)]`",
        best[0] / best[1],
        AtMost(1.25),
        format!("{:.2} against {:.2} ns", best[0], best[1]),
    );
    Ok(())
}
