//! Quick passes over text that is not parsed yet. They find where statements end, and check brackets and their depth.
//!
//! The grammar recurses into each bracket, so their depth must be known before it runs. A bracket without a partner
//! also gets a clearer error here than the grammar could give.

use super::{Lexeme, Lexer, is_space};
use crate::error::{Error, Result, Span};
use crate::limits;

/// These are the ways to write a conversion in text that is not parsed yet.
pub const ARROWS: [&str; 3] = ["->", "→", " to "];

/// Tells whether `text` asks for a conversion.
pub fn has_arrow(text: &str) -> bool {
    ARROWS.iter().any(|arrow| text.contains(arrow))
}

/// Tells whether `text` is one statement that has no comment, quote or brace to hide a bracket. Such text needs no
/// lexer.
fn is_plain(text: &str) -> bool {
    !text.bytes().any(|byte| matches!(byte, b';' | b'\n' | b'\r' | b'#' | b'"' | b'{' | b'`'))
}

/// Returns the span of each statement in `text`, without the space and comments around it.
pub fn statements(text: &str) -> impl Iterator<Item = Span> {
    let is_plain = is_plain(text);
    let only_statement = if is_plain { trimmed(text) } else { None };
    let mut lexemes = Lexer::new(if is_plain { "" } else { text });
    only_statement.into_iter().chain(std::iter::from_fn(move || next_statement(&mut lexemes)))
}

/// Returns the span of `text` without the space around it, unless nothing is left.
fn trimmed(text: &str) -> Option<Span> {
    let start = text.len() - text.trim_start_matches(is_space).len();
    let end = text.trim_end_matches(is_space).len();
    (start < end).then(|| Span::new(start, end))
}

/// Takes the lexemes of one statement, which ends at a `;` or a line end outside brackets, and returns its span.
fn next_statement(lexemes: &mut Lexer) -> Option<Span> {
    let mut depth = 0usize;
    let mut statement: Option<Span> = None;
    for (lexeme, span) in lexemes {
        let is_separator = depth == 0 && matches!(lexeme, Lexeme::LineEnd | Lexeme::Symbol(';'));
        if is_separator && statement.is_some() {
            break;
        }
        if !is_separator && lexeme.is_code() {
            depth = depth.saturating_add_signed(lexeme.nesting());
            statement = Some(statement.unwrap_or(span).to(span));
        }
    }
    statement
}

/// Returns how many more brackets `text` opens than it closes.
pub fn open_brackets(text: &str) -> isize {
    if is_plain(text) {
        return text.bytes().map(|byte| Lexeme::Symbol(byte.into()).nesting()).sum();
    }
    Lexer::new(text).map(|(lexeme, _)| lexeme.nesting()).sum()
}

/// Tells whether `next` can carry on `line`, which left a bracket open. If not, the bracket was a slip.
#[cfg(feature = "cli")]
pub fn continues(line: &str, next: &str) -> bool {
    let is_among = |symbols: &str, (lexeme, _)| matches!(lexeme, Lexeme::Symbol(symbol) if symbols.contains(symbol));
    let awaits_operand = Lexer::new(line).code().last().is_none_or(|last| is_among("([,+-*/^<>=", last));
    awaits_operand || Lexer::new(next).code().next().is_none_or(|first| is_among(")],+*/", first))
}

/// Returns each name in `text`.
pub fn names_in(text: &str) -> impl Iterator<Item = &str> {
    Lexer::new(text).filter(|(lexeme, _)| *lexeme == Lexeme::Name).map(|(_, span)| &text[span.range()])
}

pub(super) fn too_deep() -> Error {
    Error::limit("the nesting is too deep", format_args!("{} levels", limits::NESTING))
}

/// Checks that the brackets and quotes of one statement pair up, and returns how deep the brackets go.
pub(super) fn check_brackets(text: &str, statement: Span) -> Result<usize> {
    let closer = |opener: char| if opener == '(' { ')' } else { ']' };
    let mut open: Vec<(Span, char)> = Vec::new();
    let mut deepest = 0;
    if !text[statement.range()].bytes().any(|byte| b"()[]\"".contains(&byte)) {
        return Ok(0);
    }
    for (lexeme, span) in Lexer::within(text, statement) {
        match lexeme {
            Lexeme::Symbol('(' | '[') if open.len() == limits::NESTING => return Err(too_deep().at(span)),
            Lexeme::Symbol(opener @ ('(' | '[')) => open.push((span, opener)),
            Lexeme::Symbol(found @ (')' | ']')) => match open.pop() {
                Some((_, opener)) if closer(opener) == found => deepest = deepest.max(open.len() + 1),
                Some((from, opener)) => {
                    let message = format!("expected `{}`, found `{found}`", closer(opener));
                    return Err(Error::syntax(message).at(span).with_label(from, "opened here"));
                }
                None => {
                    return Err(
                        Error::syntax(format!("this `{found}` closes nothing, since no bracket is open")).at(span)
                    );
                }
            },
            Lexeme::OpenText => {
                let help = "quotes go around a chemical formula; the mark for inches touches its number, as in `5\"`";
                let quote = Span::new(span.start(), span.start() + 1);
                return Err(Error::syntax("this `\"` is never closed").at(quote).with_help(help));
            }
            _ => {}
        }
    }
    match open.pop() {
        None => Ok(deepest),
        Some((span, opener)) => Err(Error::syntax(format!("this `{opener}` is never closed"))
            .at(span)
            .with_help(format!("add a `{}`", closer(opener)))),
    }
}
