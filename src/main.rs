//! The `weno` command.

fn main() -> std::process::ExitCode {
    weno::main()
}
