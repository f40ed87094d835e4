//! Air3D beside hj_reachability.

use std::path::Path;

use anyhow::{Context, Result, ensure};

use super::Report;
use super::Target::AtLeast;
use super::runner::{AIR3D, Runner, largest_gap, read_array};
use crate::shell::{SCRATCH, command, output, run};

/// The peer takes minutes for the whole horizon at 101³, and every step costs it the same.
const HORIZON: f64 = 0.4;

pub fn measure(runner: &Runner, report: &mut Report) -> Result<()> {
    let python = format!("{SCRATCH}/venv/bin/python");
    if !Path::new(&python).exists() {
        run(&mut command(&format!("python3 -m venv {SCRATCH}/venv")))?;
    }
    run(&mut command(&format!("{python} -m pip install --quiet hj_reachability")))?;
    let peer =
        |points: usize, horizon: f64, precision: &str| -> Result<(serde_json::Value, Vec<f64>)> {
            let result = format!("{SCRATCH}/peer.npy");
            let answer = output(&mut command(&format!(
                "{python} xtask/peers/air3d.py {points} {horizon} {precision} {result}"
            )))?;
            Ok((serde_json::from_str(&answer)?, read_array(&result)?))
        };

    let size = format!("--set axis.points=101 --set time.end={HORIZON} --threads 2");
    let variants = [
        format!("examples/air3d.toml {size}"),
        format!("{AIR3D} {size} --set scheme.precision=f32"),
        format!("{AIR3D} {size}"),
    ];
    let [arc, single, double] =
        runner.best_of(7, &variants.map(|arguments| runner.line(&arguments)))?;
    let ours = runner.result()?;
    let (answer, theirs) = peer(101, HORIZON, "f64")?;
    let cost = |answer: &serde_json::Value| {
        answer["seconds"]
            .as_f64()
            .map(|seconds| double.cost() * seconds / double.seconds)
            .context("no time")
    };
    let (peer_double, peer_single) = (cost(&answer)?, cost(&peer(101, HORIZON, "f32")?.0)?);

    let against = |a: f64, b: f64| format!("{a:.2} against {b:.2} ns");
    report.ratio(
        "Air3D at 101³, Jiang-Shu: speed over hj_reachability",
        peer_double / double.cost(),
        AtLeast(25.0),
        against(double.cost(), peer_double),
    );
    report.ratio(
        "The same with arc length",
        peer_double / arc.cost(),
        AtLeast(12.0),
        against(arc.cost(), peer_double),
    );
    report.ratio(
        "The same in f32: speed over our f64",
        double.cost() / single.cost(),
        AtLeast(1.7),
        against(single.cost(), double.cost()),
    );
    let bars = [
        ("hj_reachability, f64", peer_double),
        ("hj_reachability, f32", peer_single),
        ("weno, arc length", arc.cost()),
        ("weno, Jiang-Shu", double.cost()),
        ("the same in f32", single.cost()),
    ];
    report.bars = bars.map(|(label, cost)| (label.into(), cost)).into();

    let same_side = |a: &[f64], b: &[f64]| {
        100.0 * a.iter().zip(b).filter(|(a, b)| (**a < 0.0) == (**b < 0.0)).count() as f64
            / a.len() as f64
    };
    let inside = |values: &[f64]| {
        100.0 * values.iter().filter(|value| **value < 0.0).count() as f64 / values.len() as f64
    };
    let near_front: (Vec<f64>, Vec<f64>) =
        ours.iter().zip(&theirs).filter(|(_, theirs)| theirs.abs() < 1.0).unzip();
    runner.time(&runner.line("examples/air3d.toml"))?;
    let (whole, whole_peer) = (runner.result()?, peer(51, 2.8, "f64")?.1);
    ensure!(
        same_side(&ours, &theirs) > 99.5 && same_side(&whole, &whole_peer) > 99.5,
        "the solvers disagree"
    );
    report.region(
        "agreement",
        format!(
            "The peer is {}. In the timed run the two put {:.3}% of the nodes on the same side of zero, and\n\
             where |φ| < 1 they differ by at most {:.1e}. Over the whole horizon at 51³, with arc length, weno puts\n\
             {:.2}% of the nodes inside the tube and the peer {:.2}%; they agree on {:.2}%.",
            answer["versions"].as_str().unwrap_or_default(),
            same_side(&ours, &theirs),
            largest_gap(&near_front.0, &near_front.1),
            inside(&whole),
            inside(&whole_peer),
            same_side(&whole, &whole_peer)
        ),
    );
    Ok(())
}
