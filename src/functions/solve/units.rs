//! Finds the unit of the unknown in `solve`. The equation is evaluated with a made-up dimension for the unknown, and
//! the first clash of dimensions shows which unit would make the two sides agree. The unknown has that one unit
//! wherever it stands.

use std::rc::Rc;

use super::Equation;
use crate::error::{ErrorKind, Result};
use crate::number::Real;
use crate::quantity::{self, Context, Operand, Quantity, UNKNOWN};
use crate::unit::{Base, Dimension, Exponent, NamedUnit, Unit};

/// These fractions are tried as the unknown. There are several, since a value outside the domain may fail before a
/// clash of dimensions shows.
const PROBES: [(i64, u64); 3] = [(7, 11), (1_000_003, 7), (-7, 11)];

/// Returns a quantity of 1 in `unit`, or a bare 1 if the unit is empty.
pub fn one_of(unit: Unit) -> Quantity {
    if unit.is_none() { Quantity::bare(Real::ONE) } else { Quantity::measured(Real::ONE, unit) }
}

/// Returns the unit that makes the two `sides` of a clash agree when it replaces `stand_in`. If `as_gain` is set, a
/// multiple of the unknown that meets a level, such as `dBm`, is taken as a gain in `dB`.
fn mending(
    context: &Context,
    equation: &Equation,
    mut sides: [Unit; 2],
    stand_in: &Unit,
    as_gain: bool,
) -> Result<Quantity> {
    sides.sort_by_key(|side| std::cmp::Reverse(side.dimension().exponent_of(UNKNOWN)));
    let [higher, lower] = sides.each_ref().map(|side| side.dimension().exponent_of(UNKNOWN));
    if higher == lower {
        return Ok(one_of(Unit::NONE));
    }
    let is_of_level = |side: &Unit| {
        (equation.written)().iter().any(|unit| unit.level().is_some() && unit.dimension() == side.dimension())
    };
    // A side that has decibels in it always meets a level as a gain.
    let is_gain = as_gain && higher == Exponent::ONE || !sides[0].dimension().exponent_of("gain").is_zero();
    if is_gain && is_of_level(&sides[1]) {
        sides[1] = context.built_in_unit("dB")?;
    }
    if sides[0].dimension() == stand_in.dimension() && lower.is_zero() {
        return Ok(one_of(if sides[1].dimension().is_none() { Unit::NONE } else { sides[1].clone() }));
    }
    let operand = |quantity| Operand { quantity, span: equation.span };
    let known = |side: &Unit, power: Exponent| {
        let unit = side.as_difference(context.math)?.times(stand_in, power.negated(), context.math)?;
        quantity::linear(context, &Quantity::measured(Real::ONE, unit)).map(operand)
    };
    let quotient = operand(quantity::divide(context, &known(&sides[1], lower)?, &known(&sides[0], higher)?)?);
    let root = operand(Quantity::bare(Exponent::ONE.over(higher.plus(lower.negated())?)?.to_real()));
    let found = quantity::raised(context, &quotient, &root)?;
    if found.dimension().is_none() {
        return Ok(one_of(Unit::NONE));
    }
    let written =
        (equation.written)().into_iter().find(|unit| unit.dimension() == found.dimension() && unit.is_proportional());
    Ok(match written {
        Some(unit) => one_of(unit),
        // A power of many mixed units is hard to read, so SI units are used instead.
        None if found.unit.terms().len() > 2 => one_of(quantity::in_si(context, &found)?.unit),
        None => one_of(found.unit),
    })
}

/// Evaluates the equation with a made-up dimension for the unknown, and returns the unit that mends the first clash. If
/// nothing clashes, the unknown is a plain number.
fn by_first_clash(context: &Context, equation: &Equation, as_gain: bool) -> Result<Quantity> {
    let stand_in: Unit =
        NamedUnit::new(UNKNOWN, Real::ONE, Dimension::of_base(Rc::new(Base::new(UNKNOWN, UNKNOWN)))).into();
    for (above, below) in PROBES {
        let (result, findings) = (equation.probe)(Quantity::measured(Real::ratio(above, below), stand_in.clone()));
        if let Some(unit) = findings.wanted.take() {
            return Ok(one_of(unit));
        }
        let clash = findings.clash.take().filter(|_| result.is_err());
        match clash.or_else(|| Some([findings.taken.take()?, Unit::NONE])) {
            Some(sides) => return mending(context, equation, sides, &stand_in, as_gain),
            None if result.is_ok() => break,
            None => {}
        }
    }
    Ok(one_of(Unit::NONE))
}

/// Returns a quantity of 1 in the unit of the unknown, and a second unit if that would fit as well.
pub fn unit_of_unknown(context: &Context, equation: &Equation) -> Result<(Quantity, Option<Unit>)> {
    let first = by_first_clash(context, equation, false)?;
    let fits = |unknown: &Quantity| {
        let result = (equation.probe)(unknown.with(Real::ratio(7, 11))).0;
        result.map_or_else(|error| matches!(error.kind(), ErrorKind::Domain | ErrorKind::Limit), |_| true)
    };
    let written = if first.is_bare() { Vec::new() } else { (equation.written)() };
    let has_amounts = written.iter().any(|unit| unit.is_proportional() && unit.dimension() == first.dimension());
    let has_decibels = written.iter().filter_map(Unit::level).any(|level| level.decibels_per_step.is_positive());
    if has_decibels
        && let Ok(gain) = by_first_clash(context, equation, true)
        && gain.dimension() != first.dimension()
        && fits(&gain)
    {
        // A user who writes only levels probably means the unknown as a gain.
        return Ok(match fits(&first) {
            true if has_amounts => (first, Some(gain.unit)),
            is_open => (gain, is_open.then_some(first.unit)),
        });
    }
    let own_level =
        written.iter().find(|unit| !has_amounts && unit.level().is_some() && unit.dimension() == first.dimension());
    if let Some(level) = own_level.cloned().map(one_of).filter(fits) {
        return Ok((level, None));
    }
    // A term that is added to a temperature or a level may be a difference on that scale, or a value on it.
    if first.unit.is_proportional() && !first.dimension().is("gain") && !has_decibels || fits(&first) {
        return Ok((first, None));
    }
    let step = quantity::difference_in_unit_of(context, &first, Real::ONE.into())?;
    let levels = written.into_iter().filter(|unit| unit.level().is_some()).map(one_of);
    Ok(([step].into_iter().chain(levels).find(fits).unwrap_or(first), None))
}
