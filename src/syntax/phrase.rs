//! Builds one operand: signs, a number with its unit text, or factors side by side.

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

/// Whether `token` starts the operand after a word such as `and`, which the grammar has taken for a name.
pub(super) fn starts_operand(token: &Token) -> bool {
    starts_factor(token) || matches!(token.rule, Rule::minus | Rule::plus)
}

impl Builder<'_> {
    pub(super) fn operand(&mut self, tokens: &mut Cursor, preceding: Preceding) -> Result<Expr> {
        let slash = tokens.take_if(Rule::divide);
        let expected = if slash.is_some() { Expected::Unit } else { preceding.expected };
        let operand = self
            .signed(tokens, |builder, tokens| builder.phrase_or_parts(tokens, Preceding { expected, ..preceding }))?;
        let Some(span) = slash.map(|slash| slash.span.to(operand.span)) else { return Ok(operand) };
        Ok(Expr::new(Kind::Reciprocal(Box::new(operand)), span))
    }

    /// What `build` gives, under the signs before it.
    pub(super) fn signed(
        &mut self,
        tokens: &mut Cursor,
        build: impl FnOnce(&mut Self, &mut Cursor) -> Result<Expr>,
    ) -> Result<Expr> {
        let (first, mut is_negative) = (tokens.peek(0), false);
        while let Some(sign) = tokens.take_if(Rule::minus).or_else(|| tokens.take_if(Rule::plus)) {
            is_negative ^= sign.rule == Rule::minus;
        }
        let expr = build(self, tokens)?;
        let Some(span) = first.filter(|_| is_negative).map(|first| first.span.to(expr.span)) else { return Ok(expr) };
        Ok(Expr::new(Kind::Negative(Box::new(expr)), span))
    }

    /// Factors side by side. After an amount come its units, and operators that touch those belong to them.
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
            // A bracket is unit text only if all in it is.
            let is_value = tokens.peek_if(0, Rule::group).is_some_and(|group| !self.words.is_unit_group(group));
            let factor = self.factor(tokens, if is_value { preceding.expected } else { expected })?;
            factors.push(Factor { join, ..factor });
        }
        let last = &factors[factors.len() - 1].expr;
        if let Some(dot) = tokens.peek_if(0, Rule::dot)
            && (!last.is_unit_text() && !matches!(last.kind, Kind::Name) || tokens.peek_if(1, Rule::array).is_some())
        {
            return Err(Error::syntax("a dot can only join two units").at(dot.span).with_help("write `*` to multiply"));
        }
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

    /// Whether the next number has an exponent, which a laboratory may write with `*` in a count for each volume.
    fn has_exponent_of_count(&self, tokens: &Cursor) -> bool {
        if tokens.peek(1).is_some_and(|next| matches!(next.rule, Rule::power | Rule::superscript)) {
            return true;
        }
        let rules = [Rule::times, Rule::number, Rule::divide, Rule::name];
        let [Some(star), Some(exponent), Some(_), Some(_)] =
            std::array::from_fn(|index| tokens.peek_tight(index + 1, rules[index]))
        else {
            return false;
        };
        star.text(self.words.source) == "*" && self.words.digits(exponent).parse::<u8>().is_ok()
    }

    /// Takes what ties the next factor to the phrase, or gives `None` where the phrase ends.
    fn take_join(
        &self,
        tokens: &mut Cursor,
        factors: &[Factor],
        has_amount: bool,
        preceding: Preceding,
    ) -> Option<Join> {
        let (last, token) = (&factors[factors.len() - 1].expr, tokens.peek(0)?);
        let is_after_amount = has_amount && factors.len() == 1;
        let (join, operator_tokens) = match token.rule {
            Rule::name if self.is_word_operator(tokens, factors, preceding) => return None,
            // `7.5 10^9/L` and `7.5 10*9/L`.
            Rule::number
                if factors.len() == 1
                    && matches!(last.kind, Kind::Number)
                    && self.has_exponent_of_count(tokens)
                    && self.words.digits(token) == "10" =>
            {
                (Join::Space, 0)
            }
            // `3000 1/min`.
            Rule::number if has_amount && token.is_spaced && tokens.peek_tight(1, Rule::divide).is_some() => {
                (self.words.digits(token) == "1" && self.continues_unit(tokens, 2, true)).then_some((Join::Over, 2))?
            }
            Rule::number | Rule::clock => return None,
            // `3 4i` lacks a sign.
            Rule::imaginary if !token.children().is_empty() && last.is_measurement() => return None,
            // `ft-lbf`.
            Rule::minus if last.is_unit_text() => {
                self.words.reads_as_unit(self.after_hyphen(tokens)?, preceding.expected).then_some((Join::Space, 1))?
            }
            _ if starts_factor(token) => (Join::Space, 0),
            // `5 /s`.
            Rule::divide if is_after_amount && token.is_spaced => {
                let is_variable = tokens.peek(1).is_some_and(|name| self.words.is_variable(self.words.word(name)));
                (!is_variable && self.continues_unit(tokens, 1, true)).then_some((Join::Over, 1))?
            }
            _ if !has_amount || is_after_amount || !last.is_unit_text() => return None,
            Rule::per => self.continues_unit(tokens, 1, false).then_some((Join::Over, 1))?,
            Rule::times | Rule::dot | Rule::divide if !token.is_spaced => {
                let join = if token.rule == Rule::divide { Join::Over } else { Join::Times };
                self.continues_unit(tokens, 1, true).then_some((join, 1))?
            }
            _ => return None,
        };
        tokens.skip(operator_tokens);
        Some(join)
    }

    /// Whether the name that comes next is an operator, or the `and` between two parts of a value.
    fn is_word_operator(&self, tokens: &Cursor, factors: &[Factor], preceding: Preceding) -> bool {
        let (last, words) = (&factors[factors.len() - 1].expr, &self.words);
        let (word, last_word) = (words.word(&tokens.0[0]), Source::new(words.source).of(last));
        let is_before = |test: fn(&Token) -> bool| tokens.peek(1).is_some_and(test);
        let is_before_number = || is_before(|next| matches!(next.rule, Rule::number | Rule::clock));
        let follows_unit = || matches!(last.kind, Kind::UnitName) && words.names.is_unit(last_word);
        // `1/2 of 25 mg`.
        let follows_share = || {
            words.names.digit_log().add(last.span);
            factors.len() == 1 && matches!(last.kind, Kind::Number | Kind::Fraction { .. }) && !is_whole(last_word)
        };
        match word {
            "in" => self.is_conversion(tokens, factors, preceding),
            "x" | "X" => is_before_number() && !words.is_variable(word) && !words.names.is_unit(word),
            "of" => {
                (last_word == "%" && is_before(starts_factor) || is_before_number() && follows_share())
                    && words.is_free(word)
            }
            "and" if preceding.clause == Clause::Target => {
                follows_unit() && is_before(starts_factor) && words.is_free(word)
            }
            "and" if last.is_unit_text() && !preceding.has_comparison => {
                follows_unit() && is_before_number() && words.is_free(word)
            }
            "and" | "or" | "approx" | "xor" | "bitor" => {
                preceding.clause == Clause::Value && is_before(starts_operand) && words.is_free(word)
            }
            _ => false,
        }
    }

    /// Whether the token `skip` places ahead is more unit text. If it `must_touch`, no space may stand before it.
    fn continues_unit(&self, tokens: &Cursor, skip: usize, must_touch: bool) -> bool {
        let Some(token) = tokens.peek(skip) else { return false };
        let name = self.words.word(token);
        match token.rule {
            Rule::radical => self.continues_unit(tokens, skip + 1, true),
            _ if must_touch && token.is_spaced => false,
            // The constant of `MeV/c^2` belongs to the unit.
            Rule::name if name == "c" && !self.words.is_variable(name) => true,
            Rule::name => {
                tokens.peek_tight(skip + 1, Rule::group).is_none() && self.words.reads_as_unit(name, Expected::Unit)
            }
            Rule::group => self.words.is_unit_group(token),
            _ => false,
        }
    }

    /// Whether the `in` that comes next stands between a value that has a unit and a target.
    fn is_conversion(&self, tokens: &Cursor, factors: &[Factor], preceding: Preceding) -> bool {
        let (words, name_at) = (&self.words, |skip| tokens.peek_if(skip, Rule::name).map(|name| self.words.word(name)));
        let follows_in = preceding.operator.is_some_and(|operator| words.word(operator) == "in");
        let Some(target) = name_at(1).filter(|_| preceding.expected == Expected::Value || follows_in) else {
            return false;
        };
        // In `5 lbf in in N m`, the second one converts.
        if target == "in" && name_at(2).is_some() {
            return false;
        }
        let is_named = |(name, _): &(&str, NamedTarget)| {
            *name == target && !(NamedTarget::is_yielding(name) && words.is_variable(name))
        };
        let has_unit = factors.iter().rev().take(2).any(|factor| self.has_unit(&factor.expr));
        // In `10 m / 2 in cm` the unit is further back.
        let is_after_unit =
            preceding.has_measure && words.names.is_unit(target) && !words.names.is_unit(&format!("in {target}"));
        let is_variable_only = words.is_variable(target) && !words.names.is_unit(target);
        NamedTarget::ALL.iter().any(is_named) || (has_unit || is_after_unit) && !is_variable_only
    }

    /// Whether `expr` has a name or a duration in it, which may well bring a unit.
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

    /// `1/2` before a unit, `2 1/2`, or `1|2`.
    fn fraction(&self, tokens: &mut Cursor, preceding: Preceding) -> Option<Expr> {
        let first = tokens.peek_if(0, Rule::number)?;
        let skip = usize::from(tokens.peek_if(1, Rule::number).is_some());
        let (numerator, denominator) = (tokens.peek(skip)?, tokens.peek_if(skip + 2, Rule::number)?);
        if skip == 1 || tokens.peek_if(1, Rule::bar).is_none() {
            tokens.peek_tight(skip + 1, Rule::divide).filter(|_| !denominator.is_spaced)?;
            let is_in_tight_quotient =
                preceding.operator.is_some_and(|slash| slash.rule == Rule::divide && slash.span.touches(first.span));
            let is_fraction = match tokens.peek(skip + 3).map(|next| next.rule) {
                Some(Rule::power | Rule::superscript | Rule::colon) => false,
                _ if skip == 1 => true,
                next => {
                    !is_in_tight_quotient
                        && matches!(
                            next,
                            Some(Rule::name | Rule::group | Rule::number | Rule::code | Rule::money | Rule::imaginary)
                        )
                }
            };
            if !is_fraction || ![first, numerator, denominator].iter().all(|number| is_whole(self.words.digits(number)))
            {
                return None;
            }
        }
        tokens.skip(skip + 3);
        let number = |token| self.leaf(Kind::Number, from_ref(token));
        let kind = Kind::Fraction {
            whole: (skip == 1).then(|| Box::new(number(first))),
            ratio: Box::new([numerator, denominator].map(number)),
        };
        Some(Expr::new(kind, first.span.to(denominator.span)))
    }

    fn note_touching(&mut self, amount: &Expr, unit: &Expr) {
        let text = Source::new(self.words.source).of(unit);
        let is_sign = || text == "°" || text.starts_with(['%', '′', '″', '\'', '‰']);
        if unit.is_unit_text() && !is_sign() {
            self.touching.get_or_insert([amount.span, unit.span]);
        }
    }
}
