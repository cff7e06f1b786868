//! Turns a failure of the grammar into an error in plain words.
//!
//! pest reports only an offset and a list of grammar rules, which mean nothing to a user. So the message is made from
//! the text on both sides of that offset.

use pest::error::{Error as PestError, InputLocation};

use super::{Rule, is_space};
use crate::error::{Error, Span, excerpt};

/// Returns the error for a `failure` to parse the span `part` of `text`.
pub(super) fn explain(failure: &PestError<Rule>, text: &str, part: Span) -> Error {
    let (InputLocation::Pos(offset) | InputLocation::Span((offset, _))) = failure.location;
    let rest = text[part.start() + offset..part.end()].trim_start_matches(is_space);
    let at = part.end() - rest.len();
    let before = text[part.start()..at].trim_end_matches(is_space);
    let previous = last_token(before);
    let Some(next_char) = rest.chars().next() else {
        let end = part.start() + before.len();
        return Error::syntax(message_at_end(previous)).at(Span::new(end - previous.len(), end));
    };
    let found = first_token(rest);
    let shown = if next_char.is_control() { next_char.escape_default().to_string() } else { excerpt(found) };
    let message = match wanted_after(previous) {
        Some(wanted) => format!("expected {wanted} after `{previous}`, found `{shown}`"),
        None => format!("unexpected `{shown}`"),
    };
    Error::syntax(message).at(Span::new(at, at + found.len())).with_any_help(help(before, found).map(str::to_owned))
}

fn is_keyword(word: &str) -> bool {
    matches!(word, "to" | "per" | "mod" | "via")
}

/// Returns what must follow the token `previous`, if that is an operator or an opening bracket.
fn wanted_after(previous: &str) -> Option<&'static str> {
    if matches!(previous, "->" | "→" | "to") {
        return Some("a unit");
    }
    let is_symbol = previous.ends_with(['+', '-', '−', '*', '×', '·', '/', '^', '±', '<', '>', '=', ',', '(', '[']);
    (is_symbol || is_keyword(previous)).then_some("a value")
}

/// Returns the message for a statement that ends after the token `previous`.
fn message_at_end(previous: &str) -> String {
    match wanted_after(previous) {
        Some(wanted) => format!("expected {wanted} after `{previous}`"),
        None if previous.is_empty() => "there is nothing to calculate".to_owned(),
        None => "the statement ends too early".to_owned(),
    }
}

/// Returns advice for the unexpected token `found`, which follows the text `before`.
fn help(before: &str, found: &str) -> Option<&'static str> {
    let is_in_head_of = |keyword: &str| before.starts_with(keyword) && !before.contains('=');
    Some(match found {
        _ if is_in_head_of("unit ") => "a unit is defined as `unit name = 3 m`",
        _ if is_in_head_of("const ") => "a constant is defined as `const name = 3 m`",
        _ if is_keyword(found) => "this word is an operator, so it cannot be a name",
        "." => "a dot joins two units with no space around it, as in `N.m`",
        "=" => "`==` compares, `->` converts, and `name = …` assigns",
        "{" | "}" => "an array is written `[1, 2, 3]`",
        "“" | "”" => "use straight quotes: `\"`",
        _ => return None,
    })
}

/// Returns the word, the arrow or the one character that `text` starts with.
fn first_token(text: &str) -> &str {
    if text.starts_with("->") {
        return "->";
    }
    let word_length = text.bytes().take_while(u8::is_ascii_alphabetic).count();
    let first_length = text.chars().next().map_or(0, char::len_utf8);
    &text[..word_length.max(first_length)]
}

/// Returns the word, the operator or the one character that `text` ends with.
fn last_token(text: &str) -> &str {
    let word = &text[text.trim_end_matches(|c: char| c.is_ascii_alphanumeric()).len()..];
    if !word.is_empty() {
        return word;
    }
    let operator = ["+/-", "->", "**", "==", "!=", "<=", ">="].into_iter().find(|operator| text.ends_with(operator));
    let last_char = text.char_indices().next_back().map_or("", |(at, _)| &text[at..]);
    operator.unwrap_or(last_char)
}
