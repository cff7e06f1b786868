//! The tables in `cases/`, one case a line. `CASE='5 uM' cargo test --test cases` runs those with that text.
//!
//! | Line | Meaning |
//! |---|---|
//! | `EXPR ⇒ text` | a new calculator gives `text`, in which `\n` is a new line, and no note |
//! | `EXPR # Library: why ⇒ …` | the same, but the command answers otherwise, so `.ci/try_windows.py` leaves it out |
//! | `$ COMMAND ⇒ text` | a bash command in an empty folder prints that, and nothing on stderr; `cargo test` runs these only on Unix |
//! | `$ COMMAND # Unix: why ⇒ …` | the same, but `.ci/try_windows.py` does not run it under Wine |
//! | `… ⇒ ~ text` | numbers agree to the digits shown |
//! | `… ⇒ error word…` | no result, exit code 1, and each word in the message; there must be at least one word |
//! | `… ⇒ text ⚠ word…` | a result, and a note with each word |
//! | `… ⇒ text ⚠ ?` | a result, with or without a note |

mod support;

use std::path::{Path, PathBuf};
use std::{env, fs};

use unitcalc::Calculator;

#[derive(Debug)]
struct Outcome {
    code: Option<i32>,
    results: String,
    messages: String,
}

fn evaluated(text: &str) -> Outcome {
    match Calculator::new().eval(text) {
        Ok(answers) => Outcome {
            code: Some(0),
            results: answers.iter().map(|answer| format!("{answer}\n")).collect(),
            messages: answers.iter().flat_map(|answer| answer.notes()).map(|note| format!("note: {note}\n")).collect(),
        },
        Err(error) => {
            Outcome { code: Some(1), results: String::new(), messages: format!("{error}\n{}", error.help().join("\n")) }
        }
    }
}

fn run(command: &str) -> Outcome {
    let home = tempfile::tempdir().unwrap();
    let output = support::command_in("bash", home.path()).args(["-c", command]).output().unwrap();
    let [results, messages] = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    Outcome { code: output.status.code(), results, messages }
}

fn mentions(outcome: &Outcome, words: &str) -> bool {
    let messages = outcome.messages.to_lowercase();
    !messages.is_empty() && words.split_whitespace().all(|word| messages.contains(&word.to_lowercase()))
}

/// Whether `got` is `wanted`, or a number that rounds to it.
fn agrees(got: &str, wanted: &str) -> bool {
    let (Ok(value), Ok(rounded)) = (got.parse::<f64>(), wanted.parse::<f64>()) else { return got == wanted };
    let (digits, exponent) = wanted.split_once('e').unwrap_or((wanted, "0"));
    let decimals = digits.split_once('.').map_or(0, |(_, decimals)| decimals.len() as i32);
    (value - rounded).abs() <= 0.51 * 10f64.powi(exponent.parse::<i32>().unwrap() - decimals)
}

fn holds(outcome: &Outcome, expected: &str) -> bool {
    if let Some(words) = expected.strip_prefix("error") {
        assert!(!words.trim().is_empty(), "an error case must name words of its message: {outcome:?}");
        return outcome.code == Some(1) && outcome.results.is_empty() && mentions(outcome, words);
    }
    let (wanted, words) =
        expected.split_once('⚠').map_or((expected, None), |(wanted, words)| (wanted.trim(), Some(words)));
    let (got, wanted) = (outcome.results.strip_suffix('\n').unwrap_or(&outcome.results), wanted.replace("\\n", "\n"));
    let is_right = wanted.strip_prefix("~ ").map_or(got == wanted, |wanted| {
        let [got, wanted] = [got, wanted].map(|text| text.split([' ', '\n']).collect::<Vec<_>>());
        got.len() == wanted.len() && got.iter().zip(wanted).all(|(got, wanted)| agrees(got, wanted))
    });
    is_right
        && outcome.code == Some(0)
        && words.map_or(outcome.messages.is_empty(), |words| words.trim() == "?" || mentions(outcome, words))
}

fn folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases")
}

fn check(name: &str) {
    let (table, wanted) = (
        fs::read_to_string(folder().join(name).with_extension("cases")).unwrap(),
        env::var("CASE").unwrap_or_default(),
    );
    let mut failures = Vec::new();
    for line in table.lines().filter(|line| !line.is_empty() && !line.starts_with('#') && line.contains(&wanted)) {
        let (case, expected) = line.split_once('⇒').expect(line);
        let outcome = match case.strip_prefix("$ ") {
            Some(_) if cfg!(not(unix)) => continue,
            Some(command) => run(command),
            None => evaluated(case.trim()),
        };
        if !holds(&outcome, expected.trim()) {
            failures.push(format!("{line}\n    {outcome:?}"));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

macro_rules! tables {
    ($($name:ident)*) => {
        $(#[test] fn $name() { check(stringify!($name)); })*

        #[test]
        fn every_table_is_run() {
            for file in fs::read_dir(folder()).unwrap().map(|file| file.unwrap().path()) {
                assert!([$(stringify!($name)),*].iter().any(|name| file.file_stem().unwrap() == *name), "{file:?}");
            }
        }
    };
}

tables!(assay bench codes complex core data dimensions errors everyday files grammar measurements metrology precision programming reading sense streams substances tables units);
