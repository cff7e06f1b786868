//! Evaluates the target of `->` and converts a value to it. A target may be a unit, a list of units, a system such as
//! `SI`, or a layout such as `hex`. This module picks the rule in `quantity` for each kind.

use super::Walker;
use crate::error::{Error, Result};
use crate::limits;
use crate::quantity::{self, Joints, Layout, Operand, Quantity};
use crate::syntax::{Expr, Goal, Kind, NamedTarget, Target};
use crate::unit::Unit;

impl Walker<'_> {
    /// Converts `value` to `target`, through the quantities after its `via` and `more_via`.
    pub fn convert(&self, value: &Operand, target: &Target, more_via: &[Operand]) -> Result<Quantity> {
        let mut via = target.via.iter().map(|expr| self.operand(expr)).collect::<Result<Vec<_>>>()?;
        via.extend_from_slice(more_via);
        let converted = match &target.goal {
            Goal::Units(units) => {
                let operand =
                    |expr: &Expr| Ok(Operand { quantity: Quantity::of_unit(self.target_unit(expr)?), span: expr.span });
                let units = units.iter().map(operand).collect::<Result<Vec<_>>>()?;
                return match &units[..] {
                    [code] if self.mode.follows_ucum && target.is_code() => {
                        quantity::convert_coded(&self.context(), value, code, &via)
                    }
                    _ if via.is_empty()
                        && let Some(calendar) = quantity::by_calendar(&self.context(), value, &units)? =>
                    {
                        quantity::convert(&self.context(), &value.holding(calendar), &units, &via)
                    }
                    _ => quantity::convert(&self.context(), value, &units, &via),
                };
            }
            Goal::System(units) => self.in_system(value, units)?,
            Goal::Places(count) | Goal::Figures(count) if *count > limits::DIGITS => {
                return Err(
                    Error::limit("too many digits are asked for", format_args!("{}", limits::DIGITS)).at(target.span)
                );
            }
            Goal::Figures(0) => {
                return Err(Error::domain("ask for at least one significant figure").at(target.span));
            }
            Goal::Places(count) => self.rounded(value, Layout::Places(*count))?,
            Goal::Figures(count) => self.rounded(value, Layout::Figures(*count))?,
            Goal::Named(named) => self.in_named_target(value, *named)?,
        };
        match via.last() {
            None => Ok(converted),
            Some(last) => Err(Error::syntax("`via` needs a unit as its target").at(target.span.to(last.span))),
        }
    }

    /// Gives `value` a `layout` that rounds it. An uncertainty that would be printed to other digits is left out, with
    /// a note.
    fn rounded(&self, value: &Operand, layout: Layout) -> Result<Quantity> {
        let (context, math) = (self.context(), self.names.math);
        let numbers = context.map(&value.numbers, |number| {
            if number.is_certain() {
                return Ok(number.clone());
            }
            let deviation = number.deviation(math)?;
            let place = match layout {
                Layout::Figures(count) => math.significant(&number.value, count)?.place,
                Layout::Places(count) => -(count as i64),
                _ => 0,
            };
            if deviation.is_zero() || math.significant(&deviation, 2)?.place == place {
                return Ok(number.clone());
            }
            let size = format!("{:.1e} {}", math.float(&deviation)?, value.unit);
            context.note(format!("the uncertainty of {} is left out of the rounded value", size.trim_end()));
            Ok(number.certain())
        })?;
        Ok(Quantity { layout, ..value.with(numbers) })
    }

    /// Evaluates the unit of a target. The unit prints as it was typed.
    pub fn target_unit(&self, expr: &Expr) -> Result<Unit> {
        let (size, unit) = self.sized_unit(expr)?;
        let checked = match unit.check_scales() {
            Ok(()) if !size.is_one() && !unit.is_proportional() => {
                Err(Error::dimension(format!("`{unit}` is not linear, so it cannot take a factor")))
            }
            checked => checked,
        };
        checked.map_err(|error| error.at(expr.span))?;
        let typed = self.spelling(expr);
        if unit.single().is_some_and(|named| *named.spelling == *typed)
            || typed == "1"
            || matches!(expr.kind, Kind::Code(_))
        {
            return Ok(unit);
        }
        // A target that starts with a number needs brackets, or the printed result would not read back.
        let starts_with_number = typed.starts_with(|c: char| c.is_ascii_digit() || ".+".contains(c))
            && typed.strip_prefix("1/").is_none_or(|rest| rest.starts_with(|c: char| c.is_ascii_digit() || c == '.'));
        let label = if typed.contains(['\n', '\r']) && size.is_one() {
            unit.to_string()
        } else if unit.has_substance() && !starts_with_number {
            typed.replace('"', "")
        } else if starts_with_number {
            format!("({typed})")
        } else {
            typed.to_owned()
        };
        unit.labelled(&label, &size, self.names.math)
    }

    /// If the user writes UCUM codes, relabels the unit that was picked for `result` with its code.
    pub fn in_own_syntax(&self, result: Quantity) -> Quantity {
        let code = self.mode.follows_ucum.then(|| self.names.code_of(&result.unit)).flatten();
        Quantity { unit: code.map_or_else(|| result.unit.clone(), |code| result.unit.relabelled(&code)), ..result }
    }

    fn in_named_target(&self, value: &Operand, target: NamedTarget) -> Result<Quantity> {
        let context = &self.context();
        match target {
            NamedTarget::Si => quantity::in_si(context, value),
            NamedTarget::Cgs => quantity::in_cgs(context, value),
            NamedTarget::Gaussian => quantity::in_gaussian_units(context, value),
            NamedTarget::Octal => quantity::laid_out(context, value, Layout::Octal, "oct"),
            NamedTarget::Decimal | NamedTarget::Polar => Ok(value.with(value.numbers.clone())),
            NamedTarget::Base => {
                quantity::in_coherent_unit(context, value, quantity::base_unit(context, value.dimension())?)
            }
            NamedTarget::Atomic => quantity::in_atomic_units(context, value),
            NamedTarget::Natural => quantity::in_natural_units(context, value),
            NamedTarget::Clock => quantity::in_sixtieths(context, value, ["h", "min", "s"], Joints::Colons),
            NamedTarget::Sexagesimal => {
                quantity::in_sixtieths(context, value, ["deg", "arcmin", "arcsec"], Joints::Marks)
            }
            NamedTarget::Tidy => quantity::tidied(context, value),
            NamedTarget::Best => quantity::with_best_prefix(context, value),
            NamedTarget::Hexadecimal => quantity::laid_out(context, value, Layout::Hexadecimal, "hex"),
            NamedTarget::Binary => quantity::laid_out(context, value, Layout::Binary, "bin"),
            NamedTarget::Fraction => quantity::laid_out(context, value, Layout::Fraction, "fraction"),
        }
    }

    fn in_system(&self, value: &Operand, units: &[Expr]) -> Result<Quantity> {
        let operand = |expr: &Expr| {
            let (size, unit) = self.refusing_unknown_words().sized_unit(expr)?;
            Ok(Operand { quantity: Quantity::measured(size, unit), span: expr.span })
        };
        quantity::in_own_system(&self.context(), value, &units.iter().map(operand).collect::<Result<Vec<_>>>()?)
    }
}
