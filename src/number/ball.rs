//! Approximations that carry a bound on their own error, so that only right digits are printed. A [`Ball`] is a big
//! float with a radius. Each operation here rounds to the working precision, and widens the radius by the rounding and
//! by the errors of its operands.

use std::rc::Rc;

use dashu_base::{BitTest, Sign, UnsignedAbs};
use dashu_float::round::mode::HalfEven;
use dashu_float::{Context, FBig, FpError, Repr, round::Rounded};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::wide::Wide;
use super::{Bounds, Doubt, Math, MathError, MathResult, Real};
use crate::limits;

pub(super) type Float = Repr<2>;
pub(super) type FloatResult = Result<Rounded<FBig<HalfEven, 2>>, FpError>;

/// This is the binary logarithm of the largest magnitude that a number may have.
pub(super) const LOG2_RANGE: f64 = (limits::DECIMAL_EXPONENT + 1) as f64 * std::f64::consts::LOG2_10;
/// A ball with fewer right bits than this counts as zero.
const LEAST_ACCURACY: f64 = 4.0;
/// A [`Wide`] result needs this many right bits, which is enough for 17 digits and their guard bits.
const LEAST_WIDE_BITS: i32 = 84;
/// A ball around zero counts as zero only if its radius is below `2^WIDEST_ZERO`. A wider one is an error.
const WIDEST_ZERO: f64 = -60.0;

/// A number within `2^log_radius` of `middle`. Inside a [`Real`], it is never near zero.
#[derive(Clone, Debug)]
pub struct Ball {
    pub(super) middle: Float,
    pub(super) log_radius: f64,
}

/// Returns `log2(2^a + 2^b)`, or a little more.
pub(super) fn log_sum(a: f64, b: f64) -> f64 {
    let (low, high) = (a.min(b), a.max(b));
    if low < high - 60.0 || low == f64::NEG_INFINITY {
        return high;
    }
    high + (libm::exp2(low - high) * std::f64::consts::LOG2_E).min(1.0)
}

pub(super) fn log2_of(integer: &UBig) -> f64 {
    let dropped = integer.bit_len().saturating_sub(53);
    libm::log2((integer >> dropped).to_f64().value()) + dropped as f64
}

pub(super) fn log2_of_float(float: &Float) -> f64 {
    log2_of(&float.significand().unsigned_abs()) + float.exponent() as f64
}

pub(super) fn unwrap_float(result: FloatResult) -> MathResult<Float> {
    match result {
        Ok(rounded) => Ok(rounded.value().into_repr()),
        Err(FpError::Overflow(_) | FpError::Underflow(_)) => Err(MathError::OutOfRange),
        Err(_) => Err(MathError::PrecisionLost),
    }
}

impl Ball {
    pub(super) fn from_rational(rational: &RBig, bits: usize) -> Self {
        Self::from_fraction(rational.numerator(), rational.denominator(), bits)
    }

    fn from_fraction(numerator: &IBig, denominator: &UBig, bits: usize) -> Self {
        if denominator.is_one() {
            return Self { middle: Float::new(numerator.clone(), 0), log_radius: f64::NEG_INFINITY }.shortened(bits);
        }
        let shift = (bits + denominator.bit_len()).saturating_sub(numerator.bit_len());
        let middle = Float::new((numerator << shift) / denominator, -(shift as isize));
        Self { middle, log_radius: -(shift as f64) }.shortened(bits)
    }

    /// Returns the same ball with no more than `bits` bits, so that operations on it cost no more than their precision
    /// suggests.
    pub(super) fn shortened(self, bits: usize) -> Self {
        let excess = self.middle.significand().bit_len().saturating_sub(bits);
        if excess == 0 {
            return self;
        }
        let exponent = self.middle.exponent() + excess as isize;
        let middle = Float::new(self.middle.significand() >> excess, exponent);
        Self { middle, log_radius: log_sum(self.log_radius, exponent as f64) }
    }

    pub(super) fn log_size(&self) -> f64 {
        log2_of_float(&self.middle)
    }

    /// Returns how many leading bits are right.
    pub(super) fn accuracy(&self) -> f64 {
        self.log_size() - self.log_radius
    }

    pub(super) fn is_negative(&self) -> bool {
        self.middle.significand().sign() == Sign::Negative
    }

    pub(super) fn negated(&self) -> Self {
        Self { middle: Float::new(-self.middle.significand(), self.middle.exponent()), log_radius: self.log_radius }
    }

    pub(super) fn bounds(&self) -> Bounds {
        let Self { middle, log_radius } = self.clone().shortened(64);
        let exponent = middle.exponent().clamp(-5000, 5000) as i32;
        let margin = libm::exp2(log_radius - log2_of_float(&middle)) + f64::EPSILON;
        Bounds::near(libm::scalbn(middle.significand().to_f64().value(), exponent))
            .mul(Bounds { low: 1.0 - margin, high: 1.0 + margin })
    }

    fn is_near_zero(&self) -> bool {
        self.middle.significand().is_zero() || self.accuracy() < LEAST_ACCURACY
    }

    /// Returns the ends of the ball as integers, and the power of two that scales both.
    pub(super) fn ends(&self) -> (IBig, IBig, isize) {
        let floor = self.middle.exponent() as f64 - Self::SLACK_BITS;
        let radius_exponent = libm::ceil(self.log_radius.max(floor)) as isize;
        let exponent = radius_exponent.min(self.middle.exponent());
        let middle = self.middle.significand() << (self.middle.exponent() - exponent) as usize;
        let radius = IBig::ONE << (radius_exponent - exponent) as usize;
        (&middle - &radius, middle + radius, exponent)
    }

    /// A radius that lies more than this many bits below the last bit is widened, to bound the size of [`Self::ends`].
    const SLACK_BITS: f64 = 16384.0;
}

impl Math {
    pub(super) fn floats(&self) -> Context<HalfEven> {
        Context::new(self.bits())
    }

    /// Makes the ball for a rounded result, whose operands contributed an error of `2^inherited`.
    pub(super) fn rounded_ball(&self, middle: Float, inherited: f64) -> Ball {
        let rounding = log2_of_float(&middle) + 1.0 - self.bits() as f64;
        Ball { middle, log_radius: log_sum(inherited, rounding) }
    }

    /// Turns a ball into a number. A ball that cannot be told from zero becomes zero.
    pub(super) fn settle(&self, ball: Ball) -> MathResult<Real> {
        self.settle_beside(ball, || 0.0)
    }

    /// Turns a ball into a number as [`Self::settle`] does. `log_size` gives the binary logarithm of the operands that
    /// it was made from, which says how much has cancelled.
    pub(super) fn settle_beside(&self, ball: Ball, log_size: impl FnOnce() -> f64) -> MathResult<Real> {
        if ball.is_near_zero() {
            let log_size = log_size();
            self.take_as_zero(ball.log_radius, log_size);
            let widest = WIDEST_ZERO + if self.is_tolerant.get() { log_size.max(0.0) } else { 0.0 };
            return if ball.log_radius < widest { Ok(Real::ZERO) } else { Err(MathError::PrecisionLost) };
        }
        if ball.log_size().abs() > LOG2_RANGE {
            return Err(MathError::OutOfRange);
        }
        Ok(Real::Approximate(Rc::new(ball)))
    }

    pub(super) fn too_imprecise<T>(&self) -> MathResult<T> {
        self.raise_doubt(Doubt::TooClose);
        Err(MathError::PrecisionLost)
    }

    pub(super) fn ball(&self, real: &Real) -> MathResult<Ball> {
        self.charge_approximate(2)?;
        self.watch_range(real);
        match real {
            Real::Traced(traced) => self.ball(traced.inspected()),
            Real::Enclosed(enclosure) => enclosure.undecided(),
            Real::Small(small) => {
                Ok(Ball::from_fraction(&small.numerator.into(), &small.denominator.into(), self.bits()))
            }
            Real::Approximate(ball) => Ok(Ball::clone(ball).shortened(self.bits())),
            Real::Symbolic(symbolic) => {
                let coefficient = Ball::from_rational(&symbolic.coefficient, self.bits());
                if symbolic.power == 0 {
                    return Ok(coefficient);
                }
                let pi = self.floats().pi::<2>(Some(&mut self.constants.borrow_mut())).value().into_repr();
                let power = self.ball_power(&self.rounded_ball(pi, f64::NEG_INFINITY), symbolic.power.into())?;
                self.ball_product(&coefficient, &power)
            }
        }
    }

    /// Returns `real` in machine words, if the working precision is low enough for them.
    #[inline]
    pub(super) fn wide(&self, real: &Real) -> Option<Wide> {
        match real {
            _ if !self.is_at_lowest_precision() => None,
            Real::Small(small) if small.numerator == 0 => Some(Wide::whole(0)),
            Real::Small(small) => {
                Some(Wide::ratio(small.numerator < 0, small.numerator.unsigned_abs().into(), small.denominator))
            }
            Real::Approximate(ball) => Wide::of_ball(ball),
            Real::Enclosed(_) => None,
            _ => Wide::of_ball(&self.ball(real).ok()?),
        }
    }

    /// Returns the result of `work` on machine words. Returns `None` if it has lost so many bits that big floats may do
    /// better.
    #[inline]
    pub(super) fn widely(&self, steps: u64, work: impl FnOnce() -> Option<Wide>) -> MathResult<Option<Real>> {
        let Some(wide) = work().and_then(Wide::in_range).filter(|wide| wide.has_bits(LEAST_WIDE_BITS)) else {
            return Ok(None);
        };
        self.charge_approximate(steps)?;
        Ok(Some(Real::Approximate(Rc::new(wide.to_ball()))))
    }

    pub(super) fn ball_sum(&self, a: &Ball, b: &Ball) -> MathResult<Ball> {
        let middle = unwrap_float(self.floats().add(&a.middle, &b.middle))?;
        Ok(self.rounded_ball(middle, log_sum(a.log_radius, b.log_radius)))
    }

    pub(super) fn ball_product(&self, a: &Ball, b: &Ball) -> MathResult<Ball> {
        let middle = unwrap_float(self.floats().mul(&a.middle, &b.middle))?;
        let first_order = log_sum(a.log_size() + b.log_radius, b.log_size() + a.log_radius);
        Ok(self.rounded_ball(middle, log_sum(first_order, a.log_radius + b.log_radius)))
    }

    /// Returns `a / b`. Neither ball may be zero.
    pub(super) fn ball_quotient(&self, a: &Ball, b: &Ball) -> MathResult<Ball> {
        let middle = unwrap_float(self.floats().div(&a.middle, &b.middle))?;
        let relative = log_sum(-a.accuracy(), -b.accuracy());
        let inherited = log2_of_float(&middle) + log_sum(relative, relative + 1.0 - b.accuracy());
        Ok(self.rounded_ball(middle, inherited))
    }

    pub(super) fn ball_power(&self, base: &Ball, exponent: i64) -> MathResult<Ball> {
        if exponent == 1 {
            return Ok(base.clone());
        }
        if (base.log_size() * exponent as f64).abs() > LOG2_RANGE {
            return Err(MathError::OutOfRange);
        }
        let log_exponent = libm::log2(exponent.unsigned_abs() as f64);
        self.charge_approximate(4 + 4 * log_exponent as u64)?;
        let relative = log_exponent - base.accuracy() + 1.0;
        if relative > -LEAST_ACCURACY {
            return self.too_imprecise();
        }
        let middle = unwrap_float(self.floats().powi(&base.middle, exponent.into()))?;
        let inherited = log2_of_float(&middle) + relative;
        Ok(self.rounded_ball(middle, inherited))
    }

    /// Returns the sign of `a - b`, or `None` when they agree to the working precision.
    pub(super) fn ball_order(&self, a: &Ball, b: &Ball) -> MathResult<Option<Sign>> {
        let difference = self.ball_sum(a, &b.negated())?;
        if difference.is_near_zero() {
            self.take_as_equal(difference.log_radius, a.log_size());
            return Ok(None);
        }
        Ok(Some(difference.middle.significand().sign()))
    }
}
