//! The polar form of complex quantities. `∠` makes a value from a magnitude and an angle, and `abs` and `arg` get them
//! back.

use super::{Complex, check_unit};
use crate::error::{Error, Result};
use crate::number::{ComplexNumber, MathResult, Number, Real};
use crate::quantity::{Context, Numbers, Operand, Quantity, checked, in_words, plain};
use crate::unit::{Exponent, Unit};

impl Complex {
    /// Returns `magnitude ∠ angle`. In `230∠30° V`, the unit after the angle belongs to the whole value.
    pub fn from_polar(context: &Context, magnitude: &Operand, angle: &Operand) -> Result<Self> {
        let (mut magnitude, mut angle, math) = (magnitude.clone(), angle.clone(), context.math);
        if let [first, _, ..] = angle.unit.terms()
            && magnitude.is_bare()
            && first.unit.dimension.is("angle")
            && first.exponent == Exponent::ONE
        {
            let of_angle = Unit::from_terms(vec![first.clone()], math)?;
            let rest = angle.unit.times(&of_angle, Exponent::MINUS_ONE, math)?;
            magnitude.quantity = Quantity::measured(magnitude.numbers.clone(), rest);
            angle.quantity = Quantity::measured(angle.numbers.clone(), of_angle);
        }
        check_unit(&magnitude.unit, magnitude.span)?;
        // `pi/2 rad` is read as `pi/(2 rad)`, so any power of the radian is accepted.
        let is_radians = angle.dimension().without_angle().is_none() && angle.unit.factor().is_one();
        if !is_radians && !angle.dimension().is_none() && !angle.dimension().is("angle") {
            let found = in_words(context, angle.dimension());
            return Err(Error::dimension(format!("expected an angle, found {found}")).at(angle.span));
        }
        let is_plain = |number: &Number| number.value.is_zero() || number.value.is_multiple_of_pi();
        if angle.is_bare() && !angle.numbers.as_slice().iter().all(is_plain) {
            let text = "the angle has no unit, so it is in radians; write `deg` or `rad` after it".to_owned();
            context.pick(text, angle.span)?;
        }
        let radians =
            Self::new(context, angle.holding(Quantity::bare(plain(context, &angle, "an angle")?)), Real::ZERO.into())?;
        let like = Operand { quantity: magnitude.with(Real::ONE), span: magnitude.span.to(angle.span) };
        Self::new(context, magnitude, Real::ZERO.into())?
            .zip(context, &radians, like, &|size, angle| ComplexNumber::from_polar(&size.re, &angle.re, math))
    }

    fn real_function(
        &self,
        context: &Context,
        function: impl Fn(&ComplexNumber) -> MathResult<Number>,
    ) -> Result<Numbers> {
        let of_parts = |re: &Number, im: &Number| function(&ComplexNumber { re: re.clone(), im: im.clone() });
        context.zip(&self.real, &self.imaginary(), |re, im| checked(context, re, im, &of_parts))
    }

    pub fn abs(&self, context: &Context) -> Result<Quantity> {
        Ok(self.real.with(self.real_function(context, |z| z.abs(context.math))?))
    }

    pub fn arg(&self, context: &Context) -> Result<Quantity> {
        Ok(Quantity::measured(self.real_function(context, |z| z.arg(context.math))?, context.built_in_unit("rad")?))
    }

    /// Returns the magnitude, and the angle in degrees. Zero has no angle, and is given the angle 0.
    pub(super) fn in_polar_form(&self, context: &Context) -> Result<[Quantity; 2]> {
        let degree = context.built_in_unit("deg")?;
        let angle = |z: &ComplexNumber| match z.is_zero() {
            true => Ok(Real::ZERO.into()),
            false => z.arg(context.math)?.div(&degree.factor().clone().into(), context.math),
        };
        Ok([self.abs(context)?, Quantity::measured(self.real_function(context, angle)?, degree.clone())])
    }
}
