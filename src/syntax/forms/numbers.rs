//! Dates, and the forms that are one number.

use super::{Change, Forms};
use crate::error::Span;
use crate::number::{Literal, vulgar_fraction};
use crate::syntax::FEET;
use crate::syntax::phrase::starts_factor;
use crate::syntax::tokens::{Content, Token};
use crate::syntax::{Expected, Rule, is_decimal};

/// `2000-50-25` and `1000-10-10` are subtractions after all. `2026-13-01` is a date with a slip in it.
fn is_meant_as_date(typed: &str) -> bool {
    let (year, month, day) = (&typed[..4], &typed[5..7], &typed[8..10]);
    let is_round = year.ends_with("00") && !("1900"..="2100").contains(&year);
    let may_be_subtraction = is_round && month == "10" && day >= "10";
    let is_valid = month <= "12" && !may_be_subtraction;
    typed.len() > 10 || day <= "31" && (is_valid || year.starts_with("20") && month <= "31")
}

impl Forms<'_> {
    pub(super) fn date(&self, date: &Token) -> Option<Vec<Token>> {
        let typed = self.words.digits(date);
        let may_be_subtraction = typed.chars().all(|c| !matches!(c, ' ' | '.') && !c.is_ascii_alphabetic());
        (!may_be_subtraction || is_meant_as_date(typed))
            .then(|| vec![Token { content: Content::Typed, ..date.clone() }])
    }

    /// `1-1/2 in`, if the fraction is proper and has a unit.
    pub(super) fn mixed_number(&self, tokens: &[Token], at: usize) -> Option<Vec<Token>> {
        let [whole, _, fraction @ ..] = tokens[at].children() else { return None };
        let size = |number| self.words.digits(number).parse::<u64>().ok();
        let is_proper = match fraction {
            [numerator, _, denominator] => size(numerator).zip(size(denominator)).is_some_and(|(a, b)| a < b),
            _ => self.words.digits(&fraction[0]).starts_with(|c| vulgar_fraction(c).is_some()),
        };
        let has_unit = tokens.get(at + 1).is_some_and(|next| match next.rule {
            Rule::name | Rule::run_on => {
                let is_called = tokens.get(at + 2).is_some_and(|after| after.is_tight(Rule::group));
                let name = next.text(self.words.source);
                let is_operator = matches!(name, "of" | "x" | "X" | "over" | "times" | "plus" | "minus")
                    && self.words.is_free(name)
                    && tokens.get(at + 2).is_some_and(|operand| operand.is_spaced && starts_factor(operand));
                !is_called && !is_operator && self.words.reads_as_unit(name, Expected::Unit)
            }
            Rule::group => self.words.is_unit_group(next),
            // In `1-1/2 ± 1/16 in`, the unit follows later.
            rule => matches!(rule, Rule::mark | Rule::code | Rule::plus_minus),
        });
        let ends_element = |token: Option<&Token>| token.is_none_or(|token| token.rule == Rule::comma);
        let is_all = self.has_outer_unit
            && ends_element(tokens[..at].iter().rfind(|sign| sign.rule != Rule::minus))
            && ends_element(tokens.get(at + 1));
        let is_after_feet = tokens[..at].last().is_some_and(|before| FEET.contains(&before.text(self.words.source)));
        let mut meant = vec![whole.clone()];
        meant.extend_from_slice(fraction);
        meant[1] = Token::spelled(Rule::number, self.words.digits(&fraction[0]), fraction[0].span, true);
        (is_proper
            && (has_unit || is_all || is_after_feet)
            && !is_exponent(&tokens[..at], &tokens[at], self.words.source))
        .then_some(meant)
    }

    /// `6.674e-11(15)`.
    pub(super) fn late_uncertainty(&self, form: &Token) -> Option<Vec<Token>> {
        let (number, digits) = self.words.digits(form).split_once('(')?;
        let (significand, exponent) = number.split_at(number.find(['e', 'E', ' ', '×'])?);
        Some(vec![Token::spelled(Rule::number, format!("{significand}({digits}{exponent}"), form.span, false)])
    }

    /// `3 x 10^8`, unless `x` is the user's or the first number belongs to what is before it.
    pub(super) fn power_of_ten(&self, tokens: &[Token], at: usize) -> Option<Vec<Token>> {
        let (form, words) = (&tokens[at], &self.words);
        let [number, times, ten, .., last] = form.children() else { return None };
        let sign = times.text(words.source);
        let is_own = |name: &str| words.is_variable(name) || words.names.is_unit(name) || words.names.is_constant(name);
        if times.rule == Rule::name && (is_own(sign) || !ten.is_spaced && is_own(&format!("{sign}10"))) {
            return None;
        }
        let is_denominator =
            matches!(&tokens[..at], [.., above, slash] if above.rule == Rule::number && slash.is_tight(Rule::divide));
        let is_glued = times.rule == Rule::name && !ten.is_spaced;
        let is_taken = is_exponent(&tokens[..at], form, words.source)
            || !is_glued && shares_power(&tokens[..at], words.source)
            || ten.is_spaced && times.rule == Rule::name && is_denominator;
        let has_exponent = tokens.get(at + 1).is_some_and(|next| matches!(next.rule, Rule::power | Rule::factorial));
        // In `6.674 x 10^-11(15)`, the bracket is the uncertainty of the first number.
        let power = &words.source[ten.span.end()..form.span.end()];
        let (power, deviation) =
            power.split_at(power.find('(').filter(|_| words.digits(number).contains('.')).unwrap_or(power.len()));
        let is_whole = last.rule == Rule::superscript
            || words.digits(last).trim_end_matches(deviation).bytes().all(|byte| byte.is_ascii_digit());
        let exponent = Literal::signed_integer(power);
        (!is_taken && !has_exponent && is_whole && is_decimal(words.digits(number))).then(|| {
            vec![Token::spelled(
                Rule::number,
                format!("{}{deviation}e{exponent}", words.digits(number)),
                form.span,
                false,
            )]
        })
    }

    /// `$-5`, where a value starts.
    pub(super) fn debt(&mut self, tokens: &[Token], at: usize) -> Option<Change> {
        let [currency, sign, amount, ..] = &tokens[at..] else { return None };
        let starts_value = tokens[..at].last().is_none_or(|before| {
            matches!(before.rule, Rule::plus | Rule::minus | Rule::comma | Rule::assignment_head | Rule::argument_name)
        });
        if !sign.is_tight(Rule::minus) || !amount.is_tight(Rule::number) || !starts_value || self.is_unit_text {
            return None;
        }
        let span = currency.span.to(amount.span);
        let negative = Token::spelled(Rule::number, self.words.digits(amount), amount.span, false);
        let unit =
            Token::spelled(Rule::name, currency.text(self.words.source), Span::new(span.end(), span.end()), true);
        let meant = vec![Token::bracketing(vec![sign.clone(), negative, unit], span, false)];
        self.allows_new_meaning(span, &meant).then(|| Change::new(3, meant))
    }

    /// `$5`, or the column `$2`.
    pub(super) fn money(&mut self, money: &Token, next: Option<&Token>) -> Option<Change> {
        let has_suffix =
            next.is_some_and(|next| !next.is_spaced && matches!(self.words.word(next), "k" | "K" | "M" | "B" | "bn"));
        if !has_suffix && self.words.is_variable(money.text(self.words.source)) {
            return Some(Change::one(Token { rule: Rule::name, content: Content::Typed, ..money.clone() }));
        }
        let [currency, form] = money.children() else { return None };
        let meant = (form.rule == Rule::late_uncertainty).then(|| self.late_uncertainty(form))??;
        let allows_new_meaning = self.allows_new_meaning(form.span, &meant);
        let mut tokens = if allows_new_meaning { meant } else { self.taken_apart(form) };
        tokens[0] = Token::holding(
            Rule::money,
            vec![currency.clone(), tokens[0].clone()],
            money.span.to(tokens[0].span),
            false,
        );
        Some(Change::new(1, tokens))
    }
}

/// Whether a power of ten is that of the value too, as in `24 ± 3 x 10^3`: the tokens `before` have none of their own.
fn shares_power(before: &[Token], source: &str) -> bool {
    let [value @ .., sign] = before else { return false };
    let is_value = |&at: &usize| {
        matches!(value[at].rule, Rule::number | Rule::power_of_ten) && !is_exponent(&value[..at], &value[at], source)
    };
    let number = || (0..value.len()).rev().take(16).find(is_value).map(|at| &value[at]);
    let has_power = |number: &Token| number.rule == Rule::power_of_ten || number.text(source).contains(['e', 'E', '×']);
    sign.rule == Rule::plus_minus && !number().is_some_and(has_power)
}

/// Whether the number that `token` starts with is the exponent of what is `before` it: `2^3`, `2^-3` or `s-1`.
pub fn is_exponent(before: &[Token], token: &Token, source: &str) -> bool {
    match before {
        [.., last] if last.rule == Rule::power => true,
        [.., base, sign] if sign.rule == Rule::minus => {
            let is_word = base.rule == Rule::name && base.text(source).ends_with(char::is_alphabetic);
            base.rule == Rule::power || is_word && !sign.is_spaced && !token.is_spaced
        }
        _ => false,
    }
}
