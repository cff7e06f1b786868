//! Converts between dimensions with `via`, as in `1 g -> mL via 0.8 g/mL`. The quantities after `via` are called
//! bridges. The power of each bridge is solved for from the dimensions, so the user need not say whether to multiply or
//! to divide.

mod hints;
mod impedance;

use super::convert::{express, linear};
use super::mismatch::{in_words, mismatch, undeclared_in};
use super::product::{divide, multiply, raised};
use super::{Context, Operand, Quantity};
use crate::error::{Error, Result};
use crate::number::Real;
use crate::unit::{Counts, Dimension, Exponent, Fit, NamedUnit, Unit, fit_powers};

pub use hints::{bridge_hints, molar_volume_hint};

/// More quantities than this cannot be independent in any real problem.
const MOST_BRIDGES: usize = 16;

/// Finds the powers of `bridges` that turn the dimension `from^power` into `to`.
fn powers(from: &Dimension, power: Exponent, to: &Dimension, bridges: &[Dimension]) -> Result<Fit> {
    let bridges: Vec<Dimension> = bridges.iter().map(Dimension::without_angle).collect();
    fit_powers(&bridges, &to.times(from, power.negated())?.without_angle())
}

pub fn bridge(context: &Context, value: &Operand, target: &Operand, via: &[Operand]) -> Result<Quantity> {
    let span = via[0].span.to(via[via.len() - 1].span);
    if via.len() > MOST_BRIDGES {
        return Err(Error::limit("too many quantities follow `via`", format_args!("{MOST_BRIDGES}")).at(span));
    }
    let linear = |operand: &Operand| Ok(operand.holding(linear(context, operand)?));
    let as_given: Vec<Operand> = via.iter().map(linear).collect::<Result<_>>()?;
    let per_molecule: Vec<Operand> =
        as_given.iter().map(|operand| per_molecule(context, operand)).collect::<Result<_>>()?;
    for power in [Exponent::ONE, Exponent::MINUS_ONE] {
        for bridges in [&per_molecule, &as_given] {
            let dimensions: Vec<Dimension> = bridges.iter().map(|bridge| bridge.dimension().clone()).collect();
            match powers(value.dimension(), power, target.dimension(), &dimensions)? {
                Fit::None => {}
                Fit::One(exponents) => return crossed(context, &linear(value)?, power, bridges, &exponents, target),
                Fit::Several => {
                    let error = Error::ambiguous(
                        "the quantities after `via` can be combined in several ways to give the target",
                    )
                    .at(span);
                    return Err(error.with_help(
                        "leave out any that has no dimension, or whose dimension is a product of the others",
                    ));
                }
            }
        }
    }
    if let [only] = &as_given[..]
        && let Some(converted) = impedance::across(context, &linear(value)?, only, target)?
    {
        return Ok(converted);
    }
    let operands: Vec<&Operand> = via.iter().collect();
    let unknown = operands.iter().find_map(|operand| undeclared_in(&[operand]));
    Err(unknown.unwrap_or_else(|| {
        let error = mismatch(
            context,
            |from, to| format!("no product or quotient of the quantities after `via` turns {from} into {to}"),
            value,
            target,
        );
        via.iter().fold(error, |error, bridge| error.with_label(bridge.span, in_words(context, bridge.dimension())))
    }))
}

/// A known ratio, such as the molar mass of a named substance. Unlike a quantity after `via`, it is used only if the
/// conversion needs it.
pub struct Spare {
    /// The size is in base units.
    pub size: Real,
    pub dimension: Dimension,
}

impl Spare {
    pub fn of(unit: &Unit) -> Self {
        Self { size: unit.factor().clone(), dimension: unit.dimension().clone() }
    }
}

/// Converts `value` to `target` through all of `via` and as many of `spares` as are needed. Also returns the power of
/// each spare, which is zero if it was not used.
pub fn bridge_with_spares(
    context: &Context,
    value: &Operand,
    target: &Unit,
    via: &[Operand],
    spares: &[Spare],
) -> Result<Option<(Quantity, Vec<Exponent>)>> {
    if via.len() > MOST_BRIDGES {
        return Ok(None);
    }
    let linear = |operand: &Operand| linear(context, operand).map(|linear| operand.holding(linear));
    let via: Vec<Operand> = via.iter().map(|given| per_molecule(context, &linear(given)?)).collect::<Result<_>>()?;
    let mut dimensions: Vec<Dimension> = via.iter().map(|given| given.dimension().clone()).collect();
    let mut taken = Vec::new();
    for (index, spare) in spares.iter().enumerate() {
        if fit_powers(&dimensions, &spare.dimension)? == Fit::None {
            dimensions.push(spare.dimension.clone());
            taken.push(index);
        }
    }
    let lacking = target.dimension().times(value.dimension(), Exponent::MINUS_ONE)?;
    let Fit::One(exponents) = fit_powers(&dimensions, &lacking)? else { return Ok(None) };
    if exponents[..via.len()].iter().any(|exponent| exponent.is_zero()) {
        return Ok(None);
    }
    let (math, mut product) = (context.math, linear(value)?);
    let (mut size, mut powers) = (product.unit.factor().clone(), vec![Exponent::ZERO; spares.len()]);
    for (index, exponent) in taken.into_iter().zip(&exponents[via.len()..]) {
        size = math.mul(&size, &math.pow(&spares[index].size, &exponent.to_real())?)?;
        powers[index] = *exponent;
    }
    product.quantity = Quantity::bare(product.numbers.clone());
    for (given, exponent) in via.iter().zip(&exponents) {
        size = math.mul(&size, &math.pow(given.unit.factor(), &exponent.to_real())?)?;
        let [numbers, power] =
            [given.numbers.clone(), exponent.to_real().into()].map(|numbers| given.holding(Quantity::bare(numbers)));
        product.quantity = multiply(context, &product, &given.holding(raised(context, &numbers, &power)?))?;
    }
    let unit = NamedUnit::new("", size, target.dimension().clone()).into();
    let converted = express(context, &Quantity::measured(product.numbers.clone(), unit), target)?;
    Ok(converted.map(|converted| (converted, powers)))
}

/// Turns a mass in daltons into a mass per molecule. Any other operand is returned as it is.
fn per_molecule(context: &Context, operand: &Operand) -> Result<Operand> {
    if !(operand.dimension().is("mass") && operand.unit.counts(Counts::PerMolecule)) {
        return Ok(operand.clone());
    }
    let molecule = operand.holding(Quantity::of_unit(context.built_in_unit("molecule")?));
    Ok(operand.holding(divide(context, &operand.holding(operand.with(operand.numbers.clone())), &molecule)?))
}

fn crossed(
    context: &Context,
    value: &Operand,
    power: Exponent,
    bridges: &[Operand],
    exponents: &[Exponent],
    target: &Operand,
) -> Result<Quantity> {
    let to_the = |operand: &Operand, exponent: Exponent| {
        Ok::<_, Error>(operand.holding(raised(context, operand, &operand.holding(Quantity::bare(exponent.to_real())))?))
    };
    let mut product = to_the(value, power)?;
    for (bridge, exponent) in bridges.iter().zip(exponents) {
        if exponent.is_zero() {
            context.note("a quantity after `via` is not needed, and is left out");
        } else {
            product.quantity = multiply(context, &product, &to_the(bridge, *exponent)?)?;
        }
    }
    let converted = express(context, &product, &target.unit)?;
    converted.ok_or_else(|| mismatch(context, |from, to| format!("cannot convert {from} to {to}"), &product, target))
}
