//! Approximations in two machine words, each with a bound on its error. They allocate nothing, and take a twentieth of
//! the time of big floats. An operation that cannot bound its result gives `None`.

use dashu_base::{BitTest, UnsignedAbs};
use dashu_int::IBig;

#[cfg(feature = "cli")]
use super::Rounding;
use super::ball::{Ball, Float};

/// This is the position of the highest bit of a mantissa. One bit above it is left free, so that a sum does not
/// overflow.
const TOP: u32 = 126;
/// This factor covers the rounding of the few float operations that go into one radius.
const SLACK: f64 = 1.0 + 1.0 / (1u64 << 44) as f64;
/// This is far inside the range of big floats, so a result that is accepted here cannot overflow there.
const LARGEST_EXPONENT: i32 = 1 << 20;
#[cfg(feature = "cli")]
const LARGEST_TEN: i32 = 160;

/// A number within `radius` of `±mantissa`, in units of `2^exponent`.
#[derive(Clone, Copy, Debug)]
pub struct Wide {
    /// The mantissa is zero, or has its highest bit at `TOP`.
    mantissa: u128,
    radius: f64,
    exponent: i32,
    negative: bool,
}

/// Returns `2^power`, or a larger number if that is too small for a float.
const fn two_to(power: i32) -> f64 {
    let power = if power < -1000 { -1000 } else { power };
    if power > 1000 { f64::INFINITY } else { f64::from_bits(((1023 + power) as u64) << 52) }
}

/// Returns `a × b / 2^128`. The result is too small by less than 3.
#[inline(always)]
const fn high_product(a: u128, b: u128) -> u128 {
    let (a_high, a_low, b_high, b_low) = (a >> 64, a as u64 as u128, b >> 64, b as u64 as u128);
    a_high * b_high + ((a_high * b_low) >> 64) + ((a_low * b_high) >> 64)
}

#[cfg(feature = "cli")]
static TENS: [Wide; 2 * LARGEST_TEN as usize + 1] = {
    let (ten, tenth) = (Wide::new(false, 10, 0, 0.0), Wide::new(false, u128::MAX / 5 * 2, -130, 1.0));
    let (mut table, middle) = ([Wide::ONE; 2 * LARGEST_TEN as usize + 1], LARGEST_TEN as usize);
    let mut step = 1;
    while step <= middle {
        table[middle + step] = table[middle + step - 1].mul(ten);
        table[middle - step] = table[middle - step + 1].mul(tenth);
        step += 1;
    }
    table
};

impl Wide {
    pub const ONE: Self = Self::new(false, 1, 0, 0.0);

    #[inline(always)]
    pub const fn new(negative: bool, mantissa: u128, exponent: i32, radius: f64) -> Self {
        let (shift, radius) = (mantissa.leading_zeros() as i32 - 1, radius * SLACK);
        match shift {
            -1 => Self { mantissa: mantissa >> 1, radius: radius / 2.0 + 0.5, exponent: exponent + 1, negative },
            127 => Self { mantissa, radius, exponent, negative },
            _ => Self {
                mantissa: mantissa << shift,
                radius: radius * two_to(shift),
                exponent: exponent - shift,
                negative,
            },
        }
    }

    #[inline(always)]
    pub const fn whole(number: i64) -> Self {
        Self::new(number < 0, number.unsigned_abs() as u128, if number == 0 { -2000 } else { 0 }, 0.0)
    }

    /// Returns `±size / divisor`. The divisor must not be zero.
    #[inline]
    pub fn ratio(negative: bool, size: u128, divisor: u64) -> Self {
        let size = Self::new(negative, size, 0, 0.0);
        if divisor == 1 {
            return size;
        }
        // The first quotient has 63 or 64 bits, and its remainder gives 64 more.
        let zeros = divisor.leading_zeros();
        let divisor = u128::from(divisor << zeros);
        let high = size.mantissa / divisor;
        let low = ((size.mantissa - high * divisor) << 64) / divisor;
        Self::new(negative, high << 64 | low, size.exponent + zeros as i32 - 64, 2.0 * size.radius + 1.0)
    }

    /// Returns the exact value of `number`, which must be finite. A subnormal float becomes zero.
    #[inline]
    pub fn of_float(number: f64) -> Self {
        match (number.to_bits() >> 52 & 0x7FF) as i32 {
            0 => Self::whole(0),
            biased => {
                Self::new(number < 0.0, u128::from(number.to_bits() & ((1 << 52) - 1) | 1 << 52), biased - 1075, 0.0)
            }
        }
    }

    #[cfg(feature = "cli")]
    pub fn power_of_ten(power: i32) -> Option<Self> {
        TENS.get(usize::try_from(power.checked_add(LARGEST_TEN)?).ok()?).copied()
    }

    pub(super) fn of_ball(ball: &Ball) -> Option<Self> {
        let size = ball.middle.significand().unsigned_abs();
        let excess = size.bit_len().saturating_sub(TOP as usize + 1);
        let exponent = i32::try_from(ball.middle.exponent() + excess as isize)
            .ok()
            .filter(|exponent| exponent.abs() < LARGEST_EXPONENT)?;
        let radius =
            libm::exp2((ball.log_radius - f64::from(exponent)).max(-900.0)) * (1.0 + 1e-9) + f64::from(excess > 0);
        Self::new(ball.is_negative(), u128::try_from(size >> excess).ok()?, exponent, radius).in_range()
    }

    pub(super) fn to_ball(self) -> Ball {
        let size = IBig::from(self.mantissa);
        let middle = Float::new(if self.negative { -size } else { size }, self.exponent as isize);
        Ball { middle, log_radius: libm::log2(self.radius.max(1.0)) + f64::from(self.exponent) + 1e-9 }
    }

    /// Returns the mantissa in units of `2^TOP`, to 52 bits.
    #[inline(always)]
    const fn leading(self) -> f64 {
        (self.mantissa >> 64) as i64 as f64 * two_to(64 - TOP as i32)
    }

    /// Returns the power of two of the first bit.
    #[inline(always)]
    pub const fn order(self) -> i32 {
        self.exponent + TOP as i32
    }

    /// Returns roughly the middle, as a float. It may serve as a guess, but never as a result.
    #[inline(always)]
    pub fn approximately(self) -> f64 {
        self.leading() * two_to(self.order()) * if self.negative { -1.0 } else { 1.0 }
    }

    /// Returns an upper bound on the magnitude of the number.
    #[inline(always)]
    pub fn bound(self) -> f64 {
        (self.leading() + self.radius * two_to(-(TOP as i32))) * SLACK * two_to(self.order())
    }

    /// Tells whether `bits` leading bits are right, which also shows that the number is not zero.
    #[inline(always)]
    pub fn has_bits(self, bits: i32) -> bool {
        self.mantissa != 0 && self.radius < two_to(TOP as i32 - bits)
    }

    #[inline(always)]
    pub fn in_range(self) -> Option<Self> {
        (self.exponent.abs() < LARGEST_EXPONENT).then_some(self)
    }

    pub fn is_negative(self) -> bool {
        self.negative
    }

    #[inline(always)]
    pub const fn negated(self) -> Self {
        Self { negative: !self.negative, ..self }
    }

    pub fn abs(self) -> Self {
        Self { negative: false, ..self }
    }

    #[inline(always)]
    pub const fn times_two_to(self, power: i32) -> Self {
        Self { exponent: self.exponent + power, ..self }
    }

    /// Returns the same number with `error` added to its radius.
    #[inline(always)]
    pub fn widened(self, error: f64) -> Self {
        Self { radius: (self.radius + error * two_to(-self.exponent)) * SLACK, ..self }
    }

    #[inline(always)]
    pub fn add(self, other: Self) -> Self {
        let (large, small) = if self.exponent >= other.exponent { (self, other) } else { (other, self) };
        let shift = large.exponent - small.exponent;
        let aligned = small.mantissa.unbounded_shr(shift as u32);
        let radius = large.radius + small.radius * two_to(-shift) + f64::from(shift > 0);
        match large.negative == small.negative {
            true => Self::new(large.negative, large.mantissa + aligned, large.exponent, radius),
            false => Self::new(
                large.negative != (aligned > large.mantissa),
                large.mantissa.abs_diff(aligned),
                large.exponent,
                radius,
            ),
        }
    }

    #[inline(always)]
    pub fn sub(self, other: Self) -> Self {
        self.add(other.negated())
    }

    #[inline(always)]
    pub const fn mul(self, other: Self) -> Self {
        let inherited = self.radius * other.leading()
            + other.radius * self.leading()
            + self.radius * other.radius * two_to(-(TOP as i32));
        let product = high_product(self.mantissa << 1, other.mantissa << 1);
        Self::new(
            self.negative != other.negative,
            product,
            self.exponent + other.exponent + TOP as i32,
            inherited + 3.0,
        )
    }

    /// Returns `1 / self`. A float gives the first 50 bits. If that guess misses by `e`, it is corrected by the series
    /// `1 + e + e² + …`.
    #[inline]
    pub fn inverse(self) -> Option<Self> {
        self.has_bits(8).then_some(())?;
        let guess =
            Self { negative: self.negative, ..Self::of_float(1.0 / self.leading()).times_two_to(-self.order()) };
        let miss = Self::ONE.sub(self.mul(guess));
        let bound = miss.bound();
        Some(guess.mul(Self::ONE.add(miss.add(miss.mul(miss))).widened(2.0 * bound * bound * bound)))
    }

    #[inline]
    pub fn div(self, other: Self) -> Option<Self> {
        Some(self.mul(other.inverse()?))
    }

    /// Returns the square root. A float gives a guess of the inverse root. If its square misses by `e`, it is corrected
    /// by the series `1 + e/2 + 3e²/8 + …`.
    #[inline]
    pub fn sqrt(self) -> Option<Self> {
        (self.has_bits(8) && !self.negative).then_some(())?;
        let scaled = self.leading() * if self.order() % 2 == 0 { 1.0 } else { 2.0 };
        let guess = Self::of_float(1.0 / scaled.sqrt()).times_two_to(-self.order().div_euclid(2));
        let root = self.mul(guess);
        let miss = Self::ONE.sub(root.mul(guess));
        let bound = miss.bound();
        let rest = miss.add(miss.mul(miss).mul(const { Self::new(false, 3, -2, 0.0) })).times_two_to(-1);
        Some(root.mul(Self::ONE.add(rest).widened(bound * bound * bound)))
    }

    /// Returns the middle and its error, in units of `2^-point`. The number must be below 2.
    #[inline(always)]
    pub(super) fn to_fixed(self, point: i32) -> (i128, f64) {
        let shift = (-point - self.exponent).max(0);
        let size = self.mantissa.unbounded_shr(shift as u32) as i128;
        (if self.negative { -size } else { size }, self.radius * two_to(self.exponent + point) + 1.0)
    }

    /// Returns the whole parts of the least and the greatest possible magnitude, if they are below 2^64.
    #[cfg(feature = "cli")]
    #[inline(always)]
    pub fn whole_parts(self) -> Option<[u64; 2]> {
        (self.has_bits(63) && self.order() < 64).then_some(())?;
        // The reach is widened by one, so that a number which may be whole gets two different parts.
        let (reach, shift) = (u128::from(self.radius as i64 as u64 + 2), self.exponent.unsigned_abs());
        let part = |size: u128| u64::try_from(size.unbounded_shr(shift)).ok();
        Some([part(self.mantissa - reach)?, part(self.mantissa + reach)?])
    }

    /// Rounds to a whole number. Returns `None` unless every value within the radius rounds to the same one.
    #[cfg(feature = "cli")]
    pub fn rounded(self, rounding: Rounding) -> Option<i128> {
        let half = Self::ONE.times_two_to(-1);
        let [low, high] = if rounding == Rounding::Nearest { self.abs().add(half) } else { self }.whole_parts()?;
        let goes_out = rounding == if self.negative { Rounding::Down } else { Rounding::Up };
        let size = i128::from(low) + i128::from(goes_out);
        (low == high).then_some(if self.negative { -size } else { size })
    }
}
