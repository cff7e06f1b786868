//! Tokens that can only be a UCUM code: `mm[Hg]`, `{cells}/uL` and `mg/(24.h)`.

use super::{Change, Forms};
use crate::catalog::ucum::Atom;
use crate::error::Span;
use crate::syntax::tokens::Token;
use crate::syntax::{Component, Rule, parse_code};

/// In brackets, these are as likely the siemens and the astronomical unit.
const ALSO_OURS: [&str; 2] = ["S", "AU"];

/// Whether `token` ends a code, though no space stands before it.
fn separates(token: &Token) -> bool {
    use Rule::{
        assignment_head, at_least, at_most, body, comma, constant_head, convert, equal, function_head, greater, less,
        plus_minus,
    };
    let is_head =
        matches!(token.rule, assignment_head | function_head | constant_head | body | Rule::offset | Rule::inverse);
    is_head || matches!(token.rule, comma | convert | equal | at_most | at_least | less | greater | plus_minus)
}

/// Whether `text` has a bracket, a brace, or a dot between a number and a unit.
fn has_sign_of_code(text: &str) -> bool {
    let is_sign = |bytes: &[u8]| match bytes {
        [b'{', ..] | [_, b'{', ..] => true,
        [b'[', next, _] | [_, b'[', next] => next.is_ascii_alphabetic() || *next == b'1',
        [digit, b'.', next] => digit.is_ascii_digit() && (next.is_ascii_alphabetic() || *next == b'['),
        _ => false,
    };
    text.as_bytes().windows(3).any(is_sign)
}

impl Forms<'_> {
    pub(super) fn may_have_code(&self, tokens: &[Token]) -> bool {
        let is_sign = |token: &Token| matches!(token.rule, Rule::array | Rule::annotation | Rule::dot | Rule::code);
        tokens.iter().any(|token| is_sign(token) || token.children().iter().any(is_sign))
    }

    /// The code that starts at `at`, if the tokens up to the next space are one.
    pub(super) fn code(&mut self, tokens: &mut [Token], at: usize) -> Option<Change> {
        let starts_word = |at: usize| at == 0 || tokens[at].is_spaced || separates(&tokens[at - 1]);
        let awaits_unit = |at: usize| {
            let takes_unit =
                |before: &Token| matches!(before.rule, Rule::number | Rule::group | Rule::array | Rule::convert);
            self.is_unit_text || tokens[..at].last().is_some_and(takes_unit)
        };
        let is_amount = |at: usize| {
            let start = at - usize::from(!starts_word(at) && tokens[at - 1].rule == Rule::minus);
            tokens[at].rule == Rule::number && starts_word(start) && !awaits_unit(start)
        };
        if separates(&tokens[at]) || is_amount(at) || !(starts_word(at) || is_amount(at - 1)) {
            return None;
        }
        let count = 1 + tokens[at + 1..].iter().take_while(|token| !token.is_spaced && !separates(token)).count();
        let span = tokens[at].span.to(tokens[at + count - 1].span);
        let typed = &self.words.source[span.range()];
        if !has_sign_of_code(typed) || !self.is_only_code(typed) {
            return None;
        }
        self.words.names.digit_log().add(span);
        let code = [Token::spelled(Rule::code, format!("ucum(\"{typed}\")"), span, true)];
        self.allows_new_meaning(span, &code).then(|| Change::new(count, code.into()))
    }

    fn is_only_code(&self, word: &str) -> bool {
        let Some(components) = parse_code(word).ok().filter(|_| !word.contains('"')) else { return false };
        let at = |span: Span| &word[span.range()];
        let symbols = || components.iter().filter(|own| !own.is_number).map(|own| at(own.span));
        let is_foreign = |symbol: &str| {
            let inside = symbol.split_once('[').and_then(|(_, rest)| rest.strip_suffix(']'));
            inside.is_some_and(|inside| {
                let is_ours = ALSO_OURS.contains(&inside) || self.words.names.is_constant(&format!("[{inside}]"));
                !is_ours && !self.words.is_variable(inside)
            })
        };
        let is_factor =
            |own: &Component| own.is_number && at(own.span) != "1" && word[own.span.end()..].starts_with('.');
        let has_decimals =
            word.replace(".10*", "").as_bytes().windows(2).any(|pair| matches!(pair, [b'.', b'0'..=b'9']));
        let has_factor = components.iter().any(is_factor) && symbols().next().is_some() && !has_decimals;
        (word.contains('{') || has_factor || symbols().any(is_foreign))
            && symbols().all(|symbol| Atom::in_symbol(symbol).is_some())
    }
}
