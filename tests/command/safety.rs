//! Nothing is lost: signals, kills, full disks, and folders with other things in them.

use std::fs;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use crate::{Desk, WAVE, WENO, assert_ends};

/// Long enough to interrupt, with every kind of state that a checkpoint must carry.
const LONG: &str = "run @eikonal --no-plot --set axis.points=160 --set time.outputs=6 --set output.arrival_times=true \
                    --set equation.initial=(cos(2*pi*x)+cos(2*pi*y))/8+0.3";

/// Starts a run, and returns once `file` has appeared.
fn start(desk: &Desk, line: &str, file: &str) -> Child {
    let mut child =
        desk.command(WENO, line).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    while !desk.path(file).exists() {
        assert!(
            child.try_wait().unwrap().is_none() || desk.path(file).exists(),
            "it ended before writing {file}"
        );
        std::thread::sleep(Duration::from_millis(1));
    }
    child
}

fn signal(child: &Child, name: &str) {
    assert!(
        Command::new("sh")
            .args(["-c", &format!("kill -{name} {}", child.id())])
            .status()
            .unwrap()
            .success()
    );
}

#[test]
fn a_signalled_run_resumes_to_the_same_bits_on_any_threads() {
    let desk = Desk::new();
    for extra in
        ["", "--set scheme.precision=f32 --set time.integrator=rk4 --set reinitialize.every=200"]
    {
        desk.weno(&format!("{LONG} {extra} --out whole --overwrite"));
        let _ = fs::remove_dir_all(desk.path("broken"));
        for (name, file, threads) in [("INT", "start_phi.npy", 1), ("TERM", "phi_0002.npy", 3)] {
            let child = start(
                &desk,
                &format!("{LONG} {extra} --out broken --resume --threads {threads}"),
                &format!("broken/{file}"),
            );
            signal(&child, name);
            assert_ends(&child.wait_with_output().unwrap(), 1, &["interrupted", "--resume"]);
            assert_eq!(desk.summary("broken")["status"], "interrupted");
        }
        desk.says(&format!("{LONG} {extra} --out broken --resume"), 0, &["resuming at"]);
        desk.assert_same_arrays("whole", "broken");
        assert_eq!(desk.list("whole"), desk.list("broken"));
        for key in ["steps", "frames", "volume", "alpha"] {
            assert_eq!(desk.summary("whole")[key], desk.summary("broken")[key]);
        }
        desk.says(&format!("{LONG} {extra} --out broken --resume"), 0, &["already finished"]);
    }
}

#[test]
fn a_kill_at_any_moment_leaves_only_whole_files() {
    let desk = Desk::new();
    desk.weno(&format!("{LONG} --out whole"));
    let line = format!("{LONG} --out killed --resume --overwrite --set checkpoint.steps=2");
    for attempt in 0..25 {
        let mut child = start(&desk, &line, "killed");
        std::thread::sleep(Duration::from_micros(2700 * attempt));
        child.kill().unwrap();
        assert_ne!(child.wait().unwrap().code(), Some(2));
        for name in desk.list("killed").iter().filter(|name| name.ends_with(".npy")) {
            assert!(
                desk.read(&format!("killed/{name}")) == desk.read(&format!("whole/{name}")),
                "{name}"
            );
        }
    }
    desk.weno(&line);
    desk.assert_same_arrays("whole", "killed");
}

#[test]
fn a_blow_up_keeps_the_frames_and_a_checkpoint_that_is_checked_on_resume() {
    let desk = Desk::with(
        "p.toml",
        WAVE.replace("c * phi_x", "-m * phi^2")
            .replace("end = 0.5", "end = 2\noutputs = 8\n[fields]\nm = 'm.csv'"),
    );
    desk.write("m.csv", "1\n".repeat(24));
    let (run, resume) =
        ("run p.toml --out o --set checkpoint.steps=5", "run p.toml --out o --resume");
    desk.says(run, 1, &["not finite at t = 1.0", "x = 0.5"]);
    assert_eq!(
        desk.list("o")[..4],
        ["checkpoint.weno", "phi_0001.npy", "phi_0002.npy", "phi_0003.npy"]
    );
    assert!(!desk.path("o/phi.npy").exists() && desk.summary("o")["status"] == "failed");
    desk.weno("plot o --fronts");
    desk.says(resume, 1, &["resuming at", "not finite"]);

    desk.says(
        &format!("{resume} --set parameters.c=2"),
        2,
        &["checkpoint.weno", "different problem", "parameters.c"],
    );
    desk.write("m.csv", "2\n".repeat(24));
    desk.says(resume, 2, &["checkpoint.weno", "different field files", "fields.m"]);
    desk.write("m.csv", "1\n".repeat(24));
    let good = desk.read("o/checkpoint.weno");
    let flipped = (0..20)
        .chain((20..good.len()).step_by(37))
        .map(|at| [&good[..at], &[good[at] ^ 4], &good[at + 1..]].concat());
    for damaged in flipped.chain([0, 10, 100, good.len() - 1].map(|len| good[..len].to_vec())) {
        desk.write("o/checkpoint.weno", &damaged);
        desk.says(resume, 2, &["checkpoint.weno", "damaged"]);
        assert_eq!(desk.read("o/checkpoint.weno"), damaged);
    }
}

#[test]
fn a_collapsing_step_ends_the_run_with_the_reason() {
    let desk = Desk::with("p.toml", WAVE.replace("c * phi_x", "phi_x / (0.3 - t)^2"));
    desk.says("run p.toml --set time.max_steps=1e5", 1, &["step collapsed", "t = 0.29"]);
}

#[test]
fn a_full_disk_or_an_unwritable_folder_is_reported_and_leaves_no_part_of_a_file() {
    let desk = Desk::with("file", "");
    desk.says("run @eikonal --out file/inside", 2, &["cannot write to the folder file/inside"]);
    // A limit on file size fails a write partway, as a full disk does.
    let script = format!("ulimit -f 20; exec '{WENO}' run \"$0\" --out o");
    assert_ends(
        &desk
            .command("sh", "-c")
            .arg(script)
            .arg(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/eikonal.toml"))
            .output()
            .unwrap(),
        1,
        &["cannot write o/phi.npy"],
    );
    assert_eq!(crate::names_in(&desk.path("o")), [".weno-files", "summary.json"]);
}

#[test]
fn runs_do_not_mix_and_other_files_are_left_alone() {
    let desk = Desk::with("p.toml", WAVE);
    desk.weno("run p.toml --out o --set time.outputs=2");
    desk.weno("export o --format csv");
    desk.write("o/phi_0007.npy", "mine");
    let first = desk.read("o/phi_0002.npy");
    desk.says("run p.toml --out o --no-plot", 0, &["previous-1"]);
    assert_eq!(desk.list("o"), ["phi.npy", "phi_0007.npy", "previous-1", "summary.json"]);
    assert_eq!(desk.read("o/previous-1/phi_0002.npy"), first);
    desk.weno("plot o/previous-1 --fronts");

    desk.says(
        "run p.toml --out o --overwrite --set time.outputs=7",
        2,
        &["phi_0007.npy", "did not write it"],
    );
    desk.weno("run p.toml --out o --overwrite");
    assert_eq!(
        desk.list("o"),
        ["phi.npy", "phi.png", "phi_0007.npy", "previous-1", "summary.json"]
    );
    assert_eq!(desk.read("o/phi_0007.npy"), b"mine");
}

#[test]
fn a_folder_in_use_is_refused() {
    let desk = Desk::new();
    let mut child = start(&desk, &format!("{LONG} --out o --set time.end=1000"), "o/start_phi.npy");
    let second = desk.command(WENO, "run @advection --out o").output().unwrap();
    child.kill().and_then(|()| child.wait()).unwrap();
    assert_ends(&second, 2, &["in use by another run"]);
    desk.weno("run @advection --out o");
}

#[test]
fn a_closed_pipe_is_no_error() {
    let desk = Desk::with("p.toml", WAVE);
    for line in [
        "coefficients --order 17",
        "examples",
        "check p.toml",
        "run p.toml --set equation.initial=x",
        "--help",
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        assert_eq!(
            desk.command(WENO, line)
                .stdout(writer.try_clone().unwrap())
                .stderr(writer)
                .status()
                .unwrap()
                .code(),
            Some(0),
            "{line}"
        );
    }
}
