//! The notes on a fit that has converged but should not be trusted as it is. Each names a way out.

use super::models::Method;
use super::named::{Heights, LOGISTIC, NamedCurve, Role};
use super::residual_tests::{Residuals, squared_deviate};
use super::search::float;
use super::{Problem, start};
use crate::error::Result;
use crate::functions::consistency::{Consistency, consistency};
use crate::number::{Number, Real, own_variances};
use crate::quantity::{Context, Fit, Numbers, Scatter, Weighting, brief_on_scale};

/// Errors in x matter if they add this share to the variance that y has around the curve.
const NOTABLE_SHARE: f64 = 0.25;
/// This is the square of the normal deviate that chance exceeds once in 500 times.
const RARE_SQUARED_DEVIATE: f64 = 9.55;
const RARE_CHANCE: f64 = 1.0 / 500.0;
/// A line that explains this share of the variance is not searched for an S shape.
const GOOD_R_SQUARED: f64 = 0.99;

/// Gives the notes that are due. `slopes` say how the height at each point changes with each free parameter.
pub fn note_doubts(context: &Context, fit: &Fit, method: &Method, slopes: &[Numbers]) -> Result<()> {
    let math = context.math;
    let checks = || {
        let residuals = (!fit.squares.is_zero()).then(|| Residuals::of(Problem::of(context, fit), fit)).transpose()?;
        let has_wrong_shape = match &residuals {
            Some(residuals) => note_shape(context, fit, method, residuals)?,
            None => false,
        };
        let has_errors_in_x = note_errors_in_x(context, fit, method)?;
        // A wrong shape or errors in x would already explain a wide scatter.
        if !has_wrong_shape && !has_errors_in_x {
            note_scatter(context, fit)?;
            if let Some(residuals) = residuals.filter(|_| fit.weighting != Weighting::Both) {
                note_outlier(context, fit, &residuals, slopes)?;
            }
        }
        if let Method::Named { curve, .. } = method {
            note_parameters(context, fit, curve)?;
            note_vague_rate(context, fit, curve)?;
        }
        Ok(())
    };
    // A check that cannot be calculated must not make a good fit fail.
    let outcome: Result<()> = math.apart(1, || math.without_trials(|| math.tolerating(checks))).0;
    if math.is_stopped() { outcome } else { Ok(()) }
}

/// Tells whether one more parameter is surely needed, given that it leaves only the share `left` of the squared
/// residuals. This is an F test, by way of the normal deviate that has about the same tail.
fn is_needed(left: f64, degrees_with_it: usize) -> bool {
    degrees_with_it >= 2 && left < 0.5 && squared_deviate(left, degrees_with_it) > RARE_SQUARED_DEVIATE
}

/// Tells whether the points around a line follow an S-shaped curve, whose two more parameters are then surely needed.
/// `left_by_cubic` is the share of the line's squared residuals that a cubic would leave.
fn is_sigmoid(problem: &Problem, fit: &Fit, left_by_cubic: f64) -> Result<bool> {
    let degrees_with_two_more = fit.degrees_of_freedom().saturating_sub(2);
    // The search for a logistic curve is slow, so it is made only if the line is visibly off and a cubic is better.
    let r_squared = fit.r_squared.as_ref().map(|share| float(share, problem.context.math)).transpose()?;
    let is_promising = left_by_cubic < 0.5 && r_squared.is_some_and(|share| share < GOOD_R_SQUARED);
    if degrees_with_two_more < 2 || !is_promising {
        return Ok(false);
    }
    let left_by_logistic = match fit.range[0].is_negative() {
        true => 1.0,
        false => start::share_left_by(problem, &LOGISTIC, &fit.range, &fit.squares)?,
    };
    // This is the tail of the F distribution for two parameters.
    let chance = libm::pow(left_by_logistic.min(left_by_cubic).max(0.0), degrees_with_two_more as f64 / 2.0);
    Ok(chance < RARE_CHANCE)
}

/// Notes points that do not follow the line that was fitted to them, and says whether it has done so.
fn note_bend(problem: &Problem, fit: &Fit, residuals: &Residuals) -> Result<bool> {
    let [left_by_parabola, left_by_cubic] = residuals.left_by_parabola_and_cubic()?;
    let note = if is_needed(left_by_parabola, fit.degrees_of_freedom() - 1) {
        "the points curve away from the line; fit a curve, as in \
         `fit(x, y, 2)`, or keep to the range where they are straight"
    } else if is_sigmoid(problem, fit, left_by_cubic)? {
        "the points curve away from the line; fit a curve, such as \
         \"logistic\", or keep to the range where they are straight"
    } else {
        return Ok(false);
    };
    problem.context.note(note);
    Ok(true)
}

/// Notes a point that lies grossly off the curve of the others.
fn note_outlier(context: &Context, fit: &Fit, residuals: &Residuals, slopes: &[Numbers]) -> Result<()> {
    let Some(index) = residuals.outlier(slopes)? else { return Ok(()) };
    let x = brief_on_scale(context, &fit.x.numbers.at(index).value, &fit.x)?;
    let y = brief_on_scale(context, &fit.y.numbers.at(index).value, &fit.y)?;
    context.note(format!(
        "the point with x = {x} and y = {y} lies far off the curve through \
         the other points; check it, or fit without it"
    ));
    Ok(())
}

/// Notes a curve on a baseline whose points bend too little to show its rate, and so to tell its two heights apart.
fn note_vague_rate(context: &Context, fit: &Fit, curve: &NamedCurve) -> Result<()> {
    let Some(index) = curve.parameters.iter().position(|(_, role)| *role == Role::Rate) else { return Ok(()) };
    let has_free_baseline = curve.heights == Heights::OnBaseline && fit.parameters[0].held.is_none();
    if has_free_baseline && fit.parameters[index].held.is_none() && is_vague(context, &fit.numbers[index])? {
        context.note(
            "the points hardly determine `rate`, whose uncertainty is over 50%; fit a line if they are straight, \
             measure over a wider range, or hold `baseline` at its value if you know it",
        );
    }
    Ok(())
}

/// Tells whether the uncertainty of `parameter` is over half of its size.
fn is_vague(context: &Context, parameter: &Number) -> Result<bool> {
    Ok(parameter.deviation(context.math)?.log2_estimate() > parameter.value.log2_estimate() - 1.0)
}

/// Notes a model that does not have the shape of the points, and says whether it has done so.
fn note_shape(context: &Context, fit: &Fit, method: &Method, residuals: &Residuals) -> Result<bool> {
    let problem = Problem::of(context, fit);
    let degrees_with_one_more = fit.degrees_of_freedom().saturating_sub(1);
    let may_test = degrees_with_one_more >= 2 && !problem.holds_any();
    let is_ordinary_line = fit.model.is_line() && fit.weighting != Weighting::Both;
    if may_test && is_ordinary_line && note_bend(&problem, fit, residuals)? {
        return Ok(true);
    }
    if let Method::Named { curve, .. } = method
        && let Some(richer) = curve.on_baseline.filter(|_| may_test)
        && is_needed(start::share_left_by(&problem, richer, &fit.range, &fit.squares)?, degrees_with_one_more)
    {
        let [fitted, richer] = [curve.name, richer.name];
        context.note(format!("the points lie on a baseline, which \"{fitted}\" lacks; the model \"{richer}\" has one"));
        return Ok(true);
    }
    let explains_little =
        fit.r_squared.as_ref().is_some_and(|share| share.is_negative() || share.log2_estimate() < -1.0);
    let way_out = match method {
        _ if !explains_little => return Ok(false),
        Method::From(_) | Method::Named { guesses: Some(_), .. } => "other guesses may lead to a better fit",
        _ if problem.holds_any() => "other values for the held parameters may lead to a better fit",
        _ => return Ok(false),
    };
    context.note(format!("the curve explains less than half of the variance of y; {way_out}"));
    Ok(true)
}

/// Notes errors in x that the weights should not have left out, and says whether it has done so.
fn note_errors_in_x(context: &Context, fit: &Fit, method: &Method) -> Result<bool> {
    let math = context.math;
    let problem = Problem::of(context, fit);
    if fit.weighting == Weighting::Both || problem.x.iter().all(Number::is_certain) {
        return Ok(false);
    }
    let variance_at_unit_weight = match &fit.scatter {
        Scatter::Estimated(deviation, _) if !deviation.is_zero() => math.square(deviation)?,
        Scatter::Stated(_) => Real::ONE,
        Scatter::Estimated(..) | Scatter::None => return Ok(false),
    };
    let heights = context.map(&fit.x.numbers, |x| fit.best_height(context, x))?;
    let from_x = own_variances(heights.as_slice(), math)?;
    let total = problem.sum(|index| Ok(from_x[index].clone().into()))?.value;
    let share = float(&math.div(&total, &variance_at_unit_weight)?, math)? / problem.x.len() as f64;
    if share < NOTABLE_SHARE {
        return Ok(false);
    }
    let way_out = match fit.scatter {
        _ if !method.is_straight() => "to weight by them, add their effect to the `±` of y, and fit `value(x)`",
        Scatter::Stated(_) => "pass `weights = \"both\"` to include them",
        _ => "give y a `±` too, and pass `weights = \"both\"`",
    };
    context.note(format!("the errors in x matter here, but the weights leave them out; {way_out}"));
    Ok(true)
}

/// Adds a note if the scatter of the points disagrees with their stated uncertainties.
fn note_scatter(context: &Context, fit: &Fit) -> Result<()> {
    let Scatter::Stated(chi_squared) = &fit.scatter else { return Ok(()) };
    match consistency(context, chi_squared, fit.degrees_of_freedom())? {
        Consistency::Plausible => {}
        Consistency::TooWide { times } => context.note(format!(
            "the points scatter {times} times as much as their uncertainties allow, so the uncertainties of the fit \
             are too small; try another model, or pass `weights = \"equal\"` to take them from the scatter"
        )),
        Consistency::TooNarrow { times } => context.note(format!(
            "the uncertainties of the points are {times} times their scatter, so those of the fit may be too large; \
             if they are only relative, fit `value(y)`, perhaps with `weights = \"1/y^2\"`"
        )),
    }
    Ok(())
}

/// Notes parameters of a named curve that the points do not show, or that do not mean what their names say.
fn note_parameters(context: &Context, fit: &Fit, curve: &NamedCurve) -> Result<()> {
    let math = context.math;
    if curve.has_plateaus() && math.compare(&fit.numbers[1].value, &fit.numbers[0].value)?.is_lt() {
        context.note("`top` is below `bottom`; a falling curve has a negative `hill`");
    }
    let Some(index) = curve.parameters.iter().position(|(_, role)| *role == Role::Place) else { return Ok(()) };
    if fit.parameters[index].held.is_some() {
        return Ok(());
    }
    let name = &fit.parameters[index].name;
    let place = &fit.numbers[index];
    let is_free =
        |name: &str| fit.parameters.iter().any(|parameter| *parameter.name == *name && parameter.held.is_none());
    let way_out = match (is_free("bottom"), is_free("top")) {
        (true, true) => "measure over a wider range, or hold the plateaus that you know, as in `top = 100, bottom = 0`",
        (true, false) => "measure over a wider range, or hold `bottom` at its value if you know it",
        (false, true) => "measure over a wider range, or hold `top` at its value if you know it",
        (false, false) => "measure over a wider range",
    };
    if fit.is_outside(context, &place.value)? {
        let range = fit.range_text(context)?;
        context
            .note(format!("`{name}` lies beyond the points, which go from {range}, so it is extrapolated; {way_out}"));
        return Ok(());
    }
    if !curve.is_shiftable && is_vague(context, place)? {
        context.note(format!("the points hardly determine `{name}`, whose uncertainty is over 50%; {way_out}"));
    }
    Ok(())
}
