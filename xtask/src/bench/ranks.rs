//! Two MPI ranks beside two threads.

use anyhow::{Result, ensure};

use super::Report;
use super::Target::AtMost;
use super::runner::{AIR3D, Runner, peak_memory};
use crate::shell::{command, output, release_build};

/// Keeps Open MPI on this machine's shared memory.
const LAUNCH: &str = "mpirun -n 2 --allow-run-as-root --oversubscribe --mca pml ob1 --mca btl self,vader --mca oob_tcp_if_include lo";

pub fn measure(runner: &Runner, report: &mut Report) -> Result<()> {
    if output(&mut command("mpirun --version")).is_err() {
        report.targets.push("Two MPI ranks | not measured | | no `mpirun`".into());
        return Ok(());
    }
    let with_mpi =
        Runner { weno: release_build("weno-mpi", "--features mpi")?, out: runner.out.clone() };
    let problem = format!("{AIR3D} --set axis.points=201 --set time.end=0.05");
    let lines = [
        runner.line(&format!("{problem} --threads 2")),
        format!("{LAUNCH} {}", with_mpi.line(&format!("{problem} --threads 1"))),
    ];
    let [threads, ranks] = runner.best_of(5, &lines)?;
    let split = runner.result()?;
    let (alone, each) = (peak_memory(&lines[0], &runner.weno)?, {
        ensure!(runner.result()? == split, "ranks and threads disagree");
        peak_memory(&lines[1], &with_mpi.weno)?
    });
    let from = format!(
        "{:.2} against {:.2} ns; {:.0} MB a rank against {:.0} MB",
        ranks.cost(),
        threads.cost(),
        each / 1e6,
        alone / 1e6
    );
    report.ratio(
        "Two MPI ranks: time over two threads, Air3D at 201³",
        ranks.cost() / threads.cost(),
        AtMost(1.15),
        from,
    );
    Ok(())
}
