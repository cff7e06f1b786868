//! Rounds a real number to decimal digits for printing. The rounding is correct, with ties away from zero. If the error
//! bound of an approximation leaves a digit in doubt, that is recorded, so that the caller can retry at a higher
//! precision.

use dashu_base::{DivRem, UnsignedAbs};
use dashu_int::UBig;

use super::{Doubt, Math, MathResult, Precision, Real};

/// Beyond this binary exponent an approximation is scaled as a float, not as a huge integer.
const WIDEST_EXACT_SCALING: f64 = 8192.0;

/// The number `±digits × 10^place`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decimal {
    pub negative: bool,
    /// The digits have no leading zeros, except for zero itself.
    pub digits: String,
    /// This is the power of ten of the last digit.
    pub place: i64,
}

impl Decimal {
    fn new(negative: bool, integer: &UBig, place: i64) -> Self {
        let digits = u64::try_from(integer).map_or_else(|_| integer.to_string(), |small| small.to_string());
        Self { negative: negative && !integer.is_zero(), digits, place }
    }

    pub fn is_zero(&self) -> bool {
        self.digits == "0"
    }

    /// Returns the power of ten of the first digit.
    pub fn exponent(&self) -> i64 {
        self.place + self.digits.len() as i64 - 1
    }

    /// Writes the number divided by `10^shift`, without an exponent. For 1500 and a shift of 3, that is `1.500`.
    pub fn positional(&self, shift: i64) -> String {
        let place = self.place - shift;
        let mut text = String::with_capacity(self.digits.len() + 16);
        text.push_str(if self.negative { "-" } else { "" });
        let whole = self.digits.len() as i64 + place;
        if whole <= 0 {
            text.push_str("0.");
            text.extend(std::iter::repeat_n('0', whole.unsigned_abs() as usize));
        }
        text.push_str(&self.digits);
        if place > 0 && !self.is_zero() {
            text.extend(std::iter::repeat_n('0', place as usize));
        } else if place < 0 && whole > 0 {
            text.insert(text.len() - place.unsigned_abs() as usize, '.');
        }
        text
    }

    /// Writes the number in a short form for messages.
    pub fn brief(self) -> String {
        let trimmed = self.without_trailing_zeros();
        match trimmed.exponent() {
            -4..15 => trimmed.positional(0),
            exponent => format!("{}e{exponent}", trimmed.positional(exponent)),
        }
    }

    pub fn without_trailing_zeros(mut self) -> Self {
        let kept = self.digits.trim_end_matches('0').len().max(1);
        self.place = if self.is_zero() { 0 } else { self.place + (self.digits.len() - kept) as i64 };
        self.digits.truncate(kept);
        self
    }
}

fn ten_to(power: u64) -> UBig {
    let small = u32::try_from(power).ok().and_then(|power| 10u128.checked_pow(power));
    small.map_or_else(|| UBig::from(10u8).pow(power as usize), UBig::from)
}

/// Returns `numerator / denominator / 10^place`, rounded half up.
fn round_fraction(numerator: UBig, denominator: &UBig, place: i64) -> UBig {
    let scale = ten_to(place.unsigned_abs());
    let (numerator, denominator) =
        if place < 0 { (numerator * scale, denominator.clone()) } else { (numerator, denominator * scale) };
    let (quotient, remainder) = numerator.div_rem(&denominator);
    if remainder << 1 >= denominator { quotient + UBig::ONE } else { quotient }
}

impl Math {
    /// Rounds to `digits` significant digits, or to as many of them as are right.
    pub fn significant(&self, real: &Real, digits: usize) -> MathResult<Decimal> {
        if real.is_zero() {
            return Ok(Decimal::new(false, &UBig::ZERO, 0));
        }
        let digits = digits.min(self.right_digits(real));
        // The estimate errs on the low side, and a carry can add a digit too.
        let exponent = libm::floor(real.log2_estimate() * std::f64::consts::LOG10_2 - 1e-7) as i64;
        let mut place = exponent + 1 - digits as i64;
        loop {
            let decimal = self.rounded_at(real, place)?;
            if decimal.digits.len() <= digits {
                return Ok(decimal);
            }
            place += 1;
        }
    }

    /// Returns how many significant digits of the number can be trusted.
    pub fn right_digits(&self, real: &Real) -> usize {
        match real {
            Real::Approximate(ball) => {
                let bits = ball.accuracy().min(self.bits() as f64) - 24.0;
                (bits * std::f64::consts::LOG10_2).max(1.0) as usize
            }
            Real::Symbolic(symbolic) if symbolic.power != 0 => (self.bits() - 32) * 3 / 10,
            Real::Traced(traced) => self.right_digits(traced.inspected()),
            _ => usize::MAX,
        }
    }

    /// Tells whether `digits` digits of the number are right. If not, the calculation is marked as needing more
    /// precision.
    pub fn has_digits(&self, real: &Real, digits: usize) -> bool {
        let enough = self.right_digits(real) >= digits;
        if !enough {
            self.raise_doubt(Doubt::TooClose);
        }
        enough
    }

    /// Rounds to a multiple of `10^place`. An approximation that straddles a tie is taken to be the tie.
    pub fn rounded_at(&self, real: &Real, place: i64) -> MathResult<Decimal> {
        let negative = real.is_negative();
        if real.log2_estimate() * std::f64::consts::LOG10_2 < place as f64 - 2.0 {
            return Ok(Decimal::new(false, &UBig::ZERO, place));
        }
        self.charge(3 + place.unsigned_abs() / 16)?;
        if let Real::Small(small) = real {
            let rounded = round_fraction(small.numerator.unsigned_abs().into(), &small.denominator.into(), place);
            return Ok(Decimal::new(negative, &rounded, place));
        }
        if let Some(rational) = real.as_rational() {
            let rounded = round_fraction(rational.numerator().unsigned_abs(), rational.denominator(), place);
            return Ok(Decimal::new(negative, &rounded, place));
        }
        let (mut ball, mut rest) = (self.ball(&real.abs())?, place);
        if ball.log_size().abs() > WIDEST_EXACT_SCALING {
            // The scale is applied in two halves, since ten to the whole power may be out of range.
            for part in [place / 2, place - place / 2] {
                let scale = self.at_precision(Precision(self.bits() + 64), || self.power_of_ten(-part))?;
                ball = self.ball_product(&ball, &self.ball(&scale)?)?;
            }
            rest = 0;
        }
        let (low, high, exponent) = ball.ends();
        let denominator = UBig::ONE << exponent.min(0).unsigned_abs();
        let [low, high] =
            [low, high].map(|end| round_fraction(end.unsigned_abs() << exponent.max(0) as usize, &denominator, rest));
        if low != high {
            let size = real.log2_estimate();
            self.take_as_equal(size - ball.accuracy(), size);
        }
        Ok(Decimal::new(negative, &high, place))
    }
}
