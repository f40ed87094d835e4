//! Air3D beside hj_reachability.

use std::path::Path;

use anyhow::{Result, ensure};

use super::Bench;
use super::runner::{Runner, Timing, number, read_array, set};
use crate::generated::table;
use crate::shell::{SCRATCH, command, output};

const EXAMPLE: &str = "examples/air3d.toml";
const HORIZON: f64 = 2.8;
/// Nodes whose value is within this of zero count as near it.
const NEAR: f64 = 0.5;
/// The usual band, and the least.
pub const BANDS: [&str; 2] = ["scheme.band=6", "scheme.band=4"];
/// The method of hj_reachability's default, `very_high`.
pub const PEER_METHOD: &str =
    "scheme.indicator=jiang-shu scheme.weights=classic scheme.flux=lax-friedrichs time.cfl=0.75";

/// The problem on one grid, and its solution on a grid twice as fine.
pub struct Air3d {
    pub points: usize,
    /// At the coarser grid's nodes.
    reference: Vec<f64>,
}

pub struct Errors {
    pub near_zero: f64,
    pub on_the_wrong_side: usize,
}

impl Air3d {
    pub fn new(bench: &Bench) -> Result<Self> {
        let points = bench.size(101, 21);

        // The heading is periodic, so it has no node at its end.
        let (fine, headings) = (2 * points - 1, 2 * points);
        let kept = format!("{SCRATCH}/air3d-reference-{fine}.npy");
        if !Path::new(&kept).exists() {
            let size =
                set(&format!("axis.points={fine} axis.psi.points={headings} time.end={HORIZON}"));
            bench.runner.time(&bench.runner.line(&format!("{EXAMPLE}{size}")))?;
            std::fs::rename(format!("{}/phi.npy", bench.runner.out), &kept)?;
        }
        let values = read_array(&kept)?;
        ensure!(values.len() == fine * fine * headings, "{kept} has the wrong size; remove it");
        let planes = values.chunks(fine * headings).step_by(2);
        let rows = planes.flat_map(|plane| plane.chunks(headings).step_by(2));
        let reference = rows.flat_map(|row| row.iter().step_by(2)).copied().collect();
        Ok(Self { points, reference })
    }

    pub fn solve(&self, runner: &Runner, assignments: &str) -> Result<(Timing, Errors)> {
        let flags = set(&format!("axis.points={} time.end={HORIZON} {assignments}", self.points));
        let timing = runner.time(&runner.line(&format!("{EXAMPLE}{flags} --threads 2")))?;
        Ok((timing, self.errors(&runner.result()?)?))
    }

    fn errors(&self, values: &[f64]) -> Result<Errors> {
        ensure!(values.len() == self.reference.len(), "a result has the wrong size");
        let pairs = || values.iter().zip(&self.reference);
        let near = pairs().filter(|(_, reference)| reference.abs() < NEAR);
        let gaps: Vec<f64> = near.map(|(value, reference)| (value - reference).abs()).collect();
        let on_the_wrong_side =
            pairs().filter(|(value, reference)| (**value < 0.0) != (**reference < 0.0)).count();
        ensure!(on_the_wrong_side < values.len() / 50, "a result is far from the finer grid's");
        Ok(Errors { near_zero: gaps.iter().sum::<f64>() / gaps.len() as f64, on_the_wrong_side })
    }
}

pub fn measure(bench: &Bench) -> Result<String> {
    let python = bench.python("hj_reachability")?;
    let air3d = Air3d::new(bench)?;
    let (mut runs, mut versions) = (Vec::new(), String::new());
    for (label, precision) in
        [("hj_reachability | its defaults, in f32", "f32"), ("hj_reachability | in f64", "f64")]
    {
        let result = format!("{SCRATCH}/peer.npy");
        let line = format!(
            "{python} xtask/peers/air3d.py {} {HORIZON} {precision} {result}",
            air3d.points
        );
        let answer: serde_json::Value = serde_json::from_str(&output(&mut command(&line))?)?;
        versions = answer["versions"].as_str().unwrap_or_default().to_owned();
        runs.push((label, number(&answer["seconds"])?, air3d.errors(&read_array(&result)?)?));
    }
    let as_the_peer = format!("{PEER_METHOD} scheme.scale=none scheme.guard=off");
    for (label, assignments) in [
        ("weno | the peer's method, in f32", &*format!("{as_the_peer} scheme.precision=f32")),
        ("weno | the peer's method, in f64", &as_the_peer),
        ("weno | its defaults, in f64", ""),
        ("weno | in f32", "scheme.precision=f32"),
        ("weno | `band = 6`, in f64", BANDS[0]),
        ("weno | `band = 4`, in f64", BANDS[1]),
    ] {
        let (timing, errors) = air3d.solve(&bench.runner, assignments)?;
        runs.push((label, timing.seconds, errors));
    }
    let [in_single, in_double] = [runs[0].1, runs[1].1];
    let rows = runs.iter().map(|(label, seconds, Errors { near_zero, on_the_wrong_side })| {
        let speeds = format!("{:.1} | {:.1}", in_single / seconds, in_double / seconds);
        format!("{label} | {seconds:.2} | {near_zero:.1e} | {on_the_wrong_side} | {speeds}")
    });
    let header = "Solver | Settings | Seconds | Error near zero | Nodes on the wrong side | Speed over the peer in f32 | in f64";
    Ok(format!("{}\nThe peer is {versions}.", table(header, rows)))
}
