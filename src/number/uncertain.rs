//! [`Number`] is the type that every operator works on: a real value with its uncertainty. Each operation calculates
//! the value, and propagates the uncertainty by the chain rule. In a Monte Carlo run, a nonlinear operation is applied
//! to the trials instead.

use super::spread::Spread;
use super::wide::Wide;
use super::{Elementary, Math, MathError, MathResult, Real};

#[derive(Clone, Debug)]
pub struct Number {
    pub value: Real,
    pub(super) spread: Option<Spread>,
}

impl From<Real> for Number {
    fn from(value: Real) -> Self {
        Self { value, spread: None }
    }
}

impl Number {
    pub fn is_certain(&self) -> bool {
        self.spread.is_none()
    }

    /// Returns the same number without its uncertainty.
    pub fn certain(&self) -> Self {
        self.value.clone().into()
    }

    pub fn variance(&self, math: &Math) -> MathResult<Real> {
        self.spread.as_ref().map_or(Ok(Real::ZERO), |spread| spread.variance(math))
    }

    /// Returns the standard uncertainty.
    pub fn deviation(&self, math: &Math) -> MathResult<Real> {
        self.spread.as_ref().map_or(Ok(Real::ZERO), |spread| spread.deviation(math))
    }

    /// Returns another value with the same sources of uncertainty.
    pub fn around(&self, value: Real) -> Self {
        Self { value, spread: self.spread.clone() }
    }

    /// Returns the uncertainty in percent of the value.
    pub fn percent(&self, math: &Math) -> MathResult<Real> {
        math.div(&math.mul(&self.deviation(math)?, &Real::from(100))?, &self.value.abs())
    }

    /// Adds an independent source of error.
    pub fn plus_or_minus(&self, deviation: Real, math: &Math) -> MathResult<Self> {
        self.add(&Self { value: Real::ZERO, spread: Spread::independent(deviation, None, math) }, math)
    }

    /// Estimates how much memory the number takes.
    pub fn bytes(&self) -> usize {
        size_of::<Self>() + self.value.heap_bytes() + self.spread.as_ref().map_or(0, Spread::heap_bytes)
    }

    /// Gives `value`, which is a function of this number, its uncertainty by the chain rule. `slope` is called only if
    /// there is an uncertainty.
    fn chain(&self, value: Real, slope: impl FnOnce(&Real) -> MathResult<Real>, math: &Math) -> MathResult<Self> {
        let Some(spread) = &self.spread else { return Ok(value.into()) };
        let slope = slope(&value)?;
        let spread = if slope.is_one() { Some(spread.clone()) } else { Spread::combine([(spread, &slope)], math)? };
        Ok(Self { value, spread })
    }

    /// Gives `value`, which is a function of this number and `other`, its uncertainty by the chain rule. There is a
    /// slope for each operand.
    fn chain_both(
        &self,
        other: &Self,
        value: Real,
        (own_slope, other_slope): (impl FnOnce(&Real) -> MathResult<Real>, impl FnOnce(&Real) -> MathResult<Real>),
        math: &Math,
    ) -> MathResult<Self> {
        match (&self.spread, &other.spread) {
            (_, None) => self.chain(value, own_slope, math),
            (None, _) => other.chain(value, other_slope, math),
            (Some(first), Some(other)) => {
                let spread = Spread::combine([(first, &own_slope(&value)?), (other, &other_slope(&value)?)], math)?;
                Ok(Self { value, spread })
            }
        }
    }

    /// Gives the result of a nonlinear function its uncertainty. A Monte Carlo run applies `operation` to the trials,
    /// and any other run uses the `slopes`.
    fn bend(
        &self,
        other: &Self,
        (value, operation): (Real, impl Fn(f64, f64) -> f64),
        slopes: (impl FnOnce(&Real) -> MathResult<Real>, impl FnOnce(&Real) -> MathResult<Real>),
        math: &Math,
    ) -> MathResult<Self> {
        self.by_trials(other, &value, math, operation)?.map_or_else(|| self.chain_both(other, value, slopes, math), Ok)
    }

    pub fn negated(&self, math: &Math) -> MathResult<Self> {
        self.chain(self.value.negated(), |_| Ok(Real::from(-1)), math)
    }

    pub fn abs(&self, math: &Math) -> MathResult<Self> {
        if math.trials().is_some()
            && let Some(drawn) = self.by_trials(&Real::ZERO.into(), &self.value.abs(), math, |x, _| x.abs())?
        {
            return Ok(drawn);
        }
        if self.value.is_negative() { self.negated(math) } else { Ok(self.clone()) }
    }

    pub fn scaled(&self, factor: &Real, math: &Math) -> MathResult<Self> {
        self.chain(math.mul(&self.value, factor)?, |_| Ok(factor.clone()), math)
    }

    pub fn shifted(&self, offset: &Real, math: &Math) -> MathResult<Self> {
        Ok(Self { value: math.add(&self.value, offset)?, spread: self.spread.clone() })
    }

    pub fn add(&self, other: &Self, math: &Math) -> MathResult<Self> {
        let slopes = (|_: &Real| Ok(Real::ONE), |_: &Real| Ok(Real::ONE));
        self.chain_both(other, math.add(&self.value, &other.value)?, slopes, math)
    }

    pub fn sub(&self, other: &Self, math: &Math) -> MathResult<Self> {
        let slopes = (|_: &Real| Ok(Real::ONE), |_: &Real| Ok(Real::from(-1)));
        self.chain_both(other, math.sub(&self.value, &other.value)?, slopes, math)
    }

    pub fn mul(&self, other: &Self, math: &Math) -> MathResult<Self> {
        let slopes = (|_: &Real| Ok(other.value.clone()), |_: &Real| Ok(self.value.clone()));
        let value = math.mul(&self.value, &other.value)?;
        match self.is_certain() || other.is_certain() {
            true => self.chain_both(other, value, slopes, math),
            false => self.bend(other, (value, |x, y| x * y), slopes, math),
        }
    }

    pub fn div(&self, other: &Self, math: &Math) -> MathResult<Self> {
        let slopes = (
            |_: &Real| math.div(&Real::ONE, &other.value),
            |quotient: &Real| math.div(&quotient.negated(), &other.value),
        );
        let value = math.div(&self.value, &other.value)?;
        if other.is_certain() {
            self.chain_both(other, value, slopes, math)
        } else {
            self.bend(other, (value, |x, y| x / y), slopes, math)
        }
    }

    /// Returns the remainder, with the sign of the divisor.
    pub fn modulo(&self, divisor: &Self, math: &Math) -> MathResult<Self> {
        let rest = self.sub(&divisor.scaled(&math.floor_div(&self.value, &divisor.value)?, math)?, math)?;
        Ok(self.by_trials(divisor, &rest.value, math, |x, y| x - y * libm::floor(x / y))?.unwrap_or(rest))
    }

    pub fn pow(&self, exponent: &Self, math: &Math) -> MathResult<Self> {
        let (x, y) = (&self.value, &exponent.value);
        let by_base = |power: &Real| match x.is_zero() {
            false => math.div(&math.mul(power, y)?, x),
            true if y.is_zero() || math.compare(y, &Real::ONE)?.is_gt() => Ok(Real::ZERO),
            true if y.is_one() => Ok(Real::ONE),
            true => Err(MathError::Domain(
                "the slope is infinite at zero, so the uncertainty cannot be calculated to first order",
            )),
        };
        let by_exponent = |power: &Real| match x.is_zero() {
            true => Ok(Real::ZERO),
            false if x.is_negative() => {
                Err(MathError::Domain("a negative number cannot be raised to a power that has an uncertainty"))
            }
            false => math.mul(power, &math.apply(Elementary::Ln, x)?),
        };
        if !exponent.is_certain() && x.is_zero() && y.is_zero() {
            return Err(MathError::Domain("zero to an uncertain power near zero has no value"));
        }
        // An odd root of a negative number is real.
        let is_odd_root =
            math.trials().is_some() && y.as_rational().is_some_and(|y| !y.is_int() && y.denominator() % 2u8 == 1);
        let sign = if is_odd_root { math.float(&math.pow(&Real::from(-1), y)?)? } else { f64::NAN };
        let operation = |x: f64, y: f64| match y {
            2.0 => x * x,
            0.5 => x.sqrt(),
            _ if x < 0.0 && is_odd_root && exponent.is_certain() => sign * libm::pow(-x, y),
            _ => libm::pow(x, y),
        };
        self.bend(exponent, (math.pow(x, y)?, operation), (by_base, by_exponent), math)
    }

    pub fn sqrt(&self, math: &Math) -> MathResult<Self> {
        self.pow(&Real::ratio(1, 2).into(), math)
    }

    pub fn apply(&self, function: Elementary, math: &Math) -> MathResult<Self> {
        let slopes = (|result: &Real| math.slope(function, &self.value, result), |_: &Real| Ok(Real::ZERO));
        self.bend(&Real::ZERO.into(), (math.apply(function, &self.value)?, |x, _| function.of_float(x)), slopes, math)
    }

    /// Gives `value`, which is a function of this number, its uncertainty. The function is `operation` on floats, and
    /// has this `slope` here.
    pub(super) fn through(
        &self,
        value: Real,
        operation: fn(f64) -> f64,
        slope: impl FnOnce() -> MathResult<Real>,
        math: &Math,
    ) -> MathResult<Self> {
        let slopes = (|_: &Real| slope(), |_: &Real| Ok(Real::ZERO));
        self.bend(&Real::ZERO.into(), (value, |x, _| operation(x)), slopes, math)
    }

    pub fn log(&self, base: &Self, math: &Math) -> MathResult<Self> {
        let over_ln_base =
            |x: &Real, factor: Real| math.div(&factor, &math.mul(x, &math.apply(Elementary::Ln, &base.value)?)?);
        let slopes =
            (|_: &Real| over_ln_base(&self.value, Real::ONE), |log: &Real| over_ln_base(&base.value, log.negated()));
        self.bend(base, (math.log(&self.value, &base.value)?, |x, base| libm::log(x) / libm::log(base)), slopes, math)
    }

    /// Returns the angle of the point `(x, self)`.
    pub fn atan2(&self, x: &Self, math: &Math) -> MathResult<Self> {
        let over_norm = |part: &Real| math.div(part, &math.add(&math.square(&x.value)?, &math.square(&self.value)?)?);
        let slopes = (|_: &Real| over_norm(&x.value), |_: &Real| over_norm(&self.value.negated()));
        self.bend(x, (math.atan2(&self.value, &x.value)?, libm::atan2), slopes, math)
    }

    /// Sums `numbers` in time proportional to their count. Adding them one by one would merge their sources again at
    /// each step.
    pub fn sum(numbers: &[Self], math: &Math) -> MathResult<Self> {
        let values = || numbers.iter().map(|number| &number.value);
        let add = |total: Wide, value| total.add(math.wide(value)?).in_range();
        let is_approximate = values().any(|value| matches!(value, Real::Approximate(_)))
            && values().all(|value| !matches!(value, Real::Traced(_)));
        let wide = math
            .widely(4 * numbers.len() as u64, || is_approximate.then(|| values().try_fold(Wide::whole(0), add))?)?;
        let quick = match Real::sum_of_small(values()) {
            Some(exact) => math.charge(numbers.len() as u64).map(|()| Some(exact))?,
            None => wide,
        };
        let value = quick.map_or_else(|| values().try_fold(Real::ZERO, |total, value| math.add(&total, value)), Ok)?;
        let one = Real::ONE;
        let spreads = numbers.iter().filter_map(|number| number.spread.as_ref());
        Ok(Self { value, spread: Spread::combine(spreads.map(|spread| (spread, &one)), math)? })
    }
}
