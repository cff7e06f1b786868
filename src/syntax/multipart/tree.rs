//! Builds a value in several parts: `6 ft 9 in`, `5 feet and 7`, `1:30:00`.

use std::slice::from_ref;

use crate::error::{Error, Result, Span};
use crate::syntax::factor::is_whole;
use crate::syntax::precedence::{Builder, Preceding};
use crate::syntax::tokens::{Cursor, Token};
use crate::syntax::{Clock, Expr, Factor, Join, Kind, Rule, Source, smaller_part};

const HOURS: [&str; 8] = ["h", "hr", "hrs", "hour", "hours", "d", "day", "days"];
/// No value has more parts that bear on one another.
const MOST_NEIGHBOURS: usize = 8;

fn is_amount(expr: &Expr) -> bool {
    matches!(expr.kind, Kind::Number | Kind::Fraction { .. })
}

fn is_measure(expr: &Expr) -> bool {
    matches!(&expr.kind, Kind::Phrase(factors)
        if is_amount(&factors[0].expr) && factors[1..].iter().all(|factor| factor.expr.is_unit_text()))
}

impl Builder<'_> {
    /// One phrase, or several that are each a number and a unit.
    pub fn mixed(&mut self, tokens: &mut Cursor, preceding: Preceding) -> Result<Expr> {
        let first = self.phrase(tokens, preceding)?;
        if self.next_part(tokens, &first, preceding).is_none() {
            return Ok(first);
        }
        let mut parts = vec![first];
        while let Some(skip) = self.next_part(tokens, &parts[parts.len() - 1], preceding) {
            tokens.skip(skip);
            let (previous, number) = (&parts[parts.len() - 1], &tokens.0[0]);
            if !is_measure(previous) || !number.is_spaced && self.is_cut_off(number) {
                return Err(self.number_out_of_place(previous, number));
            }
            let part = self.phrase(tokens, Preceding { operator: None, ..preceding })?;
            // The last unit may be left out, as in `5 ft 10`.
            if !is_measure(&part) && !is_amount(&part) {
                return Err(self.number_out_of_place(previous, number));
            }
            parts.push(part);
        }
        self.supply_last_unit(&mut parts);
        self.settle_units(&mut parts);
        self.has_form |=
            parts.iter().any(|part| matches!(&part.kind, Kind::Phrase(factors) if factors[1].expr.spelling.is_some()));
        let span = parts[0].span.to(parts[parts.len() - 1].span);
        Ok(Expr::new(Kind::Mixed(parts.into()), span))
    }

    /// How many tokens stand before the number of another part.
    fn next_part(&self, tokens: &Cursor, last: &Expr, preceding: Preceding) -> Option<usize> {
        let has_and = tokens.peek(0).is_some_and(|word| self.words.word(word) == "and");
        let skip = usize::from(has_and && !preceding.has_comparison && is_measure(last));
        tokens.peek(skip).filter(|next| matches!(next.rule, Rule::number | Rule::clock)).map(|_| skip)
    }

    /// Whether `number` is the `.5` of `m1.5`.
    fn is_cut_off(&self, number: &Token) -> bool {
        self.words.source[..number.span.start()].ends_with(char::is_alphanumeric)
            && self.words.digits(number).starts_with('.')
    }

    /// The first unit of `part`.
    fn unit_of<'e>(&'e self, part: &'e Expr) -> &'e str {
        if let Kind::Phrase(factors) = &part.kind { Source::new(self.words.source).of(&factors[1].expr) } else { "" }
    }

    fn has_unit_among(&self, parts: &[Expr], units: &[&str]) -> bool {
        parts.iter().take(MOST_NEIGHBOURS).any(|part| units.contains(&self.unit_of(part)))
    }

    fn supply_last_unit(&self, parts: &mut Vec<Expr>) {
        let [.., larger, last] = &parts[..] else { return };
        let smaller = match self.unit_of(larger) {
            "'" | "′" if self.has_unit_among(parts, &["°"]) => Some(("″", 60.0)),
            unit => smaller_part(unit),
        };
        let fits = |(_, whole): &(&str, f64)| {
            self.words.names.digit_log().add(last.span);
            !Source::new(self.words.source).of(last).parse().is_ok_and(|part: f64| part >= *whole)
        };
        if let Some((smaller, _)) = smaller.filter(|_| is_amount(last)).filter(fits)
            && let Some(amount) = parts.pop()
        {
            let (span, mut unit) =
                (amount.span, Expr::new(Kind::UnitName, Span::new(amount.span.end(), amount.span.end())));
            unit.respell(smaller);
            let factors = [amount, unit].map(|expr| Factor { join: Join::Space, has_dash: false, expr });
            parts.push(Expr::new(Kind::Phrase(factors.into()), span));
        }
    }

    /// Beside inches `'` is the foot, and beside hours `m` is the minute.
    fn settle_units(&self, parts: &mut [Expr]) {
        let has_feet = self.has_unit_among(parts, &["inch", "in"]) && !self.has_unit_among(parts, &["°", "deg"]);
        let (has_hours, has_seconds) = (self.has_unit_among(parts, &HOURS), self.has_unit_among(parts, &["s"]));
        for part in parts {
            let unit = self.unit_of(part).to_owned();
            let Kind::Phrase(factors) = &mut part.kind else { continue };
            let touches = factors[0].expr.span.touches(factors[1].expr.span);
            match &*unit {
                "'" | "′" if has_feet => factors[1].expr.respell("ft"),
                "m" if (has_hours || has_seconds && touches) && self.words.names.is_built_in("m") => {
                    factors[1].expr.respell("min")
                }
                _ => {}
            }
        }
    }

    fn number_out_of_place(&self, previous: &Expr, number: &Token) -> Error {
        let before = &self.words.source[previous.span.range()];
        let (message, help) = match previous.kind {
            Kind::Name if self.words.names.is_function(before) => {
                ("a function needs brackets around its argument", format!("write `{before}(…)`"))
            }
            Kind::Number => ("two numbers stand side by side", "put an operator or a comma between them".to_owned()),
            _ if !number.is_spaced && before.ends_with(|c: char| c.is_ascii_digit()) => {
                ("an exponent that touches its unit must be a whole number", "write `m^1.5` or `m3:2`".to_owned())
            }
            _ => (
                "this number is not joined to what is before it",
                "put an operator before it, or a unit after it".to_owned(),
            ),
        };
        Error::syntax(message).at(number.span).with_help(help)
    }

    /// A clock with nothing after it. Three parts, or four with days, are a duration.
    pub fn clock(&self, clock: &Token) -> Expr {
        let numbers = || clock.children().iter().filter(|token| token.rule == Rule::number);
        let parts: Box<[Expr]> = numbers().map(|number| self.leaf(Kind::Number, from_ref(number))).collect();
        let is_sixtieth =
            |part| self.words.digits(part).split('.').next().is_some_and(|whole| whole.len() == 2 && whole < "60");
        let mut numbers = numbers().skip(parts.len().saturating_sub(3));
        let is_valid =
            numbers.next().is_some_and(|first| is_whole(self.words.digits(first))) && numbers.all(is_sixtieth);
        let meaning = match parts.len() {
            _ if !is_valid => Clock::Invalid,
            2 => Clock::Open,
            _ => Clock::Duration,
        };
        Expr::new(Kind::Clock(parts, meaning), clock.span)
    }

    /// Lets the unit after a clock say what its colons count.
    pub fn settle_clock(&self, factors: &mut [Factor]) {
        let [first, Factor { join: Join::Space, expr: unit, .. }, ..] = factors else { return };
        let Kind::Clock(parts, meaning @ (Clock::Open | Clock::Duration)) = &mut first.expr.kind else { return };
        let symbols: &[&str] = match parts.len() {
            2 => &["h", "min", "deg"],
            3 => &["h", "deg"],
            _ => &[],
        };
        let counts = matches!(unit.kind, Kind::UnitName)
            && self.words.names.is_unit_among(Source::new(self.words.source).of(unit), symbols);
        *meaning = if counts { Clock::Sixtieths } else { Clock::Invalid };
    }
}
