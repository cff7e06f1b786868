//! Real numbers, exact for as long as they can be.

use std::cmp::Ordering;
use std::rc::Rc;

use dashu_base::{BitTest, Sign, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::ball::{Ball, log2_of};
use super::{Doubt, Math, MathError, MathResult};
use crate::limits;

/// Higher powers of π are approximated.
const HIGHEST_PI_POWER: i32 = 64;

#[derive(Clone, Debug)]
pub enum Real {
    Exact(RBig),
    /// Kept symbolic so that angles stay exact: a turn is 360 degrees, and `sin(180 deg)` is zero.
    TimesPi(Rc<PiMultiple>),
    Approximate(Rc<Ball>),
}

/// `coefficient × π^power`, with neither of them zero.
#[derive(Debug)]
pub struct PiMultiple {
    pub(super) coefficient: RBig,
    pub(super) power: i32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rounding {
    Down,
    Up,
    /// Ties go away from zero.
    Nearest,
}

impl From<i64> for Real {
    fn from(integer: i64) -> Self {
        Self::Exact(integer.into())
    }
}

pub(super) fn bit_size(rational: &RBig) -> usize {
    rational.numerator().bit_len() + rational.denominator().bit_len()
}

impl Real {
    pub const ZERO: Self = Self::Exact(RBig::ZERO);
    pub const ONE: Self = Self::Exact(RBig::ONE);

    /// `denominator` must not be zero.
    pub fn ratio(numerator: i64, denominator: u64) -> Self {
        Self::Exact(RBig::from_parts(numerator.into(), denominator.into()))
    }

    pub fn pi() -> Self {
        Self::TimesPi(Rc::new(PiMultiple { coefficient: RBig::ONE, power: 1 }))
    }

    pub fn as_rational(&self) -> Option<&RBig> {
        match self {
            Self::Exact(rational) => Some(rational),
            _ => None,
        }
    }

    pub fn as_integer(&self) -> Option<&IBig> {
        self.as_rational().filter(|rational| rational.is_int()).map(RBig::numerator)
    }

    /// The number as a rational times a power of π, unless it is approximate.
    pub(super) fn symbolic(&self) -> Option<(&RBig, i32)> {
        match self {
            Self::Exact(rational) => Some((rational, 0)),
            Self::TimesPi(multiple) => Some((&multiple.coefficient, multiple.power)),
            Self::Approximate(_) => None,
        }
    }

    pub fn is_multiple_of_pi(&self) -> bool {
        matches!(self.symbolic(), Some((_, 1)))
    }

    pub fn is_zero(&self) -> bool {
        self.as_rational().is_some_and(RBig::is_zero)
    }

    pub fn is_one(&self) -> bool {
        self.as_rational().is_some_and(RBig::is_one)
    }

    pub fn is_negative(&self) -> bool {
        match self {
            Self::Exact(rational) => rational.sign() == Sign::Negative,
            Self::TimesPi(multiple) => multiple.coefficient.sign() == Sign::Negative,
            Self::Approximate(ball) => ball.is_negative(),
        }
    }

    pub fn is_positive(&self) -> bool {
        !self.is_negative() && !self.is_zero()
    }

    pub fn negated(&self) -> Self {
        match self {
            Self::Exact(rational) => Self::Exact(-rational),
            Self::TimesPi(multiple) => {
                Self::TimesPi(Rc::new(PiMultiple { coefficient: -&multiple.coefficient, power: multiple.power }))
            }
            Self::Approximate(ball) => Self::Approximate(Rc::new(ball.negated())),
        }
    }

    pub fn abs(&self) -> Self {
        if self.is_negative() { self.negated() } else { self.clone() }
    }

    /// About the binary logarithm of the magnitude.
    pub fn log2_estimate(&self) -> f64 {
        let of_rational =
            |rational: &RBig| log2_of(&rational.numerator().unsigned_abs()) - log2_of(rational.denominator());
        match self {
            Self::Exact(rational) => of_rational(rational),
            Self::TimesPi(multiple) => {
                of_rational(&multiple.coefficient) + f64::from(multiple.power) * libm::log2(std::f64::consts::PI)
            }
            Self::Approximate(ball) => ball.log_size(),
        }
    }

    /// About how much memory the number holds outside itself.
    pub(super) fn heap_bytes(&self) -> usize {
        let of_rational =
            |rational| Some(bit_size(rational)).filter(|bits| *bits > 128).map_or(0, |bits| 48 + bits / 7);
        match self {
            Self::Exact(rational) => of_rational(rational),
            Self::TimesPi(multiple) => 80 + of_rational(&multiple.coefficient),
            Self::Approximate(ball) => 96 + ball.middle.significand().bit_len() / 7,
        }
    }
}

impl Math {
    /// `coefficient × π^power`, approximate if it has outgrown the exact size.
    #[inline]
    pub(super) fn symbolic(&self, coefficient: RBig, power: i32) -> MathResult<Real> {
        let bits = bit_size(&coefficient);
        let words = (bits / 64) as u64;
        self.charge(1 + words + words * words / 128)?;
        let real = if power == 0 || coefficient.is_zero() {
            Real::Exact(coefficient)
        } else {
            Real::TimesPi(Rc::new(PiMultiple { coefficient, power }))
        };
        if bits > limits::EXACT_BITS || power.abs() > HIGHEST_PI_POWER {
            return self.settle(self.ball(&real)?);
        }
        Ok(real)
    }

    pub fn add(&self, a: &Real, b: &Real) -> MathResult<Real> {
        match (a.symbolic(), b.symbolic()) {
            _ if a.is_zero() => Ok(b.clone()),
            _ if b.is_zero() => Ok(a.clone()),
            (Some((x, power)), Some((y, other))) if power == other => self.symbolic(x + y, power),
            _ => self.settle(self.ball_sum(&self.ball(a)?, &self.ball(b)?)?),
        }
    }

    pub fn sub(&self, a: &Real, b: &Real) -> MathResult<Real> {
        self.add(a, &b.negated())
    }

    pub fn mul(&self, a: &Real, b: &Real) -> MathResult<Real> {
        match (a.symbolic(), b.symbolic()) {
            _ if a.is_one() || b.is_zero() => Ok(b.clone()),
            _ if b.is_one() || a.is_zero() => Ok(a.clone()),
            (Some((x, power)), Some((y, other))) => self.symbolic(x * y, power + other),
            _ => self.settle(self.ball_product(&self.ball(a)?, &self.ball(b)?)?),
        }
    }

    pub fn div(&self, a: &Real, b: &Real) -> MathResult<Real> {
        match (a.symbolic(), b.symbolic()) {
            _ if b.is_zero() => Err(MathError::DivisionByZero),
            _ if b.is_one() || a.is_zero() => Ok(a.clone()),
            (Some((x, power)), Some((y, other))) => self.symbolic(x / y, power - other),
            _ => self.settle(self.ball_quotient(&self.ball(a)?, &self.ball(b)?)?),
        }
    }

    pub fn square(&self, a: &Real) -> MathResult<Real> {
        self.mul(a, a)
    }

    /// Approximations that agree to the working precision are equal.
    pub fn compare(&self, a: &Real, b: &Real) -> MathResult<Ordering> {
        if let (Some((x, power)), Some((y, other))) = (a.symbolic(), b.symbolic())
            && power == other
        {
            self.charge(1)?;
            return Ok(x.cmp(y));
        }
        Ok(match self.ball_order(&self.ball(a)?, &self.ball(b)?)? {
            Some(Sign::Positive) => Ordering::Greater,
            Some(Sign::Negative) => Ordering::Less,
            None => Ordering::Equal,
        })
    }

    /// An approximation that straddles a step is taken to lie on it.
    pub fn round(&self, real: &Real, rounding: Rounding) -> MathResult<Real> {
        let round = |rational: &RBig| match rounding {
            Rounding::Down => rational.floor(),
            Rounding::Up => rational.ceil(),
            Rounding::Nearest => rational.round(),
        };
        if let Some(rational) = real.as_rational() {
            return self.symbolic(round(rational).into(), 0);
        }
        let ball = self.ball(real)?;
        if ball.log_size() < -2.0 {
            return self.round(&Real::ratio(if ball.is_negative() { -1 } else { 1 }, 4), rounding);
        }
        if ball.log_radius > -8.0 {
            // Rounding moves the number by less than its own error.
            self.raise_doubt(Doubt::TooClose);
            return self.settle(Ball { log_radius: ball.log_radius.max(0.0) + 1.0, ..ball });
        }
        let (low, high, exponent) = ball.ends();
        let [low, high] = [low, high].map(|end| round(&RBig::from_parts(end, UBig::ONE << exponent.unsigned_abs())));
        if low != high {
            self.raise_doubt(Doubt::TooClose);
        }
        let take_low = rounding == Rounding::Up || (rounding == Rounding::Nearest && ball.is_negative());
        self.symbolic(if take_low { low } else { high }.into(), 0)
    }

    /// The number as an integer, if it is one to the working precision.
    pub fn integer(&self, real: &Real) -> MathResult<Option<IBig>> {
        let nearest = self.round(real, Rounding::Nearest)?;
        let is_whole = self.compare(real, &nearest)?.is_eq();
        Ok(nearest.as_integer().filter(|_| is_whole).cloned())
    }
}
