//! Applies an operator or a target to a date. A date can be compared with another, subtracted from one, moved by a
//! time, or converted to a zone, a weekday or a Unix time.

use super::Walker;
use crate::error::{Error, Result, Span};
use crate::quantity::{self, Moment, Operand, Truths, Value};
use crate::syntax::{Operator, Target};

/// Converts `date` to what the text of `target` names: a zone, `unix` or `weekday`.
pub fn converted(walker: &Walker, date: &Moment, target: &Target) -> Result<Value> {
    match walker.text(target.span).trim_matches('"') {
        "weekday" => Ok(date.weekday().into()),
        "unix" => date.unix_time(&walker.context()).map(Value::from),
        zone => date.in_zone(&walker.context(), zone).map(Value::Date).map_err(|error| error.at(target.span)),
    }
}

/// Tells whether `target` is the `date` of `1700000000 -> date`.
pub fn is_date_target(walker: &Walker, target: &Target) -> bool {
    walker.text(target.span) == "date" && walker.is_free("date")
}

pub fn operate(
    walker: &Walker,
    (left, left_span): (Value, Span),
    operator: Operator,
    (right, right_span): (Value, Span),
) -> Result<Value> {
    let context = &walker.context();
    match (left, operator, right) {
        (Value::Date(a), Operator::Subtract, Value::Date(b)) => a.minus(context, &b).map(Value::from),
        (Value::Date(a), Operator::Compare(comparison), Value::Date(b)) => {
            Ok(Value::Truths(Truths::One(comparison.holds_for(a.order(&b)?))))
        }
        (Value::Date(date), Operator::Add, Value::Quantity(quantity)) => {
            date.plus(context, &Operand { quantity, span: right_span }).map(Value::Date)
        }
        (Value::Quantity(quantity), Operator::Add, Value::Date(date)) => {
            date.plus(context, &Operand { quantity, span: left_span }).map(Value::Date)
        }
        (Value::Date(date), Operator::Subtract, Value::Quantity(quantity)) => date
            .plus(context, &Operand { quantity: quantity::negated(context, &quantity)?, span: right_span })
            .map(Value::Date),
        _ => Err(Error::dimension("a date can only be compared with another, subtracted from one, or moved by a time")
            .with_help("for a subtraction of numbers, put spaces around each minus")
            .with_help("`17/04/2030` is read as a division; write that date as `2030-04-17`")),
    }
}
