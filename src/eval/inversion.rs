//! Which values a conversion may invert to reach its target.
//!
//! `2 Hz -> s` and `20 min / 5 km -> km/h` can mean only one thing. A longer calculation whose result is upside down has
//! a wrong operator in it, and inverting that result gives a wrong number.

use super::Walker;
use crate::error::{Result, Span};
use crate::quantity::{self, Operand, Quantity, Value};
use crate::render;
use crate::syntax::{Expr, Kind, Operator, Source};

/// How many measurements an expression combines.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Shape {
    Measurement,
    /// The expression divides one measurement by another.
    Quotient,
    /// The expression is any other calculation, and is never inverted.
    Longer,
}

impl Shape {
    fn measurement_if(is_measurement: bool) -> Self {
        if is_measurement { Self::Measurement } else { Self::Longer }
    }
}

impl Walker<'_> {
    /// Runs `convert` on the `value` of `expr`, and fails if that takes an inversion which `expr` does not allow.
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
        let is_upside_down = is_inverted.get() && self.shape_of(expr, self.source, 0) == Shape::Longer;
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

    /// Finds the shape of `expr`, whose text is `source`. It stands inside `depth` functions of the user's.
    fn shape_of(&self, expr: &Expr, source: Source, depth: usize) -> Shape {
        let shape = |part: &Expr| self.shape_of(part, source, depth);
        let is_one = |part: &Expr| shape(part) == Shape::Measurement;
        match &expr.kind {
            Kind::Group(inner) | Kind::Negative(inner) | Kind::TimesPowerOfTen(inner, _) => shape(inner),
            Kind::Phrase(_) if expr.is_measurement() => Shape::Measurement,
            Kind::Phrase(factors) if factors[1..].iter().all(|factor| factor.expr.is_unit_text()) => {
                shape(&factors[0].expr)
            }
            Kind::Phrase(_) => Shape::Longer,
            Kind::Power(pair) => Shape::measurement_if(expr.is_unit_text() || pair[0].is_number()),
            Kind::Call { arguments, .. } if !arguments.iter().all(is_one) => Shape::Longer,
            Kind::Call { name, .. } => self.shape_of_call(source.at(*name), depth),
            Kind::Chain(first, links) if expr.is_product() => {
                let mut values = links.iter().filter(|link| !link.operand.is_unit_text());
                match (values.next(), values.next()) {
                    (None, _) => shape(first),
                    (Some(divisor), None) if divisor.operator == Operator::Divide => {
                        let is_quotient = is_one(first) && is_one(&divisor.operand);
                        let has_share = depth == 0 && self.is_share(first);
                        if is_quotient && !has_share { Shape::Quotient } else { Shape::Longer }
                    }
                    _ => Shape::Longer,
                }
            }
            // The terms of a sum have one dimension, so there is no other way to combine them.
            Kind::Chain(first, links) if expr.is_sum() => {
                Shape::measurement_if(is_one(first) && links.iter().all(|link| is_one(&link.operand)))
            }
            Kind::Chain(..) => Shape::measurement_if(matches!(
                expr.operator(),
                Some(Operator::Convert | Operator::PlusMinus | Operator::Angle | Operator::Parallel)
            )),
            _ => Shape::Measurement,
        }
    }

    /// Finds the shape of a call whose arguments are measurements. A function of the user's has the shape of its body.
    fn shape_of_call(&self, name: &str, depth: usize) -> Shape {
        match self.names.function(name) {
            Ok(Some(function)) if depth == 0 => self.shape_of(&function.definition.body, function.source(), depth + 1),
            Ok(Some(_)) | Err(_) => Shape::Longer,
            // A built-in such as `mean(f)` stands for its argument.
            Ok(None) => Shape::Measurement,
        }
    }

    /// Tells whether `expr` is a share, such as `0.9 %` or `15 mg/kg`. People multiply by a share, so a quotient that
    /// starts with one and is upside down has the wrong operator.
    fn is_share(&self, expr: &Expr) -> bool {
        if !expr.is_measurement() && !expr.is_name() {
            return false;
        }
        let Ok(Value::Quantity(Quantity { unit, .. })) = self.evaluate(expr) else { return false };
        let is_small_part = self.names.math.float(unit.factor()).is_ok_and(|factor| factor < 1.0);
        unit.dimension().is_none() && (unit.has_denominator() || is_small_part)
    }
}
