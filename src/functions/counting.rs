//! The functions of whole numbers: `factorial`, `binomial`, `gcd` and `lcm`. Their results can be huge, so the work is
//! counted against the step limit.

use dashu_base::{BitTest, Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use crate::error::{Error, Result};
use crate::number::{Math, MathError, MathResult, Number, Real};
use crate::quantity::{Context, Operand, Quantity, common_length, plain, whole_number};

/// The factorial of any larger number has over a million digits.
const LARGEST_FACTORIAL: u64 = 205_022;
const RUN_BITS: usize = 1024;
const STEPS_A_FACTOR: u64 = 2;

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

/// Returns the product of `count` fractions, where `fraction` gives the numerator and the denominator for each index.
/// Runs of neighbouring factors are first multiplied as whole numbers, so that the long total is touched only rarely.
fn product(math: &Math, count: u64, fraction: impl Fn(u64) -> (UBig, u64)) -> MathResult<Real> {
    let (mut total, mut above, mut below) = (Real::ONE, UBig::ONE, UBig::ONE);
    for index in 0..count {
        math.charge(STEPS_A_FACTOR)?;
        let (numerator, denominator) = fraction(index);
        above *= numerator;
        below *= denominator;
        if above.bit_len() > RUN_BITS || index + 1 == count {
            let [above, below] = [&mut above, &mut below].map(|run| real(std::mem::replace(run, UBig::ONE)));
            total = math.div(&math.mul(&total, &above)?, &below)?;
        }
    }
    Ok(total)
}

/// Fails at once if products with these `counts` of factors would pass the step limit. The counts are summed, since the
/// first elements of an array say nothing about the cost of the later ones.
fn foresee_factors(math: &Math, counts: impl Iterator<Item = Result<u64>>) -> Result<()> {
    Ok(math.foresee(STEPS_A_FACTOR * counts.map_while(Result::ok).sum::<u64>())?)
}

pub fn factorial(context: &Context, x: &Operand) -> Result<Quantity> {
    let numbers = plain(context, x, "factorial")?;
    let last = |number: &Number| {
        let last = u64::try_from(count(context, number, "factorial")?).ok().filter(|last| *last <= LARGEST_FACTORIAL);
        Ok::<_, Error>(last.ok_or(MathError::OutOfRange)?)
    };
    foresee_factors(context.math, numbers.as_slice().iter().map(last))?;
    let factorial = |n: &Number| Ok(product(context.math, last(n)?, |index| ((index + 1).into(), 1))?.into());
    Ok(Quantity::bare(context.map(&numbers, factorial)?))
}

pub fn binomial(context: &Context, arguments: &[Operand]) -> Result<Quantity> {
    let plain = |index: usize| plain_operand(context, &arguments[index], "binomial");
    let (all, chosen) = (plain(0)?, plain(1)?);
    // This gives `n` and the number of factors in the product, or `None` if `k` is greater than `n`.
    let factors = |n: &Number, k: &Number| {
        let (n, k) = (count(context, n, "binomial")?, count(context, k, "binomial")?);
        if k > n {
            return Ok(None);
        }
        // Each factor at least doubles the result, so too many factors are sure to overflow.
        let fewer = u64::try_from((&n - &k).min(k)).ok().filter(|fewer| *fewer < 1_700_000);
        Ok::<_, Error>(Some((n, fewer.ok_or(MathError::OutOfRange)?)))
    };
    let count_at = |at| Ok(factors(all.numbers.at(at), chosen.numbers.at(at))?.map_or(0, |(_, count)| count));
    foresee_factors(context.math, (0..common_length(&all, &chosen)?.unwrap_or(1)).map(count_at))?;
    let numbers = context.zip(&all, &chosen, |n, k| match factors(n, k)? {
        Some((n, count)) => Ok(product(context.math, count, |index| (&n - index, index + 1))?.into()),
        None => Ok(Real::ZERO.into()),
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
        // This fails once the total is too large to stay exact, since going on with it would be too slow.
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
