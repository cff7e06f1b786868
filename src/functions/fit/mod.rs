//! `fit`: least squares for polynomials, named models and the user's functions.

mod linear;
mod models;
mod named;
mod polish;
mod read_off;
mod search;
mod start;
mod user;

use std::rc::Rc;

use super::{Argument, gum, statistics};
use crate::error::{Error, Result, Span};
use crate::number::{Distribution, Number, Real};
use crate::quantity::{
    Context, Fit, Model, Numbers, Operand, Parameter, Quantity, Scatter, Value, common_length, difference_in_unit_of,
};
use linear::Factors;
use models::{Choice, Method};

pub use read_off::read_off;
pub use user::UserFunction;

/// Scatter beyond this many times what the uncertainties allow gets a note.
const MOST_SCATTER: i64 = 3;

/// The points, and the model that is to go through them.
struct Problem<'a> {
    context: &'a Context<'a>,
    x: &'a [Number],
    y: &'a [Number],
    /// `None` if no y has an uncertainty of its own.
    weights: Option<Numbers>,
    model: &'a dyn Model,
    parameters: &'a [Parameter],
}

/// The best parameters, and the model as a linear one around them.
struct Solution {
    values: Vec<Real>,
    /// For each parameter, how the height at each point changes with it.
    columns: Vec<Numbers>,
    /// Of the normal equations.
    factors: Factors,
    /// The weighted sum of the squared residuals.
    squares: Real,
}

impl Problem<'_> {
    fn weight(&self, index: usize) -> &Real {
        self.weights.as_ref().map_or(&Real::ONE, |weights| &weights.at(index).value)
    }

    /// The weighted sum of `term` over the points.
    fn sum(&self, term: impl Fn(usize) -> Result<Number>) -> Result<Number> {
        let math = self.context.math;
        let terms = self.context.array(self.y.len(), |index| Ok(term(index)?.scaled(self.weight(index), math)?))?;
        Ok(Number::sum(terms.as_slice(), math)?)
    }

    fn sum_of_products(&self, a: &[Number], b: &[Number]) -> Result<Real> {
        Ok(self.sum(|index| Ok(self.context.math.mul(&a[index].value, &b[index].value)?.into()))?.value)
    }

    /// What the errors of the points, and any in the model, do to the parameters.
    fn propagated(&self, Solution { values, columns, factors, .. }: &Solution, is_linear: bool) -> Result<Vec<Number>> {
        let (context, math) = (self.context, self.context.math);
        let values: Vec<Number> = values.iter().cloned().map(Number::from).collect();
        let has_certain_x = self.x.iter().all(Number::is_certain);
        let residual = |index: usize| {
            if is_linear && has_certain_x {
                return Ok(self.y[index].clone());
            }
            let height = self.model.height(context, &self.x[index], &values)?;
            let value = math.sub(&self.y[index].value, &height.value)?;
            Ok(self.y[index].around(value).sub(&height.around(Real::ZERO), math)?)
        };
        let residuals = math.without_trials(|| context.array(self.y.len(), residual))?;
        if residuals.as_slice().iter().all(Number::is_certain) {
            return Ok(values);
        }
        if math.trials().is_some() && !(is_linear && has_certain_x) {
            context
                .note("the curve is not fitted again for each trial: its parameters follow the points to first order");
        }
        let pull = |column: &Numbers| {
            self.sum(|index| {
                let (slope, residual) = (column.at(index), residuals.at(index));
                let by_residual = residual.around(Real::ZERO).scaled(&slope.value, math)?;
                Ok(by_residual.add(&slope.around(Real::ZERO).scaled(&residual.value, math)?, math)?)
            })
        };
        let errors = factors.solve(columns.iter().map(pull).collect::<Result<_>>()?, math)?;
        Ok(errors.into_iter().zip(values).map(|(error, value)| error.around(value.value)).collect())
    }

    fn scatter(&self, squares: &Real) -> Result<Scatter> {
        let (context, math, count) = (self.context, self.context.math, self.y.len() - self.parameters.len());
        let deviation = || math.sqrt(&math.div(squares, &Real::from(count as i64))?);
        if self.weights.is_some() {
            if count > 0 && math.compare(&deviation()?, &Real::from(MOST_SCATTER))?.is_gt() {
                let times = math.significant(&deviation()?, 2)?.brief();
                context.note(format!("the points scatter {times} times as much as their uncertainties allow, so those of the fit are too small"));
            }
            return Ok(Scatter::Stated(squares.clone()));
        }
        if count == 0 {
            let curve =
                if self.model.is_line() { "line through two points" } else { "curve with a parameter for each point" };
            context.note(format!("a {curve} has no scatter, so it gets no uncertainty"));
            return Ok(Scatter::None);
        }
        Ok(Scatter::Estimated(deviation()?, gum::degrees_of_estimate(context, count)?))
    }

    /// About the mean, or about zero for a line that must go through it.
    fn r_squared(&self, squares: &Real, is_centred: bool) -> Result<Option<Real>> {
        let math = self.context.math;
        let mut total = self.sum_of_products(self.y, self.y)?;
        if is_centred {
            let (sum, weight) = (self.sum(|index| Ok(self.y[index].certain()))?, self.sum(|_| Ok(Real::ONE.into()))?);
            total = math.sub(&total, &math.div(&math.square(&sum.value)?, &weight.value)?)?;
        }
        Ok((!total.is_zero()).then(|| math.div(&math.sub(&total, squares)?, &total)).transpose()?)
    }
}

/// Refuses points that are too few for `count` parameters.
fn check_points(x: &Operand, y: &Operand, count: usize) -> Result<()> {
    let both = x.span.to(y.span);
    match common_length(x, y)?.filter(|_| x.numbers.length() == y.numbers.length()) {
        None => Err(Error::domain("a fit needs two arrays, x and y").at(both)),
        Some(length) if length < count => {
            Err(Error::domain(format!("too few points: this fit needs {count} or more, and has {length}")).at(both))
        }
        Some(_) => Ok(()),
    }
}

/// `function` is what the third argument names, if it is a function of the user's.
pub fn fit(context: &Context, arguments: &[Argument], function: Option<UserFunction>, all: Span) -> Result<Value> {
    let (x, y, math) = (arguments[0].operand()?, arguments[1].operand()?, context.math);
    let Choice { model, parameters, method } = match function {
        Some(function) => user::of_function(context, [&x, &y], function, &arguments[2..], all)?,
        None => models::built_in(context, [&x, &y], &arguments[2..])?,
    };
    check_points(&x, &y, parameters.len())?;
    let range = statistics::range(context, x.numbers.as_slice())?;
    if parameters.len() > 1 && math.compare(&range[0], &range[1])?.is_eq() {
        return Err(Error::domain("all x are the same, so there is no slope").at(x.span));
    }
    let weights = statistics::inverse_variances(context, &y)?;
    let (xs, ys) = (x.numbers.as_slice(), y.numbers.as_slice());
    let problem = Problem { context, x: xs, y: ys, weights, model: &*model, parameters: &parameters };
    let solution = math.without_trials(|| match &method {
        Method::Exact(powers) => linear::polynomial(&problem, powers.clone()),
        Method::From(guesses) => math.tolerating(|| search::from_guesses(&problem, guesses)),
        Method::OwnStart(named) => math.tolerating(|| polish::polished(&problem, start::of(&problem, named, &range)?)),
    })?;
    let mut numbers = math.tolerating(|| problem.propagated(&solution, matches!(method, Method::Exact(_))))?;
    let scatter = problem.scatter(&solution.squares)?;
    if let Scatter::Estimated(deviation, degrees) = &scatter {
        let source = || Number::distributed(Real::ZERO, deviation.clone(), Distribution::estimated(degrees), math);
        for (number, error) in numbers.iter_mut().zip(solution.factors.errors(source, math)?) {
            *number = number.add(&error, math)?;
        }
    }
    let is_centred = !matches!(&method, Method::Exact(powers) if powers.start > 0);
    let r_squared = math.tolerating(|| problem.r_squared(&solution.squares, is_centred))?;
    if matches!(method, Method::From(_))
        && r_squared.as_ref().is_some_and(|share| share.log2_estimate() < -1.0 || share.is_negative())
    {
        context.note("the curve explains less than half of the variance of y; other guesses may lead to a better one");
    }
    let step = difference_in_unit_of(context, &y, Real::ONE.into())?;
    let labels = [arguments[0].label.clone(), arguments[1].label.clone()];
    Ok(Value::Fit(Rc::new(Fit {
        x: x.quantity,
        y: y.quantity,
        step,
        labels,
        range,
        model,
        parameters,
        numbers,
        scatter,
        r_squared,
    })))
}

pub fn slope(context: &Context, arguments: &[Argument]) -> Result<Value> {
    arguments[0].fit()?.named(context, "slope").map(Value::from)
}

pub fn intercept(context: &Context, arguments: &[Argument]) -> Result<Value> {
    arguments[0].fit()?.named(context, "intercept").map(Value::from)
}

pub fn r_squared(_: &Context, arguments: &[Argument]) -> Result<Value> {
    let share = arguments[0].fit()?.r_squared.clone();
    Ok(Quantity::bare(share.ok_or_else(|| Error::domain("all y are the same, so there is nothing to explain"))?).into())
}

pub fn residuals(context: &Context, arguments: &[Argument]) -> Result<Value> {
    let (fit, math) = (arguments[0].fit()?, context.math);
    let residual = |index: usize| {
        let height = fit.best_height(context, &fit.x.numbers.at(index).certain())?;
        Ok(math.sub(&fit.y.numbers.at(index).value, &height.value)?.into())
    };
    let residuals = math.tolerating(|| context.array(fit.y.numbers.as_slice().len(), residual))?;
    difference_in_unit_of(context, &fit.y, residuals).map(Value::from)
}
