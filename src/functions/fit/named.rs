//! The curves that have names.

use crate::error::Result;
use crate::number::{Elementary, Math, MathError, MathResult, Number, Real};
use crate::quantity::{Context, Model};

/// What a parameter is, which gives its unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// A y.
    Height,
    /// An x.
    Place,
    /// A difference of x.
    Width,
    /// One over that.
    Rate,
    Exponent,
}

#[derive(Debug)]
pub struct Named {
    pub name: &'static str,
    /// With `{x}` for the variable.
    formula: &'static str,
    /// The heights come first, and the curve is linear in them.
    pub parameters: &'static [(&'static str, Role)],
    height: fn(&Number, &[Number], &Math) -> MathResult<Number>,
    /// Whether it keeps its form when x is shifted.
    pub is_shiftable: bool,
    /// Any multiple of the curve whose last height is 1 and whose others are 0, for the parameters that are no heights.
    /// x is at most 1 in size, or from 1 to 2 if it may be shifted.
    pub shape: fn(f64, &[f64]) -> f64,
}

fn logistic(x: &Number, own: &[Number], math: &Math) -> MathResult<Number> {
    let (bottom, top, half, hill) = (&own[0], &own[1], &own[2], &own[3]);
    if x.value.is_zero() {
        return Ok(if hill.value.is_negative() { top } else { bottom }.clone());
    }
    let odds = half.div(x, math)?.apply(Elementary::Ln, math)?.mul(hill, math)?.apply(Elementary::Exp, math)?;
    bottom.add(&top.sub(bottom, math)?.div(&odds.shifted(&Real::ONE, math)?, math)?, math)
}

fn gaussian(x: &Number, own: &[Number], math: &Math) -> MathResult<Number> {
    let widths = x.sub(&own[1], math)?.div(&own[2], math)?;
    match widths.pow(&Real::from(2).into(), math)?.scaled(&Real::ratio(-1, 2), math)?.apply(Elementary::Exp, math) {
        // Far from a narrow peak, the height is too small even for our numbers.
        Err(MathError::OutOfRange) => Ok(Real::ZERO.into()),
        share => own[0].mul(&share?, math),
    }
}

pub static NAMED: [Named; 5] = [
    Named {
        name: "exponential",
        formula: "start * exp(rate * {x})",
        parameters: &[("start", Role::Height), ("rate", Role::Rate)],
        height: |x, own, math| own[0].mul(&own[1].mul(x, math)?.apply(Elementary::Exp, math)?, math),
        is_shiftable: true,
        shape: |x, own| libm::exp(own[0] * (x - if own[0] > 0.0 { 2.0 } else { 1.0 })),
    },
    Named {
        name: "power",
        formula: "factor * {x}^exponent",
        parameters: &[("factor", Role::Height), ("exponent", Role::Exponent)],
        height: |x, own, math| own[0].mul(&x.pow(&own[1], math)?, math),
        is_shiftable: false,
        shape: |x, own| libm::pow(x, own[0]),
    },
    Named {
        name: "saturation",
        formula: "top * {x} / (half + {x})",
        parameters: &[("top", Role::Height), ("half", Role::Place)],
        height: |x, own, math| own[0].mul(&x.div(&own[1].add(x, math)?, math)?, math),
        is_shiftable: false,
        shape: |x, own| x / (own[0] + x),
    },
    Named {
        name: "logistic",
        formula: "bottom + (top - bottom) / (1 + (half / {x})^hill)",
        parameters: &[("bottom", Role::Height), ("top", Role::Height), ("half", Role::Place), ("hill", Role::Exponent)],
        height: logistic,
        is_shiftable: false,
        shape: |x, own| 1.0 / (1.0 + libm::exp(libm::log(own[0] / x) * own[1])),
    },
    Named {
        name: "gaussian",
        formula: "height * exp(-({x} - centre)^2 / (2 * width^2))",
        parameters: &[("height", Role::Height), ("centre", Role::Place), ("width", Role::Width)],
        height: gaussian,
        is_shiftable: true,
        shape: |x, own| libm::exp(-((x - own[0]) / own[1]).powi(2) / 2.0),
    },
];

impl Model for &Named {
    fn height(&self, context: &Context, x: &Number, parameters: &[Number]) -> Result<Number> {
        Ok((self.height)(x, parameters, context.math)?)
    }

    fn formula(&self, x: &str) -> String {
        self.formula.replace("{x}", x)
    }

    fn is_logarithmic(&self) -> bool {
        self.name == "logistic"
    }
}
