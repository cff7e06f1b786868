//! Values whose parts have colons between them: `1:30:00`, `5:30 min`, and with days `1-02:03:04`.
//!
//! The result is a [`Kind::Clock`], with a [`Clock`] that says what its colons count. That is decided in two steps, since
//! the unit after a clock, which may change the answer, is built after the clock itself.

use std::slice::from_ref;

use crate::syntax::factor::is_whole;
use crate::syntax::precedence::Builder;
use crate::syntax::tokens::Token;
use crate::syntax::{Clock, Expr, Factor, Join, Kind, Rule, Source};

/// Tells whether `number` can follow a colon: it has two digits before any point, and is less than 60.
fn is_sixtieths(number: &str) -> bool {
    let whole = number.split_once('.').map_or(number, |(whole, _)| whole);
    whole.len() == 2 && whole < "60"
}

impl Builder<'_> {
    /// Builds a clock as if no unit followed it. Three parts, or four with days, are then a duration.
    pub(in crate::syntax) fn clock(&self, clock: &Token) -> Expr {
        let numbers = || clock.children().iter().filter(|token| token.rule == Rule::number);
        let parts: Box<[Expr]> = numbers().map(|number| self.leaf(Kind::Number, from_ref(number))).collect();
        let has_days = parts.len() > 3;
        let mut time = numbers().skip(usize::from(has_days)).map(|number| self.words.digits(number));
        let is_valid = time.next().is_some_and(is_whole) && time.all(is_sixtieths);
        let meaning = match parts.len() {
            _ if !is_valid => Clock::Invalid,
            2 => Clock::Open,
            _ => Clock::Duration,
        };
        Expr::new(Kind::Clock(parts, meaning), clock.span)
    }

    /// Lets the unit after a clock say what its colons count, if `factors` start with a clock: `5:30 min` is 5.5 minutes.
    pub(in crate::syntax) fn settle_clock(&self, factors: &mut [Factor]) {
        let [first, Factor { join: Join::Space, expr: unit, .. }, ..] = factors else { return };
        let Kind::Clock(parts, meaning @ (Clock::Open | Clock::Duration)) = &mut first.expr.kind else { return };
        let fitting_units: &[&str] = match parts.len() {
            2 => &["h", "min", "deg"],
            3 => &["h", "deg"],
            _ => &[],
        };
        let name = Source::new(self.words.source).of(unit);
        let fits = matches!(unit.kind, Kind::UnitName) && self.words.names.is_unit_among(name, fitting_units);
        *meaning = if fits { Clock::Sixtieths } else { Clock::Invalid };
    }
}
