//! What is known of the values of one stream: a plan for each text that has stood around their numbers.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::fast::Plan;
use super::writer::Frame;
use super::{Miss, Paths, Place, Plain, read_plain};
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

#[derive(Clone, Default)]
pub struct Book {
    /// For a number alone.
    pub(super) bare: Option<Planned>,
    pub(super) by_suffix: FxHashMap<Box<[u8]>, Planned>,
    /// For values with several numbers, by their text without those.
    pub(super) by_shape: FxHashMap<Box<[u8]>, Paths>,
}

impl Scratch {
    /// Takes the plain numbers that stand as words out of `text`. Gives whether what is left is a shape.
    pub(super) fn take_shape(&mut self, entry: Entry) -> bool {
        let text = entry.text;
        self.registers.clear();
        self.places.clear();
        self.key.clear();
        let mut at = if entry.may_have_shape && text.len() <= LONGEST_SHAPE { 0 } else { text.len() };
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
        self.places.len() > usize::from(entry.start.is_some())
    }
}

#[inline(never)]
fn write_traced(paths: &Paths, place: Place, scratch: &mut Scratch, output: &mut Vec<u8>) -> Result<(), Miss> {
    let path = paths.run(&mut scratch.registers)?;
    path.writers[0].write(path, &scratch.registers, place, output).ok_or(Miss::Final)
}

impl Book {
    /// Appends the result of `entry`, or nothing.
    #[inline(always)]
    pub fn write(&self, entry: Entry, place: Place, scratch: &mut Scratch, output: &mut Vec<u8>) -> Result<(), Miss> {
        let start = output.len();
        let planned = entry.start.and_then(|(number, suffix)| {
            Some((number, if suffix.is_empty() { self.bare.as_ref() } else { self.by_suffix.get(suffix) }?))
        });
        let written = match planned {
            Some((number, Planned::Straight(straight))) => {
                let (plan, frame) = &**straight;
                frame.around(place.line, output, |output| plan.write(number, place.mark, output)).ok_or(Miss::Final)
            }
            Some((number, Planned::Traced(paths))) => {
                scratch.registers.clear();
                scratch.registers.push(number.into());
                write_traced(paths, place, scratch, output)
            }
            None => self.write_shape(entry, place, scratch, output),
        };
        written.inspect_err(|_| output.truncate(start))
    }

    #[inline(never)]
    fn write_shape(&self, entry: Entry, place: Place, scratch: &mut Scratch, output: &mut Vec<u8>) -> Result<(), Miss> {
        if !scratch.take_shape(entry) {
            return Err(if entry.start.is_some() { Miss::Unknown } else { Miss::Final });
        }
        write_traced(self.by_shape.get(&*scratch.key).ok_or(Miss::Unknown)?, place, scratch, output)
    }
}
