//! Units that share a dimension and still measure different things, as the watt and the var do.

use super::{Context, Operand};
use crate::error::{Error, Result};
use crate::unit::{Exponent, Unit};

/// Two groups of units, by their symbols.
pub struct Unlike {
    sides: [&'static [&'static str]; 2],
    /// This says what must hold for a unit of one group to equal a unit of the other.
    pub assumption: &'static str,
    /// This is true if a sum of the two has a meaning under that assumption.
    may_add: bool,
}

const fn unlike(left: &'static [&'static str], right: &'static [&'static str], assumption: &'static str) -> Unlike {
    Unlike { sides: [left, right], assumption, may_add: true }
}

pub static UNLIKE: [Unlike; 8] = [
    unlike(&["ppmv", "ppbv", "%v/v"], &["ppmw", "ppbw", "%w/w"], "that all parts of the mixture have one density"),
    unlike(&["Gy", "Rad"], &["Sv", "rem"], "a radiation weighting factor of 1"),
    unlike(&["VA"], &["W", "hp", "Wh"], "a power factor of 1"),
    Unlike { may_add: false, ..unlike(&["var"], &["W", "hp", "VA", "Wh"], "that reactive power is all of the power") },
    unlike(&["lm"], &["cd"], "a beam of one steradian"),
    unlike(&["lx", "fc"], &["cd", "nit"], "a solid angle of one steradian"),
    unlike(&["Bq", "Ci", "dpm"], &["Hz"], "that one decay is one cycle"),
    unlike(&["Bq", "Ci", "dpm"], &["cps", "cpm"], "that every decay is counted"),
];

/// Tells whether `unit` has one of `symbols` to the first power. Higher powers do not count, since squares of unlike
/// things do add, as in `P^2 + Q^2`.
fn has_any(unit: &Unit, symbols: &[&str]) -> bool {
    unit.terms().iter().any(|term| term.exponent == Exponent::ONE && symbols.contains(&&*term.unit.symbol))
}

impl Unlike {
    /// Returns the symbols of the other group, if `symbol` is in one of the groups.
    pub fn opposite_of(&self, symbol: &str) -> Option<&'static [&'static str]> {
        let [left, right] = self.sides;
        [(left, right), (right, left)].into_iter().find(|(group, _)| group.contains(&symbol)).map(|(_, other)| other)
    }

    /// Tells whether `a` belongs only to one group, and `b` only to the other.
    fn separates(&self, a: &Unit, b: &Unit) -> bool {
        let groups_of = |unit: &Unit| self.sides.map(|symbols| has_any(unit, symbols));
        match groups_of(a) {
            [true, false] => groups_of(b) == [false, true],
            [false, true] => groups_of(b) == [true, false],
            _ => false,
        }
    }
}

/// Checks two terms of a sum, or two elements of an array. Unlike units are refused if they cannot add, and otherwise
/// get a note.
pub fn check_alike(context: &Context, left: &Operand, right: &Operand) -> Result<()> {
    if left.unit.is_identical(&right.unit) || left.dimension() != right.dimension() {
        return Ok(());
    }
    let Some(unlike) = UNLIKE.iter().find(|unlike| unlike.separates(&left.unit, &right.unit)) else { return Ok(()) };
    if unlike.may_add {
        context.note(format!("counting `{}` as `{}` assumes {}", right.unit, left.unit, unlike.assumption));
        return Ok(());
    }
    if !context.applies_correction("reactive power no longer adds to other power") {
        return Ok(());
    }
    Err(Error::dimension(format!(
        "`{}` and `{}` cannot be added, since only one of them is reactive power",
        left.unit, right.unit
    ))
    .at(left.span.to(right.span))
    .with_help("the apparent power is `hypot(P, Q) -> kVA`, and the complex power `P + Q * 1i`")
    .with_help("if both terms are reactive, convert the other one first: `(… -> kvar)`"))
}
