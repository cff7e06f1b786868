//! What is known of the values of one stream: a plan for each text that has stood around their numbers.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::fast::Plan;
use super::writer::Frame;
use super::{Miss, Paths, Plain, Position, read_plain};
use crate::number::Machine;

/// A longer line is seldom like another.
const LONGEST_SHAPE: usize = 200;

/// One value of a stream.
#[derive(Clone, Copy)]
pub struct Entry<'a> {
    pub text: &'a [u8],
    /// The plain number that it starts with, and what follows that.
    pub start: Option<(Plain, &'a [u8])>,
    /// Whether it may be taken apart into several numbers.
    pub may_have_shape: bool,
}

/// The working space of one thread.
#[derive(Default)]
pub struct Scratch {
    pub registers: Vec<Machine>,
    pub key: Vec<u8>,
    /// Where the numbers of a shape stand.
    pub(super) places: Vec<Range<usize>>,
}

#[derive(Clone)]
pub(super) enum Planned {
    /// A factor and an offset, which need no steps.
    Straight(Arc<(Plan, Frame)>),
    Traced(Paths),
}

/// By the text after the number. Most such text is a key of one word, which is quicker to hash and to compare.
#[derive(Clone, Default)]
pub(super) struct BySuffix {
    short: FxHashMap<u64, Planned>,
    long: FxHashMap<Box<[u8]>, Planned>,
}

/// It has no branch on the length, which would be mispredicted where units vary.
#[inline(always)]
fn short_key(suffix: &[u8]) -> Option<u64> {
    const LONGEST: usize = 6;
    let last = suffix.len().checked_sub(1).filter(|last| *last < LONGEST)?;
    Some((0..LONGEST).fold(last as u64, |key, at| key << 8 | u64::from(suffix[at.min(last)])))
}

impl BySuffix {
    #[inline(always)]
    fn get(&self, suffix: &[u8]) -> Option<&Planned> {
        match short_key(suffix) {
            Some(key) => self.short.get(&key),
            None => self.long.get(suffix),
        }
    }

    pub fn len(&self) -> usize {
        self.short.len() + self.long.len()
    }

    pub fn remove(&mut self, suffix: &[u8]) -> Option<Planned> {
        short_key(suffix).map_or_else(|| self.long.remove(suffix), |key| self.short.remove(&key))
    }

    pub fn insert(&mut self, suffix: &[u8], planned: Planned) {
        match short_key(suffix) {
            Some(key) => self.short.insert(key, planned),
            None => self.long.insert(suffix.into(), planned),
        };
    }
}

#[derive(Clone, Default)]
pub struct Book {
    /// For a number alone.
    pub(super) bare: Option<Planned>,
    pub(super) by_suffix: BySuffix,
    /// For values with several numbers, by their text without those.
    pub(super) by_shape: FxHashMap<Box<[u8]>, Paths>,
}

impl<'a> Entry<'a> {
    #[inline(always)]
    fn shape_text(self) -> &'a [u8] {
        if self.may_have_shape && self.text.len() <= LONGEST_SHAPE { self.text } else { &[] }
    }
}

impl Scratch {
    /// Takes `entry` apart, and gives whether it has more numbers than one that it starts with.
    pub(super) fn take_shape(&mut self, entry: Entry) -> bool {
        self.take_numbers(entry.shape_text()) > usize::from(entry.start.is_some())
    }

    /// Takes the plain numbers that stand as words out of `text`, and counts them. What is left is the key.
    fn take_numbers(&mut self, text: &[u8]) -> usize {
        self.registers.clear();
        self.places.clear();
        self.key.clear();
        let mut at = 0;
        while let Some(byte) = text.get(at) {
            let starts_word = || matches!(text[..at], [] | [.., b' ' | b'('] | [b'-'] | [.., b' ' | b'(', b'-']);
            let number = (byte.is_ascii_digit() && starts_word()).then(|| read_plain(text, at, b'.')).flatten();
            match number.filter(|(_, end)| matches!(text.get(*end), None | Some(b' ' | b')'))) {
                Some((number, end)) => {
                    self.registers.push(number.into());
                    self.places.push(at..end);
                    // No text has this byte.
                    self.key.push(0xFF);
                    at = end;
                }
                None => {
                    self.key.push(*byte);
                    at += 1;
                }
            }
        }
        self.places.len()
    }
}

/// Appends the result for the numbers in the registers, or nothing.
#[inline(never)]
fn write_traced(paths: &Paths, position: Position, scratch: &mut Scratch, output: &mut Vec<u8>) -> Result<(), Miss> {
    let (path, start) = (paths.run(&mut scratch.registers)?, output.len());
    path.writers[0]
        .write(path, &scratch.registers, position, output)
        .ok_or(Miss::Final)
        .inspect_err(|_| output.truncate(start))
}

impl Book {
    /// Appends the result of `entry`, or nothing.
    #[inline(always)]
    pub fn write(
        &self,
        entry: Entry,
        position: Position,
        scratch: &mut Scratch,
        output: &mut Vec<u8>,
    ) -> Result<(), Miss> {
        let Some((number, suffix)) = entry.start else {
            return self.write_shape(entry.shape_text(), 0, position, scratch, output);
        };
        match if suffix.is_empty() { self.bare.as_ref() } else { self.by_suffix.get(suffix) } {
            Some(Planned::Straight(straight)) => {
                let (before, (plan, frame)) = (output.len(), &**straight);
                let start = frame.open(output);
                if plan.write(number, position.mark, output).is_none() {
                    output.truncate(before);
                    return Err(Miss::Final);
                }
                frame.close(start, position.line, output);
                Ok(())
            }
            Some(Planned::Traced(paths)) => {
                scratch.registers.clear();
                scratch.registers.push(number.into());
                write_traced(paths, position, scratch, output)
            }
            None => self.write_shape(entry.shape_text(), 1, position, scratch, output),
        }
    }

    /// With no more than `too_few` numbers, `text` has no shape.
    #[inline(never)]
    fn write_shape(
        &self,
        text: &[u8],
        too_few: usize,
        position: Position,
        scratch: &mut Scratch,
        output: &mut Vec<u8>,
    ) -> Result<(), Miss> {
        if scratch.take_numbers(text) <= too_few {
            return Err(if too_few > 0 { Miss::Unknown } else { Miss::Final });
        }
        write_traced(self.by_shape.get(&*scratch.key).ok_or(Miss::Unknown)?, position, scratch, output)
    }
}
