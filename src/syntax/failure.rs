//! pest's failures in plain words.

use pest::error::{Error as PestError, InputLocation};

use super::{Rule, is_space};
use crate::error::{Error, Span, excerpt};

/// `part` is the span of `text` that was given to the grammar.
pub(super) fn explain(failure: &PestError<Rule>, text: &str, part: Span) -> Error {
    let (InputLocation::Pos(offset) | InputLocation::Span((offset, _))) = failure.location;
    let rest = text[part.start() + offset..part.end()].trim_start_matches(is_space);
    let at = part.end() - rest.len();
    let before = text[part.start()..at].trim_end_matches(is_space);
    let previous = last_token(before);
    let awaits_value = matches!(previous, "to" | "per" | "mod" | "via")
        || previous.ends_with(['+', '-', '−', '*', '×', '·', '/', '^', '±', '<', '>', '=', ',', '→', '(', '[']);
    let wanted = if matches!(previous, "->" | "→" | "to") { "a unit" } else { "a value" };

    let Some(found) = rest.chars().next() else {
        let message = match previous {
            "" => "there is nothing to calculate".to_owned(),
            _ if awaits_value => format!("expected {wanted} after `{previous}`"),
            _ => "the statement ends too early".to_owned(),
        };
        let end = part.start() + before.len();
        return Error::syntax(message).at(Span::new(end - previous.len(), end));
    };
    let word = &rest[..rest.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(rest.len())];
    let found_text = if word.is_empty() { &rest[..found.len_utf8()] } else { word };
    let found_text = if rest.starts_with("->") { "->" } else { found_text };
    let shown = if found.is_control() { found.escape_default().to_string() } else { excerpt(found_text) };
    let message = match awaits_value {
        true => format!("expected {wanted} after `{previous}`, found `{shown}`"),
        false => format!("unexpected `{shown}`"),
    };
    let help = match found {
        _ if before.starts_with("unit ") && !before.contains('=') => Some("a unit is defined as `unit name = 3 m`"),
        _ if before.starts_with("const ") && !before.contains('=') => {
            Some("a constant is defined as `const name = 3 m`")
        }
        _ if matches!(word, "to" | "per" | "mod" | "via") => Some("this word is an operator, so it cannot be a name"),
        '.' => Some("a dot joins two units with no space around it, as in `N.m`"),
        '=' => Some("`==` compares, `->` converts, and `name = …` assigns"),
        '{' | '}' => Some("an array is written `[1, 2, 3]`"),
        '“' | '”' => Some("use straight quotes: `\"`"),
        _ => None,
    };
    Error::syntax(message).at(Span::new(at, at + found_text.len())).with_any_help(help.map(str::to_owned))
}

fn last_token(text: &str) -> &str {
    let word = &text[text.trim_end_matches(|c: char| c.is_ascii_alphanumeric()).len()..];
    let operator = ["+/-", "->", "**", "==", "!=", "<=", ">="].into_iter().find(|operator| text.ends_with(operator));
    let last = text.char_indices().next_back().map_or("", |(at, _)| &text[at..]);
    if word.is_empty() { operator.unwrap_or(last) } else { word }
}
