//! Builds the exponent after a factor.
//!
//! Units take exponents without a caret: `m²`, `s-2`, `(m/s)2`, `s squared`, and with a fraction `Hz1:2`. The minus of
//! `s-2` could also subtract, so it makes an exponent only if it touches unit text. The digits of `m2` are part of the
//! name, and are split off when that name is looked up.

use super::factor::is_whole;
use super::precedence::Builder;
use super::tokens::{Cursor, Token};
use super::{Expected, Expr, Kind, Rule, Source};
use crate::error::{Error, Result, Span};
use crate::number::Literal;

/// Returns `base` to the power `exponent`. The exponent may stand first in the text, as in `√2` and `square feet`.
pub(super) fn power(base: Expr, exponent: Expr) -> Expr {
    let span = Span::new(base.span.start().min(exponent.span.start()), base.span.end().max(exponent.span.end()));
    Expr::new(Kind::Power(Box::new([base, exponent])), span)
}

pub(super) fn exponent(numerator: i64, denominator: u64, span: Span) -> Expr {
    Expr::new(Kind::Exponent { numerator, denominator }, span)
}

/// Tells whether `token` is like `2` or `3:2`, and touches the token before it. The grammar takes `3:2` for a clock.
fn is_touching_digits(token: &Token) -> bool {
    token.is_tight(Rule::number) || token.is_tight(Rule::clock)
}

/// Tells whether `tokens` start with an exponent like the `-2` of `m-2`. In `5m-2m`, the minus subtracts.
fn starts_with_negative_exponent(tokens: &Cursor) -> bool {
    let [minus, digits, ..] = tokens.0 else { return false };
    let has_unit = digits.rule == Rule::number && tokens.peek_tight(2, Rule::name).is_some();
    minus.is_tight(Rule::minus) && is_touching_digits(digits) && !has_unit
}

impl Builder<'_> {
    /// Builds the exponent that follows `base` without a caret, if there is one.
    pub(super) fn touching_exponent(&self, base: &Expr, tokens: &mut Cursor) -> Result<Option<Expr>> {
        let Some(token) = tokens.peek(0) else { return Ok(None) };
        if token.rule == Rule::superscript {
            tokens.skip(1);
            return Ok(Some(exponent(Literal::signed_integer(token.text(self.words.source)), 1, token.span)));
        }
        let spelling = Source::new(self.words.source).of(base);
        // A constant in brackets takes an exponent as a unit does: `[c]2`.
        let is_power_of_constant = is_touching_digits(token)
            && matches!(base.kind, Kind::Array(_))
            && self.words.names.is_dimensional_constant(spelling);
        if is_power_of_constant {
            return self.exponent_in_digits(spelling, tokens);
        }
        // After the mark for feet, a hyphen leads to the inches.
        if spelling == "'" || !matches!(base.kind, Kind::UnitName | Kind::Group(_) | Kind::Power(_)) {
            return Ok(None);
        }
        if let word @ ("squared" | "cubed") = self.words.word(token) {
            tokens.skip(1);
            return Ok(Some(exponent(if word == "cubed" { 3 } else { 2 }, 1, token.span)));
        }
        let ends_in_digit = spelling.ends_with(|c: char| c.is_ascii_digit());
        if token.rule == Rule::colon && ends_in_digit {
            return self.root_after_digits(tokens);
        }
        let is_power_of_bracket = matches!(base.kind, Kind::Group(_)) && is_touching_digits(token);
        let is_negative_power = !ends_in_digit && starts_with_negative_exponent(tokens);
        if (is_power_of_bracket || is_negative_power) && base.is_unit_text() {
            return self.exponent_in_digits(spelling, tokens);
        }
        Ok(None)
    }

    /// Builds the `:2` of `Hz1:2` as the exponent 1/2. The numerator is part of the name `Hz1`.
    fn root_after_digits(&self, tokens: &mut Cursor) -> Result<Option<Expr>> {
        let Some(denominator) = tokens.peek_tight(1, Rule::number) else { return Ok(None) };
        let span = tokens.0[0].span.to(denominator.span);
        // A second colon is passed on, so that it is reported as an error.
        let length = if tokens.peek_tight(2, Rule::colon).is_some() { 3 } else { 2 };
        let root = self.ratio(1, &tokens.0[..length])?;
        tokens.skip(2);
        Ok(Some(Expr { span, ..root }))
    }

    /// Builds an exponent like `2`, `-2` or `-3:2`. `base` is the spelling of its base, for the help of an error.
    fn exponent_in_digits(&self, base: &str, tokens: &mut Cursor) -> Result<Option<Expr>> {
        let minus = tokens.take_if(Rule::minus);
        let Some(digits) = tokens.take() else { return Ok(None) };
        let start = minus.unwrap_or(digits).span;
        let (numerator, below) = digits.children().split_first().unwrap_or((digits, &[]));
        if !is_whole(self.words.digits(numerator)) {
            let span = start.to(numerator.span);
            let typed = self.words.typed(span);
            let help = format!("write `{base}^{typed}` for a power, or put spaces around a minus to subtract");
            return Err(Error::syntax("an exponent that touches its unit must be a whole number")
                .at(span)
                .with_help(help));
        }
        let size = Literal::signed_integer(self.words.digits(numerator));
        let exponent = self.ratio(if minus.is_some() { -size } else { size }, below)?;
        Ok(Some(Expr { span: start.to(digits.span), ..exponent }))
    }

    /// Builds the exponent `numerator` over `below`, which is a colon and a number, or is empty.
    fn ratio(&self, numerator: i64, below: &[Token]) -> Result<Expr> {
        let [colon, .., last] = below else { return Ok(exponent(numerator, 1, Span::default())) };
        let span = colon.span.to(last.span);
        if below.len() > 2 || !is_whole(self.words.digits(last)) {
            return Err(
                Error::syntax("a fractional exponent needs one whole number after its `:`, as in `Hz1:2`").at(span)
            );
        }
        match Literal::signed_integer(self.words.digits(last)).unsigned_abs() {
            0 => Err(Error::domain("division by zero in an exponent").at(span)),
            denominator => Ok(exponent(numerator, denominator, span)),
        }
    }

    /// Builds what follows `^` and any sign. In `Hz^1:2`, the colon makes a fraction and not a clock.
    pub(super) fn exponent_after_caret(&mut self, tokens: &mut Cursor) -> Result<Expr> {
        if let Some(clock) = tokens.peek_if(0, Rule::clock)
            && let [numerator, below @ ..] = clock.children()
            && is_whole(self.words.digits(numerator))
        {
            tokens.skip(1);
            let exponent = self.ratio(Literal::signed_integer(self.words.digits(numerator)), below)?;
            return Ok(Expr { span: clock.span, ..exponent });
        }
        Ok(self.factor(tokens, Expected::Value)?.expr)
    }
}
