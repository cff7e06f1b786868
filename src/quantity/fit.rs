//! The value that `fit` returns: a curve with its parameters, and the points that it was fitted to. It can be called
//! like a function, and indexed for a parameter. The fitting itself is in `functions::fit`.

use std::fmt::{self, Debug, Display};
use std::rc::Rc;

use super::{
    Context, Moment, Numbers, Operand, Quantity, UNKNOWN, Value, checked_unary, elements_at, gather, in_unit_of,
    with_units,
};
use crate::error::{Error, Note, Result, Span, excerpt};
use crate::number::{Degrees, Math, MathError, MathResult, Number, Real};

/// A family of curves. It works on plain numbers, which are in the units of the points.
pub trait Model: Debug {
    fn height(&self, context: &Context, x: &Number, parameters: &[Number]) -> Result<Number>;

    /// Returns the right side of the model's equation, with `x` as the name of the variable.
    fn formula(&self, x: &str) -> String;

    /// Tells whether the parameters are an intercept and a slope.
    fn is_line(&self) -> bool {
        false
    }

    /// Returns the slope among `parameters`, if the model is a straight line, with an intercept or without one.
    fn slope<'a>(&self, _parameters: &'a [Number]) -> Option<&'a Number> {
        None
    }

    /// Tells whether the model is usually drawn over a logarithmic x axis.
    fn is_logarithmic(&self) -> bool {
        false
    }
}

#[derive(Debug)]
pub struct Parameter {
    pub name: Rc<str>,
    /// This is the quantity that the number 1 stands for, and so gives the parameter its unit.
    pub one: Quantity,
    /// This is the parameter's number, if the call gave it and it was not fitted.
    pub held: Option<Number>,
}

/// Where the weights of the points come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Weighting {
    Equal,
    /// Each weight is one over the variance of y.
    Stated,
    /// Each weight is one over the variance that the errors in x and y together give the residual.
    Both,
    Relative(RelativeWeights),
    /// An array gave the weights. Like [`RelativeWeights`], they have no absolute scale.
    Listed,
}

/// Weights such as 1/x². They say only how the variance grows, and the scatter of the points sets its scale.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RelativeWeights {
    pub of: Variable,
    pub power: i64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Variable {
    X,
    Y,
}

impl RelativeWeights {
    /// Returns the variance where the variable is at `level`, as a multiple of the variance where it is 1.
    pub fn variance_at(self, level: &Real, math: &Math) -> MathResult<Real> {
        math.powi(&level.abs(), self.power)
    }
}

impl Display for RelativeWeights {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self.power {
            1 => write!(formatter, "1/{}", self.of),
            power => write!(formatter, "1/{}^{power}", self.of),
        }
    }
}

impl Display for Variable {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(if *self == Self::X { "x" } else { "y" })
    }
}

#[derive(Debug)]
pub struct Fit {
    /// `x` and `y` are the points that were fitted.
    pub x: Quantity,
    pub y: Quantity,
    /// If x was given as dates, this is the first of them, and x is the time since then.
    pub origin: Option<Moment>,
    /// This is a difference of 1 on the scale of y.
    pub step: Quantity,
    /// These are the names that x and y had in the call.
    pub labels: [Option<Rc<str>>; 2],
    /// These are the least and the greatest x.
    pub range: [Real; 2],
    pub model: Box<dyn Model>,
    pub parameters: Vec<Parameter>,
    /// There is one number for each of `parameters`.
    pub numbers: Vec<Number>,
    pub weighting: Weighting,
    /// These are the weights of the points, or `None` if they are equal.
    pub weights: Option<Numbers>,
    /// This is the weighted sum of the squared residuals.
    pub squares: Real,
    pub scatter: Scatter,
    pub r_squared: Option<Real>,
}

#[derive(Debug)]
pub enum Scatter {
    /// There are only as many points as parameters.
    None,
    /// This is the residual standard deviation at a weight of 1, which gave the parameters their uncertainty.
    Estimated(Real, Degrees),
    /// The points have uncertainties of their own. This is χ².
    Stated(Real),
}

/// Returns `value` as an operand. Dates become the time since `origin`, if there is one.
pub fn time_since(context: &Context, origin: Option<&Moment>, value: Value, span: Span) -> Result<Operand> {
    let quantity = match (origin, &value) {
        (Some(origin), Value::Date(date)) => date.minus(context, origin)?,
        (Some(origin), Value::Dates(dates)) => {
            gather(context, dates.len(), |index| Ok(Operand { quantity: dates[index].minus(context, origin)?, span }))?
        }
        _ => return Operand::new(value, span),
    };
    Ok(Operand { quantity, span })
}

/// Writes `number` to six digits with the unit of `axis`, for a message.
pub fn brief_on_scale(context: &Context, number: &Real, axis: &Quantity) -> Result<String> {
    let digits = context.math.apart(1, || context.math.significant(number, 6)).0?.brief();
    Ok(format!("{digits} {}", axis.unit).trim_end().to_owned())
}

/// Writes a range for a message, such as `0 to 8 uM`.
pub fn brief_range(context: &Context, [low, high]: &[Real; 2], axis: &Quantity) -> Result<String> {
    let low = brief_on_scale(context, low, &Quantity::bare(Real::ONE))?;
    Ok(format!("{low} to {}", brief_on_scale(context, high, axis)?))
}

impl Fit {
    pub fn degrees_of_freedom(&self) -> usize {
        self.y.numbers.as_slice().len() - self.parameters.iter().filter(|parameter| parameter.held.is_none()).count()
    }

    pub fn parameter(&self, math: &Math, index: usize) -> Result<Quantity> {
        let one = &self.parameters[index].one;
        Ok(one.with(self.numbers[index].scaled(&one.numbers.at(0).value, math)?))
    }

    fn no_such_parameter(&self, name: &str) -> Error {
        let names: Vec<&str> = self.parameters.iter().map(|parameter| &*parameter.name).collect();
        Error::name(format!("the fit has no parameter `{}`", excerpt(name))).with_help(format!(
            "its parameters are \"{}\"; you can also pick one by its index, as in `[0]`",
            names.join("\", \"")
        ))
    }

    pub fn named(&self, context: &Context, name: &str) -> Result<Quantity> {
        let index = self.parameters.iter().position(|parameter| *parameter.name == *name);
        self.parameter(context.math, index.ok_or_else(|| self.no_such_parameter(name))?)
    }

    /// Returns a parameter by its name or its index, as in `curve["half"]`, `curve[0]` or `curve[-1]`.
    pub fn indexed(&self, context: &Context, index: Value, span: Span) -> Result<Quantity> {
        let names = Value::Texts(self.parameters.iter().map(|parameter| parameter.name.clone()).collect());
        let name = match index {
            Value::Text(_) => index,
            _ => elements_at(context, names, self.parameters.len(), &Operand::new(index, span)?)?,
        };
        match name {
            Value::Text(name) => self.named(context, &name).map_err(|error| error.at(span)),
            _ => Err(Error::dimension("expected one parameter, by its name or its index").at(span)),
        }
    }

    /// Returns the height of the model at `x`. A close call, such as whether x equals a parameter, is not retried,
    /// since the parameters would gain no digits at a higher precision.
    fn height(&self, context: &Context, x: &Number, parameters: &[Number]) -> Result<Number> {
        context.math.tolerating(|| self.model.height(context, x, parameters))
    }

    /// Returns the height of the fitted curve at `x`, without the uncertainty of its parameters.
    pub fn best_height(&self, context: &Context, x: &Number) -> Result<Number> {
        self.height(context, x, &self.numbers.iter().map(Number::certain).collect::<Vec<_>>())
    }

    /// Tells whether `x` lies beyond the points.
    pub fn is_outside(&self, context: &Context, x: &Real) -> Result<bool> {
        let math = context.math;
        math.tolerating(|| Ok(math.compare(x, &self.range[0])?.is_lt() || math.compare(x, &self.range[1])?.is_gt()))
    }

    pub fn range_text(&self, context: &Context) -> Result<String> {
        brief_range(context, &self.range, &self.x)
    }

    /// Adds a note that a result is extrapolated. `subject` opens the note and ends in its verb, as in "a result is".
    pub fn note_extrapolation(&self, context: &Context, subject: &str) -> Result<()> {
        if context.notes.wants(Note::EXTRAPOLATED) {
            let text = format!("{subject} {}, which go from {}", Note::EXTRAPOLATED, self.range_text(context)?);
            context.notes.add(Note { topic: Note::EXTRAPOLATED.to_owned(), text });
        }
        Ok(())
    }

    /// Returns `given` on the scale of `axis`, which is the fit's x or y. A bare number counts as being on that scale
    /// already, even if the unit is `ppm`.
    pub fn on_scale(context: &Context, axis: &Quantity, given: &Operand) -> Result<Operand> {
        let (axis, adopted) = with_units(context, &given.holding(axis.with(Real::ONE)), given)?;
        if given.is_bare() && axis.dimension().is_none() {
            if context.strict && !axis.unit.is_none() {
                return Err(Error::not_strict(&format!("a bare number is read as `{}`", axis.unit)).at(given.span));
            }
            return Ok(adopted);
        }
        in_unit_of(context, &axis, &adopted, |axis, given| format!("the fit takes {axis} here, not {given}"))
    }

    /// Does the same as [`Self::on_scale`] for a value that the user passes to a fit. If the points are plain numbers,
    /// nothing says what unit they were in, so a value with a dimension is refused.
    pub fn argument_on_scale(context: &Context, own: &Quantity, given: &Operand) -> Result<Operand> {
        let has_dimension = !given.dimension().is_none() && given.dimension().exponent_of(UNKNOWN).is_zero();
        if own.is_bare()
            && has_dimension
            && context.applies_correction("a fit of plain numbers no longer drops the unit of a value")
        {
            let error = Error::dimension(format!("the fit takes a plain number here, not one in `{}`", given.unit));
            return Err(error.at(given.span).with_help("give the points their unit, or leave it out here"));
        }
        let on_absorbance = || {
            let is_misread = |one: &Quantity, other: &Quantity| {
                one.unit.to_string() == "AU" && other.dimension().is("optical_density")
            };
            let help = "`AU` is the astronomical unit; for absorbance write `OD`, which is 1000 mAU";
            (is_misread(own, given) || is_misread(given, own)).then(|| help.to_owned())
        };
        Self::on_scale(context, own, given).map_err(|error| error.with_any_help(on_absorbance()))
    }

    pub fn call(&self, context: &Context, x: &Operand) -> Result<Quantity> {
        if self.x.dimension().is_none() && x.dimension().is(UNKNOWN) {
            context.findings.wanted.set(Some(self.x.unit.clone()));
        }
        let x = Self::argument_on_scale(context, &self.x, x)?;
        Ok(self.y.with(context.map(&x.numbers, |x| {
            let height = self.height(context, x, &self.numbers)?;
            // While `solve` searches, x is a whole stretch of numbers.
            let is_one_place = !matches!(x.value, Real::Enclosed(_));
            if is_one_place && self.is_outside(context, &x.value)? {
                self.note_extrapolation(context, "a result is")?;
            }
            if !x.is_certain() && !self.model.is_line() && context.math.trials().is_none() {
                let no_value =
                    |_| context.math.charge(0).err().unwrap_or(MathError::Domain("the curve has no value here"));
                checked_unary(context, x, |x| self.best_height(context, x).map_err(no_value))?;
            }
            Ok(height)
        })?))
    }
}
