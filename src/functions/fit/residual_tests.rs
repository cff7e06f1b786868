//! Tests on the residuals of a fit: whether they bend, and whether one of them is an outlier. They only decide on notes,
//! so they work on floats, and on a sample if there are very many points.

use super::search::float;
use super::{Problem, figures, start};
use crate::error::Result;
use crate::quantity::{Fit, Numbers};

/// A point is an outlier only if chance puts any point of a good fit so far off less often than this.
const RARE_CHANCE: f64 = 0.001;
/// An outlier must also miss the curve of the other points by this share of the range of y. Otherwise the rounding of
/// one value among exact ones would make it an outlier.
const GROSS_SHARE: f64 = 0.1;
/// A point with more leverage than this has no neighbours that could show it to be wrong.
const MOST_LEVERAGE: f64 = 0.8;
/// With fewer degrees of freedom than this, the other points say too little of their scatter.
const LEAST_DEGREES: usize = 3;

/// Returns the square of the normal deviate that has about the tail of an F test, in which one more parameter leaves
/// only the share `left` of the squared residuals.
pub fn squared_deviate(left: f64, degrees_with_it: usize) -> f64 {
    (degrees_with_it as f64 - 0.5) * -libm::log(left.max(0.0))
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// Returns what is left of `values` after their parts along the orthonormal `basis` are taken off.
fn without(mut values: Vec<f64>, basis: &[Vec<f64>]) -> Vec<f64> {
    for direction in basis {
        let factor = dot(&values, direction);
        values.iter_mut().zip(direction).for_each(|(value, part)| *value -= factor * part);
    }
    values
}

/// Returns an orthonormal basis for `columns`. A column that the earlier ones already give adds nothing.
fn orthonormal(columns: impl IntoIterator<Item = Vec<f64>>) -> Vec<Vec<f64>> {
    let mut basis = Vec::new();
    for column in columns {
        let whole_length = dot(&column, &column).sqrt();
        let rest = without(column, &basis);
        let length = dot(&rest, &rest).sqrt();
        if length > 1e-10 * whole_length {
            basis.push(rest.iter().map(|value| value / length).collect());
        }
    }
    basis
}

/// The residuals of the sampled points, each times the root of its weight.
pub struct Residuals<'a> {
    problem: Problem<'a>,
    fit: &'a Fit,
    indices: Vec<usize>,
    root_weights: Vec<f64>,
    values: Vec<f64>,
}

impl<'a> Residuals<'a> {
    pub fn of(problem: Problem<'a>, fit: &'a Fit) -> Result<Self> {
        let math = problem.context.math;
        let indices: Vec<usize> = start::sample(problem.x.len()).collect();
        let mut root_weights = Vec::new();
        let mut values = Vec::new();
        for &index in &indices {
            let root_weight = float(problem.weight(index), math)?.sqrt();
            values.push(root_weight * float(&figures::residual(problem.context, fit, index)?, math)?);
            root_weights.push(root_weight);
        }
        Ok(Self { problem, fit, indices, root_weights, values })
    }

    /// Returns the values that `at` gives for the indices of the points, weighted as the residuals are.
    fn weighted(&self, at: impl Fn(usize) -> Result<f64>) -> Result<Vec<f64>> {
        self.indices.iter().zip(&self.root_weights).map(|(index, root_weight)| Ok(root_weight * at(*index)?)).collect()
    }

    /// Returns the shares of a line's squared residuals that a parabola and a cubic would leave.
    pub fn left_by_parabola_and_cubic(&self) -> Result<[f64; 2]> {
        let math = self.problem.context.math;
        let [first, last] = &self.fit.range;
        let span = math.sub(last, first)?;
        let mut places = Vec::new();
        for &index in &self.indices {
            places.push(float(&math.div(&math.sub(&self.problem.x[index].value, first)?, &span)?, math)?);
        }
        let power = |exponent: i32| {
            places
                .iter()
                .zip(&self.root_weights)
                .map(|(place, weight)| weight * libm::pow(*place, exponent.into()))
                .collect()
        };
        let basis = orthonormal((0..=3).map(power));
        let left_by = |degree: usize| {
            let left = without(self.values.clone(), &basis[..basis.len().min(degree + 1)]);
            dot(&left, &left) / dot(&self.values, &self.values)
        };
        Ok([left_by(2), left_by(3)])
    }

    /// Returns the index of a point that is grossly off the curve of the others. This is the test of the largest
    /// studentized residual, with Bonferroni's correction. `slopes` say how the heights change with each free parameter.
    pub fn outlier(&self, slopes: &[Numbers]) -> Result<Option<usize>> {
        let math = self.problem.context.math;
        let count = self.values.len();
        let degrees_without_it = count.saturating_sub(slopes.len() + 1);
        if degrees_without_it < LEAST_DEGREES {
            return Ok(None);
        }
        let column = |slope: &Numbers| self.weighted(|index| float(&slope.at(index).value, math));
        let basis = orthonormal(slopes.iter().map(column).collect::<Result<Vec<_>>>()?);
        let leverage = |at: usize| basis.iter().map(|direction| direction[at] * direction[at]).sum::<f64>();
        // The squared residuals would shrink by this much without the point.
        let gain = |at: usize| self.values[at] * self.values[at] / (1.0 - leverage(at));
        let testable = (0..count).filter(|at| leverage(*at) < MOST_LEVERAGE);
        let Some(worst) = testable.max_by(|a, b| gain(*a).total_cmp(&gain(*b))) else { return Ok(None) };

        let left = 1.0 - gain(worst) / dot(&self.values, &self.values);
        let chance = count as f64 * libm::erfc((squared_deviate(left, degrees_without_it) / 2.0).sqrt());
        let miss = self.values[worst].abs() / self.root_weights[worst] / (1.0 - leverage(worst));
        let is_outlier = left < 0.5 && chance < RARE_CHANCE && miss > GROSS_SHARE * self.range_of_y()?;
        Ok(is_outlier.then_some(self.indices[worst]))
    }

    fn range_of_y(&self) -> Result<f64> {
        let context = self.problem.context;
        let [least, most] = crate::functions::statistics::range(context, self.problem.y)?;
        float(&context.math.sub(&most, &least)?, context.math)
    }
}
