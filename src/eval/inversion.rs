//! Which values a conversion may invert to reach its target.
//!
//! `2 Hz -> s` and `20 min / 5 km -> km/h` can mean only one thing. A longer calculation whose result is upside down has
//! a wrong operator in it, and inverting that result gives a wrong number.

use super::Walker;
use crate::error::{Result, Span};
use crate::functions;
use crate::quantity::{self, Operand, Quantity, Value};
use crate::render;
use crate::syntax::{Expr, Kind, Operator};

impl Walker<'_> {
    /// What `convert` makes of `value`, which `expr` gave, unless that takes an inversion which `expr` does not allow.
    pub fn convert_unless_upside_down(
        &self,
        expr: &Expr,
        value: Value,
        target: Option<Span>,
        convert: impl FnOnce(Value) -> Result<Value>,
    ) -> Result<Value> {
        let Some(unit) = value.real_part().map(|quantity| quantity.unit.clone()) else { return convert(value) };
        let is_inverted = &self.attempt.findings.is_inverted;
        let was_inverted = is_inverted.replace(false);
        let converted = convert(value);
        let is_upside_down = is_inverted.get() && !self.may_invert(expr);
        is_inverted.update(|is_inverted| is_inverted || was_inverted);

        let converted = converted?;
        let Some(result) = converted.real_part().filter(|_| is_upside_down) else { return Ok(converted) };
        let context = self.context();
        if !context.applies_correction("a calculation with several factors is no longer inverted") {
            return Ok(converted);
        }
        let from = Operand { quantity: Quantity::of_unit(unit), span: expr.span };
        let to = Operand { quantity: result.clone(), span: target.unwrap_or(expr.span) };
        let error = quantity::mismatch(&context, |from, to| format!("cannot convert {from} to {to}"), &from, &to);
        let error = if target.is_some() { error } else { error.unplaced().at(expr.span) };
        let reciprocal = render::brief(&converted, self.names.math)?;
        let calculation = self.source.quote(expr.span);
        Err(error.with_help(format!(
            "the result is upside down, so check each `*` and `/`; `1 / ({calculation}) -> {}` gives {reciprocal}",
            result.unit
        )))
    }

    /// Whether `expr` is one measurement, or a quotient of two.
    fn may_invert(&self, expr: &Expr) -> bool {
        self.count_measurements(expr).is_some()
    }

    /// One for a measurement, two for a quotient of two, and `None` for any longer calculation.
    fn count_measurements(&self, expr: &Expr) -> Option<usize> {
        let is_one = |part: &Expr| self.count_measurements(part) == Some(1);
        match &expr.kind {
            Kind::Group(inner) | Kind::Negative(inner) | Kind::TimesPowerOfTen(inner, _) => {
                self.count_measurements(inner)
            }
            Kind::Phrase(factors) => {
                let are_units = factors[1..].iter().all(|factor| factor.expr.is_unit_text());
                let is_measurement = expr.is_measurement();
                if is_measurement { Some(1) } else { self.count_measurements(&factors[0].expr).filter(|_| are_units) }
            }
            Kind::Power(pair) => (expr.is_unit_text() || matches!(pair[0].kind, Kind::Number)).then_some(1),
            // `mean(f)` stands for `f`, and what a function of the user's does is their own affair.
            Kind::Call { name, arguments } => {
                let is_built_in = functions::find(self.text(*name)).is_some();
                (!is_built_in || arguments.iter().all(is_one)).then_some(1)
            }
            Kind::Chain(first, links) => match links[0].operator {
                Operator::Convert | Operator::PlusMinus | Operator::Angle | Operator::Parallel => Some(1),
                Operator::Multiply | Operator::Divide => {
                    let mut values = links.iter().filter(|link| !link.operand.is_unit_text());
                    match (values.next(), values.next()) {
                        (None, _) => self.count_measurements(first),
                        (Some(divisor), None) if divisor.operator == Operator::Divide => {
                            (is_one(first) && is_one(&divisor.operand)).then_some(2)
                        }
                        _ => None,
                    }
                }
                // The terms of a sum have one dimension, so there is no other way to combine them.
                Operator::Add | Operator::Subtract => {
                    (is_one(first) && links.iter().all(|link| is_one(&link.operand))).then_some(1)
                }
                _ => None,
            },
            _ => Some(1),
        }
    }
}
