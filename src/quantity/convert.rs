//! Expresses a quantity in another unit of the same dimension.

use super::{Numbers, Operand, Quantity, Role};
use crate::error::{Error, Result};
use crate::eval::Evaluator;
use crate::number::{Number, Real};
use crate::unit::{Counts, Exponent, Level, Scale, Term, Unit};

impl Evaluator<'_> {
    /// `quantity` in `unit`, or `None` if the dimensions differ. A difference stays one, in the unit's `delta_` form.
    pub fn express(&self, quantity: &Quantity, unit: &Unit) -> Result<Option<Quantity>> {
        let from = &quantity.unit;
        let expressed =
            |numbers, unit: &Unit| Ok(Some(Quantity::measured(numbers, unit.clone()).with_role(quantity.role)));
        if from.is_identical(unit) {
            return expressed(quantity.numbers.clone(), unit);
        }
        if let Some(numbers) = self.between_gain_and_ratio(quantity, unit)? {
            return expressed(numbers, unit);
        }
        if !from.dimension().matches(unit.dimension()) {
            return Ok(None);
        }
        if unit.is_reading() && quantity.is_difference() {
            return self.express(quantity, &unit.as_difference(self.math)?);
        }
        if from.is_reading() && matches!(unit.scale(), Scale::Difference) {
            return Err(Error::dimension(format!("`{from}` is a reading, and `{unit}` a difference"))
                .with_help("subtract two readings to get a difference"));
        }
        if unit.is_reading() && quantity.role == Role::Unsure {
            let delta = unit.as_difference(self.math)?;
            self.note(format!(
                "the result of the subtraction is taken as an absolute value; for a difference, convert to `{delta}`"
            ));
        }
        let numbers = self.rescale(quantity, unit, &self.angle_factor(from, unit)?)?;
        let role = if quantity.is_difference() { Role::Difference } else { Role::Amount };
        Ok(Some(Quantity::measured(numbers, unit.clone()).with_role(role)))
    }

    /// `operand` in the unit of `leader`. `describe` words the error for two dimensions.
    pub fn in_unit_of(
        &self,
        leader: &Operand,
        operand: &Operand,
        describe: impl FnOnce(&str, &str) -> String,
    ) -> Result<Operand> {
        let both = leader.span.to(operand.span);
        if leader.unit.is_reading() && operand.is_difference() || leader.is_difference() && operand.unit.is_reading() {
            return Err(Error::dimension(describe("a reading", "a difference")).at(both));
        }
        let is_gain = |quantity: &Quantity| quantity.dimension().is("gain");
        let expressed = if is_gain(leader) == is_gain(operand) { self.express(operand, &leader.unit)? } else { None };
        expressed.map(|quantity| operand.holding(quantity)).ok_or_else(|| self.mismatch(describe, leader, operand))
    }

    /// What a value is multiplied by when its angle appears or vanishes.
    pub fn angle_factor(&self, from: &Unit, to: &Unit) -> Result<Real> {
        let gained = to.dimension().angle().plus(from.dimension().angle().negated())?;
        if gained.is_zero() {
            return Ok(Real::ONE);
        }
        let (angular, plain) = if to.dimension().angle().is_zero() { (from, to) } else { (to, from) };
        let is_rate = matches!(plain.dimension().powers(), [(base, _)] if &*base.name == "time");
        let refuse = |help: String| {
            Err(Error::ambiguous(format!("`{from}` to `{to}` could be off by 2π either way")).with_help(help))
        };
        match (plain.counts(Counts::Cycles), angular.counts(Counts::Turns)) {
            (true, true) => Ok(self.math.pow(&self.math.mul(&Real::pi(), &Real::from(2))?, &gained.to_real())?),
            (true, false) => {
                refuse(format!("in place of `{plain}`, write `rev/s` to count turns, or `1/s` to count radians"))
            }
            (false, true) if is_rate => {
                refuse(format!("in place of `{plain}`, write `Hz` or `rev/s` to count turns, or `rad/s` for radians"))
            }
            (false, _) => Ok(Real::ONE),
        }
    }

    /// `20 dB` is `100 PR` is `10 AR`.
    fn between_gain_and_ratio(&self, quantity: &Quantity, unit: &Unit) -> Result<Option<Numbers>> {
        let (from, math) = (&quantity.unit, self.math);
        let ten = Number::from(Real::from(10));
        let numbers = match (from.scale(), unit.scale()) {
            (Scale::Ratio(own), Scale::Ratio(other)) if own != other => {
                let power = Real::ratio(*own, other.unsigned_abs()).into();
                self.map(&quantity.numbers, |ratio| self.checked_pow(ratio, &power))?
            }
            (Scale::Ratio(decibels), _) if unit.dimension().is("gain") => {
                let steps = math.div(&Real::from(*decibels), unit.factor())?;
                self.map(&quantity.numbers, |ratio| Ok(self.checked_log(ratio, &ten)?.scaled(&steps, math)?))?
            }
            (_, Scale::Ratio(decibels)) if from.dimension().is("gain") => {
                let decades = math.div(from.factor(), &Real::from(*decibels))?;
                self.map(&quantity.numbers, |gain| self.power_of_ten(&gain.scaled(&decades, math)?))?
            }
            _ => return Ok(None),
        };
        Ok(Some(numbers))
    }

    fn power_of_ten(&self, decades: &Number) -> Result<Number> {
        let power = Number::from(Real::from(10)).pow(decades, self.math)?;
        self.warn_if_wide(&power)?;
        Ok(power)
    }

    fn decades_per_step(&self, level: &Level) -> Result<Real> {
        Ok(self.math.div(&level.decibels_per_step, &Real::from(level.decibels_per_decade))?)
    }

    /// The numbers of `quantity` on the scale of `to`, with the amount multiplied by `extra`.
    fn rescale(&self, quantity: &Quantity, to: &Unit, extra: &Real) -> Result<Numbers> {
        let (from, math) = (&quantity.unit, self.math);
        let ratio = math.mul(&math.div(from.factor(), to.factor())?, extra)?;
        let ten = Real::from(10);
        let affine = |slope: Real, shift: Real| match shift.is_zero() {
            true => self.scaled(&quantity.numbers, &slope),
            false => self.map(&quantity.numbers, |number| Ok(number.scaled(&slope, math)?.shifted(&shift, math)?)),
        };
        match (from.scale(), to.scale()) {
            (Scale::Level(own), Scale::Level(other)) => {
                let step = self.decades_per_step(other)?;
                affine(math.div(&self.decades_per_step(own)?, &step)?, math.div(&math.log(&ratio, &ten)?, &step)?)
            }
            (Scale::Level(_) | Scale::Function(_), _) | (Scale::Offset(_), Scale::Level(_)) => {
                self.rescale(&self.linear(quantity)?, to, extra)
            }
            (_, Scale::Level(level)) => {
                let (steps, ten) = (math.div(&Real::ONE, &self.decades_per_step(level)?)?, Number::from(ten));
                self.map(&quantity.numbers, |amount| {
                    if !amount.value.is_positive() {
                        return Err(Error::domain(format!("only a value above zero has a level in `{to}`")));
                    }
                    Ok(self.checked_log(&amount.scaled(&ratio, math)?, &ten)?.scaled(&steps, math)?)
                })
            }
            (_, Scale::Function(index)) => {
                let functions = self.session.unit_functions.borrow()[*index].clone();
                let no_inverse =
                    || Error::domain(format!("nothing converts to `{to}`, because its definition has no `inverse`"));
                let inverse = functions.inverse.as_ref().ok_or_else(no_inverse)?;
                let linear = self.linear_unit(to)?;
                let amount = Quantity::measured(self.rescale(quantity, &linear, extra)?, linear);
                let number = self.linear(&self.call_unit_function(inverse, amount)?)?;
                if !number.dimension().is_none() {
                    return Err(Error::dimension(format!(
                        "the inverse of `{to}` gives {}, not a number",
                        self.in_words(number.dimension())
                    )));
                }
                self.scaled(&number.numbers, number.unit.factor())
            }
            (own, other) => {
                let zero = |scale: &Scale| if let Scale::Offset(zero) = scale { zero.clone() } else { Real::ZERO };
                affine(ratio, math.div(&math.sub(&math.mul(&zero(own), extra)?, &zero(other))?, to.factor())?)
            }
        }
    }

    /// The proportional unit that stands in for `unit` in arithmetic.
    fn linear_unit(&self, unit: &Unit) -> Result<Unit> {
        if unit.is_reading() {
            return self.si_unit(unit.dimension());
        }
        let mut terms: Vec<Term> = Vec::new();
        for term in unit.terms() {
            match (&term.unit.scale, &term.unit.abbreviates) {
                (Scale::Level(_) | Scale::Function(_), Some(linear)) => {
                    terms.extend(linear.powered_terms(Exponent::ONE)?)
                }
                _ => terms.push(term.clone()),
            }
        }
        Unit::from_terms(terms, self.math)
    }

    /// The same amount in a unit in which twice the number is twice the amount.
    pub fn linear(&self, quantity: &Quantity) -> Result<Quantity> {
        if quantity.unit.is_proportional() {
            return Ok(quantity.clone());
        }
        let unit = self.linear_unit(&quantity.unit)?;
        let numbers = match quantity.unit.scale() {
            Scale::Level(level) => {
                let (decades, size) =
                    (self.decades_per_step(level)?, self.math.div(quantity.unit.factor(), unit.factor())?);
                self.map(&quantity.numbers, |steps| {
                    Ok(self.power_of_ten(&steps.scaled(&decades, self.math)?)?.scaled(&size, self.math)?)
                })?
            }
            Scale::Function(index) => {
                let functions = self.session.unit_functions.borrow()[*index].clone();
                let amount = self.call_unit_function(&functions.forward, Quantity::bare(quantity.numbers.clone()))?;
                let changed =
                    || Error::dimension(format!("the dimension of `{}` depends on its number", quantity.unit));
                self.express(&amount, &unit)?.ok_or_else(changed)?.numbers
            }
            _ => self.rescale(quantity, &unit, &Real::ONE)?,
        };
        Ok(Quantity::measured(numbers, unit))
    }

    /// The numbers of an operand whose units cancel. `user` is what needs them, for the error.
    pub fn plain(&self, operand: &Operand, user: &str) -> Result<Numbers> {
        if operand.unit.is_none() {
            return Ok(operand.numbers.clone());
        }
        if !operand.dimension().without_angle().is_none() {
            let found = self.in_words(operand.dimension());
            let user = if user.contains(' ') { user.to_owned() } else { format!("the argument of `{user}`") };
            let error = Error::dimension(format!("{user} must be a plain number, not {found}"));
            return Err(self
                .undeclared_in(&[operand])
                .unwrap_or(error.with_label(operand.span, found))
                .at(operand.span));
        }
        let linear = self.linear(operand)?;
        self.scaled(&linear.numbers, linear.unit.factor())
    }

    pub fn whole_number(&self, number: &Number, user: &str) -> Result<dashu_int::IBig> {
        let whole = self.math.integer(&number.value)?.filter(|_| number.is_certain());
        whole.ok_or_else(|| Error::domain(format!("{user} must be a whole number")))
    }
}
