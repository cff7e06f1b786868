//! Keeps a force times a length a moment. It has the dimension of an energy, so only the way that its unit was written
//! tells that joules would be wrong.

use super::{is_handy, largest_within, with_customary_prefixes};
use crate::error::Result;
use crate::number::Real;
use crate::quantity::Context;
use crate::unit::{Exponent, History, NamedUnit, Term, Unit};

/// The units of a force times a length.
pub struct Moment {
    force: NamedUnit,
    length: NamedUnit,
    /// This is the product of the two.
    product: Unit,
}

fn is_power_of_length(term: &Term) -> bool {
    matches!(term.unit.dimension.powers(), [(base, _)] if &*base.name == "length")
}

/// Returns the terms of `unit`, with a load such as `klf` written out as a force for each length.
fn with_loads_written_out(unit: &Unit, is_force: impl Fn(&Term) -> bool) -> Result<Vec<Term>> {
    let is_line_load = |parts: &&Unit| matches!(parts.terms(), [force, length] if is_force(force) && length.exponent == Exponent::MINUS_ONE);
    let mut terms = Vec::new();
    for term in unit.terms() {
        match term.unit.abbreviates.as_ref().filter(is_line_load) {
            Some(load) => terms.extend(load.powered_terms(term.exponent)?),
            None => terms.push(term.clone()),
        }
    }
    Ok(terms)
}

impl Moment {
    /// Returns the moment that `unit` spells, as `kN*m` and `klf*ft^2` do. A pressure times a volume is none, since that
    /// is usually work.
    pub fn written_as(context: &Context, unit: &Unit) -> Result<Option<Self>> {
        let written = match unit.single().and_then(|named| named.history.as_deref()) {
            Some(History::Product(product)) => product,
            _ => unit,
        };
        if written.terms().len() < 2 || written.dimension() != context.built_in_unit("J")?.dimension() {
            return Ok(None);
        }
        let newton = context.built_in_unit("N")?;
        let is_force = |term: &Term| term.unit.dimension == *newton.dimension();
        let terms = with_loads_written_out(written, is_force)?;
        let [force] = Vec::from_iter(terms.iter().filter(|term| !is_power_of_length(term)))[..] else {
            return Ok(None);
        };
        let Some(length) = terms.iter().find(|term| term.unit.dimension.is("length")) else { return Ok(None) };
        if !is_force(force) {
            return Ok(None);
        }

        let force = NamedUnit::clone(&force.unit);
        let length = NamedUnit::clone(&length.unit);
        let has_only_these = terms.len() == 2 && terms.iter().all(|term| term.exponent == Exponent::ONE);
        let product = if has_only_these {
            written.clone()
        } else {
            Unit::from(force.clone()).times(&length.clone().into(), Exponent::ONE, context.math)?
        };
        Ok(Some(Self { force, length, product }))
    }

    /// Returns the unit for a moment of this `amount`. A metric one is in newton metres, if a customary prefix makes
    /// the number handy.
    pub fn unit_for(self, context: &Context, amount: &Real) -> Result<Unit> {
        let is_tidy_already = &*self.length.spelling == "m" && is_handy(context, amount, &self.product)?;
        if &*self.force.symbol != "N" || is_tidy_already {
            return Ok(self.product);
        }
        let newton = context.built_in_unit("N")?;
        let metre = context.built_in_unit("m")?;
        let mut candidates = Vec::new();
        for force in with_customary_prefixes(context, &newton.terms()[0].unit)? {
            candidates.push(force.times(&metre, Exponent::ONE, context.math)?);
        }
        match largest_within(context, amount, &candidates) {
            Some(best) if is_handy(context, amount, best)? => Ok(best.clone()),
            _ => Ok(self.product),
        }
    }
}
