//! Walks the factors of a product.
//!
//! A temperature in a product counts from absolute zero, unless another factor is per `degC` or per `degF`, or it is
//! only divided by a time. Then it is a rise. That factor may come later, so once a temperature is met, all the factors are evaluated before any is multiplied.

use super::Walker;
use crate::error::{Result, Span};
use crate::quantity::{self, Quantity, Value};
use crate::syntax::{Expr, Operator};
use crate::unit::Scale;

/// A value, and the operator before it.
struct Factor {
    operator: Operator,
    value: Value,
    span: Span,
}

/// Returns `value` if it is a reading on a scale with an offset, such as `80 degF`.
fn as_reading(value: &Value) -> Option<&Quantity> {
    match value {
        Value::Quantity(quantity) if quantity.unit.is_reading() && !quantity.is_lone_unit() => Some(quantity),
        _ => None,
    }
}

impl Factor {
    fn is_divisor(&self) -> bool {
        self.operator != Operator::Multiply
    }

    /// Tells whether this factor is `/ degC`, or another scale with an offset and without a number.
    fn divides_by_scale(&self) -> bool {
        let is_scale = |quantity: &Quantity| quantity.is_lone_unit() && quantity.unit.is_reading();
        self.is_divisor() && self.value.real_part().is_some_and(is_scale)
    }

    fn divides_by_time(&self) -> bool {
        // The `min` of `10 degC / min` has no number, and only continues the unit.
        let is_duration = |quantity: &Quantity| quantity.dimension().is("time") && !quantity.is_lone_unit();
        self.operator == Operator::Divide && self.value.real_part().is_some_and(is_duration)
    }

    /// Tells whether this factor has a step of an offset scale in its unit that cancels the `reading` of `other`.
    fn cancels(&self, reading: &Quantity, other: &Self) -> bool {
        let Some(quantity) = self.value.real_part() else { return false };
        if quantity.unit.is_reading() && !self.divides_by_scale() {
            return false;
        }
        quantity.unit.terms().iter().any(|term| {
            let is_below_line = term.exponent.is_negative() != self.is_divisor();
            let is_step = matches!(term.unit.scale, Scale::Offset(_)) && term.unit.dimension == *reading.dimension();
            is_step && is_below_line != other.is_divisor()
        })
    }
}

impl Walker<'_> {
    /// Calculates the product of `first` and the `rest`, each of which has `*`, `/`, `//` or `mod` before it.
    pub(super) fn product<'e>(
        &self,
        first: &Expr,
        mut rest: impl Iterator<Item = (Operator, &'e Expr)>,
    ) -> Result<Value> {
        let evaluate = |(operator, expr): (Operator, &Expr)| {
            self.evaluate(expr).map(|value| Factor { operator, value, span: expr.span })
        };
        let mut product = evaluate((Operator::Multiply, first))?;
        while let Some(next) = rest.next() {
            let factor = evaluate(next)?;
            if as_reading(&product.value).is_some() || as_reading(&factor.value).is_some() {
                let factors = [Ok(product), Ok(factor)].into_iter().chain(rest.map(evaluate));
                return self.product_with_reading(factors.collect::<Result<_>>()?);
            }
            product = self.multiplied(product, factor)?;
        }
        Ok(product.value)
    }

    fn multiplied(&self, left: Factor, right: Factor) -> Result<Factor> {
        let span = left.span.to(right.span);
        let value = self.operate((left.value, left.span), right.operator, (right.value, right.span));
        Ok(Factor { operator: Operator::Multiply, value: value.map_err(|error| error.at(span))?, span })
    }

    fn product_with_reading(&self, mut factors: Vec<Factor>) -> Result<Value> {
        // Each reading is compared with each factor, which must not take quadratic time.
        const MOST_COMPARED: usize = 64;
        // `T / degC` takes the number out of a reading, so that unit is used up and is no factor per degree.
        if as_reading(&factors[0].value).is_some() && factors[1].divides_by_scale() {
            let number = self.multiplied(factors.remove(0), factors.remove(0))?;
            factors.insert(0, number);
        }
        for index in 0..factors.len().min(MOST_COMPARED) {
            let factor = &factors[index];
            let Some(reading) = as_reading(&factor.value) else { continue };
            let reason = if factors.iter().any(|other| other.cancels(reading, factor)) {
                "another factor is per degree"
            } else if matches!(&factors[1..], [divisor] if divisor.divides_by_time()) {
                "it is divided by a time"
            } else {
                continue;
            };
            factors[index].value = self.as_rise(reading, factor.span, reason)?.into();
        }
        let first = factors.remove(0);
        factors.into_iter().try_fold(first, |product, factor| self.multiplied(product, factor)).map(|all| all.value)
    }

    fn as_rise(&self, reading: &Quantity, span: Span, reason: &str) -> Result<Quantity> {
        let context = self.context();
        if !context.applies_correction(
            "a temperature that is multiplied by a factor per degree, or divided by a time, is now a difference",
        ) {
            return Ok(reading.clone());
        }
        let rise = quantity::difference_in_unit_of(&context, reading, reading.numbers.clone())?;
        let typed = self.source.quote(span);
        let why = format!("since {reason}; for an absolute value, convert it first, as in `(… -> SI)`");
        context.pick(format!("`{typed}` is read as a difference, in `{}`, {why}", rise.unit), span)?;
        Ok(rise)
    }
}
