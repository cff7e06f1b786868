//! The curves that `fit` knows by name, such as `"decay"` and `"logistic"`. Each has its formula twice: on exact
//! numbers for the result, and on floats for the quick search for starting values.

use crate::error::Result;
use crate::number::{Elementary, Math, MathError, MathResult, Number, Real};
use crate::quantity::{Context, Model};

/// What a parameter stands for, which decides its unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// The parameter is a value of y.
    Height,
    /// The parameter is a difference of y.
    Rise,
    /// The parameter is a value of x.
    Place,
    /// The parameter is a difference of x.
    Width,
    /// The parameter is one over a difference of x.
    Rate,
    Exponent,
    /// The parameter is an exponent above zero, which is 1 for a symmetric curve.
    Asymmetry,
}

/// How the heights of a curve scale its shape. The heights are its first one or two parameters, in which it is linear.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Heights {
    /// The curve is `factor * shape`.
    Factor,
    /// The curve is `baseline + factor * shape`.
    OnBaseline,
    /// The curve is `bottom + (top - bottom) * shape`.
    Plateaus,
}

/// The scale on which a shape takes its x. The real x is `span * (shift + x)`.
#[derive(Clone, Copy)]
pub struct Frame {
    pub shift: f64,
    pub span: f64,
}

#[derive(Debug)]
pub struct NamedCurve {
    pub name: &'static str,
    /// This is the formula as it is printed, with `{x}` in place of the variable.
    formula: &'static str,
    /// The heights come first in this list.
    pub parameters: &'static [(&'static str, Role)],
    pub heights: Heights,
    height: fn(&Number, &[Number], &Math) -> MathResult<Number>,
    /// This is true if the curve keeps its form when x is shifted, as a Gaussian does and a power does not.
    pub is_shiftable: bool,
    /// Calculates the curve with a factor of 1 and no baseline, or a fixed multiple of that curve. It takes x and the
    /// parameters after the heights. x is at most 1 in size, or lies between 1 and 2 if the curve is shiftable.
    pub shape: fn(f64, &[f64]) -> f64,
    /// Returns the number that `shape` must be multiplied by to give the curve with a factor of 1.
    pub multiple: fn(Frame, &[f64]) -> f64,
    /// This is the same curve with a baseline added, which messages may suggest.
    pub on_baseline: Option<&'static Self>,
    /// This is a mirrored form with the same parameters. Both forms are fitted, and the better one is kept.
    pub mirrored: Option<&'static Self>,
}

/// Returns `(half / x)^hill`.
fn odds(x: &Number, half: &Number, hill: &Number, math: &Math) -> MathResult<Number> {
    half.div(x, math)?.apply(Elementary::Ln, math)?.mul(hill, math)?.apply(Elementary::Exp, math)
}

/// Returns the plateau that a logistic curve has at x = 0.
fn at_zero(parameters: &[Number]) -> Number {
    let is_falling = parameters[3].value.is_negative();
    parameters[usize::from(is_falling)].clone()
}

fn logistic(x: &Number, parameters: &[Number], math: &Math) -> MathResult<Number> {
    let [bottom, top, half, hill] = [0, 1, 2, 3].map(|index| &parameters[index]);
    if x.value.is_zero() {
        return Ok(at_zero(parameters));
    }
    let divisor = odds(x, half, hill, math)?.shifted(&Real::ONE, math)?;
    bottom.add(&top.sub(bottom, math)?.div(&divisor, math)?, math)
}

/// Calculates the five-parameter logistic curve. The factor `2^(1/asymmetry) - 1` keeps `half` at the half-way point.
fn asymmetric_logistic(x: &Number, parameters: &[Number], math: &Math) -> MathResult<Number> {
    let [bottom, top, half, hill, asymmetry] = [0, 1, 2, 3, 4].map(|index| &parameters[index]);
    if x.value.is_zero() {
        return Ok(at_zero(parameters));
    }
    let ln_two = Number::from(math.apply(Elementary::Ln, &Real::from(2))?);
    let factor = ln_two.div(asymmetry, math)?.apply(Elementary::Exp, math)?.shifted(&Real::from(-1), math)?;
    let base = odds(x, half, hill, math)?.mul(&factor, math)?.shifted(&Real::ONE, math)?;
    let divisor = base.apply(Elementary::Ln, math)?.mul(asymmetry, math)?.apply(Elementary::Exp, math)?;
    bottom.add(&top.sub(bottom, math)?.div(&divisor, math)?, math)
}

fn mirrored_logistic(x: &Number, parameters: &[Number], math: &Math) -> MathResult<Number> {
    let mut mirrored = parameters.to_vec();
    mirrored.swap(0, 1);
    mirrored[3] = mirrored[3].negated(math)?;
    asymmetric_logistic(x, &mirrored, math)
}

fn asymmetric_shape(x: f64, half: f64, hill: f64, asymmetry: f64) -> f64 {
    if asymmetry <= 0.0 {
        return f64::NAN;
    }
    let odds = libm::expm1(std::f64::consts::LN_2 / asymmetry) * libm::exp(libm::log(half / x) * hill);
    libm::exp(-asymmetry * libm::log1p(odds))
}

fn gaussian(x: &Number, parameters: &[Number], math: &Math) -> MathResult<Number> {
    let widths = x.sub(&parameters[1], math)?.div(&parameters[2], math)?;
    match widths.pow(&Real::from(2).into(), math)?.scaled(&Real::ratio(-1, 2), math)?.apply(Elementary::Exp, math) {
        // Far from a narrow peak, the height is too small to represent.
        Err(MathError::OutOfRange) => Ok(Real::ZERO.into()),
        share => parameters[0].mul(&share?, math),
    }
}

fn exponential(x: &Number, parameters: &[Number], math: &Math) -> MathResult<Number> {
    parameters[0].mul(&parameters[1].mul(x, math)?.apply(Elementary::Exp, math)?, math)
}

/// Returns the end of the scaled x, 1 or 2, at which an exponential with this rate is highest. The shape is set to 1
/// there, so that it cannot overflow.
fn highest_end(rate: f64) -> f64 {
    if rate > 0.0 { 2.0 } else { 1.0 }
}

const EXPONENTIAL: NamedCurve = NamedCurve {
    name: "exponential",
    formula: "start * exp(rate * {x})",
    parameters: &[("start", Role::Height), ("rate", Role::Rate)],
    heights: Heights::Factor,
    height: exponential,
    is_shiftable: true,
    shape: |x, parameters| libm::exp(parameters[0] * (x - highest_end(parameters[0]))),
    multiple: |frame, parameters| libm::exp(parameters[0] * (frame.shift + highest_end(parameters[0]))),
    on_baseline: None,
    mirrored: None,
};

const DECAY: NamedCurve = NamedCurve {
    name: "decay",
    formula: "baseline + amplitude * exp(rate * {x})",
    parameters: &[("baseline", Role::Height), ("amplitude", Role::Rise), ("rate", Role::Rate)],
    heights: Heights::OnBaseline,
    height: |x, parameters, math| parameters[0].add(&exponential(x, &parameters[1..], math)?, math),
    ..EXPONENTIAL
};

const POWER: NamedCurve = NamedCurve {
    name: "power",
    formula: "factor * {x}^exponent",
    parameters: &[("factor", Role::Height), ("exponent", Role::Exponent)],
    heights: Heights::Factor,
    height: |x, parameters, math| parameters[0].mul(&x.pow(&parameters[1], math)?, math),
    is_shiftable: false,
    shape: |x, parameters| libm::pow(x, parameters[0]),
    multiple: |frame, parameters| libm::pow(frame.span, parameters[0]),
    on_baseline: None,
    mirrored: None,
};

const SATURATION: NamedCurve = NamedCurve {
    name: "saturation",
    formula: "top * {x} / (half + {x})",
    parameters: &[("top", Role::Height), ("half", Role::Place)],
    heights: Heights::Factor,
    height: |x, parameters, math| parameters[0].mul(&x.div(&parameters[1].add(x, math)?, math)?, math),
    is_shiftable: false,
    shape: |x, parameters| x / (parameters[0] + x),
    multiple: |_, _| 1.0,
    on_baseline: None,
    mirrored: None,
};

pub const LOGISTIC: NamedCurve = NamedCurve {
    name: "logistic",
    formula: "bottom + (top - bottom) / (1 + (half / {x})^hill)",
    parameters: &[("bottom", Role::Height), ("top", Role::Height), ("half", Role::Place), ("hill", Role::Exponent)],
    heights: Heights::Plateaus,
    height: logistic,
    is_shiftable: false,
    shape: |x, parameters| 1.0 / (1.0 + libm::exp(libm::log(parameters[0] / x) * parameters[1])),
    multiple: |_, _| 1.0,
    on_baseline: None,
    mirrored: None,
};

const ASYMMETRIC_LOGISTIC: NamedCurve = NamedCurve {
    name: "5pl",
    formula: "bottom + (top - bottom) / (1 + (2^(1 / asymmetry) - 1) * (half / {x})^hill)^asymmetry",
    parameters: &[
        ("bottom", Role::Height),
        ("top", Role::Height),
        ("half", Role::Place),
        ("hill", Role::Exponent),
        ("asymmetry", Role::Asymmetry),
    ],
    height: asymmetric_logistic,
    shape: |x, parameters| asymmetric_shape(x, parameters[0], parameters[1], parameters[2]),
    ..LOGISTIC
};

/// An asymmetric curve that is turned upside down needs a different formula, whereas a symmetric one does not.
const MIRRORED_LOGISTIC: NamedCurve = NamedCurve {
    formula: "top - (top - bottom) / (1 + (2^(1 / asymmetry) - 1) * ({x} / half)^hill)^asymmetry",
    height: mirrored_logistic,
    shape: |x, parameters| 1.0 - asymmetric_shape(x, parameters[0], -parameters[1], parameters[2]),
    ..ASYMMETRIC_LOGISTIC
};

const GAUSSIAN: NamedCurve = NamedCurve {
    name: "gaussian",
    formula: "height * exp(-({x} - centre)^2 / (2 * width^2))",
    parameters: &[("height", Role::Height), ("centre", Role::Place), ("width", Role::Width)],
    heights: Heights::Factor,
    height: gaussian,
    is_shiftable: true,
    shape: |x, parameters| libm::exp(-((x - parameters[0]) / parameters[1]).powi(2) / 2.0),
    multiple: |_, _| 1.0,
    on_baseline: None,
    mirrored: None,
};

const PEAK: NamedCurve = NamedCurve {
    name: "peak",
    formula: "baseline + height * exp(-({x} - centre)^2 / (2 * width^2))",
    parameters: &[("baseline", Role::Height), ("height", Role::Rise), ("centre", Role::Place), ("width", Role::Width)],
    heights: Heights::OnBaseline,
    height: |x, parameters, math| parameters[0].add(&gaussian(x, &parameters[1..], math)?, math),
    ..GAUSSIAN
};

pub static NAMED_CURVES: [NamedCurve; 8] = [
    NamedCurve { on_baseline: Some(&DECAY), ..EXPONENTIAL },
    DECAY,
    POWER,
    SATURATION,
    LOGISTIC,
    NamedCurve { mirrored: Some(&MIRRORED_LOGISTIC), ..ASYMMETRIC_LOGISTIC },
    NamedCurve { on_baseline: Some(&PEAK), ..GAUSSIAN },
    PEAK,
];

impl NamedCurve {
    pub fn has_plateaus(&self) -> bool {
        self.heights == Heights::Plateaus
    }

    /// Returns how many of the parameters are heights.
    pub fn height_count(&self) -> usize {
        if self.heights == Heights::Factor { 1 } else { 2 }
    }

    /// Returns advice for the error that this curve cannot be fitted.
    pub fn way_out(&self) -> Option<String> {
        match self.heights {
            _ if let Some(richer) = self.on_baseline => {
                Some(format!("if the points lie on a baseline, fit the model \"{}\"", richer.name))
            }
            _ if self.mirrored.is_some() => Some("fit \"4pl\", or hold what you know, as in `bottom = 0`".to_owned()),
            Heights::Plateaus => Some("hold the plateaus that you know, as in `top = 100, bottom = 0`".to_owned()),
            Heights::OnBaseline => Some("hold `baseline` if you know it, as in `baseline = 0`".to_owned()),
            Heights::Factor => None,
        }
    }
}

impl Model for &NamedCurve {
    fn height(&self, context: &Context, x: &Number, parameters: &[Number]) -> Result<Number> {
        Ok((self.height)(x, parameters, context.math)?)
    }

    fn formula(&self, x: &str) -> String {
        self.formula.replace("{x}", x)
    }

    fn is_logarithmic(&self) -> bool {
        self.has_plateaus()
    }
}
