//! `read_off`: the x of a reading, from a calibration.

use crate::error::{Error, Result};
use crate::functions::Argument;
use crate::functions::solve::{Aim, Search};
use crate::number::{Distribution, Number, Real};
use crate::quantity::{Context, Fit, Numbers, Operand, Scatter, Value, checked_div, plain, whole_number};

/// The x at which the curve has `height`: the one among the standards, or else the nearest to them.
fn place_of(context: &Context, fit: &Fit, height: &Number) -> Result<Number> {
    let math = context.math;
    if let (true, [intercept, slope]) = (fit.model.is_line(), &fit.numbers[..]) {
        if slope.value.is_zero() {
            return Err(Error::domain("the line is flat, so nothing can be read off it"));
        }
        return checked_div(context, &height.sub(intercept, math)?, slope);
    }
    let values = |x: &Real| Ok(math.sub(&fit.best_height(context, &x.clone().into())?.value, &height.value)?);
    let middle = math.div(&math.add(&fit.range[0], &fit.range[1])?, &Real::from(2))?;
    let search = Search::new(math, &values, Aim { pivot: &middle, is_guess: true })?;
    let brief = |real: &Real| math.apart(1, || math.significant(real, 6)).0.map(|own| own.brief());
    let is_inside = |x: &Real| {
        math.tolerating(|| {
            Ok::<_, Error>(math.compare(x, &fit.range[0])?.is_ge() && math.compare(x, &fit.range[1])?.is_le())
        })
    };
    let root = match &search.roots.found[..] {
        [] => {
            let reading = format!("{} {}", brief(&height.value)?, fit.y.unit);
            return Err(Error::domain(format!("the curve never reaches {}", reading.trim_end())));
        }
        [first, second, ..] if is_inside(second)? => {
            let error = format!(
                "the curve has this reading twice among the standards, at {} and at {}",
                brief(first)?,
                brief(second)?
            );
            return Err(Error::domain(error).with_help("`solve(curve(x) == reading, x, guess)` picks one"));
        }
        [root, ..] => root,
    };
    let residual = |x: &Number| {
        let miss = fit.model.height(context, x, &fit.numbers)?.sub(&height.around(Real::ZERO), math)?;
        Ok(miss.around(math.sub(&miss.value, &height.value)?))
    };
    math.tolerating(|| search.uncertain(context, (root, &residual(&root.clone().into())?), &residual))
}

/// Whether `reading` has a source that the standards lack.
fn has_own_error(context: &Context, fit: &Fit, reading: &Number) -> Result<bool> {
    let math = context.math;
    let standard = fit.y.numbers.as_slice().iter().rfind(|y| !y.is_certain());
    let shared = standard.map(|y| y.sources(math)).transpose()?.flatten().unwrap_or_default();
    Ok(reading.sources(math)?.unwrap_or_default().iter().any(|own| shared.iter().all(|other| other.id != own.id)))
}

fn replicates(context: &Context, argument: &Operand) -> Result<Numbers> {
    context
        .map(&plain(context, argument, "the count of replicates")?, |count| {
            let is_count = whole_number(context, count, "the count of replicates")? > 0.into();
            is_count.then(|| count.clone()).ok_or_else(|| Error::domain("the count of replicates must be at least 1"))
        })
        .map_err(|error| error.at(argument.span))
}

pub fn read_off(context: &Context, arguments: &[Argument]) -> Result<Value> {
    let (fit, math) = (arguments[0].fit()?, context.math);
    let readings = Fit::on_scale(context, &fit.y, &arguments[1].operand()?)?;
    let counts = arguments.get(2).map(|own| replicates(context, &own.operand()?)).transpose()?;
    let counts = readings.holding(readings.with(counts.unwrap_or(Real::ONE.into())));
    let places = context.zip(&readings, &counts, |reading, count| {
        let mut reading = reading.clone();
        match &fit.scatter {
            Scatter::Estimated(deviation, degrees) => {
                if !reading.is_certain() && has_own_error(context, fit, &reading)? {
                    context.note("the scatter of the standards is added to the uncertainty that the reading has; `solve(curve(x) == reading, x)` takes only the reading's");
                }
                let deviation = math.div(deviation, &math.sqrt(&count.value)?)?;
                reading = reading.add(&Number::distributed(Real::ZERO, deviation, Distribution::estimated(degrees), math), math)?;
            }
            Scatter::Stated(_) if !count.value.is_one() || !has_own_error(context, fit, &reading)? => {
                context.note("the standards have uncertainties of their own, so the reading gets none from their scatter; give its mean a `±`");
            }
            _ => {}
        }
        let place = place_of(context, fit, &reading)?;
        fit.warn_if_outside(context, &place.value).map(|()| place)
    })?;
    Ok(fit.x.with(places).into())
}
