//! The functions `correlated`, which makes an input that is correlated with others, and `correlation`, which measures a
//! correlation.
//!
//! An uncertainty is a weighted list of independent sources. So a correlated input is built from two parts: a share of
//! the other inputs' sources, and one new source for the rest of its variance.

use super::gum::{single, sources_of};
use crate::error::{Error, Result};
use crate::number::{Degrees, Distribution, Math, MathResult, Number, Real, Shape, Source, effective_degrees};
use crate::quantity::{Context, Operand, Quantity, common_length, plain};

fn coefficient(context: &Context, argument: &Operand) -> Result<Real> {
    match Quantity::bare(plain(context, argument, "a correlation")?).certain_scalar() {
        Some(number) if context.math.compare(&number.abs(), &Real::ONE)?.is_le() => Ok(number.clone()),
        _ => Err(Error::domain("a correlation is one number from -1 to 1").at(argument.span)),
    }
}

/// Returns the first-order covariance, even in a Monte Carlo run. The noise of the trials would make valid correlations
/// look impossible.
fn covariance(a: &Number, b: &Number, math: &Math) -> MathResult<Real> {
    math.without_trials(|| a.covariance(b, math))
}

/// Returns the smallest combination of the errors in `others` that has the given covariance with each of them, or
/// `None` if no combination does. The errors are made orthogonal one by one, as in Gram–Schmidt.
fn common_part(others: &[(Number, Real)], math: &Math) -> MathResult<Option<Number>> {
    let (mut part, mut directions) = (Number::from(Real::ZERO), Vec::<(Number, Real)>::new());
    for (other, wanted) in others {
        let mut direction = other.clone();
        for (earlier, variance) in &directions {
            direction = direction
                .sub(&earlier.scaled(&math.div(&covariance(other, earlier, math)?, variance)?, math)?, math)?;
        }
        let missing = math.sub(wanted, &covariance(&part, other, math)?)?;
        let variance = covariance(&direction, &direction, math)?;
        if !variance.is_zero() {
            part = part.add(&direction.scaled(&math.div(&missing, &variance)?, math)?, math)?;
            directions.push((direction, variance));
        } else if !missing.is_zero() {
            return Ok(None);
        }
    }
    Ok(Some(part))
}

/// Tells whether all `sources` get their degrees of freedom from the same estimate, or all have none.
fn is_one_group(sources: &[Source]) -> bool {
    let group = |source: &Source| source.distribution.degrees.as_ref().map(|degrees| degrees.group);
    sources.windows(2).all(|pair| group(&pair[0]) == group(&pair[1]))
}

/// Returns the degrees of freedom for the new source of a correlated input.
///
/// The input's original sources are replaced by the new source and the `common` ones. That leaves its distribution
/// unchanged only if both sets are of the same kind. Sources with equal degrees of freedom are taken to come from one
/// series of observations, and count as one source.
fn shared_degrees(context: &Context, original: &[Source], common: &[Source]) -> Result<Option<Degrees>> {
    let math = context.math;
    let is_normal = original.iter().chain(common).all(|source| source.distribution.shape == Shape::Normal);
    if math.trials().is_some() && !(is_normal && is_one_group(original)) {
        return Err(Error::domain(
            "Monte Carlo trials can be correlated only for inputs with a normal or a Student's t distribution",
        )
        .with_help("give their common cause a variable of its own, or do without `--monte-carlo`"));
    }
    let degrees = effective_degrees(original, math)?.map(|count| Degrees::new(count, math));
    let Some(first) = common.first() else { return Ok(degrees) };
    match (degrees, &first.distribution.degrees) {
        (None, None) if is_one_group(common) => Ok(None),
        (Some(degrees), Some(first)) if is_one_group(common) && degrees.count.is_same(&first.count) => {
            Ok(Some(first.clone()))
        }
        _ => Err(Error::domain(
            "correlated inputs must have the same degrees of freedom, from one series of observations",
        )
        .with_help("give them the same with `with_dof`, or give their common cause a variable of its own")),
    }
}

/// An uncertain argument of `correlated`, taken apart.
struct Input {
    /// This is the argument with its value set to zero, so that only its uncertainty is left.
    error: Number,
    deviation: Real,
    sources: Vec<Source>,
}

impl Input {
    fn of(context: &Context, operand: &Operand) -> Result<Self> {
        let math = context.math;
        let error = single(operand, "a correlation")?.around(Real::ZERO);
        let sources = sources_of(context, &error, "`correlated`").map_err(|error| error.at(operand.span))?;
        let deviation = math.without_trials(|| error.deviation(math))?;
        Ok(Self { error, deviation, sources })
    }
}

/// Splits an error of size `deviation` into the part that it has in common with `others`, and the variance that is
/// left. Returns `None` if the covariances in `others` are impossible for an error of that size.
fn split_error(deviation: &Real, others: &[(Number, Real)], math: &Math) -> MathResult<Option<(Number, Real)>> {
    let Some(common) = common_part(others, math)? else { return Ok(None) };
    let variance_left = math.sub(&math.square(deviation)?, &covariance(&common, &common, math)?)?;
    if variance_left.is_negative() {
        return Ok(None);
    }
    Ok(Some((common, variance_left)))
}

/// Returns the first argument as a new input with the same value and uncertainty. The other arguments are pairs of
/// another input and the correlation that the new one has with it.
pub fn correlated(context: &Context, arguments: &[Operand]) -> Result<Quantity> {
    let math = context.math;
    let x = &arguments[0];
    let (pairs, []) = arguments[1..].as_chunks() else {
        return Err(Error::syntax("`correlated` takes x, and then pairs of another input and the correlation with it"));
    };
    let input = Input::of(context, x)?;

    let mut others = Vec::new();
    for [other, correlation] in pairs {
        let other = Input::of(context, other)?;
        let correlation = coefficient(context, correlation)?;
        let covariance = math.mul(&math.mul(&correlation, &other.deviation)?, &input.deviation)?;
        others.push((other.error, covariance));
    }
    let Some((common, variance_left)) = math.tolerating(|| split_error(&input.deviation, &others, math))? else {
        return Err(Error::domain(
            "these correlations are impossible, given how the other inputs are correlated with one another",
        ));
    };

    let common_sources = common.sources(math)?.unwrap_or_default();
    let degrees = shared_degrees(context, &input.sources, &common_sources)?;
    let shape = match &input.sources[..] {
        [only] => only.distribution.shape,
        _ => Shape::default(),
    };
    let distribution = Distribution { shape, degrees, is_remainder: !common.is_certain() };
    let value = x.numbers.at(0).value.clone();
    let remainder = Number::distributed(value, math.sqrt(&variance_left)?, distribution, math);
    Ok(x.with(remainder.add(&common, math)?))
}

/// Returns the sum of `(a - mean(a)) * (b - mean(b))` over two series.
fn co_moment(context: &Context, a: &Operand, b: &Operand) -> Result<Real> {
    let math = context.math;
    let mean = |of: &Operand| {
        let numbers = of.numbers.as_slice();
        Number::sum(numbers, math)?.div(&Real::from(numbers.len() as i64).into(), math)
    };
    let (mean_a, mean_b) = (mean(a)?, mean(b)?);
    let products = context.zip(a, b, |a, b| Ok(a.sub(&mean_a, math)?.mul(&b.sub(&mean_b, math)?, math)?))?;
    Ok(Number::sum(products.as_slice(), math)?.value)
}

/// Returns the correlation coefficient of two uncertain results, or of two series of readings that were taken together.
pub fn correlation(context: &Context, arguments: &[Operand]) -> Result<Quantity> {
    let ([a, b], math) = ([&arguments[0], &arguments[1]], context.math);
    let is_series =
        |of: &Operand| of.numbers.length() > Some(1) && of.numbers.as_slice().iter().all(Number::is_certain);
    let moment = |first: &Operand, second: &Operand| match common_length(a, b)? {
        None => Ok(math.tolerating(|| first.numbers.at(0).covariance(second.numbers.at(0), math))?),
        Some(_) if is_series(a) && is_series(b) => co_moment(context, first, second),
        Some(_) => {
            Err(Error::domain("a correlation needs two uncertain values, or two arrays of measurements without a `±`"))
        }
    };
    let scale = math.mul(&moment(a, a)?, &moment(b, b)?)?;
    if scale.is_zero() {
        return Err(Error::domain(
            "there is no correlation with a value that has no uncertainty, or with an array that does not vary",
        ));
    }
    Ok(Quantity::bare(math.div(&moment(a, b)?, &math.sqrt(&scale)?)?))
}
