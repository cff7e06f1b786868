//! Parses a code of UCUM, the Unified Code for Units of Measure, into a flat list of factors. The grammar is
//! `grammar/ucum.pest`.
//!
//! A code has only products and quotients, so no tree is needed: `mg/(kg.d)` is `mg`, `kg` to the power -1 and `d` to
//! the power -1. What each symbol means is decided in `names`.

use pest::Parser;
use pest::error::InputLocation;
use pest::iterators::Pairs;

use crate::error::{Error, Result, Span};
use crate::number::Literal;
use crate::{limits, stack};

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/ucum.pest"]
struct Grammar;

/// One factor of a code. Annotations count as 1, and are left out.
#[derive(Clone, Copy, Debug)]
pub struct Component {
    /// The span covers the symbol or the digits, without any exponent.
    pub span: Span,
    pub is_number: bool,
    /// The exponent is negated for each slash that the factor stands below.
    pub exponent: i64,
}

pub fn parse_code(code: &str) -> Result<Vec<Component>> {
    if code.len() > limits::CODE_BYTES {
        return Err(Error::limit("the UCUM code is too long", format_args!("{} bytes", limits::CODE_BYTES)));
    }
    stack::with_room_for_levels(code.matches('(').count(), || {
        let pairs = Grammar::parse(Rule::code, code).map_err(|error| {
            let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
            fault_at(code, at)
        })?;
        let mut components = Vec::new();
        flatten(pairs, 1, &mut components);
        Ok(components)
    })
}

/// Adds the factors of `pairs` to `components`. `outer_sign` is -1 inside a bracket that is below the line.
fn flatten(pairs: Pairs<Rule>, outer_sign: i64, components: &mut Vec<Component>) {
    let mut sign = outer_sign;
    for pair in pairs {
        let span = Span::new(pair.as_span().start(), pair.as_span().end());
        match pair.as_rule() {
            Rule::times => sign = outer_sign,
            Rule::over => sign = -outer_sign,
            Rule::group => flatten(pair.into_inner(), sign, components),
            rule @ (Rule::symbol | Rule::factor) => {
                components.push(Component { span, is_number: rule == Rule::factor, exponent: sign });
            }
            Rule::exponent => {
                if let Some(last) = components.last_mut() {
                    last.exponent = sign.saturating_mul(Literal::signed_integer(pair.as_str()));
                }
            }
            _ => {}
        }
    }
}

/// Returns the error for a `code` that the grammar gave up on at the offset `at`.
fn fault_at(code: &str, at: usize) -> Error {
    let (before, rest) = code.split_at(at);
    let foreign = code.char_indices().find(|(_, c)| !c.is_ascii_graphic());
    let Some((at, found)) = foreign.or(rest.chars().next().map(|found| (at, found))) else {
        let message = match () {
            () if code.is_empty() => "the UCUM code is empty",
            () if before.matches('(').count() > before.matches(')').count() => "the UCUM code lacks a `)`",
            () => "the UCUM code ends too early",
        };
        return Error::syntax(message).at(Span::new(at.saturating_sub(1), at));
    };
    let message = match found {
        _ if found.is_whitespace() => "a UCUM code has no spaces".to_owned(),
        _ if foreign.is_some() => format!("a UCUM code is plain ASCII, which `{}` is not", found.escape_debug()),
        '[' if !rest.contains(']') => "this `[` is never closed".to_owned(),
        '{' if !rest.contains('}') => "this `{` is never closed".to_owned(),
        _ if before.ends_with(')') && (found.is_ascii_digit() || "+-".contains(found)) => {
            "in UCUM a bracket takes no exponent".to_owned()
        }
        _ => format!("unexpected `{found}` in the UCUM code"),
    };
    Error::syntax(message).at(Span::new(at, at + found.len_utf8()))
}
