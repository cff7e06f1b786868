//! Numbers that stand for a whole stretch of values of an unknown, on floats.
//!
//! Such a number goes through the ordinary rules of arithmetic, and so gives bounds on any formula and on its slope.
//! That can show that the stretch has no root, or only one. A decision that differs within the stretch spoils the bounds.

use std::cell::Cell;
use std::cmp::Ordering;
use std::rc::Rc;

use dashu_base::{BitTest, UnsignedAbs};

use super::{Bounds, Elementary, Math, MathError, MathResult, Real, Rounding};

/// An elementary function costs this many steps.
const FUNCTION_STEPS: u64 = 3;

/// How well a calculation behaves over a stretch. The variants go from the best to the worst.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Course {
    #[default]
    Continuous,
    /// There may be a pole, a jump or the end of a domain, so the slope says nothing.
    Broken,
    /// A decision differs within the stretch, or needs digits. Nothing is known.
    Undecided,
}

#[derive(Debug)]
pub struct Enclosure {
    values: Bounds,
    /// These bound the derivative with respect to the unknown.
    slopes: Bounds,
    course: Rc<Cell<Course>>,
}

/// A stretch that a calculation is run on.
#[derive(Default)]
pub struct Stretch(Rc<Cell<Course>>);

impl Stretch {
    /// Returns the number that stands for the unknown anywhere within `values`.
    pub fn unknown(&self, values: Bounds) -> Real {
        Real::Enclosed(Rc::new(Enclosure { values, slopes: Bounds::ONE, course: self.0.clone() }))
    }

    pub fn course(&self) -> Course {
        self.0.get()
    }
}

impl Enclosure {
    fn meet(&self, course: Course) {
        self.course.update(|so_far| so_far.max(course));
    }

    pub(super) fn undecided<T>(&self) -> MathResult<T> {
        self.meet(Course::Undecided);
        Err(MathError::PrecisionLost)
    }

    fn with(&self, values: Bounds, slopes: Bounds) -> Real {
        Real::Enclosed(Rc::new(Self { values, slopes, course: self.course.clone() }))
    }

    pub(super) fn negated(&self) -> Real {
        self.with(self.values.negated(), self.slopes.negated())
    }

    pub(super) fn is_negative(&self) -> bool {
        if self.values.low < 0.0 && self.values.high >= 0.0 {
            self.meet(Course::Undecided);
        }
        self.values.high < 0.0
    }

    pub(super) fn log2_estimate(&self) -> f64 {
        self.meet(Course::Undecided);
        libm::log2(self.values.size())
    }

    /// Tells whether this number is a linear function of the unknown over the stretch.
    pub fn is_linear(&self) -> bool {
        self.slopes.high - self.slopes.low < 1e-13 * self.slopes.size()
            && self.values.high - self.values.low > 1e-6 * self.values.size()
    }

    /// Returns the part of `values` that is in `domain`. If anything is cut off, the course counts as broken.
    fn clipped(&self, values: Bounds, domain: Bounds) -> MathResult<Bounds> {
        let inside = values.within(domain).ok_or(MathError::Domain("there is no value here"))?;
        if inside != values {
            self.meet(Course::Broken);
        }
        Ok(inside)
    }
}

/// Returns the enclosure of whichever of two numbers stands for a stretch.
#[inline(always)]
pub(super) fn enclosure_of<'a>(a: &'a Real, b: &'a Real) -> Option<&'a Enclosure> {
    match (a, b) {
        (Real::Enclosed(enclosure), _) | (_, Real::Enclosed(enclosure)) => Some(enclosure),
        _ => None,
    }
}

impl Math {
    /// Returns bounds on `real`, and on its slope.
    pub fn bounds(&self, real: &Real) -> MathResult<[Bounds; 2]> {
        let values = match real {
            Real::Enclosed(enclosure) => return Ok([enclosure.values, enclosure.slopes]),
            Real::Small(small) => {
                let float = small.numerator as f64 / small.denominator as f64;
                let is_exact = small.denominator.is_power_of_two() && small.numerator.unsigned_abs() < 1 << 53;
                if is_exact { Bounds::exactly(float) } else { Bounds::near(float) }
            }
            _ => self.ball(real)?.bounds(),
        };
        Ok([values, Bounds::ZERO])
    }

    fn both_bounds(&self, a: &Real, b: &Real) -> MathResult<[Bounds; 4]> {
        self.charge(1)?;
        let ([x, dx], [y, dy]) = (self.bounds(a)?, self.bounds(b)?);
        Ok([x, dx, y, dy])
    }

    pub(super) fn enclosed_sum(&self, like: &Enclosure, a: &Real, b: &Real) -> MathResult<Real> {
        let [x, dx, y, dy] = self.both_bounds(a, b)?;
        Ok(like.with(x.add(y), dx.add(dy)))
    }

    pub(super) fn enclosed_product(&self, like: &Enclosure, a: &Real, b: &Real) -> MathResult<Real> {
        let [x, dx, y, dy] = self.both_bounds(a, b)?;
        let is_square = matches!((a, b), (Real::Enclosed(a), Real::Enclosed(b)) if Rc::ptr_eq(a, b));
        Ok(like.with(if is_square { x.square() } else { x.mul(y) }, dx.mul(y).add(x.mul(dy))))
    }

    pub(super) fn enclosed_quotient(&self, like: &Enclosure, a: &Real, b: &Real) -> MathResult<Real> {
        let [x, dx, y, dy] = self.both_bounds(a, b)?;
        if y == Bounds::ZERO {
            return Err(MathError::DivisionByZero);
        }
        if y.has(0.0) {
            like.meet(Course::Broken);
        }
        let inverse = y.reciprocal();
        let quotient = x.mul(inverse);
        Ok(like.with(quotient, dx.add(quotient.mul(dy).negated()).mul(inverse)))
    }

    pub(super) fn enclosed_order(&self, like: &Enclosure, a: &Real, b: &Real) -> MathResult<Ordering> {
        match self.both_bounds(a, b)? {
            [x, _, y, _] if x.high < y.low => Ok(Ordering::Less),
            [x, _, y, _] if x.low > y.high => Ok(Ordering::Greater),
            [x, _, y, _] if x.low == y.high && x.high == y.low => Ok(Ordering::Equal),
            _ => like.undecided(),
        }
    }

    pub(super) fn enclosed_rounding(&self, x: &Enclosure, rounding: Rounding) -> MathResult<Real> {
        let [low, high] = [x.values.low, x.values.high].map(|end| rounding.of_float(end));
        if low == high {
            return Real::of_float(low);
        }
        x.meet(Course::Broken);
        Ok(x.with(Bounds { low, high }, Bounds::ZERO))
    }

    pub(super) fn enclosed_function(&self, function: Elementary, x: &Enclosure) -> MathResult<Real> {
        self.charge(FUNCTION_STEPS)?;
        let inside = x.clipped(x.values, Bounds::domain_of(function))?;
        let values = inside.apply(function);
        let is_open_end = matches!(function, Elementary::Ln | Elementary::Atanh) && values.size().is_infinite();
        if is_open_end || inside.meets_pole_of(function) {
            x.meet(Course::Broken);
        }
        Ok(x.with(values, inside.slope_of(function, values).mul(x.slopes)))
    }

    /// Applies a smooth, rising function to `x`. `value` bounds the function at one place, and `slopes` bounds its
    /// derivative over a stretch.
    pub(super) fn enclosed_rising(
        &self,
        x: &Enclosure,
        value: impl Fn(f64) -> Bounds,
        slopes: impl Fn(Bounds) -> Bounds,
    ) -> MathResult<Real> {
        self.charge(FUNCTION_STEPS)?;
        Ok(x.with(value(x.values.low).hull(value(x.values.high)), slopes(x.values).mul(x.slopes)))
    }

    pub(super) fn enclosed_power(&self, like: &Enclosure, base: &Real, exponent: &Real) -> MathResult<Real> {
        self.charge(FUNCTION_STEPS)?;
        let [x, dx, y, dy] = self.both_bounds(base, exponent)?;
        // A negative base has a real power only if the exponent has an odd denominator. That power is negative if the
        // numerator is odd too.
        let is_odd = exponent.as_rational().filter(|fraction| fraction.denominator().bit(0));
        let is_odd = is_odd.map(|fraction| fraction.numerator().unsigned_abs().bit(0));
        let x = if is_odd.is_some() { x } else { like.clipped(x, Bounds::NOT_NEGATIVE)? };
        if x.has(0.0) && y.low < 0.0 {
            like.meet(Course::Broken);
        }
        let power = |y: Bounds, is_odd: bool| {
            let of_size = |side: Bounds| side.within(Bounds::NOT_NEGATIVE).map(|size| size.pow(y));
            let of_negative =
                of_size(x.negated()).filter(|_| x.low < 0.0).map(|size| if is_odd { size.negated() } else { size });
            of_size(x).into_iter().chain(of_negative).reduce(Bounds::hull).unwrap_or(Bounds::ALL)
        };
        let values = power(y, is_odd == Some(true));
        let by_base = y.mul(power(y.add(Bounds::exactly(-1.0)), is_odd == Some(false))).mul(dx);
        let by_exponent = if dy == Bounds::ZERO { dy } else { values.mul(x.apply(Elementary::Ln)).mul(dy) };
        Ok(like.with(values, by_base.add(by_exponent)))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::Elementary::*;
    use super::*;
    use crate::number::Number;

    const FUNCTIONS: [Elementary; 14] =
        [Exp, Ln, Sin, Cos, Tan, Asin, Acos, Atan, Sinh, Cosh, Tanh, Asinh, Acosh, Atanh];

    fn formula(x: &Number, function: Elementary, power: &Real, math: &Math) -> MathResult<Number> {
        let inner = x.apply(function, math)?.pow(&power.clone().into(), math)?;
        inner
            .mul(x, math)?
            .div(&x.shifted(&Real::ratio(-1, 3), math)?, math)?
            .add(&Number::from(Real::pi()).pow(x, math)?, math)
    }

    proptest! {
        #![proptest_config(Config { cases: 1500, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

        #[test]
        fn bounds_hold_each_value_and_slope(
            (low, width, share) in (-4.0..4.0f64, -50..3i32, 0.0..1.0f64),
            function in prop::sample::select(&FUNCTIONS[..]),
            (above, below) in (-4..5i64, 1..4u64),
        ) {
            let (math, stretch, power) = (Math::default(), Stretch::default(), Real::ratio(above, below));
            let bounds = Bounds { low, high: low + libm::exp2(width.into()) };
            let inside = Real::of_float(low + share * (bounds.high - low)).unwrap();
            let seed = Number::from(inside).plus_or_minus(Real::ONE, &math).unwrap();
            let Ok(exact) = formula(&seed, function, &power, &math) else { return Ok(()) };
            let enclosed = formula(&stretch.unknown(bounds).into(), function, &power, &math).unwrap();
            let [values, slopes] = math.bounds(&enclosed.value).unwrap();
            prop_assert!(values.has(math.float(&exact.value).unwrap()));
            let slope = math.float(&exact.covariance(&seed, &math).unwrap()).unwrap();
            prop_assert!(stretch.course() == Course::Broken || slopes.has(slope));
        }
    }
}
