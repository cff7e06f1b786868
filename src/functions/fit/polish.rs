//! Takes parameters from near a minimum to the working precision, by Newton's method. That also shows that it is one.

use super::linear::{Factors, Triangle};
use super::{Problem, Solution};
use crate::error::{Error, Result};
use crate::number::{Math, MathResult, Number, Real};

const MOST_ROUNDS: usize = 30;
/// Of the working precision, the bits that rounding may take.
const LOST_BITS: f64 = 12.0;
/// A parameter of whose effect the others leave less than two to this power is not told apart from them.
const LEAST_SHARE: f64 = -100.0;
/// The curvature is found anew if, with the old one, more rounds than this are still to go.
const ROUNDS_OF_CURVATURE: f64 = 4.0;

pub fn no_convergence() -> Error {
    Error::domain("the fit does not converge")
        .with_help("the points may not show the whole shape of this model; if they do, give guesses nearer to it")
}

/// The same as approximations, on which arithmetic is quicker than on long fractions.
pub fn approximate(values: &[Real], math: &Math) -> Result<Vec<Number>> {
    values
        .iter()
        .map(|value| Ok(if value.is_zero() { Real::ZERO } else { math.between(value, value)? }.into()))
        .collect()
}

/// y less the model at one point. Its uncertainty is that of the model.
pub fn residual(problem: &Problem, index: usize, parameters: &[Number]) -> Result<Number> {
    let math = problem.context.math;
    let height = problem.height(&problem.x[index].certain(), parameters)?;
    Ok(height.around(math.sub(&problem.y[index].value, &height.value)?))
}

pub struct Linearised {
    residuals: Vec<Real>,
    /// For each parameter, how the height at each point changes with it.
    pub columns: Vec<Vec<Real>>,
}

/// The slopes are what propagation makes of an uncertainty of 1 in each parameter.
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
    /// What the residuals add to the matrix of the normal equations, to make it that of Newton's method.
    curvature: Option<Triangle>,
}

/// One round of Newton's method.
struct Round {
    linearised: Linearised,
    factors: Factors,
    steps: Vec<Real>,
    /// The binary logarithm of the size that each step is measured against.
    sizes: Vec<f64>,
    squares: Real,
}

impl Polisher<'_> {
    /// The weighted sum of the products of `of` with each of `columns`.
    fn products(&self, of: &[Real], columns: &[Vec<Real>]) -> MathResult<Vec<Real>> {
        let weighted = |(index, own)| self.math.mul(own, self.problem.weight(index));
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
            .with_help("if that is so only where the search ended, it did not converge; give better guesses")
    }

    /// By differences of the slopes. `reaches` are the binary logarithms of the changes that would each move the curve by its size.
    fn curvature(&self, here: &Linearised, pulls: &[Real], reaches: &[f64]) -> Result<Triangle> {
        let (math, mut rows) = (self.math, Triangle::new());
        for (at, reach) in reaches.iter().enumerate() {
            let (mut values, way) =
                (self.values.clone(), math.powi(&Real::from(2), *reach as i64 - math.bits() as i64 / 2)?);
            values[at] = math.add(&values[at], &way)?;
            let there = linearised(self.problem, &values)
                .map_err(|error| if math.is_stopped() { error } else { no_convergence() })?;
            // A parameter that has run off to where it hardly counts gets a way so long that its slopes change.
            let size = |of: &Linearised| math.dot(&of.columns[at], &of.columns[at]).map(|own| own.log2_estimate());
            if (size(&there)? - size(here)?).abs() > 1e-3 {
                return Err(no_convergence());
            }
            let moved = self.products(&here.residuals, &there.columns[..=at])?;
            let entry = |(before, after): (&Real, &Real)| math.div(&math.sub(before, after)?, &way);
            rows.push(pulls.iter().zip(&moved).map(entry).collect::<MathResult<_>>()?);
        }
        Ok(rows)
    }

    /// `log_size` is that of the weighted y.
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
        let sizes = self.values.iter().zip(reaches).map(|(own, reach)| own.log2_estimate().max(reach - 10.0)).collect();
        let squares = self.products(&here.residuals, std::slice::from_ref(&here.residuals))?.remove(0);
        let steps: Vec<Real> = steps.into_iter().map(|step| step.value).collect();
        for (value, step) in self.values.iter_mut().zip(&steps) {
            *value = math.nearby(&math.add(value, step)?)?;
        }
        Ok(Round { linearised: here, factors, steps, sizes, squares })
    }

    /// Each parameter is known to lie within twice its last step.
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
        // So near to the minimum, what holds it up is rounding.
        if gain < 8.0 && share < -50.0 {
            times = 3;
        }
        last = share;
    }
    Err(no_convergence())
}
