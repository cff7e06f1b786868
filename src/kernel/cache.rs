//! What is known of the values of one stream: a plan for each text that has stood around their numbers.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::linear::LinearPlan;
use super::shape::Fixed;
use super::writer::Frame;
use super::{Miss, Paths, Plain, Position, Scratch};

/// A longer line is seldom like another.
const LONGEST_SHAPE: usize = 200;

/// One value of a stream.
#[derive(Clone, Copy)]
pub struct InputValue<'a> {
    pub text: &'a [u8],
    /// The plain number that it starts with, and what follows that.
    pub leading_number: Option<(Plain, &'a [u8])>,
    /// Whether it may be taken apart into several numbers.
    pub may_have_shape: bool,
}

#[derive(Clone)]
pub(super) enum Planned {
    /// A factor and an offset, which need no steps.
    Straight(Arc<(LinearPlan, Frame)>),
    Traced(Paths),
    /// The text is no unit, so the whole line goes by its shape.
    ByShape,
}

/// What is known of the lines of one shape.
#[derive(Clone, Default)]
pub(super) struct Shape {
    /// If there are any, the paths are under a longer key, which has those numbers.
    pub fixed: Fixed,
    pub paths: Paths,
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
pub struct PlanCache {
    /// For a number alone.
    pub(super) bare: Option<Planned>,
    pub(super) by_suffix: BySuffix,
    /// For all other lines.
    pub(super) by_shape: FxHashMap<Box<[u8]>, Shape>,
}

impl<'a> InputValue<'a> {
    #[inline(always)]
    pub(super) fn shape_text(self) -> &'a [u8] {
        if self.may_have_shape && self.text.len() <= LONGEST_SHAPE { self.text } else { &[] }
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

impl PlanCache {
    #[inline(always)]
    pub(super) fn planned(&self, suffix: &[u8]) -> Option<&Planned> {
        if suffix.is_empty() { self.bare.as_ref() } else { self.by_suffix.get(suffix) }
    }

    /// Appends the result of `entry`, or nothing.
    #[inline(always)]
    pub fn write(
        &self,
        entry: InputValue,
        position: Position,
        scratch: &mut Scratch,
        output: &mut Vec<u8>,
    ) -> Result<(), Miss> {
        let Some((number, suffix)) = entry.leading_number else {
            return self.write_shape(entry.shape_text(), 0, position, scratch, output);
        };
        match self.planned(suffix) {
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
            Some(Planned::ByShape) => self.write_shape(entry.shape_text(), 0, position, scratch, output),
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
        if scratch.take_apart(text) <= too_few {
            return Err(if too_few > 0 { Miss::Unknown } else { Miss::Final });
        }
        let mut shape = self.by_shape.get(&*scratch.key).ok_or(Miss::Unknown)?;
        if shape.fixed != 0 {
            scratch.add_to_key(shape.fixed, text);
            shape = self.by_shape.get(&*scratch.key).ok_or(Miss::Unknown)?;
        }
        write_traced(&shape.paths, position, scratch, output)
    }
}
