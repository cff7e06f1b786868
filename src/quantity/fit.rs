//! A fitted curve, which can be called.

use std::fmt::Debug;
use std::rc::Rc;

use super::{Context, Operand, Quantity, UNKNOWN, Value, checked_unary, elements_at, in_unit_of, with_units};
use crate::error::{Error, Note, Result, Span, excerpt};
use crate::number::{Degrees, Math, MathError, Number, Real};

/// A family of curves. All its numbers are on the scales of the units of the points.
pub trait Model: Debug {
    fn height(&self, context: &Context, x: &Number, parameters: &[Number]) -> Result<Number>;

    /// The right side of its equation, with `x` for the variable.
    fn formula(&self, x: &str) -> String;

    /// Whether its parameters are an intercept and a slope.
    fn is_line(&self) -> bool {
        false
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
}

#[derive(Debug)]
pub struct Fit {
    /// The points.
    pub x: Quantity,
    pub y: Quantity,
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
    pub scatter: Scatter,
    pub r_squared: Option<Real>,
}

#[derive(Debug)]
pub enum Scatter {
    /// There are only as many points as parameters.
    None,
    /// The residual standard deviation, which gave the parameters their uncertainty.
    Estimated(Real, Degrees),
    /// The points have uncertainties of their own. This is χ².
    Stated(Real),
}

impl Fit {
    pub fn degrees_of_freedom(&self) -> usize {
        self.y.numbers.as_slice().len() - self.parameters.len()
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

    pub fn warn_if_outside(&self, context: &Context, x: &Real) -> Result<()> {
        let (math, topic) = (context.math, "beyond the standards");
        let is_outside =
            || Ok::<_, MathError>(math.compare(x, &self.range[0])?.is_lt() || math.compare(x, &self.range[1])?.is_gt());
        if context.notes.wants(topic) && math.tolerating(is_outside)? {
            let [low, high] = self.range.each_ref().map(|end| math.significant(end, 6).map(|own| own.brief()));
            let range = format!("{} to {} {}", low?, high?, self.x.unit);
            let text = format!(
                "a result lies beyond the standards, which go from {}, so it is extrapolated",
                range.trim_end()
            );
            context.notes.add(Note { topic: topic.to_owned(), text });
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
            if context.findings.is_at_root.get() {
                self.warn_if_outside(context, &x.value)?;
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
