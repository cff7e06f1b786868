//! Chooses the unit that a person would write a result in, when the input names no target. It prefers one named unit,
//! with a customary prefix that gives a number of handy size. A force times a length stays a moment.

mod moment;

use super::simplify::with_prefix;
use super::systems::{in_coherent_unit, in_si, largest_of};
use super::{Context, Quantity};
use crate::catalog::{PREFIXES, everyday};
use crate::error::Result;
use crate::number::Real;
use crate::unit::{Counts, Exponent, NamedUnit, Unit};
use moment::Moment;

/// These units, from the largest down, are used for long times. The second takes only prefixes that make it smaller.
const TIMES: [&str; 4] = ["yr", "d", "h", "min"];

/// Returns `value` in one named unit with a customary prefix, if there is such a unit. A unit that is not metric is
/// kept.
pub fn tidied(context: &Context, value: &Quantity) -> Result<Quantity> {
    let (unit, math) = (&value.unit, context.math);
    let is_plain =
        unit.is_proportional() && !unit.has_offset_steps() && !unit.has_substance() && !unit.dimension().is_none();
    let Some(amount) = largest_of(value).filter(|_| is_plain) else { return Ok(value.clone()) };
    let amount = math.mul(&amount.abs(), unit.factor())?;
    if let Some(moment) = Moment::written_as(context, unit)? {
        return in_coherent_unit(context, value, moment.unit_for(context, &amount)?);
    }
    if let Some(named) = with_reciprocal_named(context, unit)? {
        return in_coherent_unit(context, value, named);
    }
    let Some(named) = named_unit(context, value)? else { return Ok(value.clone()) };
    let Some(single) = named.single() else { return in_coherent_unit(context, value, named) };
    let candidates = with_customary_prefixes(context, single)?;
    // A number that reads well keeps its digits.
    if is_handy(context, &amount, unit)? {
        if unit.single().is_some() {
            return Ok(value.clone());
        }
        if let Some(same) = candidates.iter().find(|candidate| candidate.factor().is_same(unit.factor())) {
            return in_coherent_unit(context, value, same.clone());
        }
    }
    in_coherent_unit(context, value, largest_within(context, &amount, &candidates).unwrap_or(&named).clone())
}

/// Tells whether `amount`, which is in base units, is a number from 0.1 to 1000 in `unit`.
fn is_handy(context: &Context, amount: &Real, unit: &Unit) -> Result<bool> {
    let math = context.math;
    let count = math.div(amount, unit.factor())?;
    Ok(math.compare(&count, &Real::ratio(1, 10))?.is_ge() && math.compare(&count, &Real::from(1000))?.is_lt())
}

/// Returns the first of `candidates` in which `amount` is at least one, or else the last.
fn largest_within<'u>(context: &Context, amount: &Real, candidates: &'u [Unit]) -> Option<&'u Unit> {
    let is_at_least_one = |unit: &&Unit| context.math.compare(amount, unit.factor()).is_ok_and(|order| order.is_ge());
    candidates.iter().find(is_at_least_one).or(candidates.last())
}

/// Returns the unit of a resistivity for `cm/µS`, or of a conductivity for `1/(MΩ*cm)`. It is as large as `unit`.
fn with_reciprocal_named(context: &Context, unit: &Unit) -> Result<Option<Unit>> {
    let [first, second] = unit.terms() else { return Ok(None) };
    let (length, other) = if first.unit.dimension.is("length") { (first, second) } else { (second, first) };
    let name = match &*other.unit.symbol {
        "S" if length.exponent == Exponent::ONE => "Ω",
        "Ω" if length.exponent == Exponent::MINUS_ONE => "S",
        _ => return Ok(None),
    };
    let length = Unit::from_terms([length.clone()], context.math)?;
    for prefixed in with_customary_prefixes(context, &context.built_in_unit(name)?.terms()[0].unit)? {
        let product = prefixed.times(&length, Exponent::ONE, context.math)?;
        if product.dimension() == unit.dimension() && product.factor().is_same(unit.factor()) {
            return Ok(Some(product));
        }
    }
    Ok(None)
}

/// Returns the unit, without a prefix, that results like `value` are usually given in.
fn named_unit(context: &Context, value: &Quantity) -> Result<Option<Unit>> {
    let (unit, dimension) = (&value.unit, value.dimension());
    let has = |symbols: &[&str]| unit.terms().iter().any(|term| symbols.contains(&&*term.unit.symbol));
    let is_product = unit.single().is_none();
    let families: [(&str, bool); 6] = [
        ("g", is_product || has(&["g", "kg"])),
        ("s", is_product || has(&["s", "min", "h"])),
        ("M", has(&["mol", "M"])),
        ("Wh", has(&["Ah", "Wh", "h"])),
        ("Hz", unit.counts(Counts::Cycles)),
        ("L", has(&["L"])),
    ];
    for (name, _) in families.into_iter().filter(|(_, is_likely)| *is_likely) {
        let named = context.built_in_unit(name)?;
        if named.dimension() == dimension {
            return Ok(Some(named));
        }
    }
    Ok(match unit.terms() {
        [only] if only.exponent == Exponent::ONE => {
            context.units.spelled(&only.unit.symbol)?.filter(|_| only.unit.prefixes.0 != 0)
        }
        // `µs^-1` may be a frequency or an angular one, so it stays a reciprocal time.
        [only] if only.exponent == Exponent::MINUS_ONE && &*only.unit.symbol == "s" => {
            Some(in_si(context, value)?.unit)
        }
        // The reciprocal of a unit may have a name, as `mS^-1` is in ohms.
        [only] if only.exponent == Exponent::MINUS_ONE => {
            Some(in_si(context, value)?.unit).filter(|si| si.single().is_some())
        }
        [_] => None,
        _ if unit.counts(Counts::Cycles) => None,
        // A distance for each volume, such as `mi/gal`, is a reciprocal area, but nobody writes it so.
        _ if dimension.exponent_of("length") == Exponent::whole(-2) && dimension.powers().len() == 1 => None,
        // The squared angle in a centrifuge's `rpm^2*cm/g0` is no solid angle.
        _ if dimension.exponent_of("angle") == Exponent::whole(2) && !has(&["sr"]) => None,
        _ => Some(in_si(context, value)?.unit).filter(|si| si.terms().len() == 1),
    })
}

/// Returns `unit` in each size that people use, from the largest down.
fn with_customary_prefixes(context: &Context, unit: &NamedUnit) -> Result<Vec<Unit>> {
    let mut sizes = vec![unit.clone().into()];
    for prefix in PREFIXES.iter().filter(|prefix| {
        prefix.base == 10 && prefix.power % 3 == 0 && everyday::is_customary_prefix(&unit.symbol, prefix)
    }) {
        sizes.extend(with_prefix(context, unit, prefix)?);
    }
    for name in TIMES.iter().filter(|_| &*unit.symbol == "s") {
        sizes.push(context.built_in_unit(name)?);
    }
    sizes.sort_by(|a: &Unit, b| b.factor().log2_estimate().total_cmp(&a.factor().log2_estimate()));
    Ok(sizes)
}
