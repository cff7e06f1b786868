//! Codes of UCUM, the Unified Code for Units of Measure, that are typed without `ucum("…")` around them.
//!
//! The grammar cuts a code such as `mm[Hg]`, `{cells}/uL` or `mg/(24.h)` into names, brackets and operators. Those tokens
//! are joined into one code here, but only if the text can be nothing else. A plain `mg/dL` stays our own unit text.

use super::{Change, Forms};
use crate::catalog::ucum::Atom;
use crate::syntax::tokens::{Token, span_of};
use crate::syntax::{Component, Rule, parse_code};

/// UCUM has `[S]` and `[AU]`, but a user who types these as likely means the siemens and the astronomical unit.
const AMBIGUOUS_IN_BRACKETS: [&str; 2] = ["S", "AU"];

/// Tells quickly whether `tokens` have a square bracket, a brace or a dot, without which there is no code to find.
pub(super) fn may_have_code(tokens: &[Token]) -> bool {
    let is_sign = |token: &Token| matches!(token.rule, Rule::array | Rule::annotation | Rule::dot | Rule::code);
    tokens.iter().any(|token| is_sign(token) || token.children().iter().any(is_sign))
}

/// Tells whether `token` separates a code from its neighbours even without a space, as `,` and `->` do.
fn is_separator(token: &Token) -> bool {
    let rule = token.rule;
    let is_head = matches!(rule, Rule::assignment_head | Rule::function_head | Rule::constant_head);
    let opens_clause = matches!(rule, Rule::body | Rule::offset | Rule::inverse);
    let is_comparison = matches!(rule, Rule::equal | Rule::at_most | Rule::at_least | Rule::less | Rule::greater);
    is_head || opens_clause || is_comparison || matches!(rule, Rule::comma | Rule::convert | Rule::plus_minus)
}

/// Tells whether the token at `at` is the first of a run of tokens that no space or separator divides.
fn starts_run(tokens: &[Token], at: usize) -> bool {
    at == 0 || tokens[at].is_spaced || is_separator(&tokens[at - 1])
}

/// Tells whether `text` has a brace, a square bracket like that of `[Hg]`, or a dot between a number and a unit.
fn has_sign_of_code(text: &str) -> bool {
    let is_sign = |bytes: &[u8]| match bytes {
        [b'{', ..] | [_, b'{', ..] => true,
        [b'[', next, _] | [_, b'[', next] => next.is_ascii_alphabetic() || *next == b'1',
        [digit, b'.', next] => digit.is_ascii_digit() && (next.is_ascii_alphabetic() || *next == b'['),
        _ => false,
    };
    text.as_bytes().windows(3).any(is_sign)
}

/// Tells whether `code` multiplies by a whole number with a dot, as `mg/(24.h)` does, and has no decimal point.
fn has_dotted_factor(code: &str, components: &[Component]) -> bool {
    let is_dotted_factor = |component: &Component| {
        component.is_number && &code[component.span.range()] != "1" && code[component.span.end()..].starts_with('.')
    };
    // In UCUM, `.10*3` multiplies by a power of ten.
    let without_powers = code.replace(".10*", "");
    let has_decimals = without_powers.as_bytes().windows(2).any(|pair| matches!(pair, [b'.', b'0'..=b'9']));
    components.iter().any(is_dotted_factor) && !has_decimals
}

impl Forms<'_> {
    /// Joins the tokens from `at` up to the next space or separator, if they can only be a code.
    pub(super) fn code(&mut self, tokens: &mut [Token], at: usize) -> Option<Change> {
        if !self.may_start_code(tokens, at) {
            return None;
        }
        let more = tokens[at + 1..].iter().take_while(|token| !token.is_spaced && !is_separator(token));
        let count = 1 + more.count();
        let span = span_of(&tokens[at..at + count]);
        let typed = self.words.typed(span);
        if !has_sign_of_code(typed) || !self.can_only_be_code(typed) {
            return None;
        }
        self.words.names.digit_log().add(span);
        let code = vec![Token::spelled(Rule::code, format!("ucum(\"{typed}\")"), span, true)];
        self.allows_new_meaning(span, &code).then(|| Change::new(count, code))
    }

    /// Tells whether a code may start at `at`: at the start of a run of tokens, or after the amount in `120mm[Hg]`.
    fn may_start_code(&self, tokens: &[Token], at: usize) -> bool {
        if is_separator(&tokens[at]) || self.is_amount(tokens, at) {
            return false;
        }
        starts_run(tokens, at) || self.is_amount(tokens, at - 1)
    }

    /// Tells whether the token at `at` is the number of a value. In `5 10*3/uL` the 5 is, while the 10 opens the code.
    fn is_amount(&self, tokens: &[Token], at: usize) -> bool {
        if tokens[at].rule != Rule::number || self.is_unit_text {
            return false;
        }
        let has_sign = !starts_run(tokens, at) && tokens[at - 1].rule == Rule::minus;
        let start = if has_sign { at - 1 } else { at };
        let takes_unit = |token: &Token| matches!(token.rule, Rule::number | Rule::group | Rule::array | Rule::convert);
        starts_run(tokens, start) && !tokens[..start].last().is_some_and(takes_unit)
    }

    /// Tells whether `text` is a valid code, and has something in it that our own language lacks.
    fn can_only_be_code(&self, text: &str) -> bool {
        // The code is spelled inside quotes, so it cannot have one.
        if text.contains('"') {
            return false;
        }
        let Ok(components) = parse_code(text) else { return false };
        let named = components.iter().filter(|component| !component.is_number);
        let symbols: Vec<&str> = named.map(|component| &text[component.span.range()]).collect();
        let is_foreign = text.contains('{')
            || (!symbols.is_empty() && has_dotted_factor(text, &components))
            || symbols.iter().any(|symbol| self.has_foreign_bracket(symbol));
        is_foreign && symbols.iter().all(|symbol| Atom::in_symbol(symbol).is_some())
    }

    /// Tells whether `symbol` ends in a bracket that means nothing to us. `[c]` is a constant, and `[n]` may be an index.
    fn has_foreign_bracket(&self, symbol: &str) -> bool {
        let Some((_, rest)) = symbol.split_once('[') else { return false };
        let Some(inside) = rest.strip_suffix(']') else { return false };
        let has_meaning = AMBIGUOUS_IN_BRACKETS.contains(&inside)
            || self.words.names.is_constant(&format!("[{inside}]"))
            || self.words.is_variable(inside);
        !has_meaning
    }
}
