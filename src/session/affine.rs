//! Finds out whether a conversion is a straight line, by asking the evaluator for three points of it.

use super::answer::Question;
use super::reading::Reading;
use super::{Conversion, Session};
use crate::error::{Error, Span};
use crate::eval::{Attempt, Walker};
use crate::number::Real;
use crate::quantity::{Layout, Quantity};
use crate::syntax::{Expr, Kind};
use crate::unit::Scale;

/// A conversion that is `slope × x + shift` for every number.
pub struct Affine {
    pub slope: Real,
    pub shift: Real,
    /// The result for one number, which stands for all in its unit.
    pub sample: Quantity,
}

/// Why a calculation is left to the evaluator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Declined {
    Always,
    /// A note is due, which should show a real value and not a sample. Or these numbers are special.
    ForNow,
}

/// Whether the number that `typed` starts with is read alone, so that any other can stand in its place.
pub(super) fn has_plain_amount(reading: &Reading, typed: &str) -> bool {
    let amount = match &reading.expr.kind {
        Kind::Phrase(factors) if reading.expr.is_measurement() => &factors[0].expr,
        _ => &reading.expr,
    };
    // Whether digits after the unit are an exponent or a second number can depend on the first number.
    let is_code = matches!(&reading.expr.kind, Kind::Phrase(factors) if matches!(factors[1].expr.kind, Kind::Code(_) | Kind::Substance { .. }));
    let is_run_on = reading.typed.is_some() && !is_code && typed[1..].contains(|c: char| c.is_ascii_digit());
    matches!(amount.kind, Kind::Number) && amount.span == Span::new(0, 1) && !is_run_on
}

fn is_plain(quantity: &Quantity) -> bool {
    matches!(quantity.layout, Layout::Decimal) && !matches!(quantity.unit.scale(), Scale::Function(_))
}

impl Session {
    /// The line through the results for a number followed by `suffix`, if that is a unit and they lie on one.
    pub fn affine(&self, suffix: &str, conversion: &Conversion) -> Result<Affine, Declined> {
        let text = format!("1{suffix}");
        let reading = self.read_expression(&text, Some(conversion), &[]).map_err(|_| Declined::Always)?;
        if !has_plain_amount(&reading, &text) || conversion.to.as_ref().is_some_and(|to| to.depends_on_value()) {
            return Err(Declined::Always);
        }
        let question = Question { reading: &reading, conversion: Some(conversion), locals: &[], is_kept: false };
        let answer = self.answer(&question, &|_, _| Ok(())).map_err(|_| Declined::Always)?;
        if !answer.notes.is_empty() {
            return Err(Declined::ForNow);
        }
        let (reading, conversion) = match &answer.taken {
            Some((reading, Some(conversion))) => (reading, conversion),
            _ => (&reading, conversion),
        };
        let line =
            |attempt: &Attempt| self.line_through(&self.walker_for(reading, attempt, &[]), &reading.expr, conversion);
        let line = self.until_sure(reading.symbols, false, line).judged.result.ok().flatten();
        line.filter(|_| has_plain_amount(reading, &text)).ok_or(Declined::Always)
    }

    fn line_through(&self, walker: &Walker, expr: &Expr, conversion: &Conversion) -> Result<Option<Affine>, Error> {
        let (one, math) = (conversion.amount(walker, expr)?, &self.engine.math);
        math.at_precision(self.precision().ladder()[2], || {
            let at = |x: i64| conversion.apply(walker, one.holding(one.with(Real::from(x))), expr);
            let results = [at(1)?, at(2)?, at(3)?];
            let (Some(_), [Some(a), Some(b), Some(c)]) =
                (one.certain_scalar(), results.each_ref().map(Quantity::certain_scalar))
            else {
                return Ok(None);
            };
            let slope = math.sub(b, a)?;
            let is_straight = math.compare(&math.sub(c, b)?, &slope)?.is_eq();
            if !is_plain(&one) || !is_plain(&results[0]) || slope.is_zero() || !is_straight {
                return Ok(None);
            }
            let shift = if math.compare(a, &slope)?.is_eq() { Real::ZERO } else { math.sub(a, &slope)? };
            Ok(Some(Affine { slope, shift, sample: results[0].clone() }))
        })
    }
}
