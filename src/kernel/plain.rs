//! Reads a plain decimal number, such as `-12.5e3`, into machine words.
//!
//! This is the kernel's own reader, and the first test of what the kernel may take. It accepts a number only if the
//! parser is sure to give it the same value. For any other text it returns `None`, and the evaluator gets the line.

use crate::number::{Machine, Math, MathResult, Real};

/// A number with a larger written exponent goes to the evaluator, which knows the limits of size.
pub const LARGEST_EXPONENT: i64 = 999;
/// An exponent with more digits than this, counting leading zeros, goes to the evaluator.
const MOST_EXPONENT_DIGITS: usize = 4;
/// Any number of this many digits fits a `u64`.
const MOST_DIGITS: usize = 19;

/// Holds eight times the character `0`.
pub const ASCII_ZEROS: u64 = u64::from_le_bytes([b'0'; 8]);

/// Holds 10^0 to 10^19, which are all the powers of ten that fit a `u64`.
pub const POWERS_OF_TEN: [u64; 20] = {
    let mut powers = [1; 20];
    let mut index = 1;
    while index < powers.len() {
        powers[index] = powers[index - 1] * 10;
        index += 1;
    }
    powers
};

/// The number `±digits × 10^place`, with at most 19 digits.
#[derive(Clone, Copy, Debug, Default)]
pub struct Plain {
    pub negative: bool,
    pub digits: u64,
    pub place: i64,
}

impl From<Plain> for Machine {
    #[inline(always)]
    fn from(plain: Plain) -> Self {
        Self::decimal(plain.negative, plain.digits, plain.place as i32)
    }
}

impl Plain {
    /// Returns the exact value, for the evaluator.
    pub fn value(self, math: &Math) -> MathResult<Real> {
        let size = math.scientific(self.digits.into(), self.place)?;
        Ok(if self.negative { size.negated() } else { size })
    }

    /// Returns the power of ten by which the digits are divided, if `place` is between -19 and 0.
    #[inline(always)]
    fn divisor(self) -> Option<u64> {
        // A positive place wraps around to a huge index.
        POWERS_OF_TEN.get(self.place.wrapping_neg() as usize).copied()
    }

    /// Tells whether the absolute value is surely below `bound`. It may say no for a number that is, such as `1e1`,
    /// but it is cheaper than [`Self::approximately`].
    #[inline(always)]
    pub fn is_smaller_than(self, bound: u64) -> bool {
        self.divisor().is_some_and(|divisor| self.digits < divisor.saturating_mul(bound))
    }

    /// Returns the value to about 15 digits. That is good enough for a comparison, but never for a result.
    #[inline(always)]
    pub fn approximately(self) -> f64 {
        let size = match self.divisor() {
            Some(divisor) => self.digits as f64 / divisor as f64,
            None => self.digits as f64 * 10f64.powi(self.place as i32),
        };
        if self.negative { -size } else { size }
    }
}

/// Reads the number at offset `at`, after any blanks, and returns it with the offset of its end.
/// `mark` is the decimal mark. Returns `None` if there is no number, or if the evaluator must read it.
#[inline(always)]
pub fn read_plain(bytes: &[u8], mut at: usize, mark: u8) -> Option<(Plain, usize)> {
    while matches!(bytes.get(at), Some(b' ' | b'\t')) {
        at += 1;
    }
    let negative = bytes.get(at) == Some(&b'-');
    let has_sign = negative || bytes.get(at) == Some(&b'+');
    let start = at + usize::from(has_sign);

    let mut digits = 0;
    let mut place = 0;
    let mut end = read_digits(bytes, start, &mut digits);
    let mut count = end - start;
    // A number may start with its decimal point, as `.5` does, but not with a decimal comma.
    if bytes.get(end) == Some(&mark) && (count > 0 || mark == b'.') {
        let decimals_end = read_digits(bytes, end + 1, &mut digits);
        let decimals = decimals_end - end - 1;
        // The parser decides what a mark without a digit after it means, as in `5.` or `1..3`.
        if decimals == 0 {
            return None;
        }
        count += decimals;
        place = -(decimals as i64);
        end = decimals_end;
    }
    // The text does not start with a number.
    if count == 0 {
        return None;
    }
    // The digits have overflowed the machine word.
    if count > MOST_DIGITS && !is_long_only_by_leading_zeros(&bytes[start..end]) {
        return None;
    }
    match bytes.get(end) {
        Some(b'e' | b'E') => end = read_exponent(bytes, end, &mut place)?,
        // The zero starts a number in another base: `0x1f`, `0o17` or `0b101`.
        Some(b'x' | b'o' | b'b') if digits == 0 => return None,
        // The count of zeros has a meaning in a wire gauge, where `00` is not `0`.
        _ if digits == 0 && place == 0 && count > 1 => return None,
        _ => {}
    }
    Some((Plain { negative, digits, place }, end))
}

/// Adds the exponent after the `e` at offset `e_at` to `place`, and returns the offset at which the number ends.
/// Returns `None` if the exponent is too large for the kernel.
#[inline(always)]
fn read_exponent(bytes: &[u8], e_at: usize, place: &mut i64) -> Option<usize> {
    let sign = bytes.get(e_at + 1).filter(|byte| matches!(byte, b'-' | b'+'));
    let start = e_at + 1 + usize::from(sign.is_some());
    let mut exponent = 0;
    let end = read_digits(bytes, start, &mut exponent);
    if end - start > MOST_EXPONENT_DIGITS || exponent as i64 > LARGEST_EXPONENT {
        return None;
    }
    // Without digits, the `e` starts a unit, as in `5eV`.
    if end == start {
        return Some(e_at);
    }
    *place += if sign == Some(&b'-') { -(exponent as i64) } else { exponent as i64 };
    Some(end)
}

/// Appends the digits from offset `at` on to the digits of `value`, and returns the offset of their end.
/// With more than 19 digits `value` wraps around, so the caller must count them.
#[inline(always)]
fn read_digits(bytes: &[u8], mut at: usize, value: &mut u64) -> usize {
    // Eight bytes are read at a time. A branch for each digit would be mispredicted on most lines.
    while let Some(word) = bytes.get(at..).and_then(<[u8]>::first_chunk) {
        // The bytes of digits become 0 to 9. Adding 0x76 then sets the top bit of any byte that is larger.
        let digits = u64::from_le_bytes(*word) ^ ASCII_ZEROS;
        let non_digits = (digits.wrapping_add(0x7676_7676_7676_7676) | digits) & 0x8080_8080_8080_8080;
        let count = non_digits.trailing_zeros() as usize / 8;
        // The shift drops the bytes after the digits, and pads the number with leading zeros.
        let padded = digits.unbounded_shl(64 - 8 * count as u32);
        *value = value.wrapping_mul(POWERS_OF_TEN[count]).wrapping_add(value_of_eight_digits(padded));
        at += count;
        if count < 8 {
            return at;
        }
    }
    // Fewer than eight bytes are left.
    while let Some(digit) = bytes.get(at).map(|byte| byte.wrapping_sub(b'0')).filter(|digit| *digit < 10) {
        *value = value.wrapping_mul(10).wrapping_add(digit.into());
        at += 1;
    }
    at
}

/// Returns the number whose decimal digits are the bytes of `digits`, with the first digit in the lowest byte.
/// Each multiplication joins neighbours: digits into pairs, pairs into groups of four, and those into the whole.
#[inline(always)]
fn value_of_eight_digits(digits: u64) -> u64 {
    let pairs = (digits.wrapping_mul(1 + (10 << 8)) >> 8) & 0x00FF_00FF_00FF_00FF;
    let fours = (pairs.wrapping_mul(1 + (100 << 16)) >> 16) & 0x0000_FFFF_0000_FFFF;
    fours.wrapping_mul(1 + (10_000 << 32)) >> 32
}

/// Tells whether a number of more than 19 digits fits all the same, as `0.00000000000000000001` does.
#[cold]
fn is_long_only_by_leading_zeros(number: &[u8]) -> bool {
    // So many zeros amount to an exponent that is too large.
    if number.len() >= LARGEST_EXPONENT as usize {
        return false;
    }
    let digits = number.iter().filter(|byte| byte.is_ascii_digit());
    digits.skip_while(|digit| **digit == b'0').count() <= MOST_DIGITS
}
