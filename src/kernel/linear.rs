//! Converts a plain number by a factor and an offset, with integer arithmetic. Most unit conversions are of this kind.
//!
//! The digits of the number are padded to 19, and multiplied by the factor. The factor is held as a 128-bit binary
//! fraction that was rounded up. The whole part of the product has 18 or 19 digits, which is enough for rounding half up
//! to 17 digits or fewer.
//!
//! Because the factor was rounded up, the whole part can be too high by one, but only if the fraction after it is almost
//! zero. That changes the rounded result only on a tie, so such a number is left to the evaluator.

use super::digits::{Digits, Rounded, digit_count};
use super::plain::{LARGEST_EXPONENT, POWERS_OF_TEN, Plain};
use crate::number::{Math, MathResult, Precision, Real, Rounding};
use crate::{Options, limits};

/// The factor is prepared with this many digits.
const WORKING_DIGITS: usize = 100;
/// If fewer digits of the factor are known to be right, its 128 bits cannot be trusted.
const FEWEST_RIGHT_DIGITS: usize = 60;
/// The error of a product is less than this many units of the 64-bit fraction after its whole part.
const PRODUCT_ERROR: u64 = 4;

/// Calculates `(x × multiplier + addend) × ±fraction / 2^128 × 10^power`.
pub struct LinearPlan {
    offset: Option<Offset>,
    negative: bool,
    /// `fraction / 2^128` is at least 0.1, and less than 1.
    fraction: u128,
    power: i64,
    /// This is set if the factor is a ratio with a small denominator. The true product is then never just below a whole
    /// number, so the error of the factor cannot change the whole part.
    is_whole_part_exact: bool,
    pub digits: Digits,
}

/// Stands for `x + addend / multiplier`. To stay in whole numbers, `x` is multiplied, and the factor is divided to match.
#[derive(Clone, Copy)]
struct Offset {
    multiplier: i64,
    addend: i64,
}

/// A rounded result. The default is zero.
#[derive(Clone, Copy, Default)]
pub struct Converted {
    pub negative: bool,
    pub size: Rounded,
}

impl LinearPlan {
    /// Makes the plan for `slope × x + shift`. Returns `None` if machine words cannot calculate that reliably.
    pub fn new([slope, shift]: &[Real; 2], options: &Options) -> Option<Self> {
        let digits = Digits::new(options)?;
        let math = Math::default();
        let prepare = || Self::prepare(slope, shift, digits, &math);
        let plan = math.calculate(Precision::for_digits(WORKING_DIGITS), limits::STEPS, prepare).result.ok()??;
        (plan.power.abs() <= LARGEST_EXPONENT).then_some(plan)
    }

    fn prepare(slope: &Real, shift: &Real, digits: Digits, math: &Math) -> MathResult<Option<Self>> {
        let mut factor = slope.abs();
        let mut offset = None;
        if !shift.is_zero() {
            let Some(ratio) = Offset::of(&math.div(shift, slope)?) else { return Ok(None) };
            factor = math.div(&factor, &ratio.multiplier.into())?;
            offset = Some(ratio);
        }
        if math.right_digits(&factor) < FEWEST_RIGHT_DIGITS {
            return Ok(None);
        }
        let power = math.significant(&factor, 50)?.exponent() + 1;
        let mantissa = math.mul(&factor, &math.power_of_ten(-power)?)?;
        let Some(fraction) = binary_fraction_above(&mantissa, math)? else { return Ok(None) };
        Ok(Some(Self {
            offset,
            negative: slope.is_negative(),
            fraction,
            power,
            is_whole_part_exact: has_small_denominator(&mantissa),
            digits,
        }))
    }

    /// Appends the converted number with the decimal mark `mark`, or appends nothing and returns `None`.
    #[inline(always)]
    pub fn write(&self, number: Plain, mark: u8, output: &mut Vec<u8>) -> Option<()> {
        let Converted { negative, size } = self.convert(number, self.digits)?;
        self.digits.lay_out(negative, size, mark, output)
    }

    /// Converts and rounds `number`. Returns `None` if it overflows, or if the last digit is in doubt.
    /// `digits` must equal `self.digits`. It is a parameter so that a caller's loop can be compiled for a constant.
    #[inline(always)]
    pub fn convert(&self, number: Plain, digits: Digits) -> Option<Converted> {
        let number = match self.offset {
            Some(offset) => offset.apply(number)?,
            None => number,
        };
        if number.digits == 0 {
            return Some(Converted::default());
        }
        let length = digit_count(number.digits);
        let padded = u128::from(number.digits * POWERS_OF_TEN[19 - length]);

        // The full product has 192 bits, of which the lowest 64 are dropped.
        let high_product = padded * (self.fraction >> 64);
        let low_product = padded * (self.fraction & u128::from(u64::MAX));
        let product = high_product + (low_product >> 64);
        let whole = (product >> 64) as u64;
        let fraction = product as u64;

        let (rounded, is_tie) = digits.round(whole, number.place + length as i64 + self.power - 19);
        let may_be_too_high = fraction < PRODUCT_ERROR && !self.is_whole_part_exact;
        if may_be_too_high && is_tie {
            return None;
        }
        Some(Converted { negative: number.negative != self.negative, size: rounded })
    }
}

/// Returns a whole number just above `mantissa × 2^128`, if that fits 128 bits.
fn binary_fraction_above(mantissa: &Real, math: &Math) -> MathResult<Option<u128>> {
    let scaled = math.mul(mantissa, &math.powi(&2.into(), 128)?)?;
    let rounded_up = math.round(&scaled, Rounding::Up)?;
    Ok(rounded_up.as_integer().and_then(|whole| u128::try_from(whole).ok()?.checked_add(1)))
}

/// Tells whether `number` is a ratio whose denominator has at most 60 bits. A product with it that is not whole then
/// misses each whole number by far more than the error of the 128-bit factor.
fn has_small_denominator(number: &Real) -> bool {
    let Some(ratio) = number.as_rational() else { return false };
    u64::try_from(ratio.denominator()).is_ok_and(|denominator| denominator < 1 << 60)
}

impl Offset {
    /// Returns `None` unless `offset` is a ratio of two numbers that fit machine words.
    fn of(offset: &Real) -> Option<Self> {
        let ratio = offset.as_rational()?;
        let multiplier = i64::try_from(ratio.denominator()).ok()?;
        let addend = i64::try_from(ratio.numerator()).ok()?;
        Some(Self { multiplier, addend })
    }

    /// Returns `number × multiplier + addend` exactly, if that has at most 19 digits.
    #[inline]
    fn apply(self, number: Plain) -> Option<Plain> {
        let scale = i128::from(*POWERS_OF_TEN.get(usize::try_from(number.place.unsigned_abs()).ok()?)?);
        let signed_multiplier = if number.negative { -self.multiplier } else { self.multiplier };
        let product = i128::from(number.digits).checked_mul(signed_multiplier.into())?;
        // Both terms are brought to the smaller of their powers of ten.
        let sum = if number.place < 0 {
            product.checked_add(scale.checked_mul(self.addend.into())?)?
        } else {
            product.checked_mul(scale)?.checked_add(self.addend.into())?
        };
        let digits = u64::try_from(sum.unsigned_abs()).ok().filter(|digits| *digits < POWERS_OF_TEN[19])?;
        Some(Plain { negative: sum < 0, digits, place: number.place.min(0) })
    }
}
