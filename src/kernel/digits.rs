//! Rounds a number to at most 17 significant digits, and prints it as the module `render` would.
//!
//! This runs for each result of a long list, so it has no loop over the digits and makes no allocation. It works out
//! eight digits at a time in one `u64`, and stores whole words into a buffer that is then cut to length.

use super::plain::{ASCII_ZEROS, POWERS_OF_TEN};
use crate::number::{Leading, MACHINE_DIGITS, Machine};
use crate::render::shown_exponent;
use crate::{Notation, Options};

const USUAL_DIGITS: usize = 15;
/// A number with more zeros than this beside its digits does not fit a [`NumberBuffer`].
const MOST_ZEROS: i64 = 20;

/// Has room for any number that is printed here, and for eight more bytes after it.
pub type NumberBuffer = [u8; 64];

/// Returns the eight ASCII digits of a `value` below 10^8, with the first digit in the lowest byte.
///
/// The value is split into two groups of four digits, then four groups of two, and then single digits. Each group has its
/// own bits of the word, so one multiplication divides all groups: `x * 10_486 >> 20` is `x / 100`, and
/// `x * 103 >> 10` is `x / 10`.
#[inline(always)]
fn eight_digits(value: u64) -> u64 {
    let high = u64::from(value as u32 / 10_000);
    let fours = high | (value - high * 10_000) << 32;
    let hundreds = (fours * 10_486) >> 20 & 0x0000_007F_0000_007F;
    let twos = hundreds | (fours - hundreds * 100) << 16;
    let tens = (twos * 103) >> 10 & 0x000F_000F_000F_000F;
    ASCII_ZEROS | tens | (twos - tens * 10) << 8
}

/// Counts the decimal digits of `value`. Zero has none.
#[inline(always)]
pub fn digit_count(value: u64) -> usize {
    // 1233 / 2^12 is close to log10(2), so the estimate is right or too low by one.
    let bits = 64 - value.leading_zeros() as usize;
    let estimate = (bits * 1233) >> 12;
    estimate + usize::from(value >= POWERS_OF_TEN[estimate])
}

/// Says with how many significant digits, and in which notation, numbers are printed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Digits {
    count: usize,
    pub notation: Notation,
}

/// The absolute value of a number after rounding. The default is zero.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Rounded {
    /// The significant digits are padded with zeros at the end, so that there are always 17.
    digits: u64,
    /// The first digit has this power of ten.
    exponent: i64,
}

impl Digits {
    pub const USUAL: Self = Self { count: USUAL_DIGITS, notation: Notation::Auto };

    /// Returns `None` if `options` ask for more digits than a machine word holds.
    pub fn new(options: &Options) -> Option<Self> {
        let count = options.printed_digits();
        (count <= MACHINE_DIGITS).then_some(Self { count, notation: options.notation })
    }

    /// Rounds `whole × 10^place` half up, where `whole` has 18 or 19 digits. Also returns whether it was exactly a tie.
    #[inline(always)]
    pub fn round(self, whole: u64, place: i64) -> (Rounded, bool) {
        let has_18_digits = whole < POWERS_OF_TEN[18];
        let nineteen_digits = if has_18_digits { whole * 10 } else { whole };
        let last_kept_place = POWERS_OF_TEN[19 - self.count];
        let raised = nineteen_digits + last_kept_place / 2;
        // Both branches give the same value, but the compiler turns a division by a constant into a multiplication.
        let kept = if self.count == USUAL_DIGITS {
            raised / POWERS_OF_TEN[19 - USUAL_DIGITS]
        } else {
            raised / last_kept_place
        };

        // Rounding 99…9 up gives one more digit.
        let has_carried = kept == POWERS_OF_TEN[self.count];
        let digits = if has_carried {
            POWERS_OF_TEN[MACHINE_DIGITS - 1]
        } else {
            kept * POWERS_OF_TEN[MACHINE_DIGITS - self.count]
        };
        let exponent = place + 18 - i64::from(has_18_digits) + i64::from(has_carried);
        let is_tie = kept * last_kept_place == raised;
        (Rounded { digits, exponent }, is_tie)
    }

    /// Appends `number` with the decimal mark `mark`. Returns `None`, and appends nothing, if a digit is in doubt.
    #[inline]
    pub fn write(self, number: Machine, mark: u8, output: &mut Vec<u8>) -> Option<()> {
        if number.sign().is_eq() {
            output.push(b'0');
            return Some(());
        }
        // The true value lies between two bounds, which must round to the same digits.
        let Leading { least, most, place } = number.leading()?;
        let (rounded, _) = self.round(least, place);
        if least != most && rounded != self.round(most, place).0 {
            return None;
        }
        self.lay_out(number.sign().is_lt(), rounded, mark, output)
    }

    /// Appends a rounded number without its trailing zeros. Returns `None` if only the evaluator can print it.
    #[inline(always)]
    pub fn lay_out(self, negative: bool, size: Rounded, mark: u8, output: &mut Vec<u8>) -> Option<()> {
        let old_length = output.len();
        output.extend_from_slice(&[0; size_of::<NumberBuffer>()]);
        let length = self.lay_out_in(negative, size, mark, output.last_chunk_mut()?);
        output.truncate(old_length + length.unwrap_or(0));
        length.map(drop)
    }

    /// Writes a rounded number at the start of `buffer`, and returns its length. The bytes after it are left undefined.
    /// Returns `None` if only the evaluator can print the number.
    #[inline(always)]
    pub fn lay_out_in(self, negative: bool, size: Rounded, mark: u8, buffer: &mut NumberBuffer) -> Option<usize> {
        let written_exponent = shown_exponent(self.notation, size.exponent);
        let first_digit_power = size.exponent - written_exponent.unwrap_or(0);
        // Where zeros stand for the last digits of a whole number, the evaluator adds a note.
        if self.notation == Notation::Plain && size.exponent >= self.count as i64 {
            return None;
        }
        if !(-MOST_ZEROS..=MOST_ZEROS).contains(&first_digit_power) {
            return None;
        }
        let end = write_mantissa(negative, size.digits, first_digit_power, mark, buffer);
        match written_exponent {
            Some(exponent) => Some(write_exponent(exponent, end, buffer)),
            None => Some(end),
        }
    }
}

/// Writes the sign and the 17 `digits` without trailing zeros, and returns where they end.
/// The first digit has the power of ten `first_digit_power`: that is 2 in `123.4`, and -2 in `0.01234`.
#[inline(always)]
fn write_mantissa(negative: bool, digits: u64, first_digit_power: i64, mark: u8, buffer: &mut NumberBuffer) -> usize {
    let first_digit = b'0' + (digits / POWERS_OF_TEN[16]) as u8;
    let rest = digits % POWERS_OF_TEN[16];
    let rest =
        u128::from(eight_digits(rest / POWERS_OF_TEN[8])) | u128::from(eight_digits(rest % POWERS_OF_TEN[8])) << 64;
    let trailing_zeros = (rest ^ u128::from_le_bytes([b'0'; 16])).leading_zeros() as usize / 8;
    let rest_length = 16 - trailing_zeros;

    // The digits are stored over a run of zeros, which supplies the zeros of `0.001` and of `1000`.
    buffer[..32].fill(b'0');
    buffer[0] = if negative { b'-' } else { b'0' };
    let after_sign = usize::from(negative);
    let before_first = if first_digit_power < 0 { 1 + first_digit_power.unsigned_abs() as usize } else { 0 };
    let first_at = after_sign + before_first;
    buffer[first_at] = first_digit;
    buffer[first_at + 1..first_at + 17].copy_from_slice(&rest.to_le_bytes());

    // A number below one has its mark after the first zero.
    let Ok(rest_before_mark) = usize::try_from(first_digit_power) else {
        buffer[after_sign + 1] = mark;
        return first_at + 1 + rest_length;
    };
    let mark_at = first_at + 1 + rest_before_mark;
    // A whole number has no mark.
    if rest_length <= rest_before_mark {
        return mark_at;
    }
    // The decimals are stored again, one byte further on, to make room for the mark.
    let decimals = rest >> (8 * rest_before_mark);
    buffer[mark_at] = mark;
    buffer[mark_at + 1..mark_at + 17].copy_from_slice(&decimals.to_le_bytes());
    first_at + 2 + rest_length
}

/// Writes an exponent such as `e-7` at offset `at`, and returns where it ends.
#[inline(always)]
fn write_exponent(exponent: i64, at: usize, buffer: &mut NumberBuffer) -> usize {
    // The digits of a positive exponent overwrite the minus sign.
    buffer[at..at + 2].copy_from_slice(b"e-");
    let digits_at = at + 1 + usize::from(exponent < 0);
    let count = digit_count(exponent.unsigned_abs());
    let without_leading_zeros = eight_digits(exponent.unsigned_abs()) >> (64 - 8 * count);
    buffer[digits_at..digits_at + 8].copy_from_slice(&without_leading_zeros.to_le_bytes());
    digits_at + count
}
