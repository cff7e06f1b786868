//! Fractions in machine words. Nearly all numbers fit this form, which needs no allocation. An operation gives `None`
//! if it overflows, and the caller then uses big fractions.

use std::cmp::Ordering;

#[cfg(feature = "cli")]
use dashu_int::UBig;
use dashu_ratio::RBig;

use super::Real;

/// A fraction in lowest terms. The numerator is never `i64::MIN`, so it can be negated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Small {
    pub(super) numerator: i64,
    pub(super) denominator: u64,
}

#[cfg(feature = "cli")]
const FIVES: [u64; 20] = {
    let (mut powers, mut index) = ([1; 20], 1);
    while index < powers.len() {
        powers[index] = powers[index - 1] * 5;
        index += 1;
    }
    powers
};

impl Real {
    /// Sums fractions that have a small common denominator, as decimals do. It is fast since it cancels only once, at
    /// the end. Returns `None` for any other terms.
    pub fn sum_of_small<'a>(terms: impl Iterator<Item = &'a Self>) -> Option<Self> {
        let (mut total, mut common) = (0i128, 1u64);
        for term in terms {
            let Self::Small(Small { numerator, denominator }) = *term else { return None };
            if !common.is_multiple_of(denominator) {
                let factor = denominator / gcd(common, denominator);
                (total, common) = (total.checked_mul(factor.into())?, common.checked_mul(factor)?);
            }
            total = total.checked_add(i128::from(numerator) * i128::from(common / denominator))?;
        }
        Some(RBig::from_parts(total.into(), common.into()).into())
    }

    /// Returns `digits / 10^decimals`.
    #[cfg(feature = "cli")]
    #[inline]
    pub fn decimal(digits: i64, decimals: u8) -> Self {
        let small = Some(decimals)
            .filter(|decimals| usize::from(*decimals) < FIVES.len())
            .and_then(|_| Small::decimal(digits, decimals));
        small.map_or_else(|| RBig::from_parts(digits.into(), UBig::from(10u8).pow(decimals.into())).into(), Self::Small)
    }
}

fn gcd(a: u64, b: u64) -> u64 {
    let (low, high) = (a.min(b), a.max(b));
    if low <= 1 {
        return if low == 0 { high } else { 1 };
    }
    // One division evens out the sizes, which the binary method is slow to do.
    let (mut a, mut b) = (low, high % low);
    if b == 0 {
        return a;
    }
    let twos = (a | b).trailing_zeros();
    a >>= a.trailing_zeros();
    while b != 0 {
        b >>= b.trailing_zeros();
        (a, b) = (a.min(b), a.abs_diff(b));
    }
    a << twos
}

impl Small {
    pub const ZERO: Self = Self { numerator: 0, denominator: 1 };
    pub const ONE: Self = Self { numerator: 1, denominator: 1 };

    /// Makes a fraction from parts that have no common factor.
    fn of_coprime(negative: bool, size: u64, denominator: u64) -> Option<Self> {
        let size = i64::try_from(size).ok()?;
        Some(Self { numerator: if negative { -size } else { size }, denominator })
    }

    /// Returns `±size / denominator` in lowest terms. The denominator must not be zero.
    pub fn new(negative: bool, size: u64, denominator: u64) -> Option<Self> {
        let common = gcd(size, denominator);
        Self::of_coprime(negative, size / common, denominator / common)
    }

    /// Returns `digits / 10^decimals`, for at most 19 decimals. Only twos and fives can cancel, so no gcd is needed.
    #[cfg(feature = "cli")]
    #[inline]
    fn decimal(digits: i64, decimals: u8) -> Option<Self> {
        let twos = digits.trailing_zeros().min(decimals.into());
        let (mut size, mut fives) = (digits.unsigned_abs() >> twos, decimals);
        while fives > 0 && size.is_multiple_of(5) {
            (size, fives) = (size / 5, fives - 1);
        }
        Self::of_coprime(digits < 0, size, FIVES.get(usize::from(fives))? << (u32::from(decimals) - twos))
    }

    pub fn from_big(rational: &RBig) -> Option<Self> {
        let numerator = i64::try_from(rational.numerator()).ok()?;
        Self::of_coprime(numerator < 0, numerator.unsigned_abs(), u64::try_from(rational.denominator()).ok()?)
    }

    pub fn to_big(self) -> RBig {
        RBig::from_parts(self.numerator.into(), self.denominator.into())
    }

    pub fn negated(self) -> Self {
        Self { numerator: -self.numerator, ..self }
    }

    pub fn add(self, other: Self) -> Option<Self> {
        let common = if self.denominator == other.denominator {
            self.denominator
        } else {
            gcd(self.denominator, other.denominator)
        };
        let (own_share, other_share) = (self.denominator / common, other.denominator / common);
        let scaled = |numerator: i64, share: u64| i128::from(numerator) * i128::from(share);
        let sum = scaled(self.numerator, other_share).checked_add(scaled(other.numerator, own_share))?;
        let size = u64::try_from(sum.unsigned_abs()).ok()?;
        if size == 0 {
            return Some(Self::ZERO);
        }
        let cancelled = gcd(size, common);
        Self::of_coprime(sum < 0, size / cancelled, own_share.checked_mul(other.denominator / cancelled)?)
    }

    /// Returns `self × ±size / denominator`, where `size` and `denominator` have no common factor.
    fn times(self, negative: bool, size: u64, denominator: u64) -> Option<Self> {
        let numerator = self.numerator.unsigned_abs();
        let (first, second) = (gcd(numerator, denominator), gcd(size, self.denominator));
        let denominator = (self.denominator / second).checked_mul(denominator / first)?;
        Self::of_coprime(negative != (self.numerator < 0), (numerator / first).checked_mul(size / second)?, denominator)
    }

    pub fn mul(self, other: Self) -> Option<Self> {
        self.times(other.numerator < 0, other.numerator.unsigned_abs(), other.denominator)
    }

    /// Returns `self / other`. The divisor must not be zero.
    pub fn div(self, other: Self) -> Option<Self> {
        self.times(other.numerator < 0, other.denominator, other.numerator.unsigned_abs())
    }

    pub fn order(self, other: Self) -> Ordering {
        let scaled = |fraction: Self, other: Self| i128::from(fraction.numerator) * i128::from(other.denominator);
        scaled(self, other).cmp(&scaled(other, self))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::fuzzing::seeded(300))]

        #[test]
        fn decimals_and_their_sums_are_exact(terms in prop::collection::vec((any::<i64>(), 0..64u32, 0..22u8), 0..6)) {
            let exact = |&(digits, shift, decimals): &(i64, u32, u8)| {
                RBig::from_parts((digits >> shift).into(), UBig::from(10u8).pow(decimals.into()))
            };
            let reals: Vec<Real> = terms.iter().map(|(digits, shift, decimals)| Real::decimal(digits >> shift, *decimals)).collect();
            prop_assert!(reals.iter().zip(&terms).all(|(real, term)| real.is_same(&exact(term).into())));
            let sum = Real::from(terms.iter().map(exact).fold(RBig::ZERO, |sum, term| sum + term));
            let may_overflow = terms.iter().any(|(_, shift, decimals)| *shift == 0 || *decimals > 17);
            prop_assert!(Real::sum_of_small(reals.iter()).map_or(may_overflow, |total| total.is_same(&sum)));
        }
    }
}
