//! Rounds and writes a number of up to 17 digits, without a loop or an allocation.

use super::plain::{POWERS, ZEROS};
use crate::number::{Leading, MACHINE_DIGITS, Machine};
use crate::render::shown_exponent;
use crate::{Notation, Options};

const USUAL_DIGITS: usize = 15;
/// More zeros than this do not fit the scratch space.
const MOST_ZEROS: i64 = 20;

/// The ASCII digits of a number below 10^8, the first in the lowest byte. All lanes of the word are divided at once.
#[inline(always)]
fn eight_digits(value: u64) -> u64 {
    let high = u64::from(value as u32 / 10_000);
    let fours = high | (value - high * 10_000) << 32;
    let hundreds = (fours * 10_486) >> 20 & 0x0000_007F_0000_007F;
    let twos = hundreds | (fours - hundreds * 100) << 16;
    let tens = (twos * 103) >> 10 & 0x000F_000F_000F_000F;
    ZEROS | tens | (twos - tens * 10) << 8
}

#[inline(always)]
pub fn digit_count(value: u64) -> usize {
    let guess = ((64 - value.leading_zeros() as usize) * 1233) >> 12;
    guess + usize::from(value >= POWERS[guess])
}

/// Room for any number that is laid out, and for a word after it.
pub type Space = [u8; 64];

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Digits {
    count: usize,
    pub notation: Notation,
}

/// A size after rounding. The default is zero.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Rounded {
    /// With zeros at the end to make seventeen.
    digits: u64,
    /// The power of ten of the first.
    exponent: i64,
}

impl Digits {
    pub const USUAL: Self = Self { count: USUAL_DIGITS, notation: Notation::Auto };

    pub fn new(options: &Options) -> Option<Self> {
        Some(Self { count: options.printed_digits(), notation: options.notation })
            .filter(|own| own.count <= MACHINE_DIGITS)
    }

    /// Rounds `whole × 10^place` half up, where `whole` has 18 or 19 digits. Also gives whether it was a tie.
    #[inline(always)]
    pub fn round(self, whole: u64, place: i64) -> (Rounded, bool) {
        let is_short = whole < POWERS[18];
        let unit = POWERS[19 - self.count];
        let raised = if is_short { whole * 10 } else { whole } + unit / 2;
        // A division by a constant is only a product.
        let rounded = if self.count == USUAL_DIGITS { raised / POWERS[19 - USUAL_DIGITS] } else { raised / unit };
        let carried = rounded == POWERS[self.count];
        let digits = if carried { POWERS[MACHINE_DIGITS - 1] } else { rounded * POWERS[MACHINE_DIGITS - self.count] };
        (Rounded { digits, exponent: place + 18 - i64::from(is_short) + i64::from(carried) }, rounded * unit == raised)
    }

    /// Appends `number` with the decimal mark `mark`, if its digits are sure.
    #[inline]
    pub fn write(self, number: Machine, mark: u8, output: &mut Vec<u8>) -> Option<()> {
        if number.sign().is_eq() {
            output.push(b'0');
            return Some(());
        }
        let Leading { least, most, place } = number.leading()?;
        let rounded = self.round(least, place).0;
        (least == most || rounded == self.round(most, place).0).then_some(())?;
        self.lay_out(number.sign().is_lt(), rounded, mark, output)
    }

    /// Appends the digits without their trailing zeros.
    #[inline(always)]
    pub fn lay_out(self, negative: bool, size: Rounded, mark: u8, output: &mut Vec<u8>) -> Option<()> {
        let base = output.len();
        output.extend_from_slice(&[0; size_of::<Space>()]);
        let length = self.lay_out_in(negative, size, mark, output.last_chunk_mut()?);
        output.truncate(base + length.unwrap_or(0));
        length.map(drop)
    }

    /// The same at the start of `space`. It gives their length.
    #[inline(always)]
    pub fn lay_out_in(
        self,
        negative: bool,
        Rounded { digits, exponent }: Rounded,
        mark: u8,
        space: &mut Space,
    ) -> Option<usize> {
        let shown = shown_exponent(self.notation, exponent);
        let point = exponent - shown.unwrap_or(0);
        // Zeros in place of a whole number's last digits get a note from the evaluator.
        let may_hide_digits = self.notation == Notation::Plain && exponent >= self.count as i64;
        if may_hide_digits || !(-MOST_ZEROS..=MOST_ZEROS).contains(&point) {
            return None;
        }
        let (first, rest) = (b'0' + (digits / POWERS[16]) as u8, digits % POWERS[16]);
        let rest = u128::from(eight_digits(rest / POWERS[8])) | u128::from(eight_digits(rest % POWERS[8])) << 64;
        let more = 16 - (rest ^ u128::from_le_bytes([b'0'; 16])).leading_zeros() as usize / 8;

        // Whole words are stored into a run of zeros, which is then cut to length.
        space[..32].fill(b'0');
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
        let Some(exponent) = shown else { return Some(end) };
        let (size, first) = (exponent.unsigned_abs(), end + 1 + usize::from(exponent < 0));
        space[end..end + 2].copy_from_slice(b"e-");
        let count = digit_count(size);
        space[first..first + 8].copy_from_slice(&(eight_digits(size) >> (64 - 8 * count)).to_le_bytes());
        Some(first + count)
    }
}
