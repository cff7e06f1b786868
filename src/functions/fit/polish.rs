//! Refines parameters that are near a minimum to the working precision, by Newton's method. The starting values come
//! from a search on floats. Convergence here also proves that the search found a minimum.

use super::linear::{Factors, Triangle};
use super::{Problem, Solution};
use crate::error::{Error, Result};
use crate::number::{Math, MathResult, Number, Real};

const MOST_ROUNDS: usize = 30;
/// Rounding may cost this many bits of the working precision.
const LOST_BITS: f64 = 12.0;
/// A parameter cannot be told apart from the others if they explain all but `2^LEAST_SHARE` of its effect.
const LEAST_SHARE: f64 = -100.0;
/// The curvature is calculated anew if the old one would need more rounds than this to finish.
const ROUNDS_OF_CURVATURE: f64 = 4.0;

pub fn no_convergence() -> Error {
    Error::domain("the fit does not converge")
        .with_help("the points may not show the whole shape of this model; if they do, give better guesses")
}

/// Returns `values` as approximations, on which arithmetic is quicker than on long fractions.
pub fn approximate(values: &[Real], math: &Math) -> Result<Vec<Number>> {
    values
        .iter()
        .map(|value| Ok(if value.is_zero() { Real::ZERO } else { math.between(value, value)? }.into()))
        .collect()
}

/// Returns y minus the model at the point `index`. The result carries the uncertainty of the model, and not that of y.
pub fn residual(problem: &Problem, index: usize, parameters: &[Number]) -> Result<Number> {
    let math = problem.context.math;
    let height = problem.height(&problem.x[index].certain(), parameters)?;
    Ok(height.around(math.sub(&problem.y[index].value, &height.value)?))
}

pub struct Linearised {
    residuals: Vec<Real>,
    /// Each column says, for one parameter, how the height at each point changes with that parameter.
    pub columns: Vec<Vec<Real>>,
}

/// Returns the residuals and the slopes of the model at `values`. The slopes are found by giving each parameter an
/// uncertainty of 1 and reading off how it propagates.
pub fn linearised(problem: &Problem, values: &[Real]) -> Result<Linearised> {
    let (math, length) = (problem.context.math, problem.y.len());
    let (mut ids, mut parameters) = (Vec::new(), approximate(values, math)?);
    for parameter in &mut parameters {
        ids.push(math.source_count());
        *parameter = parameter.plus_or_minus(Real::ONE, math)?;
    }
    let mut found = Linearised { residuals: Vec::new(), columns: vec![vec![Real::ZERO; length]; values.len()] };
    for index in 0..length {
        let residual = residual(problem, index, &parameters)?;
        for source in residual.sources(math)?.unwrap_or_default() {
            if let Ok(at) = ids.binary_search(&source.id) {
                found.columns[at][index] = source.weight;
            }
        }
        found.residuals.push(residual.value);
    }
    math.rewind_sources(ids[0]);
    Ok(found)
}

struct Polisher<'a> {
    problem: &'a Problem<'a>,
    math: &'a Math,
    values: Vec<Real>,
    /// Newton's method adds this term, which comes from the residuals, to the matrix of the normal equations.
    curvature: Option<Triangle>,
}

/// One round of Newton's method.
struct Round {
    linearised: Linearised,
    factors: Factors,
    steps: Vec<Real>,
    /// Each is the binary logarithm of the size that a parameter's step is compared with.
    sizes: Vec<f64>,
    squares: Real,
}

impl Polisher<'_> {
    /// Returns the weighted dot product of `of` with each of `columns`.
    fn products(&self, of: &[Real], columns: &[Vec<Real>]) -> MathResult<Vec<Real>> {
        let weighted = |(index, entry)| self.math.mul(entry, self.problem.weight(index));
        let weighted = of.iter().enumerate().map(weighted).collect::<MathResult<Vec<_>>>()?;
        columns.iter().map(|column| self.math.dot(&weighted, column)).collect()
    }

    fn undetermined(&self, at: usize, has_no_effect: bool) -> Error {
        let name = self.problem.free_parameters().nth(at).map_or("", |parameter| &parameter.name);
        let message = match has_no_effect {
            true => format!("the model does not change with `{name}`, so the points cannot give it a value"),
            false => format!("the points cannot tell `{name}` apart from the other parameters"),
        };
        Error::domain(message)
            .with_help("if the model should depend on each parameter, the fit did not converge; give better guesses")
    }

    /// Estimates the curvature term from differences of the slopes. Each of `reaches` is the binary logarithm of the
    /// change in one parameter that would move the curve by its own size.
    fn curvature(&self, here: &Linearised, pulls: &[Real], reaches: &[f64]) -> Result<Triangle> {
        let (math, mut rows) = (self.math, Triangle::new());
        for (at, reach) in reaches.iter().enumerate() {
            let (mut values, way) =
                (self.values.clone(), math.powi(&Real::from(2), *reach as i64 - math.bits() as i64 / 2)?);
            values[at] = math.add(&values[at], &way)?;
            let there = linearised(self.problem, &values)
                .map_err(|error| if math.is_stopped() { error } else { no_convergence() })?;
            // A parameter that has drifted to where it hardly matters gets so long a step that its slopes change.
            let size =
                |of: &Linearised| math.dot(&of.columns[at], &of.columns[at]).map(|squares| squares.log2_estimate());
            if (size(&there)? - size(here)?).abs() > 1e-3 {
                return Err(no_convergence());
            }
            let moved = self.products(&here.residuals, &there.columns[..=at])?;
            let entry = |(before, after): (&Real, &Real)| math.div(&math.sub(before, after)?, &way);
            rows.push(pulls.iter().zip(&moved).map(entry).collect::<MathResult<_>>()?);
        }
        Ok(rows)
    }

    /// Takes one Newton step. `log_size` is the binary logarithm of the norm of the weighted y.
    fn round(&mut self, log_size: f64) -> Result<Round> {
        let (math, here) = (self.math, linearised(self.problem, &self.values)?);
        let row = |(at, column): (usize, &Vec<Real>)| self.products(column, &here.columns[..=at]);
        let normal = here.columns.iter().enumerate().map(row).collect::<MathResult<Triangle>>()?;
        let factors =
            Factors::of(&normal, LEAST_SHARE, math)?.map_err(|at| self.undetermined(at, normal[at][at].is_zero()))?;
        let reaches: Vec<f64> =
            normal.iter().enumerate().map(|(at, row)| log_size - row[at].log2_estimate() / 2.0).collect();
        let pulls = self.products(&here.residuals, &here.columns)?;
        let curvature = self.curvature.take().map_or_else(|| self.curvature(&here, &pulls, &reaches), Ok)?;
        let add = |(a, b): (&Vec<Real>, &Vec<Real>)| a.iter().zip(b).map(|(a, b)| math.add(a, b)).collect();
        let newton = normal.iter().zip(&curvature).map(add).collect::<MathResult<Triangle>>()?;
        self.curvature = Some(curvature);
        let newton = Factors::of(&newton, f64::NEG_INFINITY, math)?.map_err(|_| no_convergence())?;
        let steps = newton.solve(pulls.into_iter().map(Number::from).collect(), math)?;
        // A parameter that is all but zero cannot be measured against itself.
        let sizes =
            self.values.iter().zip(reaches).map(|(value, reach)| value.log2_estimate().max(reach - 10.0)).collect();
        let squares = self.products(&here.residuals, std::slice::from_ref(&here.residuals))?.remove(0);
        let steps: Vec<Real> = steps.into_iter().map(|step| step.value).collect();
        for (value, step) in self.values.iter_mut().zip(&steps) {
            *value = math.nearby(&math.add(value, step)?)?;
        }
        Ok(Round { linearised: here, factors, steps, sizes, squares })
    }

    /// Makes the solution from the last round. Each parameter is known to lie within twice its last step, which gives
    /// its error bound.
    fn solution(&self, Round { linearised, factors, steps, sizes, squares }: Round, log_size: f64) -> Result<Solution> {
        let (math, bits) = (self.math, self.math.bits() as f64);
        let bounded = |((value, step), size): ((&Real, &Real), &f64)| {
            let reach = math.powi(&Real::from(2), (step.log2_estimate() + 2.0).max(size + 6.0 - bits) as i64)?;
            match value.log2_estimate() < reach.log2_estimate() + 8.0 {
                true => Ok(Real::ZERO),
                false => math.between(&math.sub(value, &reach)?, &math.add(value, &reach)?),
            }
        };
        let values = self.values.iter().zip(&steps).zip(&sizes).map(bounded).collect::<MathResult<_>>()?;
        let column =
            |column: &Vec<Real>| self.problem.context.array(column.len(), |index| Ok(column[index].clone().into()));
        let columns = linearised.columns.iter().map(column).collect::<Result<_>>()?;
        let is_only_rounding = squares.log2_estimate() / 2.0 < log_size - bits + LOST_BITS + 16.0;
        let squares = if is_only_rounding { Real::ZERO } else { math.between(&squares, &squares)? };
        Ok(Solution { values, columns, factors, squares })
    }
}

pub fn polished(problem: &Problem, start: Vec<Real>) -> Result<Solution> {
    let math = problem.context.math;
    math.begin_search()?;
    let log_size = problem.sum_of_products(problem.y, problem.y)?.log2_estimate() / 2.0;
    if !log_size.is_finite() {
        return Err(Error::domain("all y are zero, so they show no curve"));
    }
    let mut polisher = Polisher { problem, math, values: start, curvature: None };
    let (mut times, mut last) = (1, f64::INFINITY);
    for _ in 0..MOST_ROUNDS {
        let round = math.apart(times, || polisher.round(log_size)).0?;
        let shares = round.steps.iter().zip(&round.sizes).map(|(step, size)| step.log2_estimate() - size);
        let share = shares.fold(f64::NEG_INFINITY, f64::max);
        if share < LOST_BITS - math.bits() as f64 {
            return polisher.solution(round, log_size);
        }
        if share > -1.0 {
            break;
        }
        let (gain, left) = (last - share, math.bits() as f64 + share);
        if gain * ROUNDS_OF_CURVATURE < left {
            polisher.curvature = None;
        }
        // This near to the minimum, slow progress is due to rounding, so the next rounds get more precision.
        if gain < 8.0 && share < -50.0 {
            times = 3;
        }
        last = share;
    }
    Err(no_convergence())
}
