//! A fitted curve and its 95% confidence band, as places in a picture.
//!
//! The band at one x is the uncertainty that the parameters give the height there, to first order, times Student's t. It
//! says where the true curve lies, and not where a new reading would.

use super::scale::Scale;
use crate::error::Result;
use crate::functions::{gum, statistics};
use crate::number::{Number, Real, Rounding, effective_degrees};
use crate::quantity::{Context, Fit, Operand, Point, in_unit_of};

/// The curve is drawn with this many straight pieces.
const PIECES: u32 = 120;

/// Returns the heights of `fit`, with their uncertainties, at evenly spaced places from the least of `x` to the
/// greatest.
fn heights(context: &Context, fit: &Fit, lead: &Real, x: &Operand, across: &Scale) -> Result<Vec<(f64, Number)>> {
    let [least, most] = statistics::range(context, x.numbers.as_slice())?;
    let first = across.place(context, &least)?;
    let last = across.place(context, &most)?;
    let mut heights = Vec::new();
    for piece in 0..=PIECES {
        let place = first + (last - first) * f64::from(piece) / f64::from(PIECES);
        let number = context.math.add(&across.number_at(context, place)?, lead)?;
        let at = Fit::on_scale(context, &fit.x, &x.holding(x.with(number)))?;
        let at = at.numbers.at(0);
        // The model may have no slope at a point, or a hole between two points.
        if let Ok(height) = fit.model.height(context, at, &fit.numbers).or_else(|_| fit.best_height(context, at)) {
            heights.push((place, height));
        }
    }
    Ok(heights)
}

/// Returns Student's t for 95%, with the degrees of freedom of `height`. All heights of one fit have the same degrees
/// of freedom.
fn coverage_factor(context: &Context, height: &Number) -> Result<Real> {
    let math = context.math;
    let degrees = effective_degrees(&gum::sources_of(context, height, "a confidence band")?, math)?;
    let whole = degrees.map(|degrees| math.round(&degrees, Rounding::Nearest)).transpose()?;
    Ok(math.coverage_factor(&Real::ratio(95, 100), whole.filter(Real::is_positive).as_ref())?)
}

/// Returns the curve of `fit` over the points `x` and `y`, on their scales. `lead` is the x of the fit at which the
/// picture's x is zero, since the two may count from different dates.
pub fn along(
    context: &Context,
    fit: &Fit,
    lead: &Real,
    [x, y]: [&Operand; 2],
    [across, up]: [&Scale; 2],
) -> Result<Vec<Point>> {
    let math = context.math;
    let place = |height: Real| {
        let describe =
            |plotted: &str, other: &str| format!("each point is {plotted}, but the fit has {other} on that axis");
        let converted = in_unit_of(context, y, &y.holding(fit.y.with(height)), describe)?;
        up.place(context, &converted.numbers.at(0).value)
    };
    math.without_trials(|| {
        let heights = heights(context, fit, lead, x, across)?;
        let factor = match heights.iter().rfind(|(_, height)| !height.is_certain()) {
            Some((_, height)) => coverage_factor(context, height)?,
            None => Real::ZERO,
        };
        let mut curve = Vec::new();
        for (x, height) in heights {
            let reach = math.mul(&factor, &height.deviation(math)?)?;
            let middle = place(height.value.clone())?;
            // A band may reach below zero, which has no place in decibels.
            let low = place(math.sub(&height.value, &reach)?).unwrap_or(f64::NEG_INFINITY);
            let high = place(math.add(&height.value, &reach)?).unwrap_or(f64::INFINITY);
            curve.push(Point { at: [x, middle], error_bars: [[x, x], [low, high]] });
        }
        Ok(curve)
    })
}
