//! The statements that have run, from which `save` writes a script.
//!
//! Running them again gives the same exact values, units and correlations, which printed values would not.

use rustc_hash::FxHashSet;

use crate::session::{Effect, Ran, SAVED_HEADING};
use crate::syntax::names_in;

/// A statement that has run, as it is written in a saved script.
struct RecordedStatement {
    text: String,
    effect: Effect,
    /// The statement set or deleted this variable.
    assigned: Option<String>,
}

impl RecordedStatement {
    /// Returns the text without the `x =` of an assignment, which does not read the old `x` as `x[0] =` does.
    fn part_that_is_read(&self) -> &str {
        let after_name = self.assigned.as_deref().and_then(|name| self.text.strip_prefix(name));
        after_name.and_then(|rest| rest.trim_start().strip_prefix('=')).unwrap_or(&self.text)
    }
}

#[derive(Default)]
pub struct Journal(Vec<RecordedStatement>);

/// Returns the last line of a script, which is a checksum. By that, `save` knows that nobody has edited the rest.
fn seal_of(script: &str) -> String {
    format!("# checksum {:08x}\n", crc32fast::hash(script.as_bytes()))
}

impl Journal {
    pub fn record(&mut self, text: &str, statements: &[Ran]) {
        for statement in statements {
            let text = statement.saved.as_deref().unwrap_or(&text[statement.span.range()]);
            // A loaded script's last result counts as a result again, so that the next one takes its place.
            let recorded = match text.strip_prefix("ans = ") {
                Some(result) => {
                    RecordedStatement { text: result.to_owned(), effect: Effect::GivesResult, assigned: None }
                }
                None => RecordedStatement {
                    text: text.to_owned(),
                    effect: statement.effect,
                    assigned: statement.assigned.clone(),
                },
            };
            self.0.push(recorded);
        }
    }

    /// Returns a script of the statements that define a name, and of the results that `ans` needs. The script prints
    /// nothing when it runs.
    pub fn script(&self) -> String {
        let uses_ans = |recorded: &RecordedStatement| names_in(&recorded.text).any(|word| word == "ans");
        // A function reads `ans` whenever it is called, so any result may be needed.
        let keeps_all = self.0.iter().any(|recorded| recorded.effect == Effect::NamesFunction && uses_ans(recorded));
        let (mut lines, mut is_needed) = (Vec::new(), true);
        for recorded in self.0.iter().rev() {
            if recorded.effect != Effect::GivesResult {
                lines.push(recorded.text.clone());
                is_needed |= uses_ans(recorded);
            } else if is_needed || keeps_all {
                lines.push(format!("ans = {}", recorded.text));
                is_needed = uses_ans(recorded);
            }
        }
        lines.push(SAVED_HEADING.to_owned());
        let script: String = lines.iter().rev().map(|line| format!("{line}\n")).collect();
        let seal = seal_of(&script);
        script + &seal
    }

    /// Returns the statements that must run before `text`, for it to give the same in a new session. Every definition is
    /// among them, since a unit has more spellings than the one that defines it.
    pub fn prerequisites(&self, text: &str) -> String {
        // A function looks its names up whenever it is called, so each of their values may have counted.
        let functions = self.0.iter().filter(|recorded| recorded.effect == Effect::NamesFunction);
        let names_in_functions: FxHashSet<&str> = functions.flat_map(|function| names_in(&function.text)).collect();
        let mut needed_names: FxHashSet<&str> = names_in(text).collect();
        let mut lines = Vec::new();
        for recorded in self.0.iter().rev() {
            let gives_result = recorded.effect == Effect::GivesResult;
            let variable = if gives_result { Some("ans") } else { recorded.assigned.as_deref() };
            let is_needed = variable.is_none_or(|name| needed_names.remove(name) || names_in_functions.contains(name));
            if is_needed {
                needed_names.extend(names_in(recorded.part_that_is_read()));
                lines.push(format!("{}\n", recorded.text));
            }
        }
        lines.into_iter().rev().collect()
    }

    /// Tells whether a file with the content `old` can be replaced without losing anything of the user's. That is so if
    /// it is as `save` left it, or if all its lines have run here.
    #[cfg(feature = "cli")]
    pub fn may_replace(&self, old: &[u8]) -> bool {
        let Ok(old) = std::str::from_utf8(old).map(|old| old.replace("\r\n", "\n")) else { return false };
        let (script, last_line) = old.split_at(old.trim_end().rfind('\n').map_or(0, |end| end + 1));
        let known: FxHashSet<&str> = self.0.iter().flat_map(|recorded| recorded.text.lines()).collect();
        let has_run =
            |line: &str| known.contains(line) || line.strip_prefix("ans = ").is_some_and(|rest| known.contains(rest));
        let is_whole = last_line == seal_of(script) || old.lines().skip(1).all(has_run);
        old.is_empty() || old.lines().next() == Some(SAVED_HEADING) && is_whole
    }
}
