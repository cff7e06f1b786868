//! Solves the normal equations of linear least squares by an L·D·Lᵀ factorisation. The arithmetic is exact wherever the
//! data is, so a polynomial fit loses no digits.

use std::ops::Range;

use super::{Problem, Solution};
use crate::error::{Error, Result};
use crate::number::{Math, MathResult, Number, Real};
use crate::quantity::Numbers;

/// A symmetric matrix, stored as its rows up to and including the diagonal.
pub type Triangle = Vec<Vec<Real>>;

/// The factors of a matrix L·D·Lᵀ. D is stored in place of the ones on the diagonal of L.
pub struct Factors(Triangle);

impl Factors {
    /// Factorises `matrix`. The inner error is the index of the first row that depends on the rows before it. A row
    /// counts as dependent if less than `2^least_share` of its diagonal entry is left.
    pub fn of(matrix: &Triangle, least_share: f64, math: &Math) -> MathResult<std::result::Result<Self, usize>> {
        let mut rows = Triangle::new();
        for (at, given) in matrix.iter().enumerate() {
            let (mut row, mut scaled) = (Vec::new(), Vec::<Real>::new());
            for (column, entry) in given.iter().enumerate() {
                let other: &[Real] = rows.get(column).unwrap_or(&row);
                let rest = scaled
                    .iter()
                    .zip(other)
                    .try_fold(entry.clone(), |rest, (a, b)| math.sub(&rest, &math.mul(a, b)?))?;
                row.push(if column == at { rest.clone() } else { math.div(&rest, &rows[column][column])? });
                scaled.push(rest);
            }
            if !row[at].is_positive() || row[at].log2_estimate() < given[at].log2_estimate() + least_share {
                return Ok(Err(at));
            }
            rows.push(row);
        }
        Ok(Ok(Self(rows)))
    }

    /// Solves Lᵀ·x = `vector`.
    fn backwards(&self, mut vector: Vec<Number>, math: &Math) -> MathResult<Vec<Number>> {
        for (at, row) in self.0.iter().enumerate().rev() {
            for column in 0..at {
                vector[column] = vector[column].sub(&vector[at].scaled(&row[column], math)?, math)?;
            }
        }
        Ok(vector)
    }

    pub fn solve(&self, mut vector: Vec<Number>, math: &Math) -> MathResult<Vec<Number>> {
        for (at, row) in self.0.iter().enumerate() {
            for column in 0..at {
                vector[at] = vector[at].sub(&vector[column].scaled(&row[column], math)?, math)?;
            }
        }
        let divided = |(at, entry): (usize, &Number)| entry.div(&self.0[at][at].clone().into(), math);
        self.backwards(vector.iter().enumerate().map(divided).collect::<MathResult<_>>()?, math)
    }

    /// Returns uncertain numbers whose covariance matrix is the inverse of the matrix, times the variance of
    /// `source()`. Each call of `source` must make a new independent source.
    pub fn errors(&self, source: impl Fn() -> Number, math: &Math) -> MathResult<Vec<Number>> {
        let independent = |(at, row): (usize, &Vec<Real>)| source().div(&math.sqrt(&row[at])?.into(), math);
        self.backwards(self.0.iter().enumerate().map(independent).collect::<MathResult<_>>()?, math)
    }
}

/// Returns the matrix of the normal equations, for a model that is a sum of multiples of `columns`.
pub fn normal_matrix(problem: &Problem, columns: &[Numbers]) -> Result<Triangle> {
    let row = |(at, column): (usize, &Numbers)| {
        columns[..=at].iter().map(|other| problem.sum_of_products(column.as_slice(), other.as_slice())).collect()
    };
    columns.iter().enumerate().map(row).collect()
}

/// Returns each y minus the terms of the polynomial whose coefficients are held.
fn rest_of_y(problem: &Problem) -> Result<Numbers> {
    let zeros = vec![Number::from(Real::ZERO); problem.free_parameters().count()];
    problem.context.array(problem.y.len(), |index| {
        let held_terms = problem.height(&problem.x[index].certain(), &zeros)?;
        Ok(problem.context.math.sub(&problem.y[index].value, &held_terms.value)?.into())
    })
}

/// Fits a polynomial that has these `powers` of x.
pub fn polynomial(problem: &Problem, powers: Range<usize>) -> Result<Solution> {
    let context = problem.context;
    let math = context.math;
    let count = problem.free_parameters().count();
    math.foresee((problem.x.len() * count * count) as u64)?;
    let column = |power: usize| {
        context.array(problem.x.len(), |index| Ok(problem.x[index].pow(&Real::from(power as i64).into(), math)?))
    };
    let free_powers = powers.zip(problem.parameters).filter(|(_, parameter)| parameter.held.is_none());
    let columns = free_powers.map(|(power, _)| column(power)).collect::<Result<Vec<_>>>()?;
    let factors = Factors::of(&normal_matrix(problem, &columns)?, f64::NEG_INFINITY, math)?.map_err(|_| {
        Error::domain(match count {
            1 => "all x are zero, so there is no slope".to_owned(),
            _ => format!("too few different values of x: this fit needs {count} or more"),
        })
    })?;
    let rest = problem.holds_any().then(|| rest_of_y(problem)).transpose()?;
    let y = rest.as_ref().map_or(problem.y, Numbers::as_slice);
    let moments =
        columns.iter().map(|column| problem.sum_of_products(column.as_slice(), y)).collect::<Result<Vec<_>>>()?;
    let values = factors.solve(moments.iter().cloned().map(Number::from).collect(), math)?;
    let values: Vec<Real> = values.into_iter().map(|number| number.value).collect();
    let total = problem.sum_of_products(y, y)?;
    let squares = values.iter().zip(&moments).try_fold(total, |rest, (a, b)| math.sub(&rest, &math.mul(a, b)?))?;
    // A fit is not made again when it is used, so it asks for more precision now if many digits were lost.
    values.iter().chain([&squares]).for_each(|value| _ = math.has_digits(value, math.bits() / 6));
    Ok(Solution { values, columns, factors, squares })
}
