//! A [`Dimension`] is a product of rational powers of base dimensions, such as length/time². The set of bases is open,
//! since users, counted words and named substances all add their own.

use std::fmt;
use std::rc::Rc;

use super::{Exponent, write_product};
use crate::error::Result;

/// These are the bases that the catalog declares, in the order in which a product writes them.
const CUSTOMARY_ORDER: [&str; 8] =
    ["mass", "angle", "length", "time", "current", "temperature", "amount", "luminous_intensity"];

/// A dimension that is not derived from others.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Base {
    rank: usize,
    /// The name is a word such as `length` or `fish`.
    pub name: Rc<str>,
    /// This is the symbol of the unit that has a factor of one, such as `m`.
    pub symbol: Rc<str>,
}

impl Base {
    pub fn new(name: &str, symbol: &str) -> Self {
        let rank = CUSTOMARY_ORDER.iter().position(|known| *known == name).unwrap_or(CUSTOMARY_ORDER.len());
        Self { rank, name: name.into(), symbol: symbol.into() }
    }

    /// Makes the base dimension of an arbitrary UCUM unit, such as `[arb'U]`, which converts to nothing else.
    pub fn arbitrary(code: &str) -> Self {
        Self::new(&format!("arbitrary_{}", code.trim_matches(['[', ']'])), code)
    }

    pub fn is_arbitrary(&self) -> bool {
        self.name.starts_with("arbitrary_") || matches!(&*self.name, "biological_activity" | "colony_count")
    }

    /// Tells whether this base only marks a substance, as `N by mass` does. Its symbol is then the formula. No user's
    /// name can match, since none has a space.
    pub fn is_substance(&self) -> bool {
        self.name.contains(" by ")
    }

    fn is_angle(&self) -> bool {
        &*self.name == "angle"
    }
}

/// A product of powers of bases. They are sorted by base, and no exponent is zero.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Dimension(Vec<(Rc<Base>, Exponent)>);

impl Dimension {
    pub const NONE: Self = Self(Vec::new());

    pub fn of_base(base: Rc<Base>) -> Self {
        Self(vec![(base, Exponent::ONE)])
    }

    pub fn is_none(&self) -> bool {
        self.0.is_empty()
    }

    pub fn powers(&self) -> &[(Rc<Base>, Exponent)] {
        &self.0
    }

    pub fn exponent_of(&self, name: &str) -> Exponent {
        self.0.iter().find(|(base, _)| &*base.name == name).map_or(Exponent::ZERO, |(_, exponent)| *exponent)
    }

    pub fn is_base(&self) -> bool {
        matches!(self.0[..], [(_, exponent)] if exponent == Exponent::ONE)
    }

    /// Tells whether this is the first power of the base called `name`, and nothing else.
    pub fn is(&self, name: &str) -> bool {
        self.0.len() == 1 && self.exponent_of(name) == Exponent::ONE
    }

    /// Returns `self × other^power`.
    pub fn times(&self, other: &Self, power: Exponent) -> Result<Self> {
        self.clone().into_times(other, power)
    }

    /// Returns `self × other^power`, and reuses the memory of `self`.
    pub(super) fn into_times(self, other: &Self, power: Exponent) -> Result<Self> {
        let mut powers = self.0;
        for (base, exponent) in &other.0 {
            let exponent = exponent.times(power)?;
            match powers.binary_search_by(|(known, _)| known.cmp(base)) {
                Ok(at) => powers[at].1 = powers[at].1.plus(exponent)?,
                Err(at) => powers.insert(at, (base.clone(), exponent)),
            }
        }
        powers.retain(|(_, exponent)| !exponent.is_zero());
        Ok(Self(powers))
    }

    pub fn inverse(&self) -> Self {
        Self(self.0.iter().map(|(base, exponent)| (base.clone(), exponent.negated())).collect())
    }

    pub fn angle(&self) -> Exponent {
        self.exponent_of("angle")
    }

    /// Returns the dimension that is left when a radian counts as one.
    pub fn without_angle(&self) -> Self {
        self.keeping(|base| !base.is_angle())
    }

    pub fn keeping(&self, is_kept: impl Fn(&Base) -> bool) -> Self {
        Self(self.0.iter().filter(|(base, _)| is_kept(base)).cloned().collect())
    }

    /// Tells whether the two are the same when a radian counts as one. An angle and a solid angle still differ.
    pub fn matches(&self, other: &Self) -> bool {
        if self == other {
            return true;
        }
        let rest = self.without_angle();
        rest == other.without_angle() && (!rest.is_none() || self.is_none() || other.is_none())
    }
}

impl fmt::Display for Dimension {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&write_product(self.0.iter().map(|(base, exponent)| (&*base.name, *exponent))))
    }
}
