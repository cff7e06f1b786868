//! Converts a plain number with integer arithmetic. It prints the bytes that the evaluator would, or it declines.
//!
//! The digits are scaled to 19 and multiplied by the factor as a 128-bit binary fraction, rounded up. The whole part
//! of the product has 18 or 19 digits, and rounding half up to 17 or fewer needs nothing more. That whole part can be
//! one too high only if the fraction after it is almost zero, which matters only on a tie.

use crate::eval::Affine;
use crate::number::{Math, MathResult, Precision, Rounding};
use crate::render::shown_exponent;
use crate::{Notation, Options, limits};

const MOST_DIGITS: usize = 17;
/// Larger written exponents go to the evaluator, which knows the limits.
const LARGEST_EXPONENT: i64 = 999;
/// More zeros than this do not fit the scratch space.
const MOST_ZEROS: i64 = 20;

const POWERS: [u64; 20] = {
    let mut powers = [1; 20];
    let mut index = 1;
    while index < powers.len() {
        powers[index] = powers[index - 1] * 10;
        index += 1;
    }
    powers
};

/// `±digits × 10^place`, with at most 19 digits.
#[derive(Clone, Copy, Debug)]
pub struct Plain {
    negative: bool,
    digits: u64,
    place: i64,
}

const ZEROS: u64 = u64::from_le_bytes([b'0'; 8]);

/// Appends the digits from `at` on to `value`, and gives where they end. It wraps past 19, which the caller counts.
#[inline(always)]
fn read_digits(bytes: &[u8], mut at: usize, value: &mut u64) -> usize {
    // Eight at a time, with no branch on how many there are: that would be mispredicted on most lines.
    while let Some(word) = bytes.get(at..).and_then(<[u8]>::first_chunk) {
        let digits = u64::from_le_bytes(*word) ^ ZEROS;
        let others = (digits.wrapping_add(0x7676_7676_7676_7676) | digits) & 0x8080_8080_8080_8080;
        let count = others.trailing_zeros() as usize / 8;
        let digits = digits.unbounded_shl(64 - 8 * count as u32);
        let pairs = (digits.wrapping_mul(1 + (10 << 8)) >> 8) & 0x00FF_00FF_00FF_00FF;
        let fours = (pairs.wrapping_mul(1 + (100 << 16)) >> 16) & 0x0000_FFFF_0000_FFFF;
        *value = value.wrapping_mul(POWERS[count]).wrapping_add(fours.wrapping_mul(1 + (10_000 << 32)) >> 32);
        at += count;
        if count < 8 {
            return at;
        }
    }
    while let Some(digit) = bytes.get(at).map(|byte| byte.wrapping_sub(b'0')).filter(|digit| *digit < 10) {
        *value = value.wrapping_mul(10).wrapping_add(digit.into());
        at += 1;
    }
    at
}

/// The number at `at`, after any blanks, and where it ends. `mark` is the decimal mark.
#[inline(always)]
pub fn read_plain(bytes: &[u8], mut at: usize, mark: u8) -> Option<(Plain, usize)> {
    while matches!(bytes.get(at), Some(b' ' | b'\t')) {
        at += 1;
    }
    let negative = bytes.get(at) == Some(&b'-');
    let start = at + usize::from(negative || bytes.get(at) == Some(&b'+'));
    let (mut digits, mut place) = (0, 0);
    let mut end = read_digits(bytes, start, &mut digits);
    let mut count = end - start;
    if bytes.get(end) == Some(&mark) && (count > 0 || mark == b'.') {
        let fraction_end = read_digits(bytes, end + 1, &mut digits);
        let decimals = fraction_end - end - 1;
        if decimals == 0 {
            return None;
        }
        (count, place, end) = (count + decimals, -(decimals as i64), fraction_end);
    }
    if count == 0 || count > 19 && !has_few_digits(&bytes[start..end]) {
        return None;
    }
    match bytes.get(end) {
        Some(b'e' | b'E') => {
            let sign = bytes.get(end + 1).filter(|byte| matches!(byte, b'-' | b'+'));
            let (from, mut exponent) = (end + 1 + usize::from(sign.is_some()), 0);
            let to = read_digits(bytes, from, &mut exponent);
            if to - from > 4 || exponent as i64 > LARGEST_EXPONENT {
                return None;
            }
            if to > from {
                place += if sign == Some(&b'-') { -(exponent as i64) } else { exponent as i64 };
                end = to;
            }
        }
        // `0x1f` and `0b101`.
        Some(b'x' | b'b') if digits == 0 => return None,
        _ => {}
    }
    Some((Plain { negative, digits, place }, end))
}

/// Whether a long number is long only for its leading zeros.
#[cold]
fn has_few_digits(number: &[u8]) -> bool {
    number.len() < LARGEST_EXPONENT as usize
        && number.iter().filter(|byte| byte.is_ascii_digit()).skip_while(|byte| **byte == b'0').count() <= 19
}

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
        math.begin(Precision::for_digits(100), limits::STEPS);
        Self::with_math(affine, options, &math)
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
        if !(-MOST_ZEROS..=MOST_ZEROS).contains(&point) {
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
