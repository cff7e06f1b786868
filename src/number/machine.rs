//! The numbers that the kernel calculates with. They live in machine words, so they are fast and allocate nothing. A
//! number is exact while it fits, and then becomes a [`Wide`] approximation. An operation that cannot be sure of its
//! result gives `None`, and the caller falls back on the evaluator.

use std::cmp::Ordering;

use dashu_base::UnsignedAbs;

use super::wide::Wide;
use super::{Decimal, Elementary, Math, Real, Rounding};

/// No more digits than this are rounded and printed from machine words.
pub const MACHINE_DIGITS: usize = 17;
/// A number beyond this power of ten is left to the evaluator, which checks the limits.
const LARGEST_PLACE: i32 = 4000;

const TENS: [u128; 39] = {
    let mut powers = [1; 39];
    let mut index = 1;
    while index < powers.len() {
        powers[index] = powers[index - 1] * 10;
        index += 1;
    }
    powers
};

/// The number `numerator / denominator × 10^place`. The fraction need not be in lowest terms.
#[derive(Clone, Copy, Debug)]
pub struct Exact {
    numerator: i128,
    denominator: u64,
    place: i32,
}

#[derive(Clone, Copy, Debug)]
pub enum Machine {
    Exact(Exact),
    /// This is an approximation, which is never near zero.
    Wide(Wide),
}

/// The first 18 or 19 digits of a magnitude, cut off and not rounded. The true digits lie between `least` and `most`.
#[derive(Clone, Copy, Debug)]
pub struct Leading {
    pub least: u64,
    pub most: u64,
    /// This is the power of ten of the last digit.
    pub place: i64,
}

#[inline(always)]
fn digit_count(size: u128) -> i32 {
    let guess = ((128 - size.leading_zeros() as usize) * 1233) >> 12;
    guess as i32 + i32::from(size >= TENS[guess])
}

/// Returns `a × b`, or `None` if that overflows. Nearly all factors fit one word, and then need no check.
#[inline(always)]
fn product(a: i128, b: i128) -> Option<i128> {
    match (i64::try_from(a), i64::try_from(b)) {
        (Ok(a), Ok(b)) => Some(i128::from(a) * i128::from(b)),
        _ => a.checked_mul(b).filter(|product| *product != i128::MIN),
    }
}

impl Exact {
    /// Makes the number `numerator / denominator`. The twos and fives of the denominator go into the power of ten, so
    /// that a sum of decimals keeps one denominator.
    #[inline]
    fn of_fraction(numerator: i128, denominator: u64) -> Option<Self> {
        let twos = denominator.trailing_zeros();
        let mut rest = denominator >> twos;
        let mut fives = 0;
        while rest.is_multiple_of(5) {
            rest /= 5;
            fives += 1;
        }
        let decimals = twos.max(fives);
        let lacking_fives = TENS.get((decimals - fives) as usize)? >> (decimals - fives);
        let factor = lacking_fives << (decimals - twos);
        Some(Self { numerator: product(numerator, factor as i128)?, denominator: rest, place: -(decimals as i32) })
    }

    #[inline(always)]
    fn mul(self, other: Self) -> Option<Self> {
        let place = Some(self.place + other.place).filter(|place| place.abs() < LARGEST_PLACE)?;
        Some(Self {
            numerator: product(self.numerator, other.numerator)?,
            denominator: self.denominator.checked_mul(other.denominator)?,
            place,
        })
    }

    #[inline(always)]
    fn inverse(self) -> Option<Self> {
        let denominator = u64::try_from(self.numerator.unsigned_abs()).ok().filter(|size| *size > 0)?;
        Some(Self {
            numerator: i128::from(self.denominator) * self.numerator.signum(),
            denominator,
            place: -self.place,
        })
    }

    #[inline(always)]
    fn add(self, other: Self) -> Option<Self> {
        let (high, low) = if self.place >= other.place { (self, other) } else { (other, self) };
        let raised = product(high.numerator, *TENS.get((high.place - low.place) as usize)? as i128)?;
        let (a, b, denominator) = match high.denominator == low.denominator {
            true => (raised, low.numerator, low.denominator),
            false => (
                product(raised, low.denominator.into())?,
                product(low.numerator, high.denominator.into())?,
                high.denominator.checked_mul(low.denominator)?,
            ),
        };
        Some(Self { numerator: a.checked_add(b).filter(|sum| *sum != i128::MIN)?, denominator, place: low.place })
    }

    fn rounded(self, rounding: Rounding) -> Option<i128> {
        let scale = *TENS.get(self.place.unsigned_abs() as usize)? as i128;
        let (above, below) = match self.place < 0 {
            true => (self.numerator, product(self.denominator.into(), scale)?),
            false => (product(self.numerator, scale)?, self.denominator.into()),
        };
        Some(match rounding {
            Rounding::Down => above.div_euclid(below),
            Rounding::Up => -(-above).div_euclid(below),
            Rounding::Nearest => above / below + above.signum() * i128::from(above.abs() % below >= below - below / 2),
        })
    }

    #[inline(always)]
    fn leading(self) -> Leading {
        let size = self.numerator.unsigned_abs();
        let shift = 18 + digit_count(self.denominator.into()) - digit_count(size);
        let scale = TENS[shift.unsigned_abs() as usize];
        let scaled = if shift < 0 { size / scale } else { size * scale };
        let whole = if self.denominator == 1 { scaled } else { scaled / u128::from(self.denominator) } as u64;
        Leading { least: whole, most: whole, place: i64::from(self.place - shift) }
    }
}

impl Machine {
    /// Returns `±digits × 10^place`.
    #[inline(always)]
    pub fn decimal(negative: bool, digits: u64, place: i32) -> Self {
        let size = i128::from(digits);
        Self::Exact(Exact { numerator: if negative { -size } else { size }, denominator: 1, place })
    }

    fn whole(numerator: i128) -> Self {
        Self::Exact(Exact { numerator, denominator: 1, place: 0 })
    }

    /// Converts `real` faster than [`Self::of_real`] does, for the many numbers of a column. It takes only fractions
    /// that fit machine words.
    #[inline]
    pub fn of_fraction(real: &Real) -> Option<Self> {
        let exact = match real {
            Real::Small(small) => Exact::of_fraction(small.numerator.into(), small.denominator),
            Real::Symbolic(large) if large.power == 0 => {
                let fraction = &large.coefficient;
                Exact::of_fraction(fraction.numerator().try_into().ok()?, fraction.denominator().try_into().ok()?)
            }
            _ => None,
        };
        exact.map(Self::Exact)
    }

    pub fn of_real(real: &Real, math: &Math) -> Option<Self> {
        let exact = || {
            let rational = real.as_rational()?;
            let (mut above, mut below, mut place) =
                (rational.numerator().unsigned_abs(), rational.denominator().clone(), 0);
            for (factor, other) in [(2u8, 5u8), (5, 2)] {
                while &below % factor == 0 && place > -400 {
                    (above, below, place) = (above * other, below / factor, place - 1);
                }
            }
            while !above.is_zero() && &above % 10u8 == 0 && place < 400 {
                (above, place) = (above / 10u8, place + 1);
            }
            let size = i128::try_from(above).ok()?;
            Some(Exact {
                numerator: if real.is_negative() { -size } else { size },
                denominator: below.try_into().ok()?,
                place,
            })
        };
        exact().map(Self::Exact).or_else(|| Self::inexact(Wide::of_ball(&math.ball(real).ok()?)?))
    }

    #[inline(always)]
    fn inexact(wide: Wide) -> Option<Self> {
        wide.in_range().filter(|wide| wide.has_bits(8)).map(Self::Wide)
    }

    #[inline]
    fn wide(self) -> Option<Wide> {
        match self {
            Self::Wide(wide) => Some(wide),
            Self::Exact(Exact { numerator, denominator, place }) => {
                let ratio = Wide::ratio(numerator < 0, numerator.unsigned_abs(), denominator);
                if place == 0 { Some(ratio) } else { Some(ratio.mul(Wide::power_of_ten(place)?)) }
            }
        }
    }

    #[inline(always)]
    pub fn sign(self) -> Ordering {
        match self {
            Self::Exact(exact) => exact.numerator.cmp(&0),
            Self::Wide(wide) if wide.is_negative() => Ordering::Less,
            Self::Wide(_) => Ordering::Greater,
        }
    }

    #[inline(always)]
    pub fn negated(self) -> Self {
        match self {
            Self::Exact(exact) => Self::Exact(Exact { numerator: -exact.numerator, ..exact }),
            Self::Wide(wide) => Self::Wide(wide.negated()),
        }
    }

    #[inline(always)]
    pub fn add(self, other: Self) -> Option<Self> {
        match (self, other) {
            (Self::Exact(a), Self::Exact(b)) if let Some(sum) = a.add(b) => Some(Self::Exact(sum)),
            (zero, other) | (other, zero) if zero.sign().is_eq() => Some(other),
            _ => Self::inexact(self.wide()?.add(other.wide()?)),
        }
    }

    #[inline(always)]
    pub fn mul(self, other: Self) -> Option<Self> {
        match (self, other) {
            (Self::Exact(a), Self::Exact(b)) if let Some(product) = a.mul(b) => Some(Self::Exact(product)),
            (zero, _) | (_, zero) if zero.sign().is_eq() => Some(zero),
            _ => Self::inexact(self.wide()?.mul(other.wide()?)),
        }
    }

    #[inline(always)]
    pub fn div(self, other: Self) -> Option<Self> {
        match other {
            Self::Exact(exact) if let Some(inverse) = exact.inverse() => self.mul(Self::Exact(inverse)),
            _ => self.mul(Self::inexact(other.wide()?.inverse()?)?),
        }
    }

    pub fn sqrt(self) -> Option<Self> {
        if self.sign().is_eq() { Some(self) } else { Self::inexact(self.wide()?.sqrt()?) }
    }

    pub fn compare(self, other: Self) -> Option<Ordering> {
        Some(self.add(other.negated())?.sign())
    }

    pub fn apply(self, function: Elementary) -> Option<Self> {
        use Elementary::{Acos, Acosh, Cos, Cosh, Exp, Ln};
        let is_one = || matches!(self, Self::Exact(_)) && self.compare(Self::whole(1)).is_some_and(Ordering::is_eq);
        match function {
            Exp | Cos | Cosh if self.sign().is_eq() => Some(Self::whole(1)),
            Ln | Acos | Acosh if self.sign().is_eq() => None,
            _ if self.sign().is_eq() => Some(self),
            Ln if is_one() => Some(Self::whole(0)),
            _ => Self::inexact(self.wide()?.apply(function)?),
        }
    }

    pub fn rounded(self, rounding: Rounding) -> Option<Self> {
        match self {
            Self::Exact(exact) => exact.rounded(rounding),
            Self::Wide(wide) => wide.rounded(rounding),
        }
        .map(Self::whole)
    }

    /// Returns the leading digits of a number that is not zero, or `None` if too few of them are sure.
    #[inline(always)]
    pub fn leading(self) -> Option<Leading> {
        let wide = match self {
            Self::Exact(exact) => return Some(exact.leading()),
            // With fewer right bits, the evaluator would print fewer digits.
            Self::Wide(wide) => Some(wide).filter(|wide| wide.has_bits(64))?,
        };
        // This is the power of ten of the first digit, or one less. The factor is log10(2) × 2^32.
        let exponent = ((i64::from(wide.order()) * 1_292_913_986) >> 32) as i32;
        let [least, most] = wide.mul(Wide::power_of_ten(17 - exponent)?).whole_parts()?;
        let is_short = |whole: u64| u128::from(whole) < TENS[17];
        // An exact power of ten may come out just below itself, and so be one digit short.
        let (least, most, place) =
            if is_short(least) { (least * 10, most * 10 + 9, exponent - 18) } else { (least, most, exponent - 17) };
        Some(Leading { least, most, place: place.into() })
    }

    /// Rounds half up to a multiple of `10^place`. Returns `None` if that needs over 17 digits, or if the rounding is
    /// in doubt.
    pub fn rounded_at(self, place: i64) -> Option<Decimal> {
        let whole = match self.sign() {
            Ordering::Equal => 0,
            _ => {
                let leading = self.leading()?;
                let unit = *TENS.get(usize::try_from(place - leading.place).ok().filter(|cut| *cut > 0)?)?;
                let [least, most] = [leading.least, leading.most].map(|whole| (u128::from(whole) + unit / 2) / unit);
                (least == most).then_some(least as u64)?
            }
        };
        Some(Decimal { negative: self.sign().is_lt() && whole > 0, digits: whole.to_string(), place })
    }

    /// Rounds to `digits` significant digits, and keeps any trailing zeros.
    pub fn significant(self, digits: usize) -> Option<Decimal> {
        if self.sign().is_eq() {
            return self.rounded_at(0);
        }
        let leading = self.leading()?;
        let place = leading.place + i64::from(digit_count(leading.least.into())) - digits as i64;
        self.rounded_at(place).filter(|decimal| decimal.digits.len() <= digits).or_else(|| {
            self.rounded_at(place)?;
            self.rounded_at(place + 1)
        })
    }
}
