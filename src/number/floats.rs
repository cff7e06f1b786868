//! Between exact numbers, approximations and floats.

use dashu_float::Context;
use dashu_float::round::mode::HalfEven;
use dashu_int::UBig;
use dashu_ratio::RBig;

use super::ball::{Ball, Float, log_sum, unwrap_float};
use super::{Math, MathError, MathResult, Real};

impl Real {
    /// Exactly `float`.
    pub fn of_float(float: f64) -> MathResult<Self> {
        RBig::try_from(float).map(Self::from).map_err(|_| MathError::OutOfRange)
    }
}

fn exactly(float: &Float) -> Real {
    let (size, shift) = (float.significand().clone(), float.exponent().unsigned_abs());
    if float.exponent() < 0 { RBig::from_parts(size, UBig::ONE << shift) } else { (size << shift).into() }.into()
}

impl Math {
    /// The nearest float. One beyond their range is infinite or zero.
    pub fn float(&self, real: &Real) -> MathResult<f64> {
        match real.as_rational() {
            Some(rational) => Ok(rational.to_f64().value()),
            None => Ok(self.significant(real, 25)?.brief().parse().unwrap_or(f64::NAN)),
        }
    }

    /// An exact number as near to `real` as the working precision goes.
    pub fn nearby(&self, real: &Real) -> MathResult<Real> {
        Ok(exactly(&self.ball(real)?.middle))
    }

    /// The sum of the products of two lists, as an exact number. Their errors are not followed, and cancellation loses nothing.
    pub fn dot(&self, a: &[Real], b: &[Real]) -> MathResult<Real> {
        let (floats, mut sum) = (Context::<HalfEven>::new(3 * self.bits()), Float::zero());
        for (a, b) in a.iter().zip(b).filter(|(a, b)| !a.is_zero() && !b.is_zero()) {
            let product = unwrap_float(floats.mul(&self.ball(a)?.middle, &self.ball(b)?.middle))?;
            sum = unwrap_float(floats.add(&sum, &product))?;
        }
        Ok(exactly(&sum))
    }

    /// The approximation that is known to lie between two numbers.
    pub fn between(&self, low: &Real, high: &Real) -> MathResult<Real> {
        let middle = self.ball(&self.div(&self.add(low, high)?, &Real::from(2))?)?;
        self.settle(Ball { log_radius: log_sum(middle.log_radius, self.sub(high, low)?.log2_estimate()), ..middle })
    }

    /// The fraction with the smallest denominator between two exact numbers.
    pub fn simplest_between(&self, low: &Real, high: &Real) -> Option<Real> {
        let (low, high) = (low.as_rational()?.into_owned(), high.as_rational()?.into_owned());
        Some(if low == high { low } else { RBig::simplest_in(low, high) }.into())
    }
}
