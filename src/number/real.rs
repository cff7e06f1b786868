//! Real numbers, and the four operations on them. A number stays exact for as long as it can. Each operation tries the
//! cheapest form first: fractions in machine words, then big fractions, and only then approximations with an error
//! bound.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::rc::Rc;

use dashu_base::{BitTest, Sign, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::ball::{Ball, log2_of};
use super::enclosure::{Enclosure, enclosure_of};
use super::small::Small;
use super::trace::{Step, Traced, tape_of};
use super::wide::Wide;
use super::{Doubt, Math, MathError, MathResult};
use crate::limits;

/// Higher powers of π are approximated.
const HIGHEST_PI_POWER: i32 = 64;

#[derive(Clone, Debug)]
pub enum Real {
    /// Every rational that fits machine words is in this form.
    Small(Small),
    Symbolic(Rc<Symbolic>),
    Approximate(Rc<Ball>),
    /// This form occurs only while a formula is being compiled for the kernel.
    Traced(Rc<Traced>),
    /// This form occurs only while a root is being searched for.
    Enclosed(Rc<Enclosure>),
}

/// The number `coefficient × π^power`. With π kept apart, angles stay exact: a turn is 360 degrees, and `sin(180 deg)`
/// is zero.
#[derive(Debug)]
pub struct Symbolic {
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

impl Rounding {
    pub fn of_float(self, x: f64) -> f64 {
        match self {
            Self::Down => libm::floor(x),
            Self::Up => libm::ceil(x),
            Self::Nearest => libm::round(x),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

impl Comparison {
    pub fn holds_for(self, order: Ordering) -> bool {
        match self {
            Self::Equal => order.is_eq(),
            Self::NotEqual => order.is_ne(),
            Self::Less => order.is_lt(),
            Self::AtMost => order.is_le(),
            Self::Greater => order.is_gt(),
            Self::AtLeast => order.is_ge(),
        }
    }
}

impl From<i64> for Real {
    fn from(integer: i64) -> Self {
        Self::ratio(integer, 1)
    }
}

impl From<RBig> for Real {
    fn from(rational: RBig) -> Self {
        Self::times_pi(rational, 0)
    }
}

pub(super) fn bit_size(rational: &RBig) -> usize {
    rational.numerator().bit_len() + rational.denominator().bit_len()
}

impl Real {
    pub const ZERO: Self = Self::Small(Small::ZERO);
    pub const ONE: Self = Self::Small(Small::ONE);

    /// Returns `numerator / denominator`. The denominator must not be zero.
    pub fn ratio(numerator: i64, denominator: u64) -> Self {
        let small = Small::new(numerator < 0, numerator.unsigned_abs(), denominator);
        small.map_or_else(|| RBig::from_parts(numerator.into(), denominator.into()).into(), Self::Small)
    }

    pub fn pi() -> Self {
        Self::times_pi(RBig::ONE, 1)
    }

    pub(super) fn times_pi(coefficient: RBig, power: i32) -> Self {
        let small = Small::from_big(&coefficient).filter(|small| power == 0 || *small == Small::ZERO);
        small.map_or_else(|| Self::Symbolic(Rc::new(Symbolic { coefficient, power })), Self::Small)
    }

    pub fn as_rational(&self) -> Option<Cow<'_, RBig>> {
        self.symbolic().filter(|(_, power)| *power == 0).map(|(rational, _)| rational)
    }

    pub fn as_integer(&self) -> Option<IBig> {
        self.as_rational().filter(|rational| rational.is_int()).map(|rational| rational.numerator().clone())
    }

    /// Returns the number as a rational and a power of π, or `None` if it is approximate.
    pub(super) fn symbolic(&self) -> Option<(Cow<'_, RBig>, i32)> {
        match self {
            Self::Small(small) => Some((Cow::Owned(small.to_big()), 0)),
            Self::Symbolic(symbolic) => Some((Cow::Borrowed(&symbolic.coefficient), symbolic.power)),
            Self::Approximate(_) | Self::Enclosed(_) => None,
            Self::Traced(traced) => traced.inspected().symbolic(),
        }
    }

    /// Tells whether the two are the same exact number. Any two approximations also count as the same.
    pub fn is_same(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Small(small), Self::Small(other)) => small == other,
            _ => self.symbolic() == other.symbolic(),
        }
    }

    pub fn is_multiple_of_pi(&self) -> bool {
        match self {
            Self::Traced(traced) => traced.inspected().is_multiple_of_pi(),
            _ => matches!(self, Self::Symbolic(symbolic) if symbolic.power == 1),
        }
    }

    /// Tells whether this number was multiplied by π. Unlike [`Self::is_multiple_of_pi`], a "no" keeps a trace usable.
    pub fn has_factor_pi(&self) -> bool {
        !matches!(self, Self::Traced(traced) if traced.lacks_factor_pi()) && self.is_multiple_of_pi()
    }

    pub fn is_zero(&self) -> bool {
        matches!(self, Self::Small(Small::ZERO))
            || matches!(self, Self::Traced(traced) if traced.has_sign(Ordering::Equal))
    }

    pub fn is_one(&self) -> bool {
        matches!(self, Self::Small(Small::ONE)) || matches!(self, Self::Traced(traced) if traced.is_one())
    }

    pub fn is_negative(&self) -> bool {
        match self {
            Self::Small(small) => small.numerator < 0,
            Self::Symbolic(symbolic) => symbolic.coefficient.sign() == Sign::Negative,
            Self::Approximate(ball) => ball.is_negative(),
            Self::Traced(traced) => traced.has_sign(Ordering::Less),
            Self::Enclosed(enclosure) => enclosure.is_negative(),
        }
    }

    pub fn is_positive(&self) -> bool {
        !self.is_negative() && !self.is_zero()
    }

    pub fn negated(&self) -> Self {
        match self {
            Self::Small(small) => Self::Small(small.negated()),
            Self::Symbolic(symbolic) => Self::times_pi(-&symbolic.coefficient, symbolic.power),
            Self::Approximate(ball) => Self::Approximate(Rc::new(ball.negated())),
            Self::Traced(traced) => traced.negated(),
            Self::Enclosed(enclosure) => enclosure.negated(),
        }
    }

    pub fn abs(&self) -> Self {
        if self.is_negative() { self.negated() } else { self.clone() }
    }

    /// Estimates the binary logarithm of the magnitude.
    pub fn log2_estimate(&self) -> f64 {
        match self {
            Self::Small(small) => libm::log2(small.numerator.unsigned_abs() as f64 / small.denominator as f64),
            Self::Symbolic(symbolic) => {
                let Symbolic { coefficient, power } = &**symbolic;
                log2_of(&coefficient.numerator().unsigned_abs()) - log2_of(coefficient.denominator())
                    + f64::from(*power) * libm::log2(std::f64::consts::PI)
            }
            Self::Approximate(ball) => ball.log_size(),
            Self::Traced(traced) => traced.inspected().log2_estimate(),
            Self::Enclosed(enclosure) => enclosure.log2_estimate(),
        }
    }

    /// Estimates how many bytes the number holds on the heap.
    pub(super) fn heap_bytes(&self) -> usize {
        let of_bits = |bits: usize| if bits > 128 { 32 + bits / 7 } else { 0 };
        match self {
            Self::Small(_) | Self::Traced(_) => 0,
            Self::Enclosed(_) => 16 + size_of::<Enclosure>(),
            Self::Symbolic(symbolic) => 80 + of_bits(bit_size(&symbolic.coefficient)),
            Self::Approximate(ball) => 64 + of_bits(ball.middle.significand().bit_len()),
        }
    }
}

impl Math {
    /// Returns `coefficient × π^power`. It becomes an approximation if it is too long to be kept exact.
    pub(super) fn symbolic(&self, coefficient: RBig, power: i32) -> MathResult<Real> {
        let bits = bit_size(&coefficient);
        let words = (bits / 64) as u64;
        self.charge(2 + words + words * words / 128)?;
        let real = Real::times_pi(coefficient, power);
        if bits > limits::EXACT_BITS || power.abs() > HIGHEST_PI_POWER {
            return self.settle(self.ball(&real)?);
        }
        Ok(real)
    }

    /// Tries an operation on machine words, then on exact numbers, and then approximates it.
    #[inline]
    fn operate(
        &self,
        (a, b): (&Real, &Real),
        small: impl FnOnce(Small, Small) -> Option<Small>,
        exact: impl FnOnce((&RBig, i32), (&RBig, i32)) -> Option<(RBig, i32)>,
        wide: impl FnOnce(Wide, Wide) -> Option<Wide>,
        approximate: impl FnOnce(&Self, &Ball, &Ball) -> MathResult<Ball>,
        enclosed: impl FnOnce(&Self, &Enclosure, &Real, &Real) -> MathResult<Real>,
    ) -> MathResult<Real> {
        if let (Real::Small(x), Real::Small(y)) = (a, b)
            && let Some(result) = small(*x, *y)
        {
            return self.charge(1).map(|()| Real::Small(result));
        }
        if let Some(enclosure) = enclosure_of(a, b) {
            return enclosed(self, enclosure, a, b);
        }
        if !matches!(a, Real::Approximate(_))
            && let Some((y, other)) = b.symbolic()
            && let Some((coefficient, power)) =
                a.symbolic().and_then(|(x, pi_power)| exact((&x, pi_power), (&y, other)))
        {
            return self.symbolic(coefficient, power);
        }
        if let Some(result) = self.widely(4, || wide(self.wide(a)?, self.wide(b)?))? {
            return Ok(result);
        }
        let (a, b) = (self.ball(a)?, self.ball(b)?);
        self.settle_beside(approximate(self, &a, &b)?, || a.log_size())
    }

    pub fn add(&self, a: &Real, b: &Real) -> MathResult<Real> {
        if let Some(tape) = tape_of(a, b) {
            let operands = if matches!(a, Real::Traced(_)) { [a, b] } else { [b, a] };
            return self.traced(tape, (Step::Add, Self::add), operands, &Real::ZERO);
        }
        if a.is_zero() || b.is_zero() {
            return Ok(if a.is_zero() { b } else { a }.clone());
        }
        self.operate(
            (a, b),
            Small::add,
            |(x, pi_power), (y, other)| (pi_power == other).then(|| (x + y, pi_power)),
            |x, y| Some(x.add(y)),
            Self::ball_sum,
            Self::enclosed_sum,
        )
    }

    pub fn sub(&self, a: &Real, b: &Real) -> MathResult<Real> {
        self.add(a, &b.negated())
    }

    pub fn mul(&self, a: &Real, b: &Real) -> MathResult<Real> {
        if let Some(tape) = tape_of(a, b) {
            let operands = if matches!(a, Real::Traced(_)) { [a, b] } else { [b, a] };
            return self.traced(tape, (Step::Multiply, Self::mul), operands, &Real::ONE);
        }
        if a.is_one() || b.is_zero() {
            return Ok(b.clone());
        }
        if b.is_one() || a.is_zero() {
            return Ok(a.clone());
        }
        self.operate(
            (a, b),
            Small::mul,
            |(x, pi_power), (y, other)| Some((x * y, pi_power + other)),
            |x, y| Some(x.mul(y)),
            Self::ball_product,
            Self::enclosed_product,
        )
    }

    pub fn div(&self, a: &Real, b: &Real) -> MathResult<Real> {
        if let Some(tape) = tape_of(a, b) {
            return self.traced(tape, (Step::Divide, Self::div), [a, b], &Real::ONE);
        }
        if b.is_zero() {
            return Err(MathError::DivisionByZero);
        }
        if b.is_one() || a.is_zero() {
            return Ok(a.clone());
        }
        self.operate(
            (a, b),
            Small::div,
            |(x, pi_power), (y, other)| Some((x / y, pi_power - other)),
            Wide::div,
            Self::ball_quotient,
            Self::enclosed_quotient,
        )
    }

    pub fn square(&self, a: &Real) -> MathResult<Real> {
        self.mul(a, a)
    }

    /// Compares two numbers. Approximations that agree to the working precision count as equal.
    pub fn compare(&self, a: &Real, b: &Real) -> MathResult<Ordering> {
        self.charge(1)?;
        if let (Real::Small(x), Real::Small(y)) = (a, b) {
            return Ok(x.order(*y));
        }
        if let Some(tape) = tape_of(a, b) {
            return self.traced_order(tape, a, b);
        }
        if let Some(enclosure) = enclosure_of(a, b) {
            return self.enclosed_order(enclosure, a, b);
        }
        if let (Some((x, power)), Some((y, other))) = (a.symbolic(), b.symbolic())
            && power == other
        {
            return Ok(x.cmp(&y));
        }
        if let Some(gap) = self.wide(a).zip(self.wide(b)).map(|(x, y)| x.sub(y)).filter(|gap| gap.has_bits(8)) {
            return self
                .charge_approximate(4)
                .map(|()| if gap.is_negative() { Ordering::Less } else { Ordering::Greater });
        }
        Ok(match self.ball_order(&self.ball(a)?, &self.ball(b)?)? {
            Some(Sign::Positive) => Ordering::Greater,
            Some(Sign::Negative) => Ordering::Less,
            None => Ordering::Equal,
        })
    }

    /// Rounds to a whole number. An approximation that straddles the border between two results is taken to lie exactly
    /// on it.
    pub fn round(&self, real: &Real, rounding: Rounding) -> MathResult<Real> {
        if let Real::Traced(traced) = real {
            return self.traced_rounding(traced, rounding);
        }
        if let Real::Enclosed(enclosure) = real {
            return self.enclosed_rounding(enclosure, rounding);
        }
        let round = |rational: &RBig| match rounding {
            Rounding::Down => rational.floor(),
            Rounding::Up => rational.ceil(),
            Rounding::Nearest => rational.round(),
        };
        if let Some(rational) = real.as_rational() {
            return self.symbolic(round(&rational).into(), 0);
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
            self.take_as_equal(ball.log_radius, ball.log_size());
        }
        let take_low = rounding == Rounding::Up || (rounding == Rounding::Nearest && ball.is_negative());
        self.symbolic(if take_low { low } else { high }.into(), 0)
    }

    /// Returns the number as an integer, if it is whole to the working precision.
    pub fn integer(&self, real: &Real) -> MathResult<Option<IBig>> {
        let nearest = self.round(real, Rounding::Nearest)?;
        let is_whole = self.compare(real, &nearest)?.is_eq();
        Ok(nearest.as_integer().filter(|_| is_whole))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BitOperation {
    And,
    Or,
    Xor,
    Left,
    Right,
}
