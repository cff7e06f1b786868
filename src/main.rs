//! The `unitcalc` command. All its code is in the library's `cli` module.

fn main() -> std::process::ExitCode {
    unitcalc::run_command_line()
}
