//! The `unitcalc` command.

fn main() -> std::process::ExitCode {
    unitcalc::run_command_line()
}
