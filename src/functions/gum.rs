//! The functions that state uncertainty as the GUM (the Guide to the Expression of Uncertainty in Measurement) does:
//! input distributions, degrees of freedom, coverage intervals and budgets. They read or make the independent sources
//! that an uncertain number consists of.

use std::ops::Range;
use std::rc::Rc;

use super::{Argument, statistics};
use crate::error::{Error, Result};
use crate::number::{Degrees, Distribution, Number, Real, Rounding, Shape, Source, effective_degrees};
use crate::quantity::{
    Budget, Context, Numbers, Operand, Quantity, Share, Value, difference_in_unit_of, in_unit_of, plain, with_units,
};

/// Returns the squared width of a distribution divided by its variance, such as 12 for a uniform one. Returns `None`
/// for a shape without bounds.
fn variances_in_squared_width(shape: Shape) -> Option<u8> {
    match shape {
        Shape::Normal => None,
        Shape::Uniform => Some(12),
        Shape::Triangular => Some(24),
        Shape::Arcsine => Some(8),
    }
}

/// Returns a value that lies between the two arguments, with a distribution of this `shape`.
pub fn bounded(context: &Context, arguments: &[Operand], shape: Shape) -> Result<Quantity> {
    let ((low, high), math) = (with_units(context, &arguments[0], &arguments[1])?, context.math);
    let high = in_unit_of(context, &low, &high, |a, b| format!("a distribution cannot go from {a} to {b}"))?;
    let variances = i64::from(variances_in_squared_width(shape).unwrap_or(12));
    let numbers = context.zip(&low, &high, |low, high| {
        let width = math.sub(&high.value, &low.value)?;
        if width.is_negative() || !low.is_certain() || !high.is_certain() {
            return Err(Error::domain(
                "a distribution takes its lower end first, and neither end may have an uncertainty",
            ));
        }
        let middle = math.div(&math.tolerating(|| math.add(&low.value, &high.value))?, &Real::from(2))?;
        let deviation = math.div(&width, &math.sqrt(&Real::from(variances))?)?;
        Ok(Number::distributed(middle, deviation, Distribution { shape, ..Distribution::default() }, math))
    })?;
    Ok(low.with(numbers))
}

fn warn_of_heavy_tails(context: &Context, degrees: &Real) -> Result<()> {
    let is_at_most = |count: i64| context.math.compare(degrees, &Real::from(count)).map(|order| order.is_le());
    if context.math.trials().is_none() {
        return Ok(());
    }
    if is_at_most(2)? {
        context.note(
            "with 2 degrees of freedom or fewer, the standard deviation of the \
             trials never settles; use `interval` instead",
        );
    } else if is_at_most(20)? {
        context.note(
            "with few degrees of freedom, the trials are drawn from Student's t, so \
             they spread wider than the usual first-order `±`",
        );
    }
    Ok(())
}

/// Returns the degrees of freedom of a new estimate, which rests on `count` more values than it has parameters.
pub fn degrees_of_estimate(context: &Context, count: usize) -> Result<Degrees> {
    let count = Real::from(count as i64);
    warn_of_heavy_tails(context, &count).map(|()| Degrees::new(count, context.math))
}

pub fn type_a(context: &Context, x: &Operand) -> Result<Quantity> {
    let (readings, math) = (x.numbers.as_slice(), context.math);
    if readings.len() < 2 {
        return Err(Error::domain("`type_a` needs at least two readings").at(x.span));
    }
    let values = x.holding(Quantity::bare(context.map(&x.numbers, |reading| Ok(reading.certain()))?));
    let error = statistics::sem(context, &values)?.numbers.at(0).value.clone();
    if error.is_zero() {
        context.note(
            "the readings are all the same, so their scatter gives no uncertainty; \
             allow for the resolution of the instrument instead",
        );
    }
    let distribution = Distribution::estimated(&degrees_of_estimate(context, readings.len() - 1)?);
    let mean = statistics::mean(context, x)?;
    Ok(mean.with(mean.numbers.at(0).add(&Number::distributed(Real::ZERO, error, distribution, math), math)?))
}

pub fn sources_of(context: &Context, number: &Number, what: &str) -> Result<Vec<Source>> {
    let by_trials = || {
        Error::domain(format!("{what} is calculated to first order here, so it cannot be used with `--monte-carlo`"))
    };
    let sources = number.sources(context.math)?.ok_or_else(by_trials)?;
    if sources.is_empty() {
        Err(Error::domain(format!("{what} needs a value with an uncertainty")))
    } else {
        Ok(sources)
    }
}

/// Gives a value degrees of freedom. Its sources keep their identity, so the result stays correlated with every value
/// that shares them.
pub fn with_dof(context: &Context, arguments: &[Operand]) -> Result<Quantity> {
    let [x, counts] = [&arguments[0], &arguments[1]];
    let counts = counts.holding(Quantity::bare(plain(context, counts, "the count of degrees of freedom")?));
    Ok(x.with(context.zip(x, &counts, |number, count| {
        if !count.is_certain() || !count.value.is_positive() {
            return Err(Error::domain("degrees of freedom must be above zero, and have no uncertainty").at(counts.span));
        }
        warn_of_heavy_tails(context, &count.value)?;
        let mut sources = sources_of(context, number, "`with_dof`").map_err(|error| error.at(x.span))?;
        let degrees = Degrees { count: count.value.clone(), group: sources[sources.len() - 1].id };
        sources.iter_mut().for_each(|source| source.distribution.degrees = Some(degrees.clone()));
        Ok(Number::of_sources(number.value.clone(), sources))
    })?))
}

pub fn dof(context: &Context, arguments: &[Argument]) -> Result<Value> {
    if let Value::Fit(fit) = &arguments[0].value {
        return Ok(Quantity::bare(Real::from(fit.degrees_of_freedom() as i64)).into());
    }
    let x = arguments[0].operand()?;
    let counts = context.map(&x.numbers, |number| {
        let count = effective_degrees(&sources_of(context, number, "`dof`")?, context.math)?;
        count.map(Number::from).ok_or_else(|| {
            Error::domain(
                "the degrees of freedom are infinite, since no source of the uncertainty has a finite number of them",
            )
            .with_help("`type_a`, `with_dof` and `fit` give a source its degrees of freedom")
        })
    });
    Ok(Quantity::bare(counts.map_err(|error| error.at(x.span))?).into())
}

/// Returns the coverage probability in `argument`, or 95% if there is no argument.
pub fn probability(context: &Context, argument: Option<&Operand>) -> Result<Real> {
    let Some(argument) = argument else { return Ok(Real::ratio(95, 100)) };
    let share = Quantity::bare(plain(context, argument, "a coverage probability")?);
    match share.certain_scalar() {
        Some(share) if share.is_positive() && context.math.float(share)? < 1.0 => Ok(share.clone()),
        _ => Err(Error::domain("a coverage probability is one number between 0 and 100%")
            .at(argument.span)
            .with_help("write `95%` or `0.95`; for k = 2, write `2 * uncertainty(x)`")),
    }
}

/// Returns the coverage factor k. The degrees of freedom are rounded down first, as GUM G.6.4 says.
fn coverage_factor(context: &Context, probability: &Real, degrees: Option<&Real>) -> Result<Real> {
    let math = context.math;
    let whole = degrees.map(|degrees| math.apart(1, || math.round(degrees, Rounding::Down)).0).transpose()?;
    if whole.as_ref().is_some_and(Real::is_zero) {
        return Err(Error::domain("a coverage factor needs at least one degree of freedom"));
    }
    // From ten degrees of freedom on, the rounding changes k by about 1% at most, which needs no note.
    if let Some((degrees, whole)) = degrees.zip(whole.as_ref())
        && let (degrees, whole) = (math.float(degrees)?, math.float(whole)?)
        && whole < 10.0
        && degrees - whole > 0.01
    {
        context
            .note(format!("the degrees of freedom are rounded down to {whole}, as in the GUM, which makes k larger"));
    }
    Ok(math.coverage_factor(probability, whole.as_ref())?)
}

/// Tells whether a result is far from normally distributed. That is so if one bounded source has most of the variance,
/// or if `factor` times the `deviation` is more than all `sources` together can reach.
fn is_bounded(context: &Context, sources: &[Source], deviation: &Real, factor: &Real) -> Result<bool> {
    let (math, mut reach) = (context.math, 0.0);
    for Source { weight, distribution, .. } in sources {
        let Some(variances) = variances_in_squared_width(distribution.shape) else {
            reach = f64::INFINITY;
            continue;
        };
        let share = math.float(&math.div(weight, deviation)?)?.abs();
        // A correlated input is larger than its own source shows, since the rest of it lies in the sources of other
        // inputs.
        if share * share > 2.0 / 3.0 || distribution.is_remainder && share > 0.1 {
            return Ok(true);
        }
        reach += share * f64::from(variances).sqrt() / 2.0;
    }
    Ok(reach.is_finite() && math.float(factor)? > reach)
}

/// Returns the signed distances from the value to the lower and the upper end of its coverage interval.
fn reaches(context: &Context, number: &Number, probability: &Real) -> Result<[Real; 2]> {
    let math = context.math;
    if let Some(reaches) = number.shortest_interval(math.float(probability)?, math)? {
        return Ok(reaches);
    }
    let (sources, deviation) = (sources_of(context, number, "a coverage interval")?, number.deviation(math)?);
    let factor = coverage_factor(context, probability, effective_degrees(&sources, math)?.as_ref())?;
    if is_bounded(context, &sources, &deviation, &factor)? {
        context.note(
            "k assumes a bell curve, but the main inputs are bounded, so the interval may \
             include impossible values; use `--monte-carlo 1000000` instead",
        );
    }
    let reach = math.mul(&factor, &deviation)?;
    Ok([reach.negated(), reach])
}

pub fn expanded(context: &Context, arguments: &[Operand]) -> Result<Quantity> {
    let (x, probability, math) = (&arguments[0], probability(context, arguments.get(1))?, context.math);
    let halves = context.map(&x.numbers, |number| {
        let [below, above] = reaches(context, number, &probability).map_err(|error| error.at(x.span))?;
        Ok(math.div(&math.sub(&above, &below)?, &Real::from(2))?.into())
    })?;
    difference_in_unit_of(context, x, halves)
}

pub fn single<'a>(x: &'a Operand, what: &str) -> Result<&'a Number> {
    match &x.numbers {
        Numbers::One(number) => Ok(number),
        Numbers::Many(_) => Err(Error::domain(format!("{what} needs one value, not an array")).at(x.span)),
    }
}

pub fn interval(context: &Context, arguments: &[Operand]) -> Result<Quantity> {
    let (x, probability) = (&arguments[0], probability(context, arguments.get(1))?);
    let number = single(x, "an interval")?;
    let reaches = reaches(context, number, &probability).map_err(|error| error.at(x.span))?;
    Ok(x.with(context.array(2, |end| Ok(context.math.add(&number.value, &reaches[end])?.into()))?))
}

/// Groups `sources`, which are sorted by id, under their names. A source gets the first of `names` whose range contains
/// its id, or else the name "other".
fn group_by_name<'a>(sources: &'a [Source], names: &[(Range<u64>, Rc<str>)]) -> Vec<(Rc<str>, Vec<&'a Source>)> {
    let mut is_named = vec![false; sources.len()];
    let mut groups = Vec::new();
    let other = (0..u64::MAX, "other".into());
    for (ids, name) in names.iter().chain([&other]) {
        let start = sources.partition_point(|source| source.id < ids.start);
        let end = sources.partition_point(|source| source.id < ids.end);
        let mut members = Vec::new();
        for index in start..end {
            if !is_named[index] {
                is_named[index] = true;
                members.push(&sources[index]);
            }
        }
        if !members.is_empty() {
            groups.push((name.clone(), members));
        }
    }
    groups
}

fn total_variance<'a>(context: &Context, sources: impl IntoIterator<Item = &'a Source>) -> Result<Real> {
    let math = context.math;
    let mut total = Real::ZERO;
    for source in sources {
        total = math.add(&total, &math.square(&source.weight)?)?;
    }
    Ok(total)
}

/// Returns the budget of `result`, which lists each named input's share of the variance, with the largest first. Each
/// of `names` comes with the range of ids that its sources have.
pub fn budget(context: &Context, result: &Operand, names: &[(Range<u64>, Rc<str>)]) -> Result<Value> {
    let math = context.math;
    let number = single(result, "a budget")?;
    let sources = sources_of(context, number, "a budget").map_err(|error| error.at(result.span))?;
    let total = total_variance(context, &sources)?;

    let mut shares = Vec::new();
    for (name, members) in group_by_name(&sources, names) {
        if members.iter().any(|source| source.distribution.is_remainder) {
            context.note(format!(
                "the share of `{name}` leaves out the part that it has in common with correlated inputs; \
                 that part is counted in their shares"
            ));
        }
        let variance = total_variance(context, members.iter().copied())?;
        shares.push(Share {
            source: name,
            fraction: math.div(&variance, &total)?,
            deviation: difference_in_unit_of(context, result, math.sqrt(&variance)?.into())?,
            degrees: effective_degrees(members, math)?,
        });
    }
    shares.sort_by(|a, b| b.fraction.log2_estimate().total_cmp(&a.fraction.log2_estimate()));

    let degrees = effective_degrees(&sources, math)?;
    let expanded = expanded(context, std::slice::from_ref(result))?;
    let coverage_factor = match math.trials() {
        None => coverage_factor(context, &probability(context, None)?, degrees.as_ref())?,
        Some(_) => math.div(&expanded.numbers.at(0).value, &number.deviation(math)?)?,
    };
    Ok(Value::Budget(Rc::new(Budget { result: result.quantity.clone(), shares, degrees, coverage_factor, expanded })))
}
