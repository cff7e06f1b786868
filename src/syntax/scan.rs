//! A quick pass before the grammar: it finds where statements end, and checks brackets and their depth.

use crate::error::{Error, Result, Span};
use crate::limits;

/// The grammar's spaces.
pub fn is_space(c: char) -> bool {
    matches!(c, ' ' | '\t'..='\r' | '\u{A0}' | '\u{2000}'..='\u{200B}' | '\u{202F}' | '\u{205F}' | '\u{3000}' | '\u{FEFF}')
}

/// Whether `c` can be inside a name.
pub fn is_name_part(c: char) -> bool {
    c.is_alphabetic() || c.is_ascii_digit() || matches!(c, '_' | '°' | '℃' | '℉')
}

/// The bytes of `text` outside comments and quotes, with their offsets. Of quoted text, the quotes remain.
pub(super) fn code_bytes(text: &str) -> impl Iterator<Item = (usize, u8)> {
    let (mut in_comment, mut in_quotes) = (false, false);
    text.bytes().enumerate().filter(move |&(_, byte)| {
        match byte {
            b'\n' | b'\r' => (in_comment, in_quotes) = (false, false),
            b'"' if !in_comment => in_quotes = !in_quotes,
            b'#' if !in_quotes => in_comment = true,
            _ => {}
        }
        !in_comment && (!in_quotes || byte == b'"')
    })
}

/// The statements of `text`, without the space and comments around them.
pub fn statements(text: &str) -> impl Iterator<Item = Span> {
    let mut bytes = code_bytes(text);
    std::iter::from_fn(move || {
        loop {
            let mut depth = 0usize;
            let mut found: Option<(usize, usize)> = None;
            for (at, byte) in bytes.by_ref() {
                match byte {
                    b';' | b'\n' | b'\r' if depth == 0 && found.is_some() => break,
                    b';' if depth == 0 => continue,
                    b' ' | b'\t'..=b'\r' => continue,
                    b'(' | b'[' => depth += 1,
                    b')' | b']' => depth = depth.saturating_sub(1),
                    _ => {}
                }
                found = Some((found.map_or(at, |(start, _)| start), at + 1));
            }
            let (start, end) = found?;
            let trimmed = text[start..end].trim_start_matches(is_space);
            let start = end - trimmed.len();
            if !trimmed.is_empty() {
                return Some(Span::new(start, start + trimmed.trim_end_matches(is_space).len()));
            }
        }
    })
}

/// How many more brackets `text` opens than it closes.
pub fn open_brackets(text: &str) -> isize {
    let change = |(_, byte)| match byte {
        b'(' | b'[' => 1,
        b')' | b']' => -1,
        _ => 0,
    };
    code_bytes(text).map(change).sum()
}

/// Whether `next` can carry on `line`, which left a bracket open. If not, the bracket was a slip.
pub fn continues(line: &str, next: &str) -> bool {
    let is_code = |(_, byte): &(usize, u8)| !byte.is_ascii_whitespace();
    let awaits = code_bytes(line).filter(is_code).last().is_none_or(|(_, byte)| b"([,+-*/^<>=".contains(&byte));
    awaits || code_bytes(next).find(is_code).is_none_or(|(_, byte)| b")],+*/".contains(&byte))
}

pub(super) fn too_deep() -> Error {
    Error::limit("the nesting is too deep", format_args!("{} levels", limits::NESTING))
}

/// Checks that the brackets and quotes of one statement pair up. Gives how deep the brackets go.
pub(super) fn check_brackets(text: &str, statement: Span) -> Result<usize> {
    let place = |at: usize| Span::new(statement.start() + at, statement.start() + at + 1);
    let closer = |opener: u8| if opener == b'(' { ')' } else { ']' };
    let mut open: Vec<(usize, u8)> = Vec::new();
    let (mut quote, mut deepest) = (None, 0);
    for (at, byte) in code_bytes(&text[statement.range()]) {
        match byte {
            b'(' | b'[' if open.len() == limits::NESTING => return Err(too_deep().at(place(at))),
            b'(' | b'[' => open.push((at, byte)),
            b')' | b']' => match open.pop() {
                Some((_, opener)) if closer(opener) == char::from(byte) => deepest = deepest.max(open.len() + 1),
                Some((from, opener)) => {
                    let message = format!("expected `{}`, found `{}`", closer(opener), char::from(byte));
                    return Err(Error::syntax(message).at(place(at)).with_label(place(from), "opened here"));
                }
                None => return Err(Error::syntax(format!("this `{}` closes nothing", char::from(byte))).at(place(at))),
            },
            b'"' => quote = quote.xor(Some(at)),
            b'\n' | b'\r' if quote.is_some() => break,
            _ => {}
        }
    }
    if let Some(at) = quote {
        let help = "quotes go around a chemical formula; the inch is `in` and the arcsecond `arcsec`";
        return Err(Error::syntax("this `\"` is never closed").at(place(at)).with_help(help));
    }
    match open.pop() {
        None => Ok(deepest),
        Some((at, opener)) => Err(Error::syntax(format!("this `{}` is never closed", char::from(opener)))
            .at(place(at))
            .with_help(format!("add a `{}`", closer(opener)))),
    }
}
