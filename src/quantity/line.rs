//! A fitted line, which can be called.

use std::rc::Rc;

use super::{Context, Operand, Quantity, difference_in_unit_of, divide, in_unit_of, with_units};
use crate::error::{Result, Span};
use crate::number::{Math, MathResult, Number, Real};

/// Its numbers are on the scales of the units of `x` and `y`.
#[derive(Debug)]
pub struct Line {
    /// The points.
    pub x: Quantity,
    pub y: Quantity,
    /// What the two were called.
    pub labels: [Option<Rc<str>>; 2],
    pub mean_x: Number,
    pub mean_y: Number,
    pub slope: Number,
    pub r_squared: Option<Real>,
}

impl Line {
    pub fn height(&self, x: &Number, math: &Math) -> MathResult<Number> {
        self.mean_y.add(&self.slope.mul(&x.sub(&self.mean_x, math)?, math)?, math)
    }

    pub fn intercept(&self, math: &Math) -> MathResult<Quantity> {
        Ok(self.y.with(self.height(&Real::ZERO.into(), math)?))
    }

    pub fn slope(&self, context: &Context, span: Span) -> Result<Quantity> {
        let step = |of: &Quantity, size: Number| {
            difference_in_unit_of(context, of, size.into()).map(|quantity| Operand { quantity, span })
        };
        divide(context, &step(&self.y, self.slope.clone())?, &step(&self.x, Real::ONE.into())?)
    }

    pub fn call(&self, context: &Context, x: &Operand) -> Result<Quantity> {
        let (own, x) = with_units(context, &x.holding(self.x.with(Real::ONE)), x)?;
        let x = in_unit_of(context, &own, &x, |own, given| format!("the line takes {own}, not {given}"))?;
        Ok(self.y.with(context.map(&x.numbers, |x| Ok(self.height(x, context.math)?))?))
    }
}
