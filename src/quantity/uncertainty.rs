//! The rules for `±`, and the check of first-order propagation.
//!
//! `number` propagates an uncertainty as if each operation were linear. The `checked` functions here also evaluate the
//! operation two standard uncertainties away, and add a note if it is far from linear there.

use super::convert::{angle_factor, plain};
use super::mismatch::mismatch;
use super::sum::{add, adopting};
use super::{Context, Operand, Quantity};
use crate::error::{Error, Result};
use crate::number::{Elementary, Math, MathError, MathResult, Number, Real};
use crate::unit::Scale;

const CURVED: &str = "the formula is not linear over this uncertainty, so the first-order `±` may \
                      be rough; use `--monte-carlo 1000000` for a better one";

/// Returns `value ± deviation`. Each element gets an independent source of error.
pub fn plus_or_minus(context: &Context, value: &Operand, deviation: &Operand) -> Result<Quantity> {
    if value.unit.is_percent() && deviation.unit.is_percent() {
        context.note("an uncertainty in % of a value in % is read as percentage points, not as a relative one");
    }
    if is_relative(value, deviation) {
        return with_steps(context, value, &relative_steps(context, value, deviation)?);
    }
    // In `23 ± 0.34 cm` the unit belongs to both.
    if value.is_bare() {
        return with_steps(context, &value.holding(deviation.with(value.numbers.clone())), deviation);
    }
    if deviation.is_bare() {
        adopting(context, deviation, value)?;
        return with_steps(context, value, deviation);
    }
    with_steps(context, value, &steps_on_scale(context, value, deviation, "uncertainty")?)
}

/// Gives `value` an uncertainty that is the sum of `terms`. Some may be relative, as in `10 V ± (0.05% + 2 mV)`.
pub fn with_tolerance(context: &Context, value: &Operand, terms: &[Operand]) -> Result<Quantity> {
    let relative_terms = terms.iter().filter(|term| is_relative(value, term)).count();
    let is_mixed = 0 < relative_terms && relative_terms < terms.len();
    // Version 0.3.0 added terms without a dimension first, and took their sum as relative.
    let had_a_value = terms.iter().all(|term| term.dimension().is_none());
    let adds_steps =
        is_mixed && (!had_a_value || context.applies_correction("only the percentage in a tolerance is now relative"));
    if !adds_steps {
        return plus_or_minus(context, value, &sum_of(context, terms)?);
    }
    let steps: Vec<Operand> = terms.iter().map(|term| steps_of_term(context, value, term)).collect::<Result<_>>()?;
    with_steps(context, value, &sum_of(context, &steps)?)
}

fn sum_of(context: &Context, terms: &[Operand]) -> Result<Operand> {
    let mut sum = terms[0].clone();
    for term in &terms[1..] {
        sum = Operand { quantity: add(context, &sum, term)?, span: sum.span.to(term.span) };
    }
    Ok(sum)
}

/// Finds how far one `term` of a tolerance reaches on the scale of `value`.
fn steps_of_term(context: &Context, value: &Operand, term: &Operand) -> Result<Operand> {
    if term.numbers.as_slice().iter().any(|number| number.value.is_negative()) {
        return Err(negative_uncertainty(term));
    }
    if is_relative(value, term) {
        return relative_steps(context, value, term);
    }
    if term.is_bare() && !value.is_bare() {
        let error = Error::dimension("this part of the tolerance has no unit").at(term.span);
        return Err(error.with_help("if it counts digits of a display, multiply it by the value of the last digit"));
    }
    steps_on_scale(context, value, term, "uncertainty")
}

/// Tells whether `deviation` is a share of `value`: a percentage, or a ratio such as `ppm` after a value with a
/// dimension.
fn is_relative(value: &Operand, deviation: &Operand) -> bool {
    let is_ratio = !deviation.unit.is_none() && deviation.dimension().is_none();
    let is_percent_of_number = deviation.unit.is_percent() && !value.unit.is_percent();
    is_ratio && (!value.dimension().is_none() || is_percent_of_number)
}

/// Converts a relative uncertainty, `share`, to a distance on the scale of `value`.
fn relative_steps(context: &Context, value: &Operand, share: &Operand) -> Result<Operand> {
    let math = context.math;
    let shares = share.holding(Quantity::bare(plain(context, share, "a relative uncertainty")?));
    if shares.numbers.as_slice().iter().any(|share| share.value.is_negative()) {
        return Err(negative_uncertainty(share));
    }
    let decibels = value.unit.level().filter(|level| level.decibels_per_step.is_positive());
    if let Some(level) = decibels
        && context
            .applies_correction("a percentage after a level now applies to the power or amplitude, not to the decibels")
    {
        let measured = if level.decibels_per_decade == 10 { "power" } else { "amplitude" };
        context.note(format!("a relative uncertainty of a level applies to the {measured}, not to its decibels"));
        // The slope of `10 log10(x)` is `10 log10(e) / x`.
        let steps_per_decade = math.div(&Real::from(level.decibels_per_decade), &level.decibels_per_step)?;
        let steps_per_share = math.div(&steps_per_decade, &math.apply(Elementary::Ln, &Real::from(10))?)?;
        return Ok(share.holding(Quantity::bare(context.scaled(&shares.numbers, &steps_per_share)?)));
    }
    if value.dimension().is("gain") {
        context.note(
            "a relative uncertainty of a gain applies to its decibels; to apply it to the power, convert to `PR` first",
        );
    }
    let steps = context.zip(value, &shares, |number, share| Ok(share.scaled(&number.value.abs(), math)?))?;
    Ok(share.holding(Quantity::bare(steps)))
}

fn negative_uncertainty(deviation: &Operand) -> Error {
    Error::domain("an uncertainty cannot be negative").at(deviation.span)
}

/// Returns `value` with an uncertainty of `steps`, which are plain numbers on its scale.
fn with_steps(context: &Context, value: &Operand, steps: &Operand) -> Result<Quantity> {
    let numbers = context.zip(value, steps, |number, size| {
        if size.value.is_negative() {
            return Err(negative_uncertainty(steps));
        }
        if !size.is_certain() {
            return Err(Error::domain("an uncertainty cannot have an uncertainty of its own").at(steps.span));
        }
        Ok(number.plus_or_minus(size.value.clone(), context.math)?)
    })?;
    Ok(value.with(numbers))
}

/// Converts `deviation` to a plain distance on the scale of `value`. Errors call it `what`, such as "uncertainty" or
/// "step".
pub fn steps_on_scale(context: &Context, value: &Operand, deviation: &Operand, what: &str) -> Result<Operand> {
    let math = context.math;
    let is_own_unit =
        value.unit.to_string() == deviation.unit.to_string() && value.dimension() == deviation.dimension();
    let factor = match value.unit.scale() {
        _ if is_own_unit => Real::ONE,
        Scale::Level(level) if deviation.dimension().is("gain") => {
            math.div(deviation.unit.factor(), &level.decibels_per_step.abs())?
        }
        _ if !value.dimension().matches(deviation.dimension()) => {
            return Err(mismatch(context, |a, b| format!("the {what} of {a} cannot be {b}"), value, deviation));
        }
        Scale::Level(_) | Scale::Function(_) => return Err(not_on_scale(value, deviation, what)),
        _ if matches!(deviation.unit.scale(), Scale::Level(_) | Scale::Function(_)) => {
            return Err(not_on_scale(value, deviation, what));
        }
        _ => math.mul(
            &math.div(deviation.unit.factor(), value.unit.factor())?,
            &angle_factor(context, &deviation.unit, &value.unit)?,
        )?,
    };
    Ok(deviation.holding(Quantity::bare(context.scaled(&deviation.numbers, &factor)?)))
}

/// An operation on one or two numbers, which need not be linear.
type Step<'a> = &'a dyn Fn(&Number, &Number) -> MathResult<Number>;

/// Returns the points of a quadrature over two uncertain operands. Each is a pair of offsets of up to two standard
/// uncertainties, with its weight. The point without any offset is left out. With that point, they have the moments of
/// a normal distribution up to the third.
fn moves(a: &Number, b: &Number, math: &Math) -> MathResult<Vec<([Real; 2], Real)>> {
    let (deviation_a, deviation_b) = (a.deviation(math)?, b.deviation(math)?);
    let along = if deviation_a.is_zero() { Real::ZERO } else { math.div(&a.covariance(b, math)?, &deviation_a)? };
    let left = math.tolerating(|| math.sub(&math.square(&deviation_b)?, &math.square(&along)?))?;
    let across = if along.is_zero() { deviation_b } else { math.sqrt(&left.abs())? };
    let nodes = |size: &Real| match size.is_zero() {
        true => vec![(0, Real::ONE)],
        false => vec![(-2, Real::ratio(1, 8)), (0, Real::ratio(3, 4)), (2, Real::ratio(1, 8))],
    };
    let mut moves = Vec::new();
    for (first, first_weight) in nodes(&deviation_a) {
        for (second, weight) in nodes(&across).into_iter().filter(|(second, _)| (first, *second) != (0, 0)) {
            let [first, second] = [first, second].map(Real::from);
            let of_b = math.add(&math.mul(&first, &along)?, &math.mul(&second, &across)?)?;
            moves.push(([math.mul(&first, &deviation_a)?, of_b], math.mul(&first_weight, &weight)?));
        }
    }
    Ok(moves)
}

/// Tells whether `step` is far from linear over the uncertainty of its operands. That is so if a quadrature finds a
/// mean square change that differs from the variance of `result` by a sixth, or a mean change of 0.4 of its
/// uncertainty.
fn is_curved([a, b]: [&Number; 2], result: &Number, step: Step, math: &Math) -> MathResult<bool> {
    let size = result.deviation(math)?;
    // The mean starts at `size` and not at zero, since a compiled formula cannot follow a sum that cancels.
    let (mut mean, mut square) = (size.clone(), Real::ZERO);
    for ([of_a, of_b], weight) in moves(a, b, math)? {
        let moved = step(&math.add(&a.value, &of_a)?.into(), &math.add(&b.value, &of_b)?.into())?;
        let change = math.sub(&moved.value, &result.value)?;
        let weighted = math.mul(&change, &weight)?;
        (mean, square) = (math.add(&mean, &weighted)?, math.add(&square, &math.mul(&weighted, &change)?)?);
    }
    let is_off = |found: &Real, expected: &Real, (above, below): (i64, u64)| {
        let against = |off| math.compare(found, &math.mul(expected, &Real::ratio(below as i64 + off, below))?);
        Ok(against(above)?.is_gt() || against(-above)?.is_lt())
    };
    // If nothing changed at all, the change was too small for the working precision to show.
    Ok(!square.is_zero() && (is_off(&square, &math.square(&size)?, (1, 6))? || is_off(&mean, &size, (2, 5))?))
}

fn wants_curvature(context: &Context, operands: [&Number; 2]) -> bool {
    !operands.iter().all(|operand| operand.is_certain())
        && context.math.trials().is_none()
        && context.notes.wants(CURVED)
}

/// Adds a note if first-order propagation is unsafe for `step`, which has made `result` from `operands`.
pub fn warn_if_curved(context: &Context, operands: [&Number; 2], result: &Number, step: Step) -> Result<()> {
    if !wants_curvature(context, operands) {
        return Ok(());
    }
    match context.math.apart(1, || is_curved(operands, result, step, context.math)).0 {
        Ok(false) | Err(MathError::PrecisionLost) => {}
        Err(error @ (MathError::TooManySteps | MathError::Cancelled)) => return Err(error.into()),
        _ => context.note(CURVED),
    }
    Ok(())
}

/// Applies `step` to two numbers, and adds a note if it is far from linear over their uncertainties.
pub fn checked(context: &Context, a: &Number, b: &Number, step: Step) -> Result<Number> {
    let result = step(a, b)?;
    warn_if_curved(context, [a, b], &result, step).map(|()| result)
}

/// Applies `step` to one number, and adds a note if it is far from linear over its uncertainty.
pub fn checked_unary(context: &Context, x: &Number, step: impl Fn(&Number) -> MathResult<Number>) -> Result<Number> {
    checked(context, x, &Real::ZERO.into(), &|x, _| step(x))
}

/// Tells whether the variance `part` is under 1/400 of `whole`. A product or a quotient is then sure to be nearly
/// linear, and these are so common that it pays to skip the full check.
fn is_slight(part: &Real, whole: &Real, math: &Math) -> MathResult<bool> {
    Ok(math.apart(1, || math.compare(&math.mul(part, &Real::from(400))?, whole)).0?.is_lt())
}

pub fn checked_mul(context: &Context, a: &Number, b: &Number) -> Result<Number> {
    let (math, product) = (context.math, a.mul(b, context.math)?);
    if wants_curvature(context, [a, a])
        && !b.is_certain()
        && !is_slight(&math.mul(&a.variance(math)?, &b.variance(math)?)?, &product.variance(math)?, math)?
    {
        warn_if_curved(context, [a, b], &product, &|a, b| a.mul(b, math))?;
    }
    Ok(product)
}

pub fn checked_div(context: &Context, a: &Number, b: &Number) -> Result<Number> {
    let (math, quotient) = (context.math, a.div(b, context.math)?);
    if wants_curvature(context, [b, b]) && !is_slight(&b.variance(math)?, &math.square(&b.value)?, math)? {
        warn_if_curved(context, [a, b], &quotient, &|a, b| a.div(b, math))?;
    }
    Ok(quotient)
}

pub fn warn_of_steps(context: &Context, operation: &str) {
    if context.math.trials().is_none() {
        context.note(format!(
            "`{operation}` changes in jumps, which the first-order uncertainty \
             ignores; use `--monte-carlo 1000000` to include them"
        ));
    }
}

/// Adds a note that `decision` is made once for all Monte Carlo trials, if any of `operands` is uncertain.
pub fn warn_of_branches(context: &Context, operands: &[&Operand], decision: &str) {
    let is_uncertain = |operand: &&Operand| !operand.numbers.as_slice().iter().all(Number::is_certain);
    if context.math.trials().is_some() && operands.iter().any(is_uncertain) {
        context.note(format!(
            "{decision} is decided once, from the values without their uncertainties; to \
             decide it trial by trial, write the comparison in the `if` itself, as in \
             `if(x > 0, 1, 0)`, not in a variable or function"
        ));
    }
}

pub fn checked_pow(context: &Context, base: &Number, exponent: &Number) -> Result<Number> {
    if exponent.is_certain() && exponent.value.is_one() {
        return Ok(base.clone());
    }
    checked(context, base, exponent, &|base, exponent| base.pow(exponent, context.math))
}

pub fn checked_log(context: &Context, number: &Number, base: &Number) -> Result<Number> {
    checked(context, number, base, &|number, base| number.log(base, context.math))
}

fn not_on_scale(value: &Operand, deviation: &Operand, what: &str) -> Error {
    Error::dimension(format!("the {what} in `{}` has no fixed size on the scale of `{}`", deviation.unit, value.unit))
        .at(deviation.span)
        .with_help(format!("give the value and its {what} in one unit"))
}
