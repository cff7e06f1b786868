//! Interval arithmetic on floats. Each result is rounded outwards, so it contains every value that the true result
//! could have. `solve` uses it to rule out stretches of the number line quickly.

use std::f64::consts::{FRAC_PI_2, PI};

use super::Elementary::{self, Acos, Acosh, Asin, Asinh, Atan, Atanh, Cos, Cosh, Exp, Ln, Sin, Sinh, Tan, Tanh};

/// One float operation may be off by this share of its result, and a function of libm by `OF_FUNCTIONS`.
const ROUNDING: f64 = f64::EPSILON;
const OF_FUNCTIONS: f64 = 4.0 * f64::EPSILON;

/// The numbers from `low` to `high`. An infinite end is no bound.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    pub low: f64,
    pub high: f64,
}

impl Bounds {
    pub const ZERO: Self = Self::exactly(0.0);
    pub const ONE: Self = Self::exactly(1.0);
    pub const ALL: Self = Self { low: f64::NEG_INFINITY, high: f64::INFINITY };
    pub const NOT_NEGATIVE: Self = Self { low: 0.0, high: f64::INFINITY };

    pub const fn exactly(number: f64) -> Self {
        Self { low: number, high: number }
    }

    /// Returns bounds around a rounded `result` that may be off by the share `error`. A result that has underflowed
    /// keeps its sign.
    fn around(result: f64, is_zero: bool, error: f64) -> Self {
        let size = match result.abs() {
            _ if is_zero => return Self::ZERO,
            size if size.is_nan() => return Self::ALL,
            ..f64::MIN_POSITIVE => Self { low: 0.0, high: 2.0 * f64::MIN_POSITIVE },
            size => Self { low: size.min(f64::MAX) * (1.0 - error), high: size * (1.0 + error) },
        };
        if result.is_sign_negative() { size.negated() } else { size }
    }

    /// Returns bounds on a number other than zero, given the float that is nearest to it.
    pub fn near(float: f64) -> Self {
        Self::around(float, false, 2.0 * ROUNDING)
    }

    /// Returns bounds around a float from a formula that may have lost half of its digits.
    pub fn roughly(float: f64) -> Self {
        Self::around(float, false, ROUNDING.sqrt())
    }

    pub fn middle(self) -> f64 {
        self.low / 2.0 + self.high / 2.0
    }

    /// Returns the largest magnitude within the bounds.
    pub fn size(self) -> f64 {
        self.high.abs().max(self.low.abs())
    }

    pub fn has(self, number: f64) -> bool {
        self.low <= number && number <= self.high
    }

    pub fn hull(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    /// Returns the intersection of two intervals, or `None` if they do not overlap.
    pub fn within(self, other: Self) -> Option<Self> {
        Some(Self { low: self.low.max(other.low), high: self.high.min(other.high) })
            .filter(|common| common.low <= common.high)
    }

    pub fn negated(self) -> Self {
        Self { low: -self.high, high: -self.low }
    }

    pub fn abs(self) -> Self {
        Self { low: self.low.max(-self.high).max(0.0).abs(), high: self.size() }
    }

    pub fn add(self, other: Self) -> Self {
        let sum = |a: f64, b: f64| match a + b {
            sum if sum.is_finite() && sum - a == b && sum - b == a => Self::exactly(sum),
            sum => Self::around(sum, false, ROUNDING),
        };
        Self { low: sum(self.low, other.low).low, high: sum(self.high, other.high).high }
    }

    /// Bounds an `operation` by its values at the four corners. It must only rise or only fall with each operand.
    fn at_corners(self, other: Self, operation: impl Fn(f64, f64) -> Self) -> Self {
        let along = |end| operation(end, other.low).hull(operation(end, other.high));
        along(self.low).hull(along(self.high))
    }

    pub fn mul(self, other: Self) -> Self {
        self.at_corners(other, |a, b| Self::around(a * b, a == 0.0 || b == 0.0, ROUNDING))
    }

    /// Bounds `1/x` for all x within the bounds except zero.
    pub fn reciprocal(self) -> Self {
        if self.low < 0.0 && self.high > 0.0 {
            return Self::ALL;
        }
        let size = self.abs();
        let [low, high] = [size.high, size.low].map(|end| Self::around(1.0 / end.abs(), false, ROUNDING));
        if self.high > 0.0 { low.hull(high) } else { low.hull(high).negated() }
    }

    /// Bounds `x^exponent`. The base must not be negative.
    pub fn pow(self, exponent: Self) -> Self {
        self.at_corners(exponent, |x, y| Self::around(libm::pow(x.abs(), y), x == 0.0 && y > 0.0, OF_FUNCTIONS))
    }

    pub fn square(self) -> Self {
        self.abs().mul(self.abs())
    }

    /// Tells whether the interval may contain `phase` plus a multiple of `period`.
    fn meets(self, phase: f64, period: f64) -> bool {
        let slack = OF_FUNCTIONS * (self.size() + PI);
        libm::ceil((self.low - slack - phase) / period) <= (self.high + slack - phase) / period
    }

    pub fn meets_pole_of(self, function: Elementary) -> bool {
        function == Tan && self.meets(FRAC_PI_2, PI)
    }

    pub fn domain_of(function: Elementary) -> Self {
        match function {
            Ln => Self::NOT_NEGATIVE,
            Asin | Acos | Atanh => Self { low: -1.0, high: 1.0 },
            Acosh => Self { low: 1.0, high: f64::INFINITY },
            _ => Self::ALL,
        }
    }

    /// Bounds the values of `function`. The interval must lie in its domain.
    pub fn apply(self, function: Elementary) -> Self {
        let at = |x: f64| {
            let y = function.of_float(x);
            Self::around(y, y == 0.0 && function != Exp, OF_FUNCTIONS)
        };
        let ends = |interval: Self| at(interval.low).hull(at(interval.high));
        match function {
            Sin | Cos => {
                let peak = if function == Sin { FRAC_PI_2 } else { 0.0 };
                let Self { low, high } = ends(self);
                Self {
                    low: if self.meets(peak + PI, 2.0 * PI) { -1.0 } else { low.max(-1.0) },
                    high: if self.meets(peak, 2.0 * PI) { 1.0 } else { high.min(1.0) },
                }
            }
            _ if self.meets_pole_of(function) => Self::ALL,
            Cosh => ends(self.abs()),
            _ => ends(self),
        }
    }

    /// Bounds the derivative of `function` over this interval, on which the function has these `values`.
    pub fn slope_of(self, function: Elementary, values: Self) -> Self {
        let over_root = |of: Self| of.abs().pow(Self::exactly(-0.5));
        let (one_more, one_less) = (|| self.square().add(Self::ONE), || Self::ONE.add(self.square().negated()));
        match function {
            Exp => values,
            Ln => self.reciprocal(),
            Sin => self.apply(Cos),
            Cos => self.apply(Sin).negated(),
            Tan => values.square().add(Self::ONE),
            Asin | Acosh => over_root(one_less()),
            Acos => over_root(one_less()).negated(),
            Atan => one_more().reciprocal(),
            Sinh => self.apply(Cosh),
            Cosh => self.apply(Sinh),
            Tanh => self.apply(Cosh).square().reciprocal(),
            Asinh => over_root(one_more()),
            Atanh => one_less().abs().reciprocal(),
        }
    }
}
