//! Evaluates the special ways to write an amount: in parts (`6 ft 9 in`), as a clock (`1:30:00`), or after its unit
//! (`$5`). With `--implied-errors`, this is also where a literal gets the uncertainty that its digits imply.

use super::Walker;
use crate::error::{Error, Result, Span};
use crate::number::{Literal, Number, Real};
use crate::quantity::{self, Operand, Quantity, Value};
use crate::syntax::{Clock, Expr, Kind};

impl Walker<'_> {
    /// Evaluates an amount, giving its literals half of their last digit as uncertainty.
    pub fn with_implied_errors(&self, amount: &Expr) -> Result<Value> {
        self.descend(amount.span, || match &amount.kind {
            // A number that another reading has put in was not typed, so it implies no uncertainty.
            Kind::Number if !amount.span.range().is_empty() => {
                let (literal, mut number) = (Literal::new(self.spelling(amount)), self.literal(amount)?);
                if literal.uncertainty(self.names.math)?.is_none()
                    && let Some(deviation) = literal.implied_uncertainty(self.names.math)?
                {
                    number = number.plus_or_minus(deviation, self.names.math)?;
                    self.attempt.implied.borrow_mut().push((amount.span, self.spelling(amount).to_owned()));
                }
                Ok(Quantity::bare(number).into())
            }
            Kind::Group(inner) => self.with_implied_errors(inner),
            Kind::Negative(inner) => self.linear((self.with_implied_errors(inner)?, inner.span), |operand| {
                quantity::negated(&self.context(), operand)
            }),
            Kind::Array(items) => self.array_literal(items, |item| self.with_implied_errors(item)),
            _ => self.evaluate(amount),
        })
    }

    /// Adds up a value in several parts, such as `6 ft 9 in`. Only the last part implies an uncertainty.
    pub fn mixed(&self, parts: &[Expr]) -> Result<Quantity> {
        let exact = self.without_implied_errors();
        let mut total = exact.operand(&parts[0])?;
        for (index, part) in parts.iter().enumerate().skip(1) {
            let next = if index + 1 == parts.len() { self.operand(part)? } else { exact.operand(part)? };
            if next.is_bare() {
                let error = Error::syntax("this number is not joined to what is before it");
                return Err(error.at(next.span).with_help("put an operator before it, or a unit after it"));
            }
            if total.dimension() != next.dimension() || !total.unit.is_proportional() || !next.unit.is_proportional() {
                let error = quantity::mismatch(
                    &self.context(),
                    |a, b| format!("{a} and {b} stand side by side"),
                    &total,
                    &next,
                );
                return Err(error.with_help("put an operator between them"));
            }
            total =
                Operand { quantity: quantity::add(&self.context(), &total, &next)?, span: total.span.to(next.span) };
        }
        Ok(total.quantity)
    }

    /// Evaluates `amount`, which is the number before a unit.
    pub fn amount(&self, amount: &Expr) -> Result<Value> {
        if self.mode.implies_errors { self.with_implied_errors(amount) } else { self.evaluate(amount) }
    }

    fn measured(&self, amount: &Expr) -> Result<Operand> {
        Operand::new(self.amount(amount)?, amount.span)
    }

    /// Evaluates a number that follows its unit, as in `$5` and `pH 7`.
    pub fn leading(&self, unit: &Expr, number: &Expr) -> Result<Quantity> {
        let unit = self.unit_named(self.spelling(unit), unit.span)?;
        let amount = if unit.is_proportional() { self.measured(number)? } else { self.operand(number)? };
        Ok(Quantity::measured(amount.quantity.numbers, unit))
    }

    /// Evaluates numbers with colons between them, such as `1:30:00`. A duration is in the unit of its first part.
    pub fn clock(&self, parts: &[Expr], meaning: Clock, span: Span) -> Result<Quantity> {
        if matches!(meaning, Clock::Open | Clock::Invalid) {
            let help = "`1:30:00` is a duration; after `1:30` write `h` or `min`, and for a ratio write `1/30`";
            return Err(
                Error::syntax(format!("`{}` is not a time with a unit", self.source.quote(span))).with_help(help)
            );
        }
        let (math, has_days, mut total) = (self.names.math, parts.len() == 4, Number::from(Real::ZERO));
        for (index, part) in parts.iter().enumerate().rev() {
            let is_seconds = index + 1 == parts.len() && meaning == Clock::Duration;
            let count = if is_seconds { self.measured(part)? } else { self.operand(part)? };
            let share = Real::ratio(1, if has_days && index == 0 { 24 } else { 60 });
            total = count.numbers.at(0).add(&total.scaled(&share, math)?, math)?;
        }
        Ok(match meaning {
            Clock::Duration => Quantity::measured(total, self.names.built_in_unit(if has_days { "d" } else { "h" })?),
            _ => Quantity::bare(total),
        })
    }
}
