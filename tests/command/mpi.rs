//! Several ranks on this machine, against one process.

use std::process::Output;

use crate::{Desk, WAVE, WENO, assert_ends, stderr};

const FLAGS: &str = "--allow-run-as-root --oversubscribe --mca pml ob1 --mca btl self,vader --mca oob_tcp_if_include lo --timeout 120";

fn launch(desk: &Desk, ranks: usize, line: &str) -> Output {
    desk.command("mpirun", &format!("{FLAGS} -n {ranks} {WENO} {line}")).output().unwrap()
}

#[test]
fn two_three_and_four_ranks_give_the_same_bits() {
    let problems = [
        "@corners --set axis.points=101 --set time.end=0.5 --set time.outputs=2",
        // Four ranks cut both axes, and the mixed derivative reads the corners.
        "@curvature --set axis.points=31 --set time.end=0.05 --set time.outputs=2",
        "@shrinking-circle --set axis.points=33 --set time.end=0.02 --set reinitialize.every=5 --set scheme.order=9",
        "@speed-map --set time.end=0.2 --set time.integrator=rk4 --set scheme.precision=f32",
        "@sine-2d --set axis.points=25 --set axis.y.boundary=neumann --set scheme.flux=local-lax-friedrichs",
        "@air3d --set axis.points=45 --set time.end=0.05 --threads 2",
        "@point-mass-4d --set axis.points=11 --set time.end=0.2",
    ];
    let desk = Desk::new();
    for problem in problems {
        desk.weno(&format!("run {problem} --out alone --overwrite"));
        for ranks in 2..=4 {
            assert_ends(
                &launch(&desk, ranks, &format!("run {problem} --out split --overwrite")),
                0,
                &[],
            );
            desk.assert_same_arrays("alone", "split");
            assert_eq!(desk.read("alone/phi.png"), desk.read("split/phi.png"));
            assert_eq!(desk.summary("split")["ranks"], ranks);
            for key in ["steps", "error", "volume", "frames", "alpha"] {
                assert_eq!(desk.summary("alone")[key], desk.summary("split")[key], "{problem}");
            }
        }
    }
}

#[test]
fn a_checkpoint_resumes_on_another_rank_count() {
    let desk = Desk::new();
    desk.weno("run @eikonal --out start --set axis.points=37 --set time.end=0");
    std::fs::write(
        desk.path("p.toml"),
        desk.weno("examples eikonal") + "outputs = 2\n[fields]\nstart = 'start/phi.npy'\n",
    )
    .unwrap();
    let line = "run p.toml --no-plot --set axis.points=37 --set equation.initial=start --set checkpoint.steps=7";
    desk.weno(&format!("{line} --out alone"));
    for (first, second) in [(4, 3), (2, 1), (1, 4)] {
        let out = format!("from-{first}");
        // A folder in the way of the final result ends the run with its checkpoint kept.
        std::fs::create_dir_all(desk.path(&format!("{out}/.phi.npy.weno-partial/x"))).unwrap();
        assert_ends(&launch(&desk, first, &format!("{line} --out {out}")), 1, &["cannot write"]);
        std::fs::remove_dir_all(desk.path(&format!("{out}/.phi.npy.weno-partial"))).unwrap();
        assert_ends(
            &launch(&desk, second, &format!("{line} --out {out} --resume")),
            0,
            &["resuming at"],
        );
        desk.assert_same_arrays("alone", &out);
    }
}

#[test]
fn an_error_on_one_rank_ends_all_with_one_message() {
    let desk = Desk::with("p.toml", WAVE);
    desk.write("m.csv", "1\n".repeat(23) + "inf\n");
    let cases = [
        ("--set equation.hamiltonian=-phi^2 --set time.end=2", 1, "x = 0.5"),
        ("--set equation.initial=1/(x-0.75)", 2, "x = 0.75"),
        ("--set fields.m=m.csv", 2, "holds inf"),
        ("--set axis.points=8", 2, "cannot be split over 3 ranks"),
        ("--out p.toml/inside", 2, "cannot write to the folder"),
        ("--frobnicate", 2, "--frobnicate"),
    ];
    for (flags, status, phrase) in cases {
        let output = launch(&desk, 3, &format!("run p.toml {flags}"));
        assert_ends(&output, status, &[phrase]);
        assert_eq!(stderr(&output).matches("error: ").count(), 1, "{}", stderr(&output));
    }
}
