//! The exponents of units and dimensions. They are fractions, as in `Hz^(1/2)`, and each operation checks that they
//! stay within a limit. This module also writes a product of powers as text.

use std::fmt::{self, Write};

use num_rational::Ratio;
use num_traits::{CheckedAdd, CheckedDiv, CheckedMul};

use crate::error::{Error, Result};
use crate::limits;
use crate::number::Real;

/// A fraction whose parts are within [`limits::UNIT_EXPONENT`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Exponent(Ratio<i32>);

impl Exponent {
    pub const ZERO: Self = Self::whole(0);
    pub const ONE: Self = Self::whole(1);
    pub const MINUS_ONE: Self = Self::whole(-1);

    pub const fn whole(value: i16) -> Self {
        Self(Ratio::new_raw(value as i32, 1))
    }

    fn limited(ratio: Option<Ratio<i32>>) -> Result<Self> {
        let fits = |part: i32| part.unsigned_abs() <= limits::UNIT_EXPONENT.unsigned_abs();
        ratio.filter(|ratio| fits(*ratio.numer()) && fits(*ratio.denom())).map(Self).ok_or_else(|| {
            let amount = format_args!("{} for its numerator and its denominator", limits::UNIT_EXPONENT);
            Error::limit("the exponent of a unit is too large", amount)
        })
    }

    pub fn from_real(real: &Real) -> Result<Self> {
        let Some(rational) = real.as_rational() else {
            return Err(Error::dimension("the exponent of a unit must be an exact fraction"));
        };
        let parts = i32::try_from(rational.numerator()).ok().zip(i32::try_from(rational.denominator()).ok());
        Self::limited(parts.map(|(numerator, denominator)| Ratio::new_raw(numerator, denominator)))
    }

    pub fn to_real(self) -> Real {
        Real::ratio((*self.0.numer()).into(), self.0.denom().unsigned_abs().into())
    }

    pub fn to_f64(self) -> f64 {
        f64::from(*self.0.numer()) / f64::from(*self.0.denom())
    }

    pub fn is_zero(self) -> bool {
        *self.0.numer() == 0
    }

    pub fn is_negative(self) -> bool {
        *self.0.numer() < 0
    }

    pub fn is_whole(self) -> bool {
        self.0.is_integer()
    }

    pub fn negated(self) -> Self {
        Self(-self.0)
    }

    pub fn plus(self, other: Self) -> Result<Self> {
        Self::limited(self.0.checked_add(&other.0))
    }

    pub fn times(self, other: Self) -> Result<Self> {
        Self::limited(self.0.checked_mul(&other.0))
    }

    pub fn over(self, other: Self) -> Result<Self> {
        Self::limited(self.0.checked_div(&other.0))
    }
}

impl fmt::Display for Exponent {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        if self.is_whole() { write!(formatter, "{}", self.0.numer()) } else { write!(formatter, "({})", self.0) }
    }
}

/// Writes `kg*m^2/s^2`, `J/(kg*K)`, `s^-1` or `Hz^(1/2)`.
pub fn write_product<'a>(factors: impl Iterator<Item = (&'a str, Exponent)> + Clone) -> String {
    fn join<'a>(text: &mut String, factors: impl Iterator<Item = (&'a str, Exponent)>) {
        for (index, (name, exponent)) in factors.enumerate() {
            text.push_str(if index == 0 { "" } else { "*" });
            text.push_str(name);
            if exponent != Exponent::ONE {
                // Writing to a string cannot fail.
                let _ = write!(text, "^{exponent}");
            }
        }
    }
    let mut text = String::new();
    join(&mut text, factors.clone().filter(|(_, exponent)| !exponent.is_negative()));
    if text.is_empty() {
        join(&mut text, factors);
        return text;
    }
    let below = factors.filter(|(_, exponent)| exponent.is_negative()).map(|(name, power)| (name, power.negated()));
    let (open, close) = match below.clone().count() {
        0 => ("", ""),
        1 => ("/", ""),
        _ => ("/(", ")"),
    };
    text.push_str(open);
    join(&mut text, below);
    text + close
}
