//! Finds out whether a conversion is a straight line, by asking the evaluator for three points of it.

use super::conversion::Destination;
use super::{Conversion, Session};
use crate::error::{Note, Result, Span};
use crate::eval::Walker;
use crate::number::Real;
use crate::quantity::{Layout, Quantity};
use crate::syntax::{self, Expr, Kind};
use crate::unit::Scale;

/// A conversion that is `slope × x + shift` for every number.
pub struct Affine {
    pub slope: Real,
    pub shift: Real,
    /// The result for one number, which stands for all in its unit.
    pub sample: Quantity,
    pub notes: Vec<Note>,
}

fn is_plain(quantity: &Quantity) -> bool {
    matches!(quantity.layout, Layout::Decimal) && !matches!(quantity.unit.scale(), Scale::Function(_))
}

impl Session {
    /// The line through the results for a number followed by `suffix`, if that is a unit and they lie on one.
    pub fn affine(&self, suffix: &str, conversion: &Conversion) -> Option<Affine> {
        let text = format!("1{suffix}");
        let parsed = self.inspect(&text, |walker| syntax::parse_expression(&text, &walker.names)).ok()?;
        let amount = match &parsed.tree.kind {
            Kind::Phrase(factors) if parsed.tree.is_measurement() => &factors[0].expr,
            _ => &parsed.tree,
        };
        let depends_on_value = conversion.to.as_ref().is_some_and(Destination::depends_on_value);
        if !matches!(amount.kind, Kind::Number) || amount.span != Span::new(0, 1) || depends_on_value {
            return None;
        }
        let line = |walker: &Walker| {
            walker.review(&parsed.remarks)?;
            self.line_through(walker, &parsed.tree, conversion)
        };
        let (line, attempt) = self.calculate(&text, &parsed.tree, Some(conversion), false, line).ok()?;
        line.map(|line| Affine { notes: self.tell(&attempt), ..line })
    }

    fn line_through(&self, walker: &Walker, expr: &Expr, conversion: &Conversion) -> Result<Option<Affine>> {
        let (one, math) = (conversion.amount(walker, expr)?, &self.engine.math);
        math.at_precision(self.precision().ladder()[1], || {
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
            Ok(Some(Affine { slope, shift, sample: results[0].clone(), notes: Vec::new() }))
        })
    }
}
