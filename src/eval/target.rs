//! `->` and its kinds of target.

use super::Evaluator;
use crate::error::{Error, Result, Span};
use crate::number::{Number, Real};
use crate::quantity::{Layout, Operand, Quantity};
use crate::syntax::{Expr, Kind, NAMED_TARGETS, Names, Target};
use crate::unit::{Exponent, Unit};

impl Evaluator<'_> {
    pub fn convert_to_target(&self, value: &Operand, target: &Target, span: Span) -> Result<Quantity> {
        let via = target.via.iter().map(|expr| self.operand(expr)).collect::<Result<Vec<_>>>()?;
        if let [expr] = &target.units[..]
            && let Some(result) = self.named_target(value, expr)?
        {
            return if via.is_empty() {
                Ok(result)
            } else {
                Err(Error::syntax("`via` needs a unit as its target").at(span))
            };
        }
        let mut units = Vec::with_capacity(target.units.len());
        for expr in &target.units {
            units.push(Operand { quantity: Quantity::of_unit(self.target_unit(expr)?), span: expr.span });
        }
        let converted =
            if via.is_empty() { self.convert(value, &units[0])? } else { self.bridge(value, &units[0], &via)? };
        if units.len() == 1 {
            return Ok(converted);
        }
        for pair in units.windows(2) {
            self.check_parts(&pair[0], &pair[1])?;
        }
        Ok(Quantity { layout: Layout::Parts(units.iter().map(|unit| unit.unit.clone()).collect()), ..converted })
    }

    /// The unit of a target. It prints as it was typed.
    pub fn target_unit(&self, expr: &Expr) -> Result<Unit> {
        let (size, unit) = self.sized_unit(expr)?;
        let checked = match unit.check_scales() {
            Ok(()) if !size.is_one() && !unit.is_proportional() => {
                Err(Error::dimension(format!("`{unit}` is not linear, so it cannot take a factor")))
            }
            checked => checked,
        };
        checked.map_err(|error| error.at(expr.span))?;
        let typed = self.text(expr.span);
        if unit.single().is_some_and(|named| *named.spelling == *typed) || typed == "1" {
            return Ok(unit);
        }
        // After a number, a target that starts with one needs brackets to read back.
        let starts_with_number =
            typed.starts_with(|c: char| c.is_ascii_digit() || ".+".contains(c)) && !typed.starts_with("1/");
        let label = if typed.contains(['\n', '\r']) && size.is_one() {
            unit.to_string()
        } else if starts_with_number {
            format!("({typed})")
        } else {
            typed.to_owned()
        };
        unit.labelled(&label, &size, self.math)
    }

    /// Whether `expr` is one of the targets that are not units.
    pub fn is_named_target(&self, expr: &Expr) -> bool {
        match &expr.kind {
            Kind::Call { name, .. } => self.text(*name) == "system",
            Kind::UnitName | Kind::Name => {
                let name = self.text(expr.span);
                NAMED_TARGETS.iter().any(|target| target.eq_ignore_ascii_case(name)) && !self.is_unit(name)
            }
            _ => false,
        }
    }

    fn named_target(&self, value: &Operand, expr: &Expr) -> Result<Option<Quantity>> {
        if !self.is_named_target(expr) {
            return Ok(None);
        }
        let name = self.text(expr.span).to_ascii_lowercase();
        let laid_out = |layout, is_fit: fn(&Real) -> bool, kind: &str| {
            let numbers = self.map(&value.numbers, |number| {
                let whole = self.math.integer(&number.value)?.map(|whole| Real::from(dashu_ratio::RBig::from(whole)));
                let exact =
                    Some(whole.unwrap_or(number.value.clone())).filter(|exact| number.is_certain() && is_fit(exact));
                exact
                    .map(Number::from)
                    .ok_or_else(|| Error::domain(format!("only {kind} can be written as `{name}`")).at(value.span))
            })?;
            Ok::<_, Error>(Quantity { layout, ..value.with(numbers) })
        };
        let is_whole = |real: &Real| real.as_integer().is_some();
        Ok(Some(match (&expr.kind, &*name) {
            (Kind::Call { arguments, .. }, _) => self.in_own_system(value, arguments)?,
            (_, "hex") => laid_out(Layout::Hexadecimal, is_whole, "a whole number")?,
            (_, "bin") => laid_out(Layout::Binary, is_whole, "a whole number")?,
            (_, "fraction") => laid_out(Layout::Fraction, |real| real.as_rational().is_some(), "an exact number")?,
            (_, "best") => self.with_best_prefix(value)?,
            (_, "natural") => self.in_natural_units(value)?,
            (_, "atomic") => self.in_atomic_units(value)?,
            (_, "cgs") => self.in_cgs(value)?,
            (_, "base") => self.in_coherent_unit(value, self.base_unit(value.dimension())?)?,
            _ => self.in_si(value)?,
        }))
    }

    fn convert(&self, value: &Operand, target: &Operand) -> Result<Quantity> {
        if let Some(converted) = self.express(value, &target.unit)? {
            return Ok(converted);
        }
        let is_inverse =
            !value.dimension().without_angle().is_none() && value.dimension().inverse().matches(target.dimension());
        if is_inverse && let Some(converted) = self.reciprocal_in(value, &target.unit)? {
            self.pick(
                format!("`{}` is the reciprocal of `{}`, so the value is inverted", target.unit, value.unit),
                value.span.to(target.span),
            )?;
            return Ok(converted);
        }
        let error = self.mismatch(|from, to| format!("cannot convert {from} to {to}"), value, target);
        let is_gain = |operand: &Operand| operand.dimension().is("gain");
        let help = if is_gain(target) && value.dimension().is_none() || is_gain(value) && target.dimension().is_none() {
            Some("say what kind of ratio it is: `PR` for powers, or `AR` for amplitudes".to_owned())
        } else if value.is_bare() {
            Some("the number has no unit; write one after it".to_owned())
        } else {
            self.bridge_hint(value, target)
        };
        Err(if error.kind() == crate::ErrorKind::Dimension { error.with_any_help(help) } else { error })
    }

    fn reciprocal_in(&self, value: &Operand, unit: &Unit) -> Result<Option<Quantity>> {
        let mut linear = self.linear(value)?;
        if linear.dimension().angle() != unit.dimension().angle().negated() {
            // A period is that of one turn, so a rotation goes through hertz.
            let hertz = self.built_in_unit("Hz")?;
            if let Some(frequency) = self.express(&linear, &hertz)? {
                linear = frequency;
            } else if linear.dimension().inverse() == *hertz.dimension() {
                let frequency = self.reciprocal_in(&value.holding(linear), &hertz)?;
                return frequency.map_or(Ok(None), |frequency| self.express(&frequency, unit));
            }
        }
        let inverse = linear.unit.pow(Exponent::MINUS_ONE, self.math)?;
        let one = Number::from(self.math.div(&self.math.div(&Real::ONE, linear.unit.factor())?, inverse.factor())?);
        let numbers = self.map(&linear.numbers, |number| {
            self.warn_if_wide(number)?;
            Ok(one.div(number, self.math)?)
        })?;
        self.express(&Quantity::measured(numbers, inverse), unit)
    }

    fn check_parts(&self, larger: &Operand, smaller: &Operand) -> Result<()> {
        if larger.dimension() != smaller.dimension() {
            return Err(self.mismatch(|a, b| format!("a list of units cannot mix {a} and {b}"), larger, smaller));
        }
        if !larger.unit.is_proportional() || !smaller.unit.is_proportional() {
            return Err(Error::dimension("the units in a list must be linear").at(larger.span.to(smaller.span)));
        }
        if self.math.compare(larger.unit.factor(), smaller.unit.factor())?.is_le() {
            return Err(
                Error::domain("a list of units goes from the largest to the smallest").at(larger.span.to(smaller.span))
            );
        }
        Ok(())
    }
}
