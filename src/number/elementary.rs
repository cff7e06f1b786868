//! Exponentials, logarithms and trigonometry, with their derivatives. A result is exact where it can be, as `sin(π/6)`
//! is. Otherwise it is calculated in machine words if those are enough, and else with big floats.

use dashu_int::IBig;
use dashu_ratio::RBig;

use super::ball::{Ball, Float, FloatResult, LOG2_RANGE, log_sum, unwrap_float};
use super::enclosure::enclosure_of;
use super::real::bit_size;
use super::trace::tape_of;
use super::{Math, MathError, MathResult, Real, Rounding};

/// One evaluation at the lowest precision costs this many steps in machine words, and `STEPS` with big floats.
const QUICK_STEPS: u64 = 20;
const STEPS: u64 = 120;

const ONLY_ABOVE_ZERO: &str = "a logarithm needs a value above zero";
const INFINITE_TANGENT: MathError = MathError::Domain("the tangent of a right angle is infinite");

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Elementary {
    Exp,
    Ln,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Asinh,
    Acosh,
    Atanh,
}

use Elementary::{Acos, Acosh, Asin, Asinh, Atan, Atanh, Cos, Cosh, Exp, Ln, Sin, Sinh, Tan, Tanh};

impl Elementary {
    pub(super) fn of_float(self, x: f64) -> f64 {
        match self {
            Exp => libm::exp(x),
            Ln => libm::log(x),
            Sin => libm::sin(x),
            Cos => libm::cos(x),
            Tan => libm::tan(x),
            Asin => libm::asin(x),
            Acos => libm::acos(x),
            Atan => libm::atan(x),
            Sinh => libm::sinh(x),
            Cosh => libm::cosh(x),
            Tanh => libm::tanh(x),
            Asinh => libm::asinh(x),
            Acosh => libm::acosh(x),
            Atanh => libm::atanh(x),
        }
    }
}

impl Math {
    pub fn apply(&self, function: Elementary, x: &Real) -> MathResult<Real> {
        if let Real::Traced(traced) = x {
            return self.traced_function(function, traced);
        }
        if let Real::Enclosed(enclosure) = x {
            return self.enclosed_function(function, enclosure);
        }
        if let Some(exact) = self.special_value(function, x)? {
            return Ok(exact);
        }
        if let Some(result) = self.widely(QUICK_STEPS, || self.wide(x)?.apply(function))? {
            return Ok(result);
        }
        if function == Tan && self.is_at_lowest_precision() {
            let cosine = self.apply(Cos, x)?;
            return if cosine.is_zero() { Err(INFINITE_TANGENT) } else { self.div(&self.apply(Sin, x)?, &cosine) };
        }
        self.charge_approximate(QUICK_STEPS)?;
        self.watch_range(x);
        let ball = match x.as_rational().as_deref() {
            // An exact argument keeps all its bits, which matter near a zero of the function and in reducing a large
            // angle.
            Some(rational) => {
                self.charge(bit_size(rational) as u64 / 8)?;
                Ball::from_rational(rational, self.bits() + bit_size(rational))
            }
            None => self.ball(x)?,
        };
        let size = ball.log_size();
        if matches!(function, Exp | Sinh | Cosh) && size > libm::log2(LOG2_RANGE) {
            return Err(MathError::OutOfRange);
        }
        if matches!(function, Exp | Sinh | Cosh | Sin | Cos | Tan) && ball.log_radius > -8.0 {
            return self.too_imprecise();
        }
        if size < -(self.bits() as f64) && !matches!(function, Ln | Acos) {
            // Only the first term of the series shows at this precision.
            return self.settle(match function {
                Exp | Cos | Cosh => self.rounded_ball(Float::one(), size + 1.0),
                _ => self.rounded_ball(ball.middle, ball.log_radius),
            });
        }
        self.charge_approximate(STEPS)?;
        let result = self.rounded_ball(unwrap_float(self.apply_to_float(function, &ball.middle))?, f64::NEG_INFINITY);
        let log_result = result.log_size();
        let log_slope = match function {
            Exp => log_result,
            Ln => -size,
            Sin | Cos => 0.0,
            Tan => log_sum(2.0 * log_result, 0.0),
            Sinh | Cosh => log_sum(log_result, 0.0),
            Atan => (-2.0 * size).min(0.0),
            Tanh | Asinh => (-size).min(0.0),
            Asin | Acos | Acosh => -self.log_distance_from_one(x)? / 2.0,
            Atanh => -self.log_distance_from_one(x)?,
        };
        self.settle(Ball { log_radius: log_sum(result.log_radius, log_slope + ball.log_radius + 1.0), ..result })
    }

    /// Estimates `log2 |1 - x²|`, erring on the low side.
    fn log_distance_from_one(&self, x: &Real) -> MathResult<f64> {
        Ok(self.sub(&x.abs(), &Real::ONE)?.log2_estimate() + x.log2_estimate().max(0.0))
    }

    fn apply_to_float(&self, function: Elementary, x: &Float) -> FloatResult {
        let floats = self.floats();
        let mut constants = self.constants.borrow_mut();
        let cache = Some(&mut *constants);
        match function {
            Exp => floats.exp(x, cache),
            Ln => floats.ln(x, cache),
            Sin => floats.sin(x, cache),
            Cos => floats.cos(x, cache),
            Tan => floats.tan(x, cache),
            Asin => floats.asin(x, cache),
            Acos => floats.acos(x, cache),
            Atan => floats.atan(x, cache),
            Sinh => floats.sinh(x, cache),
            Cosh => floats.cosh(x, cache),
            Tanh => floats.tanh(x, cache),
            Asinh => floats.asinh(x, cache),
            Acosh => floats.acosh(x, cache),
            Atanh => floats.atanh(x, cache),
        }
    }

    /// Checks the domain, and gives the result where it is exact.
    fn special_value(&self, function: Elementary, x: &Real) -> MathResult<Option<Real>> {
        let domain = |rule| Err(MathError::NotReal(rule));
        let pi_times = |numerator, denominator| self.mul(&Real::pi(), &Real::ratio(numerator, denominator)).map(Some);
        let sign = if x.is_negative() { -1 } else { 1 };
        let against_one = || self.compare(&x.abs(), &Real::ONE);
        match function {
            Ln if x.is_zero() => Err(MathError::Domain(ONLY_ABOVE_ZERO)),
            Ln if x.is_negative() => domain(ONLY_ABOVE_ZERO),
            Acosh if x.is_negative() || against_one()?.is_lt() => domain("`acosh` needs a value of at least 1"),
            Atanh if against_one()?.is_ge() => domain("`atanh` needs a value strictly between -1 and 1"),
            Asin | Acos if against_one()?.is_gt() => domain("a sine or cosine lies between -1 and 1"),
            Exp | Cos | Cosh if x.is_zero() => Ok(Some(Real::ONE)),
            Acos if x.is_zero() => pi_times(1, 2),
            _ if x.is_zero() => Ok(Some(Real::ZERO)),
            Ln | Acosh if against_one()?.is_eq() => Ok(Some(Real::ZERO)),
            Asin if against_one()?.is_eq() => pi_times(sign, 2),
            Acos if against_one()?.is_eq() => pi_times(1 - sign, 2),
            Atan if against_one()?.is_eq() => pi_times(sign, 4),
            Sin | Cos | Tan => match x.symbolic() {
                Some((half_turns, 1)) => trigonometry_of_pi_multiple(function, &half_turns),
                _ => Ok(None),
            },
            _ => Ok(None),
        }
    }

    /// Returns the derivative at `x`, where the function's value is `y`.
    pub(super) fn slope(&self, function: Elementary, x: &Real, y: &Real) -> MathResult<Real> {
        let one = &Real::ONE;
        let over = |divisor: Real| match divisor.is_zero() {
            true => Err(MathError::Domain(
                "the slope is infinite here, so the uncertainty cannot be calculated to first order",
            )),
            false => self.div(one, &divisor),
        };
        match function {
            Exp => Ok(y.clone()),
            Ln => over(x.clone()),
            Sin => self.apply(Cos, x),
            Cos => Ok(self.apply(Sin, x)?.negated()),
            Tan => self.add(one, &self.square(y)?),
            Asin => over(self.sqrt(&self.sub(one, &self.square(x)?)?)?),
            Acos => Ok(self.slope(Asin, x, y)?.negated()),
            Atan => over(self.add(one, &self.square(x)?)?),
            Sinh => self.apply(Cosh, x),
            Cosh => self.apply(Sinh, x),
            Tanh => over(self.square(&self.apply(Cosh, x)?)?),
            Asinh => over(self.sqrt(&self.add(&self.square(x)?, one)?)?),
            Acosh => over(self.sqrt(&self.sub(&self.square(x)?, one)?)?),
            Atanh => over(self.sub(one, &self.square(x)?)?),
        }
    }

    /// Returns the logarithm to `base`. It is exact when `x` is a whole power of the base.
    pub fn log(&self, x: &Real, base: &Real) -> MathResult<Real> {
        if !base.is_positive() || self.compare(base, &Real::ONE)?.is_eq() {
            return Err(MathError::Domain("the base of a logarithm must be above zero and not 1"));
        }
        if tape_of(x, base).is_some() || enclosure_of(x, base).is_some() {
            return self.div(&self.apply(Ln, x)?, &self.apply(Ln, base)?);
        }
        let estimate = x.log2_estimate() / base.log2_estimate();
        let power = libm::round(estimate);
        if let (Some(_), Some(_)) = (x.as_rational(), base.as_rational())
            && (estimate - power).abs() < 1e-9
            && power.abs() < 1e6
            && self.powi(base, power as i64)?.is_same(x)
        {
            return Ok(Real::from(power as i64));
        }
        self.div(&self.apply(Ln, x)?, &self.apply(Ln, base)?)
    }

    /// Returns the angle of the point `(x, y)`, from -π to π.
    pub(super) fn atan2(&self, y: &Real, x: &Real) -> MathResult<Real> {
        let half_turn = if y.is_negative() { Real::pi().negated() } else { Real::pi() };
        if x.is_zero() {
            if y.is_zero() {
                return Err(MathError::Domain("the point (0, 0) has no angle"));
            }
            return self.div(&half_turn, &Real::from(2));
        }
        let angle = self.apply(Atan, &self.div(y, x)?)?;
        if x.is_negative() { self.add(&angle, &half_turn) } else { Ok(angle) }
    }

    /// Returns the quotient rounded down, which `%` needs. It is an error if that whole number is not known exactly.
    pub(super) fn floor_div(&self, a: &Real, b: &Real) -> MathResult<Real> {
        let quotient = self.round(&self.div(a, b)?, Rounding::Down)?;
        if matches!(quotient, Real::Approximate(_)) { self.too_imprecise() } else { Ok(quotient) }
    }
}

/// Returns the sine, cosine or tangent of `half_turns` times π, if it is rational. All such values lie at multiples of
/// 15°.
fn trigonometry_of_pi_multiple(function: Elementary, half_turns: &RBig) -> MathResult<Option<Real>> {
    let steps = half_turns * RBig::from(12);
    if !steps.is_int() {
        return Ok(None);
    }
    let degrees = 15 * i64::try_from(steps.numerator() % IBig::from(24)).unwrap_or(0).rem_euclid(24);
    Ok(match (function, if function == Cos { (degrees + 90) % 360 } else { degrees }) {
        (_, 0 | 180) => Some(Real::ZERO),
        (Tan, 90 | 270) => return Err(INFINITE_TANGENT),
        (Tan, 45 | 225) | (Sin | Cos, 90) => Some(Real::ONE),
        (Tan, 135 | 315) | (Sin | Cos, 270) => Some(Real::from(-1)),
        (Sin | Cos, 30 | 150) => Some(Real::ratio(1, 2)),
        (Sin | Cos, 210 | 330) => Some(Real::ratio(-1, 2)),
        _ => None,
    })
}
