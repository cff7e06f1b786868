//! `exp`, `ln`, `sin` and `cos` in 128-bit fixed point, for the lowest precision. The big-float crate takes some
//! twenty times as long, which would show on every array and stream. It still does all that these decline.

use dashu_base::{BitTest, DivRemEuclid};
use dashu_int::IBig;

use super::Elementary;
use super::ball::{Ball, Float};

/// Bits after the point.
const POINT: usize = 120;
const ONE: i128 = 1 << POINT;
/// More bits for reducing an argument, which may be up to `2^LARGEST`.
const GUARD: usize = 64;
const LARGEST: f64 = 40.0;
/// Each of at most 32 steps of a series errs by under two units of the last place.
const LOG_ERROR: f64 = 7.0 - POINT as f64;
/// A smaller result would have too few right bits.
const SMALLEST: f64 = -16.0;

/// `ln 2` and `π/2` in units of `2^-(POINT + GUARD)`, as their high and low 128 bits.
const LN_2: (u128, u128) = (0xB1_7217_F7D1_CF79, 0xABC9_E3B3_9803_F2F6_AF40_F343_2672_98B6);
const HALF_PI: (u128, u128) = (0x192_1FB5_4442_D184, 0x6989_8CC5_1701_B839_A252_049C_1114_CF98);

const INVERSE_FACTORIALS: [i128; 32] = {
    let mut table = [ONE; 32];
    let mut n = 1;
    while n < table.len() {
        table[n] = table[n - 1] / n as i128;
        n += 1;
    }
    table
};

fn wide((high, low): (u128, u128)) -> IBig {
    (IBig::from(high) << 128) + IBig::from(low)
}

/// Both factors must be below 8.
fn times(a: i128, b: i128) -> i128 {
    let halves = |x: i128| (x.unsigned_abs() >> 64, x.unsigned_abs() & u128::from(u64::MAX));
    let ((a_high, a_low), (b_high, b_low)) = (halves(a), halves(b));
    let middle = a_high * b_low + a_low * b_high + ((a_low * b_low) >> 64);
    let size = (((a_high * b_high) << (128 - POINT)) + (middle >> (POINT - 64))) as i128;
    if (a < 0) == (b < 0) { size } else { -size }
}

/// The sum of `x^k / (first + step × k)!`.
fn series(x: i128, first: usize, step: usize) -> i128 {
    INVERSE_FACTORIALS[first..].iter().step_by(step).rev().fold(0, |sum, coefficient| coefficient + times(sum, x))
}

/// `x × 2^places`, cut to a whole number.
fn scaled(x: &Float, places: isize) -> IBig {
    let shift = x.exponent() + places;
    if shift < 0 { x.significand() >> shift.unsigned_abs() } else { x.significand() << shift.unsigned_abs() }
}

/// The nearest multiple of `period`, and what is left of `x`.
fn reduced(x: &Float, period: IBig) -> Option<(isize, i128)> {
    let half = &period >> 1;
    let (count, rest) = (scaled(x, (POINT + GUARD) as isize) + &half).div_rem_euclid(period);
    Some((count.try_into().ok()?, ((IBig::from(rest) - half) >> GUARD).try_into().ok()?))
}

fn ln(x: &Float) -> Option<IBig> {
    // The power of two that leaves between 3/4 and 3/2.
    let twos = (x.significand() * IBig::from(4) / IBig::from(3)).bit_len() as isize + x.exponent() - 1;
    let rest = i128::try_from(scaled(x, POINT as isize - twos)).ok()?;
    // A float's logarithm is right to 50 bits, and two terms of the series for ln(1 + miss) mend the others.
    let guess = (libm::log(rest as f64 / ONE as f64) * ONE as f64) as i128;
    let miss = times(rest, series(-guess, 0, 1)) - ONE;
    Some(IBig::from(guess + miss - times(miss, miss) / 2) + ((wide(LN_2) * IBig::from(twos)) >> GUARD))
}

/// The function of the exact number `x`, whose binary logarithm is `size`. For `Ln` it must be above zero.
pub(super) fn apply(function: Elementary, x: &Float, size: f64) -> Option<Ball> {
    let (value, twos) = match function {
        Elementary::Ln => (ln(x)?, 0),
        _ if size > LARGEST => return None,
        Elementary::Exp => reduced(x, wide(LN_2)).map(|(twos, rest)| (series(rest, 0, 1).into(), twos))?,
        Elementary::Sin | Elementary::Cos => {
            let (quarters, rest) = reduced(x, wide(HALF_PI))?;
            let (quarters, minus_square) =
                (quarters.rem_euclid(4) + isize::from(function == Elementary::Cos), -times(rest, rest));
            let value =
                if quarters % 2 == 0 { times(rest, series(minus_square, 1, 2)) } else { series(minus_square, 0, 2) };
            (if quarters % 4 < 2 { value } else { -value }.into(), 0)
        }
        _ => return None,
    };
    let ball = Ball { middle: Float::new(value, twos - POINT as isize), log_radius: LOG_ERROR + twos as f64 };
    (ball.log_size() > SMALLEST + twos as f64).then_some(ball)
}

#[cfg(test)]
mod tests {
    use dashu_float::{Context, round::mode::HalfEven};
    use proptest::prelude::*;

    use super::*;
    use crate::number::ball::log2_of_float;

    proptest! {
        #![proptest_config(crate::fuzzing::seeded(2000))]

        #[test]
        fn the_true_value_lies_in_the_ball(significand in 1i128.., cut in 0usize..127, exponent in -24isize..20, negative: bool, choice in 0usize..4) {
            let function = [Elementary::Ln, Elementary::Exp, Elementary::Sin, Elementary::Cos][choice];
            let size = IBig::from((significand >> cut).max(1));
            let exponent = exponent * if choice == 0 { 1 + 50 * isize::from(negative) } else { 1 } - size.bit_len() as isize;
            let x = Float::new(if negative && choice > 0 { -size } else { size }, exponent);
            let context = Context::<HalfEven>::new(300);
            let truth = match function {
                Elementary::Ln => context.ln(&x, None),
                Elementary::Exp => context.exp(&x, None),
                Elementary::Sin => context.sin(&x, None),
                _ => context.cos(&x, None),
            };
            let truth = truth.unwrap().value().into_repr();
            match apply(function, &x, log2_of_float(&x)) {
                Some(ball) => {
                    let error = context.sub(&truth, &ball.middle).unwrap().value().into_repr();
                    prop_assert!(log2_of_float(&error) < ball.log_radius - 1.0);
                }
                None => prop_assert!(log2_of_float(&truth) < SMALLEST + 1.0),
            }
        }
    }
}
