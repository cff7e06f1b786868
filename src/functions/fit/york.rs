//! A straight line through points that have errors in both x and y, by York's method.
//!
//! A residual has the variance `var(y) - 2 slope cov(x, y) + slope² var(x)`, and the best line has the least sum of squared
//! residuals over those variances. For each slope the best intercept follows, so this is a search in one variable: first
//! over all directions on floats, since there may be several minima, and then by the secant method. The uncertainties are
//! those of a weighted line through the adjusted x, which are where each point most likely lies on the line.

use std::f64::consts::PI;
use std::ops::Range;

use super::linear::{self, Factors};
use super::search::float;
use super::{Problem, Solution, Solved};
use crate::error::{Error, Result};
use crate::number::{Math, MathResult, Number, Real, own_variances};
use crate::quantity::Numbers;

/// How many directions of the line are tried on floats.
const DIRECTIONS: u32 = 180;
/// How often the stretch around the best direction is narrowed to two thirds.
const NARROWINGS: usize = 40;
const MOST_ROUNDS: usize = 40;

/// A point, with the variances and the covariance of its own errors.
struct Point<T> {
    x: T,
    y: T,
    x_variance: T,
    y_variance: T,
    covariance: T,
}

/// The best line of one slope.
struct Line {
    intercept: Real,
    weights: Vec<Real>,
    adjusted_x: Vec<Real>,
    /// This is the weighted sum of the squared residuals.
    squares: Real,
    /// This is half of the rate at which `squares` falls as the slope rises. It is zero at the best slope.
    pull: Real,
}

impl Line {
    /// Returns the same line after its origin has moved to the pivot.
    fn moved(self, slope: &Real, [pivot_x, pivot_y]: &[Real; 2], math: &Math) -> Result<Self> {
        let intercept = math.sub(&math.add(&self.intercept, pivot_y)?, &math.mul(slope, pivot_x)?)?;
        let adjusted_x = self.adjusted_x.iter().map(|x| math.add(x, pivot_x)).collect::<MathResult<_>>()?;
        Ok(Self { intercept, adjusted_x, ..self })
    }
}

struct York<'a> {
    math: &'a Math,
    /// The points are measured from a pivot that the line goes through or near, so that a large offset costs no digits.
    points: Vec<Point<Real>>,
    /// This is true if the line must go through the pivot.
    is_pinned: bool,
}

fn no_best_line() -> Error {
    Error::domain("the fit does not converge: no slope suits these points best")
        .with_help("the points may lie along a vertical line, or differ in x by no more than their errors")
}

/// Returns, for each point, the covariance of the errors that its x and y have in common and share with no other point.
fn own_covariances(problem: &Problem, x_variances: &[Real], y_variances: &[Real]) -> MathResult<Vec<Real>> {
    let math = problem.context.math;
    let pairs = || problem.x.iter().zip(problem.y);
    let whole = pairs().map(|(x, y)| x.covariance(y, math)).collect::<MathResult<Vec<_>>>()?;
    if whole.iter().all(Real::is_zero) {
        return Ok(whole);
    }
    let sums = pairs().map(|(x, y)| x.add(y, math)).collect::<MathResult<Vec<_>>>()?;
    let covariance = |(index, of_sum): (usize, &Real)| {
        let apart = math.add(&x_variances[index], &y_variances[index])?;
        math.div(&math.sub(of_sum, &apart)?, &Real::from(2))
    };
    own_variances(&sums, math)?.iter().enumerate().map(covariance).collect()
}

fn points(problem: &Problem, [pivot_x, pivot_y]: &[Real; 2]) -> Result<Vec<Point<Real>>> {
    let math = problem.context.math;
    let x_variances = own_variances(problem.x, math)?;
    let y_variances = own_variances(problem.y, math)?;
    let covariances = own_covariances(problem, &x_variances, &y_variances)?;
    let point = |(index, covariance): (usize, Real)| {
        if x_variances[index].is_zero() && y_variances[index].is_zero() {
            let message = format!("point {} of {} has no uncertainty of its own", index + 1, problem.x.len());
            return Err(Error::domain(message).with_help("`weights = \"both\"` needs a `±` on each x and each y"));
        }
        Ok(Point {
            x: math.sub(&problem.x[index].value, pivot_x)?,
            y: math.sub(&problem.y[index].value, pivot_y)?,
            x_variance: x_variances[index].clone(),
            y_variance: y_variances[index].clone(),
            covariance,
        })
    };
    covariances.into_iter().enumerate().map(point).collect()
}

/// Returns the weighted sum of the squared residuals, on floats. A line that `is_pinned` goes through the origin.
fn rough_squares(points: &[Point<f64>], slope: f64, is_pinned: bool) -> f64 {
    let weight =
        |point: &Point<f64>| 1.0 / (point.y_variance + slope * (slope * point.x_variance - 2.0 * point.covariance));
    let sum = |term: &dyn Fn(f64) -> f64| {
        points.iter().map(|point| weight(point) * term(point.y - slope * point.x)).sum::<f64>()
    };
    let intercept = if is_pinned { 0.0 } else { sum(&|offset| offset) / sum(&|_| 1.0) };
    let squares = sum(&|offset| (offset - intercept).powi(2));
    if squares.is_nan() { f64::INFINITY } else { squares }
}

impl York<'_> {
    /// Returns the points as floats of about size 1, and the real slope that a slope of 1 stands for on that scale.
    fn scaled_points(&self) -> Result<(Vec<Point<f64>>, Real)> {
        let math = self.math;
        let extent = |coordinate: fn(&Point<Real>) -> [&Real; 2]| {
            let log_size = |[value, variance]: [&Real; 2]| value.log2_estimate().max(variance.log2_estimate() / 2.0);
            let log_extent = self.points.iter().map(coordinate).map(log_size).fold(f64::NEG_INFINITY, f64::max);
            math.powi(&Real::from(2), if log_extent.is_finite() { log_extent as i64 } else { 0 })
        };
        let width = extent(|point| [&point.x, &point.x_variance])?;
        let height = extent(|point| [&point.y, &point.y_variance])?;
        let over = |value: &Real, a: &Real, b: &Real| float(&math.div(value, &math.mul(a, b)?)?, math);
        let scaled = |point: &Point<Real>| {
            Ok(Point {
                x: over(&point.x, &width, &Real::ONE)?,
                y: over(&point.y, &height, &Real::ONE)?,
                x_variance: over(&point.x_variance, &width, &width)?,
                y_variance: over(&point.y_variance, &height, &height)?,
                covariance: over(&point.covariance, &width, &height)?,
            })
        };
        Ok((self.points.iter().map(scaled).collect::<Result<_>>()?, math.div(&height, &width)?))
    }

    /// Returns the best slope to about seven digits, and the size that is typical of a slope among these points.
    fn rough_slope(&self) -> Result<[Real; 2]> {
        self.math.charge(self.points.len() as u64 * u64::from(DIRECTIONS))?;
        let (points, usual_slope) = self.scaled_points()?;
        let squares = |angle: f64| rough_squares(&points, libm::tan(angle), self.is_pinned);
        let step = PI / f64::from(DIRECTIONS);
        let angles = (0..DIRECTIONS).map(|index| (f64::from(index) + 0.5) * step - PI / 2.0);
        let best = angles.map(|angle| (squares(angle), angle)).min_by(|a, b| a.0.total_cmp(&b.0));
        let (_, best) = best.ok_or_else(no_best_line)?;
        let mut low = best - step;
        let mut high = best + step;
        for _ in 0..NARROWINGS {
            let third = (high - low) / 3.0;
            if squares(low + third) < squares(high - third) {
                high -= third;
            } else {
                low += third;
            }
        }
        let slope = Real::of_float(libm::tan((low + high) / 2.0))?;
        Ok([self.math.mul(&slope, &usual_slope)?, usual_slope])
    }

    fn line(&self, slope: &Real) -> Result<Line> {
        let math = self.math;
        let total = |terms: Vec<Number>| Number::sum(&terms, math).map(|sum| sum.value);
        let products = |a: &[Real], b: &[Real]| {
            total(a.iter().zip(b).map(|(a, b)| math.mul(a, b).map(Number::from)).collect::<MathResult<_>>()?)
        };
        let mut weights = Vec::new();
        let mut offsets = Vec::new();
        // Each shift says how far one x moves for a weighted residual of 1.
        let mut shifts = Vec::new();
        for point in &self.points {
            let shift = math.sub(&math.mul(slope, &point.x_variance)?, &point.covariance)?;
            let variance = math.add(&point.y_variance, &math.mul(slope, &math.sub(&shift, &point.covariance)?)?)?;
            if !variance.is_positive() {
                return Err(Error::domain("the errors of a point lie along the line, so its weight would be infinite"));
            }
            weights.push(math.div(&Real::ONE, &variance)?);
            offsets.push(math.sub(&point.y, &math.mul(slope, &point.x)?)?);
            shifts.push(shift);
        }
        let intercept = match self.is_pinned {
            true => Real::ZERO,
            false => {
                math.div(&products(&weights, &offsets)?, &total(weights.iter().cloned().map(Number::from).collect())?)?
            }
        };
        let mut residuals = Vec::new();
        let mut weighted_residuals = Vec::new();
        let mut adjusted_x = Vec::new();
        for (index, point) in self.points.iter().enumerate() {
            let residual = math.sub(&offsets[index], &intercept)?;
            let weighted = math.mul(&weights[index], &residual)?;
            adjusted_x.push(math.add(&point.x, &math.mul(&weighted, &shifts[index])?)?);
            residuals.push(residual);
            weighted_residuals.push(weighted);
        }
        let squares = products(&weighted_residuals, &residuals)?;
        let pull = products(&weighted_residuals, &adjusted_x)?;
        Ok(Line { intercept, weights, adjusted_x, squares, pull })
    }

    /// Returns the pull at `slope`. The slope is first made an approximation, which keeps the fractions from growing.
    fn pull(&self, slope: &Real) -> Result<Real> {
        let slope = if slope.is_zero() { Real::ZERO } else { self.math.between(slope, slope)? };
        Ok(self.math.nearby(&self.line(&slope)?.pull)?)
    }

    /// Returns the best slope. It is found to twice the working precision of `bits`, since the intercept and the
    /// residuals are differences that lose digits.
    fn best_slope(&self, bits: usize) -> Result<Real> {
        let math = self.math;
        let [mut slope, usual_slope] = self.rough_slope()?;
        // A slope that is all but zero cannot be measured against itself.
        let log_size = slope.log2_estimate().max(usual_slope.log2_estimate() - 10.0) as i64;
        let mut step = math.powi(&Real::from(2), log_size - 24)?;
        let mut last_pull = self.pull(&math.sub(&slope, &step)?)?;
        for _ in 0..MOST_ROUNDS {
            let pull = self.pull(&slope)?;
            let fall = math.sub(&last_pull, &pull)?;
            if fall.is_zero() {
                break;
            }
            let next = math.nearby(&math.add(&slope, &math.div(&math.mul(&pull, &step)?, &fall)?)?)?;
            step = math.sub(&next, &slope)?;
            slope = next;
            last_pull = pull;
            if step.log2_estimate() < (log_size - 2 * bits as i64) as f64 {
                break;
            }
        }
        // Points that are approximations themselves allow only a wider margin.
        for bits in [2 * bits, bits - 8, bits - 24, bits / 2] {
            if let Some(slope) = self.enclosed(&slope, &math.powi(&Real::from(2), log_size - bits as i64)?)? {
                return Ok(slope);
            }
        }
        Err(no_best_line())
    }

    /// Returns the best slope as an approximation within `margin` of `slope`. Returns `None` unless the sum of squares
    /// falls before that interval and rises after it.
    fn enclosed(&self, slope: &Real, margin: &Real) -> Result<Option<Real>> {
        let low = self.math.sub(slope, margin)?;
        let high = self.math.add(slope, margin)?;
        if !self.pull(&low)?.is_positive() || !self.pull(&high)?.is_negative() {
            return Ok(None);
        }
        let is_zero = slope.log2_estimate() < margin.log2_estimate() + 8.0;
        Ok(Some(if is_zero { Real::ZERO } else { self.math.between(&low, &high)? }))
    }
}

/// Fits a line with these `powers` of x, which say whether it has an intercept or goes through the origin.
pub fn line(problem: &Problem, powers: &Range<usize>) -> Result<Solved> {
    let context = problem.context;
    let math = context.math;
    math.begin_search()?;
    let held = |index: usize| problem.parameters[index].held.as_ref().map(|number| number.value.clone());
    let held_intercept = if powers.contains(&0) { held(0) } else { Some(Real::ZERO) };
    let held_slope = held(powers.len() - 1);
    let is_pinned = held_intercept.is_some();
    let pivot = match held_intercept {
        Some(intercept) => [Real::ZERO, intercept],
        None => [problem.x[0].value.clone(), problem.y[0].value.clone()],
    };
    let york = York { math, points: points(problem, &pivot)?, is_pinned };
    let bits = math.bits();
    let (slope, line) = math
        .apart(3, || {
            let slope = held_slope.clone().map_or_else(|| york.best_slope(bits), Ok)?;
            york.line(&slope)?.moved(&slope, &pivot, math).map(|line| (slope, line))
        })
        .0?;

    let array = |reals: &[Real]| context.array(reals.len(), |index| Ok(reals[index].clone().into()));
    let mut values = Vec::new();
    let mut columns: Vec<Numbers> = Vec::new();
    if !is_pinned {
        values.push(line.intercept);
        columns.push(array(&vec![Real::ONE; problem.x.len()])?);
    }
    if held_slope.is_none() {
        values.push(slope);
        columns.push(array(&line.adjusted_x)?);
    }
    let weights = array(&line.weights)?;
    let matrix = || linear::normal_matrix(&Problem { weights: Some(&weights), ..*problem }, &columns);
    let factors = math.apart(3, || Ok::<_, Error>(Factors::of(&matrix()?, f64::NEG_INFINITY, math)?)).0?;
    let solution = Solution { values, columns, factors: factors.map_err(|_| no_best_line())?, squares: line.squares };
    Ok(Solved { solution, form: None, weights: Some(weights) })
}
