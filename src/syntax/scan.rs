//! A quick pass before the grammar: it finds where statements end, and checks brackets and their depth.

use super::{Lexeme, Lexer, is_space};
use crate::error::{Error, Result, Span};
use crate::limits;

/// The ways to write a conversion in text that is not parsed yet.
pub const ARROWS: [&str; 3] = ["->", "→", " to "];

/// Whether `text` asks for a conversion.
pub fn has_arrow(text: &str) -> bool {
    ARROWS.iter().any(|arrow| text.contains(arrow))
}

/// Whether `text` is one line with no `;`, in which nothing hides a bracket.
fn is_plain(text: &str) -> bool {
    !text.bytes().any(|byte| matches!(byte, b';' | b'\n' | b'\r' | b'#' | b'"' | b'{' | b'`'))
}

/// The statements of `text`, without the space and comments around them.
pub fn statements(text: &str) -> impl Iterator<Item = Span> {
    let only = is_plain(text).then(|| {
        Span::new(text.len() - text.trim_start_matches(is_space).len(), text.trim_end_matches(is_space).len())
    });
    let mut lexemes = Lexer::new(if only.is_some() { "" } else { text });
    only.filter(|only| only.start() < only.end()).into_iter().chain(std::iter::from_fn(move || {
        let (mut depth, mut found) = (0usize, None);
        for (lexeme, span) in lexemes.by_ref() {
            let ends = depth == 0 && matches!(lexeme, Lexeme::LineEnd | Lexeme::Symbol(';'));
            if ends && found.is_some() {
                break;
            }
            if !ends && lexeme.is_code() {
                depth = depth.saturating_add_signed(lexeme.nesting());
                found = Some(found.unwrap_or(span).to(span));
            }
        }
        found
    }))
}

/// How many more brackets `text` opens than it closes.
pub fn open_brackets(text: &str) -> isize {
    if is_plain(text) {
        return text.bytes().map(|byte| Lexeme::Symbol(byte.into()).nesting()).sum();
    }
    Lexer::new(text).map(|(lexeme, _)| lexeme.nesting()).sum()
}

/// Whether `next` can carry on `line`, which left a bracket open. If not, the bracket was a slip.
pub fn continues(line: &str, next: &str) -> bool {
    let is_among = |symbols: &str, (lexeme, _)| matches!(lexeme, Lexeme::Symbol(symbol) if symbols.contains(symbol));
    Lexer::new(line).code().last().is_none_or(|last| is_among("([,+-*/^<>=", last))
        || Lexer::new(next).code().next().is_none_or(|first| is_among(")],+*/", first))
}

/// The names in `text`.
pub fn names_in(text: &str) -> impl Iterator<Item = &str> {
    Lexer::new(text).filter(|(lexeme, _)| *lexeme == Lexeme::Name).map(|(_, span)| &text[span.range()])
}

pub(super) fn too_deep() -> Error {
    Error::limit("the nesting is too deep", format_args!("{} levels", limits::NESTING))
}

/// Checks that the brackets and quotes of one statement pair up. Gives how deep the brackets go.
pub(super) fn check_brackets(text: &str, statement: Span) -> Result<usize> {
    let closer = |opener: char| if opener == '(' { ')' } else { ']' };
    let (mut open, mut deepest): (Vec<(Span, char)>, _) = (Vec::new(), 0);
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
                None => return Err(Error::syntax(format!("this `{found}` closes nothing")).at(span)),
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
