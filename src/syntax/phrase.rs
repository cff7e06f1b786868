//! Builds one operand: its signs, and then a phrase, which is a number with its unit text or other factors side by
//! side.
//!
//! A phrase binds tighter than any operator, so `10 m / 2 s` is a speed. The hard part is to find where a phrase ends.
//! After a number, a `/` or a `*` that touches the units is more of the unit, as in `5 m/s`. A word such as `in` may be
//! a unit or an operator.

use std::slice::from_ref;

use super::factor::is_whole;
use super::precedence::{Builder, Clause, Preceding};
use super::tokens::{Cursor, Token};
use super::{Clock, Expected, Expr, Factor, Join, Kind, NamedTarget, Rule, Source};
use crate::error::{Error, Result};

pub(super) fn starts_factor(token: &Token) -> bool {
    use Rule::{array, clock, code, date, group, imaginary, money, name, number, radical, sure_date, text};
    matches!(
        token.rule,
        number | name | group | array | text | radical | clock | code | date | sure_date | money | imaginary
    )
}

/// Tells whether `token` starts the operand after a word such as `and`, which the grammar has taken for a name.
pub(super) fn starts_operand(token: &Token) -> bool {
    starts_factor(token) || matches!(token.rule, Rule::minus | Rule::plus)
}

/// Refuses a dot after the factor `last`, unless it may join two units, as in `N.m`.
fn check_dot_after(last: &Expr, tokens: &Cursor) -> Result<()> {
    let Some(dot) = tokens.peek_if(0, Rule::dot) else { return Ok(()) };
    let may_be_unit = last.is_unit_text() || matches!(last.kind, Kind::Name);
    if may_be_unit && tokens.peek_if(1, Rule::array).is_none() {
        return Ok(());
    }
    Err(Error::syntax("a dot can only join two units").at(dot.span).with_help("write `*` to multiply"))
}

/// Tells whether two numbers with a slash, which start at `numerator`, are a fraction of the token with the rule `next`.
/// They are not in `6/1/2 m`, where the numerator is itself a divisor.
fn is_fraction_before_unit(numerator: &Token, next: Option<Rule>, preceding: Preceding) -> bool {
    let is_divisor =
        preceding.operator.is_some_and(|slash| slash.rule == Rule::divide && slash.span.touches(numerator.span));
    let has_factor =
        matches!(next, Some(Rule::name | Rule::group | Rule::number | Rule::code | Rule::money | Rule::imaginary));
    has_factor && !is_divisor
}

/// Says whether a space may stand between an operator and the unit after it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Spacing {
    Tight,
    Any,
}

impl Builder<'_> {
    /// Builds one operand. It may open with a slash, as the unit `/s` does.
    pub(super) fn operand(&mut self, tokens: &mut Cursor, preceding: Preceding) -> Result<Expr> {
        let slash = tokens.take_if(Rule::divide);
        let expected = if slash.is_some() { Expected::Unit } else { preceding.expected };
        let operand = self
            .signed(tokens, |builder, tokens| builder.phrase_or_parts(tokens, Preceding { expected, ..preceding }))?;
        let Some(span) = slash.map(|slash| slash.span.to(operand.span)) else { return Ok(operand) };
        Ok(Expr::new(Kind::Reciprocal(Box::new(operand)), span))
    }

    /// Takes any signs, calls `build` for what follows them, and negates the result if the signs say so.
    pub(super) fn signed(
        &mut self,
        tokens: &mut Cursor,
        build: impl FnOnce(&mut Self, &mut Cursor) -> Result<Expr>,
    ) -> Result<Expr> {
        let first = tokens.peek(0);
        let mut is_negative = false;
        while let Some(sign) = tokens.take_if(Rule::minus).or_else(|| tokens.take_if(Rule::plus)) {
            is_negative ^= sign.rule == Rule::minus;
        }
        let expr = build(self, tokens)?;
        let Some(span) = first.filter(|_| is_negative).map(|first| first.span.to(expr.span)) else { return Ok(expr) };
        Ok(Expr::new(Kind::Negative(Box::new(expr)), span))
    }

    /// Builds factors that stand side by side. After a number, the names are expected to be its units.
    pub(super) fn phrase(&mut self, tokens: &mut Cursor, preceding: Preceding) -> Result<Expr> {
        let opens_with = tokens.peek(0).map(|token| token.rule);
        let first = match self.fraction(tokens, preceding) {
            Some(fraction) => Factor { join: Join::Space, has_dash: false, expr: fraction },
            None => self.factor(tokens, preceding.expected)?,
        };
        let Some(second) = tokens.peek(0) else { return Ok(first.expr) };
        let has_amount = matches!(
            opens_with,
            Some(Rule::number | Rule::clock | Rule::group | Rule::array | Rule::radical | Rule::imaginary)
        ) && !first.expr.is_unit_text();
        let expected = if has_amount { Expected::Unit } else { preceding.expected };
        let mut factors = Vec::with_capacity(2);
        factors.push(first);
        while let Some(join) = self.take_join(tokens, &factors, has_amount, preceding) {
            // A bracket is unit text only if it holds nothing but units.
            let is_value = tokens.peek_if(0, Rule::group).is_some_and(|group| !self.words.is_unit_group(group));
            let factor = self.factor(tokens, if is_value { preceding.expected } else { expected })?;
            factors.push(Factor { join, ..factor });
        }
        let last = &factors[factors.len() - 1].expr;
        check_dot_after(last, tokens)?;
        if factors.len() == 1 {
            return Ok(factors.remove(0).expr);
        }
        if has_amount && !second.is_spaced {
            self.note_touching(&factors[0].expr, &factors[1].expr);
        }
        self.settle_clock(&mut factors);
        let span = factors[0].expr.span.to(factors[factors.len() - 1].expr.span);
        Ok(Expr::new(Kind::Phrase(factors.into()), span))
    }

    /// Tells whether the next number is the 10 of `7.5 10^9/L`. Laboratories also write that count as `7.5 10*9/L`.
    fn is_at_power_of_count(&self, tokens: &Cursor) -> bool {
        let has_exponent = match tokens.0 {
            [_, next, ..] if matches!(next.rule, Rule::power | Rule::superscript) => true,
            [_, star, exponent, slash, unit, ..] => {
                let has_shape = star.is_tight(Rule::times)
                    && exponent.is_tight(Rule::number)
                    && slash.is_tight(Rule::divide)
                    && unit.is_tight(Rule::name);
                has_shape && star.text(self.words.source) == "*" && self.words.digits(exponent).parse::<u8>().is_ok()
            }
            _ => false,
        };
        has_exponent && self.words.digits(&tokens.0[0]) == "10"
    }

    /// Takes the tokens that tie the next factor to the `factors` so far. It returns `None` where the phrase ends.
    fn take_join(
        &self,
        tokens: &mut Cursor,
        factors: &[Factor],
        has_amount: bool,
        preceding: Preceding,
    ) -> Option<Join> {
        let token = tokens.peek(0)?;
        let last = &factors[factors.len() - 1].expr;
        let is_after_amount = has_amount && factors.len() == 1;
        let (join, operator_tokens) = match token.rule {
            Rule::name if self.is_word_operator(tokens, factors, preceding) => return None,
            Rule::number if factors.len() == 1 && last.is_number() && self.is_at_power_of_count(tokens) => {
                (Join::Space, 0)
            }
            Rule::number if has_amount && self.is_at_one_over_unit(tokens) => (Join::Over, 2),
            Rule::number | Rule::clock => return None,
            // `3 4i` lacks a sign, so it must not become a product.
            Rule::imaginary if !token.children().is_empty() && last.is_measurement() => return None,
            // A hyphen joins two units, as in `ft-lbf`.
            Rule::minus if last.is_unit_text() => {
                let next = self.after_hyphen(tokens)?;
                self.words.reads_as_unit(next, preceding.expected).then_some((Join::Space, 1))?
            }
            _ if starts_factor(token) => (Join::Space, 0),
            // The unit may open with a slash, as in `5 /s`.
            Rule::divide if is_after_amount && token.is_spaced => {
                let is_variable = tokens.peek(1).is_some_and(|name| self.words.is_variable(self.words.word(name)));
                (!is_variable && self.continues_unit(tokens, 1, Spacing::Tight)).then_some((Join::Over, 1))?
            }
            _ if has_amount && !is_after_amount && last.is_unit_text() => (self.join_between_units(tokens)?, 1),
            _ => return None,
        };
        tokens.skip(operator_tokens);
        Some(join)
    }

    /// Tells whether a unit such as the `1/min` of `3000 1/min` comes next.
    fn is_at_one_over_unit(&self, tokens: &Cursor) -> bool {
        let number = &tokens.0[0];
        if !number.is_spaced || tokens.peek_tight(1, Rule::divide).is_none() {
            return false;
        }
        self.words.digits(number) == "1" && self.continues_unit(tokens, 2, Spacing::Tight)
    }

    /// Returns the join for the operator that comes next, if it stands between two units of one value, as in `5 m/s`.
    fn join_between_units(&self, tokens: &Cursor) -> Option<Join> {
        let operator = tokens.peek(0)?;
        let (join, spacing) = match operator.rule {
            Rule::per => (Join::Over, Spacing::Any),
            _ if operator.is_spaced => return None,
            Rule::divide => (Join::Over, Spacing::Tight),
            Rule::times | Rule::dot => (Join::Times, Spacing::Tight),
            _ => return None,
        };
        self.continues_unit(tokens, 1, spacing).then_some(join)
    }

    /// Tells whether the name that comes next is an operator, or the `and` between two parts of a value.
    fn is_word_operator(&self, tokens: &Cursor, factors: &[Factor], preceding: Preceding) -> bool {
        let words = &self.words;
        let word = words.word(&tokens.0[0]);
        let last = &factors[factors.len() - 1].expr;
        let last_word = Source::new(words.source).of(last);
        let is_before = |test: fn(&Token) -> bool| tokens.peek(1).is_some_and(test);
        let is_before_number = || is_before(|next| matches!(next.rule, Rule::number | Rule::clock));
        let follows_unit = || matches!(last.kind, Kind::UnitName) && words.names.is_unit(last_word);
        let stands_as_operator = match word {
            "in" => return self.is_conversion(tokens, factors, preceding),
            "x" | "X" => return is_before_number() && !words.is_variable(word) && !words.names.is_unit(word),
            "of" if last_word == "%" && is_before(starts_factor) => true,
            "of" => is_before_number() && self.is_share(factors),
            // This is the `and` of `-> feet and inches`.
            "and" if preceding.clause == Clause::Target => follows_unit() && is_before(starts_factor),
            // This is the `and` of `5 feet and 7 inches`.
            "and" if last.is_unit_text() && !preceding.has_comparison => follows_unit() && is_before_number(),
            "and" | "or" | "approx" | "xor" | "bitor" => preceding.clause == Clause::Value && is_before(starts_operand),
            _ => false,
        };
        stands_as_operator && words.is_free(word)
    }

    /// Tells whether `factors` are only a fraction or a decimal, as before the `of` in `1/2 of 25 mg`.
    fn is_share(&self, factors: &[Factor]) -> bool {
        let last = &factors[factors.len() - 1].expr;
        self.words.names.digit_log().add(last.span);
        let is_lone_number = factors.len() == 1 && matches!(last.kind, Kind::Number | Kind::Fraction { .. });
        is_lone_number && !is_whole(Source::new(self.words.source).of(last))
    }

    /// Tells whether the token `skip` places ahead is more unit text.
    fn continues_unit(&self, tokens: &Cursor, skip: usize, spacing: Spacing) -> bool {
        let Some(token) = tokens.peek(skip) else { return false };
        let name = self.words.word(token);
        match token.rule {
            Rule::radical => self.continues_unit(tokens, skip + 1, Spacing::Tight),
            _ if spacing == Spacing::Tight && token.is_spaced => false,
            // The constant of `MeV/c^2` belongs to the unit.
            Rule::name if name == "c" && !self.words.is_variable(name) => true,
            Rule::name => {
                tokens.peek_tight(skip + 1, Rule::group).is_none() && self.words.reads_as_unit(name, Expected::Unit)
            }
            Rule::group => self.words.is_unit_group(token),
            _ => false,
        }
    }

    /// Tells whether the `in` that comes next converts, and is not the inch.
    fn is_conversion(&self, tokens: &Cursor, factors: &[Factor], preceding: Preceding) -> bool {
        let words = &self.words;
        let name_at = |skip| tokens.peek_if(skip, Rule::name).map(|name| words.word(name));
        let Some(target) = name_at(1) else { return false };
        // In unit text it is the inch, unless that text is itself the target of an `in`.
        let follows_in = preceding.operator.is_some_and(|operator| words.word(operator) == "in");
        if preceding.expected == Expected::Unit && !follows_in {
            return false;
        }
        // In `5 lbf in in N m`, the second one converts.
        if target == "in" && name_at(2).is_some() {
            return false;
        }
        // A target such as `hex` converts a bare number too.
        let is_named_target = NamedTarget::ALL.iter().any(|(name, _)| *name == target);
        if is_named_target && !(NamedTarget::is_yielding(target) && words.is_variable(target)) {
            return true;
        }
        if words.is_variable(target) && !words.names.is_unit(target) {
            return false;
        }
        if factors.iter().rev().take(2).any(|factor| self.has_unit(&factor.expr)) {
            return true;
        }
        // In `10 m / 2 in cm` the unit is further back. But the `in Hg` of `10 kPa / 2 in Hg` is one unit.
        preceding.has_measure && words.names.is_unit(target) && !words.names.is_unit(&format!("in {target}"))
    }

    /// Tells whether `expr` has a name, a call, a date or a duration in it, any of which may bring a unit.
    fn has_unit(&self, expr: &Expr) -> bool {
        let mut found = false;
        expr.walk(&mut |inner| {
            found |= match inner.kind {
                Kind::Name | Kind::UnitName => Source::new(self.words.source).of(inner) != "%",
                Kind::Call { .. } | Kind::Date | Kind::Clock(_, Clock::Duration) => true,
                _ => false,
            };
        });
        found
    }

    /// Builds a fraction that binds tighter than a division, if one comes next: `1/2` before a unit, `2 1/2`, or `1|2`.
    fn fraction(&self, tokens: &mut Cursor, preceding: Preceding) -> Option<Expr> {
        let first = tokens.peek_if(0, Rule::number)?;
        let has_whole = tokens.peek_if(1, Rule::number).is_some();
        let whole = has_whole.then_some(first);
        let [numerator, line, denominator, rest @ ..] = &tokens.0[usize::from(has_whole)..] else { return None };
        if denominator.rule != Rule::number {
            return None;
        }
        let is_bar_fraction = !has_whole && line.rule == Rule::bar;
        if !is_bar_fraction {
            if !line.is_tight(Rule::divide) || denominator.is_spaced {
                return None;
            }
            let next = rest.first().map(|next| next.rule);
            let has_exponent = matches!(next, Some(Rule::power | Rule::superscript | Rule::colon));
            if has_exponent || !(has_whole || is_fraction_before_unit(first, next, preceding)) {
                return None;
            }
            if ![first, numerator, denominator].iter().all(|number| is_whole(self.words.digits(number))) {
                return None;
            }
        }
        tokens.0 = rest;
        let number = |token| self.leaf(Kind::Number, from_ref(token));
        let kind = Kind::Fraction {
            whole: whole.map(|whole| Box::new(number(whole))),
            ratio: Box::new([numerator, denominator].map(number)),
        };
        Some(Expr::new(kind, first.span.to(denominator.span)))
    }

    /// Records the first `amount` that touches its `unit`, as in `5m`, for `--strict` to refuse. A sign such as `%` may
    /// touch.
    fn note_touching(&mut self, amount: &Expr, unit: &Expr) {
        let text = Source::new(self.words.source).of(unit);
        let is_sign = || text == "°" || text.starts_with(['%', '′', '″', '\'', '‰']);
        if unit.is_unit_text() && !is_sign() {
            self.touching.get_or_insert([amount.span, unit.span]);
        }
    }
}
