//! Complex numbers, as pairs of real ones. All arithmetic is written in terms of [`Number`], so each part keeps its
//! exactness and its uncertainty.

use super::Elementary::{Acos, Acosh, Asin, Asinh, Atan, Atanh, Cos, Cosh, Exp, Ln, Sin, Sinh, Tan, Tanh};
use super::{Elementary, Math, MathError, MathResult, Number, Real};

/// Higher whole powers go through the polar form, which does not slow down with the exponent.
const HIGHEST_REPEATED_POWER: u32 = 1 << 16;

#[derive(Clone, Debug)]
pub struct ComplexNumber {
    pub re: Number,
    pub im: Number,
}

impl From<Number> for ComplexNumber {
    fn from(re: Number) -> Self {
        Self { re, im: Real::ZERO.into() }
    }
}

impl From<Real> for ComplexNumber {
    fn from(re: Real) -> Self {
        Number::from(re).into()
    }
}

impl Number {
    /// Tells whether the number is zero and has no uncertainty.
    pub fn is_nothing(&self) -> bool {
        self.is_certain() && self.value.is_zero()
    }

    fn halved(&self, math: &Math) -> MathResult<Self> {
        self.scaled(&Real::ratio(1, 2), math)
    }
}

/// Returns the function `g` for which `function(iy) = i g(y)`, such as `sinh` for `sin`.
fn on_imaginary_axis(function: Elementary) -> Option<Elementary> {
    let pairs = [(Sin, Sinh), (Tan, Tanh), (Asin, Asinh), (Atan, Atanh)];
    pairs.into_iter().flat_map(|(a, b)| [(a, b), (b, a)]).find(|(first, _)| *first == function).map(|(_, other)| other)
}

impl ComplexNumber {
    pub fn from_polar(magnitude: &Number, angle: &Number, math: &Math) -> MathResult<Self> {
        Self { re: angle.apply(Cos, math)?, im: angle.apply(Sin, math)? }.times(magnitude, math)
    }

    pub fn is_zero(&self) -> bool {
        self.re.value.is_zero() && self.im.value.is_zero()
    }

    pub fn is_certain(&self) -> bool {
        self.re.is_certain() && self.im.is_certain()
    }

    /// Returns the same number without its uncertainty.
    pub fn certain(&self) -> Self {
        Self { re: self.re.certain(), im: self.im.certain() }
    }

    fn each(&self, function: impl Fn(&Number) -> MathResult<Number>) -> MathResult<Self> {
        Ok(Self { re: function(&self.re)?, im: function(&self.im)? })
    }

    pub fn times(&self, factor: &Number, math: &Math) -> MathResult<Self> {
        self.each(|part| part.mul(factor, math))
    }

    fn times_i(&self, math: &Math) -> MathResult<Self> {
        Ok(Self { re: self.im.negated(math)?, im: self.re.clone() })
    }

    fn over_i(&self, math: &Math) -> MathResult<Self> {
        Ok(Self { re: self.im.clone(), im: self.re.negated(math)? })
    }

    fn add(&self, other: &Self, math: &Math) -> MathResult<Self> {
        Ok(Self { re: self.re.add(&other.re, math)?, im: self.im.add(&other.im, math)? })
    }

    fn sub(&self, other: &Self, math: &Math) -> MathResult<Self> {
        Ok(Self { re: self.re.sub(&other.re, math)?, im: self.im.sub(&other.im, math)? })
    }

    pub fn mul(&self, other: &Self, math: &Math) -> MathResult<Self> {
        self.times(&other.re, math)?.add(&self.times_i(math)?.times(&other.im, math)?, math)
    }

    pub fn div(&self, other: &Self, math: &Math) -> MathResult<Self> {
        if other.im.is_nothing() {
            return self.each(|part| part.div(&other.re, math));
        }
        let (conjugate, norm) = (Self { re: other.re.clone(), im: other.im.negated(math)? }, other.norm(math)?);
        self.mul(&conjugate, math)?.each(|part| part.div(&norm, math))
    }

    /// Returns the square of the magnitude.
    fn norm(&self, math: &Math) -> MathResult<Number> {
        self.re.mul(&self.re, math)?.add(&self.im.mul(&self.im, math)?, math)
    }

    pub fn abs(&self, math: &Math) -> MathResult<Number> {
        match (self.re.is_nothing(), self.im.is_nothing()) {
            (_, true) => self.re.abs(math),
            (true, _) => self.im.abs(math),
            _ => self.norm(math)?.sqrt(math),
        }
    }

    /// Returns the angle, which is above -π and at most π.
    pub fn arg(&self, math: &Math) -> MathResult<Number> {
        if math.trials().is_none() || self.is_certain() {
            return self.im.atan2(&self.re, math);
        }
        // Each trial's angle is measured from the angle of the value, so that trials around π are not split between
        // both signs.
        let turned = self.div(&self.certain(), math)?;
        turned.im.atan2(&turned.re, math)?.add(&self.certain().arg(math)?, math)
    }

    fn sqrt(&self, math: &Math) -> MathResult<Self> {
        self.pow(&Real::ratio(1, 2).into(), math)
    }

    /// Returns the square root of a number that is not zero and has no uncertainty. The formula avoids cancellation,
    /// and is exact if both parts of the root are rational.
    fn algebraic_root(&self, math: &Math) -> MathResult<Self> {
        let larger = self.abs(math)?.add(&self.re.abs(math)?, math)?.halved(math)?.sqrt(math)?;
        let smaller = self.im.abs(math)?.div(&larger, math)?.halved(math)?;
        let (re, im) = if self.re.value.is_negative() { (smaller, larger) } else { (larger, smaller) };
        Ok(Self { re, im: if self.im.value.is_negative() { im.negated(math)? } else { im } })
    }

    fn powi(&self, exponent: i32, math: &Math) -> MathResult<Self> {
        let mut power = Self::from(Real::ONE);
        for bit in (0..u32::BITS - exponent.unsigned_abs().leading_zeros()).rev() {
            power = power.mul(&power, math)?;
            if exponent.unsigned_abs() >> bit & 1 == 1 {
                power = power.mul(self, math)?;
            }
        }
        if exponent < 0 { Self::from(Real::ONE).div(&power, math) } else { Ok(power) }
    }

    /// Returns the principal value of this number raised to `exponent`.
    pub fn pow(&self, exponent: &Self, math: &Math) -> MathResult<Self> {
        let is_real = exponent.im.is_nothing();
        let halves = math.mul(&exponent.re.value, &Real::from(2))?;
        let halves = (is_real && exponent.re.is_certain()).then(|| halves.as_integer()).flatten();
        match halves.and_then(|halves| i32::try_from(halves).ok()).filter(|n| n.unsigned_abs() < HIGHEST_REPEATED_POWER)
        {
            Some(halves) if halves % 2 == 0 => self.powi(halves / 2, math),
            _ if self.is_zero() && (is_real || exponent.re.value.is_positive()) => {
                self.abs(math)?.pow(&exponent.re, math).map(Self::from)
            }
            Some(halves) if self.is_certain() => self.algebraic_root(math)?.powi(halves, math),
            _ if is_real => {
                let magnitude = self.norm(math)?.pow(&exponent.re.halved(math)?, math)?;
                Self::from_polar(&magnitude, &self.arg(math)?.mul(&exponent.re, math)?, math)
            }
            _ => self.apply(Ln, math)?.mul(exponent, math)?.apply(Exp, math),
        }
    }

    /// Returns the logarithm to `base`.
    pub fn log(&self, base: &Self, math: &Math) -> MathResult<Self> {
        if !base.im.is_nothing() || !base.re.value.is_positive() || self.is_zero() {
            return self.apply(Ln, math)?.div(&base.apply(Ln, math)?, math);
        }
        let im = self.arg(math)?.div(&base.re.apply(Ln, math)?, math)?;
        Ok(Self { re: self.abs(math)?.log(&base.re, math)?, im })
    }

    /// Returns the principal value of `function` at this number.
    pub fn apply(&self, function: Elementary, math: &Math) -> MathResult<Self> {
        // On an axis, one part of the result is exactly zero, which the general formulas would only find to be small.
        let on_axis = match on_imaginary_axis(function) {
            _ if self.im.is_nothing() => Some(self.re.apply(function, math).map(Self::from)),
            Some(other) if self.re.is_nothing() => {
                Some(self.im.apply(other, math).and_then(|im| Self::from(im).times_i(math)))
            }
            _ => None,
        };
        match on_axis {
            None | Some(Err(MathError::NotReal(_))) => self.by_formula(function, math),
            Some(result) => result,
        }
    }

    fn by_formula(&self, function: Elementary, math: &Math) -> MathResult<Self> {
        let (Self { re, im }, one) = (self, &Self::from(Real::ONE));
        let product = |of_re, of_im| re.apply(of_re, math)?.mul(&im.apply(of_im, math)?, math);
        let rotated = |other| self.times_i(math)?.apply(other, math);
        match function {
            Exp => Self::from_polar(&re.apply(Exp, math)?, im, math),
            Ln if self.is_zero() => Err(MathError::Domain("the logarithm of zero is infinite")),
            Ln => Ok(Self { re: self.norm(math)?.apply(Ln, math)?.halved(math)?, im: self.arg(math)? }),
            Sin => Ok(Self { re: product(Sin, Cosh)?, im: product(Cos, Sinh)? }),
            Cos => Ok(Self { re: product(Cos, Cosh)?, im: product(Sin, Sinh)?.negated(math)? }),
            Tan => {
                let Self { re, im } = self.add(self, math)?;
                let below = re.apply(Cos, math)?.add(&im.apply(Cosh, math)?, math)?;
                Self { re: re.apply(Sin, math)?, im: im.apply(Sinh, math)? }.each(|part| part.div(&below, math))
            }
            Sinh => rotated(Sin)?.over_i(math),
            Cosh => rotated(Cos),
            Tanh => rotated(Tan)?.over_i(math),
            Asin => rotated(Asinh)?.over_i(math),
            Acos => Self::from(math.div(&Real::pi(), &Real::from(2))?).sub(&self.apply(Asin, math)?, math),
            Atan => rotated(Atanh)?.over_i(math),
            // Left of the imaginary axis the sum below would cancel, so this uses `asinh(z) = -asinh(-z)`.
            Asinh if re.value.is_negative() => {
                self.each(|part| part.negated(math))?.by_formula(Asinh, math)?.each(|part| part.negated(math))
            }
            Asinh => self.mul(self, math)?.add(one, math)?.sqrt(math)?.add(self, math)?.apply(Ln, math),
            Acosh => {
                let root = self.add(one, math)?.sqrt(math)?.mul(&self.sub(one, math)?.sqrt(math)?, math)?;
                root.add(self, math)?.apply(Ln, math)
            }
            Atanh if im.value.is_zero() && re.value.abs().is_one() => {
                Err(MathError::Domain("the function is infinite here"))
            }
            Atanh => {
                let [above, below] = [one.add(self, math)?, one.sub(self, math)?].map(|side| side.apply(Ln, math));
                above?.sub(&below?, math)?.each(|part| part.halved(math))
            }
        }
    }
}
