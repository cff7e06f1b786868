//! Cuts a very long statement into pieces, because pest holds some 80 bytes for each token that it has read.
//!
//! A piece runs from one operator to a later one inside the same brackets. The statement is parsed with its pieces
//! blanked out, and each piece is parsed when the tree builder reaches its place.

use std::borrow::Cow;

use super::scan::code_bytes;
use crate::error::{Error, Result, Span};
use crate::limits;

const PIECE_BYTES: usize = 1 << 16;

pub(super) struct Outline<'a> {
    /// The statement with spaces in place of its pieces.
    pub skeleton: Cow<'a, str>,
    /// In the order of the text.
    pub pieces: Vec<Span>,
}

pub(super) fn outline(text: &str, statement: Span) -> Result<Outline<'_>> {
    let source = &text[statement.range()];
    if source.len() <= PIECE_BYTES {
        return Ok(Outline { skeleton: source.into(), pieces: Vec::new() });
    }
    let mut skeleton = String::with_capacity(source.len());
    let mut pieces = Vec::new();
    // For each open bracket, the operator at which its next piece starts, and its commas so far.
    let mut brackets: Vec<(Option<usize>, usize)> = vec![(None, 0)];
    let mut operand_end = 0;
    for (at, byte) in code_bytes(source) {
        match byte {
            b'(' | b'[' => brackets.push((None, 0)),
            b')' | b']' => drop(brackets.pop()),
            _ if is_infix(source.as_bytes(), operand_end, at) => {
                let Some((slot, commas)) = brackets.last_mut() else { break };
                *commas += usize::from(byte == b',');
                if *commas == limits::ARRAY_LENGTH {
                    return Err(
                        Error::array_too_long().at(Span::new(statement.start() + at, statement.start() + at + 1))
                    );
                }
                // A start before the last piece is stale: brackets in between have been cut.
                match slot.filter(|start| *start >= skeleton.len()) {
                    Some(start) if at - start >= PIECE_BYTES => {
                        check_tokens(&source[start..at], statement)?;
                        skeleton.push_str(&source[skeleton.len()..start]);
                        skeleton.extend(std::iter::repeat_n(' ', at - start));
                        pieces.push(Span::new(statement.start() + start, statement.start() + at));
                        *slot = Some(at);
                    }
                    Some(_) => {}
                    None => *slot = Some(at),
                }
            }
            _ => {}
        }
        if !byte.is_ascii_whitespace() {
            operand_end = at + 1;
        }
    }
    skeleton.push_str(&source[skeleton.len()..]);
    check_tokens(&skeleton, statement)?;
    Ok(Outline { skeleton: skeleton.into(), pieces })
}

/// Whether the byte at `at` is surely an operator between two operands, of which the first ends at `operand_end`.
fn is_infix(source: &[u8], operand_end: usize, at: usize) -> bool {
    if !b",+-*/".contains(&source[at]) {
        return false;
    }
    let before = &source[..operand_end];
    let after_operand = before.last().is_some_and(|byte| byte.is_ascii_alphanumeric() || b")]".contains(byte))
        && !["to", "per", "mod", "via"].iter().any(|keyword| before.ends_with(keyword.as_bytes()));
    // The sign of an exponent, or the slash of `%w/v`.
    let inside_token = operand_end == at && before.last().is_some_and(|byte| b"eEwv".contains(byte));
    // A comma before a closing bracket is no token, so no piece could be put back before it.
    let is_last = || {
        source[at + 1..]
            .iter()
            .find(|byte| !byte.is_ascii_whitespace())
            .is_none_or(|byte| b"]#".contains(byte) || !byte.is_ascii())
    };
    if source[at] == b',' { !is_last() } else { after_operand && !inside_token }
}

fn check_tokens(source: &str, statement: Span) -> Result<()> {
    let class = |byte: u8| (byte.is_ascii_digit() || byte == b'.', byte.is_ascii_alphabetic());
    let mut previous = b' ';
    let starts_token = |&(_, byte): &(usize, u8)| {
        let goes_on = class(byte) != (false, false) && class(byte) == class(previous) && byte != b'.';
        previous = byte;
        !goes_on && !byte.is_ascii_whitespace() && !(0x80..0xC0).contains(&byte)
    };
    if code_bytes(source).filter(starts_token).count() > limits::TOKENS {
        let amount = format_args!("{} tokens that are not separated by `+ - * /` or commas", limits::TOKENS);
        return Err(Error::limit("the expression is too long", amount).at(statement));
    }
    Ok(())
}
