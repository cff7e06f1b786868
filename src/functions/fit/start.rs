//! A start for a named model. It is linear in its heights, so only the other parameters are searched for, first on a grid.

use super::named::{Named, Role};
use super::search::{float, minimise, multipliers};
use super::{Problem, polish};
use crate::error::Result;
use crate::number::{Number, Real};

/// Of the data, on the grid.
const PLACES: usize = 16;
/// The best few of the grid are followed, in case one leads to a minimum that is only local.
const FOLLOWED: usize = 3;

struct Points {
    x: Vec<f64>,
    y: Vec<f64>,
    multipliers: Vec<f64>,
}

impl Points {
    /// The base and the factor with which `shapes` come nearest to the points.
    fn heights(&self, shapes: &[f64], has_base: bool) -> [f64; 2] {
        let sum = |term: &dyn Fn(usize) -> f64| {
            (0..shapes.len()).map(|at| self.multipliers[at].powi(2) * term(at)).sum::<f64>()
        };
        let mean = |of: &[f64]| if has_base { sum(&|at| of[at]) / sum(&|_| 1.0) } else { 0.0 };
        let (shape, y) = (mean(shapes), mean(&self.y));
        let factor = sum(&|at| (shapes[at] - shape) * (self.y[at] - y)) / sum(&|at| (shapes[at] - shape).powi(2));
        [y - factor * shape, factor]
    }

    /// The values that a parameter of this `role` takes on the grid.
    fn grid(&self, role: Role) -> Vec<f64> {
        let powers = |powers: std::ops::Range<i32>| powers.map(|power| libm::scalbn(1.0, power));
        match role {
            Role::Rate => powers(-2..13).flat_map(|size| [size, -size]).collect(),
            Role::Exponent => powers(-1..4).flat_map(|size| [size, -size]).collect(),
            Role::Width => powers(-11..1).collect(),
            Role::Place | Role::Height => {
                let mut sorted: Vec<f64> = self.x.iter().copied().filter(|x| *x != 0.0).collect();
                sorted.sort_by(f64::total_cmp);
                sorted.dedup();
                let peak = self.x.iter().zip(&self.y).max_by(|a, b| a.1.abs().total_cmp(&b.1.abs())).map(|(x, _)| *x);
                sorted.iter().copied().step_by(sorted.len().div_ceil(PLACES)).chain(peak).collect()
            }
        }
    }
}

pub fn of(problem: &Problem, model: &Named, [least, most]: &[Real; 2]) -> Result<Vec<Real>> {
    let (math, length) = (problem.context.math, problem.x.len());
    let largest = if math.compare(&least.abs(), most)?.is_gt() { least.abs() } else { most.clone() };
    let span = if model.is_shiftable { math.sub(most, least)? } else { largest };
    let origin = if model.is_shiftable { math.sub(least, &span)? } else { Real::ZERO };
    let x = problem
        .x
        .iter()
        .map(|x| float(&math.div(&math.sub(&x.value, &origin)?, &span)?, math))
        .collect::<Result<_>>()?;
    let y = problem.y.iter().map(|y| float(&y.value, math)).collect::<Result<Vec<_>>>()?;
    let size = y.iter().fold(f64::MIN_POSITIVE, |size, y| y.abs().max(size));
    let multipliers = multipliers(problem)?.into_iter().map(|own| own * size).collect();
    let points = Points { x, y: y.into_iter().map(|y| y / size).collect(), multipliers };

    let roles: Vec<Role> =
        model.parameters.iter().map(|(_, role)| *role).filter(|role| *role != Role::Height).collect();
    let has_base = model.parameters.len() - roles.len() == 2;
    let shapes = |own: &[f64]| points.x.iter().map(|x| (model.shape)(*x, own)).collect::<Vec<_>>();
    let residuals = |own: &[f64]| {
        math.charge(length as u64)?;
        let shapes = shapes(own);
        let [base, factor] = points.heights(&shapes, has_base);
        Ok((0..length)
            .map(|at| points.multipliers[at] * (points.y[at] - base - factor * shapes[at]))
            .collect::<Vec<_>>())
    };
    let ranked = |candidates: Vec<Vec<f64>>| {
        let scored = |own: Vec<f64>| Ok((residuals(&own)?.iter().map(|miss| miss * miss).sum::<f64>(), own));
        let mut scored = candidates.into_iter().map(scored).collect::<Result<Vec<_>>>()?;
        scored.retain(|(squares, _)| squares.is_finite());
        scored.sort_by(|a, b| a.0.total_cmp(&b.0));
        Ok::<_, crate::error::Error>(scored.into_iter().map(|(_, own)| own))
    };
    let mut grid = vec![Vec::new()];
    for role in &roles {
        // With a base, the opposite exponent only swaps the heights.
        let values: Vec<f64> = points.grid(*role).into_iter().filter(|own| !has_base || *own > 0.0).collect();
        grid = grid.iter().flat_map(|so_far| values.iter().map(move |own| [&so_far[..], &[*own]].concat())).collect();
    }
    let mut followed: Vec<Vec<f64>> = ranked(grid)?.take(FOLLOWED).collect();
    followed.retain_mut(|own| minimise(own, length, (&residuals, None), 1.0).is_ok());
    let mut best = ranked(followed)?.next().ok_or_else(polish::no_convergence)?;

    if has_base && points.heights(&shapes(&best), has_base)[1] < 0.0 {
        // The top is to be above the bottom, so a falling curve has a negative exponent.
        best.iter_mut().zip(&roles).filter(|(_, role)| **role == Role::Exponent).for_each(|(own, _)| *own = -*own);
    }
    let unscaled = |(own, role): (&f64, &Role)| {
        let own = Real::of_float(*own)?;
        Ok(match role {
            Role::Place => math.add(&origin, &math.mul(&own, &span)?)?,
            Role::Width => math.mul(&own.abs(), &span)?,
            Role::Rate => math.div(&own, &span)?,
            Role::Exponent | Role::Height => own,
        })
    };
    let others = best.iter().zip(&roles).map(unscaled).collect::<Result<Vec<_>>>()?;
    let (shapes, real) = (shapes(&best), |own: f64| math.mul(&Real::of_float(own)?, &Real::of_float(size)?));
    let [base, factor] = points.heights(&shapes, has_base);
    if has_base {
        return Ok([real(base)?, real(base + factor)?].into_iter().chain(others).collect());
    }
    // The shape is only a multiple of the model, so one point must show which.
    let at = (0..length).max_by(|a, b| shapes[*a].abs().total_cmp(&shapes[*b].abs())).unwrap_or(0);
    let with_one: Vec<Real> = [Real::ONE].into_iter().chain(others.iter().cloned()).collect();
    let Number { value: height, .. } =
        problem.model.height(problem.context, &problem.x[at].certain(), &polish::approximate(&with_one, math)?)?;
    Ok([math.div(&real(factor * shapes[at])?, &height)?].into_iter().chain(others).collect())
}
