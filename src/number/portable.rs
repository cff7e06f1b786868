//! Numbers as plain data, which can go to another thread or into a file.
//!
//! A [`Real`] shares its digits through `Rc`, and a source of uncertainty has an id that only its own session knows.
//! The types here own their digits, and name each source by a [`SourceName`] that is unique among all sessions.
//! What they serialise to is a stored format, so a field keeps its name.

use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use serde::{Deserialize, Serialize};

use super::ball::{Ball, Float};
use super::small::Small;
use super::{Literal, Math, MathError, MathResult, Real, Shape};

/// Floats hold every whole number up to this.
const LARGEST_EXACT_FLOAT: u64 = 1 << 53;

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(into = "WrittenReal", try_from = "WrittenReal")]
pub enum PortableReal {
    Small { numerator: i64, denominator: u64 },
    Symbolic { coefficient: Box<RBig>, pi_power: i32 },
    Approximate { significand: Box<IBig>, exponent: isize, log_radius_bits: u64 },
}

/// A [`PortableReal`] with its large numbers in decimal digits.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum WrittenReal {
    Exact { numerator: String, denominator: String, pi_power: i32 },
    Approximate { significand: String, exponent: isize, log_radius_bits: u64 },
}

/// The session that made a source of uncertainty, and the id that the source has there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct SourceName {
    pub session: u64,
    pub id: u64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct PortableNumber {
    pub value: PortableReal,
    /// There are none if the number is certain.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub terms: Vec<PortableTerm>,
}

/// How much a number has of one source, or of one bundle of sources.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct PortableTerm {
    pub source: SourceName,
    pub weight: PortableReal,
    pub kind: PortableKind,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum PortableKind {
    Normal,
    Stated(Box<PortableDistribution>),
    /// Many numbers may refer to one bundle, so its sources are kept apart from them.
    Bundle,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct PortableDistribution {
    #[serde(with = "WrittenShape")]
    pub shape: Shape,
    /// Their count, and the group that shares them.
    pub degrees: Option<(PortableReal, SourceName)>,
    pub is_remainder: bool,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Shape", rename_all = "snake_case")]
enum WrittenShape {
    Normal,
    Uniform,
    Triangular,
    Arcsine,
}

impl PortableReal {
    pub const ONE: Self = Self::Small { numerator: 1, denominator: 1 };

    /// A number that is being traced or searched for never leaves its calculation, and is refused.
    pub fn of(real: &Real) -> MathResult<Self> {
        match real {
            Real::Small(small) => Ok(Self::Small { numerator: small.numerator, denominator: small.denominator }),
            Real::Symbolic(symbolic) => {
                Ok(Self::Symbolic { coefficient: Box::new(symbolic.coefficient.clone()), pi_power: symbolic.power })
            }
            Real::Approximate(ball) => Ok(Self::Approximate {
                significand: Box::new(ball.middle.significand().clone()),
                exponent: ball.middle.exponent(),
                log_radius_bits: ball.log_radius.to_bits(),
            }),
            _ => Err(MathError::PrecisionLost),
        }
    }

    /// The shortest decimal that reads back as `float`, so that 0.1 is one tenth.
    pub fn of_shortest_decimal(float: f64) -> MathResult<Self> {
        if !float.is_finite() {
            return Err(MathError::Domain("an exact number cannot be infinite or NaN"));
        }
        if float.fract() == 0.0 && float.abs() <= LARGEST_EXACT_FLOAT as f64 {
            return Ok(Self::Small { numerator: float as i64, denominator: 1 });
        }
        let size = Literal::new(&format!("{:e}", float.abs())).value(&Math::default())?;
        Self::of(&if float < 0.0 { size.negated() } else { size })
    }

    pub fn to_real(&self) -> Real {
        match self {
            Self::Small { numerator, denominator } => {
                Real::Small(Small { numerator: *numerator, denominator: *denominator })
            }
            Self::Symbolic { coefficient, pi_power } => Real::times_pi(RBig::clone(coefficient), *pi_power),
            Self::Approximate { significand, exponent, log_radius_bits } => {
                let middle = Float::new(IBig::clone(significand), *exponent);
                Real::Approximate(Ball { middle, log_radius: f64::from_bits(*log_radius_bits) }.into())
            }
        }
    }

    /// The nearest float. One beyond their range is infinite or zero.
    pub fn to_float(&self) -> MathResult<f64> {
        match *self {
            // Both parts are floats then, and one division rounds correctly.
            Self::Small { numerator, denominator }
                if numerator.unsigned_abs().max(denominator) <= LARGEST_EXACT_FLOAT =>
            {
                Ok(numerator as f64 / denominator as f64)
            }
            _ => Math::default().float(&self.to_real()),
        }
    }

    pub fn is_rational(&self) -> bool {
        matches!(self, Self::Small { .. } | Self::Symbolic { pi_power: 0, .. })
    }

    pub fn is_zero(&self) -> bool {
        matches!(self, Self::Small { numerator: 0, .. })
    }
}

impl From<PortableReal> for PortableNumber {
    fn from(value: PortableReal) -> Self {
        Self { value, terms: Vec::new() }
    }
}

impl From<PortableReal> for WrittenReal {
    fn from(real: PortableReal) -> Self {
        match real {
            PortableReal::Small { numerator, denominator } => {
                Self::Exact { numerator: numerator.to_string(), denominator: denominator.to_string(), pi_power: 0 }
            }
            PortableReal::Symbolic { coefficient, pi_power } => Self::Exact {
                numerator: coefficient.numerator().to_string(),
                denominator: coefficient.denominator().to_string(),
                pi_power,
            },
            PortableReal::Approximate { significand, exponent, log_radius_bits } => {
                Self::Approximate { significand: significand.to_string(), exponent, log_radius_bits }
            }
        }
    }
}

impl TryFrom<WrittenReal> for PortableReal {
    type Error = &'static str;

    /// The number goes through the checks that the result of an operation gets, so a damaged one is refused.
    fn try_from(written: WrittenReal) -> Result<Self, Self::Error> {
        const INVALID: &str = "a number is not valid";
        let math = Math::default();
        let real = match written {
            WrittenReal::Exact { numerator, denominator, pi_power } => {
                let numerator: IBig = numerator.parse().map_err(|_| INVALID)?;
                let denominator: UBig = denominator.parse().map_err(|_| INVALID)?;
                if denominator.is_zero() || i8::try_from(pi_power).is_err() {
                    return Err(INVALID);
                }
                math.symbolic(RBig::from_parts(numerator, denominator), pi_power)
            }
            WrittenReal::Approximate { significand, exponent, log_radius_bits } => {
                let significand: IBig = significand.parse().map_err(|_| INVALID)?;
                let log_radius = f64::from_bits(log_radius_bits);
                if log_radius.is_nan() || i32::try_from(exponent).is_err() {
                    return Err(INVALID);
                }
                math.settle(Ball { middle: Float::new(significand, exponent), log_radius })
            }
        };
        real.and_then(|real| Self::of(&real)).map_err(|_| INVALID)
    }
}
