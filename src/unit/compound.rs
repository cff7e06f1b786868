//! A [`Unit`] is a product of powers of named units, such as `km/h`. It keeps the terms as they were written, for
//! printing, and also their combined size and dimension, for arithmetic.

use std::fmt;
use std::rc::Rc;

use super::{Counts, Dimension, Exponent, Level, NamedUnit, Scale, write_product};
use crate::error::{Error, Result};
use crate::limits;
use crate::number::{Math, Real};

#[derive(Clone, Debug)]
pub struct Term {
    pub unit: Rc<NamedUnit>,
    pub exponent: Exponent,
}

/// A product of named units. It is cheap to clone, and the default is no unit at all.
#[derive(Clone, Debug, Default)]
pub struct Unit(Option<Rc<Product>>);

#[derive(Clone, Debug)]
struct Product {
    terms: Vec<Term>,
    /// This is the size in base units. It includes any number in a target, such as the 100 of `L/100 km`.
    factor: Real,
    dimension: Dimension,
    /// If this is set, it is printed in place of the terms.
    label: Option<Rc<str>>,
}

impl From<NamedUnit> for Unit {
    fn from(unit: NamedUnit) -> Self {
        let (factor, dimension) = (unit.factor.clone(), unit.dimension.clone());
        let terms = vec![Term { unit: Rc::new(unit), exponent: Exponent::ONE }];
        Self(Some(Rc::new(Product { terms, factor, dimension, label: None })))
    }
}

impl Unit {
    pub const NONE: Self = Self(None);

    /// Returns the product of `terms`. Repeats of one unit are combined.
    pub fn from_terms(terms: impl IntoIterator<Item = Term>, math: &Math) -> Result<Self> {
        let mut combined: Vec<Term> = Vec::new();
        for term in terms {
            match combined.iter_mut().find(|known| known.unit.is_same(&term.unit)) {
                Some(known) => known.exponent = known.exponent.plus(term.exponent)?,
                None => combined.push(term),
            }
        }
        combined.retain(|term| !term.exponent.is_zero());
        if combined.len() > limits::UNIT_TERMS {
            return Err(Error::limit("a unit has too many factors", format_args!("{}", limits::UNIT_TERMS)));
        }
        let (mut factor, mut dimension) = (Real::ONE, Dimension::default());
        for Term { unit, exponent } in &combined {
            math.charge(2)?;
            factor = math.mul(&factor, &math.pow(&unit.factor, &exponent.to_real())?)?;
            dimension = dimension.into_times(&unit.dimension, *exponent)?;
        }
        Ok(Self((!combined.is_empty()).then(|| Rc::new(Product { terms: combined, factor, dimension, label: None }))))
    }

    /// A unit from all that another one had.
    pub fn assembled(terms: Vec<Term>, factor: Real, dimension: Dimension, label: Option<&str>) -> Self {
        Self(Some(Rc::new(Product { terms, factor, dimension, label: label.map(Rc::from) })))
    }

    /// Returns the terms of `self^power`.
    pub fn powered_terms(&self, power: Exponent) -> Result<Vec<Term>> {
        self.terms()
            .iter()
            .map(|term| Ok(Term { unit: term.unit.clone(), exponent: term.exponent.times(power)? }))
            .collect()
    }

    /// Returns `self × other^power`. Only repeats of the same unit are combined, so `m` and `cm` stay apart.
    pub fn times(&self, other: &Self, power: Exponent, math: &Math) -> Result<Self> {
        if other.terms().is_empty() && self.label().is_none() {
            return Ok(self.clone());
        }
        if self.terms().is_empty() && other.label().is_none() && power == Exponent::ONE {
            return Ok(other.clone());
        }
        Self::from_terms(self.terms().iter().cloned().chain(other.powered_terms(power)?), math)
    }

    pub fn pow(&self, power: Exponent, math: &Math) -> Result<Self> {
        Self::NONE.times(self, power, math)
    }

    /// Returns a unit that is `size` times this one and prints as `label`, for a target such as `L/100 km`.
    pub fn labelled(&self, label: &str, size: &Real, math: &Math) -> Result<Self> {
        Ok(Self(Some(Rc::new(Product {
            terms: self.terms().to_vec(),
            factor: math.mul(self.factor(), size)?,
            dimension: self.dimension().clone(),
            label: Some(label.into()),
        }))))
    }

    /// Returns the same unit, printed as `label`.
    pub fn relabelled(&self, label: &str) -> Self {
        Self(self.0.as_ref().map(|product| Rc::new(Product { label: Some(label.into()), ..Product::clone(product) })))
    }

    pub fn label(&self) -> Option<&str> {
        self.0.as_ref()?.label.as_deref()
    }

    pub fn is_none(&self) -> bool {
        self.0.is_none()
    }

    /// Tells whether both are clones of one unit. This is quick, but may be `false` for two units that are equal.
    pub fn is_identical(&self, other: &Self) -> bool {
        match (&self.0, &other.0) {
            (Some(product), Some(other)) => Rc::ptr_eq(product, other),
            (product, other) => product.is_none() && other.is_none(),
        }
    }

    pub fn terms(&self) -> &[Term] {
        self.0.as_ref().map_or(&[], |product| &product.terms)
    }

    pub fn factor(&self) -> &Real {
        const ONE: &Real = &Real::ONE;
        self.0.as_ref().map_or(ONE, |product| &product.factor)
    }

    pub fn dimension(&self) -> &Dimension {
        const NONE: &Dimension = &Dimension::NONE;
        self.0.as_ref().map_or(NONE, |product| &product.dimension)
    }

    /// Returns the named unit, if this is just one named unit to the first power.
    pub fn single(&self) -> Option<&NamedUnit> {
        match self.terms() {
            [term] if term.exponent == Exponent::ONE => Some(&term.unit),
            _ => None,
        }
    }

    pub fn is_percent(&self) -> bool {
        self.single().is_some_and(|unit| &*unit.symbol == "%")
    }

    pub fn has_denominator(&self) -> bool {
        self.terms().iter().any(|term| term.exponent.is_negative())
    }

    /// Tells whether a term is a step of an offset scale, as `degC` is in `degC/min`, or `delta_degC` anywhere.
    pub fn has_offset_steps(&self) -> bool {
        self.terms().iter().any(|term| matches!(term.unit.scale, Scale::Offset(_) | Scale::Difference))
    }

    pub fn counts(&self, what: Counts) -> bool {
        self.terms().iter().any(|term| term.unit.counts == what)
    }

    /// Returns the scale of a number in this unit. An offset applies only if its unit stands alone. A level applies
    /// beside other terms too, as in `dBm/Hz`.
    pub fn scale(&self) -> &Scale {
        const LINEAR: &Scale = &Scale::Linear;
        match self.single() {
            Some(unit) => &unit.scale,
            None => self.level_term().map_or(LINEAR, |term| &term.unit.scale),
        }
    }

    pub fn level_term(&self) -> Option<&Term> {
        self.terms().iter().find(|term| matches!(term.unit.scale, Scale::Level(_)))
    }

    pub fn level(&self) -> Option<&Level> {
        match self.scale() {
            Scale::Level(level) => Some(level),
            _ => None,
        }
    }

    pub fn is_reading(&self) -> bool {
        matches!(self.scale(), Scale::Offset(_))
    }

    /// Tells whether twice the number is twice the amount, which is not so for `degC` or `dBm`.
    pub fn is_proportional(&self) -> bool {
        matches!(self.scale(), Scale::Linear | Scale::Difference | Scale::Ratio(_))
    }

    /// Returns the same unit with each offset unit replaced by its difference, such as `delta_degC` for `degC`.
    pub fn as_difference(&self, math: &Math) -> Result<Self> {
        let is_offset = |term: &Term| matches!(term.unit.scale, Scale::Offset(_));
        if !self.terms().iter().any(is_offset) {
            return Ok(self.clone());
        }
        let replace = |term: &Term| match is_offset(term) {
            true => Term { unit: Rc::new(term.unit.difference()), exponent: term.exponent },
            false => term.clone(),
        };
        Self::from_terms(self.terms().iter().map(replace), math)
    }

    /// Refuses a product in which a unit that is not linear has no clear meaning.
    pub fn check_scales(&self) -> Result<()> {
        if self.single().is_some() {
            return Ok(());
        }
        let mut levels = 0;
        for Term { unit, exponent } in self.terms() {
            let name = &unit.spelling;
            match unit.scale {
                Scale::Offset(_) if !self.has_denominator() => {
                    return Err(Error::ambiguous(format!(
                        "`{name}` in a product could be a point on its scale, or a difference"
                    ))
                    .with_help(format!(
                        "write `delta_{}` for a difference, or convert the value to an absolute unit first",
                        unit.symbol
                    )));
                }
                Scale::Level(_) if *exponent == Exponent::ONE && levels == 0 => levels += 1,
                Scale::Level(_) | Scale::Function(_) => {
                    return Err(Error::dimension(format!("`{name}` is not linear, so it cannot be part of `{self}`"))
                        .with_help("convert it to a linear unit first"));
                }
                _ => {}
            }
        }
        Ok(())
    }
}

impl fmt::Display for Unit {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self.label() {
            Some(label) => formatter.write_str(label),
            None => formatter
                .write_str(&write_product(self.terms().iter().map(|term| (&*term.unit.spelling, term.exponent)))),
        }
    }
}
