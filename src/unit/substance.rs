//! Units that name the substance that they measure, such as `mg N`. The substance becomes a mark in the dimension, so
//! that no rule of arithmetic can mix two substances by accident.

use std::rc::Rc;

use super::{Base, Dimension, Exponent, NamedUnit, Term, Unit};
use crate::error::Result;
use crate::number::Math;

#[derive(Debug)]
pub struct Substance {
    /// This is the substance as it was written, such as `NO3-N` or `glucose`.
    pub written: Rc<str>,
    formula: Rc<str>,
    /// This is the unit without the name of the substance.
    pub plain: Unit,
}

/// Whether a unit measures its substance by mass, by amount or otherwise. This is part of the dimension, so that
/// `g C/g N` is never taken for `mol C/mol N`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Measure {
    Mass,
    Amount,
    Other,
}

impl Measure {
    pub fn of(dimension: &Dimension) -> Self {
        match () {
            () if dimension.exponent_of("amount") == Exponent::ONE => Self::Amount,
            () if dimension.exponent_of("mass") == Exponent::ONE && dimension.exponent_of("time").is_zero() => {
                Self::Mass
            }
            () => Self::Other,
        }
    }

    /// Returns the dimension that marks this measure of `formula`.
    pub fn mark(self, formula: &str) -> Dimension {
        let measure = match self {
            Self::Mass => "mass",
            Self::Amount => "amount",
            Self::Other => "measure",
        };
        Dimension::of_base(Rc::new(Base::new(&format!("{formula} by {measure}"), formula)))
    }
}

/// Returns the formula that is counted, without the sign of a charge: the `N` of `NO3-N`, or the `Cl` of `Cl-`.
#[cfg(feature = "cli")]
pub fn counted_formula(written: &str) -> &str {
    written.trim_end_matches(['+', '-']).rsplit('-').next().unwrap_or(written)
}

impl Substance {
    pub fn formula(&self) -> &str {
        &self.formula
    }

    pub fn measure(&self) -> Measure {
        Measure::of(self.plain.dimension())
    }
}

impl Unit {
    /// Returns this unit as a unit of the substance that is `written` after it and is counted as `formula`.
    pub fn of_substance(&self, written: &str, formula: &str) -> Result<NamedUnit> {
        let substance = Substance { written: written.into(), formula: formula.into(), plain: self.clone() };
        let dimension = self.dimension().times(&substance.measure().mark(substance.formula()), Exponent::ONE)?;
        let unit = NamedUnit::new(&format!("{self} {written}"), self.factor().clone(), dimension);
        Ok(NamedUnit { substance: Some(Rc::new(substance)), ..unit })
    }

    pub fn substances(&self) -> impl Iterator<Item = (&Substance, Exponent)> {
        self.terms().iter().filter_map(|term| Some((term.unit.substance.as_deref()?, term.exponent)))
    }

    pub fn has_substance(&self) -> bool {
        self.substances().next().is_some()
    }

    /// Returns the product of the same terms, without the names of their substances.
    pub fn without_substances(&self, math: &Math) -> Result<Self> {
        let mut terms = Vec::new();
        for term in self.terms() {
            match &term.unit.substance {
                Some(substance) => terms.extend(substance.plain.powered_terms(term.exponent)?),
                None => terms.push(term.clone()),
            }
        }
        Self::from_terms(terms, math)
    }

    /// Returns this unit with the name of `substance` after the first term of its numerator. Returns `None` if that
    /// term cannot measure a substance.
    pub fn naming(&self, substance: &Substance, math: &Math) -> Result<Option<Self>> {
        let mut terms = self.terms().to_vec();
        let Some(first) = terms.iter_mut().find(|term| !term.exponent.is_negative()) else { return Ok(None) };
        let plain = Self::from_terms([first.clone()], math)?;
        if !plain.dimension().measures_matter() {
            return Ok(None);
        }
        *first = Term {
            unit: Rc::new(plain.of_substance(&substance.written, substance.formula())?),
            exponent: Exponent::ONE,
        };
        Self::from_terms(terms, math).map(Some)
    }
}

impl Dimension {
    /// Tells whether this dimension can measure a substance: a mass, an amount, equivalents, a volume, a concentration
    /// or a molality.
    pub fn measures_matter(&self) -> bool {
        let length = self.exponent_of("length");
        let rest = self.keeping(|base| &*base.name != "length");
        if rest.is_none() {
            return length == Exponent::whole(3);
        }
        let is_molality = rest.powers().len() == 2
            && rest.exponent_of("amount") == Exponent::ONE
            && rest.exponent_of("mass") == Exponent::MINUS_ONE;
        let counts_matter = is_molality || ["mass", "amount", "chemical_equivalents"].iter().any(|name| rest.is(name));
        let is_per_volume = length == Exponent::whole(-3);
        counts_matter && (length.is_zero() || is_per_volume)
    }

    pub fn without_substances(&self) -> Self {
        self.keeping(|base| !base.is_substance())
    }
}
