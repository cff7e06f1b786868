//! Converts between UCUM codes by UCUM's own rules, which differ from ours. Moles, equivalents and osmoles are plain
//! numbers there, an angle is not, and no value is inverted to fit a target.

use super::bridge::{Spare, bridge, bridge_hints, bridge_with_spares};
use super::mismatch::mismatch;
use super::{Context, Operand, Quantity, express};
use crate::error::{Error, Result};
#[cfg(feature = "cli")]
use crate::unit::Dimension;
use crate::unit::Exponent;

/// UCUM treats the two units of each pair as the same, apart from a factor.
const IDENTITIES: [(&str, &str); 2] = [("Eq", "mol"), ("Osm", "mol")];

/// Returns the ratios that UCUM treats as the number 1. They keep their dimensions here, so that `--via` can still give
/// a valence or a molar mass.
fn ones(context: &Context) -> Result<Vec<Spare>> {
    let mut ones = Vec::new();
    for (above, below) in IDENTITIES {
        let unit = context.built_in_unit(above)?;
        ones.push(Spare::of(&unit.times(&context.built_in_unit(below)?, Exponent::MINUS_ONE, context.math)?));
    }
    ones.push(Spare::of(&context.built_in_unit("molecule")?));
    Ok(ones)
}

/// Returns `dimension` as UCUM sees it, which is without moles, equivalents and osmoles.
#[cfg(feature = "cli")]
pub fn coded_dimension(dimension: &Dimension) -> Dimension {
    dimension.keeping(|base| !matches!(&*base.name, "amount" | "chemical_equivalents" | "osmotic_amount"))
}

pub fn convert_coded(context: &Context, value: &Operand, target: &Operand, via: &[Operand]) -> Result<Quantity> {
    if via.is_empty()
        && value.dimension() == target.dimension()
        && let Some(converted) = express(context, value, &target.unit)?
    {
        return Ok(converted);
    }
    if let Some((converted, _)) = bridge_with_spares(context, value, &target.unit, via, &ones(context)?)? {
        return Ok(converted);
    }
    if !via.is_empty() {
        return bridge(context, value, target, via);
    }
    let excess = value.dimension().times(target.dimension(), Exponent::MINUS_ONE)?;
    if excess.powers().iter().any(|(base, _)| base.is_arbitrary()) {
        let (from, to) = (&value.unit, &target.unit);
        let message = format!("cannot convert `{from}` to `{to}`: an arbitrary unit converts only to itself");
        return Err(Error::dimension(message).at(value.span.to(target.span)));
    }
    let help = match value.is_bare() {
        true => vec!["the number has no unit; write one after it".to_owned()],
        false => {
            let as_option = |hint: &String| hint.replace(&format!("-> {} via", target.unit), "--via");
            bridge_hints(context, value, target).iter().map(as_option).collect()
        }
    };
    Err(mismatch(context, |from, to| format!("cannot convert {from} to {to}"), value, target).with_any_help(help))
}
