//! Dates, and numbers that are written as several tokens: `1-1/2 in`, `6.674e-11(15)` and `3 x 10^8`.
//!
//! Each of these is also valid arithmetic. A function here returns the tokens that the form means, or `None` if the
//! arithmetic is what the user meant.

use super::Forms;
use crate::number::{Literal, vulgar_fraction};
use crate::syntax::multipart::is_foot;
use crate::syntax::phrase::starts_factor;
use crate::syntax::tokens::Token;
use crate::syntax::{Expected, Rule, is_decimal};

/// The number before a `±` is looked for among this many tokens, which leaves room for its unit.
const MOST_TOKENS_IN_VALUE: usize = 16;

/// Tells whether text that starts as `dddd-dd-dd` is a date. `2000-50-25` and `1000-10-10` are subtractions, while
/// `2026-13-01` is a date with a slip in it, and must give an error.
fn is_meant_as_date(typed: &str) -> bool {
    let has_more_than_day = typed.len() > "2026-12-25".len();
    if has_more_than_day {
        return true;
    }
    // The fields have fixed widths, so comparing them as text compares them as numbers.
    let year = &typed[..4];
    let month = &typed[5..7];
    let day = &typed[8..10];
    if day > "31" {
        return false;
    }
    // Text that starts with a year 20xx is surely meant as a date, even if its month and day were swapped. As a date it
    // gets an error, where a subtraction would give a wrong number.
    if year.starts_with("20") && month <= "31" {
        return true;
    }
    let is_round_number = year.ends_with("00") && !("1900"..="2100").contains(&year);
    let looks_like_subtraction = is_round_number && month == "10" && day >= "10";
    month <= "12" && !looks_like_subtraction
}

impl Forms<'_> {
    /// Returns the date as one token, unless it is more likely a subtraction.
    pub(super) fn date(&self, date: &Token) -> Option<Vec<Token>> {
        let typed = self.words.digits(date);
        let cannot_be_subtraction = typed.contains(|c: char| matches!(c, ' ' | '.') || c.is_ascii_alphabetic());
        (cannot_be_subtraction || is_meant_as_date(typed)).then(|| vec![date.as_typed(Rule::date)])
    }

    /// Turns `1-1/2 in` into `1 1/2 in`, if the fraction is less than one and the number has a unit.
    pub(super) fn mixed_number(&self, tokens: &[Token], at: usize) -> Option<Vec<Token>> {
        let [whole, _hyphen, fraction @ ..] = tokens[at].children() else { return None };
        if !self.is_proper_fraction(fraction) {
            return None;
        }
        let before = &tokens[..at];
        let after = &tokens[at + 1..];
        let is_after_feet = before.last().is_some_and(|unit| is_foot(unit.text(self.words.source)));
        let has_unit = self.starts_with_unit(after) || self.takes_outer_unit(before, after) || is_after_feet;
        if !has_unit || is_exponent(before, &tokens[at], self.words.source) {
            return None;
        }
        let numerator = Token::spelled(Rule::number, self.words.digits(&fraction[0]), fraction[0].span, true);
        let mut meaning = vec![whole.clone(), numerator];
        meaning.extend_from_slice(&fraction[1..]);
        Some(meaning)
    }

    /// Tells whether `fraction`, which is like `1/2` or `½`, is less than one.
    fn is_proper_fraction(&self, fraction: &[Token]) -> bool {
        let [numerator, _slash, denominator] = fraction else {
            return self.words.digits(&fraction[0]).starts_with(|c| vulgar_fraction(c).is_some());
        };
        let value = |number| self.words.digits(number).parse::<u64>().ok();
        value(numerator).zip(value(denominator)).is_some_and(|(above, below)| above < below)
    }

    /// Tells whether the `tokens` after a number give that number a unit.
    fn starts_with_unit(&self, tokens: &[Token]) -> bool {
        let Some(first) = tokens.first() else { return false };
        match first.rule {
            Rule::name | Rule::run_on => self.is_used_as_unit(first.text(self.words.source), tokens.get(1)),
            Rule::group => self.words.is_unit_group(first),
            Rule::mark | Rule::code => true,
            // In `1-1/2 ± 1/16 in`, the unit follows later.
            Rule::plus_minus => true,
            _ => false,
        }
    }

    /// Tells whether `name`, with `next` after it, is a unit, and neither a call nor an operator such as `of`.
    fn is_used_as_unit(&self, name: &str, next: Option<&Token>) -> bool {
        if next.is_some_and(|next| next.is_tight(Rule::group)) {
            return false;
        }
        let is_operator_word = matches!(name, "of" | "x" | "X" | "over" | "times" | "plus" | "minus");
        let has_operand = next.is_some_and(|next| next.is_spaced && starts_factor(next));
        if is_operator_word && has_operand && self.words.is_free(name) {
            return false;
        }
        self.words.reads_as_unit(name, Expected::Unit)
    }

    /// Tells whether the number between `before` and `after` is a whole value or array element that gets a unit from
    /// elsewhere.
    fn takes_outer_unit(&self, before: &[Token], after: &[Token]) -> bool {
        let is_boundary = |token: Option<&Token>| token.is_none_or(|token| token.rule == Rule::comma);
        let before_signs = || before.iter().rfind(|token| token.rule != Rule::minus);
        self.has_outer_unit && is_boundary(before_signs()) && is_boundary(after.first())
    }

    /// Turns `6.674e-11(15)` into `6.674(15)e-11`, which is how a number with an uncertainty is usually written.
    pub(super) fn late_uncertainty(&self, form: &Token) -> Option<Vec<Token>> {
        let (number, uncertainty) = self.words.digits(form).split_once('(')?;
        let (significand, exponent) = number.split_at(number.find(['e', 'E', ' ', '×'])?);
        Some(vec![Token::spelled(Rule::number, format!("{significand}({uncertainty}{exponent}"), form.span, false)])
    }

    /// Turns `3 x 10^8` into the one number `3e8`, unless that would change how the expression is grouped.
    pub(super) fn power_of_ten(&self, tokens: &[Token], at: usize) -> Option<Vec<Token>> {
        let form = &tokens[at];
        let [significand, times, ten, .., last] = form.children() else { return None };
        if self.is_letter_defined(times, ten) || self.belongs_to_previous(&tokens[..at], form, times, ten) {
            return None;
        }
        let is_raised_again = tokens.get(at + 1).is_some_and(|next| matches!(next.rule, Rule::power | Rule::factorial));
        let digits = self.words.digits(significand);
        if is_raised_again || !is_decimal(digits) {
            return None;
        }
        // In `6.674 x 10^-11(15)`, the bracket is the uncertainty of the last decimals. A significand without
        // decimals has none, so there the bracket is a factor.
        let after_ten = &self.words.source[ten.span.end()..form.span.end()];
        let (power, uncertainty) = match after_ten.find('(') {
            Some(bracket) if digits.contains('.') => after_ten.split_at(bracket),
            _ => (after_ten, ""),
        };
        let is_whole_power = last.rule == Rule::superscript
            || self.words.digits(last).trim_end_matches(uncertainty).bytes().all(|byte| byte.is_ascii_digit());
        if !is_whole_power {
            return None;
        }
        let exponent = Literal::signed_integer(power);
        Some(vec![Token::spelled(Rule::number, format!("{digits}{uncertainty}e{exponent}"), form.span, false)])
    }

    /// Tells whether the sign for `times` is a letter that has a meaning, either alone or as the `x10` of `2x10^6`.
    fn is_letter_defined(&self, times: &Token, ten: &Token) -> bool {
        if times.rule != Rule::name {
            return false;
        }
        let is_defined = |name: &str| self.words.is_value(name) || self.words.names.is_unit(name);
        let letter = times.text(self.words.source);
        is_defined(letter) || (!ten.is_spaced && is_defined(&format!("{letter}10")))
    }

    /// Tells whether the first number of the power of ten `form` is tied more closely to the tokens `before` it.
    fn belongs_to_previous(&self, before: &[Token], form: &Token, times: &Token, ten: &Token) -> bool {
        let source = self.words.source;
        if is_exponent(before, form, source) {
            return true;
        }
        let is_letter = times.rule == Rule::name;
        // Text as tight as `3x10^8` is one number wherever else it stands.
        if is_letter && !ten.is_spaced {
            return false;
        }
        // In `1/2 x 10^3`, the 2 is a denominator.
        let is_denominator =
            matches!(before, [.., numerator, slash] if numerator.rule == Rule::number && slash.is_tight(Rule::divide));
        (is_letter && is_denominator) || ends_in_plus_minus_without_power(before, source)
    }
}

/// Tells whether `tokens` end as `24 ±` does. The power of ten in `24 ± 3 x 10^3` then applies to both numbers.
fn ends_in_plus_minus_without_power(tokens: &[Token], source: &str) -> bool {
    let [value @ .., sign] = tokens else { return false };
    if sign.rule != Rule::plus_minus {
        return false;
    }
    for (at, token) in value.iter().enumerate().rev().take(MOST_TOKENS_IN_VALUE) {
        let is_number = matches!(token.rule, Rule::number | Rule::power_of_ten);
        if is_number && !is_exponent(&value[..at], token, source) {
            let has_power = token.rule == Rule::power_of_ten || token.text(source).contains(['e', 'E', '×']);
            return !has_power;
        }
    }
    true
}

/// Tells whether the number that `token` starts with is an exponent of the tokens `before` it: `2^3`, `2^-3` or `s-1`.
pub fn is_exponent(before: &[Token], token: &Token, source: &str) -> bool {
    match before {
        [.., caret] if caret.rule == Rule::power => true,
        [.., caret, sign] if caret.rule == Rule::power && sign.rule == Rule::minus => true,
        [.., base, sign] if base.rule == Rule::name && sign.is_tight(Rule::minus) => {
            !token.is_spaced && base.text(source).ends_with(char::is_alphabetic)
        }
        _ => false,
    }
}
