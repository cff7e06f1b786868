//! Chemical formulas that the grammar has cut into several tokens: `Ca(OH)2`, `CuSO4·5H2O`, `LiNi0.5Mn1.5O4`, `Ca2+`.
//!
//! After a unit, such tokens are joined into one name, which the rule on substances then reads as it reads `NaCl`. They
//! are left alone wherever they could be arithmetic, for example if the user has defined one of their names.

use super::{Change, Forms};
use crate::catalog::{Species, spells_species};
use crate::syntax::Rule;
use crate::syntax::tokens::{Token, span_of};

/// No formula or name of a substance that people type has more tokens than this.
pub(super) const MOST_TOKENS: usize = 24;
const MOST_BYTES: usize = 100;

/// A formula or a name at the start of some tokens.
pub(super) struct Substance {
    pub token_count: usize,
    pub text: String,
}

fn is_word(token: &Token) -> bool {
    matches!(token.rule, Rule::name | Rule::run_on)
}

fn is_bracket(token: &Token) -> bool {
    matches!(token.rule, Rule::group | Rule::array)
}

/// Tells whether `token` is a `*`, a `·` or a `.`, each of which may stand before the water of a hydrate.
fn is_product_sign(token: &Token) -> bool {
    matches!(token.rule, Rule::times | Rule::dot)
}

/// Tells whether `token` stands where a substance may be named: after the unit or the `%` that ends the tokens `before`.
fn follows_unit(before: &[Token], token: &Token) -> bool {
    match before {
        // The grammar takes the `%` of `5% Ca(OH)2` for a remainder.
        [.., last] if last.rule == Rule::modulo => true,
        [.., last] if is_word(last) || matches!(last.rule, Rule::superscript | Rule::group) => token.is_spaced,
        [.., caret, _exponent] => caret.rule == Rule::power && token.is_spaced,
        _ => false,
    }
}

impl Forms<'_> {
    /// Tells quickly whether `tokens` are worth searching for a substance.
    pub(super) fn may_have_substance(&self, tokens: &[Token]) -> bool {
        tokens.len() > 1 && tokens.iter().any(|token| self.may_start_property(token) || self.may_start_formula(token))
    }

    /// Tells whether `token` starts with a capital letter, perhaps after one or two opening brackets.
    fn may_start_formula(&self, token: &Token) -> bool {
        if !matches!(token.rule, Rule::name | Rule::ion) && !is_bracket(token) {
            return false;
        }
        let first = self.words.typed(token.span).bytes().take(3).find(|byte| !b"([".contains(byte));
        first.is_some_and(|first| first.is_ascii_uppercase())
    }

    /// Joins the formula that starts at `at`, or makes a call of `molar mass of NaCl`.
    pub(super) fn substance(&mut self, tokens: &mut [Token], at: usize) -> Option<Change> {
        if let Some(call) = self.property_call(&tokens[at..]) {
            return Some(call);
        }
        if !follows_unit(&tokens[..at], &tokens[at]) {
            return None;
        }
        let formula = self.longest_formula(&tokens[at..])?;
        let replaced = &tokens[at..at + formula.token_count];
        let span = span_of(replaced);
        let name = vec![Token::spelled(Rule::name, formula.text, span, tokens[at].is_spaced)];
        // The first release could not parse a formula that ends in a charge.
        let is_new_syntax = replaced.iter().any(|token| token.rule == Rule::ion);
        (is_new_syntax || self.allows_new_meaning(span, &name)).then(|| Change::new(formula.token_count, name))
    }

    /// Returns the longest formula that `tokens` start with. A formula that is one name already, as `NaCl` is, is skipped.
    pub(super) fn longest_formula(&self, tokens: &[Token]) -> Option<Substance> {
        let first = tokens.first()?;
        if !self.may_start_formula(first) {
            return None;
        }
        let later_indices = 1..tokens.len().min(MOST_TOKENS);
        let most = 1 + later_indices.take_while(|at| self.may_continue_formula(&tokens[*at..])).count();
        let fewest = if first.rule == Rule::ion { 1 } else { 2 };
        if most < fewest {
            return None;
        }
        self.words.names.digit_log().add(span_of(&tokens[..most]));
        for token_count in (fewest..=most).rev() {
            let (candidate, rest) = tokens.split_at(token_count);
            if span_of(candidate).range().len() > MOST_BYTES {
                continue;
            }
            let text: String = candidate.iter().map(|token| self.words.typed(token.span)).collect();
            if spells_species(&text) && self.can_only_be_formula(&text, candidate, rest) {
                return Some(Substance { token_count, text });
            }
        }
        None
    }

    /// Tells whether the first of `tokens` can be more of a formula.
    fn may_continue_formula(&self, tokens: &[Token]) -> bool {
        let first = &tokens[0];
        if first.is_spaced {
            // Only the water of a hydrate may have spaces around it, as in `CuSO4 · 5 H2O`.
            return self.starts_with_water(tokens);
        }
        let is_count_or_charge = matches!(first.rule, Rule::number | Rule::ion | Rule::power) || first.is_sign();
        let is_in_fraction = first.rule == Rule::divide && self.starts_with_water(&tokens[1..]);
        is_count_or_charge || is_in_fraction || is_word(first) || is_bracket(first) || is_product_sign(first)
    }

    /// Tells whether `tokens` start as `· 5 H2O` or `x 1/2 H2O` does. The sign and the count may be missing.
    fn starts_with_water(&self, tokens: &[Token]) -> bool {
        let mut rest = tokens.iter().peekable();
        rest.next_if(|token| self.is_times_sign(token));
        rest.next_if(|token| token.rule == Rule::number);
        if rest.next_if(|token| token.rule == Rule::divide && !token.is_spaced).is_some() {
            rest.next_if(|token| token.rule == Rule::number);
        }
        rest.next().is_some_and(|token| self.is_water(token))
    }

    /// Tells whether `token` is a sign for times, which on a label may be the letter `x`.
    fn is_times_sign(&self, token: &Token) -> bool {
        token.rule == Rule::times || self.words.typed(token.span) == "x"
    }

    fn is_water(&self, token: &Token) -> bool {
        matches!(self.words.typed(token.span), "H2O" | "H₂O")
    }

    /// Tells whether `tokens`, which spell the formula `text` and come before `rest`, can mean nothing else.
    fn can_only_be_formula(&self, text: &str, tokens: &[Token], rest: &[Token]) -> bool {
        if self.has_defined_name(tokens) {
            return false;
        }
        // `NaCl H2O` is two substances. A hydrate needs a dot or a count before its water.
        let are_two_words = |pair: &[Token]| {
            is_word(&pair[0]) && pair[1].is_spaced && !pair.iter().any(|token| self.is_times_sign(token))
        };
        if tokens.windows(2).any(are_two_words) || self.is_product(tokens) {
            return false;
        }
        match tokens {
            [.., last] if last.rule == Rule::ion => true,
            [.., last] if last.is_sign() => self.starts_with_operator(rest),
            [.., sign, size] if sign.is_sign() && size.rule == Rule::number => self.is_ion_with_sign_first(text, rest),
            // The rule on substances reads `NO3-N` without help, but `NH4+-N` must be joined.
            [whole, hyphen, _element] if hyphen.rule == Rule::minus => whole.rule == Rule::ion,
            _ => self.has_unknown_word(tokens),
        }
    }

    /// Tells whether `tokens` are more likely a multiplication than a formula.
    fn is_product(&self, tokens: &[Token]) -> bool {
        if tokens[0].rule == Rule::group && self.is_known_unit(&tokens[0]) {
            return true;
        }
        if !tokens.iter().any(is_product_sign) {
            return false;
        }
        // Chemists write `*` or `.` only before the water of a hydrate.
        let is_star_or_dot =
            |token: &Token| is_product_sign(token) && matches!(self.words.typed(token.span), "*" | ".");
        let ends_in_water = tokens.last().is_some_and(|last| self.is_water(last));
        if !ends_in_water && tokens.iter().any(is_star_or_dot) {
            return true;
        }
        // In `J/g NaCl·K`, the `K` is the kelvin.
        tokens.split(is_product_sign).any(|factor| match factor {
            [unit] | [Token { rule: Rule::number, .. }, unit] => self.is_known_unit(unit),
            _ => false,
        })
    }

    /// Tells whether `token` is the name of a unit, or a bracket that holds only such names.
    fn is_known_unit(&self, token: &Token) -> bool {
        if token.rule == Rule::group {
            return self.words.is_unit_group(token) && !self.has_unknown_word(token.children());
        }
        is_word(token) && self.words.names.is_unit(self.words.typed(token.span))
    }

    /// Tells whether `tokens` start with an operator between spaces. A sign before it is then a charge: `Na+ + 2 mg`.
    fn starts_with_operator(&self, tokens: &[Token]) -> bool {
        let [operator, operand, ..] = tokens else { return false };
        if !operator.is_spaced || !operand.is_spaced {
            return false;
        }
        (operator.is_sign() || self.is_conversion_word(operator)) && !self.words.is_variable(self.words.word(operator))
    }

    fn is_conversion_word(&self, token: &Token) -> bool {
        matches!(self.words.word(token), "in" | "as" | "into")
    }

    /// Tells whether `text`, which comes before `rest`, is an ion such as `Ca+2`, and not a sum or a power.
    fn is_ion_with_sign_first(&self, text: &str, rest: &[Token]) -> bool {
        let Ok(species) = Species::read(text) else { return false };
        // `S-2` is a power of the siemens.
        let is_power_of_unit = species.charge < 0 && self.words.names.is_unit(species.formula);
        // `Na+1` is hardly ever written for the ion.
        if !species.is_common() || is_power_of_unit || species.charge == 1 {
            return false;
        }
        // In `Ca+2 mg`, the 2 starts another value.
        let Some(next) = rest.first() else { return true };
        let is_unit = is_word(next) && !self.is_conversion_word(next);
        !(is_unit || is_bracket(next) || next.rule == Rule::number)
    }

    /// Tells whether some word in `tokens`, or in their brackets, passes `test`.
    pub(super) fn any_word(&self, tokens: &[Token], test: &impl Fn(&str) -> bool) -> bool {
        tokens.iter().any(|token| {
            let typed = self.words.typed(token.span);
            match token.rule {
                Rule::name | Rule::run_on => test(typed),
                Rule::ion => typed.split(|c: char| !c.is_alphanumeric()).next().is_some_and(test),
                _ => self.any_word(token.children(), test),
            }
        })
    }

    /// Tells whether a word in `tokens` is a function, or a name that the user has defined.
    pub(super) fn has_defined_name(&self, tokens: &[Token]) -> bool {
        self.any_word(tokens, &|word| self.words.is_user_defined(word) || self.words.names.is_function(word))
    }

    pub(super) fn has_unknown_word(&self, tokens: &[Token]) -> bool {
        self.any_word(tokens, &|word| self.words.is_free(word))
    }
}
