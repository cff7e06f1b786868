//! Converts a plain number with integer arithmetic. It prints the bytes that the evaluator would, or it declines.
//!
//! The digits are scaled to 19 and multiplied by the factor as a 128-bit binary fraction, rounded up. The whole part
//! of the product has 18 or 19 digits, and rounding half up to 17 or fewer needs nothing more. That whole part can be
//! one too high only if the fraction after it is almost zero, which matters only on a tie.

use super::plain::{LARGEST_EXPONENT, POWERS, Plain, ZEROS};
use crate::number::{Math, MathResult, Precision, Rounding};
use crate::render::shown_exponent;
use crate::session::Affine;
use crate::{Notation, Options, limits};

const MOST_DIGITS: usize = 17;
/// More zeros than this do not fit the scratch space.
const MOST_ZEROS: i64 = 20;

/// The four ASCII digits of each number, the first in the lowest byte.
static FOUR_DIGITS: [u32; 10_000] = {
    let mut table = [0; 10_000];
    let mut n = 0;
    while n < 10_000 {
        table[n as usize] = ZEROS as u32 | (n / 1000) | (n / 100 % 10) << 8 | (n / 10 % 10) << 16 | (n % 10) << 24;
        n += 1;
    }
    table
};

#[inline(always)]
fn eight_digits(value: u64) -> u64 {
    let value = value as u32;
    u64::from(FOUR_DIGITS[(value / 10_000) as usize]) | u64::from(FOUR_DIGITS[(value % 10_000) as usize]) << 32
}

#[inline(always)]
fn digit_count(value: u64) -> usize {
    let guess = ((64 - value.leading_zeros() as usize) * 1233) >> 12;
    guess + usize::from(value >= POWERS[guess])
}

/// `(x × multiplier + addend) × ±fraction / 2^128 × 10^power`.
pub struct Plan {
    /// The multiplier and the addend, unless there is no offset.
    offset: Option<(i64, i64)>,
    negative: bool,
    /// At least a tenth.
    fraction: u128,
    power: i64,
    /// Whether the factor is a rational so small that the whole part is always right.
    is_sure: bool,
    digits: usize,
    notation: Notation,
}

impl Plan {
    pub fn new(affine: &Affine, options: &Options) -> Option<Self> {
        let math = Math::default();
        math.calculate(Precision::for_digits(100), limits::STEPS, || Self::with_math(affine, options, &math))
            .result
            .ok()
            .flatten()
            .filter(|plan| plan.digits <= MOST_DIGITS && plan.power.abs() <= LARGEST_EXPONENT)
    }

    fn with_math(affine: &Affine, options: &Options, math: &Math) -> MathResult<Option<Self>> {
        let (mut factor, mut offset) = (affine.slope.abs(), None);
        if !affine.shift.is_zero() {
            let shift = math.div(&affine.shift, &affine.slope)?;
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
        let (digits, notation) = (options.printed_digits(), options.notation);
        Ok(Some(Self { offset, negative: affine.slope.is_negative(), fraction, power, is_sure, digits, notation }))
    }

    /// Appends the converted number with the decimal mark `mark`, or appends nothing and gives `None`.
    #[inline(always)]
    pub fn write(&self, number: Plain, mark: u8, output: &mut Vec<u8>) -> Option<()> {
        let number = self.offset.map_or(Some(number), |(multiplier, addend)| shifted(number, multiplier, addend))?;
        if number.digits == 0 {
            output.push(b'0');
            return Some(());
        }
        let length = digit_count(number.digits);
        let scaled = u128::from(number.digits * POWERS[19 - length]);
        let product = scaled * (self.fraction >> 64) + ((scaled * (self.fraction & u128::from(u64::MAX))) >> 64);
        let (whole, fraction) = ((product >> 64) as u64, product as u64);
        let is_short = whole < POWERS[18];
        let unit = POWERS[19 - usize::from(is_short) - self.digits];
        let raised = whole + unit / 2;
        let rounded = raised / unit;
        if fraction < 4 && !self.is_sure && rounded * unit == raised {
            return None;
        }
        let carried = rounded == POWERS[self.digits];
        let seventeen = if carried { POWERS[MOST_DIGITS - 1] } else { rounded * POWERS[MOST_DIGITS - self.digits] };
        let exponent = number.place + length as i64 + self.power - 1 - i64::from(is_short) + i64::from(carried);
        self.lay_out(number.negative != self.negative, seventeen, exponent, mark, output)
    }

    /// Appends seventeen digits, of which the first has the power `exponent`, without their trailing zeros.
    #[inline(always)]
    fn lay_out(&self, negative: bool, digits: u64, exponent: i64, mark: u8, output: &mut Vec<u8>) -> Option<()> {
        let shown = shown_exponent(self.notation, exponent);
        let point = exponent - shown.unwrap_or(0);
        // Zeros in place of a whole number's last digits get a note from the evaluator.
        let may_hide_digits = self.notation == Notation::Plain && exponent >= self.digits as i64;
        if may_hide_digits || !(-MOST_ZEROS..=MOST_ZEROS).contains(&point) {
            return None;
        }
        let (first, rest) = (b'0' + (digits / POWERS[16]) as u8, digits % POWERS[16]);
        let rest = u128::from(eight_digits(rest / POWERS[8])) | u128::from(eight_digits(rest % POWERS[8])) << 64;
        let more = 16 - (rest ^ u128::from_le_bytes([b'0'; 16])).leading_zeros() as usize / 8;

        // Whole words are stored into a run of zeros, which is then cut to length.
        let base = output.len();
        output.extend_from_slice(&[b'0'; 48]);
        let space = output.last_chunk_mut::<48>()?;
        let start = usize::from(negative);
        space[0] = if negative { b'-' } else { b'0' };
        let lead = start + if point < 0 { 1 + point.unsigned_abs() as usize } else { 0 };
        space[lead] = first;
        space[lead + 1..lead + 17].copy_from_slice(&rest.to_le_bytes());
        let end = match usize::try_from(point) {
            Err(_) => {
                space[start + 1] = mark;
                lead + 1 + more
            }
            Ok(point) if more <= point => lead + 1 + point,
            Ok(point) => {
                space[lead + 1 + point] = mark;
                space[lead + 2 + point..lead + 18 + point].copy_from_slice(&(rest >> (8 * point)).to_le_bytes());
                lead + 2 + more
            }
        };
        output.truncate(base + end);
        if let Some(exponent) = shown {
            output.extend_from_slice(if exponent < 0 { b"e-" } else { b"e" });
            let size = exponent.unsigned_abs();
            output.extend_from_slice(&eight_digits(size).to_le_bytes()[8 - digit_count(size)..]);
        }
        Some(())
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
