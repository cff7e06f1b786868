//! A [`NamedUnit`] is one unit under one spelling, such as `km` or `kilometres`. It holds all that arithmetic needs to
//! know of the unit, so no rule has to look its name up again.

use std::rc::Rc;

use super::{Dimension, Substance, Unit};
use crate::number::Real;

#[derive(Clone, Debug)]
pub struct NamedUnit {
    /// This is the name as it was written, such as `kilometres`.
    pub spelling: Rc<str>,
    /// This is the first name in the unit's definition, without a prefix, such as `m`.
    pub symbol: Rc<str>,
    /// This is the size of the prefix in the spelling, or one if there is none.
    pub prefix: Real,
    pub prefixes: Prefixes,
    /// This is the size of one step in base units. For a level, it is the size of the reference.
    pub factor: Real,
    pub dimension: Dimension,
    pub scale: Scale,
    pub counts: Counts,
    /// This is the product that the name abbreviates, such as `mi/h` for `mph`.
    pub abbreviates: Option<Unit>,
    pub substance: Option<Rc<Substance>>,
    /// This is true for an unknown word that serves as a dimension of its own, as in `3 pigs`.
    pub is_undeclared: bool,
    pub history: Option<Rc<History>>,
    /// If this is set, a variable or a constant of the same name wins over the unit.
    pub is_yielding: bool,
}

/// What a result came from, where its unit does not say.
#[derive(Debug)]
pub enum History {
    /// The result is a force times a length, which may be an energy or a torque.
    Product(Unit),
    /// The result is the time from this moment to another.
    Since(jiff::ZonedDateTime),
}

/// How a number in a unit relates to the amount that it measures.
#[derive(Clone, Debug)]
pub enum Scale {
    Linear,
    /// The number is the difference of two readings of an offset unit, as with `delta_degC`.
    Difference,
    /// The number is a reading whose zero lies at this amount in base units, as with `degC`.
    Offset(Real),
    Level(Level),
    /// The number is a plain ratio, of which a factor of ten is this many decibels: 10 for power, 20 for amplitude.
    Ratio(i64),
    Function(Curve),
}

/// A handle for the function and the inverse that define a unit such as `AWG`. The functions themselves are kept in
/// `names`.
#[derive(Clone, Copy, Debug)]
pub struct Curve(pub usize);

/// A logarithmic scale, on which a number is the logarithm of the ratio to a reference.
#[derive(Clone, Debug)]
pub struct Level {
    /// A factor of ten in the amount is this many decibels: 10 for power, 20 for amplitude.
    pub decibels_per_decade: i64,
    /// A step of one in the number is this many decibels: 1 for `dBm`, 10 for `Bm`, -10 for `pH`.
    pub decibels_per_step: Real,
}

/// What a unit counts, where its dimension does not say.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Counts {
    #[default]
    Nothing,
    /// The unit is the hertz, or is made from it.
    Cycles,
    /// The unit is the revolution, or is made from it.
    Turns,
    /// The unit is the dalton, so the mass is that of one molecule.
    PerMolecule,
}

/// The prefixes that a unit takes, as bits by position in the table of prefixes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Prefixes(pub u32);

impl NamedUnit {
    pub fn new(name: &str, factor: Real, dimension: Dimension) -> Self {
        let name: Rc<str> = name.into();
        Self {
            spelling: name.clone(),
            symbol: name,
            prefix: Real::ONE,
            prefixes: Prefixes::default(),
            factor,
            dimension,
            scale: Scale::Linear,
            counts: Counts::Nothing,
            abbreviates: None,
            substance: None,
            is_undeclared: false,
            history: None,
            is_yielding: false,
        }
    }

    /// Returns the unit for differences between readings of this one, such as `delta_degC`.
    pub fn difference(&self) -> Self {
        let name = format!("delta_{}", self.symbol);
        Self { scale: Scale::Difference, ..Self::new(&name, self.factor.clone(), self.dimension.clone()) }
    }

    /// Tells whether the two are the same unit, however they are spelled.
    pub fn is_same(&self, other: &Self) -> bool {
        self.symbol == other.symbol
            && self.dimension == other.dimension
            && self.factor.is_same(&other.factor)
            && self.prefix.is_same(&other.prefix)
    }
}
