//! Asking for a property of a substance without quotes: `molar mass of NaCl`, `molar_mass(NaCl)`, `density of water`.
//!
//! Each becomes an ordinary call with text as its argument, such as `molar_mass("NaCl")`. None of them had a value in the
//! first release, so the dialect does not matter here.

use super::formulas::{MOST_TOKENS, Substance};
use super::{Change, Forms};
use crate::catalog::{Chemical, looks_like_abbreviation};
use crate::syntax::Rule;
use crate::syntax::tokens::{Token, span_of};

/// The grammar takes these operators for names. They end the name of a substance.
const OPERATOR_WORDS: [&str; 8] = ["in", "as", "into", "and", "or", "x", "times", "over"];

impl Forms<'_> {
    pub(super) fn may_start_property(&self, token: &Token) -> bool {
        matches!(self.words.word(token), "molar" | "molecular" | "molar_mass" | "density")
    }

    /// Makes a call of the property that `tokens` start with.
    pub(super) fn property_call(&self, tokens: &[Token]) -> Option<Change> {
        let word_count = self.length_of_property(tokens)?;
        let function = Token { span: span_of(&tokens[..word_count]), ..tokens[0].as_typed(Rule::name) };
        let next = tokens.get(word_count)?;
        if next.is_tight(Rule::group) {
            return Some(Change::new(word_count + 1, vec![function, self.with_quoted_substance(next)]));
        }
        // `molar mass NaCl` needs no `of`, but a single word such as `density` does.
        let has_of = self.words.word(next) == "of" && self.words.is_free("of");
        if !has_of && word_count == 1 {
            return None;
        }
        let start = word_count + usize::from(has_of);
        let first = tokens.get(start)?;
        let (token_count, argument) = match self.leading_substance(&tokens[start..]) {
            Some(substance) => (substance.token_count, quoted(&substance, &tokens[start..])),
            // Any other word is passed on as it is, and the function explains what it takes.
            None if matches!(first.rule, Rule::name | Rule::text) => (1, first.clone()),
            None => return None,
        };
        let span = argument.span;
        Some(Change::new(start + token_count, vec![function, Token::bracketing(vec![argument], span, false)]))
    }

    /// Returns how many of `tokens` name a property: two for `molar mass` or `molecular weight`, and otherwise one.
    fn length_of_property(&self, tokens: &[Token]) -> Option<usize> {
        let names = self.words.names;
        let count = match self.words.word(tokens.first()?) {
            "molar" | "molecular" => 2,
            "molar_mass" => 1,
            "density" if names.is_yielding_function("density") => 1,
            _ => return None,
        };
        let words = tokens.get(..count)?;
        let is_function = names.is_function(self.words.typed(span_of(words)));
        let is_hidden = self.any_word(words, &|word| self.words.is_user_defined(word));
        (is_function && !is_hidden).then_some(count)
    }

    /// Turns `(NaCl)` into `("NaCl")`. Brackets that hold anything but one substance stay as they are.
    fn with_quoted_substance(&self, brackets: &Token) -> Token {
        let inner = brackets.children();
        let has_no_value = self.has_unknown_word(inner) || inner.iter().any(|token| token.rule == Rule::ion);
        match self.leading_substance(inner) {
            Some(substance) if has_no_value && substance.token_count == inner.len() => {
                Token::holding(Rule::group, vec![quoted(&substance, inner)], brackets.span, false)
            }
            _ => brackets.clone(),
        }
    }

    /// Returns the formula or the name that `tokens` start with.
    fn leading_substance(&self, tokens: &[Token]) -> Option<Substance> {
        self.longest_formula(tokens).or_else(|| self.substance_name(tokens))
    }

    /// Returns the name that `tokens` start with. It takes all the unknown words that follow, so that `sodium benzoate` is
    /// never read as `sodium`.
    fn substance_name(&self, tokens: &[Token]) -> Option<Substance> {
        let first = tokens.first().filter(|first| first.rule == Rule::name)?;
        let known_count = match self.length_of_listed_name(tokens) {
            Some(count) => count,
            None if looks_like_abbreviation(self.words.word(first)) => return None,
            None => 1,
        };
        let unknown_words = tokens[known_count..].iter().take_while(|token| self.may_continue_name(token));
        let token_count = known_count + unknown_words.count();
        let name = self.words.typed(span_of(&tokens[..token_count]));
        let can_be_quoted = !name.contains(['"', '\n']);
        if !can_be_quoted || self.has_defined_name(&tokens[..token_count]) {
            return None;
        }
        Some(Substance { token_count, text: name.to_owned() })
    }

    /// Returns how many of `tokens` spell the longest name that the catalog lists.
    fn length_of_listed_name(&self, tokens: &[Token]) -> Option<usize> {
        (1..=tokens.len().min(MOST_TOKENS)).rev().find(|&count| {
            let name = self.words.typed(span_of(&tokens[..count]));
            !tokens[count - 1].is_sign() && Chemical::named(name).is_some()
        })
    }

    fn may_continue_name(&self, token: &Token) -> bool {
        let word = self.words.word(token);
        token.rule == Rule::name && self.words.is_free(word) && !OPERATOR_WORDS.contains(&word)
    }
}

/// Returns `substance`, which `tokens` start with, as one token of text in quotes.
fn quoted(substance: &Substance, tokens: &[Token]) -> Token {
    let span = span_of(&tokens[..substance.token_count]);
    Token::spelled(Rule::text, format!("\"{}\"", substance.text), span, false)
}
