//! A unit with a name of its own, under one spelling.

use std::rc::Rc;

use super::{Dimension, Substance, Unit};
use crate::number::Real;

#[derive(Clone, Debug)]
pub struct NamedUnit {
    /// As it was written: `kilometres`.
    pub spelling: Rc<str>,
    /// The first name in its definition, without a prefix: `m`.
    pub symbol: Rc<str>,
    /// The size of the prefix in the spelling, or one.
    pub prefix: Real,
    pub prefixes: Prefixes,
    /// The size of one step in base units. For a level, that of its reference.
    pub factor: Real,
    pub dimension: Dimension,
    pub scale: Scale,
    pub counts: Counts,
    /// The product that the name abbreviates, such as `mi/h` for `mph`.
    pub abbreviates: Option<Unit>,
    pub substance: Option<Rc<Substance>>,
    /// An unknown word that stands as a dimension of its own.
    pub is_undeclared: bool,
    pub history: Option<Rc<History>>,
    /// Whether a variable or a constant of this name wins over it.
    pub is_yielding: bool,
}

/// What a result came from, where its unit does not say.
#[derive(Debug)]
pub enum History {
    /// A force times a length, which is an energy or a torque.
    Product(Unit),
    /// The time from this moment to another.
    Since(jiff::ZonedDateTime),
}

/// How a number in a unit relates to the amount that it measures.
#[derive(Clone, Debug)]
pub enum Scale {
    Linear,
    /// The difference of two readings of an offset unit: `delta_degC`.
    Difference,
    /// A reading whose zero lies at this amount, in base units.
    Offset(Real),
    Level(Level),
    /// A plain ratio, of which a factor of ten is this many decibels: 10 for power, 20 for amplitude.
    Ratio(i64),
    Function(Curve),
}

/// Stands for the two functions that define a unit such as `AWG`. They are kept with the names.
#[derive(Clone, Copy, Debug)]
pub struct Curve(pub usize);

/// A logarithm of the ratio to a reference.
#[derive(Clone, Debug)]
pub struct Level {
    /// What a factor of ten in the amount is: 10 for power, 20 for amplitude.
    pub decibels_per_decade: i64,
    /// What one more in the number is: 1 for `dBm`, 10 for `Bm`, -10 for `pH`.
    pub decibels_per_step: Real,
}

/// What a unit counts, where its dimension does not say.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Counts {
    #[default]
    Nothing,
    /// Hertz, and what is made of it.
    Cycles,
    /// Revolutions, and what is made of them.
    Turns,
    /// Daltons: the mass is that of one molecule.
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

    /// The unit in which readings of this one differ.
    pub fn difference(&self) -> Self {
        let name = format!("delta_{}", self.symbol);
        Self { scale: Scale::Difference, ..Self::new(&name, self.factor.clone(), self.dimension.clone()) }
    }

    /// Whether the two are one unit, however they are spelled.
    pub fn is_same(&self, other: &Self) -> bool {
        self.symbol == other.symbol
            && self.dimension == other.dimension
            && self.factor.is_same(&other.factor)
            && self.prefix.is_same(&other.prefix)
    }
}
