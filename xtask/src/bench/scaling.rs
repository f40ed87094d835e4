//! Whole solves: threads, sizes, dimensions, memory, and formulas against compiled code.

use std::f64::consts::TAU;
use std::time::Instant;

use anyhow::{Result, ensure};
use weno_core::{Axis, Boundary, Grid, Hamiltonian, Problem, Scheme, Settings, Solver, WenoJp};

use super::Bench;
use super::air3d::PEER_METHOD;
use super::runner::{Runner, largest_gap, peak_memory, problem_file, set};
use crate::generated::table;
use crate::shell::summary;

/// Air3D to a short horizon, by a method that every build has, so that their steps are the same.
pub fn air3d(points: usize, end: f64, threads: usize) -> String {
    let flags = set(&format!("{PEER_METHOD} axis.points={points} time.end={end}"));
    format!("examples/air3d.toml{flags} --threads {threads}")
}

/// The games in 4D to 6D: their axes, points and horizons.
pub fn games(bench: &Bench) -> Vec<(usize, usize, f64)> {
    let real = vec![
        (4, 15, 20.0),
        (4, 41, 0.1),
        (5, 17, 0.4),
        (5, 31, 0.02),
        (6, 15, 0.06),
        (6, 19, 0.02),
    ];
    bench.size(real, vec![(4, 9, 0.2), (5, 7, 0.2), (6, 7, 0.1)])
}

pub fn game(axes: usize, points: usize, end: f64, assignments: &str) -> Result<String> {
    Ok(format!("{}{} --threads 2", chain(axes, points, end)?, set(assignments)))
}

/// The most bytes that Air3D holds on a large grid, and the bytes of one array on that grid.
pub fn memory(bench: &Bench, runner: &Runner) -> Result<(f64, f64)> {
    let points = bench.size(301, 101);
    let peak = peak_memory(&runner.line(&air3d(points, 0.003, 2)), &runner.weno)?;
    Ok((peak, 8.0 * points.pow(3) as f64))
}

pub fn measure(bench: &Bench) -> Result<String> {
    let runner = &bench.runner;
    let ([points, more], rounds) = (bench.size([101, 218], [21, 31]), bench.size(3, 1));
    let lines = [air3d(points, 0.2, 1), air3d(points, 0.2, 2), air3d(more, 0.02, 2)];
    let [one, two, large] = runner.best_of(rounds, &lines.map(|line| runner.line(&line)))?;
    let mut sizes = vec![(3, points.to_string(), two), (3, more.to_string(), large)];
    for (axes, points, end) in games(bench) {
        let mut time = |label: String, assignments: &str| {
            let line = runner.line(&game(axes, points, end, assignments)?);
            sizes.push((axes, label, runner.best_of(bench.size(2, 1), &[line])?[0]));
            anyhow::Ok(summary(&runner.out)?["guarded"] == true)
        };
        if time(points.to_string(), PEER_METHOD)? {
            time(
                format!("{points}, with the guard off"),
                &format!("{PEER_METHOD} scheme.guard=off"),
            )?;
        }
    }
    let sizes = sizes.into_iter().map(|(axes, points, timing)| {
        let cost = timing.cost() / axes as f64;
        format!("{axes} | {points} | {cost:.2} | {:.2}", cost / (two.cost() / 3.0))
    });

    let small = |threads| {
        let flags = set(&format!("time.end={} time.outputs=0", bench.size(200, 2)));
        runner.line(&format!("examples/corners.toml{flags} --threads {threads}"))
    };
    let [small_one, small_two] = runner.best_of(rounds, &[small(1), small(2)])?;
    let [formula, derived] = formula_and_derive(bench)?;
    let (peak, array) = memory(bench, runner)?;
    let ratio = |measure: &str, above: f64, below: f64| {
        format!("{measure} | {:.2} | {above:.2} and {below:.2} ns", above / below)
    };
    let ratios = [
        ratio("Air3D at 101³: time on one thread over two", one.cost(), two.cost()),
        ratio(
            "1D with 100 points: time on one thread over two",
            small_one.cost(),
            small_two.cost(),
        ),
        ratio("A run-time formula's time over `#[derive(Hamiltonian)]`'s", formula, derived),
        format!(
            "Air3D at 301³: peak memory, in grid arrays | {:.2} | {:.0} MB",
            peak / array,
            peak / 1e6
        ),
    ];
    Ok(format!(
        "{}\n{}",
        table("Measure | Ratio | From", ratios),
        table("Axes | Points an axis | ns per node, axis and stage | Over the first row", sizes)
    ))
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
    text += &format!("[reach]\ntarget = 'sqrt(x0^2 + x1^2) - 1'\n[time]\nend = {end}\n");
    problem_file("chain", &text)
}

macro_rules! both_forms {
    ($formula:literal) => {{
        #[derive(Hamiltonian)]
        #[hamiltonian(formula = $formula, axes = "x, y, psi")]
        struct Derived;
        ($formula, Derived)
    }};
}

/// Nanoseconds per node and stage with a run-time formula, and with the same one derived.
fn formula_and_derive(bench: &Bench) -> Result<[f64; 2]> {
    let (formula, derived) = both_forms!(
        "(5 - 5*cos(psi))*phi_x - 5*sin(psi)*phi_y - abs(y*phi_x - x*phi_y - phi_psi) + abs(phi_psi)"
    );
    let points = bench.size(101, 21);
    let axes = [
        Axis::new("x", -6.0, 20.0, points),
        Axis::new("y", -10.0, 10.0, points),
        Axis::new("psi", 0.0, TAU, points).boundary(Boundary::Periodic),
    ];
    let problem = Problem::new(Grid::new(axes)?).initial("sqrt(x^2 + y^2) - 5").time(0.0, 0.2);
    let problems = [problem.clone().hamiltonian(formula), problem.hamiltonian_from(derived)];
    let (mut best, mut results) = ([f64::INFINITY; 2], [Vec::new(), Vec::new()]);
    for form in [0, 1].repeat(3) {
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
    Ok(best)
}
