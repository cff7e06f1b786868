//! `plot` and `hist`. They gather what is to be drawn; `render` draws it.

mod histogram;
mod scale;

use std::rc::Rc;

use super::{Argument, statistics};
use crate::error::{Error, Result};
use crate::number::{Number, Real};
use crate::quantity::{Context, Fit, Operand, Picture, Point, Ticks, Value, common_length, express, in_unit_of};
use scale::{Scale, log10};

pub use histogram::hist;

/// So many exact points in the order of x are a curve.
const LEAST_JOINED: usize = 20;
/// Straight pieces in a fitted curve.
const PIECES: u32 = 120;
/// Positive x that span so many powers of ten get a logarithmic axis.
const LEAST_DECADES: f64 = 3.0;

/// The value of `number`, between the ends of its error bar.
fn reach(context: &Context, number: &Number) -> Result<[Real; 3]> {
    let (math, error) = (context.math, number.deviation(context.math)?);
    Ok([math.sub(&number.value, &error)?, number.value.clone(), math.add(&number.value, &error)?])
}

/// The least and the greatest of what is drawn for `numbers`.
fn extent(context: &Context, numbers: &[Number]) -> Result<[Real; 2]> {
    let end = |side: usize| {
        let ends =
            context.array(numbers.len(), |index| Ok(reach(context, &numbers[index])?[2 * side].clone().into()))?;
        Ok::<_, Error>(statistics::range(context, ends.as_slice())?[side].clone())
    };
    Ok([end(0)?, end(1)?])
}

/// Such x are time or a sweep, however small the first is.
fn is_evenly_spaced(context: &Context, x: &[Number]) -> Result<bool> {
    let step = |pair: &[Number]| Ok::<_, Error>(context.math.sub(&pair[1].value, &pair[0].value)?.log2_estimate());
    Ok(x.len() > 3 && (step(&x[..2])? - step(&x[x.len() - 2..])?).abs() < 0.1)
}

fn scale_of_x(context: &Context, label: Option<&str>, x: &Operand, fit: Option<&Fit>) -> Result<Scale> {
    let numbers = x.numbers.as_slice();
    let positive: Vec<Number> = numbers.iter().filter(|own| own.value.is_positive()).map(Number::certain).collect();
    if !positive.is_empty() && !numbers.iter().any(|own| own.value.is_negative()) && x.unit.is_proportional() {
        let ([least, most], has_zero) = (statistics::range(context, &positive)?, positive.len() < numbers.len());
        let is_wide =
            !has_zero && log10(&most) - log10(&least) > LEAST_DECADES - 1e-9 && !is_evenly_spaced(context, numbers)?;
        if is_wide || fit.is_some_and(|fit| fit.model.is_logarithmic()) {
            return Ok(Scale::logarithmic(label, x, &least, has_zero));
        }
    }
    Scale::linear(context, (label, "x"), x, &extent(context, numbers)?)
}

/// Places along the axis of `x`, with the heights of `fit` there in the unit of `y`.
fn curve_of(context: &Context, fit: &Fit, [x, y]: [&Operand; 2], scale: &Scale) -> Result<Vec<(f64, Number)>> {
    let [first, last] = statistics::range(context, x.numbers.as_slice())?.map(|end| scale.place(context, &end));
    let (first, last, mut curve) = (first?, last?, Vec::new());
    let pieces = if fit.model.is_line() && matches!(scale.axis.ticks, Ticks::Linear) { 1 } else { PIECES };
    for place in (0..=pieces).map(|piece| first + (last - first) * f64::from(piece) / f64::from(pieces)) {
        let at = Fit::on_scale(context, &fit.x, &x.holding(x.with(scale.number_at(context, place)?)))?;
        // The model may have a hole between two points.
        let Ok(height) = fit.best_height(context, at.numbers.at(0)) else { continue };
        let height = y.holding(fit.y.with(height.certain()));
        let height =
            in_unit_of(context, y, &height, |own, other| format!("the points are {own}, and the fit {other}"))?;
        curve.push((place, height.numbers.at(0).clone()));
    }
    Ok(curve)
}

fn picture(context: &Context, [x, y]: [&Argument; 2], fit: Option<&Fit>) -> Result<Picture> {
    let (labels, dates) = ([x.label.as_deref(), y.label.as_deref()], x.value.dates());
    let (mut x, y) = (x.axis(context)?, y.operand()?);
    let length = common_length(&x, &y)?.filter(|length| *length > 0);
    let length =
        length.ok_or_else(|| Error::domain("a plot needs an array with something in it").at(x.span.to(y.span)))?;
    let across = match dates {
        Some(dates) => {
            x.quantity = express(context, &x, &context.built_in_unit("s")?)?.unwrap_or(x.quantity);
            Scale::of_time(labels[0], Ticks::Dates(dates[0].civil()))
        }
        None => scale_of_x(context, labels[0], &x, fit)?,
    };
    let curve = fit.map(|fit| curve_of(context, fit, [&x, &y], &across)).transpose()?.unwrap_or_default();
    let drawn = extent(context, y.numbers.as_slice())?
        .map(Number::from)
        .into_iter()
        .chain(curve.iter().map(|(_, y)| y.clone()));
    let up = Scale::linear(context, (labels[1], "y"), &y, &statistics::range(context, &drawn.collect::<Vec<_>>())?)?;
    let placed = |scale: &Scale, number: &Number| {
        let at = scale.place(context, &number.value)?;
        if number.is_certain() {
            return Ok([at; 3]);
        }
        let [low, _, high] = reach(context, number)?;
        Ok::<_, Error>([scale.place(context, &low)?, at, scale.place(context, &high)?])
    };
    let point = |index| {
        let ([left, x, right], [low, y, high]) =
            (placed(&across, x.numbers.at(index))?, placed(&up, y.numbers.at(index))?);
        Ok(Point { at: [x, y], error_bars: [[left, right], [low, high]] })
    };
    let points = (0..length).map(point).collect::<Result<Vec<_>>>()?;
    let is_joined = fit.is_none()
        && points.len() >= LEAST_JOINED
        && points.iter().flat_map(|point| point.error_bars).all(|[low, high]| low == high)
        && points.is_sorted_by(|a, b| a.at[0] < b.at[0]);
    let curve = curve.iter().map(|(x, y)| Ok([*x, up.place(context, &y.value)?])).collect::<Result<_>>()?;
    Ok(Picture { axes: [across.axis, up.axis], points, is_joined, curve, bars: Vec::new() })
}

pub fn plot(context: &Context, arguments: &[Argument]) -> Result<Value> {
    // No digit of a picture is in doubt.
    let drawn = |axes: [&Argument; 2], fit| context.math.tolerating(|| picture(context, axes, fit));
    let picture = match arguments {
        [Argument { value: Value::Fit(fit), span, .. }] => {
            let own = |axis: usize| Argument {
                value: [&fit.x, &fit.y][axis].clone().into(),
                span: *span,
                label: fit.labels[axis].clone(),
            };
            drawn([&own(0), &own(1)], Some(&**fit))?
        }
        [x, y, rest @ ..] if rest.len() < 2 => drawn([x, y], rest.first().map(Argument::fit).transpose()?)?,
        _ => return Err(Error::syntax("`plot` takes x and y, and perhaps a curve from `fit`; or such a curve alone")),
    };
    Ok(Value::Picture(Rc::new(picture)))
}
