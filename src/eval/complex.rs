//! Applies an operator that has a complex value on at least one side. The real side is made complex, and the operator
//! is passed on to its rule in `quantity`.

use crate::error::{Error, Result, Span};
use crate::number::Comparison;
use crate::quantity::{self, Complex, Context, Value};
use crate::syntax::Operator;

/// Applies `operator` to two values. Returns `None` for an operator that takes only real values.
pub fn operate(
    context: &Context,
    left: &(Value, Span),
    operator: Operator,
    right: &(Value, Span),
) -> Result<Option<Value>> {
    let sides = || Ok::<_, Error>((Complex::of(context, left.clone())?, Complex::of(context, right.clone())?));
    let by = |rule: fn(&Complex, &Context, &Complex) -> Result<Complex>| {
        sides().and_then(|(a, b)| rule(&a, context, &b)).map(Value::from)
    };
    let compared = |comparison| sides().and_then(|(a, b)| a.compare(context, &b, comparison)).map(Value::Truths);
    match operator {
        Operator::Add => by(|a, context, b| a.part_by_part_with(context, b, quantity::add)),
        Operator::Subtract => by(|a, context, b| a.part_by_part_with(context, b, quantity::subtract)),
        Operator::Multiply => by(Complex::multiply),
        Operator::Divide => by(Complex::divide),
        Operator::Parallel => by(Complex::in_parallel),
        Operator::PlusMinus if left.0.is_complex() && right.0.is_complex() => {
            by(|a, context, b| a.part_by_part_with(context, b, quantity::plus_or_minus))
        }
        Operator::PlusMinus => Err(Error::ambiguous("each part of a complex value needs an uncertainty of its own")
            .with_help("write `(3 ± 0.1) + (4 ± 0.2)i` or `(5 ± 0.1) ∠ (30 ± 1) deg`")),
        Operator::Compare(comparison @ (Comparison::Equal | Comparison::NotEqual)) => compared(Some(comparison)),
        Operator::Near => compared(None),
        _ => return Ok(None),
    }
    .map(Some)
}
