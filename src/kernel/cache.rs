//! Finds the plan for a value of a list or a column, and runs it.
//!
//! Values that differ only in their numbers share a plan, so the key of a plan is the text around the numbers. Most
//! values are one number and a suffix, as in `5 mL`, and those are looked up by the suffix alone. Any other value, such
//! as `5 ft + 3 in`, is looked up by its shape, which is its text with a placeholder for each number.
//!
//! This module only reads the cache, so that threads can share it. The module `plans` fills it.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::linear::LinearPlan;
use super::shape::FixedNumbers;
use super::writer::Frame;
use super::{Miss, Paths, Plain, Position, Scratch};

/// A value of more bytes than this is not looked up by its shape, since it is seldom like another.
const LONGEST_SHAPE: usize = 200;

/// The text of one line of a list, or of one cell of a column.
#[derive(Clone, Copy)]
pub struct InputValue<'a> {
    pub text: &'a [u8],
    /// If the text starts with a plain number, this holds that number and the suffix after it.
    pub leading_number: Option<(Plain, &'a [u8])>,
    /// If this is false, the value is looked up only by its suffix. It is false for text with decimal commas,
    /// for example.
    pub may_have_shape: bool,
}

impl<'a> InputValue<'a> {
    /// Returns the text to take the shape from. It is empty if the value must not be looked up by its shape.
    #[inline(always)]
    pub(super) fn shape_text(self) -> &'a [u8] {
        if self.may_have_shape && self.text.len() <= LONGEST_SHAPE { self.text } else { &[] }
    }
}

/// A conversion by a factor and an offset, with the text that is printed around its result.
pub(super) struct LinearConversion {
    pub plan: LinearPlan,
    pub frame: Frame,
}

/// What to do with a number that has a certain suffix.
#[derive(Clone)]
pub(super) enum SuffixPlan {
    Linear(Arc<LinearConversion>),
    /// The number goes through recorded steps.
    Traced(Paths),
    /// The suffix is more than a unit, as in `5 ft + 3 in`, so the whole value is looked up by its shape.
    ByShape,
}

/// What to do with the values of one shape.
#[derive(Clone, Default)]
pub(super) struct ShapePlan {
    /// If any number is fixed, the paths are stored under a longer key, which includes the digits of the fixed numbers.
    pub fixed: FixedNumbers,
    pub paths: Paths,
}

/// A map from suffixes to plans. Most suffixes fit into a `u64`, which is quicker to hash and to compare than a slice.
#[derive(Clone, Default)]
pub(super) struct SuffixMap {
    short: FxHashMap<u64, SuffixPlan>,
    long: FxHashMap<Box<[u8]>, SuffixPlan>,
}

/// Packs a suffix of one to six bytes, and its length, into a `u64`.
///
/// A shorter suffix is padded by repeating its last byte. That needs no branch on the length, which the processor would
/// mispredict in a list of mixed units.
#[inline(always)]
fn short_key(suffix: &[u8]) -> Option<u64> {
    const LONGEST: usize = 6;
    let last = suffix.len().checked_sub(1).filter(|last| *last < LONGEST)?;
    Some((0..LONGEST).fold(last as u64, |key, at| key << 8 | u64::from(suffix[at.min(last)])))
}

impl SuffixMap {
    #[inline(always)]
    fn get(&self, suffix: &[u8]) -> Option<&SuffixPlan> {
        match short_key(suffix) {
            Some(key) => self.short.get(&key),
            None => self.long.get(suffix),
        }
    }

    pub fn len(&self) -> usize {
        self.short.len() + self.long.len()
    }

    pub fn remove(&mut self, suffix: &[u8]) -> Option<SuffixPlan> {
        match short_key(suffix) {
            Some(key) => self.short.remove(&key),
            None => self.long.remove(suffix),
        }
    }

    pub fn insert(&mut self, suffix: &[u8], plan: SuffixPlan) {
        match short_key(suffix) {
            Some(key) => self.short.insert(key, plan),
            None => self.long.insert(suffix.into(), plan),
        };
    }
}

/// The plans that have been made so far for one list or one column.
#[derive(Clone, Default)]
pub struct PlanCache {
    /// This plan is for a number without a suffix.
    pub(super) bare: Option<SuffixPlan>,
    pub(super) by_suffix: SuffixMap,
    pub(super) by_shape: FxHashMap<Box<[u8]>, ShapePlan>,
}

/// Says why a value is looked up by its shape.
#[derive(Clone, Copy)]
enum ShapeLookup {
    /// The value does not start with a number, or its suffix is known to be more than a unit.
    OnlyWay,
    /// The suffix of the value has no plan yet.
    AfterUnknownSuffix,
}

impl PlanCache {
    #[inline(always)]
    pub(super) fn plan_for_suffix(&self, suffix: &[u8]) -> Option<&SuffixPlan> {
        if suffix.is_empty() { self.bare.as_ref() } else { self.by_suffix.get(suffix) }
    }

    /// Appends the result for `value`. After an error, `output` is as it was.
    #[inline(always)]
    pub fn write(
        &self,
        value: InputValue,
        position: Position,
        scratch: &mut Scratch,
        output: &mut Vec<u8>,
    ) -> Result<(), Miss> {
        let Some((number, suffix)) = value.leading_number else {
            return self.write_by_shape(value.shape_text(), ShapeLookup::OnlyWay, position, scratch, output);
        };
        match self.plan_for_suffix(suffix) {
            Some(SuffixPlan::Linear(linear)) => linear.write(number, position, output),
            Some(SuffixPlan::Traced(paths)) => {
                scratch.registers.clear();
                scratch.registers.push(number.into());
                write_traced(paths, position, scratch, output)
            }
            Some(SuffixPlan::ByShape) => {
                self.write_by_shape(value.shape_text(), ShapeLookup::OnlyWay, position, scratch, output)
            }
            None => self.write_by_shape(value.shape_text(), ShapeLookup::AfterUnknownSuffix, position, scratch, output),
        }
    }

    #[inline(never)]
    fn write_by_shape(
        &self,
        text: &[u8],
        lookup: ShapeLookup,
        position: Position,
        scratch: &mut Scratch,
        output: &mut Vec<u8>,
    ) -> Result<(), Miss> {
        let number_count = scratch.split_into_shape_and_numbers(text);
        match lookup {
            // A value with one number should get a plan for its suffix, which is the faster kind.
            ShapeLookup::AfterUnknownSuffix if number_count <= 1 => return Err(Miss::Unknown),
            // Without a number, there is nothing in which a later value could differ.
            ShapeLookup::OnlyWay if number_count == 0 => return Err(Miss::Final),
            _ => {}
        }
        let mut plan = self.by_shape.get(&*scratch.key).ok_or(Miss::Unknown)?;
        if !plan.fixed.is_empty() {
            scratch.add_to_key(plan.fixed, text);
            plan = self.by_shape.get(&*scratch.key).ok_or(Miss::Unknown)?;
        }
        write_traced(&plan.paths, position, scratch, output)
    }
}

impl LinearConversion {
    /// Appends the result for `number`. After an error, `output` is as it was.
    #[inline(always)]
    fn write(&self, number: Plain, position: Position, output: &mut Vec<u8>) -> Result<(), Miss> {
        let old_length = output.len();
        let number_start = self.frame.open(output);
        if self.plan.write(number, position.mark, output).is_none() {
            output.truncate(old_length);
            return Err(Miss::Final);
        }
        self.frame.close(number_start, position.line, output);
        Ok(())
    }
}

/// Runs `paths` on the numbers in the registers of `scratch`, and appends the result. After an error, `output` is as it was.
#[inline(never)]
fn write_traced(paths: &Paths, position: Position, scratch: &mut Scratch, output: &mut Vec<u8>) -> Result<(), Miss> {
    let path = paths.run(&mut scratch.registers)?;
    let old_length = output.len();
    if path.writers[0].write(path, &scratch.registers, position, output).is_none() {
        output.truncate(old_length);
        return Err(Miss::Final);
    }
    Ok(())
}
