//! Evaluates an expression by walking its tree. This module picks what to do for each kind of node, and applies the
//! operators of a chain from left to right. The arithmetic itself is in `quantity`.

use super::{Walker, complex, dates, logic};
use crate::catalog::is_currency;
use crate::catalog::readings::Symbols;
use crate::error::{Error, Result, Span};
use crate::functions;
use crate::number::{Elementary, Literal, Number, Real};
use crate::quantity::{self, Complex, Moment, Operand, Quantity, Truths, Value};
use crate::syntax::{Expr, Kind, Link, Names, Operator, Target};
use crate::unit::Unit;

impl Walker<'_> {
    pub fn evaluate(&self, expr: &Expr) -> Result<Value> {
        let sources = self.names.math.source_count();
        let value = self.descend(expr.span, || self.evaluate_kind(expr));
        if self.names.math.source_count() > sources
            && self.is_in_statement
            && let Some(made) = &mut *self.attempt.sources.borrow_mut()
        {
            made.push((sources..self.names.math.source_count(), expr.span));
        }
        value
    }

    pub fn operand(&self, expr: &Expr) -> Result<Operand> {
        Operand::new(self.evaluate(expr)?, expr.span)
    }

    /// Returns the value of `expr`, with its span.
    pub fn placed(&self, expr: &Expr) -> Result<(Value, Span)> {
        Ok((self.evaluate(expr)?, expr.span))
    }

    fn evaluate_kind(&self, expr: &Expr) -> Result<Value> {
        if expr.is_unit_text() {
            let unit = self.sized_unit(expr)?.1;
            unit.check_scales()?;
            return Ok(Quantity::of_unit(unit).into());
        }
        let quantity = match &expr.kind {
            Kind::Number => Quantity::bare(self.literal(expr)?),
            // A variable wins, since a function may have been parsed before a variable such as `j1` existed.
            Kind::Imaginary(_) if let Some(variable) = self.names.variable(self.spelling(expr)) => {
                return Ok(variable.clone());
            }
            Kind::Imaginary(size) => {
                if self.mode.implies_errors && size.is_some() {
                    self.context().note(
                        "`--implied-errors` gives an imaginary number no uncertainty; \
                         write one yourself, as in `4.0(1)i`",
                    );
                }
                let size = size.as_deref().map_or(Ok(Real::ONE.into()), |size| self.literal(size))?;
                return Ok(Complex::imaginary_number(size, expr.span).into());
            }
            Kind::Replaced(pair) => return self.replaced(&pair[0], &pair[1]),
            Kind::Clock(parts, meaning) => self.clock(parts, *meaning, expr.span)?,
            Kind::Date => {
                return Moment::read(&self.context(), self.spelling(expr).trim_start_matches('@')).map(Value::Date);
            }
            Kind::Leading(pair) => self.leading(&pair[0], &pair[1])?,
            Kind::Fraction { whole, ratio } => {
                let integer = |number: &Expr| Literal::new(self.spelling(number)).value(self.names.math);
                let fraction = self.names.math.div(&integer(&ratio[0])?, &integer(&ratio[1])?)?;
                Quantity::bare(self.names.math.add(&whole.as_deref().map_or(Ok(Real::ZERO), integer)?, &fraction)?)
            }
            Kind::Exponent { numerator, denominator } => Quantity::bare(Real::ratio(*numerator, *denominator)),
            Kind::Text => return Ok(Value::Text(self.spelling(expr).trim_matches('"').into())),
            Kind::Name | Kind::UnitName | Kind::Code(_) | Kind::Substance(_) => return self.named_value(expr),
            Kind::Array(items) => return self.array_literal(items, |item| self.evaluate(item)),
            Kind::Call { .. } | Kind::Index(_) | Kind::Slice(_) if let Some(value) = self.given(expr) => {
                return Ok(value);
            }
            Kind::Call { name, arguments } => return self.call(*name, arguments),
            Kind::Index(pair) => return self.indexed(&pair[0], &pair[1]),
            Kind::Slice(slice) => return self.sliced((self.evaluate(&slice.0)?, &slice.0), &slice.1),
            Kind::Not(inner) => return logic::negation(self, inner).map(Value::Truths),
            Kind::Factorial(inner) => functions::factorial(&self.context(), &self.operand(inner)?)?,
            Kind::Group(inner) => return self.evaluate(inner),
            Kind::TimesPowerOfTen(inner, exponent) => {
                let ten = self.names.math.power_of_ten(*exponent)?;
                return self.linear(self.placed(inner)?, |operand| {
                    Ok(operand.with(self.context().scaled(&operand.numbers, &ten)?))
                });
            }
            Kind::Negative(inner) => {
                return self.linear(self.placed(inner)?, |operand| quantity::negated(&self.context(), operand));
            }
            Kind::Reciprocal(inner) => {
                let error =
                    Error::syntax("expected a value before `/`").at(Span::new(expr.span.start(), inner.span.start()));
                return Err(error);
            }
            Kind::Power(pair) => return self.power_of(&pair[0], &pair[1]),
            Kind::Phrase(factors) => return self.phrase(factors),
            Kind::Mixed(parts) => self.mixed(parts)?,
            Kind::Chain(first, links) => return self.chain(first, links),
            Kind::Target(_) | Kind::NamedArgument { .. } => return Err(Error::syntax("expected a value")),
        };
        Ok(quantity.into())
    }

    /// Applies a linear `rule` to a real value, or to each part of a complex one.
    pub(super) fn linear(
        &self,
        (value, span): (Value, Span),
        rule: impl Fn(&Operand) -> Result<Quantity>,
    ) -> Result<Value> {
        match value {
            Value::Complex(_) => {
                Complex::of(&self.context(), (value, span))?.part_by_part(&self.context(), rule).map(Value::from)
            }
            _ => rule(&Operand::new(value, span)?).map(Value::from),
        }
    }

    /// Returns the value that a table has already calculated for this part of its formula, such as `mean(x)`. It is
    /// stored like a column, under its text.
    fn given(&self, part: &Expr) -> Option<Value> {
        self.names.locals.iter().find(|(text, _)| *text == self.text(part.span)).map(|(_, value)| value.clone())
    }

    pub fn literal(&self, number: &Expr) -> Result<Number> {
        if let Some((_, traced)) =
            self.attempt.literals.iter().find(|(place, _)| *place == number.span && self.is_in_statement)
        {
            return Ok(traced.clone().into());
        }
        let literal = Literal::new(self.spelling(number));
        let number = Number::from(literal.value(self.names.math)?);
        Ok(literal
            .uncertainty(self.names.math)?
            .map_or(Ok(number.clone()), |deviation| number.plus_or_minus(deviation, self.names.math))?)
    }

    /// Evaluates a name. A variable comes first, then a constant, and then a unit.
    fn named_value(&self, expr: &Expr) -> Result<Value> {
        let (name, span) = (self.spelling(expr), expr.span);
        if let Some(value) = self.names.variable(name) {
            return Ok(value.clone());
        }
        if let Some(unit) = self.second_reading(name)? {
            return Ok(Quantity::of_unit(unit).into());
        }
        if let Some(home) = self.names.bare_constant_home(self.reading_of_e(name)) {
            return self.names.constant(&home);
        }
        match name {
            "true" | "false" => Ok(Value::Truths(Truths::One(name == "true"))),
            "now" | "today"
                if self.is_free(name)
                    && let Some(moment) = Moment::named(name, &self.names.store.clock) =>
            {
                self.attempt.clock_readings.borrow_mut().push((name.to_owned(), moment.clone()));
                Ok(Value::Date(moment))
            }
            "i" | "j" if self.is_free(name) => Ok(Complex::imaginary_number(Real::ONE.into(), span).into()),
            // Without a number, a code such as `RSD` is more likely a variable that was never set than a currency.
            _ if is_currency(name) && !self.names.is_unit(name) => Err(self.names.unknown_name(name).at(span)),
            _ => Ok(Quantity::of_unit(self.refusing_unknown_words().unit_named(name, span)?).into()),
        }
    }

    /// Returns the name to look up for `name`. Bare `e` is Euler's number, unless only the elementary charge gives the
    /// dimensions that are asked for.
    fn reading_of_e<'n>(&self, name: &'n str) -> &'n str {
        if name != "e" || !self.names.is_built_in(name) {
            return name;
        }
        self.attempt.met_readings.update(|met| met.with(Symbols::CHARGE));
        if self.attempt.second_readings.has(Symbols::CHARGE) {
            return name;
        }
        self.attempt.met_doubtful_e.set(true);
        "euler"
    }

    fn power_of(&self, base: &Expr, exponent: &Expr) -> Result<Value> {
        let was_doubtful = self.attempt.met_doubtful_e.get();
        let left = self.placed(base)?;
        // `e^x` is surely the exponential. Only `e^2` and `e^4` are common in formulas with the charge.
        if self.spelling(base) == "e" && !matches!(self.spelling(exponent), "2" | "²" | "4" | "⁴") {
            self.attempt.met_doubtful_e.set(was_doubtful);
        }
        let (right, context) = (self.placed(exponent)?, &self.context());
        if !left.0.is_complex() && !right.0.is_complex() {
            return quantity::raised(context, &Operand::new(left.0, left.1)?, &Operand::new(right.0, right.1)?)
                .map(Value::from);
        }
        let (base_value, power) = (Complex::of(context, left)?, Complex::of(context, right)?);
        // `exp` is called directly, since an approximate `e` would make `e^(i pi)` only nearly -1.
        if self.spelling(base) == "e"
            && self.names.is_built_in("e")
            && !self.names.is_variable("e")
            && base_value.real.is_bare()
        {
            return Ok(power
                .plain(context, "an exponent")?
                .map(context, Unit::NONE, |z| z.apply(Elementary::Exp, context.math))?
                .into());
        }
        base_value.raised(context, &power).map(Value::from)
    }

    fn chain(&self, first: &Expr, links: &[Link]) -> Result<Value> {
        let operator = links[0].operator;
        match operator {
            Operator::And | Operator::Or => return logic::junction(self, operator, first, links).map(Value::Truths),
            Operator::Compare(_) | Operator::Near => return logic::comparisons(self, first, links).map(Value::Truths),
            Operator::Multiply | Operator::Divide | Operator::FloorDivide | Operator::Modulo => {
                return self.product(first, links.iter().map(|link| (link.operator, &link.operand)));
            }
            _ => {}
        }
        // A literal beside `±` has a stated uncertainty, so it gets no implied one.
        let walker = if operator == Operator::PlusMinus { self.without_implied_errors() } else { *self };
        let (mut value, mut span) = (walker.evaluate(first)?, first.span);
        for (index, link) in links.iter().enumerate() {
            let apply = |left| walker.link(left, span, link);
            let result = match link.operator {
                Operator::Convert if index == 0 => {
                    walker.convert_unless_upside_down(first, value, Some(link.operand.span), apply)
                }
                _ => apply(value),
            };
            value = result.map_err(|error| error.at(span.to(link.operand.span)))?;
            span = span.to(link.operand.span);
        }
        Ok(value)
    }

    fn link(&self, left: Value, span: Span, Link { operator, operand }: &Link) -> Result<Value> {
        match (&operand.kind, left) {
            (Kind::Target(target), left) => self.convert_value((left, span), target),
            (Kind::Group(inner), Value::Quantity(quantity))
                if *operator == Operator::PlusMinus && inner.is_sum_of_terms() =>
            {
                let mut terms = Vec::new();
                inner.for_each_child(|term| terms.push(self.operand(term)));
                let terms = terms.into_iter().collect::<Result<Vec<_>>>()?;
                quantity::with_tolerance(&self.context(), &Operand { quantity, span }, &terms).map(Value::from)
            }
            (_, left) => self.operate((left, span), *operator, (self.evaluate(operand)?, operand.span)),
        }
    }

    /// Converts a value of any kind to `target`. The value may be a date or complex, or may become a date.
    pub fn convert_value(&self, (value, span): (Value, Span), target: &Target) -> Result<Value> {
        match value {
            Value::Date(date) => dates::converted(self, &date, target),
            _ if value.is_complex() || target.is_polar() => Complex::of(&self.context(), (value, span))?
                .converted(&self.context(), target.is_polar(), |size| self.convert(&size, target, &[]))
                .map(Value::from),
            _ if dates::is_date_target(self, target) => {
                Moment::of_unix_time(&self.context(), &Operand::new(value, span)?).map(Value::Date)
            }
            _ => self.convert(&Operand::new(value, span)?, target, &[]).map(Value::from),
        }
    }

    pub fn operate(&self, left: (Value, Span), operator: Operator, right: (Value, Span)) -> Result<Value> {
        if matches!(left.0, Value::Date(_)) || matches!(right.0, Value::Date(_)) {
            return dates::operate(self, left, operator, right);
        }
        if (left.0.is_complex() || right.0.is_complex())
            && let Some(result) = complex::operate(&self.context(), &left, operator, &right)?
        {
            return Ok(result);
        }
        let (left, right) = (Operand::new(left.0, left.1)?, Operand::new(right.0, right.1)?);
        if matches!(operator, Operator::Add | Operator::Subtract) {
            quantity::check_alike(&self.context(), &left, &right)?;
        }
        let quantity = match operator {
            Operator::Angle => return Complex::from_polar(&self.context(), &left, &right).map(Value::from),
            Operator::Compare(comparison) => {
                return quantity::compare(&self.context(), &left, &right, comparison).map(Value::Truths);
            }
            Operator::Near => return quantity::is_near(&self.context(), &left, &right).map(Value::Truths),
            Operator::FloorDivide => quantity::floor_divide(&self.context(), &left, &right)?,
            Operator::Bits(operation) => quantity::on_bits(&self.context(), &left, operation, &right)?,
            Operator::Parallel => quantity::in_parallel(&self.context(), &left, &right)?,
            Operator::Add => quantity::add(&self.context(), &left, &right)?,
            Operator::Subtract => quantity::subtract(&self.context(), &left, &right)?,
            Operator::Multiply => quantity::multiply(&self.context(), &left, &right)?,
            Operator::Divide => quantity::divide(&self.context(), &left, &right)?,
            Operator::Modulo => quantity::modulo(&self.context(), &left, &right)?,
            Operator::PlusMinus => quantity::plus_or_minus(&self.context(), &left, &right)?,
            Operator::Convert | Operator::Via | Operator::Comma | Operator::And | Operator::Or => {
                return Err(Error::syntax("expected a target, such as a unit to convert to"));
            }
        };
        Ok(quantity.into())
    }
}
