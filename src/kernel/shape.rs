//! Takes a line apart into its numbers and its shape, which is all the rest.
//!
//! Lines of one shape must have the same tokens. So a number stays in the shape wherever the grammar would tell it from
//! another by its digits.

use std::ops::Range;

use super::read_plain;
use crate::input::token_length;
use crate::number::Machine;

/// No text has these bytes. The first two stand for a number without an exponent, and for one with.
const DECIMAL: u8 = 0xFF;
const SCIENTIFIC: u8 = 0xFE;
const SEPARATOR: u8 = 0xFD;

/// The numbers of a shape that must have the digits with which it was traced, one bit for each.
pub(super) type Fixed = u64;

/// The working space of one thread.
#[derive(Default)]
pub struct Scratch {
    pub registers: Vec<Machine>,
    pub key: Vec<u8>,
    /// Where the numbers of a shape stand.
    pub(super) places: Vec<Range<usize>>,
}

/// Whether digits after `before` go on with a name or a number, are an exponent, or may be part of a date.
fn is_tied(before: &[u8]) -> bool {
    match before {
        [.., last, b'-'] => last.is_ascii_alphanumeric() || *last == b'^',
        [.., last] => last.is_ascii_alphanumeric() || b"._^".contains(last),
        [] => false,
    }
}

/// Whether the number at `place` of `text` may be the start of something longer, if it has the right digits.
fn may_start_form(text: &[u8], place: Range<usize>) -> bool {
    match &text[place.end..] {
        [] | [b' ' | b')', ..] => false,
        [b'(' | b'.' | b'_', ..] => true,
        [b'-', next, ..] => !next.is_ascii_whitespace(),
        // `3 x 10^8`.
        [b'^' | b'*' | 0x80.., ..] if text[place.clone()] == *b"10" => true,
        [b'\'' | 0x80.., ..] => std::str::from_utf8(&text[place.start..]).is_ok_and(|rest| {
            token_length(rest) > place.len()
                || rest[place.len()..].starts_with(['−', '‐', '‑', '‒', '–', '—', '﹣', '－'])
        }),
        _ => false,
    }
}

impl Scratch {
    /// Puts the numbers of `text` into the registers, and counts them. Its shape becomes the key.
    pub(super) fn take_apart(&mut self, text: &[u8]) -> usize {
        self.registers.clear();
        self.places.clear();
        self.key.clear();
        let (mut copied, mut at) = (0, 0);
        while at < text.len() && self.places.len() < Fixed::BITS as usize {
            if text[at].is_ascii_digit()
                && !is_tied(&text[..at])
                && let Some((number, end)) = read_plain(text, at, b'.')
                && !may_start_form(text, at..end)
            {
                let has_exponent = text[at..end].iter().any(|byte| matches!(byte, b'e' | b'E'));
                self.key.extend_from_slice(&text[copied..at]);
                self.key.push(if has_exponent { SCIENTIFIC } else { DECIMAL });
                self.registers.push(number.into());
                self.places.push(at..end);
                (copied, at) = (end, end);
            } else {
                at += 1;
            }
        }
        self.key.extend_from_slice(&text[copied..]);
        self.places.len()
    }

    /// Adds the `fixed` numbers of `text` to the key.
    pub(super) fn add_to_key(&mut self, fixed: Fixed, text: &[u8]) {
        for (index, place) in self.places.iter().enumerate() {
            self.key.push(SEPARATOR);
            self.key.extend_from_slice(if fixed >> index & 1 == 1 { &text[place.clone()] } else { &[] });
        }
    }
}
