//! Serves a line that is still being typed: it completes the last word, and previews the result.

use super::help;
use super::line::{COMMANDS, Line, text_to_calculate, without_prompts};
use crate::catalog::Chemical;
use crate::input::Commas;
use crate::reference::LIST_KINDS;
use crate::render::{Printer, Style};
use crate::session::Session;
use crate::syntax::{Lexeme, Lexer};

/// A longer line gets no preview, so that pasting stays quick.
const LONGEST_LINE: usize = 2000;
const LONGEST_PREVIEW: usize = 80;
/// A shorter word is not completed to a substance, since that would bury the units.
const SHORTEST_SUBSTANCE_START: usize = 3;

fn starting_with<'n>(start: &str, names: impl IntoIterator<Item = &'n str>) -> Vec<String> {
    names.into_iter().filter(|name| name.starts_with(start)).map(str::to_owned).collect()
}

fn substances_starting_with(start: &str) -> Vec<String> {
    if start.len() < SHORTEST_SUBSTANCE_START {
        return Vec::new();
    }
    let mut names = starting_with(start, Chemical::all().flat_map(Chemical::names));
    names.sort();
    names
}

/// Returns where the last word of `text` starts. That is the end of `text` if it does not end in a word.
fn start_of_last_word(text: &str) -> usize {
    match Lexer::new(text).last() {
        Some((Lexeme::Name, span)) => span.start(),
        _ => text.len(),
    }
}

/// Completes the text `before` the cursor. Returns where the part to replace starts, and what can replace it.
/// `settings` are the names that `set` takes.
pub fn completions(before: &str, settings: &[&str], session: &Session) -> (usize, Vec<String>) {
    if let Some(name) = before.strip_prefix("set ") {
        return (before.len() - name.len(), starting_with(name, settings.iter().copied()));
    }
    let start = start_of_last_word(before);
    let (earlier, word) = before.split_at(start);

    // The name of a substance may have two words, as "sodium chloride" has.
    let start_of_pair = start_of_last_word(earlier.trim_end());
    let follows_word = start_of_pair < earlier.trim_end().len();
    let substances = substances_starting_with(&before[start_of_pair..]);
    if follows_word && !substances.is_empty() {
        return (start_of_pair, substances);
    }

    let mut names = match earlier.trim() {
        "" => starting_with(word, COMMANDS.map(|(name, _)| name)),
        "list" => starting_with(word, LIST_KINDS),
        "help" => starting_with(word, help::topics()),
        _ => Vec::new(),
    };
    if !word.is_empty() {
        for name in session.completions(word).into_iter().chain(substances_starting_with(word)) {
            if !names.contains(&name) {
                names.push(name);
            }
        }
    }
    (start, names)
}

/// Returns the result that `line` would give, with how it is read if it has two readings. Returns `None` if the line
/// fails, takes long, or is its own result.
pub fn preview(line: &str, commas: Commas, session: &mut Session) -> Option<String> {
    if line.len() > LONGEST_LINE {
        return None;
    }
    let line = without_prompts(line);
    let Line::Calculation(typed) = Line::read(&line, session) else { return None };
    let text = text_to_calculate(typed, commas, session).ok()?;
    let options = session.options.clone();
    let printer = Printer::new(&options, Style::Full);
    let (printed, reading) = session.preview(&text, &|value, math| printer.print(value, math))?;
    if printed.text == typed || printed.text.len() > LONGEST_PREVIEW {
        return None;
    }
    Some(match reading.filter(|reading| reading.len() <= LONGEST_PREVIEW) {
        Some(reading) => format!("= {}  read as {reading}", printed.text),
        None => format!("= {}", printed.text),
    })
}
