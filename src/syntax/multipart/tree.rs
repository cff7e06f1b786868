//! Groups measurements that follow one another into one value: `6 ft 9 in`, `5 feet and 7`, `1h 30m`.
//!
//! The result is a [`Kind::Mixed`], whose parts the evaluator adds up. The parts also explain one another: after feet a
//! bare number is inches, and beside hours `m` is the minute. A number that follows anything else is an error.

use super::units::{MOST_PARTS, SmallerUnit, is_degree, is_hours_or_days};
use crate::error::{Error, Result, Span};
use crate::syntax::precedence::{Builder, Preceding};
use crate::syntax::tokens::{Cursor, Token};
use crate::syntax::{Expr, Factor, Join, Kind, Rule, Source};

fn is_bare_number(expr: &Expr) -> bool {
    matches!(expr.kind, Kind::Number | Kind::Fraction { .. })
}

fn is_number_with_unit(expr: &Expr) -> bool {
    let Kind::Phrase(factors) = &expr.kind else { return false };
    is_bare_number(&factors[0].expr) && factors[1..].iter().all(|factor| factor.expr.is_unit_text())
}

/// Tells whether the first unit of `part` is not what was typed, because it was supplied or renamed.
fn has_respelled_unit(part: &Expr) -> bool {
    matches!(&part.kind, Kind::Phrase(factors) if factors[1].expr.spelling.is_some())
}

/// Returns `number` with a `unit` after it that was not typed.
fn with_implied_unit(number: Expr, unit: &str) -> Expr {
    let span = number.span;
    let mut name = Expr::new(Kind::UnitName, Span::new(span.end(), span.end()));
    name.respell(unit);
    let factors = [number, name].map(|expr| Factor { join: Join::Space, has_dash: false, expr });
    Expr::new(Kind::Phrase(factors.into()), span)
}

impl Builder<'_> {
    /// Builds one phrase, or a value in parts if another number follows that phrase.
    pub(in crate::syntax) fn phrase_or_parts(&mut self, tokens: &mut Cursor, preceding: Preceding) -> Result<Expr> {
        let first = self.phrase(tokens, preceding)?;
        if !self.skip_to_next_part(tokens, &first, preceding) {
            return Ok(first);
        }
        let mut parts = vec![first];
        loop {
            let part = self.next_part(tokens, &parts[parts.len() - 1], preceding)?;
            let has_more = self.skip_to_next_part(tokens, &part, preceding);
            parts.push(part);
            if !has_more {
                break;
            }
        }
        self.supply_last_unit(&mut parts);
        self.rename_ambiguous_units(&mut parts);
        self.has_form |= parts.iter().any(has_respelled_unit);
        let span = parts[0].span.to(parts[parts.len() - 1].span);
        Ok(Expr::new(Kind::Mixed(parts.into()), span))
    }

    /// Tells whether a number follows the part `previous`. If so, it skips any `and` between the two.
    fn skip_to_next_part(&self, tokens: &mut Cursor, previous: &Expr, preceding: Preceding) -> bool {
        let is_at_and = tokens.peek(0).is_some_and(|word| self.words.word(word) == "and");
        // In `x > 5 ft and 7 < y`, the `and` joins two comparisons.
        let is_joined_by_and = is_at_and && !preceding.has_comparison && is_number_with_unit(previous);
        let skipped = usize::from(is_joined_by_and);
        let has_number = tokens.peek(skipped).is_some_and(|next| matches!(next.rule, Rule::number | Rule::clock));
        if has_number {
            tokens.skip(skipped);
        }
        has_number
    }

    /// Builds the part after `previous`. The next token must be its number.
    fn next_part(&mut self, tokens: &mut Cursor, previous: &Expr, preceding: Preceding) -> Result<Expr> {
        let number = &tokens.0[0];
        if !is_number_with_unit(previous) || self.is_decimals_of_name(number) {
            return Err(self.number_out_of_place(previous, number));
        }
        let part = self.phrase(tokens, Preceding { operator: None, ..preceding })?;
        // The last unit may be left out, as in `5 ft 10`.
        if !is_number_with_unit(&part) && !is_bare_number(&part) {
            return Err(self.number_out_of_place(previous, number));
        }
        Ok(part)
    }

    /// Tells whether `number` is like the `.5` of `m1.5`, which the grammar has cut from the name `m1`.
    fn is_decimals_of_name(&self, number: &Token) -> bool {
        let before = &self.words.source[..number.span.start()];
        let touches_name = !number.is_spaced && before.ends_with(char::is_alphanumeric);
        touches_name && self.words.digits(number).starts_with('.')
    }

    /// Returns the spelling of the first unit of `part`. It is empty for a bare number.
    fn unit_of<'e>(&'e self, part: &'e Expr) -> &'e str {
        match &part.kind {
            Kind::Phrase(factors) => Source::new(self.words.source).of(&factors[1].expr),
            _ => "",
        }
    }

    /// Tells whether the unit of one of `parts` passes `test`.
    fn any_unit(&self, parts: &[Expr], test: impl Fn(&str) -> bool) -> bool {
        parts.iter().take(MOST_PARTS).any(|part| test(self.unit_of(part)))
    }

    /// Gives a bare last number the unit that people leave out, so that `5 ft 10` becomes `5 ft 10 inch`.
    fn supply_last_unit(&self, parts: &mut Vec<Expr>) {
        let [.., larger, last] = &parts[..] else { return };
        if !is_bare_number(last) {
            return;
        }
        let smaller = match self.unit_of(larger) {
            "'" | "′" if self.any_unit(parts, |unit| unit == "°") => Some(SmallerUnit::ARC_SECOND),
            unit => SmallerUnit::after(unit),
        };
        let Some(smaller) = smaller else { return };
        self.words.names.digit_log().add(last.span);
        if smaller.is_overflowed_by(Source::new(self.words.source).of(last)) {
            return;
        }
        if let Some(number) = parts.pop() {
            parts.push(with_implied_unit(number, smaller.name));
        }
    }

    /// Renames `'` to `ft` beside inches, and `m` to `min` beside hours or in `5m 30s`.
    fn rename_ambiguous_units(&self, parts: &mut [Expr]) {
        let is_length = self.any_unit(parts, |unit| matches!(unit, "inch" | "in")) && !self.any_unit(parts, is_degree);
        let has_hours = self.any_unit(parts, is_hours_or_days);
        let has_seconds = self.any_unit(parts, |unit| unit == "s");
        for part in parts {
            let Kind::Phrase(factors) = &mut part.kind else { continue };
            let touches_number = factors[0].expr.span.touches(factors[1].expr.span);
            let is_duration = has_hours || (has_seconds && touches_number);
            let unit = &mut factors[1].expr;
            match Source::new(self.words.source).of(unit) {
                "'" | "′" if is_length => unit.respell("ft"),
                "m" if is_duration && self.words.names.is_built_in("m") => unit.respell("min"),
                _ => {}
            }
        }
    }

    /// Returns the error for a `number` that follows `previous` and cannot be the next part of a value.
    fn number_out_of_place(&self, previous: &Expr, number: &Token) -> Error {
        let before = self.words.typed(previous.span);
        let touches_digit = !number.is_spaced && before.ends_with(|c: char| c.is_ascii_digit());
        let error = match previous.kind {
            Kind::Name if self.words.names.is_function(before) => {
                Error::syntax("a function needs brackets around its argument").with_help(format!("write `{before}(…)`"))
            }
            Kind::Number => {
                Error::syntax("two numbers stand side by side").with_help("put an operator or a comma between them")
            }
            _ if touches_digit => Error::syntax("an exponent that touches its unit must be a whole number")
                .with_help("write `m^1.5` or `m3:2`"),
            _ => Error::syntax("this number is not joined to what is before it")
                .with_help("put an operator before it, or a unit after it"),
        };
        error.at(number.span)
    }
}
