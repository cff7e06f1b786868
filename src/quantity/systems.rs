//! Converts to a system of units, such as SI or CGS, and to the best prefix. The target names no unit in these cases,
//! so this module works one out from the dimension of the value.

use std::rc::Rc;

use super::convert::express;
use super::simplify::with_prefix;
use super::substance::named_like;
use super::{Context, Operand, Quantity};
use crate::catalog::Prefix;
use crate::error::{Error, Result};
use crate::number::Real;
use crate::unit::{Base, Dimension, Exponent, Fit, NamedUnit, Term, Unit, fit_powers};

const SI_NAMES: [&str; 15] = ["N", "Pa", "J", "W", "C", "V", "F", "ohm", "S", "Wb", "T", "H", "sr", "lm", "lx"];
/// These units share a dimension with other quantities, so they are used only for a value that was already in them.
const SI_NAMES_IF_GIVEN: [&str; 5] = ["Hz", "Bq", "Gy", "Sv", "kat"];
const CGS_NAMES: [&str; 10] = ["dyn", "erg", "Ba", "P", "statC", "statV", "statF", "statohm", "G", "Mx"];
/// The Gaussian system has these units beside the CGS names. Each is given as a product of powers.
const GAUSSIAN_UNITS: [&[(&str, i16)]; 7] = [
    &[("Oe", 1)],
    &[("statH", 1)],
    &[("statS", 1)],
    &[("statV", 1), ("cm", -1)],
    &[("statC", 1), ("cm", 1)],
    &[("statC", 1), ("cm", -2)],
    &[("erg", 1), ("G", -1)],
];
const CGS_BASIS: [&str; 4] = ["g", "cm", "s", "statA"];
const ATOMIC_BASIS: [&str; 5] = ["hbar", "[e]", "E_h", "bohr", "k_B"];
/// `hbar`, `c` and `k_B` are set to one, so they are left out of the unit that is printed.
const NATURAL_BASIS: [&str; 5] = ["eV", "hbar", "c", "k_B", "[e]"];

fn units_named(context: &Context, names: &[&str]) -> Result<Vec<Unit>> {
    names.iter().map(|name| context.units.built_in_or_constant(name)).collect()
}

fn unit_of_base(context: &Context, base: &Rc<Base>) -> Result<Unit> {
    let dimension = Dimension::of_base(base.clone());
    let known = context.units.spelled(&base.symbol)?.filter(|unit| *unit.dimension() == dimension);
    Ok(known.unwrap_or_else(|| {
        NamedUnit { is_undeclared: base.name == base.symbol, ..NamedUnit::new(&base.symbol, Real::ONE, dimension) }
            .into()
    }))
}

/// Returns the product of base units that has `dimension`.
pub fn base_unit(context: &Context, dimension: &Dimension) -> Result<Unit> {
    let times = |unit: Unit, (base, exponent): &(Rc<Base>, Exponent)| {
        unit.times(&unit_of_base(context, base)?, *exponent, context.math)
    };
    dimension.without_substances().powers().iter().try_fold(Unit::NONE, times)
}

fn named_among(context: &Context, names: &[&str], dimension: &Dimension) -> Result<Option<Unit>> {
    // No named unit is a base unit, and looking costs time at start-up.
    if dimension.is_none() || dimension.is_base() {
        return Ok(None);
    }
    Ok(units_named(context, names)?.into_iter().find(|unit| unit.dimension() == dimension))
}

/// Returns the named SI unit of `dimension`, or else the product of base units.
pub fn si_unit(context: &Context, dimension: &Dimension) -> Result<Unit> {
    named_among(context, &SI_NAMES, dimension)?.map_or_else(|| base_unit(context, dimension), Ok)
}

pub fn in_coherent_unit(context: &Context, value: &Quantity, unit: Unit) -> Result<Quantity> {
    let is_unnamed = value.unit.has_substance() && !unit.has_substance();
    let unit = if is_unnamed { named_like(context, &value.unit, &unit)? } else { unit };
    let converted =
        express(context, value, &unit)?.ok_or_else(|| Error::dimension("the system has no unit for this value"))?;
    Ok(if value.is_bare() { value.with(converted.numbers) } else { converted })
}

pub fn in_si(context: &Context, value: &Quantity) -> Result<Quantity> {
    let si = |named: &NamedUnit| match SI_NAMES_IF_GIVEN.contains(&&*named.symbol) {
        true => context.built_in_unit(&named.symbol),
        false => si_unit(context, &named.dimension),
    };
    let mut unit = value.unit.single().map_or_else(|| si_unit(context, value.dimension()), si)?;
    if unit.terms().len() > 1 {
        // `Btu/(lb*degF)` is better as `J/(kg*K)` than in base units.
        let times = |product: Unit, term: &Term| product.times(&si(&term.unit)?, term.exponent, context.math);
        let by_term = value.unit.terms().iter().try_fold(Unit::NONE, times)?;
        if by_term.terms().len() <= unit.terms().len() && by_term.factor().is_one() {
            unit = by_term;
        }
    }
    in_coherent_unit(context, value, unit)
}

pub fn in_cgs(context: &Context, value: &Quantity) -> Result<Quantity> {
    let unit = match named_among(context, &CGS_NAMES, value.dimension())? {
        Some(named) => named,
        None => unit_in_basis(context, value.dimension(), &units_named(context, &CGS_BASIS)?)?,
    };
    in_coherent_unit(context, value, unit)
}

pub fn in_gaussian_units(context: &Context, value: &Quantity) -> Result<Quantity> {
    for factors in GAUSSIAN_UNITS {
        let times = |unit: Unit, (name, power): &(&str, i16)| {
            unit.times(&context.built_in_unit(name)?, Exponent::whole(*power), context.math)
        };
        let unit = factors.iter().try_fold(Unit::NONE, times)?;
        if unit.dimension() == value.dimension() {
            return in_coherent_unit(context, value, unit);
        }
    }
    in_cgs(context, value)
}

pub fn in_atomic_units(context: &Context, value: &Quantity) -> Result<Quantity> {
    let unit = match value.dimension().is("mass") {
        true => units_named(context, &["m_e"])?.remove(0),
        false => unit_in_basis(context, value.dimension(), &units_named(context, &ATOMIC_BASIS)?)?,
    };
    in_coherent_unit(context, value, unit)
}

pub fn in_natural_units(context: &Context, value: &Quantity) -> Result<Quantity> {
    let full = unit_in_basis(context, value.dimension(), &units_named(context, &NATURAL_BASIS)?)?;
    let kept = full.terms().iter().filter(|term| !NATURAL_BASIS[1..4].contains(&&*term.unit.symbol)).cloned();
    let unit = Unit::from_terms(kept, context.math)?;
    Ok(Quantity::measured(in_coherent_unit(context, value, full)?.numbers, unit))
}

/// Converts `value` to a system that the user lists, as in `system(µm, s, molecule)`.
pub fn in_own_system(context: &Context, value: &Quantity, units: &[Operand]) -> Result<Quantity> {
    let (mut basis, mut dimensions) = (Vec::new(), Vec::new());
    for Operand { quantity, span } in units {
        let unit = &quantity.unit;
        if !quantity.certain_scalar().is_some_and(Real::is_one) || !unit.is_proportional() {
            return Err(Error::dimension("a system of units must list only linear units, without numbers").at(*span));
        }
        if fit_powers(&dimensions, unit.dimension())? != Fit::None {
            let message = format!("the system has a unit for the dimension of `{unit}` already");
            return Err(Error::ambiguous(message).at(*span));
        }
        dimensions.push(unit.dimension().clone());
        basis.push(unit.clone());
    }
    in_coherent_unit(context, value, unit_in_basis(context, value.dimension(), &basis)?)
}

/// Returns the unit of `dimension` as a product of the independent units in `basis`. Base units make up for what the
/// basis lacks.
fn unit_in_basis(context: &Context, dimension: &Dimension, basis: &[Unit]) -> Result<Unit> {
    let (mut units, dimension) = (basis.to_vec(), &dimension.without_substances());
    let dimensions = |units: &[Unit]| units.iter().map(|unit| unit.dimension().clone()).collect::<Vec<_>>();
    // Mass comes last, so that an energy in the basis takes its place.
    let given = basis.iter().flat_map(|unit| unit.dimension().powers().iter().rev());
    for (base, _) in dimension.powers().iter().rev().chain(given) {
        if fit_powers(&dimensions(&units), &Dimension::of_base(base.clone()))? == Fit::None {
            units.push(unit_of_base(context, base)?);
        }
    }
    let Fit::One(powers) = fit_powers(&dimensions(&units), dimension)? else { return base_unit(context, dimension) };
    units.iter().zip(powers).try_fold(Unit::NONE, |product, (unit, power)| product.times(unit, power, context.math))
}

/// Returns the number of `value` that is farthest from zero, or `None` if all are zero.
pub(super) fn largest_of(value: &Quantity) -> Option<&Real> {
    let values = value.numbers.as_slice().iter().map(|number| &number.value);
    values.filter(|value| !value.is_zero()).max_by(|a, b| a.log2_estimate().total_cmp(&b.log2_estimate()))
}

/// Returns `unit` in each size that `best` may pick, from the largest down, or nothing if it takes no prefixes.
/// A unit with a binary prefix, such as `MiB`, gets only binary ones.
fn prefixed_forms(context: &Context, unit: &NamedUnit) -> Result<Vec<Unit>> {
    let unprefixed = match &*unit.symbol {
        "kg" => context.built_in_unit("g")?,
        symbol => context.units.spelled(symbol)?.unwrap_or_default(),
    };
    let Some(unprefixed) = unprefixed.single().filter(|named| named.dimension == unit.dimension) else {
        return Ok(Vec::new());
    };
    let is_written = |prefix: &Prefix| prefix.factor(context.math).is_ok_and(|factor| factor.is_same(&unit.prefix));
    let is_binary = Prefix::among(unprefixed.prefixes).any(|prefix| prefix.base == 2 && is_written(prefix));

    let mut forms = Vec::new();
    for prefix in Prefix::among(unprefixed.prefixes) {
        let is_wanted = if is_binary { prefix.base == 2 } else { prefix.base == 10 && prefix.power % 3 == 0 };
        if is_wanted {
            forms.extend(with_prefix(context, unprefixed, prefix)?);
        }
    }
    if !forms.is_empty() {
        forms.push(unprefixed.clone().into());
    }
    forms.sort_by(|a, b| b.factor().log2_estimate().total_cmp(&a.factor().log2_estimate()));
    Ok(forms)
}

/// Gives the first unit of the numerator the prefix that puts the largest number between 1 and 1000.
pub fn with_best_prefix(context: &Context, value: &Operand) -> Result<Quantity> {
    let math = context.math;
    if value.unit.has_substance() {
        let plain = Quantity::measured(value.numbers.clone(), value.unit.without_substances(math)?);
        return in_coherent_unit(context, value, with_best_prefix(context, &value.holding(plain))?.unit);
    }
    let terms = value.unit.terms();
    let position = terms.iter().position(|term| !term.exponent.is_negative());
    let (Some(largest), Some(position)) = (largest_of(value), position) else {
        return Ok(value.quantity.clone());
    };
    let forms = prefixed_forms(context, &terms[position].unit)?;
    if forms.is_empty() {
        return Ok(value.quantity.clone());
    }

    let amount = math.mul(&largest.abs(), value.unit.factor())?;
    let mut unit = value.unit.clone();
    for form in forms {
        let mut new_terms = terms.to_vec();
        new_terms[position].unit = form.terms()[0].unit.clone();
        let candidate = Unit::from_terms(new_terms, math)?;
        // `mg/kg` must not become `kg/kg`, which would cancel.
        if candidate.terms().len() != terms.len() {
            continue;
        }
        unit = candidate;
        if math.compare(&amount, unit.factor())?.is_ge() {
            break;
        }
    }
    in_coherent_unit(context, value, unit)
}
