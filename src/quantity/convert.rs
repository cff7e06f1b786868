//! Expresses a quantity in another unit of the same dimension. Most units differ only by a factor. This module also
//! handles the others: readings with an offset (`degC`), logarithmic levels (`dBm`), units that a function defines
//! (`AWG`), and angles that appear or vanish (`rpm` to `Hz`).

use super::mismatch::{in_words, mismatch, undeclared_in};
use super::substance::{express_named, note_isomers};
use super::systems::si_unit;
use super::uncertainty::{checked_log, checked_pow};
use super::value::Role;
use super::{Context, Numbers, Operand, Quantity, TurnIn};
use crate::error::{Error, Note, Result};
use crate::number::{Number, Real};
use crate::unit::{Counts, Exponent, Level, Scale, Term, Unit};

/// Returns `quantity` in `unit`, or `None` if the dimensions differ. A difference stays a difference, in the `delta_`
/// form of the unit.
pub fn express(context: &Context, quantity: &Quantity, unit: &Unit) -> Result<Option<Quantity>> {
    let from = &quantity.unit;
    let expressed = |numbers, unit: &Unit| Ok(Some(Quantity::measured(numbers, unit.clone()).with_role(quantity.role)));
    if from.is_identical(unit) {
        return expressed(quantity.numbers.clone(), unit);
    }
    if let Some(numbers) = between_gain_and_ratio(context, quantity, unit)? {
        return expressed(numbers, unit);
    }
    if !from.dimension().matches(unit.dimension()) {
        return Ok(None);
    }
    note_isomers(context, from, unit);
    if unit.is_reading() && quantity.is_difference() {
        return express(context, quantity, &unit.as_difference(context.math)?);
    }
    if from.is_reading() && matches!(unit.scale(), Scale::Difference) {
        return Err(Error::dimension(format!("`{from}` is for a point on a scale, and `{unit}` is for a difference"))
            .with_help("subtract two values to get a difference, or write the value in the unit for a difference"));
    }
    if unit.is_reading() {
        note_possible_difference(context, quantity, unit)?;
    }
    note_doubled_pi(context, quantity, unit);
    let numbers = rescale(context, quantity, unit, &angle_factor(context, from, unit)?)?;
    let role = if quantity.is_difference() { Role::Difference } else { Role::Amount };
    Ok(Some(Quantity::measured(numbers, unit.clone()).with_role(role)))
}

/// Gives a note if the user has multiplied by 2π, and the conversion to `unit` counts that angle a second time.
fn note_doubled_pi(context: &Context, quantity: &Quantity, unit: &Unit) {
    let from = &quantity.unit;
    let has_factor_pi = || quantity.numbers.as_slice().first().is_some_and(|first| first.value.has_factor_pi());
    if from.counts(Counts::Cycles) && unit.counts(Counts::Turns) && has_factor_pi() {
        context.note(format!(
            "the value has a factor of π, and `{from}` counts whole turns; if it is 2π times a frequency, it is in `rad/s`"
        ));
    }
    let stays_an_angle = || !unit.counts(Counts::Turns) && unit.dimension() == from.dimension();
    if from.counts(Counts::Turns) && stays_an_angle() && has_factor_pi() {
        context.note(format!("the value has a factor of π, but `{from}` has the 2π of a turn in it already"));
    }
}

impl Quantity {
    /// Marks this quantity as the result of a calculation, which leaves open whether a temperature is absolute or a
    /// difference.
    pub fn calculated(self) -> Self {
        let is_open = self.role == Role::Amount && self.dimension().is("temperature") && !self.unit.is_reading();
        if is_open { self.with_role(Role::Derived) } else { self }
    }
}

/// Gives a note if `quantity`, which is to become a reading in `unit`, may well be a difference.
fn note_possible_difference(context: &Context, quantity: &Quantity, unit: &Unit) -> Result<()> {
    let Some(what) = doubtful_origin(context, quantity)? else { return Ok(()) };
    let delta = unit.as_difference(context.math)?;
    let topic = format!("{what} as {delta}");
    if context.notes.wants(&topic) {
        let value = match &quantity.numbers {
            Numbers::One(number) => {
                format!(", {} {},", context.math.significant(&number.value, 6)?.brief(), quantity.unit)
            }
            Numbers::Many(_) => String::new(),
        };
        let text = format!("{what}{value} is taken as an absolute value; for a difference, convert to `{delta}`");
        context.notes.add(Note { topic, text });
    }
    Ok(())
}

/// Describes where `quantity` comes from, if it may well be a difference. A calculated temperature is in doubt only
/// below 200 K, where few readings lie.
fn doubtful_origin(context: &Context, quantity: &Quantity) -> Result<Option<&'static str>> {
    let is_cold = |first: &Number| {
        context.math.compare(&context.math.mul(&first.value, quantity.unit.factor())?, &Real::from(200))
    };
    Ok(match (quantity.role, quantity.numbers.as_slice().first()) {
        (Role::Unsure, _) => Some("the result of the subtraction"),
        (Role::Derived, Some(first)) if is_cold(first)?.is_lt() => Some("the calculated temperature"),
        _ => None,
    })
}

/// Returns `operand` in the unit of `leader`. If their dimensions differ, `describe` words the error.
pub fn in_unit_of(
    context: &Context,
    leader: &Operand,
    operand: &Operand,
    describe: impl FnOnce(&str, &str) -> String,
) -> Result<Operand> {
    let both = leader.span.to(operand.span);
    if leader.unit.is_reading() && operand.is_difference() || leader.is_difference() && operand.unit.is_reading() {
        return Err(Error::dimension(describe("a point on a scale", "a difference")).at(both));
    }
    let is_gain = |quantity: &Quantity| quantity.dimension().is("gain");
    let mut expressed =
        if is_gain(leader) == is_gain(operand) { express(context, operand, &leader.unit)? } else { None };
    if expressed.is_none() {
        expressed = express_named(context, operand, &leader.unit, &[])
            .map_err(|error| Error::dimension(error.to_string()).at(both))?;
    }
    expressed.map(|quantity| operand.holding(quantity)).ok_or_else(|| mismatch(context, describe, leader, operand))
}

/// Returns the factor for an angle that appears or vanishes in a conversion, such as 2π between `Hz` and `rpm`. It is
/// an error if the units leave that factor in doubt.
pub fn angle_factor(context: &Context, from: &Unit, to: &Unit) -> Result<Real> {
    let gained = to.dimension().angle().plus(from.dimension().angle().negated())?;
    if gained.is_zero() {
        return Ok(Real::ONE);
    }
    let (angular, plain) = if to.dimension().angle().is_zero() { (from, to) } else { (to, from) };
    let is_rate = matches!(plain.dimension().powers(), [(base, _)] if &*base.name == "time");
    let refuse = |help: String| {
        Err(Error::ambiguous(format!("converting `{from}` to `{to}` could be wrong by a factor of 2π")).with_help(help))
    };
    match (plain.counts(Counts::Cycles), angular.counts(Counts::Turns)) {
        (true, true) => Ok(context.math.pow(&context.math.mul(&Real::pi(), &Real::from(2))?, &gained.to_real())?),
        (true, false) => {
            refuse(format!("in place of `{plain}`, write `rev/s` to count turns, or `1/s` to count radians"))
        }
        (false, true) if is_rate => {
            refuse(format!("in place of `{plain}`, write `Hz` or `rev/s` to count turns, or `rad/s` for radians"))
        }
        (false, counts_turns) => {
            if counts_turns {
                let dimension = plain.dimension();
                let is_mechanical = dimension.exponent_of("mass") == Exponent::ONE
                    && dimension.exponent_of("length") == Exponent::whole(2);
                context.findings.turn.set(Some(if is_mechanical { TurnIn::PowerOrTorque } else { TurnIn::Other }));
            }
            Ok(Real::ONE)
        }
    }
}

/// Converts between a gain and a ratio of powers or amplitudes: `20 dB` is `100 PR` and `10 AR`. Returns `None` for
/// other units.
fn between_gain_and_ratio(context: &Context, quantity: &Quantity, unit: &Unit) -> Result<Option<Numbers>> {
    let (from, math) = (&quantity.unit, context.math);
    let ten = Number::from(Real::from(10));
    let numbers = match (from.scale(), unit.scale()) {
        (Scale::Ratio(decibels), Scale::Ratio(other)) if decibels != other => {
            let power = Real::ratio(*decibels, other.unsigned_abs()).into();
            context.map(&quantity.numbers, |ratio| checked_pow(context, ratio, &power))?
        }
        (Scale::Ratio(decibels), _) if unit.dimension().is("gain") => {
            let steps = math.div(&Real::from(*decibels), unit.factor())?;
            context.map(&quantity.numbers, |ratio| Ok(checked_log(context, ratio, &ten)?.scaled(&steps, math)?))?
        }
        (_, Scale::Ratio(decibels)) if from.dimension().is("gain") => {
            let decades = math.div(from.factor(), &Real::from(*decibels))?;
            context.map(&quantity.numbers, |gain| power_of_ten(context, &gain.scaled(&decades, math)?))?
        }
        _ => return Ok(None),
    };
    Ok(Some(numbers))
}

fn power_of_ten(context: &Context, decades: &Number) -> Result<Number> {
    checked_pow(context, &Real::from(10).into(), decades)
}

fn decades_per_step(context: &Context, level: &Level) -> Result<Real> {
    Ok(context.math.div(&level.decibels_per_step, &Real::from(level.decibels_per_decade))?)
}

/// Returns the numbers of `quantity` on the scale of `to`, with the amount multiplied by `extra`.
fn rescale(context: &Context, quantity: &Quantity, to: &Unit, extra: &Real) -> Result<Numbers> {
    let (from, math) = (&quantity.unit, context.math);
    let ratio = math.mul(&math.div(from.factor(), to.factor())?, extra)?;
    let ten = Real::from(10);
    let affine = |slope: Real, shift: Real| match shift.is_zero() {
        true => context.scaled(&quantity.numbers, &slope),
        false => context.map(&quantity.numbers, |number| Ok(number.scaled(&slope, math)?.shifted(&shift, math)?)),
    };
    match (from.scale(), to.scale()) {
        (Scale::Level(level), Scale::Level(other)) => {
            let step = decades_per_step(context, other)?;
            affine(math.div(&decades_per_step(context, level)?, &step)?, math.div(&math.log(&ratio, &ten)?, &step)?)
        }
        (Scale::Level(_) | Scale::Function(_), _) | (Scale::Offset(_), Scale::Level(_)) => {
            rescale(context, &linear(context, quantity)?, to, extra)
        }
        (_, Scale::Level(level)) => {
            let (steps, ten) = (math.div(&Real::ONE, &decades_per_step(context, level)?)?, Number::from(ten));
            context.map(&quantity.numbers, |amount| {
                if !amount.value.is_positive() {
                    return Err(Error::domain(format!(
                        "only a value above zero can be converted to a level in `{to}`"
                    )));
                }
                Ok(checked_log(context, &amount.scaled(&ratio, math)?, &ten)?.scaled(&steps, math)?)
            })
        }
        (_, Scale::Function(curve)) => {
            let unit = linear_unit(context, to)?;
            let amount = Quantity::measured(rescale(context, quantity, &unit, extra)?, unit);
            let no_inverse =
                || Error::domain(format!("nothing converts to `{to}`, because its definition has no `inverse`"));
            let number = linear(context, &context.units.number_on_curve(*curve, amount).ok_or_else(no_inverse)??)?;
            if !number.dimension().is_none() {
                return Err(Error::dimension(format!(
                    "the inverse of `{to}` gives {}, not a number",
                    in_words(context, number.dimension())
                )));
            }
            context.scaled(&number.numbers, number.unit.factor())
        }
        (scale, other) => {
            let zero = |scale: &Scale| if let Scale::Offset(zero) = scale { zero.clone() } else { Real::ZERO };
            affine(ratio, math.div(&math.sub(&math.mul(&zero(scale), extra)?, &zero(other))?, to.factor())?)
        }
    }
}

/// Returns the proportional unit that stands in for `unit` in arithmetic, such as `K` for `degC`.
fn linear_unit(context: &Context, unit: &Unit) -> Result<Unit> {
    if unit.is_reading() {
        return si_unit(context, unit.dimension());
    }
    let mut terms: Vec<Term> = Vec::new();
    for term in unit.terms() {
        match (&term.unit.scale, &term.unit.abbreviates) {
            (Scale::Level(_) | Scale::Function(_), Some(linear)) => terms.extend(linear.powered_terms(Exponent::ONE)?),
            _ => terms.push(term.clone()),
        }
    }
    Unit::from_terms(terms, context.math)
}

/// Returns the same amount in a proportional unit, in which twice the number is twice the amount.
pub fn linear(context: &Context, quantity: &Quantity) -> Result<Quantity> {
    if quantity.unit.is_proportional() {
        return Ok(quantity.clone());
    }
    let unit = linear_unit(context, &quantity.unit)?;
    let numbers = match quantity.unit.scale() {
        Scale::Level(level) => {
            let (decades, size) =
                (decades_per_step(context, level)?, context.math.div(quantity.unit.factor(), unit.factor())?);
            context.map(&quantity.numbers, |steps| {
                Ok(power_of_ten(context, &steps.scaled(&decades, context.math)?)?.scaled(&size, context.math)?)
            })?
        }
        Scale::Function(curve) => {
            let amount = context.units.amount_on_curve(*curve, Quantity::bare(quantity.numbers.clone()))?;
            let changed = || Error::dimension(format!("the dimension of `{}` depends on its number", quantity.unit));
            express(context, &amount, &unit)?.ok_or_else(changed)?.numbers
        }
        _ => rescale(context, quantity, &unit, &Real::ONE)?,
    };
    Ok(Quantity::measured(numbers, unit))
}

/// Returns the numbers of an operand whose units cancel. If they do not, the error names `user` as what needs a plain
/// number.
pub fn plain(context: &Context, operand: &Operand, user: &str) -> Result<Numbers> {
    if operand.unit.is_none() {
        return Ok(operand.numbers.clone());
    }
    if !operand.dimension().without_angle().is_none() {
        context.findings.clash.set(Some([operand.unit.clone(), Unit::NONE]));
        let found = in_words(context, operand.dimension());
        let user = if user.contains(' ') { user.to_owned() } else { format!("the argument of `{user}`") };
        let error = Error::dimension(format!("{user} must be a plain number, not {found}"));
        return Err(undeclared_in(&[operand]).unwrap_or(error.with_label(operand.span, found)).at(operand.span));
    }
    let linear = linear(context, operand)?;
    context.scaled(&linear.numbers, linear.unit.factor())
}

pub fn whole_number(context: &Context, number: &Number, user: &str) -> Result<dashu_int::IBig> {
    let whole = context.math.integer(&number.value)?.filter(|_| number.is_certain());
    whole.ok_or_else(|| Error::domain(format!("{user} must be a whole number")))
}
