//! Runs the binary in a folder of its own, away from the user's configuration.

#![allow(dead_code, reason = "each test file uses a part")]

use std::path::Path;
use std::process::Command;

use proptest::test_runner::{Config, RngSeed};

pub const BINARY: &str = env!("CARGO_BIN_EXE_unitcalc");

/// `program` without the zone, the locale, the colours or any other setting of whoever runs the tests.
pub fn isolated(program: &str) -> Command {
    let kept = ["TMPDIR", "TEMP", "SYSTEMROOT"].into_iter().filter_map(|name| Some((name, std::env::var_os(name)?)));
    let mut command = Command::new(program);
    command.env_clear().envs(kept).env("TZ", "UTC").env("LC_ALL", "C.UTF-8");
    command
}

/// `program` with `home` as its home and working folder, and with the binary on its path.
pub fn command_in(program: &str, home: &Path) -> Command {
    let path = std::env::var_os("PATH").unwrap_or_default();
    let folders = Path::new(BINARY).parent().map(Path::to_owned).into_iter().chain(std::env::split_paths(&path));
    let mut command = isolated(program);
    command.current_dir(home).env("HOME", home).env("PATH", std::env::join_paths(folders).unwrap());
    command
}

/// The same for a test that sends signals, which `nohup` or a script's `&` would leave ignored.
pub fn interruptible_in(program: &str, home: &Path) -> Command {
    let mut command = command_in("env", home);
    command.args(["--default-signal", program]);
    command
}

/// The binary, reading no configuration.
pub fn unitcalc(arguments: &[&str]) -> assert_cmd::Command {
    let mut command = assert_cmd::Command::from_std(isolated(BINARY));
    command.arg("--no-config").args(arguments);
    command
}

pub fn stdout_of(arguments: &[&str]) -> String {
    String::from_utf8(unitcalc(arguments).assert().success().get_output().stdout.clone()).unwrap()
}

pub fn json_lines(text: &[u8]) -> Vec<serde_json::Value> {
    String::from_utf8_lossy(text).lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// What `list KIND` gives, an object for each entry.
pub fn listed(kind: &str) -> Vec<serde_json::Value> {
    json_lines(stdout_of(&["list", kind, "--json"]).as_bytes())
}

/// The name and the aliases of an entry.
pub fn names_of(entry: &serde_json::Value) -> Vec<&str> {
    let aliases = entry["aliases"].as_array().into_iter().flatten();
    [&entry["name"]].into_iter().chain(aliases).filter_map(serde_json::Value::as_str).collect()
}

/// The settings of a property test that runs the same `cases` every time, or `THOROUGH` times as many.
pub fn seeded(cases: u32) -> Config {
    let factor = std::env::var("THOROUGH").map_or(1, |factor| factor.parse().expect("THOROUGH is a whole number"));
    Config { cases: cases * factor, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}
