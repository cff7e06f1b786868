//! Searches for the best parameters from the user's guesses, by MINPACK's Levenberg–Marquardt method. The search runs
//! on floats for speed, and `polish` then refines its result to the working precision.

use rmpfit::{MPConfig, MPError, MPFitter, MPMaxFev, MPPar, MPResult, MPSide};

use super::{Problem, Solution, polish};
use crate::error::{Error, ErrorKind, Result};
use crate::number::{Math, Number, Precision, Real};

const MOST_ROUNDS: usize = 2000;
/// This stands for the residual where the model has no value. It makes the method take a shorter step.
pub const FAR_OFF: f64 = 1e100;
/// These limit the first step, relative to the guesses. If a search fails, it starts over with the next limit.
const FIRST_STEPS: [f64; 3] = [1.0, 100.0, 0.01];

type Residuals<'a> = &'a dyn Fn(&[f64]) -> Result<Vec<f64>>;
/// A function that gives, for each parameter, how each residual changes with that parameter.
type Slopes<'a> = &'a dyn Fn(&[f64]) -> Result<Vec<Vec<f64>>>;

struct Minimiser<'a> {
    length: usize,
    residuals: Residuals<'a>,
    slopes: Option<Slopes<'a>>,
    settings: MPConfig,
    parameters: Vec<MPPar>,
    failure: Option<Error>,
}

impl Minimiser<'_> {
    fn kept<T>(&mut self, result: Result<T>) -> MPResult<T> {
        result.map_err(|error| {
            self.failure = Some(error);
            MPError::Eval
        })
    }
}

impl MPFitter for Minimiser<'_> {
    fn eval(&mut self, parameters: &[f64], residuals: &mut [f64]) -> MPResult<()> {
        let found = self.kept((self.residuals)(parameters))?;
        residuals
            .iter_mut()
            .zip(found)
            .for_each(|(place, residual)| *place = if residual.abs() < FAR_OFF { residual } else { FAR_OFF });
        Ok(())
    }

    fn jacobian(&mut self, parameters: &[f64], _: &mut [f64], columns: &mut [Option<Vec<f64>>]) -> MPResult<()> {
        let found = self.kept(self.slopes.ok_or(MPError::Eval)?(parameters))?;
        columns.iter_mut().zip(found).for_each(|(place, column)| *place = Some(column));
        Ok(())
    }

    fn number_of_points(&self) -> usize {
        self.length
    }

    fn config(&self) -> &MPConfig {
        &self.settings
    }

    fn parameters(&self) -> &[MPPar] {
        &self.parameters
    }
}

/// Moves `parameters` to where the sum of the `length` squared residuals is least. Without `slopes`, it uses finite
/// differences. Only the later polishing shows whether the result is a true minimum.
pub fn minimise(
    parameters: &mut [f64],
    length: usize,
    (residuals, slopes): (Residuals, Option<Slopes>),
    first_step: f64,
) -> Result<()> {
    let settings = MPConfig {
        ftol: 1e-15,
        xtol: 1e-13,
        gtol: 1e-15,
        step_factor: first_step,
        max_iter: if slopes.is_some() { MOST_ROUNDS } else { MOST_ROUNDS / 10 },
        max_fev: MPMaxFev::Limited(3 * MOST_ROUNDS),
        ..MPConfig::new()
    };
    let side = if slopes.is_some() { MPSide::User } else { MPSide::Both };
    let sides = parameters.iter().map(|_| MPPar { side, ..MPPar::new() }).collect();
    let mut minimiser = Minimiser { length, residuals, slopes, settings, parameters: sides, failure: None };
    let outcome = minimiser.mpfit(parameters).map(drop).map_err(|_| polish::no_convergence());
    minimiser.failure.map_or(outcome, Err)
}

pub fn float(real: &Real, math: &Math) -> Result<f64> {
    Ok(math.bounds(real)?[0].middle())
}

/// Returns the factor for each point's residual: the square root of its weight, divided by the size of the data.
pub fn multipliers(problem: &Problem) -> Result<Vec<f64>> {
    let math = problem.context.math;
    let roots =
        (0..problem.y.len()).map(|index| Ok(float(problem.weight(index), math)?.sqrt())).collect::<Result<Vec<_>>>()?;
    let sizes = roots.iter().zip(problem.y).map(|(root, y)| Ok(root * float(&y.value, math)?.abs()));
    let size = sizes.collect::<Result<Vec<_>>>()?.into_iter().fold(0.0, f64::max);
    if !size.is_normal() && problem.y.iter().any(|y| !y.value.is_zero()) {
        return Err(Error::domain(
            "these numbers are too large or too small for the fit, which searches in floating point",
        )
        .with_help("convert to another unit first"));
    }
    Ok(roots.into_iter().map(|root| if size > 0.0 { root / size } else { root }).collect())
}

/// Refuses guesses at which the model has no value.
fn check_start(problem: &Problem, guesses: &[Real]) -> Result<()> {
    let guesses: Vec<Number> = guesses.iter().cloned().map(Number::from).collect();
    problem.x.iter().enumerate().try_for_each(|(index, x)| {
        problem.height(&x.certain(), &guesses).map(drop).map_err(|error| match error.kind() {
            ErrorKind::Dimension => error.with_help("each guess needs the unit of its parameter"),
            _ => {
                error.with_help(format!("this happens with the guesses, at point {} of {}", index + 1, problem.x.len()))
            }
        })
    })
}

pub fn from_guesses(problem: &Problem, guesses: &[Real]) -> Result<Solution> {
    let (math, length) = (problem.context.math, problem.y.len());
    check_start(problem, guesses)?;
    let multipliers = multipliers(problem)?;
    let reals = |floats: &[f64]| floats.iter().map(|value| Ok(Real::of_float(*value)?)).collect::<Result<Vec<_>>>();
    let residuals = |floats: &[f64]| {
        let found = || {
            let parameters = polish::approximate(&reals(floats)?, math)?;
            let residual =
                |index| Ok(multipliers[index] * float(&polish::residual(problem, index, &parameters)?.value, math)?);
            (0..length).map(residual).collect::<Result<Vec<_>>>()
        };
        found().or_else(|error| if math.is_stopped() { Err(error) } else { Ok(vec![FAR_OFF; length]) })
    };
    let slopes = |floats: &[f64]| {
        let column = |column: &Vec<Real>| {
            column.iter().zip(&multipliers).map(|(slope, by)| Ok(-by * float(slope, math)?)).collect()
        };
        polish::linearised(problem, &reals(floats)?)?.columns.iter().map(column).collect()
    };
    let attempt = |first_step: f64| {
        let mut floats = guesses.iter().map(|guess| float(guess, math)).collect::<Result<Vec<_>>>()?;
        math.at_precision(Precision::for_digits(0), || {
            minimise(&mut floats, length, (&residuals, Some(&slopes)), first_step)
        })?;
        polish::polished(problem, reals(&floats).map_err(|_| polish::no_convergence())?)
    };
    let retry = |error: Error| FIRST_STEPS[1..].iter().find_map(|step| attempt(*step).ok()).ok_or(error);
    attempt(FIRST_STEPS[0]).or_else(retry)
}
