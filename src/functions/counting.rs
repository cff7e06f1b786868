//! Functions of whole numbers.

use dashu_base::{Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use crate::error::{Error, Result};
use crate::number::{MathError, Number, Real};
use crate::quantity::{Context, Operand, Quantity, plain, whole_number};

/// The factorial of the next number has over a million digits.
const LARGEST_FACTORIAL: u64 = 205_022;

fn plain_operand(context: &Context, operand: &Operand, name: &str) -> Result<Operand> {
    Ok(operand.holding(Quantity::bare(plain(context, operand, name)?)))
}

fn count(context: &Context, number: &Number, name: &str) -> Result<UBig> {
    let what = format!("the argument of `{name}`");
    UBig::try_from(whole_number(context, number, &what)?)
        .map_err(|_| Error::domain(format!("{what} cannot be negative")))
}

fn real(whole: impl Into<IBig>) -> Real {
    RBig::from(whole.into()).into()
}

pub fn factorial(context: &Context, x: &Operand) -> Result<Quantity> {
    let numbers = context.map(&plain(context, x, "factorial")?, |number| {
        let last = u64::try_from(count(context, number, "factorial")?).ok().filter(|last| *last <= LARGEST_FACTORIAL);
        let mut factors = 2..=last.ok_or(MathError::OutOfRange)?;
        Ok(factors.try_fold(Real::ONE, |product, factor| context.math.mul(&product, &real(factor)))?.into())
    })?;
    Ok(Quantity::bare(numbers))
}

pub fn binomial(context: &Context, arguments: &[Operand]) -> Result<Quantity> {
    let (math, plain) = (context.math, |index: usize| plain_operand(context, &arguments[index], "binomial"));
    let numbers = context.zip(&plain(0)?, &plain(1)?, |n, k| {
        let (n, k) = (count(context, n, "binomial")?, count(context, k, "binomial")?);
        if k > n {
            return Ok(Real::ZERO.into());
        }
        // Each further factor at least doubles the result.
        let fewer =
            u64::try_from((&n - &k).min(k)).ok().filter(|fewer| *fewer < 1_700_000).ok_or(MathError::OutOfRange)?;
        let step = |product: Real, index: u64| math.div(&math.mul(&product, &real(&n - index))?, &real(index + 1));
        Ok((0..fewer).try_fold(Real::ONE, step)?.into())
    })?;
    Ok(Quantity::bare(numbers))
}

fn greatest_divisor(a: &UBig, b: &UBig) -> UBig {
    if a.is_zero() { b.clone() } else { a.gcd(b) }
}

fn fold(
    context: &Context,
    x: &Operand,
    name: &str,
    start: UBig,
    join: impl Fn(&UBig, &UBig) -> UBig,
) -> Result<Quantity> {
    let mut total = start;
    for number in plain(context, x, name)?.as_slice() {
        total = join(&total, &whole_number(context, number, &format!("each argument of `{name}`"))?.unsigned_abs());
        // A multiple that has outgrown the exact size would be too slow to go on with.
        context.math.add(&real(total.clone()), &Real::ONE)?.as_integer().ok_or(MathError::PrecisionLost)?;
    }
    Ok(Quantity::bare(real(total)))
}

pub fn gcd(context: &Context, x: &Operand) -> Result<Quantity> {
    fold(context, x, "gcd", UBig::ZERO, greatest_divisor)
}

pub fn lcm(context: &Context, x: &Operand) -> Result<Quantity> {
    fold(context, x, "lcm", UBig::ONE, |a, b| if a.is_zero() { UBig::ZERO } else { a / greatest_divisor(a, b) * b })
}
