//! `±`, and the notes where first-order propagation is unsafe.

use super::{Operand, Quantity};
use crate::error::{Error, Result};
use crate::eval::Evaluator;
use crate::number::{Elementary, Number, Real};
use crate::unit::Scale;

const TOO_WIDE: &str = "an uncertainty over 25% enters a non-linear step, so the first-order result is rough";
const ZERO_SLOPE: &str = "the slope is zero here, so first order gives no uncertainty; the true one is not zero";

impl Evaluator<'_> {
    /// Each element gets a source of error of its own.
    pub fn plus_or_minus(&self, value: &Operand, deviation: &Operand) -> Result<Quantity> {
        let is_percent = |operand: &Operand| operand.unit.is_percent();
        // In `23 ± 0.34 cm` the unit belongs to both. A ratio such as `ppm` after a dimension is relative.
        let is_relative = !deviation.unit.is_none()
            && deviation.dimension().is_none()
            && (!value.dimension().is_none() || is_percent(deviation) && !is_percent(value));
        let (value, steps) = if is_relative {
            (value.clone(), deviation.holding(Quantity::bare(self.plain(deviation, "a relative uncertainty")?)))
        } else if value.is_bare() {
            (value.holding(deviation.with(value.numbers.clone())), deviation.clone())
        } else if deviation.is_bare() {
            self.adopting(deviation, value)?;
            (value.clone(), deviation.clone())
        } else {
            (value.clone(), self.steps_on_scale(value, deviation, "uncertainty")?)
        };
        if is_percent(&value) && is_percent(deviation) {
            self.note("an uncertainty in % of a value in % is read as percentage points, not as a relative one");
        }
        let numbers = self.zip(&value, &steps, |number, size| {
            if size.value.is_negative() {
                return Err(Error::domain("an uncertainty cannot be negative").at(deviation.span));
            }
            if !size.is_certain() {
                return Err(Error::domain("an uncertainty cannot have one of its own").at(deviation.span));
            }
            let size = if is_relative { self.math.mul(&size.value, &number.value.abs())? } else { size.value.clone() };
            Ok(number.plus_or_minus(size, self.math)?)
        })?;
        Ok(value.with(numbers))
    }

    /// How far `deviation` reaches on the scale of `value`. `what` it is goes into errors.
    pub fn steps_on_scale(&self, value: &Operand, deviation: &Operand, what: &str) -> Result<Operand> {
        let math = self.math;
        let is_own_unit =
            value.unit.to_string() == deviation.unit.to_string() && value.dimension() == deviation.dimension();
        let factor = match value.unit.scale() {
            _ if is_own_unit => Real::ONE,
            Scale::Level(level) if deviation.dimension().is("gain") => {
                math.div(deviation.unit.factor(), &level.decibels_per_step.abs())?
            }
            _ if !value.dimension().matches(deviation.dimension()) => {
                return Err(self.mismatch(|a, b| format!("the {what} of {a} cannot be {b}"), value, deviation));
            }
            Scale::Level(_) | Scale::Function(_) => return Err(not_on_scale(value, deviation, what)),
            _ if matches!(deviation.unit.scale(), Scale::Level(_) | Scale::Function(_)) => {
                return Err(not_on_scale(value, deviation, what));
            }
            _ => math.mul(
                &math.div(deviation.unit.factor(), value.unit.factor())?,
                &self.angle_factor(&deviation.unit, &value.unit)?,
            )?,
        };
        Ok(deviation.holding(Quantity::bare(self.scaled(&deviation.numbers, &factor)?)))
    }

    /// Whether the uncertainty of `number` exceeds `bound` times `fraction`.
    fn is_wider(&self, number: &Number, bound: &Real, fraction: Real) -> Result<bool> {
        let math = self.math;
        Ok(!number.is_certain()
            && math.compare(&number.variance(math)?, &math.square(&math.mul(bound, &fraction)?)?)?.is_gt())
    }

    fn is_wide(&self, number: &Number) -> Result<bool> {
        Ok(!number.is_certain() && self.is_wider(number, &number.value, Real::ratio(1, 4))?)
    }

    pub fn warn_if_wide(&self, number: &Number) -> Result<()> {
        if !number.is_certain() && self.wants_note(TOO_WIDE) && self.is_wide(number)? {
            self.note(TOO_WIDE);
        }
        Ok(())
    }

    /// A product is linear in each factor, so it takes two.
    pub fn warn_if_both_wide(&self, a: &Number, b: &Number) -> Result<()> {
        if !b.is_certain() && self.is_wide(a)? { self.warn_if_wide(b) } else { Ok(()) }
    }

    pub fn warn_of_steps(&self, operation: &str) {
        self.note(format!("`{operation}` jumps, and first-order uncertainty does not see its jumps"));
    }

    pub fn checked_pow(&self, base: &Number, exponent: &Number) -> Result<Number> {
        let power = base.pow(exponent, self.math)?;
        if !base.is_certain() && !exponent.value.is_one() && !exponent.value.is_zero() {
            if power.is_certain() { self.note(ZERO_SLOPE) } else { self.warn_if_wide(base)? }
        }
        if !exponent.is_certain() {
            self.warn_if_wide(if exponent.value.is_zero() { &power } else { exponent })?;
        }
        Ok(power)
    }

    pub fn checked_log(&self, number: &Number, base: &Number) -> Result<Number> {
        self.warn_if_wide(number)?;
        self.warn_if_wide(base)?;
        Ok(number.log(base, self.math)?)
    }

    pub fn checked_apply(&self, function: Elementary, number: &Number) -> Result<Number> {
        let result = number.apply(function, self.math)?;
        if !number.is_certain() && result.is_certain() {
            self.note(ZERO_SLOPE);
        } else if self.is_wider(number, &Real::ONE, Real::ratio(1, 2))?
            && matches!(function, Elementary::Exp | Elementary::Sin | Elementary::Cos | Elementary::Tan)
        {
            // These bend on a scale of one, however large the argument.
            self.note(TOO_WIDE);
        } else if !number.value.is_zero() || self.is_wider(number, &Real::ONE, Real::ratio(1, 4))? {
            self.warn_if_wide(number)?;
        }
        Ok(result)
    }
}

fn not_on_scale(value: &Operand, deviation: &Operand, what: &str) -> Error {
    Error::dimension(format!("the {what} in `{}` has no fixed size on the scale of `{}`", deviation.unit, value.unit))
        .at(deviation.span)
        .with_help(format!("give the value and its {what} in one unit"))
}
