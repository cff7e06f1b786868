//! Turns the text of a number into its exact value. The text has already passed the grammar, and may be like `1.5e3`,
//! `0xFF`, `1½` or `2.300(34)`. The last form also gives an uncertainty.

use dashu_int::{IBig, UBig};

use super::ball::Ball;
use super::{Math, MathError, MathResult, Real};
use crate::limits;

/// Digits after this many only widen the error of the approximation.
const LONGEST_EXACT_DIGITS: usize = limits::EXACT_BITS / 3;

/// The parts of a literal that the grammar has accepted.
#[derive(Debug)]
pub struct Literal<'a> {
    /// These are the digits, perhaps with a point, and with underscores or spaces between groups.
    significand: &'a str,
    radix: u32,
    /// This is the uncertainty in brackets, such as the `34` of `2.300(34)`.
    concise: Option<&'a str>,
    exponent: i64,
    /// This is a fraction after the digits, such as the `½` of `1½`.
    fraction: Option<Real>,
}

/// Returns the value of a character such as `½`.
pub fn vulgar_fraction(c: char) -> Option<Real> {
    let (numerator, denominator) = match c {
        '¼'..='¾' => (i64::from(u32::from(c) - u32::from('¼')) + 1, 4),
        '⅐' => (1, 7),
        '⅑' => (1, 9),
        '⅒' => (1, 10),
        '⅓'..='⅔' => (i64::from(u32::from(c) - u32::from('⅓')) + 1, 3),
        '⅕'..='⅘' => (i64::from(u32::from(c) - u32::from('⅕')) + 1, 5),
        '⅙' => (1, 6),
        '⅚' => (5, 6),
        '⅛'..='⅞' => (2 * i64::from(u32::from(c) - u32::from('⅛')) + 1, 8),
        _ => return None,
    };
    Some(Real::ratio(numerator, denominator))
}

impl<'a> Literal<'a> {
    pub fn new(text: &'a str) -> Self {
        for (mark, radix) in [("0x", 16), ("0o", 8), ("0b", 2)] {
            if let Some(significand) = text.strip_prefix(mark) {
                return Self { significand, radix, concise: None, exponent: 0, fraction: None };
            }
        }
        let end = text.bytes().position(|byte| !matches!(byte, b'0'..=b'9' | b'.' | b'_' | b' ')).unwrap_or(text.len());
        let (significand, rest) = text.split_at(end);
        let (concise, rest) = match rest.strip_prefix('(').and_then(|inside| inside.split_once(')')) {
            Some((concise, rest)) => (Some(concise), rest),
            None => (None, rest),
        };
        let exponent = match rest.strip_prefix(['e', 'E']) {
            Some(exponent) => exponent,
            None => rest.split_once("10").map_or("", |(_, exponent)| exponent),
        };
        let fraction = rest.chars().next().and_then(vulgar_fraction);
        Self { significand, radix: 10, concise, exponent: Self::signed_integer(exponent), fraction }
    }

    /// Reads ordinary or superscript digits. A huge value saturates, far outside every limit.
    pub fn signed_integer(text: &str) -> i64 {
        let digit = |c: char| c.to_digit(10).or_else(|| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().position(|s| s == c).map(|d| d as u32));
        let size =
            text.chars().filter_map(digit).fold(0, |size: i64, digit| (size * 10 + i64::from(digit)).min(1 << 50));
        if text.contains(['-', '−', '⁻', '–']) { -size } else { size }
    }

    /// Returns the power of ten that is written after the digits.
    pub fn exponent(&self) -> i64 {
        self.exponent
    }

    /// Returns the power of ten of the last written digit.
    fn last_place(&self) -> i64 {
        let fraction = self.significand.split_once('.').map_or("", |(_, fraction)| fraction);
        self.exponent - fraction.bytes().filter(u8::is_ascii_digit).count() as i64
    }

    pub fn value(&self, math: &Math) -> MathResult<Real> {
        let digits = self.value_of_digits(math)?;
        self.fraction.as_ref().map_or(Ok(digits.clone()), |fraction| math.add(&digits, fraction))
    }

    fn value_of_digits(&self, math: &Math) -> MathResult<Real> {
        let digits = || self.significand.bytes().filter(u8::is_ascii_alphanumeric).skip_while(|digit| *digit == b'0');
        let count = digits().count();
        let magnitude = match self.radix {
            10 => self.last_place() + count as i64 - 1,
            radix => (count as u64 * u64::from(radix.ilog2()) * 3 / 10) as i64,
        };
        if count > 0 && magnitude.abs() > limits::DECIMAL_EXPONENT {
            return Err(MathError::OutOfRange);
        }
        if self.radix == 10 && count <= 19 {
            let integer = digits().fold(0, |integer: u64, digit| integer * 10 + u64::from(digit - b'0'));
            return math.scientific(integer.into(), self.last_place());
        }
        let kept = if self.radix == 10 { count.min(LONGEST_EXACT_DIGITS) } else { count };
        let text: String = digits().take(kept).map(char::from).collect();
        let integer = IBig::from(UBig::from_str_radix(&text, self.radix).unwrap_or_default());
        let value = math.scientific(integer, self.last_place() + (count - kept) as i64)?;
        if digits().skip(kept).all(|digit| digit == b'0') {
            return Ok(value);
        }
        let ball = math.ball(&value)?;
        let log_radius = ball.log_radius.max(ball.log_size() - math.bits() as f64);
        math.settle(Ball { log_radius, ..ball })
    }

    /// Returns the uncertainty that is written in brackets. It counts in units of the last digit, as in `2.300(34)`,
    /// unless it has a point of its own, as in `2.300(0.034)`.
    pub fn uncertainty(&self, math: &Math) -> MathResult<Option<Real>> {
        let of = |significand: &'a str| {
            let exponent = if significand.contains('.') { self.exponent } else { self.last_place() };
            Self { significand, radix: 10, concise: None, exponent, fraction: None }.value(math)
        };
        self.concise.map(of).transpose()
    }

    /// Returns half a unit of the last written digit, if this is a decimal literal.
    pub fn implied_uncertainty(&self, math: &Math) -> MathResult<Option<Real>> {
        (self.radix == 10 && self.fraction.is_none())
            .then(|| math.scientific(5.into(), self.last_place() - 1))
            .transpose()
    }
}
