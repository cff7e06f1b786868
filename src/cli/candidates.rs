//! Finds the names that a shell offers when Tab is pressed: the kinds after `list`, all that `info` can describe after
//! `info`, and units and constants in a calculation. The scripts of `completions` ask for them.

use clap::{Command, CommandFactory};

use super::args::Arguments;
use crate::catalog::{CatalogEntry, Chemical, Namespace, PREFIXES};
use crate::reading;
use crate::reference::LIST_KINDS;
use crate::session::Session;

/// Returns the sorted texts that may replace `current`, the word at the cursor. `earlier` has the words between
/// `unitcalc` and that word.
pub fn candidates(earlier: &[String], current: &str, session: &Session) -> Vec<String> {
    let start = current.trim_start_matches(['"', '\'']).replace('\\', "");
    if start.starts_with('-') {
        return Vec::new();
    }
    let mut root = Arguments::command();
    root.build();
    let Some(subcommand) = earlier.iter().find_map(|word| root.find_subcommand(word)) else { return Vec::new() };
    let mut names = match (value_expected_after(earlier, subcommand), subcommand.get_name()) {
        (Some("UNIT" | "QUANTITY"), _) => calculations(&start, session),
        (Some(_), _) => Vec::new(),
        (None, "list") => after_list(earlier, &start, session),
        (None, "info") => [units_and_constants(&start, session), functions(&start, session), substances()].concat(),
        (None, "convert" | "eval" | "check") => calculations(&start, session),
        (None, _) => Vec::new(),
    };
    names.retain(|name| name.starts_with(&start));
    names.sort();
    names.dedup();
    names
}

/// If the last of `words` is an option that takes a value, returns what the help calls that value, such as `FILE`.
fn value_expected_after<'c>(words: &[String], subcommand: &'c Command) -> Option<&'c str> {
    // Bash makes three words of `--to=m`.
    let last = words.iter().rfind(|word| *word != "=")?;
    let option = subcommand.get_opts().find(|option| {
        let is_long_name = option.get_long().is_some_and(|long| *last == format!("--{long}"));
        is_long_name || option.get_short().is_some_and(|short| *last == format!("-{short}"))
    })?;
    Some(option.get_value_names()?.first()?.as_str())
}

fn after_list(earlier: &[String], start: &str, session: &Session) -> Vec<String> {
    let kind = earlier.iter().map(String::as_str).find(|word| LIST_KINDS.contains(word));
    match kind {
        Some("functions") => functions(start, session),
        Some("substances") => substances(),
        Some("prefixes") => owned(PREFIXES.iter().map(|prefix| prefix.name)),
        Some("readings") => owned(reading::TABLE.iter().map(|rule| rule.name)),
        Some("constants") => catalog_names(Namespace::Constant),
        None if LIST_KINDS.iter().any(|kind| kind.starts_with(start)) => owned(LIST_KINDS),
        _ if start.is_empty() => catalog_names(Namespace::Dimension),
        _ => [catalog_names(Namespace::Dimension), units_and_constants(start, session)].concat(),
    }
}

/// Completes the name that ends the calculation `start`, so `mg/d` gives `mg/dL` and `mg/day`.
fn calculations(start: &str, session: &Session) -> Vec<String> {
    let name = start.rsplit([' ', '/', '*', '(']).next().unwrap_or_default();
    // A list of every unit would help nobody.
    if name.is_empty() {
        return Vec::new();
    }
    let before_name = &start[..start.len() - name.len()];
    units_and_constants(name, session).iter().map(|name| format!("{before_name}{name}")).collect()
}

fn units_and_constants(start: &str, session: &Session) -> Vec<String> {
    session.completions(start).into_iter().filter(|name| !name.ends_with('(')).collect()
}

fn functions(start: &str, session: &Session) -> Vec<String> {
    owned(session.completions(start).iter().filter_map(|name| name.strip_suffix('(')))
}

fn substances() -> Vec<String> {
    owned(Chemical::all().flat_map(Chemical::names))
}

fn catalog_names(namespace: Namespace) -> Vec<String> {
    owned(CatalogEntry::all(namespace).flat_map(CatalogEntry::names))
}

fn owned<'n>(names: impl IntoIterator<Item = &'n str>) -> Vec<String> {
    names.into_iter().map(str::to_owned).collect()
}
