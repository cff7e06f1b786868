//! Chooses the unit of a calculated product or quotient. The units of two operands come in, and the unit that a person
//! would write goes out: like terms cancel, and a product such as `V*A` gets its name, `W`. The caller rescales the
//! number to that unit.

use std::rc::Rc;

use super::Context;
use super::substance::net_substances;
use super::systems::base_unit;
use crate::catalog::{Chemical, Prefix};
use crate::error::Result;
use crate::unit::{Counts, Dimension, Exponent, History, Measure, NamedUnit, Substance, Term, Unit};

/// Returns the named units that may stand for a product of this `dimension`. The hertz, gray, sievert and becquerel are
/// left out, since they would claim to know what is measured.
fn plain_names(dimension: &Dimension) -> &'static [&'static str] {
    match ["mass", "current"].map(|base| !dimension.exponent_of(base).is_zero()) {
        [false, false] => &["m", "s", "K", "mol", "L"],
        [true, false] => &["g", "N", "Pa", "J", "W"],
        [false, true] => &["A", "C"],
        [true, true] => &["V", "F", "ohm", "S", "Wb", "T", "H"],
    }
}

/// Adds each of `incoming` to the term of `terms` that it best cancels or joins.
fn merge(mut terms: Vec<Term>, mut incoming: Vec<Term>) -> Result<Vec<Term>> {
    let fits: [fn(&Term, &Term) -> bool; 3] = [
        |known, new| known.unit.is_same(&new.unit),
        |known, new| {
            known.unit.dimension == new.unit.dimension && known.exponent.is_negative() != new.exponent.is_negative()
        },
        |known, new| known.unit.dimension == new.unit.dimension,
    ];
    for fit in fits {
        for new in incoming.iter_mut().filter(|new| !new.exponent.is_zero()) {
            if let Some(known) = terms.iter_mut().find(|known| !known.exponent.is_zero() && fit(known, new)) {
                known.exponent = known.exponent.plus(std::mem::replace(&mut new.exponent, Exponent::ZERO))?;
            }
        }
    }
    terms.extend(incoming);
    terms.retain(|term| !term.exponent.is_zero() && !term.unit.dimension.is_none());
    Ok(terms)
}

/// Returns the unit of `left × right^power`.
pub fn product_unit(context: &Context, left: &Unit, right: &Unit, power: Exponent) -> Result<Unit> {
    // Scaling by a number keeps the unit, but `50 * 20%` is 10.
    let scaled = if right.is_none() { Some(left) } else { (left.is_none() && power == Exponent::ONE).then_some(right) };
    if let Some(unit) = scaled.filter(|unit| !unit.is_percent()) {
        return Ok(unit.clone());
    }
    let unit = Unit::from_terms(merge(left.terms().to_vec(), right.powered_terms(power)?)?, context.math)?;
    if left.has_substance() || right.has_substance() {
        return Ok(named_product(context, left, right, power)?.unwrap_or(unit));
    }
    if unit.dimension().is_none() {
        return Ok(Unit::NONE);
    }
    let has_own_terms = |unit: &Unit| !unit.dimension().is_none() || unit.terms().len() > 1;
    let simpler = if unit.terms().len() > 1 && has_own_terms(left) && has_own_terms(right) {
        simpler(context, &unit)?
    } else {
        None
    };
    let is_moment = || matches!(unit.terms(), terms @ [_, _] if terms.iter().any(|term| term.exponent == Exponent::ONE && term.unit.dimension.is("length")));
    match simpler.as_ref().and_then(Unit::single).filter(|named| &*named.symbol == "J" && is_moment()) {
        Some(energy) => Ok(NamedUnit { history: Some(Rc::new(History::Product(unit))), ..energy.clone() }.into()),
        None => with_clear_differences(context, simpler.unwrap_or(unit)),
    }
}

/// Tells whether `substance` is only the solvent in a product of `factors`. That is so if a volume of a liquid is
/// multiplied by a concentration, which belongs to something that is dissolved in it.
fn is_solvent(substance: &Substance, factors: [&Unit; 2]) -> bool {
    let is_concentration = |unit: &&Unit| {
        let is_per_volume = unit.dimension().exponent_of("length") == Exponent::whole(-3) && !unit.has_substance();
        // A density is told from a concentration by its size, as with `g/mL`, or by having `kg` or `lb` in it.
        let is_density = unit.factor().log2_estimate() > 9.0
            || unit.terms().iter().any(|term| matches!(&*term.unit.spelling, "kg" | "lb"));
        is_per_volume && (Measure::of(unit.dimension()) == Measure::Amount || !is_density)
    };
    substance.measure() == Measure::Other
        && factors.iter().any(is_concentration)
        && Chemical::named(&substance.written).is_some_and(Chemical::is_liquid)
}

/// Returns the unit of a product that names a substance. The unit is found without the name, which is then put back if
/// the result can be an amount of a substance.
fn named_product(context: &Context, left: &Unit, right: &Unit, power: Exponent) -> Result<Option<Unit>> {
    let math = context.math;
    let plain = product_unit(context, &left.without_substances(math)?, &right.without_substances(math)?, power)?;
    Ok(match net_substances(&[(left, Exponent::ONE), (right, power)])?[..] {
        [] => Some(plain),
        [(substance, _)] if is_solvent(substance, [left, right]) => Some(plain),
        [(substance, power)] if power == Exponent::ONE && !plain.dimension().is_none() => {
            // Beside a counted word, as in `kg water/kg air`, the name must stay.
            let is_counted = plain.terms().iter().any(|term| term.unit.is_undeclared);
            plain.naming(substance, math)?.or((!is_counted).then_some(plain))
        }
        _ => None,
    })
}

/// Replaces `degC` by `delta_degC` in a unit that has no denominator, where `degC` would be read back as a temperature.
pub fn with_clear_differences(context: &Context, unit: Unit) -> Result<Unit> {
    if unit.has_denominator() { Ok(unit) } else { unit.as_difference(context.math) }
}

fn simpler(context: &Context, unit: &Unit) -> Result<Option<Unit>> {
    let dimension = unit.dimension();
    // `W/Hz` is a spectral density, and nobody calls it a joule.
    let is_density = unit.terms().iter().any(|term| term.unit.counts == Counts::Cycles && term.exponent.is_negative());
    let named = plain_named(context, dimension)?.filter(|_| !unit.has_offset_steps() && !is_density);
    if let Some(prefixed) = named.as_ref().map(|named| prefixed_to(context, named, unit)).transpose()?.flatten() {
        return Ok(Some(prefixed));
    }
    let is_base = dimension.is_base();
    let expanded = expanded(context, unit)?;
    if expanded.terms().len() < unit.terms().len()
        && (is_base || context.math.compare(expanded.factor(), unit.factor())?.is_eq())
    {
        return Ok(Some(expanded));
    }
    // `N/kg` is an acceleration, and `J/atm` a volume.
    let is_motion = dimension.exponent_of("length") == Exponent::ONE
        && dimension.powers().iter().all(|(base, _)| matches!(&*base.name, "length" | "time"))
        && unit.terms().iter().any(|term| !term.unit.dimension.exponent_of("mass").is_zero());
    if is_base || is_motion {
        return base_unit(context, dimension).map(Some);
    }
    Ok(named.filter(|named| unit.has_denominator() && named.single().is_some_and(|named| &*named.symbol == "L")))
}

fn plain_named(context: &Context, dimension: &Dimension) -> Result<Option<Unit>> {
    for name in plain_names(dimension) {
        let unit = context.built_in_unit(name)?;
        if unit.dimension() == dimension {
            return Ok(Some(unit));
        }
    }
    Ok(None)
}

/// Returns `named` with the prefix that makes it as large as `unit`, or `None` if no prefix does.
fn prefixed_to(context: &Context, named: &Unit, unit: &Unit) -> Result<Option<Unit>> {
    let ratio = context.math.div(unit.factor(), named.factor())?;
    let Some(single) = named.single().filter(|_| !ratio.is_one()) else { return visible(context, named.clone()) };
    let power = libm::round(ratio.log2_estimate() * std::f64::consts::LOG10_2) as i64;
    match Prefix::among(single.prefixes).find(|prefix| prefix.base == 10 && prefix.power == power && power % 3 == 0) {
        Some(prefix) if prefix.factor(context.math)?.is_same(&ratio) => with_prefix(context, single, prefix),
        _ => Ok(None),
    }
}

/// Returns `unit`, unless the user has defined its spelling as something else.
fn visible(context: &Context, unit: Unit) -> Result<Option<Unit>> {
    let found = context.units.spelled(&unit.to_string())?;
    Ok(found.filter(|found| found.single().zip(unit.single()).is_some_and(|(a, b)| a.is_same(b))))
}

/// Returns `unit` with `prefix` on its symbol, unless that spells another unit.
pub fn with_prefix(context: &Context, unit: &NamedUnit, prefix: &Prefix) -> Result<Option<Unit>> {
    let factor = context.math.mul(&context.math.div(&unit.factor, &unit.prefix)?, &prefix.factor(context.math)?)?;
    let Some(found) = context.units.spelled(&format!("{}{}", prefix.symbol, unit.symbol))? else { return Ok(None) };
    Ok((*found.dimension() == unit.dimension && context.math.compare(found.factor(), &factor)?.is_eq())
        .then_some(found))
}

/// Returns `unit` with abbreviations such as `mph` written out and cancelled.
fn expanded(context: &Context, unit: &Unit) -> Result<Unit> {
    let mut terms = Vec::new();
    for term in unit.terms() {
        let parts = term
            .unit
            .abbreviates
            .as_ref()
            .map_or_else(|| Ok(vec![term.clone()]), |parts| parts.powered_terms(term.exponent))?;
        terms = merge(terms, parts)?;
    }
    Unit::from_terms(terms, context.math)
}
