//! Builds one operand: signs, a number with its unit text, or factors side by side.

use super::expression::{Builder, Place, Reading};
use super::tokens::{Token, Tokens};
use super::{Expr, Factor, Join, Kind, NamedTarget, Rule};
use crate::error::{Error, Result, Span};

fn starts_factor(rule: Rule) -> bool {
    matches!(rule, Rule::number | Rule::name | Rule::group | Rule::array | Rule::text | Rule::radical)
}

/// Whether a token with `rule` starts the operand after a word such as `and`, which the grammar has taken for a name.
pub(super) fn starts_operand(rule: Rule) -> bool {
    starts_factor(rule) || matches!(rule, Rule::arguments | Rule::minus | Rule::plus)
}

fn phrase_of(mut factors: Vec<Factor>) -> Expr {
    if factors.len() == 1 {
        return factors.remove(0).expr;
    }
    let span = factors[0].expr.span.to(factors[factors.len() - 1].expr.span);
    Expr::new(Kind::Phrase(factors.into()), span)
}

impl<'i> Builder<'i> {
    pub fn operand(&mut self, tokens: &mut Tokens<'i>, place: Place) -> Result<Expr> {
        let reciprocal = tokens.take_if(Rule::reciprocal);
        let reading = if reciprocal.is_some() { Reading::Unit } else { place.reading };
        let operand = self.signed(tokens, |builder, tokens| builder.mixed(tokens, Place { reading, ..place }))?;
        Ok(match reciprocal {
            Some(slash) => Expr { span: slash.span.to(operand.span), kind: Kind::Reciprocal(Box::new(operand)) },
            None => operand,
        })
    }

    /// What `build` gives, under the signs before it.
    pub fn signed(
        &mut self,
        tokens: &mut Tokens<'i>,
        build: impl FnOnce(&mut Self, &mut Tokens<'i>) -> Result<Expr>,
    ) -> Result<Expr> {
        let mut minus: Option<Span> = None;
        let start = tokens.peek(0).map(|(_, span)| span).unwrap_or_default();
        while let Some((rule @ (Rule::positive | Rule::negative | Rule::plus | Rule::minus), span)) = tokens.peek(0) {
            minus = minus.xor(matches!(rule, Rule::negative | Rule::minus).then_some(span));
            tokens.take();
        }
        let expr = build(self, tokens)?;
        Ok(if minus.is_some() {
            Expr { span: start.to(expr.span), kind: Kind::Negative(Box::new(expr)) }
        } else {
            expr
        })
    }

    /// One phrase, or several that are each a number and a unit: `6 ft 9 in`.
    fn mixed(&mut self, tokens: &mut Tokens<'i>, place: Place) -> Result<Expr> {
        let is_measure = |expr: &Expr| {
            matches!(&expr.kind, Kind::Phrase(factors) if matches!(factors[0].expr.kind, Kind::Number | Kind::Fraction { .. })
                && factors[1..].iter().all(|factor| factor.expr.is_unit_text()))
        };
        let first = self.phrase(tokens, place)?;
        if tokens.peek_if(0, Rule::number).is_none() {
            return Ok(first);
        }
        let mut parts = vec![first];
        while let Some(number) = tokens.peek_if(0, Rule::number) {
            let previous = &parts[parts.len() - 1];
            let refusal = self.number_out_of_place(previous, number);
            // `0m1.5s` has the start of its second number in the name `m1`.
            let is_run_on = matches!(&previous.kind, Kind::Phrase(factors) if factors.len() == 2 && matches!(factors[1].expr.kind, Kind::UnitName) && factors[0].expr.span.touches(factors[1].expr.span))
                && tokens.peek_if(1, Rule::name).is_some_and(|unit| number.touches(unit));
            let is_fraction = self.text(number).starts_with('.') && previous.span.touches(number);
            if !is_measure(previous) || is_fraction && !is_run_on {
                return Err(refusal);
            }
            // The last unit may be left out, as in `5 ft 10`.
            let fits = |part: &Expr| is_measure(part) || matches!(part.kind, Kind::Number | Kind::Fraction { .. });
            parts.push(Some(self.phrase(tokens, Place { after: None, ..place })?).filter(fits).ok_or(refusal)?);
        }
        let span = parts[0].span.to(parts[parts.len() - 1].span);
        Ok(Expr::new(Kind::Mixed(parts.into()), span))
    }

    fn number_out_of_place(&self, previous: &Expr, number: Span) -> Error {
        let before = self.text(previous.span);
        let (message, help) = match previous.kind {
            Kind::Name if self.names.is_function(before) => {
                ("a function needs brackets around its argument", format!("write `{before}(…)`"))
            }
            _ if previous.span.touches(number)
                && before.ends_with(|c: char| c.is_ascii_digit())
                && !matches!(previous.kind, Kind::Number) =>
            {
                ("an exponent that touches its unit must be a whole number", "write `m^1.5` or `m3:2`".to_owned())
            }
            Kind::Number => ("two numbers stand side by side", "put an operator or a comma between them".to_owned()),
            _ => (
                "this number is not joined to what is before it",
                "put an operator before it, or a unit after it".to_owned(),
            ),
        };
        Error::syntax(message).at(number).with_help(help)
    }

    /// Factors side by side. After an amount come its units, and operators that touch those belong to them.
    fn phrase(&mut self, tokens: &mut Tokens<'i>, place: Place) -> Result<Expr> {
        let opens_with = tokens.peek(0).map(|(rule, _)| rule);
        let first = match self.fraction(tokens, place) {
            Some(fraction) => Factor { join: Join::Space, has_dash: false, expr: fraction },
            None => self.factor(tokens, place.reading)?,
        };
        if tokens.peek(0).is_none() {
            return Ok(first.expr);
        }
        let has_amount = matches!(opens_with, Some(Rule::number | Rule::group | Rule::array | Rule::radical))
            && !first.expr.is_unit_text();
        let reading = if has_amount { Reading::Unit } else { place.reading };
        let mut factors = Vec::with_capacity(2);
        factors.push(first);
        while let Some(join) = self.take_join(tokens, &factors, has_amount, place) {
            // A bracket is unit text only if all in it is.
            let is_value =
                tokens.peek_token(0).is_some_and(|token| token.rule == Rule::group && !self.is_unit_group(token));
            let factor = self.factor(tokens, if is_value { place.reading } else { reading })?;
            factors.push(Factor { join, ..factor });
        }
        if let Some(dot) = tokens.peek_if(0, Rule::dot)
            && !factors[factors.len() - 1].expr.is_unit_text()
            && !matches!(factors[factors.len() - 1].expr.kind, Kind::Name)
        {
            return Err(Error::syntax("a dot can only join two units").at(dot).with_help("write `*` to multiply"));
        }
        if has_amount && factors.len() > 1 {
            self.look_for_touching(&factors[0].expr, &factors[1].expr);
        }
        Ok(phrase_of(factors))
    }

    /// Takes what ties the next factor to the phrase, or gives `None` where the phrase ends.
    fn take_join(&self, tokens: &mut Tokens<'i>, factors: &[Factor], has_amount: bool, place: Place) -> Option<Join> {
        let last = &factors[factors.len() - 1].expr;
        let (rule, span) = tokens.peek(0)?;
        let (join, operator_tokens) = match rule {
            Rule::name if self.is_conversion(tokens, factors, place) => return None,
            Rule::name if self.is_word_for_times(tokens, last) || self.is_word_of_logic(tokens, last, place) => {
                return None;
            }
            // `7.5 10^9/L`.
            Rule::number
                if matches!(factors, [Factor { expr: Expr { kind: Kind::Number, .. }, .. }])
                    && self.text(span) == "10"
                    && matches!(tokens.peek(1), Some((Rule::power | Rule::superscript, _))) =>
            {
                (Join::Space, 0)
            }
            // `ft-lbf`.
            Rule::minus if last.is_unit_text() => {
                let name = self.text(self.after_hyphen(last.span, tokens)?);
                self.reads_as_unit(name, place.reading).then_some((Join::Space, 1))?
            }
            // `3000 1/min`.
            Rule::number if has_amount && self.text(span) == "1" && !last.span.touches(span) => {
                let slash = tokens.peek_if(1, Rule::divide).filter(|slash| span.touches(*slash))?;
                self.continues_unit(tokens, 2, Some(slash)).then_some((Join::Over, 2))?
            }
            Rule::number => return None,
            _ if starts_factor(rule) => (Join::Space, 0),
            _ if !has_amount => return None,
            // `5 /s`.
            Rule::divide if factors.len() == 1 && !last.span.touches(span) => {
                let is_variable = tokens.peek(1).is_some_and(|(_, name)| self.is_variable(self.text(name)));
                (!is_variable && self.continues_unit(tokens, 1, Some(span))).then_some((Join::Over, 1))?
            }
            _ if factors.len() == 1 || !last.is_unit_text() => return None,
            Rule::per => self.continues_unit(tokens, 1, None).then_some((Join::Over, 1))?,
            Rule::times | Rule::dot | Rule::divide if last.span.touches(span) => {
                let join = if rule == Rule::divide { Join::Over } else { Join::Times };
                self.continues_unit(tokens, 1, Some(span)).then_some((join, 1))?
            }
            _ => return None,
        };
        for _ in 0..operator_tokens {
            tokens.take();
        }
        Some(join)
    }

    /// Whether the next token is `and`, `or` or `approx` as an operator.
    fn is_word_of_logic(&self, tokens: &mut Tokens<'i>, last: &Expr, place: Place) -> bool {
        let word = tokens.peek(0).map_or("", |(_, span)| self.text(span));
        let joins_parts = word == "and" && last.is_unit_text() && !place.follows_comparison;
        matches!(word, "and" | "or" | "approx")
            && !place.is_in_target
            && !joins_parts
            && self.is_free(word)
            && tokens.peek(1).is_some_and(|(next, _)| starts_operand(next))
    }

    /// Whether the next token is the `x` of `3 x 4`, or the `of` of `15% of 200`.
    fn is_word_for_times(&self, tokens: &mut Tokens<'i>, last: &Expr) -> bool {
        let Some((_, span)) = tokens.peek(0) else { return false };
        let word = self.text(span);
        let is_operator = match word {
            "x" | "X" => tokens.peek_if(1, Rule::number).is_some(),
            "of" => self.text(last.span) == "%" && tokens.peek(1).is_some_and(|(next, _)| starts_factor(next)),
            _ => false,
        };
        is_operator && !self.is_variable(word) && !self.names.is_unit(word)
    }

    /// Whether the token `skip` places ahead is more unit text, and touches `operator`.
    fn continues_unit(&self, tokens: &mut Tokens<'i>, skip: usize, operator: Option<Span>) -> bool {
        if let Some(radical) = tokens.peek_if(skip, Rule::radical) {
            return self.continues_unit(tokens, skip + 1, Some(radical));
        }
        let is_call = tokens.peek_if(skip + 1, Rule::arguments).is_some();
        tokens.peek_token(skip).is_some_and(|token| {
            let name = self.text(token.span);
            operator.is_none_or(|operator| operator.touches(token.span))
                && match token.rule {
                    // The constant of `MeV/c^2` belongs to the unit.
                    Rule::name if name == "c" && !self.is_variable(name) => true,
                    Rule::name => !is_call && self.reads_as_unit(name, Reading::Unit),
                    Rule::group => self.is_unit_group(token),
                    _ => false,
                }
        })
    }

    /// Whether a bracket holds only products and powers of units.
    pub fn is_unit_group(&self, group: &Token<'i>) -> bool {
        let (mut previous, mut has_unit) = (Rule::group, false);
        let all_fit = group.children().all(|token| {
            let in_exponent = matches!(previous, Rule::power | Rule::minus | Rule::negative);
            let fits = match token.rule {
                Rule::name if previous == Rule::minus => self.reads_as_unit(self.text(token.span), Reading::Value),
                Rule::name => self.reads_as_unit(self.text(token.span), Reading::Unit),
                Rule::number => in_exponent,
                Rule::text => has_unit,
                Rule::group => previous == Rule::power || self.is_unit_group(&token),
                Rule::negative => previous == Rule::power,
                Rule::minus => previous == Rule::name && !self.source.text[..token.span.start()].ends_with(' '),
                rule => matches!(
                    rule,
                    Rule::times
                        | Rule::dot
                        | Rule::divide
                        | Rule::per
                        | Rule::power
                        | Rule::superscript
                        | Rule::root
                        | Rule::radical
                ),
            };
            has_unit |= matches!(token.rule, Rule::name | Rule::group);
            previous = token.rule;
            fits
        });
        all_fit && has_unit
    }

    /// Whether the next token is an `in` between a value that has a unit and a target.
    fn is_conversion(&self, tokens: &mut Tokens<'i>, factors: &[Factor], place: Place) -> bool {
        let mut name_at = |skip| tokens.peek_if(skip, Rule::name).map(|span| self.text(span));
        if name_at(0) != Some("in")
            || (place.reading == Reading::Unit && !matches!(place.after, Some((Rule::in_word, _))))
        {
            return false;
        }
        let Some(target) = name_at(1) else { return false };
        // In `5 lbf in in N m`, the second one converts.
        if target == "in" && name_at(2).is_some() {
            return false;
        }
        let has_unit = factors.iter().rev().take(2).any(|factor| self.has_unit(&factor.expr));
        // In `10 m / 2 in cm` the unit is further back.
        let is_after_unit =
            place.follows_unit && self.names.is_unit(target) && !self.names.is_unit(&format!("in {target}"));
        NamedTarget::ALL.iter().any(|(name, named)| *name == target && !(named.is_yielding() && self.is_variable(name)))
            || ((has_unit || is_after_unit) && !self.is_variable_only(target))
    }

    /// Whether `expr` has a name or a duration in it, which may well bring a unit.
    fn has_unit(&self, expr: &Expr) -> bool {
        let mut found = false;
        expr.walk(&mut |inner| {
            found |= match inner.kind {
                Kind::Name | Kind::UnitName | Kind::Call { .. } => self.text(inner.span) != "%",
                Kind::Clock => self.text(inner.span).matches(':').count() == 2,
                _ => false,
            };
        });
        found
    }

    /// `1/2` before a unit, `2 1/2`, or `1|2`.
    fn fraction(&self, tokens: &mut Tokens<'i>, place: Place) -> Option<Expr> {
        let digits_at = |tokens: &mut Tokens<'i>, skip| {
            tokens.peek_if(skip, Rule::number).filter(|span| self.text(*span).bytes().all(|byte| byte.is_ascii_digit()))
        };
        if let (Some(numerator), Some(_)) = (tokens.peek_if(0, Rule::number), tokens.peek_if(1, Rule::bar)) {
            let denominator = tokens.peek_if(2, Rule::number)?;
            (0..3).for_each(|_| drop(tokens.take()));
            return Some(Expr::new(Kind::Fraction { whole: None, numerator, denominator }, numerator.to(denominator)));
        }
        let first = digits_at(tokens, 0)?;
        let skip = usize::from(tokens.peek_if(1, Rule::number).is_some());
        let slash = tokens.peek_if(skip + 1, Rule::divide)?;
        let (numerator, denominator) = (digits_at(tokens, skip)?, digits_at(tokens, skip + 2)?);
        let next = tokens.peek(skip + 3).map(|(rule, _)| rule);
        let in_tight_quotient = place.after.is_some_and(|(rule, span)| rule == Rule::divide && span.touches(first));
        let is_fraction = match next {
            Some(Rule::power | Rule::superscript | Rule::root) => false,
            _ if skip == 1 => true,
            _ => !in_tight_quotient && next.is_some_and(|rule| matches!(rule, Rule::name | Rule::group | Rule::number)),
        };
        if !(is_fraction && numerator.touches(slash) && slash.touches(denominator)) {
            return None;
        }
        for _ in 0..skip + 3 {
            tokens.take();
        }
        let whole = (skip == 1).then_some(first);
        Some(Expr::new(Kind::Fraction { whole, numerator, denominator }, first.to(denominator)))
    }

    fn look_for_touching(&mut self, amount: &Expr, unit: &Expr) {
        let text = self.text(unit.span);
        let is_sign = || text == "°" || text.starts_with(['%', '′', '″', '\'', '"', '’', '”', '‰']);
        if amount.span.touches(unit.span) && unit.is_unit_text() && !is_sign() {
            self.touching.get_or_insert([amount.span, unit.span]);
        }
    }

    fn is_variable_only(&self, name: &str) -> bool {
        self.is_variable(name) && !self.names.is_unit(name)
    }
}
