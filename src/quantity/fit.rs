//! A fitted curve, which can be called.

use std::fmt::{self, Debug, Display};
use std::rc::Rc;

use super::{
    Context, Moment, Numbers, Operand, Quantity, UNKNOWN, Value, checked_unary, elements_at, gather, in_unit_of,
    with_units,
};
use crate::error::{Error, Note, Result, Span, excerpt};
use crate::number::{Degrees, Math, MathError, MathResult, Number, Real};

/// A family of curves. All its numbers are on the scales of the units of the points.
pub trait Model: Debug {
    fn height(&self, context: &Context, x: &Number, parameters: &[Number]) -> Result<Number>;

    /// The right side of its equation, with `x` for the variable.
    fn formula(&self, x: &str) -> String;

    /// Whether its parameters are an intercept and a slope.
    fn is_line(&self) -> bool {
        false
    }

    /// The slope among its `parameters`, if it is a straight line, with an intercept or without one.
    fn slope<'a>(&self, _parameters: &'a [Number]) -> Option<&'a Number> {
        None
    }

    /// Whether it is made for points that span powers of ten.
    fn is_logarithmic(&self) -> bool {
        false
    }
}

#[derive(Debug)]
pub struct Parameter {
    pub name: Rc<str>,
    /// What its number 1 amounts to.
    pub one: Quantity,
    /// Its number, if that was given and not fitted.
    pub held: Option<Number>,
}

/// Where the weights of the points come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Weighting {
    Equal,
    /// One over the variance of each y.
    Stated,
    /// One over the variance that the errors in x and y together give each residual.
    Both,
    Relative(RelativeWeights),
    /// An array gave them. They are relative too.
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
    /// The variance where the variable is at `level`, as a multiple of that where it is 1.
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
    /// The points.
    pub x: Quantity,
    pub y: Quantity,
    /// If x was given as dates, the first of them. x is the time since that.
    pub origin: Option<Moment>,
    /// A difference of 1 on the scale of y.
    pub step: Quantity,
    /// What the two were called.
    pub labels: [Option<Rc<str>>; 2],
    /// The least and the greatest x.
    pub range: [Real; 2],
    pub model: Box<dyn Model>,
    pub parameters: Vec<Parameter>,
    /// Of the parameters.
    pub numbers: Vec<Number>,
    pub weighting: Weighting,
    /// Of the points. `None` if they are equal.
    pub weights: Option<Numbers>,
    /// The weighted sum of the squared residuals.
    pub squares: Real,
    pub scatter: Scatter,
    pub r_squared: Option<Real>,
}

#[derive(Debug)]
pub enum Scatter {
    /// There are only as many points as parameters.
    None,
    /// The residual standard deviation at a weight of 1, which gave the parameters their uncertainty.
    Estimated(Real, Degrees),
    /// The points have uncertainties of their own. This is χ².
    Stated(Real),
}

/// `value` as an operand. Dates become the time since `origin`, if there is one.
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

/// A `number` on the scale of `axis`, to six digits, for a message.
pub fn brief_on_scale(context: &Context, number: &Real, axis: &Quantity) -> Result<String> {
    let digits = context.math.apart(1, || context.math.significant(number, 6)).0?.brief();
    Ok(format!("{digits} {}", axis.unit).trim_end().to_owned())
}

/// The same for two numbers: `0 to 8 uM`.
pub fn brief_range(context: &Context, [low, high]: &[Real; 2], axis: &Quantity) -> Result<String> {
    let low = brief_on_scale(context, low, &Quantity::bare(Real::ONE))?;
    Ok(format!("{low} to {}", brief_on_scale(context, high, axis)?))
}

impl Fit {
    pub fn degrees_of_freedom(&self) -> usize {
        self.y.numbers.as_slice().len() - self.parameters.iter().filter(|own| own.held.is_none()).count()
    }

    pub fn parameter(&self, math: &Math, index: usize) -> Result<Quantity> {
        let one = &self.parameters[index].one;
        Ok(one.with(self.numbers[index].scaled(&one.numbers.at(0).value, math)?))
    }

    fn no_such_parameter(&self, name: &str) -> Error {
        let names: Vec<&str> = self.parameters.iter().map(|own| &*own.name).collect();
        Error::name(format!("the fit has no parameter `{}`", excerpt(name)))
            .with_help(format!("it has \"{}\", which are also `[0]` and so on", names.join("\", \"")))
    }

    pub fn named(&self, context: &Context, name: &str) -> Result<Quantity> {
        let index = self.parameters.iter().position(|own| *own.name == *name);
        self.parameter(context.math, index.ok_or_else(|| self.no_such_parameter(name))?)
    }

    /// `curve["half"]`, `curve[0]` or `curve[-1]`.
    pub fn indexed(&self, context: &Context, index: Value, span: Span) -> Result<Quantity> {
        let names = Value::Texts(self.parameters.iter().map(|own| own.name.clone()).collect());
        let name = match index {
            Value::Text(_) => index,
            _ => elements_at(context, names, self.parameters.len(), &Operand::new(index, span)?)?,
        };
        match name {
            Value::Text(name) => self.named(context, &name).map_err(|error| error.at(span)),
            _ => Err(Error::dimension("expected one parameter, by its name or its index").at(span)),
        }
    }

    /// More precision would not show whether x is at a parameter, since those keep the digits that they have.
    fn height(&self, context: &Context, x: &Number, parameters: &[Number]) -> Result<Number> {
        context.math.tolerating(|| self.model.height(context, x, parameters))
    }

    /// The height of the best curve, without the uncertainty of its parameters.
    pub fn best_height(&self, context: &Context, x: &Number) -> Result<Number> {
        self.height(context, x, &self.numbers.iter().map(Number::certain).collect::<Vec<_>>())
    }

    /// Whether `x` lies beyond the points.
    pub fn is_outside(&self, context: &Context, x: &Real) -> Result<bool> {
        let math = context.math;
        math.tolerating(|| Ok(math.compare(x, &self.range[0])?.is_lt() || math.compare(x, &self.range[1])?.is_gt()))
    }

    pub fn range_text(&self, context: &Context) -> Result<String> {
        brief_range(context, &self.range, &self.x)
    }

    /// Says that a result is extrapolated. `subject` names it, and ends in the verb.
    pub fn note_extrapolation(&self, context: &Context, subject: &str) -> Result<()> {
        if context.notes.wants(Note::EXTRAPOLATED) {
            let text = format!("{subject} {}, which go from {}", Note::EXTRAPOLATED, self.range_text(context)?);
            context.notes.add(Note { topic: Note::EXTRAPOLATED.to_owned(), text });
        }
        Ok(())
    }

    /// `given` on the scale of `own`, which is x or y. A bare number is on it already, also if that is ppm.
    pub fn on_scale(context: &Context, own: &Quantity, given: &Operand) -> Result<Operand> {
        let (own, adopted) = with_units(context, &given.holding(own.with(Real::ONE)), given)?;
        if given.is_bare() && own.dimension().is_none() {
            if context.strict && !own.unit.is_none() {
                return Err(Error::not_strict(&format!("a bare number is read as `{}`", own.unit)).at(given.span));
            }
            return Ok(adopted);
        }
        in_unit_of(context, &own, &adopted, |own, given| format!("the fit takes {own} here, not {given}"))
    }

    pub fn call(&self, context: &Context, x: &Operand) -> Result<Quantity> {
        if self.x.dimension().is_none() && x.dimension().is(UNKNOWN) {
            context.findings.wanted.set(Some(self.x.unit.clone()));
        }
        let x = Self::on_scale(context, &self.x, x)?;
        Ok(self.y.with(context.map(&x.numbers, |x| {
            let height = self.height(context, x, &self.numbers)?;
            if context.findings.is_at_root.get() && self.is_outside(context, &x.value)? {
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
