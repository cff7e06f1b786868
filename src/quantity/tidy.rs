//! Chooses the unit that a person would write a result in, when the input names no target. It prefers one named unit,
//! with a customary prefix that gives a number of handy size.

use super::simplify::with_prefix;
use super::systems::{in_coherent_unit, in_si, largest_of};
use super::{Context, Quantity};
use crate::catalog::{PREFIXES, everyday};
use crate::error::{Error, Result};
use crate::number::Real;
use crate::unit::{Counts, Exponent, History, NamedUnit, Unit};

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
    let count = |unit: &Unit| math.div(&amount, unit.factor());
    let is_handy = |unit: &Unit| {
        Ok::<_, Error>(
            math.compare(&count(unit)?, &Real::ratio(1, 10))?.is_ge()
                && math.compare(&count(unit)?, &Real::from(1000))?.is_lt(),
        )
    };

    if let Some(History::Product(moment)) = unit.single().and_then(|named| named.history.as_deref())
        && is_handy(moment)?
    {
        return in_coherent_unit(context, value, moment.clone());
    }
    // `N*m` is kept, since it is how a moment is written.
    if matches!(unit.terms(), [force, length] if &*force.unit.symbol == "N" && &*length.unit.spelling == "m" && force.exponent == length.exponent)
        && is_handy(unit)?
    {
        return Ok(value.clone());
    }
    let Some(named) = named_unit(context, value)? else { return Ok(value.clone()) };
    let Some(single) = named.single() else { return in_coherent_unit(context, value, named) };
    let candidates = with_customary_prefixes(context, single)?;
    // A number that reads well keeps its digits.
    if is_handy(unit)? {
        if unit.single().is_some() {
            return Ok(value.clone());
        }
        if let Some(same) = candidates.iter().find(|candidate| candidate.factor().is_same(unit.factor())) {
            return in_coherent_unit(context, value, same.clone());
        }
    }
    let is_at_least_one = |unit: &&Unit| math.compare(&amount, unit.factor()).is_ok_and(|order| order.is_ge());
    in_coherent_unit(
        context,
        value,
        candidates.iter().find(is_at_least_one).or(candidates.last()).unwrap_or(&named).clone(),
    )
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
        [only] if only.exponent != Exponent::MINUS_ONE || &*only.unit.symbol != "s" => None,
        _ if unit.counts(Counts::Cycles) => None,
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
