//! The tables in `cases/`, one case a line.
//!
//! | Line | Meaning |
//! |---|---|
//! | `EXPR ⇒ text` | `unitcalc eval EXPR` prints `text`, in which `\n` is a new line, and nothing on stderr |
//! | `$ COMMAND ⇒ text` | the same for a bash command in an empty folder; these run only on Unix |
//! | `… ⇒ ~ text` | numbers agree to the digits shown |
//! | `… ⇒ error word…` | exit 1, nothing on stdout, and each word on stderr |
//! | `… ⇒ text ⚠ word…` | a result, and a note with each word |
//! | `… ⇒ text ⚠ ?` | a result, with or without a note |

mod support;

use std::process::Output;

fn mentions(output: &Output, words: &str) -> bool {
    let stderr = String::from_utf8_lossy(&output.stderr).to_lowercase();
    !stderr.is_empty() && words.split_whitespace().all(|word| stderr.contains(&word.to_lowercase()))
}

/// Whether `got` is `wanted`, or a number that rounds to it.
fn agrees(got: &str, wanted: &str) -> bool {
    let (Ok(value), Ok(rounded)) = (got.parse::<f64>(), wanted.parse::<f64>()) else { return got == wanted };
    let (digits, exponent) = wanted.split_once('e').unwrap_or((wanted, "0"));
    let decimals = digits.split_once('.').map_or(0, |(_, decimals)| decimals.len() as i32);
    (value - rounded).abs() <= 0.51 * 10f64.powi(exponent.parse::<i32>().unwrap() - decimals)
}

fn holds(output: &Output, expected: &str) -> bool {
    if let Some(words) = expected.strip_prefix("error") {
        return output.status.code() == Some(1) && output.stdout.is_empty() && mentions(output, words);
    }
    let (wanted, words) =
        expected.split_once('⚠').map_or((expected, None), |(wanted, words)| (wanted.trim(), Some(words)));
    let (stdout, wanted) = (String::from_utf8_lossy(&output.stdout), wanted.replace("\\n", "\n"));
    let got = stdout.strip_suffix('\n').unwrap_or(&stdout);
    let is_right = wanted.strip_prefix("~ ").map_or(got == wanted, |wanted| {
        let [got, wanted] = [got, wanted].map(|text| text.split([' ', '\n']).collect::<Vec<_>>());
        got.len() == wanted.len() && got.iter().zip(wanted).all(|(got, wanted)| agrees(got, wanted))
    });
    is_right
        && output.status.success()
        && words.map_or(output.stderr.is_empty(), |words| words.trim() == "?" || mentions(output, words))
}

fn check(table: &str) {
    let mut failures = Vec::new();
    for line in table.lines().filter(|line| !line.is_empty() && !line.starts_with('#')) {
        let (case, expected) = line.split_once('⇒').expect(line);
        let home = tempfile::tempdir().unwrap();
        let output = match case.strip_prefix("$ ") {
            Some(_) if cfg!(not(unix)) => continue,
            Some(command) => support::command_in("bash", home.path()).args(["-c", command]).output(),
            None => support::command_in(support::BINARY, home.path()).args(["eval", case.trim()]).output(),
        };
        let output = output.unwrap();
        if !holds(&output, expected.trim()) {
            failures.push(format!("{line}\n    {output:?}"));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn core() {
    check(include_str!("cases/core.cases"));
}

#[test]
fn units() {
    check(include_str!("cases/units.cases"));
}

#[test]
fn measurements() {
    check(include_str!("cases/measurements.cases"));
}

#[test]
fn streams() {
    check(include_str!("cases/streams.cases"));
}

#[test]
fn reading() {
    check(include_str!("cases/reading.cases"));
}

#[test]
fn everyday() {
    check(include_str!("cases/everyday.cases"));
}

#[test]
fn files() {
    check(include_str!("cases/files.cases"));
}

#[test]
fn tables() {
    check(include_str!("cases/tables.cases"));
}

#[test]
fn errors() {
    check(include_str!("cases/errors.cases"));
}

#[test]
fn codes() {
    check(include_str!("cases/codes.cases"));
}

#[test]
fn precision() {
    check(include_str!("cases/precision.cases"));
}

#[test]
fn bench() {
    check(include_str!("cases/bench.cases"));
}
