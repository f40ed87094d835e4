//! This build beside another, for judging a change. None of it goes into the docs.

use anyhow::{Context, Result};

use super::air3d::{Air3d, BANDS, Errors, PEER_METHOD};
use super::runner::{Runner, Timing, set};
use super::{Bench, scaling};
use crate::generated::table;

pub fn measure(bench: &Bench) -> Result<String> {
    let other = Runner::new(bench.options.against.clone().context("there is no other build")?);
    Ok(format!("{}\n{}", air3d(bench, &other)?, on_the_same_files(bench, &other)?))
}

fn air3d(bench: &Bench, other: &Runner) -> Result<String> {
    let air3d = Air3d::new(bench)?;
    let runs = [
        ("the other build's defaults", other, ""),
        ("this build's defaults", &bench.runner, ""),
        ("this build with a band of 6", &bench.runner, BANDS[0]),
        ("this build with a band of 4", &bench.runner, BANDS[1]),
    ];
    // They take turns, so that a slow spell does not favour one.
    let round = |_| runs.iter().map(|(_, runner, flags)| air3d.solve(runner, flags)).collect();
    let rounds = (0..bench.size(5, 1)).map(round).collect::<Result<Vec<Vec<_>>>>()?;
    let times = |run: usize| rounds.iter().map(move |round| round[run].0.seconds);
    let best = |run: usize| times(run).fold(f64::INFINITY, f64::min);
    let rows = runs.iter().zip(&rounds[0]).enumerate().map(|(run, ((label, ..), first))| {
        let (Timing { steps, .. }, Errors { near_zero, on_the_wrong_side }) = first;
        let ratios = times(0).zip(times(run)).map(|(theirs, ours)| format!("{:.1}", theirs / ours));
        format!(
            "{label} | {:.2} | {steps} | {near_zero:.2e} | {on_the_wrong_side} | {:.2} | {}",
            best(run),
            best(0) / best(run),
            ratios.collect::<Vec<_>>().join(", ")
        )
    });
    let columns = "Seconds | Steps | Error near zero | Nodes on the wrong side | Speed over the other | In each round";
    Ok(table(&format!("Air3D at {}³ | {columns}", air3d.points), rows))
}

fn on_the_same_files(bench: &Bench, other: &Runner) -> Result<String> {
    let row = |label: &str, [theirs, ours]: [f64; 2]| {
        format!("{label} | {theirs:.2} | {ours:.2} | {:.2}", theirs / ours)
    };
    let seconds = |rounds: usize, arguments: &str| {
        let lines = [other, &bench.runner].map(|runner| runner.line(arguments));
        anyhow::Ok(other.best_of(bench.size(rounds, 1), &lines)?.map(|timing| timing.seconds))
    };

    let points = bench.size(400, 40);
    let eikonal = format!(
        "examples/eikonal.toml{} --threads 2",
        set(&format!("axis.points={points} time.cfl=0.6"))
    );
    let mut rows = vec![row(&format!("Example 12 at {points}², seconds"), seconds(10, &eikonal)?)];
    let on_threads = |threads| seconds(3, &scaling::air3d(bench.size(101, 21), 0.1, threads));
    let (one, two) = (on_threads(1)?, on_threads(2)?);
    rows.extend([
        row("Air3D to 0.1 on one thread, seconds", one),
        row("The same on two", two),
        row("The time on two threads over one", [two[0] / one[0], two[1] / one[1]]),
    ]);
    for (axes, points, end) in scaling::games(bench) {
        for (method, assignments) in [("the peer's method", PEER_METHOD), ("the defaults", "")] {
            let label = format!("{axes}D with {points} points an axis, by {method}, seconds");
            rows.push(row(&label, seconds(3, &scaling::game(axes, points, end, assignments)?)?));
        }
    }
    let megabytes = |runner| scaling::memory(bench, runner).map(|(peak, _)| peak / 1e6);
    rows.push(row("Peak memory, MB", [megabytes(other)?, megabytes(&bench.runner)?]));
    Ok(table("On the same files | The other build | This one | The other over this", rows))
}
