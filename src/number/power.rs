//! Powers and roots of real numbers. A result is exact where it is rational, as `8^(1/3)` is. Otherwise a whole power
//! is found by repeated multiplication, a square root directly, and any other power through logarithms.

use dashu_base::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::ball::{log2_of_float, unwrap_float};
use super::enclosure::enclosure_of;
use super::real::bit_size;
use super::small::Small;
use super::trace::tape_of;
use super::{Elementary, Math, MathError, MathResult, Real};
use crate::limits;

/// Larger whole exponents go through logarithms, which do not slow down with the exponent.
const LARGEST_REPEATED_POWER: u64 = 1 << 40;

fn integer_root(integer: &UBig, degree: usize) -> Option<UBig> {
    if integer.is_one() {
        return Some(UBig::ONE);
    }
    if degree >= integer.bit_len() {
        return None;
    }
    Some(integer.nth_root(degree)).filter(|root| root.pow(degree) == *integer)
}

impl Math {
    pub fn pow(&self, base: &Real, exponent: &Real) -> MathResult<Real> {
        if let Some(tape) = tape_of(base, exponent) {
            return self.traced_power(tape, base, exponent);
        }
        if let Some(enclosure) = enclosure_of(base, exponent).filter(|_| !exponent.is_zero()) {
            return self.enclosed_power(enclosure, base, exponent);
        }
        if let Real::Small(Small { numerator: whole @ -64..=64, denominator: 1 }) = exponent {
            return self.powi(base, *whole);
        }
        if base.is_one() {
            return Ok(Real::ONE);
        }
        if base.is_zero() {
            return if exponent.is_negative() { Err(MathError::DivisionByZero) } else { Ok(Real::ZERO) };
        }
        if base.is_negative() {
            return self.pow_of_negative(base, exponent);
        }
        if let Some(fraction) = exponent.as_rational()
            && let Ok(power) = i64::try_from(fraction.numerator())
            && power.unsigned_abs() <= LARGEST_REPEATED_POWER
            && let Some(root) = self.quick_root(base, fraction.denominator())?
        {
            return self.powi(&root, power);
        }
        self.apply(Elementary::Exp, &self.mul(exponent, &self.apply(Elementary::Ln, base)?)?)
    }

    fn pow_of_negative(&self, base: &Real, exponent: &Real) -> MathResult<Real> {
        let fraction = match exponent.as_rational() {
            Some(fraction) => Some(fraction.into_owned()),
            None => self.integer(exponent)?.map(RBig::from),
        };
        let Some(fraction) = fraction.filter(|fraction| fraction.denominator().bit(0)) else {
            return Err(MathError::NotReal("a negative number has no real even root or irrational power"));
        };
        let is_odd = fraction.numerator().unsigned_abs().bit(0);
        let magnitude = self.pow(&base.negated(), &fraction.into())?;
        Ok(if is_odd { magnitude.negated() } else { magnitude })
    }

    /// Returns the root of a positive number, if it is exact or a square root. Returns `None` if it needs logarithms.
    fn quick_root(&self, base: &Real, degree: &UBig) -> MathResult<Option<Real>> {
        let Ok(degree) = usize::try_from(degree) else { return Ok(None) };
        if degree == 1 {
            return Ok(Some(base.clone()));
        }
        let is_no_square = |size: u64| degree == 2 && size.isqrt().pow(2) != size;
        if !matches!(base, Real::Small(small) if is_no_square(small.numerator.unsigned_abs()) || is_no_square(small.denominator))
            && let Some((rational, pi_power)) = base.symbolic()
            && (pi_power.unsigned_abs() as usize).is_multiple_of(degree)
            && let Some(denominator) = integer_root(rational.denominator(), degree)
            && let Some(numerator) = integer_root(&rational.numerator().unsigned_abs(), degree)
        {
            let pi_power = pi_power / i32::try_from(degree).unwrap_or(i32::MAX);
            return self.symbolic(RBig::from_parts(numerator.into(), denominator), pi_power).map(Some);
        }
        if degree != 2 {
            return Ok(None);
        }
        if let Some(root) = self.widely(6, || self.wide(base)?.sqrt())? {
            return Ok(Some(root));
        }
        self.charge_approximate(4)?;
        let ball = self.ball(base)?;
        let middle = unwrap_float(self.floats().sqrt(&ball.middle))?;
        let inherited = log2_of_float(&middle) - ball.accuracy();
        self.settle(self.rounded_ball(middle, inherited)).map(Some)
    }

    pub fn powi(&self, base: &Real, exponent: i64) -> MathResult<Real> {
        if exponent == 0 || base.is_one() {
            return Ok(Real::ONE);
        }
        if base.is_zero() {
            return if exponent < 0 { Err(MathError::DivisionByZero) } else { Ok(Real::ZERO) };
        }
        if exponent == 1 {
            return Ok(base.clone());
        }
        if exponent == -1 {
            return self.div(&Real::ONE, base);
        }
        if exponent == 2 {
            return self.square(base);
        }
        if let Some((rational, pi_power)) = base.symbolic()
            && let Ok(small) = i32::try_from(exponent)
            && let Some(pi_power) = pi_power.checked_mul(small)
            && (bit_size(&rational) - 2).max(1).saturating_mul(small.unsigned_abs() as usize) <= limits::EXACT_BITS
        {
            return self.symbolic(rational.pow(small as isize), pi_power);
        }
        self.settle(self.ball_power(&self.ball(base)?, exponent)?)
    }

    pub fn sqrt(&self, real: &Real) -> MathResult<Real> {
        self.pow(real, &Real::ratio(1, 2))
    }

    pub fn power_of_ten(&self, exponent: i64) -> MathResult<Real> {
        self.powi(&Real::from(10), exponent)
    }

    /// Returns `significand × 10^exponent`.
    pub fn scientific(&self, significand: IBig, exponent: i64) -> MathResult<Real> {
        if significand.is_zero() {
            return Ok(Real::ZERO);
        }
        let scale = u32::try_from(exponent.unsigned_abs()).ok().and_then(|places| 10u64.checked_pow(places));
        let small = u64::try_from(&significand).ok().zip(scale).and_then(|(size, scale)| match exponent < 0 {
            true => Small::new(false, size, scale),
            false => Small::new(false, size.checked_mul(scale)?, 1),
        });
        small.map_or_else(
            || self.mul(&RBig::from(significand).into(), &self.power_of_ten(exponent)?),
            |small| Ok(Real::Small(small)),
        )
    }
}
