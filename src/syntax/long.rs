//! Cuts a very long statement into pieces, because pest holds some 80 bytes for each token that it has read.
//!
//! A piece runs from one operator to a later one inside the same brackets. The statement is parsed with its pieces
//! blanked out, and each piece is parsed when the tree builder reaches its place.

use std::borrow::Cow;

use super::{Lexeme, Lexer};
use crate::error::{Error, Result, Span};
use crate::limits;

const PIECE_BYTES: usize = 1 << 16;

pub(super) struct Outline<'a> {
    /// This is the statement with spaces in place of its pieces.
    pub skeleton: Cow<'a, str>,
    /// The pieces are in the order of the text.
    pub pieces: Vec<Span>,
}

/// What is known of a bracket that is open.
#[derive(Default)]
struct Bracket {
    /// The next piece in this bracket starts at the operator with this offset.
    piece_start: Option<usize>,
    commas: usize,
}

/// Cuts the `statement` in `text` into a skeleton and pieces. A short statement has no pieces.
pub(super) fn outline(text: &str, statement: Span) -> Result<Outline<'_>> {
    let source = &text[statement.range()];
    if source.len() <= PIECE_BYTES {
        return Ok(Outline { skeleton: source.into(), pieces: Vec::new() });
    }
    let mut skeleton = String::with_capacity(source.len());
    let mut pieces = Vec::new();
    let mut brackets = vec![Bracket::default()];
    let mut previous = None;
    for (lexeme, span) in Lexer::new(source).code() {
        let at = span.start();
        match lexeme {
            Lexeme::Symbol('(' | '[') => brackets.push(Bracket::default()),
            Lexeme::Symbol(')' | ']') => drop(brackets.pop()),
            Lexeme::Symbol(symbol) if is_infix(source, previous, symbol, span) => {
                let Some(bracket) = brackets.last_mut() else { break };
                bracket.commas += usize::from(symbol == ',');
                if bracket.commas == limits::ARRAY_LENGTH {
                    return Err(Error::array_too_long().at(span.shifted(statement.start())));
                }
                // If a piece was cut from an inner bracket since the start, this piece must start anew.
                match bracket.piece_start.filter(|start| *start >= skeleton.len()) {
                    Some(start) if at - start >= PIECE_BYTES => {
                        check_tokens(&source[start..at], statement)?;
                        skeleton.push_str(&source[skeleton.len()..start]);
                        skeleton.extend(std::iter::repeat_n(' ', at - start));
                        pieces.push(Span::new(start, at).shifted(statement.start()));
                        bracket.piece_start = Some(at);
                    }
                    Some(_) => {}
                    None => bracket.piece_start = Some(at),
                }
            }
            _ => {}
        }
        previous = Some((lexeme, span));
    }
    skeleton.push_str(&source[skeleton.len()..]);
    check_tokens(&skeleton, statement)?;
    Ok(Outline { skeleton: skeleton.into(), pieces })
}

/// Tells whether the `symbol` at `span` is surely an operator between two operands.
fn is_infix(source: &str, previous: Option<(Lexeme, Span)>, symbol: char, span: Span) -> bool {
    match (symbol, previous) {
        // A comma before a closing bracket is no token, so no piece could be put back before it.
        (',', _) => Lexer::new(&source[span.end()..]).code().next().is_some_and(|(next, _)| next.nesting() >= 0),
        ('/', _) if source[span.end()..].starts_with('/') => false,
        // Between digits, the sign may be inside a date or a mixed number.
        ('-' | '/', Some((Lexeme::Number, number))) if number.touches(span) => {
            !source[span.end()..].starts_with(char::is_numeric)
        }
        // After a time of day, the plus may start an offset from UTC.
        ('+', Some((Lexeme::Number, number))) if source[..number.start()].ends_with(':') => false,
        ('+' | '-' | '*' | '/', Some((Lexeme::Name, name))) => match &source[name.range()] {
            "to" | "per" | "mod" | "via" => false,
            // The slash of `%w/v` and the minus of `(5 ± 1)e-6` are no operators.
            "w" | "v" | "e" | "E" => !name.touches(span),
            _ => true,
        },
        ('+' | '-' | '*' | '/', Some((lexeme, _))) => lexeme == Lexeme::Number || lexeme.nesting() < 0,
        _ => false,
    }
}

/// Refuses `source` if it has too many tokens to be parsed in one go.
fn check_tokens(source: &str, statement: Span) -> Result<()> {
    if source.len() > limits::TOKENS && Lexer::new(source).code().count() > limits::TOKENS {
        let amount =
            format_args!("{} numbers, names and signs that are not separated by `+ - * /` or commas", limits::TOKENS);
        return Err(Error::limit("the expression is too long", amount).at(statement));
    }
    Ok(())
}
