//! Files that are made from the binary. `UPDATE=1 cargo test --test generated` writes them anew.

mod support;

use std::path::Path;

use serde_json::Value;
use support::{listed, names_of, stdout_of};

fn assert_current(path: &str, wanted: &str) {
    let file = Path::new(env!("CARGO_MANIFEST_DIR")).join(path);
    if std::env::var_os("UPDATE").is_some() {
        std::fs::write(&file, wanted).unwrap();
    }
    let is_current = std::fs::read_to_string(file).is_ok_and(|text| text.replace("\r\n", "\n") == wanted);
    assert!(is_current, "{path} is stale; run `UPDATE=1 cargo test --test generated`");
}

#[test]
fn completions_are_current() {
    for (shell, file) in
        [("bash", "unitcalc.bash"), ("zsh", "_unitcalc"), ("fish", "unitcalc.fish"), ("powershell", "_unitcalc.ps1")]
    {
        assert_current(&format!("completions/{file}"), &stdout_of(&["completions", shell]));
    }
}

#[test]
fn the_picture_is_current() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("calibration.svg");
    let standards = "conc = [0, 2, 4, 6, 8] uM; A450 = [0.02, 0.21, 0.39, 0.62, 0.79] ± 0.03; plot(fit(conc, A450))";
    stdout_of(&["--plot", file.to_str().unwrap(), standards]);
    assert_current("docs/calibration.svg", &std::fs::read_to_string(file).unwrap());
}

fn table<'a>(title: &str, columns: &[&str], entries: impl IntoIterator<Item = &'a Value>) -> String {
    let row = |cells: Vec<String>| format!("| {} |\n", cells.join(" | "));
    let cell = |entry: &Value, column: &str| match (column, entry[column.to_lowercase()].as_str()) {
        ("Names", _) => names_of(entry).iter().map(|name| format!("`{name}`")).collect::<Vec<_>>().join(" "),
        ("Value", Some(value)) => format!("`{value}`"),
        ("Value", None) => format!("`{}`", entry["definition"].as_str().unwrap().split_once(" = ").unwrap().1),
        (_, text) => text.unwrap_or_default().to_owned(),
    };
    let rows: String =
        entries.into_iter().map(|entry| row(columns.iter().map(|column| cell(entry, column)).collect())).collect();
    format!("\n## {title}\n\n| {} |\n{}|\n{rows}", columns.join(" | "), "|---".repeat(columns.len()))
}

#[test]
fn the_reference_is_current() {
    let mut page = "# Reference: functions, prefixes, constants and units

This page is generated from the catalog by `tests/generated.rs`; `unitcalc list` and `unitcalc info` show the same.
Values are in SI, to 15 digits. Brackets hold the standard uncertainty of a measured value's last digits.
"
    .to_owned();
    page += &table("Functions", &["Names", "Description"], &listed("functions"));
    page += &table("Prefixes", &["Names", "Value"], &listed("prefixes"));
    page += &table("Constants", &["Names", "Value", "Description", "Source"], &listed("constants"));
    for field in listed("units").chunk_by(|a, b| a["field"] == b["field"]) {
        let title = format!("Units: {}", field[0]["field"].as_str().unwrap());
        page += &table(&title, &["Names", "Value", "Prefixes", "Description", "Source"], field);
    }
    assert_current("docs/reference.md", &page);
}

#[test]
fn the_page_of_rules_is_current() {
    let mut page = "# Reference: the rules of reading

This page is generated from the table of rules by `tests/generated.rs`; `unitcalc list readings` shows the same.
[How input is read](reading.md) says what a rule does. Results here have six digits.

| Rule | Reason | Example | Result | Note or error |
|---|---|---|---|---|
"
    .to_owned();
    for rule in listed("readings") {
        let [name, reason, example] = ["name", "reason", "example"].map(|field| rule[field].as_str().unwrap());
        let home = tempfile::tempdir().unwrap();
        let output =
            support::command_in(support::BINARY, home.path()).args(["-d", "6", "eval", example]).output().unwrap();
        let [result, said] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        let result = if result.is_empty() { "Refused".to_owned() } else { format!("`{}`", result.trim()) };
        let said = said.lines().next().and_then(|line| line.split_once(": ")).map_or("", |(_, text)| text);
        page += &format!("| {name} | {reason} | `{example}` | {result} | {said} |\n");
    }
    assert_current("docs/rules.md", &page);
}
