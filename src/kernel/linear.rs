//! Converts a plain number by a factor and an offset, with integer arithmetic.
//!
//! The digits are scaled to 19 and multiplied by the factor as a 128-bit binary fraction, rounded up. The whole part
//! of the product has 18 or 19 digits, and rounding half up to 17 or fewer needs nothing more. That whole part can be
//! one too high only if the fraction after it is almost zero, which matters only on a tie.

use super::digits::{Digits, Rounded, digit_count};
use super::plain::{LARGEST_EXPONENT, POWERS, Plain};
use crate::number::{Math, MathResult, Precision, Real, Rounding};

use crate::{Options, limits};

/// `(x × multiplier + addend) × ±fraction / 2^128 × 10^power`.
pub struct LinearPlan {
    /// The multiplier and the addend, unless there is no offset.
    offset: Option<(i64, i64)>,
    negative: bool,
    /// At least a tenth.
    fraction: u128,
    power: i64,
    /// Whether the factor is a rational so small that the whole part is always right.
    is_sure: bool,
    pub digits: Digits,
}

#[derive(Clone, Copy, Default)]
pub struct Converted {
    pub negative: bool,
    pub size: Rounded,
}

impl LinearPlan {
    /// For `slope × x + shift`.
    pub fn new(line: &[Real; 2], options: &Options) -> Option<Self> {
        let math = Math::default();
        math.calculate(Precision::for_digits(100), limits::STEPS, || Self::with_math(line, options, &math))
            .result
            .ok()
            .flatten()
            .filter(|plan| plan.power.abs() <= LARGEST_EXPONENT)
    }

    fn with_math([slope, shift]: &[Real; 2], options: &Options, math: &Math) -> MathResult<Option<Self>> {
        let (mut factor, mut offset) = (slope.abs(), None);
        if !shift.is_zero() {
            let shift = math.div(shift, slope)?;
            offset = shift
                .as_rational()
                .and_then(|shift| i64::try_from(shift.denominator()).ok().zip(i64::try_from(shift.numerator()).ok()));
            let Some((multiplier, _)) = offset else { return Ok(None) };
            factor = math.div(&factor, &multiplier.into())?;
        }
        if math.right_digits(&factor) < 60 {
            return Ok(None);
        }
        let power = math.significant(&factor, 50)?.exponent() + 1;
        let factor = math.mul(&factor, &math.power_of_ten(-power)?)?;
        let scaled = math.round(&math.mul(&factor, &math.powi(&2.into(), 128)?)?, Rounding::Up)?;
        let Some(fraction) = scaled.as_integer().and_then(|scaled| u128::try_from(scaled).ok()?.checked_add(1)) else {
            return Ok(None);
        };
        let is_sure = factor
            .as_rational()
            .is_some_and(|factor| u64::try_from(factor.denominator()).is_ok_and(|denominator| denominator < 1 << 60));
        Ok(Digits::new(options).map(|digits| Self {
            offset,
            negative: slope.is_negative(),
            fraction,
            power,
            is_sure,
            digits,
        }))
    }

    /// Appends the converted number with the decimal mark `mark`, or appends nothing and gives `None`.
    #[inline(always)]
    pub fn write(&self, number: Plain, mark: u8, output: &mut Vec<u8>) -> Option<()> {
        let Converted { negative, size } = self.convert(number, self.digits)?;
        self.digits.lay_out(negative, size, mark, output)
    }

    #[inline(always)]
    pub fn convert(&self, number: Plain, digits: Digits) -> Option<Converted> {
        let number = self.offset.map_or(Some(number), |(multiplier, addend)| shifted(number, multiplier, addend))?;
        if number.digits == 0 {
            return Some(Converted::default());
        }
        let length = digit_count(number.digits);
        let scaled = u128::from(number.digits * POWERS[19 - length]);
        let product = scaled * (self.fraction >> 64) + ((scaled * (self.fraction & u128::from(u64::MAX))) >> 64);
        let (whole, fraction) = ((product >> 64) as u64, product as u64);
        let (rounded, is_tie) = digits.round(whole, number.place + length as i64 + self.power - 19);
        if fraction < 4 && !self.is_sure && is_tie {
            return None;
        }
        Some(Converted { negative: number.negative != self.negative, size: rounded })
    }
}

/// `number × multiplier + addend`, if it has at most 19 digits.
#[inline]
fn shifted(number: Plain, multiplier: i64, addend: i64) -> Option<Plain> {
    let scale = i128::from(*POWERS.get(usize::try_from(number.place.unsigned_abs()).ok()?)?);
    let own = i128::from(number.digits).checked_mul(if number.negative { -multiplier } else { multiplier }.into())?;
    let sum = match number.place < 0 {
        true => own.checked_add(scale.checked_mul(addend.into())?)?,
        false => own.checked_mul(scale)?.checked_add(addend.into())?,
    };
    let digits = u64::try_from(sum.unsigned_abs()).ok().filter(|digits| *digits < POWERS[19])?;
    Some(Plain { negative: sum < 0, digits, place: number.place.min(0) })
}
