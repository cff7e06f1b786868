//! Gives a root its uncertainty. When an uncertain input moves the residual, the root must move just far enough to
//! bring the residual back to zero. To first order, that distance is the change of the residual divided by its slope.
//! In a Monte Carlo run, each trial is solved separately.

use super::roots::Curve;
use crate::error::{Error, ErrorKind, Result};
use crate::number::{MathError, Number, Real, Trials};
use crate::quantity::{Context, warn_if_curved};

/// The trials of a Monte Carlo run must settle on their solutions within this many rounds.
const MOST_ROUNDS: usize = 200;
/// A trial has settled when its step is below this share of the first-order standard deviation.
const TOLERANCE: f64 = 1e-6;
/// The first step is at most this share of the first-order standard deviation.
const FIRST_REACH: f64 = 1e-3;

/// Returns the slope of the residual at `root`, or `None` if the slope is zero.
///
/// Finite differences lose half the digits of stored numbers, and propagating an uncertainty of 1 loses none. But
/// propagation misses a term such as `uncertainty(f(x))`, so its result is used only where the two agree.
fn slope_at(curve: &Curve, root: &Real, residual: &dyn Fn(&Number) -> Result<Number>) -> Result<Option<Real>> {
    let math = curve.math;
    let Some(by_differences) = curve.slope(root)? else { return Ok(None) };
    let x = Number::from(root.clone()).plus_or_minus(Real::ONE, math)?;
    let sources = math.source_count();
    let propagated = || {
        let slope = residual(&x)?.covariance(&x, math)?;
        let is_same = math.sub(&slope, &by_differences)?.log2_estimate() < slope.log2_estimate() - 32.0;
        Ok::<_, Error>(is_same.then_some(slope))
    };
    let slope = math.apart(1, propagated).0.ok().flatten().unwrap_or(by_differences);
    math.rewind_sources(sources);
    Ok(Some(slope))
}

/// Returns `root` with its uncertainty. `miss` is the residual at the root, and `residual` calculates it anywhere else.
pub fn with_uncertainty(
    context: &Context,
    curve: &Curve,
    (root, miss): (&Real, &Number),
    residual: &dyn Fn(&Number) -> Result<Number>,
) -> Result<Number> {
    let (math, miss) = (context.math, miss.around(Real::ZERO));
    if miss.is_certain() {
        return Ok(root.clone().into());
    }
    let slope = math.without_trials(|| slope_at(curve, root, residual))?.ok_or_else(|| {
        Error::domain("the slope is zero at the solution, so its uncertainty cannot be calculated to first order")
    })?;
    let first_order = Number::from(root.clone()).sub(&miss.div(&slope.clone().into(), math)?, math)?;
    if let Some(trials) = math.trials() {
        return by_trial(context, &first_order, (&miss, math.float(&slope)?), residual, trials);
    }
    let moved = |x: &Number, _: &Number| match (curve.residual)(&x.value) {
        Ok(y) => Ok(y.into()),
        Err(_) => math.charge(0).and(Err(MathError::Domain("the equation has no value here"))),
    };
    warn_if_curved(context, [&first_order, &Real::ZERO.into()], &miss, &moved)?;
    Ok(first_order)
}

/// Solves all Monte Carlo trials at once, by the secant method. A trial whose residual grows takes half of its step
/// instead. Steps start short, and grow fast only while the slope stays steady, so that no trial leaps over a pole to
/// another branch.
fn by_trial(
    context: &Context,
    first_order: &Number,
    (miss, slope): (&Number, f64),
    residual: &dyn Fn(&Number) -> Result<Number>,
    trials: Trials,
) -> Result<Number> {
    let (math, root) = (context.math, &first_order.value);
    let size = math.float(&first_order.deviation(math)?)?;
    // Floats could not show so small a change of the root, and the first-order result is then as good as exact.
    if size < 1e-9 * math.float(root)?.abs() {
        return Ok(first_order.clone());
    }
    let within = |step: f64, reach: f64| step.abs().min(reach).copysign(step);
    let mut misses = miss.trials_from(&Real::ZERO, trials, math)?;
    math.clear_idle_trials(&mut misses);
    let mut steps: Vec<f64> = misses.iter().map(|miss| within(-miss / slope, FIRST_REACH * size)).collect();
    let (mut places, mut slopes) = (vec![0.0; trials.count], vec![slope; trials.count]);
    for _ in 0..MOST_ROUNDS {
        let next: Vec<f64> = places.iter().zip(&steps).map(|(place, step)| place + step).collect();
        let is_settled = steps
            .iter()
            .zip(&misses)
            .all(|(step, miss)| step.abs().max((miss / slope).abs() / 1e3) <= TOLERANCE * size);
        let x = Number::of_trials(root.clone(), next.clone(), math);
        if is_settled {
            return Ok(x);
        }
        let now = match math.apart(1, || residual(&x)).0 {
            Ok(now) => now.trials_from(&now.value, trials, math)?,
            Err(error) if error.kind() == ErrorKind::Domain => {
                steps.iter_mut().for_each(|step| *step /= 2.0);
                continue;
            }
            Err(error) => return Err(error),
        };
        for (at, step) in steps.iter_mut().enumerate() {
            let secant = (now[at] - misses[at]) / *step;
            if now[at].abs() < misses[at].abs() && secant / slope > 0.0 {
                let growth = (0.25 / (secant / slopes[at] - 1.0).abs()).clamp(1.5, 4.0);
                *step = within(-now[at] / secant, growth * step.abs());
                (places[at], misses[at], slopes[at]) = (next[at], now[at], secant);
            } else {
                *step /= 2.0;
            }
        }
    }
    Err(Error::domain("some Monte Carlo trials do not settle on a solution")
        .with_help("the equation may have no solution for some values within the uncertainties"))
}
