//! Reads a plain decimal number into machine words, or declines it.

use crate::number::{Machine, Math, MathResult, Real};

/// Larger written exponents go to the evaluator, which knows the limits.
pub const LARGEST_EXPONENT: i64 = 999;

pub const POWERS: [u64; 20] = {
    let mut powers = [1; 20];
    let mut index = 1;
    while index < powers.len() {
        powers[index] = powers[index - 1] * 10;
        index += 1;
    }
    powers
};

/// `±digits × 10^place`, with at most 19 digits.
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
    pub fn value(self, math: &Math) -> MathResult<Real> {
        math.scientific(self.digits.into(), self.place).map(|size| if self.negative { size.negated() } else { size })
    }

    /// Whether its size is surely below `bound`. It is cheaper than [`Self::approximately`].
    #[inline(always)]
    pub fn is_smaller_than(self, bound: u64) -> bool {
        POWERS.get(self.place.wrapping_neg() as usize).is_some_and(|power| self.digits < power.saturating_mul(bound))
    }

    /// Good to about 15 digits: for comparing, never for a result.
    #[inline(always)]
    pub fn approximately(self) -> f64 {
        let size = match POWERS.get(self.place.wrapping_neg() as usize) {
            Some(power) => self.digits as f64 / *power as f64,
            None => self.digits as f64 * 10f64.powi(self.place as i32),
        };
        if self.negative { -size } else { size }
    }
}

pub const ZEROS: u64 = u64::from_le_bytes([b'0'; 8]);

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
        // `0x1f`, `0o17` and `0b101`.
        Some(b'x' | b'o' | b'b') if digits == 0 => return None,
        // In the wire gauge `00`, the zeros are counted.
        _ if digits == 0 && place == 0 && count > 1 => return None,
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
