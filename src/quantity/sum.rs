//! `+`, `-` and `%`, with the rules for readings and levels.

use super::{Operand, Origin, Quantity, Role};
use crate::error::{Error, Result};
use crate::eval::Evaluator;
use crate::number::{Number, Real};
use crate::unit::{Level, Scale};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Sign {
    Plus,
    Minus,
}

impl Sign {
    fn describe(self, left: &str, right: &str) -> String {
        match self {
            Self::Plus => format!("cannot add {left} and {right}"),
            Self::Minus => format!("cannot subtract {right} from {left}"),
        }
    }
}

impl Evaluator<'_> {
    pub fn add(&self, left: &Operand, right: &Operand) -> Result<Quantity> {
        self.sum(left, right, Sign::Plus)
    }

    pub fn subtract(&self, left: &Operand, right: &Operand) -> Result<Quantity> {
        self.sum(left, right, Sign::Minus)
    }

    /// `operand` with the unit of `other`, if it is a bare number beside something with a dimension.
    pub fn adopting(&self, operand: &Operand, other: &Operand) -> Result<Option<Operand>> {
        if !operand.is_bare() || other.dimension().is_none() {
            return Ok(None);
        }
        // Nobody means degrees by `pi/2`.
        if other.dimension().is("angle")
            && operand.numbers.as_slice().iter().any(|number| number.value.is_multiple_of_pi())
        {
            return Ok(Some(operand.holding(Quantity::measured(operand.numbers.clone(), self.built_in_unit("rad")?))));
        }
        if self.strict {
            return Err(Error::ambiguous("--strict does not let a bare number take the other side's unit")
                .at(operand.span)
                .with_help(format!("write `{} {}`", self.quote(operand.span), other.unit)));
        }
        Ok(Some(operand.holding(Quantity::measured(operand.numbers.clone(), other.unit.clone()))))
    }

    /// Both operands, after a bare one has taken the other's unit.
    pub fn with_units(&self, left: &Operand, right: &Operand) -> Result<(Operand, Operand)> {
        let adopt = |operand: &Operand, other| {
            Ok::<_, Error>(self.adopting(operand, other)?.unwrap_or_else(|| operand.clone()))
        };
        Ok((adopt(left, right)?, adopt(right, left)?))
    }

    fn refuse_lone_unit(&self, left: &Operand, right: &Operand) -> Result<()> {
        let Some(lone) = [right, left].into_iter().find(|operand| operand.origin == Origin::Unit) else {
            return Ok(());
        };
        let unit = self.quote(lone.span);
        Err(Error::ambiguous(format!("the unit `{unit}` has no number"))
            .at(lone.span)
            .with_help(format!("write `-> {unit}` to convert, or `1 {unit}` for one of it")))
    }

    fn sum(&self, left: &Operand, right: &Operand, sign: Sign) -> Result<Quantity> {
        self.refuse_lone_unit(left, right)?;
        let (adopted_left, adopted_right) = (self.adopting(left, right)?, self.adopting(right, left)?);
        // Beside a reading or a level, a bare number is a step along its scale.
        if adopted_right.is_some() && !left.unit.is_proportional() {
            return self.stepped(left, right, sign);
        }
        if adopted_left.is_some() && !right.unit.is_proportional() && sign == Sign::Plus {
            return self.stepped(right, left, sign);
        }
        let (left, right) = (adopted_left.as_ref().unwrap_or(left), adopted_right.as_ref().unwrap_or(right));
        let is_gain = |operand: &Operand| operand.dimension().is("gain");
        match (left.unit.scale(), right.unit.scale()) {
            (Scale::Offset(_), _) | (_, Scale::Offset(_)) if left.dimension() == right.dimension() => {
                self.sum_with_reading(left, right, sign)
            }
            (Scale::Level(level), _) if is_gain(right) => self.level_with_gain(left, level, right, sign),
            (_, Scale::Level(level)) if is_gain(left) && sign == Sign::Plus => {
                self.level_with_gain(right, level, left, sign)
            }
            (Scale::Level(level), Scale::Level(_)) => self.sum_of_levels(left, level, right, sign),
            (Scale::Level(_) | Scale::Function(_), _) => {
                let sum = self.linear_sum(&left.holding(self.linear(left)?), right, sign)?;
                Ok(if left.unit.level().is_some() { self.express(&sum, &left.unit)?.unwrap_or(sum) } else { sum })
            }
            _ => self.linear_sum(left, right, sign),
        }
    }

    /// Adds or subtracts numbers that are on one scale.
    fn combined(&self, left: &Operand, right: &Operand, sign: Sign) -> Result<super::Numbers> {
        self.zip(left, right, |a, b| Ok(if sign == Sign::Plus { a.add(b, self.math) } else { a.sub(b, self.math) }?))
    }

    fn linear_sum(&self, left: &Operand, right: &Operand, sign: Sign) -> Result<Quantity> {
        let aligned = self.in_unit_of(left, right, |a, b| sign.describe(a, b))?;
        let role = match (left.is_difference(), right.is_difference()) {
            (true, true) => Role::Difference,
            (false, false) if sign == Sign::Minus => Role::Unsure,
            _ if left.role == Role::Unsure => Role::Unsure,
            _ => Role::Amount,
        };
        Ok(Quantity::derived(self.combined(left, &aligned, sign)?, left.unit.clone(), &[left, right]).with_role(role))
    }

    fn stepped(&self, scale: &Operand, steps: &Operand, sign: Sign) -> Result<Quantity> {
        if scale.unit.level().is_some_and(|level| level.decibels_per_step.is_positive()) {
            self.note(format!("a bare number beside `{}` is read as a gain, not as another level", scale.unit));
        }
        Ok(scale.with(self.combined(scale, steps, sign)?))
    }

    fn sum_with_reading(&self, left: &Operand, right: &Operand, sign: Sign) -> Result<Quantity> {
        let describe = |a: &str, b: &str| sign.describe(a, b);
        let shift = |reading: &Operand, difference: &Operand| {
            let steps = reading.holding(Quantity::of_unit(reading.unit.as_difference(self.math)?));
            let difference = self.in_unit_of(&steps, difference, describe)?;
            Ok(reading.with(self.combined(reading, &difference, sign)?))
        };
        match (left.unit.is_reading(), right.unit.is_reading(), sign) {
            (true, true, Sign::Plus) => {
                let (delta, absolute) = (right.unit.as_difference(self.math)?, self.si_unit(left.dimension())?);
                Err(Error::ambiguous("cannot add two readings")
                    .with_label(left.span, "a reading")
                    .with_label(right.span, "a reading")
                    .with_help(format!(
                        "write `{delta}` for a difference, or convert both to `{absolute}` to add absolute values"
                    )))
            }
            (true, false, _) => shift(left, right),
            (false, _, Sign::Plus) if left.is_difference() => shift(right, left),
            (false, _, Sign::Plus) => {
                Ok(left.with(self.combined(left, &self.in_unit_of(left, right, describe)?, sign)?))
            }
            (_, _, Sign::Minus) if left.is_difference() => Err(Error::dimension(describe("a difference", "a reading"))),
            (_, _, Sign::Minus) => {
                let numbers = self.combined(left, &self.in_unit_of(left, right, describe)?, sign)?;
                self.difference_in_unit_of(left, numbers)
            }
        }
    }

    /// Differences between numbers on the scale of `quantity`, as a quantity.
    pub fn difference_in_unit_of(&self, quantity: &Quantity, numbers: super::Numbers) -> Result<Quantity> {
        match quantity.unit.scale() {
            Scale::Level(level) if level.decibels_per_step.is_positive() => {
                Ok(Quantity::measured(self.scaled(&numbers, &level.decibels_per_step)?, self.built_in_unit("dB")?))
            }
            // Steps of pH, or of a wire gauge, have no unit.
            Scale::Level(_) | Scale::Function(_) => Ok(Quantity::bare(numbers)),
            Scale::Offset(_) => {
                Ok(Quantity::measured(numbers, quantity.unit.as_difference(self.math)?).with_role(Role::Difference))
            }
            _ => Ok(quantity.with(numbers).with_role(Role::Difference)),
        }
    }

    fn level_with_gain(&self, operand: &Operand, level: &Level, gain: &Operand, sign: Sign) -> Result<Quantity> {
        let steps = self.scaled(&gain.numbers, &self.math.div(gain.unit.factor(), &level.decibels_per_step)?)?;
        Ok(operand.with(self.combined(operand, &gain.holding(Quantity::bare(steps)), sign)?))
    }

    fn sum_of_levels(&self, left: &Operand, level: &Level, right: &Operand, sign: Sign) -> Result<Quantity> {
        let right = self.in_unit_of(left, right, |a, b| sign.describe(a, b))?;
        if sign == Sign::Minus {
            return self.difference_in_unit_of(left, self.combined(left, &right, sign)?);
        }
        Ok(left.with(self.zip(left, &right, |a, b| self.power_sum(&[a.clone(), b.clone()], level))?))
    }

    /// The level of the summed powers of `levels`.
    pub fn power_sum(&self, levels: &[Number], level: &Level) -> Result<Number> {
        let (math, ten) = (self.math, Number::from(Real::from(10)));
        let bels = math.div(&level.decibels_per_step, &ten.value)?;
        let power = |steps: &Number| ten.pow(&steps.scaled(&bels, math)?, math);
        let total = Number::sum(&levels.iter().map(power).collect::<std::result::Result<Vec<_>, _>>()?, math)?;
        Ok(total.log(&ten, math)?.div(&bels.into(), math)?)
    }

    pub fn modulo(&self, left: &Operand, right: &Operand) -> Result<Quantity> {
        let (left, right) = self.with_units(left, right)?;
        if let Some(operand) = [&left, &right].into_iter().find(|operand| !operand.unit.is_proportional()) {
            let error = Error::dimension(format!("`{}` is not linear, so it has no remainder", operand.unit));
            return Err(error.at(operand.span).with_help("convert it to a linear unit first"));
        }
        let divisor = self.in_unit_of(&left, &right, |a, b| format!("cannot take the remainder of {a} by {b}"))?;
        let numbers = self.zip(&left, &divisor, |a, b| {
            if !a.is_certain() || !b.is_certain() {
                self.warn_of_steps("%");
            }
            Ok(a.modulo(b, self.math)?)
        })?;
        Ok(Quantity::derived(numbers, left.unit.clone(), &[&left, &right]).with_role(left.role))
    }
}
