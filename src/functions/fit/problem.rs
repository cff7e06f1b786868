//! A least-squares problem, and the uncertainty of its solution.
//!
//! The methods that solve it see only the free parameters. [`Problem::height`] puts the held ones back in.

use std::ops::Range;

use super::linear::Factors;
use crate::error::Result;
use crate::functions::gum;
use crate::number::{Distribution, Number, Real};
use crate::quantity::{Context, Fit, Model, Numbers, Parameter, Scatter, Weighting};

/// The points, and the model that is to go through them.
#[derive(Clone, Copy)]
pub struct Problem<'a> {
    pub context: &'a Context<'a>,
    pub x: &'a [Number],
    pub y: &'a [Number],
    /// This is `None` if all points have the same weight.
    pub weights: Option<&'a Numbers>,
    pub model: &'a dyn Model,
    /// This list includes the held parameters.
    pub parameters: &'a [Parameter],
}

/// The best free parameters, and the model as a linear one around them.
pub struct Solution {
    pub values: Vec<Real>,
    /// Each column says, for one free parameter, how the height at each point changes with that parameter.
    pub columns: Vec<Numbers>,
    /// These are the factors of the matrix of the normal equations.
    pub factors: Factors,
    /// This is the weighted sum of the squared residuals.
    pub squares: Real,
}

impl<'a> Problem<'a> {
    /// Rebuilds the problem that `fit` is the solution of.
    pub fn of(context: &'a Context<'a>, fit: &'a Fit) -> Self {
        Self {
            context,
            x: fit.x.numbers.as_slice(),
            y: fit.y.numbers.as_slice(),
            weights: fit.weights.as_ref(),
            model: &*fit.model,
            parameters: &fit.parameters,
        }
    }

    pub fn free_parameters(&self) -> impl Iterator<Item = &Parameter> {
        self.parameters.iter().filter(|parameter| parameter.held.is_none())
    }

    pub fn holds_any(&self) -> bool {
        self.parameters.iter().any(|parameter| parameter.held.is_some())
    }

    /// Returns the numbers of all parameters, by putting the held ones among the `free` ones.
    fn with_held(&self, free: &[Number]) -> Vec<Number> {
        let mut free = free.iter();
        self.parameters
            .iter()
            .filter_map(|parameter| parameter.held.as_ref().or_else(|| free.next()))
            .cloned()
            .collect()
    }

    /// Returns the height of the model at `x`, with these numbers for its `free` parameters.
    pub fn height(&self, x: &Number, free: &[Number]) -> Result<Number> {
        if !self.holds_any() {
            return self.model.height(self.context, x, free);
        }
        self.model.height(self.context, x, &self.with_held(free))
    }

    /// Tells whether the model, which is a polynomial with these `powers` of x, is zero at x = 0.
    pub fn passes_through_origin(&self, powers: &Range<usize>) -> bool {
        powers.start > 0 || self.parameters[0].held.as_ref().is_some_and(|intercept| intercept.value.is_zero())
    }

    pub fn weight(&self, index: usize) -> &Real {
        self.weights.map_or(&Real::ONE, |weights| &weights.at(index).value)
    }

    /// Returns the weighted sum of `term` over the points.
    pub fn sum(&self, term: impl Fn(usize) -> Result<Number>) -> Result<Number> {
        let math = self.context.math;
        let terms = self.context.array(self.y.len(), |index| Ok(term(index)?.scaled(self.weight(index), math)?))?;
        Ok(Number::sum(terms.as_slice(), math)?)
    }

    pub fn sum_of_products(&self, a: &[Number], b: &[Number]) -> Result<Real> {
        Ok(self.sum(|index| Ok(self.context.math.mul(&a[index].value, &b[index].value)?.into()))?.value)
    }

    /// Propagates the errors of the points, and any errors inside the model, to the free parameters.
    fn propagated(&self, solution: &Solution, is_linear: bool) -> Result<Vec<Number>> {
        let context = self.context;
        let math = context.math;
        let values: Vec<Number> = solution.values.iter().cloned().map(Number::from).collect();
        let is_linear_in_errors = is_linear && self.x.iter().all(Number::is_certain);
        let residual = |index: usize| {
            // In this case only the uncertainty of the residual matters, and all of it comes from y.
            if is_linear_in_errors && !self.holds_any() {
                return Ok(self.y[index].clone());
            }
            let height = self.height(&self.x[index], &values)?;
            let value = math.sub(&self.y[index].value, &height.value)?;
            Ok(self.y[index].around(value).sub(&height.around(Real::ZERO), math)?)
        };
        let residuals = math.without_trials(|| context.array(self.y.len(), residual))?;
        if residuals.as_slice().iter().all(Number::is_certain) {
            return Ok(values);
        }
        if math.trials().is_some() && !is_linear_in_errors {
            context.note(
                "the curve is not fitted again for each Monte Carlo trial; its parameters \
                 follow the points to first order, that is, linearly",
            );
        }
        let pull = |column: &Numbers| {
            self.sum(|index| {
                let slope = column.at(index);
                let residual = residuals.at(index);
                let by_residual = residual.around(Real::ZERO).scaled(&slope.value, math)?;
                Ok(by_residual.add(&slope.around(Real::ZERO).scaled(&residual.value, math)?, math)?)
            })
        };
        let errors = solution.factors.solve(solution.columns.iter().map(pull).collect::<Result<_>>()?, math)?;
        Ok(errors.into_iter().zip(values).map(|(error, value)| error.around(value.value)).collect())
    }

    /// Returns all parameters, with the uncertainty that they get from the points and from their `scatter`.
    pub fn uncertain_parameters(&self, solution: &Solution, scatter: &Scatter, is_linear: bool) -> Result<Vec<Number>> {
        let math = self.context.math;
        let mut numbers = math.tolerating(|| self.propagated(solution, is_linear))?;
        if let Scatter::Estimated(deviation, degrees) = scatter {
            let source = || Number::distributed(Real::ZERO, deviation.clone(), Distribution::estimated(degrees), math);
            for (number, error) in numbers.iter_mut().zip(solution.factors.errors(source, math)?) {
                *number = number.add(&error, math)?;
            }
        }
        Ok(self.with_held(&numbers))
    }

    pub fn scatter(&self, squares: &Real, weighting: Weighting) -> Result<Scatter> {
        let context = self.context;
        if matches!(weighting, Weighting::Stated | Weighting::Both) {
            return Ok(Scatter::Stated(squares.clone()));
        }
        let degrees = self.y.len() - self.free_parameters().count();
        if degrees == 0 {
            let is_free_line = self.model.is_line() && !self.holds_any();
            let curve = if is_free_line { "line through two points" } else { "curve with a parameter for each point" };
            context.note(format!("a {curve} has no scatter, so it gets no uncertainty"));
            return Ok(Scatter::None);
        }
        let deviation = context.math.sqrt(&context.math.div(squares, &Real::from(degrees as i64))?)?;
        Ok(Scatter::Estimated(deviation, gum::degrees_of_estimate(context, degrees)?))
    }

    /// Returns R². It is taken about the mean if `is_centred`, and otherwise about zero, as for a line through the
    /// origin.
    pub fn r_squared(&self, squares: &Real, is_centred: bool) -> Result<Option<Real>> {
        let math = self.context.math;
        let mut total = self.sum_of_products(self.y, self.y)?;
        if is_centred {
            let sum = self.sum(|index| Ok(self.y[index].certain()))?;
            let weight = self.sum(|_| Ok(Real::ONE.into()))?;
            total = math.sub(&total, &math.div(&math.square(&sum.value)?, &weight.value)?)?;
        }
        Ok((!total.is_zero()).then(|| math.div(&math.sub(&total, squares)?, &total)).transpose()?)
    }
}
