//! Evaluates unit text, such as `kg m/s^2`, and a number with unit text after it. Unit text is evaluated as it is
//! written: unlike a product of values, it is not simplified, so the result prints in the user's unit.

use std::rc::Rc;

use super::Walker;
use crate::catalog::readings::{self};
use crate::catalog::{self, Namespace, is_currency};
use crate::error::{Error, Note, Result, Span, excerpt};
use crate::number::Real;
use crate::quantity::{self, Operand, Quantity, Value};
use crate::syntax::{Expr, Factor, Join, Kind, Names, Operator};
use crate::unit::{Base, Dimension, Exponent, NamedUnit, Unit};

/// A number times a unit, such as `100 km`.
type Sized = (Real, Unit);

/// Only this many factors of one unit are checked for an unclear dash, since the check takes quadratic time.
const CHECKED_FACTORS: usize = 32;

impl Walker<'_> {
    /// Returns the unit that `name` stands for. An error points at `span`.
    pub fn unit_named(&self, name: &str, span: Span) -> Result<Unit> {
        if self.mode.reads_dimensions
            && let Some(unit) = self.names.dimension_named(name)?
        {
            return Ok(unit);
        }
        if let Some(unit) = self.second_reading(name)? {
            return Ok(unit);
        }
        if let Some(hidden) = self.names.hidden_prefixed_unit(name) {
            self.context().pick(format!("`{name}` is the built-in unit, not your {hidden}"), span)?;
        }
        self.names
            .find_unit(name)
            .and_then(|found| found.map_or_else(|| self.undeclared_unit(name), Ok))
            .map_err(|error| error.at(span))
    }

    /// Returns the second meaning of `name`, such as `degC` for `C`, if this attempt takes it. It also records that the
    /// name was met, so that a later attempt can try that meaning.
    pub fn second_reading(&self, name: &str) -> Result<Option<Unit>> {
        let Some((symbol, reading)) = readings::second(name).filter(|_| name != "e" && self.names.is_built_in(name))
        else {
            return Ok(None);
        };
        self.attempt.met_readings.update(|met| met.with(symbol));
        if !self.attempt.second_readings.has(symbol) {
            return Ok(None);
        }
        let other = self.names.built_in_unit(reading.name)?;
        Ok(other.single().map(|unit| NamedUnit { spelling: name.into(), ..unit.clone() }.into()))
    }

    /// Makes an unknown word a dimension of its own, with a note, where the mode allows that.
    fn undeclared_unit(&self, name: &str) -> Result<Unit> {
        if let Some((why, help)) = readings::refusal(name) {
            return Err(Error::ambiguous(why).with_help(help));
        }
        let dimension = || Dimension::of_base(Rc::new(Base::new(name, name)));
        if is_currency(name) {
            return Ok(NamedUnit::new(name, Real::ONE, dimension()).into());
        }
        if !self.mode.allows_words || self.mode.strict || self.names.home(Namespace::Dimension, name).is_some() {
            return Err(self.names.unknown_name(name));
        }
        let topic = format!("unknown word {name}");
        if !readings::is_counted_thing(name) && self.context().notes.wants(&topic) {
            // The word may well be meant, so only a name that differs by a letter or so is suggested.
            let mut near = self.names.suggestions(name);
            near.retain(|near| strsim::osa_distance(&near.to_lowercase(), &name.to_lowercase()) <= 1 + name.len() / 9);
            let question = if near.is_empty() {
                "if you mean that".to_owned()
            } else {
                format!("did you mean `{}`? if not", near.join("` or `"))
            };
            let name = excerpt(name);
            let text = format!(
                "`{name}` is not a known unit, so it is treated as a new dimension; \
                 {question}, declare it with `unit {name}`"
            );
            self.context().notes.add(Note { topic, text });
        }
        Ok(NamedUnit { is_undeclared: true, ..NamedUnit::new(name, Real::ONE, dimension()) }.into())
    }

    /// Evaluates `expr` as a unit, as it is written. It may hold numbers, constants and variables, as a target does.
    pub fn sized_unit(&self, expr: &Expr) -> Result<Sized> {
        self.descend(expr.span, || match &expr.kind {
            Kind::UnitName => Ok((Real::ONE, self.unit_named(self.spelling(expr), expr.span)?)),
            Kind::Code(code) => {
                Ok((Real::ONE, self.names.coded_unit(self.text(*code)).map_err(|error| error.shifted(code.start()))?))
            }
            Kind::Substance(pair) => {
                let ((size, unit), written) = (self.sized_unit(&pair[0])?, self.spelling(&pair[1]).trim_matches('"'));
                let text = crate::quantity::formula_text(&self.context(), written);
                let formula =
                    catalog::counted_formula_of(&text, self.names.math).map_err(|error| error.at(pair[1].span))?;
                if !unit.is_proportional() || unit.has_substance() || unit.dimension().is("information") {
                    return Err(Error::dimension(format!("`{unit}` cannot be followed by a substance")));
                }
                Ok((size, unit.of_substance(written, formula)?.into()))
            }
            Kind::Group(inner) => self.sized_unit(inner),
            Kind::Reciprocal(inner) => self.sized_product((Real::ONE, Unit::NONE), Join::Over, self.sized_unit(inner)?),
            Kind::Power(pair) => {
                let ((size, unit), exponent) = (self.sized_unit(&pair[0])?, self.operand(&pair[1])?);
                let power =
                    exponent.holding(Quantity::bare(quantity::plain(&self.context(), &exponent, "an exponent")?));
                let power = power.certain_scalar().ok_or_else(|| quantity::not_one_exponent(exponent.span))?;
                let unit = if unit.is_none() { unit } else { unit.pow(Exponent::from_real(power)?, self.names.math)? };
                Ok((self.names.math.pow(&size, power)?, unit))
            }
            Kind::Phrase(factors) => self.sized_factors(factors),
            Kind::Chain(first, links)
                if links.iter().all(|link| matches!(link.operator, Operator::Multiply | Operator::Divide)) =>
            {
                links.iter().try_fold(self.sized_unit(first)?, |product, link| {
                    let join = if link.operator == Operator::Divide { Join::Over } else { Join::Times };
                    self.sized_product(product, join, self.sized_unit(&link.operand)?)
                })
            }
            _ => self.value_as_unit(expr),
        })
    }

    /// Evaluates a number inside a unit, or a constant or variable that serves as a unit under its own name, as in
    /// `-> c`.
    fn value_as_unit(&self, expr: &Expr) -> Result<Sized> {
        let is_name = matches!(&expr.kind, Kind::Name)
            || matches!(&expr.kind, Kind::Array(items) if self.bracket_constant(items)?.is_some());
        if self.mode.reads_dimensions
            && let Some(unit) = self.names.dimension_named(self.spelling(expr))?
        {
            return Ok((Real::ONE, unit));
        }
        if !is_name
            && (matches!(&expr.kind, Kind::Mixed(_))
                || matches!(&expr.kind, Kind::Chain(..))
                    && self.text(expr.span).bytes().any(|byte| byte.is_ascii_alphabetic()))
        {
            return Err(Error::syntax("expected a unit").with_help(
                "all that follows `->` is the target; to calculate with the result, put brackets around the conversion",
            ));
        }
        let value = self.without_implied_errors().operand(expr)?;
        let linear = quantity::linear(&self.context(), &value)?;
        // `-°C` is a temperature above absolute zero, so its size is positive, but it is still no unit.
        let is_negated = matches!(expr.kind, Kind::Negative(_))
            && value.unit.is_reading()
            && self.context().applies_correction("a unit such as `°C` with a minus before it is no longer a unit");
        let size = linear.certain_scalar().filter(|size| size.is_positive() && !is_negated);
        let size = size.ok_or_else(|| {
            Error::domain("a number in a unit must be a single number above zero, without uncertainty")
        })?;
        if !is_name {
            return Ok((size.clone(), linear.unit.clone()));
        }
        let factor = self.names.math.mul(size, linear.unit.factor())?;
        Ok((Real::ONE, NamedUnit::new(self.spelling(expr), factor, linear.dimension().clone()).into()))
    }

    fn sized_product(&self, left: Sized, join: Join, right: Sized) -> Result<Sized> {
        Ok(match join {
            Join::Over => {
                (self.names.math.div(&left.0, &right.0)?, left.1.times(&right.1, Exponent::MINUS_ONE, self.names.math)?)
            }
            _ => (self.names.math.mul(&left.0, &right.0)?, left.1.times(&right.1, Exponent::ONE, self.names.math)?),
        })
    }

    fn sized_factors(&self, factors: &[Factor]) -> Result<Sized> {
        for (index, factor) in factors.iter().enumerate().take(CHECKED_FACTORS) {
            if factor.has_dash {
                self.check_dash(&factors[..=index], &factors[index + 1..])?;
            }
        }
        self.product_of(factors, None)
    }

    /// Returns the product of `factors`, in which a space binds tighter than `/`. If `last` is given, it replaces the
    /// last factor.
    fn product_of(&self, factors: &[Factor], last: Option<&Expr>) -> Result<Sized> {
        let (mut product, mut join) = ((Real::ONE, Unit::NONE), Join::Times);
        for (index, factor) in factors.iter().enumerate() {
            if factor.join != Join::Space {
                join = factor.join;
            }
            let expr = last.filter(|_| index + 1 == factors.len()).unwrap_or(&factor.expr);
            product = self.sized_product(product, join, self.sized_unit(expr)?)?;
        }
        Ok(product)
    }

    /// Refuses text such as `5 m-2 cm`, which makes as much sense as a difference as it does as a product.
    fn check_dash(&self, before: &[Factor], after: &[Factor]) -> Result<()> {
        let dashed = &before[before.len() - 1].expr;
        let (Kind::Power(pair), Some(next)) = (&dashed.kind, after.first()) else { return Ok(()) };
        let dimension = |sized: Result<Sized>| sized.map(|(_, unit)| unit.dimension().clone());
        // In `Hz-1 s-1`, both are exponents.
        let is_power = matches!(&next.expr.kind, Kind::Power(pair) if self.text(pair[1].span).starts_with(['-', '−']));
        if is_power && !self.text(next.expr.span).contains('^') && before.len() > 1 {
            return Ok(());
        }
        let is_ambiguous = dimension(self.sized_unit(&pair[0]))? == dimension(self.sized_unit(&next.expr))?
            || dimension(self.product_of(before, Some(&pair[0])))? == dimension(self.product_of(after, None))?;
        if !is_ambiguous {
            return Ok(());
        }
        let (unit, exponent, next) =
            (self.source.quote(pair[0].span), self.source.quote(pair[1].span), self.source.quote(next.expr.span));
        let number: String = exponent.chars().skip(1).collect();
        Err(Error::ambiguous(format!("`{exponent}` could be an exponent or a subtraction")).at(dashed.span).with_help(
            format!("write `{unit} - {number} {next}` to subtract, or `{unit}^-{number} {next}` for the power"),
        ))
    }

    /// Evaluates a number with its units, or operands that stand side by side.
    pub fn phrase(&self, factors: &[Factor]) -> Result<Value> {
        let (first, rest) = (&factors[0].expr, &factors[1..]);
        if !rest.iter().all(|factor| factor.expr.is_unit_text()) {
            return self.phrase_with_values(factors);
        }
        let unit_span = rest[0].expr.span.to(rest[rest.len() - 1].expr.span);
        let mut unit = match rest {
            // A UCUM code is evaluated alone, so that it keeps its label.
            [Factor { expr: code @ Expr { kind: Kind::Code(_), .. }, join: Join::Space, .. }] => {
                self.sized_unit(code)?.1
            }
            _ => self.sized_factors(rest)?.1,
        };
        unit.check_scales().map_err(|error| error.at(unit_span))?;
        if unit.is_none() && rest.len() > 1 && rest[0].join == Join::Space {
            // `5 g/g` stays as it is written.
            unit = unit.labelled(self.text(unit_span), &Real::ONE, self.names.math)?;
        }
        let is_percent = matches!(rest, [only] if self.spelling(&only.expr) == "%");
        let amount_of = |expr: &Expr| if is_percent { self.evaluate(expr) } else { self.amount(expr) };
        let is_plain = |item: &Expr| match &item.kind {
            Kind::Negative(inner) => matches!(inner.kind, Kind::Number),
            kind => matches!(kind, Kind::Number),
        };
        let amount = match &first.kind {
            Kind::Array(items) if items.len() > 1 && !items.iter().all(is_plain) => {
                match self.array_before_unit(items, &unit, amount_of)? {
                    (array, true) => return Ok(array),
                    (array, false) => array,
                }
            }
            _ => amount_of(first)?,
        };
        match amount {
            Value::Quantity(amount) if amount.unit.is_none() => Ok(Quantity::measured(amount.numbers, unit).into()),
            amount => self.linear((amount, first.span), |amount| match amount.unit.is_none() {
                true => Ok(Quantity::measured(amount.numbers.clone(), unit.clone())),
                false => quantity::multiply(
                    &self.context(),
                    amount,
                    &Operand { quantity: Quantity::of_unit(unit.clone()), span: unit_span },
                ),
            }),
        }
    }

    /// Evaluates operands side by side that are not all units, such as `2 pi r`, as a product.
    fn phrase_with_values(&self, factors: &[Factor]) -> Result<Value> {
        let rest = factors[1..].iter().scan(Operator::Multiply, |operator, factor| {
            match factor.join {
                Join::Over => *operator = Operator::Divide,
                Join::Times => *operator = Operator::Multiply,
                Join::Space => {}
            }
            Some((*operator, &factor.expr))
        });
        self.product(&factors[0].expr, rest)
    }
}
