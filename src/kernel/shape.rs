//! Splits a line into its numbers and its shape, which is the line with a placeholder for each number.
//!
//! `5 ft + 3 in` and `6 ft + 11.5 in` have the same shape, so one recorded calculation serves both. That is right only if
//! all lines of a shape have the same tokens. So digits stay in the shape wherever the grammar could treat them
//! differently from other digits, as in `m^2`, `H2O` and `2026-12-25`. The function [`replaceable_number`] decides this.

use std::ops::Range;

use super::{Plain, read_plain};
use crate::input::token_length;
use crate::number::Machine;

// The three marker bytes never occur in UTF-8, so a key cannot be mistaken for the text of another line.
/// Stands in a shape for a number without an exponent.
const DECIMAL: u8 = 0xFF;
/// Stands in a shape for a number with an exponent.
const SCIENTIFIC: u8 = 0xFE;
/// Separates the fixed numbers that are appended to a shape.
const SEPARATOR: u8 = 0xFD;

/// At most this many numbers of a line are replaced, since [`FixedNumbers`] has one bit for each.
const MOST_NUMBERS: usize = u64::BITS as usize;
/// The lexer may read each of these characters as `-`.
const DASHES: [char; 8] = ['−', '‐', '‑', '‒', '–', '—', '﹣', '－'];

/// The set of a shape's numbers whose digits affect more than the arithmetic, such as an index. A recording serves only
/// the lines that have the same digits there. Bit 0 stands for the first number of the line.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct FixedNumbers(u64);

impl FixedNumbers {
    /// Makes the set from one flag for each number of the line.
    pub fn from_flags(flags: &[bool]) -> Self {
        Self(flags.iter().rev().fold(0, |bits, is_fixed| bits << 1 | u64::from(*is_fixed)))
    }

    pub fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    fn contains(self, index: usize) -> bool {
        self.0 >> index & 1 == 1
    }
}

/// The buffers that one thread uses again for each line, so that a line needs no allocation.
#[derive(Default)]
pub struct Scratch {
    /// The registers hold the numbers of the line, and then the result of each step.
    pub registers: Vec<Machine>,
    /// The plan for the line is looked up under this key.
    pub key: Vec<u8>,
    /// These ranges of the line were replaced by placeholders.
    pub(super) number_ranges: Vec<Range<usize>>,
}

impl Scratch {
    /// Puts the numbers of `text` into the registers and its shape into the key. Returns the count of the numbers.
    pub(super) fn split_into_shape_and_numbers(&mut self, text: &[u8]) -> usize {
        self.registers.clear();
        self.number_ranges.clear();
        self.key.clear();
        let mut copied = 0;
        let mut at = 0;
        while at < text.len() && self.number_ranges.len() < MOST_NUMBERS {
            let Some((number, end)) = replaceable_number(text, at) else {
                at += 1;
                continue;
            };
            let has_exponent = text[at..end].iter().any(|byte| matches!(byte, b'e' | b'E'));
            self.key.extend_from_slice(&text[copied..at]);
            self.key.push(if has_exponent { SCIENTIFIC } else { DECIMAL });
            self.registers.push(number.into());
            self.number_ranges.push(at..end);
            copied = end;
            at = end;
        }
        self.key.extend_from_slice(&text[copied..]);
        self.number_ranges.len()
    }

    /// Appends the digits of the `fixed` numbers of `text` to the key, which must hold the shape of `text`.
    pub(super) fn add_to_key(&mut self, fixed: FixedNumbers, text: &[u8]) {
        for (index, range) in self.number_ranges.iter().enumerate() {
            self.key.push(SEPARATOR);
            if fixed.contains(index) {
                self.key.extend_from_slice(&text[range.clone()]);
            }
        }
    }
}

/// Returns the number that starts at offset `at`, and its end, if any other number there would give the same tokens.
#[inline(always)]
fn replaceable_number(text: &[u8], at: usize) -> Option<(Plain, usize)> {
    // A sign or a leading decimal point stays in the shape.
    if !text[at].is_ascii_digit() {
        return None;
    }
    // The digits belong to what stands before them.
    if continues_preceding_text(&text[..at]) {
        return None;
    }
    // The number may be one that only the evaluator can read.
    let (number, end) = read_plain(text, at, b'.')?;
    // With certain digits, the number and what follows it are one thing.
    if may_start_longer_form(text, at..end) {
        return None;
    }
    Some((number, end))
}

/// Tells whether digits that follow `before` may be part of a name, another number, an exponent or a date.
fn continues_preceding_text(before: &[u8]) -> bool {
    match before {
        // Examples are `m-2`, `2026-12` and `s^-1`.
        [.., last, b'-'] => last.is_ascii_alphanumeric() || *last == b'^',
        // Examples are `H2`, `.5`, `1_000` and `m^2`.
        [.., last] => last.is_ascii_alphanumeric() || b"._^".contains(last),
        [] => false,
    }
}

/// Tells whether the number in the range `number` of `text` could, with suitable digits, be the start of something longer.
fn may_start_longer_form(text: &[u8], number: Range<usize>) -> bool {
    match &text[number.end..] {
        [] | [b' ' | b')', ..] => false,
        // Examples are the uncertainty in `1.23(4)`, the date `25.12.2026`, and `1_000`.
        [b'(' | b'.' | b'_', ..] => true,
        // Examples are `2026-12-25` and `1-1/2 in`.
        [b'-', next, ..] => !next.is_ascii_whitespace(),
        // A ten may be the base in `3 x 10^8`, `3 x 10**8` or `3 x 10⁸`.
        [b'^' | b'*' | 0x80.., ..] if text[number.clone()] == *b"10" => true,
        // An apostrophe or a thin space may group digits, as in `1'000`, and a typographic dash may act as a hyphen.
        [b'\'' | 0x80.., ..] => {
            let Ok(rest) = std::str::from_utf8(&text[number.start..]) else { return false };
            let has_more_groups = token_length(rest) > number.len();
            has_more_groups || rest[number.len()..].starts_with(DASHES)
        }
        _ => false,
    }
}
