//! Finds starting values for a named curve when the user gives no guesses. The work is done on floats.
//!
//! The curve is linear in its heights, so those can be solved for directly. Only the parameters of its shape are
//! searched for: first on a grid, and then downhill from the best few points of the grid.

use super::named::{Frame, Heights, NamedCurve, Role};
use super::search::{float, minimise, multipliers};
use super::{Problem, polish};
use crate::error::{Error, Result};
use crate::number::{Math, Number, Real};
use crate::quantity::Model;

/// The grid tries about this many x of the data for a parameter that is a position.
const PLACES: usize = 16;
/// This many of the best grid points are followed downhill, in case one leads to a minimum that is only local.
const FOLLOWED: usize = 3;
/// A check of a fit looks at no more points than this.
const MOST_SAMPLED: usize = 2000;
/// The mirrored form of a curve is taken only if the binary logarithm of its sum of squares is lower by this.
pub const LEAST_GAIN: f64 = 1e-6;

/// Values for the free parameters of one form of a curve.
pub struct Start {
    pub form: &'static NamedCurve,
    pub values: Vec<Real>,
}

/// The points, scaled to floats of about size 1.
struct Points {
    /// These are the indices that the points have in the problem.
    indices: Vec<usize>,
    x: Vec<f64>,
    y: Vec<f64>,
    multipliers: Vec<f64>,
    /// The real x is `origin + span * x`.
    origin: Real,
    span: Real,
    frame: Frame,
    /// The real y is `size * y`.
    size: f64,
}

/// The parameters of a shape, and the sum of the squared residuals that it leaves.
struct Shape {
    parameters: Vec<f64>,
    squares: f64,
}

/// The search for the best shape of one form of a curve.
struct ShapeSearch<'a> {
    math: &'a Math,
    points: &'a Points,
    form: &'static NamedCurve,
    /// There is one entry for each parameter of the curve. A held parameter has its value here, scaled like the points.
    held: Vec<Option<f64>>,
}

/// Returns evenly spread indices into `count` points, enough of them to show the shape of the data.
pub fn sample(count: usize) -> impl Iterator<Item = usize> {
    (0..count).step_by(count.div_ceil(MOST_SAMPLED).max(1))
}

impl Points {
    fn new(problem: &Problem, indices: Vec<usize>, is_shiftable: bool, [least, most]: &[Real; 2]) -> Result<Self> {
        let math = problem.context.math;
        let largest = if math.compare(&least.abs(), most)?.is_gt() { least.abs() } else { most.clone() };
        let span = if is_shiftable { math.sub(most, least)? } else { largest };
        let origin = if is_shiftable { math.sub(least, &span)? } else { Real::ZERO };
        let frame = Frame { shift: float(&math.div(&origin, &span)?, math)?, span: float(&span, math)? };
        let place = |index: &usize| float(&math.div(&math.sub(&problem.x[*index].value, &origin)?, &span)?, math);
        let x = indices.iter().map(place).collect::<Result<_>>()?;
        let y = indices.iter().map(|index| float(&problem.y[*index].value, math)).collect::<Result<Vec<_>>>()?;
        let size = y.iter().fold(f64::MIN_POSITIVE, |size, y| y.abs().max(size));
        let y = y.into_iter().map(|y| y / size).collect();
        let all_multipliers = multipliers(problem)?;
        let multipliers = indices.iter().map(|index| all_multipliers[*index] * size).collect();
        Ok(Self { indices, x, y, multipliers, origin, span, frame, size })
    }

    /// Returns the weighted sum of `term` over the points.
    fn sum(&self, term: impl Fn(usize) -> f64) -> f64 {
        self.multipliers.iter().enumerate().map(|(at, multiplier)| multiplier * multiplier * term(at)).sum()
    }

    /// Returns the factor by which `part` comes nearest to `whole`, in the sense of least squares.
    fn best_multiple(&self, part: impl Fn(usize) -> f64, whole: impl Fn(usize) -> f64) -> f64 {
        self.sum(|at| part(at) * whole(at)) / self.sum(|at| part(at).powi(2))
    }

    /// Returns the values that a parameter with this `role` takes on the grid.
    fn grid(&self, role: Role) -> Vec<f64> {
        let powers = |powers: std::ops::Range<i32>| powers.map(|power| libm::scalbn(1.0, power));
        match role {
            Role::Rate => powers(-2..13).flat_map(|size| [size, -size]).collect(),
            Role::Exponent => powers(-1..4).flat_map(|size| [size, -size]).collect(),
            Role::Asymmetry => vec![1.0],
            Role::Width => powers(-11..1).collect(),
            Role::Place | Role::Height | Role::Rise => {
                let mut sorted: Vec<f64> = self.x.iter().copied().filter(|x| *x != 0.0).collect();
                sorted.sort_by(f64::total_cmp);
                sorted.dedup();
                let by_height = |a: &usize, b: &usize| self.y[*a].total_cmp(&self.y[*b]);
                let extremes = [(0..self.x.len()).min_by(by_height), (0..self.x.len()).max_by(by_height)];
                let mut places: Vec<f64> =
                    sorted.iter().copied().step_by(sorted.len().div_ceil(PLACES).max(1)).collect();
                for extreme in extremes.into_iter().flatten().map(|at| self.x[at]) {
                    if extreme != 0.0 && !places.contains(&extreme) {
                        places.push(extreme);
                    }
                }
                places
            }
        }
    }

    /// Converts the real `value` of a parameter to the scales of these points.
    fn scaled(&self, value: &Real, role: Role, math: &Math) -> Result<f64> {
        match role {
            Role::Height | Role::Rise => Ok(float(value, math)? / self.size),
            Role::Place => float(&math.div(&math.sub(value, &self.origin)?, &self.span)?, math),
            Role::Width => float(&math.div(value, &self.span)?, math),
            Role::Rate => float(&math.mul(value, &self.span)?, math),
            Role::Exponent | Role::Asymmetry => float(value, math),
        }
    }

    fn unscaled(&self, value: f64, role: Role, math: &Math) -> Result<Real> {
        let value = Real::of_float(value)?;
        Ok(match role {
            Role::Height | Role::Rise => math.mul(&value, &Real::of_float(self.size)?)?,
            Role::Place => math.add(&self.origin, &math.mul(&value, &self.span)?)?,
            Role::Width => math.mul(&value.abs(), &self.span)?,
            Role::Rate => math.div(&value, &self.span)?,
            Role::Exponent | Role::Asymmetry => value,
        })
    }
}

impl ShapeSearch<'_> {
    /// Returns the role of each parameter of the shape, with its value if it is held.
    fn shape_parameters(&self) -> impl Iterator<Item = (Role, Option<f64>)> {
        let roles = self.form.parameters.iter().map(|(_, role)| *role);
        roles.zip(self.held.iter().copied()).skip(self.form.height_count())
    }

    /// Returns all parameters of the shape, by putting the held ones among the `free` ones.
    fn with_held(&self, free: &[f64]) -> Vec<f64> {
        let mut free = free.iter().copied();
        self.shape_parameters().filter_map(|(_, held)| held.or_else(|| free.next())).collect()
    }

    fn shapes(&self, parameters: &[f64]) -> Vec<f64> {
        self.points.x.iter().map(|x| (self.form.shape)(*x, parameters)).collect()
    }

    /// Returns the base and the factor with which `shapes` come nearest to the points. A held height keeps its value.
    fn heights(&self, parameters: &[f64], shapes: &[f64]) -> [f64; 2] {
        let points = self.points;
        let y = &points.y;
        let held_base = if self.form.heights == Heights::Factor { Some(0.0) } else { self.held[0] };
        let held_last = self.held[self.form.height_count() - 1];
        match (held_base, held_last) {
            (None, None) => {
                let mean_shape = points.best_multiple(|_| 1.0, |at| shapes[at]);
                let mean_y = points.best_multiple(|_| 1.0, |at| y[at]);
                let factor = points.best_multiple(|at| shapes[at] - mean_shape, |at| y[at] - mean_y);
                [mean_y - factor * mean_shape, factor]
            }
            (Some(base), None) => [base, points.best_multiple(|at| shapes[at], |at| y[at] - base)],
            (_, Some(top)) if self.form.has_plateaus() => {
                let best_bottom = || points.best_multiple(|at| 1.0 - shapes[at], |at| y[at] - top * shapes[at]);
                let bottom = held_base.unwrap_or_else(best_bottom);
                [bottom, top - bottom]
            }
            (_, Some(height)) => {
                let factor = height * (self.form.multiple)(points.frame, parameters);
                [held_base.unwrap_or_else(|| points.best_multiple(|_| 1.0, |at| y[at] - factor * shapes[at])), factor]
            }
        }
    }

    /// Returns the weighted residuals for the `free` parameters, and the factor by which the shape was scaled.
    fn residuals(&self, free: &[f64]) -> Result<(Vec<f64>, f64)> {
        let points = self.points;
        self.math.charge(points.x.len() as u64)?;
        let parameters = self.with_held(free);
        let shapes = self.shapes(&parameters);
        let [base, factor] = self.heights(&parameters, &shapes);
        let residual = |at: usize| points.multipliers[at] * (points.y[at] - base - factor * shapes[at]);
        Ok(((0..shapes.len()).map(residual).collect(), factor))
    }

    /// Tells whether the top must be above the bottom. A falling curve then has a negative exponent.
    fn must_be_upright(&self) -> bool {
        let holds_exponent = self.shape_parameters().any(|(role, held)| role == Role::Exponent && held.is_some());
        self.form.has_plateaus() && self.held[..2] == [None, None] && !holds_exponent
    }

    /// Sorts the `candidates` for the free parameters with the best first. It drops those at which the curve has no
    /// value or is upside down.
    fn ranked(&self, candidates: Vec<Vec<f64>>) -> Result<Vec<Shape>> {
        let mut shapes = Vec::new();
        for parameters in candidates {
            let (residuals, factor) = self.residuals(&parameters)?;
            let squares: f64 = residuals.iter().map(|residual| residual * residual).sum();
            let is_upside_down = factor < 0.0 && self.must_be_upright();
            if squares.is_finite() && !is_upside_down {
                shapes.push(Shape { parameters, squares });
            }
        }
        shapes.sort_by(|a, b| a.squares.total_cmp(&b.squares));
        Ok(shapes)
    }

    /// Searches again as if a held factor were free, and returns the free parameters of the best shape. Far from x = 0,
    /// a held factor leaves a valley that is too narrow for the grid to find.
    fn best_with_free_factor(&self) -> Result<Option<Vec<f64>>> {
        let mut held = self.held.clone();
        if self.form.has_plateaus() || held[self.form.height_count() - 1].take().is_none() {
            return Ok(None);
        }
        let Some(shape) = (ShapeSearch { held, ..*self }).best()? else { return Ok(None) };
        let all = shape.parameters.into_iter().zip(self.shape_parameters());
        Ok(Some(all.filter(|(_, (_, held))| held.is_none()).map(|(value, _)| value).collect()))
    }

    fn best(&self) -> Result<Option<Shape>> {
        let mut grid = vec![Vec::new()];
        for (role, _) in self.shape_parameters().filter(|(_, held)| held.is_none()) {
            let values = self.points.grid(role);
            grid = grid
                .iter()
                .flat_map(|so_far| values.iter().map(move |value| [&so_far[..], &[*value]].concat()))
                .collect();
        }
        let mut followed: Vec<_> =
            self.ranked(grid)?.into_iter().take(FOLLOWED).map(|shape| shape.parameters).collect();
        followed.extend(self.best_with_free_factor()?);
        let residuals = |free: &[f64]| self.residuals(free).map(|(residuals, _)| residuals);
        let count = self.points.x.len();
        followed.retain_mut(|free| free.is_empty() || minimise(free, count, (&residuals, None), 1.0).is_ok());
        let best = self.ranked(followed)?.into_iter().next();
        Ok(best.map(|best| Shape { parameters: self.with_held(&best.parameters), ..best }))
    }

    /// Converts the best `shape` to real values of the free parameters.
    fn start(&self, problem: &Problem, shape: &Shape) -> Result<Start> {
        let math = self.math;
        let form = self.form;
        let unscaled = |(value, (role, _)): (&f64, (Role, _))| self.points.unscaled(*value, role, math);
        let of_shape =
            shape.parameters.iter().zip(self.shape_parameters()).map(unscaled).collect::<Result<Vec<_>>>()?;
        let shapes = self.shapes(&shape.parameters);
        let [base, factor] = self.heights(&shape.parameters, &shapes);
        let real = |height: f64| self.points.unscaled(height, Role::Height, math);
        // The shape is an unknown multiple of the curve, so the two are compared at one point.
        let real_factor = || {
            let at = (0..shapes.len()).max_by(|a, b| shapes[*a].abs().total_cmp(&shapes[*b].abs())).unwrap_or(0);
            let unit_heights = &[Real::ZERO, Real::ONE][2 - form.height_count()..];
            let parameters = polish::approximate(&[unit_heights, &of_shape].concat(), math)?;
            let x = problem.x[self.points.indices[at]].certain();
            let Number { value: height, .. } = (&form).height(problem.context, &x, &parameters)?;
            Ok::<_, Error>(math.div(&real(factor * shapes[at])?, &height)?)
        };
        let heights = match form.heights {
            Heights::Factor => vec![real_factor()?],
            Heights::OnBaseline => vec![real(base)?, real_factor()?],
            Heights::Plateaus => vec![real(base)?, real(base + factor)?],
        };
        let all = heights.into_iter().chain(of_shape).zip(&self.held);
        Ok(Start { form, values: all.filter(|(_, held)| held.is_none()).map(|(value, _)| value).collect() })
    }
}

/// Returns a start for each form of `curve` for which one is found, with the most promising first.
pub fn candidates(problem: &Problem, curve: &'static NamedCurve, range: &[Real; 2]) -> Result<Vec<Start>> {
    let math = problem.context.math;
    let points = Points::new(problem, (0..problem.x.len()).collect(), curve.is_shiftable, range)?;
    let mut held = Vec::new();
    for (parameter, (_, role)) in problem.parameters.iter().zip(curve.parameters) {
        held.push(parameter.held.as_ref().map(|number| points.scaled(&number.value, *role, math)).transpose()?);
    }
    let mut starts = Vec::new();
    let mut least_log_squares = f64::INFINITY;
    for form in [curve].into_iter().chain(curve.mirrored) {
        let search = ShapeSearch { math, points: &points, form, held: held.clone() };
        let Some(shape) = search.best()? else { continue };
        // Below this floor, the residuals are only the rounding of floats.
        let log_squares = libm::log2(shape.squares).max(-85.0);
        let place = if log_squares < least_log_squares - LEAST_GAIN { 0 } else { starts.len() };
        starts.insert(place, search.start(problem, &shape)?);
        least_log_squares = least_log_squares.min(log_squares);
    }
    Ok(starts)
}

/// Estimates what share of a fit's sum of `squares` would be left if `other` were fitted to its points instead.
pub fn share_left_by(problem: &Problem, other: &'static NamedCurve, range: &[Real; 2], squares: &Real) -> Result<f64> {
    let math = problem.context.math;
    let points = Points::new(problem, sample(problem.x.len()).collect(), other.is_shiftable, range)?;
    let search = ShapeSearch { math, points: &points, form: other, held: vec![None; other.parameters.len()] };
    let Some(shape) = search.best()? else { return Ok(1.0) };
    // Both sums are taken as shares of the squared y, since the floats have a scale of their own.
    let unexplained = float(&math.div(squares, &problem.sum_of_products(problem.y, problem.y)?)?, math)?;
    Ok(shape.squares / points.sum(|at| points.y[at].powi(2)) / unexplained)
}
