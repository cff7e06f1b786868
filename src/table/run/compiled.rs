//! Runs the formulas of a row on machine words, which is much faster than the evaluator.
//!
//! The evaluator calculates a row once while its arithmetic is recorded as a path. Later rows replay a path, if they
//! have the same units and take the same branches. A row that fits no path is a miss, and goes to the evaluator.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::fast::Spelling;
use crate::kernel::{Miss, Path, Paths, Plain, Scratch};
use crate::session::Declined;
use crate::table::text::records::Row;
use crate::table::whole::columns::KeyColumns;
use crate::table::whole::part_inputs::{PartInput, PartNumbers};

/// The paths start over at this many keys, so memory stays flat whatever the input.
const MOST_KEYS: usize = 256;

/// A cell that a formula reads.
#[derive(Clone, Copy)]
pub struct Operand {
    pub index: usize,
    pub unit_column: Option<usize>,
    /// A number below this is left to the evaluator.
    pub floor: f64,
}

/// The recorded paths of some formulas. They are kept by a key, which is made of the units that a row has in its
/// cells and in its columns of units.
#[derive(Clone, Default)]
pub struct Formulas {
    operands: Vec<Operand>,
    /// The parts that take whole columns and differ from row to row. Their numbers follow those of the operands.
    parts: Vec<Arc<PartNumbers>>,
    /// The columns of `--by`, if a constant of the formulas differs from group to group.
    groups: Vec<usize>,
    /// The paths for the rows whose key is empty, because their cells are plain numbers.
    plain: Paths,
    by_units: FxHashMap<Box<[u8]>, Paths>,
}

/// Tells whether `suffix`, which follows the number in a cell, can only be a unit. The suffix of `5 ft 3 in` or `2:30`
/// has more numbers, so the cell is not a multiple of its first number.
fn is_unit_alone(suffix: &[u8]) -> bool {
    let has_number =
        suffix.windows(2).any(|pair| pair[1].is_ascii_digit() && (suffix[0] != b' ' || b" (".contains(&pair[0])));
    !has_number && !suffix.iter().any(|byte| b",'+:".contains(byte))
}

impl Formulas {
    /// Puts the numbers of `row`, which starts on `line`, into the registers, and its units into the key.
    #[inline(always)]
    fn load(&self, row: Row, line: u64, spelling: Spelling, scratch: &mut Scratch) -> Option<()> {
        scratch.registers.clear();
        scratch.key.clear();
        for (position, operand) in self.operands.iter().enumerate() {
            let (number, suffix) = spelling.entry(row, operand.index, operand.floor)?.0.leading_number?;
            scratch.registers.push(number.into());
            if !suffix.is_empty() || operand.unit_column.is_some() {
                let unit = operand.unit_column.map_or("", |column| row.raw(column));
                // The byte 0xFF separates the parts of the key, because it never occurs in UTF-8.
                for part in [&position.to_le_bytes()[..2], suffix, &[0xFF], unit.as_bytes(), &[0xFF]] {
                    scratch.key.extend_from_slice(part);
                }
            }
        }
        for part in &self.parts {
            scratch.registers.push(part.on_line(line)?);
        }
        for index in &self.groups {
            scratch.key.extend_from_slice(row.raw(*index).as_bytes());
            scratch.key.push(0xFF);
        }
        Some(())
    }

    /// Calculates `row` in `scratch`, and returns the path that it took.
    #[inline(always)]
    pub fn run(&self, row: Row, line: u64, spelling: Spelling, scratch: &mut Scratch) -> Result<&Path, Miss> {
        self.load(row, line, spelling, scratch).ok_or(Miss::Final)?;
        let paths =
            if scratch.key.is_empty() { &self.plain } else { self.by_units.get(&*scratch.key).ok_or(Miss::Unknown)? };
        paths.run(&mut scratch.registers)
    }

    /// Appends each result of `row` after `delimiter`. On a miss, nothing is appended.
    #[inline]
    pub fn write(
        &self,
        row: Row,
        line: u64,
        spelling: Spelling,
        delimiter: u8,
        scratch: &mut Scratch,
        output: &mut Vec<u8>,
    ) -> Result<(), Miss> {
        let path = self.run(row, line, spelling, scratch)?;
        let start = output.len();
        for writer in &path.writers {
            output.push(delimiter);
            if spelling.mark == delimiter
                || writer.write(path, &scratch.registers, spelling.position(delimiter), output).is_none()
            {
                output.truncate(start);
                return Err(Miss::Final);
            }
        }
        Ok(())
    }
}

/// Formulas, and the means to learn more of their paths.
#[derive(Default)]
pub struct Compiled {
    pub formulas: Arc<Formulas>,
    pub scratch: Scratch,
}

impl Compiled {
    pub fn new<'p>(
        operands: impl IntoIterator<Item = Operand>,
        parts: impl IntoIterator<Item = &'p PartInput>,
        keys: &KeyColumns,
    ) -> Self {
        let mut formulas = Formulas { operands: operands.into_iter().collect(), ..Formulas::default() };
        for part in parts {
            match part {
                PartInput::Constant => {}
                PartInput::ConstantInGroup => formulas.groups.clone_from(&keys.0),
                PartInput::Numbers(numbers) => formulas.parts.push(numbers.clone()),
            }
        }
        Self { formulas: Arc::new(formulas), scratch: Scratch::default() }
    }

    /// Records a new path after `row` has missed. `trace` makes the path from the number of each operand.
    pub fn learn(&mut self, row: Row, spelling: Spelling, trace: impl FnOnce(&[Plain]) -> Result<Path, Declined>) {
        let formulas = Arc::make_mut(&mut self.formulas);
        if formulas.by_units.len() == MOST_KEYS {
            formulas.by_units.clear();
        }
        let key = &self.scratch.key[..];
        let paths = if key.is_empty() { &mut formulas.plain } else { formulas.by_units.entry(key.into()).or_default() };
        paths.learn(|| {
            let number = |operand: &Operand| match spelling
                .entry(row, operand.index, operand.floor)
                .and_then(|(entry, _)| entry.leading_number)
            {
                Some((_, suffix)) if !is_unit_alone(suffix) => Err(Declined::Always),
                // A zero would not show whether a suffix such as `k` scales the number.
                Some((number, suffix)) if number.digits > 0 || suffix.is_empty() => Ok(number),
                _ => Err(Declined::ForNow),
            };
            trace(&formulas.operands.iter().map(number).collect::<Result<Vec<_>, _>>()?)
        });
    }
}
