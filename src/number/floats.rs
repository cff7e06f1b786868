//! Converts between exact numbers, approximations and floats. The searches in `solve` and `fit` need this, since they
//! start on floats, go on with exact numbers, and end with an approximation whose error is known.

use dashu_float::Context;
use dashu_float::round::mode::HalfEven;
use dashu_int::UBig;
use dashu_ratio::RBig;

use super::ball::{Ball, Float, log_sum, unwrap_float};
use super::{Math, MathError, MathResult, Real};

impl Real {
    /// Returns the exact value of `float`.
    pub fn of_float(float: f64) -> MathResult<Self> {
        RBig::try_from(float).map(Self::from).map_err(|_| MathError::OutOfRange)
    }
}

fn exactly(float: &Float) -> Real {
    let (size, shift) = (float.significand().clone(), float.exponent().unsigned_abs());
    if float.exponent() < 0 { RBig::from_parts(size, UBig::ONE << shift) } else { (size << shift).into() }.into()
}

impl Math {
    /// Returns the nearest float. A number beyond the range of floats becomes infinite or zero.
    pub fn float(&self, real: &Real) -> MathResult<f64> {
        match real.as_rational() {
            Some(rational) => Ok(rational.to_f64().value()),
            None => Ok(self.significant(real, 25)?.brief().parse().unwrap_or(f64::NAN)),
        }
    }

    /// Returns an exact number that agrees with `real` to the working precision.
    pub fn nearby(&self, real: &Real) -> MathResult<Real> {
        Ok(exactly(&self.ball(real)?.middle))
    }

    /// Returns the dot product of two lists as an exact number, without an error bound. It is summed at three times the
    /// precision, so that cancellation loses nothing.
    pub fn dot(&self, a: &[Real], b: &[Real]) -> MathResult<Real> {
        let (floats, mut sum) = (Context::<HalfEven>::new(3 * self.bits()), Float::zero());
        for (a, b) in a.iter().zip(b).filter(|(a, b)| !a.is_zero() && !b.is_zero()) {
            let product = unwrap_float(floats.mul(&self.ball(a)?.middle, &self.ball(b)?.middle))?;
            sum = unwrap_float(floats.add(&sum, &product))?;
        }
        Ok(exactly(&sum))
    }

    /// Returns an approximation whose error bound covers everything from `low` to `high`.
    pub fn between(&self, low: &Real, high: &Real) -> MathResult<Real> {
        let middle = self.ball(&self.div(&self.add(low, high)?, &Real::from(2))?)?;
        self.settle(Ball { log_radius: log_sum(middle.log_radius, self.sub(high, low)?.log2_estimate()), ..middle })
    }

    /// Returns the fraction with the smallest denominator between two exact numbers.
    pub fn simplest_between(&self, low: &Real, high: &Real) -> Option<Real> {
        let (low, high) = (low.as_rational()?.into_owned(), high.as_rational()?.into_owned());
        Some(if low == high { low } else { RBig::simplest_in(low, high) }.into())
    }
}
