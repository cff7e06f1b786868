//! Lets other threads read rows of plain numbers ahead, when whole columns are gathered.
//!
//! A thread can only hand on bytes. So [`PlainRows`] packs the numbers and the group's key of each row as bytes, and the
//! main thread unpacks them with [`Packed`].

use super::columns::KeyColumns;
use crate::input::Missing;
use crate::kernel::{FastPath, Plain, Taken};
use crate::number::Real;
use crate::table::layout::blocks::UsualRow;
use crate::table::layout::summary::Summary;
use crate::table::run::compiled::Operand;
use crate::table::run::fast::{Spelling, take_usual_rows};

/// A decimal number with the value `digits / 10^decimals`.
#[derive(Clone, Copy)]
pub struct Short {
    digits: i64,
    decimals: u8,
}

impl Short {
    /// Returns `None` for a number that does not fit.
    #[inline(always)]
    pub fn new(Plain { negative, digits, place }: Plain) -> Option<Self> {
        let decimals = u8::try_from(-place.min(0)).ok()?;
        let size = if place > 0 { digits.checked_mul(10u64.checked_pow(place.try_into().ok()?)?)? } else { digits };
        i64::try_from(size).ok().map(|size| Self { digits: if negative { -size } else { size }, decimals })
    }

    #[inline]
    pub fn value(self) -> Real {
        Real::decimal(self.digits, self.decimals)
    }
}

pub struct PlainRows {
    pub usual: UsualRow,
    pub mark: u8,
    pub delimiter: u8,
    pub missing: Missing,
    pub columns: Vec<Operand>,
    pub keys: KeyColumns,
}

impl FastPath for PlainRows {
    fn take(&self, text: &str, start: usize, _: u64, output: &mut Vec<u8>) -> Taken {
        let spelling = Spelling { mark: self.mark, delimiter: self.delimiter, missing: &self.missing };
        let mut key = String::new();
        take_usual_rows(text, start, self.usual, self.delimiter, output, |row, _, output| {
            // The main thread decides on a row such as `Total`, since that may need a note.
            if Summary::of(row).is_some() {
                return None;
            }
            for column in &self.columns {
                let Short { digits, decimals } = Short::new(spelling.plain(row, *column)?)?;
                output.extend_from_slice(&digits.to_le_bytes());
                output.push(decimals);
            }
            if !self.keys.0.is_empty() {
                self.keys.write_key(row, &mut key);
                output.push(key.len().try_into().ok()?);
                output.extend_from_slice(key.as_bytes());
            }
            Some(())
        })
    }
}

/// The bytes that [`PlainRows`] wrote. They must be read in the same order.
pub struct Packed<'a>(pub &'a [u8]);

impl<'a> Packed<'a> {
    #[inline]
    pub fn number(&mut self) -> Option<Short> {
        let ([digits @ .., decimals], rest) = self.0.split_first_chunk::<9>()?;
        self.0 = rest;
        Some(Short { digits: i64::from_le_bytes(*digits), decimals: *decimals })
    }

    #[inline]
    pub fn key(&mut self) -> Option<&'a str> {
        let length = *self.0.split_off_first()?;
        std::str::from_utf8(self.0.split_off(..usize::from(length))?).ok()
    }
}
