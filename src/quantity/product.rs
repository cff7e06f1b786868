//! `*`, `/` and `^`.

use super::{Operand, Origin, Quantity, Role};
use crate::error::{Error, Note, Result, Span};
use crate::eval::Evaluator;
use crate::number::Real;
use crate::unit::{Exponent, NamedUnit, Scale, Unit};

pub fn not_one_exponent(span: Span) -> Error {
    Error::dimension("a value with a unit takes one exponent, without uncertainty").at(span)
}

impl Evaluator<'_> {
    pub fn multiply(&self, left: &Operand, right: &Operand) -> Result<Quantity> {
        self.product(left, right, Exponent::ONE)
    }

    pub fn divide(&self, left: &Operand, right: &Operand) -> Result<Quantity> {
        self.product(left, right, Exponent::MINUS_ONE)
    }

    /// `left × right^power`, for a power of 1 or -1.
    fn product(&self, left: &Operand, right: &Operand, power: Exponent) -> Result<Quantity> {
        if let Some(written) = self.unit_written_out(left, right, power)? {
            return Ok(written);
        }
        // Nobody writes a unit first, as in `h * c`.
        if left.origin == Origin::Unit
            && right.origin == Origin::Measured
            && let Some(name) = left.unit.single().map(|unit| &unit.spelling)
            && self.constant_home(name).is_some()
        {
            self.note(format!("`{name}` is read as a unit; the constant is `[{name}]`"));
        }
        let (a, b) = (self.for_arithmetic(left)?, self.for_arithmetic(right)?);
        let unit = self.product_unit(&a.unit, &b.unit, power)?;
        let math = self.math;
        let size = if power == Exponent::ONE {
            math.mul(a.unit.factor(), b.unit.factor())
        } else {
            math.div(a.unit.factor(), b.unit.factor())
        };
        let is_kept = (b.unit.is_none() && unit.is_identical(&a.unit))
            || (a.unit.is_none() && power == Exponent::ONE && unit.is_identical(&b.unit));
        let scale = if is_kept { Real::ONE } else { math.div(&size?, unit.factor())? };
        let numbers = self.zip(&a, &b, |x, y| {
            if power == Exponent::ONE {
                self.warn_if_both_wide(x, y)?;
                Ok(x.mul(y, math)?.scaled(&scale, math)?)
            } else {
                self.warn_if_wide(y)?;
                Ok(x.div(y, math).map_err(|error| Error::from(error).at(b.span))?.scaled(&scale, math)?)
            }
        })?;
        // A difference of temperatures, scaled by anything, is no absolute temperature.
        let has_difference = |operand: &Operand| operand.is_difference() || operand.unit.has_offset_steps();
        let role = if has_difference(&a) || has_difference(&b) { Role::Difference } else { Role::Amount };
        let product = Quantity::derived(numbers, unit, &[left, right]).with_role(role);
        // A density of a level, times what it is per, is a level again: `dBm/Hz * MHz`.
        let density = [left, right]
            .into_iter()
            .find_map(|operand| operand.unit.level_term().filter(|_| operand.unit.single().is_none()));
        match density {
            Some(term) => Ok(self.express(&product, &NamedUnit::clone(&term.unit).into())?.unwrap_or(product)),
            None => Ok(product),
        }
    }

    /// The product where it only spells out a unit: `kg * m`, `20 * degC`, `10 degC / min`.
    fn unit_written_out(&self, left: &Operand, right: &Operand, power: Exponent) -> Result<Option<Quantity>> {
        let is_times = power == Exponent::ONE;
        let written = match (left.origin, right.origin) {
            (Origin::Unit, Origin::Unit) => Quantity::of_unit(left.unit.times(&right.unit, power, self.math)?),
            (Origin::Unit, Origin::Bare) if is_times => Quantity::measured(right.numbers.clone(), left.unit.clone()),
            (Origin::Bare, Origin::Unit) => Quantity::measured(left.numbers.clone(), right.unit.pow(power, self.math)?),
            (Origin::Measured, Origin::Unit)
                if !is_times && matches!(left.unit.scale(), Scale::Offset(_) | Scale::Level(_)) =>
            {
                Quantity::measured(left.numbers.clone(), left.unit.times(&right.unit, power, self.math)?)
            }
            _ => return Ok(None),
        };
        if written.origin == Origin::Measured {
            written.unit.check_scales()?;
        }
        Ok(Some(written))
    }

    /// `operand` in a proportional unit, with a note if that changes its number.
    pub fn for_arithmetic(&self, operand: &Operand) -> Result<Operand> {
        if operand.unit.is_proportional() {
            return Ok(operand.clone());
        }
        if operand.origin == Origin::Unit && operand.unit.is_reading() {
            return Ok(operand.holding(Quantity::of_unit(operand.unit.as_difference(self.math)?)));
        }
        let linear = self.linear(operand)?;
        let topic = format!("{} in a product", operand.unit);
        if operand.unit.single().is_some()
            && !matches!(operand.unit.scale(), Scale::Function(_))
            && self.wants_note(&topic)
        {
            let value = match linear.numbers.length() {
                None => format!("{} ", self.math.significant(&linear.numbers.at(0).value, 6)?.brief()),
                Some(_) => "values in ".to_owned(),
            };
            let other = match operand.unit.is_reading() {
                true => format!("a difference is written `{}`", operand.unit.as_difference(self.math)?),
                false => "to scale a level, add a gain in `dB`".to_owned(),
            };
            self.note_on(Note {
                topic,
                text: format!("`{}` counts as {value}{} here; {other}", self.quote(operand.span), linear.unit),
            });
        }
        Ok(operand.holding(linear))
    }

    pub fn power(&self, base: &Operand, exponent: &Operand) -> Result<Quantity> {
        let powers = exponent.holding(Quantity::bare(self.plain(exponent, "an exponent")?));
        let mut base = self.for_arithmetic(base)?;
        let operands = [base.quantity.clone(), exponent.quantity.clone()];
        let mut unit = Unit::NONE;
        if base.dimension().is_none() {
            base.quantity = Quantity::bare(self.plain(&base, "the base")?);
        } else {
            let power = self.one_exponent(&powers)?;
            unit = base.unit.pow(power, self.math)?;
            // The root of a hectare is a length, and that of `m*cm` too.
            let is_whole = |unit: &Unit| unit.terms().iter().all(|term| term.exponent.is_whole());
            if !is_whole(&unit) && unit.dimension().powers().iter().all(|(_, exponent)| exponent.is_whole()) {
                let plain = self.base_unit(base.dimension())?;
                base.quantity = self.express(&base, &plain)?.unwrap_or(base.quantity);
                unit = plain.pow(power, self.math)?;
            } else if base.unit.label().is_some() {
                let plain = base.unit.pow(Exponent::ONE, self.math)?;
                base.quantity = self.express(&base, &plain)?.unwrap_or(base.quantity);
            }
            unit = self.with_clear_differences(unit)?;
        }
        let numbers = self.zip(&base, &powers, |x, y| self.checked_pow(x, y))?;
        Ok(Quantity::derived(numbers, unit, &[&operands[0], &operands[1]]))
    }

    /// The exponent of a value with a unit. In an array, all must be the same.
    fn one_exponent(&self, powers: &Operand) -> Result<Exponent> {
        let numbers = powers.numbers.as_slice();
        let first = numbers.first().ok_or_else(|| not_one_exponent(powers.span))?;
        if !numbers.iter().all(|number| number.is_certain() && number.value.is_same(&first.value)) {
            return Err(not_one_exponent(powers.span));
        }
        Exponent::from_real(&first.value).map_err(|error| error.at(powers.span))
    }
}
