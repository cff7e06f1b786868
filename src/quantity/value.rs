//! The values that expressions evaluate to. The commonest is a [`Quantity`], which is one number or an array of numbers
//! with a unit. An [`Operand`] is a quantity with its place in the input, which is what the rules of arithmetic take.

use std::rc::Rc;

use super::memory::{Array, Memory};
use super::{Budget, Complex, Fit, Moment, Picture, TTest};
use crate::error::{Error, Result, Span};
use crate::number::{Number, Real};
use crate::unit::{Dimension, Scale, Unit};

#[derive(Clone, Debug)]
pub enum Value {
    Quantity(Quantity),
    Complex(Rc<Complex>),
    Truths(Truths),
    Text(Rc<str>),
    Texts(Rc<[Rc<str>]>),
    Date(Moment),
    Dates(Rc<[Moment]>),
    Fit(Rc<Fit>),
    Budget(Rc<Budget>),
    TTest(Rc<TTest>),
    Picture(Rc<Picture>),
}

#[derive(Clone, Debug)]
pub enum Truths {
    One(bool),
    Many(Rc<[bool]>),
}

#[derive(Clone, Debug)]
pub struct Quantity {
    /// The numbers are on the scale of the unit, so this is 20 for `20 dBm`.
    pub numbers: Numbers,
    pub unit: Unit,
    pub origin: Origin,
    pub role: Role,
    pub layout: Layout,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// The value is a number that never had a unit.
    Bare,
    /// The value is a unit that was written without a number.
    Unit,
    Measured,
}

/// What a temperature in kelvin, or an absolute pressure, stands for when it meets an offset unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Amount,
    Difference,
    /// The value may be either, as `300 K - 10 K` may.
    Unsure,
    /// The value was calculated from other dimensions, so it may be either too. `p V / (n R)` is absolute, and
    /// `5 W * 20 K/W` is a difference.
    Derived,
}

/// How a conversion asked for its result to be written. Any further operation forgets it.
#[derive(Clone, Debug)]
pub enum Layout {
    Decimal,
    Hexadecimal,
    Octal,
    Binary,
    Fraction,
    /// A whole number is written with all its digits.
    Whole,
    /// The numbers 1 to 7 are written as Monday to Sunday.
    Weekday,
    /// The value is split over these units, which go from the largest to the smallest.
    Parts(Rc<[Unit]>, Joints),
    /// The number is rounded to this many decimal places.
    Places(usize),
    /// The number is rounded to this many significant figures.
    Figures(usize),
}

/// What stands between the parts of a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Joints {
    /// Each part has its unit, as in `5 ft 10 in`.
    Units,
    /// Colons stand between the parts, as in `27:46:40`.
    Colons,
    /// Each part has its mark, as in `12°30'45"`.
    Marks,
}

#[derive(Clone, Debug)]
pub enum Numbers {
    One(Number),
    Many(Rc<Array>),
}

impl Numbers {
    pub fn as_slice(&self) -> &[Number] {
        match self {
            Self::One(number) => std::slice::from_ref(number),
            Self::Many(array) => &array.items,
        }
    }

    /// Wraps other `numbers` in the same shape as these: as a scalar if this is a scalar, and otherwise as an array.
    pub fn like(&self, numbers: Vec<Number>) -> Result<Self> {
        match (self, numbers.first()) {
            (Self::One(_), Some(only)) => Ok(Self::One(only.clone())),
            _ => {
                let mut array = Array::with_capacity(numbers.len(), &Memory::default());
                numbers.into_iter().try_for_each(|number| array.push(number)).map(|()| Self::Many(Rc::new(array)))
            }
        }
    }

    /// Returns the length of an array, or `None` for a scalar.
    pub fn length(&self) -> Option<usize> {
        match self {
            Self::One(_) => None,
            Self::Many(array) => Some(array.items.len()),
        }
    }

    /// Returns the element at `index`. A scalar gives itself for every index.
    pub fn at(&self, index: usize) -> &Number {
        match self {
            Self::One(number) => number,
            Self::Many(array) => &array.items[index],
        }
    }
}

impl From<Number> for Numbers {
    fn from(number: Number) -> Self {
        Self::One(number)
    }
}

impl From<Real> for Numbers {
    fn from(real: Real) -> Self {
        Self::One(real.into())
    }
}

impl Truths {
    /// Applies `join` to each pair of truths. A single truth pairs with every element of an array.
    pub fn with(&self, other: &Self, join: impl Fn(bool, bool) -> bool) -> Result<Self> {
        Ok(match (self, other) {
            (Self::One(a), Self::One(b)) => Self::One(join(*a, *b)),
            (Self::One(a), Self::Many(all)) => Self::Many(all.iter().map(|b| join(*a, *b)).collect()),
            (Self::Many(all), Self::One(b)) => Self::Many(all.iter().map(|a| join(*a, *b)).collect()),
            (Self::Many(a), Self::Many(b)) if a.len() == b.len() => {
                Self::Many(a.iter().zip(&**b).map(|(a, b)| join(*a, *b)).collect())
            }
            (Self::Many(a), Self::Many(b)) => return Err(Error::different_lengths(a.len(), b.len())),
        })
    }

    pub fn as_slice(&self) -> &[bool] {
        match self {
            Self::One(truth) => std::slice::from_ref(truth),
            Self::Many(truths) => truths,
        }
    }
}

impl Quantity {
    pub fn measured(numbers: impl Into<Numbers>, unit: Unit) -> Self {
        Self { numbers: numbers.into(), unit, origin: Origin::Measured, role: Role::Amount, layout: Layout::Decimal }
    }

    pub fn bare(numbers: impl Into<Numbers>) -> Self {
        Self { origin: Origin::Bare, ..Self::measured(numbers, Unit::NONE) }
    }

    pub fn of_unit(unit: Unit) -> Self {
        Self { origin: Origin::Unit, ..Self::measured(Real::ONE, unit) }
    }

    /// Returns a quantity with other numbers, in the same unit and role.
    pub fn with(&self, numbers: impl Into<Numbers>) -> Self {
        let origin = if self.is_bare() { Origin::Bare } else { Origin::Measured };
        Self { origin, role: self.role, ..Self::measured(numbers, self.unit.clone()) }
    }

    /// Makes the result of an operation on `operands`. It is a bare number if they all are.
    pub fn derived(numbers: impl Into<Numbers>, unit: Unit, operands: &[&Self]) -> Self {
        let is_bare = unit.is_none() && operands.iter().all(|operand| operand.is_bare());
        if is_bare { Self::bare(numbers) } else { Self::measured(numbers, unit) }
    }

    pub fn with_role(self, role: Role) -> Self {
        Self { role, ..self }
    }

    pub fn is_bare(&self) -> bool {
        self.origin == Origin::Bare
    }

    pub fn is_lone_unit(&self) -> bool {
        self.origin == Origin::Unit
    }

    pub fn is_difference(&self) -> bool {
        self.role == Role::Difference || matches!(self.unit.scale(), Scale::Difference)
    }

    pub fn dimension(&self) -> &Dimension {
        self.unit.dimension()
    }

    pub fn has_zero(&self) -> bool {
        self.numbers.as_slice().iter().any(|number| number.value.is_zero())
    }

    /// Returns the value, if this is one number without uncertainty.
    pub fn certain_scalar(&self) -> Option<&Real> {
        match &self.numbers {
            Numbers::One(number) if number.is_certain() => Some(&number.value),
            _ => None,
        }
    }
}

impl Value {
    /// Returns the length of an array, or `None` for anything else.
    pub fn length(&self) -> Option<usize> {
        match self {
            Self::Quantity(quantity) => quantity.numbers.length(),
            Self::Complex(complex) => complex.real.numbers.length(),
            Self::Truths(Truths::Many(truths)) => Some(truths.len()),
            Self::Texts(texts) => Some(texts.len()),
            Self::Dates(dates) => Some(dates.len()),
            _ => None,
        }
    }

    /// Returns the quantity, or the real part of a complex value, which holds the unit and the layout of the whole.
    pub fn real_part(&self) -> Option<&Quantity> {
        match self {
            Self::Quantity(quantity) => Some(quantity),
            Self::Complex(complex) => Some(&complex.real),
            _ => None,
        }
    }

    pub fn is_complex(&self) -> bool {
        matches!(self, Self::Complex(_))
    }

    /// Returns the texts of an array, or a single text as a slice of one.
    pub fn texts(&self) -> Option<&[Rc<str>]> {
        match self {
            Self::Text(text) => Some(std::slice::from_ref(text)),
            Self::Texts(texts) => Some(texts),
            _ => None,
        }
    }

    /// Returns the dates of an array, or a single date as a slice of one.
    pub fn dates(&self) -> Option<&[Moment]> {
        match self {
            Self::Date(date) => Some(std::slice::from_ref(date)),
            Self::Dates(dates) => Some(dates),
            _ => None,
        }
    }

    /// Returns the value as a variable holds it. A unit without a number, such as `kg`, becomes `1 kg`.
    pub fn settled(self) -> Self {
        match self {
            Self::Quantity(quantity) if quantity.origin == Origin::Unit => {
                Quantity { origin: Origin::Measured, ..quantity }.into()
            }
            other => other,
        }
    }
}

impl From<Quantity> for Value {
    fn from(quantity: Quantity) -> Self {
        Self::Quantity(quantity)
    }
}

/// A quantity and the text that it came from, for errors to point at.
#[derive(Clone, Debug)]
pub struct Operand {
    pub quantity: Quantity,
    pub span: Span,
}

impl Operand {
    pub fn new(value: Value, span: Span) -> Result<Self> {
        let found = match value {
            Value::Quantity(quantity) => return Ok(Self { quantity, span }),
            Value::Complex(complex) if complex.is_real() => {
                return Ok(Self { quantity: complex.real.quantity.clone(), span });
            }
            Value::Complex(_) => {
                return Err(Error::dimension("expected a real number, found a complex one")
                    .at(span)
                    .with_help("`abs(z)`, `re(z)`, `im(z)` and `arg(z)` are real"));
            }
            Value::Truths(_) => "`true` or `false`",
            Value::Text(_) => "quoted text",
            Value::Texts(_) => "an array of texts",
            Value::Date(_) => "a date",
            Value::Dates(_) => "an array of dates",
            Value::Fit(_) => "a fitted curve",
            Value::Budget(_) => "a budget",
            Value::TTest(_) => "a t-test",
            Value::Picture(_) => "a picture",
        };
        Err(Error::dimension(format!("expected a number, found {found}")).at(span))
    }

    /// Returns an operand with another quantity, at the same place in the input.
    pub fn holding(&self, quantity: Quantity) -> Self {
        Self { quantity, span: self.span }
    }
}

impl std::ops::Deref for Operand {
    type Target = Quantity;

    fn deref(&self) -> &Quantity {
        &self.quantity
    }
}
