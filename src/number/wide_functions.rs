//! The elementary functions of [`Wide`] numbers. Three series run in fixed point, and all else is ball arithmetic, which
//! bounds its own error. The crates for double-double numbers state no bound for their functions.

use super::Elementary;
use super::wide::Wide;

/// A fixed-point number has this many bits after the point.
const POINT: i32 = 120;
const ONE: i128 = 1 << POINT;
/// This bounds the error of a series, in units of the last place. A step errs by under 4, and no series has over 32
/// steps. A table's entry is one such series, and errs by as much again through its argument.
const FIXED_ERROR: f64 = 512.0;
/// The tables have an entry at each 64th, so the argument that is left for a series is below this.
const SMALL: f64 = 1.0 / 120.0;

const LN_2_BITS: u128 = 0xB172_17F7_D1CF_79AB_C9E3_B398_03F2_F6AF;
const LN_2: Wide = Wide::new(false, LN_2_BITS, -128, 1.0);
const HALF_PI: Wide = Wide::new(false, 0xC90F_DAA2_2168_C234_C4C6_628B_80DC_1CD1, -127, 1.0);

const INVERSE_FACTORIALS: [i128; 32] = {
    let mut table = [ONE; 32];
    let mut n = 1;
    while n < table.len() {
        table[n] = table[n - 1] / n as i128;
        n += 1;
    }
    table
};

/// These are 1, 1/3, 1/5 and so on.
const INVERSE_ODDS: [i128; 9] = {
    let mut table = [ONE; 9];
    let mut n = 1;
    while n < table.len() {
        table[n] = ONE / (2 * n as i128 + 1);
        n += 1;
    }
    table
};

/// Entry n is `2^(n/64)`.
static POWERS_OF_TWO: [i128; 64] = {
    let mut table = [ONE; 64];
    let mut n = 1;
    while n < table.len() {
        table[n] = series(((LN_2_BITS >> 8) * n as u128 / 64) as i128, &INVERSE_FACTORIALS, 0, 1);
        n += 1;
    }
    table
};

/// Entry n is `atan(n/64)`, by Euler's series. Each term is a fraction of the one before, and is kept with 6 extra
/// bits.
static ARCTANGENTS: [i128; 65] = {
    const fn share(size: u128, above: u128, below: u128) -> u128 {
        size / below * above + size % below * above / below
    }
    let mut table = [0; 65];
    let mut n = 1;
    while n < table.len() as u128 {
        let norm = 4096 + n * n;
        let (mut sum, mut term, mut k) = (0, share(1 << (POINT + 6), 64 * n, norm), 0);
        while term > 0 {
            k += 2;
            (sum, term) = (sum + term, share(term, k * n * n, (k + 1) * norm));
        }
        table[n as usize] = (sum >> 6) as i128;
        n += 1;
    }
    table
};

/// Multiplies two fixed-point numbers, which must both be below 4. The result is off by under 3 units of the last
/// place.
#[inline(always)]
const fn times(a: i128, b: i128) -> i128 {
    let (a_high, a_low, b_high, b_low) = (a >> 64, a as u64 as i128, b >> 64, b as u64 as i128);
    ((a_high * b_high) << (128 - POINT))
        + ((a_high * b_low + a_low * b_high + ((a_low as u128 * b_low as u128) >> 64) as i128) >> (POINT - 64))
}

/// Returns the sum over k of `x^k × coefficients[first + step × k]`.
#[inline(always)]
const fn series(x: i128, coefficients: &[i128], first: usize, step: usize) -> i128 {
    let mut k = (coefficients.len() - first).div_ceil(step) - 1;
    let mut sum = coefficients[first + step * k];
    while k > 0 {
        k -= 1;
        sum = coefficients[first + step * k] + times(sum, x);
    }
    sum
}

/// Applies a fixed-point `function` to `x`, or returns `None` if `x` may exceed `most`. The function must be positive
/// there, and its slope below 4.
#[inline(always)]
fn in_fixed_point(x: Wide, most: f64, function: impl FnOnce(i128) -> i128) -> Option<Wide> {
    (x.bound() <= most).then_some(())?;
    let (fixed, error) = x.to_fixed(POINT);
    Some(Wide::new(false, function(fixed) as u128, -POINT, FIXED_ERROR + 4.0 * error))
}

/// Returns the whole number of periods that is nearest to `x`, and what is left of `x` after them.
#[inline(always)]
fn reduced(x: Wide, period: Wide, most: f64) -> Option<(i64, Wide)> {
    (x.bound() < most).then_some(())?;
    let count = (x.approximately() / period.approximately() + if x.is_negative() { -0.5 } else { 0.5 }) as i64;
    Some((count, if count == 0 { x } else { x.sub(period.mul(Wide::whole(count))) }))
}

/// Returns the terms of `exp(x)` from the seventh power to the twelfth, divided by `x^7`, for `x` below 2^-7.5. One
/// word is enough for them: it errs by under 2^-72, and the factor `x^7` takes that below the last place.
#[inline(always)]
fn exp_tail(x: i128) -> i128 {
    let x = (x >> (POINT - 70)) as i64;
    let step = |sum: i64, coefficient: &i128| {
        (coefficient >> (POINT - 74)) as i64 + ((i128::from(sum) * i128::from(x)) >> 70) as i64
    };
    i128::from(INVERSE_FACTORIALS[7..13].iter().rev().fold(0, step)) << (POINT - 74)
}

fn exp(x: Wide) -> Option<Wide> {
    let (count, rest) = reduced(x, LN_2.times_two_to(-6), 5e5)?;
    let power = |rest| {
        let mut coefficients = [0; 8];
        coefficients[..7].copy_from_slice(&INVERSE_FACTORIALS[..7]);
        coefficients[7] = exp_tail(rest);
        // The even and the odd terms are summed apart, so that the processor can work on both at once.
        let square = times(rest, rest);
        let sum = series(square, &coefficients, 0, 2) + times(rest, series(square, &coefficients, 1, 2));
        times(POWERS_OF_TWO[(count & 63) as usize], sum)
    };
    Some(in_fixed_point(rest, 0.0055, power)?.times_two_to((count >> 6) as i32))
}

/// Returns `atanh(x)` for a small `x`, given its `square`. Given the negated square, it returns `atan(x)`.
fn odd_series(x: Wide, square: Wide) -> Option<Wide> {
    Some(x.mul(in_fixed_point(square, SMALL * SMALL, |square| series(square, &INVERSE_ODDS, 0, 1))?))
}

fn ln(x: Wide) -> Option<Wide> {
    (x.has_bits(16) && !x.is_negative()).then_some(())?;
    if x.order().abs() < 2 && (x.approximately() - 1.0).abs() < SMALL {
        return Some(atanh(x.sub(Wide::ONE).div(x.add(Wide::ONE))?)?.times_two_to(1));
    }
    // A float's logarithm is right to 50 bits, and the series for ln(1 + miss) mends the others.
    let scaled = x.times_two_to(-x.order());
    let guess = Wide::of_float(libm::log(scaled.approximately()));
    let miss = scaled.mul(exp(guess.negated())?).sub(Wide::ONE);
    let bound = Some(miss.bound()).filter(|bound| *bound < 0.25)?;
    Some(
        guess
            .add(miss.sub(miss.mul(miss).times_two_to(-1)).widened(bound * bound * bound))
            .add(LN_2.mul(Wide::whole(x.order().into()))),
    )
}

/// Returns the sine of `x` plus `more_quarters` quarter turns. One quarter turn gives the cosine.
fn sin(x: Wide, more_quarters: i64) -> Option<Wide> {
    let (quarters, rest) = reduced(x, HALF_PI, 1e12)?;
    let (quarters, minus_square) = (quarters + more_quarters, rest.mul(rest).negated());
    let value = match quarters % 2 {
        0 => rest.mul(in_fixed_point(minus_square, 0.63, |square| series(square, &INVERSE_FACTORIALS, 1, 2))?),
        _ => in_fixed_point(minus_square, 0.63, |square| series(square, &INVERSE_FACTORIALS, 0, 2))?,
    };
    Some(if quarters & 2 == 0 { value } else { value.negated() })
}

fn atan(x: Wide) -> Option<Wide> {
    let (size, guess) = (x.abs(), x.abs().approximately());
    let is_steep = guess > 1.0;
    let index = (64.0 * if is_steep { 1.0 / guess } else { guess } + 0.5) as usize;
    let (rise, run) = if is_steep { (Wide::ONE, size) } else { (size, Wide::ONE) };
    // The table gives the angle of `slope`, and `rest` is the tangent of the angle that is left.
    let slope = Wide::whole(index as i64).times_two_to(-6);
    let rest = if index == 0 { rise.div(run)? } else { rise.sub(slope.mul(run)).div(run.add(slope.mul(rise)))? };
    let mut angle = odd_series(rest, rest.mul(rest).negated())?;
    if index > 0 {
        angle = angle.add(Wide::new(false, *ARCTANGENTS.get(index)? as u128, -POINT, 16.0));
    }
    let angle = if is_steep { HALF_PI.sub(angle) } else { angle };
    Some(if x.is_negative() { angle.negated() } else { angle })
}

fn atanh(x: Wide) -> Option<Wide> {
    let by_logarithm = || Some(ln(Wide::ONE.add(x).div(Wide::ONE.sub(x))?)?.times_two_to(-1));
    if x.approximately().abs() < 0.9 * SMALL { odd_series(x, x.mul(x)) } else { by_logarithm() }
}

fn sinh(x: Wide) -> Option<Wide> {
    match in_fixed_point(x.mul(x), 0.5, |square| series(square, &INVERSE_FACTORIALS, 1, 2)) {
        Some(ratio) => Some(x.mul(ratio)),
        None => Some(exp(x)?.sub(exp(x.negated())?).times_two_to(-1)),
    }
}

fn cosh(x: Wide) -> Option<Wide> {
    Some(exp(x)?.add(exp(x.negated())?).times_two_to(-1))
}

fn asinh(x: Wide) -> Option<Wide> {
    let side = x.mul(x).add(Wide::ONE).sqrt()?;
    if x.bound() < 0.5 {
        return atanh(x.div(side)?);
    }
    ln(x.abs().add(side)).map(|size| if x.is_negative() { size.negated() } else { size })
}

impl Wide {
    /// Applies `function`. Returns `None` outside its domain, or too near the edge of the domain.
    pub fn apply(self, function: Elementary) -> Option<Self> {
        // Beyond this, the floats that make the guesses would overflow.
        (self.has_bits(16) && (self.order().abs() < 400 || function == Elementary::Ln)).then_some(())?;
        let (below_one, above_minus_one) = (|| Self::ONE.sub(self), || Self::ONE.add(self));
        match function {
            Elementary::Exp => exp(self),
            Elementary::Ln => ln(self),
            Elementary::Sin => sin(self, 0),
            Elementary::Cos => sin(self, 1),
            Elementary::Tan => sin(self, 0)?.div(sin(self, 1)?),
            Elementary::Asin => atan(self.div(below_one().mul(above_minus_one()).sqrt()?)?),
            Elementary::Acos => Some(atan(below_one().div(above_minus_one())?.sqrt()?)?.times_two_to(1)),
            Elementary::Atan => atan(self),
            Elementary::Sinh => sinh(self),
            Elementary::Cosh => cosh(self),
            Elementary::Tanh => sinh(self)?.div(cosh(self)?),
            Elementary::Asinh => asinh(self),
            Elementary::Acosh if self.is_negative() => None,
            Elementary::Acosh => ln(self.add(below_one().negated().mul(above_minus_one()).sqrt()?)),
            Elementary::Atanh => atanh(self),
        }?
        .in_range()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::number::{Math, MathResult, Precision, Real};
    use Elementary::*;

    const FUNCTIONS: [Elementary; 14] =
        [Exp, Ln, Sin, Cos, Tan, Asin, Acos, Atan, Sinh, Cosh, Tanh, Asinh, Acosh, Atanh];

    /// Tells whether the result of `work` on big floats lies within `wide`, of which `least_bits` must be right. It is
    /// also true if neither has a result.
    fn encloses(wide: Option<Wide>, least_bits: i32, work: impl FnOnce(&Math) -> MathResult<Real>) -> bool {
        let math = Math::default();
        let check = || match (wide, work(&math)) {
            (Some(wide), Ok(truth)) => {
                let ball = wide.to_ball();
                let miss = math.ball_sum(&math.ball(&truth).unwrap(), &ball.negated()).unwrap();
                (miss.middle.significand().is_zero() || miss.log_size() < ball.log_radius)
                    && (least_bits == 0 || wide.has_bits(least_bits))
            }
            (wide, truth) => wide.is_none() && truth.is_err(),
        };
        math.calculate(Precision::for_digits(70), u64::MAX, check).result
    }

    /// Generates a fraction times a power of ten, in both forms. It is never 1.
    fn number() -> impl Strategy<Value = (Wide, Real)> {
        let tens = prop_oneof![4 => Just(0), 2 => -3..3, 1 => -30..0];
        (1u32.., 1u32.., tens, any::<bool>()).prop_map(|(above, below, tens, negative)| {
            let (math, above, below) = (Math::default(), u64::from(above) * 2 + 1, u64::from(below) * 2);
            let wide = Wide::ratio(negative, above.into(), below).mul(Wide::power_of_ten(tens).unwrap());
            let fraction = Real::ratio(if negative { -(above as i64) } else { above as i64 }, below);
            (wide, math.mul(&fraction, &math.power_of_ten(tens.into()).unwrap()).unwrap())
        })
    }

    proptest! {
        #![proptest_config(crate::fuzzing::seeded(3000))]

        #[test]
        fn a_function_encloses_its_true_value((wide, real) in number(), function in prop::sample::select(&FUNCTIONS[..])) {
            prop_assume!(wide.bound() < 1e5);
            prop_assert!(encloses(wide.apply(function), 80, |math| math.apply(function, &real)));
        }

        #[test]
        fn arithmetic_encloses_its_true_value((a, x) in number(), (b, y) in number()) {
            prop_assert!(encloses(Some(a.add(b)), 90, |math| math.add(&x, &y)));
            prop_assert!(encloses(Some(a.mul(b)), 110, |math| math.mul(&x, &y)));
            prop_assert!(encloses(a.div(b), 110, |math| math.div(&x, &y)));
            prop_assert!(encloses(a.sqrt(), 110, |math| math.sqrt(&x)));
            // What cancels leaves its error behind.
            prop_assert!(encloses(Some(b.times_two_to(-40).add(a).sub(a)), 0, |math| math.div(&y, &Real::from(1 << 40))));
        }
    }
}
